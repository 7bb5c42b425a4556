//! The options that several commands share: which scenario to run, and where the table goes.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};

use super::console::{Console, width, wrap};
use crate::diagnostic::{Error, Place, Result, quoted};
use crate::scenario::{Key, Scenario};
use crate::store::destination::is_stream;
use crate::store::file::check_writable;
use crate::table::{Column, Format, Table, TableWriter};
use crate::units::trimmed;

/// Splits `KEY=VALUE`.
pub(super) fn assignment<'a>(flag: &str, text: &'a str) -> Result<(&'a str, &'a str)> {
    text.split_once('=').map(|(key, value)| (trimmed(key), trimmed(value))).ok_or_else(|| {
        let remedy = "write KEY=VALUE, and quote it if it has spaces, like \"meter.noise=0.5 %\"";
        Error::input(format!("{} has no \"=\"", quoted(text)), remedy).at(&Place::new(flag))
    })
}

/// Changes to a scenario.
#[derive(Args, Debug)]
#[command(next_help_heading = "Scenario")]
pub(super) struct Changes {
    /// Give a key one value, which also pins a swept key
    #[arg(long, value_name = "KEY=VALUE")]
    pub(super) set: Vec<String>,

    /// Sweep a key over FROM..TO:POINTS, FROM..TO:POINTS:log or A,B,C
    #[arg(long, value_name = "KEY=VALUES")]
    pub(super) sweep: Vec<String>,

    /// Trials at each point
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    pub(super) trials: Option<String>,

    /// The seed of every draw
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    seed: Option<String>,

    /// Stop before --trials once the bound's interval is this narrow, like "0.01 %"
    #[arg(long, value_name = "WIDTH", allow_hyphen_values = true)]
    precision: Option<String>,
}

impl Changes {
    /// The scenario with these changes. It is valid, and its warnings are shown.
    pub(super) fn apply(&self, scenario: Scenario, console: &Console) -> Result<Scenario> {
        let scenario = self.change(scenario)?;
        scenario.validate()?;
        console.warn(&scenario.warnings());
        Ok(scenario)
    }

    /// The scenario with these changes.
    pub(super) fn change(&self, mut scenario: Scenario) -> Result<Scenario> {
        let mut pinned = Vec::new();
        for text in &self.set {
            let (key, value) = assignment("--set", text)?;
            scenario.set(key, value).map_err(|error| error.at(&Place::new("--set")))?;
            pinned.push(key);
        }
        for text in &self.sweep {
            let (key, values) = assignment("--sweep", text)?;
            if pinned.contains(&key) {
                return Err(Error::input(
                    format!("{key} is given to both --set and --sweep"),
                    "keep one of the two",
                ));
            }
            scenario.sweep(key, values).map_err(|error| error.at(&Place::new("--sweep")))?;
        }
        for (key, value) in [
            (Key::Trials, &self.trials),
            (Key::Seed, &self.seed),
            (Key::Precision, &self.precision),
        ] {
            if let Some(value) = value {
                let flag = Place::new(format_args!("--{}", key.table_and_leaf().1));
                scenario.set(key.name(), value).map_err(|error| error.at(&flag))?;
            }
        }
        Ok(scenario)
    }
}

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
        | "ndjson" | "xml" | "html" | "htm" | "yaml" | "yml" | "toml" | "md" | "tex" | "docx"
        | "s1p" | "s2p" => {
            Err("rollett does not write that format; name a .csv, .tsv or .json file")
        }
        _ => Ok(path),
    }
}

/// Where a table goes, and in what form.
#[derive(Args, Debug)]
#[command(next_help_heading = "Output")]
pub(super) struct Output {
    /// Write to this file; an earlier, different one is kept as FILE.~N~
    #[arg(short, long = "output", value_name = "FILE", value_parser = PathBufValueParser::new().try_map(table_path))]
    output: Option<PathBuf>,

    /// [default: table on a terminal, json or tsv for a file so named, else csv]
    #[arg(long, value_enum)]
    pub(super) format: Option<Format>,
}

impl Output {
    /// `None` for standard output.
    pub(super) fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != "-")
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

    /// Writes a whole table and the sentences that go with it.
    pub(super) fn present(
        &self,
        console: &Console,
        table: &Table,
        sentences: &[String],
    ) -> Result<()> {
        console.rest();
        let columns = table.columns().to_vec();
        let written =
            self.stream(console, columns, |out| table.rows().try_for_each(|row| out.row(&row)));
        if written.is_err() && self.path().is_some() {
            // The disk may have filled during the run, and the answer must not be lost with it.
            self.conclude(console, sentences)?;
        }
        written.and_then(|()| self.conclude(console, sentences))
    }
}
