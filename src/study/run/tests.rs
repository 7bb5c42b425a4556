//! The tuned model against the plain definition of a trial, and the correction.

use proptest::prelude::*;
use proptest::sample::select;

use super::experiment::Experiment;
use super::model::Batch;
use crate::monte_carlo::{Plan, Target, for_each_trial, sample, summarize};
use crate::scenario::{Preset, Scenario};
use crate::testing::{assert_close, assert_near, seeded};

/// One point of the bench, with a correction.
fn corrected_bench(changes: &[(&str, &str)], resistance: f64, reactance: f64) -> Experiment {
    let mut scenario = Scenario::preset(Preset::Bench);
    let point = [("frequency", "1 GHz"), ("dut.package", "ideal"), ("dut.inductance", "0")];
    let correction = [("correction.mode", "model"), ("correction.tolerance", "20 %")];
    for (key, value) in point.iter().chain(&correction).chain(changes) {
        scenario.set(key, value).unwrap();
    }
    scenario.set_number("dut.resistance", resistance).unwrap();
    scenario.set_number("dut.reactance", reactance).unwrap();
    Experiment::new(&scenario.point(0).spec()).unwrap()
}

/// Any subset of changes that each take the correction along another path.
fn variations() -> impl Strategy<Value = Vec<(&'static str, &'static str)>> {
    let options = vec![
        ("method", "admittance"),
        ("estimator", "weighted"),
        ("resonator.q", "200"),
        ("fixture.shunt", "15 ohm"),
        ("matching.centre", "65-22j"),
        ("matching.vswr", "7.4"),
        ("meter.noise", "3 %"),
    ];
    let modes = select(vec!["each", "each", "once", "fixed"]);
    (proptest::sample::subsequence(options, 0..=7), modes).prop_map(|(mut changes, mode)| {
        changes.push(("matching.mode", mode));
        changes
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn without_noise_the_correction_is_exact(
        changes in variations(), resistance in 2.0..300.0, reactance in -350.0..350.0,
    ) {
        let error = corrected_bench(&changes, resistance, reactance).systematic_error();
        assert_near(error.unwrap(), 0.0, 1e-8);
    }

    #[test]
    fn the_tuned_model_equals_the_plain_trial(
        changes in variations(), resistance in 2.0..300.0, reactance in -350.0..350.0,
    ) {
        const TRIALS: usize = 150;
        let experiment = corrected_bench(&changes, resistance, reactance);
        let tuned = sample(&Batch::<f64>::new([&experiment]), TRIALS, 5);
        let finite: Vec<f64> = tuned.iter().copied().filter(|error| error.is_finite()).collect();
        let scatter = (finite.iter().map(|error| error * error).sum::<f64>() / finite.len() as f64).sqrt();
        let each = for_each_trial(&experiment.rig.inputs(), TRIALS as u64, 5, |trial, draw| {
            match experiment.error(draw) {
                Ok(plain) => assert_near(tuned[trial as usize], plain, 1e-4 * scatter),
                Err(_) => assert!(!tuned[trial as usize].is_finite()),
            }
            Ok::<(), ()>(())
        });
        each.unwrap();
    }
}

#[test]
fn errors_that_are_multiplied_as_they_are_scanned_equal_the_stored_ones() {
    const TRIALS: usize = 20_000;
    let model = Batch::<f32>::new([&corrected_bench(&[("correction.mode", "none")], 10.0, 0.0)]);
    let stored = sample(&model, TRIALS, 5);
    let mut sizes: Vec<f64> = stored.iter().map(|error| error.abs()).collect();
    sizes.sort_by(f64::total_cmp);

    let target = Target { coverage: 0.95, limit: sizes[9_999] };
    let plan = Plan { trials: TRIALS as u64, seed: 5, ..Plan::default() };
    let found = summarize(&model, &[target], &plan, &()).unwrap()[0];
    assert_eq!((found.bound.value, found.within), (sizes[18_999], 0.5));
    assert_close(found.bias, stored.iter().sum::<f64>() / TRIALS as f64, 1e-5);
}

#[test]
fn the_correction_never_sees_the_true_real_part() {
    for changes in [&[][..], &[("resonator.q", "500")], &[("matching.mode", "once")]] {
        let [low, high] = [10.0, 120.0].map(|resistance| {
            let correction = corrected_bench(changes, resistance, 314.0).correction.unwrap();
            correction.apply(400.0).unwrap().real_part
        });
        assert_eq!(low, high);
    }
}

#[test]
fn between_lossless_tuners_only_the_resonator_is_corrected() {
    let ideal = [
        ("matching.loss", "0"),
        ("matching.far_loss", "0"),
        ("switch.loss", "0"),
        ("resonator.q", "100"),
    ];
    let corrected = corrected_bench(&ideal, 10.0, -250.0).correction.unwrap().apply(30.0).unwrap();
    // |X|/Q = 2.5 Ω.
    assert_close(corrected.real_part, 27.5, 1e-10);
    assert_close(corrected.terms[0], 2.5, 1e-12);
    assert_near(corrected.terms[1], 0.0, 1e-9);
}
