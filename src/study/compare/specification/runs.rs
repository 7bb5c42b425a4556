//! The Monte Carlo runs behind the search for a joint specification.
//!
//! The search runs a design at a single point of the sweep, which is cheap, and caches the result.
//! A box is confirmed by running designs over the whole sweep.
//!
//! A case's excess is its error bound, plus a margin for Monte Carlo error, divided by the claim's
//! limit. An excess of at most 1 means that the claim clearly holds.

use std::collections::{HashMap, HashSet};

use super::ladder::{Ladder, Rungs, nearest_within};
use crate::diagnostic::Result;
use crate::monte_carlo::{Bound, Plan, Sampler};
use crate::parallel;
use crate::progress::Progress;
use crate::scenario::{Key, Scenario, Value};
use crate::study::Row;
use crate::study::run::prepared::statistics_of;
use crate::study::run::screening::worst_rows;
use crate::study::search::ripple::period_at;

/// The search runs this many times the scenario's trials, to keep its Monte Carlo error small.
const TRIALS_FACTOR: u64 = 4;

/// [`TRIALS_FACTOR`] does not raise the trials beyond this number, where the margin is already
/// small.
const AMPLE_TRIALS: u64 = 100_000;

/// A later run on any other seed should also find that the box holds. So the margin covers half of
/// that run's 95 % interval, plus this many standard errors of the difference between the two runs.
const MARGIN_SIGMAS: f64 = 3.5;

/// Each case is first screened by a short run, with the search's trials divided by this number.
const SCREENING_DIVISOR: u64 = 32;

/// A case gets no full run if the screening run's whole interval is above this multiple of the
/// limit. Such a case only steers the search, and its outlying trials are by far the slowest to
/// correct.
const HOPELESS_EXCESS: f64 = 1.5;

/// The half-width of a bound's 95 % interval, in standard errors.
const COVERAGE_FACTOR: f64 = 1.96;

/// One design at one point of the sweep.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Case {
    pub(super) rungs: Rungs,
    pub(super) point: u64,
}

/// Runs the designs that the search asks for, and counts the runs against its budget.
pub(super) struct Runs<'a> {
    /// The base scenario, which has no designs. Each run sets the varied keys on a copy.
    scenario: Scenario,
    pub(super) ladders: &'a [Ladder],
    /// The Monte Carlo plan for runs at a single point.
    plan: Plan,
    /// The excess of every case that has been run.
    cached_excesses: HashMap<Case, f64>,
    /// The number of designs that have been run over the whole sweep.
    pub(super) sweep_count: usize,
    progress: &'a dyn Progress,
}

impl<'a> Runs<'a> {
    pub(super) fn new(
        scenario: Scenario,
        ladders: &'a [Ladder],
        progress: &'a dyn Progress,
    ) -> Self {
        let scenario_plan = scenario.plan();
        let plan = Plan {
            trials: (TRIALS_FACTOR * scenario_plan.trials)
                .min(AMPLE_TRIALS)
                .max(scenario_plan.trials),
            ..scenario_plan
        };
        Self { scenario, ladders, plan, cached_excesses: HashMap::new(), sweep_count: 0, progress }
    }

    /// The number of different cases that have been run.
    pub(super) fn case_count(&self) -> usize {
        self.cached_excesses.len()
    }

    /// The period of the ripple along the key with index `key`, at the case's frequency and delays.
    /// `None` if the key does not ripple.
    pub(super) fn period(&self, case: &Case, key: usize) -> Option<f64> {
        if !self.ladders[key].ripples {
            return None;
        }
        let mut point = self.scenario.point(case.point % self.scenario.point_count());
        for (ladder, &rung) in self.ladders.iter().zip(&case.rungs).filter(|pair| pair.0.ripples) {
            point = point.with(ladder.key, ladder.values[rung].clone());
        }
        period_at(&point, self.ladders[key].key)
    }

    /// The two cases that represent `case` within a box: the nearest design in the box, and the
    /// nearest design with the same phase of each ripple. The second is needed because cutting one
    /// peak off a range may leave the next peak inside.
    pub(super) fn moved_into(&self, spans: &[[usize; 2]], case: &Case) -> [Case; 2] {
        let nearest = nearest_within(spans, &case.rungs);
        let shift_in_phase = |(key, &rung): (usize, &usize)| {
            let period = self.period(case, key).filter(|_| rung != case.rungs[key]);
            period
                .and_then(|period| {
                    self.ladders[key].rung_in_phase(spans[key], case.rungs[key], period)
                })
                .unwrap_or(rung)
        };
        let in_phase = nearest.iter().enumerate().map(shift_in_phase).collect();
        [nearest, in_phase].map(|rungs| Case { rungs, point: case.point })
    }

    /// The excess of an error bound: the bound plus the search's margin, divided by the limit.
    fn excess_with_margin(&self, bound: Bound, limit: f64) -> f64 {
        if bound.high.is_infinite() {
            return f64::INFINITY;
        }
        let search_error = (bound.high - bound.low) / (2.0 * COVERAGE_FACTOR);
        let later_error =
            search_error * (self.plan.trials as f64 / self.scenario.plan().trials as f64).sqrt();
        let margin =
            COVERAGE_FACTOR * later_error + MARGIN_SIGMAS * search_error.hypot(later_error);
        (bound.value + margin) / limit
    }

    fn design(&self, rungs: &[usize]) -> Result<Scenario> {
        let mut scenario = self.scenario.clone();
        for (ladder, &rung) in self.ladders.iter().zip(rungs) {
            scenario.pin(ladder.key, ladder.values[rung].clone());
        }
        scenario.validate_each_design()?;
        Ok(scenario)
    }

    /// The excess of each case. A case that fails its screening run by far gets no margin added.
    ///
    /// The runs use common random numbers, so small differences between cases are not noise.
    pub(super) fn excesses(&mut self, cases: &[Case]) -> Result<Vec<f64>> {
        let mut seen = HashSet::new();
        let is_new = |case: &&Case| {
            !self.cached_excesses.contains_key(case) && seen.insert(Case::clone(case))
        };
        let new: Vec<&Case> = cases.iter().filter(is_new).collect();
        let designs =
            new.iter().map(|case| self.design(&case.rungs)).collect::<Result<Vec<_>>>()?;
        // The index wraps, because designs that take their frequencies from files may differ in
        // their number of points.
        let points: Vec<_> = (designs.iter().zip(&new))
            .map(|(design, case)| design.point(case.point % design.point_count()))
            .collect();
        let trials = self.plan.trials.div_ceil(SCREENING_DIVISOR);
        let screening_plan =
            Plan { trials, sampler: Sampler::Random, precision: None, ..self.plan };
        let screening_runs = statistics_of(points.clone(), &screening_plan, self.progress)?;
        let (mut remaining_cases, mut remaining_points) = (Vec::new(), Vec::new());
        for ((case, point), (found, limit)) in new.into_iter().zip(points).zip(screening_runs) {
            if found.bound.low > HOPELESS_EXCESS * limit {
                self.cached_excesses.insert(case.clone(), found.bound.value / limit);
            } else {
                remaining_cases.push(case.clone());
                remaining_points.push(point);
            }
        }
        let full_runs = statistics_of(remaining_points, &self.plan, self.progress)?;
        for (case, (found, limit)) in remaining_cases.into_iter().zip(full_runs) {
            self.cached_excesses.insert(case, self.excess_with_margin(found.bound, limit));
        }
        Ok(cases.iter().map(|case| self.cached_excesses[case]).collect())
    }

    /// Runs each design over the whole sweep with `seed`. Returns the case and the result row at
    /// each design's worst point.
    pub(super) fn sweeps(&mut self, designs: &[Rungs], seed: u64) -> Result<Vec<(Case, Row)>> {
        self.sweep_count += designs.len();
        let sweep = |rungs: &Rungs| {
            let mut scenario = self.design(rungs)?;
            scenario.pin(Key::Seed, Value::Number(seed as f64));
            let (point, row) = worst_rows(&scenario, self.progress)?.swap_remove(0);
            self.progress.advance(1);
            Ok((Case { rungs: rungs.clone(), point }, row))
        };
        let mut rows = Vec::with_capacity(designs.len());
        // The designs run in small batches. A rayon thread that waits inside one design steals
        // another, so without batches the number of unfinished designs would keep growing.
        for batch in designs.chunks(4 * rayon::current_num_threads()) {
            rows.extend(parallel::try_map(batch, sweep)?);
        }
        Ok(rows)
    }
}
