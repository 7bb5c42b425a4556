//! Resuming, shards and their merge.

use std::time::Duration;

use crate::support::*;

/// Long enough to be killed after its first rows.
const LONG: &str = "rollett sweep data/own-isolator.toml --sweep meter.noise=0.1%..1%:40 --trials 50000 --threads 1";

/// Starts `LONG` and kills it once some rows are on disk.
fn interrupt(desk: &Desk, file: &str) {
    let mut child = desk.shell(&format!("exec {LONG} -o {file}")).spawn().unwrap();
    while !std::fs::metadata(desk.path(&format!("{file}.part"))).is_ok_and(|part| part.len() > 2000)
    {
        assert!(child.try_wait().unwrap().is_none(), "the run ended before it could be killed");
        std::thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes() {
    let desk = Desk::new();
    for (file, format) in [("out.csv", "csv"), ("out.json", "json")] {
        desk.write(file, "earlier");
        interrupt(&desk, file);
        assert_eq!(desk.read(file), "earlier");
        let part = format!("{file}.part");
        desk.write(&part, desk.read(&part) + "10,1000");
        assert_has(&desk.ok(&format!("{LONG} -o {file} --resume")).err, &["resuming after"]);
        assert!(desk.read(file) == desk.ok(&format!("{LONG} --format {format}")).out);
        assert_eq!(desk.read(&format!("{file}.~1~")), "earlier");
        assert!(!desk.path(&part).exists());
        assert_has(
            &desk.read(&format!("{file}.meta.json")),
            &["\"version\"", "\"seed\": 1", "\"trials\": 50000"],
        );
        assert_has(&desk.ok(&format!("{LONG} -o {file} --resume")).err, &["complete already"]);
    }
}

#[test]
fn resuming_refuses_a_changed_scenario_or_file() {
    let desk = Desk::new();
    interrupt(&desk, "out.csv");
    let part = desk.read("out.csv.part");
    desk.refuses(&format!("{LONG} -o out.csv --resume --seed 2"), &["the scenario has changed"]);
    desk.write("data/isolator.s2p", desk.read("data/isolator.s2p").replace("-0.60", "-0.61"));
    desk.refuses(
        &format!("{LONG} -o out.csv --resume"),
        &["a file that the scenario names has changed"],
    );
    desk.ok("rollett sweep data/corner.toml -o out.csv");
    assert!(desk.read("out.csv.part.~1~") == part);
}

#[test]
fn a_resumed_run_gives_the_warnings_of_an_unbroken_one() {
    let desk = Desk::new();
    // The first rows cannot be measured, or sink into the floor.
    let sweep = "rollett sweep data/corner.toml --trials 500 --sweep meter.floor=50uW,20uW,1nW --sweep dut.resistance=-500,10,20 --sweep dut.inductance=1nH,2nH -o out.csv";
    let (whole, rows) = (desk.ok(sweep).err, desk.read("out.csv"));
    assert_has(&whole, &["6 of 18 points", "worst at meter.floor = 50 µW"]);
    let sidecar = desk.read("out.csv.meta.json");
    for kept in [3, 13, 18] {
        desk.write("out.csv.part", rows.split_inclusive('\n').take(1 + kept).collect::<String>());
        desk.write("out.csv.part.meta.json", &sidecar);
        let resumed = desk.ok(&format!("{sweep} --resume")).err;
        assert_eq!(resumed, format!("note: resuming after {kept} of 18 points\n{whole}"));
        assert_eq!(desk.read("out.csv"), rows);
    }
    for (part, cause) in [
        (rows.replace(",500,", ",5e2,"), "row 1 is not"),
        (rows.replace("trials", "tries"), "header"),
    ] {
        desk.write("out.csv.part", part);
        desk.write("out.csv.part.meta.json", &sidecar);
        desk.refuses(&format!("{sweep} --resume"), &["cannot resume", cause]);
    }
}

/// Runs a job's script at once, as Slurm would under `SBATCH_EXPORT=NONE`: with no variable of ours.
const SBATCH: &str = r#"#!/bin/bash
script=$(mktemp ./job.XXXXXX) tasks=1
cat > "$script"
for option; do [[ $option == --array=1-* ]] && tasks=${option#*=1-}; done
for task in $(seq "$tasks"); do env -i PATH=/usr/bin:/bin SLURM_ARRAY_TASK_ID="$task" bash "$script" || exit; done
echo '7;cluster'
"#;

#[test]
fn the_slurm_script_needs_no_exported_variable() {
    let desk = Desk::new();
    desk.write("sbatch", SBATCH);
    desk.write("scontrol", "#!/bin/sh\necho 'MaxArraySize = 3'\n");
    desk.ok("chmod +x sbatch scontrol; cp data/pad.toml \"a pad's.toml\"");
    desk.ok(
        "PATH=$PWD:$PATH SBATCH_EXPORT=NONE bash examples/slurm.sh \"a pad's.toml\" '5 % $x.csv' 3",
    );
    let whole = desk.ok("rollett sweep data/pad.toml").out;
    assert_eq!(desk.read("5 % $x.csv"), whole);

    let again = "PATH=$PWD:$PATH bash examples/slurm.sh data/pad.toml '5 % $x.csv' 3";
    desk.ok(&format!("rm 5*.shards/2.csv '5 % $x.csv'; {again} --set title=New"));
    assert_eq!(desk.read("5 % $x.csv"), whole);
    assert_has(&desk.run(&format!("{again} --seed 2")).ends(2).err, &["of another scenario"]);
}

const SHORT: &str = "rollett sweep data/negative-resistance.toml --trials 3000";

#[test]
fn shards_in_any_order_join_into_the_unsharded_result() {
    let desk = Desk::new();
    // With more shards than points, some are empty.
    for count in [1, 3, 12] {
        desk.ok(&format!("mkdir {count}; for i in $(seq {count}); do {SHORT} --shard $i/{count} -o {count}/$i.csv; done"));
        for format in ["csv", "json", "table"] {
            let merged =
                desk.ok(&format!("rollett merge $(ls -r {count}/*.csv) --format {format}")).out;
            assert_eq!(merged, desk.ok(&format!("{SHORT} --format {format}")).out);
        }
    }
    desk.ok(&format!("touch 3/._1.csv && rollett merge 3 -o merged.csv && {SHORT} -o whole.csv"));
    assert_eq!(desk.read("merged.csv.meta.json"), desk.read("whole.csv.meta.json"));
}

#[test]
fn designs_keep_their_own_words_through_shards_and_a_resumed_run() {
    let desk = Desk::new();
    desk.write("d.csv", "design,meter.noise,-remark,verdict\n-3 dB,1 %,=1+1,007\n\"a, b\",,\"two\nlines\",12\nc,9 %,,x\n");
    let sweep = "rollett sweep data/corner.toml --trials 200 --designs d.csv";
    desk.ok(&format!("mkdir s; for i in 1 2; do {sweep} --shard $i/2 -o s/$i.csv; done"));
    for format in ["csv", "tsv", "json", "table"] {
        let whole = desk.ok(&format!("{sweep} --format {format}")).out;
        assert_eq!(desk.ok(&format!("rollett merge s --format {format}")).out, whole);
        desk.ok(&format!("{sweep} -o r.csv; head -n 2 r.csv > {format}.part; cp r.csv.meta.json {format}.part.meta.json"));
        let resumed = desk.ok(&format!("{sweep} --format {format} -o {format} --resume"));
        assert_has(&resumed.err, &["resuming after 1 of 3"]);
        assert_eq!(desk.read(format), whole);
    }
    assert_has(&desk.read("json"), &["\"design\": \"-3 dB\"", "\"-remark\": \"=1+1\""]);
}

#[test]
fn a_missing_doubled_foreign_or_cut_shard_is_refused_by_name() {
    let desk = Desk::new();
    desk.ok(&format!(
        "for i in 1 2 3; do {SHORT} --shard $i/3 > $i.csv; done; {SHORT} > whole.csv"
    ));
    desk.ok(&format!(
        "{SHORT} --shard 2/3 --seed 9 > other.csv; cp 1.csv copy.csv; sed '$d' 2.csv > short.csv"
    ));
    desk.write("saved.csv", desk.read("2.csv").replace(",3000,", ",\"3,000\","));
    desk.write(
        "edited.csv",
        desk.read("2.csv").replace(",holds,", ",ok,").replace(",fails,", ",ok,"),
    );
    desk.write("blank.csv", desk.read("2.csv").replace(",3000,", ",,"));
    for (files, parts) in [
        ("1.csv 3.csv", &["missing: 2/3"][..]),
        ("1.csv 2.csv 3.csv copy.csv", &["doubled", "copy.csv", "1.csv"]),
        ("other.csv 1.csv 3.csv", &["other.csv: shard 2/3", "foreign"]),
        ("1.csv short.csv 3.csv", &["short.csv", "lacks its last 1 row"]),
        ("1.csv saved.csv 3.csv", &["saved.csv:2", "3,000"]),
        ("1.csv edited.csv 3.csv", &["edited.csv:", "verdict is \"ok\""]),
        ("1.csv blank.csv 3.csv", &["blank.csv:2", "trials is \"\""]),
        ("whole.csv", &["whole.csv", "not a shard"]),
    ] {
        desk.refuses(&format!("rollett merge {files}"), parts);
    }
    assert_has(&desk.run(&format!("{SHORT} --shard 0/3")).ends(2).err, &["from 1 to N"]);
}
