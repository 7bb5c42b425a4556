//! The joint specification, and the sentences of `compare`, against runs of their own.

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rollett::input::TableSource;
use rollett::report::sentences;
use rollett::study::{self, Influences, Limits, Specification, Trend, Verdict};
use rollett::table::Table;
use rollett::{Designs, Scenario, Study};

use crate::support::*;

fn sampled(toml: &str, ranges: &[(&str, &str)], count: u64) -> Scenario {
    let mut scenario = Scenario::from_toml(toml).unwrap();
    scenario.sample_designs(ranges, count).unwrap();
    scenario
}

fn results(scenario: &Scenario) -> Table {
    Table::of_comparison(&Study::new(scenario).compare(None).unwrap())
}

fn analysed(scenario: &Scenario) -> Influences {
    results(scenario).influences(Some(scenario), &()).unwrap()
}

#[track_caller]
fn specified(scenario: &Scenario) -> Specification {
    let found = analysed(scenario);
    found.specification.clone().unwrap_or_else(|| panic!("{:?}", found.warnings()))
}

/// Sweeps the rig over the box's corners and middles on a seed of its own, with no screening.
/// Gives the worst verdict, and the worst bound over its limit.
fn worst_of_box(rig: &str, limits: &[Limits]) -> (Verdict, f64) {
    let mut scenario = Scenario::from_toml(rig).unwrap();
    scenario.set("run.seed", "987654").unwrap();
    for Limits { key, from, to, ends, .. } in limits {
        let values = match ends {
            Some(_) if from == to => from.clone(),
            Some(_) if *key == "meter.averages" => format!("{from},{to}"),
            Some(_) => format!("{from}..{to}:3"),
            None => from.clone(),
        };
        scenario.sweep(key, &values).unwrap();
    }
    let rows = study::sweep(&scenario, &()).unwrap();
    let excess = rows.iter().map(|row| row.statistics.bound.value / row.limit).fold(0.0, f64::max);
    (rows.iter().map(|row| row.verdict).max().unwrap(), excess)
}

/// Checks that the box holds, and that it leaves no more to spare than the search's margin.
#[track_caller]
fn assert_holds_tightly(rig: &str, found: &Specification) {
    let (verdict, excess) = worst_of_box(rig, &found.limits);
    assert_eq!(verdict, Verdict::Holds, "{:?}", found.limits);
    assert!(excess > 0.88, "{excess} for {:?}", found.limits);
}

#[test]
fn the_box_of_two_errors_in_quadrature_is_the_largest_rectangle_in_their_ellipse() {
    let rig = "standard.distribution = 'normal'\nrun.trials = 40000";
    let alone = |key: &str, size: &str| {
        let mut scenario = Scenario::from_toml(rig).unwrap();
        only_row(scenario.set(key, size).unwrap()).statistics.bound.value
    };
    // The sizes at which each alone would take all of the 5 %.
    let axes = [
        0.01 * 0.05 / alone("standard.tolerance", "1 %"),
        0.01 * 0.05 / alone("meter.noise", "1 %"),
    ];
    let ranges = [
        ("standard.tolerance", "0..12%"),
        ("meter.noise", "0..3%"),
        ("generator.power", "1mW..9mW"),
    ];
    let found = specified(&sampled(rig, &ranges, 64));
    assert_holds_tightly(rig, &found);
    let [tolerance, noise, _] = [0, 1, 2].map(|key| found.limits[key].ends.unwrap());
    assert_eq!([tolerance[0], noise[0]], [0.0; 2]);
    assert_eq!([&found.limits[2].from, &found.limits[2].to], ["1 mW", "9 mW"]);
    // That rectangle has half the product of the semi-axes. The margin costs 3 % of each side.
    let area = tolerance[1] * noise[1];
    assert!((0.88..1.0).contains(&(area / (axes[0] * axes[1] / 2.0))), "{:?}", found.limits);
    assert_relative(found.share, area / (0.12 * 0.03), 0.1);
}

#[test]
fn keys_with_an_inner_optimum_get_two_limits_that_hold_at_every_point() {
    let rig = "meter.floor = '1 uW'\nrun.trials = 10000\n[sweep]\ndut.resistance = [20, 60, 400]";
    let ranges = [
        ("standard.resistance", "1..20000:log"),
        ("fixture.shunt", "0.5..5000:log"),
        ("meter.noise", "0.05%..3%:log"),
        ("meter.averages", "1..8"),
    ];
    let found = specified(&sampled(rig, &ranges, 64));
    assert_holds_tightly(rig, &found);
    let [least, most] = found.limits[0].ends.unwrap();
    assert!(least > 2.0 && most < 10_000.0, "{:?}", found.limits);
}

#[test]
fn a_choice_keeps_the_levels_that_hold_with_all_else_at_its_worst() {
    let rig = "dut.resistance = 10\ndut.inductance = '20 nH'\nrun.trials = 10000";
    let mut table = "matching.mode,dut.package,meter.noise_pct\n".to_string();
    for mode in ["fixed", "each", "once"] {
        for package in ["0402", "0603"] {
            table.extend(
                ["0.1", "0.3", "0.5", "0.9"].map(|noise| format!("{mode},{package},{noise}\n")),
            );
        }
    }
    let mut scenario = Scenario::from_toml(rig).unwrap();
    let designs = Designs::read(TableSource::from_reader(table.as_bytes(), "parts")).unwrap();
    let found = specified(scenario.set_designs(designs).unwrap());
    assert_holds_tightly(rig, &found);
    assert_eq!([&found.limits[0].from, &found.limits[0].to], ["each"; 2]);
    assert_eq!(found.limits[1].from.split(',').count(), 2);
}

#[test]
fn a_box_is_found_among_infinite_bounds_and_among_many_keys() {
    let rig = "dut.resistance = 10\nrun.trials = 5000";
    let ranges = [
        ("meter.floor", "1nW..10mW:log"),
        ("meter.zero", "1nW..10mW:log"),
        ("meter.noise", "0.01%..3%:log"),
        ("meter.linearity", "0.01%..3%:log"),
        ("standard.tolerance", "0..5%"),
        ("two_port.isolation", "10..40"),
        ("generator.power", "1mW..100mW:log"),
    ];
    let scenario = sampled(rig, &ranges, 64);
    assert!(results(&scenario).numbers("bound_pct").unwrap().contains(&f64::INFINITY));
    assert_holds_tightly(rig, &specified(&scenario));
}

#[test]
fn there_is_no_box_where_nothing_holds_or_the_scenario_is_not_the_tables() {
    let rig = "run.trials = 2000";
    let hopeless = analysed(&sampled(rig, &[("standard.tolerance", "6%..9%")], 16));
    assert_has(hopeless.warnings()[0].message(), &["no part of these ranges"]);
    assert!(hopeless.specification.is_none() && !hopeless.keys.is_empty());

    let ranges = [("standard.tolerance", "1%..9%")];
    let other = sampled("run.trials = 2000\nmeter.noise = '1 %'", &ranges, 16);
    let found = results(&sampled(rig, &ranges, 16)).influences(Some(&other), &()).unwrap();
    assert_has(found.warnings()[0].message(), &["the scenario gives the best design a bound of"]);
    assert!(found.specification.is_none());
}

/// Keys with ranges over which the claim goes from holding to failing, or over which they are inert.
const RANGES: [(&str, &str); 8] = [
    ("meter.noise", "0.05%..1.5%:log"),
    ("meter.floor", "1nW..30uW:log"),
    ("standard.tolerance", "0.2%..7%"),
    ("standard.resistance", "3..3000:log"),
    ("generator.power", "0.3mW..30mW:log"),
    ("fixture.shunt", "2..2000:log"),
    ("matching.loss", "0.0001..0.05:log"),
    ("two_port.delay", "0.1ns..2ns"),
];

/// The mean rank of the bounds with `key` at each of nine values, over other designs than the study's.
fn mean_ranks(rig: &str, ranges: &[(&str, &str)], (key, range): (&str, &str)) -> Vec<f64> {
    let others: Vec<_> = ranges.iter().copied().filter(|own| own.0 != key).collect();
    let mut scenario = sampled(&format!("run.seed = 77\n{rig}"), &others, 16);
    let (ends, scale) = range.split_at(range.find(':').unwrap_or(range.len()));
    let rows =
        study::sweep(scenario.sweep(key, &format!("{ends}:9{scale}")).unwrap(), &()).unwrap();
    let bounds: Vec<f64> = rows.iter().map(|row| row.statistics.bound.value).collect();
    let rank = |&own: &f64| bounds.iter().filter(|&&other| other < own).count() as f64 / 144.0;
    (0..9).map(|at| bounds.iter().skip(at).step_by(9).map(rank).sum::<f64>() / 16.0).collect()
}

#[test]
fn each_claim_of_compare_is_borne_out_by_runs_of_random_scenarios() {
    let mut random = ChaCha8Rng::seed_from_u64(2004);
    let (mut directions, mut boxes) = (0, 0);
    for _ in 0..12 {
        let rig = format!(
            "run.trials = 3000\nestimator = '{}'\nmeter = {{ noise = '0.1 %', floor = '0.3 uW' }}\n\
             dut = {{ resistance = {}, inductance = '{} nH' }}\nclaim.limit = '{} %'",
            ["paper", "weighted"].choose(&mut random).unwrap(),
            random.random_range(10..120),
            random.random_range(0..20),
            random.random_range(3..9),
        );
        let ranges: Vec<_> = RANGES.sample(&mut random, 3).copied().collect();
        let scenario = sampled(&rig, &ranges, 128);
        let cost = ranges[0].0;
        let found = Study::new(&scenario).compare(Some(cost)).unwrap();
        let said = sentences::comparison(&found).join("\n");

        let rows = study::sweep(&scenario, &()).unwrap();
        let with = |verdict| rows.iter().filter(move |row| row.verdict == verdict);
        assert_has(&said, &[&format!("holds for {} of 128", with(Verdict::Holds).count())]);
        let undecided = with(Verdict::Undecided).count();
        assert_eq!(said.contains(&format!("undecided for {undecided}.")), undecided > 0, "{said}");
        let price = |row: &study::Row| row.location.number(cost).unwrap();
        let least = with(Verdict::Holds).map(price).min_by(f64::total_cmp);
        let named = |row: &&study::Row| {
            said.contains(&format!("claim is {} (", row.location.design().unwrap()))
        };
        assert_eq!(with(Verdict::Holds).find(named).map(price), least, "{said}");

        let others =
            study::sweep(&sampled(&format!("run.seed = 5\n{rig}"), &ranges, 256), &()).unwrap();
        let held = others.iter().filter(|row| row.verdict == Verdict::Holds).count() as f64 / 256.0;
        let share = found.share.unwrap();
        assert!((share.low..=share.high).contains(&held), "{held}: {said}");

        for own in &found.influences {
            let range = *ranges.iter().find(|range| range.0 == own.key).unwrap();
            let means = mean_ranks(&rig, &ranges, range);
            let (first, last, best) =
                (means[0], means[8], means.iter().copied().fold(1.0, f64::min));
            // A study of this size does not resolve less than a tenth of the ranks.
            let (words, is_true) = match own.trend {
                Trend::LowerIsBetter => ("lower is better", first < last && first - best < 0.1),
                Trend::HigherIsBetter => ("higher is better", last < first && last - best < 0.1),
                Trend::BestInside => ("best between the ends", best < first.min(last) - 0.01),
                _ => continue,
            };
            assert!(is_true, "{}: {words}, but {means:.2?} in\n{rig}\n{ranges:?}", own.key);
            assert!(said.lines().any(|line| line.starts_with(own.key) && line.ends_with(words)));
            directions += 1;
        }
        let table = Table::of_comparison(&found).influences(Some(&scenario), &()).unwrap();
        if let Some(specification) = table.specification {
            assert_eq!(
                worst_of_box(&rig, &specification.limits).0,
                Verdict::Holds,
                "{rig}\n{ranges:?}"
            );
            boxes += 1;
        }
    }
    assert!(directions >= 18 && boxes >= 10, "{directions} directions and {boxes} boxes");
}

fn hard_case(name: &str) -> Influences {
    analysed(&Scenario::from_toml(&read(format!("tests/fixtures/hard-cases/{name}"))).unwrap())
}

#[test]
fn a_box_holds_at_every_phase_of_a_cable() {
    let limits = hard_case("box-delay.toml").specification.unwrap().limits;
    let mut rig = Scenario::from_toml(&read("tests/fixtures/hard-cases/box-base.toml")).unwrap();
    rig.set("run.seed", "987654").unwrap().set("dut.inductance", "50 nH").unwrap();
    // These keys only add to the error, so their upper limits are their worst.
    let only_worse = ["meter.noise", "correction.tolerance"];
    for Limits { key, from, to, ends, .. } in &limits {
        match *key {
            "fixture.delay" => {
                // One period at 1 GHz has every phase.
                let [least, most] = ends.unwrap();
                rig.sweep(key, &format!("{least}..{}:16", most.min(least + 0.5e-9)))
            }
            _ if only_worse.contains(key) => rig.set(key, to),
            _ => rig.sweep(key, &format!("{from}..{to}:2")),
        }
        .unwrap();
    }
    let rows = study::sweep(&rig, &()).unwrap();
    let worst = rows.iter().max_by_key(|row| row.verdict).unwrap();
    assert_eq!(worst.verdict, Verdict::Holds, "{worst:?} in {limits:?}");
}

#[test]
fn a_box_holds_across_a_resonance_between_its_corners() {
    // Near 1.7 pF the fixture resonates with a mismatched isolator, at some phases of its delay.
    let rig = "preset = 'paper'\nmeter.noise = '0.2 %'\nrun = { seed = 513201, trials = 3000 }\n\
        dut = { package = '0402', inductance = '7.128 nH' }\n\
        [sweep]\ndut.resistance = [10, 120]\nfrequency = ['0.3 GHz', '1 GHz']";
    let ranges = [
        ("two_port.vswr", "1.05..1.5"),
        ("matching.loss", "0.001dB..0.3dB:log"),
        ("fixture.capacitance", "0.1pF..6pF"),
        ("two_port.delay", "0.1ns..3ns"),
    ];
    let limits = analysed(&sampled(rig, &ranges, 96)).specification.unwrap().limits;
    let mut inside = Scenario::from_toml(rig).unwrap();
    for Limits { key, from, to, .. } in &limits {
        let points = if matches!(*key, "fixture.capacitance" | "two_port.delay") { 23 } else { 2 };
        inside.sweep(key, &format!("{from}..{to}:{points}")).unwrap();
    }
    let rows = study::sweep(inside.set("run.seed", "777").unwrap(), &()).unwrap();
    assert!(rows.iter().all(|row| row.verdict != Verdict::Fails), "{limits:?}");
}

#[test]
fn a_search_along_a_ridge_ends_with_a_box() {
    let found = hard_case("slow-box.toml");
    let specification = found.specification.clone();
    let limits = specification.unwrap_or_else(|| panic!("{:?}", found.warnings())).limits;
    let ranges: Vec<_> =
        limits.iter().map(|kept| (kept.key, format!("{}..{}", kept.from, kept.to))).collect();
    let ranges: Vec<_> = ranges.iter().map(|(key, range)| (*key, range.as_str())).collect();
    let inside = sampled(&read("tests/fixtures/hard-cases/box-base.toml"), &ranges, 128);
    assert_eq!(Study::new(&inside).compare(None).unwrap().count(Verdict::Holds), 128);
}

#[test]
fn a_range_with_too_many_ripples_gets_no_box_and_says_why() {
    let ranges = [("fixture.delay", "0..1ms"), ("meter.noise", "0.1%..0.2%")];
    let found = analysed(&sampled("run.trials = 1000", &ranges, 32));
    assert!(found.specification.is_none());
    assert_has(found.warnings()[0].message(), &["along fixture.delay, too often to search"]);
}
