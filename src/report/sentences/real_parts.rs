//! What real parts do to a verdict, in words.

use super::verdict::{assumed, claim};
use super::{bound, extent, listed};
use crate::scenario::{Key, Preset};
use crate::study::{BenchParts, Origin, PresetVerdict, Verdict, Verification};
use crate::table::words::in_words;

/// What stands under the table of the presets.
pub(crate) const PRESETS_NOTE: &str = "The bench has the losses of one measured tuner and one \
    measured relay. The improved bench adds a resonator, a shunt, the weighted estimator and a \
    correction, all with assumed values. No whole bench has been built. The rest is about the \
    lossless tuners; `rollett verify --preset bench` and `--preset improved` give it for the others.";

/// A preset's rig in a few words.
pub(crate) fn rig_name(preset: Preset) -> &'static str {
    match preset {
        Preset::Analyser => "network analyser",
        Preset::SlottedLine => "slotted line",
        Preset::Bridge => "bridge",
        Preset::Paper => "Lossless tuners",
        Preset::Bench => "Real tuners and switches",
        Preset::Improved => "Improved bench",
    }
}

/// What stands above the table of the presets.
pub(crate) fn presets_lead(found: &Verification) -> String {
    format!("Whether {} depends on the rig:", claim(found))
}

/// A header, then the verdict of each preset.
pub(crate) fn preset_rows(found: &Verification) -> Vec<[String; 5]> {
    let row = |PresetVerdict { preset, map }: &PresetVerdict| {
        let (summary, worst) = (&map.summary, map.summary.worst()?);
        let held = extent(summary.count(Verdict::Holds), summary.points());
        Some([
            rig_name(*preset).into(),
            preset.to_string(),
            worst.verdict.to_string(),
            held,
            bound(worst),
        ])
    };
    let header = ["Rig", "Preset", "Verdict", "Holds at", "Worst bound"].map(String::from);
    [header].into_iter().chain(found.presets.iter().filter_map(row)).collect()
}

/// What the verdict rests on most, or leaves out.
pub fn caveat(found: &Verification) -> String {
    let mut sentences = Vec::new();
    if found.budget.as_ref().is_some_and(|budget| budget.contributions.is_empty()) {
        sentences.push("This rig has no random error at all, which no real one achieves.".into());
    }
    sentences.extend(found.bench_parts.as_ref().and_then(|parts| with_bench_parts(found, parts)));
    sentences.extend(assumed(found, Key::CorrectionTolerance).map(|tolerance| {
        format!("This rests on a correction that is assumed to be good to {tolerance}.")
    }));
    let ideal = found.assumptions.iter().filter(|input| input.origin == Origin::Ideal);
    let has_lossless_tuners = ideal.clone().any(|input| input.key == Key::TunerLoss.name());
    if found.bench_parts.is_none() && has_lossless_tuners {
        sentences
            .push("This rig has lossless tuners, and real ones change the result most.".into());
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

    let (summary, worst) = (&map.summary, map.summary.worst()?);
    let outcome = match (summary.points(), summary.count(Verdict::Holds)) {
        (1, _) if worst.verdict == Verdict::Undecided => "is undecided".into(),
        (1, _) => worst.verdict.to_string(),
        (_, 0) => "holds nowhere".into(),
        (points, held) => format!("holds at {}", extent(held, points)),
    };
    let opening = if worst.verdict > found.worst.verdict { "But this" } else { "This" };
    Some(format!(
        "{opening} leaves out {}. With those as in the preset bench, the claim {outcome}, and the worst bound is {}.",
        listed(&parts),
        bound(worst)
    ))
}
