//! What `solve` says and draws is borne out by runs.

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rollett::plot::Plot;
use rollett::study::{self, Row, Verdict};
use rollett::table::{Table, Values};
use rollett::{Scenario, Study, report};

use crate::support::*;

const SHUNT_WINDOW: &str = "dut = { resistance = '10 ohm', inductance = '50 nH' }\n\
    meter = { noise = '0.5 %', floor = '0.1 uW' }\n";

/// The worst row of a whole sweep, with a key at a value that is written as a sentence has it.
fn worst_at(scenario: &Scenario, key: &str, value: &str) -> Row {
    let rows = study::sweep(scenario.clone().set(key, value).unwrap(), &()).unwrap();
    let severity = |row: &Row| (row.verdict, row.statistics.bound.value);
    rows.into_iter().max_by(|a, b| severity(a).partial_cmp(&severity(b)).unwrap()).unwrap()
}

/// Whether the claim holds at every point, with a key at a value in base units.
fn holds(scenario: &Scenario, key: &str, value: f64) -> bool {
    let mut changed = scenario.clone();
    let rows = study::sweep(changed.set_number(key, value).unwrap(), &());
    rows.is_ok_and(|rows| rows.iter().all(|row| row.verdict == Verdict::Holds))
}

#[test]
fn a_boundary_with_two_edges_gives_both_and_is_drawn_as_a_band() {
    let desk = Desk::new();
    desk.write("rig.toml", SHUNT_WINDOW);
    let solve = "rollett solve rig.toml --trials 5000 --for fixture.shunt";
    let ran = desk.ok(&format!("{solve} --per meter.noise=0.5%,0.6% | tee b.csv"));
    assert!(ran.out.lines().next().unwrap().ends_with(",outcome,holds_from_ohm,holds_to_ohm"));
    assert_has(&ran.err, &["At meter.noise = 0.6 %", "is at least", "and at most"]);

    let mut scenario = Scenario::from_toml(SHUNT_WINDOW).unwrap();
    scenario.set("run.trials", "5000").unwrap();
    for row in ran.rows() {
        scenario.set("meter.noise", &format!("{} %", row.text("meter.noise_pct"))).unwrap();
        let [from, to] = ["holds_from_ohm", "holds_to_ohm"].map(|edge| row.number(edge));
        assert_eq!(to, row.number("fixture.shunt_ohm"));
        let verdicts = [0.98 * from, from, (from * to).sqrt(), to, 1.02 * to]
            .map(|ohms| holds(&scenario, "fixture.shunt", ohms));
        assert_eq!(verdicts, [false, true, true, true, false]);
    }
    let figure = desk.ok("rollett plot b.csv --x meter.noise").out;
    assert!(figure.contains("holds within the band") && !figure.contains("the line"));

    let lower = desk.ok(&format!("{solve} --set meter.noise=0.6% --edge smallest")).row();
    assert_eq!(lower.text("fixture.shunt_ohm"), ran.rows()[1].text("holds_from_ohm"));
    assert_eq!(lower.text("holds_to_ohm"), ran.rows()[1].text("holds_to_ohm"));
}

#[test]
fn a_limit_for_each_design_is_drawn_as_that_limit() {
    let desk = Desk::new();
    desk.write("d.csv", "design,standard.tolerance\nfine,1 %\ncoarse,4 %\n");
    let solve = "rollett solve data/corner.toml --trials 1000 --designs d.csv --for meter.noise --per design";
    let figure = desk.ok(&format!("{solve} | rollett plot - --x design")).out;
    assert_has(&figure, &["Meter noise (%)", "holds below the line", "coarse"]);
}

#[test]
fn optimize_takes_the_ranges_of_compare() {
    let desk = Desk::new();
    let best = |range: &str| {
        let line =
            format!("rollett optimize data/corner.toml --trials 500 --vary meter.noise={range}");
        desk.ok(&line).row().number("meter.noise_pct")
    };
    // Noise only adds to the error.
    assert_eq!(["0.2%..1%:log", "0.2%..5%:linear"].map(best), [0.2; 2]);
    desk.refuses("rollett optimize --vary meter.noise=0..1%:log", &["log scale"]);
}

/// A rig over a few points, with errors of sizes that put it near the limit.
fn random_scenario(random: &mut ChaCha8Rng) -> Scenario {
    let mut scenario = Scenario::default();
    let ranges = [
        ("meter.noise", 5e-4, 6e-3),
        ("meter.floor", 1e-9, 1e-6),
        ("standard.tolerance", 1e-3, 4e-2),
        ("standard.resistance", 20.0, 200.0),
        ("generator.power", 2e-3, 5e-2),
        ("dut.inductance", 1e-9, 5e-8),
        ("fixture.shunt", 20.0, 2000.0),
        ("matching.loss", 1e-5, 2e-3),
    ];
    for (key, low, high) in ranges {
        if random.random_bool(0.7) {
            scenario.set_number(key, low * f64::powf(high / low, random.random())).unwrap();
        }
    }
    scenario.set("run.trials", "1000").unwrap();
    scenario.set_number("run.seed", random.random_range(1..1000).into()).unwrap();
    scenario.sweep("dut.resistance", ["10,120", "5,20,300", "30"].choose(random).unwrap()).unwrap();
    scenario.sweep("frequency", ["1 GHz", "100 MHz,1 GHz"].choose(random).unwrap()).unwrap();
    scenario
}

const SOLVED: [&str; 8] = [
    "meter.noise",
    "meter.floor",
    "standard.tolerance",
    "standard.resistance",
    "generator.power",
    "dut.inductance",
    "fixture.shunt",
    "two_port.isolation",
];

/// The text between `start` and the next " and ", " to ", " will" or the sentence's end.
fn after<'a>(sentence: &'a str, start: &str) -> Option<&'a str> {
    let rest = sentence.split_once(start)?.1.trim_end_matches('.');
    [", and ", " and ", " to ", " will"]
        .into_iter()
        .try_fold(rest, |rest, end| rest.split(end).next())
}

/// Runs the scenario at the values of which a sentence of `solve` says that they do, or do not do.
fn check_finding(
    scenario: &Scenario,
    key: &str,
    sentence: &str,
    searched: [f64; 2],
    random: &mut ChaCha8Rng,
) {
    let number =
        |text: &str| scenario.clone().set(key, text).unwrap().number(key).unwrap().unwrap();
    let edges = ["at least ", "at most "].map(|words| after(sentence, words).map(number));
    let [low, high] = [0, 1].map(|side| edges[side].unwrap_or(searched[side]));
    let is_held = !sentence.contains("No value");
    assert!(edges != [None; 2] || sentence.contains(" keeps the claim."), "{sentence}");

    let least = if low > 0.0 { low } else { 1e-4 * high };
    let inside = (0..4).map(|_| least * (high / least).powf(random.random()));
    for value in inside.chain([low, high]) {
        assert_eq!(
            holds(scenario, key, value),
            is_held,
            "{sentence} At {value}:\n{}",
            scenario.to_toml()
        );
    }
    let beyond =
        edges.into_iter().zip([0.99, 1.01]).filter_map(|(edge, factor)| Some(edge? * factor));
    for value in beyond.filter(|value| (searched[0]..searched[1]).contains(value)) {
        assert!(!holds(scenario, key, value), "{sentence} At {value}:\n{}", scenario.to_toml());
    }
}

#[test]
fn every_sentence_of_solve_is_true_of_random_rigs() {
    let mut random = ChaCha8Rng::seed_from_u64(21);
    let mut kinds = std::collections::BTreeSet::new();
    for key in SOLVED.into_iter().cycle().take(64) {
        let scenario = random_scenario(&mut random);
        let solution = study::solve(&scenario, key, None, &()).unwrap();
        let [finding, point, ..] = &report::sentences::solution(&solution)[..] else {
            panic!("at least two sentences are expected")
        };
        check_finding(&scenario, key, finding, solution.searched, &mut random);
        kinds.insert(
            ["at least", "at most", "Every", "No value"].map(|words| finding.contains(words)),
        );

        let side = if point.contains("lower limit") || !finding.contains("at most") {
            "at least "
        } else {
            "at most "
        };
        if let (Some(edge), Some(bound)) = (after(finding, side), point.split("bound of ").nth(1)) {
            let stated: f64 = bound.split(' ').next().unwrap().parse().unwrap();
            // It is rounded to a hundredth at the coarsest.
            assert_within(
                stated,
                100.0 * worst_at(&scenario, key, edge).statistics.bound.value,
                0.0051,
            );
        }
    }
    assert_eq!(kinds.len(), 5, "each edge alone, both, always and never: {kinds:?}");
}

/// The sentence that a legend's entry makes of one row of a boundary, in base units.
fn as_drawn(table: &Table, row: usize, svg: &str) -> String {
    let Some(Values::Texts(outcomes)) = table.values("outcome") else { panic!("no outcome") };
    let number =
        |name: &str| table.numbers(name).map(|numbers| numbers[row]).filter(|n| n.is_finite());
    let line = table.columns()[1].name();
    let unit = &line[line.rfind('_').unwrap()..];
    let edge = |words: &str, column: &str| number(column).map(|value| format!("{words} {value}"));
    let edges = match &*outcomes[row] {
        "always" if svg.contains("holds at every value tried") => {
            return "Every value keeps the claim.".into();
        }
        "never" if svg.contains("holds at no value tried") => {
            return "No value keeps the claim.".into();
        }
        "largest" | "smallest" if svg.contains("holds within the band") => [
            edge("at least", &format!("holds_from{unit}")),
            edge("at most", &format!("holds_to{unit}")),
        ],
        "largest" if svg.contains("holds below the line") => [None, edge("at most", line)],
        "smallest" if svg.contains("holds above the line") => [edge("at least", line), None],
        outcome => panic!("the legend does not explain {outcome}"),
    };
    edges.into_iter().flatten().collect::<Vec<_>>().join(" and ")
}

#[test]
fn every_legend_of_a_boundary_is_true_of_random_rigs() {
    let mut random = ChaCha8Rng::seed_from_u64(22);
    let keys = ["fixture.shunt", "generator.power", "meter.floor", "standard.resistance"];
    let tolerances = ["0.5%", "3%", "6%"];
    for key in keys.into_iter().cycle().take(12) {
        let mut scenario = random_scenario(&mut random);
        scenario.sweep("standard.tolerance", &tolerances.join(",")).unwrap();
        let (table, sentences) =
            report::solve(&Study::new(&scenario), key, Some("standard.tolerance"), None).unwrap();
        let svg = Plot::new("standard.tolerance").draw(&table).unwrap().to_svg().unwrap();
        for (row, tolerance) in tolerances.into_iter().enumerate() {
            scenario.set("standard.tolerance", tolerance).unwrap();
            let searched = study::solve(&scenario, key, None, &()).unwrap().searched;
            let place = format!("At standard.tolerance = {}:", tolerance.replace('%', " %"));
            let said = sentences.iter().filter(|sentence| sentence.starts_with(&place));
            for sentence in said.chain([&as_drawn(&table, row, &svg)]) {
                check_finding(&scenario, key, sentence, searched, &mut random);
            }
        }
    }
}

fn hard_case(name: &str, changes: &[(&str, &str)]) -> Scenario {
    let mut scenario =
        Scenario::from_toml(&read(format!("tests/fixtures/hard-cases/{name}"))).unwrap();
    for (key, value) in [("run.trials", "4000")].iter().chain(changes) {
        scenario.set(key, value).unwrap();
    }
    scenario
}

/// Solves for a key, and holds the windows to a plain sweep of `values` of it: the claim holds at
/// every value inside one, and at hardly any outside, as an edge has only four digits.
#[track_caller]
fn checked_windows(scenario: &Scenario, key: &str, values: &str) -> Vec<[f64; 2]> {
    let found = study::solve(scenario, key, None, &()).unwrap();
    let mut verdicts = std::collections::BTreeMap::new();
    for row in study::sweep(scenario.clone().sweep(key, values).unwrap(), &()).unwrap() {
        let worst =
            verdicts.entry(row.location.number(key).unwrap().to_bits()).or_insert(row.verdict);
        *worst = row.verdict.max(*worst);
    }
    let mut left_out = 0;
    for (value, verdict) in verdicts.iter().map(|(&bits, &verdict)| (f64::from_bits(bits), verdict))
    {
        let is_inside = found.windows.iter().any(|&[low, high]| (low..=high).contains(&value));
        assert!(!is_inside || verdict == Verdict::Holds, "{value} in {:?}", found.windows);
        let is_searched = (found.searched[0]..=found.searched[1]).contains(&value);
        left_out += usize::from(is_searched && !is_inside && verdict == Verdict::Holds);
    }
    assert!(left_out * 50 < verdicts.len(), "{left_out} hold outside {:?}", found.windows);
    found.windows
}

#[test]
fn a_cable_gives_a_window_in_each_period() {
    // The circuit repeats itself every 1/(2 · 1 GHz), and the search ends at 10 ns.
    let windows = checked_windows(&hard_case("line.toml", &[]), "fixture.delay", "0..10ns:997");
    assert_eq!(windows.len(), 21);
    for pair in windows[1..20].windows(2) {
        assert_within(pair[1][0] - pair[0][0], 0.5e-9, 2e-12);
    }
    let behind_a_cable = hard_case("line.toml", &[("fixture.delay", "3 ns")]);
    assert!(checked_windows(&behind_a_cable, "frequency", "1MHz..4GHz:997").len() > 20);

    // An independent model has it fail from 0.32 to 0.48 ns.
    let desk = Desk::new();
    let ran = desk.ok("rollett solve fixtures/hard-cases/line.toml --for fixture.delay");
    assert_within(ran.row().number("fixture.delay_s"), 0.32e-9, 0.005e-9);
    assert_has(ran.row().text("windows"), &["0 s..32", "; 48"]);
    assert_has(&ran.err, &["20 other ranges", "and none of them failed"]);
    let verified = desk.ok("rollett verify fixtures/hard-cases/line.toml --format table").out;
    assert_has(&verified, &["fixture.delay 0 s at most 32", "20 other ranges of fixture.delay"]);
}

#[test]
fn a_peak_that_barely_crosses_the_limit_is_found_between_any_rungs() {
    // An odd frequency puts the peaks at every phase of the ladder.
    let mut scenario = hard_case("line.toml", &[("frequency", "0.77 GHz")]);
    let rows = study::sweep(scenario.clone().sweep("fixture.delay", "0..0.65ns:200").unwrap(), &());
    let peak = rows.unwrap().iter().map(|row| row.statistics.bound.high).fold(0.0, f64::max);
    scenario.set_number("claim.limit", 0.997 * peak).unwrap();
    // 10 ns are 15.4 periods.
    let windows = checked_windows(&scenario, "fixture.delay", "0..10ns:1999");
    assert!((16..=17).contains(&windows.len()), "{windows:?}");
}

#[test]
fn each_frequency_of_a_large_sweep_has_its_own_ripple() {
    let mut scenario = hard_case("line.toml", &[("meter.noise", "0.33 %")]);
    scenario.sweep("frequency", "0.2GHz..1.1GHz:7").unwrap();
    scenario.sweep("dut.resistance", "10,30,120").unwrap();
    assert!(checked_windows(&scenario, "fixture.delay", "0..10ns:499").len() > 5);
}

#[test]
fn a_resonance_of_one_point_is_found_between_the_rungs() {
    // Near 5 pF one point resonates with the line, and its bound peaks just over the limit.
    let rig = "fixture.delay = '477.6 ps'\ntwo_port.vswr = 1.484\nmatching.loss = 0.00264\n\
        meter = { noise = '0.125 %', floor = '0.1 uW' }\nrun = { seed = 377, trials = 3000 }\n\
        [sweep]\ndut = { resistance = [10, 20, 50, 120], package = ['0402', '0603'] }\n\
        frequency = { from = '0.2 GHz', to = '1.3 GHz', points = 5 }";
    let windows =
        checked_windows(&Scenario::from_toml(rig).unwrap(), "fixture.capacitance", "1pF..12pF:111");
    assert_eq!(windows.len(), 2, "{windows:?}");
}

#[test]
fn a_ripple_too_fast_to_follow_narrows_the_search_and_says_so() {
    let scenario = hard_case("line.toml", &[("fixture.delay", "1 us")]);
    let found = study::solve(&scenario, "frequency", None, &()).unwrap();
    assert!(0.9e9 < found.searched[0] && found.searched[1] < 1.1e9, "{:?}", found.searched);
    assert_has(&report::sentences::solution(&found).join(" "), &["nothing is known outside"]);
    checked_windows(&scenario, "frequency", "995MHz..1005MHz:499");
}

#[test]
fn a_window_is_found_among_frequencies_at_which_the_correction_is_hopeless() {
    // Above some 4 GHz the part resonates with its holder, and nearly every trial is far off.
    let rig = "preset = 'improved'\nfrequency = '1 GHz'\nrun.trials = 2000\nmeter.noise = '0.075 %'\n\
        dut = { package = '0402', inductance = '14.13 nH', resistance = 10 }\nholder.capacitance = '97 fF'";
    let scenario = Scenario::from_toml(rig).unwrap();
    assert!(checked_windows(&scenario, "frequency", "0.1GHz..9GHz:179").len() > 1);
}

#[test]
fn a_reactance_is_searched_with_both_signs() {
    // The window lies round −ωL, which is −314.2 Ω for 50 nH at 1 GHz.
    for (inductance, centre) in [("50 nH", -314.16), ("1 uH", -6283.2), ("0", 0.0)] {
        let scenario = hard_case("coil.toml", &[("dut.inductance", inductance)]);
        let values = format!("{}..{}:101", centre - 100.0, centre + 100.0);
        let [[low, high]] = checked_windows(&scenario, "dut.reactance", &values)[..] else {
            panic!("one window is expected")
        };
        assert_within(low.midpoint(high), centre, 1.5);
    }
    let row =
        Desk::new().ok("rollett solve fixtures/hard-cases/coil.toml --for dut.reactance").row();
    assert_within(row.number("holds_from_ohm"), -359.0, 1.0);
    assert_within(row.number("holds_to_ohm"), -269.0, 1.0);
}
