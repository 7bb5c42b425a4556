//! An accumulator's order statistics equal those of the sorted values, in either precision.

use proptest::prelude::*;
use proptest::sample::select;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::monte_carlo::accumulator::{Accumulator, Margin};
use crate::monte_carlo::ranks::Ranks;
use crate::monte_carlo::sobol::{REPLICATES, STUDENT_T};
use crate::monte_carlo::{BLOCK, Block, Bound, Sampler, Scanned, Statistics, Target};
use crate::testing::{assert_close, seeded};

/// Functions of a draw on ±1: smooth, with ties, with neighbouring floats, wide, and failing.
const SHAPES: [fn(f64) -> f64; 8] = [
    |u| u,
    |u| (40.0 * u).round() / 40.0,
    |u| u.round(),
    |u| 1.0 + (3.0 * u).round() * f64::from(f32::EPSILON),
    |u| (15.0 * u).exp(),
    |_| 0.0,
    |u| if u > 0.9 { f64::NAN } else { u },
    |u| if u > 0.5 { f64::NEG_INFINITY } else { u },
];

/// Feeds every third block through a fork, and narrows after each.
fn accumulated<F: Scanned>(
    values: &[F],
    target: Target,
    sampler: Sampler,
    sigmas: f64,
) -> Option<Statistics> {
    let margin = Margin { sigmas, next_look: values.len() as u64 };
    let mut accumulator = Accumulator::new(target, sampler);
    for (number, values) in values.chunks(BLOCK).enumerate() {
        let mut block = Block::default();
        block[..values.len()].copy_from_slice(values);
        if number % 3 == 2 {
            let mut fork = accumulator.fork();
            fork.add(&mut block, values.len(), margin);
            accumulator.merge(&fork);
        } else {
            accumulator.add(&mut block, values.len(), margin);
            accumulator.end_span();
        }
        accumulator.narrow(margin);
    }
    accumulator.statistics(Ranks::new(values.len() as u64, target.coverage))
}

/// The magnitude of a rank, counted from 1, by sorting.
fn at_rank(values: impl Iterator<Item = f64>, rank: u64) -> f64 {
    let size = |value: f64| if value.is_nan() { f64::INFINITY } else { value.abs() };
    let mut sizes: Vec<f64> = values.map(size).chain([0.0]).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(rank as usize).copied().unwrap_or(f64::INFINITY)
}

fn check<F: Scanned>(values: &[F], coverage: f64, sigmas: f64) {
    let (target, ranks) =
        (Target { coverage, limit: 0.5 }, Ranks::new(values.len() as u64, coverage));
    let all = || values.iter().map(|value| value.widened());
    let [low, value, high] = [ranks.low, ranks.quantile, ranks.high].map(|r| at_rank(all(), r));
    let within = all().filter(|value| value.abs() <= 0.5).count() as f64 / values.len() as f64;

    let [random, sobol] = [Sampler::Random, Sampler::Sobol]
        .map(|sampler| accumulated(values, target, sampler, sigmas));
    // A narrow window may miss, but never gives another value.
    assert!(sigmas < 7.0 || (random.is_some() && sobol.is_some()));
    if let Some(found) = random {
        assert_eq!((found.bound, found.within), (Bound { value, low, high }, within));
        assert_eq!(found.failed as usize, all().filter(|value| !value.is_finite()).count());
    }
    let Some(found) = sobol else { return };
    assert_eq!((found.bound.value, found.within), (value, within));
    let bounds: [f64; REPLICATES] = std::array::from_fn(|replicate| {
        let replicate_values = || all().skip(replicate).step_by(REPLICATES);
        at_rank(replicate_values(), Ranks::of_quantile(replicate_values().count() as u64, coverage))
    });
    let mean = bounds.iter().sum::<f64>() / 8.0;
    let variance = bounds.iter().map(|bound| (bound - mean).powi(2)).sum::<f64>() / 7.0;
    let reach = STUDENT_T * (variance / 8.0).sqrt();
    let has_tails = values.len() as f64 * (1.0 - coverage) > 100.0;
    if has_tails && reach > 1e-6 * mean {
        assert_close(found.bound.high - value, reach, 1e-6);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn bounds_and_replicates_equal_those_of_the_sorted_values(
        shape in 0..SHAPES.len(),
        trials in prop_oneof![1..600usize, 600..12_000usize],
        coverage in select(vec![0.5, 0.95, 0.99]),
        sigmas in select(vec![1.0, 3.0, 7.0]),
        seed: u64,
    ) {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        let draw = |_| SHAPES[shape](generator.random_range(-1.0..1.0));
        let values: Vec<f64> = (0..trials).map(draw).collect();
        check(&values, coverage, sigmas);
        check(&values.iter().map(|&value| value as f32).collect::<Vec<_>>(), coverage, sigmas);
    }
}
