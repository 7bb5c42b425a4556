//! Finds a box and tries to break it, in turns, until it stands.
//!
//! The box is fitted to a few cases, each one design at one point, which are cheap to run. Climbs
//! at those points, and then whole sweeps on a fresh seed, look for a design in it that fails.
//! Each that they find becomes one more case.
//!
//! A failure may run along a ridge, of which each case marks one spot. Fitting every box anew would
//! then never end, so after some rounds the last box is only made smaller.

use super::ladder::{Ladder, Rungs, Spans, nearest_within};
use super::peeling::{Keep, Peeling};
use super::probes::{climb, probes};
use super::runs::{Case, Runs};
use crate::diagnostic::Result;
use crate::progress::Progress;
use crate::study::{Row, Verdict};

/// The search gives up after this many runs of one design at one point.
pub(super) const MOST_CASES: usize = 40_000;

/// It also gives up after this many whole sweeps.
pub(super) const MOST_SWEEPS: usize = 1_500;

/// The most boxes that it tries.
pub(super) const MOST_ROUNDS: u64 = 60;

/// Boxes are fitted anew for this many rounds, or until a quarter of the runs are spent.
const FRESH_ROUNDS: u64 = 12;

/// One set of whole sweeps starts a climb at this many points, from the worst design at each.
const CLIMBED_POINTS: usize = 6;

/// Among several peaks a climb ends on the nearest, so this many of the worst designs start one too.
const CLIMBED_AMONG_PEAKS: usize = 8;

/// The most of the table's own designs that are run again, the worst of those in the box.
const TABLE_DESIGNS: usize = 8;

/// Where only the fresh seed fails a design, the search must get it below this share of its excess.
const TIGHTENING: f64 = 0.98;

/// Seeds are whole numbers that a float holds exactly.
const SEEDS: u64 = 1 << 53;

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
    /// The table's designs, the worst first.
    designs: &'a [Rungs],
    cases: Vec<Case>,
    /// The guarded excess up to which a case holds.
    allowed: f64,
    progress: &'a dyn Progress,
}

impl<'a> Search<'a> {
    pub(super) fn new(runs: Runs<'a>, designs: &'a [Rungs], progress: &'a dyn Progress) -> Self {
        Self { runs, designs, cases: Vec::new(), allowed: 1.0, progress }
    }

    /// Starts from a guess at the worst corner of the whole ranges. `seed` is the scenario's own.
    pub(super) fn run(mut self, corner: Rungs, seed: u64) -> Result<Ending> {
        self.progress.begin("Specification", 1);
        self.cases.push(self.runs.sweeps(&[corner], seed)?.swap_remove(0).0);
        let best_design = &self.designs[self.designs.len() - 1];
        let mut last_box: Option<Spans> = None;
        for round in 1..=MOST_ROUNDS {
            if self.runs.case_count() >= MOST_CASES || self.runs.sweep_count >= MOST_SWEEPS {
                break;
            }
            let is_late = round > FRESH_ROUNDS || self.runs.case_count() >= MOST_CASES / 4;
            let (runs, cases) = (&mut self.runs, &self.cases);
            let mut peeling = Peeling { runs, cases, allowed: self.allowed, best_design };
            let smaller = match last_box.filter(|_| is_late) {
                Some(spans) => peeling.peeled(spans, Keep::Anything)?,
                None => None,
            };
            last_box = if smaller.is_some() { smaller } else { peeling.largest_box()? };
            let Some(spans) = &last_box else { return Ok(Ending::NothingHolds) };
            if let Some(confirmed) = self.confirm(spans, (seed + round) % SEEDS)? {
                return Ok(Ending::Confirmed(Box::new(confirmed)));
            }
        }
        Ok(Ending::OutOfBudget)
    }

    /// Tries ever dearer ways to break a box, and stops at the first that does.
    fn confirm(&mut self, spans: &Spans, seed: u64) -> Result<Option<Confirmed>> {
        let mut starts: Vec<Case> =
            self.cases.iter().flat_map(|case| self.runs.moved_into(spans, case)).collect();
        starts.dedup();
        let Some(corners) = self.climb_from(spans, starts)? else { return Ok(None) };
        if self.sweep(spans, &corners, seed)?.is_none() {
            return Ok(None);
        }
        let mut designs = probes(self.runs.ladders, spans, &corners[0], seed);
        let is_inside = |design: &&Rungs| nearest_within(spans, design) == **design;
        designs.extend(self.designs.iter().filter(is_inside).take(TABLE_DESIGNS).cloned());
        designs.extend(corners);
        designs.sort();
        designs.dedup();
        let worst = self.sweep(spans, &designs, seed)?;
        Ok(worst.map(|worst| Confirmed { spans: spans.clone(), worst, runs: designs.len(), seed }))
    }

    /// The designs at the tops of the climbs from `starts`, the worst first, unless one fails.
    fn climb_from(&mut self, spans: &Spans, starts: Vec<Case>) -> Result<Option<Vec<Rungs>>> {
        let excesses = self.runs.excesses(&starts)?;
        let mut starts: Vec<(Case, f64)> = starts.into_iter().zip(excesses).collect();
        // The worst start is the likeliest to reach a failure, and that spares the other climbs.
        starts.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut tops = Vec::new();
        for (start, _) in starts {
            let (top, excess) = climb(&mut self.runs, spans, start)?;
            if excess > self.allowed {
                self.add(spans, &top);
                return Ok(None);
            }
            tops.push((top.rungs, excess));
        }
        tops.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(Some(tops.into_iter().map(|top| top.0).collect()))
    }

    /// The worst of the designs' whole sweeps, unless one does not hold, or a climb from one fails.
    fn sweep(
        &mut self,
        spans: &Spans,
        designs: &[Rungs],
        seed: u64,
    ) -> Result<Option<(Rungs, Row)>> {
        self.progress.begin("Specification", designs.len() as u64);
        let mut found = self.runs.sweeps(designs, seed)?;
        found.sort_by(|a, b| b.1.severity(&a.1));
        let mut starts: Vec<Case> = Vec::new();
        for (case, _) in &found {
            if starts.len() < CLIMBED_POINTS && starts.iter().all(|start| start.point != case.point)
            {
                starts.push(case.clone());
            }
        }
        if self.runs.ladders.iter().any(Ladder::peaks_anywhere) {
            starts.extend(found.iter().take(CLIMBED_AMONG_PEAKS).map(|(case, _)| case.clone()));
        }
        if self.climb_from(spans, starts)?.is_none() {
            return Ok(None);
        }
        let (case, row) = found.swap_remove(0);
        if row.verdict == Verdict::Holds {
            return Ok(Some((case.rungs, row)));
        }
        let searched = self.runs.excesses(std::slice::from_ref(&case))?[0];
        self.allowed = TIGHTENING * searched;
        self.add(spans, &case);
        Ok(None)
    }

    /// Adds a case that fails. Where it lies on a face, it will follow that face outwards too,
    /// unless that has been tried.
    fn add(&mut self, spans: &Spans, case: &Case) {
        let mut following = case.clone();
        for ((rung, &[low, high]), ladder) in
            following.rungs.iter_mut().zip(spans).zip(self.runs.ladders)
        {
            match *rung {
                _ if ladder.is_choice || low == high => {}
                at if at == low => *rung = 0,
                at if at == high => *rung = ladder.top(),
                _ => {}
            }
        }
        self.cases.push(if self.cases.contains(&following) { case.clone() } else { following });
    }
}
