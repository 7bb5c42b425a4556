//! OpenDocument spreadsheets.
//!
//! A few bytes can repeat a cell a million times, and calamine fills in the whole rectangle of
//! every sheet as it opens the file. So the XML is measured first. That pass also finds what
//! calamine leaves out.

use std::collections::{HashMap, HashSet};
use std::io::{BufReader, Cursor};

use calamine::{Ods, Reader};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::archive::UnpackLimits;
use super::sheet::{MergedCell, Sheet};
use super::{Workbook, damaged};
use crate::diagnostic::Result;

/// The cells of one sheet of which calamine does not tell all.
#[derive(Default)]
struct SpecialCells {
    percentages: HashSet<(u32, u32)>,
    uncalculated: Vec<(u32, u32)>,
    merged: Vec<MergedCell>,
}

impl SpecialCells {
    /// Takes note of the current cell, which is filled.
    fn add(&mut self, cell: &BytesStart<'_>, extent: &Extent) {
        match attribute(cell, "office:value-type").as_deref() {
            Some("percentage") => self.percentages.extend(extent.positions()),
            None if attribute(cell, "table:formula").is_some() => {
                self.uncalculated.extend(extent.positions());
            }
            _ => {}
        }
        let below = (repeats(cell, "table:number-rows-spanned") - 1) as u32;
        if below > 0 {
            let merged = |position: (u32, u32)| MergedCell {
                position,
                last_row: position.0.saturating_add(below),
            };
            self.merged.extend(extent.positions().map(merged));
        }
    }
}

pub(super) struct Spreadsheet<'b> {
    content: Ods<Cursor<&'b [u8]>>,
    special: HashMap<String, SpecialCells>,
}

pub(super) fn open(bytes: &[u8], limits: UnpackLimits) -> Result<Spreadsheet<'_>> {
    let special = measure(bytes, limits)?;
    let content = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let special = content.sheet_names().into_iter().zip(special).collect();
    Ok(Spreadsheet { content, special })
}

impl Workbook for Spreadsheet<'_> {
    fn sheets(&self) -> &[calamine::Sheet] {
        self.content.sheets_metadata()
    }

    fn read(&mut self, name: &str, limits: &mut UnpackLimits) -> Result<Sheet> {
        let range = self.content.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let special = self.special.remove(name).unwrap_or_default();
        let mut sheet = Sheet::default();
        for (down, across, value) in range.used_cells() {
            let (row, column) = (top + down as u32, left + across as u32);
            let is_percentage = special.percentages.contains(&(row, column));
            sheet.add((row, column), value, is_percentage, limits)?;
        }
        sheet.add_uncalculated(special.uncalculated, limits)?;
        sheet.merged = special.merged;
        Ok(sheet)
    }
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.value.into_owned())
}

/// A count of repeats; 1 where none is given, and as many as can be where it is no plain number.
fn repeats(element: &BytesStart<'_>, name: &str) -> u64 {
    attribute(element, name).map_or(1, |count| count.parse().unwrap_or(u32::MAX).max(1).into())
}

/// The position in a sheet, and the extent of its filled cells from A1.
#[derive(Default)]
struct Extent {
    row: u64,
    column: u64,
    /// How often the current row stands, and the current cell within it.
    row_repeats: u64,
    cell_repeats: u64,
    height: u64,
    width: u64,
}

impl Extent {
    fn start_row(&mut self, repeats: u64) {
        self.row += self.row_repeats;
        (self.row_repeats, self.column, self.cell_repeats) = (repeats, 0, 0);
    }

    fn start_cell(&mut self, repeats: u64) {
        self.column += self.cell_repeats;
        self.cell_repeats = repeats;
    }

    /// Takes the current cell in, and gives the cells by which the rectangle grew.
    fn fill(&mut self) -> u64 {
        let before = self.height.saturating_mul(self.width);
        self.height = self.row + self.row_repeats;
        self.width = self.width.max(self.column + self.cell_repeats);
        self.height.saturating_mul(self.width).saturating_sub(before)
    }

    /// The bytes that `length` of them in the current cell become.
    fn repeated(&self, length: u64) -> u64 {
        length.saturating_mul(self.row_repeats).saturating_mul(self.cell_repeats)
    }

    /// Only for a cell within the limits, whose rows and columns are few enough.
    fn positions(&self) -> impl Iterator<Item = (u32, u32)> {
        let columns = self.column..self.column + self.cell_repeats;
        let rows = self.row..self.row + self.row_repeats;
        rows.flat_map(move |row| columns.clone().map(move |column| (row as u32, column as u32)))
    }
}

/// The attributes that give a cell content.
const CONTENT: [&str; 8] = [
    "office:value-type",
    "calcext:value-type",
    "office:value",
    "office:string-value",
    "office:date-value",
    "office:time-value",
    "office:boolean-value",
    "table:formula",
];

/// Refuses sheets that would unfold beyond the limits, and gives each one's special cells.
fn measure(bytes: &[u8], mut limits: UnpackLimits) -> Result<Vec<SpecialCells>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let content = archive.by_name("content.xml").map_err(damaged)?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(content));
    xml.config_mut().expand_empty_elements = true;
    let (mut extent, mut special) = (Extent::default(), Vec::new());
    let (mut buffer, mut is_filled, mut is_in_sheet) = (Vec::new(), false, false);
    loop {
        buffer.clear();
        match xml.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) => match element.name().as_ref() {
                "table:table" if is_in_sheet => return Err(damaged("a table lies within a cell")),
                "table:table" => {
                    (extent, is_in_sheet) = (Extent::default(), true);
                    special.push(SpecialCells::default());
                }
                "table:table-row" => {
                    extent.start_row(repeats(&element, "table:number-rows-repeated"));
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    extent.start_cell(repeats(&element, "table:number-columns-repeated"));
                    let content = CONTENT.map(|name| attribute(&element, name));
                    is_filled = content.iter().any(Option::is_some);
                    if is_filled {
                        let length = content.iter().flatten().map(|text| text.len() as u64).sum();
                        limits.spend(extent.fill(), extent.repeated(length))?;
                        special.last_mut().into_iter().for_each(|own| own.add(&element, &extent));
                    }
                }
                "text:s" if is_filled => {
                    limits.spend(0, extent.repeated(repeats(&element, "text:c")))?
                }
                _ if is_filled => limits.spend(0, extent.repeated(1))?,
                _ => {}
            },
            Event::End(element) if element.name().as_ref() == "table:table" => {
                (is_in_sheet, is_filled) = (false, false);
            }
            Event::Text(text) if is_filled => {
                limits.spend(0, extent.repeated(text.len() as u64))?
            }
            Event::GeneralRef(text) if is_filled => {
                limits.spend(0, extent.repeated(text.len() as u64))?;
            }
            Event::Eof => return Ok(special),
            _ => {}
        }
    }
}
