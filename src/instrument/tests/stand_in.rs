//! The polynomials that stand in for an uncertain rig, against the plain trial on the same draws.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::{Changes, point, variations};
use crate::instrument::{Batch, Experiment, Unknowns};
use crate::monte_carlo::{Plan, Scanned, Target, for_each_trial, summarize};
use crate::scenario::{Preset, Scenario};
use crate::testing::seeded;

/// Spreads of every shape, from the preset's own to ones that reach the ends of their keys' ranges.
fn spreads() -> impl Strategy<Value = Changes> {
    let options = vec![
        ("uncertain.holder.capacitance", "100 %"),
        ("uncertain.resonator.q", "20 % rms"),
        ("uncertain.resonator.tuning", r#"{ half_width = "15 %", offset = "-5 %" }"#),
        ("uncertain.dut.resistance", r#"{ half_width = "40 %", shape = "arcsine" }"#),
        ("uncertain.dut.reactance", "20 %"),
        ("uncertain.standard.resistance", r#"{ sigma = "1 %", dof = 3 }"#),
        ("uncertain.two_port.isolation", r#"{ half_width = "3 dB", shape = "triangular" }"#),
        ("uncertain.generator.power", "1 dB"),
        ("uncertain.matching.vswr", "30 %"),
        ("correlation", "[{ keys = ['matching.loss', 'switch.loss'], r = -1 }]"),
        ("fixture.repeatability", "0.1 ohm"),
        ("matching.residual", "0.03"),
        ("standard.distribution", "normal"),
        ("claim.reference", "marked"),
        ("correction.mode", "none"),
        ("estimator", "paper"),
        ("meter.noise", "0.01 %"),
    ];
    subsequence(options, 0..=5)
}

/// The bound of the tuned path, with the width of its interval.
fn tuned_bound<F: Scanned>(model: &Batch<'_, F>, plan: &Plan) -> [f64; 2] {
    let target = Target { coverage: 0.95, limit: 0.05 };
    let bound = summarize(model, &[target], plan, &()).unwrap()[0].bound;
    [bound.value, bound.high - bound.low]
}

/// Whether a stand-in serves the point. If so, its bound is within a fifth of its interval of the plain one.
fn check(scenario: &Scenario, trials: u64) -> Result<bool, TestCaseError> {
    let Ok(experiment) = Experiment::new(&scenario.point(0).spec()) else { return Ok(false) };
    let plan = Plan { trials, seed: 7, ..Plan::default() };
    let double = Batch::<f64>::of_run(&[(&experiment, Unknowns::Few)], &plan);
    if double.has_plain_trials() {
        return Ok(false);
    }
    let [bound, width] = match experiment.single_precision_suffices(&plan) {
        true => tuned_bound(&Batch::<f32>::of_run(&[(&experiment, Unknowns::Few)], &plan), &plan),
        false => tuned_bound(&double, &plan),
    };
    let mut plain = Vec::new();
    let each = for_each_trial(&experiment.inputs(), trials, plan.seed, |_, draw| {
        plain.push(experiment.error(draw).map_or(f64::INFINITY, f64::abs));
        Ok::<(), ()>(())
    });
    each.unwrap();
    plain.sort_by(f64::total_cmp);
    let plain = plain[(0.95 * trials as f64).ceil() as usize - 1];
    let agrees = bound == plain || (bound - plain).abs() <= width / 5.0;
    prop_assert!(agrees, "{bound} ± {width} for {plain} in\n{}", scenario.to_toml());
    Ok(true)
}

#[test]
fn a_stand_in_moves_no_bound_by_a_fifth_of_its_interval() {
    const CASES: u32 = 120;
    let served = Cell::new(0);
    // Without its resonator the rig's tuners are near their reach, and −20 Ω is near its stability limit.
    let rigs = select(vec![vec![], vec![("resonator.q", "none")], vec![("fixture.shunt", "none")]]);
    let resistances = prop_oneof![4 => 5.0..150.0, 1 => -35.0..-5.0];
    proptest!(seeded(CASES), |(rig in rigs, changes in variations(), spreads in spreads(), resistance in resistances, reactance in -350.0..350.0, trials in select(&[512u64, 2048, 6000][..]))| {
        let changes = [&changes[..changes.len().min(3)], &rig, &spreads].concat();
        let scenario = point(Scenario::preset(Preset::Practical), &changes, resistance, reactance);
        let is_served = check(&scenario, trials)?;
        served.update(|count| count + u32::from(is_served));
    });
    // The test means something only if stand-ins both serve and decline.
    assert!((CASES / 2..CASES).contains(&served.get()), "{served:?}");
}

#[test]
fn a_stand_in_serves_every_point_of_the_practical_bench() {
    let scenario = Scenario::preset(Preset::Practical);
    for index in (0..scenario.point_count()).step_by(7) {
        let experiment = Experiment::new(&scenario.point(index).spec()).unwrap();
        let model = Batch::<f32>::of_run(&[(&experiment, Unknowns::Few)], &scenario.plan());
        assert!(!model.has_plain_trials(), "{}", scenario.point(index).location);
    }
    let worst = point(scenario, &[], 10.0, 314.0);
    assert!(check(&worst, 100_000).unwrap());
}
