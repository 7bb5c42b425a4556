//! Where a table comes from, and how it is to be read.

use std::fmt;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::reader::{RowReader, Rows};
use super::{HeaderSearch, TextRow};
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::input::delimited::{DelimitedReader, first_bytes};
use crate::input::{text, workbook};
use crate::units::number::{Mark, exact};
use crate::units::trimmed;

/// One cell of a table in memory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Field {
    /// No value.
    Empty,
    /// A number in its column's unit. NaN counts as no value.
    Number(f64),
    /// Text, which is read as in a CSV file and may hold a unit.
    Text(String),
}

enum Supply<'a> {
    Bytes(Box<dyn Read + 'a>),
    Rows(Rows<'a>),
}

/// A table of readings or designs: delimited text, a workbook (.xlsx, .ods), or rows in memory.
///
/// The same rules hold for all three. A file's content tells its kind, not its name.
///
/// ```
/// use rollett::input::TableSource;
///
/// let log = "p1x (mW)\tp10 (mW)\n4,212\t2,687\n";
/// let source = TableSource::from_reader(log.as_bytes(), "log").decimal("comma")?;
/// # Ok::<(), rollett::Error>(())
/// ```
pub struct TableSource<'a> {
    content: Supply<'a>,
    place: Place,
    /// `None` unless it is a file.
    path: Option<PathBuf>,
    sheet: Option<String>,
    encoding: Option<&'static Encoding>,
    decimal: Option<Mark>,
}

impl fmt::Debug for TableSource<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TableSource").field("place", &self.place).finish_non_exhaustive()
    }
}

impl<'a> TableSource<'a> {
    fn new(content: Supply<'a>, place: Place) -> Self {
        Self { content, place, path: None, sheet: None, encoding: None, decimal: None }
    }

    /// The file at `path`, or standard input for `-`.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        let (source, place) = text::open(path.as_ref())?;
        let path = Some(path.as_ref().to_owned()).filter(|path| path.as_os_str() != "-");
        Ok(Self { path, ..Self::new(Supply::Bytes(source), place) })
    }

    /// The bytes of a file, which messages call `name`.
    pub fn from_reader(source: impl Read + 'a, name: &str) -> Self {
        Self::new(Supply::Bytes(Box::new(source)), Place::new(name))
    }

    /// Rows under a header. Messages call the table `name`, and count its rows from 1.
    pub fn from_rows(
        name: &str,
        header: Vec<String>,
        rows: impl IntoIterator<Item = Vec<Field>, IntoIter: 'a>,
    ) -> Self {
        let typed = |(line, fields): (u64, Vec<Field>)| {
            let mut row = TextRow::new(line, Vec::with_capacity(fields.len()));
            for (position, field) in fields.into_iter().enumerate() {
                match field {
                    Field::Number(number) if !number.is_nan() => {
                        row.place(position, exact(number), true);
                    }
                    Field::Number(_) | Field::Empty => {}
                    Field::Text(text) => row.place(position, text, false),
                }
            }
            row
        };
        let rows = [TextRow::new(0, header)].into_iter().chain((1..).zip(rows).map(typed));
        Self::new(Supply::Rows(Box::new(rows)), Place::new(name))
    }

    /// Picks a workbook's sheet by its name, or by its number from 1. The default is the first
    /// that has the table's header.
    #[must_use]
    pub fn sheet(self, sheet: &str) -> Self {
        Self { sheet: Some(sheet.into()), ..self }
    }

    /// Overrides the detected encoding of text, with a label such as `windows-1251`.
    pub fn encoding(self, label: &str) -> Result<Self> {
        let encoding = Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            let message = format!("{} is not an encoding", quoted(label));
            Error::input(message, "try utf-8, windows-1251 or windows-1252")
        })?;
        Ok(Self { encoding: Some(encoding), ..self })
    }

    /// Says whether `comma` or `point` is the decimal mark, which settles numbers like `1,234`.
    pub fn decimal(self, mark: &str) -> Result<Self> {
        let mark = match &*trimmed(mark).to_lowercase() {
            "comma" | "," => Mark::Comma,
            "point" | "." => Mark::Point,
            _ => {
                let message = format!("{} is not a decimal mark", quoted(mark));
                return Err(Error::input(message, "give comma or point"));
            }
        };
        Ok(Self { decimal: Some(mark), ..self })
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// What paths in its cells are relative to.
    pub(crate) fn folder(&self) -> &Path {
        self.path().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// Reads up to the header.
    pub(crate) fn open(self, search: &HeaderSearch<'_>) -> Result<RowReader<'a>> {
        let Self { content, place, mut sheet, encoding, decimal, .. } = self;
        let mut reader = match content {
            Supply::Rows(rows) => RowReader::of_cells(rows, place, search),
            Supply::Bytes(mut source) => {
                let head = first_bytes(&mut source, &place)?;
                let is_workbook = workbook::is_container(&head);
                let source = Cursor::new(head).chain(source);
                if is_workbook {
                    let found = workbook::read(source, &place, sheet.take().as_deref(), search)?;
                    let rows = Box::new(found.sheet.into_rows());
                    let mut reader = RowReader::of_cells(rows, found.place, search);
                    reader.warnings = found.warnings;
                    reader
                } else {
                    RowReader::of_text(DelimitedReader::search(source, place, encoding, search)?)
                }
            }
        };
        if let Some(sheet) = sheet {
            let message = format!("this is no workbook, so it has no sheet {}", quoted(&sheet));
            reader.warnings.push(Warning::new(message, "leave the sheet out").at(&reader.place));
        }
        reader.marks.stated = decimal;
        Ok(reader)
    }
}
