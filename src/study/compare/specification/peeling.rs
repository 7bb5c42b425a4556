//! The largest box in which some cases hold.
//!
//! Slices are peeled off the whole of the ranges until every case holds, and then each face is
//! pasted back as far as they allow, as in Friedman and Fisher's PRIM. A case that a face passes
//! moves with that face, so a case at the ends of the ranges is always a corner of the box.

use super::ladder::{Ladder, Spans, nearest_within};
use super::runs::{Case, Runs};
use crate::diagnostic::Result;

/// The slices that are tried, as shares of a key's span. The thick one gets past a plateau.
const SLICES: [f64; 2] = [0.15, 0.7];

/// A slice must lower the bound by this share of it. Less may be the noise of the draws.
const LEAST_GAIN: f64 = 1e-3;

/// What a box must still have in it after a slice is cut off.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    Anything,
    BestDesign,
}

pub(super) struct Peeling<'a, 'r> {
    pub(super) runs: &'a mut Runs<'r>,
    pub(super) cases: &'a [Case],
    /// The guarded excess up to which a case holds.
    pub(super) allowed: f64,
    /// The best design of the table.
    pub(super) best_design: &'a [usize],
}

/// What is left of a span below and above `rung`, without a slice of that share next to it.
fn remainders(ladder: &Ladder, span: [usize; 2], rung: usize, slice: f64) -> Vec<[usize; 2]> {
    let [low, high] = span;
    let below = (rung > low).then(|| [low, ladder.rung_at([low, rung], 1.0 - slice).min(rung - 1)]);
    let above = (rung < high).then(|| [ladder.rung_at([rung, high], slice).max(rung + 1), high]);
    below.into_iter().chain(above).collect()
}

impl Peeling<'_, '_> {
    pub(super) fn largest_box(&mut self) -> Result<Option<Spans>> {
        // Peeling may cut off all that holds. It cannot if it must keep a design that holds.
        for keep in [Keep::Anything, Keep::BestDesign] {
            let whole = self.runs.ladders.iter().map(|ladder| [0, ladder.top()]).collect();
            if let Some(spans) = self.peeled(whole, keep)? {
                return self.pasted(spans).map(Some);
            }
        }
        Ok(None)
    }

    /// The case that is worst within a box, with its excess, unless all hold.
    fn failure(&mut self, spans: &Spans) -> Result<Option<(Case, f64)>> {
        let cases: Vec<Case> =
            self.cases.iter().flat_map(|case| self.runs.moved_into(spans, case)).collect();
        let excesses = self.runs.excesses(&cases)?;
        let failing = cases.into_iter().zip(excesses).filter(|found| found.1 > self.allowed);
        Ok(failing.max_by(|a, b| a.1.total_cmp(&b.1)))
    }

    /// What is left of a box once every case holds in it, if anything is.
    pub(super) fn peeled(&mut self, mut spans: Spans, keep: Keep) -> Result<Option<Spans>> {
        while let Some((case, excess)) = self.failure(&spans)? {
            let smaller = self.best_slice(&spans, &case, excess, keep)?;
            let smaller = smaller.unwrap_or_else(|| self.towards_best_design(&spans, &case));
            if smaller == spans {
                return Ok(None);
            }
            spans = smaller;
        }
        Ok(Some(spans))
    }

    /// The box without the slice that lowers the case's bound most for the volume that it costs.
    fn best_slice(
        &mut self,
        spans: &Spans,
        case: &Case,
        excess: f64,
        keep: Keep,
    ) -> Result<Option<Spans>> {
        let mut options: Vec<(Spans, f64)> = Vec::new();
        for (key, ladder) in self.runs.ladders.iter().enumerate() {
            let left = SLICES.map(|slice| remainders(ladder, spans[key], case.rungs[key], slice));
            for [low, high] in left.concat().into_iter().chain(self.troughs(spans, case, key)) {
                if keep == Keep::Anything || (low..=high).contains(&self.best_design[key]) {
                    let mut smaller = spans.clone();
                    smaller[key] = [low, high];
                    let cost = (ladder.share(spans[key]) / ladder.share([low, high])).ln();
                    options.push((smaller, cost));
                }
            }
        }
        let moved = options.iter().flat_map(|option| self.runs.moved_into(&option.0, case));
        let excesses = self.runs.excesses(&Vec::from_iter(moved))?;
        let excesses = excesses.chunks(2).map(|both| both[0].max(both[1]));
        let rate = |((smaller, cost), lowered): ((Spans, f64), f64)| {
            // Going below what is allowed gains nothing, and any finite bound beats an infinite one.
            let gain = excess.min(f64::MAX).ln() - lowered.max(self.allowed).ln();
            (gain > LEAST_GAIN || lowered <= self.allowed).then_some((smaller, gain / cost))
        };
        let rated = options.into_iter().zip(excesses).filter_map(rate);
        Ok(rated.max_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0))
    }

    /// For a key that ripples, half a period on each side of the case, and round the best design.
    /// No slice helps while a span still has the next peak in it.
    fn troughs(&self, spans: &Spans, case: &Case, key: usize) -> Vec<[usize; 2]> {
        let Some(period) = self.runs.period(case, key) else { return Vec::new() };
        let (ladder, span @ [low, high]) = (&self.runs.ladders[key], spans[key]);
        let centres =
            [(case.rungs[key], -0.5), (case.rungs[key], 0.5), (self.best_design[key], 0.0)];
        let trough = |(rung, offset): (usize, f64)| {
            [-0.25, 0.25]
                .map(|end| ladder.rung_beyond(rung, (offset + end) * period).clamp(low, high))
        };
        centres.map(trough).into_iter().filter(|&trough| trough != span).collect()
    }

    /// Where no one key helps, as among infinite bounds, every key gives up a thin slice.
    fn towards_best_design(&self, spans: &Spans, case: &Case) -> Spans {
        let target = nearest_within(spans, self.best_design);
        let narrowed = |(key, ladder): (usize, &Ladder)| {
            let (rung, best) = (case.rungs[key], target[key]);
            let left = remainders(ladder, spans[key], rung, SLICES[0]);
            match (left.first(), left.last()) {
                (Some(&[low, high]), _) if best < rung => [low, high.max(best)],
                (_, Some(&[low, high])) if best > rung => [low.min(best), high],
                _ => spans[key],
            }
        };
        self.runs.ladders.iter().enumerate().map(narrowed).collect()
    }

    /// Moves each face outwards, by bisection, as far as every case holds.
    fn pasted(&mut self, mut spans: Spans) -> Result<Spans> {
        for (key, ladder) in self.runs.ladders.iter().enumerate() {
            for (face, end) in [0, ladder.top()].into_iter().enumerate() {
                let (mut holding, mut failing) = (spans[key][face], end);
                let mut tried = end;
                while tried != holding {
                    spans[key][face] = tried;
                    if self.failure(&spans)?.is_none() {
                        holding = tried;
                    } else {
                        failing = tried;
                    }
                    let is_settled = holding.abs_diff(failing) <= 1;
                    tried = if is_settled { holding } else { holding.midpoint(failing) };
                }
                spans[key][face] = holding;
            }
        }
        Ok(spans)
    }
}
