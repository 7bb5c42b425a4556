//! Tables for people: rounded by their uncertainty, and aligned.

use std::collections::HashMap;
use std::io::{self, BufWriter, Write};

use unicode_width::UnicodeWidthStr;

use super::blocks::{self, Slot, line};
use super::{Cell, Column, Content};
use crate::diagnostic::printable;
use crate::units::number::{exact, is_typed, rounded};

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
            let is_exact = value.fract() == 0.0 || is_typed(value);
            unit.show(unit.of_column(if is_exact { value } else { rounded(value, 7) }))
        }
        Content::Digits(digits) => exact(rounded(value, *digits)),
        Content::Within([low, high]) => to_interval(value, [find(low), find(high)]),
        Content::Beside(uncertainty) => to_interval(value, [0.0, find(uncertainty)]),
        Content::Text | Content::Passed | Content::Count | Content::Quantity(_) => exact(value),
    }
}

fn widen(slots: &mut [Slot], row: &[String]) {
    slots.iter_mut().for_each(|slot| slot.width = slot.width.max(row[slot.position].width()));
}

/// A few rows of text under a header as lines of at most `width`, flush left in their columns.
pub(crate) fn align<const N: usize>(rows: &[[String; N]], width: usize) -> Vec<String> {
    let mut slots: Vec<Slot> =
        (0..N).map(|position| Slot { position, width: 0, is_right: false }).collect();
    rows.iter().for_each(|row| widen(&mut slots, row));
    match (blocks::side_by_side(&slots, width), rows) {
        (None, [header, body @ ..]) => {
            let mut body: Vec<Vec<String>> = body.iter().map(|row| row.to_vec()).collect();
            blocks::stacked(header, &mut body, &slots, (1, 1), width)
        }
        (fitted, _) => {
            rows.iter().map(|row| line(row, fitted.as_ref().unwrap_or(&slots))).collect()
        }
    }
}

pub(super) struct Aligned<W: Write> {
    out: BufWriter<W>,
    /// The most columns of the terminal that a line may take.
    pub(super) width: usize,
    header: Vec<String>,
    /// Each column's position by its name.
    positions: HashMap<String, usize>,
    slots: Vec<Slot>,
    /// How many of the first slots tell the rows apart.
    labels: usize,
    held: Vec<Vec<String>>,
    /// The rows that are written.
    released: usize,
    /// Whether the last of them stand under one whole header, so that more can follow.
    is_open: bool,
}

impl<W: Write> Aligned<W> {
    pub(super) fn new(columns: &[Column], out: W) -> Self {
        let header: Vec<String> = columns.iter().map(|column| printable(&column.name)).collect();
        let mut slots: Vec<Slot> = (0..columns.len())
            .filter(|&position| !columns[position].is_detail)
            .map(|position| Slot { position, width: 0, is_right: columns[position].is_number() })
            .collect();
        slots.sort_by_key(|slot| columns[slot.position].position);
        widen(&mut slots, &header);
        let is_label = |slot: &&Slot| {
            let content = &columns[slot.position].content;
            !matches!(content, Content::Digits(_) | Content::Within(_) | Content::Beside(_))
        };
        let labels = slots.iter().take_while(is_label).count();
        let (out, held) = (BufWriter::new(out), Vec::new());
        let names = columns.iter().map(|column| column.name.clone());
        let positions = names.enumerate().rev().map(|(position, name)| (name, position)).collect();
        Self {
            out,
            width: usize::MAX,
            header,
            positions,
            slots,
            labels,
            held,
            released: 0,
            is_open: false,
        }
    }

    pub(super) fn row(&mut self, columns: &[Column], cells: &[Cell]) -> io::Result<()> {
        let find = |name: &str| {
            let position = self.positions.get(name).copied();
            position.and_then(|at| cells[at].number()).unwrap_or(f64::NAN)
        };
        let row: Vec<String> =
            columns.iter().zip(cells).map(|(column, cell)| shown(column, cell, find)).collect();
        widen(&mut self.slots, &row);
        self.held.push(row);
        let can_follow = self.is_open && blocks::side_by_side(&self.slots, self.width).is_some();
        if can_follow || self.held.len() >= HELD_ROWS { self.release() } else { Ok(()) }
    }

    /// Writes the rows that were held back. If they fit, each later row is written as it comes.
    pub(super) fn release(&mut self) -> io::Result<()> {
        let fitted = blocks::side_by_side(&self.slots, self.width);
        let lines = match &fitted {
            _ if self.held.is_empty() && self.released > 0 => return Ok(()),
            Some(slots) => {
                let header = (!self.is_open).then_some(&self.header);
                header.into_iter().chain(&self.held).map(|row| line(row, slots)).collect()
            }
            None => {
                let labels = (self.labels, self.released + 1);
                blocks::stacked(&self.header, &mut self.held, &self.slots, labels, self.width)
            }
        };
        if self.released > 0 && fitted.is_none() {
            writeln!(self.out)?;
        }
        (self.released, self.is_open) = (self.released + self.held.len(), fitted.is_some());
        self.held.clear();
        lines.iter().try_for_each(|line| writeln!(self.out, "{line}"))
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
