//! The peaks and the dips of the bound that lie between the rungs of a ladder.
//!
//! A peak may cross the limit between two rungs that hold, and a dip between two that fail. Short
//! runs on the same draws make the bound a smooth function of the key, so they can close in on both.

use super::ladder::Ladder;
use super::worst_points::{NEAR_LIMIT, WorstPoints};
use crate::diagnostic::Result;

/// Halving a bracket this often reaches the last digit of a value.
const HALVINGS: usize = 16;

/// A rung must differ from a neighbour by this share of its bound. Less is rounding.
const LEAST_PROMINENCE: f64 = 1e-4;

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
            let neighbours = around.map(|rung| excesses[rung]);
            let is_extreme = !neighbours.iter().any(|&other| self.is_beyond(other, excess))
                && neighbours
                    .iter()
                    .any(|other| (other - excess).abs() > LEAST_PROMINENCE * excess);
            let values = [rungs[around[0]], rungs[at], rungs[around[1]]];
            (is_extreme && self.may_cross(excess)).then_some(Bracket { kind: self, values, excess })
        };
        (0..rungs.len()).filter_map(bracket).collect()
    }
}

/// The values of the key at the peaks that come near the limit, and at the dips.
pub(super) fn extremes(ladder: &Ladder, points: &WorstPoints<'_>) -> Result<Vec<f64>> {
    let (rungs, mut brackets) = (&ladder.rungs, Vec::new());
    let mut worst = vec![0.0_f64; rungs.len()];
    for &point in points.known() {
        let excesses = points.rough_excesses(rungs.iter().map(|&rung| (rung, point)))?;
        worst.iter_mut().zip(&excesses).for_each(|(worst, &excess)| *worst = worst.max(excess));
        brackets.extend(Kind::Peak(point).brackets(rungs, &excesses));
    }
    brackets.extend(Kind::Dip.brackets(rungs, &worst));
    for _ in 0..HALVINGS {
        halve(&mut brackets, ladder, points)?;
    }
    let matters = |found: &&Bracket| found.kind == Kind::Dip || found.excess > NEAR_LIMIT[0];
    Ok(brackets.iter().filter(matters).map(|found| found.values[1]).collect())
}

/// Tries the middle of each bracket's two halves, and narrows it round the most extreme value.
fn halve(brackets: &mut [Bracket], ladder: &Ladder, points: &WorstPoints<'_>) -> Result<()> {
    for side in [0, 2] {
        let middle = |bracket: &Bracket| {
            let middle = ladder.between(bracket.values[1], bracket.values[side]);
            middle.filter(|_| bracket.kind.may_cross(bracket.excess))
        };
        let points_of = |bracket: &Bracket| match bracket.kind {
            Kind::Peak(point) => vec![point],
            Kind::Dip => points.known().to_vec(),
        };
        let cases = brackets.iter().filter_map(|bracket| {
            let value = middle(bracket)?;
            Some(points_of(bracket).into_iter().map(move |point| (value, point)))
        });
        let mut excesses = points.rough_excesses(cases.flatten())?.into_iter();
        for bracket in brackets.iter_mut() {
            let Some(value) = middle(bracket) else { continue };
            let excess = excesses.by_ref().take(points_of(bracket).len()).fold(0.0, f64::max);
            if bracket.kind.is_beyond(excess, bracket.excess) {
                bracket.values[2 - side] = bracket.values[1];
                (bracket.values[1], bracket.excess) = (value, excess);
            } else {
                bracket.values[side] = value;
            }
        }
    }
    Ok(())
}
