//! The same claim on other hardware: the presets, and the user's rig with real parts or with strays.

use crate::diagnostic::Result;
use crate::progress::Progress;
use crate::scenario::spec::CorrectionMode;
use crate::scenario::{Key, Preset, Scenario, Value};
use crate::study::run::screening::worst_point;
use crate::study::strays::add_strays;
use crate::study::{ClaimMap, Row};

/// The claim on one of the built-in rigs.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct PresetVerdict {
    /// The rig.
    pub preset: Preset,
    /// Its verdicts over the paper's grid.
    pub map: ClaimMap,
    /// The same with an assumed 20 fF across the part, and 0.1 pF at the resonator if it has one.
    pub with_strays: ClaimMap,
    /// If it has a correction, its worst point with those strays and no correction.
    pub uncorrected: Option<Row>,
}

/// A sweep repeated with real parts wherever the scenario has ideal ones: those of the `bench`
/// preset, or the assumed strays.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct BenchParts {
    /// The keys that took a real part's value.
    pub keys: Vec<&'static str>,
    /// The verdicts with them.
    pub map: ClaimMap,
}

/// Each preset of the paper's method, with the trials of `scenario`, which is the preset `known` and has `known_map`.
pub(crate) fn presets(
    scenario: &Scenario,
    (known, known_map): (Preset, &ClaimMap),
    progress: &dyn Progress,
) -> Result<Vec<PresetVerdict>> {
    let verdict = |&preset: &Preset| {
        let mut rig = Scenario::preset(preset).run_like(scenario);
        let map = if preset == known { known_map.clone() } else { ClaimMap::of(&rig, progress)? };
        add_strays(&mut rig);
        let with_strays = ClaimMap::of(&rig, progress)?;
        let is_corrected = rig.chooses(CorrectionMode::Model);
        rig.pin(Key::CorrectionMode, Value::choice(CorrectionMode::None));
        let uncorrected = is_corrected.then(|| worst_point(&rig, progress)).transpose()?;
        Ok(PresetVerdict { preset, map, with_strays, uncorrected })
    };
    Preset::POWER_METERS.iter().map(verdict).collect()
}

/// `None` if the scenario states its strays itself.
pub(crate) fn with_strays(
    scenario: &Scenario,
    progress: &dyn Progress,
) -> Result<Option<BenchParts>> {
    let mut real = scenario.clone();
    let keys: Vec<_> = add_strays(&mut real).into_iter().map(Key::name).collect();
    if keys.is_empty() {
        return Ok(None);
    }
    Ok(Some(BenchParts { keys, map: ClaimMap::of(&real, progress)? }))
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
