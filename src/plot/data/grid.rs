//! What a figure draws: values along one or two dimensions, with their names and units.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::quantity::Quantity;
use super::short_names::short_names;
use crate::arrays::Mapped;
use crate::study::{Outcome, Verdict};
use crate::table::words::uncapitalised;
use crate::units::Unit;

/// The distinct values of a column that a figure runs along.
#[derive(Clone, Debug)]
pub(crate) enum Coordinates {
    /// Finite and rising.
    Numbers(Vec<f64>),
    Names(Vec<String>),
}

#[derive(Clone, Debug)]
pub(crate) struct Dimension {
    pub(crate) quantity: Quantity,
    pub(crate) levels: Coordinates,
}

impl Dimension {
    /// `levels` are finite and rising.
    pub(crate) fn numbers(quantity: Quantity, levels: Vec<f64>) -> Self {
        Self { quantity: quantity.at_levels(&levels), levels: Coordinates::Numbers(levels) }
    }

    pub(crate) fn is_numeric(&self) -> bool {
        matches!(self.levels, Coordinates::Numbers(_))
    }

    pub(crate) fn names(names: Vec<String>) -> Self {
        Self { quantity: Quantity::new("", Unit::Plain), levels: Coordinates::Names(names) }
    }

    /// The same levels as names, which an axis spaces evenly.
    pub(crate) fn as_names(&self) -> Self {
        Self { quantity: self.quantity.clone(), levels: Coordinates::Names(self.labels()) }
    }

    pub(crate) fn len(&self) -> usize {
        match &self.levels {
            Coordinates::Numbers(numbers) => numbers.len(),
            Coordinates::Names(names) => names.len(),
        }
    }

    /// Where a level lies on its axis. Names are one apart.
    pub(crate) fn position(&self, level: usize) -> f64 {
        if let Coordinates::Numbers(numbers) = &self.levels { numbers[level] } else { level as f64 }
    }

    /// A short text for each level. No two are alike.
    pub(crate) fn labels(&self) -> Vec<String> {
        match &self.levels {
            Coordinates::Numbers(numbers) => {
                numbers.iter().map(|&number| self.quantity.show(number)).collect()
            }
            Coordinates::Names(names) => short_names(names),
        }
    }
}

/// One value with its confidence interval. It is not finite where the point has none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Datum {
    pub(crate) value: f64,
    pub(crate) interval: [f64; 2],
    pub(crate) has_failed_trials: bool,
    /// Larger is worse.
    pub(crate) badness: f64,
    /// On a traced boundary, what the search found here.
    pub(crate) outcome: Option<Outcome>,
    /// On a boundary with two edges, the values between which the claim holds. An open end is NaN.
    pub(crate) window: Option<[f64; 2]>,
    /// The verdict that the table gives it.
    pub(crate) stated: Option<Verdict>,
}

impl Datum {
    /// A value without an interval, which is worse the larger it is.
    pub(crate) fn exact(value: f64) -> Self {
        let badness = if value.is_nan() { f64::INFINITY } else { value.abs() };
        Self {
            value,
            interval: [value; 2],
            has_failed_trials: false,
            badness,
            outcome: None,
            window: None,
            stated: None,
        }
    }

    /// A point without a value counts as above any limit.
    pub(crate) fn is_above(self, limit: f64) -> bool {
        self.value > limit || self.value.is_nan()
    }

    /// Where its interval lies against a limit on the bound. Without one, the table's verdict.
    pub(crate) fn verdict(self, limit: Option<f64>) -> Option<Verdict> {
        let Some(limit) = limit else { return self.stated };
        Some(match self.interval.mapped(|end| end <= limit) {
            // A table that has lost its intervals still tells which points lie too near the limit.
            _ if self.interval[0] == self.interval[1]
                && self.stated == Some(Verdict::Undecided) =>
            {
                Verdict::Undecided
            }
            [_, true] => Verdict::Holds,
            [true, _] => Verdict::Undecided,
            _ => Verdict::Fails,
        })
    }

    /// Takes a place in a grid, unless a worse datum has it.
    pub(crate) fn join(self, place: Entry<'_, [usize; 2], Self>) {
        place.and_modify(|known| *known = known.worse(self)).or_insert(self);
    }

    /// The worst case of two points.
    pub(crate) fn worse(self, other: Self) -> Self {
        let mut worse = if other.badness > self.badness { other } else { self };
        worse.has_failed_trials = self.has_failed_trials || other.has_failed_trials;
        worse.stated = self.stated.max(other.stated);
        // The point with the smaller value may have the wider interval, and so be the undecided
        // one. The larger of two values lies between the larger low end and the larger high end.
        if [self, other].iter().all(|datum| datum.badness == datum.value) {
            // JSON has null for an infinite end, which is read as NaN.
            let larger = |a: f64, b: f64| if a.is_nan() || a > b { a } else { b };
            worse.interval = [0, 1].mapped(|end| larger(self.interval[end], other.interval[end]));
        }
        worse
    }
}

/// What the points of a grid are, which decides whether a line may join them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Points {
    /// Results of one rig as its keys change.
    Swept,
    /// Measurements, which scatter round their mean.
    Readings,
    /// Designs that each have one value of x. They may differ in anything else.
    Designs,
}

/// What a figure draws.
pub(crate) struct Grid {
    pub(crate) points: Points,
    pub(crate) x: Dimension,
    /// The curves, or the rows of a heat map.
    pub(crate) y: Dimension,
    pub(crate) value: Quantity,
    /// By the level of y, then of x.
    pub(crate) data: BTreeMap<[usize; 2], Datum>,
    /// The readings of each point whose datum is the mean of several.
    pub(crate) repeats: BTreeMap<[usize; 2], Vec<f64>>,
    /// Which columns were collapsed, and which were fixed, as sentences.
    pub(crate) remark: String,
}

impl Grid {
    /// Says which quantile the bound is. `coverage` is in per cent.
    pub(crate) fn name_coverage(&mut self, coverage: Option<f64>) {
        if let Some(coverage) = coverage {
            self.value.name = format!("{coverage} % error bound");
        }
    }

    /// Whether any point has a finite value.
    pub(crate) fn has_values(&self) -> bool {
        self.data.values().any(|datum| datum.value.is_finite())
    }

    /// A title that says what is drawn against what.
    pub(crate) fn title(&self, is_map: bool) -> String {
        let [x, y] = [&self.x, &self.y].map(|side| uncapitalised(&side.quantity.name));
        match is_map {
            true => format!("{} over {x} and {y}", self.value.name),
            false => format!("{} against {x}", self.value.name),
        }
    }

    /// Adds a sentence to the remark.
    pub(crate) fn say(&mut self, sentence: &str) {
        self.remark = format!("{} {sentence}", self.remark).trim().into();
    }
}
