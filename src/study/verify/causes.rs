//! What makes a claim fail at its worst point.

use crate::diagnostic::Result;
use crate::progress::Progress;
use crate::scenario::{Key, Scenario};
use crate::sorting::CompactSort;
use crate::study::Row;
use crate::study::run::prepared::run_points;

/// The most causes that are named.
const CAUSES: usize = 3;

/// A key counts as a cause if the bound falls below this share without it.
const NOTABLE: f64 = 0.9;

/// A key that the failure at the worst point owes much to.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Cause {
    /// The key.
    pub key: &'static str,
    /// Its default, in words.
    pub default: String,
    /// The worst point, run again with only this key at its default.
    pub without: Row,
}

/// The keys without which the bound at `worst` falls most, the strongest first.
pub(crate) fn causes(
    scenario: &Scenario,
    worst: &Row,
    progress: &dyn Progress,
) -> Result<Vec<Cause>> {
    let ideal = Scenario::default();
    let keys = scenario.all_keys().filter(|&key| key.role().is_some() && scenario.changes(key));
    let keys: Vec<Key> = keys.collect();
    let point = scenario.point_at(worst.location.clone());
    let without = |&key: &Key| point.clone().with(key, ideal.value(key).clone());
    let rows =
        run_points(&keys.iter().map(without).collect::<Vec<_>>(), &scenario.plan(), progress)?;
    let cause = |(key, without): (Key, Row)| Cause {
        key: key.name(),
        default: key.show(ideal.value(key)),
        without,
    };
    let mut causes: Vec<Cause> = keys.into_iter().zip(rows).map(cause).collect();
    causes.retain(|cause| cause.without.excess() < NOTABLE * worst.excess());
    causes.compact_sort_by(|a, b| a.without.severity(&b.without));
    causes.truncate(CAUSES);
    Ok(causes)
}
