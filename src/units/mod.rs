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
    // Each cell of a log passes here several times, and nearly all have nothing to trim.
    let ends = [text.as_bytes().first(), text.as_bytes().last()];
    if let [Some(b'!'..=b'~'), Some(b'!'..=b'~')] = ends {
        return text;
    }
    let invisible = |c| matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}' | '\u{1a}');
    text.trim_matches(|c: char| c.is_whitespace() || invisible(c))
}
