//! Excel's workbooks, read cell by cell so that the gaps of a sheet cost nothing.

use std::io::Cursor;

use calamine::{Reader, Style, Xlsx};

use super::archive::UnpackLimits;
use super::sheet::Sheet;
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
        let mut sheet = Sheet::default();
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let is_percentage = percentages.get(style) == Some(&true);
            sheet.add(
                cell.get_position(),
                &cell.get_value().clone().into(),
                is_percentage,
                limits,
            )?;
        }
        Ok(sheet)
    }
}
