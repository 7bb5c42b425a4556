//! The stray capacitances that every real bench has, and whether they would overturn an answer.

use super::run::screening::worst_point;
use super::{Row, Verdict};
use crate::diagnostic::Result;
use crate::progress::{Progress, Silent};
use crate::scenario::{Key, Scenario, Value};

/// Assumed, in farads: half of what a 0402 or 0603 resistor has across itself, and three pads to ground.
pub(crate) const STRAYS: [(Key, f64); 2] =
    [(Key::HolderCapacitance, 20e-15), (Key::ResonatorCapacitance, 0.1e-12)];

/// Gives a scenario those of the [`STRAYS`] that it has a place for and says nothing of, and returns their keys.
pub(crate) fn add_strays(scenario: &mut Scenario) -> Vec<Key> {
    let mut added = Vec::new();
    for (key, farads) in STRAYS {
        if !scenario.changes(key) && scenario.idle_because(key).is_none() {
            scenario.pin(key, Value::Number(farads));
            added.push(key);
        }
    }
    added
}

/// A run which shows that a recommended rig would fail with the strays that it leaves out.
#[derive(Clone, Debug)]
pub(crate) struct FailureWithStrays {
    pub(crate) added: Vec<Key>,
    pub(crate) worst: Row,
}

impl FailureWithStrays {
    /// `None` if `recommended` has its strays already, or does not fail with them.
    pub(crate) fn of(mut recommended: Scenario, progress: &dyn Progress) -> Result<Option<Self>> {
        let added = add_strays(&mut recommended);
        if added.is_empty() {
            return Ok(None);
        }
        let worst = worst_point(&recommended, &Silent(progress))?;
        Ok((worst.verdict == Verdict::Fails).then_some(Self { added, worst }))
    }
}
