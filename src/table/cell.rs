//! One value of a table.

use std::borrow::Cow;
use std::fmt;

use crate::units::Unit;
use crate::units::number::with_exact;

/// One value of a table. It displays as CSV holds it, with every digit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// In the unit that ends its column's name. NaN is an empty cell.
    Number(f64),
    /// A name, a note, or a cell that the user wrote.
    Text(Cow<'static, str>),
}

impl Cell {
    pub(crate) const EMPTY: Self = Self::Number(f64::NAN);

    pub(crate) fn text(text: impl Into<Cow<'static, str>>) -> Self {
        Self::Text(text.into())
    }

    pub(crate) fn count(count: u64) -> Self {
        Self::Number(count as f64)
    }

    /// A fraction, in per cent.
    pub(crate) fn percent(fraction: f64) -> Self {
        Self::Number(Unit::Ratio.in_column(fraction))
    }

    /// The same, and faster, for a fraction whose last digit no one typed.
    pub(crate) fn sampled_percent(fraction: f64) -> Self {
        Self::Number(100.0 * fraction)
    }

    /// Its number, if it is one.
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    /// Its text, if it is not a number.
    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

#[cfg(feature = "plot")]
impl Cell {
    /// Whether it holds this word, in any case.
    pub(crate) fn says(&self, word: &str) -> bool {
        self.as_text().is_some_and(|text| text.trim_end_matches('.').eq_ignore_ascii_case(word))
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) if number.is_nan() => Ok(()),
            Self::Number(number) => with_exact(*number, |text| f.write_str(text)),
            Self::Text(text) => f.write_str(text),
        }
    }
}
