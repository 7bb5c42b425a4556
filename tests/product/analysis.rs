//! `budget`, `solve` and `optimize`.

use rollett::Scenario;
use rollett::study::{self, Edge, Outcome, Verdict};

use crate::support::*;

#[test]
fn the_budget_equals_that_of_gtc() {
    let changes = [
        ("generator.tolerance", "5 %"),
        ("generator.drift", "0.2 %"),
        ("meter.nonlinearity", "2 %"),
        ("meter.zero", "1 uW"),
    ];
    let budget = study::budget(&corner(&changes), &()).unwrap();
    // By test_gtc.py, in per cent.
    let expected = [
        ("meter.noise", 1.892_866_2),
        ("standard.tolerance", 0.577_350_3),
        ("meter.floor", 0.512_611),
        ("generator.drift", 0.479_961_6),
        ("meter.zero", 0.322_764_4),
        ("generator.tolerance", 0.014_851_66),
        ("meter.nonlinearity", 0.002_927_592),
    ];
    assert_eq!(budget.contributions.len(), expected.len());
    for (line, (source, percent)) in budget.contributions.iter().zip(expected) {
        assert_eq!(line.source, source);
        assert_relative(100.0 * line.uncertainty, percent, 1e-4);
        // In a nearly linear model both indices are the share of the variance.
        for index in [line.sobol_first, line.sobol_total] {
            assert_within(
                index.value,
                (percent / 2.124_574f64).powi(2),
                SIGMAS * (index.high - index.low) / 3.92 + 1e-3,
            );
        }
    }
    assert_relative(100.0 * budget.combined, 2.124_574, 1e-5);
    assert!(budget.check.passed);
}

#[test]
fn a_second_order_source_counts_and_the_bias_stands_apart() {
    let desk = Desk::new();
    desk.write(
        "residual.toml",
        "dut.resistance = 10\ndut.inductance = '50 nH'\nmatching.residual = 0.05",
    );
    let row = desk.ok("rollett budget residual.toml").row();
    // Case "residual" of fixtures/cases.toml, which has terms of fourth order too.
    assert_relative(row.number("u_pct"), 2.254_77, 0.01);
    let lossy = desk
        .ok("rollett budget data/corner.toml --set dut.inductor_q=80 --set claim.reference=marked")
        .rows();
    // ωL/Q over 10 Ω.
    assert_relative(
        lossy[0].number("bias_pct"),
        100.0 * std::f64::consts::TAU * 50.0 / 80.0 / 10.0,
        1e-9,
    );
}

#[test]
fn failed_trials_fail_the_linear_check_and_leave_the_indices_defined() {
    let budget = study::budget(&corner(&[("meter.floor", "25 uW")]), &()).unwrap();
    assert!(!budget.check.passed && budget.cut_off > 0.019);
    let floor = &budget.contributions[0];
    assert_eq!(floor.source, "meter.floor");
    assert_within(
        floor.sobol_total.value,
        1.0,
        SIGMAS * (floor.sobol_total.high - floor.sobol_total.low) / 3.92,
    );
}

#[test]
fn a_solution_holds_on_the_whole_grid_and_fails_just_beyond() {
    let mut scenario = Scenario::paper();
    scenario.set("run.trials", "10000").unwrap();
    for (key, edge, beyond) in [
        ("meter.zero", Edge::Largest, 1.01),
        ("generator.power", Edge::Smallest, 0.99),
        ("dut.resistance", Edge::Smallest, 0.99),
    ] {
        let solution = study::solve(&scenario, key, None, &()).unwrap();
        assert_eq!(solution.outcome, Outcome::Limit(edge));
        let holds = |value: f64| {
            let rows =
                study::sweep(scenario.clone().set(key, &value.to_string()).unwrap(), &()).unwrap();
            rows.iter().all(|row| row.verdict == Verdict::Holds)
        };
        assert!(
            holds(solution.value.unwrap()) && !holds(beyond * solution.value.unwrap()),
            "{key}"
        );
    }
}

#[test]
fn a_traced_boundary_follows_its_closed_form() {
    let desk = Desk::new();
    desk.write(
        "rig.toml",
        "dut = { resistance = 10, inductance = '1 nH' }\nclaim.reference = 'marked'",
    );
    for row in desk.ok("rollett solve rig.toml --for dut.inductance --per dut.inductor_q=20,50,200 --trials 100").rows() {
        // ωL/Q reaches 5 % of 10 Ω.
        assert_relative(row.number("dut.inductance_h"), 0.5 * row.number("dut.inductor_q") / (std::f64::consts::TAU * 1e9), 1e-3);
    }
}

#[test]
fn solve_says_when_every_value_or_none_will_do() {
    let desk = Desk::new();
    let always = desk.ok("rollett solve data/corner.toml --for dut.inductance");
    assert_eq!(
        (always.row().text("outcome"), always.row().text("dut.inductance_h")),
        ("always", "")
    );
    assert_has(&always.err, &["Every value"]);
    assert_has(
        &desk.ok("rollett solve data/corner.toml --for two_port.isolation").err,
        &["is at least", "and at most"],
    );
    assert_has(
        &desk.ok("rollett solve data/corner.toml --for meter.floor --set meter.noise=1%").err,
        &["No value"],
    );

    // Noise only adds to the error, so the best value is none at all.
    let rig = "data/corner.toml --set standard.tolerance=6%";
    let never = desk.ok(&format!("rollett solve {rig} --for meter.noise"));
    let silent = desk.ok(&format!("rollett sweep {rig} --set meter.noise=0"));
    assert_eq!(never.row().text("bound_pct"), silent.row().text("bound_pct"));
}

#[test]
fn the_optimum_is_as_good_as_the_best_of_a_grid() {
    let mut scenario = corner(&[("meter.floor", "1 uW"), ("run.trials", "20000")]);
    let optimum = study::optimize(
        &scenario,
        &[("standard.resistance", "5..500"), ("two_port.isolation", "3..40")],
        &(),
    )
    .unwrap();
    assert_ne!(optimum.seed, 1);
    scenario.set("run.seed", &optimum.seed.to_string()).unwrap();
    assert_eq!(optimum.before.statistics, only_row(&scenario).statistics);
    scenario
        .sweep("standard.resistance", "5..500:25:log")
        .unwrap()
        .sweep("two_port.isolation", "3..40:38")
        .unwrap();
    let best = study::sweep(&scenario, &())
        .unwrap()
        .iter()
        .map(|row| row.statistics.bound.high)
        .fold(1.0, f64::min);
    assert!(
        optimum.after.statistics.bound.value <= best
            && best < 0.5 * optimum.before.statistics.bound.value
    );
}

#[test]
fn impossible_requests_are_refused() {
    let desk = Desk::new();
    for (request, part) in [
        ("solve --for dut.package", "cannot be solved for"),
        ("solve --for meter.nois", "did you mean meter.noise"),
        ("solve --for meter.noise --per meter.floor", "no values to trace"),
        ("solve --for matching.residual --set matching.mode=once", "no effect"),
        ("optimize --vary standard.resistance=50..50", "an empty range"),
        ("optimize --vary dut.package=1..2", "cannot be varied"),
        ("optimize --vary standard.resistance", "has no \"=\""),
    ] {
        desk.refuses(&format!("rollett {request}"), &[part]);
    }
}

/// The formula of docs/method.md, "Why 10 Ω is the worst case".
#[test]
fn the_ideal_rigs_uncertainty_follows_the_manuals_formula() {
    let (noise, tolerance, standard) = (0.003, 0.01, 50.0);
    // The isolator's S-parameters, as the manual defines them from its datasheet figures.
    let [forward, reverse] = [1.0_f64, 20.0].map(|decibels| 10_f64.powf(-decibels / 20.0));
    let (reflection, round_trip) = (0.2 / 2.2_f64, forward * reverse);
    let k_direct = (1.0 - 2.0 * reflection.powi(2) + (reflection.powi(2) - round_trip).powi(2))
        / (2.0 * round_trip);
    // For a series resistance R, Rollett's K rises by 2 R Re Z22/|Z12 Z21|.
    let divisor = (1.0 - reflection).powi(2) - round_trip;
    let z22 = 50.0 * (1.0 - reflection.powi(2) + round_trip) / divisor;
    let slope = 2.0 * z22 / (100.0_f64.powi(2) * round_trip / divisor.powi(2));
    for resistance in [10.0_f64, 50.0, 120.0] {
        let ratio = resistance / standard;
        let spread = |ohms: f64| (k_direct + slope * ohms).powi(2) - 1.0;
        let sum = spread(resistance)
            + ratio.powi(2) * spread(standard)
            + (1.0 - ratio).powi(2) * spread(0.0);
        let of_noise = noise * (sum / 2.0).sqrt() / (slope * resistance);
        let expected = of_noise.hypot(tolerance / 3_f64.sqrt());
        let rig = corner(&[
            ("meter.floor", "0"),
            ("dut.package", "ideal"),
            ("dut.resistance", &resistance.to_string()),
        ]);
        let statistics = only_row(&rig).statistics;
        println!(
            "K {k_direct:.3}, slope {slope:.4}, {resistance} Ω: {of_noise:.5}, {expected:.5}, run {:.5}",
            statistics.standard_deviation
        );
        let standard_error = 1.0 / (2.0 * statistics.trials as f64).sqrt();
        assert_relative(statistics.standard_deviation, expected, SIGMAS * standard_error);
    }
}
