//! Headers of several rows, as people merge them in a sheet and as pandas writes two levels.

use super::heading::{Heading, is_unit, unbracketed};
use super::row::TextRow;
use crate::units::number::Decimal;

/// The unit that a cell of the upper level gives its column: `mW`, or `Forward (mW)`.
pub(crate) fn upper_unit(cell: &str) -> Option<&str> {
    // A title such as `Generator at 10 mW` states a value, not the unit of what lies below.
    if cell.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let units = Heading::candidates(cell).map(|heading| heading.unit);
    units.chain([unbracketed(cell)]).find(|unit| is_unit(unit))
}

/// Moves the names of the first columns into the header, out of the `rows` below it. pandas gives
/// the names of an index a row of their own under a header of two levels.
pub(crate) fn take_index_names(
    header: &mut TextRow,
    upper: Option<&TextRow>,
    rows: &mut Vec<TextRow>,
) {
    let has_no_number =
        |row: &&TextRow| row.cells.iter().all(|cell| Decimal::split(cell).is_none());
    let lower = rows.first().filter(has_no_number);
    let found = [(upper, 0), (lower, 1)]
        .into_iter()
        .find_map(|(other, at)| Some((with_index_names(header, other?, rows.get(at)?)?, at)));
    if let Some((names, at)) = found {
        header.cells = names;
        rows.remove(at);
    }
}

/// The header with the names in `row`, if that holds nothing else. Above them stands nothing, or
/// the levels' own names. `other` is the level that is not `header`.
fn with_index_names(header: &TextRow, other: &TextRow, row: &TextRow) -> Option<Vec<String>> {
    let width = header.cells.len();
    let count = (0..row.cells.len()).rfind(|&position| !row.cell(position).is_empty())? + 1;
    let is_word = |cell: &str| cell.contains(char::is_alphabetic) && Decimal::split(cell).is_none();
    let is_index_name = |position| {
        let (name, level) = (header.cell(position), other.cell(position));
        let names_level = position + 1 == count && is_word(level) && !is_unit(unbracketed(level));
        is_word(row.cell(position))
            && (name.is_empty() || (names_level && other.line > header.line))
    };
    // Under the names stand only units; above them may stand anything.
    let filled =
        || (count..width).map(|at| unbracketed(other.cell(at))).filter(|cell| !cell.is_empty());
    let is_level = filled().any(|cell| other.line < header.line || is_unit(cell));
    (is_level && (0..count).all(is_index_name))
        .then(|| [&row.cells[..count], &header.cells[count..]].concat())
}
