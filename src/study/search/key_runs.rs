//! The runs that `solve` makes at many values of one key: of the known points, and of the whole sweep.

use std::collections::{BTreeMap, HashMap};

use super::ripple::{STEPS_PER_PERIOD, period_at};
use super::worst_points::WorstPoints;
use crate::Progress;
use crate::diagnostic::Result;
use crate::monte_carlo::Plan;
use crate::scenario::{Key, Point, Scenario};
use crate::sorting::CompactSort;
use crate::study::run::screening::{
    WorstRows, rough_statistics_of, rows_unless_holding, verdicts_of,
};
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

/// The runs that look for points that resonate, unless that leaves too few values of the key.
const RESONANCE_RUNS: u64 = 8192;

/// The fewest and the most values at which they look.
const RESONANCE_VALUES: [u64; 2] = [4, 32];

/// The most points that become known when some fail at a value.
const MOST_FAILING_POINTS: usize = 4;

/// This many known points share their draws at a value, before it is dropped for a failure.
const POINTS_TOGETHER: usize = 4;

/// The points that are in memory at once.
const CHUNK: usize = 2048;

/// A value of the key, and the index of a point.
type Case = (f64, u64);

/// What a search has overlooked.
pub(super) enum Miss {
    /// Points that fail where the known ones hold. They are known from now on.
    Points,
    /// Values at which a known point fails.
    Values(Vec<f64>),
}

/// A sweep with one key set from outside, and what its runs have shown.
pub(super) struct KeyRuns<'a> {
    pub(super) sweep: WorstPoints<'a>,
    key: Key,
    /// The values at which the whole sweep has held.
    held_at: Vec<f64>,
    /// Rough bounds over the limit, by the bits of the value and the index of the point.
    remembered: HashMap<(u64, u64), f64>,
}

impl<'a> KeyRuns<'a> {
    /// Knows the worst points at the value `start`, or all points if they are few.
    pub(super) fn new(
        scenario: &Scenario,
        key: Key,
        start: f64,
        own_worst: Option<&WorstRows>,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let mut sweep = WorstPoints::new(scenario, &[key], &[start], own_worst, progress)?;
        let count = sweep.scenario.point_count();
        if count <= FEW_POINTS {
            sweep.add(0..count);
        }
        let held_at = Vec::from_iter(sweep.holds_at_start.then_some(start));
        Ok(Self { sweep, key, held_at, remembered: HashMap::new() })
    }

    /// The number of points in the whole sweep.
    pub(super) fn count(&self) -> u64 {
        self.sweep.scenario.point_count()
    }

    /// The indices of the known points.
    pub(super) fn known(&self) -> &[u64] {
        &self.sweep.indices
    }

    /// Hands the points of `cases` to `run`, a chunk at a time.
    fn in_chunks(
        &self,
        cases: impl IntoIterator<Item = Case>,
        mut run: impl FnMut(&[Case], Vec<Point<'_>>) -> Result<()>,
    ) -> Result<()> {
        // Whole sets of the known points stay together.
        let size = CHUNK.next_multiple_of(self.sweep.indices.len());
        let mut cases = cases.into_iter().peekable();
        while cases.peek().is_some() {
            let chunk: Vec<Case> = cases.by_ref().take(size).collect();
            run(
                &chunk,
                chunk.iter().map(|&(value, index)| self.sweep.point(&[value], index)).collect(),
            )?;
        }
        Ok(())
    }

    /// The worst of the known points at each value, with only the trials that its verdict needs.
    pub(super) fn screen_each(&self, values: &[f64]) -> Result<Vec<Row>> {
        let at = |&value: &f64| self.sweep.indices.iter().map(move |&index| (value, index));
        let mut worst = Vec::with_capacity(values.len());
        self.in_chunks(values.iter().flat_map(at), |_, points| {
            let rows = verdicts_of(points, &self.sweep.scenario.plan(), self.sweep.progress)?;
            worst.extend(self.sweep.worst_of_each(&rows));
            Ok(())
        })?;
        Ok(worst)
    }

    /// Whether every known point holds at each value. A value is dropped at its first failure.
    pub(super) fn holds_each(&self, values: &[f64]) -> Result<Vec<bool>> {
        let mut holds = vec![true; values.len()];
        for group in self.sweep.indices.chunks(POINTS_TOGETHER) {
            let open: Vec<usize> = (0..values.len()).filter(|&at| holds[at]).collect();
            let cases =
                open.iter().flat_map(|&at| group.iter().map(move |&index| (values[at], index)));
            let mut verdicts = Vec::new();
            self.in_chunks(cases, |_, points| {
                let rows = verdicts_of(points, &self.sweep.scenario.plan(), self.sweep.progress)?;
                verdicts.extend(rows.iter().map(|row| row.verdict));
                Ok(())
            })?;
            for (&at, verdicts) in open.iter().zip(verdicts.chunks(group.len())) {
                holds[at] = verdicts.iter().all(|&verdict| verdict == Verdict::Holds);
            }
        }
        Ok(holds)
    }

    /// The [`KeyRuns::rough_excesses`] of known points, which every round of a search asks for again.
    pub(super) fn remembered_excesses(&mut self, cases: &[Case]) -> Result<Vec<f64>> {
        let name = |&(value, index): &Case| (value.to_bits(), index);
        let is_new = |case: &Case| !self.remembered.contains_key(&name(case));
        let new: Vec<Case> = cases.iter().copied().filter(is_new).collect();
        let excesses = self.rough_excesses(new.iter().copied())?;
        self.remembered.extend(new.iter().map(name).zip(excesses));
        Ok(cases.iter().map(|case| self.remembered[&name(case)]).collect())
    }

    /// Each case's bound over its limit, from a short run. All runs but the hopeless have the same draws and
    /// the same length, so small differences between them are real. Failed trials rank the infinite bounds.
    fn rough_excesses(&self, cases: impl IntoIterator<Item = Case>) -> Result<Vec<f64>> {
        let full = self.sweep.scenario.plan();
        let tail = 1.0 - self.sweep.scenario.span(Key::Coverage)[1];
        let trials = ((ROUGH_TAIL_TRIALS / tail) as u64).next_power_of_two().min(full.trials);
        let plan = Plan { precision: None, ..full };
        let mut excesses = Vec::new();
        self.in_chunks(cases, |_, points| {
            for (found, limit) in rough_statistics_of(points, &plan, trials, self.sweep.progress)? {
                let failed = found.failed as f64 / found.trials as f64;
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
        if self.sweep.indices.len() as u64 == self.count() {
            return Ok(false);
        }
        let period = |index| period_at(&self.sweep.scenario.point(index), self.key).unwrap_or(0.0);
        // The excess, the index and the period of each.
        let mut leaders: Vec<(f64, u64, u64)> = Vec::new();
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
            let found =
                by_period.into_iter().map(|(period, (excess, index))| (excess, index, period));
            leaders.extend(found.filter(|leader| leader.0 > NEAR_LIMIT[0]));
        }
        // Those nearest to the limit set the edges, so each period's nearest comes first.
        leaders.compact_sort_by(|a, b| a.0.ln().abs().total_cmp(&b.0.ln().abs()));
        let mut turns: HashMap<u64, usize> = HashMap::new();
        let with_turn = |(_, index, period)| {
            (*turns.entry(period).and_modify(|turn| *turn += 1).or_default(), index)
        };
        let mut in_turn: Vec<(usize, u64)> = leaders.into_iter().map(with_turn).collect();
        in_turn.compact_sort_by_key(|leader| leader.0);
        let known = self.sweep.indices.len();
        for (_, index) in in_turn {
            if self.sweep.indices.len() < known + MOST_RIPPLING_POINTS {
                self.sweep.add([index]);
            }
        }
        Ok(self.sweep.indices.len() > known)
    }

    /// Runs every point at the first of `values`, as many as a budget allows. The worst point at each
    /// becomes known if it comes near the limit, as each point resonates at a value of its own.
    pub(super) fn learn_resonances(&mut self, values: &[f64]) -> Result<()> {
        let count = (RESONANCE_RUNS / self.count()).clamp(RESONANCE_VALUES[0], RESONANCE_VALUES[1]);
        for &value in values.iter().take(count as usize) {
            let excesses = self.rough_excesses((0..self.count()).map(|index| (value, index)))?;
            let worst = (0..).zip(excesses).max_by(|a, b| a.1.total_cmp(&b.1));
            self.sweep.add(worst.filter(|worst| worst.1 > NEAR_LIMIT[0]).map(|worst| worst.0));
        }
        Ok(())
    }

    /// Runs the whole sweep at values where the claim should hold, and says what it overlooks if not.
    pub(super) fn find_miss(&mut self, values: &[f64]) -> Result<Option<Miss>> {
        let (mut failing_values, mut has_new_points) = (Vec::new(), false);
        for &value in values {
            let is_explained = has_new_points && !self.holds_each(&[value])?[0];
            if is_explained || self.held_at.contains(&value) {
                continue;
            }
            let mut failing: Vec<(u64, Row)> = Vec::new();
            self.in_chunks((0..self.count()).map(|index| (value, index)), |cases, points| {
                let rows =
                    rows_unless_holding(points, &self.sweep.scenario.plan(), self.sweep.progress)?;
                failing
                    .extend(cases.iter().zip(rows).filter_map(|(case, row)| Some((case.1, row?))));
                failing.compact_sort_by(|a, b| b.1.severity(&a.1));
                failing.truncate(MOST_FAILING_POINTS);
                Ok(())
            })?;
            has_new_points |= self.sweep.add(failing.iter().map(|found| found.0));
            match failing.is_empty() {
                true => self.held_at.push(value),
                false => failing_values.push(value),
            }
        }
        Ok(match has_new_points {
            true => Some(Miss::Points),
            false => (!failing_values.is_empty()).then_some(Miss::Values(failing_values)),
        })
    }
}
