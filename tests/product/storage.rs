//! Files hold what their names promise, their metadata belong to them, and none is lost.

#[cfg(target_os = "linux")]
mod faults;
mod moved;

use crate::support::*;

const SWEEP: &str = "rollett sweep data/corner.toml --sweep dut.resistance=10,50 --trials 2000";
/// A rig with a bias and no random error, which is quickly verified.
const QUIET: &str =
    "matching.loss = '0.001 dB'\nrun.trials = 100\nsweep.'dut.resistance' = [10, 50]\n";
const PLOT: &str = "--x dut.resistance";

#[test]
fn metadata_count_only_while_they_describe_the_table() {
    let desk = Desk::new();
    let strict = "--set claim.coverage=68% --set claim.limit=9%";
    desk.ok(&format!("{SWEEP} {strict} -o r.csv; ln -s r.csv link.csv"));
    desk.write("quiet.toml", QUIET);
    desk.ok(&format!("rollett verify quiet.toml {strict} --out run"));
    // The released summary has no hash.
    desk.ok("cp -r run old; sed s/results_sha256/unknown/ run/summary.json > old/summary.json");
    for file in ["link.csv", "run/results.csv", "old/results.csv"] {
        let fresh = desk.ok(&format!("rollett plot {file} {PLOT}"));
        assert_has(&fresh.out, &["68 %", "Limit 9 %"]);
        assert_eq!(fresh.err, "");
        let stale = desk.ok(&format!("{SWEEP} > {file}; rollett plot {file} {PLOT}"));
        assert!(!stale.out.contains("68 %") && !stale.out.contains("Limit 9 %"), "{file}");
        assert_has(&stale.err, &["not the one that the metadata beside it describe"]);
    }
}

#[test]
fn a_word_among_a_swept_keys_numbers_is_refused() {
    let desk = Desk::new();
    desk.write("r.csv", desk.ok(SWEEP).out.replace("\n50,", "\n50 or so,"));
    desk.refuses(&format!("rollett plot r.csv {PLOT}"), &["r.csv:3", "\"50 or so\""]);
}

#[test]
fn only_spreadsheets_get_an_apostrophe() {
    let desk = Desk::new();
    desk.ok("cp data/isolator.s2p ./-40C.s2p; cp data/isolator.s2p ./+85C.s2p");
    let sweep =
        "rollett sweep data/corner.toml --trials 100 --sweep two_port.touchstone=-40C.s2p,+85C.s2p";
    desk.ok(&format!("{sweep} -o r.json; for i in 1 2; do {sweep} --shard $i/2 -o s$i.csv; done"));
    assert_has(&desk.read("s1.csv"), &["'-40C.s2p"]);
    assert_has(&desk.read("r.json"), &["\"-40C.s2p\"", "\"+85C.s2p\""]);
    for format in ["json", "table", "csv"] {
        let merged = desk.ok(&format!("rollett merge s1.csv s2.csv --format {format}")).out;
        assert_eq!(merged, desk.ok(&format!("{sweep} --format {format}")).out);
    }
    let figure = desk
        .ok(&format!(
            "{sweep} --sweep dut.resistance=10,20 | rollett plot - {PLOT} --by two_port.touchstone"
        ))
        .out;
    assert!(figure.contains("-40C.s2p") && !figure.contains(";-40C") && !figure.contains("'-40C"));
}

#[test]
fn a_name_gets_the_format_that_it_promises_or_a_refusal() {
    let desk = Desk::new();
    let tabs = desk.ok(SWEEP).out.replace(',', "\t");
    desk.ok(&format!("{SWEEP} -o r.TSV; for i in 1 2; do {SWEEP} --shard $i/2 -o $i.tsv; done"));
    desk.ok(&format!("rollett merge 1.tsv 2.tsv -o merged.tsv; rollett plot r.TSV {PLOT}"));
    assert_eq!([desk.read("r.TSV"), desk.read("merged.tsv")], [&*tabs; 2]);
    desk.write("quiet.toml", QUIET);
    let printed = desk.ok("rollett verify quiet.toml --format tsv").out;
    assert_eq!(printed, desk.read("rollett-out/results.csv").replace(',', "\t"));
    for name in ["r.parquet", "r.csv.gz", "r.XLSX", "r.jsonl"] {
        assert_has(&desk.run(&format!("{SWEEP} -o {name}")).ends(2).err, &["name a .csv"]);
        assert!(!desk.path(name).exists());
    }
}

#[test]
fn a_foreign_file_under_the_journals_name_is_kept() {
    for (content, flag) in [
        ("my notes\n", ""),
        ("my notes\n", "--resume"),
        ("no line end", ""),
        ("\0\n\n", "--resume"),
    ] {
        let desk = Desk::new();
        desk.write("r.csv.part", content);
        desk.write("r.csv.part.meta.json", "{}");
        let said = desk.ok(&format!("{SWEEP} -o r.csv {flag}")).err;
        assert_has(&said, &["kept as r.csv.part.~1~", "kept as r.csv.part.meta.json.~1~"]);
        assert_eq!(
            [desk.read("r.csv.part.~1~"), desk.read("r.csv.part.meta.json.~1~")],
            [content, "{}"]
        );
    }
    let desk = Desk::new();
    desk.write("notes", "mine");
    desk.refuses(
        &format!("ln -s notes r.csv.part; {SWEEP} -o r.csv"),
        &["r.csv.part is in the way"],
    );
    assert_eq!(desk.read("notes"), "mine");
}

#[test]
#[cfg(target_os = "linux")]
fn a_redirected_stream_is_added_to_and_never_replaced() {
    let desk = Desk::new();
    let expected = format!("before\n{}after\n", desk.ok(SWEEP).out);
    desk.ok("ln -s /dev/stdout out");
    for (name, number) in [
        ("/dev/stdout", 1),
        ("/dev/stderr", 2),
        ("/dev/fd/2", 2),
        ("/proc/self/fd/1", 1),
        ("out", 1),
    ] {
        desk.ok(&format!(
            "{{ echo before >&{number}; {SWEEP} -o {name}; echo after >&{number}; }} {number}> log"
        ));
        assert_eq!(desk.read("log"), expected, "{name}");
    }
    desk.ok(&format!("echo before > log; {SWEEP} -o /dev/fd/3 3>> log; echo after >> log"));
    assert_eq!(desk.read("log"), expected);
}

#[test]
fn a_link_is_written_through_even_if_its_file_is_yet_to_come() {
    let desk = Desk::new();
    for (number, command) in
        [SWEEP, "rollett init", "rollett estimate data/readings.csv"].iter().enumerate()
    {
        desk.ok(&format!(
            "mkdir {number}; ln -s real {number}/second; ln -s {number}/second first-{number}"
        ));
        desk.ok(&format!(
            "{command} -o first-{number}; test -L first-{number} -a -L {number}/second"
        ));
        assert_eq!(desk.read(&format!("{number}/real")), desk.ok(command).out);
    }
    desk.refuses("ln -s circle circle; rollett init -o circle", &["cannot write circle"]);
    desk.ok("test -L circle");
}

#[test]
fn runs_that_end_together_each_keep_a_whole_set_of_files() {
    use rollett::report::Report;
    use rollett::{Scenario, Study};

    const RUNS: usize = 6;
    let desk = Desk::new();
    let quiet = |run| {
        Scenario::from_toml(&format!(
            "{QUIET}run.seed = {run}
standard.resistance = 4{run}"
        ))
    };
    let rigs = (0..RUNS).map(|run| quiet(run).unwrap());
    let rigs: Vec<_> = rigs.map(|rig| (Report::new(&Study::new(&rig)).unwrap(), rig)).collect();
    let start = std::sync::Barrier::new(RUNS);
    std::thread::scope(|scope| {
        for (report, rig) in &rigs {
            scope.spawn(|| {
                start.wait();
                let saved = [report.save(desk.path("out")), rig.save(desk.path("rig.toml"))];
                assert!(saved.iter().all(Result::is_ok), "{saved:?}");
            });
        }
    });
    let folders = (1..RUNS).map(|number| format!("out/earlier-{number}")).chain(["out".into()]);
    let seed_of = |folder: String| {
        let summary: serde_json::Value =
            serde_json::from_str(&desk.read(&format!("{folder}/summary.json"))).unwrap();
        let seed = summary["seed"].as_u64().unwrap() as usize;
        let results = rigs[seed].0.results().to_text(rollett::table::Format::Csv);
        assert_eq!(desk.read(&format!("{folder}/results.csv")), results);
        seed
    };
    assert_eq!(folders.map(seed_of).collect::<std::collections::BTreeSet<_>>().len(), RUNS);
    assert_eq!(desk.ok("grep -h '^seed' rig.toml* | sort -u | wc -l").out.trim(), RUNS.to_string());
    assert_eq!(desk.ok("find . -name '.rollett*'").out, "");
}
