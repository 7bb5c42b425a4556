//! Fits a large box in which all the given cases hold, by Friedman and Fisher's Patient Rule
//! Induction Method (PRIM).
//!
//! Peeling starts from the keys' full ranges, and greedily cuts off slices until every case holds.
//! Pasting then moves each face of the box back out as far as the cases allow. A case outside the
//! box is moved to the nearest design inside, so a case at the ends of the full ranges always
//! stands for a corner of the current box.

use super::ladder::{Ladder, Spans, nearest_within};
use super::runs::{Case, Runs};
use crate::arrays::Mapped;
use crate::diagnostic::Result;

/// The thicknesses of the slices that are tried, as shares of the part of a span that lies on one
/// side of the failing case. The thick slice gets past a plateau, where the thin slice gains
/// nothing.
const SLICE_SHARES: [f64; 2] = [0.15, 0.7];

/// A slice must lower the error bound by this fraction. A smaller gain may be Monte Carlo noise.
const LEAST_GAIN: f64 = 1e-3;

/// What the box must still contain after a slice is cut off.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    Anything,
    BestDesign,
}

/// One fit of a box to a fixed set of cases.
pub(super) struct Peeling<'a, 'r> {
    pub(super) runs: &'a mut Runs<'r>,
    pub(super) cases: &'a [Case],
    /// A case holds if its excess, as [`Runs::excesses`] gives it, is at most this value.
    pub(super) allowed_excess: f64,
    /// The sampled design with the lowest error bound relative to its limit.
    pub(super) best_design: &'a [usize],
}

/// The parts of a span below and above `rung`. Each part loses the share `slice` next to `rung`.
fn remainders(ladder: &Ladder, span: [usize; 2], rung: usize, slice: f64) -> Vec<[usize; 2]> {
    let [low, high] = span;
    let below = (rung > low).then(|| [low, ladder.rung_at([low, rung], 1.0 - slice).min(rung - 1)]);
    let above = (rung < high).then(|| [ladder.rung_at([rung, high], slice).max(rung + 1), high]);
    below.into_iter().chain(above).collect()
}

impl Peeling<'_, '_> {
    /// Peels the full ranges and then pastes. `None` if peeling finds no box in which every case
    /// holds.
    pub(super) fn largest_box(&mut self) -> Result<Option<Spans>> {
        // Greedy peeling may cut off the whole region in which the claim holds. The second attempt
        // prevents that by keeping the best design in the box.
        for keep in [Keep::Anything, Keep::BestDesign] {
            let whole = self.runs.ladders.iter().map(|ladder| [0, ladder.top()]).collect();
            if let Some(spans) = self.peel(whole, keep)? {
                return self.paste(spans).map(Some);
            }
        }
        Ok(None)
    }

    /// Moves every case into the box, and returns the worst failing case with its excess. `None` if
    /// all the cases hold.
    fn worst_failure(&mut self, spans: &Spans) -> Result<Option<(Case, f64)>> {
        let cases: Vec<Case> =
            self.cases.iter().flat_map(|case| self.runs.moved_into(spans, case)).collect();
        let excesses = self.runs.excesses(&cases)?;
        let failing = cases.into_iter().zip(excesses).filter(|found| found.1 > self.allowed_excess);
        Ok(failing.max_by(|a, b| a.1.total_cmp(&b.1)))
    }

    /// Cuts slices off a box until every case holds in it. `None` if a case still fails when the
    /// box cannot shrink any further.
    pub(super) fn peel(&mut self, mut spans: Spans, keep: Keep) -> Result<Option<Spans>> {
        while let Some((case, excess)) = self.worst_failure(&spans)? {
            let smaller = self.cut_best_slice(&spans, &case, excess, keep)?;
            let smaller = smaller.unwrap_or_else(|| self.shrink_towards_best_design(&spans, &case));
            if smaller == spans {
                return Ok(None);
            }
            spans = smaller;
        }
        Ok(Some(spans))
    }

    /// Cuts off the slice that lowers the case's error bound most for the volume lost, both
    /// measured as logarithms. `None` if no slice helps.
    fn cut_best_slice(
        &mut self,
        spans: &Spans,
        case: &Case,
        excess: f64,
        keep: Keep,
    ) -> Result<Option<Spans>> {
        let mut options: Vec<(Spans, f64)> = Vec::new();
        for (key, ladder) in self.runs.ladders.iter().enumerate() {
            let left =
                SLICE_SHARES.map(|slice| remainders(ladder, spans[key], case.rungs[key], slice));
            for [low, high] in left.concat().into_iter().chain(self.trough_spans(spans, case, key))
            {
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
            // A fall below the allowed excess earns no more credit. An infinite excess is capped,
            // so that a slice with a finite result has a finite gain.
            let gain = excess.min(f64::MAX).ln() - lowered.max(self.allowed_excess).ln();
            (gain > LEAST_GAIN || lowered <= self.allowed_excess).then_some((smaller, gain / cost))
        };
        let rated = options.into_iter().zip(excesses).filter_map(rate);
        Ok(rated.max_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0))
    }

    /// Candidate spans that may fit between two peaks of a key's ripple. Each is half a period
    /// wide, and is centred half a period to either side of the failing case, or on the best
    /// design. Ordinary slices do not help here, because the span that remains still contains the
    /// next peak.
    fn trough_spans(&self, spans: &Spans, case: &Case, key: usize) -> Vec<[usize; 2]> {
        let Some(period) = self.runs.period(case, key) else { return Vec::new() };
        let (ladder, span @ [low, high]) = (&self.runs.ladders[key], spans[key]);
        let centres =
            [(case.rungs[key], -0.5), (case.rungs[key], 0.5), (self.best_design[key], 0.0)];
        let trough = |(rung, offset): (usize, f64)| {
            [-0.25, 0.25]
                .mapped(|end| ladder.rung_beyond(rung, (offset + end) * period).clamp(low, high))
        };
        centres.mapped(trough).into_iter().filter(|&trough| trough != span).collect()
    }

    /// Shrinks every key's span by a thin slice, away from the failing case and towards the best
    /// design. This is the fallback when no single slice helps, as when all nearby bounds are
    /// infinite.
    fn shrink_towards_best_design(&self, spans: &Spans, case: &Case) -> Spans {
        let target = nearest_within(spans, self.best_design);
        let narrowed = |(key, ladder): (usize, &Ladder)| {
            let (rung, best) = (case.rungs[key], target[key]);
            let left = remainders(ladder, spans[key], rung, SLICE_SHARES[0]);
            match (left.first(), left.last()) {
                (Some(&[low, high]), _) if best < rung => [low, high.max(best)],
                (_, Some(&[low, high])) if best > rung => [low.min(best), high],
                _ => spans[key],
            }
        };
        self.runs.ladders.iter().enumerate().map(narrowed).collect()
    }

    /// PRIM's pasting step: moves each face outwards, by bisection, as far as every case still
    /// holds.
    fn paste(&mut self, mut spans: Spans) -> Result<Spans> {
        for (key, ladder) in self.runs.ladders.iter().enumerate() {
            for (face, end) in [0, ladder.top()].into_iter().enumerate() {
                let (mut holding, mut failing) = (spans[key][face], end);
                let mut tried = end;
                while tried != holding {
                    spans[key][face] = tried;
                    if self.worst_failure(&spans)?.is_none() {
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
