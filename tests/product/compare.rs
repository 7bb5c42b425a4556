//! `compare`, and the screening that it shares with the searches of `verify`.

use rollett::study::{self, Row, Trend, Verdict};
use rollett::{Preset, Scenario};

use crate::support::*;

/// Checks each design's verdict and worst bound against its whole sweep, and returns how many hold.
fn assert_agrees_with_whole_sweeps(scenario: &Scenario) -> usize {
    let found = study::compare(&[("", scenario)], None, &()).unwrap();
    let rows = study::sweep(scenario, &()).unwrap();
    for (candidate, rows) in
        found.candidates.iter().zip(rows.chunks(rows.len() / found.candidates.len()))
    {
        assert_eq!(
            Some(candidate.worst.verdict),
            rows.iter().map(|row| row.verdict).max(),
            "{}",
            candidate.values
        );
        let excess = |row: &Row| row.statistics.bound.value / row.limit;
        let worst = rows.iter().max_by(|a, b| excess(a).total_cmp(&excess(b))).unwrap();
        let (whole, screened) = (worst.statistics.bound, excess(&candidate.worst) * worst.limit);
        assert!(
            screened >= whole.low && screened <= whole.value * (1.0 + 1e-12),
            "{}: {screened} for {whole:?}",
            candidate.values
        );
    }
    found.count(Verdict::Holds)
}

#[test]
fn screening_agrees_with_whole_sweeps_of_sampled_designs() {
    let ranges = [
        ("meter.noise", "0.02%..0.6%:log"),
        ("meter.floor", "1nW..3uW:log"),
        ("standard.tolerance", "0.5%..6%"),
        ("standard.resistance", "10..200:log"),
        ("matching.residual", "0..0.05"),
    ];
    for preset in [Preset::Paper, Preset::Improved] {
        let mut scenario = Scenario::preset(preset);
        scenario.set("run.trials", "20000").unwrap().set("dut.package", "0402").unwrap();
        scenario.sweep("frequency", "0.1GHz..1GHz:3").unwrap().sample_designs(&ranges, 32).unwrap();
        assert!((4..28).contains(&assert_agrees_with_whole_sweeps(&scenario)));
    }
}

#[test]
fn screening_finds_a_worst_point_that_is_not_where_it_would_be_expected() {
    for toml in [
        // Mistuning has no first-order error at all, and here it alone breaks the claim.
        "meter.noise = '0.3 %'\n[sweep]\nmatching.residual = [0, 0.12, 0.01]\ndut.resistance = { from = 20, to = 120, points = 21 }",
        // The worst is inside the grid, where the floor makes trials fail.
        "meter.noise = '0.1 %'\n[sweep]\nmeter.floor = [0, '20 uW', '1 nW']\ntwo_port.isolation = [6, 20, 8]\ndut.resistance = [40, 50, 60]",
        // Unlike points that all but tie: a uniform error against a normal one, next to the limit.
        "[sweep]\nstandard.distribution = ['uniform', 'normal', 'triangular']\nstandard.tolerance = { from = '4.9 %', to = '5.05 %', points = 16 }",
        // The limit differs from point to point.
        "meter.noise = '0.3 %'\n[sweep]\nclaim.limit = ['9 %', '1.3 %']\ndut.resistance = { from = 30, to = 120, points = 19 }",
    ] {
        for seed in 0..8 {
            let mut scenario = Scenario::from_toml(toml).unwrap();
            scenario
                .set("run.trials", "40000")
                .unwrap()
                .set_number("run.seed", seed.into())
                .unwrap();
            assert_agrees_with_whole_sweeps(&scenario);
        }
    }
}

#[test]
fn a_cost_marks_the_pareto_front_and_the_cheapest_that_holds() {
    let desk = Desk::new();
    // With no other source the bound is 0.95 of the tolerance.
    desk.write("rig.toml", "frequency = '1 GHz'");
    let table = "design,standard.tolerance,price\nfine,1 %,$900\nfair,4 %,\"$1,200.50\"\nplain,5 %,$300\ntwin,5 %,$300\npoor,8 %,$100\n";
    desk.write("d.csv", table);
    let ran = desk.ok("rollett compare rig.toml --designs d.csv --cost price");
    let header = "design,standard.tolerance_pct,price,bound_pct,bound_low_pct,bound_high_pct,verdict,pareto\n";
    assert!(ran.out.starts_with(header), "{}", ran.out);
    let column =
        |name: &str| ran.rows().iter().map(|row| row.text(name).to_string()).collect::<Vec<_>>();
    assert_eq!(column("pareto"), ["yes", "no", "yes", "yes", "yes"]);
    assert_eq!(column("price"), ["900", "1200.5", "300", "300", "100"]);
    assert_eq!(column("verdict"), ["holds", "holds", "holds", "holds", "fails"]);
    assert_has(&ran.err, &["holds for 4 of 5", "keeps the claim is plain (price 300"]);

    desk.refuses(
        "rollett compare rig.toml --designs d.csv --cost cost",
        &["no column \"cost\"", "price"],
    );
    for (cell, cause) in
        [("", "there is no cost"), ("€100", "another currency"), ("ask", "not a finite number")]
    {
        desk.write("d.csv", table.replace("$100", cell));
        desk.refuses(
            "rollett compare rig.toml --designs d.csv --cost price",
            &["d.csv:6", "\"poor\"", cause],
        );
    }
}

#[test]
fn scenarios_and_presets_stand_side_by_side() {
    let rows =
        Desk::new().ok("rollett compare data/corner.toml --preset bench --preset improved").rows();
    let names: Vec<&str> = rows.iter().map(|row| row.text("design")).collect();
    assert_eq!(names, ["data/corner.toml", "bench", "improved"]);
    // The independent model's figures.
    for (row, expected) in rows.iter().zip([4.01, 356.0, 2.64]) {
        assert_relative(row.number("bound_pct"), expected, 0.015);
    }
    assert_eq!([rows[0].text("frequency_hz"), rows[1].text("frequency_hz")], ["", "1000000000"]);
}

#[test]
fn samples_give_the_share_that_holds_and_rank_the_keys() {
    // The bound is 0.95 of the tolerance, so the claim holds on 5.26 % of a range of 20 %. The
    // generator's power plays no part without a floor.
    let mut scenario = Scenario::from_toml("run.trials = 20000").unwrap();
    scenario
        .sample_designs(&[("generator.power", "1mW..20mW"), ("standard.tolerance", "0..20%")], 256)
        .unwrap();
    let found = study::compare(&[("", &scenario)], None, &()).unwrap();
    let (share, expected) = (found.share.unwrap(), 0.05 / 0.95 / 0.2);
    assert_within(share.value, expected, 2.0 / 256.0);
    // The normal approximation of the binomial, which the exact interval slightly exceeds.
    let width = 2.0 * 1.96 * (expected * (1.0 - expected) / 256.0).sqrt();
    assert!((width..1.15 * width).contains(&(share.high - share.low)), "{share:?}");
    let ranked: Vec<_> = found.influences.iter().map(|own| (own.key, own.trend)).collect();
    assert_eq!(
        ranked,
        [("standard.tolerance", Trend::LowerIsBetter), ("generator.power", Trend::Unclear)]
    );
    assert!(found.influences[0].share > 0.99 && found.influences[1].share < 0.01);

    // A standard far from the unknown is bad on either side.
    let mut scenario =
        corner(&[("run.trials", "2000"), ("dut.resistance", "50"), ("meter.floor", "1 uW")]);
    scenario.sample_designs(&[("standard.resistance", "2..5000:log")], 32).unwrap();
    assert_eq!(
        study::compare(&[("", &scenario)], None, &()).unwrap().influences[0].trend,
        Trend::BestInside
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_study_of_many_designs_keeps_no_memory_from_their_runs() {
    // A run has about 36 kB of blocks. If the allocator could not reuse them, they would add 360 MB.
    let line = "exec rollett compare fixtures/hard-cases/two-points.toml --vary meter.noise=0.05%..0.5% \
                --vary resonator.q=200..2000 --samples 10000 --threads 1 2> /dev/null";
    let desk = Desk::new();
    let mut child = desk.shell(line).stdout(std::process::Stdio::piped()).spawn().unwrap();
    // The table comes after all runs, and is too long for the pipe, so the command waits here.
    std::io::Read::read_exact(child.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    let status = read(format!("/proc/{}/status", child.id()));
    assert!(child.wait_with_output().unwrap().status.success());
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    let kilobytes: u64 = peak.trim_end_matches("kB").trim().parse().unwrap();
    assert!(kilobytes < 100_000, "{kilobytes} kB");
}
