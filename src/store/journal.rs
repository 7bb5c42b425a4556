//! The rows of a sweep or a comparison on disk while it runs, so that a broken run can go on.
//!
//! Rows gather as CSV in `FILE.part`, and `FILE.part.meta.json` says which run they belong to.
//! Only a finished run touches `FILE`. The steps are so ordered that a run which is stopped between
//! any two of them can be resumed.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::destination::resolved;
use super::file::{self, unwritable, with_ending};
use super::identity::RunIdentity;
use super::lock;
use super::metadata::{self, Sidecar};
use crate::diagnostic::{Error, Place, Result};
use crate::table::{Cell, Column, Format, Kind, Table, TableWriter, from_csv};

/// One run's results file in the making.
pub(crate) struct Journal {
    path: PathBuf,
    part: PathBuf,
    /// Open for as long as the run lasts. All reading and writing goes through it.
    file: File,
    sidecar: Sidecar,
    pub(super) columns: Vec<Column>,
    /// The rows that it held when it was opened.
    pub(crate) rows: u64,
    /// Where earlier, different files are kept.
    pub(crate) backups: Vec<PathBuf>,
    /// Whether it is locked, so that a second run to the same file is refused.
    pub(crate) is_locked: bool,
}

fn cannot_resume(cause: &str, path: &Path) -> Error {
    let remedy = "repeat the earlier command unchanged and with the same release of rollett, \
        or leave out --resume to start anew";
    Error::input(format!("cannot resume: {cause}"), remedy).at(&Place::new(path.display()))
}

fn check_same(earlier: Option<&Sidecar>, run: &RunIdentity<'_>, path: &Path) -> Result<()> {
    let change = match earlier {
        Some(earlier) => run.difference_from(earlier),
        None => Some(format!("{} is missing or damaged", Sidecar::path_of(path).display())),
    };
    change.map_or(Ok(()), |change| Err(cannot_resume(&change, path)))
}

/// Whether a run to `path` has work left. If only the last steps of this `run` are left, which move
/// its sidecar into place, they are taken here.
pub(crate) fn is_under_way(path: &Path, run: &RunIdentity<'_>) -> Result<bool> {
    let path = resolved(path);
    let part = with_ending(&path, ".part");
    if part.exists() {
        return Ok(true);
    }
    let is_of_run = |sidecar: &Sidecar| run.difference_from(sidecar).is_none();
    let Some(left) = Sidecar::of_file(&part).filter(is_of_run) else { return Ok(false) };
    if left.describes(&path) {
        left.write(&path)?;
    }
    remove(&Sidecar::path_of(&part)).map(|()| false)
}

/// Whether `path` holds this run's finished results. Those of another run are an error.
pub(crate) fn is_finished(path: &Path, run: &RunIdentity<'_>, format: Format) -> Result<bool> {
    let path = resolved(path);
    if is_under_way(&path, run)? {
        return Ok(false);
    }
    let Some(earlier) = Sidecar::of_file(&path).filter(|_| path.exists()) else { return Ok(false) };
    let is_described = earlier.describes(&path);
    // A sidecar that was written for other bytes says nothing of the file that is there now.
    if is_described || earlier.sha256.is_none() {
        check_same(Some(&earlier), run, &path)?;
    }
    Ok(is_described && earlier.written_as == Some(format))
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
        run: &RunIdentity<'_>,
        columns: Vec<Column>,
        resume: bool,
    ) -> Result<Self> {
        let path = resolved(path);
        let part = with_ending(&path, ".part");
        let (file, is_locked) = open_alone(&part, &path)?;
        let header = Table::new(Kind::Other, columns.clone()).to_text(Format::Csv).into_bytes();
        let start = head(&file, header.len() + 1).map_err(unwritable(&part))?;
        let (rows, end) =
            if resume { whole_rows(&file).map_err(unwritable(&part))? } else { (0, 0) };
        let sidecar = run.sidecar.clone();
        let mut journal =
            Self { path, part, file, sidecar, columns, rows, backups: Vec::new(), is_locked };
        if rows == 0 {
            journal.restart(&header, !header.starts_with(&start))?;
            return Ok(journal);
        }
        check_same(Sidecar::of_file(&journal.part).as_ref(), run, &journal.part)?;
        if !start.starts_with(&header) {
            journal.relabel(&start, &header)?;
        }
        journal.cut(end)?;
        Ok(journal)
    }

    pub(super) fn refusal(&self, cause: &str) -> Error {
        cannot_resume(cause, &self.part)
    }

    /// Gives a shard this run's `header`, if its own differs only by the fingerprint of another title.
    fn relabel(&self, start: &[u8], header: &[u8]) -> Result<()> {
        let fingerprint = self.sidecar.provenance.fingerprint.as_bytes();
        let is_same_around = |at: usize| {
            let after = at + fingerprint.len();
            start.starts_with(&header[..at])
                && start.get(after..).is_some_and(|rest| rest.starts_with(&header[after..]))
        };
        let position = header.windows(fingerprint.len()).rposition(|part| part == fingerprint);
        if !position.is_some_and(is_same_around) {
            return Err(self.refusal("its header is not this run's"));
        }
        let written = (&self.file).rewind().and_then(|()| (&self.file).write_all(header));
        written.map_err(unwritable(&self.part))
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
        let is_ours = Sidecar::of_file(&self.part)
            .is_some_and(|sidecar| !sidecar.provenance.fingerprint.is_empty());
        if let Ok(earlier) = File::open(&sidecar) {
            let kept = (has_content || !is_ours).then(|| file::back_up(&earlier, &sidecar));
            self.backups.extend(kept.transpose()?.filter(|_| !is_ours));
        }
        // The earlier rows go before their sidecar, so that rows never lie beside another run's.
        self.cut(0)?;
        self.describe_as(&self.sidecar)?;
        (&self.file).write_all(header).map_err(unwritable(&self.part))
    }

    fn describe_as(&self, sidecar: &Sidecar) -> Result<()> {
        let path = Sidecar::path_of(&self.part);
        file::replace(&path, &metadata::to_text(sidecar)).map_err(unwritable(&path))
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
            // Once the rows have moved, only their hash tells a resumed run that they are its own.
            let digest = file::digest(&self.file).map_err(unwritable(&self.path))?;
            let finished = self.sidecar.finished(format, digest);
            self.describe_as(&finished)?;
            let backup = file::install(&self.file, &self.part, &self.path)?;
            finished.write(&self.path)?;
            remove(&Sidecar::path_of(&self.part))?;
            return Ok(backup);
        }
        let backup = file::write_with(&self.path, |out| {
            let mut table =
                TableWriter::new(self.columns.clone(), format, out, &self.path.to_string_lossy())?;
            self.each_row(|cells| table.row(cells)).and_then(|()| table.finish())
        })?;
        self.sidecar.record(&self.path, format)?;
        self.discard().map(|()| backup)
    }

    /// Like [`Journal::finish`], with a table that has been made from the rows.
    pub(crate) fn finish_with(self, table: &Table, format: Format) -> Result<Option<PathBuf>> {
        let name = self.path.to_string_lossy();
        let backup = file::write_with(&self.path, |out| table.write(format, out, &name))?;
        self.sidecar.record(&self.path, format)?;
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
