//! Streams rows as CSV, as JSON or aligned for people.
//!
//! A cell is the text that CSV holds, so stored results pass through here as fresh ones do.

mod aligned;
pub(crate) mod columns;

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use aligned::Aligned;
pub(crate) use aligned::{align, to_interval};

use crate::diagnostic::{Error, Result};
use crate::units::Unit;
use crate::units::number::{Decimal, exact};
use crate::units::trimmed;

/// How a table is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Comma-separated, at full precision
    Csv,
    /// An array with one object for each row
    Json,
    /// Aligned and rounded, for reading
    Table,
}

/// What a column holds, and how people see it.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    Text,
    /// A user's cell, which may be text or a number.
    Passed,
    /// A number, shown with its unit.
    Quantity(Unit),
    /// A number, shown to this many significant digits.
    Digits(usize),
    /// A number, shown as finely as the interval between these two columns warrants.
    Within([String; 2]),
    /// A number, shown to the second digit of the uncertainty in this column.
    Beside(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(crate) name: String,
    content: Content,
    /// Whether only files hold it.
    is_detail: bool,
}

impl Column {
    pub(crate) fn new(name: impl Into<String>, content: Content) -> Self {
        Self { name: name.into(), content, is_detail: false }
    }

    /// Leaves the column out of aligned tables.
    pub(crate) fn detail(self) -> Self {
        Self { is_detail: true, ..self }
    }

    fn is_number(&self) -> bool {
        !matches!(self.content, Content::Text | Content::Passed)
    }

    /// Whether a cell is spelt as this column writes it.
    pub(crate) fn has_written(&self, cell: &str) -> bool {
        !self.is_number() || number(cell.parse().unwrap_or(f64::NAN)) == cell
    }

    fn json<'a>(&self, cell: &'a str) -> Cow<'a, str> {
        // Only a number's own spelling counts, so that the package 0402 stays a name.
        let is_finite = || cell.parse().is_ok_and(|n: f64| n.is_finite() && exact(n) == cell);
        match self.content {
            Content::Text => json_string(cell).into(),
            _ if is_finite() => cell.into(),
            Content::Passed => json_string(cell).into(),
            _ => "null".into(),
        }
    }
}

fn json_string(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A number's cell: every digit, `inf`, or nothing for NaN.
pub(crate) fn number(value: f64) -> String {
    if value.is_nan() { String::new() } else { exact(value) }
}

/// A fraction's cell, in per cent.
pub(crate) fn percent(fraction: f64) -> String {
    number(Unit::Ratio.in_column(fraction))
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
fn inert(text: &str) -> Cow<'_, str> {
    let visible = trimmed(text);
    let is_formula = visible.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
        && Decimal::split(visible).is_none_or(|(_, rest)| !rest.is_empty());
    if is_formula { format!("'{text}").into() } else { text.into() }
}

enum Encoder<W: Write> {
    Csv(Box<csv::Writer<W>>),
    Json { out: BufWriter<W>, names: Vec<String>, separator: &'static str },
    Aligned(Aligned<W>),
}

/// A table on its way to a destination.
pub(crate) struct Table<W: Write> {
    columns: Vec<Column>,
    encoder: Encoder<W>,
    destination: String,
}

impl<W: Write> Table<W> {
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
            Format::Json => Encoder::Json {
                out: BufWriter::new(out),
                names: columns.iter().map(|column| json_string(&column.name)).collect(),
                separator: "[",
            },
            Format::Table => Encoder::Aligned(Aligned::new(&columns, out)),
        };
        Self { columns, encoder, destination: destination.into() }
    }

    fn blame(&self, written: io::Result<()>) -> Result<()> {
        written.map_err(|error| Error::io("write", &self.destination, &error))
    }

    /// Adds a row with one cell for each column.
    pub(crate) fn row(&mut self, cells: &[String]) -> Result<()> {
        let mut pairs = self.columns.iter().zip(cells);
        let written = match &mut self.encoder {
            Encoder::Csv(out) => pairs
                .try_for_each(|(column, cell)| match column.is_number() {
                    true => out.write_field(cell),
                    false => out.write_field(&*inert(cell)),
                })
                .and_then(|()| out.write_record(None::<&str>))
                .map_err(from_csv),
            Encoder::Json { out, names, separator } => {
                let fields: Vec<String> = pairs
                    .zip(names)
                    .map(|((column, cell), name)| format!("{name}: {}", column.json(cell)))
                    .collect();
                write!(out, "{}\n  {{{}}}", std::mem::replace(separator, ","), fields.join(", "))
            }
            Encoder::Aligned(out) => out.row(&self.columns, cells),
        };
        self.blame(written)
    }

    /// Sends on the rows so far, except those that an aligned table holds back to size its columns.
    pub(crate) fn flush(&mut self) -> Result<()> {
        let written = match &mut self.encoder {
            Encoder::Csv(out) => out.flush(),
            Encoder::Json { out, .. } => out.flush(),
            Encoder::Aligned(out) => out.flush(),
        };
        self.blame(written)
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        let written = match &mut self.encoder {
            Encoder::Csv(_) => Ok(()),
            Encoder::Json { out, separator: "[", .. } => writeln!(out, "[]"),
            Encoder::Json { out, .. } => writeln!(out, "\n]"),
            Encoder::Aligned(out) => out.release(),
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

    fn written(format: Format, cells: [&str; 3]) -> String {
        let columns = vec![
            Column::new("=name", Content::Passed),
            Column::new("bound", Content::Digits(3)),
            Column::new("note", Content::Text),
        ];
        let mut bytes = Vec::new();
        let mut table = Table::new(columns, format, &mut bytes, "test").unwrap();
        table.row(&cells.map(String::from)).unwrap();
        table.finish().unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn text_cannot_become_a_formula_but_numbers_stay_numbers() {
        for formula in ["=A1", " =A1", "\t@SUM(A1)", "+cmd", "-1+2", "＝1"] {
            assert_eq!(inert(formula), format!("'{formula}"));
        }
        for harmless in ["-20", "+1,5", "-3e-9", "R=7", ""] {
            assert_eq!(inert(harmless), harmless);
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
