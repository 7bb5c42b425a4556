//! The tuned path against `run.sampler = "reference"`, which shares none of its code.

use rollett::study::Statistics;
use rollett::{Preset, Scenario};

use crate::support::*;

const PLAIN_TRIALS: f64 = 40_000.0;

/// Compares both tuned samplers with the reference, within the reference's standard errors.
#[track_caller]
fn assert_agrees(mut scenario: Scenario, what: &str) {
    let mut run = |sampler: &str, trials: f64| -> Statistics {
        scenario.set("run.sampler", sampler).unwrap().set_number("run.trials", trials).unwrap();
        only_row(&scenario).statistics
    };
    let plain = run("reference", PLAIN_TRIALS);
    assert!(plain.standard_deviation > 0.0, "{what}");
    for sampler in ["random", "sobol"] {
        // Ten times the trials add 5 % to the standard error of the difference.
        let (tuned, allowed) = (run(sampler, 10.0 * PLAIN_TRIALS), 1.05 * SIGMAS);
        let of_mean = plain.standard_deviation / PLAIN_TRIALS.sqrt();
        for (name, tuned, plain, error) in [
            ("bias", tuned.bias, plain.bias, of_mean),
            // √((κ − 1)/4) is below 1.5 up to a kurtosis of 10.
            ("std", tuned.standard_deviation, plain.standard_deviation, 1.5 * of_mean),
            (
                "bound",
                tuned.bound.value,
                plain.bound.value,
                (plain.bound.high - plain.bound.low) / 3.92,
            ),
        ] {
            assert!(
                (tuned - plain).abs() <= allowed * error,
                "{what}, {sampler} {name}: {tuned} for {plain}"
            );
        }
    }
}

#[test]
fn every_source_and_distribution_agrees() {
    for (keys, procedure) in [
        "standard.tolerance = '2 %'",
        "standard.tolerance = '2 %'\nstandard.distribution = 'triangular'",
        "standard.tolerance = '2 %'\nstandard.distribution = 'normal'",
        "generator.tolerance = '10 %'",
        "generator.drift = '1 %'",
        "meter.nonlinearity = '10 %'",
        "meter.zero = '1 uW'",
        "meter.noise = '0.3 %'",
        "meter.floor = '0.3 uW'",
        "meter.noise = '0.3 %'\nmeter.floor = '0.3 uW'\nmeter.averages = 4",
        "meter.linearity = '0.5 %'",
        "fixture.repeatability = 0.1",
        "matching.residual = 0.05",
        "switch.imbalance = '0.02 dB'",
        "switch.repeatability = '0.02 dB'",
        "switch.isolation = '70 dB'",
        "resonator.q = 100\ncorrection.mode = 'model'\ncorrection.tolerance = '20 %'",
    ]
    .into_iter()
    .flat_map(|keys| {
        [(keys, "estimator = 'paper'"), (keys, "estimator = 'weighted'\nmethod = 'admittance'")]
    }) {
        let toml = format!("dut.resistance = 20\ndut.reactance = 30\n{procedure}\n{keys}");
        assert_agrees(Scenario::from_toml(&toml).unwrap(), &toml);
    }
}

#[test]
fn every_preset_agrees_at_its_hardest_point() {
    for &preset in Preset::ALL {
        let mut scenario = Scenario::preset(preset);
        for (key, value) in [
            ("frequency", "1 GHz"),
            ("dut.package", "0402"),
            ("dut.inductance", "50 nH"),
            ("dut.resistance", "10"),
        ] {
            scenario.set(key, value).unwrap();
        }
        assert_agrees(scenario, preset.name());
    }
}

#[test]
fn every_point_of_a_sweep_that_shares_fits_agrees() {
    let rows = |sampler: &str| {
        let grid = "--set frequency=1GHz --set dut.package=0402 --set holder.capacitance=20fF";
        let run = format!("--trials 4000 --set run.sampler={sampler}");
        Desk::new().ok(&format!("rollett sweep --preset improved {grid} {run}")).rows()
    };
    for (tuned, plain) in rows("random").iter().zip(&rows("reference")) {
        // Both runs have this standard error.
        let error = (plain.number("bound_high_pct") - plain.number("bound_low_pct")) / 3.92;
        let allowed = SIGMAS * 2f64.sqrt() * error;
        assert_within(tuned.number("bound_pct"), plain.number("bound_pct"), allowed);
    }
}

#[test]
fn two_real_parts_that_show_the_same_get_one_answer_on_every_path() {
    let desk = Desk::new();
    for file in ["two-roots.toml", "two-roots-bridge.toml"] {
        let scenario = Scenario::from_toml(&read(format!("tests/fixtures/hard-cases/{file}")));
        assert_agrees(scenario.unwrap(), file);
        let row = desk.ok(&format!("rollett sweep fixtures/hard-cases/{file} --trials 2000")).row();
        assert_eq!(row.text("verdict"), "fails");
        assert_has(row.text("note"), &["two values of the real part"]);
    }
    // 1/((ωC)² · 500 Ω) = 202.6 Ω shows the same as 500 Ω, and is 59.5 % below it.
    let rig = "fixtures/hard-cases/two-roots.toml";
    let budget = desk.ok(&format!("rollett budget {rig} --trials 2000")).rows();
    assert_within(budget[0].number("bias_pct"), -59.47, 0.01);
    assert!((0.0..=budget[0].number("combined_pct")).contains(&budget[0].number("cramer_rao_pct")));
    let error = desk.ok(&format!("rollett simulate {rig} --errors --trials 1")).row();
    assert_within(error.number("error_pct"), -59.47, SIGMAS * budget[0].number("combined_pct"));

    let estimate = format!("rollett simulate {rig} --exact | rollett estimate - --scenario {rig}");
    for nominal in [500, 203] {
        let row = desk.ok(&format!("{estimate} --nominal {nominal} --tolerance 5%")).row();
        assert_within(row.number("re_z_ohm"), 202.64, 0.01);
        assert_has(row.text("note"), &["two values of the real part", "500 Ω"]);
        assert_eq!(row.text("decision"), "unsure");
    }
    let neither = desk.ok(&format!("{estimate} --nominal 100 --tolerance 5%")).row();
    assert_eq!(neither.text("decision"), "fail");
}

#[test]
fn tiny_errors_stay_right() {
    // 95 % of a uniform error lies within 0.95 of its half-width; the standard error is 0.07 %.
    for sampler in ["random", "sobol", "reference"] {
        let toml = format!(
            "dut.resistance = 10\nstandard.tolerance = '0.01 ppm'\nrun.sampler = '{sampler}'"
        );
        let found = only_row(&Scenario::from_toml(&toml).unwrap()).statistics;
        assert_relative(found.bound.value, 0.95e-8, SIGMAS * 0.0007);
    }
    // On the same draws the error is proportional to a small noise, in either precision.
    let per_noise = |ppm: f64| {
        let toml = format!("dut.resistance = 10\nmeter.noise = '{ppm} ppm'");
        only_row(&Scenario::from_toml(&toml).unwrap()).statistics.bound.value / ppm
    };
    for ppm in [0.1, 10.0, 100.0, 200.0, 400.0] {
        assert_relative(per_noise(ppm), per_noise(0.01), 0.001);
    }
}

#[test]
fn the_reference_refuses_more_trials_than_it_can_store() {
    Desk::new().refuses(
        "rollett sweep data/corner.toml --set run.sampler=reference --trials 1e9",
        &["4,000,000"],
    );
}
