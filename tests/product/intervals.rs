//! Groups, decisions and corrections of real readings, against simulated truth.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rollett::study::{self, Assessor};
use rollett::{Preset, Readings, Scenario, estimator};

use crate::support::*;

const HEADER: &str = "pg_w,r0,p1x_w,p10_w,p1_w,p2x_w,p20_w,p2_w";

fn trials(scenario: &Scenario, count: usize) -> Vec<Readings> {
    let mut readings = Vec::new();
    study::simulate(scenario, count as u64, |trial| {
        readings.push(trial.readings);
        rollett::Result::<()>::Ok(())
    })
    .unwrap();
    readings
}

fn exact(scenario: &Scenario) -> Readings {
    let mut readings = None;
    study::simulate_exact(scenario, 1, |trial| {
        readings = Some(trial.readings);
        rollett::Result::<()>::Ok(())
    })
    .unwrap();
    readings.unwrap()
}

fn powers(readings: &Readings) -> Vec<f64> {
    [readings.forward, readings.reverse].concat()
}

fn cells(powers: impl IntoIterator<Item = f64>) -> String {
    powers.into_iter().fold("0.01,50".into(), |row, watts| format!("{row},{watts}"))
}

/// The errors of instruments, which a real group shares.
const INSTRUMENTS: [(&str, &str); 3] =
    [("standard.tolerance", "1 %"), ("switch.imbalance", "0.005 dB"), ("meter.linearity", "0.1 %")];

/// Runs `estimate --group` on groups of repeats whose meter has this `noise`.
///
/// Each simulated trial draws new instruments. So one simulation gives each group its
/// instruments, and another gives each repeat its noise.
fn grouped(groups: usize, repeats: usize, noise: &str, instruments: &[(&str, &str)]) -> Ran {
    let quiet = corner(&[("standard.tolerance", "0"), ("meter.noise", "0"), ("meter.floor", "0")]);
    let ideal = powers(&exact(&quiet));
    let benches = trials(&changed(quiet.clone(), instruments), groups);
    let noisy = trials(&changed(quiet, &[("meter.noise", noise)]), groups * repeats);
    let mut text = format!("part,{HEADER}\n");
    for (index, repeat) in noisy.iter().enumerate() {
        let (bench, noise) = (powers(&benches[index % groups]), powers(repeat));
        text += &format!(
            "R{},{}\n",
            index % groups,
            cells((0..6).map(|k| bench[k] * noise[k] / ideal[k]))
        );
    }
    let desk = Desk::new();
    desk.write("repeats.csv", text);
    let sets: String =
        instruments.iter().map(|(key, value)| format!(" --set '{key}={value}'")).collect();
    desk.ok(&format!("rollett estimate repeats.csv --group part --scenario data/corner.toml --set meter.floor=0{sets}"))
}

#[test]
fn a_groups_interval_covers_the_truth() {
    const GROUPS: usize = 2500;
    let rows = grouped(GROUPS, 8, "0.3 %", &INSTRUMENTS).rows();
    let covers = |row: &&Record| (row.number("low_ohm")..row.number("high_ohm")).contains(&10.0);
    assert_eq!((rows.len(), rows[0].number("n")), (GROUPS, 8.0));
    assert_share(rows.iter().filter(covers).count(), GROUPS, 0.95);
    // One sound group in a thousand may be called suspect.
    assert!(rows.iter().filter(|row| row.text("note").contains("scatter")).count() <= 10);
}

#[test]
fn repeats_shrink_the_noise_but_not_the_standards_error() {
    // The scenario's own, as repeats that scatter far less count once.
    const NOISE: &str = "0.3 %";
    let u = |repeats, tolerance| {
        grouped(1, repeats, NOISE, &[("standard.tolerance", tolerance)]).row().number("u_ohm")
    };
    // Each u is taken at its own readings, which are up to 1 % apart.
    assert_relative(u(16, "0"), u(1, "0") / 4.0, 1e-2);
    let row = grouped(1, 16, NOISE, &[("standard.tolerance", "1 %")]).row();
    let of_standard = 0.01 * row.number("re_z_ohm") / 3f64.sqrt();
    // This bench's standard is off by up to 1 %, which scales the noise's part too.
    assert_relative(row.number("u_ohm"), of_standard.hypot(u(16, "0")), 5e-3);
}

#[test]
fn too_much_scatter_draws_a_warning() {
    let ran = grouped(3, 30, "0.9 %", &INSTRUMENTS);
    assert_has(&ran.err, &["the repeats scatter by", "3 of 3 groups", "too narrow"]);
}

#[test]
fn a_group_is_the_mean_of_its_rows_with_estimates() {
    let desk = Desk::new();
    let at = |ohms| cells(powers(&exact(&corner(&[("dut.resistance", ohms)]))));
    let rows = [
        ("A", at("9")),
        ("B", at("20")),
        ("A", at("10")),
        ("A", "0.01,50,x,1,1,1,1,1".into()),
        ("", at("99")),
        ("A", at("14")),
        ("Mean", at("13")),
    ];
    desk.write(
        "r.csv",
        rows.iter()
            .fold(format!("Part,{HEADER}\n"), |text, (part, row)| format!("{text}{part},{row}\n")),
    );
    let ran = desk.ok("rollett estimate r.csv --group part");
    assert!(ran.out.starts_with("Part,n,re_z_ohm,sd_ohm,note\n"), "{}", ran.out);
    let [a, b] = ran.rows().try_into().unwrap();
    assert_eq!((a.number("n"), b.number("n"), b.text("sd_ohm")), (3.0, 1.0, ""));
    assert_relative(a.number("re_z_ohm"), 11.0, 1e-9);
    assert_relative(a.number("sd_ohm"), 7f64.sqrt(), 1e-9);
    assert_has(a.text("note"), &["1 row without an estimate"]);
    assert_has(
        &ran.err,
        &["r.csv:5: p1x", "r.csv:6: the row has no value to be grouped by", "r.csv:8: \"Mean\""],
    );
    desk.refuses("rollett estimate r.csv --group prat", &["did you mean \"Part\""]);
}

#[test]
fn a_mean_over_several_frequencies_says_so() {
    let line = "rollett estimate fixtures/logs/band.csv --group trial";
    assert_has(&Desk::new().ok(line).err, &["several frequencies"]);
    let apart = Desk::new().ok(&format!("{line} --group frequency"));
    assert_eq!((apart.rows().len(), &*apart.err), (3, ""));
}

#[test]
fn the_conformance_probability_is_calibrated() {
    const ROWS: usize = 12_000;
    let (desk, mut random) = (Desk::new(), ChaCha8Rng::seed_from_u64(106));
    // A meter that dominates, and a standard that does. JCGM 106 takes every true value as equally
    // likely beforehand, so the tolerances are spread evenly round it.
    for tolerance in ["1 %", "5 %"] {
        let mut text = format!("nominal_ohm,{HEADER}\n");
        for readings in trials(&corner(&[("standard.tolerance", tolerance)]), ROWS) {
            text += &format!("{},{}\n", random.random_range(8.0..12.0), cells(powers(&readings)));
        }
        desk.write("parts.csv", text);
        let options = format!(
            "--scenario data/corner.toml --set 'standard.tolerance={tolerance}' --tolerance '0.8 ohm'"
        );
        // For each fifth of the probabilities: the parts that conform, less their expected number,
        // and the variance of that.
        let mut bins = [(0.0, 0.0); 5];
        for row in desk.ok(&format!("rollett estimate parts.csv {options}")).rows() {
            let p = row.number("conformance_pct") / 100.0;
            let conforms = (row.number("nominal_ohm") - 10.0).abs() <= 0.8;
            let bin = &mut bins[((5.0 * p) as usize).min(4)];
            *bin = (bin.0 + f64::from(conforms) - p, bin.1 + p * (1.0 - p));
            let decision = if p >= 0.95 {
                "pass"
            } else if p <= 0.05 {
                "fail"
            } else {
                "unsure"
            };
            assert_eq!(row.text("decision"), decision);
        }
        for (excess, variance) in bins {
            assert!(variance > 50.0);
            assert_within(excess, 0.0, SIGMAS * variance.sqrt());
        }
    }
}

#[test]
fn a_decision_needs_all_its_parts_and_no_bias_behind_it() {
    let desk = Desk::new();
    let line = "rollett estimate fixtures/inputs/clean.csv";
    desk.refuses(&format!("{line} --nominal 10 --tolerance 5%"), &["--scenario"]);
    let line = format!("{line} --scenario data/corner.toml");
    desk.refuses(&format!("{line} --nominal 10"), &["--tolerance"]);
    desk.refuses(&format!("{line} --nominal 10 --tolerance 5"), &["\"5 %\" or \"5 Ω\""]);
    assert_eq!(desk.ok(&format!("{line} --nominal 0 --tolerance 5%")).row().text("decision"), "");
    let line = format!("{line} --nominal 10 --tolerance ±10%");
    assert_eq!(desk.ok(&line).row().text("decision"), "pass");
    // ωL/Q is 3.9 Ω.
    let biased =
        desk.ok(&format!("{line} --set dut.inductor_q=80 --set claim.reference=marked")).row();
    assert_eq!(biased.text("decision"), "unsure");

    // The last row has a mistyped reading, and its estimate lies well within the tolerance.
    let line = "rollett estimate data/readings.csv --scenario data/corner.toml";
    let rows = desk.ok(&format!("{line} --nominal 120 --tolerance 10%")).rows();
    let decisions = Vec::from_iter(rows.iter().map(|row| row.text("decision")));
    assert_eq!(decisions, ["fail", "fail", "fail", "unsure"]);
    let mixed = "rollett simulate data/corner.toml --exact --sweep dut.resistance=8,12 --sweep dut.package=0402";
    let options = "--scenario data/corner.toml --group dut.package --nominal 10 --tolerance 5%";
    let group = desk.ok(&format!("{mixed} | rollett estimate - {options}")).row();
    assert_eq!(group.text("decision"), "unsure");
}

#[test]
fn a_reverse_reading_of_zero_leaves_the_interval_its_width() {
    let scenario = corner(&[("estimator", "weighted"), ("meter.floor", "0")]);
    let mut readings = exact(&scenario);
    readings.reverse[0] = 0.0;
    let found = Assessor::new(&scenario).unwrap().assess(&readings).unwrap();
    // The standard's 1 % alone gives this much.
    let least = 2.0 * 0.95 * 0.01 * found.estimate.real_part.abs();
    assert!(found.interval[1] - found.interval[0] > least && found.consistency.unwrap() < 1e-9);
}

#[test]
fn the_correction_takes_each_rows_frequency_and_never_the_true_value() {
    let desk = Desk::new();
    let grid = "--sweep frequency=0.2GHz,1GHz --sweep dut.inductance=3nH,50nH --sweep dut.resistance=10ohm,47ohm,300ohm";
    desk.write("improved.toml", Preset::Improved.template());
    // The readings come with another standard than the preset's, and without their resistance.
    let simulated = desk.ok(&format!(
        "rollett simulate improved.toml --exact {grid} --set standard.resistance=33ohm"
    ));
    let hidden = simulated
        .out
        .replace("dut.resistance_ohm", "marked")
        .replace("standard.resistance_ohm", "used");
    desk.write("r.csv", &hidden);
    let rows = desk.ok("rollett estimate r.csv --preset improved").rows();
    assert_eq!(rows.len(), 24);
    for row in rows {
        // The standard's reactance stays that of the preset's 50 Ω.
        assert_relative(row.number("re_z_ohm"), row.number("actual_ohm"), 1e-4);
        assert!(row.number("correction_ohm").abs() > 1e-3 && row.text("note").is_empty());
    }
    desk.write("r.csv", hidden.replace("frequency_hz", "f"));
    desk.refuses(
        "rollett estimate r.csv --preset improved",
        &["frequency is swept", "frequency_hz"],
    );
    let unstated = "rollett estimate fixtures/inputs/clean.csv --scenario lossy.toml";
    desk.write("lossy.toml", "matching.loss = \"0.1 dB\"\ncorrection.mode = \"model\"");
    assert_has(&desk.ok(unstated).err, &["neither the scenario nor the log gives dut.reactance"]);

    let point = "--set dut.resistance=10 --sweep frequency=900MHz --sweep dut.inductance=50nH";
    let whole = desk.ok(&format!("rollett simulate lossy.toml --exact {point}")).out;
    for (cell, key) in [("900000000,", "frequency"), ("5e-8,", "dut.inductance")] {
        desk.write("r.csv", whole.replace(cell, ","));
        let row = desk.ok("rollett estimate r.csv --scenario lossy.toml").row();
        assert_eq!(row.text("re_z_ohm"), "");
        assert_has(row.text("note"), &["the correction needs", key]);
    }
    let in_shunt = "--scenario lossy.toml --set method=admittance --set dut.reactance=-30";
    desk.refuses(&format!("rollett estimate r.csv {in_shunt}"), &["susceptance"]);
}

#[test]
fn corrected_intervals_cover_the_truth() {
    const ROWS: usize = 6000;
    let mut random = ChaCha8Rng::seed_from_u64(2004);
    let point = [
        ("frequency", "1 GHz"),
        ("dut.inductance", "50 nH"),
        ("dut.resistance", "10 ohm"),
        ("dut.package", "ideal"),
    ];
    let reactance = TAU * 1e9 * 50e-9;
    let corrected = [("correction.mode", "model"), ("correction.tolerance", "20 %")];
    // Each case has the resonator's Q. In the last two the correction's own error dominates, and
    // a normal interval would cover 97 % or more.
    let cases = [
        (Preset::Improved, &[][..], 500.0),
        (Preset::Improved, &[("matching.mode", "once"), ("standard.tolerance", "10 %")], 500.0),
        (Preset::Improved, &[("resonator.q", "50")], 50.0),
        (Preset::Bench, &corrected, f64::INFINITY),
    ];
    for (preset, changes, q) in cases {
        let scenario = changed(changed(Scenario::preset(preset), &point), changes);
        let resonator = reactance / q;
        let rest = estimator::paper(&exact(&scenario)).unwrap().real_part - resonator - 10.0;
        let assessor = Assessor::new(&scenario).unwrap();
        // The simulated rig is the correction's own model. A real one differs from it by the
        // correction's tolerance in each term, and so would hold another part for these readings.
        let covers = |readings: &&Readings| {
            let [first, second] = [(); 2].map(|()| 0.2 * random.random_range(-1.0..1.0));
            let [low, high] = assessor.assess(readings).unwrap().interval;
            (low..high).contains(&(10.0 + first * resonator + second * rest))
        };
        let covered = trials(&scenario, ROWS).iter().filter(covers).count();
        println!("{} {changes:?}: {covered} of {ROWS} covered", preset.name());
        assert_share(covered, ROWS, 0.95);
    }
}

/// A Maury calibration as it would be behind a lossless cable that delays a wave by `angle`.
fn behind_cable(calibration: &str, angle: f64) -> String {
    let turned = |line: &str| {
        let numbers: Vec<f64> = line.split_whitespace().map_while(|n| n.parse().ok()).collect();
        let [s11, s21, s12, s22] = numbers.as_chunks::<2>().0.try_into().ok()?;
        // The number of times that each wave passes the cable.
        let parameters = [(s11, 2.0), (s21, 1.0), (s12, 1.0), (s22, 0.0)].map(|([re, im], n)| {
            let s = Complex64::new(re, im) * Complex64::cis(-n * angle);
            format!(" {:.8} {:.8}", s.re, s.im)
        });
        Some(parameters.concat())
    };
    calibration.lines().map(|line| turned(line).unwrap_or_else(|| line.into()) + "\n").collect()
}

#[test]
#[ignore = "needs ROLLETT_PUBLIC_FILES"]
fn the_presets_law_corrects_a_measured_tuner_at_any_cable_length() {
    const LENGTHS: u32 = 24;
    let desk = Desk::new();
    let calibration = read(public("tuners/maury_MT982AU06.tun"));
    let law = ["loss", "far_loss", "vswr"];
    let mut measured: toml::Table = Scenario::preset(Preset::Improved).to_toml().parse().unwrap();
    let matching = measured["matching"].as_table_mut().unwrap();
    matching.retain(|key, _| !law.contains(&key) && key != "centre");
    matching.insert("file".into(), "cabled.tun".into());
    desk.write("measured.toml", measured.to_string());

    let (mut corrected, mut raw) = (Vec::new(), 0f64);
    // A reflection passes the cable twice, so half a wavelength turns it once round.
    for step in 0..LENGTHS {
        let angle = TAU / 2.0 * f64::from(step) / f64::from(LENGTHS);
        desk.write("cabled.tun", behind_cable(&calibration, angle));
        let simulate = "rollett simulate measured.toml --exact --sweep frequency=1.01GHz";
        desk.ok(&format!("{simulate} > readings.csv"));
        let rows = desk.ok("rollett estimate readings.csv --preset improved").rows();
        assert_eq!(rows.len(), 144);
        let mut worst = 0f64;
        for row in rows {
            let (found, actual) = (row.number("re_z_ohm"), row.number("actual_ohm"));
            worst = worst.max((found / actual - 1.0).abs());
            raw = raw.max(((found - row.number("correction_ohm")) / actual - 1.0).abs());
        }
        corrected.push(worst);
    }
    corrected.sort_by(f64::total_cmp);
    let [least, most] = [corrected[0], corrected[corrected.len() - 1]];
    println!("worst bias by cable length: {least:.5} to {most:.5}; uncorrected {raw:.5}");
    assert!(most < 0.007, "{most}");
    // The cable must matter, and the correction must be needed.
    assert!(most > 1.5 * least && raw > 0.05);
}

#[test]
fn a_decision_holds_for_every_bias_that_the_scenario_allows() {
    let desk = Desk::new();
    let decisions = |rig: &str, part: &str, options: &str| {
        let simulate = format!("rollett simulate {rig} {part} --set frequency=1GHz --trials 50");
        let rig = rig.replace("data/", "--scenario data/");
        let ran = desk.ok(&format!("{simulate} | rollett estimate - {rig} {options}"));
        let decisions = ran.rows().into_iter().map(|row| row.text("decision").to_string());
        (std::collections::BTreeSet::from_iter(decisions).into_iter().collect::<Vec<_>>(), ran.err)
    };
    // The preset's reactances give anything from no bias to 35 Ω, and 10 nH gives 1 Ω.
    let (bench, part) = ("--preset bench", "--set dut.package=0402 --set dut.inductance=10nH");
    let good = format!("{part} --set dut.resistance=10");
    for grouping in ["", "--group actual_ohm"] {
        let (found, said) =
            decisions(bench, &good, &format!("--nominal 10 --tolerance 5% {grouping}"));
        assert_eq!(found, ["unsure"]);
        assert_has(&said, &["a bias of anything from", "to +35 Ω"]);
    }
    // No such bias makes 100 Ω read as 11 Ω, nor a part outside 5 to 195 Ω as 101 Ω.
    assert_eq!(decisions(bench, &good, "--nominal 100 --tolerance 5%").0, ["fail"]);
    let large = format!("{part} --set dut.resistance=100");
    assert_eq!(decisions(bench, &large, "--nominal 100 --tolerance 95%").0, ["pass"]);
    // Behind 0.3 pF, 400 Ω reads as 255 Ω. The bias that counts is that of 400 Ω, not of 255 Ω.
    let held = "data/corner.toml --set dut.inductance=0 --set dut.package=ideal --set holder.capacitance=0.3pF";
    let (found, _) = decisions(held, "--set dut.resistance=400", "--nominal 400 --tolerance 20%");
    assert_eq!(found, ["unsure"]);
}
