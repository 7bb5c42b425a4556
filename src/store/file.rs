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

/// How the names of unfinished files and folders start.
pub(super) const DRAFT_PREFIX: &str = ".rollett-";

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

pub(super) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The SHA-256 of a whole file, in hexadecimal.
pub(super) fn digest(mut file: &File) -> io::Result<String> {
    let (mut hash, mut buffer) = (Sha256::new(), vec![0; 1 << 16]);
    file.rewind()?;
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hex(&hash.finalize())),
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

/// Whether a failed sync only says that the file system has none, as a network share on macOS.
fn is_sync_unsupported(error: &io::Error, is_macos: bool) -> bool {
    // ENOTTY and ENOTSUP as macOS numbers them. The standard library gives neither a kind.
    const MACOS_CODES: [i32; 2] = [25, 45];
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || (is_macos && error.raw_os_error().is_some_and(|code| MACOS_CODES.contains(&code)))
}

/// Sends a file to the disk, where that can be done.
pub(super) fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if is_sync_unsupported(&error, cfg!(target_vendor = "apple")) => Ok(()),
        other => other,
    }
}

/// Renames a file. NFS sends a request again if the answer was lost, and then reports that the
/// file is missing although it has been moved, so a failure counts only if it has not.
pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to).or_else(|error| {
        let is_gone =
            from.symlink_metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound);
        if is_gone && to.symlink_metadata().is_ok() { Ok(()) } else { Err(error) }
    })
}

/// A new hidden file beside `path`, which is removed when it is dropped.
pub(super) fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let draft = tempfile::Builder::new()
        .prefix(DRAFT_PREFIX)
        .make_in(folder_of(path), |name| File::create_new(name));
    // The error would name the draft, which the user has never heard of.
    draft.map_err(|error| error.kind().into())
}

/// A draft beside `path` with the content and the permissions of `file`.
pub(super) fn copy_beside(mut file: &File, path: &Path) -> io::Result<NamedTempFile> {
    let mut copy = draft_beside(path)?;
    // A file system without permissions has none to keep.
    copy.as_file().set_permissions(file.metadata()?.permissions()).ok();
    file.rewind()?;
    io::copy(&mut file, copy.as_file_mut())?;
    sync(copy.as_file()).map(|()| copy)
}

/// Makes a folder's new names outlast a power cut. Windows cannot open a folder for that.
pub(super) fn sync_folder(folder: &Path) {
    File::open(folder).and_then(|folder| folder.sync_all()).ok();
}

/// Copies `file`, which is at `path`, to a numbered backup, as `cp --backup=numbered` names them.
/// The copy gets that name only when it is whole.
pub(super) fn back_up(file: &File, path: &Path) -> Result<PathBuf> {
    let free_name = || first_free(|number| with_ending(path, &format!(".~{number}~")));
    let copy = copy_beside(file, path).map_err(|error| unwritable(&free_name())(error))?;
    let backup = free_name();
    rename(copy.path(), &backup).map_err(unwritable(&backup))?;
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
    // As in `rename`, a failure may be none. Here `path` may be the earlier file, so its content tells.
    let is_moved = || !draft.exists() && is_same(file, path);
    if let Some(error) = fs::rename(draft, path).err().filter(|_| !is_moved()) {
        // Windows refuses while a spreadsheet has the file open. If it is intact, it needs no copy.
        let is_needless = |copy: &PathBuf| File::open(copy).is_ok_and(|file| is_same(&file, path));
        backup.filter(is_needless).map(fs::remove_file);
        return Err(unwritable(path)(error));
    }
    earlier.map(|earlier| file.set_permissions(earlier.permissions()));
    drop(lock);
    sync_folder(folder_of(path));
    Ok(backup)
}

/// Fails as [`write_with`] would at its start, so that a long run is not made in vain.
#[cfg(feature = "cli")]
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    let checked = match path {
        _ if path.is_dir() => open_stream(path).map(drop),
        // Opening a pipe would wait for its reader, and closing it would send that reader away.
        _ if is_stream(path) => Ok(()),
        _ => draft_beside(&resolved(path)).map(drop),
    };
    checked.map_err(unwritable(path))
}

/// Gives `fill` a draft beside `path`, and installs it if that succeeds.
/// Returns where an earlier, different file is kept.
pub(crate) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<Option<PathBuf>> {
    write_with_boxed(path, Box::new(fill))
}

type Fill<'a> = Box<dyn FnOnce(&mut dyn Write) -> Result<()> + 'a>;

/// Not generic, so that it is compiled once for all callers.
fn write_with_boxed(path: &Path, fill: Fill<'_>) -> Result<Option<PathBuf>> {
    if is_stream(path) {
        let mut stream = open_stream(path).map_err(unwritable(path))?;
        fill(&mut stream)?;
        return stream.flush().map(|()| None).map_err(unwritable(path));
    }
    let target = resolved(path);
    let mut draft = draft_beside(&target).map_err(unwritable(path))?;
    fill(draft.as_file_mut())?;
    install(draft.as_file(), draft.path(), &target)
}

/// Like [`write_with`], for a text that is at hand.
pub(super) fn write_text(path: &Path, text: &str) -> Result<Option<PathBuf>> {
    write_with(path, |out| out.write_all(text.as_bytes()).map_err(unwritable(path)))
}

/// Puts `text` in place of one of rollett's own working files, whole or not at all.
#[cfg(feature = "cli")]
pub(super) fn replace(path: &Path, text: &str) -> io::Result<()> {
    let mut draft = draft_beside(path)?;
    draft.write_all(text.as_bytes())?;
    sync(draft.as_file())?;
    rename(draft.path(), path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(target_os = "linux")]
    fn a_share_on_macos_may_lack_a_sync_but_not_fail_one() {
        // From macOS's sys/errno.h.
        let [enotsup, eio, enospc] = [45, 5, 28].map(io::Error::from_raw_os_error);
        assert!(is_sync_unsupported(&enotsup, true) && !is_sync_unsupported(&enotsup, false));
        assert!(!is_sync_unsupported(&eio, true) && !is_sync_unsupported(&enospc, true));
    }
}
