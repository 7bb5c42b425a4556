//! A comparison before its runs, so that they can be shared out, broken off and taken up again.

use std::ops::Range;

use super::candidate::Candidate;
use super::cost::costs;
use super::entrant::{Entrant, entrants};
use crate::diagnostic::Result;
use crate::parallel;
use crate::progress::Progress;
use crate::scenario::Scenario;

/// Designs run in waves of this many for each thread. Without waves, a thread that waits within
/// one design would start another, and so hold ever more of them in memory.
const DESIGNS_PER_THREAD: usize = 4;

/// All that is to be compared, in the order of the table.
pub(crate) struct Lineup<'a> {
    pub(crate) scenarios: &'a [(&'a str, &'a Scenario)],
    /// The column that holds the cost.
    pub(crate) cost: Option<&'a str>,
    entrants: Vec<Entrant<'a>>,
    /// One for each entrant, or none without a cost.
    costs: Vec<f64>,
}

impl<'a> Lineup<'a> {
    /// Checks every design and its cost. Without `cost`, that of a scenario counts.
    pub(crate) fn new(
        scenarios: &'a [(&'a str, &'a Scenario)],
        cost: Option<&'a str>,
    ) -> Result<Self> {
        let entrants = entrants(scenarios)?;
        let cost =
            cost.or_else(|| scenarios.iter().find_map(|(_, scenario)| scenario.cost.as_deref()));
        let costs = cost.map(|column| costs(&entrants, column)).transpose()?.unwrap_or_default();
        Ok(Self { scenarios, cost, entrants, costs })
    }

    /// The number of candidates.
    pub(crate) fn len(&self) -> u64 {
        self.entrants.len() as u64
    }

    /// The scenario of the candidate at `position` alone.
    pub(super) fn alone(&self, position: usize) -> Scenario {
        self.entrants[position].alone()
    }

    /// Runs those at `positions`. `take` gets each in order, with the index of its worst point.
    pub(crate) fn run(
        &self,
        positions: Range<u64>,
        progress: &dyn Progress,
        mut take: impl FnMut(Candidate, u64) -> Result<()>,
    ) -> Result<()> {
        progress.begin("Designs", positions.end - positions.start);
        let (start, end) = (positions.start as usize, positions.end as usize);
        let size = DESIGNS_PER_THREAD * rayon::current_num_threads();
        for first in (start..end).step_by(size) {
            let wave = &self.entrants[first..end.min(first + size)];
            let rows = parallel::try_map(wave, |entrant| entrant.run(progress))?;
            for (position, (point, worst)) in (first..).zip(rows) {
                let cost = self.costs.get(position).copied();
                take(self.entrants[position].candidate(worst, cost), point)?;
            }
        }
        Ok(())
    }

    /// The candidate for which an earlier run found these statistics at its worst `point`.
    /// `None` if there is no such position or point.
    #[cfg(feature = "cli")]
    pub(crate) fn recall(
        &self,
        position: usize,
        point: u64,
        statistics: crate::study::Statistics,
    ) -> Option<Candidate> {
        let entrant = self.entrants.get(position)?;
        let alone = Some(entrant.alone()).filter(|alone| point < alone.point_count())?;
        let worst = crate::study::Row::recalled(&alone, point, statistics);
        Some(entrant.candidate(worst, self.costs.get(position).copied()))
    }
}
