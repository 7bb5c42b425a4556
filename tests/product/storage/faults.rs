//! Full disks, killed runs, and the file systems of clusters.

use std::process::Child;
use std::time::Duration;

use super::{QUIET, SWEEP};
use crate::support::*;

/// Its rows are saved in several waves, so another run can start while it lasts.
const LONG: &str =
    "rollett sweep data/pad.toml --sweep meter.noise=0.1%..1%:40 --trials 1e6 --threads 1";

/// The prefix of a command that is to meet this fault of `faults.c`.
fn with_fault(desk: &Desk, fault: &str) -> String {
    desk.write("faults.c", include_str!("faults.c"));
    desk.ok("test -e faults.so || cc -shared -fPIC faults.c -o faults.so -ldl");
    format!("env FAULT={fault} LD_PRELOAD={}", desk.path("faults.so").display())
}

/// Starts a command, and returns once the shell's `test` passes.
fn start_until(desk: &Desk, command: &str, test: &str) -> Child {
    let mut child = desk.shell(&format!("exec {command} 2> started.log")).spawn().unwrap();
    while desk.run(test).status != 0 {
        assert!(child.try_wait().unwrap().is_none(), "{command} ended before {test}");
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

#[test]
fn a_full_disk_leaves_the_earlier_file_and_no_part_of_a_copy() {
    let desk = Desk::empty();
    let earlier = "earlier\n".repeat(10_000);
    desk.write("rig.toml", &earlier);
    // The new file fits within this limit of 40 KiB, and the copy of the earlier one does not.
    desk.refuses("trap '' XFSZ; ulimit -f 40; rollett init -o rig.toml", &["rig.toml.~1~"]);
    assert_eq!(desk.ok("ls -A").out, "rig.toml\n");
    assert!(desk.read("rig.toml") == earlier);
}

#[test]
fn an_output_that_cannot_be_written_is_refused_before_the_run() {
    let desk = Desk::new();
    // Each would take hours.
    for command in [
        "budget",
        "solve --for meter.noise",
        "optimize --vary standard.resistance=5..500",
        "compare",
    ] {
        for path in ["absent/r.csv", "data"] {
            let line = format!("timeout 60 rollett {command} --trials 1e9 -o {path}");
            desk.refuses(&line, &[&format!("cannot write {path}")]);
        }
    }
    desk.refuses("timeout 60 rollett compare --trials 1e9 --out data/pad.toml", &["cannot write"]);
    // A disk that fills during the run does not take the answer with it.
    let solve = "rollett solve data/corner.toml --for meter.noise --trials 2000 -o /dev/full";
    desk.refuses(solve, &["The claim holds while meter.noise is at most", "free some disk space"]);
}

#[test]
fn without_locks_two_runs_to_one_file_keep_their_rows_apart() {
    let desk = Desk::new();
    let lockless = format!("{} {LONG} -o r.csv --resume", with_fault(&desk, "flock"));
    let mut first = start_until(&desk, &lockless, "test $(cat r.csv.part | wc -l) -gt 3");
    // Stopped, it is sure to be still there when the second run starts.
    desk.ok(&format!("kill -STOP {}", first.id()));
    let second = format!("(sleep 0.05; kill -CONT {}) & {lockless}", first.id());
    assert_has(&desk.ok(&second).err, &["no locks", "resuming after"]);
    assert!(first.wait().unwrap().success(), "{}", desk.read("started.log"));
    assert!(desk.read("r.csv") == desk.ok(LONG).out);
    assert_eq!(desk.ok("ls -A | grep -e '^r.csv' -e rollett").out, "r.csv\nr.csv.meta.json\n");
}

#[test]
fn a_rename_that_only_reports_failure_or_a_missing_sync_loses_nothing() {
    for fault in ["rename", "sync"] {
        let desk = Desk::new();
        let faulty = with_fault(&desk, fault);
        desk.write("r.csv", "earlier");
        desk.ok(&format!("{faulty} {SWEEP} -o r.csv"));
        assert_eq!([desk.read("r.csv"), desk.read("r.csv.~1~")], [&*desk.ok(SWEEP).out, "earlier"]);

        desk.write("quiet.toml", QUIET);
        desk.ok(&format!("{faulty} rollett verify quiet.toml --out run && cp -r run first"));
        desk.ok(&format!("{faulty} rollett verify quiet.toml --out run --seed 2"));
        desk.ok("diff -r first run/earlier-1 && test -s run/report.html");
    }
}

#[test]
fn the_hidden_folder_of_a_killed_run_goes_and_that_of_a_running_one_stays() {
    let desk = Desk::new();
    desk.write("quiet.toml", QUIET);
    let endless = "rollett verify --trials 1e9 --threads 1 --out run";
    let mut running = start_until(&desk, endless, "ls run/.rollett-*/results.csv");
    let hidden = "rollett verify quiet.toml --out run > /dev/null; find run -maxdepth 1 -name '.*'";
    let meanwhile = desk.run(hidden).out;
    running.kill().unwrap();
    running.wait().unwrap();
    assert_eq!(meanwhile.lines().count(), 1);
    assert_eq!(desk.ok(hidden).out, "");
}

#[test]
fn a_run_that_is_killed_at_any_step_over_an_earlier_result_finishes_when_resumed() {
    let desk = Desk::empty();
    let faulty = with_fault(&desk, "none");
    desk.write("rig.toml", "meter.noise = '1 %'\nrun.trials = 100\n");
    for (run, results) in [
        ("sweep ../rig.toml --shard 1/1 -o r.csv", "r.csv r.csv.meta.json"),
        ("sweep ../rig.toml -o r.json", "r.json r.json.meta.json"),
        ("compare ../rig.toml --out .", "results.csv report.html summary.json"),
    ] {
        desk.ok("rm -rf earlier whole; mkdir earlier whole");
        desk.ok(&format!("cd earlier; rollett {run} --seed 2; cd ../whole; rollett {run}"));
        let whole = desk.ok(&format!("cd whole; cat {results}")).out;
        let killed_at = |step: &u32| {
            let fresh = "rm -rf run; cp -R earlier run; cd run";
            desk.run(&format!("{fresh}; {faulty} KILL_AT={step} rollett {run}")).status != 0
        };
        let mut steps = 0;
        for step in (1..).take_while(killed_at) {
            let resumed = desk.ok(&format!("cd run; rollett {run} --resume >&2 && cat {results}"));
            assert!(resumed.out == whole, "{run}, killed at step {step}");
            assert_eq!(desk.ok("find run -name '*.part' -o -name '*.part.meta.json'").out, "");
            steps = step;
        }
        assert!(steps > 5, "{run} was killed at only {steps} steps");
    }
}
