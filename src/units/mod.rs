//! Quantities and their spelling.

mod coverage;
mod datasheet;
mod decibels;
pub(crate) mod number;
pub(crate) mod quantity;
mod real;
mod unit;

pub(crate) use coverage::Coverage;
pub(crate) use datasheet::Spelling;
pub(crate) use decibels::Decibels;
pub(crate) use real::Real;
pub(crate) use unit::{Conversion, Unit, show_complex};

/// Text without the white space and invisible characters that pasting leaves at its ends.
pub(crate) fn trimmed(text: &str) -> &str {
    let invisible = |c| matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{1a}');
    text.trim_matches(|c: char| c.is_whitespace() || invisible(c))
}
