//! The amounts in the columns that pass through, such as prices.

use crate::diagnostic::{Error, Result};
use crate::input::rows::{DecimalMarks, TextRow};
use crate::units::{Unit, quantity, trimmed};

const CURRENCY_SIGNS: [char; 8] = ['$', '€', '£', '¥', '₴', '₹', '₽', '₩'];

/// The number in a price such as `$1200` or `1 200 EUR`.
pub(crate) fn without_currency(cell: &str) -> &str {
    let cell = trimmed(cell.trim_matches(CURRENCY_SIGNS));
    let is_code =
        |word: &str| word.len() == 3 && word.bytes().all(|byte| byte.is_ascii_uppercase());
    match (cell.split_once(char::is_whitespace), cell.rsplit_once(char::is_whitespace)) {
        (Some((code, number)), _) if is_code(code) => trimmed(number),
        (_, Some((number, code))) if is_code(code) => trimmed(number),
        _ => cell,
    }
}

/// The amount in a text that stands in no table.
pub(crate) fn amount(text: &str) -> Result<f64> {
    let number = DecimalMarks::default().settled_text(without_currency(trimmed(text)));
    // No flag gives the decimal mark of a scenario.
    let number = number.map_err(|error| Error::input(error.message(), error.remedy()))?;
    quantity::parse(&number, Unit::Plain)
}

/// How the amounts of one column are written.
pub(crate) struct AmountColumn {
    pub(crate) position: usize,
    marks: DecimalMarks,
}

impl AmountColumn {
    pub(crate) fn new(rows: &[TextRow], position: usize, of_table: DecimalMarks) -> Self {
        let written = rows.iter().filter(|row| !row.was_number(position));
        let numbers = written.map(|row| without_currency(row.cell(position)));
        Self { position, marks: of_table.of_prices(numbers) }
    }

    pub(crate) fn read(&self, row: &TextRow) -> Result<f64> {
        let number = without_currency(row.cell(self.position));
        if row.was_number(self.position) {
            return quantity::parse(number, Unit::Plain);
        }
        quantity::parse(&self.marks.settled_text(number)?, Unit::Plain)
    }
}
