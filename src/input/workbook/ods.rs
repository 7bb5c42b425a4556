//! OpenDocument spreadsheets.
//!
//! A few bytes can repeat a cell a million times, and calamine fills in the whole rectangle of
//! every sheet as it opens the file. So the XML is measured first.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{Data, Ods, Reader};

use super::archive::damaged;
use super::limits::UnpackLimits;
use super::ods_cells::{SheetDetails, survey};
use super::sheet::{Sheet, Workbook};
use crate::diagnostic::Result;

pub(super) struct Spreadsheet<'b> {
    content: Ods<Cursor<&'b [u8]>>,
    details: HashMap<String, SheetDetails>,
}

pub(super) fn open(bytes: &[u8], limits: UnpackLimits) -> Result<Spreadsheet<'_>> {
    let details = survey(bytes, limits)?;
    let content = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let details = content.sheet_names().into_iter().zip(details).collect();
    Ok(Spreadsheet { content, details })
}

impl Workbook for Spreadsheet<'_> {
    fn sheets(&self) -> &[calamine::Sheet] {
        self.content.sheets_metadata()
    }

    fn read(&mut self, name: &str, limits: &mut UnpackLimits) -> Result<Sheet> {
        let range = self.content.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let details = self.details.remove(name).unwrap_or_default();
        let mut sheet = Sheet::default();
        for (down, across, value) in range.used_cells() {
            let position = (top + down as u32, left + across as u32);
            if !details.faults.contains_key(&position) {
                sheet.add(position, value, details.shown.get(&position), limits)?;
            }
        }
        for (position, fault) in details.faults {
            sheet.add(position, &Data::String(fault), None, limits)?;
        }
        sheet.sort();
        sheet.merged = details.merged;
        (sheet.hidden_rows, sheet.hidden_columns) = (details.hidden_rows, details.hidden_columns);
        Ok(sheet)
    }
}
