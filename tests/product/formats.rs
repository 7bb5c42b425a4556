//! Stored files keep opening.

use crate::support::*;

#[test]
fn files_of_format_1_open_whole() {
    let desk = Desk::new();
    let run = |command: &str| desk.ok(&format!("cd fixtures/format-1 && rollett {command}"));
    let stored = desk.read("fixtures/format-1/results.csv");
    assert_eq!(run("merge shard-2.csv shard-1.csv").out, stored);

    // Seeded digits may change between releases; distributions may not.
    let (fresh, stored) = (run("sweep scenario.toml").rows(), records(&stored));
    assert_eq!(fresh.len(), stored.len());
    for (fresh, stored) in fresh.iter().zip(&stored) {
        let error = (stored.number("bound_high_pct") - stored.number("bound_low_pct")) / 3.92;
        assert_within(
            fresh.number("bound_pct"),
            stored.number("bound_pct"),
            SIGMAS * 2f64.sqrt() * error,
        );
    }
    for results in ["results.csv", "results.json"] {
        assert_has(
            &run(&format!("plot {results} --x dut.resistance --by estimator")).out,
            &["Limit 8 %", "weighted"],
        );
    }
    let rows = run("estimate readings.csv").rows();
    assert_eq!(rows.len(), stored.len());
    rows.iter()
        .for_each(|row| assert_relative(row.number("re_z_ohm"), row.number("actual_ohm"), 1e-9));
}

#[test]
fn files_with_designs_open_whole() {
    let desk = Desk::new();
    let run =
        |command: &str| desk.ok(&format!("cd fixtures/format-1/designs && rollett {command}"));
    let stored = desk.read("fixtures/format-1/designs/results.csv");
    assert_eq!(run("merge shard-2.csv shard-1.csv").out, stored);
    let stored = records(&stored);
    let scenario = desk.read("fixtures/format-1/designs/scenario.toml");
    desk.write("bare.toml", scenario.split("[[design]]").next().unwrap());
    for subject in ["scenario.toml", "../../../bare.toml --designs designs.csv"] {
        let fresh = run(&format!("sweep {subject}")).rows();
        assert_eq!(fresh.len(), stored.len());
        for (fresh, stored) in fresh.iter().zip(&stored) {
            for column in ["design", "meter.noise_pct", "price", "dut.resistance_ohm", "verdict"] {
                assert_eq!(fresh.text(column), stored.text(column));
            }
        }
    }
    for figure in ["results.csv --x dut.resistance --by design", "compare.csv"] {
        let drawn = run(&format!("plot {figure}"));
        assert_has(&drawn.out, &["Limit 5 %", "plain", "fine"]);
        assert_eq!(drawn.err, "");
    }
}

#[test]
fn a_later_format_is_refused_and_init_is_the_papers_scenario() {
    let desk = Desk::new();
    desk.write("later.toml", "format = 2");
    desk.refuses("rollett sweep later.toml", &["format"]);
    desk.write(
        "later.csv",
        desk.read("fixtures/format-1/shard-1.csv").replace("format 1", "format 2"),
    );
    desk.refuses("rollett merge later.csv", &["format 2", "upgrade"]);
    assert_eq!(
        desk.ok("rollett init > rig.toml && rollett sweep rig.toml --trials 100").out,
        desk.ok("rollett sweep --trials 100").out
    );
}
