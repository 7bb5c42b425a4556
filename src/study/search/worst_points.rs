//! Searches run on the few worst points of a sweep, and then answer to the whole of it.

use std::collections::BTreeMap;

use super::ripple::{STEPS_PER_PERIOD, period_at};
use crate::Progress;
use crate::diagnostic::Result;
use crate::monte_carlo::{Plan, Sampler};
use crate::scenario::{Key, Point, Scenario, Value};
use crate::study::run::prepared::{run_points, statistics_of};
use crate::study::run::screening::{WorstRows, verdicts_of, worst_rows};
use crate::study::{Row, Verdict};

/// A rough run expects this many trials beyond the bound, which places the bound to about 3 %.
const ROUGH_TAIL_TRIALS: f64 = 50.0;

/// A rough bound between these multiples of the limit may be on either side of it.
pub(super) const NEAR_LIMIT: [f64; 2] = [0.8, 1.25];

/// Far above any finite bound over its limit that could matter.
const INFINITE_EXCESS: f64 = 1e12;

/// A sweep of up to this many points is searched whole.
const FEW_POINTS: u64 = 16;

/// The most points that become known for their ripple.
const MOST_RIPPLING_POINTS: usize = 32;

/// The most points that become known when some fail at a value.
const MOST_FAILING_POINTS: usize = 4;

/// The points that are in memory at once.
const CHUNK: usize = 2048;

/// A value of the one key of a search, and the index of a point.
type Case = (f64, u64);

/// What a search has overlooked.
pub(super) enum Miss {
    /// Points that fail where the known ones hold. They are known from now on.
    Points,
    /// Values at which a known point fails.
    Values(Vec<f64>),
}

/// A sweep whose `keys` are set from outside, and the points of it that have proved worst so far.
pub(crate) struct WorstPoints<'a> {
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
    pub(crate) fn new(
        scenario: &Scenario,
        keys: &[Key],
        start: &[f64],
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let mut worst_points =
            Self { scenario: scenario.clone(), keys: keys.to_vec(), indices: Vec::new(), progress };
        worst_points.scenario = worst_points.pinned(start);
        worst_points.add(worst_points.rank(start)?.into_iter().map(|ranked| ranked.0));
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
    fn point(&self, values: &[f64], index: u64) -> Point<'_> {
        let set = self.keys.iter().zip(values);
        set.fold(self.scenario.point(index), |point, (&key, &value)| {
            point.with(key, Value::Number(value))
        })
    }

    /// The worst row of each set of values, located by the swept keys alone.
    fn worst_of_each(&self, rows: &[Row]) -> Vec<Row> {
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
    fn add(&mut self, indices: impl IntoIterator<Item = u64>) -> bool {
        let known = self.indices.len();
        for index in indices {
            if !self.indices.contains(&index) {
                self.indices.push(index);
            }
        }
        self.indices.len() > known
    }
}

/// For a search along one key.
impl WorstPoints<'_> {
    /// The number of points in the whole sweep.
    pub(super) fn count(&self) -> u64 {
        self.scenario.point_count()
    }

    /// The indices of the known points.
    pub(super) fn known(&self) -> &[u64] {
        &self.indices
    }

    pub(super) fn know_all_if_few(&mut self) {
        if self.count() <= FEW_POINTS {
            self.add(0..self.count());
        }
    }

    /// Hands the points of `cases` to `run`, a chunk at a time.
    fn in_chunks(
        &self,
        cases: impl IntoIterator<Item = Case>,
        mut run: impl FnMut(&[Case], Vec<Point<'_>>) -> Result<()>,
    ) -> Result<()> {
        // Whole sets of the known points stay together.
        let size = CHUNK.next_multiple_of(self.indices.len());
        let mut cases = cases.into_iter().peekable();
        while cases.peek().is_some() {
            let chunk: Vec<Case> = cases.by_ref().take(size).collect();
            run(&chunk, chunk.iter().map(|&(value, index)| self.point(&[value], index)).collect())?;
        }
        Ok(())
    }

    /// The worst of the known points at each value, with only the trials that its verdict needs.
    pub(super) fn screen_each(&self, values: &[f64]) -> Result<Vec<Row>> {
        let at = |&value: &f64| self.indices.iter().map(move |&index| (value, index));
        let mut worst = Vec::with_capacity(values.len());
        self.in_chunks(values.iter().flat_map(at), |_, points| {
            let rows = verdicts_of(points, &self.scenario.plan(), self.progress)?;
            worst.extend(self.worst_of_each(&rows));
            Ok(())
        })?;
        Ok(worst)
    }

    /// Each case's bound over its limit, from a short run. All runs have the same draws and the same
    /// length, so small differences between them are real. Failed trials rank the infinite bounds.
    pub(super) fn rough_excesses(&self, cases: impl IntoIterator<Item = Case>) -> Result<Vec<f64>> {
        let full = self.scenario.plan();
        let tail = 1.0 - self.scenario.span(Key::Coverage)[1];
        let trials = ((ROUGH_TAIL_TRIALS / tail) as u64).next_power_of_two().min(full.trials);
        let plan = Plan { trials, sampler: Sampler::Random, precision: None, ..full };
        let mut excesses = Vec::new();
        self.in_chunks(cases, |_, points| {
            for (found, limit) in statistics_of(points, &plan, self.progress)? {
                let failed = found.failed as f64 / trials as f64;
                excesses.push((found.bound.value / limit).min(INFINITE_EXCESS * (1.0 + failed)));
            }
            Ok(())
        })?;
        Ok(excesses)
    }

    /// Runs every point through one period of its own ripple, from `start`. At each phase, the worst
    /// point of each period becomes known if it comes near the limit. Says whether any was new.
    ///
    /// The points that are worst at one value of a delay say nothing of those at other frequencies.
    pub(super) fn learn_ripple(&mut self, start: f64) -> Result<bool> {
        if self.indices.len() as u64 == self.count() {
            return Ok(false);
        }
        let period = |index| period_at(&self.scenario.point(index), self.keys[0]).unwrap_or(0.0);
        let mut leaders: Vec<(f64, u64)> = Vec::new();
        for step in 0..STEPS_PER_PERIOD {
            let phase = step as f64 / STEPS_PER_PERIOD as f64;
            let cases = (0..self.count()).map(|index| (start + phase * period(index), index));
            let mut by_period: BTreeMap<u64, (f64, u64)> = BTreeMap::new();
            for (index, excess) in (0..).zip(self.rough_excesses(cases)?) {
                let leader = by_period.entry(period(index).to_bits()).or_insert((excess, index));
                if excess > leader.0 {
                    *leader = (excess, index);
                }
            }
            leaders.extend(by_period.into_values().filter(|leader| leader.0 > NEAR_LIMIT[0]));
        }
        leaders.sort_by(|a, b| b.0.total_cmp(&a.0));
        let known = self.indices.len();
        for (_, index) in leaders {
            if self.indices.len() < known + MOST_RIPPLING_POINTS {
                self.add([index]);
            }
        }
        Ok(self.indices.len() > known)
    }

    /// Runs the whole sweep at values where the claim should hold, and says what it overlooks if not.
    pub(super) fn find_miss(&mut self, values: &[f64]) -> Result<Option<Miss>> {
        let (mut failing_values, mut has_new_points) = (Vec::new(), false);
        for &value in values {
            let mut failing: Vec<(u64, Row)> = Vec::new();
            self.in_chunks((0..self.count()).map(|index| (value, index)), |cases, points| {
                let rows = verdicts_of(points, &self.scenario.plan(), self.progress)?;
                let found = cases.iter().map(|case| case.1).zip(rows);
                failing.extend(found.filter(|(_, row)| row.verdict != Verdict::Holds));
                failing.sort_by(|a, b| b.1.severity(&a.1));
                failing.truncate(MOST_FAILING_POINTS);
                Ok(())
            })?;
            has_new_points |= self.add(failing.iter().map(|found| found.0));
            failing_values.extend(failing.first().map(|_| value));
        }
        Ok(match has_new_points {
            true => Some(Miss::Points),
            false => (!failing_values.is_empty()).then_some(Miss::Values(failing_values)),
        })
    }
}
