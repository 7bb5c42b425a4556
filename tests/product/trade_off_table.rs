//! `compare --per`, and tables for a paper.

use crate::support::*;

const RIG: &str = "data/corner.toml --sweep dut.resistance=10,50,120 --trials 20000";
const PER: &str = "--per meter.noise=0.1%,0.5% --per standard.tolerance=0.1%..5%:3";

#[test]
fn each_row_is_the_worst_of_a_whole_sweep_at_its_values() {
    let desk = Desk::new();
    let rows = desk.ok(&format!("rollett compare {RIG} {PER}")).rows();
    let sweep = desk.ok(&format!("rollett sweep {RIG} {}", PER.replace("--per", "--sweep"))).rows();
    assert_eq!(rows.len(), 6);
    for row in &rows {
        let keys = ["meter.noise_pct", "standard.tolerance_pct"];
        let alike =
            sweep.iter().filter(|point| keys.iter().all(|key| point.text(key) == row.text(key)));
        let worst = alike.map(|point| point.number("bound_pct")).fold(0.0, f64::max);
        assert_eq!(row.number("bound_pct"), worst);
    }
}

#[test]
fn two_keys_give_a_grid_a_map_and_a_report_and_shards_merge() {
    let desk = Desk::new();
    let compare = format!("rollett compare {RIG} {PER}");
    let whole = desk.ok(&compare);
    let grid = desk.ok(&format!("{compare} --format table")).out;
    let cell = |row: &Record| {
        format!(
            "{:.1} %{}",
            row.number("bound_pct"),
            if row.text("verdict") == "fails" { "*" } else { "" }
        )
    };
    for (line, noise) in whole.rows().chunks(3).zip(["0.1 %", "0.5 %"]) {
        assert_has(
            &grid,
            &[&format!("{noise} {}", Vec::from_iter(line.iter().map(cell)).join(" "))],
        );
    }
    assert_has(&grid, &["Meter noise 0.1 % 2.55 % 5 %", "* marks a bound that fails"]);

    desk.ok(&format!("for k in 1 2; do {compare} --shard $k/2 -o part$k.csv; done"));
    desk.ok("rollett merge part1.csv part2.csv -o all.csv && rollett plot all.csv -o map.svg");
    assert_eq!(desk.read("all.csv"), whole.out);
    assert_has(&desk.read("map.svg"), &["Meter noise", "Standard tolerance", "Limit 5 %"]);
    desk.ok(&format!("{compare} --out study"));
    assert_eq!(desk.ok("rollett compare study/scenario.toml").out, whole.out);
    assert_has(&desk.read("study/report.html"), &["Limit 5 %"]);
}

#[test]
fn doubtful_values_are_refused() {
    let desk = Desk::new();
    desk.refuses("rollett compare --per meter.noise", &["--per", "is not swept"]);
    desk.refuses("rollett compare --per meter.noise=1%,0.01", &["--per", "meter.noise"]);
    desk.refuses("rollett compare --per meter.nois=1%,2%", &["did you mean meter.noise"]);
    desk.refuses("rollett compare --per run.seed=1,2", &["cannot be swept"]);
}

#[test]
fn a_users_text_stays_text_in_markdown_and_latex() {
    let desk = Desk::new();
    desk.write(
        "odd.csv",
        "design,meter.noise_pct,a|b_c\n\\input{x} 50% & <b>*R*</b>,0.1,[l](http://x)\n",
    );
    let compare = "rollett compare data/corner.toml --designs odd.csv --trials 2000";
    desk.ok(&format!("{compare} -o t.md && {compare} -o t.tex"));
    assert_has(
        &desk.read("t.md"),
        &[
            r"| Design | Meter noise | a\|b\_c | Error bound (%) |",
            r"| \\input{x} 50% \& \<b\>\*R\*\</b\> | 0.1 % | \[l\](http\://x) |",
        ],
    );
    assert_has(
        &desk.read("t.tex"),
        &[
            r"Design & Meter noise & a\textbar{}b\_c & Error bound (\%) &",
            r"\textbackslash{}input\{x\} 50\% \& \textless{}b\textgreater{}{*}R{*}",
            r"\end{tabular}",
        ],
    );
    assert_eq!(desk.ok(&format!("{compare} --format markdown")).out, desk.read("t.md"));
}
