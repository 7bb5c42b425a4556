//! A sweep's rows on disk while it runs, so that a broken run can go on.
//!
//! Rows gather as CSV in `FILE.part`, and `FILE.part.meta.json` says which run they belong to.
//! Only a finished run touches `FILE`.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Seek};
use std::path::{Path, PathBuf};

use super::file::{self, unwritable, with_ending};
use super::metadata::{self, Provenance, Sidecar};
use super::shard::Shard;
use crate::diagnostic::{Error, Place, Result};
use crate::scenario::Scenario;
use crate::table::{Column, Format, TableWriter, from_csv};

/// One run's results file in the making.
pub(crate) struct Journal {
    path: PathBuf,
    part: PathBuf,
    /// Open and locked for as long as the run lasts.
    file: File,
    identity: Sidecar,
    columns: Vec<Column>,
    /// The rows that it held when it was opened.
    pub(crate) rows: u64,
    /// Where earlier, different files are kept.
    pub(crate) backups: Vec<PathBuf>,
}

/// What makes two runs the same: the scenario with its files, and the shard.
pub(crate) fn identity(scenario: &Scenario, shard: Option<Shard>) -> Sidecar {
    let shard = shard.map(|shard| shard.to_string());
    Sidecar { provenance: Provenance::of(scenario), shard, written_as: None, sha256: None }
}

/// How the run that left `earlier` differs from this one, if it does.
fn difference(earlier: &Sidecar, now: &Sidecar) -> Option<String> {
    let (before, after) = (&earlier.provenance, &now.provenance);
    Some(if before.version != after.version {
        format!("it was made by rollett {:?}", before.version)
    } else if earlier.shard != now.shard {
        "it was made for another shard".into()
    } else if before.fingerprint == after.fingerprint {
        return None;
    } else if before.scenario == after.scenario {
        "a file that the scenario names has changed".into()
    } else {
        "the scenario has changed".into()
    })
}

fn check_same(earlier: Option<&Sidecar>, now: &Sidecar, path: &Path) -> Result<()> {
    let change = match earlier {
        Some(earlier) => difference(earlier, now),
        None => Some(format!("{} is missing or damaged", Sidecar::path_of(path).display())),
    };
    let Some(change) = change else { return Ok(()) };
    let remedy = "repeat the earlier command unchanged, or leave out --resume to start anew";
    Err(Error::input(format!("cannot resume: {change}"), remedy).at(&Place::new(path.display())))
}

/// Whether `path` holds this run's finished results. Those of another run are an error.
pub(crate) fn is_finished(path: &Path, identity: &Sidecar, format: Format) -> Result<bool> {
    let path = file::resolved(path);
    let is_whole = path.exists() && !with_ending(&path, ".part").exists();
    let Some(earlier) = Sidecar::of_file(&path).filter(|_| is_whole) else { return Ok(false) };
    check_same(Some(&earlier), identity, &path)?;
    let is_unchanged = file::digest(&path).is_ok_and(|digest| earlier.sha256 == Some(digest));
    Ok(earlier.written_as == Some(format) && is_unchanged)
}

/// Records a run beside its finished results.
pub(crate) fn write_sidecar(path: &Path, identity: Sidecar, format: Format) -> Result<()> {
    let path = file::resolved(path);
    let sha256 = Some(file::digest(&path).map_err(unwritable(&path))?);
    let text = metadata::to_text(&Sidecar { written_as: Some(format), sha256, ..identity });
    let sidecar = Sidecar::path_of(&path);
    file::write_with(&sidecar, |out| out.write_all(text.as_bytes()).map_err(unwritable(&sidecar)))
        .map(drop)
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
        identity: Sidecar,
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
        let mut journal = Self { path, part, file, identity, columns, rows, backups: Vec::new() };
        if resume && rows > 0 {
            check_same(Sidecar::of_file(&journal.part).as_ref(), &journal.identity, &journal.part)?;
            journal.file.set_len(length).map_err(unwritable(&journal.part))?;
        } else {
            journal.restart()?;
        }
        Ok(journal)
    }

    fn restart(&mut self) -> Result<()> {
        let sidecar = Sidecar::path_of(&self.part);
        if std::mem::take(&mut self.rows) > 0 {
            self.backups.push(file::back_up(&self.part)?);
            sidecar.exists().then(|| file::back_up(&sidecar)).transpose()?;
        }
        self.file.set_len(0).map_err(unwritable(&self.part))?;
        fs::write(&sidecar, metadata::to_text(&self.identity)).map_err(unwritable(&sidecar))?;
        TableWriter::new(
            self.columns.clone(),
            Format::Csv,
            &self.file,
            &self.part.to_string_lossy(),
        )?
        .finish()
    }

    /// A table that adds to the rows.
    pub(crate) fn table(&self) -> TableWriter<&File> {
        TableWriter::continuing(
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
        write_sidecar(&self.path, self.identity, format)?;
        let sidecar = Sidecar::path_of(&self.part);
        fs::remove_file(&sidecar).map_err(unwritable(&sidecar))?;
        Ok(self.backups)
    }

    fn convert(&self, format: Format) -> Result<Option<PathBuf>> {
        let unreadable = |error| Error::io("read", self.part.display(), &error);
        (&self.file).rewind().map_err(unreadable)?;
        let backup = file::write_with(&self.path, |out| {
            let mut table =
                TableWriter::new(self.columns.clone(), format, out, &self.path.to_string_lossy())?;
            for row in csv::Reader::from_reader(&self.file).records() {
                let row = row.map_err(|error| unreadable(from_csv(error)))?;
                let cells =
                    self.columns.iter().zip(&row).map(|(column, text)| column.read_back(text));
                let cells: Option<Vec<_>> = cells.collect();
                table.row(&cells.ok_or_else(|| unreadable(io::ErrorKind::InvalidData.into()))?)?;
            }
            table.finish()
        })?;
        fs::remove_file(&self.part).map_err(unwritable(&self.part))?;
        Ok(backup)
    }
}
