//! Scenario files as people write them.

use rollett::study;

use crate::support::*;

#[test]
fn a_file_has_the_unit_guards_of_the_command_line() {
    Desk::new().refuses(
        "rollett sweep fixtures/scenarios/mixed-list.toml",
        &["mixed-list.toml:2", "has no unit"],
    );
}

#[test]
fn datasheet_figures_and_pasted_spaces_are_read() {
    let desk = Desk::new();
    for name in ["datasheet", "nbsp"] {
        desk.ok(&format!("rollett sweep fixtures/scenarios/{name}.toml --trials 10"));
    }
    let scenario = rollett::Scenario::from_toml("title\u{a0}=\u{202f}'a\u{a0}b'").unwrap();
    assert_eq!(scenario.text("title").unwrap().unwrap(), "a\u{a0}b");
}

#[test]
fn all_of_a_files_errors_come_in_one_run() {
    let desk = Desk::new();
    desk.write(
        "rig.toml",
        "[meter]\nnoise = 0.3\nfloor = 1 uW\nzeroo = 0\n[standard]\nresistance = '50 nH'\n",
    );
    desk.refuses(
        "rollett sweep rig.toml",
        &[
            "rig.toml:2",
            "ambiguous",
            "rig.toml:3",
            "plain quotes",
            "rig.toml:4",
            "meter.zero?",
            "rig.toml:6",
            "does not fit",
        ],
    );
}

#[test]
fn an_empty_scenario_gets_no_verdict() {
    let desk = Desk::new();
    for text in ["", "# to do\n", "format = 1\ntitle = 'x'\n[meter]\n"] {
        desk.write("rig.toml", text);
        for command in ["verify", "compare"] {
            desk.refuses(
                &format!("rollett {command} rig.toml --trials 100"),
                &["rig.toml", "is empty"],
            );
        }
    }
    assert_has(
        &desk.ok("rollett verify rig.toml --set frequency=1GHz --trials 100").out,
        &["no random error at all"],
    );
}

#[test]
fn a_scenario_comes_from_standard_input_or_a_preset() {
    let desk = Desk::new();
    for preset in ["paper", "bench", "improved"] {
        let piped =
            desk.ok(&format!("rollett init --preset {preset} | rollett sweep - --trials 100"));
        assert_eq!(
            piped.out,
            desk.ok(&format!("rollett sweep --preset {preset} --trials 100")).out
        );
    }
    desk.refuses("rollett sweep bench", &["--preset bench"]);
}

#[test]
fn the_frequencies_of_a_file_are_those_that_every_file_covers() {
    let desk = Desk::new();
    let run = |keys: &str| {
        let ran = desk.ok(&format!("cd fixtures/networks; rollett sweep ../../data/corner.toml --trials 10 --sweep frequency=file {keys}"));
        (ran.rows().iter().map(|row| row.number("frequency_hz")).collect::<Vec<_>>(), ran.err)
    };
    let (frequencies, warning) = run("--set two_port.touchstone=dc.s2p");
    assert_eq!(frequencies, [1e8, 2e8]);
    assert_has(&warning, &["left out", "0 Hz"]);
    let (frequencies, warning) =
        run("--set two_port.touchstone=wide-isolator.s2p --set dut.touchstone=ends-short.s1p");
    assert_eq!(frequencies, [5e8]);
    assert_has(&warning, &["2 of the 3 points", "every file covers"]);
}

#[test]
fn a_logarithmic_range_of_whole_numbers_is_rounded() {
    let rows = Desk::new()
        .ok("rollett sweep data/corner.toml --trials 10 --sweep meter.averages=1..10:8:log")
        .rows();
    // 10^(k/7) is 1, 1.39, 1.93, 2.68, 3.73, 5.18, 7.2 and 10.
    assert_eq!(
        rows.iter().map(|row| row.number("meter.averages")).collect::<Vec<_>>(),
        [1.0, 2.0, 3.0, 4.0, 5.0, 7.0, 10.0]
    );
}

#[test]
fn the_linear_check_is_not_sampling_noise() {
    let mut scenario =
        rollett::Scenario::from_toml(&read("tests/fixtures/scenarios/linear-normal.toml")).unwrap();
    scenario.set("claim.coverage", "99 %").unwrap().set("run.trials", "1000").unwrap();
    for seed in 0..12 {
        let check = study::budget(scenario.set_number("run.seed", seed.into()).unwrap(), &())
            .unwrap()
            .check;
        assert!(check.passed, "seed {seed}: {check:?}");
    }
    // u = 0.009 % has the tolerance 0.00005 %, so the ends need six decimals.
    assert_has(
        &Desk::new().ok("rollett budget fixtures/scenarios/linear-normal.toml").err,
        &["-0.017640 % to 0.017640 %"],
    );
}

#[test]
fn optimize_goes_on_to_the_end_of_a_shallow_slope() {
    // More averages can only help, if ever less beside the standard's tolerance.
    for other in
        ["standard.resistance=5..500", "two_port.isolation=3..40", "generator.power=1mW..20mW"]
    {
        let line = format!(
            "rollett optimize data/corner.toml --trials 20000 --vary meter.averages=1..64 --vary {other}"
        );
        assert_eq!(Desk::new().ok(&line).row().number("meter.averages"), 64.0, "{other}");
    }
}

#[test]
fn a_key_without_a_value_is_solved_for_from_its_least() {
    let row = Desk::new().ok("rollett solve data/corner.toml --for dut.package_capacitance --set claim.reference=marked --trials 5000").row();
    // (ωCR)² takes about 1 % off 10 Ω at 1.6 pF, which is the margin that the noise leaves.
    assert!((1e-12..4e-12).contains(&row.number("dut.package_capacitance_f")), "{row:?}");
}

/// Runs the rest of a line with at most this many megabytes of data.
fn within_megabytes(megabytes: u32) -> String {
    format!("ulimit -d {}; RAYON_NUM_THREADS=1", megabytes * 1024)
}

#[test]
#[cfg(target_os = "linux")]
fn many_design_tables_share_the_file_that_they_name() {
    let desk = Desk::new();
    // 2,000 copies of this network would take 300 MB.
    let points = (1..=2000).map(|mhz| format!("{mhz} 0 0 0.9 0 0.1 0 0 0\n"));
    desk.write("big.s2p", format!("# MHz S RI R 50\n{}", String::from_iter(points)));
    let design = "[[design]]\ntwo_port.touchstone = 'big.s2p'\n";
    desk.write("s.toml", design.repeat(2000));
    let ran = desk.ok(&format!("{} rollett compare s.toml --trials 100", within_megabytes(100)));
    assert_eq!(ran.rows().len(), 2000);
    // So long a file is parsed in pieces, and a fault is still named by its own line.
    desk.write("s.toml", design.repeat(2000) + "[[design]]\nfrequency = 'soon'\nbroken = 1 1\n");
    desk.refuses("rollett compare s.toml", &["s.toml:4002", "s.toml:4003"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_list_beyond_the_limit_of_points_is_refused_in_little_memory() {
    let desk = Desk::new();
    desk.write("s.toml", format!("[sweep]\n'dut.resistance' = [{}1]\n", "1,".repeat(10_000_000)));
    let line = format!("{} rollett sweep s.toml", within_megabytes(200));
    desk.refuses(&line, &["s.toml:2", "10000001 points are more than the limit"]);
}
