//! Each claim in the sentences and legends of `verify`, `solve` and `compare`, on random scenarios.
//!
//! The claims are read from the text as a person reads them, and each is checked by a plain `sweep`.

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::support::*;

const SCENARIOS: u64 = 24;

/// Each key is left out of half of the scenarios, and otherwise takes one of its values.
const SHARED_KEYS: &[(&str, &[&str])] = &[
    ("claim.limit", &["2 %", "10 %"]),
    ("dut.inductance", &["3 nH", "10 nH", "30 nH"]),
    ("holder.capacitance", &["5 fF", "50 fF"]),
    ("resonator.q", &["100", "800"]),
];
const POWER_METER_KEYS: &[(&str, &[&str])] = &[
    ("meter.floor", &["10 nW", "1 uW"]),
    ("standard.tolerance", &["0.5 %", "6 %"]),
    ("switch.loss", &["0.02 dB", "0.2 dB"]),
    ("matching.loss", &["0.01 dB", "0.1 dB"]),
    ("fixture.shunt", &["15 ohm"]),
    ("estimator", &["weighted"]),
];

/// A scenario in `rig.toml`.
struct Rig {
    desk: Desk,
    /// The key of its main error, and four rising values of it.
    error: (&'static str, [&'static str; 4]),
    limit: &'static str,
}

impl Rig {
    fn random(seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (instrument, error) = match seed % 6 {
            0 => ("bridge", ("bridge.accuracy", ["0.2 %", "1 %", "3 %", "9 %"])),
            1 => ("slotted_line", ("slotted_line.accuracy", ["0.3 %", "1 %", "4 %", "12 %"])),
            _ => ("power_meter", ("meter.noise", ["0.05 %", "0.2 %", "0.5 %", "1.5 %"])),
        };
        let mut values =
            vec![("instrument", instrument), (error.0, *error.1.choose(&mut rng).unwrap())];
        let own = if instrument == "power_meter" { POWER_METER_KEYS } else { &[] };
        // Strays change the verdict only of a good rig with much reactance, which chance seldom gives.
        let is_plain = seed % 6 == 2;
        values.extend(is_plain.then_some(("dut.inductance", "50 nH")));
        for (key, choices) in SHARED_KEYS.iter().chain(own) {
            if !is_plain && rng.random() {
                values.push((key, choices.choose(&mut rng).unwrap()));
            }
        }
        let lines: String =
            values.iter().map(|(key, value)| format!("{key} = '{value}'\n")).collect();
        let desk = Desk::empty();
        let grid = "sweep.frequency = ['300 MHz', '1 GHz']\nsweep.dut.resistance = [10, 40, 120]";
        desk.write("rig.toml", format!("{lines}run.trials = 4000\nrun.seed = {seed}\n{grid}"));
        let limit = values.iter().find(|own| own.0 == "claim.limit").map_or("5 %", |own| own.1);
        Self { desk, error, limit }
    }

    /// The rows with changes like `meter.noise = 1 %, resonator.q = 500`.
    fn rows(&self, changes: &str) -> Vec<Record> {
        let changes = changes.split(", ").filter(|change| !change.is_empty());
        let sets: String =
            changes.map(|own| format!(" --set '{}'", own.replace(" = ", "="))).collect();
        self.desk.ok(&format!("rollett sweep rig.toml{sets}")).rows()
    }

    fn holds(&self, changes: &str) -> bool {
        self.rows(changes).iter().all(|row| row.text("verdict") == "holds")
    }
}

/// Shows the scenario of a failed check.
impl Drop for Rig {
    fn drop(&mut self) {
        if std::thread::panicking() {
            println!("{}", self.desk.read("rig.toml"));
        }
    }
}

fn count(rows: &[Record], verdict: &str) -> usize {
    rows.iter().filter(|row| row.text("verdict") == verdict).count()
}

fn worst(rows: &[Record]) -> &Record {
    rows.iter().max_by(|a, b| a.number("bound_pct").total_cmp(&b.number("bound_pct"))).unwrap()
}

/// The text on one line.
fn unwrapped(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn between<'a>(text: &'a str, before: &str, after: &str) -> Option<&'a str> {
    Some(text.split_once(before)?.1.split_once(after)?.0)
}

/// Checks a bound that a sentence gives to three digits. Screening may name a point that ties with the worst.
#[track_caller]
fn assert_bound(said: &str, row: &Record) {
    let said = said.trim_end_matches(" %").replace(',', "").parse().unwrap_or(f64::INFINITY);
    let interval = row.number("bound_high_pct") - row.number("bound_low_pct");
    assert_within(said, row.number("bound_pct"), 0.005 * said + interval / 2.0 + 1e-9);
}

/// Checks the causes, and gives the keys whose removal alone restores the claim.
fn check_causes(rig: &Rig, text: &str, at: &Record) -> Vec<String> {
    let Some(list) = between(text, " would be ", "). ") else { return Vec::new() };
    let place = format!(
        "frequency = {}, dut.resistance = {}",
        at.text("frequency_hz"),
        at.text("dut.resistance_ohm")
    );
    let mut restoring = Vec::new();
    for cause in list.replace(") and ", "), ").split("), ") {
        let (bound, change) =
            (cause.split(" without").next().unwrap(), cause.rsplit('(').next().unwrap());
        assert_bound(bound, &rig.rows(&format!("{place}, {change}"))[0]);
        if rig.holds(change) {
            restoring.push(change.split(' ').next().unwrap().into());
        }
    }
    restoring
}

/// Returns how many there were.
fn check_remedies(rig: &Rig, text: &str) -> usize {
    let remedies: Vec<&str> = text.split(" - ").skip(1).collect();
    for remedy in &remedies {
        let (changes, rest) = remedy.split_once(": worst error bound ").unwrap();
        assert_bound(rest.split(' ').next().unwrap(), worst(&rig.rows(changes)));
        assert_eq!(rig.holds(changes), text.contains("a run confirms"), "{changes}");
        for change in changes.split(", ") {
            let (key, value) = change.split_once(" = ").unwrap();
            let in_force = format!("{key} = '{}'", value.replace('Ω', "ohm"));
            assert!(!rig.desk.read("rig.toml").contains(&in_force), "{change}");
        }
    }
    remedies.len()
}

/// Returns how many there were.
fn check_requirements(rig: &Rig, out: &str) -> usize {
    let table = out.split("\n\n").find(|part| part.starts_with("Error source")).unwrap_or_default();
    for line in table.lines().skip(1) {
        let (key, limit) = (line.split(' ').next().unwrap(), line.rsplit("  ").next().unwrap());
        let ends = ["at most ", "at least ", "any from "]
            .iter()
            .fold(limit, |own, lead| own.trim_start_matches(lead));
        for end in ends.split(" to ") {
            assert!(rig.holds(&format!("{key} = {end}")), "{line}");
        }
    }
    table.lines().skip(1).count()
}

#[test]
fn what_verify_says_is_borne_out_by_sweeps() {
    let (mut remedies, mut requirements, mut strays, mut restoring) = (0, 0, 0, 0);
    for rig in (0..SCENARIOS).map(Rig::random) {
        let (ran, rows) = (rig.desk.run("rollett verify rig.toml"), rig.rows(""));
        let text = unwrapped(&ran.out);
        let extent =
            |count: usize| if count == 6 { "all 6".into() } else { format!("{count} of 6") };
        let verdict = match [count(&rows, "fails"), count(&rows, "undecided")] {
            [0, 0] => "holds at all 6".into(),
            [0, undecided] => format!("is undecided at {}", extent(undecided)),
            [failing, _] => format!("fails at {}", extent(failing)),
        };
        assert!(text.starts_with(&format!("The claim {verdict}")), "{verdict}: {text}");
        assert_eq!(ran.status, i32::from(!rig.holds("")));

        if let Some(changes) = between(&text, "With an assumed ", ", the claim") {
            let changed = rig.rows(&changes.replace(" and ", ", "));
            assert_ne!(worst(&changed).text("verdict"), worst(&rows).text("verdict"));
            let said = between(
                text.split_once("With an assumed").unwrap().1,
                "worst error bound is ",
                " ",
            );
            assert_bound(said.unwrap(), worst(&changed));
            strays += 1;
        }
        for key in check_causes(&rig, &text, worst(&rows)) {
            let is_set_aside = between(&text, "That search does not change", "Wrote")
                .is_some_and(|keys| keys.contains(&key));
            assert!(is_set_aside || ran.out.contains(&format!("\n{key}  ")), "{key}: {text}");
            restoring += 1;
        }
        remedies += check_remedies(&rig, &text);
        requirements += check_requirements(&rig, &ran.out);
        assert_has(
            &rig.desk.read("rollett-out/bound-vs-dut.resistance.svg"),
            &[&format!("Limit {}", rig.limit)],
        );
    }
    let checked = [remedies, requirements, strays, restoring];
    assert!(!checked.contains(&0), "{checked:?}");
}

#[test]
fn what_solve_says_is_borne_out_by_sweeps() {
    let (mut limits, mut hopeless, mut overturned) = (0, 0, 0);
    for rig in (0..SCENARIOS).map(Rig::random) {
        let (key, values) = rig.error;
        let text = unwrapped(&rig.desk.ok(&format!("rollett solve rig.toml --for {key}")).err);
        if let Some(limit) = between(&text, "is at most ", " %.") {
            let holds_at = |factor: f64| {
                rig.holds(&format!("{key} = {} %", factor * limit.parse::<f64>().unwrap()))
            };
            assert_eq!(
                [0.5, 1.0, 1.1].map(holds_at),
                [!text.contains("at least"), true, false],
                "{text}"
            );
            limits += 1;
            if let Some(strays) =
                between(&text, "overturn this result. With an assumed ", ", the claim fails")
            {
                let rows =
                    rig.rows(&format!("{key} = {limit} %, {}", strays.replace(" and ", ", ")));
                assert_eq!(worst(&rows).text("verdict"), "fails");
                assert_bound(between(&text, "worst error bound is ", " ").unwrap(), worst(&rows));
                overturned += 1;
            }
            let scenario = rig.desk.read("rig.toml");
            assert_eq!(text.contains("a holder without capacitance"), !scenario.contains("holder"));
            let has_lossless_tuners = key == "meter.noise" && !scenario.contains("matching.loss");
            assert_eq!(text.contains("tuners without loss"), has_lossless_tuners);
        } else if text.contains("No value") {
            assert!(
                !values.iter().chain(&["0"]).any(|value| rig.holds(&format!("{key} = {value}")))
            );
            hopeless += 1;
        }

        let traced = format!("rollett solve rig.toml --for {key} --per dut.resistance -o edge.csv");
        rig.desk.ok(&traced);
        for row in records(&rig.desk.read("edge.csv"))
            .iter()
            .filter(|row| row.text("outcome") == "largest")
        {
            assert_has(
                &rig.desk.ok("rollett plot edge.csv --x dut.resistance").out.to_lowercase(),
                &["holds"],
            );
            let limit = row.number(&format!("{key}_pct"));
            let holds_at = |factor: f64| {
                rig.holds(&format!(
                    "dut.resistance = {}, {key} = {} %",
                    row.text("dut.resistance_ohm"),
                    factor * limit
                ))
            };
            assert_eq!([1.0, 1.1].map(holds_at), [true, false], "{row:?}");
        }
    }
    assert!(limits > 0 && hopeless > 0 && overturned > 0);
}

#[test]
fn what_compare_says_is_borne_out_by_sweeps() {
    let mut chosen = 0;
    for rig in (0..SCENARIOS).map(Rig::random) {
        let (key, values) = rig.error;
        // The better the part, the dearer.
        let line = |(rank, value)| format!("d{rank},{value},{}\n", 900 - 100 * rank);
        let lines: String = (0..).zip(values).map(line).collect();
        rig.desk.write("parts.csv", format!("design,{key},price\n{lines}"));
        let ran = rig.desk.ok("rollett compare rig.toml --designs parts.csv --cost price -o r.csv");
        let figure = rig.desk.ok("rollett plot r.csv").out;

        let holding = values.map(|value| rig.holds(&format!("{key} = {value}")));
        let held = holding.iter().filter(|&&holds| holds).count();
        assert_has(&ran.err, &[&format!("The claim holds for {held} of 4")]);
        assert_has(&figure, &[&format!("Limit {}", rig.limit)]);
        match holding.iter().rposition(|&holds| holds) {
            Some(rank) => {
                let said =
                    between(&ran.err, &format!("keeps the claim is d{rank} ("), ")").unwrap();
                let rows = rig.rows(&format!("{key} = {}", values[rank]));
                assert_bound(said.rsplit("bound ").next().unwrap(), worst(&rows));
                assert_has(&figure, &[&format!("{held} of 4"), &format!("&quot;d{rank}&quot;")]);
                chosen += 1;
            }
            None => assert_has(&ran.err, &["none is the cheapest"]),
        }
    }
    assert!(chosen > 0);
}
