//! Touchstone files through `inspect`, and as parts of a rig.

use crate::support::*;

#[test]
fn every_awkward_file_holds_the_same_two_port() {
    let desk = Desk::new();
    let entries = std::fs::read_dir(desk.path("fixtures/inputs")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> =
        names.filter(|name| !name.ends_with(".csv") && name != "one-path.s2p").collect();
    assert_eq!(names.len(), 10);
    for name in names {
        let rows = desk.ok(&format!("rollett inspect fixtures/inputs/{name}")).rows();
        let row = rows.iter().find(|row| row.number("frequency_hz") == 1e8).unwrap();
        // (1 − 0.1² − 0.2² + (0.1 · 0.2 − 0.9 · 0.1)²)/(2 · 0.9 · 0.1)
        assert_relative(row.number("k"), 5.305, 1e-6);
        assert_relative(row.number("s21_db"), 20.0 * 0.9f64.log10(), 1e-5);
        assert_relative(row.number("s12_db"), -20.0, 1e-6);
    }
}

#[test]
fn a_one_path_file_is_shown_but_refused_as_a_rig() {
    let (desk, file) = (Desk::new(), "fixtures/inputs/one-path.s2p");
    assert_has(&desk.ok(&format!("rollett inspect {file}")).err, &["S12 was not measured"]);
    desk.refuses(
        &format!("rollett sweep --set two_port.touchstone={file}"),
        &["S12 was not measured"],
    );
}

#[test]
fn a_circulator_serves_by_two_ports_and_a_one_port_as_the_unknown() {
    let desk = Desk::new();
    desk.write("part.s1p", "# MHz Z RI R 50\n300 0.44 1\n700 0.44 1\n");
    let rig = "two_port.touchstone = 'data/circulator.s3p'\ntwo_port.ports = [3, 1]\ndut.touchstone = 'part.s1p'";
    desk.write("rig.toml", format!("{rig}\n[sweep]\nfrequency = 'file'"));
    let rows = desk.ok("rollett simulate rig.toml --exact | rollett estimate -").rows();
    assert_eq!(
        rows.iter().map(|row| row.number("frequency_hz") / 1e8).collect::<Vec<_>>(),
        [3.0, 4.0, 5.0, 6.0, 7.0]
    );
    rows.iter().for_each(|row| assert_relative(row.number("re_z_ohm"), 22.0, 1e-9));
}

#[test]
#[ignore = "needs ROLLETT_PUBLIC_FILES"]
fn public_files_behave_as_listed() {
    let desk = Desk::new();
    for case in records(&read("tests/fixtures/public.csv")) {
        let ran = desk.run(&format!("rollett inspect '{}'", public(case.text("file"))));
        if case.text("expect") != "read" {
            // What is irregular is never passed over in silence.
            let is_named = ran.status == 2
                || (case.text("expect") != "refuse" && ran.err.contains("warning: "));
            assert!(is_named && ran.err.contains(case.text("file")), "{}: {}", ran.line, ran.err);
            continue;
        }
        let ran = ran.ends(0);
        assert_has(&ran.err, &[&format!("A {}-port", case.text("ports"))]);
        assert!(!case.text("why").contains("warn") || ran.err.contains("warning: "));
        let (rows, frequency) = (ran.rows(), case.number("frequency_hz"));
        assert_eq!(rows.len() as f64, case.number("points"), "{}", ran.line);
        let row = rows
            .iter()
            .find(|row| (row.number("frequency_hz") - frequency).abs() <= 1e-9 * frequency)
            .unwrap();
        for column in ["k", "s21_db", "s12_db", "re_z_ohm", "im_z_ohm"]
            .into_iter()
            .filter(|c| !case.text(c).is_empty())
        {
            let (found, expected) = (row.number(column), case.number(column));
            assert!(
                found == expected || (found - expected).abs() <= 1e-6 * expected.abs() + 1e-12,
                "{} {column}: {found}",
                ran.line
            );
        }
    }
}

#[test]
#[ignore = "needs ROLLETT_PUBLIC_FILES"]
fn a_measured_isolator_needs_a_low_floor() {
    let (desk, file) = (Desk::new(), public("isolator_2-5GHz_ZNB40.s2p"));
    let line = format!(
        "rollett verify data/corner.toml --set 'two_port.touchstone={file}' --set frequency=2.5GHz"
    );
    // An independent model gives 3.9 % and 64 %.
    assert_within(
        desk.ok(&format!("{line} --set meter.floor=0.1nW --format csv")).row().number("bound_pct"),
        3.9,
        0.1,
    );
    assert_has(
        &desk.run(&line).ends(1).out,
        &["64 % of trials fail because the reverse readings sink into the meter's floor"],
    );
}

#[test]
#[ignore = "needs ROLLETT_PUBLIC_FILES"]
fn irregular_real_files_are_read_and_named_for_what_they_are() {
    let inspect = |name: &str| Desk::new().ok(&format!("rollett inspect {}", public(name))).err;
    assert_has(&inspect("irregular/awr_lossless_bpf.s2p"), &["does not suit the method at any"]);
    assert_has(&inspect("irregular/hp8510_repeated_frequencies.s2p"), &["is repeated", "averaged"]);
}
