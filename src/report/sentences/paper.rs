//! The four questions that a verification of the paper's own scenario answers, in words.

use super::verdict::claim;
use super::{bound, percent};
use crate::scenario::{Key, Preset};
use crate::study::verify::real_parts::STRAYS;
use crate::study::verify::remedies::{CORRECTION_TOLERANCE, RESONATOR_Q};
use crate::study::{
    ClaimMap, Finding, InstrumentBounds, Observation, PresetVerdict, Row, Statement, Truth,
    Variant, Verdict, Verification,
};
use crate::units::Unit;
use crate::units::number::{counted, grouped};

/// A question, the table that answers it, and what to know beside that.
pub(crate) struct Answer<const N: usize> {
    pub(crate) question: &'static str,
    pub(crate) lead: String,
    /// The header comes first.
    pub(crate) rows: Vec<[String; N]>,
    pub(crate) note: String,
}

/// A preset's rig in a few words.
pub(crate) fn rig_name(preset: Preset) -> &'static str {
    match preset {
        Preset::Paper => "Lossless tuners",
        Preset::Bench => "Real tuners and switches",
        Preset::Improved => "Improved bench",
        Preset::Practical => "Practical bench",
        Preset::Analyser => "Network analyser",
        Preset::SlottedLine => "Slotted line",
        Preset::Bridge => "Bridge (I-V meter)",
    }
}

fn with_header<const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Vec<[String; N]> {
    [header.map(String::from)].into_iter().chain(rows).collect()
}

/// The holder's stray and the resonator's, with their units.
fn strays() -> [String; 2] {
    STRAYS.map(|(key, farads)| key.show_number(farads))
}

fn preset(found: &Verification, wanted: Preset) -> Option<&PresetVerdict> {
    found.presets.iter().find(|own| own.preset == wanted)
}

/// `holds, 4.02 %` or `fails at 558 points, 355 %`.
fn verdict_and_bound(ClaimMap { summary, .. }: &ClaimMap) -> String {
    summary.worst().map_or(String::new(), |worst| match worst.verdict {
        Verdict::Holds => format!("holds, {}", bound(worst)),
        verdict => {
            format!("{verdict} at {}, {}", counted(summary.count(verdict), "point"), bound(worst))
        }
    })
}

/// Each rig's verdict, with and without strays.
pub(crate) fn rigs(found: &Verification) -> Answer<4> {
    let row = |own: &PresetVerdict| {
        [
            rig_name(own.preset).into(),
            own.preset.to_string(),
            verdict_and_bound(&own.map),
            verdict_and_bound(&own.with_strays),
        ]
    };
    let [holder, resonator] = strays();
    let uncorrected = preset(found, Preset::Improved).and_then(|own| own.uncorrected.as_ref());
    let correction = uncorrected.map(|worst| {
        format!(
            " The improved bench adds a resonator, a shunt, the weighted estimator and a correction, which must be told the strays and the unknown's reactance; uncorrected, it has {}.",
            bound(worst)
        )
    });
    Answer {
        question: "Does the 5 % hold?",
        lead: format!(
            "It asks that {} at each of {} points. The verdicts and worst bounds:",
            claim(found),
            grouped(found.summary.points())
        ),
        rows: with_header(
            ["Rig", "Preset", "Without strays", "With strays"],
            found.presets.iter().map(row),
        ),
        note: format!(
            "The strays are assumed: {holder} across the part, and {resonator} at a resonator.{}",
            correction.unwrap_or_default()
        ),
    }
}

/// `10 Ω with 50 nH at 1 GHz shows as 44.8 Ω`.
fn misreading(worst: &Row) -> Option<String> {
    let [resistance, inductance, frequency] =
        [Key::DutResistance, Key::DutInductance, Key::Frequency]
            .map(|key| worst.location.text(key.name()));
    let shown = Unit::Ohm.show_rounded(worst.actual * (1.0 + worst.statistics.bias), 3);
    Some(format!("{} with {} at {} shows as {shown}", resistance?, inductance?, frequency?))
}

/// Why the rigs fail that do, in a sentence each.
pub(crate) fn reasons(found: &Verification) -> String {
    let failure = |map: &ClaimMap| {
        map.summary.worst().filter(|worst| worst.verdict == Verdict::Fails).and_then(misreading)
    };
    let of_tuners = preset(found, Preset::Bench).and_then(|own| failure(&own.map)).map(|misreading| {
        format!("Real tuners and switches lose more power the more reactance they must match, and the method takes that loss for resistance: {misreading}.")
    });
    let of_holder = preset(found, Preset::Paper).and_then(|own| failure(&own.with_strays)).map(|misreading| {
        format!("Even between lossless tuners, a holder's capacitance resonates with the part's inductance and so raises its real part: {misreading}.")
    });
    of_tuners.into_iter().chain(of_holder).collect::<Vec<_>>().join(" ")
}

/// `bound +7.8 %`.
fn observation(&Observation { name, value, unit }: &Observation) -> String {
    let shown = match unit {
        _ if value.is_infinite() => "infinite".into(),
        // A change is a difference of two bounds, and so is good to a tenth of a point at best.
        Unit::Ratio if name.ends_with("change") => {
            let points = (1000.0 * value).round() / 1000.0;
            format!("{}{}", if points < 0.0 { "" } else { "+" }, percent(points, 3))
        }
        Unit::Ratio => percent(value, 3),
        _ => unit.show_rounded(value, 3),
    };
    let label = match name {
        "capacitance_change" => "bound",
        "leads_change" => "by the leads",
        "meter_share" => "share",
        "bound_of_standard" => "the standard's",
        _ => name.trim_end_matches("_change"),
    };
    format!("{} {shown}", label.replace('_', " "))
}

fn truth(verdict: Truth) -> String {
    if verdict == Truth::Ideal { "if lossless".into() } else { verdict.name().into() }
}

const STATEMENTS_QUESTION: &str = "What else of the paper is true?";

const OUTSIDE_THE_MODEL: &str =
    "That a passive two-port is free of a supply's instability is outside the model.";

/// Each statement but the claim itself, with its deciding figure on each rig.
pub(crate) fn statements(found: &Verification) -> Answer<4> {
    let first = |finding: &Finding| finding.figures.first().map_or(String::new(), observation);
    let row = |own: &Statement| {
        [own.words.into(), truth(own.verdict), first(&own.paper), first(&own.bench)]
    };
    Answer {
        question: STATEMENTS_QUESTION,
        lead: String::new(),
        rows: with_header(
            ["The paper says", "True?", "Lossless", "Real tuners"],
            found.statements.iter().skip(1).map(row),
        ),
        note: OUTSIDE_THE_MODEL.into(),
    }
}

/// Every statement, with its test and all its figures.
#[cfg(feature = "plot")]
pub(crate) fn statements_in_full(found: &Verification) -> Answer<5> {
    let all =
        |finding: &Finding| finding.figures.iter().map(observation).collect::<Vec<_>>().join("; ");
    let row = |own: &Statement| {
        [own.words.into(), truth(own.verdict), own.test.into(), all(&own.paper), all(&own.bench)]
    };
    Answer {
        question: STATEMENTS_QUESTION,
        lead: "Each statement is tested on the presets `paper` and `bench`. A change has no effect if it moves the worst bound by less than a fifth of the limit.".into(),
        rows: with_header(["The paper says", "True?", "Test", "Lossless", "Real tuners"], found.statements.iter().map(row)),
        note: OUTSIDE_THE_MODEL.into(),
    }
}

fn instrument_name(own: &InstrumentBounds) -> String {
    match own.variant {
        Variant::Preset => rig_name(own.preset).into(),
        Variant::Series => format!("{}, in series", rig_name(own.preset)),
        Variant::Perfect => "A perfect instrument".into(),
    }
}

/// What the table of instruments shows, counted from its runs.
fn instruments_note(instruments: &[InstrumentBounds]) -> Option<String> {
    let bench = instruments.iter().find(|own| own.preset == Preset::Bench)?;
    let is_rival = |own: &&InstrumentBounds| {
        !Preset::POWER_METERS.contains(&own.preset) && own.variant != Variant::Perfect
    };
    let rivals: Vec<_> = instruments.iter().filter(is_rival).collect();
    let share = |has: &dyn Fn(&InstrumentBounds) -> bool| match rivals
        .iter()
        .filter(|own| has(own))
        .count()
    {
        0 => "no rival".into(),
        count if count == rivals.len() => "every rival".into(),
        count => format!("{count} of the {} rivals", rivals.len()),
    };
    let beats = |own: &Row, of_bench: &Row| own.severity(of_bench).is_lt();
    let counts = [
        format!(
            "Alone, {} beats the method on real tuners",
            share(&|own| beats(&own.alone, &bench.alone))
        ),
        format!(
            "With a resonator and a correction, {} keeps the claim",
            share(&|own| own.with_resonator.verdict == Verdict::Holds)
        ),
        format!(
            "With the resonator's stray, {} beats the method",
            share(&|own| beats(&own.with_resonator_stray, &bench.with_resonator_stray))
        ),
    ];
    Some(format!(
        "{}. The rivals' order among themselves means nothing. \
         The bridge is a best case, as it leaves out two published errors.",
        counts.join(". ")
    ))
}

/// The worst bounds of the method and its rivals.
pub(crate) fn instruments(found: &Verification) -> Answer<5> {
    let row = |own: &InstrumentBounds| {
        let [a, b, c, d] = own.steps().map(bound);
        [instrument_name(own), a, b, c, d]
    };
    let [holder, resonator] = strays();
    let steps = [
        format!("+ {holder}, {} correction", percent(CORRECTION_TOLERANCE, 2)),
        format!("+ resonator, Q {RESONATOR_Q}"),
        format!("+ its {resonator}"),
    ];
    Answer {
        question: "Would another instrument do better?",
        lead: String::new(),
        rows: with_header(
            ["Worst bound", "Alone", &steps[0], &steps[1], &steps[2]],
            found.instruments.iter().map(row),
        ),
        note: instruments_note(&found.instruments).unwrap_or_default(),
    }
}
