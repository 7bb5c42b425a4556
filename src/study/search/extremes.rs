//! The peaks and the dips of the bound that lie between the rungs of a ladder.
//!
//! A peak may cross the limit between two rungs that hold, and a dip between two that fail. Short
//! runs on the same draws make the bound a smooth function of the key, so they can close in on both.

use super::key_runs::{KeyRuns, NEAR_LIMIT};
use super::ladder::Ladder;
use crate::arrays::Mapped;
use crate::diagnostic::Result;

/// Halving a bracket this often reaches the last digit of a value.
const HALVINGS: usize = 16;

/// A rung must differ from a neighbour by this share of its bound. Less is rounding.
const LEAST_PROMINENCE: f64 = 1e-4;

/// A bracket is flat once the bound on both sides differs from that in its middle by less than this
/// share of the way to the limit. Its extreme is then taken to lie on the same side of the limit.
const FLAT: f64 = 0.01;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// Of the bound at this point of the sweep. Another point's bound must not hide it.
    Peak(u64),
    /// Of the worst bound over all known points.
    Dip,
}

/// Three values of the key, of which the middle one is the most extreme so far.
struct Bracket {
    kind: Kind,
    values: [f64; 3],
    /// The bound over the limit at the middle one.
    excess: f64,
    /// The same at the two outer ones.
    outer_excesses: [f64; 2],
}

impl Bracket {
    /// The next value to try on the lower or the upper side, while the extreme may cross the limit.
    fn next_value(&self, side: usize, ladder: &Ladder) -> Option<f64> {
        let is_level = |outer: f64| (outer - self.excess).abs() < FLAT * (self.excess - 1.0).abs();
        let is_open =
            self.kind.may_cross(self.excess) && !self.outer_excesses.into_iter().all(is_level);
        ladder.between(self.values[1], self.values[2 * side]).filter(|_| is_open)
    }

    /// Narrows round the more extreme of its middle and a `value` on that side.
    fn narrow(&mut self, side: usize, value: f64, excess: f64) {
        if self.kind.is_beyond(excess, self.excess) {
            (self.values[2 - 2 * side], self.outer_excesses[1 - side]) =
                (self.values[1], self.excess);
            (self.values[1], self.excess) = (value, excess);
        } else {
            (self.values[2 * side], self.outer_excesses[side]) = (value, excess);
        }
    }
}

impl Kind {
    fn is_beyond(self, excess: f64, other: f64) -> bool {
        if self == Self::Dip { excess < other } else { excess > other }
    }

    /// Whether a rung with this excess leaves open on which side of the limit the extreme is.
    fn may_cross(self, excess: f64) -> bool {
        if self == Self::Dip { excess > NEAR_LIMIT[0] } else { excess < NEAR_LIMIT[1] }
    }

    /// A bracket round each rung that is more extreme than its neighbours.
    fn brackets(self, rungs: &[f64], excesses: &[f64]) -> Vec<Bracket> {
        let bracket = |at: usize| {
            let (around, excess) =
                ([at.saturating_sub(1), (at + 1).min(rungs.len() - 1)], excesses[at]);
            let neighbours = around.mapped(|rung| excesses[rung]);
            let is_extreme = !neighbours.iter().any(|&other| self.is_beyond(other, excess))
                && neighbours
                    .iter()
                    .any(|other| (other - excess).abs() > LEAST_PROMINENCE * excess);
            let values = [rungs[around[0]], rungs[at], rungs[around[1]]];
            (is_extreme && self.may_cross(excess)).then_some(Bracket {
                kind: self,
                values,
                excess,
                outer_excesses: neighbours,
            })
        };
        (0..rungs.len()).filter_map(bracket).collect()
    }
}

/// The values of the key at the peaks that come near the limit, and at the dips.
pub(super) fn extremes(ladder: &Ladder, runs: &mut KeyRuns<'_>) -> Result<Vec<f64>> {
    let (rungs, mut brackets) = (&ladder.rungs, Vec::new());
    let mut worst = vec![0.0_f64; rungs.len()];
    for point in runs.known().to_vec() {
        let excesses =
            runs.remembered_excesses(&Vec::from_iter(rungs.iter().map(|&rung| (rung, point))))?;
        worst.iter_mut().zip(&excesses).for_each(|(worst, &excess)| *worst = worst.max(excess));
        brackets.extend(Kind::Peak(point).brackets(rungs, &excesses));
    }
    brackets.extend(Kind::Dip.brackets(rungs, &worst));
    for _ in 0..HALVINGS {
        halve(&mut brackets, ladder, runs)?;
    }
    let matters = |found: &&Bracket| found.kind == Kind::Dip || found.excess > NEAR_LIMIT[0];
    Ok(brackets.iter().filter(matters).map(|found| found.values[1]).collect())
}

/// Tries the middle of each bracket's two halves, and narrows it round the most extreme value.
fn halve(brackets: &mut [Bracket], ladder: &Ladder, runs: &mut KeyRuns<'_>) -> Result<()> {
    let known = runs.known().to_vec();
    for side in [0, 1] {
        let middle = |bracket: &Bracket| bracket.next_value(side, ladder);
        let points_of = |bracket: &Bracket| match bracket.kind {
            Kind::Peak(point) => vec![point],
            Kind::Dip => known.clone(),
        };
        let cases = brackets.iter().filter_map(|bracket| {
            let value = middle(bracket)?;
            Some(points_of(bracket).into_iter().map(move |point| (value, point)))
        });
        let mut excesses = runs.remembered_excesses(&Vec::from_iter(cases.flatten()))?.into_iter();
        for bracket in brackets.iter_mut() {
            let Some(value) = middle(bracket) else { continue };
            let excess = excesses.by_ref().take(points_of(bracket).len()).fold(0.0, f64::max);
            bracket.narrow(side, value, excess);
        }
    }
    Ok(())
}
