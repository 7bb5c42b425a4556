//! Excel's workbooks, read cell by cell so that the gaps of a sheet cost nothing.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use calamine::{Data, DataRef, DataType, Reader, Style, Xlsx};
use quick_xml::events::{BytesStart, Event};

use super::archive::{attribute, damaged, walk};
use super::limits::UnpackLimits;
use super::sheet::{NOT_CALCULATED, Sheet, Workbook};
use super::xlsx_format::NumberFormat;
use crate::diagnostic::Result;

pub(super) struct ExcelWorkbook<'b> {
    bytes: &'b [u8],
    content: Xlsx<Cursor<&'b [u8]>>,
    /// The part of the archive that holds each sheet.
    parts: Vec<String>,
    /// Whether its writer left the formulas for a spreadsheet to work out. Such writers store 0.
    awaits_calculation: bool,
}

/// Hands the start of each element in a part to `take`, with its name less any prefix.
fn elements(bytes: &[u8], part: &str, mut take: impl FnMut(&str, &BytesStart<'_>)) -> Result<()> {
    walk(bytes, part, |event| {
        if let Event::Start(element) = event {
            take(element.local_name().as_ref(), &element);
        }
        Ok(())
    })
}

fn flag(element: &BytesStart<'_>, name: &str) -> Option<bool> {
    attribute(element, name).map(|value| matches!(&*value, "1" | "true"))
}

pub(super) fn open(bytes: &[u8]) -> Result<ExcelWorkbook<'_>> {
    let content = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut targets = HashMap::new();
    elements(bytes, "xl/_rels/workbook.xml.rels", |_, element| {
        targets.extend(attribute(element, "Id").zip(attribute(element, "Target")));
    })?;
    let (mut parts, mut awaits_calculation) = (Vec::new(), false);
    elements(bytes, "xl/workbook.xml", |name, element| match name {
        "sheet" => {
            let target = attribute(element, "r:id").and_then(|id| targets.remove(&id));
            let target = target.unwrap_or_default();
            parts.push(target.strip_prefix('/').map_or(format!("xl/{target}"), String::from));
        }
        "calcPr" => {
            awaits_calculation = flag(element, "fullCalcOnLoad") == Some(true)
                || flag(element, "calcOnSave") == Some(false);
        }
        _ => {}
    })?;
    Ok(ExcelWorkbook { bytes, content, parts, awaits_calculation })
}

impl Workbook for ExcelWorkbook<'_> {
    fn sheets(&self) -> &[calamine::Sheet] {
        self.content.sheets_metadata()
    }

    fn read(&mut self, name: &str, limits: &mut UnpackLimits) -> Result<Sheet> {
        let mut sheet = Sheet::default();
        let has_formulas = self.survey(name, &mut sheet)?;
        let uncalculated = if has_formulas { self.uncalculated(name)? } else { HashSet::new() };
        let mut cells = self.content.worksheet_cells_reader(name).map_err(damaged)?;
        let format_of =
            |style: &Style| Some(NumberFormat::parse(&style.number_format.as_ref()?.format_code));
        let formats: Vec<_> = cells.styles().iter().map(format_of).collect();
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let value = match uncalculated.contains(&cell.get_position()) {
                true => Data::String(NOT_CALCULATED.into()),
                false => cell.get_value().clone().into(),
            };
            let format = formats.get(style).and_then(Option::as_ref);
            let shown = format.and_then(|format| match value {
                Data::String(_) => format.shown_text(),
                _ => format.shown(value.as_f64()?),
            });
            sheet.add(cell.get_position(), &value, shown, limits)?;
        }
        drop(cells);
        sheet.sort();
        sheet.merged = self.content.merge_cells_by_sheet_name(name).map_err(damaged)?;
        Ok(sheet)
    }
}

impl ExcelWorkbook<'_> {
    /// The positions of the formulas that have no value, or only a placeholder.
    fn uncalculated(&mut self, name: &str) -> Result<HashSet<(u32, u32)>> {
        let mut found = HashSet::new();
        let mut cells = self.content.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let is_placeholder = self.awaits_calculation && cell.value == DataRef::Float(0.0);
            if cell.formula.is_some() && (cell.value == DataRef::Empty || is_placeholder) {
                found.insert(cell.pos);
            }
        }
        Ok(found)
    }

    /// Notes the hidden rows and columns, which calamine does not tell. False if the sheet is known
    /// to have no formula.
    fn survey(&self, name: &str, sheet: &mut Sheet) -> Result<bool> {
        let mut parts = self.sheets().iter().zip(&self.parts);
        let Some((_, part)) = parts.find(|(listed, _)| listed.name == name) else {
            return Ok(true);
        };
        let (mut row, mut has_formulas) = (0u32, false);
        elements(self.bytes, part, |name, element| {
            let number = |name| attribute(element, name)?.parse::<u32>().ok();
            let is_hidden = || flag(element, "hidden") == Some(true);
            has_formulas |= name == "f";
            if name == "row" {
                row = number("r").unwrap_or(row.saturating_add(1));
                sheet.hidden_rows.extend(is_hidden().then(|| row.saturating_sub(1)..row));
            } else if name == "col" && is_hidden() {
                let ends = number("min").zip(number("max"));
                sheet
                    .hidden_columns
                    .extend(ends.map(|(first, last)| first.saturating_sub(1)..last));
            }
        })?;
        // A part that was not found has no rows either.
        Ok(has_formulas || row == 0)
    }
}
