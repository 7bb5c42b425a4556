//! Pictures of a design study. `.ci/check_comparison.py` uses its page in a browser.

use crate::figures::{texts, words};
use crate::support::*;

/// Okabe and Ito's blue and vermilion.
const HOLDS: &str = "fill=\"#0072B2\"";
const FAILS: &str = "fill=\"#D55E00\"";

/// Sixteen designs as `compare --vary` writes them. The claim holds for the first five.
fn samples() -> Desk {
    let mut table =
        "design,meter.noise_pct,standard.tolerance_pct,bound_pct,verdict,frequency_hz\n"
            .to_string();
    for number in 1..=16 {
        let verdict = if number <= 5 { "holds" } else { "fails" };
        let (tolerance, bound) = (number * 7 % 17, f64::from(number) - 0.5);
        table += &format!("{number},0.{number:02},{tolerance},{bound},{verdict},{number}e8\n");
    }
    let desk = Desk::new();
    desk.write("s.csv", table);
    desk
}

/// The markers in the colours of holding and of failing, the legend's included.
fn markers(svg: &str) -> [usize; 2] {
    [HOLDS, FAILS].map(|colour| svg.matches(colour).count())
}

/// The most points on any line.
fn longest_line(svg: &str) -> usize {
    let lines = svg.lines().filter(|line| line.starts_with("<polyline"));
    lines.map(|line| line.matches(',').count()).max().unwrap()
}

#[test]
fn sampled_designs_get_a_panel_for_each_sampled_key() {
    let desk = samples();
    let svg = desk.ok("rollett plot s.csv --limit 5%").out;
    assert_eq!(markers(&svg), [2 * 5 + 1, 2 * 11 + 1]);
    let text = texts(&svg).join(" ");
    assert_has(&text, &["Meter noise (%)", "Standard tolerance (%)", "5 of 16", "Limit 5 %"]);
    assert!(!text.contains("Frequency"), "the worst point's key was not sampled");
    assert_eq!(markers(&desk.ok("rollett plot s.csv --limit 10%").out), [2 * 10 + 1, 2 * 6 + 1]);
    assert_has(&words(&desk, "rollett plot s.csv --x design"), &["of each design"]);
    assert_has(&words(&desk, "head -4 s.csv | rollett plot - --panels"), &["against each key"]);
    desk.refuses("rollett plot s.csv --x-range 0..1%", &["its own horizontal axis"]);
    desk.refuses("head -2 s.csv | rollett plot - --panels", &["differ in a key"]);
}

#[test]
fn two_keys_are_drawn_against_each_other() {
    let desk = samples();
    let pair = "rollett plot s.csv --x meter.noise --y standard.tolerance";
    assert_eq!(markers(&desk.ok(pair).out), [5 + 1, 11 + 1]);
    let narrowed = desk.ok(&format!("{pair} --x-range 0.03%..0.08%")).out;
    assert_eq!(markers(&narrowed), [3 + 1, 3 + 1]);
    assert_eq!(markers(&desk.ok(&format!("{pair} --value frequency")).out), [0, 0]);
}

#[test]
fn designs_are_never_joined_by_a_line_but_a_swept_key_is() {
    let desk = Desk::new();
    desk.write(
        "d.csv",
        "design,meter.noise,standard.tolerance\na,0.1 %,9 %\nb,0.2 %,1 %\nc,0.3 %,8 %\n",
    );
    let study = "data/corner.toml --trials 300 --designs d.csv --sweep dut.resistance=10,20,30";
    desk.ok(&format!("rollett sweep {study} -o sweep.csv; rollett compare {study} -o compare.csv"));
    let line = |request: &str| longest_line(&desk.ok(&format!("rollett plot {request}")).out);
    assert_eq!(line("sweep.csv --x dut.resistance"), 3);
    for request in
        ["sweep.csv", "sweep.csv --by dut.resistance", "compare.csv", "compare.csv --by verdict"]
    {
        assert_eq!(line(&format!("{request} --x meter.noise")), 2, "{request}");
    }
    assert_eq!(markers(&desk.ok("rollett plot sweep.csv --x meter.noise").out), [1 + 1, 2 + 1]);
}

#[test]
fn influence_is_drawn_as_bars_with_each_direction() {
    let desk = Desk::new();
    let header = "key,share_pct,share_low_pct,share_high_pct,direction,keep_from,keep_to\n";
    let rows = "meter.noise,61,55,67,lower,0.1 %,0.3 %\nresonator.q,9,6,12,higher,400,1000\n\
        meter.floor,0,0,1,none,1 nW,1 uW\ntogether,30,25,35,,,\n";
    desk.write("i.csv", format!("{header}{rows}"));
    let parts = [
        "61 % low is best 9 % high is best 0 % 30 %",
        "meter noise resonator Q meter noise floor together",
    ];
    assert_has(&words(&desk, "rollett plot i.csv"), &parts);
    desk.write("empty.csv", format!("{header}meter.noise,,,,,,\n"));
    desk.refuses("rollett plot empty.csv", &["no shares"]);
}

#[test]
fn a_comparison_shows_its_own_limit_or_none() {
    let desk = Desk::new();
    // Their bounds of about 1 % and 25 % agree with a limit of 5 % as well.
    desk.write("d.csv", "design,meter.noise\nquiet,0.1 %\nnoisy,2 %\n");
    let compare =
        "rollett compare data/corner.toml --trials 500 --designs d.csv --set claim.limit=10%";
    assert_has(&words(&desk, &format!("{compare} -o c.csv; rollett plot c.csv")), &["Limit 10 %"]);
    let piped = desk.ok(&format!("{compare} | rollett plot -"));
    assert!(!piped.out.contains("Limit") && piped.err.contains("--limit"));
    assert_has(&texts(&piped.out).join(" "), &["The claim holds for 1 of 2."]);
    assert_eq!(markers(&piped.out), [2, 2]);
}

#[test]
fn a_row_of_totals_is_left_out_with_a_warning() {
    let desk = samples();
    let expected = desk.ok("rollett plot s.csv --limit 5%").out;
    for row in ["Total,1.36,136,128,,", "Average,,,8,,", ",,,128,,"] {
        let ran = desk.ok(&format!("(cat s.csv; echo {row}) | rollett plot - --limit 5%"));
        assert_eq!(ran.out, expected);
        assert_has(&ran.err, &["leaves out 1 row"]);
    }
    desk.write("r.csv", "part,k_x,re_z_ohm\nR1,2,10\nR2,2,11\nTotal,4,21\n");
    let readings = desk.ok("rollett plot r.csv --x part");
    assert!(!readings.out.contains("Total") && readings.err.contains("\"Total\""));
    desk.write("named.csv", desk.read("s.csv").replace("\n16,", "\nTotal,"));
    assert_has(&words(&desk, "rollett plot named.csv"), &["5 of 16"]);
}

#[test]
fn the_page_holds_its_findings_and_no_markup_of_the_user() {
    let desk = Desk::new();
    desk.write("d.csv", "design,meter.noise,Price\n</script><i>,0.1 %,20\nnoisy,2 %,10\n");
    desk.ok("rollett compare data/corner.toml --trials 300 --designs d.csv --cost price --out out");
    let page = desk.read("out/report.html");
    assert_has(
        &page,
        &[
            "holds for 1 of 2",
            "Pareto front",
            "data-key=\"meter.noise\"",
            "&lt;/script&gt;&lt;i&gt;",
        ],
    );
    assert_eq!((page.matches("</script>").count(), page.matches("<i>").count()), (2, 0));
}
