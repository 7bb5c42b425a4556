//! Tables for people: rounded by their uncertainty, and aligned.

use std::io::{self, BufWriter, Write};

use unicode_width::UnicodeWidthStr;

use super::{Cell, Column, Content};
use crate::diagnostic::printable;
use crate::units::number::{exact, rounded};

/// The rows that are held back to size the columns. Later rows only widen them.
const HELD_ROWS: usize = 2000;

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

/// A cell as people see it. `find` gives the number in another column of its row.
fn shown(column: &Column, cell: &Cell, find: impl Fn(&str) -> f64) -> String {
    let Some(value) = cell.number().filter(|number| !number.is_nan()) else {
        return printable(&cell.to_string());
    };
    match &column.content {
        Content::Quantity(unit) if value.is_finite() => {
            unit.show(unit.of_column(if value.fract() == 0.0 { value } else { rounded(value, 7) }))
        }
        Content::Digits(digits) => exact(rounded(value, *digits)),
        Content::Within([low, high]) => to_interval(value, [find(low), find(high)]),
        Content::Beside(uncertainty) => to_interval(value, [0.0, find(uncertainty)]),
        Content::Text | Content::Passed | Content::Count | Content::Quantity(_) => exact(value),
    }
}

fn widen(widths: &mut Vec<usize>, row: &[String]) {
    widths.resize(row.len(), 0);
    widths.iter_mut().zip(row).for_each(|(width, cell)| *width = cell.width().max(*width));
}

fn line(row: &[String], widths: &[usize], is_right: impl Fn(usize) -> bool) -> String {
    let padded = row.iter().zip(widths).enumerate().map(|(position, (cell, width))| {
        let gap = " ".repeat(width - cell.width());
        if is_right(position) { gap + cell } else { format!("{cell}{gap}") }
    });
    padded.collect::<Vec<_>>().join("  ").trim_end().into()
}

/// A few rows of text as lines, flush left in their columns.
pub(crate) fn align<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let mut widths = Vec::new();
    rows.iter().for_each(|row| widen(&mut widths, row));
    rows.iter().map(|row| line(row, &widths, |_| false)).collect()
}

pub(super) struct Aligned<W: Write> {
    out: BufWriter<W>,
    /// The position of each column that is shown, and whether it is flush right.
    visible: Vec<(usize, bool)>,
    widths: Vec<usize>,
    held: Vec<Vec<String>>,
}

impl<W: Write> Aligned<W> {
    pub(super) fn new(columns: &[Column], out: W) -> Self {
        let mut visible: Vec<(usize, bool)> = (0..columns.len())
            .filter(|&at| !columns[at].is_detail)
            .map(|at| (at, columns[at].is_number()))
            .collect();
        // A long note would push whatever follows it off the screen.
        visible.sort_by_key(|&(at, _)| columns[at].name == "note");
        let header: Vec<String> =
            visible.iter().map(|&(at, _)| printable(&columns[at].name)).collect();
        let mut widths = Vec::new();
        widen(&mut widths, &header);
        Self { out: BufWriter::new(out), visible, widths, held: vec![header] }
    }

    pub(super) fn row(&mut self, columns: &[Column], cells: &[Cell]) -> io::Result<()> {
        let find = |name: &str| {
            let position = columns.iter().position(|column| column.name == name);
            position.and_then(|at| cells[at].number()).unwrap_or(f64::NAN)
        };
        let row: Vec<String> =
            self.visible.iter().map(|&(at, _)| shown(&columns[at], &cells[at], find)).collect();
        widen(&mut self.widths, &row);
        self.held.push(row);
        if (2..HELD_ROWS).contains(&self.held.len()) { Ok(()) } else { self.release() }
    }

    /// Writes the rows that were held back. From then on each row is written as it comes.
    pub(super) fn release(&mut self) -> io::Result<()> {
        self.held.drain(..).try_for_each(|row| {
            writeln!(self.out, "{}", line(&row, &self.widths, |at| self.visible[at].1))
        })
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_rounded_by_their_interval() {
        assert_eq!(to_interval(4.012_345, [3.988, 4.036]), "4.012");
        assert_eq!(to_interval(610.43, [598.0, 622.0]), "610");
        assert_eq!(to_interval(-0.000_01, [3.9, 4.1]), "0.00");
        assert_eq!(to_interval(208.934_4, [208.934_4; 2]), "208.9");
        assert_eq!(to_interval(f64::INFINITY, [1.0, f64::INFINITY]), "inf");
    }
}
