//! A design study as one saved thing: its file, its shards and its folder.

use rollett::Scenario;

use crate::support::*;

/// Sampled designs that run in a moment.
const STUDY: &str = r#"
dut.resistance = 10
run.trials = 2000
[sweep]
"dut.inductance" = ["1 nH", "50 nH"]
[vary]
samples = 40
"meter.noise" = { from = "0.1 %", to = "0.6 %", scale = "log" }
standard.tolerance = { from = 0, to = "6 %" }
"#;

const METERS: &str =
    "design,meter.noise,price,maker\n-3 dB,0.1 %,900,=A1\nplain,0.3 %,300,\nbad,30 %,0.1,x\n";
const STANDARDS: &str = "design,standard.tolerance,price\n\"a, b\",0.1 %,50\nc,2 %,0.2\n";
const CROSSED: &str = "rollett compare data/corner.toml --sweep dut.resistance=10,50 --trials 2000 \
    --designs meters.csv --designs standards.csv --cost price";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("study.toml", STUDY);
    desk.write("meters.csv", METERS);
    desk.write("standards.csv", STANDARDS);
    desk
}

#[test]
fn a_file_that_starts_from_a_preset_is_that_preset_with_flags() {
    let file = r#"
        preset = "improved"
        frequency = "1 GHz"
        two_port.touchstone = "data/isolator.s2p"
        meter.noise = "0.5 %"
        [sweep]
        "dut.resistance" = [10, 20]
        "meter.averages" = [1, 4]"#;
    let desk = Desk::new();
    desk.write("rig.toml", file);
    let flags = "--preset improved --set frequency=1GHz --set two_port.touchstone=data/isolator.s2p \
        --set meter.noise=0.5% --sweep dut.resistance=10,20 --sweep meter.averages=1,4";
    desk.ok(&format!(
        "rollett sweep rig.toml --trials 100 -o a.csv; rollett sweep {flags} --trials 100 -o b.csv"
    ));
    assert_eq!(desk.read("a.csv"), desk.read("b.csv"));
    assert_eq!(desk.read("a.csv.meta.json"), desk.read("b.csv.meta.json"));
}

#[test]
fn vary_in_a_file_samples_as_the_flags_do_and_yields_to_them() {
    let desk = desk();
    desk.write("bare.toml", STUDY.split("[vary]").next().unwrap());
    let [noise, tolerance] =
        ["--vary meter.noise=0.1%..0.6%:log", "--vary standard.tolerance=0..6%"];
    for (beside_file, alone) in [
        ("", format!("{noise} {tolerance} --samples 40")),
        ("--seed 5 --samples 9", format!("{noise} {tolerance} --samples 9 --seed 5")),
        ("--vary meter.noise=0..1%", format!("--vary meter.noise=0..1% {tolerance} --samples 40")),
        ("--set meter.noise=0.2%", format!("--set meter.noise=0.2% {tolerance} --samples 40")),
    ] {
        let from_file = desk.ok(&format!("rollett compare study.toml {beside_file}")).out;
        assert_eq!(from_file, desk.ok(&format!("rollett compare bare.toml {alone}")).out);
    }
}

#[test]
fn sampled_designs_are_written_as_their_ranges_only_while_those_give_them() {
    let mut scenario = Scenario::from_toml(STUDY).unwrap();
    for (key, value, table) in [
        ("title", "a", "[vary]"),
        ("run.seed", "9", "[vary]"),
        ("meter.noise", "1 %", "[[design]]"),
    ] {
        let text = scenario.set(key, value).unwrap().to_toml();
        assert!(text.contains(table), "{text}");
        assert_eq!(Scenario::from_toml(&text).unwrap().fingerprint(), scenario.fingerprint());
    }
}

#[test]
fn a_faulty_preset_or_vary_is_refused_at_its_line() {
    let desk = Desk::new();
    let noise = "\"meter.noise\" = { from = 0, to = \"1 %\" }";
    for (text, parts) in [
        ("preset = \"improve\"".into(), &["s.toml:1", "not a preset", "improved"][..]),
        ("[meter]\npreset = \"bench\"".into(), &["s.toml:2", "above the first [table]"]),
        (format!("[vary]\n{noise}"), &["s.toml:2", "no `samples`"]),
        (format!("[vary]\n{noise}\nsamples = 2.5"), &["s.toml:3", "\"2.5\""]),
        (format!("[vary]\n{noise}\nsamples = 1e6"), &["s.toml:3", "65,536"]),
        ("[vary]\nsamples = 4".into(), &["s.toml:2", "at least one range"]),
        ("[vary]\nmeter.noise = [0, 1]".into(), &["s.toml:2", "not a range"]),
        ("[vary]\nmeter.nose = { from = 0, to = 1 }".into(), &["s.toml:2", "meter.noise"]),
        ("[vary]\nmeter.noise = { from = 0, to = 1, points = 3 }".into(), &["\"points\""]),
        (format!("sweep.meter.noise = [0]\n[vary]\n{noise}\nsamples = 4"), &["[sweep] and [vary]"]),
        (format!("[vary]\n{noise}\nsamples = 4\n[[design]]\nfrequency = 1e9"), &["[[design]]"]),
    ] {
        desk.write("s.toml", text);
        desk.refuses("rollett compare s.toml", parts);
    }
}

#[test]
fn two_catalogues_give_every_pair_at_the_sum_of_their_prices() {
    let desk = desk();
    desk.write(
        "pairs.csv",
        "design,meter.noise,standard.tolerance,price_1,maker,price_2,price
        \"-3 dB + a, b\",0.1 %,0.1 %,900,=A1,50,950
        -3 dB + c,0.1 %,2 %,900,=A1,0.2,900.2
        \"plain + a, b\",0.3 %,0.1 %,300,,50,350
        plain + c,0.3 %,2 %,300,,0.2,300.2
        \"bad + a, b\",30 %,0.1 %,0.1,x,50,50.1
        bad + c,30 %,2 %,0.1,x,0.2,0.3"
            .replace("  ", ""),
    );
    let by_hand = CROSSED.replace("meters.csv --designs standards.csv", "pairs.csv");
    assert_eq!(desk.ok(CROSSED).out, desk.ok(&by_hand).out);

    desk.refuses(&format!("{CROSSED} --designs meters.csv"), &["two tables", "meter.noise"]);
    desk.write("standards.csv", "standard.tolerance\n1 %\n");
    assert_has(&desk.ok(CROSSED).err, &["not every table of designs has the column \"price\""]);
    desk.write("meters.csv", "meter.noise,price\n1 %,$5\n");
    desk.write("standards.csv", "standard.tolerance,price\n1 %,5 EUR\n");
    desk.refuses(CROSSED, &["standards.csv:2", "EUR is another currency than $"]);
}

#[test]
fn merged_shards_have_the_bytes_of_a_whole_comparison() {
    let desk = desk();
    let presets = "rollett compare data/pad.toml data/corner.toml study.toml --trials 500";
    for (number, whole) in [CROSSED, "rollett compare study.toml", presets].iter().enumerate() {
        // Of nine shards of six designs, some are empty.
        desk.ok(&format!(
            "mkdir {number} && for i in $(seq 9); do {whole} --shard $i/9 -o {number}/$i.csv; done"
        ));
        for format in ["csv", "json", "table"] {
            desk.ok(&format!("{whole} --format {format} -o whole"));
            desk.ok(&format!("rollett merge {number} --format {format} -o merged"));
            assert_eq!(desk.read("merged"), desk.read("whole"));
            assert_eq!(desk.read("merged.meta.json"), desk.read("whole.meta.json"));
        }
        assert_eq!(desk.ok(&format!("rollett merge {number}")).out, desk.ok(whole).out);
    }
    // By itself, the second half of the designs would have another front.
    desk.ok(&format!("for i in 1 2; do {CROSSED} --shard $i/2 > half-$i.csv; done"));
    let merged = desk.ok("rollett merge half-2.csv half-1.csv");
    assert_eq!(merged.out, desk.ok(CROSSED).out);
    assert_eq!(merged.rows()[2].text("pareto"), "yes");
}

#[test]
fn a_shard_of_another_study_or_an_altered_one_is_refused() {
    let desk = desk();
    desk.ok(&format!("for i in 1 2; do {CROSSED} --shard $i/2 > $i.csv; done"));
    desk.ok(&format!("{} --shard 2/2 > free.csv", CROSSED.replace("--cost price", "")));
    desk.ok("rollett sweep study.toml --shard 2/2 > sweep.csv");
    let bound = records(&desk.read("2.csv"))[0].text("bound_pct").to_owned();
    desk.write("edited.csv", desk.read("2.csv").replacen(&format!(",{bound},"), ",1.5,", 1));
    for (files, parts) in [
        ("1.csv", &["missing: 2/2", "run compare"][..]),
        ("1.csv free.csv", &["foreign"]),
        ("1.csv sweep.csv", &["foreign"]),
        ("1.csv edited.csv", &["edited.csv:2", "not as compare wrote it"]),
        ("1.csv 2.csv --out report", &["no shard has its sidecar"]),
    ] {
        desk.refuses(&format!("rollett merge {files}"), parts);
    }
}

#[test]
fn a_resumed_comparison_ends_as_an_unbroken_one_does() {
    let desk = desk();
    let whole = desk.ok(&format!("{CROSSED} -o whole.csv")).err;
    assert_has(&whole, &["warning: ", "The cheapest design"]);
    // A journal holds the rows of a shard, without their numbers.
    let shard = desk.ok(&format!("{CROSSED} --shard 1/1")).out;
    let rows: Vec<_> =
        shard.lines().map(|row| format!("{}\n", row.rsplit_once(',').unwrap().0)).collect();
    let sidecar = desk.read("whole.csv.meta.json");
    let break_off = |part: String| {
        desk.write("r.csv.part", part);
        desk.write("r.csv.part.meta.json", &sidecar);
    };
    let resume = format!("{CROSSED} -o r.csv --resume");
    for kept in [1, 5, 6] {
        break_off(rows[..=kept].concat() + "torn,0.");
        assert_eq!(
            desk.ok(&resume).err,
            format!("note: resuming after {kept} of 6 designs\n{whole}")
        );
        assert_eq!(desk.read("r.csv"), desk.read("whole.csv"));
        assert!(!desk.path("r.csv.part").exists());
    }
    assert_has(&desk.ok(&resume).err, &["complete already"]);
    break_off(rows.concat().replace("holds", "fails"));
    desk.refuses(&resume, &["cannot resume", "row 1"]);
    desk.write("standards.csv", STANDARDS.replace("50", "51"));
    desk.refuses(&resume, &["the scenario has changed"]);
}

#[test]
fn a_moved_folder_repeats_its_study_without_the_files_that_it_came_from() {
    let desk = Desk::new();
    // Two different files have one name.
    desk.ok("mkdir old new && cp data/isolator.s2p old && sed s/-0.60/-0.90/ data/isolator.s2p > new/isolator.s2p");
    desk.write(
        "parts.csv",
        "two_port.touchstone,price\nold/isolator.s2p,1\nnew/isolator.s2p,2\n./old/../data/isolator.s2p,3\n",
    );
    let rig =
        "data/corner.toml --trials 500 --set matching.file=data/tuner.tun --designs parts.csv";
    desk.ok(&format!("rollett compare {rig} --cost price --out study"));
    desk.run(&format!("rollett verify {rig} --out verdict")).ends(1);
    desk.ok("mkdir far && mv study verdict far && rm -r old new data parts.csv");
    for (folder, command) in [("study", "compare"), ("verdict", "sweep")] {
        let again = desk.ok(&format!("rollett {command} far/{folder}/scenario.toml")).out;
        assert_eq!(again, desk.read(&format!("far/{folder}/results.csv")));
    }
    // Another run in the same folder leaves the earlier one whole, and able to repeat itself.
    desk.ok("rollett compare far/study/scenario.toml --seed 2 --out far/study");
    for folder in ["far/study", "far/study/earlier-1"] {
        let again = desk.ok(&format!("rollett compare {folder}/scenario.toml")).out;
        assert_eq!(again, desk.read(&format!("{folder}/results.csv")));
    }
}

#[test]
fn merge_writes_the_folder_of_a_whole_run_and_influence_finds_its_scenario() {
    let desk = desk();
    let study = "rollett compare study.toml";
    let said = desk.ok(&format!("{study} --out whole")).out;
    desk.ok(&format!("mkdir s && for i in 1 2 3; do {study} --shard $i/3 -o s/$i.csv; done"));
    let merged = desk.ok("rollett merge s --out merged -o r.json").out;
    assert_eq!(merged, said.replace("whole/", "merged/"));
    desk.ok("diff -r whole merged");
    let listed = desk.ok("ls -A whole").out;
    assert_eq!(listed, "influence.csv\nreport.html\nresults.csv\nscenario.toml\nsummary.json\n");
    assert_has(&desk.ok(&format!("{study} --out whole --resume")).err, &["complete already"]);

    let influence = desk.read("whole/influence.csv");
    assert_ne!(records(&influence)[0].text("keep_to"), "");
    desk.ok("mv whole moved; rm study.toml");
    for table in ["moved/results.csv", "r.json"] {
        assert_eq!(desk.ok(&format!("rollett influence {table}")).out, influence);
    }
    // Without its scenario, or beside another rig's, a table still gives its shares.
    let other =
        desk.read("moved/scenario.toml").replace("\nresistance = \"10", "\nresistance = \"11");
    desk.write("moved/scenario.toml", other);
    let misled = desk.ok("rollett influence moved/results.csv");
    assert_has(&misled.err, &["does not give this table"]);
    for ran in [misled, desk.ok("rollett influence - < r.json")] {
        assert_eq!(ran.rows()[0].text("keep_to"), "");
        assert_eq!(ran.rows()[0].text("share_pct"), records(&influence)[0].text("share_pct"));
    }
}

#[test]
fn the_examples_of_the_checkout_can_be_had_without_it() {
    let desk = Desk::empty();
    desk.ok("rollett init --examples data");
    for file in std::fs::read_dir(format!("{ROOT}/data")).unwrap().map(Result::unwrap) {
        let name = file.file_name().into_string().unwrap();
        let is_preset =
            name.strip_suffix(".toml").is_some_and(|s| s.parse::<rollett::Preset>().is_ok());
        assert!(is_preset || desk.read(&format!("data/{name}")) == read(file.path()), "{name}");
    }
}

#[test]
fn a_stored_study_keeps_prices_that_had_a_thousands_mark() {
    let desk = Desk::new();
    desk.write("d.csv", "design;meter.noise;price\nfine;0,1 %;1.200 EUR\nplain;0,2 %;900 EUR\n");
    let study = "data/corner.toml --trials 500 --designs d.csv --cost price --decimal comma";
    desk.ok(&format!("rollett compare {study} --out o"));
    assert_has(&desk.ok("rollett compare o/scenario.toml").err, &["is plain (price 900"]);
}
