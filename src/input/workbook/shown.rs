//! What a number's format adds to its meaning: a unit, a per cent sign, or a scale.

use std::cmp::Ordering;

use crate::units::Unit;
use crate::units::number::{Decimal, exact, field, shifted};

/// How a cell shows its stored number.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shown {
    AsStored,
    /// Times 10^`shift`, and followed by `unit`, which may be empty.
    Scaled {
        shift: i32,
        unit: String,
    },
    /// The format scales the number in a way that rollett cannot be sure of.
    Unclear,
}

fn bare(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || "()[]+-−±".contains(c))
}

fn starts_with_unit(text: &str) -> bool {
    let word = text.split_whitespace().next();
    word.is_some_and(|word| Unit::ALL.iter().any(|unit| unit.scale(word).is_some()))
}

impl Shown {
    pub(super) fn percentage() -> Self {
        Self::new(2, "", "%")
    }

    /// From a format's scale, and its text before and after the digits. Text that is no unit, such
    /// as a currency or `pcs`, leaves the stored number as it is.
    pub(super) fn new(shift: i32, before: &str, after: &str) -> Self {
        let (before, after) = (bare(before), bare(after));
        let unit = if before.contains('%') || after == "%" {
            "%".into()
        } else if starts_with_unit(after) {
            format!(" {after}")
        } else if after.contains('%') {
            "%".into()
        } else if shift == 0 || !after.is_empty() {
            // Before a plain number stands a label, as in `"R"0`, far more often than a unit.
            return Self::AsStored;
        } else if before.is_empty() {
            String::new()
        } else if starts_with_unit(before) {
            format!(" {before}")
        } else {
            return Self::AsStored;
        };
        Self::Scaled { shift, unit }
    }

    /// For an OpenDocument cell that has no number format: the unit in the `text` that it keeps
    /// beside its number, provided that the text gives that same number.
    pub(super) fn of_text(text: &str, stored: f64) -> Self {
        let Some((number, unit)) = Decimal::split(text) else { return Self::AsStored };
        match field(&text[..text.len() - unit.len()], 0) {
            Some(shown) if (shown - stored).abs() <= 0.51 * number.last_digit() => {
                Self::new(0, "", unit)
            }
            _ => Self::AsStored,
        }
    }

    pub(super) fn unit(&self) -> &str {
        if let Self::Scaled { unit, .. } = self { unit } else { "" }
    }

    /// The cell as text, with every digit.
    pub(super) fn text(&self, stored: f64) -> String {
        match self {
            Self::AsStored => exact(stored),
            Self::Scaled { shift, unit } => exact(shifted(stored, *shift)) + unit,
            Self::Unclear => "#UNCLEAR NUMBER FORMAT".into(),
        }
    }
}

/// The numbers to which one part of a format applies, written like `>=1000`.
#[derive(Debug)]
pub(super) struct Condition {
    accepted: &'static [Ordering],
    limit: f64,
}

impl Condition {
    pub(super) fn parse(text: &str) -> Option<Self> {
        use Ordering::{Equal, Greater, Less};
        let (comparison, limit) = text.split_at(text.find(|c| !"<>=!".contains(c))?);
        let accepted: &[Ordering] = match comparison {
            "<" => &[Less],
            "<=" => &[Less, Equal],
            "=" => &[Equal],
            ">=" => &[Greater, Equal],
            ">" => &[Greater],
            "<>" | "!=" => &[Less, Greater],
            _ => return None,
        };
        Some(Self { accepted, limit: limit.trim().parse().ok()? })
    }

    pub(super) fn holds(&self, stored: f64) -> bool {
        stored.partial_cmp(&self.limit).is_some_and(|order| self.accepted.contains(&order))
    }
}
