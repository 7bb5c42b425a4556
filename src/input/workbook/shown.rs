//! What a number's format adds to its meaning: a unit, a per cent sign, or a scale.

use std::cmp::Ordering;

use crate::input::rows::is_unit;
use crate::units::number::{Decimal, exact, field, shifted};
use crate::units::quantity::UNCLEAR_FORMAT;
use crate::units::{Coverage, Unit};

/// How a cell shows its stored number.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shown {
    AsStored,
    /// Times 10^`shift`, and followed by `unit`, which may be empty.
    Scaled {
        shift: i32,
        unit: String,
        /// Whether the format writes a minus sign, so that it shows a positive number as negative.
        has_minus: bool,
    },
    /// The format changes the number in a way that rollett cannot be sure of.
    Unclear,
}

/// The literal text of a number format, by where it stands among the digits.
#[derive(Default)]
pub(super) struct Literals {
    pub(super) before: String,
    pub(super) between: String,
    pub(super) after: String,
}

/// A text without the signs and brackets round it. A bracket that opens within it is closed again.
fn bare(text: &str) -> String {
    let inner = text.trim_matches(|c: char| c.is_whitespace() || "()[]+-−±".contains(c));
    let is_open = inner.matches('(').count() > inner.matches(')').count();
    format!("{inner}{}", if is_open { ")" } else { "" })
}

fn starts_with_unit(text: &str) -> bool {
    let word = text.split_whitespace().next();
    word.is_some_and(|word| Unit::ALL.iter().any(|unit| unit.scale(word).is_some()))
}

/// Whether a word is a unit and hardly anything else. `R` and `Nr` start labels, and `kr` is a currency.
fn is_plainly_unit(word: &str) -> bool {
    is_unit(word) && !word.ends_with(['r', 'R'])
}

/// Whether a text after a number may change its meaning, as `kΩ.`, `×10³` and `‰` do.
fn may_be_unit(text: &str) -> bool {
    // Japanese and Korean fonts have single characters for units such as kΩ.
    let is_scale = |c: char| c.is_numeric() || matches!(c, '‰' | '\u{3380}'..='\u{33df}');
    let mut words = text.split(|c: char| !c.is_alphabetic());
    starts_with_unit(text)
        || text.contains(is_scale)
        || words.any(|word| is_plainly_unit(word) || word.starts_with("dB") || word == "rms")
}

impl Shown {
    pub(super) fn percentage() -> Self {
        Self::Scaled { shift: 2, unit: "%".into(), has_minus: false }
    }

    /// From a format's scale and its text. Text that may be a unit stays with the number, so that it
    /// is read or refused as if it had been typed. Other text, such as a currency or `pcs`, leaves
    /// the stored number as it is.
    pub(super) fn new(shift: i32, literals: &Literals) -> Self {
        // Such text acts as a decimal mark, as in `0"k"0`. The E of an exponent does not.
        let is_mark = |c: char| ".,".contains(c) || (c.is_alphabetic() && !"Ee".contains(c));
        if literals.between.contains(is_mark) {
            return Self::Unclear;
        }
        let has_minus = matches!(literals.before.trim(), "-" | "−" | "–");
        let (before, after) = (bare(&literals.before), bare(&literals.after));
        let has_per_cent = after == "%" || (after.contains('%') && !starts_with_unit(&after));
        let is_unit_before = is_plainly_unit(&before) || (shift != 0 && starts_with_unit(&before));
        let mut unit = if before.contains('%') || has_per_cent {
            "%".into()
        } else if may_be_unit(&after) {
            format!(" {after}")
        } else if after.is_empty() && is_unit_before {
            format!(" {before}")
        } else if before.is_empty() && after.is_empty() && (shift != 0 || has_minus) {
            String::new()
        } else {
            return Self::AsStored;
        };
        if let (Some(words), None) =
            (Coverage::of(&before).or(Coverage::of(&after)), Coverage::of(&unit))
        {
            unit = format!("{unit} {words}");
        }
        Self::Scaled { shift, unit, has_minus }
    }

    /// For an OpenDocument cell that has no number format: the unit in the `text` that it keeps
    /// beside its number, provided that the text gives that same number.
    pub(super) fn of_text(text: &str, stored: f64) -> Self {
        let Some((number, unit)) = Decimal::split(text) else { return Self::AsStored };
        match field(&text[..text.len() - unit.len()], 0) {
            Some(shown) if (shown - stored).abs() <= 0.51 * number.last_digit() => {
                Self::new(0, &Literals { after: unit.into(), ..Literals::default() })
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
            Self::Scaled { shift, unit, has_minus } => {
                let signed = if *has_minus && stored > 0.0 { -stored } else { stored };
                exact(shifted(signed, *shift)) + unit
            }
            // The stored number keeps labels apart, in a column that only passes through.
            Self::Unclear => format!("{UNCLEAR_FORMAT} ({})", exact(stored)),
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
