//! The cases of `fixtures/cases.toml`, `bench-cases.toml`, `instrument-cases.toml` and `uncertain-cases.toml`, which come from an independent model.

use rollett::Scenario;
use toml::{Table, Value};

use crate::support::*;

fn cases(name: &str, kind: &str) -> Vec<(Value, String)> {
    let file: Table = read(format!("tests/fixtures/{name}.toml")).parse().unwrap();
    let with_scenario =
        |case: &Value| (case.clone(), case["scenario"].as_table().unwrap().to_string());
    file[kind].as_array().unwrap().iter().map(with_scenario).collect()
}

#[test]
fn exact_readings_and_errors() {
    assert_exact("cases", 12, 1e-9, 1e-7);
}

#[test]
fn exact_readings_and_errors_of_real_parts() {
    // This model found the tuners' settings by search, and its file rounds errors to 1e-6 %.
    assert_exact("bench-cases", 8, 1e-8, 1e-5);
}

#[test]
fn exact_readings_and_errors_with_strays() {
    // Its file rounds errors to 1e-4 %.
    assert_exact("instrument-cases", 7, 1e-7, 1e-4);
}

fn assert_exact(file: &str, count: usize, share: f64, allowed_pct: f64) {
    let (desk, cases) = (Desk::new(), cases(file, "exact"));
    assert_eq!(cases.len(), count);
    for (case, scenario) in cases {
        desk.write("case.toml", &scenario);
        let row = desk.ok("rollett simulate case.toml --exact").row();
        for (name, expected) in ["p1x", "p10", "p1", "p2x", "p20", "p2"]
            .iter()
            .zip(case["readings"].as_array().unwrap())
        {
            assert_relative(row.number(&format!("{name}_w")), expected.as_float().unwrap(), share);
        }
        let actual = if scenario.contains("admittance") { "actual_s" } else { "actual_ohm" };
        assert_relative(row.number(actual), case["actual"].as_float().unwrap(), 1e-9);
        let swept = desk.ok("rollett sweep case.toml --trials 100").row();
        assert_within(swept.number("bias_pct"), case["error_pct"].as_float().unwrap(), allowed_pct);
        let is_beyond_reach = case["name"].as_str().unwrap().starts_with("out of reach");
        assert_eq!(swept.text("note").contains("beyond the tuners' reach"), is_beyond_reach);
    }
}

#[test]
fn statistics_agree_within_their_sampling_error() {
    const TRIALS: f64 = 1e6;
    let cases = cases("cases", "random");
    assert_eq!(cases.len(), 14);
    for ((case, toml), sampler) in cases.iter().flat_map(|case| [(case, "random"), (case, "sobol")])
    {
        let mut scenario = Scenario::from_toml(toml).unwrap();
        scenario.set("run.trials", "1e6").unwrap();
        // The random sampler's interval gives the reference's own standard error.
        let plain = only_row(&scenario).statistics.bound;
        let found = only_row(scenario.set("run.sampler", sampler).unwrap()).statistics;
        let check = |value: f64, name: &str, error: f64| {
            let expected = case[name].as_float().unwrap() / 100.0;
            // Both sides are samples, and the file rounds to 1e-7.
            let allowed = SIGMAS * 2f64.sqrt() * error + 1e-7;
            assert!(
                (value - expected).abs() <= allowed,
                "{} {sampler} {name}: {value} for {expected}",
                case["name"]
            );
        };
        let binomial = |share: f64| ((share * (1.0 - share) + 1.0 / TRIALS) / TRIALS).sqrt();
        let failed = found.failed as f64 / TRIALS;
        check(failed, "failed_pct", binomial(failed));
        check(found.within, "within_pct", binomial(found.within));
        check(found.bound.value, "bound_pct", (plain.high - plain.low) / 3.92);
        if found.failed == 0 {
            let error = found.standard_deviation / TRIALS.sqrt();
            check(found.bias, "bias_pct", error);
            // √((κ − 1)/4) is below 1 up to a kurtosis of 5.
            check(found.standard_deviation, "std_pct", error);
        }
    }
}

#[test]
fn statistics_of_real_parts_strays_and_rivals_agree_within_the_models_own_error() {
    let cases = [cases("bench-cases", "random"), cases("instrument-cases", "random")].concat();
    assert_eq!(cases.len(), 9 + 13);
    for ((case, toml), sampler) in cases.iter().flat_map(|case| [(case, "random"), (case, "sobol")])
    {
        let mut scenario = Scenario::from_toml(toml).unwrap();
        scenario.set("run.trials", "1e6").unwrap().set("run.sampler", sampler).unwrap();
        let found = only_row(&scenario).statistics;
        let expected = |name: &str| case[name].as_float().unwrap() / 100.0;
        // The file allows 1 % of the standard deviation. A million trials on each side give the
        // bound a standard error of 0.27 % of it, and the others less.
        let allowed = (0.01 + SIGMAS * 0.0027) * expected("std_pct");
        for (value, name) in [
            (found.bias, "bias_pct"),
            (found.standard_deviation, "std_pct"),
            (found.bound.value, "bound_pct"),
        ] {
            assert!(
                (value - expected(name)).abs() <= allowed,
                "{} {sampler} {name}: {value}",
                case["name"]
            );
        }
    }
}

#[test]
fn statistics_with_stated_errors_agree_for_all_three_samplers() {
    let cases = cases("uncertain-cases", "random");
    assert_eq!(cases.len(), 20);
    for (case, toml) in &cases {
        for (sampler, trials) in [("random", 6e5), ("sobol", 2e5), ("reference", 1e4)] {
            let mut scenario = Scenario::from_toml(toml).unwrap();
            scenario.set_number("run.trials", trials).unwrap().set("run.sampler", sampler).unwrap();
            let found = only_row(&scenario).statistics;
            let expected = |name: &str| case[name].as_float().unwrap() / 100.0;
            // The file allows 1 % of the standard deviation, and 0.01 %. In standard deviations, the
            // standard errors are 1/√n for the bias, and under 2/√n and 3/√n for the other two, as
            // they are for Student's t with 5 degrees of freedom.
            for (value, name, error) in [
                (found.bias, "bias_pct", 1.0),
                (found.standard_deviation, "std_pct", 2.0),
                (found.bound.value, "bound_pct", 3.0),
            ] {
                let own = if sampler == "reference" { SIGMAS * error / trials.sqrt() } else { 0.0 };
                let allowed = (0.01 + own) * expected("std_pct") + 1e-4;
                let (label, miss) = (&case["name"], (value - expected(name)).abs());
                assert!(miss <= allowed, "{label} {sampler} {name}: {value}");
            }
        }
    }
}
