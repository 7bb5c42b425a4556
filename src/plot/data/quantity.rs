//! What a column measures, and how a figure writes its values.

use crate::scenario::Key;
use crate::table::words::{capitalised, in_words};
use crate::units::Unit;
use crate::units::number::{exact, rounded};

/// How values are written. Only a power has a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    OwnUnit,
    Dbm,
    /// Watts and dBm together.
    Both,
}

/// What a column measures.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quantity {
    /// In words, without the unit.
    pub(crate) name: String,
    /// A ratio's values are in per cent.
    pub(crate) unit: Unit,
    pub(crate) notation: Notation,
    /// Whether it is a departure from zero, in either direction.
    pub(crate) is_signed: bool,
}

pub(crate) fn dbm(watts: f64) -> f64 {
    10.0 * watts.log10() + 30.0
}

pub(crate) fn watts(dbm: f64) -> f64 {
    10f64.powf((dbm - 30.0) / 10.0)
}

/// A number with a typographic minus.
pub(crate) fn typeset(number: f64) -> String {
    exact(number).replacen('-', "−", usize::from(number < 0.0))
}

/// A power to 0.01 dB: `−36.99 dBm`.
pub(crate) fn show_dbm(watts: f64) -> String {
    // Adding 0 turns −0 into 0.
    format!("{} dBm", typeset((100.0 * dbm(watts)).round() / 100.0 + 0.0))
}

impl Notation {
    /// How these rising powers were written. A table holds only watts, so their digits must tell;
    /// decades are round either way, and get both.
    fn of_powers(levels: &[f64]) -> Self {
        let is_round_in_dbm =
            |&power: &f64| (dbm(power) - (100.0 * dbm(power)).round() / 100.0).abs() < 1e-8;
        let is_round_in_watts = |&power: &f64| (rounded(power, 6) / power - 1.0).abs() < 1e-11;
        let (Some(&first), Some(&last)) = (levels.first(), levels.last()) else {
            return Self::OwnUnit;
        };
        let is_geometric =
            levels.windows(3).all(|near| (near[0] * near[2] / near[1].powi(2) - 1.0).abs() < 1e-6);
        if ![first, last].iter().all(is_round_in_dbm) {
            Self::OwnUnit
        } else if ![first, last].iter().all(is_round_in_watts) {
            Self::Dbm
        } else if is_geometric || levels.iter().all(is_round_in_dbm) {
            Self::Both
        } else {
            Self::OwnUnit
        }
    }
}

impl Quantity {
    pub(crate) fn of(column: &str) -> Self {
        // In a user's own column, `_h` may as well be hours, and `_s` seconds.
        let is_meant = |unit: &Unit| match unit {
            Unit::Henry => column.contains("induct"),
            Unit::Siemens => !column.contains("time"),
            _ => true,
        };
        let mut units = Unit::ALL.into_iter().filter(is_meant);
        let by_suffix = units.find(|unit| column.ends_with(unit.column_suffix()));
        let unit = Key::of_column(column).map(Key::unit).or(by_suffix).unwrap_or(Unit::Plain);
        let stem = column.strip_suffix(unit.column_suffix()).unwrap_or(column);
        let is_signed = ["bias", "correction"].contains(&stem);
        Self { name: capitalised(&in_words(stem)), unit, notation: Notation::OwnUnit, is_signed }
    }

    /// The same quantity, in the notation that suits these rising levels.
    pub(crate) fn at_levels(self, levels: &[f64]) -> Self {
        if self.unit == Unit::Watt {
            Self { notation: Notation::of_powers(levels), ..self }
        } else {
            self
        }
    }

    /// A value of the column with its unit.
    pub(crate) fn show(&self, value: f64) -> String {
        match self.notation {
            Notation::OwnUnit => self.show_to(value, 4),
            Notation::Dbm => show_dbm(value),
            Notation::Both => format!("{} ({})", self.show_to(value, 4), show_dbm(value)),
        }
    }

    /// A value in the column's own unit, to `digits` significant digits.
    pub(crate) fn show_to(&self, value: f64, digits: usize) -> String {
        self.unit.show_rounded(self.unit.of_column(value), digits)
    }
}
