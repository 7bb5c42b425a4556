//! Which rig an answer is about, and what that rig takes as ideal.

use crate::diagnostic::{printable, shortened};
use crate::instrument::impedance;
use crate::scenario::{Key, Preset, Scenario};
use crate::sorting::CompactSort;

/// The imperfections that every real rig has, and how a rig without them is described.
const IDEALS: [(Key, &str); 4] = [
    (Key::TunerLoss, "tuners without loss"),
    (Key::SwitchLoss, "switches without loss"),
    (Key::HolderCapacitance, "a holder without capacitance"),
    (Key::ResonatorCapacitance, "a resonator without stray capacitance"),
];

/// The most changed keys that are named.
const MOST_NAMED: usize = 4;

/// The unknown counts as equal to the standard if their impedances differ by less than this fraction.
const ALIKE: f64 = 0.02;

/// How many test points an answer covers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extent {
    #[default]
    SeveralPoints,
    OnePoint,
    /// One point, at which a bias of the unknown's arm is cancelled by the same bias of the standard's.
    OnePointLikeStandard,
}

/// It depends only on a scenario's content, so merged shards describe their rig as a whole run does.
#[derive(Clone, Debug, Default)]
pub(crate) struct RigDescription {
    /// Like `Rig: the preset paper. Taken as ideal: tuners without loss.` Empty if the rig is not known.
    pub(crate) line: String,
    pub(crate) extent: Extent,
}

impl RigDescription {
    /// For a valid scenario. The `searched` keys get their values from the study.
    pub(crate) fn of(scenario: &Scenario, searched: &[Key]) -> Self {
        let line = format!("Rig: {}.{}", name(scenario, searched), ideals(scenario, searched));
        Self { line, extent: extent(scenario) }
    }

    pub(crate) fn of_several(scenarios: &[(&str, &Scenario)]) -> Self {
        if let [(_, only)] = scenarios {
            return Self::of(only, &[]);
        }
        let line = |(name, scenario): &(&str, &Scenario)| {
            format!("Rig: {}.{}", printable(name), ideals(scenario, &[]))
        };
        Self {
            line: Vec::from_iter(scenarios.iter().map(line)).join(" "),
            extent: scenarios
                .iter()
                .map(|(_, scenario)| extent(scenario))
                .min()
                .unwrap_or_default(),
        }
    }
}

/// `a, b and c`.
pub(crate) fn listed(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// A scenario that has a preset's title is that preset, or was made from it.
fn name(scenario: &Scenario, searched: &[Key]) -> String {
    let Some(title) = scenario.title() else { return "your scenario, which has no title".into() };
    let mut presets = Preset::ALL.iter().map(|&preset| (preset, Scenario::preset(preset)));
    let Some((preset, original)) = presets.find(|(_, original)| original.title() == Some(title))
    else {
        return format!("\"{}\"", shortened(&printable(title), 80));
    };
    let mut keys = Vec::from_iter(scenario.all_keys().chain(original.all_keys()));
    keys.compact_sort_by_key(|key| key.name());
    keys.dedup();
    keys.retain(|&key| {
        let is_of_rig = !key.is_of_run() && scenario.designs_of(key).is_none();
        is_of_rig && !searched.contains(&key) && scenario.extremes(key) != original.extremes(key)
    });
    match keys.len() {
        0 => format!("the preset {preset}"),
        1..=MOST_NAMED => {
            let names = Vec::from_iter(keys.iter().map(Key::to_string));
            format!("the preset {preset}, with a change to {}", listed(&names))
        }
        count => format!("the preset {preset}, with changes to {count} keys"),
    }
}

fn ideals(scenario: &Scenario, searched: &[Key]) -> String {
    let ideal = |&(key, words): &(Key, &str)| {
        let has_effect = !searched.contains(&key) && scenario.idle_because(key).is_none();
        let extent = if scenario.changes(key) { " (in some of the cases)" } else { "" };
        (has_effect && scenario.span(key)[0] == 0.0).then(|| format!("{words}{extent}"))
    };
    let ideals = Vec::from_iter(IDEALS.iter().filter_map(ideal));
    if ideals.is_empty() { String::new() } else { format!(" Taken as ideal: {}.", listed(&ideals)) }
}

fn extent(scenario: &Scenario) -> Extent {
    if scenario.axes().iter().any(|axis| axis.len() > 1) {
        return Extent::SeveralPoints;
    }
    let is_like_standard = |index: u64| {
        let rig = scenario.point(index).spec().rig;
        let [unknown, standard] =
            [&rig.dut, &rig.standard].map(|part| impedance(part, rig.frequency));
        matches!((unknown, standard), (Ok(a), Ok(b)) if (a - b).norm() < ALIKE * b.norm())
    };
    // Of designs, the first and the last stand for all.
    let ends = [0, scenario.point_count() - 1];
    match scenario.is_power_meter() && ends.into_iter().all(is_like_standard) {
        true => Extent::OnePointLikeStandard,
        false => Extent::OnePoint,
    }
}
