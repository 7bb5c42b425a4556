//! Monte Carlo as a textbook gives it, to check the engine against.
//!
//! Draws come from rand and rand_distr, one trial at a time. Every error is stored and sorted.
//! No block, vector instruction, window or single-precision number takes part.

use std::f64::consts::TAU;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rand_distr::{StandardNormal, StudentT};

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
        Distribution::Arcsine => generator.random_range(0.0..TAU).sin(),
        Distribution::Student(freedom) => {
            StudentT::new(freedom.get()).map_or(f64::NAN, |student| generator.sample(student))
        }
    }
}

/// The statistics of `error`, which gets each trial's draws and is not finite where a trial fails.
/// `inputs` must be sorted.
pub(crate) fn reference_statistics(
    inputs: &[Input],
    error: impl Fn(&dyn Fn(Input) -> f64) -> f64,
    target: Target,
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Statistics> {
    let mut errors = vec![0.0; plan.trials as usize];
    let mut generator = ChaCha8Rng::seed_from_u64(plan.seed);
    // A named stream has a generator of its own, so that it leaves the other inputs' draws alone.
    let own_generator = |input: &Input| {
        let mut named =
            input.stream.number().is_none().then(|| ChaCha8Rng::seed_from_u64(plan.seed))?;
        named.set_stream(input.stream.bits());
        Some(named)
    };
    let mut named: Vec<Option<ChaCha8Rng>> = inputs.iter().map(own_generator).collect();
    let mut draws = vec![0.0; inputs.len()];
    for errors in errors.chunks_mut(REPORTED_TRIALS) {
        for slot in errors.iter_mut() {
            for ((value, input), named) in draws.iter_mut().zip(inputs).zip(&mut named) {
                *value = draw(input.distribution, named.as_mut().unwrap_or(&mut generator));
            }
            *slot = error(&|input| inputs.binary_search(&input).map_or(0.0, |at| draws[at]));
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
