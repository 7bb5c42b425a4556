//! Refusals, limits and awkward destinations.

use crate::support::*;

#[test]
fn a_bad_scenario_is_refused_with_its_line_value_and_remedy() {
    let desk = Desk::new();
    for (line, parts) in [
        ("meter.nose = '1 %'", &["meter.nose", "did you mean meter.noise"][..]),
        ("meter.floor = '1 uH'", &["uH"]),
        ("meter.noise = 0.3", &["0.3", "%"]),
        ("dut.resistance = nan", &["nan"]),
        ("meter.noise = '-1 %'", &["-1 %", "0 % to 100 %"]),
        ("dut.touchstone = 'absent.s1p'", &["absent.s1p"]),
        ("frequency = '2 GHz'", &["2 GHz", "100 MHz to 1 GHz"]),
        ("run.trials = 1e12", &["1e12"]),
        ("sweep.dut.resistance = { from = 1, to = 2, points = 1e9 }", &["10,000,000"]),
    ] {
        desk.write("rig.toml", format!("two_port.touchstone = 'data/isolator.s2p'\n{line}\n"));
        desk.refuses("rollett verify rig.toml", &[&["rig.toml:2: "], parts].concat());
    }
    assert_has(
        &desk.ok("touch empty.toml; rollett sweep empty.toml").err,
        &["empty.toml: the file is empty"],
    );
    desk.refuses("rollett sweep --sweep frequency=100,500,1GHz", &["\"100\" has no unit"]);
    desk.refuses("rollett sweep absent.toml", &["absent.toml"]);
    desk.refuses("rollett sweep --set meter.noise=1% --sweep meter.noise=1%,2%", &["both"]);
    assert!(!desk.path("rollett-out").exists());
}

#[test]
fn a_scenario_may_be_typed_and_saved_in_many_ways() {
    let desk = Desk::new();
    desk.write(
        "plain.toml",
        "dut.resistance = -20\ndut.reactance = 4700\nmeter.floor = 1e-7\nmeter.noise = '0.3 %'\n",
    );
    desk.write("typed.toml", "\u{feff}[dut]\r\nresistance = '−20 Ω'\r\nreactance = '4k7 Ohm'\r\n[meter]\r\nfloor = '0,1 µW'\r\nnoise = '3000 ppm'");
    assert_eq!(desk.ok("rollett sweep typed.toml").out, desk.ok("rollett sweep plain.toml").out);
}

#[test]
#[cfg(target_os = "linux")]
fn endless_or_deep_input_is_refused_within_two_gigabytes() {
    let desk = Desk::new();
    desk.write("deep.toml", format!("title = {}", "[".repeat(100_000)));
    for command in [
        "sweep /dev/zero",
        "inspect /dev/zero",
        "estimate /dev/zero",
        "merge /dev/zero",
        "plot /dev/zero --x k",
        "sweep deep.toml",
    ] {
        desk.refuses(&format!("ulimit -v 2000000; rollett {command} --threads 2"), &[]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_an_error() {
    let desk = Desk::new();
    for command in [
        "sweep --trials 100",
        "simulate --trials 100 --format json",
        "simulate --trials 9 --format table",
    ] {
        assert_eq!(desk.ok(&format!("rollett {command} | head -n 1")).err, "");
    }
    for command in [
        "sweep data/corner.toml >",
        "sweep data/corner.toml -o",
        "init >",
        "estimate data/readings.csv -o",
        "verify data/corner.toml >",
    ] {
        desk.refuses(&format!("rollett {command} /dev/full"), &["cannot write", "disk space"]);
    }
}

#[test]
fn a_failed_or_repeated_command_loses_no_earlier_file() {
    let desk = Desk::new();
    desk.write("out.csv", "earlier");
    desk.write("torn.csv", desk.read("data/readings.csv") + "\"" + &"x".repeat(2 << 20));
    desk.refuses("rollett estimate torn.csv -o out.csv", &["torn.csv:7"]);
    assert_eq!(desk.read("out.csv"), "earlier");
    assert_has(
        &desk.ok("rollett estimate data/readings.csv -o out.csv").err,
        &["kept as out.csv.~1~"],
    );
    desk.ok("rollett estimate data/readings.csv -o out.csv");
    assert!(desk.read("out.csv.~1~") == "earlier" && !desk.path("out.csv.~2~").exists());
}

#[test]
fn a_step_that_has_lost_its_unit_or_its_way_is_refused() {
    let desk = Desk::new();
    desk.refuses("rollett verify fixtures/hard-cases/step.toml", &["step.toml:10", "like 5nH"]);
    for (key, range, cause) in [
        ("dut.inductance", "from = '5 nH', to = '50 nH', step = '5 uH'", "longer than the range"),
        ("dut.inductance", "from = '5 nH', to = '50 nH', step = '-5 H'", "direction"),
        ("frequency", "from = '400 MHz', to = '1 GHz', step = 100", "like 100MHz"),
        ("frequency", "from = '1 GHz', to = '1.5 GHz', step = 100", "has no unit"),
        ("dut.resistance", "from = '1 kohm', to = '5 kohm', step = 1", "like 1kohm"),
        ("generator.power", "from = '-10 dBm', to = 10, step = '5 dB'", "like 10dBm"),
        ("generator.power", "from = '0 dBm', to = '10 dBm', step = 5", "like \"5 dB\""),
        ("two_port.vswr", "from = '10 dB', to = '30 dB', step = 5", "has no unit"),
        ("meter.linearity", "from = '0.1 %', to = '0.5 % rms', points = 3", "at both ends"),
    ] {
        desk.write("s.toml", format!("sweep.'{key}' = {{ {range} }}"));
        desk.refuses("rollett sweep s.toml", &[key, cause]);
    }
}

#[test]
fn a_bare_step_that_can_only_be_in_base_units_is_read() {
    let desk = Desk::new();
    for (key, range, points) in [
        ("generator.power", "from = '1 mW', to = '10 mW', step = 0.003", 4),
        ("frequency", "from = '1 GHz', to = '1.000001 GHz', step = 100", 11),
        ("dut.resistance", "from = '1 kohm', to = '1.01 kohm', step = 1", 11),
    ] {
        desk.write("s.toml", format!("sweep.'{key}' = {{ {range} }}"));
        assert_eq!(desk.ok("rollett sweep s.toml --trials 1").rows().len(), points, "{range}");
    }
}

#[test]
fn a_value_that_has_lost_its_unit_is_noticed_wherever_it_stands() {
    let desk = Desk::new();
    let run = |flags: &str| format!("rollett {flags} data/corner.toml --trials 10");
    for flags in [
        "sweep --sweep generator.power=0dBm..20:3",
        "sweep --sweep generator.power=1mW,10,20",
        "sweep --sweep frequency=100MHz..900:3",
        "sweep --sweep two_port.vswr=10dB..30:3",
        "optimize --vary generator.power=-10dBm..10",
        "solve --for meter.noise --per generator.power=5dBm..20:2",
    ] {
        desk.refuses(&run(flags), &["has no unit"]);
    }
    // These may be meant as they are read.
    for values in ["100mW,1", "5 --sweep generator.power=10dBm"] {
        let ran = desk.ok(&run(&format!("sweep --sweep generator.power={values}")));
        assert_has(&ran.err, &["W, which is unusual"]);
    }
    let ohms = desk.ok(&run("sweep --sweep fixture.shunt=1Meg,100")).rows();
    assert_eq!(ohms[1].number("fixture.shunt_ohm"), 100.0);
}

#[test]
fn a_tolerance_is_used_as_it_is_typed_or_the_user_is_told() {
    let desk = Desk::new();
    let estimate = "rollett estimate --scenario data/corner.toml --nominal 10";
    for tolerance in ["+10%", "+0.5ohm"] {
        let line = format!("{estimate} data/readings.csv --tolerance {tolerance}");
        desk.refuses(&line, &["has one sign", "midpoint"]);
    }
    let (header, readings) =
        ("p1x_mw,p10_mw,p1_mw,p2x_uw,p20_uw,p2_uw", "6.95,4.46,8.09,87.5,56.1,101.8");
    desk.write("one.csv", format!("{header},tolerance\n{readings},+/-9%\n"));
    let ran = desk.ok(&format!("{estimate} one.csv --tolerance 1%"));
    assert_has(&ran.err, &["\"1%\" is used only where that column is empty"]);
    desk.write("two.csv", format!("{header},tolerance,tolerance\n{readings},9%,1%\n"));
    assert_has(&desk.ok(&format!("{estimate} two.csv")).err, &["only the first is used"]);
}

#[test]
fn a_stored_price_that_may_have_thousands_draws_a_warning() {
    let desk = Desk::new();
    let compare = |other_price: &str| {
        let design = |price| format!("[[design]]\nmeter.noise = '0.1 %'\nprice = '{price}'\n");
        desk.write("s.toml", format!("cost = 'price'\n{}{}", design("1.200"), design(other_price)));
        desk.ok("rollett compare s.toml --trials 100").err
    };
    assert_has(&compare("900"), &["\"1.200\" is read as 1.2"]);
    assert!(!compare("0.95").contains("is read as"));
}

#[test]
fn a_second_sweep_adds_its_values_and_no_flag_is_replaced_in_silence() {
    let desk = Desk::new();
    let point = "fixtures/hard-cases/point.toml --trials 100";
    let twice = "--sweep dut.resistance=2..8:4 --sweep dut.resistance=10..100:4";
    let rows = desk.ok(&format!("rollett sweep {point} {twice} --set run.trials=100")).rows();
    let ohms: Vec<f64> = rows.iter().map(|row| row.number("dut.resistance_ohm")).collect();
    assert_eq!(ohms, [2.0, 4.0, 6.0, 8.0, 10.0, 40.0, 70.0, 100.0]);

    desk.write(
        "d.csv",
        "meter.noise,two_port.touchstone\n1 %,data/isolator.s2p\n,data/isolator.s2p\n",
    );
    for (flags, winner) in [
        ("sweep --set meter.noise=1% --set meter.noise=2%", "a later --set"),
        ("sweep --set run.trials=5", "--trials"),
        ("sweep --sweep meter.noise=2%,3% --designs d.csv", "--designs"),
        ("sweep --set two_port.touchstone=data/isolator.s2p --designs d.csv", "--designs"),
        ("compare --set meter.noise=2% --vary meter.noise=0..1% --samples 2", "--vary"),
        ("solve --for meter.noise --sweep frequency=1GHz --per frequency=2GHz", "--per"),
    ] {
        let ran = desk.ok(&format!("rollett {flags} {point}"));
        assert_has(&ran.err, &[&format!("is not used, as {winner} replaces it")]);
    }
    let [last, both] = ["", "--set meter.noise=1%"]
        .map(|first| desk.ok(&format!("rollett sweep {point} {first} --set meter.noise=2%")).out);
    assert_eq!(last, both);
    let after_a_file =
        format!("rollett sweep {point} --sweep frequency=file --sweep frequency=1GHz");
    desk.refuses(&after_a_file, &["a file's frequencies"]);
    let other_form =
        desk.ok(&format!("rollett sweep {point} --set two_port.vswr=2 --designs d.csv"));
    assert_has(&other_form.err, &["two_port.vswr has no effect"]);
}

#[test]
fn a_lone_f_is_femto_as_in_spice_but_the_farad_in_a_heading() {
    let desk = Desk::new();
    let exact = "rollett simulate data/corner.toml --exact";
    let spice = "--sweep holder.capacitance=20f --sweep fixture.shunt=1Meg";
    let row = desk.ok(&format!("{exact} {spice}")).row();
    assert_eq!([row.number("holder.capacitance_f"), row.number("fixture.shunt_ohm")], [2e-14, 1e6]);
    desk.write("d.csv", "holder.capacitance_f\n20\n");
    desk.refuses(&format!("{exact} --designs d.csv"), &["out of range"]);
}
