//! The options that say where a table goes, and in what form.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};

use super::console::{Console, width, wrap};
use crate::diagnostic::Result;
use crate::store::destination::is_stream;
use crate::store::file::check_writable;
use crate::store::metadata::Sidecar;
use crate::table::{Column, Format, Table, TableWriter};

/// A name's ending, in lower case.
fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Refuses a name that promises another kind of file.
fn table_path(path: PathBuf) -> Result<PathBuf, &'static str> {
    match ending(&path).as_str() {
        "xlsx" | "xlsm" | "xlsb" | "xls" | "ods" | "numbers" => {
            Err("name a .csv file, which spreadsheets open")
        }
        "png" | "svg" | "pdf" | "jpg" | "jpeg" | "eps" => {
            Err("name a .csv file, and draw it with `rollett plot`")
        }
        "gz" | "bz2" | "xz" | "zst" | "zip" | "7z" => {
            Err("name a .csv file, and compress it afterwards")
        }
        "parquet" | "pq" | "feather" | "arrow" | "orc" | "avro" | "h5" | "hdf" | "hdf5" | "nc"
        | "mat" | "npy" | "npz" | "pkl" | "pickle" | "rds" | "sqlite" | "db" | "jsonl"
        | "ndjson" | "xml" | "html" | "htm" | "yaml" | "yml" | "toml" | "docx" | "s1p" | "s2p" => {
            Err("rollett does not write that format; name a .csv, .tsv, .json, .md or .tex file")
        }
        _ => Ok(path),
    }
}

/// Where a table goes, and in what form.
#[derive(Args, Debug)]
#[command(next_help_heading = "Output")]
pub(super) struct Output {
    /// Write to this file; an existing file with different content is kept as FILE.~N~
    #[arg(short, long = "output", value_name = "FILE", value_parser = PathBufValueParser::new().try_map(table_path))]
    output: Option<PathBuf>,

    /// The format of the results [default: table on a terminal; json, tsv, markdown or latex if the
    /// file's extension names that format; else csv]
    #[arg(long, value_enum)]
    pub(super) format: Option<Format>,
}

impl Output {
    /// `None` for standard output.
    pub(super) fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }

    /// The path, if it is an ordinary file's: one that can have a journal and a sidecar.
    pub(super) fn file(&self) -> Option<&Path> {
        self.path().filter(|path| !is_stream(path))
    }

    /// Whether the user has asked for the table, by a destination or a format.
    pub(super) fn is_given(&self) -> bool {
        self.output.is_some() || self.format.is_some()
    }

    /// Refuses a file that cannot be written. Call it before a run whose table comes at its end.
    pub(super) fn check(&self) -> Result<()> {
        self.path().map_or(Ok(()), check_writable)
    }

    pub(super) fn format(&self) -> Format {
        self.format.unwrap_or(match self.path().map(ending).as_deref() {
            Some("json") => Format::Json,
            Some("tsv" | "tab") => Format::Tsv,
            Some("md" | "markdown") => Format::Markdown,
            Some("tex") => Format::Latex,
            None if io::stdout().is_terminal() => Format::Table,
            _ => Format::Csv,
        })
    }

    /// Writes the table whose rows `fill` adds.
    pub(super) fn stream(
        &self,
        console: &Console,
        columns: Vec<Column>,
        fill: impl FnOnce(&mut TableWriter<&mut dyn Write>) -> Result<()>,
    ) -> Result<()> {
        console.write(self.path(), |out, name| {
            let mut table = TableWriter::new(columns, self.format(), out, name)?;
            if self.path().is_none() {
                table.fit(width());
            }
            fill(&mut table).and_then(|()| table.finish())
        })
    }

    /// Writes sentences under a table for people, and to standard error beside one for programs.
    pub(super) fn conclude(&self, console: &Console, sentences: &[String]) -> Result<()> {
        if self.path().is_some() || self.format() != Format::Table {
            sentences.iter().for_each(|sentence| console.remark(sentence));
            return Ok(());
        }
        let text: String = sentences.iter().map(|sentence| wrap("", sentence)).collect();
        if text.is_empty() { Ok(()) } else { console.deliver(None, format!("\n{text}").as_bytes()) }
    }

    /// Like [`Output::present`]. Beside a file that `plot` can read, it records the rig for the figure.
    pub(super) fn present_answer(
        &self,
        console: &Console,
        table: &Table,
        sentences: &[String],
    ) -> Result<()> {
        self.present(console, table, sentences)?;
        match self.file().filter(|_| !self.format().is_for_people() && !table.rig().is_empty()) {
            Some(path) => Sidecar::of_answer(table.rig()).record(path, self.format()),
            None => Ok(()),
        }
    }

    /// Writes a whole table and the sentences that go with it.
    pub(super) fn present(
        &self,
        console: &Console,
        table: &Table,
        sentences: &[String],
    ) -> Result<()> {
        console.rest();
        let width = if self.path().is_none() { width() } else { usize::MAX };
        let written = console
            .write(self.path(), |out, name| table.write_within(width, self.format(), out, name));
        if written.is_err() && self.path().is_some() {
            // The disk may have filled during the run, and the answer must not be lost with it.
            self.conclude(console, sentences)?;
        }
        written.and_then(|()| self.conclude(console, sentences))
    }
}
