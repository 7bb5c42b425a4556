//! Which mark a table uses for decimals, so that `1,234` has one meaning.

use std::borrow::Cow;

use super::TextRow;
use crate::diagnostic::{Error, Result, quoted};
use crate::units::number::{Decimal, Mark};

/// What is known of a table's decimal mark.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DecimalMarks {
    /// By the user, or by the file's own header.
    pub(in crate::input) stated: Option<Mark>,
    /// By the latest number that showed one beyond doubt.
    seen: Option<Mark>,
    /// The locales that part cells by semicolons write decimal commas.
    has_semicolons: bool,
}

impl DecimalMarks {
    pub(super) fn with_delimiter(delimiter: u8) -> Self {
        Self { has_semicolons: delimiter == b';', ..Self::default() }
    }

    pub(super) fn change_delimiter(&mut self, delimiter: u8) {
        if self.has_semicolons != (delimiter == b';') {
            *self = Self { stated: self.stated, ..Self::with_delimiter(delimiter) };
        }
    }

    /// Learns from the numbers at these positions of a row.
    pub(crate) fn observe(&mut self, row: &TextRow, positions: impl IntoIterator<Item = usize>) {
        let mut written = positions.into_iter().filter(|&position| !row.was_number(position));
        let shown = written.find_map(|position| Decimal::split(row.cell(position))?.0.mark());
        self.seen = shown.or(self.seen);
    }

    /// A cell, with its number respelt if only the table's decimal mark settles it. An error if
    /// nothing does.
    pub(crate) fn settled<'r>(&self, row: &'r TextRow, position: usize) -> Result<Cow<'r, str>> {
        let text = row.cell(position);
        let expects_commas = self.stated == Some(Mark::Comma) || self.seen == Some(Mark::Comma);
        if row.was_number(position) || !(expects_commas || text.contains(',')) {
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
        let by_delimiter = self.has_semicolons.then_some(Mark::Comma);
        let is_contradicted = self.seen == Some(its_mark);
        if digits.matches(separator).count() > 1 {
            respelt("")
        } else if self.stated.or(self.seen).or(by_delimiter) == Some(its_mark) {
            respelt(".")
        } else if self.stated.is_some() && !is_contradicted {
            respelt("")
        } else {
            Err(self.ambiguous(digits, separator))
        }
    }

    /// What the numbers of one column show, for a column that may be written unlike the rest.
    pub(crate) fn of_column<'c>(&self, mut cells: impl Iterator<Item = &'c str>) -> Self {
        let seen = cells.find_map(|cell| Decimal::split(cell)?.0.mark());
        Self { stated: self.stated, seen, has_semicolons: false }
    }

    /// Whether the table's other numbers, or its delimiter, speak for decimal commas.
    pub(crate) fn suggests_commas(&self) -> bool {
        self.seen.map_or(self.has_semicolons, |mark| mark == Mark::Comma)
    }

    /// Refuses `1.200` as well as `1,200`, unless a mark is stated or has been seen.
    pub(crate) fn check_is_settled(&self, text: &str) -> Result<()> {
        let is_doubtful = Decimal::split(text).is_some_and(|(number, _)| number.mark().is_none());
        let separators: Vec<char> = text.chars().filter(|c| matches!(c, '.' | ',')).collect();
        match (self.stated.or(self.seen), &separators[..]) {
            (None, &[separator]) if is_doubtful => Err(self.ambiguous(text, separator)),
            _ => Ok(()),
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
        Error::input(message, "state the decimal mark, or add a trailing 0 to the decimals")
            .with_flag_remedy("give --decimal comma or --decimal point")
    }
}
