//! The rows of a sweep or a comparison on disk while it runs, so that a broken run can go on.
//!
//! Rows gather as CSV in `FILE.part`, and `FILE.part.meta.json` says which run they belong to.
//! Only a finished run touches `FILE`.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::destination::resolved;
use super::file::{self, unwritable, with_ending};
use super::lock;
use super::metadata::{self, Sidecar};
use crate::diagnostic::{Error, Place, Result};
use crate::table::{Cell, Column, Format, Table, TableWriter, from_csv};

/// One run's results file in the making.
pub(crate) struct Journal {
    path: PathBuf,
    part: PathBuf,
    /// Open for as long as the run lasts. All reading and writing goes through it.
    file: File,
    identity: Sidecar,
    pub(super) columns: Vec<Column>,
    /// The rows that it held when it was opened.
    pub(crate) rows: u64,
    /// Where earlier, different files are kept.
    pub(crate) backups: Vec<PathBuf>,
    /// Whether it is locked, so that a second run to the same file is refused.
    pub(crate) is_locked: bool,
}

fn cannot_resume(cause: &str, path: &Path) -> Error {
    let remedy = "repeat the earlier command unchanged, or leave out --resume to start anew";
    Error::input(format!("cannot resume: {cause}"), remedy).at(&Place::new(path.display()))
}

fn check_same(earlier: Option<&Sidecar>, now: &Sidecar, path: &Path) -> Result<()> {
    let change = match earlier {
        Some(earlier) => earlier.difference(now),
        None => Some(format!("{} is missing or damaged", Sidecar::path_of(path).display())),
    };
    change.map_or(Ok(()), |change| Err(cannot_resume(&change, path)))
}

/// Whether `path` holds this run's finished results. Those of another run are an error.
pub(crate) fn is_finished(path: &Path, identity: &Sidecar, format: Format) -> Result<bool> {
    let path = resolved(path);
    let is_whole = path.exists() && !with_ending(&path, ".part").exists();
    let Some(earlier) = Sidecar::of_file(&path).filter(|_| is_whole) else { return Ok(false) };
    check_same(Some(&earlier), identity, &path)?;
    Ok(earlier.written_as == Some(format) && earlier.describes(&path))
}

/// The length of the whole lines at the start of a file. A crash may leave a torn line, or zeros.
fn whole_lines(mut file: &File) -> io::Result<u64> {
    file.rewind()?;
    let (mut reader, mut line, mut length) = (BufReader::new(file), Vec::new(), 0);
    while reader.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") && !line.contains(&0) {
        length += line.len() as u64;
        line.clear();
    }
    Ok(length)
}

/// The whole rows under a file's header, and where they end. A quoted cell may span lines.
fn whole_rows(mut file: &File) -> io::Result<(u64, u64)> {
    let length = whole_lines(file)?;
    file.rewind()?;
    let (mut reader, mut row) =
        (csv::Reader::from_reader(file.take(length)), csv::ByteRecord::new());
    let (mut rows, mut end) = (0, 0);
    loop {
        match reader.read_byte_record(&mut row) {
            Ok(true) => (rows, end) = (rows + 1, reader.position().byte()),
            Err(error) if error.is_io_error() => return Err(from_csv(error)),
            Ok(false) | Err(_) => return Ok((rows, end)),
        }
    }
}

/// Up to `length` bytes from the start of a file.
fn head(mut file: &File, length: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(length as u64).read_to_end(&mut bytes).map(|_| bytes)
}

/// Opens `part`, the journal of `path`, for this run alone. Also returns whether it is locked.
fn open_alone(part: &Path, path: &Path) -> Result<(File, bool)> {
    if part.symlink_metadata().is_ok_and(|found| !found.is_file()) {
        let message = format!("{} is in the way, and is not an ordinary file", part.display());
        return Err(Error::input(message, "move it, or write elsewhere"));
    }
    let file = lock::open(part).map_err(unwritable(path))?;
    match file.try_lock() {
        Ok(()) if lock::is_at(&file, part) => Ok((file, true)),
        Ok(()) | Err(TryLockError::WouldBlock) => {
            let message = format!("another run is writing {}", path.display());
            Err(Error::input(message, "wait for it, or write elsewhere"))
        }
        // Without locks, nothing tells whether another run is still writing. So a copy takes the
        // file's place: such a run keeps the original to itself, and their rows cannot mix.
        Err(TryLockError::Error(_)) => {
            let copy = file::copy_beside(&file, part).map_err(unwritable(part))?;
            file::rename(copy.path(), part).map_err(unwritable(part))?;
            Ok((copy.into_file(), false))
        }
    }
}

impl Journal {
    /// Opens the journal of `path`. With `resume` it keeps the rows of the same run.
    pub(crate) fn open(
        path: &Path,
        identity: Sidecar,
        columns: Vec<Column>,
        resume: bool,
    ) -> Result<Self> {
        let path = resolved(path);
        let part = with_ending(&path, ".part");
        let (file, is_locked) = open_alone(&part, &path)?;
        let header = Table::new(columns.clone()).to_text(Format::Csv).into_bytes();
        let start = head(&file, header.len() + 1).map_err(unwritable(&part))?;
        let (rows, end) =
            if resume { whole_rows(&file).map_err(unwritable(&part))? } else { (0, 0) };
        let mut journal =
            Self { path, part, file, identity, columns, rows, backups: Vec::new(), is_locked };
        if rows == 0 {
            journal.restart(&header, !header.starts_with(&start))?;
            return Ok(journal);
        }
        check_same(Sidecar::of_file(&journal.part).as_ref(), &journal.identity, &journal.part)?;
        if !start.starts_with(&header) {
            return Err(journal.refusal("its header is not this run's"));
        }
        journal.cut(end)?;
        Ok(journal)
    }

    pub(super) fn refusal(&self, cause: &str) -> Error {
        cannot_resume(cause, &self.part)
    }

    /// Drops all after `length` bytes, and goes there.
    fn cut(&self, length: u64) -> Result<()> {
        let cut = self.file.set_len(length).and_then(|()| (&self.file).seek(SeekFrom::End(0)));
        cut.map(drop).map_err(unwritable(&self.part))
    }

    fn restart(&mut self, header: &[u8], has_content: bool) -> Result<()> {
        if has_content {
            self.backups.push(file::back_up(&self.file, &self.part)?);
        }
        let sidecar = Sidecar::path_of(&self.part);
        let is_ours =
            Sidecar::of_file(&self.part).is_some_and(|own| !own.provenance.fingerprint.is_empty());
        if let Ok(earlier) = File::open(&sidecar) {
            let kept = (has_content || !is_ours).then(|| file::back_up(&earlier, &sidecar));
            self.backups.extend(kept.transpose()?.filter(|_| !is_ours));
            remove(&sidecar)?;
        }
        self.cut(0)?;
        fs::write(&sidecar, metadata::to_text(&self.identity)).map_err(unwritable(&sidecar))?;
        (&self.file).write_all(header).map_err(unwritable(&self.part))
    }

    /// Hands `take` each row so far. Having read them all, it is at the end again.
    pub(super) fn each_row(&self, mut take: impl FnMut(&[Cell]) -> Result<()>) -> Result<()> {
        let unreadable = |error| Error::io("read", self.part.display(), &error);
        (&self.file).rewind().map_err(unreadable)?;
        for (number, row) in (1u64..).zip(csv::Reader::from_reader(&self.file).records()) {
            let row = row.map_err(|error| unreadable(from_csv(error)))?;
            let cells = self.columns.iter().zip(&row).map(|(column, text)| column.read_back(text));
            let damaged = || self.refusal(&format!("row {number} is not as it was written"));
            take(&cells.collect::<Option<Vec<_>>>().ok_or_else(damaged)?)?;
        }
        Ok(())
    }

    /// A table that adds to the rows.
    pub(crate) fn table(&self) -> TableWriter<&File> {
        let name = self.part.to_string_lossy();
        TableWriter::continuing(self.columns.clone(), Format::Csv, &self.file, &name)
    }

    /// Makes the rows the results file, with its sidecar. Returns where an earlier one is kept.
    pub(crate) fn finish(self, format: Format) -> Result<Option<PathBuf>> {
        if format == Format::Csv && lock::is_at(&self.file, &self.part) {
            let backup = file::install(&self.file, &self.part, &self.path)?;
            let digest = file::digest(&self.file).map_err(unwritable(&self.path))?;
            self.identity.write(&self.path, format, digest)?;
            remove(&Sidecar::path_of(&self.part))?;
            return Ok(backup);
        }
        let backup = file::write_with(&self.path, |out| {
            let mut table =
                TableWriter::new(self.columns.clone(), format, out, &self.path.to_string_lossy())?;
            self.each_row(|cells| table.row(cells)).and_then(|()| table.finish())
        })?;
        self.identity.record(&self.path, format)?;
        self.discard().map(|()| backup)
    }

    /// Like [`Journal::finish`], with a table that has been made from the rows.
    pub(crate) fn finish_with(self, table: &Table, format: Format) -> Result<Option<PathBuf>> {
        let name = self.path.to_string_lossy();
        let backup = file::write_with(&self.path, |out| table.write(format, out, &name))?;
        self.identity.record(&self.path, format)?;
        self.discard().map(|()| backup)
    }

    /// Removes the journal, whose rows are safe elsewhere, unless another run's has taken its place.
    pub(crate) fn discard(self) -> Result<()> {
        if !lock::is_at(&self.file, &self.part) {
            return Ok(());
        }
        remove(&self.part).and_then(|()| remove(&Sidecar::path_of(&self.part)))
    }
}

/// Removes a file. That it is gone already is no failure: NFS says so after a lost answer.
fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(unwritable(path)(error)),
        _ => Ok(()),
    }
}
