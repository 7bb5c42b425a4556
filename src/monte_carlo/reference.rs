//! Monte Carlo as a textbook gives it, to check the engine against.
//!
//! Draws come from rand and rand_distr, one trial at a time. Every error is stored and sorted.
//! No block, vector instruction, window or single-precision number takes part.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;

use super::ranks::Ranks;
use super::{Bound, Distribution, Input, Plan, Statistics, Target};
use crate::diagnostic::Result;
use crate::progress::Progress;

/// The most trials of a point, whose errors then take 32 MB.
pub(crate) const REFERENCE_TRIALS: u64 = 4_000_000;

/// The trials between two reports of progress.
const REPORTED_TRIALS: usize = 4096;

fn draw(distribution: Distribution, generator: &mut ChaCha8Rng) -> f64 {
    match distribution {
        Distribution::Normal => generator.sample(StandardNormal),
        Distribution::Uniform => generator.random_range(-1.0..1.0),
        Distribution::Triangular => generator.random::<f64>() - generator.random::<f64>(),
    }
}

/// The statistics of `error`, which gets each trial's draws and is not finite where a trial fails.
pub(crate) fn reference_statistics(
    inputs: &[Input],
    error: impl Fn(&dyn Fn(Input) -> f64) -> f64,
    target: Target,
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Statistics> {
    let mut errors = vec![0.0; plan.trials as usize];
    let mut generator = ChaCha8Rng::seed_from_u64(plan.seed);
    let mut draws = [0.0; 1 << u8::BITS];
    for errors in errors.chunks_mut(REPORTED_TRIALS) {
        for slot in errors.iter_mut() {
            for input in inputs {
                draws[usize::from(input.stream)] = draw(input.distribution, &mut generator);
            }
            *slot = error(&|input| draws[usize::from(input.stream)]);
        }
        progress.advance(errors.len() as u64);
        progress.proceed()?;
    }

    errors.retain(|error| error.is_finite());
    let count = errors.len() as f64;
    let bias = errors.iter().sum::<f64>() / count;
    let squares: f64 = errors.iter().map(|error| (error - bias).powi(2)).sum();
    errors.iter_mut().for_each(|error| *error = error.abs());
    errors.sort_unstable_by(f64::total_cmp);
    // The failed trials would stand after all others.
    let at_rank = |rank: u64| match rank.checked_sub(1) {
        Some(index) => errors.get(index as usize).copied().unwrap_or(f64::INFINITY),
        None => 0.0,
    };
    let ranks = Ranks::new(plan.trials, target.coverage);
    Ok(Statistics {
        trials: plan.trials,
        failed: plan.trials - errors.len() as u64,
        bias,
        standard_deviation: if errors.len() > 1 {
            (squares / (count - 1.0)).sqrt()
        } else {
            f64::NAN
        },
        bound: Bound {
            value: at_rank(ranks.quantile),
            low: at_rank(ranks.low),
            high: at_rank(ranks.high),
        },
        within: errors.partition_point(|&size| size <= target.limit) as f64 / plan.trials as f64,
    })
}
