//! `estimate`, on readings as people save them and with a scenario.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use rollett::Readings;
use rollett::study::{self, Assessor};

use crate::support::*;

/// The ideal rig at 10 Ω, in milliwatts: case "corner" of fixtures/cases.toml.
const CORNER: &str = "6.952879893,4.456272664,8.089541463,0.08753157183,0.05610114899,0.1018412932";
const NAMES: &str = "p1x,p10,p1,p2x,p20,p2";

#[test]
fn the_awkward_files_give_ten_ohms() {
    let desk = Desk::new();
    let estimate = |rest: &str| desk.ok(&format!("rollett estimate fixtures/inputs/{rest}"));
    for rest in ["clean.csv", "dbm.csv", "spreadsheet-cp1251.csv", "no-units.csv --unit mW"] {
        let rows = estimate(rest).rows();
        assert!(!rows.is_empty());
        rows.iter().for_each(|row| assert_relative(row.number("re_z_ohm"), 10.0, 1e-4));
    }
    assert_eq!(estimate("spreadsheet-cp1251.csv").row().text("Зразок"), "опір 1");
    assert_has(&estimate("dbm.csv").out, &["'=R7"]);
    desk.refuses("rollett estimate fixtures/inputs/no-units.csv", &["no unit", "--unit"]);

    let ran = estimate("one-bad-row.csv");
    let rows = ran.rows();
    [0, 2].into_iter().for_each(|row| assert_relative(rows[row].number("re_z_ohm"), 10.0, 1e-4));
    assert_eq!(rows[1].text("re_z_ohm"), "");
    assert_has(rows[1].text("note"), &["empty"]);
    assert_has(&ran.err, &["warning: fixtures/inputs/one-bad-row.csv:3"]);
}

#[test]
fn delimiters_encodings_and_stand_ins_change_nothing() {
    let desk = Desk::new();
    let clean = format!("{NAMES},Проба\n{CORNER},№1\n");
    let european = clean.replace(',', ";").replace('.', ",");
    let utf16 = format!(
        "\u{feff}Title\r\n\r\n{}",
        clean.replace(',', "\t").to_uppercase().replace("ПРОБА", "Проба")
    );
    let files = [
        clean.clone().into_bytes(),
        format!("\u{feff}{european};;;\n").into_bytes(),
        encoding_rs::WINDOWS_1251.encode(&european.replace('\n', "\r\n")).0.into(),
        utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for file in files {
        desk.write("readings.csv", file);
        let row = desk
            .ok("rollett estimate - --unit мВт --power 10dBm --standard '50 Ом' < readings.csv")
            .row();
        assert_relative(row.number("re_z_ohm"), 10.0, 1e-8);
        assert_eq!(row.text("Проба"), "№1");
    }
    desk.refuses(
        "rollett estimate readings.csv --unit mW --standard 50",
        &["power is missing", "--power"],
    );
}

#[test]
fn a_capital_m_is_never_read_as_megawatts() {
    let desk = Desk::new();
    let header =
        NAMES.split(',').map(|name| format!("{name} （M W）")).collect::<Vec<_>>().join(",");
    desk.write("readings.csv", format!("{header},pg\n{CORNER},10 mW\n{CORNER},10 MW\n"));
    let ran = desk.ok("rollett estimate readings.csv --standard 50");
    assert_relative(ran.rows()[0].number("re_z_ohm"), 10.0, 1e-8);
    assert_has(&ran.err, &["read as milliwatts", "readings.csv:3: pg: \"10 MW\" is in megawatts"]);
}

#[test]
fn simulate_into_estimate_recovers_the_unknown() {
    let desk = Desk::new();
    for (scenario, found, actual) in
        [("", "re_z_ohm", "actual_ohm"), ("data/admittance.toml", "re_y_s", "actual_s")]
    {
        let rows =
            desk.ok(&format!("rollett simulate {scenario} --exact | rollett estimate -")).rows();
        assert!(rows.len() > 10);
        rows.iter().for_each(|row| assert_relative(row.number(found), row.number(actual), 1e-9));
    }
}

#[test]
fn a_row_is_answered_before_the_next_arrives() {
    let desk = Desk::new();
    let mut command = desk.shell("exec rollett estimate - --unit mW --power 10mW --standard 50");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "{NAMES}\n{CORNER}").unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let (sender, answers) = std::sync::mpsc::channel();
    std::thread::spawn(move || sender.send(lines.nth(1)).map(|()| lines.count()));
    let answer = answers.recv_timeout(std::time::Duration::from_secs(60));
    // Waiting closes the command's input, which ends it whether or not it has answered.
    assert!(child.wait().unwrap().success() && answer.is_ok_and(|row| row.is_some()));
}

#[test]
fn intervals_cover_the_truth_and_consistency_is_uniform() {
    const ROWS: usize = 20_000;
    let everything = [
        ("generator.tolerance", "5 %"),
        ("generator.drift", "0.2 %"),
        ("meter.zero", "1 uW"),
        ("meter.nonlinearity", "2 %"),
        ("fixture.repeatability", "0.05 ohm"),
        ("matching.residual", "0.02"),
    ];
    for changes in [
        &[][..],
        &everything,
        &[("standard.tolerance", "10 %")],
        &[("estimator", "weighted"), ("meter.floor", "5 uW")],
    ] {
        let scenario = corner(changes);
        let (assessor, mut found) = (Assessor::new(&scenario).unwrap(), Vec::new());
        study::simulate(&scenario, ROWS as u64, |trial| {
            found.push(assessor.assess(&trial.readings).unwrap());
            rollett::Result::<()>::Ok(())
        })
        .unwrap();
        assert_share(
            found.iter().filter(|a| (a.interval[0]..a.interval[1]).contains(&10.0)).count(),
            ROWS,
            0.95,
        );
        for level in [0.01, 0.05, 0.25, 0.5, 0.75, 0.95] {
            assert_share(
                found.iter().filter(|a| a.consistency.unwrap() < level).count(),
                ROWS,
                level,
            );
        }
    }
}

#[test]
fn consistency_equals_that_of_scipys_fit() {
    let readings =
        Readings::new([6.97e-3, 4.44e-3, 8.08e-3], [8.6e-5, 5.7e-5, 1.03e-4], 0.01, 50.0);
    let found =
        Assessor::new(&corner(&[("meter.floor", "1 uW")])).unwrap().assess(&readings).unwrap();
    // By test_scipy.py, which takes its variances from the readings rather than the fit.
    assert_relative(found.consistency.unwrap(), 0.075_96, 0.01);
}

#[test]
fn a_mistyped_reading_and_a_neglected_bias_draw_warnings() {
    let desk = Desk::new();
    let line = "rollett estimate data/readings.csv --scenario data/corner.toml";
    let ran = desk.ok(line);
    assert_eq!(
        ran.rows().iter().map(|row| row.number("consistency_p") < 1e-3).collect::<Vec<_>>(),
        [false, false, false, true]
    );
    assert!(ran.err.contains("readings.csv:6: the readings disagree") && !ran.err.contains("bias"));
    assert_has(
        &desk.ok("rollett estimate data/readings.csv").err,
        &["readings.csv:6: the readings disagree", "1 of 4"],
    );
    // ωL/Q is 3.9 Ω.
    let marked = desk.ok(&format!("{line} --set dut.inductor_q=80 --set claim.reference=marked"));
    assert_has(&marked.err, &["implies a bias of +3.9 Ω"]);
}
