//! Searches run on the few worst points of a sweep, and then answer to the whole of it.

use crate::Progress;
use crate::diagnostic::Result;
use crate::scenario::{Key, Point, Scenario, Value};
use crate::study::run::prepared::run_points;
use crate::study::run::screening::{WorstRows, worst_rows};
use crate::study::{Row, Verdict};

/// A sweep whose `keys` are set from outside, and the points of it that have proved worst so far.
pub(crate) struct WorstPoints<'a> {
    pub(super) scenario: Scenario,
    keys: Vec<Key>,
    pub(super) indices: Vec<u64>,
    /// Whether the claim held at every point with the keys at their starting values.
    pub(super) holds_at_start: bool,
    pub(super) progress: &'a dyn Progress,
}

/// The worse of two rows; of equals, the first.
fn worse(first: Row, second: Row) -> Row {
    if second.severity(&first).is_gt() { second } else { first }
}

impl<'a> WorstPoints<'a> {
    /// Starts from the worst points where the keys have the values `start`. If those are the
    /// scenario's own values, its `own_worst` rows save a sweep.
    pub(crate) fn new(
        scenario: &Scenario,
        keys: &[Key],
        start: &[f64],
        own_worst: Option<&WorstRows>,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let mut worst_points = Self {
            scenario: scenario.clone(),
            keys: keys.to_vec(),
            indices: Vec::new(),
            holds_at_start: false,
            progress,
        };
        worst_points.scenario = worst_points.pinned(start);
        let is_unchanged = |&key: &Key| {
            !scenario.is_varied(key) && scenario.value(key) == worst_points.scenario.value(key)
        };
        let worst = match own_worst.filter(|_| keys.iter().all(is_unchanged)) {
            Some(rows) => rows.clone(),
            None => worst_points.rank(start)?,
        };
        worst_points.holds_at_start = worst[0].1.verdict == Verdict::Holds;
        worst_points.add(worst.into_iter().map(|ranked| ranked.0));
        Ok(worst_points)
    }

    /// The scenario with the keys at `values`.
    pub(crate) fn pinned(&self, values: &[f64]) -> Scenario {
        let mut scenario = self.scenario.clone();
        self.keys
            .iter()
            .zip(values)
            .for_each(|(&key, &value)| scenario.pin(key, Value::Number(value)));
        scenario
    }

    /// The worst few points of the whole grid, the worst first. Never empty.
    fn rank(&self, values: &[f64]) -> Result<WorstRows> {
        worst_rows(&self.pinned(values), self.progress)
    }

    /// The point of this index, with the keys at `values`.
    pub(super) fn point(&self, values: &[f64], index: u64) -> Point<'_> {
        let set = self.keys.iter().zip(values);
        set.fold(self.scenario.point(index), |point, (&key, &value)| {
            point.with(key, Value::Number(value))
        })
    }

    /// The worst row of each set of values, located by the swept keys alone.
    pub(super) fn worst_of_each(&self, rows: &[Row]) -> Vec<Row> {
        let worst =
            rows.chunks(self.indices.len()).filter_map(|rows| rows.iter().cloned().reduce(worse));
        let mut worst: Vec<Row> = worst.collect();
        for row in &mut worst {
            row.location.values.retain(|entry| !self.keys.contains(&entry.0));
        }
        worst
    }

    /// The row of the worst of the known points.
    pub(crate) fn check(&self, values: &[f64]) -> Result<Row> {
        let points: Vec<_> = self.indices.iter().map(|&index| self.point(values, index)).collect();
        let rows = run_points(&points, &self.scenario.plan(), self.progress)?;
        Ok(self.worst_of_each(&rows).swap_remove(0))
    }

    /// The whole grid's worst row, unless a point that is not yet known fails `is_acceptable`.
    /// Then such points are added, and the search must be repeated.
    pub(crate) fn confirm(
        &mut self,
        values: &[f64],
        is_acceptable: impl Fn(&Row) -> bool,
    ) -> Result<Option<Row>> {
        let mut worst = self.rank(values)?;
        let is_settled =
            is_acceptable(&worst[0].1) || !self.add(worst.iter().map(|ranked| ranked.0));
        Ok(is_settled.then(|| worst.swap_remove(0).1))
    }

    /// Adds points, and says whether any was new.
    pub(super) fn add(&mut self, indices: impl IntoIterator<Item = u64>) -> bool {
        let known = self.indices.len();
        for index in indices {
            if !self.indices.contains(&index) {
                self.indices.push(index);
            }
        }
        self.indices.len() > known
    }
}
