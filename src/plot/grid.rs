//! What a figure draws: values along one or two dimensions, with their names and units.

use std::collections::BTreeMap;

use super::words::{capitalised, in_words};
use crate::diagnostic::shortened;
use crate::scenario::Key;
use crate::units::Unit;

/// What a column measures.
#[derive(Clone, Debug)]
pub(crate) struct Quantity {
    /// In words, without the unit.
    pub(crate) name: String,
    /// A ratio's values are in per cent.
    pub(crate) unit: Unit,
}

impl Quantity {
    pub(crate) fn of(column: &str) -> Self {
        let by_suffix = Unit::ALL.into_iter().find(|unit| column.ends_with(unit.column_suffix()));
        let unit = Key::of_column(column).map(Key::unit).or(by_suffix).unwrap_or(Unit::Plain);
        let stem = column.strip_suffix(unit.column_suffix()).unwrap_or(column);
        Self { name: capitalised(&in_words(stem)), unit }
    }

    /// A value of the column with its unit.
    pub(crate) fn show(&self, value: f64) -> String {
        self.unit.show_rounded(self.unit.of_column(value), 4)
    }
}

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
    pub(crate) fn names(names: Vec<String>) -> Self {
        Self { quantity: Quantity::of(""), levels: Coordinates::Names(names) }
    }

    /// The same levels as names, which an axis spaces evenly.
    pub(crate) fn as_names(&self) -> Self {
        let names = (0..self.len()).map(|level| self.label(level)).collect();
        Self { quantity: self.quantity.clone(), levels: Coordinates::Names(names) }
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

    pub(crate) fn label(&self, level: usize) -> String {
        match &self.levels {
            Coordinates::Numbers(numbers) => self.quantity.show(numbers[level]),
            Coordinates::Names(names) => shortened(&names[level], 32),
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
}

impl Datum {
    /// A value without an interval, which is worse the larger it is.
    pub(super) fn exact(value: f64) -> Self {
        let badness = if value.is_nan() { f64::INFINITY } else { value.abs() };
        Self { value, interval: [value; 2], has_failed_trials: false, badness }
    }

    /// A point without a value counts as above any limit.
    pub(super) fn is_above(self, limit: f64) -> bool {
        self.value > limit || self.value.is_nan()
    }

    pub(crate) fn worse(self, other: Self) -> Self {
        let has_failed_trials = self.has_failed_trials || other.has_failed_trials;
        Self { has_failed_trials, ..if other.badness > self.badness { other } else { self } }
    }
}

/// What a figure draws.
pub(crate) struct Grid {
    pub(crate) x: Dimension,
    /// The curves, or the rows of a heat map.
    pub(crate) y: Dimension,
    pub(crate) value: Quantity,
    /// By the level of y, then of x.
    pub(crate) data: BTreeMap<[usize; 2], Datum>,
    /// Which columns were collapsed, and which were fixed, as sentences.
    pub(crate) remark: String,
}
