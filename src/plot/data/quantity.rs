//! What a column measures, and how a figure writes its values.

use super::clock::Clock;
use crate::table::words::capitalised;
use crate::table::{Column, Measure};
use crate::units::Unit;
use crate::units::number::{exact, is_typed, rounded};

/// The significant digits of a computed value in a label, unless its neighbours call for more.
const USUAL_DIGITS: usize = 4;

/// This many digits tell any two `f64` apart.
const ALL_DIGITS: usize = 17;

/// A value in this many digits has lost the rounding errors of a step such as 0.1 + 0.2.
const CLEAN_DIGITS: usize = 14;

/// How values are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    OwnUnit,
    Dbm,
    /// Watts and dBm together.
    Both,
    /// Seconds as dates and times.
    Time(Clock),
}

/// How an axis spaces its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Scale {
    /// Equal differences take equal lengths
    Linear,
    /// Equal ratios take equal lengths; a 0 gets a place of its own below the least value
    Log,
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
    /// Whether it is the error bound, so that a limit on it gives a verdict.
    pub(crate) is_bound: bool,
    /// The significant digits that [`Quantity::show`] gives at least.
    pub(crate) digits: usize,
    /// How the user wants its axis spaced. Otherwise its values decide.
    pub(crate) scale: Option<Scale>,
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

/// A power in dBm, to 0.01 dB for the usual digits, and finer by a decimal for each further one.
fn rounded_dbm(watts: f64, digits: usize) -> f64 {
    let steps = 10f64.powi(digits as i32 - 2);
    // Adding 0 turns −0 into 0.
    (steps * dbm(watts)).round() / steps + 0.0
}

/// A power to 0.01 dB: `−36.99 dBm`.
pub(crate) fn show_dbm(watts: f64) -> String {
    format!("{} dBm", typeset(rounded_dbm(watts, USUAL_DIGITS)))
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

/// The unit that ends the name of a user's own column. One letter alone proves nothing, as `temp_f`
/// and `age_h` show, so the rest of the name must speak of such a quantity too.
fn guessed_unit(name: &str) -> Unit {
    let name = name.to_lowercase();
    let is_meant = |unit: &Unit| {
        let (words, symbols): (&[&str], &[&str]) = match unit {
            Unit::Farad => (&["capacit"], &["c", "cap"]),
            Unit::Henry => (&["induct"], &["l"]),
            Unit::Siemens => (&["conduct", "admitt", "suscept"], &["g"]),
            Unit::Second => (&["time", "delay", "duration", "elapsed"], &["t"]),
            Unit::Watt => (&["power"], &["p"]),
            _ => return true,
        };
        let first_word = name.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        words.iter().any(|word| name.contains(word)) || symbols.contains(&first_word)
    };
    let mut units = Unit::ALL.into_iter().filter(is_meant);
    units.find(|unit| name.ends_with(unit.column_suffix())).unwrap_or(Unit::Plain)
}

impl Quantity {
    pub(crate) fn new(name: &str, unit: Unit) -> Self {
        let notation = Notation::OwnUnit;
        Self {
            name: name.into(),
            unit,
            notation,
            is_signed: false,
            is_bound: false,
            digits: USUAL_DIGITS,
            scale: None,
        }
    }

    pub(crate) fn of(column: &Column) -> Self {
        let unit = column.unit.unwrap_or_else(|| guessed_unit(&column.name));
        let departures = [Measure::Bias, Measure::Error, Measure::Correction];
        Self {
            is_signed: departures.into_iter().any(|measure| column.is(measure)),
            is_bound: column.is(Measure::Bound),
            ..Self::new(&capitalised(&column.in_words(unit)), unit)
        }
    }

    /// The same quantity, in the notation that suits these rising levels, and with enough digits
    /// to give each of them a label of its own.
    pub(crate) fn at_levels(self, levels: &[f64]) -> Self {
        let notation =
            if self.unit == Unit::Watt { Notation::of_powers(levels) } else { self.notation };
        let round = if notation == Notation::Dbm { rounded_dbm } else { rounded };
        let tells_apart = |&digits: &usize| {
            levels.windows(2).all(|pair| round(pair[0], digits) != round(pair[1], digits))
        };
        let digits = (USUAL_DIGITS..ALL_DIGITS).find(tells_apart).unwrap_or(ALL_DIGITS);
        Self { notation, digits, ..self }
    }

    /// A value of the column with its unit. One that was typed, like 433.925 MHz, keeps its digits.
    pub(crate) fn show(&self, value: f64) -> String {
        let in_own_unit = || match is_typed(rounded(value, CLEAN_DIGITS)) {
            true => self.show_to(value, self.digits.max(CLEAN_DIGITS)),
            false => self.show_to(value, self.digits),
        };
        match self.notation {
            Notation::OwnUnit => in_own_unit(),
            Notation::Dbm => format!("{} dBm", typeset(rounded_dbm(value, self.digits))),
            Notation::Time(clock) => clock.show(value),
            Notation::Both => format!("{} ({})", in_own_unit(), show_dbm(value)),
        }
    }

    /// A value in the column's own unit, to `digits` significant digits.
    pub(crate) fn show_to(&self, value: f64, digits: usize) -> String {
        self.unit.show_rounded(self.unit.of_column(value), digits)
    }
}
