//! What `[uncertain]`, `[[correlation]]` and `[error]` do to trials, budgets and intervals.

use std::f64::consts::{FRAC_PI_2, PI};

use rollett::study::{self, Assessor};
use rollett::{Preset, Scenario};

use crate::support::*;

/// The ideal rig, whose unknown is 50 Ω, with changes.
fn ideal(changes: &[(&str, &str)]) -> Scenario {
    changed(Scenario::default(), changes)
}

/// The worst point of the preset `practical`, with changes.
fn practical_corner(changes: &[(&str, &str)]) -> Scenario {
    let corner = [
        ("frequency", "1 GHz"),
        ("dut.package", "0402"),
        ("dut.inductance", "50 nH"),
        ("dut.resistance", "10 ohm"),
    ];
    changed(Scenario::preset(Preset::Practical), &[&corner, changes].concat())
}

fn errors(scenario: &Scenario, trials: u64) -> Vec<f64> {
    let mut errors = Vec::new();
    study::simulate_errors(scenario, trials, |trial| {
        errors.push(trial.error);
        rollett::Result::<()>::Ok(())
    })
    .unwrap();
    errors
}

/// A bound's standard error, from its own 95 % interval.
fn standard_error(bound: study::Bound) -> f64 {
    (bound.high - bound.low) / (2.0 * 1.96)
}

#[test]
fn each_shape_has_its_closed_form_quantiles_with_every_sampler() {
    // Against its marking, the ideal rig's error is just the draw of the unknown's resistance.
    let shapes: [(&str, [f64; 2]); 7] = [
        ("±0.5 ohm", [0.5, 0.95]),
        ("1 %", [0.5, 0.95]),
        (
            r#"{ half_width = "1 %", shape = "triangular" }"#,
            [1.0 - 0.5f64.sqrt(), 1.0 - 0.05f64.sqrt()],
        ),
        (
            r#"{ half_width = "1 %", shape = "arcsine" }"#,
            [0.5, 0.95].map(|p| (FRAC_PI_2 * p).sin()),
        ),
        ("1 % rms", [0.674_490, 1.959_964]),
        ("3 % (k=3)", [0.674_490, 1.959_964]),
        // For four degrees of freedom t = 2 √(cos(acos(√a)/3)/√a − 1), with a = 1 − p².
        (r#"{ sigma = "1 %", dof = 4 }"#, [0.740_697, 2.776_445]),
    ];
    for (spread, quantiles) in shapes {
        for (sampler, trials) in [("random", "1e5"), ("sobol", "3e4"), ("reference", "1e4")] {
            let marked = [("claim.reference", "marked"), ("uncertain.dut.resistance", spread)];
            let mut scenario =
                changed(ideal(&marked), &[("run.sampler", sampler), ("run.trials", trials)]);
            let rows =
                study::sweep(scenario.sweep("claim.coverage", "50%,95%").unwrap(), &()).unwrap();
            for (row, quantile) in rows.iter().zip(quantiles) {
                let bound = row.statistics.bound;
                assert_within(bound.value, 0.01 * quantile, SIGMAS * standard_error(bound) + 1e-8);
            }
        }
    }
}

#[test]
fn an_uncertain_standard_and_power_are_the_built_in_tolerances() {
    for (uncertain, tolerance, size) in [
        ("uncertain.standard.resistance", "standard.tolerance", "5 %"),
        ("uncertain.generator.power", "generator.tolerance", "30 %"),
    ] {
        let [stated, built_in] = [uncertain, tolerance].map(|key| {
            ideal(&[("dut.resistance", "10 ohm"), (key, size), ("run.sampler", "sobol")])
        });
        let [first, second] = [&stated, &built_in].map(|scenario| only_row(scenario).statistics);
        let error = standard_error(first.bound).hypot(standard_error(second.bound));
        assert_within(first.bound.value, second.bound.value, SIGMAS * error);
        assert_relative(first.standard_deviation, second.standard_deviation, 1e-3);
        let [first, second] =
            [&stated, &built_in].map(|scenario| study::budget(scenario, &()).unwrap());
        let sensitivity = |budget: &study::Budget| budget.contributions[0].sensitivity.unwrap();
        assert_relative(sensitivity(&first), sensitivity(&second), 1e-4);
    }
}

#[test]
fn exact_readings_have_the_offsets_and_nothing_corrects_them() {
    let desk = Desk::new();
    let readings = |changes: &str| {
        let row = desk.ok(&format!("rollett simulate data/corner.toml --exact {changes}")).row();
        ["p1x_w", "p10_w", "p1_w", "p2x_w", "p20_w", "p2_w"].map(|name| row.number(name))
    };
    let found = readings(
        r#"--set 'error.a={offset="2 %", half_width="1 %", on=["p1", "p2"]}' \
           --set 'error.b={offset="-0.1 dB", on=["p2"]}' --set 'error.c={offset="3 uW", on=["p2", "p1x"]}' \
           --set uncertain.generator.power.offset=10%"#,
    );
    let [a, b, c, d, e, f] = readings("").map(|watts| 1.1 * watts);
    let expected = [a + 3e-6, b, 1.02 * c, d, e, 1.02 * 10f64.powf(-0.01) * f + 3e-6];
    found
        .into_iter()
        .zip(expected)
        .for_each(|(found, expected)| assert_relative(found, expected, 1e-12));

    // The estimator takes a standard of 51 Ω for 50 Ω.
    let high =
        ideal(&[("uncertain.standard.resistance.offset", "1 ohm"), ("correction.mode", "model")]);
    assert_relative(only_row(&high).statistics.bias, 50.0 / 51.0 - 1.0, 1e-6);
}

#[test]
fn a_steady_drift_cancels_in_the_mirrored_order() {
    let [paper, mirrored] = ["paper", "mirrored"].map(|order| {
        let changes =
            [("dut.resistance", "10 ohm"), ("generator.drift", "0.1 %"), ("reading_order", order)];
        only_row(&ideal(&changes)).statistics.standard_deviation
    });
    // What is left acts as an error of the generator's power does, or is of second order.
    assert!(paper > 2e-3 && mirrored < 0.01 * paper, "{paper} {mirrored}");
}

#[test]
fn a_resonator_has_the_loss_of_the_reactance_that_it_is_set_to() {
    for (method, reactance) in [("impedance", "300 ohm"), ("admittance", "50 ohm")] {
        let bias = |tuning| {
            let resonator = [("resonator.q", "100"), ("resonator.tuning", tuning)];
            only_row(&changed(
                ideal(&[("method", method), ("dut.reactance", reactance)]),
                &resonator,
            ))
            .statistics
            .bias
        };
        // Lossless tuners match what is left, so only t |X|/Q shows. |B|/G is |X|/R too.
        let ratio = if method == "impedance" { 6.0 } else { 1.0 };
        assert_relative(bias("1"), ratio / 100.0, 1e-7);
        assert_relative(bias("0.5"), ratio / 200.0, 1e-7);
    }
}

#[test]
fn draws_follow_a_source_and_not_its_neighbours() {
    let alone = [("claim.reference", "marked"), ("uncertain.dut.resistance", "1 %")];
    // Neither of these has any effect on the ideal rig.
    let others = [("uncertain.dut.reactance", "5 ohm"), ("error.a", "1e-9 ppm")];
    let [first, second] = [ideal(&alone), changed(ideal(&others), &alone)];
    for (first, second) in errors(&first, 600).into_iter().zip(errors(&second, 600)) {
        assert_within(first, second, 1e-12);
    }
    for sampler in ["random", "sobol", "reference"] {
        let run = [("run.sampler", sampler), ("run.trials", "2000")];
        let [first, second] = [&first, &second].map(|own| only_row(&changed(own.clone(), &run)));
        assert_relative(first.statistics.bound.value, second.statistics.bound.value, 1e-4);
    }
}

#[test]
fn correlated_keys_add_as_their_draws_are_correlated() {
    // The error is the unknown's relative draw less the standard's, to first order.
    for (r, of_draws) in [(0.8, 6.0 / PI * 0.4f64.asin()), (-1.0, -1.0), (1.0, 1.0)] {
        let correlation =
            format!("[{{ keys = ['dut.resistance', 'standard.resistance'], r = {r} }}]");
        let scenario = ideal(&[
            ("claim.reference", "marked"),
            ("uncertain.dut.resistance", "0.2 %"),
            ("uncertain.standard.resistance", "0.1 %"),
            ("correlation", &correlation),
        ]);
        let variance = (4.0 + 1.0 - 4.0 * of_draws) * 1e-6 / 3.0;
        let budget = study::budget(&scenario, &()).unwrap();
        assert_relative(budget.combined, variance.sqrt(), 1e-5);
        assert_relative(
            budget.point.statistics.standard_deviation,
            variance.sqrt(),
            SIGMAS / 2e5f64.sqrt(),
        );
        let [first, second, covariance] = &budget.contributions[..] else { panic!("{budget:?}") };
        assert_eq!((covariance.source, covariance.uncertainty.is_nan()), ("correlations", true));
        assert_relative(covariance.share, -4e-6 * of_draws / 3.0 / variance, 1e-4);
        assert_eq!(first.sobol_first, second.sobol_first);
        assert_within(first.sobol_total.value, 1.0, 1e-9);
    }
}

#[test]
fn every_row_of_a_budget_multiplies_out_as_it_stands() {
    let desk = Desk::new();
    let point = "--set frequency=1GHz --set dut.package=0402 --set dut.inductance=50nH --set dut.resistance=10 --trials 500";
    let mut checked = 0;
    for rig in [
        "data/certificate.toml --set meter.averages=16",
        "--preset bridge",
        "--preset analyser",
        "--preset slotted-line",
    ] {
        for row in desk.ok(&format!("rollett budget {rig} {point}")).rows() {
            let source = row.text("source");
            let is_unscaled = ["correlations", "isolation", "directivity", "match", "vswr"];
            let is_unscaled =
                is_unscaled.iter().any(|word| source.ends_with(word)) && source != "error.mismatch";
            assert_eq!(row.text("sensitivity").is_empty(), is_unscaled, "{source}");
            if !is_unscaled {
                let stated: f64 = row.text("stated").split(' ').next().unwrap().parse().unwrap();
                let product = row.number("sensitivity").abs() * stated / row.number("divisor");
                assert_relative(product, row.number("u_pct"), 1e-6);
                assert_relative(
                    row.number("k") * row.number("combined_pct"),
                    row.number("expanded_pct"),
                    1e-12,
                );
                checked += 1;
            }
            match source {
                "meter.noise" => assert_eq!(row.number("divisor"), 4.0),
                "error.mismatch" => assert_relative(row.number("divisor"), 2f64.sqrt(), 1e-12),
                "uncertain.standard.resistance" => {
                    assert_eq!((row.number("divisor"), row.number("dof")), (1.0, 5.0));
                    assert!(row.number("sensitivity") < 0.0);
                }
                _ => {}
            }
        }
    }
    assert!(checked > 20, "{checked}");
}

#[test]
fn a_budget_warns_of_a_bias_that_its_expanded_uncertainty_leaves_out() {
    let desk = Desk::new();
    let budget = |offset| {
        desk.ok(&format!("rollett budget data/corner.toml --trials 500 --set uncertain.standard.resistance.offset={offset}")).err
    };
    // The combined uncertainty is 2.04 %, of which 0.3 is 0.61 %.
    assert!(!budget("0.5%").contains("warning"));
    assert_has(
        &budget("1%"),
        &[
            "warning: the expanded uncertainty leaves out a bias",
            "from uncertain.standard.resistance.offset",
        ],
    );
}

/// Checks that the 95 % intervals of simulated readings cover the part's value that often.
fn assert_intervals_cover(scenario: &Scenario, trials: u64) {
    let (assessor, mut covered) = (Assessor::new(scenario).unwrap(), 0);
    study::simulate(scenario, trials, |trial| {
        let [low, high] = assessor.assess(&trial.readings).unwrap().interval;
        covered += usize::from((low..=high).contains(&trial.actual));
        rollett::Result::<()>::Ok(())
    })
    .unwrap();
    assert_share(covered, trials as usize, 0.95);
}

#[test]
fn intervals_of_readings_cover_95_per_cent_on_the_practical_bench() {
    assert_intervals_cover(&practical_corner(&[]), 6000);
    assert_intervals_cover(
        &practical_corner(&[("dut.resistance", "120 ohm"), ("dut.inductance", "10 nH")]),
        3000,
    );
    let losses = "[{ keys = ['matching.loss', 'switch.loss', 'holder.capacitance'], r = 0.9 }]";
    assert_intervals_cover(&practical_corner(&[("correlation", losses)]), 3000);
}

#[test]
fn intervals_keep_the_shape_of_a_leading_error() {
    for change in [
        ("uncertain.standard.resistance", r#"{ sigma = "0.5 %", dof = 3 }"#),
        (
            "error.step",
            r#"{ half_width = "0.05 dB", shape = "arcsine", per = "trial", on = ["p1x"] }"#,
        ),
        ("error.floor", r#"{ sigma = "0.5 uW", on = ["p2x", "p20"] }"#),
    ] {
        assert_intervals_cover(
            &ideal(&[("meter.noise", "0.05 %"), ("estimator", "weighted"), change]),
            4000,
        );
    }
}

#[test]
fn estimate_and_budget_give_one_uncertainty_and_a_mean_keeps_the_stated_errors() {
    let desk = Desk::new();
    let budget = desk.ok("rollett budget data/certificate.toml --trials 500").rows();
    desk.ok("rollett simulate data/certificate.toml --exact -o exact.csv");
    let row = desk.ok("rollett estimate exact.csv --scenario data/certificate.toml").row();
    let relative = 100.0 * row.number("u_ohm") / row.number("actual_ohm");
    assert_relative(relative, budget[0].number("combined_pct"), 1e-3);

    desk.write(
        "stated.toml",
        "[uncertain]\nstandard.resistance = '1 %'\n[error]\nflicker = '0.1 % rms'",
    );
    desk.ok("rollett simulate stated.toml --set uncertain.standard.resistance=0 --trials 50 -o rows.csv");
    let single =
        desk.ok("rollett estimate rows.csv --scenario stated.toml").rows()[0].number("u_ohm");
    let mean = desk.ok("rollett estimate rows.csv --scenario stated.toml --group actual_ohm").row();
    assert_relative(mean.number("u_ohm"), single, 0.02);
}

#[test]
fn a_key_that_the_log_gives_keeps_its_spread() {
    let desk = Desk::new();
    let rig = "data/certificate.toml";
    desk.ok(&format!("rollett simulate {rig} --exact --sweep dut.inductance=20nH,40nH -o log.csv"));
    let variances = |changes: &str| {
        let rows = desk.ok(&format!("rollett estimate log.csv --scenario {rig} {changes}")).rows();
        rows[1].number("u_ohm").powi(2)
    };
    let term = (variances("") - variances("--set uncertain.dut.inductance=0")).sqrt();
    let budget =
        desk.ok(&format!("rollett budget {rig} --set dut.inductance=40nH --trials 500")).rows();
    let line = budget.iter().find(|row| row.text("source") == "uncertain.dut.inductance").unwrap();
    assert_relative(term, line.number("u_pct") / 100.0 * 10.0, 2e-3);
}

#[test]
fn the_manual_says_how_well_the_inductance_must_be_known() {
    // The figures are those of an independent model, rounded to 0.1 %.
    let (desk, manual) = (Desk::new(), read("docs/claim.md"));
    let worst = |changes: String| {
        let rows = desk.ok(&format!("rollett compare {changes} --set frequency=1GHz")).rows();
        Vec::from_iter(rows.iter().map(|row| row.number("bound_pct")))
    };
    for (size, pooled, offset) in [(5, 3.6, 3.9), (10, 3.7, 4.5), (25, 4.8, 7.2)] {
        let key = "uncertain.dut.inductance";
        assert_within(worst(format!("--preset practical --set {key}={size}%"))[0], pooled, 0.1);
        let ends =
            format!("--preset practical --set {key}=0 --sweep {key}.offset=-{size}%,{size}%");
        assert_within(worst(ends)[0], offset, 0.1);
        assert_has(&manual, &[&format!("| Within {size} % | {pooled} % | {offset} % |")]);
    }
    for (found, expected) in
        worst("data/untold-inductance.toml".into()).into_iter().zip([7.9, 5.6, 4.0])
    {
        assert_within(found, expected, 0.1);
        assert_has(&manual, &[&format!("| | {expected:.1} % |")]);
    }
}

#[test]
fn verify_names_a_stated_error_and_prescribes_no_averaging_for_it() {
    let desk = Desk::new();
    desk.write(
        "rig.toml",
        "dut.resistance = 10\nmeter.noise = '0.05 %'\nerror.flicker = '3 % rms'",
    );
    let ran = desk.run("rollett verify rig.toml --trials 5000").ends(1);
    assert_has(
        &ran.out,
        &["without the flicker error (error.flicker = 0 %)", "error.flicker = 0.75 %"],
    );
    assert!(!format!("{}{}", ran.out, ran.err).contains("averag"), "{ran:?}");
    assert_has(&ran.out, &["error.flicker 3 % (σ) at most 0.3"]);
}

#[test]
fn any_threads_and_shards_give_the_same_bytes() {
    let desk = Desk::new();
    for sampler in ["random", "sobol", "reference"] {
        let trials = if sampler == "reference" { 300 } else { 20_000 };
        let sweep = format!(
            "rollett sweep data/certificate.toml --sweep error.mismatch=0,0.02dB --sweep uncertain.resonator.q=0..40%:3 \
             --set run.sampler={sampler} --trials {trials}"
        );
        let whole = desk.ok(&format!("{sweep} --threads 1")).out;
        assert_eq!(desk.ok(&format!("{sweep} --threads 3")).out, whole);
        desk.ok(&format!("for i in 1 2 3 4; do {sweep} --shard $i/4 -o {sampler}-$i.csv; done"));
        assert_eq!(desk.ok(&format!("rollett merge {sampler}-?.csv")).out, whole);
    }
}
