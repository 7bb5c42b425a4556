//! What a path that is written to really is: a file, perhaps behind links, or a stream.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{self, Path, PathBuf};

/// The most links that are followed, as on Linux.
const LINK_LIMIT: usize = 40;

/// `path`, then what each link leads to. The last need not exist.
fn hops(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.into()), follow).take(LINK_LIMIT)
}

/// The file that `path` leads to, so that a symbolic link is written through.
pub(super) fn resolved(path: &Path) -> PathBuf {
    hops(path).last().unwrap_or_else(|| path.into())
}

/// The folder that holds `path`.
pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The number of this process's descriptor that `path` names, as `/dev/stderr` names 2.
fn descriptor(path: &Path) -> Option<u32> {
    let descriptor_folders =
        [PathBuf::from("/dev/fd"), format!("/proc/{}/fd", std::process::id()).into()];
    hops(path).find_map(|hop| {
        let number = hop.file_name()?.to_str()?.parse().ok()?;
        descriptor_folders.contains(&fs::canonicalize(folder_of(&hop)).ok()?).then_some(number)
    })
}

/// Windows has no metadata for `NUL`, `CON` or a pipe, but gives each a path under `\\.\`.
fn is_windows_device(path: &Path) -> bool {
    cfg!(windows)
        && path::absolute(path).is_ok_and(|full| full.to_string_lossy().starts_with(r"\\.\"))
}

/// Whether `path` is written to and never replaced: a device, a pipe, or an open descriptor.
/// A circle of links counts too, so that opening it reports the fault.
pub(crate) fn is_stream(path: &Path) -> bool {
    is_windows_device(path)
        || descriptor(path).is_some()
        || fs::metadata(path).is_ok_and(|found| !found.is_file())
        || resolved(path).is_symlink()
}

/// Opens a stream. A redirected standard stream keeps its own position, which a second handle
/// on its file would not share.
pub(super) fn open_stream(path: &Path) -> io::Result<Box<dyn Write>> {
    Ok(match descriptor(path) {
        Some(1) => Box::new(io::stdout()),
        Some(2) => Box::new(io::stderr()),
        other => Box::new(File::options().write(true).append(other.is_some()).open(path)?),
    })
}
