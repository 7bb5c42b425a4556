//! How large each flaw of a rig may be, one at a time.

use super::assumptions::described;
use crate::arrays::Mapped;
use crate::diagnostic::Result;
use crate::parallel;
use crate::progress::{Progress, Silent};
use crate::scenario::spec::Source;
use crate::scenario::{Key, Scenario};
use crate::study::run::screening::worst_rows;
use crate::study::search::solve::{Solution, limit_of};

/// The flaws that every real rig has, beside its random errors, if its instrument has the key.
const COMMON_FLAWS: [Key; 7] = [
    Key::SwitchLoss,
    Key::HolderCapacitance,
    Key::HolderInductance,
    Key::ResonatorCapacitance,
    Key::FixtureDelay,
    Key::LineLoss,
    Key::ShortInductance,
];

/// How good one instrument must be, with all others as assumed.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Requirement {
    /// The scenario's value, in words.
    pub assumed: String,
    /// The largest value that keeps the claim at every point.
    pub solution: Solution,
}

/// The error sources and the common flaws, then any other flaw that the scenario states, its own errors last.
fn keys(scenario: &Scenario) -> Vec<Key> {
    // Scripts may count on positions, so the tuners' loss keeps the tenth and new keys go last.
    let first_of_bench = Source::ALL.iter().position(|&source| source == Source::Linearity);
    let mut keys = Source::ALL.mapped(Key::of_source).to_vec();
    keys.insert(first_of_bench.unwrap_or(keys.len()), Key::TunerLoss);
    keys.extend(COMMON_FLAWS);
    let is_stated = |key: &Key| key.is_flaw() && scenario.changes(*key) && !keys.contains(key);
    keys.extend(scenario.all_keys().filter(is_stated).collect::<Vec<_>>());
    keys.retain(|&key| scenario.idle_because(key).is_none());
    keys
}

pub(super) fn requirements(
    scenario: &Scenario,
    progress: &dyn Progress,
) -> Result<Vec<Requirement>> {
    let keys = keys(scenario);
    progress.begin("Requirements", keys.len() as u64);
    // Most searches start at the scenario as it is.
    let own_worst = worst_rows(scenario, progress)?;
    let requirement = |&key: &Key| {
        let solution = limit_of(scenario, key, Some(&own_worst), &Silent(progress))?;
        progress.advance(1);
        Ok(Requirement { assumed: described(scenario, key), solution })
    };
    parallel::try_map(&keys, requirement)
}
