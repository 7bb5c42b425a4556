//! The two samplers' intervals, and stopping at a precision.

use rollett::study::{Bound, Statistics};

use crate::support::*;

/// The corner's true bound, by `test_scipy.py`.
const TRUE_BOUND: f64 = 0.040_060_5;

fn over_seeds(seeds: u32, changes: &[(&str, &str)]) -> Vec<Statistics> {
    let mut scenario = corner(changes);
    (0..seeds)
        .map(|seed| only_row(scenario.set("run.seed", &seed.to_string()).unwrap()).statistics)
        .collect()
}

fn covering(runs: &[Statistics]) -> usize {
    runs.iter().filter(|run| (run.bound.low..=run.bound.high).contains(&TRUE_BOUND)).count()
}

#[test]
fn both_intervals_cover_the_true_bound_and_sobol_cuts_the_variance_twentyfold() {
    let [random, sobol] = ["random", "sobol"].map(|sampler| {
        let runs = over_seeds(1000, &[("run.trials", "65536"), ("run.sampler", sampler)]);
        assert_share(covering(&runs), runs.len(), 0.95);
        println!("{sampler}: {} of {} intervals cover", covering(&runs), runs.len());
        runs.iter().map(|run| (run.bound.value - TRUE_BOUND).powi(2)).sum::<f64>()
    });
    println!("ratio of mean square errors: {}", random / sobol);
    // A ratio of two variances from n values each has the relative standard error 2/√n.
    assert!(random / sobol > 20.0 * (1.0 + SIGMAS * 2.0 / 1000f64.sqrt()));
}

#[test]
fn a_precision_stops_early_and_keeps_its_coverage() {
    for (sampler, width) in [("random", 0.001), ("sobol", 0.0002)] {
        let precision = format!("{} %", 100.0 * width);
        let runs = over_seeds(
            500,
            &[("run.trials", "1e8"), ("run.sampler", sampler), ("run.precision", &precision)],
        );
        for Statistics { trials, bound: Bound { low, high, .. }, .. } in &runs {
            assert!(high - low <= width && *trials < 300_000);
        }
        println!("{sampler}: {} of {} intervals cover", covering(&runs), runs.len());
        assert_share(covering(&runs), runs.len(), 0.95);
    }
}
