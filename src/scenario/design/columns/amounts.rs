//! The amounts in the columns that pass through, such as prices.

use crate::diagnostic::{Error, Result};
use crate::input::rows::{DecimalMarks, TextRow};
use crate::units::number::Decimal;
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
    let row = TextRow::new(0, vec![text.into()]);
    let amount = AmountColumn::new("", [&row], 0, DecimalMarks::default()).read(&row);
    let remedy = "write it without a thousands separator, or add a trailing 0 to its decimals";
    amount.map_err(|error| Error::input(error.message(), remedy))
}

/// How the amounts of one column are written. Prices are often pasted from elsewhere, and are
/// large enough to have their thousands marked, so the table's decimal mark may not be theirs.
pub(crate) struct AmountColumn {
    pub(crate) position: usize,
    marks: DecimalMarks,
    /// Whether `1.200` is as likely twelve hundred as 1.2.
    may_group_thousands: bool,
}

impl AmountColumn {
    pub(crate) fn new<'r>(
        heading: &str,
        rows: impl IntoIterator<Item = &'r TextRow>,
        position: usize,
        of_table: DecimalMarks,
    ) -> Self {
        let written = rows.into_iter().filter(|row| !row.was_number(position));
        let cells: Vec<&str> = written.map(|row| row.cell(position)).collect();
        let numbers = || cells.iter().map(|cell| without_currency(cell));
        let is_in_hundreds = |number: &str| {
            let is_whole = Decimal::split(number).is_some() && !number.contains(['.', ',']);
            is_whole && quantity::parse(number, Unit::Plain).is_ok_and(|size| size >= 100.0)
        };
        let may_group_thousands = heading.contains(CURRENCY_SIGNS)
            || cells.iter().any(|cell| without_currency(cell) != *cell)
            || numbers().any(is_in_hundreds)
            || (of_table.suggests_commas() && numbers().any(|number| number.contains('.')));
        let marks = if may_group_thousands { of_table.of_column(numbers()) } else { of_table };
        Self { position, marks, may_group_thousands }
    }

    pub(crate) fn read(&self, row: &TextRow) -> Result<f64> {
        let number = without_currency(row.cell(self.position));
        if row.was_number(self.position) {
            return quantity::parse(number, Unit::Plain);
        }
        if self.may_group_thousands {
            self.marks.check_is_settled(number)?;
        }
        let bare = TextRow::new(row.line, vec![number.into()]);
        quantity::parse(&self.marks.settled(&bare, 0)?, Unit::Plain)
    }
}
