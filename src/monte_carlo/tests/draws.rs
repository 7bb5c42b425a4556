//! The draws have their distributions, and are independent.

use statrs::distribution::{ChiSquared, ContinuousCDF, Normal, StudentsT};

use super::Distribution::{Arcsine, Normal as Gaussian, Student, Triangular, Uniform};
use super::*;
use crate::testing::assert_sampled;

#[test]
fn each_distribution_passes_a_chi_squared_test() {
    let cumulative = |distribution, x: f64| match distribution {
        Gaussian => Normal::standard().cdf(x),
        Uniform => (x + 1.0) / 2.0,
        Triangular => 0.5 + x - x * x.abs() / 2.0,
        Arcsine => 0.5 + x.asin() / std::f64::consts::PI,
        Student(freedom) => StudentsT::new(0.0, 1.0, freedom.get()).unwrap().cdf(x),
    };
    for distribution in [Gaussian, Uniform, Triangular, Arcsine, Distribution::student(3.5)] {
        let mut counts = [0.0f64; 1000];
        for x in sample(&formula(&[distribution], |x| x[0]), 4_000_000, 1) {
            counts[((1000.0 * cumulative(distribution, x)) as usize).min(999)] += 1.0;
        }
        let statistic: f64 = counts.iter().map(|count| (count - 4000.0).powi(2) / 4000.0).sum();
        let p = ChiSquared::new(999.0).unwrap().sf(statistic);
        assert!((1e-4..1.0 - 1e-4).contains(&p), "{distribution:?}: p = {p}");
    }
}

/// The first draw itself, as arrays, for runs too long for a [`Formula`].
struct Identity;

impl Model for Identity {
    type Value = f64;
    type Workspace = ();

    fn inputs(&self) -> &[Input] {
        const { &[Input { stream: Stream::numbered(0), distribution: Gaussian }] }
    }

    fn workspace(&self) {}

    fn evaluate(&self, _: usize, draws: &Draws, (): &mut (), values: &mut Block) {
        let column = &draws.columns()[0];
        values.update(|trial, _| column.at(trial));
    }
}

#[test]
fn normal_tails_are_right_out_to_five_sigma() {
    // 230 draws are expected beyond 5 σ, so a missing tail would be 15 standard errors off.
    let trials = 400_000_000;
    let targets = [3.0, 4.0, 4.5, 5.0].map(|limit| Target { limit, ..TARGET });
    for (found, target) in
        summarize(&Identity, &targets, &plan(trials), &()).unwrap().iter().zip(targets)
    {
        let expected = 2.0 * Normal::standard().sf(target.limit);
        assert_sampled(1.0 - found.within, expected, (expected / trials as f64).sqrt());
        assert_sampled(found.bias, 0.0, (trials as f64).powf(-0.5));
        assert_sampled(found.standard_deviation, 1.0, (2.0 * trials as f64).powf(-0.5));
    }
}

/// Checks the correlation of two standard normal series, and of their squares.
#[track_caller]
fn assert_independent(a: &[f64], b: &[f64]) {
    let n = a.len().min(b.len()) as f64;
    let mean =
        |term: fn(f64, f64) -> f64| a.iter().zip(b).map(|(&x, &y)| term(x, y)).sum::<f64>() / n;
    assert_sampled(mean(|x, y| x * y), 0.0, n.powf(-0.5));
    assert_sampled(mean(|x, y| (x * x - 1.0) * (y * y - 1.0) / 2.0), 0.0, n.powf(-0.5));
}

#[test]
fn sources_seeds_lanes_blocks_and_spans_are_independent() {
    let column =
        |input: usize, seed| sample(&formula(&[Gaussian; 3], move |x| x[input]), 2_000_000, seed);
    let first = column(0, 1);
    for other in [column(1, 1), column(2, 1), column(0, 2)] {
        assert_independent(&first, &other);
    }
    for lag in [1, 2, 16, BLOCK / 2, BLOCK, block::SPAN as usize] {
        assert_independent(&first, &first[lag..]);
    }
}

#[test]
fn another_source_or_more_trials_leave_the_draws_alone() {
    let alone = sample(&formula(&[Gaussian], |x| x[0]), 10_000, 5);
    let among = sample(&formula(&[Gaussian, Uniform], |x| x[0]), 30_000, 5);
    assert_eq!(alone, among[..10_000]);
}
