//! Lays rows of text out in columns, and a table that is too wide as blocks, one under another.

use std::collections::HashMap;

use unicode_width::UnicodeWidthStr;

use super::wrap;
use crate::arrays::Mapped;

/// The spaces between columns.
const GAP: usize = 2;

/// A column of running text is wrapped beside others if it has this much room.
const LEAST_TEXT_WIDTH: usize = 30;

/// A column in a block: its position in the rows, and how it is set.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) position: usize,
    pub(super) width: usize,
    pub(super) is_right: bool,
}

fn total(slots: &[Slot]) -> usize {
    slots.iter().map(|slot| slot.width + GAP).sum::<usize>().saturating_sub(GAP)
}

/// One row. A last cell that is wider than its slot goes on in further lines.
pub(super) fn line(row: &[String], slots: &[Slot]) -> String {
    let mut line = String::new();
    for &Slot { position, width, is_right } in slots {
        let cell = &row[position];
        let gap = " ".repeat(width.saturating_sub(cell.width()));
        if is_right {
            line.extend([&gap, cell].mapped(String::as_str));
        } else if cell.width() > width {
            let lines = wrap::lines(&wrap::pieces(cell), width as f64, |text| text.width() as f64);
            line += &lines.join(&format!("\n{}", " ".repeat(line.width())));
        } else {
            line.extend([cell, &gap].mapped(String::as_str));
        }
        line += &" ".repeat(GAP);
    }
    line.truncate(line.trim_end().len());
    line
}

/// `labels` and as many of the `rest` as fit in `width`, but at least one.
fn fill(labels: &[Slot], rest: &[Slot], width: usize) -> Vec<Slot> {
    let mut block = labels.to_vec();
    let mut used: usize = labels.iter().map(|slot| slot.width + GAP).sum();
    for &slot in rest {
        let room = width.saturating_sub(used);
        if slot.width <= room {
            block.push(slot);
            used += slot.width + GAP;
            continue;
        }
        if block.len() == labels.len() || (!slot.is_right && room >= LEAST_TEXT_WIDTH) {
            block.push(if slot.is_right { slot } else { Slot { width: room, ..slot } });
        }
        break;
    }
    block
}

/// The slots of all columns side by side, if they fit in `width`.
pub(super) fn side_by_side(slots: &[Slot], width: usize) -> Option<Vec<Slot>> {
    Some(fill(&[], slots, width)).filter(|block| block.len() == slots.len())
}

/// How many of the first `labels` it takes to tell all rows apart, if they can.
fn telling_apart(rows: &[Vec<String>], labels: &[Slot]) -> Option<usize> {
    // Rows that are alike in the columns so far have the same group.
    let mut groups = vec![0; rows.len()];
    let last = labels.iter().position(|slot| {
        let mut numbers = HashMap::new();
        for (group, row) in groups.iter_mut().zip(rows) {
            let next = numbers.len();
            *group = *numbers.entry((*group, &row[slot.position])).or_insert(next);
        }
        numbers.len() == rows.len()
    });
    last.map(|last| last + 1)
}

/// Rows that are too wide for `width`, as blocks of columns with an empty line between them.
///
/// Later blocks repeat as many of the first `labels` columns as tell the rows apart. Where those take
/// too much room, the rows are numbered from `first_number` instead.
pub(super) fn stacked(
    header: &[String],
    rows: &mut [Vec<String>],
    slots: &[Slot],
    (labels, first_number): (usize, usize),
    width: usize,
) -> Vec<String> {
    let (mut header, mut slots) = (header.to_vec(), slots.to_vec());
    let is_alone = rows.len() == 1 && first_number == 1;
    let labels = telling_apart(rows, &slots[..labels]).unwrap_or(0);
    let narrowed = |slot: &Slot| {
        let widths = rows.iter().map(|row| row[slot.position].width());
        Slot { width: widths.max().unwrap_or(0), ..*slot }
    };
    let bare: Vec<Slot> = slots[..labels].iter().map(narrowed).collect();
    let labels = if is_alone {
        Vec::new()
    } else if labels > 0 && 3 * total(&slots[..labels]) <= width {
        slots[..labels].to_vec()
    } else if labels > 0 && 2 * total(&bare) <= width {
        bare
    } else {
        let width = "row".len().max((first_number - 1 + rows.len()).to_string().len());
        slots.insert(0, Slot { position: header.len(), width, is_right: true });
        header.push("row".into());
        (first_number..).zip(&mut *rows).for_each(|(number, row)| row.push(number.to_string()));
        vec![slots[0]]
    };

    // A repeated label's name is left out where only its cells have room.
    let mut later_header = header.clone();
    let cramped = labels.iter().filter(|slot| header[slot.position].width() > slot.width);
    cramped.for_each(|slot| later_header[slot.position].clear());

    let (mut lines, mut shown) = (Vec::new(), 0);
    while shown < slots.len() {
        let labels = if shown < labels.len().max(1) { &[] } else { &labels[..] };
        let block = fill(labels, &slots[shown..], width);
        let slots_of_block = &block[labels.len()..];
        shown += slots_of_block.len();
        let has_cells =
            |row: &&Vec<String>| slots_of_block.iter().any(|slot| !row[slot.position].is_empty());
        let body: Vec<String> =
            rows.iter().filter(has_cells).map(|row| line(row, &block)).collect();
        if !body.is_empty() {
            lines.extend((!lines.is_empty()).then(String::new));
            lines.push(line(if labels.is_empty() { &header } else { &later_header }, &block));
            lines.extend(body);
        }
    }
    lines
}
