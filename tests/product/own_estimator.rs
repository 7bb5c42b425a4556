//! An estimator of the user's own, in every study that takes one.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use rollett::estimator::{Estimator, ReadingsBlock};
use rollett::study::{Row, Statistics};
use rollett::table::{Format, Table};
use rollett::{Error, Preset, Readings, Scenario, Study};

use crate::support::*;

fn from_gains(readings: &Readings, gain: impl Fn(usize) -> f64) -> Option<f64> {
    let [unknown, standard, direct] = [0, 1, 2].map(gain).map(|g| (g + 1.0 / g) / 2.0);
    Some(readings.standard * (unknown - direct) / (standard - direct))
}

/// Equations 5 and 9 to 11 of the paper, as a user would write them.
fn papers(readings: &Readings) -> Option<f64> {
    from_gains(readings, |arm| {
        (readings.forward[arm] * readings.reverse[arm]).sqrt() / readings.power
    })
}

/// For an isolator with 1 dB of loss and 20 dB of isolation.
fn forward_only(readings: &Readings) -> Option<f64> {
    from_gains(readings, |arm| readings.forward[arm] / readings.power * 10_f64.powf(-0.95))
}

fn swept(mut scenario: Scenario, key: &str, values: &str) -> Scenario {
    scenario.sweep(key, values).unwrap();
    scenario
}

/// `practical` at its worst reactance, with the paper's estimator.
fn practical(changes: &[(&str, &str)]) -> Scenario {
    let point = [("frequency", "1 GHz"), ("dut.inductance", "50 nH"), ("dut.package", "0402")];
    let scenario = changed(Scenario::preset(Preset::Practical), &point);
    let scenario = changed(scenario, &[("estimator", "paper"), ("run.trials", "20000")]);
    changed(swept(scenario, "dut.resistance", "10,30"), changes)
}

fn interval(statistics: &Statistics) -> f64 {
    statistics.bound.high - statistics.bound.low
}

/// The bounds of independent runs agree. An interval is 3.92 standard errors wide.
#[track_caller]
fn assert_agree(found: &Statistics, other: &Statistics) {
    let error = interval(found).hypot(interval(other)) / 3.92;
    assert_within(found.bound.value, other.bound.value, SIGMAS * error);
}

#[test]
fn the_papers_formula_gives_the_built_in_statistics() {
    let many = |changes| swept(corner(changes), "dut.resistance", "10..120:40");
    let few_trials = ("run.trials", "5000");
    let scenarios = [
        many(&[few_trials]),
        many(&[few_trials, ("run.sampler", "sobol")]),
        many(&[("run.precision", "0.15 %")]),
        corner(&[few_trials, ("run.sampler", "reference")]),
        swept(corner(&[few_trials]), "method", "impedance,admittance,impedance"),
        practical(&[]),
        practical(&[("uncertain.holder.capacitance", "4 fF rms")]),
    ];
    for scenario in scenarios {
        let study = Study::new(&scenario);
        let (built_in, own) = (study.sweep().unwrap(), study.estimator(&papers).sweep().unwrap());
        assert_eq!(built_in.len(), own.len());
        for (Row { statistics: built_in, .. }, Row { statistics: own, .. }) in
            built_in.iter().zip(&own)
        {
            // The same draws leave only the rounding of single precision, and a stand-in's tolerance.
            assert_within(own.bound.value, built_in.bound.value, 0.1 * interval(built_in));
            assert_within(own.bias, built_in.bias, 1e-3 * built_in.standard_deviation);
            assert_eq!((own.trials, own.failed), (built_in.trials, built_in.failed));
        }
    }
}

/// An independent model gives 5.4 % for both floors, where the paper's estimator has 4.0 % and 10.8 %.
#[test]
fn forward_readings_alone_lose_with_a_quiet_meter_and_win_with_a_high_floor() {
    let scenario = swept(corner(&[]), "meter.floor", "0.1uW,1uW");
    for row in Study::new(&scenario).estimator(&forward_only).sweep().unwrap() {
        let allowed = 0.0005 + SIGMAS * interval(&row.statistics) / 3.92;
        assert_within(row.statistics.bound.value, 0.054, allowed);
    }
}

/// The paper's estimator does not feel the isolation, so polynomials that suit it would not do.
#[test]
fn an_estimator_feels_uncertain_keys_as_it_does_in_the_plain_trial() {
    let uncertain = [("uncertain.two_port.isolation", "3 dB"), ("run.trials", "40000")];
    let noisy = |readings: &Readings| {
        let off =
            readings.forward[0] * readings.reverse[2] / (readings.forward[2] * readings.reverse[0]);
        Some(papers(readings)? * off.powi(100))
    };
    let check = |scenario: Scenario, estimator: fn(&Readings) -> Option<f64>| {
        let plain = changed(scenario.clone(), &[("run.sampler", "reference")]);
        let [fast, plain] =
            [scenario, plain].map(|own| only_row(&own.with_estimator(estimator).unwrap()));
        assert_agree(&fast.statistics, &plain.statistics);
        fast.statistics.bound.value
    };
    assert!(check(corner(&uncertain), forward_only) > 0.05);
    // It has the paper's bias and far more scatter, so it reaches beyond the correction's own table.
    assert!(check(practical(&[("dut.resistance", "10")]), noisy) > 0.1);
}

#[test]
fn errors_are_those_of_the_same_trials_readings() {
    let scenario = corner(&[]);
    let study = Study::new(&scenario);
    let (mut expected, mut found) = (Vec::new(), Vec::new());
    let refuses_high = |readings: &Readings| forward_only(readings).filter(|&ohms| ohms < 10.2);
    let of_readings = |trial: rollett::study::Trial| {
        expected.push(refuses_high(&trial.readings).map(|ohms| ohms / trial.actual - 1.0));
        Ok::<(), Error>(())
    };
    study.simulate(600, of_readings).unwrap();
    let keep = |trial| {
        found.push(trial);
        Ok::<(), Error>(())
    };
    study.estimator(&refuses_high).simulate_errors(600, keep).unwrap();
    assert_eq!(found.len(), 600);
    for (trial, expected) in found.iter().zip(&expected) {
        match expected {
            Some(error) => assert_within(trial.error, *error, 1e-12),
            None => assert!(trial.error.is_nan() && trial.note.contains("your own estimator")),
        }
    }
    let failed = expected.iter().filter(|error| error.is_none()).count() as u64;
    let row = only_row(&corner(&[("run.trials", "600")]).with_estimator(refuses_high).unwrap());
    assert!(failed > 50);
    assert_eq!(row.statistics.failed, failed);
}

/// An estimator that reads 2 % high has the error 1.02/(1 + t) − 1 with a standard that is off by t.
#[test]
fn solve_budget_and_compare_use_it_and_say_so() {
    let high = |readings: &Readings| Some(1.02 * papers(readings)?);
    let scenario = changed(Scenario::default(), &[("standard.tolerance", "1 %")]);
    let study = Study::new(&scenario).estimator(&high);

    let budget = study.budget().unwrap();
    assert_relative(budget.bias, 0.02, 1e-9);
    assert_relative(budget.combined, 1.02 * 0.01 / 3_f64.sqrt(), 1e-6);
    assert_has(&rollett::report::sentences::budget(&budget).join(" "), &["own"]);

    // One trial in twenty lies below −0.9 times the half-width.
    let solution = study.solve("standard.tolerance", None).unwrap();
    assert_relative(solution.value.unwrap(), (1.0 - 1.02 / 1.05) / 0.9, 0.01);
    assert_has(&rollett::report::sentences::solution(&solution).join(" "), &["own"]);

    let sweep = Table::of_sweep(&scenario, &study.sweep().unwrap());
    for table in [sweep, Table::of_comparison(&study.compare(None).unwrap())] {
        assert_eq!(records(&table.to_text(Format::Csv))[0].text("estimator"), "own");
    }
}

#[test]
fn what_it_cannot_serve_is_refused() {
    let refusal = |scenario: &Scenario| {
        Study::new(scenario).estimator(&papers).sweep().unwrap_err().to_string()
    };
    assert_has(&refusal(&Scenario::preset(Preset::Bridge)), &["belongs to the power meter"]);
    assert_has(&refusal(&swept(corner(&[]), "estimator", "paper,weighted")), &["varies this key"]);
    let own = corner(&[]).with_estimator(papers).unwrap();
    assert_has(
        &Study::new(&own).verify().unwrap_err().to_string(),
        &["needs a built-in estimator"],
    );
    assert_has(
        &Scenario::from_toml(&own.to_toml()).unwrap_err().to_string(),
        &["a file cannot hold it"],
    );

    let corrected = |readings: &Readings| Some(papers(readings)? - 0.1);
    let twice = Study::new(&practical(&[])).estimator(&corrected).sweep().unwrap_err();
    assert_has(&twice.to_string(), &["for exact readings your estimator gives", "correction.mode"]);
    // This one departs from the paper only at the second point.
    let partly = |readings: &Readings| papers(readings).map(|ohms| ohms.min(50.0));
    let rows = Study::new(&practical(&[])).estimator(&partly).sweep().unwrap();
    assert!(rows[0].note.is_empty() && rows[1].note.contains("for exact readings"), "{rows:?}");
}

#[test]
fn blocks_carry_the_frequency_and_any_threads_give_the_same_bytes() {
    #[derive(Clone, Default)]
    struct ByFrequency(Arc<Mutex<HashSet<std::thread::ThreadId>>>);
    impl Estimator for ByFrequency {
        fn estimate(&self, _: &Readings) -> Option<f64> {
            None
        }

        fn estimate_block(&self, block: &ReadingsBlock, real_parts: &mut [f64]) {
            self.0.lock().unwrap().insert(std::thread::current().id());
            for (row, real_part) in real_parts.iter_mut().enumerate() {
                *real_part =
                    block.frequency[row] / 1e8 * block.forward[0][row] / block.reverse[0][row];
            }
        }
    }
    let scenario = swept(corner(&[("run.trials", "50000")]), "frequency", "0.1GHz..1GHz:100");
    let on = |threads| {
        let (pool, estimator) =
            (rayon::ThreadPoolBuilder::new().num_threads(threads), ByFrequency::default());
        let rows = pool
            .build()
            .unwrap()
            .install(|| Study::new(&scenario).estimator(&estimator).sweep())
            .unwrap();
        for row in &rows {
            // Forward over reverse power is 19 dB, and the true value 10 Ω.
            let expected =
                row.location.number("frequency").unwrap() / 1e8 * 10_f64.powf(1.9) / 10.0;
            assert_relative(1.0 + row.statistics.bias, expected, 1e-3);
        }
        let used = estimator.0.lock().unwrap().len();
        (Table::of_sweep(&scenario, &rows).to_text(Format::Csv), used)
    };
    let ((one, _), (three, used)) = (on(1), on(3));
    assert!(one == three && used > 1);
}
