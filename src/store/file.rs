//! Files that appear whole or not at all, and never cost the user an earlier one.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;

use crate::diagnostic::{Error, Result};

/// Turns a failure to write `path` into an [`Error`].
pub(crate) fn unwritable(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::io("write", path.display(), &error)
}

/// `path` with `ending` added to its whole name.
pub(crate) fn with_ending(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// Whether `path` is a device or a pipe, which is written to and never replaced.
pub(crate) fn is_stream(path: &Path) -> bool {
    path == Path::new("/dev/stdout")
        || path.starts_with("/dev/fd")
        || fs::metadata(path).is_ok_and(|found| !found.is_file())
}

/// The SHA-256 of a file, in hexadecimal.
pub(super) fn digest(path: &Path) -> io::Result<String> {
    let (mut file, mut hash, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()),
            count => hash.update(&buffer[..count]),
        }
    }
}

pub(crate) fn is_same(first: &Path, second: &Path) -> bool {
    let size = |path| fs::metadata(path).map(|found| found.len()).ok();
    size(first) == size(second) && digest(first).is_ok_and(|d| digest(second).is_ok_and(|e| d == e))
}

/// The first of the numbered paths that is not taken.
pub(crate) fn first_free(numbered: impl Fn(u64) -> PathBuf) -> PathBuf {
    (1..).map(numbered).find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

/// Copies the file at `path` to a numbered backup, as `cp --backup=numbered` names them.
pub(crate) fn back_up(path: &Path) -> Result<PathBuf> {
    let backup = first_free(|number| with_ending(path, &format!(".~{number}~")));
    fs::copy(path, &backup).map_err(unwritable(&backup))?;
    Ok(backup)
}

/// Moves a finished file to `path`. Returns where an earlier, different file is kept.
pub(crate) fn install(finished: &Path, path: &Path) -> Result<Option<PathBuf>> {
    let earlier = fs::metadata(path).ok();
    let is_worth_keeping =
        earlier.as_ref().is_some_and(|e| e.len() > 0 && !is_same(finished, path));
    let backup = is_worth_keeping.then(|| back_up(path)).transpose()?;
    if let Some(earlier) = earlier {
        fs::set_permissions(finished, earlier.permissions()).map_err(unwritable(path))?;
    }
    fs::rename(finished, path).map_err(unwritable(path))?;
    Ok(backup)
}

/// The file that `path` leads to, so that a symbolic link is written through.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let target = path.is_symlink().then(|| fs::canonicalize(path).ok());
    target.flatten().unwrap_or_else(|| path.into())
}

/// Gives `fill` a draft beside `path`, and installs it if that succeeds.
/// Returns where an earlier, different file is kept.
pub(crate) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<Option<PathBuf>> {
    if is_stream(path) {
        let mut stream = File::options().append(true).open(path).map_err(unwritable(path))?;
        return fill(&mut stream).map(|()| None);
    }
    let target = resolved(path);
    let mut draft: NamedTempFile = tempfile::Builder::new()
        .prefix(".rollett-")
        .make_in(target.parent().unwrap_or(&target), |name| File::create_new(name))
        .map_err(|error| unwritable(path)(error.kind().into()))?;
    fill(draft.as_file_mut())?;
    draft.as_file().sync_all().map_err(unwritable(path))?;
    install(draft.path(), &target)
}
