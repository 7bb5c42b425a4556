//! Tables within a terminal's width, and Ctrl-C.

use std::collections::BTreeSet;

use crate::support::*;

#[test]
fn a_table_fits_the_width_and_loses_no_word() {
    let desk = Desk::new();
    for command in [
        "sweep --trials 100 --set dut.inductance=3nH --set meter.floor=30uW",
        "sweep data/corner.toml --trials 100",
        "simulate data/corner.toml --trials 2100",
        "estimate data/readings.csv --scenario data/corner.toml",
        "inspect data/tuner.tun",
    ] {
        let wide = desk.ok(&format!("rollett {command} --format table")).out;
        for width in [40, 80, 100] {
            let narrow = desk.ok(&format!("COLUMNS={width} rollett {command} --format table")).out;
            assert_eq!(narrow.lines().find(|line| line.chars().count() > width), None, "{command}");
            let words: BTreeSet<&str> = narrow.split_whitespace().collect();
            // A column with no cells needs no block of its own.
            let lost =
                wide.split_whitespace().find(|word| !words.contains(word) && *word != "note");
            assert_eq!(lost, None, "{command} at {width}");
        }
    }
    let sweep = "rollett sweep data/corner.toml --trials 100 --format table";
    desk.ok(&format!("COLUMNS=40 {sweep} -o wide.txt; {sweep} | cmp - wide.txt"));
}

#[test]
fn each_block_of_a_wide_table_names_its_rows() {
    let command =
        "COLUMNS=80 rollett sweep data/corner.toml --sweep dut.resistance=10,50 --format table";
    let shown = Desk::new().ok(command).out;
    let blocks: Vec<&str> = shown.split("\n\n").collect();
    assert!(blocks.len() > 1, "{shown}");
    for block in blocks {
        let starts: Vec<_> =
            block.lines().filter_map(|line| line.split_whitespace().next()).collect();
        assert_eq!(starts, ["dut.resistance_ohm", "10", "50"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_names_resume_and_leaves_nothing_half_made() {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Stdio;

    let desk = Desk::new();
    for (command, is_started) in
        [("sweep -o out.csv", "test -s out.csv.part"), ("verify --out run", "ls run/.rollett-*")]
    {
        // A test runner in the background hands on an ignored signal.
        let line =
            format!("exec env --default-signal=INT rollett {command} --trials 1e10 --threads 1");
        let mut child = desk.shell(&line).stderr(Stdio::piped()).spawn().unwrap();
        while desk.run(is_started).status != 0 {
            assert!(child.try_wait().unwrap().is_none(), "{command} ended by itself");
        }
        desk.ok(&format!("kill -INT {}", child.id()));
        let ended = child.wait_with_output().unwrap();
        assert_eq!(ended.status.signal(), Some(2));
        let said = String::from_utf8(ended.stderr).unwrap();
        assert_eq!(
            said.contains("stopped after 0 of 1,440 points; repeat the command with --resume"),
            command.starts_with("sweep"),
            "{said}"
        );
    }
    assert_eq!(desk.ok("ls -A run").out, "");
}
