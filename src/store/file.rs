//! Files that appear whole or not at all, and never cost the user an earlier one.
//!
//! A file that is being written is read only through its own handle, because Windows would bar a
//! second one from a locked file.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

use super::destination::{folder_of, is_stream, open_stream, resolved};
use super::lock::FolderLock;
use crate::diagnostic::{Error, Result};

/// Turns a failure to write `path` into an [`Error`].
pub(crate) fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::io("write", path.display(), &error)
}

/// `path` with `ending` added to its whole name.
pub(super) fn with_ending(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// The SHA-256 of a whole file, in hexadecimal.
pub(super) fn digest(mut file: &File) -> io::Result<String> {
    let (mut hash, mut buffer) = (Sha256::new(), vec![0; 1 << 16]);
    file.rewind()?;
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()),
            count => hash.update(&buffer[..count]),
        }
    }
}

pub(super) fn digest_at(path: &Path) -> io::Result<String> {
    digest(&File::open(path)?)
}

/// Whether the file at `path` has the content of `file`.
pub(super) fn is_same(file: &File, path: &Path) -> bool {
    let compare = || {
        let is_as_long = file.metadata()?.len() == fs::metadata(path)?.len();
        io::Result::Ok(is_as_long && digest(file)? == digest_at(path)?)
    };
    compare().unwrap_or(false)
}

/// The first of the numbered paths that is not taken.
pub(super) fn first_free(numbered: impl Fn(u64) -> PathBuf) -> PathBuf {
    (1..).map(numbered).find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

/// Sends a file to the disk, where that can be done: macOS cannot on a network share.
pub(super) fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput) => {
            Ok(())
        }
        other => other,
    }
}

/// Makes a folder's new names outlast a power cut. Windows cannot open a folder for that.
pub(super) fn sync_folder(folder: &Path) {
    File::open(folder).and_then(|folder| folder.sync_all()).ok();
}

/// Copies `file`, which is at `path`, to a numbered backup, as `cp --backup=numbered` names them.
pub(super) fn back_up(mut file: &File, path: &Path) -> Result<PathBuf> {
    let backup = first_free(|number| with_ending(path, &format!(".~{number}~")));
    let mut copy = || {
        let mut copy = File::create_new(&backup)?;
        // A file system without permissions has none to keep.
        copy.set_permissions(file.metadata()?.permissions()).ok();
        file.rewind()?;
        io::copy(&mut file, &mut copy)?;
        sync(&copy)
    };
    copy().map_err(unwritable(&backup))?;
    Ok(backup)
}

/// Moves the finished `file` from `draft` to `path`. Returns where an earlier, different one is kept.
pub(super) fn install(file: &File, draft: &Path, path: &Path) -> Result<Option<PathBuf>> {
    sync(file).map_err(unwritable(path))?;
    let lock = FolderLock::acquire(folder_of(path));
    let earlier = fs::metadata(path).ok();
    let is_worth_keeping = earlier.as_ref().is_some_and(|e| e.len() > 0 && !is_same(file, path));
    let keep = || back_up(&File::open(path).map_err(unwritable(path))?, path);
    let backup = is_worth_keeping.then(keep).transpose()?;
    if let Err(error) = fs::rename(draft, path) {
        // Windows refuses while a spreadsheet has the file open. It is intact, and needs no copy.
        backup.map(fs::remove_file);
        return Err(unwritable(path)(error));
    }
    earlier.map(|earlier| file.set_permissions(earlier.permissions()));
    drop(lock);
    sync_folder(folder_of(path));
    Ok(backup)
}

/// Gives `fill` a draft beside `path`, and installs it if that succeeds.
/// Returns where an earlier, different file is kept.
pub(crate) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<Option<PathBuf>> {
    if is_stream(path) {
        let mut stream = open_stream(path).map_err(unwritable(path))?;
        fill(&mut stream)?;
        return stream.flush().map(|()| None).map_err(unwritable(path));
    }
    let target = resolved(path);
    let mut draft: NamedTempFile = tempfile::Builder::new()
        .prefix(".rollett-")
        .make_in(folder_of(&target), |name| File::create_new(name))
        .map_err(|error| unwritable(path)(error.kind().into()))?;
    fill(draft.as_file_mut())?;
    install(draft.as_file(), draft.path(), &target)
}

/// Like [`write_with`], for a text that is at hand.
pub(super) fn write_text(path: &Path, text: &str) -> Result<Option<PathBuf>> {
    write_with(path, |out| out.write_all(text.as_bytes()).map_err(unwritable(path)))
}
