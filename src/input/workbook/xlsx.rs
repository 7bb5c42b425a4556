//! Excel's workbooks, read cell by cell so that the gaps of a sheet cost nothing.

use std::collections::HashSet;
use std::io::Cursor;

use calamine::{DataRef, Reader, Style, Xlsx};

use super::archive::UnpackLimits;
use super::sheet::{MergedCell, Sheet};
use super::{Workbook, damaged};
use crate::diagnostic::Result;

pub(super) fn open(bytes: &[u8]) -> Result<Xlsx<Cursor<&[u8]>>> {
    Xlsx::new(Cursor::new(bytes)).map_err(damaged)
}

/// Whether a style shows a number times 100. A quoted or escaped `%` is only a suffix.
fn shows_percentage(style: &Style) -> bool {
    style.number_format.as_ref().is_some_and(|format| {
        let mut unquoted = format.format_code.split('"').step_by(2);
        unquoted.any(|code| code.replace("\\%", "").replace("_%", "").contains('%'))
    })
}

impl Workbook for Xlsx<Cursor<&[u8]>> {
    fn sheets(&self) -> &[calamine::Sheet] {
        self.sheets_metadata()
    }

    fn read(&mut self, name: &str, limits: &mut UnpackLimits) -> Result<Sheet> {
        let mut cells = self.worksheet_cells_reader(name).map_err(damaged)?;
        let percentages: Vec<bool> = cells.styles().iter().map(shows_percentage).collect();
        let (mut sheet, mut empty) = (Sheet::default(), HashSet::new());
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            if *cell.get_value() == DataRef::Empty {
                empty.insert(cell.get_position());
            }
            let is_percentage = percentages.get(style) == Some(&true);
            sheet.add(
                cell.get_position(),
                &cell.get_value().clone().into(),
                is_percentage,
                limits,
            )?;
        }
        drop(cells);
        sheet.add_uncalculated(formulas_among(self, name, &empty)?, limits)?;
        let merged = self.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let merged =
            merged.iter().map(|area| MergedCell { position: area.start, last_row: area.end.0 });
        sheet.merged = merged.collect();
        Ok(sheet)
    }
}

/// Those of the `positions` at which a sheet has a formula.
fn formulas_among(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    positions: &HashSet<(u32, u32)>,
) -> Result<Vec<(u32, u32)>> {
    let mut found = Vec::new();
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while !positions.is_empty()
        && let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)?
    {
        found.extend(cell.formula.map(|_| cell.pos).filter(|at| positions.contains(at)));
    }
    Ok(found)
}
