//! `verify`: its verdict, its files and its report.

use serde_json::Value as Json;

use crate::support::*;

#[test]
fn plain_verify_gives_the_answer_and_the_trade_off() {
    let desk = Desk::new();
    let ran = desk.ok("rollett verify");
    assert!(ran.out.starts_with(
        "Does the paper's 5 % claim hold? Only on an ideal bench, or on a much improved one."
    ));
    // The worst bounds are those of an independent model.
    assert_has(
        &ran.out,
        &[
            "paper holds 4.0 % 0 of 1,440",
            "(none) fails 11.8 %",
            "bench fails 355 %",
            "practical holds 3.6 % 0 of 1,440",
        ],
    );
    assert!(!ran.out.contains("analyser"));
    let grid = desk.ok("rollett compare --per meter.noise=0.1%..0.4%:4 --per standard.tolerance=0.1%,1%,2%,5% --format table").out;
    let lines = grid.lines().skip_while(|line| !line.starts_with("Meter noise")).take(5);
    assert_has(&ran.out, &[&Vec::from_iter(lines.flat_map(str::split_whitespace)).join(" ")]);
    let limits = ran.out.lines().find(|line| line.contains("(preset practical)")).unwrap();
    for (key, limit) in
        ["meter.noise", "standard.tolerance"].into_iter().zip(limits.split("at most ").skip(1))
    {
        let limit: f64 = limit.split(' ').next().unwrap().parse().unwrap();
        let compare =
            format!("rollett compare --preset practical --per {key}={limit}%,{}%", 1.05 * limit);
        let rows = desk.ok(&compare).rows();
        assert_eq!([0, 1].map(|row| rows[row].text("verdict")), ["holds", "fails"]);
    }
    assert_eq!((records(&desk.read("rollett-out/results.csv")).len(), &*ran.err), (1440, ""));

    let summary: Json = serde_json::from_str(&desk.read("rollett-out/summary.json")).unwrap();
    assert_eq!(
        (&summary["version"], &summary["seed"]),
        (&env!("CARGO_PKG_VERSION").into(), &1.into())
    );
    assert_eq!(summary["scenario"]["meter"]["noise"], "0.3 %");
    assert_eq!(summary["worst"]["location"]["dut.resistance_ohm"], 10.0);
    // Case "corner" of fixtures/cases.toml; 100,000 trials have a standard error of 0.012.
    assert_within(summary["worst"]["bound_pct"].as_f64().unwrap(), 4.010, SIGMAS * 0.012);

    // The independent model has about 880 points that hold on the bench, and these worst bounds.
    let presets = summary["presets"].as_array().unwrap();
    for (preset, expected) in presets.iter().zip([4.01, 356.0, 2.64]) {
        assert_relative(preset["worst"]["bound_pct"].as_f64().unwrap(), expected, 0.015);
    }
    assert_within(presets[1]["counts"]["holds"].as_f64().unwrap(), 880.0, 10.0);
    let whole = desk.ok("rollett sweep --preset bench").rows();
    for verdict in ["holds", "undecided", "fails"] {
        let count = whole.iter().filter(|row| row.text("verdict") == verdict).count();
        assert_eq!(presets[1]["counts"][verdict], count);
    }

    // From the same independent model, to two digits. Ours keep the whole interval within the
    // limit, which costs a few per cent.
    for (key, expected) in [
        ("meter.noise", 0.38),
        ("standard.tolerance", 2.9),
        ("meter.floor", 0.31e-6),
        ("matching.residual", 0.041),
        ("fixture.repeatability", 0.17),
        ("generator.drift", 0.62),
        ("matching.loss", 0.0007),
    ] {
        let found = summary["requirements"]
            .as_array()
            .unwrap()
            .iter()
            .find(|row| row["key"] == key)
            .unwrap();
        assert_relative(found["value"].as_f64().unwrap(), expected, 0.05);
    }
    assert_strays_statements_and_rivals(&summary);

    let report = desk.read("rollett-out/report.html");
    assert_has(&report, &["From the paper", "Assumed", "To choose a meter by"]);
    let order = [
        "Only on an ideal bench",
        "The error bound is",
        "Contents",
        "<h2>The trade-off",
        "<h2>How good the meter",
        "<h2>The paper's other",
    ];
    assert!(order.map(|words| report.find(words).unwrap()).is_sorted());
    let first_figure = &report[report.find("<svg").unwrap()..];
    assert!(first_figure.starts_with(&desk.read("rollett-out/claim-map.svg")));
    assert!(!report.contains(&desk.read("rollett-out/bound-vs-frequency.svg")));
    for figure in ["bound-vs-dut.resistance", "retuning", "histogram", "noise-tolerance-map"] {
        let svg = desk.read(&format!("rollett-out/{figure}.svg"));
        assert!(svg.contains("Limit") && report.contains(&svg));
    }
}

/// The figures of the independent model behind `fixtures/instrument-cases.toml`, to two digits or more.
fn assert_strays_statements_and_rivals(summary: &Json) {
    let assert_figure = |found: &Json, expected: f64| {
        assert_within(found.as_f64().unwrap(), expected, 0.04 * expected + 0.01);
    };
    for (preset, expected) in summary["presets"].as_array().unwrap().iter().zip([11.8, 393.0, 3.7])
    {
        assert_figure(&preset["with_strays"]["worst"]["bound_pct"], expected);
    }

    let statements = [
        ("accuracy", "ideal", "/bench/bound_pct", 355.0),
        ("unknown_reactance", "ideal", "/bench/bound_change_pct", 350.0),
        ("standard_reactance", "ideal", "/bench/bound_change_pct", 39.0),
        ("holder_reactance", "no", "/paper/capacitance_change_pct", 7.8),
        ("meter_dominates", "yes", "/paper/meter_share_pct", 92.0),
        // 95 % of a uniform error of 1 %.
        ("method_error", "yes", "/paper/bound_pct", 0.95),
        ("negative_resistance", "yes", "/bench/bound_pct", 5.9),
        ("admittance", "ideal", "/bench/bound_pct", 172.0),
        ("rivals", "ideal", "/bench/bound_change_pct", 350.0),
    ];
    let found = summary["statements"].as_array().unwrap();
    assert_eq!(found.len(), statements.len());
    for (found, (id, verdict, figure, expected)) in found.iter().zip(statements) {
        assert_eq!((&found["id"], &found["verdict"]), (&id.into(), &verdict.into()));
        assert_figure(found.pointer(figure).unwrap(), expected);
    }

    let instruments = [
        [355.0, 72.0, 4.9, 5.0],
        [2.6, 3.2, 3.2, 3.7],
        [96.0, 95.0, 2.9, 13.0],
        [30.0, 29.0, 3.4, 11.0],
        [34.0, 13.0, 3.2, 13.0],
        [57.0, 56.0, 3.0, 13.0],
        [0.0, 1.6, 2.3, 13.0],
    ];
    let found = summary["instruments"].as_array().unwrap();
    assert_eq!(found.len(), instruments.len());
    for (found, bounds) in found.iter().zip(instruments) {
        let steps = ["alone", "in_holder", "with_resonator", "with_resonator_stray"];
        for (step, expected) in steps.into_iter().zip(bounds) {
            assert_figure(&found[step]["bound_pct"], expected);
        }
    }
}

#[test]
fn strays_are_named_where_they_would_change_an_own_verdict() {
    let desk = Desk::new();
    let verify =
        |options: &str| desk.run(&format!("rollett verify data/corner.toml {options}")).out;
    assert_has(
        &verify("--trials 5000"),
        &["stray capacitance, which changes the verdict", "20 fF"],
    );
    for options in ["--set dut.inductance=0", "--set holder.capacitance=1fF"] {
        assert!(
            !verify(&format!("--trials 5000 {options}")).contains("capacitance, which"),
            "{options}"
        );
    }
    assert_has(
        &verify("--set holder.capacitance=20fF"),
        &["Why it fails:", "holder.capacitance = 0 F"],
    );
}

#[test]
fn a_loss_whose_removal_restores_the_claim_gets_its_limit() {
    let ran = Desk::new().run("rollett verify fixtures/misread/switch-loss.toml").ends(1);
    // The independent model's limit is 0.049 dB.
    assert_has(&ran.out, &["switch.loss 0.1 dB at most 0.049"]);
    assert!(!ran.out.contains("No single error source"), "{}", ran.out);
}

#[test]
fn a_failed_or_undecided_claim_is_status_1_even_into_a_closed_pipe() {
    let desk = Desk::new();
    assert_has(
        &desk.run("rollett verify --trials 5000 --set 'meter.noise=0.5 %'").ends(1).out,
        &["fails at 120 of 1,440", "Not holding for dut.resistance 10 Ω From"],
    );
    assert_has(
        &desk.run("rollett verify data/corner.toml --set claim.limit=4% --trials 2000").ends(1).out,
        &["undecided"],
    );
    desk.run("rollett verify data/corner.toml --set meter.noise=1% --trials 2000 | true").ends(1);
}

#[test]
fn a_failed_claim_gets_its_causes_and_remedies_that_a_run_bears_out() {
    let desk = Desk::new();
    for (subject, cause) in [
        ("--preset bench --set dut.package=0402", "dut.inductance"),
        ("data/corner.toml --set meter.floor=1uW", "meter.floor"),
        ("data/corner.toml --set standard.tolerance=8%", "standard.tolerance"),
        ("--preset improved --set dut.package=0402 --set resonator.q=50", "dut.inductance"),
    ] {
        let ran = desk.run(&format!("rollett verify {subject} --trials 20000")).ends(1);
        assert!(!ran.out.contains("not even"));
        assert_has(&ran.out, &["Why it fails:", "restore"]);
        let summary: Json = serde_json::from_str(&desk.read("rollett-out/summary.json")).unwrap();
        assert_eq!(summary["causes"][0]["key"], cause);
        let remedies = summary["remedies"].as_array().unwrap();
        assert!(!remedies.is_empty());
        for remedy in remedies {
            let set = |(key, value): (&String, &Json)| format!(" --set {key}={value}");
            let changes: String = remedy["set"].as_object().unwrap().iter().map(set).collect();
            let rows = desk.ok(&format!("rollett sweep {subject} --trials 20000 {changes}")).rows();
            assert!(rows.iter().all(|row| row.text("verdict") == "holds"), "{changes}");
        }
    }
}

#[test]
fn an_own_scenario_has_its_caveat_under_the_verdict_and_owns_its_values() {
    let desk = Desk::new();
    let out =
        desk.ok("rollett verify data/corner.toml --set frequency=433.92MHz --trials 5000").out;
    assert_has(
        &Vec::from_iter(out.split("\n\n").take(3)).join(" "),
        &[
            "The claim holds at the one test point",
            "But this rig leaves out tuner loss",
            "the claim fails",
        ],
    );
    let origin = |options: &str, key: &str| {
        let json = desk
            .run(&format!("rollett verify data/corner.toml --trials 1000 --format json {options}"))
            .out;
        let summary: Json = serde_json::from_str(&json).unwrap();
        let inputs = summary["assumptions"].as_array().unwrap();
        inputs.iter().find(|input| input["key"] == key).unwrap()["origin"].clone()
    };
    assert_eq!(origin("--set frequency=433.92MHz", "frequency"), "assumed");
    assert_eq!(origin("", "frequency"), "paper");
    assert_eq!(origin("--set two_port.isolation=0", "two_port.isolation"), "assumed");
}

#[test]
fn a_part_from_a_file_is_reported_at_its_own_resistance() {
    let line = "rollett verify data/corner.toml --set dut.touchstone=fixtures/networks/part-100.s1p --sweep frequency=file --trials 1000 --format json";
    let summary: Json = serde_json::from_str(&Desk::new().ok(line).out).unwrap();
    assert_relative(
        summary["with_real_tuners"]["by_resistance"][0]["resistance_ohm"].as_f64().unwrap(),
        100.0,
        1e-3,
    );
}

#[test]
fn an_unstable_two_port_is_named_with_its_k_and_gives_no_numbers() {
    let desk = Desk::new();
    // K = (2 · 10 · 10 − 400)/400.
    desk.write("rig.toml", "two_port.z = [[10, 20], [20, 10]]");
    assert_has(&desk.run("rollett verify rig.toml").ends(1).out, &["unstable", "K = -0.5"]);
    let row = desk.ok("rollett sweep rig.toml").row();
    assert_eq!(
        ["bias_pct", "bound_pct", "verdict"].map(|column| row.text(column)),
        ["", "inf", "fails"]
    );
    for command in ["simulate", "budget"] {
        desk.refuses(&format!("rollett {command} rig.toml"), &["unstable", "K = -0.5"]);
    }
}

#[test]
fn a_run_repeats_from_its_own_scenario_and_keeps_an_earlier_different_one() {
    let desk = Desk::new();
    let verify = "rollett verify data/own-isolator.toml --sweep frequency=400MHz,500MHz --trials 4000 -o out";
    desk.ok(verify);
    let first = desk.read("out/results.csv");
    desk.ok("rollett verify out/scenario.toml -o again");
    let fingerprint = |folder: &str| {
        let summary: Json =
            serde_json::from_str(&desk.read(&format!("{folder}/summary.json"))).unwrap();
        summary["fingerprint"].to_string()
    };
    assert_eq!(fingerprint("again"), fingerprint("out"));
    desk.write("out/notes.txt", "mine");
    desk.ok("cd out && rollett verify scenario.toml -o .");
    assert_eq!(desk.read("out/results.csv"), first);
    desk.ok(&format!("{verify} && rm -rf out/earlier-*"));
    desk.ok(&format!("{verify} && test ! -e out/earlier-1"));
    assert!(desk.path("out/bound-vs-frequency.svg").exists());

    desk.ok("rollett verify data/corner.toml --trials 4000 -o out");
    assert_eq!(
        (desk.read("out/earlier-1/results.csv"), desk.read("out/notes.txt")),
        (first, "mine".into())
    );
    assert!(
        desk.path("out/earlier-1/bound-vs-frequency.svg").exists()
            && !desk.path("out/bound-vs-frequency.svg").exists()
    );
}

#[test]
fn titles_and_file_names_stay_text() {
    let desk = Desk::new();
    for name in ["=<b>&.s2p", "other.s2p"] {
        desk.write(name, desk.read("data/isolator.s2p"));
    }
    desk.write("rig.toml", "title = '<script>alert(1)</script>'\nsweep.two_port.touchstone = ['=<b>&.s2p', 'other.s2p']");
    desk.ok("rollett verify rig.toml --trials 1000");
    let report = desk.read("rollett-out/report.html");
    assert!(!report.contains("<script") && !report.contains("<b>"));
    assert_has(&report, &["&lt;script&gt;"]);
    assert_has(
        &desk.read("rollett-out/bound-vs-two_port.touchstone.svg"),
        &["=&lt;b&gt;&amp;.s2p"],
    );
    assert_eq!(
        records(&desk.read("rollett-out/results.csv"))[0].text("two_port.touchstone"),
        "'=<b>&.s2p"
    );
}

#[test]
fn every_shipped_scenario_runs_by_the_command_in_its_header() {
    let desk = Desk::new();
    let paths = std::fs::read_dir(desk.path("data")).unwrap().map(|entry| entry.unwrap().path());
    let scenarios: Vec<String> =
        paths.filter(|path| path.extension().unwrap() == "toml").map(read).collect();
    assert_eq!(scenarios.len(), 20);
    for text in scenarios {
        let line = text.lines().find_map(|line| line.strip_prefix("#     ")).unwrap();
        let samples = if text.contains("[vary]") { "--samples 48" } else { "" };
        // With uncertain keys, the requirements over the whole grid would take half a minute.
        let is_slow = text.contains("[uncertain]") && line.starts_with("rollett verify");
        let corner = if is_slow {
            "--set frequency=1GHz --set dut.package=0402 --set dut.resistance=10"
        } else {
            ""
        };
        let ran = desk.run(&format!("{line} --trials 1000 {samples} {corner}"));
        let is_verdict = ran.status == 1 && line.starts_with("rollett verify");
        assert!((ran.status == 0 || is_verdict) && !ran.err.contains("no effect"), "{ran:?}");
    }
}

#[test]
fn warnings_give_the_cause_and_a_remedy() {
    let desk = Desk::new();
    for (changes, parts) in [
        (
            "meter.floor=25uW",
            &["sink into the meter's floor", "estimator", "tails are so heavy"][..],
        ),
        ("frequency=900 --set generator.power=10", &["900 Hz", "10 W", "check its unit"]),
        ("standard.resistance=0.5", &["little contrast"]),
        (
            "matching.residual=0.1 --set matching.mode=once",
            &["matching.residual has no effect", "each"],
        ),
        (
            "two_port.touchstone=fixtures/networks/transistor.s2p --set frequency=2.5GHz",
            &["small-signal data may not hold"],
        ),
        ("run.precision=1ppm", &["run.precision was not reached", "run.trials"]),
    ] {
        assert_has(&desk.ok(&format!("rollett sweep data/corner.toml --set {changes}")).err, parts);
    }
}

#[test]
fn every_answer_and_its_figure_name_the_rig() {
    let desk = Desk::new();
    let rig = "--set frequency=1GHz --set dut.package=0402 --set dut.inductance=50nH --trials 4000";
    let line = "Rig: the preset paper, with a change to dut.inductance, dut.package and frequency. \
        Taken as ideal: tuners without loss, switches without loss and a holder without capacitance.";
    desk.write("parts.csv", "design,meter.noise,price\nfine,0.1 %,9\nplain,0.3 %,3\n");
    let words = |svg: String| {
        String::from_iter(
            svg.lines().filter(|line| !line.starts_with('<')).map(|line| format!("{line} ")),
        )
    };
    for (command, overturned) in [
        (format!("budget {rig}"), None),
        (
            format!("solve {rig} --for meter.noise --per standard.tolerance=0,1%"),
            Some("2 of these 2 limits"),
        ),
        (format!("compare {rig} --designs parts.csv --cost price"), Some("this choice")),
        (format!("compare {rig} --vary meter.noise=0.1%..1% --samples 32"), None),
        ("influence 3.csv".into(), Some("this specification")),
        (format!("optimize {rig} --vary standard.resistance=20..100"), Some("this result")),
    ]
    .into_iter()
    .enumerate()
    .map(|(n, (command, overturned))| (format!("{command} -o {n}.csv"), overturned))
    {
        let said = desk.ok(&format!("rollett {command}")).err;
        assert_has(&said, &[line]);
        assert_eq!(
            said.contains("Stray capacitance would overturn"),
            overturned.is_some(),
            "{said}"
        );
        assert_has(&said, overturned.as_slice());
        if !command.starts_with("optimize") {
            let file = command.rsplit(' ').next().unwrap();
            assert_has(&words(desk.ok(&format!("rollett plot {file}")).out), &[line]);
        }
    }
    let practical =
        desk.ok(&format!("rollett solve --preset practical {rig} --for meter.noise")).err;
    assert!(
        practical.contains("the preset practical")
            && !practical.contains("ideal")
            && !practical.contains("overturn")
    );
}

#[test]
fn a_single_point_is_called_one_and_an_unknown_like_the_standard_draws_a_caution() {
    let desk = Desk::new();
    desk.write("rig.toml", "matching.loss = '0.3 dB'\nmeter.noise = '0.01 %'\nrun.trials = 1000");
    let alike = desk.ok("rollett verify rig.toml").out;
    assert_has(&alike, &["one test point only, at which the unknown equals the standard"]);
    let other = desk.run("rollett verify rig.toml --set dut.resistance=10").out;
    assert_has(&other, &["one test point only, and not for a range"]);
    assert!(
        !desk
            .run("rollett verify rig.toml --sweep dut.resistance=50,10")
            .out
            .contains("one test point")
    );
}
