//! Runs of designs on the ladders: of one point for the search, and of all to confirm it.

use std::collections::HashMap;

use rayon::prelude::*;

use super::ladder::{Ladder, Rungs};
use crate::diagnostic::Result;
use crate::progress::Progress;
use crate::scenario::{Key, Scenario, Value};
use crate::study::Row;
use crate::study::run::prepared::run_points;
use crate::study::run::screening::worst_rows;

/// The search keeps a bound this many half-widths of its interval below the limit. One is for the
/// verdict of a later run, and two are nearly three standard errors of the two runs' difference.
const MARGIN_HALF_WIDTHS: f64 = 3.0;

/// One design at one point of the sweep.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Case {
    pub(super) rungs: Rungs,
    pub(super) point: u64,
}

/// A row's bound with the search's margin, over its limit.
pub(super) fn guarded_excess(row: &Row) -> f64 {
    let bound = row.statistics.bound;
    if bound.high.is_infinite() {
        return f64::INFINITY;
    }
    (bound.value + MARGIN_HALF_WIDTHS * (bound.high - bound.low) / 2.0) / row.limit
}

pub(super) struct Runs<'a> {
    /// Without designs.
    scenario: Scenario,
    pub(super) ladders: &'a [Ladder],
    known: HashMap<Case, f64>,
    progress: &'a dyn Progress,
}

impl<'a> Runs<'a> {
    pub(super) fn new(
        scenario: Scenario,
        ladders: &'a [Ladder],
        progress: &'a dyn Progress,
    ) -> Self {
        Self { scenario, ladders, known: HashMap::new(), progress }
    }

    fn design(&self, rungs: &[usize]) -> Result<Scenario> {
        let mut scenario = self.scenario.clone();
        for (ladder, &rung) in self.ladders.iter().zip(rungs) {
            scenario.pin(ladder.key, ladder.values[rung].clone());
        }
        scenario.validate_each_design()?;
        Ok(scenario)
    }

    /// The [`guarded_excess`] of each case. All runs share their draws, so that small differences
    /// between cases are real.
    pub(super) fn excesses(&mut self, cases: &[Case]) -> Result<Vec<f64>> {
        let mut new: Vec<&Case> = Vec::new();
        for case in cases {
            if !self.known.contains_key(case) && !new.contains(&case) {
                new.push(case);
            }
        }
        let designs =
            new.iter().map(|case| self.design(&case.rungs)).collect::<Result<Vec<_>>>()?;
        // Designs whose files give the frequencies may differ in their number of points.
        let points: Vec<_> = (designs.iter().zip(&new))
            .map(|(design, case)| design.point(case.point % design.point_count()))
            .collect();
        let rows = run_points(&points, &self.scenario.plan(), self.progress)?;
        self.known.extend(new.into_iter().cloned().zip(rows.iter().map(guarded_excess)));
        Ok(cases.iter().map(|case| self.known[case]).collect())
    }

    /// Each design at the worst point of its whole sweep on `seed`, with the row there.
    pub(super) fn sweeps(&self, designs: &[Rungs], seed: u64) -> Result<Vec<(Case, Row)>> {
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
