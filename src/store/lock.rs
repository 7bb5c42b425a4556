//! Locks between runs. Some file systems of clusters have none; the journal has its own guard there.
//!
//! On Windows a lock also bars every other handle from the file's content, even in this process.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;

/// Exists only while a run moves its files into the folder.
const FOLDER_LOCK: &str = ".rollett-lock";

/// How often a lock file that Windows is still deleting is tried again.
const ATTEMPTS: usize = 100;

/// Opens a file to be locked. Windows neither locks nor shortens one that is open to append.
pub(super) fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

/// Whether `file` is still the one at `path`. The lock's last holder may have moved or removed it.
pub(super) fn is_at(file: &File, path: &Path) -> bool {
    match (file.try_clone().and_then(Handle::from_file), Handle::from_path(path)) {
        (Ok(held), Ok(named)) => held == named,
        (_, Err(error)) => error.kind() != io::ErrorKind::NotFound,
        (Err(_), _) => true,
    }
}

/// The sole right to replace files in a folder, until it is dropped.
pub(super) struct FolderLock {
    path: PathBuf,
    _held: File,
}

impl FolderLock {
    /// Waits for any other run that is moving its files in.
    pub(super) fn acquire(folder: &Path) -> Option<Self> {
        let (path, mut refusals) = (folder.join(FOLDER_LOCK), 0);
        while refusals < ATTEMPTS {
            let Ok(file) = open(&path) else {
                refusals += 1;
                std::thread::yield_now();
                continue;
            };
            if file.lock().is_err() || is_at(&file, &path) {
                return Some(Self { path, _held: file });
            }
        }
        None
    }
}

impl Drop for FolderLock {
    fn drop(&mut self) {
        // One that stays behind is empty, and serves the next run.
        fs::remove_file(&self.path).ok();
    }
}
