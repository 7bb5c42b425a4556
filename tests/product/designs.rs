//! Designs as an axis: from a table, from the scenario, and sampled.

use crate::support::*;

const TABLE: &str = "design,meter.noise,standard.tolerance_pct,note,price\n\
    quiet,0.1 %,,\"new, boxed\",900\n-3 dB,,0.1,,100\n";

fn bounds(ran: &Ran) -> Vec<String> {
    ran.rows().iter().map(|row| row.text("bound_pct").into()).collect()
}

#[test]
fn a_designs_row_is_that_of_its_keys_set_by_hand() {
    let desk = Desk::new();
    desk.write("designs.csv", TABLE);
    let sweep = |options: &str| {
        desk.ok(&format!(
            "rollett sweep data/corner.toml --trials 2000 --sweep dut.resistance=10,50 {options}"
        ))
    };
    let designed = sweep("--designs designs.csv");
    let header = "design,meter.noise_pct,standard.tolerance_pct,dut.resistance_ohm,design_note,price,actual_ohm,";
    assert!(designed.out.starts_with(header), "{}", designed.out);
    let by_hand = [sweep("--set meter.noise=0.1%"), sweep("--set standard.tolerance=0.1%")];
    assert_eq!(bounds(&designed), by_hand.each_ref().map(bounds).concat());
    // An empty cell shows the scenario's value.
    assert_eq!(designed.rows()[2].number("meter.noise_pct"), 0.3);

    let tables = "[[design]]\nname = 'quiet'\nmeter.noise = '0.1 %'\nnote = 'new, boxed'\nprice = 900\n\
        [[design]]\ndesign = '-3 dB'\nstandard.tolerance_pct = 0.1\nprice = 100\n";
    desk.write("rig.toml", desk.read("data/corner.toml") + tables);
    assert_eq!(
        desk.ok("rollett sweep rig.toml --trials 2000 --sweep dut.resistance=10,50").out,
        designed.out
    );
}

#[test]
fn keys_move_together_and_are_no_longer_swept() {
    let desk = Desk::new();
    desk.write(
        "pairs.csv",
        "dut.resistance;standard.resistance (kohm);dut.package\n10;0,01;402\n100;0,1;603\n",
    );
    let rows = desk.ok("rollett sweep --designs pairs.csv --trials 100").rows();
    assert_eq!(rows.len(), 2 * 10 * 6);
    let cells = |row: &Record| {
        ["design", "standard.resistance_ohm", "dut.package"].map(|name| row.text(name).to_string())
    };
    assert_eq!([cells(&rows[59]), cells(&rows[60])], [["1", "10", "0402"], ["2", "100", "0603"]]);
}

#[test]
fn a_row_of_units_and_a_markdown_fence_are_no_designs() {
    let desk = Desk::new();
    desk.write("d.csv", "```\ndesign,frequency,meter.noise\n,[MHz],%\na,433.92,0.2\n```\n");
    let row = desk.ok("rollett sweep data/corner.toml --designs d.csv --trials 10").row();
    assert_eq!([row.number("frequency_hz"), row.number("meter.noise_pct")], [433.92e6, 0.2]);
}

#[test]
fn a_design_may_name_a_file_or_another_form() {
    let desk = Desk::new();
    desk.write(
        "data/isolators.csv",
        "design,two_port.touchstone,two_port.isolation\nfile,isolator.s2p,\nsheet,,12 dB\n",
    );
    let sweep = |options: &str| {
        bounds(&desk.ok(&format!("rollett sweep data/corner.toml --trials 1000 {options}")))
    };
    let file = "--set two_port.touchstone=data/isolator.s2p";
    let expected = [sweep(file), sweep("--set two_port.isolation=12dB")].concat();
    assert_eq!(sweep("--designs data/isolators.csv"), expected);
    desk.write("figures.csv", "two_port.isolation\n12 dB\n");
    assert_eq!(sweep(&format!("{file} --designs figures.csv")), expected[1..]);
    desk.refuses(
        "rollett sweep data/corner.toml --designs data/isolators.csv --set frequency=90GHz",
        &["data/isolators.csv:2", "design \"file\"", "outside the range"],
    );
}

#[test]
fn the_points_of_every_designs_file_are_run_in_any_order() {
    let desk = Desk::new();
    let row = |(megahertz, s21)| format!("{megahertz} 0 0 {s21} 0 0.1 0 0 0\n");
    let file = |rows: &[(u32, f64)]| rows.iter().copied().map(row).collect::<String>();
    desk.write("flat.s2p", format!("# MHz RI\n{}", file(&[(100, 0.9), (300, 0.9), (400, 0.9)])));
    desk.write("notch.s2p", format!("# MHz RI\n{}", file(&[(100, 0.9), (200, 0.001), (300, 0.9)])));
    for order in ["flat.s2p\nnotch.s2p", "notch.s2p\nflat.s2p"] {
        desk.write("d.csv", format!("two_port.touchstone\n{order}"));
        let options = "--designs d.csv --sweep frequency=file --trials 2000";
        let ran = desk.ok(&format!("rollett compare data/corner.toml {options}"));
        for row in ran.rows() {
            assert_eq!(
                row.text("verdict") == "fails",
                row.text("two_port.touchstone") == "notch.s2p"
            );
        }
        assert_has(&ran.err, &["1 of the 3 points of flat.s2p left out"]);
    }
}

#[test]
fn a_bad_table_gets_each_row_and_column_with_its_remedy() {
    let desk = Desk::new();
    let cases: [(&str, &[&str]); 16] = [
        ("design,meter.nois\na,1 %", &["d.csv:1", "did you mean meter.noise?"]),
        (
            "meter.noise,isolation\n1 %,20 dB",
            &["d.csv:1", "did you mean two_port.isolation or switch.isolation?"],
        ),
        ("design,Meter_Noise (%)\na,1", &["did you mean meter.noise?"]),
        ("meter.noise,Tuner loss (dB)\n1 %,0.1", &["did you mean matching.loss?"]),
        ("meter.noise,Freq (MHz)\n1 %,100", &["did you mean frequency?"]),
        ("two_port.isolation\n-20 dB", &["a loss has no sign: write 20 dB"]),
        ("design,price\na,1", &["no column of the designs is a key"]),
        ("meter.noise,meter.noise_pct\n1 %,1", &["two columns give \"meter.noise\""]),
        ("design,meter.noise\na,1 %\nTotal,1 %", &["d.csv:3", "labelled as a total"]),
        ("meter.noise\n", &["there is no design"]),
        ("design,run.seed\na,2", &["cannot set run.seed"]),
        ("design,meter.noise\na,1 %\na,2 %", &["d.csv:3", "an earlier design has this name"]),
        ("design,frequency\na,100\nb,1 GHz", &["column \"frequency\"", "has no unit"]),
        ("design,meter.noise\na,1 %,7", &["d.csv:2", "beyond the last column"]),
        ("design,frequency\na,1 GHz\nb,", &["d.csv:3", "design \"b\"", "no single value"]),
        (
            "design,meter.noise,meter.floor\na,0.3,1 uW\nb,1 %,1 uH",
            &[
                "d.csv:2: column \"meter.noise\"",
                "ambiguous",
                "d.csv:3: column \"meter.floor\"",
                "does not fit",
            ],
        ),
    ];
    for (table, parts) in cases {
        desk.write("d.csv", table);
        desk.refuses("rollett compare --designs d.csv --trials 100", parts);
    }
    desk.write("d.toml", "[[design]]\nfrequency = 100\n[[design]]\nfrequency = '900 MHz'");
    desk.refuses("rollett compare d.toml", &["d.toml:2", "has no unit"]);
    desk.write("d.toml", "[[design]]\nfrequency = '100, 200 MHz'");
    desk.refuses("rollett compare d.toml", &["d.toml:2"]);
}

#[test]
fn designs_are_stored_with_a_run_and_change_its_fingerprint() {
    let desk = Desk::new();
    desk.write("designs.csv", TABLE);
    desk.ok("rollett verify data/corner.toml --designs designs.csv --trials 2000 -o a");
    desk.ok("rollett verify a/scenario.toml -o b && cmp a/results.csv b/results.csv && cmp a/summary.json b/summary.json");
    desk.ok("rollett sweep data/corner.toml --designs designs.csv --trials 100 -o r.csv");
    desk.write("designs.csv", TABLE.replace("0.1 %", "0.2 %"));
    desk.refuses(
        "rollett sweep data/corner.toml --designs designs.csv --trials 100 -o r.csv --resume",
        &["has changed"],
    );
}

#[test]
fn sampled_designs_fill_every_slice_of_each_range_alike() {
    let line = "rollett sweep data/corner.toml --trials 1 --samples 64 --vary meter.noise=0.2%..1% \
        --vary meter.floor=1nW..10uW:log --vary meter.averages=1..4";
    let rows = Desk::new().ok(line).rows();
    // Sobol points put exactly a quarter into each quarter; rounding may move one across an edge.
    let quarters: [(&str, [f64; 3]); 3] = [
        ("meter.noise_pct", [0.4, 0.6, 0.8]),
        ("meter.floor_w", [1e-8, 1e-7, 1e-6]),
        ("meter.averages", [1.5, 2.5, 3.5]),
    ];
    for (column, edges) in quarters {
        for (edge, expected) in edges.into_iter().zip([16.0, 32.0, 48.0]) {
            assert_within(
                rows.iter().filter(|row| row.number(column) < edge).count() as f64,
                expected,
                1.0,
            );
        }
    }
}
