//! One contract that every instrument passes, and the correction.

mod stand_in;

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::{Batch, Experiment, Unknowns};
use crate::monte_carlo::{Plan, Target, for_each_trial, sample, summarize};
use crate::scenario::spec::{InstrumentKind, Source};
use crate::scenario::{Choice, Key, Preset, Scenario};
use crate::study::{Assessor, budget, simulate_exact};
use crate::testing::{assert_close, assert_near, assert_sampled, seeded};

type Changes = Vec<(&'static str, &'static str)>;

const STRAYS: [(&str, &str); 2] =
    [("holder.capacitance", "20 fF"), ("resonator.capacitance", "0.1 pF")];

/// One point of a scenario, at 1 GHz.
fn point(
    mut scenario: Scenario,
    changes: &[(&str, &str)],
    resistance: f64,
    reactance: f64,
) -> Scenario {
    let bare = [("frequency", "1 GHz"), ("dut.package", "ideal"), ("dut.inductance", "0")];
    for (key, value) in bare.iter().chain(changes) {
        scenario.set(key, value).unwrap();
    }
    scenario.set_number("dut.resistance", resistance).unwrap();
    scenario.set_number("dut.reactance", reactance).unwrap();
    scenario
}

fn experiment(scenario: &Scenario) -> Experiment {
    Experiment::new(&scenario.point(0).spec()).unwrap()
}

fn corrected(
    preset: Preset,
    changes: &[(&str, &str)],
    resistance: f64,
    reactance: f64,
) -> Experiment {
    let correction = [("correction.mode", "model"), ("correction.tolerance", "20 %")];
    experiment(&point(
        Scenario::preset(preset),
        &[&correction, changes].concat(),
        resistance,
        reactance,
    ))
}

fn corrected_bench(changes: &[(&str, &str)], resistance: f64, reactance: f64) -> Experiment {
    corrected(Preset::Bench, changes, resistance, reactance)
}

/// A real instrument of every kind, and the power meter most often, as it has the most paths.
fn real_instruments() -> impl Strategy<Value = Preset> {
    select(vec![
        Preset::Bench,
        Preset::Bench,
        Preset::Analyser,
        Preset::SlottedLine,
        Preset::Bridge,
    ])
}

/// Any subset of changes that each take a trial along another path.
fn variations() -> impl Strategy<Value = Changes> {
    let options = vec![
        ("method", "admittance"),
        ("estimator", "weighted"),
        ("analyser.connection", "series"),
        ("resonator.q", "200"),
        STRAYS[0],
        STRAYS[1],
        ("holder.inductance", "1 nH"),
        ("fixture.delay", "30 ps"),
        ("fixture.shunt", "15 ohm"),
        ("matching.centre", "65-22j"),
        ("matching.vswr", "7.4"),
        ("meter.noise", "3 %"),
        ("resonator.tuning", "0.9"),
        ("generator.drift", "1 %"),
        ("reading_order", "mirrored"),
        ("meter.nonlinearity", "2 %"),
        ("error.mismatch", r#"{ half_width = "0.05 dB", shape = "arcsine", per = "arm" }"#),
        ("error.step", r#"{ sigma = "0.3 %", dof = 4, offset = "0.2 %", on = ["p2", "p1x"] }"#),
        ("error.zero", r#"{ half_width = "0.2 uW", offset = "0.1 uW", per = "direction" }"#),
    ];
    let (count, modes) = (options.len(), select(vec!["each", "each", "once", "fixed"]));
    (subsequence(options, 0..=count), modes).prop_map(|(mut changes, mode)| {
        changes.push(("matching.mode", mode));
        changes
    })
}

/// Each key of the parts and the strays, with the decades of ordinary values and of all legal ones.
const DECADES: [(&str, [f64; 2], [f64; 2]); 12] = [
    ("frequency", [7.0, 10.0], [-3.0, 14.0]),
    ("dut.resistance", [-1.0, 4.0], [-6.0, 9.0]),
    ("dut.reactance", [0.0, 3.5], [-3.0, 9.0]),
    ("dut.inductance", [-10.0, -6.5], [-15.0, -1.0]),
    ("dut.inductor_q", [0.5, 2.5], [-2.0, 6.0]),
    ("dut.package_inductance", [-11.0, -8.0], [-15.0, -3.0]),
    ("dut.package_capacitance", [-15.0, -12.0], [-18.0, -3.0]),
    ("standard.resistance", [0.5, 3.0], [-6.0, 9.0]),
    ("holder.capacitance", [-15.0, -11.5], [-18.0, -3.0]),
    ("holder.inductance", [-11.0, -7.5], [-15.0, -1.0]),
    ("resonator.q", [1.0, 3.3], [-2.0, 7.0]),
    ("resonator.capacitance", [-14.0, -11.5], [-18.0, -3.0]),
];

/// Values for some of those keys. About one in each set is from the whole legal range.
fn parts_and_strays() -> impl Strategy<Value = Vec<(&'static str, f64)>> {
    let value = |(key, usual, legal): (&'static str, [f64; 2], [f64; 2])| {
        let decade = prop_oneof![6 => usual[0]..usual[1], 1 => legal[0]..legal[1]];
        let negative_share = match key {
            "dut.reactance" => 0.5,
            "dut.resistance" => 0.1,
            _ => 0.0,
        };
        let signed = (decade, proptest::bool::weighted(negative_share));
        proptest::option::weighted(
            0.6,
            signed.prop_map(move |(decade, is_negative)| {
                (key, 10f64.powf(decade) * if is_negative { -1.0 } else { 1.0 })
            }),
        )
    };
    DECADES.map(value).prop_map(|values| values.into_iter().flatten().collect())
}

#[test]
fn the_tuned_correction_picks_the_plain_trials_real_part_over_the_whole_legal_range() {
    const CASES: u32 = 2000;
    const TRIALS: usize = 40;
    let mistaken = Cell::new(0);
    proptest!(seeded(CASES), |(preset in real_instruments(), changes in variations(), values in parts_and_strays())| {
        let correction = [("correction.mode", "model"), ("correction.tolerance", "5 %")];
        let mut scenario = point(Scenario::preset(preset), &[&changes[..], &correction].concat(), 50.0, 0.0);
        for (key, value) in values {
            scenario.set_number(key, value).unwrap();
        }
        let Ok(experiment) = Experiment::new(&scenario.point(0).spec()) else { return Ok(()) };
        mistaken.update(|count| count + u32::from(experiment.systematic_error().is_ok_and(|error| error.abs() > 0.01)));
        let mut plain = Vec::new();
        let each = for_each_trial(&experiment.sources().all_inputs(), TRIALS as u64, 5, |_, draw| {
            plain.push(experiment.error(draw).unwrap_or(f64::NAN));
            Ok::<(), ()>(())
        });
        each.unwrap();
        let tuned = sample(&Batch::<f64>::new(&experiment), TRIALS, 5);
        // Past an error of 100 %, rounding may decide between one hopeless result and another.
        let is_hopeless = |error: f64| error.is_nan() || error.abs() > 0.999;
        for (tuned, plain) in tuned.into_iter().zip(plain) {
            let agrees = (tuned - plain).abs() < 1e-4 || (is_hopeless(tuned) && is_hopeless(plain));
            prop_assert!(agrees, "{tuned} for {plain} in\n{}", scenario.to_toml());
        }
    });
    // The test means something only if the correction often takes the wrong one of two real parts.
    assert!(mistaken.get() > CASES / 40, "{mistaken:?}");
}

#[test]
fn of_two_real_parts_that_show_the_same_the_correction_takes_the_nearer_to_the_raw_estimate() {
    // Behind a capacitance C, R shows as R/(1 + (ωCR)²), and so does 1/((ωC)² R).
    let twin = 1.0 / ((std::f64::consts::TAU * 1e9 * 0.5e-12).powi(2) * 500.0);
    for instrument in Choice::INSTRUMENTS {
        let changes = [("instrument", instrument.name()), ("holder.capacitance", "0.5 pF")];
        for (resistance, other) in [(500.0, twin), (twin, 500.0)] {
            let mut scenario = point(Scenario::default(), &changes, resistance, 0.0);
            let experiment = experiment(scenario.set("correction.mode", "model").unwrap());
            let (correction, raw) =
                (experiment.correction().unwrap(), experiment.instrument().shown(resistance));
            assert_close(correction.apply(raw).unwrap().real_part, twin, 1e-9);
            assert_close(correction.twin_of((resistance, raw), resistance).unwrap(), other, 1e-9);
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn without_errors_every_instrument_returns_the_real_part(
        instrument in select(Choice::INSTRUMENTS),
        changes in subsequence(vec![("method", "admittance"), ("analyser.connection", "series")], 0..=2),
        resistance in 1.0..1000.0,
        reactance in -1000.0..1000.0,
    ) {
        let changes = [&changes[..], &[("instrument", instrument.name())]].concat();
        let experiment = experiment(&point(Scenario::default(), &changes, resistance, reactance));
        let is_admittance = changes[0].0 == "method";
        let expected = if is_admittance { resistance / (resistance * resistance + reactance * reactance) } else { resistance };
        assert_close(experiment.instrument().raw_estimate(&|_| 0.0).unwrap(), expected, 1e-9);
    }

    #[test]
    fn without_noise_the_correction_is_exact(
        preset in real_instruments(), mut changes in variations(), resistance in 2.0..300.0, reactance in -350.0..350.0,
    ) {
        // The correction is not told of an offset.
        changes.retain(|(_, value)| !value.contains("offset"));
        let error = corrected(preset, &changes, resistance, reactance).systematic_error();
        assert_near(error.unwrap(), 0.0, 1e-8);
    }

    #[test]
    fn the_tuned_model_equals_the_plain_trial(
        preset in real_instruments(), mut changes in variations(), correction in select(&["model", "model", "none"][..]),
        resistance in 2.0..300.0, reactance in -350.0..350.0,
    ) {
        const TRIALS: usize = 150;
        changes.push(("correction.mode", correction));
        let experiment = corrected(preset, &changes, resistance, reactance);
        let tuned = sample(&Batch::<f64>::new(&experiment), TRIALS, 5);
        let finite: Vec<f64> = tuned.iter().copied().filter(|error| error.is_finite()).collect();
        let mean = finite.iter().sum::<f64>() / finite.len() as f64;
        let scatter = (finite.iter().map(|error| (error - mean).powi(2)).sum::<f64>() / finite.len() as f64).sqrt();
        let is_single = experiment.single_precision_suffices(&Plan { trials: TRIALS as u64, ..Plan::default() });
        let single = is_single.then(|| sample(&Batch::<f32>::new(&experiment), TRIALS, 5));
        let each = for_each_trial(&experiment.sources().all_inputs(), TRIALS as u64, 5, |trial, draw| {
            match experiment.error(draw) {
                Ok(plain) => {
                    assert_near(tuned[trial as usize], plain, 1e-4 * scatter);
                    single.iter().for_each(|single| assert_near(single[trial as usize], plain, 1e-2 * scatter));
                }
                Err(_) => assert!(!tuned[trial as usize].is_finite()),
            }
            Ok::<(), ()>(())
        });
        each.unwrap();
    }
}

#[test]
fn fits_that_unknowns_share_equal_their_own() {
    const TRIALS: usize = 2000;
    let noisy = [("meter.noise", "1.5 %"), ("meter.floor", "2 uW"), ("meter.zero", "1 uW")];
    let compressed = [("meter.nonlinearity", "1 %"), ("generator.drift", "0.5 %")];
    let bare = [("fixture.shunt", "none"), ("correction.mode", "none")];
    let contact = [("fixture.repeatability", "0.05")];
    let (improved, mut interpolated) = (Scenario::preset(Preset::Improved), 0);
    for changes in [&[][..], &STRAYS, &noisy, &compressed, &bare, &contact] {
        for resistance in [1.0, 10.0, 27.0, 120.0, 500.0] {
            let experiment = experiment(&point(improved.clone(), changes, resistance, 200.0));
            let errors = |unknowns, trials| {
                let plan = Plan { trials, ..Plan::default() };
                sample(&Batch::<f64>::of_run(&[(&experiment, unknowns)], &plan), TRIALS, 5)
            };
            let rms = |values: &mut dyn Iterator<Item = f64>| {
                (values.map(|value| value * value).sum::<f64>() / TRIALS as f64).sqrt()
            };
            // The longest run of each lattice.
            for (trials, allowed) in [(250_000, 2e-4), (100_000_000, 1e-5)] {
                let [unshared, shared] =
                    [Unknowns::Few, Unknowns::Many].map(|unknowns| errors(unknowns, trials));
                let mean = unshared.iter().sum::<f64>() / TRIALS as f64;
                let scatter = rms(&mut unshared.iter().map(|error| error - mean));
                let moved = rms(&mut unshared.iter().zip(&shared).map(|(a, b)| a - b)) / scatter;
                assert!(moved <= allowed, "{changes:?}, {resistance} Ω, {trials} trials: {moved}");
                interpolated += usize::from(moved > 0.0);
            }
        }
    }
    assert!((40..=50).contains(&interpolated), "{interpolated}");
}

/// A scenario with only this source, so small that the error is linear in it.
fn with_only(source: Source) -> Scenario {
    let size = match source {
        Source::Zero | Source::Floor => "10 nW",
        Source::Repeatability | Source::ShortResidual => "0.01 ohm",
        Source::Residual => "0.001",
        Source::SwitchImbalance
        | Source::SwitchRepeatability
        | Source::ReflectionTracking
        | Source::TransmissionTracking => "0.001 dB",
        Source::SwitchLeakage | Source::Directivity | Source::PortMatch | Source::LoadMatch => {
            "90 dB"
        }
        Source::LineStep => "1.001",
        Source::MinimumPosition => "0.01 mm",
        Source::OpenResidual => "1 uS",
        _ => "0.1 %",
    };
    let key = Key::of_source(source);
    let instrument = Choice::from(key.declaration().instrument.unwrap_or_default());
    let is_in_series = matches!(source, Source::LoadMatch | Source::TransmissionTracking);
    let changes = [
        (key.name(), size),
        ("instrument", instrument.name()),
        ("analyser.connection", if is_in_series { "series" } else { "reflection" }),
        // Beyond the tuners' reach a mistuning has an effect of first order.
        ("matching.vswr", if source == Source::Residual { "1.5" } else { "unlimited" }),
        ("correction.mode", "model"),
        ("resonator.q", "100"),
        STRAYS[0],
        STRAYS[1],
        ("run.trials", "20000"),
    ];
    point(Scenario::default(), &changes, 20.0, 200.0)
}

#[test]
fn every_source_has_a_budget_that_equals_its_scatter_and_the_uncertainty_of_readings() {
    for source in Source::ALL {
        let scenario = with_only(source);
        let found = budget(&scenario, &()).unwrap();
        let statistics = found.point.statistics;
        assert_eq!(found.contributions.len(), 1, "{source:?}");
        assert!(found.combined > 1e-7, "{source:?}");
        // The standard error of a normal sample's standard deviation; a bounded one's is smaller.
        let standard_error = found.combined / (2.0 * statistics.trials as f64).sqrt();
        assert_sampled(statistics.standard_deviation, found.combined, standard_error);

        if Key::of_source(source).serves(InstrumentKind::PowerMeter) {
            let assessor = Assessor::new(&scenario).unwrap();
            let each = simulate_exact(&scenario, 1, |trial| {
                assert_close(
                    assessor.assess(&trial.readings).unwrap().uncertainty / trial.actual,
                    found.combined,
                    5e-3,
                );
                Ok::<(), crate::Error>(())
            });
            each.unwrap();
        }
    }
}

#[test]
fn the_closed_form_of_the_scatter_equals_the_budget() {
    let scenario = point(Scenario::paper(), &[("run.trials", "1000")], 10.0, 0.0);
    let combined = budget(&scenario, &()).unwrap().combined;
    assert_close(experiment(&scenario).instrument().raw_scatter() / 10.0, combined, 1e-4);
}

#[test]
fn errors_that_are_multiplied_as_they_are_scanned_equal_the_stored_ones() {
    const TRIALS: usize = 20_000;
    let experiment = corrected_bench(&[("correction.mode", "none")], 10.0, 0.0);
    let model = Batch::<f32>::new(&experiment);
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
    for changes in [&[][..], &[("resonator.q", "500")], &[("matching.mode", "once")], &STRAYS] {
        let [low, high] = [10.0, 120.0].map(|resistance| {
            let experiment = corrected_bench(changes, resistance, 314.0);
            experiment.correction().unwrap().apply(400.0).unwrap().real_part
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
    let corrected =
        corrected_bench(&ideal, 10.0, -250.0).correction().unwrap().apply(30.0).unwrap();
    // |X|/Q = 2.5 Ω.
    assert_close(corrected.real_part, 27.5, 1e-10);
    assert_close(corrected.terms[0], 2.5, 1e-12);
    assert_near(corrected.terms[1], 0.0, 1e-9);
}
