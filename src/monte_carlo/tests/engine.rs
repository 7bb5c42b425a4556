//! The running statistics equal those of the stored sample, and their intervals cover.

use super::Distribution::{Normal, Uniform};
use super::*;
use crate::monte_carlo::engine::summarize_from;
use crate::monte_carlo::ranks::Ranks;
use crate::testing::{assert_close, assert_near, assert_sampled};

#[test]
fn statistics_equal_those_of_the_sorted_sample() {
    let shapes: [fn(&[f64]) -> f64; 6] = [
        |x| x[0],
        |x| 7.6 + 1e-9 * x[0],
        |x| (2.0 * x[0]).round(),
        |_| 0.25,
        |x| if x[1] > 0.9 { f64::NAN } else { x[0] },
        |x| if x[1] > 0.0 { f64::INFINITY } else { x[0] },
    ];
    for (shape, trials) in shapes.into_iter().flat_map(|s| [7, 513, 8192, 150_001].map(|n| (s, n)))
    {
        let model = formula(&[Normal, Uniform], shape);
        let values = sample(&model, trials, 1);
        let mut sizes: Vec<f64> =
            values.iter().map(|v| if v.is_nan() { f64::INFINITY } else { v.abs() }).collect();
        sizes.sort_by(f64::total_cmp);
        let at = |rank: u64| sizes.get(rank as usize - 1).copied().unwrap_or(f64::INFINITY);
        let ranks = Ranks::new(trials as u64, 0.95);
        let good: Vec<f64> = values.into_iter().filter(|v| v.is_finite()).collect();
        let offset = good.iter().map(|v| v - good[0]).sum::<f64>() / good.len() as f64;
        let squares: f64 = good.iter().map(|v| (v - good[0] - offset).powi(2)).sum();

        // The small margin makes the windows miss, and the run repeat.
        for margin in [5.5, 0.01] {
            let found =
                summarize_from(margin, &model, &[TARGET], &plan(trials as u64), &()).unwrap()[0];
            assert_eq!(
                found.bound,
                Bound { value: at(ranks.quantile), low: at(ranks.low), high: at(ranks.high) }
            );
            assert_eq!(found.failed as usize, trials - good.len());
            assert_eq!(found.within, sizes.partition_point(|&v| v <= 1.0) as f64 / trials as f64);
            assert_near(found.bias, good[0] + offset, 1e-12);
            assert_close(
                found.standard_deviation,
                (squares / (good.len() - 1) as f64).sqrt(),
                1e-6,
            );
        }
    }
}

#[test]
fn both_samplers_cover_the_true_bound_95_times_in_100() {
    // JCGM 101, 9.2.3, whose quantile is known in closed form.
    let model = formula(&[Uniform; 4], |x| 3f64.sqrt() * x.iter().sum::<f64>());
    for sampler in [Sampler::Random, Sampler::Sobol] {
        let covers = |&seed: &u64| {
            let bound = run(&model, &Plan { seed, sampler, ..plan(16_384) }).bound;
            (bound.low..=bound.high).contains(&3.879_407)
        };
        let share = (0..2000).filter(covers).count() as f64 / 2000.0;
        assert_sampled(share, 0.95, (0.95 * 0.05 / 2000f64).sqrt());
    }
}

#[test]
fn sobol_points_go_on_past_the_end_of_the_sequence() {
    let model = formula(&[Normal; 4], |x| x.iter().sum());
    let at = |trials| run(&model, &Plan { sampler: Sampler::Sobol, ..plan(trials) });
    let (one_lap, two_laps) = (at(1 << 19), at(1 << 20));
    assert_ne!(one_lap.bound.value, two_laps.bound.value);
    assert_sampled(
        two_laps.bound.value,
        3.919_928,
        (two_laps.bound.high - two_laps.bound.low) / 4.0,
    );
}

#[test]
fn a_precision_stops_early_with_the_result_of_that_many_trials() {
    let model = formula(&[Normal], |x| x[0]);
    let adaptive = Plan { precision: Some(0.02), ..plan(10_000_000) };
    let found = run(&model, &adaptive);
    assert!(found.bound.high - found.bound.low <= 0.02);
    // The interval is 2 × 1.96 × √(0.95 × 0.05 / n) / (2 φ(1.96)) wide: 0.02 at n = 133,500.
    assert!((70_000..260_000).contains(&found.trials), "{}", found.trials);
    assert_eq!(found, run(&model, &plan(found.trials)));

    let capped = Plan { trials: 20_000, ..adaptive };
    let found = run(&model, &capped);
    assert!(found.trials == 20_000 && !capped.is_precise(&found));
}

#[test]
fn derivatives_of_a_quadratic_are_exact() {
    let model = formula(&[Normal; 2], |x| 3.0 * x[0] + x[0] * x[0] + 2.0 * x[0] * x[1]);
    assert_eq!(gradient(&model, 0), [3.0, 0.0]);
    // Var(x²) + Var(2xy) = 2 + 4.
    assert_close(second_order_variance(&model, &[0, 1]), 6.0, 1e-12);
}
