//! Cells as people see them: rounded by their uncertainty.

use super::{Cell, Column, Content, Measure, find};
use crate::arrays::Mapped;
use crate::diagnostic::printable;
use crate::sorting::CompactSort;
use crate::units::Unit;
use crate::units::number::{exact, is_typed, rounded};

/// `value` to the second digit of the interval's width, or to four digits if that has none.
pub(crate) fn to_interval(value: f64, [low, high]: [f64; 2]) -> String {
    let decimals = 1.0 - (high - low).log10().floor();
    if (-6.0..=9.0).contains(&decimals) && value.abs() < 1e9 {
        let text = format!("{value:.*}", decimals.max(0.0) as usize);
        if text.parse() == Ok(0.0) { text.replace('-', "") } else { text }
    } else {
        exact(rounded(value, 4))
    }
}

/// A limit of a specification, such as `0.23052380778996184 %` or `1000,500`, as people read it.
/// Files keep every digit, so that a design which lies exactly at the limit stays inside.
pub(crate) fn brief_limit(text: &str) -> String {
    let brief = |level: &str| {
        let (digits, unit) = level.split_once(' ').unwrap_or((level, ""));
        match digits.parse::<f64>() {
            Ok(number) if !is_typed(number) => {
                format!("{} {unit}", exact(rounded(number, 4))).trim_end().into()
            }
            _ => printable(level),
        }
    };
    Vec::from_iter(text.split(',').map(brief)).join(" or ")
}

/// The cell at `position` of a row, as people see it.
pub(super) fn shown(columns: &[Column], row: &[Cell], position: usize) -> String {
    let (column, cell) = (&columns[position], &row[position]);
    if column.is(Measure::KeepFrom) || column.is(Measure::KeepTo) {
        return brief_limit(&cell.to_string());
    }
    let Some(value) = cell.number().filter(|number| !number.is_nan()) else {
        return printable(&cell.to_string());
    };
    let number =
        |measure| find(columns, measure).and_then(|at| row[at].number()).unwrap_or(f64::NAN);
    match column.content {
        Content::Quantity if value.is_finite() => {
            let unit = column.unit.unwrap_or(Unit::Plain);
            let is_exact = value.fract() == 0.0 || is_typed(value);
            unit.show(unit.of_column(if is_exact { value } else { rounded(value, 7) }))
        }
        Content::Digits(digits) => exact(rounded(value, digits)),
        Content::Within(measure) => {
            to_interval(value, measure.interval().map_or([f64::NAN; 2], |ends| ends.mapped(number)))
        }
        Content::BesideUncertainty => to_interval(value, [0.0, number(Measure::Uncertainty)]),
        Content::Text | Content::Passed | Content::Count | Content::Quantity => exact(value),
    }
}

/// The positions of the columns that people see, in the order in which they see them.
pub(super) fn shown_positions(columns: &[Column]) -> Vec<usize> {
    let mut positions = Vec::from_iter((0..columns.len()).filter(|&at| !columns[at].is_detail));
    positions.compact_sort_by_key(|&at| columns[at].position);
    positions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_limit_loses_its_computed_digits_and_lists_its_choices_in_words() {
        assert_eq!(brief_limit("0.23052380778996184 %"), "0.2305 %");
        assert_eq!(brief_limit("433.92 MHz"), "433.92 MHz");
        assert_eq!(brief_limit("1000,500"), "1000 or 500");
        assert_eq!(brief_limit("0402,0603"), "0402 or 0603");
    }

    #[test]
    fn values_are_rounded_by_their_interval() {
        assert_eq!(to_interval(4.012_345, [3.988, 4.036]), "4.012");
        assert_eq!(to_interval(610.43, [598.0, 622.0]), "610");
        assert_eq!(to_interval(-0.000_01, [3.9, 4.1]), "0.00");
        assert_eq!(to_interval(208.934_4, [208.934_4; 2]), "208.9");
        assert_eq!(to_interval(f64::INFINITY, [1.0, f64::INFINITY]), "inf");
    }
}
