//! What real parts do to a verdict, in words.

use super::verdict::assumed;
use super::{bound, extent, listed};
use crate::scenario::Key;
use crate::study::verify::real_parts::STRAYS;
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
        format!("This rests on a correction that is assumed to be good to {tolerance}, and that is told the unknown's reactance and any strays.")
    }));
    let is_uncertain =
        |input: &&Assumption| Key::named(input.key).is_ok_and(|key| key.uncertain_key().is_some());
    let uncertain: Vec<&Assumption> = found.assumptions.iter().filter(is_uncertain).collect();
    if !uncertain.is_empty() && assumed(found, Key::CorrectionMode).is_some() {
        sentences.push("The correction is told the unknown's reactance and the rig's other values, and is taken to be right about all but the uncertain keys below.".into());
    }
    if uncertain.iter().any(|input| !input.key.ends_with(".offset")) {
        sentences.push("The verdict pools all benches within those spreads. One bench has one fixed set of values, and may do worse. To simulate one bench, give each uncertain key an offset and a spread of 0.".into());
    }
    let ideal = found.assumptions.iter().filter(|input| input.origin == Origin::Ideal);
    let has_lossless_tuners = ideal.clone().any(|input| input.key == Key::TunerLoss.name());
    if found.bench_parts.is_none() && has_lossless_tuners {
        sentences.push("This rig has lossless tuners, which no real one has.".into());
    } else if found.bench_parts.is_none() {
        sentences.push(match ideal.count() {
            0 => "It is a simulation, not a measurement.".into(),
            _ => "It is a simulation, which leaves out all that is listed below as assumed ideal."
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

    let opening =
        if map.summary.worst()?.verdict > found.worst.verdict { "But this" } else { "This" };
    Some(format!(
        "{opening} leaves out {}. With those as in the preset bench, {}.",
        listed(&parts),
        outcome(map)?
    ))
}

/// `None` unless the strays change the verdict.
fn with_strays(found: &Verification, BenchParts { keys, map }: &BenchParts) -> Option<String> {
    let added = STRAYS.iter().filter(|(key, _)| keys.contains(&key.name()));
    let added: Vec<String> =
        added.map(|(key, farads)| format!("{key} = {}", key.show_number(*farads))).collect();
    (map.summary.worst()?.verdict != found.worst.verdict).then_some(())?;
    Some(format!(
        "It leaves out strays, which change the verdict. With an assumed {}, {}.",
        listed(&added),
        outcome(map)?
    ))
}

/// `the claim fails at 80 of 1,440 points, and the worst bound is 11.8 %`.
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
    Some(format!("the claim {verb}{place}, and the worst bound is {}", bound(worst)))
}
