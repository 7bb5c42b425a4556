//! What real parts do to a verdict, in words.

use super::rig::strays;
use super::verdict::assumed;
use super::{bound, extent, listed};
use crate::scenario::Key;
use crate::study::{Assumption, BenchParts, ClaimMap, Origin, Verdict, Verification};
use crate::table::words::in_words;

/// What the verdict rests on most, or leaves out.
pub fn caveat(found: &Verification) -> String {
    let mut sentences = Vec::new();
    if found.budget.as_ref().is_some_and(|budget| budget.contributions.is_empty()) {
        sentences.push("This rig has no random error at all, which no real one achieves.".into());
    }
    sentences.extend(found.bench_parts.as_ref().and_then(|parts| with_bench_parts(found, parts)));
    sentences.extend(found.with_strays.as_ref().and_then(|strays| with_strays(found, strays)));
    sentences.extend(assumed(found, Key::CorrectionTolerance).map(|tolerance| {
        format!("The verdict rests on a correction, which subtracts the error that a model of the rig predicts. That prediction is assumed to be good to {tolerance}, and needs the unknown's reactance and any stray capacitances.")
    }));
    let is_uncertain =
        |input: &&Assumption| Key::named(input.key).is_ok_and(|key| key.uncertain_key().is_some());
    let uncertain: Vec<&Assumption> = found.assumptions.iter().filter(is_uncertain).collect();
    if !uncertain.is_empty() && assumed(found, Key::CorrectionMode).is_some() {
        sentences.push("The verdict rests on a correction, which subtracts the error that a model of the rig predicts. The model is given the unknown's reactance and the rig's other values. Those are taken as exact, except for the keys below that start with \"uncertain\".".into());
    }
    if uncertain.iter().any(|input| !input.key.ends_with(".offset")) {
        sentences.push("Each trial draws the uncertain values anew, so the verdict is for all benches of this description taken together. A single bench has one fixed set of values, and may do worse. To simulate a single bench, set each uncertain key to 0 and give it an offset.".into());
    }
    let ideal = found.assumptions.iter().filter(|input| input.origin == Origin::Ideal);
    let has_lossless_tuners = ideal.clone().any(|input| input.key == Key::TunerLoss.name());
    if found.bench_parts.is_none() && has_lossless_tuners {
        sentences.push("This rig has lossless tuners, which no real one has.".into());
    } else if found.bench_parts.is_none() {
        sentences.push(match ideal.count() {
            0 => "This is a simulation, not a measurement.".into(),
            _ => "This is a simulation. It leaves out every imperfection that is listed below as taken as ideal."
                .into(),
        });
    }
    sentences.join(" ")
}

fn with_bench_parts(found: &Verification, BenchParts { keys, map }: &BenchParts) -> Option<String> {
    let has = |key: Key| keys.contains(&key.name());
    let is_of_switch = |key: &&&str| key.starts_with("switch.");
    let switch_keys = keys.iter().filter(is_of_switch).count();
    let mut parts: Vec<String> = Vec::new();
    let mut rest: Vec<&&str> = keys.iter().collect();
    if has(Key::TunerLoss) {
        parts.push("tuner loss".into());
        rest.retain(|key| ![Key::TunerLoss.name(), Key::TunerFarLoss.name()].contains(key));
    }
    if has(Key::TunerVswr) {
        parts.push("the tuners' limited reach".into());
        rest.retain(|key| **key != Key::TunerVswr.name());
    }
    if has(Key::SwitchLoss) && switch_keys > 1 {
        parts.push("the switches".into());
        rest.retain(|key| !is_of_switch(key));
    }
    parts.extend(rest.into_iter().map(|key| in_words(key)));

    let opening = if map.summary.worst()?.verdict > found.worst.verdict {
        "But this rig"
    } else {
        "This rig"
    };
    Some(format!(
        "{opening} leaves out {}. With the values that the preset bench has for those, {}.",
        listed(&parts),
        outcome(map)?
    ))
}

/// `None` unless the strays change the verdict.
fn with_strays(found: &Verification, BenchParts { keys, map }: &BenchParts) -> Option<String> {
    (map.summary.worst()?.verdict != found.worst.verdict).then_some(())?;
    Some(format!(
        "The rig leaves out stray capacitance, which changes the verdict. With an assumed {}, {}.",
        strays(|key| keys.contains(&key.name())),
        outcome(map)?
    ))
}

/// `the claim fails at 80 of 1,440 points, and the worst error bound is 11.8 %`.
fn outcome(ClaimMap { summary, .. }: &ClaimMap) -> Option<String> {
    let worst = summary.worst()?;
    let verb = if worst.verdict == Verdict::Undecided {
        "is undecided".into()
    } else {
        worst.verdict.to_string()
    };
    let place = match summary.points() {
        1 => String::new(),
        points => format!(" at {}", extent(summary.count(worst.verdict), points)),
    };
    Some(format!("the claim {verb}{place}, and the worst error bound is {}", bound(worst)))
}
