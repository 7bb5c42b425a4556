//! What `inspect` says of a file, and that runs bear it out.

use std::path::Path;

use rollett::input::Touchstone;
use rollett::report::sentences;
use rollett::study::{self, Inspector, Verdict};
use rollett::table::Table;

use crate::support::*;

/// Runs the paper's rig at the advised floor, at each of the file's points that is said to suit.
/// Each point is inspected alone too, which gives it the highest floor that can be advised.
/// Returns how many suit.
fn assert_advice_holds(path: &Path, most_points: usize) -> usize {
    let Ok(file) = Touchstone::from_file(path) else { return 0 };
    let Some(floor) = Inspector::new().network(&file).ok().and_then(|found| found.floor()) else {
        return 0;
    };
    let alone = |&hertz: &f64| {
        let [[s11, s12], [s21, s22]] = file.s_parameters(hertz, [1, 2]).unwrap();
        let entries = [s11, s21, s12, s22].map(|s| format!("{:e} {:e}", s.re, s.im)).join(" ");
        let text = format!("# Hz S RI R 50\n{hertz} {entries}\n");
        let point = Touchstone::from_bytes(text.as_bytes(), "point.s2p").unwrap();
        Some((hertz, Inspector::new().ports([1, 2]).network(&point).unwrap().floor()?))
    };
    let step = file.frequencies().len().div_ceil(most_points);
    let suiting: Vec<_> = file.frequencies().iter().step_by(step).filter_map(alone).collect();
    let mut rig = corner(&[("two_port.touchstone", path.to_str().unwrap()), ("run.seed", "5")]);
    rig.sweep("dut.resistance", "10,30,120").unwrap();
    for &(hertz, own_floor) in &suiting {
        assert!(floor <= own_floor, "{path:?} at {hertz} Hz");
        rig.set("frequency", &format!("{hertz} Hz")).unwrap();
        rig.sweep("meter.floor", &format!("{floor:e} W,{:e} W", own_floor * 1.001)).unwrap();
        for row in study::sweep(&rig, &()).unwrap() {
            assert_eq!(row.verdict, Verdict::Holds, "{path:?} at {hertz} Hz: {row:?}");
        }
    }
    suiting.len()
}

#[test]
fn the_advised_floor_keeps_the_claim_and_three_times_it_does_not() {
    for name in ["data/isolator.s2p", "tests/fixtures/networks/transistor.s2p"] {
        let path = Path::new(ROOT).join(name);
        assert!(assert_advice_holds(&path, 2) > 0, "{name}");
        let floor = Inspector::new().file(&path).unwrap().floor().unwrap();
        let (file, floor) = (path.to_str().unwrap(), format!("{:e} W", 3.0 * floor));
        let mut rig = corner(&[
            ("two_port.touchstone", file),
            ("meter.floor", &floor),
            ("run.trials", "20000"),
        ]);
        rig.sweep("frequency", "file").unwrap().sweep("dut.resistance", "10,120").unwrap();
        let rows = study::sweep(&rig, &()).unwrap();
        assert!(rows.iter().any(|row| row.verdict == Verdict::Fails), "{name}");
    }
}

#[test]
#[ignore = "needs ROLLETT_PUBLIC_FILES"]
fn whatever_suits_among_the_public_files_passes_at_its_floor() {
    let folders = ["", "irregular", "parts"].map(|name| std::fs::read_dir(public(name)).unwrap());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let counts: Vec<usize> = paths.map(|path| assert_advice_holds(&path, 40)).collect();
    assert!(counts.iter().filter(|&&suiting| suiting > 0).count() >= 10, "{counts:?}");
}

#[test]
fn a_two_port_that_cannot_keep_the_claim_gets_the_reason_and_no_floor() {
    let desk = Desk::new();
    // An input of 150 Ω: a 10 Ω part changes K by 7 %, and noise by 0.3 %.
    desk.write("high.s2p", "# MHz S MA R 50\n100 0.5 0 0.7 0 0.01 0 0 0\n");
    for (file, reason) in [
        ("fixtures/networks/stop-band.s2p", "too reflective"),
        ("fixtures/networks/short-line.s2p", "too insensitive"),
        ("high.s2p", "too insensitive"),
    ] {
        let said = desk.ok(&format!("rollett inspect {file}")).err;
        assert_has(&said, &["does not suit", reason]);
        assert!(!said.contains("floor"), "{said}");
    }
    let run = "rollett sweep data/corner.toml --set two_port.touchstone=high.s2p --set frequency=100MHz --set meter.floor=0W";
    assert_eq!(desk.ok(run).row().text("verdict"), "fails");
    assert_eq!(desk.ok(&format!("{run} --set meter.averages=16")).row().text("verdict"), "holds");
    let said = desk.ok("rollett inspect fixtures/networks/dc.s2p").err;
    assert_has(&said, &["suits the method at 100 MHz to 200 MHz", "At 0 Hz it is direct current"]);
}

#[test]
fn parts_are_named_by_their_connection_and_a_negative_one_is_no_standard() {
    let desk = Desk::new();
    // 50 Ω in shunt: S11 = −1/3, S21 = 2/3.
    desk.write(
        "shunt.s2p",
        desk.read("fixtures/networks/series-resistor.s2p").replace("0.333333", "-0.333333"),
    );
    for (file, mount) in
        [("fixtures/networks/series-resistor.s2p", "in series"), ("shunt.s2p", "in shunt")]
    {
        let ran = desk.ok(&format!("rollett inspect {file}"));
        assert_has(&ran.err, &[mount, "Re Z is 50 Ω", "standard.touchstone"]);
        assert_relative(ran.rows()[0].number("re_z_ohm"), 50.0, 1e-5);
    }
    desk.refuses("rollett inspect shunt.s2p --connection series", &["those of one in shunt"]);
    let said = desk.ok("rollett inspect fixtures/networks/negative-part.s1p").err;
    assert_has(&said, &["At 100 MHz to 200 MHz its resistance is negative"]);
    assert!(!said.contains("standard.touchstone"), "{said}");
}

#[test]
fn a_part_at_either_end_of_the_range_does_serve_as_the_standard() {
    for standard in ["10 ohm", "120 ohm"] {
        let mut rig = corner(&[("standard.resistance", standard)]);
        rig.sweep("dut.resistance", "10,120").unwrap();
        assert!(study::sweep(&rig, &()).unwrap().iter().all(|row| row.verdict == Verdict::Holds));
    }
}

#[test]
fn a_file_that_is_too_coarse_draws_a_warning() {
    let line = b"# MHz S MA R 50\n100 0 0 0.5 0 0.5 0 0 0\n200 0 0 0.5 -170 0.5 -170 0 0\n";
    let found =
        Inspector::new().network(&Touchstone::from_bytes(line, "line.s2p").unwrap()).unwrap();
    assert_has(found.warnings()[0].message(), &["too coarse", "150 MHz"]);
    assert_eq!(Table::of_inspection(&found).len(), 2);
    assert_has(&sentences::inspection(&found).join(" "), &["suits the method"]);
}

#[test]
fn a_tuner_calibration_gives_back_the_law_that_it_was_made_with() {
    let desk = Desk::new();
    let rows = desk.ok("rollett inspect data/tuner.tun").rows();
    // The file's header states these.
    let made = [[0.03, 0.04, 54.0, -3.0], [0.06, 0.08, 58.0, -12.0], [0.08, 0.11, 60.0, -20.0]];
    assert_eq!(rows.len(), made.len());
    for (row, made) in rows.iter().zip(made) {
        let columns = ["loss_db", "far_loss_db", "centre_re_ohm", "centre_im_ohm"];
        columns
            .iter()
            .zip(made)
            .for_each(|(name, value)| assert_relative(row.number(name), value, 0.03));
        assert_eq!(row.number("states"), 11.0);
    }
    // From the other side, the far pad is the one that faces the device.
    let turned = desk.ok("rollett inspect data/tuner.tun --device-port 2");
    assert_has(&turned.err, &["matching.device_port = 2"]);
    assert!(turned.rows()[0].number("loss_db") > rows[0].number("loss_db"));

    desk.write("gain.tun", desk.read("data/tuner.tun").replace("0.99107", "1.09107"));
    assert_has(&desk.ok("rollett inspect gain.tun").err, &["not passive", "line 9 at 100 MHz"]);
    desk.refuses("rollett inspect data/tuner.tun --ports 2,1", &["--device-port"]);
    desk.refuses("rollett inspect data/tuner.tun --device-port 3", &["no port 3"]);
    desk.refuses("rollett inspect data/isolator.s2p --device-port 2", &["means nothing"]);
}
