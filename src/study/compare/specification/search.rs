//! Searches for a box in which the claim holds, by counterexample-guided refinement.
//!
//! Each round fits a box to a few cases. A case is one design at one point of the sweep, and is
//! cheap to run. The round then looks for a failing design in the box, first by hill climbing from
//! the cases, and then by whole sweeps with a fresh seed. A failure becomes a new case for the next
//! round. The search succeeds when a round finds no failure.
//!
//! Failures may lie along a ridge, of which each case marks only one spot. Refitting from the full
//! ranges might then never converge, so later rounds shrink the previous box instead.

use super::ladder::{Ladder, Rungs, Spans, nearest_within};
use super::peeling::{Keep, Peeling};
use super::probes::{climb, probes};
use super::runs::{Case, Runs};
use crate::diagnostic::Result;
use crate::progress::Progress;
use crate::sorting::CompactSort;
use crate::study::{Row, Verdict};

/// The search gives up after this many runs of one design at one point.
pub(super) const MOST_CASES: usize = 40_000;

/// The search also gives up after this many whole sweeps.
pub(super) const MOST_SWEEPS: usize = 1_500;

/// The search also gives up after this many rounds, each of which tries one box.
pub(super) const MOST_ROUNDS: u64 = 60;

/// Boxes are refitted from the full ranges for this many rounds, or until a quarter of
/// [`MOST_CASES`] is spent.
const REFIT_ROUNDS: u64 = 12;

/// After a set of whole sweeps, climbs start at up to this many different points of the sweep. Each
/// climb starts from the worst of the designs that have their worst result at that point.
const MOST_CLIMB_POINTS: usize = 6;

/// A climb finds only a nearby peak. So if a key ripples or resonates, climbs also start from this
/// many of the worst designs.
const EXTRA_CLIMB_STARTS: usize = 8;

/// Up to this many of the sampled designs are rerun to confirm a box: the worst that lie inside it.
const MOST_RERUN_DESIGNS: usize = 8;

/// A design may pass with the search's seed and still not hold with the fresh seed. The allowed
/// excess then drops to this fraction of that design's excess, so that the next box excludes the
/// design.
const TIGHTENING: f64 = 0.98;

/// Seeds wrap at this number, because a scenario stores its seed as an `f64`, which must be exact.
const SEED_MODULUS: u64 = 1 << 53;

/// A box in which whole sweeps found no failure.
pub(super) struct Confirmed {
    pub(super) spans: Spans,
    /// The worst design of those sweeps, and its worst row.
    pub(super) worst: (Rungs, Row),
    pub(super) runs: usize,
    pub(super) seed: u64,
}

/// How a search ended.
pub(super) enum Ending {
    Confirmed(Box<Confirmed>),
    NothingHolds,
    OutOfBudget,
}

pub(super) struct Search<'a> {
    runs: Runs<'a>,
    /// The sampled designs, the worst first.
    designs: &'a [Rungs],
    /// The cases that every box must satisfy: the first guess, and the failures found since.
    cases: Vec<Case>,
    /// A case holds if its excess, as [`Runs::excesses`] gives it, is at most this value.
    allowed_excess: f64,
    progress: &'a dyn Progress,
}

impl<'a> Search<'a> {
    pub(super) fn new(runs: Runs<'a>, designs: &'a [Rungs], progress: &'a dyn Progress) -> Self {
        Self { runs, designs, cases: Vec::new(), allowed_excess: 1.0, progress }
    }

    /// Runs the search. `corner` is a guess at the worst corner of the full ranges, and `seed` is
    /// the scenario's seed.
    pub(super) fn run(mut self, corner: Rungs, seed: u64) -> Result<Ending> {
        self.progress.begin("Specification", 1);
        self.cases.push(self.runs.sweeps(&[corner], seed)?.swap_remove(0).0);
        let best_design = &self.designs[self.designs.len() - 1];
        let mut last_box: Option<Spans> = None;
        for round in 1..=MOST_ROUNDS {
            if self.runs.case_count() >= MOST_CASES || self.runs.sweep_count >= MOST_SWEEPS {
                break;
            }
            let should_only_shrink =
                round > REFIT_ROUNDS || self.runs.case_count() >= MOST_CASES / 4;
            let (runs, cases) = (&mut self.runs, &self.cases);
            let mut peeling =
                Peeling { runs, cases, allowed_excess: self.allowed_excess, best_design };
            let smaller = match last_box.filter(|_| should_only_shrink) {
                Some(spans) => peeling.peel(spans, Keep::Anything)?,
                None => None,
            };
            last_box = if smaller.is_some() { smaller } else { peeling.largest_box()? };
            let Some(spans) = &last_box else { return Ok(Ending::NothingHolds) };
            if let Some(confirmed) = self.confirm(spans, (seed + round) % SEED_MODULUS)? {
                return Ok(Ending::Confirmed(Box::new(confirmed)));
            }
        }
        Ok(Ending::OutOfBudget)
    }

    /// Looks for a failure in a box, by the cheapest test first: climbs from the known cases, whole
    /// sweeps of the peaks that they reach, and whole sweeps of the probes. `None` if a test finds
    /// a failure, which is then recorded as a new case.
    fn confirm(&mut self, spans: &Spans, seed: u64) -> Result<Option<Confirmed>> {
        let mut starts: Vec<Case> =
            self.cases.iter().flat_map(|case| self.runs.moved_into(spans, case)).collect();
        starts.dedup();
        let Some(peaks) = self.climb_from(spans, starts)? else { return Ok(None) };
        if self.sweep_and_climb(spans, &peaks, seed)?.is_none() {
            return Ok(None);
        }
        let mut designs = probes(self.runs.ladders, spans, &peaks[0], seed);
        let is_inside = |design: &&Rungs| nearest_within(spans, design) == **design;
        designs.extend(self.designs.iter().filter(is_inside).take(MOST_RERUN_DESIGNS).cloned());
        designs.extend(peaks);
        designs.compact_sort();
        designs.dedup();
        let worst = self.sweep_and_climb(spans, &designs, seed)?;
        Ok(worst.map(|worst| Confirmed { spans: spans.clone(), worst, runs: designs.len(), seed }))
    }

    /// Climbs from each of `starts`, and returns the designs at the peaks, the worst first. If a
    /// peak fails, records that peak as a new case and returns `None`.
    fn climb_from(&mut self, spans: &Spans, starts: Vec<Case>) -> Result<Option<Vec<Rungs>>> {
        let excesses = self.runs.excesses(&starts)?;
        let mut starts: Vec<(Case, f64)> = starts.into_iter().zip(excesses).collect();
        // The worst start is the likeliest to reach a failure, which makes the other climbs
        // needless.
        starts.compact_sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut peaks = Vec::new();
        for (start, _) in starts {
            let (peak, excess) = climb(&mut self.runs, spans, start)?;
            if excess > self.allowed_excess {
                self.record_failure(spans, &peak);
                return Ok(None);
            }
            peaks.push((peak.rungs, excess));
        }
        peaks.compact_sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(Some(peaks.into_iter().map(|peak| peak.0).collect()))
    }

    /// Runs each design over the whole sweep, and climbs from the worst results. Returns the worst
    /// design and its row. If a climb fails or a design does not hold, records a new case and
    /// returns `None`.
    fn sweep_and_climb(
        &mut self,
        spans: &Spans,
        designs: &[Rungs],
        seed: u64,
    ) -> Result<Option<(Rungs, Row)>> {
        self.progress.begin("Specification", designs.len() as u64);
        let mut found = self.runs.sweeps(designs, seed)?;
        found.compact_sort_by(|a, b| b.1.severity(&a.1));
        let mut starts: Vec<Case> = Vec::new();
        for (case, _) in &found {
            if starts.len() < MOST_CLIMB_POINTS
                && starts.iter().all(|start| start.point != case.point)
            {
                starts.push(case.clone());
            }
        }
        if self.runs.ladders.iter().any(Ladder::can_peak_anywhere) {
            starts.extend(found.iter().take(EXTRA_CLIMB_STARTS).map(|(case, _)| case.clone()));
        }
        if self.climb_from(spans, starts)?.is_none() {
            return Ok(None);
        }
        let (case, row) = found.swap_remove(0);
        if row.verdict == Verdict::Holds {
            return Ok(Some((case.rungs, row)));
        }
        let search_excess = self.runs.excesses(std::slice::from_ref(&case))?[0];
        self.allowed_excess = TIGHTENING * search_excess;
        self.record_failure(spans, &case);
        Ok(None)
    }

    /// Records a failing case. A key that lies on a face of the box is moved to that end of its
    /// ladder, so that the case stays on the face when a later box is wider. If that extended case
    /// is already recorded, the case is recorded unchanged.
    fn record_failure(&mut self, spans: &Spans, case: &Case) {
        let mut extended = case.clone();
        for ((rung, &[low, high]), ladder) in
            extended.rungs.iter_mut().zip(spans).zip(self.runs.ladders)
        {
            match *rung {
                _ if ladder.is_choice || low == high => {}
                at if at == low => *rung = 0,
                at if at == high => *rung = ladder.top(),
                _ => {}
            }
        }
        self.cases.push(if self.cases.contains(&extended) { case.clone() } else { extended });
    }
}
