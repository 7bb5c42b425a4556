//! The examples of JCGM 101:2008, clause 9, and two test functions of sensitivity analysis.
//! The expected values are closed forms or quadratures of those models.

use std::f64::consts::PI;

use super::Distribution::{Normal, Uniform};
use super::*;
use crate::testing::{assert_close, assert_sampled};

const TRIALS: u64 = 2_000_000;

/// The standard error of a bound, from the width of its 95 % interval.
fn error_of(bound: Bound) -> f64 {
    (bound.high - bound.low) / 3.92
}

#[track_caller]
fn assert_moments(found: &Statistics, mean: f64, u: f64) {
    assert_sampled(found.bias, mean, u / (TRIALS as f64).sqrt());
    // u √((κ − 1)/4n), with the kurtosis κ at most the exponential's 9.
    assert_sampled(found.standard_deviation, u, u * (2.0 / TRIALS as f64).sqrt());
}

#[track_caller]
fn assert_additive(distribution: Distribution, u: [f64; 4], combined: f64, half_width: f64) {
    let scale = distribution.standard_uncertainty();
    let model = formula(&[distribution; 4], |x| x.iter().zip(u).map(|(x, u)| x * u / scale).sum());
    let found = run(&model, &plan(TRIALS));
    assert_moments(&found, 0.0, combined);
    assert_sampled(found.bound.value, half_width, error_of(found.bound));
}

#[test]
fn jcgm_101_9_2_2_four_normals() {
    assert_additive(Normal, [1.0; 4], 2.0, 3.919_928);
}

#[test]
fn jcgm_101_9_2_3_four_uniforms() {
    assert_additive(Uniform, [1.0; 4], 2.0, 3.879_407);
}

#[test]
fn jcgm_101_9_2_4_one_dominant_uniform() {
    assert_additive(Uniform, [1.0, 1.0, 1.0, 10.0], 10.148_892, 17.015_814);
}

#[test]
fn jcgm_101_9_4_comparison_loss() {
    let cases = [
        (0.0, 50.0, 50.0, [0.0, 149.787], None),
        (0.01, 150.0, 111.803, [0.0, 366.005], Some([8.547, 427.123])),
        (0.05, 2550.0, 502.494, [1593.570, 3548.570], Some([1638.477, 3603.358])),
    ];
    for (x1, mean, u, shortest, symmetric) in cases {
        let model =
            formula(&[Normal; 2], |x| ((x1 + 0.005 * x[0]).powi(2) + (0.005 * x[1]).powi(2)) * 1e6);
        let targets = [0.025, 0.975].map(|coverage| Target { coverage, ..TARGET });
        let ends = summarize(&model, &targets, &plan(TRIALS), &()).unwrap();
        assert_moments(&ends[0], mean, u);
        for (found, expected) in ends.iter().zip(symmetric.into_iter().flatten()) {
            assert_sampled(found.bound.value, expected, error_of(found.bound));
        }

        let mut values = sample(&model, TRIALS as usize, 1);
        values.sort_by(f64::total_cmp);
        let intervals = values.iter().zip(&values[values.len() / 100 * 95..]);
        let (low, high) = intervals.min_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0))).unwrap();
        let error = error_of(ends[0].bound).hypot(error_of(ends[1].bound));
        assert_sampled(high - low, shortest[1] - shortest[0], error);
        // The length is stationary in the ends, so they converge far more slowly than it does.
        assert_close(*high, shortest[1], 0.01);
    }
}

#[track_caller]
fn assert_indices(model: &impl Model<Value = f64>, mean: f64, first: &[f64], total: &[f64]) {
    let groups: Vec<Vec<usize>> = (0..first.len()).map(|input| vec![input]).collect();
    let found = sobol_indices(model, &groups, |y| y - mean, (1 << 18, 1), &());
    for (input, indices) in found.iter().enumerate() {
        for (index, expected) in indices.iter().zip([first[input], total[input]]) {
            assert!(index.high - index.low < 0.02, "{index:?}");
            // 5e-7 is the rounding of the expected values.
            assert_sampled(index.value, expected, (index.high - index.low) / 3.92 + 5e-7);
        }
    }
}

#[test]
fn ishigami_function() {
    let model = formula(&[Uniform; 3], |x| {
        (PI * x[0]).sin() * (1.0 + 0.1 * (PI * x[2]).powi(4)) + 7.0 * (PI * x[1]).sin().powi(2)
    });
    assert_indices(&model, 3.5, &[0.313_905, 0.442_411, 0.0], &[0.557_589, 0.442_411, 0.243_684]);
}

#[test]
fn sobol_g_function() {
    let a = [0.0, 1.0, 4.5, 9.0, 99.0, 99.0, 99.0, 99.0];
    let model = formula(&[Uniform; 8], |x| {
        x.iter().zip(a).map(|(x, a)| (2.0 * x.abs() + a) / (1.0 + a)).product()
    });
    let first = [0.716_192, 0.179_048, 0.023_676, 0.007_162, 72e-6, 72e-6, 72e-6, 72e-6];
    let total = [0.787_144, 0.242_198, 0.034_317, 0.010_460, 105e-6, 105e-6, 105e-6, 105e-6];
    assert_indices(&model, 1.0, &first, &total);
}
