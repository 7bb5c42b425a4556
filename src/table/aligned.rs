//! Tables for a terminal, in aligned columns.

use std::io::{self, BufWriter, Write};

use unicode_width::UnicodeWidthStr;

use super::blocks::{self, Slot, line};
use super::rounding::{shown, shown_positions};
use super::{Cell, Column, Content, wrap};
use crate::diagnostic::printable;

/// The rows that are held back to size the columns. Later rows only widen them.
const HELD_ROWS: usize = 2000;

fn widen(slots: &mut [Slot], row: &[String]) {
    slots.iter_mut().for_each(|slot| slot.width = slot.width.max(row[slot.position].width()));
}

/// A few rows of text under a header as lines of at most `width`, flush left in their columns.
pub(crate) fn align(rows: &[Vec<String>], width: usize) -> Vec<String> {
    let mut slots: Vec<Slot> = (0..rows.first().map_or(0, Vec::len))
        .map(|position| Slot { position, width: 0, is_right: false })
        .collect();
    rows.iter().for_each(|row| widen(&mut slots, row));
    match (blocks::side_by_side(&slots, width), rows) {
        (None, [header, body @ ..]) => {
            let mut body: Vec<Vec<String>> = body.to_vec();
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
        let slot =
            |position: usize| Slot { position, width: 0, is_right: columns[position].is_number() };
        let mut slots: Vec<Slot> = shown_positions(columns).into_iter().map(slot).collect();
        widen(&mut slots, &header);
        let is_label = |slot: &&Slot| {
            let content = &columns[slot.position].content;
            !matches!(content, Content::Digits(_) | Content::Within(_) | Content::BesideUncertainty)
        };
        let labels = slots.iter().take_while(is_label).count();
        let (out, held) = (BufWriter::new(out), Vec::new());
        Self { out, width: usize::MAX, header, slots, labels, held, released: 0, is_open: false }
    }

    /// Writes a line above the table.
    pub(super) fn caption(&mut self, text: &str) -> io::Result<()> {
        write!(self.out, "{}", wrap::labelled("", text, self.width))
    }

    pub(super) fn row(&mut self, columns: &[Column], cells: &[Cell]) -> io::Result<()> {
        let row =
            Vec::from_iter((0..columns.len()).map(|position| shown(columns, cells, position)));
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
