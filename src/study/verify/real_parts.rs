//! The same claim on other hardware: the presets, and the user's rig with the bench's real parts.

use crate::diagnostic::Result;
use crate::progress::Progress;
use crate::scenario::{Key, Preset, Scenario};
use crate::study::ClaimMap;

/// The claim on one of the built-in rigs.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct PresetVerdict {
    /// The rig.
    pub preset: Preset,
    /// Its verdicts over the paper's grid.
    pub map: ClaimMap,
}

/// A sweep repeated with the `bench` preset's real parts, wherever the scenario has ideal ones.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct BenchParts {
    /// The keys that took the preset's value.
    pub keys: Vec<&'static str>,
    /// The verdicts with them.
    pub map: ClaimMap,
}

/// Every preset, with the trials of `scenario`, which is the preset `own` and has `own_map`.
pub(crate) fn presets(
    scenario: &Scenario,
    (own, own_map): (Preset, &ClaimMap),
    progress: &dyn Progress,
) -> Result<Vec<PresetVerdict>> {
    let verdict = |&preset: &Preset| {
        let map = if preset == own {
            own_map.clone()
        } else {
            ClaimMap::of(&Scenario::preset(preset).run_like(scenario), progress)?
        };
        Ok(PresetVerdict { preset, map })
    };
    Preset::POWER_METERS.iter().map(verdict).collect()
}

/// `None` if the scenario states each of the bench's imperfections itself.
pub(crate) fn with_bench_parts(
    scenario: &Scenario,
    progress: &dyn Progress,
) -> Result<Option<BenchParts>> {
    let (paper, bench) = (Scenario::paper(), Scenario::preset(Preset::Bench));
    let is_left_ideal = |&key: &Key| {
        let is_of_bench = key.is_flaw() && bench.changes(key) && !paper.changes(key);
        is_of_bench && !scenario.changes(key) && scenario.idle_because(key).is_none()
    };
    let keys: Vec<Key> = Key::ALL.iter().copied().filter(is_left_ideal).collect();
    if keys.is_empty() {
        return Ok(None);
    }
    let mut real = scenario.clone();
    keys.iter().for_each(|&key| real.pin(key, bench.value(key).clone()));
    let keys = keys.into_iter().map(Key::name).collect();
    Ok(Some(BenchParts { keys, map: ClaimMap::of(&real, progress)? }))
}
