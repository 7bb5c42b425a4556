//! Stored files keep opening.

use serde_json::Value;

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
        assert_has(&drawn.out, &["plain", "fine"]);
        // That release kept no sidecar of a comparison, and two verdicts do not tell its limit.
        assert_eq!(drawn.out.contains("Limit 5 %"), figure != "compare.csv");
        assert_eq!(drawn.err.contains("no limit is drawn"), figure == "compare.csv");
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

/// Runs a command among the files that release 0.2.1 wrote.
fn among_stored(desk: &Desk, command: &str) -> Ran {
    desk.ok(&format!("cd fixtures/format-1/0.2.1 && rollett {command}"))
}

fn stored(name: &str) -> String {
    read(format!("tests/fixtures/format-1/0.2.1/{name}"))
}

/// Checks that a fresh table starts with the stored columns, that it has the same keys and names in
/// each row, and that its bounds are of the same distribution.
#[track_caller]
fn assert_repeats(fresh: &str, stored: &str) {
    let header = stored.lines().next().unwrap();
    assert!(fresh.starts_with(header), "{fresh}");
    let settings = header.split(',').take_while(|name| !["actual_ohm", "bound_pct"].contains(name));
    let (fresh, stored) = (records(fresh), records(stored));
    assert_eq!(fresh.len(), stored.len());
    for (fresh, stored) in fresh.iter().zip(&stored) {
        settings.clone().for_each(|name| assert_eq!(fresh.text(name), stored.text(name)));
        let error = (stored.number("bound_high_pct") - stored.number("bound_low_pct")) / 3.92;
        let allowed = SIGMAS * 2f64.sqrt() * error;
        assert_within(fresh.number("bound_pct"), stored.number("bound_pct"), allowed);
    }
}

/// Checks that `fresh` has every field of `stored`, with the same value.
#[track_caller]
fn assert_contains(fresh: &Value, stored: &Value, path: &str) {
    match stored.as_object() {
        Some(fields) => {
            fields.iter().for_each(|(name, own)| assert_contains(&fresh[name], own, name))
        }
        None => assert_eq!(fresh, stored, "{path}"),
    }
}

#[test]
fn scenarios_of_0_2_1_keep_every_value_and_their_fingerprints() {
    let desk = Desk::new();
    for preset in ["paper", "bench", "improved"] {
        let sweep = |subject: String| among_stored(&desk, &format!("sweep {subject} --trials 50"));
        assert!(
            sweep(format!("init-{preset}.toml")).out == sweep(format!("--preset {preset}")).out
        );
    }
    for (scenario, metadata) in
        [("rig.toml", "results.json.meta.json"), ("verify/scenario.toml", "verify/summary.json")]
    {
        among_stored(&desk, &format!("sweep {scenario} -o ../../../fresh.csv"));
        let [fresh, stored] = [desk.read("fresh.csv.meta.json"), stored(metadata)]
            .map(|text| serde_json::from_str::<Value>(&text).unwrap());
        for field in ["scenario", "fingerprint", "seed", "points", "limit_pct"] {
            assert_contains(&fresh[field], &stored[field], field);
        }
    }
}

#[test]
fn the_runs_of_0_2_1_can_be_repeated() {
    let desk = Desk::new();
    let ranges = "--vary meter.noise=0.1%..2%:log --vary generator.power=1mW..20mW --samples 24";
    for (command, results) in [
        ("sweep files.toml", "results.csv"),
        ("sweep verify/scenario.toml", "verify/results.csv"),
        ("compare rig.toml --designs candidates.csv --cost price", "compare.csv"),
        (&format!("compare rig.toml {ranges}"), "sampled.csv"),
    ] {
        assert_repeats(&among_stored(&desk, command).out, &stored(results));
    }
    let fresh = among_stored(&desk, "estimate readings.csv --scenario rig.toml").rows();
    let estimates = records(&stored("estimates.csv"));
    assert_eq!(fresh.len(), estimates.len());
    for (fresh, stored) in fresh.iter().zip(&estimates) {
        assert_relative(fresh.number("re_z_ohm"), stored.number("re_z_ohm"), 1e-9);
    }
}

#[test]
fn the_tables_of_0_2_1_merge_and_are_drawn() {
    let desk = Desk::new();
    assert_eq!(among_stored(&desk, "merge shard-2.csv shard-1.csv").out, stored("results.csv"));
    let curves = "--x dut.resistance --by dut.package";
    for (figure, words) in [
        (format!("results.csv {curves}"), &["Limit 5 %", "0603"][..]),
        (format!("results.tsv {curves}"), &["Limit 4 %", "0603"]),
        (format!("results.json {curves}"), &["Limit 4 %", "0603"]),
        (format!("verify/results.csv {curves}"), &["Limit 4 %", "0603"]),
        ("compare.csv".into(), &["calibrated"]),
        ("compare.json".into(), &["calibrated"]),
        ("budget.csv".into(), &["meter noise", "standard tolerance"]),
        ("solve.csv --x dut.resistance".into(), &["<polyline"]),
    ] {
        assert_has(&among_stored(&desk, &format!("plot {figure}")).out, words);
    }
}

#[test]
fn a_run_that_0_2_1_left_unfinished_goes_on() {
    let desk = Desk::new();
    let sweep = "sweep files.toml --trials 40000 --sweep meter.noise=0.1%..1%:40";
    let part = stored("broken.csv.part");
    let (whole_rows, _) = part.rsplit_once('\n').unwrap();
    let resumed = among_stored(&desk, &format!("{sweep} -o broken.csv --resume"));
    assert_has(
        &resumed.err,
        &[&format!("resuming after {} of 480", whole_rows.lines().count() - 1)],
    );
    let finished = desk.read("fixtures/format-1/0.2.1/broken.csv");
    assert!(finished.starts_with(whole_rows));
    assert_eq!(records(&finished).len(), 480);
}

#[test]
fn a_folder_of_0_2_1_is_kept_when_verify_writes_another_run_there() {
    let desk = Desk::new();
    among_stored(&desk, "verify rig.toml --trials 500 --out verify");
    let folder = std::fs::read_dir(desk.path("fixtures/format-1/0.2.1/verify")).unwrap();
    let mut paths = folder.map(|entry| entry.unwrap().path());
    let kept = paths.find(|path| path.is_dir()).unwrap();
    for name in ["summary.json", "scenario.toml", "results.csv"] {
        assert_eq!(read(kept.join(name)), stored(&format!("verify/{name}")));
    }
}

#[test]
fn a_design_study_of_0_3_0_merges_repeats_and_is_read() {
    let desk = Desk::new();
    let run = |command: &str| desk.ok(&format!("cd fixtures/format-1/0.3.0 && rollett {command}"));
    let stored = |name: &str| read(format!("tests/fixtures/format-1/0.3.0/{name}"));
    let results = stored("study/results.csv");
    assert_eq!(run("merge shard-1.csv shard-2.csv").out, results);
    run("merge shard-1.csv shard-2.csv --out merged");
    for scenario in ["study.toml", "study/scenario.toml"] {
        assert_repeats(&run(&format!("compare {scenario}")).out, &results);
    }
    let (fresh, influence) =
        (run("influence study/results.csv").rows(), stored("study/influence.csv"));
    assert_eq!(fresh.len(), records(&influence).len());
    for (fresh, stored) in fresh.iter().zip(records(&influence)) {
        for column in ["key", "direction"] {
            assert_eq!(fresh.text(column), stored.text(column));
        }
    }
    assert_has(&run("plot study/results.csv").out, &["Limit 4 %"]);
    assert_has(&run("plot study/influence.csv").out, &["meter noise"]);
    assert_repeats(&run("sweep analyser.toml").out, &stored("analyser.csv"));
}

#[test]
fn a_run_of_0_2_1_goes_on_though_its_preset_has_another_title_now() {
    let desk = Desk::new();
    let sweep = "sweep --preset improved --set frequency=1GHz --set dut.package=0402 --trials 200";
    let resume = |shard: u8| {
        among_stored(&desk, &format!("{sweep} --shard {shard}/2 -o improved-{shard}.csv --resume"))
    };
    assert_has(&resume(1).err, &["complete already"]);
    assert_has(&resume(2).err, &["resuming after 20 of 36"]);
    let merged = among_stored(&desk, "merge improved-1.csv improved-2.csv").out;
    assert_repeats(&among_stored(&desk, sweep).out, &merged);
}

#[test]
fn stored_shards_with_files_join_those_of_a_retitled_scenario() {
    let desk = Desk::new();
    among_stored(&desk, "sweep files.toml --set title=New --shard 2/2 -o new.csv");
    assert_repeats(&among_stored(&desk, "merge shard-1.csv new.csv").out, &stored("results.csv"));

    let run = |command: &str| desk.ok(&format!("cd fixtures/format-1/0.3.0 && rollett {command}"));
    let resumed = run("compare study.toml --set title=New --shard 2/2 -o broken-2.csv --resume");
    assert_has(&resumed.err, &["resuming after 21 of 24"]);
    let results = read("tests/fixtures/format-1/0.3.0/study/results.csv");
    assert_repeats(&run("merge shard-1.csv broken-2.csv").out, &results);
}

#[test]
fn the_files_of_0_3_1_merge_repeat_and_are_drawn() {
    let desk = Desk::new();
    let run = |command: &str| desk.ok(&format!("cd fixtures/format-1/0.3.1 && rollett {command}"));
    let results = read("tests/fixtures/format-1/0.3.1/results.csv");
    assert_eq!(run("merge shard-1.csv shard-2.csv").out, results);
    // A fresh shard joins a stored one only while the scenario keeps its fingerprint.
    run("sweep cable.toml --shard 2/2 -o fresh.csv");
    assert_repeats(&run("merge shard-1.csv fresh.csv").out, &results);
    assert_has(
        &run("plot results.csv --x matching.residual --by dut.resistance").out,
        &["Limit 5 %"],
    );
    assert_has(&run("plot solve.csv --x dut.resistance").out, &["Fixture delay (ps)"]);
}

#[test]
fn the_files_of_0_4_0_merge_repeat_and_are_drawn() {
    let desk = Desk::new();
    let run = |command: &str| desk.ok(&format!("cd fixtures/format-1/0.4.0 && rollett {command}"));
    let results = read("tests/fixtures/format-1/0.4.0/results.csv");
    assert_eq!(run("merge shard-1.csv shard-2.csv").out, results);
    run("sweep certificate.toml --shard 2/2 -o fresh.csv");
    assert_repeats(&run("merge shard-1.csv fresh.csv").out, &results);
    assert_repeats(&run("sweep resolved.toml").out, &results);
    let curves = run("plot results.csv --x error.mismatch --by uncertain.dut.inductance.offset");
    assert_has(&curves.out, &["Limit 5 %"]);
    assert_has(&run("plot budget.csv").out, &["mismatch"]);
    assert_has(&run("plot grid.csv").out, &["Standard tolerance", "Limit 5 %", "Rig:"]);
    assert_has(&run("influence grid.csv").out, &["meter.noise"]);
    assert_has(&run("plot boundary.csv").out, &["holds below the line", "Rig:"]);
}
