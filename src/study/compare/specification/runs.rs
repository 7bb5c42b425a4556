//! Runs of designs on the ladders: of one point for the search, and of all to confirm it.

use std::collections::{HashMap, HashSet};

use rayon::prelude::*;

use super::ladder::{Ladder, Rungs, nearest_within};
use crate::diagnostic::Result;
use crate::monte_carlo::{Bound, Plan, Sampler};
use crate::progress::Progress;
use crate::scenario::{Key, Scenario, Value};
use crate::study::Row;
use crate::study::run::prepared::statistics_of;
use crate::study::run::screening::worst_rows;
use crate::study::search::ripple::period_at;

/// The search runs this many times the scenario's trials, so that its own luck matters little.
const TRIALS_FACTOR: u64 = 4;

/// It does not go beyond these trials for that, as the margin is small by then.
const AMPLE_TRIALS: u64 = 100_000;

/// A run on any other seed should find that the box holds. So the search leaves room for that run's
/// interval, and for this many standard errors of the two runs' difference.
const MARGIN_SIGMAS: f64 = 3.5;

/// A case first gets this share of the search's trials.
const FIRST_RUN_DIVISOR: u64 = 32;

/// It gets no more if its bound is then surely above this many limits. Such cases only show the way
/// to better ones, and their wild trials are by far the slowest to correct.
const HOPELESS_EXCESS: f64 = 1.5;

/// The standard errors on each side of a bound's 95 % interval.
const COVERAGE_FACTOR: f64 = 1.96;

/// One design at one point of the sweep.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Case {
    pub(super) rungs: Rungs,
    pub(super) point: u64,
}

pub(super) struct Runs<'a> {
    /// Without designs.
    scenario: Scenario,
    pub(super) ladders: &'a [Ladder],
    /// That of the search.
    plan: Plan,
    known: HashMap<Case, f64>,
    /// The whole sweeps so far.
    pub(super) sweep_count: usize,
    progress: &'a dyn Progress,
}

impl<'a> Runs<'a> {
    pub(super) fn new(
        scenario: Scenario,
        ladders: &'a [Ladder],
        progress: &'a dyn Progress,
    ) -> Self {
        let own = scenario.plan();
        let plan =
            Plan { trials: (TRIALS_FACTOR * own.trials).min(AMPLE_TRIALS).max(own.trials), ..own };
        Self { scenario, ladders, plan, known: HashMap::new(), sweep_count: 0, progress }
    }

    /// The runs of one design at one point so far.
    pub(super) fn case_count(&self) -> usize {
        self.known.len()
    }

    /// The period of the ripple along the key of this position, at a case's own frequency and delays.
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

    /// What stands for a case within a box: the nearest design there, and the nearest that has the
    /// same phase of each ripple. Cutting one peak off a range leaves the next in it.
    pub(super) fn moved_into(&self, spans: &[[usize; 2]], case: &Case) -> [Case; 2] {
        let nearest = nearest_within(spans, &case.rungs);
        let in_phase = |(key, &rung): (usize, &usize)| {
            let period = self.period(case, key).filter(|_| rung != case.rungs[key]);
            period
                .and_then(|period| self.ladders[key].in_phase(spans[key], case.rungs[key], period))
                .unwrap_or(rung)
        };
        let in_phase = nearest.iter().enumerate().map(in_phase).collect();
        [nearest, in_phase].map(|rungs| Case { rungs, point: case.point })
    }

    /// A bound with the search's margin, over its limit.
    fn guarded_excess(&self, bound: Bound, limit: f64) -> f64 {
        if bound.high.is_infinite() {
            return f64::INFINITY;
        }
        let own_error = (bound.high - bound.low) / (2.0 * COVERAGE_FACTOR);
        let later_error =
            own_error * (self.plan.trials as f64 / self.scenario.plan().trials as f64).sqrt();
        let margin = COVERAGE_FACTOR * later_error + MARGIN_SIGMAS * own_error.hypot(later_error);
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

    /// The guarded excess of each case. All runs share their draws, so that small differences
    /// between cases are real.
    pub(super) fn excesses(&mut self, cases: &[Case]) -> Result<Vec<f64>> {
        let mut seen = HashSet::new();
        let is_new =
            |case: &&Case| !self.known.contains_key(case) && seen.insert(Case::clone(case));
        let new: Vec<&Case> = cases.iter().filter(is_new).collect();
        let designs =
            new.iter().map(|case| self.design(&case.rungs)).collect::<Result<Vec<_>>>()?;
        // Designs whose files give the frequencies may differ in their number of points.
        let points: Vec<_> = (designs.iter().zip(&new))
            .map(|(design, case)| design.point(case.point % design.point_count()))
            .collect();
        let trials = self.plan.trials.div_ceil(FIRST_RUN_DIVISOR);
        let short = Plan { trials, sampler: Sampler::Random, precision: None, ..self.plan };
        let first_runs = statistics_of(points.clone(), &short, self.progress)?;
        let (mut open_cases, mut open_points) = (Vec::new(), Vec::new());
        for ((case, point), (found, limit)) in new.into_iter().zip(points).zip(first_runs) {
            if found.bound.low > HOPELESS_EXCESS * limit {
                self.known.insert(case.clone(), found.bound.value / limit);
            } else {
                open_cases.push(case.clone());
                open_points.push(point);
            }
        }
        let full_runs = statistics_of(open_points, &self.plan, self.progress)?;
        for (case, (found, limit)) in open_cases.into_iter().zip(full_runs) {
            self.known.insert(case, self.guarded_excess(found.bound, limit));
        }
        Ok(cases.iter().map(|case| self.known[case]).collect())
    }

    /// Each design at the worst point of its whole sweep on `seed`, with the row there.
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
        // A few at a time, as a thread that waits within one design would take up ever more.
        for wave in designs.chunks(4 * rayon::current_num_threads()) {
            rows.extend(wave.par_iter().with_max_len(1).map(sweep).collect::<Result<Vec<_>>>()?);
        }
        Ok(rows)
    }
}
