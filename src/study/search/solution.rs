//! What a search along one key found.

use crate::scenario::{Edge, Key, Location};
use crate::study::Row;
use crate::study::rig_description::RigDescription;
use crate::study::strays::FailureWithStrays;

/// What a search found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// The claim holds at the value, and no longer just beyond this edge.
    Limit(Edge),
    /// It holds over the whole searched range.
    Always,
    /// It holds nowhere in that range.
    Never,
}

/// The answer of [`solve`](crate::study::solve()).
///
/// A *window* is a range of the key in which the claim holds. Where there are several, `value` and
/// `other_edge` describe the one that has the scenario's own value in it, or else the nearest.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The key that was solved for.
    pub key: &'static str,
    /// Whether there is a limit, and at which edge.
    pub outcome: Outcome,
    /// The limiting value in base units, if there is one.
    pub value: Option<f64>,
    /// Where the claim holds only between two values, the other of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_edge: Option<f64>,
    /// The least and the greatest value that were tried.
    pub searched: [f64; 2],
    /// The point that sets the limit. Without a limit, the worst point at the far end of the
    /// range (`Always`) or at the best value tried (`Never`).
    pub limiting: Row,
    /// The value of the traced key, from [`solve_per`](crate::study::solve_per).
    pub per: Location,
    /// The least and the greatest value of every window in the searched range, rising.
    pub windows: Vec<[f64; 2]>,
    /// How many values were run within the windows, or in all if there is no window.
    #[serde(skip)]
    pub(crate) runs: usize,
    /// Whether the search left out part of the key's range, to keep within its budget.
    #[serde(skip)]
    pub(crate) is_cut_short: bool,
    #[serde(skip)]
    pub(crate) solved: Key,
    #[serde(skip)]
    pub(crate) rig: RigDescription,
    #[serde(skip)]
    pub(crate) with_strays: Option<FailureWithStrays>,
}

impl Solution {
    /// The least and the greatest value that keep the claim, where the search found such an edge.
    pub(crate) fn window(&self) -> [Option<f64>; 2] {
        match self.outcome {
            Outcome::Limit(Edge::Largest) => [self.other_edge, self.value],
            _ => [self.value, self.other_edge],
        }
    }

    /// The windows that `value` is no edge of.
    pub(crate) fn other_windows(&self) -> Vec<[f64; 2]> {
        let is_other = |window: &[f64; 2]| self.value.is_some_and(|edge| !window.contains(&edge));
        self.windows.iter().copied().filter(is_other).collect()
    }
}
