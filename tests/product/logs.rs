//! `estimate` on logs as instruments, loggers and spreadsheets write them. Every part is 10 Ω.

use rollett::input::{Field, TableSource};
use rollett::study::EstimateOptions;
use rollett::table::{Format, Table};
use rollett::{ErrorKind, Progress};

use crate::support::*;

const STAND_INS: &str = "--power 10mW --standard 50";
const HEADER: &str = "part,p1x_mw,p10_mw,p1_mw,p2x_mw,p20_mw,p2_mw";
/// A 3 dB pad behind 10 Ω, 50 Ω and nothing, in milliwatts.
const PAD: &str = "4.2122,2.6868,5.0119,4.2122,2.6868,5.0119";

fn fixture(desk: &Desk, rest: &str) -> Ran {
    desk.ok(&format!("rollett estimate fixtures/logs/{rest}"))
}

fn log(desk: &Desk, text: &str, options: &str) -> Ran {
    desk.write("log.txt", text);
    desk.ok(&format!("rollett estimate log.txt {options}"))
}

/// An empty text stands for a row of 10 Ω with no note; any other for a part of the note of a
/// row with no estimate.
#[track_caller]
fn assert_rows(ran: &Ran, expected: &[&str]) {
    let rows = ran.rows();
    assert_eq!(rows.len(), expected.len(), "{}{}", ran.out, ran.err);
    for (row, note) in rows.iter().zip(expected) {
        if note.is_empty() {
            // The readings have four or five digits.
            assert_relative(row.number("re_z_ohm"), 10.0, 1e-3);
            assert_eq!(row.text("note"), "");
        } else {
            assert_eq!(row.text("re_z_ohm"), "", "{row:?}");
            assert_has(row.text("note"), &[note]);
        }
    }
}

fn column(ran: &Ran, name: &str) -> Vec<String> {
    ran.rows().iter().map(|row| row.text(name).into()).collect()
}

#[test]
fn logs_with_one_meaning_are_read_without_a_word() {
    let desk = Desk::new();
    for (file, rows) in
        [("spaces.txt", 1), ("two-segments.lvm", 2), ("db.csv", 1), ("one-a-row.csv", 1)]
    {
        let ran = fixture(&desk, &format!("{file} {STAND_INS}"));
        assert_rows(&ran, &vec![""; rows]);
        assert_eq!(ran.err, "", "{file}");
    }
    assert_rows(&fixture(&desk, "db.csv --standard 50"), &[""]);
}

#[test]
fn a_later_header_takes_over() {
    let desk = Desk::new();
    assert_rows(&fixture(&desk, "second-header.csv"), &["", ""]);

    let microwatts = "p10_uw;p1x_uw;p1_uw;p20_uw;p2x_uw;p2_uw;Part;oven\n2686,8;4212,2;5011,9;2686,8;4212,2;5011,9;B;on";
    let ran = log(
        &desk,
        &format!("{HEADER}\nA,{PAD}\n# retuned\nDay 2\n{microwatts}\n{HEADER}\nC,{PAD}"),
        STAND_INS,
    );
    assert_rows(&ran, &["", "", ""]);
    assert_eq!(column(&ran, "part"), ["A", "B", "C"]);
    assert_has(&ran.err, &["log.txt:4: 1 row", "\"oven\" of a later header"]);

    for unknown in
        ["part,std,dut,thru,rstd,rdut,rthru", "part,p10_mw,p1x_mw,p1_mw,p20_mw,p2x_mw,last"]
    {
        let ran = log(
            &desk,
            &format!("{HEADER}\nA,{PAD}\n{unknown}\nB,{PAD}\n{HEADER}\nC,{PAD}"),
            STAND_INS,
        );
        assert_rows(&ran, &["", "the header at line 3", ""]);
    }
    let glued = log(&desk, &format!("{HEADER}\nA,{PAD}\nB,{PAD}{HEADER}\nC,{PAD}"), STAND_INS);
    assert_rows(&glued, &["", "no column", "shares its line"]);
    for (unit, warns) in [("dBm", true), ("mW", false)] {
        for text in [
            format!("# Units: {unit}\n{HEADER}\nA,{PAD}"),
            format!("{HEADER}\nA,{PAD}\n# unit = {unit}\nB,{PAD}"),
        ] {
            assert_eq!(
                log(&desk, &text, STAND_INS).err.contains("gives the unit"),
                warns,
                "{text}"
            );
        }
    }
    // A title that names the readings is no header, and a part that was not measured is no title.
    let ran = log(
        &desk,
        &format!("Log of p1x p10 p1 p2x p20 p2\n{HEADER}\nA,{PAD}\nB,,,,,,\nC,{PAD}"),
        STAND_INS,
    );
    assert_rows(&ran, &["", "empty", ""]);
}

#[test]
fn labview_segments_bring_their_own_units_and_mark() {
    let segment = |unit: &str, row: &str| {
        let each = |cell: &str| format!("\t{cell}").repeat(6);
        let (samples, units, start) = (each("1"), each(unit), each("0,0E+0"));
        format!(
            "Channels\t6\nSamples{samples}\nY_Unit_Label{units}\nX0{start}\n***End_of_Header***\nX_Value\tp1x\tp10\tp1\tp2x\tp20\tp2\tComment\n0,000\t{row}\t{row}\n\n"
        )
    };
    let segments = segment("mW", "4,212\t2,687\t5,012") + &segment("dBm", "6,245\t4,292\t7,000");
    let text =
        format!("LabVIEW Measurement\t\nDecimal_Separator\t,\n***End_of_Header***\n\n{segments}");
    assert_rows(&log(&Desk::new(), &text, STAND_INS), &["", ""]);
}

#[test]
fn overload_codes_give_no_estimate() {
    let desk = Desk::new();
    assert_rows(&fixture(&desk, "overload.csv"), &["", "pg: \"9.91E37\"", "r0: \"9.9E37\""]);
    // The weighted estimator would take each of these for a reading in the meter's floor.
    let codes =
        ["-99.99 dBm", "-9.9E37 dBm", "-200 dBm", "+9.9E37 dBm", "-999", "9999.0", "-9.9e37"];
    let rows = codes.map(|code| format!("A,4.2122,2.6868,5.0119,4.2122,2.6868,{code}\n")).concat();
    let ran =
        log(&desk, &format!("{HEADER}\n{rows}"), &format!("{STAND_INS} --set estimator=weighted"));
    assert_rows(&ran, &["overload"; 7]);
}

#[test]
fn summary_rows_give_no_estimate() {
    let desk = Desk::new();
    assert_rows(&fixture(&desk, "total-row.csv"), &["", "", "summary row"]);
    let twice = "8.4244,5.3736,10.0238,8.4244,5.3736,10.0238";
    let rows =
        |labels: &[&str]| labels.iter().map(|label| format!("{label},{PAD}\n")).collect::<String>();
    let read = |rows: String| log(&desk, &format!("{HEADER}\n{rows}"), STAND_INS);
    let summaries = rows(&["A", "B", "A mean", "std", "C", "Середнє:"]);
    assert_rows(&read(summaries), &["", "", "summary", "summary", "", "summary"]);
    assert_rows(&read(rows(&["A", "B"]) + "," + twice), &["", "", "total of those above"]);
    // These are names of measurements.
    assert_rows(&read(rows(&["A mean", "B mean", "std", "summer"])), &[""; 4]);
    // The third step of this sweep is the sum of the first two.
    let sweep = "rollett simulate data/corner.toml --exact --sweep generator.power=1mW,2mW,3mW";
    assert_rows(&desk.ok(&format!("{sweep} | rollett estimate -")), &[""; 3]);
}

#[test]
fn spaces_part_cells_but_hide_no_gap() {
    let spaced = PAD.replace(',', "   ");
    let header = "time  part  p1x (mW)  p10 [mW]  p1 mW  p2x_mw  p20_mw  p2_mw  temperature";
    let text = format!(
        "{header}\n----- -----\n2024-03-01 10:15:00 \"R 7\" {spaced} 23\n# 10:16 R8 {spaced}\n10:17 R9 {}  23\n",
        &spaced[6..]
    );
    let ran = log(&Desk::new(), &text, STAND_INS);
    assert_rows(&ran, &["", "the row has 8 cells"]);
    assert_eq!(column(&ran, "part"), ["R 7", "R9"]);
}

#[test]
fn one_reading_a_row_is_gathered_in_any_order() {
    let desk = Desk::new();
    let readings: Vec<(&str, &str)> =
        "p1x p10 p1 p2x p20 p2".split(' ').zip(PAD.split(',')).collect();
    let read = |order: Vec<(&str, usize)>| {
        let row = |(clock, &(part, k)): (usize, &(&str, usize))| {
            format!("{clock},{part},{},{},mW\n", readings[k].0, readings[k].1)
        };
        let rows: String = order.iter().enumerate().map(row).collect();
        log(&desk, &format!("time,part,channel,value,unit\n{rows}"), STAND_INS)
    };
    let in_turn = |part| (0..6).map(move |k| (part, k));
    let by_reading = read((0..6).flat_map(|k| [("P1", k), ("P2", k), ("P1", k)]).collect());
    assert_rows(&by_reading, &[""; 3]);
    assert_eq!(column(&by_reading, "part"), ["P1", "P2", "P1"]);
    // A measurement that lacks a reading must not borrow that of the next.
    let repeats = in_turn("A").chain(in_turn("A").skip(1)).chain(in_turn("A"));
    assert_rows(&read(repeats.collect()), &["", "no row for p1x", ""]);
    let parts = in_turn("A").take(5).chain(in_turn("B").rev());
    assert_rows(&read(parts.collect()), &["", "no row for p2"]);
}

#[test]
fn options_settle_what_a_file_leaves_open_and_messages_name_them() {
    let desk = Desk::new();
    let ambiguous = fixture(&desk, &format!("three-decimals.txt {STAND_INS}"));
    assert_rows(&ambiguous, &["ambiguous"]);
    assert_has(&ambiguous.err, &["--decimal"]);
    assert_rows(&fixture(&desk, &format!("three-decimals.txt {STAND_INS} --decimal comma")), &[""]);
    let thousands = "p1x\tp10\tp1\tp2x\tp20\tp2\n4,212\t2,687\t5,012\t4,212\t2,687\t5,012";
    assert_rows(&log(&desk, thousands, &format!("{STAND_INS} --unit uW --decimal point")), &[""]);

    let line = format!("rollett estimate fixtures/logs/own-names.csv {STAND_INS}");
    desk.refuses(&line, &["--column"]);
    let five = "--column 'p1x=Fwd DUT' --column 'p10=fwd std' --column 'p1=Fwd Thru (dBm)' --column 'p2x=Rev DUT' --column 'p20=Rev Std'";
    assert_rows(&desk.ok(&format!("{line} {five} --column 'p2=Rev Thru'")), &[""]);
    desk.refuses(
        &format!("{line} {five} --column 'p2=Rev Thro'"),
        &["did you mean \"Rev Thru (dBm)\""],
    );
    desk.refuses(&format!("{line} --column Fwd=p1x"), &["no column of readings"]);
}

#[test]
fn a_bare_power_is_never_taken_for_watts_in_silence() {
    let desk = Desk::new();
    let bare = |options: &str| fixture(&desk, &format!("{options} --standard 50"));
    assert_rows(&bare("bare-power.csv --unit mW --power 10"), &[""]);
    // The readings rule out 0.01 mW, and make 10 W absurd.
    for options in [
        "bare-power.csv --unit mW --power 0.01",
        "spaces.txt --power 10",
        "one-a-row.csv --power 10",
    ] {
        let ran = bare(options);
        assert_rows(&ran, &[""]);
        assert_has(&ran.err, &["read as 10 mW"]);
    }
    assert_has(&bare("spaces.txt --power 10W").err, &["10 W, which is unusual"]);
    let line = "rollett estimate fixtures/logs/bare-power.csv --standard 50";
    desk.refuses(&format!("{line} --unit uW --power 2"), &["may be 2 µW or 2 W"]);
    desk.refuses(&format!("{line} --unit mW --power 10MW"), &["megawatts"]);
    assert_rows(&log(&desk, &format!("{HEADER},r0\nA,{PAD},50R0"), "--power 10mW"), &[""]);
}

#[test]
fn other_formats_are_named() {
    let desk = Desk::new();
    desk.write("trace.csv", "!note\n\nBEGIN CH1_DATA\nFreq(Hz),S11(DB),S11(DEG)\n1e9,-20,3\nEND\n");
    desk.write("rows.json", "{\"p1x\": 1}");
    for (file, format) in [
        ("trace.csv", "analyser's CSV export"),
        ("rows.json", "JSON"),
        ("data/isolator.s2p", "Touchstone"),
        ("data/corner.toml", "a scenario"),
        ("fixtures/format-1/results.csv", "a table of results"),
    ] {
        desk.refuses(&format!("rollett estimate {file}"), &[format, "not a table of readings"]);
    }
}

#[test]
#[ignore = "needs ROLLETT_PUBLIC_FILES"]
fn a_real_analysers_export_is_named() {
    let line = format!("rollett estimate {}", public("irregular/pna_reim.csv"));
    Desk::new().refuses(&line, &["Keysight analyser's CSV export"]);
}

#[test]
fn workbooks_follow_the_rules_of_csv() {
    let desk = Desk::new();
    for file in ["bench.xlsx", "bench.ods"] {
        let ran = fixture(&desk, &format!("{file} --scenario data/corner.toml"));
        assert_rows(&ran, &["", "", "#DIV/0!"]);
        assert_eq!(column(&ran, "date"), ["2024-03-01", "2024-03-02", "2024-03-03"]);
        assert_eq!(column(&ran, "tolerance"), ["10%", "1%", "10%"]);
        assert_eq!(column(&ran, "decision"), ["pass", "fail", ""]);
        assert_has(&ran.err, &[&format!("{file}[Monday]:6"), "also in \"Tuesday\"", "--sheet"]);
        for sheet in ["tuesday", "3"] {
            let piped =
                desk.ok(&format!("rollett estimate - --sheet {sheet} < fixtures/logs/{file}"));
            assert_eq!(column(&piped, "sample"), ["R9"]);
        }
        desk.refuses(
            &format!("rollett estimate fixtures/logs/{file} --sheet Friday"),
            &["\"Monday\""],
        );
    }
}

#[test]
fn a_column_sets_its_key_for_its_row() {
    let desk = Desk::new();
    let line = "rollett estimate band.csv --scenario fixtures/logs/band.toml --set meter.noise=0 --set meter.floor=0";
    let band = desk.read("fixtures/logs/band.csv");
    let in_megahertz = band.replace("frequency_hz", "Freq (MHz)").replace("000000,1,", ",1,");
    for text in [&band, &in_megahertz, &in_megahertz.replace("Freq", "f")] {
        desk.write("band.csv", text);
        // The readings are exact, so each row's error is its bias.
        for (row, bias) in desk.ok(line).rows().iter().zip([-0.12, 0.02, 0.90]) {
            assert_within(row.number("re_z_ohm") - 10.0, bias, 0.005);
            let noted = row.text("note").split(' ').find_map(|word| word.parse().ok());
            assert_within(noted.unwrap(), bias, 0.03 * f64::abs(bias) + 0.005);
        }
    }
    desk.write("band.csv", in_megahertz.replace("Freq (MHz)", "frequency"));
    assert_rows(&desk.ok(line), &["has no unit"; 3]);
    desk.write("band.csv", band.replace("trial", "meter.noise"));
    assert_rows(&desk.ok(line), &["bare ratio"; 3]);
}

#[test]
fn a_misspelt_key_draws_a_warning() {
    let text = format!(
        "dut.inductanse (nH),frequncy_hz,operator,frequency_band,{HEADER}\n50,1e9,Ann,L,A,{PAD}"
    );
    let ran = log(&Desk::new(), &text, &format!("{STAND_INS} --scenario data/corner.toml"));
    assert_has(
        &ran.err,
        &["\"dut.inductanse (nH)\" sets no key", "dut.inductance_h", "frequency_hz"],
    );
    assert_eq!(ran.err.matches("sets no key").count(), 2, "{}", ran.err);

    let text = format!("CW Freq (MHz),{HEADER}\n100,A,{PAD}");
    let ran = log(&Desk::new(), &text, &format!("{STAND_INS} --scenario data/corner.toml"));
    assert_has(&ran.err, &["\"CW Freq (MHz)\" sets no key", "frequency_hz"]);
}

#[test]
fn the_power_and_the_standard_may_have_rows_of_their_own() {
    let desk = Desk::new();
    let six = |gain: f64| -> String {
        let pairs = "p1x p10 p1 p2x p20 p2".split(' ').zip(PAD.split(','));
        pairs
            .map(|(name, mw)| format!("{name},{},mW\n", gain * mw.parse::<f64>().unwrap()))
            .collect()
    };
    let (once, twice) = (six(1.0), six(2.0));
    let text = format!(
        "name,value,unit\nR0,50,\nPG,10,dBm\n{once}pg,20,mW\n{twice}pg,9.9E37,mW\n{once}pg,10,mW\n{once}"
    );
    assert_rows(&log(&desk, &text, ""), &["", "", "pg at line 17", ""]);

    let named = |part: &str, rows: &str| {
        rows.lines().map(|row| format!("{part},{row}\n")).collect::<String>()
    };
    let (header, a, b) = ("part,name,value,unit\n", named("A", &once), named("B", &twice));
    let text = format!("{header}A,pg,10,mW\nB,pg,20,mW\n{a}{b}");
    assert_rows(&log(&desk, &text, "--standard 50"), &["", ""]);
    desk.write("late.csv", format!("{header}A,pg,10,mW\n{a}{b}B,pg,20,mW\n"));
    let ran = desk.run("rollett estimate late.csv --standard 50").ends(2);
    assert_has(&ran.err, &["late.csv:15: pg may hold for the readings above it"]);

    desk.write("late.csv", format!("name,value,unit\n{twice}pg,20,mW\n"));
    let ran = desk.run(&format!("rollett estimate late.csv {STAND_INS}")).ends(2);
    assert_has(&ran.err, &["late.csv:8: pg may hold for the readings above it"]);
    for headless in [once.clone(), once.replace(',', " "), format!("part,R1,R2\n{once}")] {
        desk.write("headless.txt", headless);
        desk.refuses(&format!("rollett estimate headless.txt {STAND_INS}"), &["run down a column"]);
    }
}

#[test]
fn lines_and_dashes_are_told_from_a_meter_with_no_value() {
    let desk = Desk::new();
    let piped = |cells: &str| format!("| {} |\n", cells.replace(',', " | "));
    let markdown = piped(HEADER) + &piped(&[":--"; 7].join(",")) + &piped(&format!("A,{PAD}"));
    let ran = log(&desk, &format!("```\n{markdown}```\n"), STAND_INS);
    assert_rows(&ran, &[""]);
    assert!(ran.out.starts_with("part,k_x") && ran.err.is_empty(), "{ran:?}");

    let dashes = ["-"; 7].join(",");
    let text = format!("pg,{HEADER}\nmW,{dashes}\n10,A,{PAD}\n-,{dashes}\n======\n");
    assert_rows(&log(&desk, &text, "--standard 50"), &["", "not a number"]);
}

#[test]
fn a_bare_standard_is_never_taken_for_ohms_in_doubt() {
    let desk = Desk::new();
    let small = fixture(&desk, "spaces.txt --power 10mW --standard 0.02");
    assert_has(&small.err, &["0.02 has no unit; it was read in ohms"]);
    let line = "rollett estimate fixtures/logs/spaces.txt --set method=admittance --standard 50";
    desk.refuses(line, &["50 has no unit", "20 mS"]);
}

#[test]
fn the_library_gives_the_commands_table_from_rows_in_memory() {
    let desk = Desk::new();
    let options = "--scenario data/corner.toml --group part --nominal 10 --tolerance 5%";
    let ran = log(&desk, &format!("{HEADER}\nA,{PAD}\nA,,1,1,1,1,1\nB,{PAD}"), options);

    let numbers = |cells: &str| -> Vec<Field> {
        cells.split(',').map(|cell| Field::Number(cell.parse().unwrap_or(f64::NAN))).collect()
    };
    let source = || {
        let rows = [("A", PAD), ("A", ",1,1,1,1,1"), ("B", PAD)]
            .map(|(part, cells)| [vec![Field::Text(part.into())], numbers(cells)].concat());
        TableSource::from_rows("frame", HEADER.split(',').map(String::from).collect(), rows)
    };
    let scenario = corner(&[]);
    let options =
        EstimateOptions::default().scenario(&scenario).group("part").nominal("10").tolerance("5%");
    let (table, warnings) = Table::of_readings(source(), &options).unwrap();
    assert_eq!(table.to_text(Format::Csv), ran.out);
    assert_eq!(warnings.len(), ran.err.matches("warning").count());
    let said: String = warnings.iter().map(|warning| format!("{warning}\n")).collect();
    assert!(said.contains("frame:2: p1x: the cell is empty") && !said.contains("--"), "{said}");

    struct Cancelled;
    impl Progress for Cancelled {
        fn begin(&self, _: &str, _: u64) {}
        fn advance(&self, _: u64) {}
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let refusal = Table::of_readings(source(), &options.progress(&Cancelled)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Cancelled);
}
