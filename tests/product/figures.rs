//! `plot`. The library's own tests check the layout.

use crate::support::*;

const SWEEP: &str = "rollett sweep data/corner.toml --trials 2000 --sweep dut.resistance=10,50,120 --sweep meter.floor=1nW..100uW:6:log --sweep meter.noise=0.1%,0.3%";

#[test]
fn figures_say_what_they_collapse_and_mark_failed_points() {
    let desk = Desk::new();
    desk.ok(&format!("{SWEEP} > r.csv; {SWEEP} --format json > r.json"));
    let wide = format!("\u{feff}{}", desk.read("r.json"));
    desk.write("wide.json", wide.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    for second in ["--by", "--y"] {
        let draw = |file: &str| {
            desk.ok(&format!("rollett plot {file} --x meter.floor {second} dut.resistance")).out
        };
        assert_has(
            &draw("r.csv"),
            &["Worst case over meter noise", "Limit 5 %", "No finite value", "10 nW", "1 µW"],
        );
        assert_eq!([draw("r.json"), draw("wide.json")], [draw("r.csv"), draw("r.csv")]);
    }
    desk.ok("rollett plot r.csv --x meter.floor --y dut.resistance -o map.png");
    let mut png =
        png::Decoder::new(std::io::Cursor::new(std::fs::read(desk.path("map.png")).unwrap()))
            .read_info()
            .unwrap();
    let mut pixels = vec![0; png.output_buffer_size().unwrap()];
    assert_eq!(png.next_frame(&mut pixels).unwrap().width, 1920);
    assert!(pixels.chunks(3).filter(|pixel| *pixel != [255; 3]).count() > pixels.len() / 9);
}

#[test]
fn the_limit_is_the_runs_own_and_is_never_guessed_against_the_verdicts() {
    let desk = Desk::new();
    desk.ok(&format!("{SWEEP} --set claim.limit=2% -o r.csv"));
    assert_has(
        &desk.ok("rollett plot r.csv --x dut.resistance").out,
        &["Limit 2 %", "95 % error bound"],
    );
    let bare = desk.ok("rollett plot - --x dut.resistance < r.csv");
    assert!(!bare.out.contains("Limit") && bare.err.contains("--limit"));
}

#[test]
fn other_commands_tables_can_be_drawn_and_wrong_requests_are_refused() {
    let desk = Desk::new();
    let boundary = "rollett solve data/corner.toml --trials 2000 --for meter.noise --per standard.tolerance=0..6%:4";
    assert_has(
        &desk.ok(&format!("{boundary} | rollett plot - --x standard.tolerance")).out,
        &["Meter noise (%)"],
    );
    assert_has(
        &desk.ok("rollett inspect data/isolator.s2p | rollett plot - --x frequency --value k").out,
        &["Frequency (MHz)"],
    );
    desk.ok(&format!("{SWEEP} > r.csv"));
    assert_has(
        &desk.ok(&format!("{SWEEP} --shard 1/2 | rollett plot - --x meter.floor")).err,
        &["only shard 1/2"],
    );
    desk.refuses("rollett plot r.csv --x meter.floor --y bound_pct", &["give --x alone"]);
    desk.refuses("rollett plot r.csv --x meter.flor", &["did you mean \"meter.floor_w\""]);
    desk.refuses(
        "rollett plot r.csv --x meter.floor --value verdict",
        &["r.csv:2", "not a number"],
    );
    desk.refuses("rollett plot r.csv --x meter.floor -o r.pdf", &[".svg or .png"]);
}

/// The lines of text in an SVG, in the order in which they are drawn.
pub fn texts(svg: &str) -> Vec<&str> {
    let ends = svg.split("</text>").filter(|piece| piece.contains("<text"));
    ends.map(|piece| piece.rsplit('>').next().unwrap().trim()).collect()
}

/// The text of a figure as one line.
pub fn words(desk: &Desk, line: &str) -> String {
    texts(&desk.ok(line).out).join(" ")
}

/// By mass the front is plain and best; by price it is plain, 0402 and best.
const COMPARISON: &str = "\
design,mass,price,bound_pct,bound_low_pct,bound_high_pct,verdict,frequency_hz,pareto
plain,1,100,40,39,41,fails,1e9,yes
dear,4,900,3,2.9,3.1,holds,1e9,no
0402,3,300,4,3.9,4.1,holds,1e9,yes
best,2,800,2,1.9,2.1,holds,1e9,yes
";

#[test]
fn a_comparison_is_drawn_against_the_cost_that_has_its_front_or_else_ranked() {
    let desk = Desk::new();
    desk.write("c.csv", COMPARISON);
    assert_has(
        &words(&desk, "rollett plot c.csv"),
        &[
            "against price",
            "Pareto front",
            "3 of 4",
            "&quot;0402&quot;, at 300",
            "plain",
            "dear",
            "best",
        ],
    );
    assert_has(&words(&desk, "rollett plot c.csv --x mass"), &["&quot;best&quot;, at 2"]);
    assert_has(
        &words(&desk, "rollett plot c.csv --where verdict=holds"),
        &["against price", "3 of 3"],
    );

    desk.write("free.csv", COMPARISON.replace(",pareto", ",other"));
    assert_has(
        &words(&desk, "rollett plot free.csv --limit 5%"),
        &["best dear 0402 plain", "40 %", "cut at 20 %"],
    );
    desk.write("edited.csv", COMPARISON.replace("1e9,no", "1e9,yes"));
    assert_has(&desk.ok("rollett plot edited.csv").err, &["no column fits the marks", "--x"]);
}

#[test]
fn a_budget_names_every_source_with_the_largest_first() {
    let desk = Desk::new();
    let more = "--set meter.zero=1nW --set meter.linearity=0.1% --set generator.drift=0.1% --set switch.imbalance=0.01dB";
    desk.ok(&format!("rollett budget data/corner.toml --trials 2000 {more} > b.csv"));
    let rows = records(&desk.read("b.csv"));
    let sources: Vec<&str> = rows.iter().map(|row| row.text("source")).collect();
    assert_eq!(sources.len(), 7);
    let in_words = sources.join(" ").replace('.', " ").replace("floor", "noise floor");
    assert_has(&words(&desk, "rollett plot b.csv"), &[&in_words, "Combined standard uncertainty"]);
}

#[test]
fn a_sweep_of_designs_is_drawn_by_design_without_calling_their_keys_collapsed() {
    let desk = Desk::new();
    desk.write(
        "d.csv",
        "design,meter.noise_pct,dut.resistance_ohm,bound_pct,within_pct\n\
         quiet,0.1,10,2,99\nquiet,0.1,50,1,99\nnoisy,0.5,10,6.5,90\nnoisy,0.5,50,3,99\n",
    );
    let curves = words(&desk, "rollett plot d.csv --x dut.resistance --by design");
    assert!(curves.contains("Design: quiet noisy") && !curves.contains("Worst case"));
    assert_has(
        &words(&desk, "rollett plot d.csv --x design"),
        &["Worst case over DUT resistance.", "2 % 6.5 %", "quiet noisy"],
    );
    desk.refuses("rollett plot d.csv", &["--x", "design, meter.noise, dut.resistance"]);
}

#[test]
fn where_keeps_rows_by_value_and_lists_the_values_that_there_are() {
    let desk = Desk::new();
    desk.ok(&format!("{SWEEP} > r.csv"));
    let plot = "rollett plot r.csv --x dut.resistance";
    let figures = ["meter.floor=1uW", "meter.floor=-30dBm", "meter.floor_w=1e-6"]
        .map(|floor| desk.ok(&format!("{plot} --where {floor} --where meter.noise=0.3%")).out);
    desk.ok("(head -1 r.csv; grep -E '^[0-9]+,(1e-6|0.000001),0.3,' r.csv) > cut.csv");
    assert_eq!(records(&desk.read("cut.csv")).len(), 3);
    let expected = desk.ok("rollett plot cut.csv --x dut.resistance").out;
    assert!(figures.iter().all(|figure| *figure == expected));
    assert_has(
        &words(
            &desk,
            &format!("{plot} --by meter.floor --where meter.floor=1nW --where meter.floor=1uW"),
        ),
        &["1 nW (−60 dBm) 1 µW (−30 dBm) Limit"],
    );
    desk.refuses(&format!("{plot} --where meter.noise=0.2%"), &["r.csv", "0.1 %, 0.3 %"]);
    desk.refuses(&format!("{plot} --where meter.noise=0.3"), &["ambiguous"]);
    desk.refuses(&format!("{plot} --where meter.noise"), &["KEY=VALUE"]);
}

#[test]
fn several_files_are_series_and_share_a_limit_only_if_they_have_the_same() {
    let desk = Desk::new();
    desk.ok(&format!("{SWEEP} -o a.csv; {SWEEP} --set claim.limit=2% --set claim.coverage=99% -o b.csv; cp a.csv c.csv"));
    assert_has(
        &words(&desk, "rollett plot a.csv c.csv --x meter.floor"),
        &["a.csv c.csv Limit 5 %"],
    );
    assert_has(
        &words(&desk, "rollett plot a.csv c.csv --x meter.floor --by meter.noise"),
        &["a.csv, 0.3 % c.csv, 0.1 %"],
    );
    assert_has(
        &words(&desk, "rollett plot a.csv c.csv --x meter.floor --y file"),
        &["a.csv c.csv File"],
    );
    let mixed = desk.ok("rollett plot a.csv b.csv --x meter.floor");
    assert!(!mixed.out.contains("Limit") && !mixed.out.contains("95 %"));
    assert_has(&mixed.err, &["95 % in one table and 99 % in another"]);
    desk.refuses("rollett plot a.csv a.csv --x meter.floor", &["given twice"]);
}

#[test]
fn a_figure_takes_a_size_ranges_and_a_title_that_starts_with_a_minus() {
    let desk = Desk::new();
    desk.ok(&format!("{SWEEP} > r.csv"));
    let plot = "rollett plot r.csv --x meter.floor";
    let svg = desk.ok(&format!("{plot} --size 1000x300 --title \"-3 dB pad\"")).out;
    assert_has(&svg, &["<svg width=\"1000\" height=\"300\"", "-3 dB pad"]);
    desk.ok(&format!("{plot} --size 501x333 -o f.png"));
    let file = std::io::Cursor::new(std::fs::read(desk.path("f.png")).unwrap());
    assert_eq!(png::Decoder::new(file).read_info().unwrap().info().size(), (501, 333));

    assert_has(
        &words(&desk, &format!("{plot} --x-range -60dBm..-40dBm --y-range 0..3%")),
        &[
            "−60 −55 −50 −45 −40 Meter noise floor (dBm)",
            "2.5 3 Error bound",
            "vertical axis: 3 points",
        ],
    );
    for (option, part) in [
        ("--x-range 1..50uW", "each end its own unit"),
        ("--x-range 1uW..1nW", "the lower first"),
        ("--x-range 1W..2W", "runs from 1 nW"),
        ("--y-range 0..3GHz", "does not fit"),
        ("--size 800", "800x500"),
        ("--size 99999x500", "4000x4000"),
    ] {
        desk.refuses(&format!("{plot} {option}"), &[part]);
    }
}

#[test]
fn a_sweep_in_dbm_is_drawn_in_dbm() {
    let desk = Desk::new();
    let axis = |powers: &str| {
        let sweep =
            format!("rollett sweep data/corner.toml --trials 200 --sweep generator.power={powers}");
        words(&desk, &format!("{sweep} | rollett plot - --x generator.power"))
    };
    assert_has(&axis("-3dBm..13dBm:4"), &["0 5 10 Generator power (dBm)"]);
    assert_has(&axis("0dBm..20dBm:4"), &["1 mW 0 dBm 10 mW 10 dBm 100 mW 20 dBm"]);
    assert!(!axis("1mW..10mW:4").contains("dBm"));
}

#[test]
fn the_designs_of_a_verification_and_of_a_real_comparison_are_drawn() {
    let desk = Desk::new();
    desk.write("d.csv", "design,meter.noise,price\nnoisy,0.2 %,10\nquiet,0.1 %,20\n");
    let study = "data/corner.toml --trials 500 --designs d.csv";
    desk.ok(&format!("rollett verify {study} -o out"));
    assert_has(&texts(&desk.read("out/bound-vs-design.svg")).join(" "), &["2 of 2", "quiet noisy"]);
    assert_has(
        &words(&desk, &format!("rollett compare {study} --cost price | rollett plot -")),
        &["against price", "&quot;noisy&quot;, at 10"],
    );
}

#[test]
fn a_limit_that_nothing_records_is_called_assumed() {
    let desk = Desk::new();
    let sweep = "rollett sweep data/corner.toml --trials 500 --sweep meter.noise=0.1%,2%";
    let ran = desk.ok(&format!("{sweep} --set claim.limit=10% | rollett plot - --x meter.noise"));
    assert!(ran.out.contains("Limit 5 % (assumed)") && ran.err.contains("5 % is assumed"));
    let recorded = desk.ok(&format!("{sweep} -o r.csv; rollett plot r.csv --x meter.noise"));
    assert!(!recorded.out.contains("assumed") && !recorded.err.contains("assumed"));
}

#[test]
fn a_map_says_which_side_holds_unless_it_shows_another_value() {
    let desk = Desk::new();
    let sweep = "--sweep meter.noise=0..0.8%:9 --sweep standard.tolerance=0..6%:7";
    desk.ok(&format!("rollett sweep data/corner.toml --trials 500 {sweep} -o r.csv"));
    let map = "rollett plot r.csv --x meter.noise --y standard.tolerance";
    assert_has(&words(&desk, map), &["Holds Undecided Fails Limit 5 %", "holds fails"]);
    let share = words(&desk, &format!("{map} --value within --limit 95%"));
    assert!(!share.to_lowercase().contains("holds"), "{share}");
}

#[test]
fn a_single_letter_is_a_unit_only_where_the_name_bears_it_out() {
    let desk = Desk::new();
    for (column, axis) in [
        ("temp_f", "1000 1500 2000 Temp f"),
        ("age_h", "1000 1500 2000 Age h"),
        ("box_w", "1000 1500 2000 Box w"),
        ("run_s", "1000 1500 2000 Run s"),
        ("elapsed_s", "1000 1500 2000 Elapsed (s)"),
        ("heater_power_w", "1 1.5 2 Heater power (kW)"),
        ("actual_s", "1 1.5 2 True real part (kS)"),
    ] {
        desk.write("r.csv", format!("{column},k_x,re_z_ohm\n400,2,10\n2000,2,11\n"));
        assert_has(&words(&desk, &format!("rollett plot r.csv --x {column}")), &[axis]);
    }
}

#[test]
fn timestamps_lie_on_an_axis_of_time_and_other_names_are_ticked_sparsely() {
    let desk = Desk::new();
    let axis = |stamp: fn(u32, u32) -> String, options: &str| {
        let rows: String =
            (0..300).map(|n| format!("{},2,10\n", stamp(9 + n / 60, n % 60))).collect();
        desk.write("r.csv", format!("time,k_x,re_z_ohm\n{rows}"));
        words(&desk, &format!("rollett plot r.csv --x time {options}"))
    };
    let iso = |hour, minute| format!("2026-03-01 {hour:02}:{minute:02}:07");
    assert_has(&axis(iso, ""), &["10:00 2026-03-01 11:00 2026-03-01 12:00"]);
    assert_has(
        &axis(iso, "--x-range '2026-03-01 10:00..2026-03-01 11:00'"),
        &["10:10 2026-03-01 10:20"],
    );
    assert_has(
        &axis(|hour, minute| format!("{hour:02}:{minute:02}:07"), ""),
        &["10:00 11:00 12:00"],
    );
    let ambiguous = axis(|hour, minute| format!("1/3/2026 {hour}:{minute:02}"), "");
    assert!((2..=6).contains(&ambiguous.matches("1/3/2026").count()), "{ambiguous}");
}

#[test]
fn a_bias_that_dwarfs_the_scatter_leads_the_budget_and_its_figure() {
    let desk = Desk::new();
    let budget = "rollett budget data/corner.toml --trials 500 --set claim.reference=marked";
    let ran = desk.ok(&format!("{budget} --set dut.inductor_q=20 | rollett plot -"));
    // 50 nH of Q 20 add 15.7 Ω to 10 Ω at 1 GHz.
    let mut sentences = ran.err.lines().skip_while(|line| line.starts_with(['w', ' ']));
    assert!(
        sentences.next().unwrap().starts_with("The error is mostly a systematic bias of 157 %")
    );
    assert_has(&ran.err, &["warning: the expanded uncertainty leaves out a bias of 157 %"]);
    assert_has(&texts(&ran.out).join(" "), &["mostly a bias of 157 %", "(%) systematic bias "]);
    let unbiased = desk.ok("rollett budget data/corner.toml --trials 500 | rollett plot -");
    assert!(unbiased.err.starts_with("Combined") && !unbiased.out.contains("bias"));
}

#[test]
fn a_figure_for_a_journal_has_its_size_its_own_labels_and_text_of_eight_points() {
    let desk = Desk::new();
    desk.write("r.csv", "dut.inductance_h,bound_pct\n1e-8,2\n5e-8,4\n");
    let plot = "rollett plot r.csv --x dut.inductance --title ''";
    let svg = desk.ok(&format!("{plot} --size 88x66mm --x-label 'L / nH' --y-label U95")).out;
    assert_has(&svg, &["<svg width=\"88mm\" height=\"66mm\""]);
    assert!(["L / nH", "U95 (%)"].iter().all(|label| texts(&svg).contains(label)), "{svg}");
    let numbers = |start: &'static str| {
        svg.split(start)
            .skip(1)
            .map(|rest| rest.split(['"', ' ']).next().unwrap().parse::<f64>().unwrap())
    };
    let points_per_unit = 88.0 / 25.4 * 72.0 / numbers("viewBox=\"0 0 ").next().unwrap();
    assert_relative(
        numbers("font-size=\"").fold(f64::INFINITY, f64::min) * points_per_unit,
        8.0,
        0.01,
    );

    desk.ok(&format!("{plot} --size column -o f.png"));
    let file = std::io::Cursor::new(std::fs::read(desk.path("f.png")).unwrap());
    let png = png::Decoder::new(file).read_info().unwrap();
    // 3.5 inches at 600 dots in each, which are 23,622 in a metre.
    assert_eq!((png.info().width, png.info().pixel_dims.unwrap().xppu), (2100, 23_622));
    let long = desk.ok(&format!("{plot} --size 88x50mm --y-label '{}'", "long ".repeat(12)));
    assert_has(&long.err, &["smaller than 6 points"]);
    desk.refuses(&format!("{plot} --size 20mm"), &["70x40"]);
}

/// A map of two by two cells against 5 %. The last rows give the bound and its interval at 2 GHz, 20 Ω.
fn map_with(desk: &Desk, others: &str, last_rows: &[&str]) -> String {
    let cells = ["1e9,10", "1e9,20", "2e9,10"].map(|place| format!("{place},{others}\n"));
    let last = String::from_iter(last_rows.iter().map(|row| format!("2e9,20,{row}\n")));
    let header = "frequency_hz,dut.resistance_ohm,bound_pct,bound_low_pct,bound_high_pct,verdict";
    desk.write("map.csv", format!("{header}\n{}{last}", cells.concat()));
    desk.ok("rollett plot map.csv --x frequency --y dut.resistance --limit 5%").out
}

#[test]
fn an_undecided_cell_of_a_map_has_neither_sides_colour() {
    let desk = Desk::empty();
    let (holds, fails) = ("2,1.9,2.1,holds", "9,8.9,9.1,fails");
    for (others, last_rows, legend) in [
        (holds, &["4.9,4.7,5.1,undecided"][..], ["Holds", "Undecided"]),
        (fails, &["4.9,4.7,5.1,undecided"], ["Undecided", "Fails"]),
        (fails, &["5.1,4.9,5.3,undecided"], ["Undecided", "Fails"]),
        // The row with the larger bound holds, but shares its cell with one that may not.
        (holds, &["4.9,4.85,4.95,holds", "4.8,4.5,5.1,undecided"], ["Holds", "Undecided"]),
        (holds, &["4.9,4.9,4.9,undecided"], ["Holds", "Undecided"]),
    ] {
        let svg = map_with(&desk, others, last_rows);
        let mut verdicts = texts(&svg);
        assert!(!verdicts.concat().contains("All of it"), "{verdicts:?}");
        verdicts.retain(|text| ["Holds", "Undecided", "Fails"].contains(text));
        assert_eq!(verdicts, legend);
        assert_eq!(svg.matches("fill=\"#777777\"").count(), 2, "the cell and the legend's patch");
    }
    assert_has(&map_with(&desk, holds, &[holds]), &["All of it is within the limit"]);

    desk.write("bare.csv", "a,b,bound_pct\n1,1,2\n1,2,4.9\n2,1,5.1\n2,2,9\n");
    let bare = desk.ok("rollett plot bare.csv --x a --y b --limit 5%");
    assert_has(&bare.err, &["an undecided point is drawn as holding or failing"]);
}

#[test]
fn designs_that_are_undecided_are_counted_apart() {
    let desk = Desk::empty();
    desk.write("c.csv", COMPARISON);
    for axis in ["price", "design"] {
        let found = words(&desk, &format!("rollett plot c.csv --limit 4% --x {axis}"));
        assert_has(&found, &["Undecided: 1. Within the limit: 2 of 4.", "Holds Undecided Fails"]);
    }
}

#[test]
fn values_that_differ_have_labels_that_differ() {
    let desk = Desk::new();
    let long = "measurements/2026/isolators/second-batch/unit";
    for (column, values, labels) in [
        (
            "frequency_hz",
            ["433.875e6", "433.9e6", "433.925e6"],
            ["433.875 MHz", "433.9 MHz", "433.925 MHz"],
        ),
        (
            "frequency_hz",
            ["10e9", "10000000001", "10000000002"],
            ["10 GHz", "10.000000001 GHz", "10.000000002 GHz"],
        ),
        (
            "dut.reactance_ohm",
            ["1.000133333333333", "1.000266666666667", "2"],
            ["1.0001 Ω", "1.0003 Ω", "2 Ω"],
        ),
        // 10^0.3, 10^0.3001 and 10^0.5 mW.
        (
            "generator.power_w",
            ["1.9952623149688796e-3", "1.995721793992633e-3", "3.1622776601683794e-3"],
            ["3 dBm", "3.001 dBm", "5 dBm"],
        ),
        (
            "time",
            ["09:30:00.25", "09:30:00.5", "09:30:01"],
            ["09:30:00.250", "09:30:00.500", "09:30:01"],
        ),
        (
            "dut.touchstone",
            [&format!("{long}-1.s1p"), &format!("{long}-2.s1p"), "3.s1p"],
            ["unit-1.s1p", "unit-2.s1p", "3.s1p"],
        ),
    ] {
        let rows = values.map(|value| format!("{value},10,3\n{value},20,4\n")).concat();
        desk.write("r.csv", format!("{column},dut.resistance_ohm,bound_pct\n{rows}"));
        assert_has(
            &words(&desk, &format!("rollett plot r.csv --x dut.resistance --by {column}")),
            &labels,
        );
    }

    let sweep = "rollett sweep data/corner.toml --trials 100 --sweep dut.resistance=10,20";
    desk.ok(&format!("{sweep} --sweep frequency=433.92MHz,433.921MHz,2GHz -o near.csv"));
    let plot = "rollett plot near.csv --x dut.resistance";
    assert_has(&words(&desk, &format!("{plot} --y frequency")), &["433.92 MHz", "433.921 MHz"]);
    let one = words(&desk, &format!("{plot} --where frequency=433.921MHz"));
    assert_has(&one, &["At frequency = 433.921 MHz."]);
    let table =
        desk.ok(&format!("{sweep} --sweep dut.reactance=1.00000001,1.00000002 --format table"));
    assert_has(&table.out, &["1.00000001 Ω", "1.00000002 Ω"]);
}

#[test]
fn text_that_a_png_cannot_show_gets_a_warning_that_names_svg() {
    let desk = Desk::empty();
    desk.write("c.csv", COMPARISON);
    desk.write("named.csv", COMPARISON.replace("best", "최고"));
    let errors = |options: &str| desk.ok(&format!("rollett plot --size 500x400 {options}")).err;
    for (options, text) in [
        ("c.csv --title 誤差の上限", "誤差の上限"),
        ("c.csv --x-label 价格", "价格"),
        ("c.csv --title מחיר", "מחיר"),
        ("named.csv", "최고"),
    ] {
        assert_has(&errors(&format!("{options} --limit 5% -o a.png")), &["warning", text, "SVG"]);
        assert_eq!(errors(&format!("{options} --limit 5% -o -")), "");
    }
    assert_eq!(errors("c.csv --title 'Похибка Ω ≤ 5 µW' --limit 5% -o b.png"), "");
}
