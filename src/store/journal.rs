//! A sweep's rows on disk while it runs, so that a broken run can go on.
//!
//! Rows gather as CSV in `FILE.part`, and `FILE.part.meta.json` says which run they belong to.
//! Only a finished run touches `FILE`.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Seek};
use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use super::file::{self, unwritable, with_ending};
use super::metadata::{self, sidecar_of};
use super::shard::Shard;
use crate::diagnostic::{Error, Place, Result};
use crate::scenario::Scenario;
use crate::table::{Column, Format, Table, from_csv};

/// One run's results file in the making.
pub(crate) struct Journal {
    path: PathBuf,
    part: PathBuf,
    /// Open and locked for as long as the run lasts.
    file: File,
    record: Json,
    columns: Vec<Column>,
    /// The rows that it held when it was opened.
    pub(crate) rows: u64,
    /// Where earlier, different files are kept.
    pub(crate) backups: Vec<PathBuf>,
}

/// What makes two runs the same: the scenario with its files, and the shard.
pub(crate) fn identity(scenario: &Scenario, shard: Option<Shard>) -> Json {
    let mut record = metadata::provenance(scenario);
    record["shard"] = shard.map(|shard| shard.to_string()).into();
    record
}

fn check_same(earlier: &Json, now: &Json, path: &Path) -> Result<()> {
    let change = match ["version", "shard", "fingerprint"].map(|field| earlier[field] != now[field])
    {
        _ if earlier.is_null() => format!("{} is missing or damaged", sidecar_of(path).display()),
        [true, ..] => format!("it was made by rollett {}", earlier["version"]),
        [_, true, _] => "it was made for another shard".into(),
        [.., true] if earlier["scenario"] == now["scenario"] => {
            "a file that the scenario names has changed".into()
        }
        [.., true] => "the scenario has changed".into(),
        _ => return Ok(()),
    };
    let remedy = "repeat the earlier command unchanged, or leave out --resume to start anew";
    Err(Error::input(format!("cannot resume: {change}"), remedy).at(&Place::new(path.display())))
}

/// Whether `path` holds this run's finished results. Those of another run are an error.
pub(crate) fn is_finished(path: &Path, identity: &Json, format: Format) -> Result<bool> {
    let path = file::resolved(path);
    let earlier = metadata::read(&sidecar_of(&path));
    if earlier.is_null() || !path.exists() || with_ending(&path, ".part").exists() {
        return Ok(false);
    }
    check_same(&earlier, identity, &path)?;
    Ok(earlier["written_as"] == format_name(format)
        && file::digest(&path).is_ok_and(|digest| earlier["sha256"] == digest))
}

/// Records a run beside its finished results.
pub(crate) fn write_sidecar(path: &Path, mut record: Json, format: Format) -> Result<()> {
    let path = file::resolved(path);
    record["written_as"] = format_name(format).into();
    record["sha256"] = file::digest(&path).map_err(unwritable(&path))?.into();
    let sidecar = sidecar_of(&path);
    let text = metadata::to_text(&record);
    file::write_with(&sidecar, |out| out.write_all(text.as_bytes()).map_err(unwritable(&sidecar)))
        .map(drop)
}

fn format_name(format: Format) -> String {
    format!("{format:?}").to_lowercase()
}

/// The whole lines at the start of a file, and their length. A crash may leave a torn line, or zeros.
fn whole_lines(file: &File) -> io::Result<(u64, u64)> {
    let (mut reader, mut line) = (BufReader::new(file), Vec::new());
    let (mut lines, mut length) = (0, 0);
    while reader.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") && !line.contains(&0) {
        (lines, length) = (lines + 1, length + line.len() as u64);
        line.clear();
    }
    Ok((lines, length))
}

impl Journal {
    /// Opens the journal of `path`. With `resume` it keeps the rows of the same run.
    pub(crate) fn open(
        path: &Path,
        record: Json,
        columns: Vec<Column>,
        resume: bool,
    ) -> Result<Self> {
        let path = file::resolved(path);
        let part = with_ending(&path, ".part");
        let opened = File::options().read(true).append(true).create(true).open(&part);
        let file = opened.map_err(unwritable(&path))?;
        // A file system without locks only loses this guard.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            let message = format!("another run is writing {}", path.display());
            return Err(Error::input(message, "wait for it, or write elsewhere"));
        }
        let (lines, length) = whole_lines(&file).map_err(unwritable(&part))?;
        let rows = lines.saturating_sub(1);
        let mut journal = Self { path, part, file, record, columns, rows, backups: Vec::new() };
        if resume && rows > 0 {
            check_same(
                &metadata::read(&sidecar_of(&journal.part)),
                &journal.record,
                &journal.part,
            )?;
            journal.file.set_len(length).map_err(unwritable(&journal.part))?;
        } else {
            journal.restart()?;
        }
        Ok(journal)
    }

    fn restart(&mut self) -> Result<()> {
        let sidecar = sidecar_of(&self.part);
        if std::mem::take(&mut self.rows) > 0 {
            self.backups.push(file::back_up(&self.part)?);
            sidecar.exists().then(|| file::back_up(&sidecar)).transpose()?;
        }
        self.file.set_len(0).map_err(unwritable(&self.part))?;
        fs::write(&sidecar, metadata::to_text(&self.record)).map_err(unwritable(&sidecar))?;
        Table::new(self.columns.clone(), Format::Csv, &self.file, &self.part.to_string_lossy())?
            .finish()
    }

    /// A table that adds to the rows.
    pub(crate) fn table(&self) -> Table<&File> {
        Table::continuing(
            self.columns.clone(),
            Format::Csv,
            &self.file,
            &self.part.to_string_lossy(),
        )
    }

    /// Makes the rows the results file, with its sidecar. Returns where earlier files are kept.
    pub(crate) fn finish(mut self, format: Format) -> Result<Vec<PathBuf>> {
        let backup = if format == Format::Csv {
            self.file.sync_all().map_err(unwritable(&self.part))?;
            file::install(&self.part, &self.path)?
        } else {
            self.convert(format)?
        };
        self.backups.extend(backup);
        write_sidecar(&self.path, self.record, format)?;
        let sidecar = sidecar_of(&self.part);
        fs::remove_file(&sidecar).map_err(unwritable(&sidecar))?;
        Ok(self.backups)
    }

    fn convert(&self, format: Format) -> Result<Option<PathBuf>> {
        let unreadable = |error| Error::io("read", self.part.display(), &error);
        (&self.file).rewind().map_err(unreadable)?;
        let backup = file::write_with(&self.path, |out| {
            let mut table =
                Table::new(self.columns.clone(), format, out, &self.path.to_string_lossy())?;
            for row in csv::Reader::from_reader(&self.file).records() {
                let row = row.map_err(|error| unreadable(from_csv(error)))?;
                table.row(&row.iter().map(String::from).collect::<Vec<_>>())?;
            }
            table.finish()
        })?;
        fs::remove_file(&self.part).map_err(unwritable(&self.part))?;
        Ok(backup)
    }
}
