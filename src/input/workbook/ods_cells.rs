//! A pass over the XML of an OpenDocument spreadsheet, for its size and what calamine leaves out.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};

use super::archive::{attribute, damaged, walk};
use super::limits::UnpackLimits;
use super::ods_styles::Styles;
use super::sheet::NOT_CALCULATED;
use super::shown::Shown;
use crate::arrays::Mapped;
use crate::diagnostic::Result;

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

/// What calamine does not tell of one sheet.
#[derive(Default)]
pub(super) struct SheetDetails {
    /// For the numbers whose format adds to their meaning.
    pub(super) shown: HashMap<(u32, u32), Shown>,
    /// What stands in for the formulas that failed, or that have no value.
    pub(super) faults: BTreeMap<(u32, u32), String>,
    pub(super) merged: Vec<Dimensions>,
    pub(super) hidden_rows: Vec<Range<u32>>,
    pub(super) hidden_columns: Vec<Range<u32>>,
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

/// A filled cell whose end is yet to come.
struct OpenCell {
    start: BytesStart<'static>,
    /// What it shows. Only a spreadsheet that has worked a formula out gives it a paragraph.
    text: Option<String>,
    /// A comment on the cell has paragraphs too.
    is_in_comment: bool,
}

impl OpenCell {
    fn fault(&self) -> Option<&str> {
        attribute(&self.start, "table:formula")?;
        let has_value = CONTENT
            .iter()
            .filter(|name| name.ends_with("value"))
            .any(|name| attribute(&self.start, name).is_some_and(|value| value.parse() != Ok(0.0)));
        match self.text.as_deref() {
            None if !has_value => Some(NOT_CALCULATED),
            text => text.filter(|text| text.starts_with('#') || text.starts_with("Err:")),
        }
    }

    fn shown_without_format(&self, stored: f64) -> Shown {
        match attribute(&self.start, "office:value-type").as_deref() {
            Some("percentage") => Shown::percentage(),
            _ => Shown::of_text(self.text.as_deref().unwrap_or(""), stored),
        }
    }
}

/// The styles that the current row and the sheet's columns give to cells that name none.
#[derive(Default)]
struct DefaultStyles {
    of_row: Option<String>,
    /// Each with the column after the last that has it.
    of_columns: Vec<(u64, Option<String>)>,
}

impl DefaultStyles {
    const ATTRIBUTE: &str = "table:default-cell-style-name";

    fn at(&self, column: u32) -> Option<&str> {
        let run = self.of_columns.partition_point(|&(end, _)| end <= column.into());
        self.of_row.as_deref().or_else(|| self.of_columns.get(run)?.1.as_deref())
    }
}

struct Survey {
    limits: UnpackLimits,
    sheets: Vec<SheetDetails>,
    /// Those of the sheet that is being read, if any.
    details: Option<SheetDetails>,
    extent: Extent,
    /// How many columns the sheet has described so far.
    columns: u64,
    cell: Option<OpenCell>,
    styles: Styles,
    default_styles: DefaultStyles,
}

/// Refuses sheets that would unfold beyond the limits, and gives each one's details.
pub(super) fn survey(bytes: &[u8], limits: UnpackLimits) -> Result<Vec<SheetDetails>> {
    let mut survey = Survey {
        limits,
        sheets: Vec::new(),
        details: None,
        extent: Extent::default(),
        columns: 0,
        cell: None,
        styles: Styles::default(),
        default_styles: DefaultStyles::default(),
    };
    for part in ["styles.xml", "content.xml"] {
        // A table among the styles, as in a page's header, is no sheet.
        survey.sheets.clear();
        walk(bytes, part, |event| match event {
            Event::Start(element) => survey.start(element),
            Event::End(element) => survey.end(element.name().as_ref()),
            Event::Text(text) => survey.text(&text),
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(character)) => survey.text(&character.to_string()),
                _ => survey.text(&name),
            },
            _ => Ok(()),
        })?;
    }
    Ok(survey.sheets)
}

/// The rows or columns that an element describes, if it hides them.
fn hidden(element: &BytesStart<'_>, first: u64, count: u64) -> Option<Range<u32>> {
    let index = |index: u64| u32::try_from(index).unwrap_or(u32::MAX);
    (attribute(element, "table:visibility")? != "visible")
        .then(|| index(first)..index(first + count))
}

impl Survey {
    fn start(&mut self, element: BytesStart<'_>) -> Result<()> {
        let Self { limits, extent, styles, default_styles, .. } = self;
        styles.start(&element);
        match (element.name().as_ref(), &mut self.details, &mut self.cell) {
            ("table:table", Some(_), _) => return Err(damaged("a table lies within a cell")),
            ("table:table", details, _) => {
                (*details, *extent, self.columns) =
                    (Some(SheetDetails::default()), Extent::default(), 0);
                *default_styles = DefaultStyles::default();
            }
            ("table:table-column", Some(details), _) => {
                let count = repeats(&element, "table:number-columns-repeated");
                details.hidden_columns.extend(hidden(&element, self.columns, count));
                self.columns += count;
                let style = attribute(&element, DefaultStyles::ATTRIBUTE);
                default_styles.of_columns.push((self.columns, style));
            }
            ("table:table-row", Some(details), _) => {
                extent.start_row(repeats(&element, "table:number-rows-repeated"));
                details.hidden_rows.extend(hidden(&element, extent.row, extent.row_repeats));
                default_styles.of_row = attribute(&element, DefaultStyles::ATTRIBUTE);
            }
            ("table:table-cell" | "table:covered-table-cell", _, cell) => {
                extent.start_cell(repeats(&element, "table:number-columns-repeated"));
                let content = CONTENT.map(|name| attribute(&element, name));
                *cell = None;
                if content.iter().any(Option::is_some) {
                    let length = content.iter().flatten().map(|text| text.len() as u64).sum();
                    limits.spend(extent.fill(), extent.repeated(length))?;
                    let start = element.to_owned();
                    *cell = Some(OpenCell { start, text: None, is_in_comment: false });
                }
            }
            (name, _, Some(cell)) => {
                let length = if name == "text:s" { repeats(&element, "text:c") } else { 1 };
                limits.spend(0, extent.repeated(length))?;
                cell.is_in_comment |= name == "office:annotation";
                if name == "text:p" && !cell.is_in_comment {
                    cell.text.get_or_insert_default();
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn text(&mut self, text: &str) -> Result<()> {
        self.styles.text(text);
        let Some(cell) = &mut self.cell else { return Ok(()) };
        if let Some(shown) = cell.text.as_mut().filter(|_| !cell.is_in_comment) {
            *shown += text;
        }
        self.limits.spend(0, self.extent.repeated(text.len() as u64))
    }

    fn end(&mut self, name: &str) -> Result<()> {
        self.styles.end(name);
        match name {
            "table:table" => self.sheets.extend(self.details.take()),
            "office:annotation" => self.cell.iter_mut().for_each(|cell| cell.is_in_comment = false),
            "table:table-cell" | "table:covered-table-cell" => self.end_cell()?,
            _ => {}
        }
        Ok(())
    }

    fn end_cell(&mut self) -> Result<()> {
        let (Some(cell), Some(details)) = (self.cell.take(), &mut self.details) else {
            return Ok(());
        };
        let (fault, style) = (cell.fault(), attribute(&cell.start, "table:style-name"));
        let stored = attribute(&cell.start, "office:value").and_then(|text| text.parse().ok());
        let unstyled = stored.map(|stored| cell.shown_without_format(stored));
        let [below, beside] = ["table:number-rows-spanned", "table:number-columns-spanned"]
            .mapped(|name| (repeats(&cell.start, name) - 1) as u32);
        for start in self.extent.positions() {
            details.faults.extend(fault.map(|fault| (start, fault.into())));
            let style = style.as_deref().or_else(|| self.default_styles.at(start.1));
            let styled = stored.and_then(|stored| self.styles.shown(style?, stored));
            if let Some(shown) = styled.or(unstyled.as_ref())
                && *shown != Shown::AsStored
            {
                // A format's unit may be long, and is copied for each cell.
                self.limits.spend(0, shown.unit().len() as u64)?;
                details.shown.insert(start, shown.clone());
            }
            if below > 0 || beside > 0 {
                let end = (start.0.saturating_add(below), start.1.saturating_add(beside));
                details.merged.push(Dimensions { start, end });
            }
        }
        Ok(())
    }
}
