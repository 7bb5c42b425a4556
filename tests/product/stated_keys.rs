//! Stated errors as keys: how they are read, changed, written back and refused.

use rollett::{Preset, Scenario};

use crate::support::*;

const RIG: &str = "data/certificate.toml --trials 2000";

#[test]
fn a_bare_size_keeps_the_declared_shape_and_readings() {
    let desk = Desk::new();
    desk.write(
        "wider.toml",
        desk.read("data/certificate.toml").replace("0.01 dB", "0.03 dB").replace("4 fF", "6 fF"),
    );
    let bound = |line: String| desk.ok(&line).row().text("bound_pct").to_string();
    let expected = bound("rollett sweep wider.toml --trials 2000".into());
    desk.write("designs.csv", "error.mismatch (dB),uncertain.holder.capacitance\n0.03,3 fF\n");
    desk.write("units.csv", "error.mismatch;uncertain.holder.capacitance\ndB;fF\n0,03;3\n");
    for changes in [
        "--set error.mismatch=0.03dB --set uncertain.holder.capacitance=3fF",
        "--sweep error.mismatch=0.03dB --set 'uncertain.holder.capacitance=3 fF rms'",
        "--designs designs.csv",
        "--designs units.csv",
    ] {
        assert_eq!(bound(format!("rollett sweep {RIG} {changes}")), expected, "{changes}");
    }
}

#[test]
fn a_range_in_sigmas_stays_normal_through_every_search() {
    let desk = Desk::new();
    let (rig, key) = ("--set claim.reference=marked --trials 20000", "uncertain.dut.resistance");
    desk.write("ideal.toml", "dut.resistance = 50");
    let solved = desk
        .ok(&format!("rollett solve ideal.toml {rig} --sweep '{key}=1% rms..2% rms:2' --for {key}"))
        .row();
    assert_relative(solved.number(&format!("{key}_pct")), 5.0 / 1.96, 0.04);
    let best =
        desk.ok(&format!("rollett optimize ideal.toml {rig} --vary '{key}=1% rms..2% rms'")).row();
    assert_relative(best.number("bound_pct"), 1.96, 0.04);
    for row in desk
        .ok(&format!("rollett compare ideal.toml {rig} --vary '{key}=1% rms..2% rms' --samples 3"))
        .rows()
    {
        assert_relative(row.number("bound_pct"), 1.96 * row.number(&format!("{key}_pct")), 0.04);
    }
}

#[test]
fn an_offset_is_solved_on_both_sides() {
    let desk = Desk::new();
    desk.write("ideal.toml", "dut.resistance = 50");
    let row = desk
        .ok("rollett solve ideal.toml --for uncertain.standard.resistance.offset --trials 500")
        .row();
    // The error is 50 Ω/(50 Ω + offset) − 1.
    assert_relative(row.number("holds_from_ohm"), 50.0 / 1.05 - 50.0, 1e-3);
    assert_relative(row.number("holds_to_ohm"), 50.0 / 0.95 - 50.0, 1e-3);
}

#[test]
fn a_scenario_reads_back_as_it_was_written() {
    let text = read("data/certificate.toml")
        + r#"zero = { offset = "1 uW", on = ["p2x"] }
            [sweep]
            error.mismatch = [0, "0.02 dB"]
            "uncertain.holder.capacitance" = ["10 %", { half_width = "20 %", shape = "triangular" }]
            uncertain.dut.inductance.offset = { from = "-1 nH", to = "1 nH", points = 2 }
            [[design]]
            error.flicker = { sigma = "0.1 %", dof = 4, per = "arm", offset = "0.1 %" }
            "uncertain.resonator.q" = 50
            error.code = "E7"
            [[design]]
            "uncertain.resonator.q" = 20"#;
    let desk = Desk::new();
    let scenario = Scenario::from_toml(&text).unwrap();
    assert_eq!(
        Scenario::from_toml(&scenario.to_toml()).unwrap().fingerprint(),
        scenario.fingerprint()
    );
    desk.write("first.toml", text);
    desk.write("second.toml", scenario.to_toml());
    let [first, second] =
        ["first", "second"].map(|name| desk.ok(&format!("rollett sweep {name}.toml --trials 600")));
    assert_eq!(first.out, second.out);
    assert!(first.out.starts_with(
        "design,error.flicker_pct,error.flicker.offset_pct,uncertain.resonator.q,error.mismatch_db,\
         uncertain.holder.capacitance_pct,uncertain.dut.inductance.offset_h,error.code,actual_ohm"
    ), "{}", first.out);
    assert_has(&first.err, &["differ in shape (normal, triangular)"]);
}

#[test]
fn the_examples_in_the_template_work() {
    let template = Preset::Practical.template();
    let (before, tables) = template.split_once("[uncertain]\n").unwrap();
    let is_example = |line: &str| line.contains(" = \"") || line.contains(" = {");
    let lines = tables
        .lines()
        .map(|line| if is_example(line) { line.trim_start_matches("# ") } else { line });
    let text = format!("{before}[uncertain]\n{}", Vec::from_iter(lines).join("\n"));
    let scenario = Scenario::from_toml(&text).unwrap();
    assert_eq!(scenario.number("uncertain.fixture.shunt_pct"), Ok(Some(0.5)));
    assert_eq!(scenario.number("error.mismatch_db"), Ok(Some(0.02)));
    assert_eq!(scenario.warnings(), []);
    let fingerprint = Scenario::from_toml(&template).unwrap().fingerprint();
    assert_eq!(fingerprint, Scenario::preset(Preset::Practical).fingerprint());
}

#[test]
fn scenarios_without_stated_errors_keep_the_fingerprints_of_release_0_3_1() {
    for (preset, fingerprint) in [
        (Preset::Paper, "d16d7844f7d4a0a4"),
        (Preset::Bench, "044cae4449855457"),
        (Preset::Improved, "5509a8935d6b012e"),
        (Preset::Analyser, "d45a0c3205e67f19"),
        (Preset::SlottedLine, "eb18ff37cd0bf761"),
        (Preset::Bridge, "baeffe78643ef230"),
    ] {
        assert_eq!(Scenario::preset(preset).fingerprint(), fingerprint, "{preset}");
    }
}

#[test]
fn tables_set_only_the_errors_that_the_scenario_declares() {
    let desk = Desk::new();
    desk.write(
        "designs.csv",
        "meter.noise,error.code,error.drift,tuning\n0.1 %,17,0.1 %,by hand\n",
    );
    let ran = desk.ok(&format!("rollett sweep {RIG} --designs designs.csv"));
    assert_eq!((ran.row().text("error.code"), ran.row().text("error.drift")), ("17", "0.1 %"));
    assert_has(&ran.err, &["\"error.drift\" sets no key"]);
    assert!(!ran.err.contains("error.code"));

    desk.ok("rollett simulate data/certificate.toml --exact --sweep error.flicker=0,1% -o log.csv");
    desk.ok("awk '{ print $0 (NR == 1 ? \",error.code,reading_order\" : \",E4,\" NR) }' log.csv > coded.csv");
    let rows = desk.ok("rollett estimate coded.csv --scenario data/certificate.toml").rows();
    assert_eq!(rows[1].text("error.code"), "E4");
    assert!(rows[1].number("u_ohm") > 1.5 * rows[0].number("u_ohm"));
}

#[test]
fn doubtful_spreads_draw_a_warning() {
    let desk = Desk::new();
    for (changes, warning) in [
        ("--set error.flicer=1%", "did you mean error.flicker?"),
        ("--set error.other=1%", "declares no error.other, so it is added"),
        (
            "--set resonator.q=none",
            "uncertain.resonator.q has no effect, because there is no resonator",
        ),
        ("--set uncertain.fixture.delay=5%", "a percentage of a value of 0"),
        ("--set uncertain.dut.inductor_q=5", "has no finite value"),
        (
            "--set instrument=bridge",
            "error.flicker has no effect, because the instrument is not the power meter",
        ),
        ("--set uncertain.holder.capacitance=7fF", "state the midpoint"),
    ] {
        assert_has(&desk.ok(&format!("rollett sweep {RIG} {changes}")).err, &[warning]);
    }
    assert_eq!(desk.ok(&format!("rollett sweep {RIG}")).err, "");
}

#[test]
fn a_rare_draw_out_of_range_is_a_failed_trial() {
    // 3.2 σ below the centre lie 0.0687 % of a normal error.
    let changes = [("holder.capacitance", "16 fF"), ("uncertain.holder.capacitance", "5 fF rms")];
    let found = only_row(&corner(&[&changes[..], &[("run.trials", "4e5")]].concat())).statistics;
    assert_share(found.failed as usize, 400_000, 0.000_687);
}

#[test]
fn real_data_never_drop_a_spread_in_silence() {
    let desk = Desk::new();
    let tuner =
        "data/corner.toml --set matching.file=data/tuner.tun --set frequency=600MHz --trials 500";
    let rows = desk.ok(&format!("rollett budget {tuner} --set uncertain.matching.loss=30%")).rows();
    let line = rows.iter().find(|row| row.text("source") == "uncertain.matching.loss").unwrap();
    // The file was made from these figures. Here its loss is 1 % lower, and then 1 % higher.
    let figures = "rollett sweep data/corner.toml --set frequency=600MHz --set matching.far_loss=0.08 \
        --set matching.centre=58-12j --set matching.vswr=17 --sweep matching.loss=0.0594,0.0606 --trials 500";
    let ends = desk.ok(figures).rows();
    let slope = (ends[1].number("bias_pct") - ends[0].number("bias_pct")) / 2.0;
    assert_relative(line.number("sensitivity"), slope, 0.02);
    desk.refuses(
        &format!("rollett sweep {tuner} --set uncertain.matching.far_loss=30%"),
        &[
            "matching.file takes the place of matching.far_loss",
            "--set uncertain.matching.far_loss=0",
        ],
    );
    let isolator = "data/corner.toml --set uncertain.two_port.isolation=1dB --set two_port.touchstone=data/isolator.s2p";
    desk.refuses(&format!("rollett sweep {isolator}"), &["two_port.touchstone takes the place"]);
    desk.ok(&format!("rollett sweep {isolator} --set uncertain.two_port.isolation=0 --trials 500"));
}

#[test]
fn bad_spreads_are_refused_with_their_place_and_remedy() {
    let desk = Desk::new();
    let losses = "uncertain.matching.loss = '1 %'\nuncertain.switch.loss = '1 %'\nuncertain.holder.capacitance = '1 %'";
    let pair =
        |first, second, r| format!("[[correlation]]\nkeys = ['{first}', '{second}']\nr = {r}\n");
    let impossible = [
        pair("matching.loss", "switch.loss", 0.9),
        pair("matching.loss", "holder.capacitance", 0.9),
        pair("switch.loss", "holder.capacitance", -0.9),
    ];
    let many = |count| String::from_iter((0..count).map(|n| format!("error.e{n} = '0.01 %'\n")));
    let cases: [(String, &[&str]); 18] = [
        (
            "uncertain.holder.capacitanc = '1 fF'".into(),
            &[":2:", "did you mean holder.capacitance?"],
        ),
        ("uncertain.meter.noise = '1 %'".into(), &[":2:", "cannot be uncertain", "[vary]"]),
        ("uncertain.dut.package = '1 %'".into(), &[":2:", "describes hardware"]),
        ("uncertain.holder.capacitance = '1 nH'".into(), &[":2:", "\"1 nH\"", "in %, or in F"]),
        ("uncertain.generator.power = '0.2 dBm'".into(), &[":2:", "write dB"]),
        (
            "uncertain.dut.reactance = { sigma = 1, per = 'arm' }".into(),
            &[":2:", "goes under [error]"],
        ),
        ("error.step = 0.02".into(), &[":2:", "no unit"]),
        ("error.step_db = '1 dB'".into(), &[":2:", "leave out _db"]),
        ("error.step = { sigma = '1 %', dof = 2 }".into(), &[":2:", "3 or more"]),
        ("error.step = { sigma = '1 %', half_width = '1 %' }".into(), &[":2:", "both"]),
        ("error.step = { sigma = '1 %', on = ['p3'] }".into(), &[":2:", "\"p3\"", "p1x, p10"]),
        ("error.step = { halfwidth = '1 %' }".into(), &[":2:", "\"halfwidth\"", "half_width"]),
        ("sweep.error.step = ['1 %', '1 dB']".into(), &[":2:", "different kinds of unit"]),
        (format!("{losses}\n{}", impossible.concat()), &[":5:", "cannot all hold"]),
        (format!("{losses}\n{}", pair("matching.loss", "switch.loss", 1.1)), &[":5:", "-1 to 1"]),
        (
            format!("{losses}\n{}", pair("matching.loss", "dut.inductance", 0.5)),
            &[":5:", "has no spread"],
        ),
        (
            format!(
                "{losses}\nuncertain.dut.reactance = {{ sigma = 1, dof = 9 }}\n{}",
                pair("dut.reactance", "switch.loss", 0.5)
            ),
            &[":6:", "remove its dof"],
        ),
        (many(129), &["limit of 128 sources", "root sum of squares"]),
    ];
    for (text, parts) in cases {
        desk.write("bad.toml", format!("dut.resistance = 10\n{text}"));
        desk.refuses("rollett sweep bad.toml", parts);
    }
    // The most that are allowed add in quadrature.
    let [all, one] = [many(128), format!("error.e = '{} %'", 0.01 * 128f64.sqrt())].map(|text| {
        only_row(&Scenario::from_toml(&format!("run.trials = 20000\n{text}")).unwrap()).statistics
    });
    assert_relative(all.standard_deviation, one.standard_deviation, SIGMAS / 2e4f64.sqrt());
}

#[test]
fn a_spread_beside_the_tolerance_that_it_repeats_draws_a_warning() {
    let sweep =
        "rollett sweep data/corner.toml --trials 100 --set uncertain.standard.resistance=1%";
    let desk = Desk::new();
    assert_has(&desk.ok(sweep).err, &["both errors count", "set standard.tolerance to 0"]);
    assert_eq!(desk.ok(&format!("{sweep} --set standard.tolerance=0")).err, "");
}

#[test]
fn a_budget_says_when_curvature_moves_the_mean_error() {
    // The reactance that a mistuned resonator leaves raises the result whichever sign it has.
    let budget = "rollett budget data/certificate.toml --trials 5000";
    let desk = Desk::new();
    let mistuned = desk.ok(&format!("{budget} --set uncertain.resonator.tuning=11%"));
    assert_has(&mistuned.err, &["at its centre, is 0 %", "The mean error of the trials is 1."]);
    assert!(!desk.ok(budget).err.contains("mean error"));
}
