//! Which mark a table uses for decimals, so that `1,234` has one meaning.

use std::borrow::Cow;

use super::TextRow;
use crate::diagnostic::{Error, Result, quoted};
use crate::units::number::{Decimal, Mark};

/// What is known of a table's decimal mark.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DecimalMarks {
    /// By the user, or by the file's own header.
    pub(in crate::input) stated: Option<Mark>,
    /// By a number that showed one beyond doubt.
    seen: Option<Mark>,
    /// The mark that is taken for decimal while none is stated or seen.
    presumed: Option<Mark>,
}

impl Default for DecimalMarks {
    fn default() -> Self {
        Self { stated: None, seen: None, presumed: Some(Mark::Point) }
    }
}

/// The decimal mark that the number at the start of a text shows beyond doubt.
fn shown_mark(text: &str) -> Option<Mark> {
    Decimal::split(text)?.0.mark()
}

impl DecimalMarks {
    /// The locales that part cells by semicolons write decimal commas.
    pub(super) fn with_delimiter(delimiter: u8) -> Self {
        let presumed = Some(if delimiter == b';' { Mark::Comma } else { Mark::Point });
        Self { presumed, ..Self::default() }
    }

    pub(super) fn change_delimiter(&mut self, delimiter: u8) {
        let fresh = Self::with_delimiter(delimiter);
        if self.presumed != fresh.presumed {
            *self = Self { stated: self.stated, ..fresh };
        }
    }

    /// Learns from the readings at these positions of a log's row.
    pub(crate) fn observe(&mut self, row: &TextRow, positions: impl IntoIterator<Item = usize>) {
        let mut has_level_with_point = false;
        let written = positions.into_iter().filter(|&position| !row.was_number(position));
        let shown = written.map(|position| row.cell(position)).find_map(|text| {
            has_level_with_point |= text.starts_with('-') && text.contains('.');
            shown_mark(text)
        });
        // A negative reading such as -11.252 is a level in dB, and no level runs into thousands.
        self.seen = shown.or(self.seen).or(has_level_with_point.then_some(Mark::Point));
    }

    /// The marks of a table of designs with these numbers. Such a table is typed by hand, often
    /// with round thousands, so semicolons vouch for neither mark. Nor do numbers that disagree.
    pub(crate) fn of_designs<'c>(self, numbers: impl Iterator<Item = &'c str>) -> Self {
        let presumed = self.presumed.filter(|&mark| mark == Mark::Point);
        let mut shown = numbers.filter_map(shown_mark);
        match shown.next() {
            Some(first) if shown.any(|mark| mark != first) => {
                Self { seen: None, presumed: None, ..self }
            }
            seen => Self { seen, presumed, ..self },
        }
    }

    /// The marks of a column of prices. Prices are often pasted from elsewhere, and more often
    /// have thousands than three decimals, so only the column's own numbers vouch for a mark.
    pub(crate) fn of_prices<'c>(self, numbers: impl Iterator<Item = &'c str>) -> Self {
        Self { presumed: None, ..self }.of_designs(numbers)
    }

    /// A cell, with its number respelt if only the table's decimal mark settles it. An error if
    /// nothing does.
    pub(crate) fn settled<'r>(&self, row: &'r TextRow, position: usize) -> Result<Cow<'r, str>> {
        let text = row.cell(position);
        if row.was_number(position) { Ok(text.into()) } else { self.settled_text(text) }
    }

    /// The same for a text that may start with a number.
    pub(crate) fn settled_text<'t>(&self, text: &'t str) -> Result<Cow<'t, str>> {
        let decimal = self.stated.or(self.seen).or(self.presumed);
        if decimal == Some(Mark::Point) && !text.contains(',') {
            return Ok(text.into());
        }
        let doubtful = Decimal::split(text).filter(|(number, _)| number.mark().is_none());
        let Some((_, unit)) = doubtful else { return Ok(text.into()) };
        let digits = &text[..text.len() - unit.len()];
        let (separator, its_mark) = match digits.chars().find(|c| matches!(c, '.' | ',')) {
            Some('.') => ('.', Mark::Point),
            Some(_) => (',', Mark::Comma),
            None => return Ok(text.into()),
        };
        let respelt = |mark| Ok(format!("{}{unit}", digits.replace(separator, mark)).into());
        let is_contradicted = self.seen == Some(its_mark);
        if digits.matches(separator).count() > 1 {
            respelt("")
        } else if decimal == Some(its_mark) {
            respelt(".")
        } else if self.stated.is_some() && !is_contradicted {
            respelt("")
        } else {
            Err(self.ambiguous(digits, separator))
        }
    }

    fn ambiguous(&self, digits: &str, separator: char) -> Error {
        let message = format!(
            "{} is ambiguous: its \"{separator}\" may mark decimals or thousands",
            quoted(digits)
        );
        if self.stated.is_some() {
            return Error::input(message, "other numbers contradict the stated decimal mark");
        }
        let remedy = "write it without a thousands separator, or add a trailing 0 to its decimals";
        Error::input(message, remedy)
            .with_flag_remedy("give --decimal comma or --decimal point, whichever marks decimals")
    }
}
