//! Searches run on the few worst points of a sweep, and then answer to the whole of it.

use std::convert::Infallible;

use super::Row;
use super::sweep::{run_points, sweep_range};
use crate::Progress;
use crate::monte_carlo::{Plan, Sampler};
use crate::scenario::{Key, Point, Scenario, Value};

/// Trials of a pilot pass. All points share their draws, so these few rank them well.
const PILOT_TRIALS: u64 = 2048;

/// The points that one pass over the grid adds at most.
const RECRUITS: usize = 3;

/// A sweep whose `keys` are set from outside, and the points of it that have proved worst so far.
pub(super) struct WorstPoints<'a> {
    scenario: Scenario,
    keys: Vec<Key>,
    indices: Vec<u64>,
    progress: &'a dyn Progress,
}

/// The worse of two rows; of equals, the first.
fn worse(first: Row, second: Row) -> Row {
    if second.severity(&first).is_gt() { second } else { first }
}

impl<'a> WorstPoints<'a> {
    /// Starts from the worst points where the keys have the values `start`.
    pub(super) fn new(
        scenario: &Scenario,
        keys: &[Key],
        start: &[f64],
        progress: &'a dyn Progress,
    ) -> Self {
        let mut suspects =
            Self { scenario: scenario.clone(), keys: keys.to_vec(), indices: Vec::new(), progress };
        suspects.scenario = suspects.pinned(start);
        suspects.indices =
            suspects.rank(start, &suspects.pilot()).into_iter().map(|(index, _)| index).collect();
        suspects
    }

    /// The scenario with the keys at `values`.
    pub(super) fn pinned(&self, values: &[f64]) -> Scenario {
        let mut scenario = self.scenario.clone();
        self.keys
            .iter()
            .zip(values)
            .for_each(|(&key, &value)| scenario.pin(key, Value::Number(value)));
        scenario
    }

    fn pilot(&self) -> Plan {
        let plan = self.scenario.plan();
        Plan {
            trials: plan.trials.min(PILOT_TRIALS),
            sampler: Sampler::Random,
            precision: None,
            ..plan
        }
    }

    /// The worst few points of the whole grid, the worst first. Never empty.
    fn rank(&self, values: &[f64], plan: &Plan) -> Vec<(u64, Row)> {
        let scenario = self.pinned(values);
        let (mut worst, mut index) = (Vec::<(u64, Row)>::new(), 0);
        let Ok(_) = sweep_range(&scenario, 0..scenario.point_count(), plan, self.progress, |row| {
            worst.insert(
                worst.partition_point(|known| known.1.severity(&row).is_ge()),
                (index, row),
            );
            worst.truncate(RECRUITS);
            index += 1;
            Ok::<(), Infallible>(())
        });
        worst
    }

    /// The worst suspect's row for each set of values.
    pub(super) fn check_each(&self, candidates: &[&[f64]]) -> Vec<Row> {
        let at = |values: &[f64], index: u64| -> Point<'_> {
            let set = self.keys.iter().zip(values);
            set.fold(self.scenario.point(index), |point, (&key, &value)| {
                point.with(key, Value::Number(value))
            })
        };
        let points: Vec<_> = candidates
            .iter()
            .flat_map(|values| self.indices.iter().map(|&i| at(values, i)))
            .collect();
        let rows = run_points(&points, &self.scenario.plan());
        let mut rows: Vec<Row> = rows
            .chunks(self.indices.len())
            .filter_map(|rows| rows.iter().cloned().reduce(worse))
            .collect();
        rows.iter_mut()
            .for_each(|row| row.location.0.retain(|entry| !self.keys.contains(&entry.0)));
        rows
    }

    pub(super) fn check(&self, values: &[f64]) -> Row {
        self.check_each(&[values]).swap_remove(0)
    }

    /// The whole grid's worst row, unless a point that is not yet a suspect fails `is_acceptable`.
    /// Then such points join the suspects, and the search must be repeated.
    pub(super) fn confirm(
        &mut self,
        values: &[f64],
        is_acceptable: impl Fn(&Row) -> bool,
    ) -> Option<Row> {
        if self.recruit(&self.rank(values, &self.pilot())) && !is_acceptable(&self.check(values)) {
            return None;
        }
        let mut worst = self.rank(values, &self.scenario.plan());
        (is_acceptable(&worst[0].1) || !self.recruit(&worst)).then(|| worst.swap_remove(0).1)
    }

    /// Adds points, and says whether any was new.
    fn recruit(&mut self, ranked: &[(u64, Row)]) -> bool {
        let known = self.indices.len();
        for (index, _) in ranked {
            if !self.indices.contains(index) {
                self.indices.push(*index);
            }
        }
        self.indices.len() > known
    }
}
