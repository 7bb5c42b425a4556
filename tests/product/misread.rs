//! Inputs that a reader could take for something else, each with its right result.
//!
//! The files in `fixtures/misread` were made from the values that the tests expect, to five digits.

use crate::support::*;

const ESTIMATE: &str = "rollett estimate --power 10mW --standard 50";
const COMPARE: &str = "rollett compare rig.toml --set run.trials=2000 --designs";

/// The readings of 22 Ω in milliwatts, under `NAMES`.
const NAMES: &str = "p1x,p10,p1,p2x,p20,p2";
const MILLIWATTS: &str = "5.9488,4.4544,8.0862,0.074955,0.056125,0.10189";
const MICROWATTS: &str = "5948.8,4454.4,8086.2,74.955,56.125,101.89";

/// A desk with the fixtures on it.
fn desk() -> Desk {
    let desk = Desk::new();
    copy_folder(&desk.path("fixtures/misread"), &desk.path(""));
    desk
}

fn estimate(desk: &Desk, log: &str, options: &str) -> Ran {
    desk.write("log.csv", log);
    desk.ok(&format!("{ESTIMATE} log.csv {options}"))
}

fn compare(desk: &Desk, designs: &str, options: &str) -> Ran {
    desk.write("designs.csv", designs);
    desk.run(&format!("{COMPARE} designs.csv {options}"))
}

/// Five digits in the readings leave about four in an estimate.
#[track_caller]
fn assert_estimates(ran: &Ran, ohms: &[f64]) {
    let rows = ran.rows();
    assert_eq!(rows.len(), ohms.len(), "{ran:?}");
    for (row, &expected) in rows.iter().zip(ohms) {
        assert_relative(row.number("re_z_ohm"), expected, 5e-4);
    }
}

#[test]
fn a_few_lossy_states_do_not_carry_a_tuners_fit() {
    let ran = desk().ok("rollett inspect tuner-deep-states.txt");
    assert_within(ran.row().number("loss_db"), 0.2, 0.001);
    assert_within(ran.row().number("far_loss_db"), 0.3, 0.001);
    assert_has(&ran.err, &["3 outlying states", "line 63", "line 65", "It can serve"]);
}

#[test]
fn a_tuner_that_follows_no_law_is_not_offered_and_is_refused() {
    let desk = desk();
    let weaken = |(index, line): (usize, &str)| {
        let mut cells: Vec<String> = line.split('\t').map(String::from).collect();
        if let Ok(size) = cells[9].parse::<f64>() {
            cells[9] = (size * [1.0, 0.2, 0.6, 0.05, 0.4][index % 5]).to_string();
        }
        cells.join("\t") + "\n"
    };
    let states = desk.read("tuner-deep-states.txt");
    desk.write("wild.txt", states.lines().enumerate().map(weaken).collect::<String>());
    let said = desk.ok("rollett inspect wild.txt").err;
    assert_has(&said, &["fits too poorly"]);
    assert!(!said.contains("can serve"), "{said}");
    desk.refuses("rollett sweep rig.toml --set matching.file=wild.txt", &["do not follow"]);
}

#[test]
fn a_swept_tuner_file_is_named() {
    for line in ["inspect swept-tuner.tunx", "sweep rig.toml --set matching.file=swept-tuner.tunx"]
    {
        desk().refuses(&format!("rollett {line}"), &["Maury swept tuner file", ".tun"]);
    }
}

#[test]
fn a_part_that_was_measured_one_path_is_read_from_that_path() {
    let desk = desk();
    // In series S21 = 2R/(2R + Z) and S11 = 1 − S21; in shunt S21 = 2Z/(2Z + R) and S11 = S21 − 1.
    desk.write("shunt.s2p", "# GHz S RI R 50\n1 -0.2 0 0.8 0 0 0 0 0\n");
    desk.write("reverse.s2p", "# GHz S RI R 75\n1 0 0 0 0 0.6 0 0.4 0\n");
    desk.write("copied.s2p", "# GHz S RI R 50\n1 0.5 0 0.5 0 0.5 0 0 0\n");
    desk.write("reflection.s2p", "# GHz S DB R 50\n1 -9.542425 0 -200 0 -200 0 -200 0\n");
    let stated = "one-path-series.s2p --connection series";
    for file in
        ["one-path-series.s2p", stated, "shunt.s2p", "reverse.s2p", "copied.s2p", "reflection.s2p"]
    {
        let rows = desk.ok(&format!("rollett inspect {file}")).rows();
        assert_relative(rows[0].number("re_z_ohm"), 100.0, 1e-6);
    }
    desk.refuses("rollett inspect one-path-series.s2p --connection shunt", &["in series"]);
    let as_two_port = "rollett sweep rig.toml --set two_port.touchstone=one-path-series.s2p";
    desk.refuses(as_two_port, &["S12 was not measured"]);
}

#[test]
fn a_data_order_may_be_spelt_out() {
    let row = desk().ok("rollett inspect order-spelt.ts").row();
    assert_within(row.number("s21_db"), -1.0, 1e-9);
    assert_within(row.number("s12_db"), -20.0, 1e-9);
}

#[test]
fn a_bands_edge_allows_for_rounding_and_no_more() {
    let edge = rollett::input::Touchstone::from_file(desk().path("edge.s2p")).unwrap();
    let at = |hertz: f64| edge.s_parameters(hertz, [1, 2]);
    assert_eq!(at(4.1e9f64.next_up()), at(4.1e9));
    assert_eq!(at(4e9f64.next_down()), at(4e9));
    assert!(at(4.1e9).is_ok() && at(4.1e9 + 1.0).is_err() && at(f64::NAN).is_err());
}

#[test]
fn a_workbooks_designs_mean_what_their_cells_show() {
    let desk = desk();
    desk.refuses(
        &format!("{COMPARE} formula-zero.xlsx"),
        &["#NOT CALCULATED", "open the workbook"],
    );
    let dashed = desk.run(&format!("{COMPARE} dash-pct.ods")).row();
    assert_eq!(dashed.number("meter.noise_pct"), 2.0);
    // The empty cell keeps the 0.1 % of rig.toml.
    let rows = desk.run(&format!("{COMPARE} blank-designs.ods")).rows();
    assert_eq!(rows[1].number("standard.tolerance_pct"), 0.1);
}

#[test]
fn a_workbooks_readings_mean_what_their_cells_show() {
    let desk = desk();
    assert_estimates(&desk.ok("rollett estimate unit-in-format.xlsx"), &[470.0]);
    assert_estimates(&desk.ok("rollett estimate merged-units.xlsx"), &[22.0]);
    let hidden = desk.ok("rollett estimate hidden-rows.xlsx");
    assert_eq!(hidden.rows().len(), 5);
    assert_has(&hidden.err, &["hidden rows were read", "row 3"]);
    let grouped = desk.ok("rollett estimate two-row-header.xlsx --group part");
    let groups = Vec::from_iter(grouped.rows().iter().map(|row| row.text("part").to_owned()));
    assert_eq!((groups, &*grouped.err), (vec!["a".to_owned(), "b".to_owned()], ""));
}

#[test]
fn a_cell_has_the_scale_and_the_unit_of_its_own_format() {
    let desk = desk();
    let run = |file: &str| desk.ok(&format!("rollett estimate fixtures/hard-cases/{file}")).row();
    // The readings are those of 9.929 Ω against 50 Ω, and Re Z is proportional to the standard.
    assert_relative(run("grouped-ohms.ods").number("re_z_ohm"), 9.929 * 1000.0 / 50.0, 5e-4);
    assert_relative(run("text-section.xlsx").number("re_z_ohm"), 9.929, 5e-3);
}

#[test]
fn a_header_may_have_two_levels() {
    let desk = desk();
    let (upper, lower) = ("Forward (mW),".repeat(3) + &"Reverse (mW),".repeat(3), "mW,".repeat(6));
    for header in [
        format!(",{upper}\n,{NAMES},\npart,,,,,,,"),
        format!("quantity,{NAMES},\nunit,{lower}\npart,,,,,,,"),
    ] {
        let ran = estimate(&desk, &format!("{header}\nR1,{MILLIWATTS},\n"), "--group part");
        assert_estimates(&ran, &[22.0]);
    }
    for designs in [
        ",meter,meter\n,noise,floor\ndesign,,\nfine,0.2 %,1 nW\n",
        ",meter.noise\n,%\ndesign,\nfine,0.2\n",
        ",%\ndesign,meter.noise\nfine,0.2\n",
    ] {
        let row = compare(&desk, designs, "").row();
        assert_eq!((row.text("design"), row.number("meter.noise_pct")), ("fine", 0.2));
    }
}

#[test]
fn a_column_may_give_each_row_its_unit() {
    let desk = desk();
    for option in ["", "--unit uW"] {
        let rows = desk.ok(&format!("{ESTIMATE} unit-column.csv {option}")).rows();
        assert_relative(rows[0].number("re_z_ohm"), 22.0, 5e-4);
    }
    let each = "p1x,unit,p10,unit,p1,unit,p2x,unit,p20,unit,p2,unit,r0,r0_unit
        5.9488,mW,4.4544,mW,8.0862,mW,74.955,uW,56.125,uW,101.89,uW,0.05,kohm";
    assert_estimates(&estimate(&desk, each, ""), &[22.0]);

    let log = |units: [&str; 2]| {
        format!("unit,{NAMES}\n{},{MILLIWATTS}\n{},{MILLIWATTS}\n", units[0], units[1])
    };
    assert_estimates(&estimate(&desk, &log(["A", "M"]), "--unit mW"), &[22.0; 2]);
    assert_has(estimate(&desk, &log(["mW", "mV"]), "--unit mW").rows()[1].text("note"), &["mV"]);
    assert_has(&estimate(&desk, &log(["mV", "mW"]), "--unit mW").err, &["no known unit above"]);
    let stated = format!("{} (mW),unit\n{MICROWATTS},uW\n", NAMES.replace(',', " (mW),"));
    assert_has(&estimate(&desk, &stated, "").err, &["gives the unit uW"]);

    let row = compare(&desk, "dut.resistance,unit\n0.47,kohm\n", "").row();
    assert_eq!(row.number("dut.resistance_ohm"), 470.0);
}

#[test]
fn units_may_be_words() {
    assert_estimates(&desk().ok("rollett estimate unit-words.csv"), &[22.0]);
}

#[test]
fn a_reading_in_two_units_is_one_reading() {
    let desk = desk();
    assert_estimates(&desk.ok(&format!("{ESTIMATE} dbm-and-mw.csv")), &[22.0]);
    // 5.9488 mW is 7.744 dBm, and the finer digits count.
    let log = format!(
        "p1x (dBm),{} (mW)\n7.7,{MILLIWATTS}\n7.9,{MILLIWATTS}\n",
        NAMES.replace(',', " (mW),")
    );
    let rows = estimate(&desk, &log, "").rows();
    assert_relative(rows[0].number("re_z_ohm"), 22.0, 5e-4);
    assert_has(rows[1].text("note"), &["two columns disagree"]);
}

#[test]
fn labels_that_look_like_readings_or_summaries_are_labels() {
    let desk = desk();
    assert_estimates(&desk.ok(&format!("{ESTIMATE} parts-P1-P6.csv")), &[9.929; 6]);
    let detectors = desk.read("detector.csv");
    for log in [
        detectors.clone(),
        detectors.replace("detector", "x"),
        detectors.replace("Peak", "fast").replace("detector", "x"),
    ] {
        let rows = estimate(&desk, &log, "").rows();
        assert!(rows.len() == 4 && rows.iter().all(|row| row.text("note").is_empty()), "{rows:?}");
    }
    let log = format!(
        "part,run,{NAMES}\nR1,a,{MILLIWATTS}\nR1,b,{MILLIWATTS}\nR1,Average,{MILLIWATTS}\n"
    );
    assert_has(estimate(&desk, &log, "--unit mW").rows()[2].text("note"), &["summary row"]);
}

#[test]
fn an_overload_code_is_known_in_single_precision() {
    let log = format!("{NAMES}\n7.7,6.5,9.1,-11.3,{},-9.9\n", f64::from(-99.99f32));
    let desk = desk();
    desk.write("log.csv", log);
    assert_has(&desk.run(&format!("{ESTIMATE} log.csv --unit dBm")).err, &["overload"]);
}

#[test]
fn a_thousands_mark_in_a_price_is_no_decimal_point() {
    let desk = desk();
    let line = format!("{COMPARE} price-thousands.csv --cost price");
    desk.refuses(&line, &["1.200", "ambiguous"]);
    assert_eq!(desk.ok(&format!("{line} --decimal comma")).rows()[0].number("price"), 1200.0);
    let priced = |one: &str, other: &str| {
        compare(&desk, &format!("meter.noise;price\n0.3 %;{one}\n0.2 %;{other}\n"), "--cost price")
    };
    for (one, other) in [
        ("1,200 €", "95 €"),
        ("1.200", "950"),
        ("$1.200", "$2.500"),
        ("1.200", "2.500"),
        ("1,200", "2,500"),
    ] {
        assert_has(&priced(one, other).ends(2).err, &["ambiguous"]);
    }
    for (one, other, price) in
        [("1.200 €", "0.95 €", 1.2), ("1.200,50 €", "95 €", 1200.5), ("1.200", "2.5", 1.2)]
    {
        assert_eq!(priced(one, other).rows()[0].number("price"), price);
    }
}

#[test]
fn a_mark_that_may_group_thousands_needs_other_numbers_to_settle_it() {
    let desk = desk();
    let line = "cd fixtures/hard-cases; rollett compare two-points.toml --designs thousands.csv";
    desk.refuses(line, &["thousands.csv:3", "\"1.000\" is ambiguous", "--decimal"]);
    for (mark, q) in [("comma", 1000.0), ("point", 1.0)] {
        assert_eq!(
            desk.run(&format!("{line} --decimal {mark}")).rows()[1].number("resonator.q"),
            q
        );
    }
    for table in [
        "design;resonator.q\na;1,000",
        "design;dut.resistance\na;1.000 ohm",
        "design;meter.floor\na;≤1.000 nW",
        "design;matching.load\na;50-1.000j",
        "checked;revision;resonator.q\n24.12.2026;2.1;1.000",
        "meter.noise;resonator.q\n0,3 %;1.000\n0.2 %;500",
    ] {
        assert_has(&compare(&desk, table, "").ends(2).err, &["000\" is ambiguous"]);
    }
    for table in [
        "meter.noise;dut.resistance\n0.3 %;2.125",
        "meter.noise;dut.resistance\n0,3 %;2,125",
        "price;dut.resistance\n9,50;2,125",
        "design,dut.resistance\na,2.125",
    ] {
        assert_eq!(compare(&desk, table, "").row().number("dut.resistance_ohm"), 2.125);
    }
    let prices = "meter.noise,price\n0.3 %,1.500\n0.2 %,2.500";
    assert_has(&compare(&desk, prices, "--cost price").ends(2).err, &["\"1.500\" is ambiguous"]);
}

#[test]
fn a_point_in_a_log_with_semicolons_needs_other_numbers_to_settle_it() {
    let desk = desk();
    let log = |row: &str| format!("{}\n{row}\n", NAMES.replace(',', ";"));
    desk.write("log.csv", log("5.949;4.454;8.086;75;56;102"));
    assert_has(
        &desk.run(&format!("{ESTIMATE} log.csv --unit uW")).err,
        &["\"5.949\" is ambiguous"],
    );
    // `MILLIWATTS` in dBm. Three decimals leave about three digits in the estimate.
    let levels = estimate(&desk, &log("7.744;6.488;9.077;-11.252;-12.508;-9.919"), "--unit dBm");
    assert_relative(levels.row().number("re_z_ohm"), 22.0, 2e-3);
}

#[test]
fn a_comparison_given_back_as_designs_is_judged_at_every_point() {
    let desk = desk();
    desk.write("designs.csv", "design,meter.noise\nquiet,0.1 %\n");
    let line = "rollett compare rig.toml --set run.trials=2000 --designs";
    let first = desk.run(&format!("{line} designs.csv --sweep dut.resistance=10,20"));
    desk.write("result.csv", &first.out);
    let wider = |designs| desk.run(&format!("{line} {designs} --sweep dut.resistance=1,10,20"));
    let (again, fresh) = (wider("result.csv"), wider("designs.csv"));
    assert_eq!(again.row().text("bound_pct"), fresh.row().text("bound_pct"));
    assert_eq!(again.row().number("dut.resistance_ohm"), 1.0);
    assert_has(&again.err, &["worst points set no key: dut.resistance_ohm"]);
}

#[test]
fn a_column_that_names_an_instruments_model_is_a_label() {
    let desk = desk();
    let log = format!("instrument,position,{NAMES}\nN1914A,3,{MILLIWATTS}\n");
    let ran = estimate(&desk, &log, "--unit mW --scenario rig.toml");
    assert_eq!(ran.row().text("instrument"), "N1914A");
    assert!(!ran.err.contains("sets no key"), "{}", ran.err);
    desk.refuses("rollett estimate detector.csv --preset bridge", &["belongs to the power meter"]);

    let catalogue =
        "Instrument,N1914A\ninstrument,accuracy,position,meter.noise\nN1914A,high,3,0.2 %\n";
    assert_eq!(compare(&desk, catalogue, "").row().text("accuracy"), "high");
    let rows = compare(&desk, "instrument,price\npower_meter,1\nbridge,2\n", "").rows();
    assert_ne!(rows[0].text("bound_pct"), rows[1].text("bound_pct"));
}

const POINT: &str = "--set frequency=1GHz --set dut.inductance=3nH --set dut.package=0402";

/// Simulated readings of 10 Ω on one rig, estimated under another.
fn crossed(desk: &Desk, taken: &str, assumed: &str, trials: u32) -> Ran {
    let simulate = format!("rollett simulate {taken} --set dut.resistance=10 --trials {trials}");
    desk.ok(&format!("{simulate} | rollett estimate - {assumed} --nominal 10 --tolerance 20%"))
}

#[test]
fn readings_from_another_rig_are_noticed() {
    let desk = desk();
    let preset = |name| format!("--preset {name} {POINT}");
    for (taken, assumed) in [("bench", "improved"), ("improved", "bench"), ("bench", "paper")] {
        let ran = crossed(&desk, &preset(taken), &preset(assumed), 1);
        assert_has(ran.row().text("note"), &["do not fit the scenario's rig: k_direct is"]);
        assert!(assumed == "paper" || ran.row().text("decision") == "unsure", "{ran:?}");
    }
    let grouped = format!("{} --group dut.package", preset("improved"));
    let taken = format!(
        "{} --sweep dut.package=0402,0603",
        "--preset bench --set frequency=1GHz --set dut.inductance=3nH"
    );
    assert_has(&crossed(&desk, &taken, &grouped, 3).err, &["do not fit", "2 of 2 groups"]);
}

#[test]
fn readings_from_the_right_rig_raise_no_alarm() {
    let desk = desk();
    let improved = format!("--preset improved {POINT}");
    let rigs =
        ["meter.noise=6%", "meter.floor=8uW", "generator.tolerance=20%", "standard.tolerance=20%"];
    for rig in
        rigs.map(|key| format!("--preset paper {POINT} --set {key}")).iter().chain([&improved])
    {
        let ran = crossed(&desk, rig, rig, 300);
        assert!(ran.rows().len() == 300 && !ran.err.contains("do not fit"), "{}", ran.err);
    }
}

#[test]
fn a_scenario_whose_every_trial_fails_is_noted() {
    let ran = desk().ok("rollett estimate detector.csv --scenario no-contrast.toml");
    assert_has(ran.rows()[0].text("note"), &["the scenario's rig fails"]);
}

#[test]
fn copied_rows_narrow_no_interval() {
    let desk = desk();
    let line = |file: &str, more: &str| {
        desk.ok(&format!("rollett estimate {file} --scenario rig.toml --group part {more}"))
    };
    let ran = line("repeated-rows.csv", "--nominal 10 --tolerance 5%");
    assert_eq!(ran.row().text("decision"), "unsure");
    assert_has(&ran.err, &["the repeats scatter too little", "11 rows"]);

    // Each log has the noise of one reading, or of two.
    let header = format!("part,pg_mw,r0,{NAMES}\n");
    let uncertainty = |rows: &[String]| {
        desk.write("log.csv", format!("{header}{}", rows.concat()));
        let row = line("log.csv", "--unit mW").row();
        (row.number("u_ohm"), row.text("note").to_owned())
    };
    let row = |readings: &str| format!("R1,10,50,{readings}\n");
    let (one, other) = (row(MILLIWATTS), row("5.94,4.46,8.08,0.0749,0.0562,0.1018"));
    let single = uncertainty(std::slice::from_ref(&one)).0;
    let pair = uncertainty(&[one.clone(), other.clone()]).0;
    assert_relative(pair, single / 2f64.sqrt(), 0.02);
    assert_relative(uncertainty(&[one.clone(), other.clone(), one, other]).0, pair, 1e-6);
    let flicker = |k| row(&format!("5.9488{k},4.4544{k},8.0862{k},0.074955,0.056125,0.10189"));
    let (steady, note) = uncertainty(&Vec::from_iter((0..8).map(flicker)));
    assert_relative(steady, single, 1e-3);
    assert_has(&note, &["count as one reading"]);

    // Only the unknown is read anew. By equation 5 the arms have the weights 1, r and 1 − r on
    // variances in proportion to K² − 1, and four rows quarter the first alone.
    let anew = |p1x| row(&MILLIWATTS.replace("5.9488", p1x));
    let (shared, note) = uncertainty(&["5.93", "5.94", "5.96", "5.965"].map(anew));
    let (r, k) = (0.44f64, [7.521f64, 10.025, 5.554]);
    let terms = [0, 1, 2].map(|arm| [1.0, r, 1.0 - r][arm].powi(2) * (k[arm].powi(2) - 1.0));
    let share = (terms[0] / 4.0 + terms[1] + terms[2]) / terms.iter().sum::<f64>();
    assert_relative(shared, single * share.sqrt(), 0.03);
    assert_has(&note, &["share some of their readings"]);
}
