//! Streams rows in any format.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use super::aligned::Aligned;
use super::markup::{Language, Markup};
use super::{Cell, Column};
use crate::diagnostic::{Error, Result};
use crate::units::number::{Decimal, exact, with_exact};
use crate::units::trimmed;

/// How a table is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// Comma-separated, at full precision
    Csv,
    /// An array with one object for each row
    Json,
    /// Aligned and rounded, for reading
    Table,
    /// Tab-separated, at full precision
    Tsv,
    /// A Markdown table, rounded, with headings in words
    Markdown,
    /// A LaTeX tabular, rounded, with headings in words
    Latex,
}

impl Format {
    /// Whether it is rounded, and so cannot be read back.
    pub(crate) fn is_for_people(self) -> bool {
        matches!(self, Self::Table | Self::Markdown | Self::Latex)
    }
}

fn json_string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn json_value(column: &Column, cell: &Cell) -> String {
    // Only a number's own spelling counts, so that the package 0402 stays a name.
    let spells_number =
        |text: &str| text.parse().is_ok_and(|n: f64| n.is_finite() && exact(n) == text);
    match cell {
        Cell::Number(number) if number.is_finite() => exact(*number),
        Cell::Number(_) => "null".into(),
        Cell::Text(text) if column.is_passed() && spells_number(text) => text.to_string(),
        Cell::Text(text) => json_string(text),
    }
}

/// Whether a spreadsheet would run this text.
fn is_formula(text: &str) -> bool {
    let visible = trimmed(text);
    visible.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) && !Decimal::is_bare(visible)
}

/// Puts an apostrophe before a formula.
fn inert(text: &str) -> Cow<'_, str> {
    if is_formula(text) { format!("'{text}").into() } else { text.into() }
}

/// The text of a CSV cell without the apostrophe that made it inert.
#[cfg(feature = "plot")]
pub(crate) fn as_typed(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| is_formula(text)).unwrap_or(cell)
}

#[cfg(feature = "cli")]
impl Column {
    /// The cell that this column wrote to CSV as `text`. `None` if it would not spell one so.
    pub(crate) fn read_back(&self, text: &str) -> Option<Cell> {
        if !self.is_number() {
            return Some(Cell::text(as_typed(text).to_string()));
        }
        let cell = Cell::Number(text.parse().unwrap_or(f64::NAN));
        (cell.to_string() == text).then_some(cell)
    }
}

enum Encoder<W: Write> {
    Csv(Box<csv::Writer<W>>),
    Json { out: BufWriter<W>, names: Vec<String>, separator: &'static str },
    Aligned(Aligned<W>),
    Markup(Markup<W>),
}

/// A table on its way to a destination.
pub(crate) struct TableWriter<W: Write> {
    columns: Vec<Column>,
    encoder: Encoder<W>,
    destination: String,
}

impl<W: Write> TableWriter<W> {
    /// Starts a table. `destination` names `out` in errors.
    pub(crate) fn new(
        columns: Vec<Column>,
        format: Format,
        out: W,
        destination: &str,
    ) -> Result<Self> {
        let mut table = Self::continuing(columns, format, out, destination);
        if let Encoder::Csv(out) = &mut table.encoder {
            let names = table.columns.iter().map(|column| inert(&column.name).into_owned());
            let written = out.write_record(names).map_err(from_csv);
            table.blame(written)?;
        }
        Ok(table)
    }

    /// Goes on with a table whose CSV header `out` holds already.
    pub(crate) fn continuing(
        columns: Vec<Column>,
        format: Format,
        out: W,
        destination: &str,
    ) -> Self {
        let encoder = match format {
            Format::Csv => Encoder::Csv(Box::new(csv::Writer::from_writer(out))),
            Format::Tsv => {
                Encoder::Csv(Box::new(csv::WriterBuilder::new().delimiter(b'\t').from_writer(out)))
            }
            Format::Json => Encoder::Json {
                out: BufWriter::new(out),
                names: columns.iter().map(|column| json_string(&column.name)).collect(),
                separator: "[",
            },
            Format::Table => Encoder::Aligned(Aligned::new(&columns, out)),
            Format::Markdown => Encoder::Markup(Markup::new(&columns, Language::Markdown, out)),
            Format::Latex => Encoder::Markup(Markup::new(&columns, Language::Latex, out)),
        };
        Self { columns, encoder, destination: destination.into() }
    }

    /// Keeps an aligned table's lines within `width` columns of a terminal.
    pub(crate) fn fit(&mut self, width: usize) {
        if let Encoder::Aligned(out) = &mut self.encoder {
            out.width = width;
        }
    }

    /// Writes a sentence above a table for people. It must come before the first row.
    pub(super) fn caption(&mut self, text: &str) -> Result<()> {
        let written = match &mut self.encoder {
            Encoder::Csv(_) | Encoder::Json { .. } => Ok(()),
            Encoder::Aligned(out) => out.caption(text),
            Encoder::Markup(out) => out.caption(text),
        };
        self.blame(written)
    }

    fn blame(&self, written: io::Result<()>) -> Result<()> {
        written.map_err(|error| Error::io("write", &self.destination, &error))
    }

    /// Adds a row with one cell for each column.
    pub(crate) fn row(&mut self, cells: &[Cell]) -> Result<()> {
        let pairs = self.columns.iter().zip(cells);
        let written = match &mut self.encoder {
            Encoder::Csv(out) => cells
                .iter()
                .try_for_each(|cell| match cell {
                    Cell::Number(number) if number.is_nan() => out.write_field(""),
                    Cell::Number(number) => with_exact(*number, |text| out.write_field(text)),
                    Cell::Text(text) => out.write_field(&*inert(text)),
                })
                .and_then(|()| out.write_record(None::<&str>))
                .map_err(from_csv),
            Encoder::Json { out, names, separator } => {
                let fields: Vec<String> = pairs
                    .zip(names)
                    .map(|((column, cell), name)| format!("{name}: {}", json_value(column, cell)))
                    .collect();
                write!(out, "{}\n  {{{}}}", std::mem::replace(separator, ","), fields.join(", "))
            }
            Encoder::Aligned(out) => out.row(&self.columns, cells),
            Encoder::Markup(out) => out.row(&self.columns, cells),
        };
        self.blame(written)
    }

    /// Sends on the rows so far, except those that an aligned table holds back to size its columns.
    pub(crate) fn flush(&mut self) -> Result<()> {
        let written = match &mut self.encoder {
            Encoder::Csv(out) => out.flush(),
            Encoder::Json { out, .. } => out.flush(),
            Encoder::Aligned(out) => out.flush(),
            Encoder::Markup(out) => out.flush(),
        };
        self.blame(written)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        let written = match &mut self.encoder {
            Encoder::Csv(_) => Ok(()),
            Encoder::Json { out, separator: "[", .. } => writeln!(out, "[]"),
            Encoder::Json { out, .. } => writeln!(out, "\n]"),
            Encoder::Aligned(out) => out.release(),
            Encoder::Markup(out) => out.close(),
        };
        self.blame(written)?;
        self.flush()
    }
}

/// Keeps the kind of an I/O error, which the crate's own conversion hides.
pub(crate) fn from_csv(error: csv::Error) -> io::Error {
    let message = error.to_string();
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        _ => io::Error::new(io::ErrorKind::InvalidData, message),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::{Content, Measure};
    use crate::units::Unit;

    fn written(format: Format, cells: [&str; 3]) -> String {
        let columns = vec![
            Column::stored("=name"),
            Column::other("bound", Unit::Plain, Content::Digits(3)),
            Column::of(Measure::Note, Content::Text),
        ];
        let mut bytes = Vec::new();
        let mut table = TableWriter::new(columns.clone(), format, &mut bytes, "test").unwrap();
        let cells = columns.iter().zip(cells).map(|(column, text)| column.read_back(text).unwrap());
        table.row(&cells.collect::<Vec<_>>()).unwrap();
        table.finish().unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn text_cannot_become_a_formula_but_numbers_stay_numbers() {
        for formula in ["=A1", " =A1", "\t@SUM(A1)", "+cmd", "-1+2", "＝1"] {
            assert_eq!(inert(formula), format!("'{formula}"));
            assert_eq!(as_typed(&inert(formula)), formula);
        }
        for harmless in ["-20", "+1,5", "-3e-9", "R=7", "'tis", ""] {
            assert_eq!((&*inert(harmless), as_typed(harmless)), (harmless, harmless));
        }
        assert_eq!(
            written(Format::Csv, ["=1", "-inf", "a,b"]),
            "'=name,bound,note\n'=1,-inf,\"a,b\"\n"
        );
    }

    #[test]
    fn json_is_valid_whatever_the_cells() {
        let parsed =
            |cells| serde_json::from_str::<serde_json::Value>(&written(Format::Json, cells));
        assert_eq!(
            parsed(["0402", "inf", "\"\n"]).unwrap(),
            serde_json::json!([{"=name": "0402", "bound": null, "note": "\"\n"}])
        );
        assert_eq!(
            parsed(["12", "1e-7", "5"]).unwrap(),
            serde_json::json!([{"=name": 12, "bound": 1e-7, "note": "5"}])
        );
    }
}
