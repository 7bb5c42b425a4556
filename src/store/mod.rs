//! Results on disk: atomic writes, the journal, shards, metadata and the output folder.

mod designs;
pub(crate) mod destination;
pub(crate) mod file;
mod lock;
pub(crate) mod metadata;
mod moved_files;
mod scenario;
pub(crate) mod stored_scenarios;

// What figures are drawn from, and the folder of a report.
#[cfg(feature = "plot")]
pub(crate) mod claim;
#[cfg(feature = "plot")]
pub(crate) mod comparison_summary;
#[cfg(feature = "plot")]
pub(crate) mod folder;
#[cfg(feature = "plot")]
pub(crate) mod results;
#[cfg(feature = "plot")]
pub(crate) mod shard;
#[cfg(feature = "plot")]
pub(crate) mod summary;

// Runs that are broken off, shared out or read back.
#[cfg(feature = "cli")]
pub(crate) mod compared;
#[cfg(feature = "cli")]
pub(crate) mod design_rows;
#[cfg(feature = "cli")]
pub(crate) mod identity;
#[cfg(feature = "cli")]
pub(crate) mod journal;
#[cfg(feature = "cli")]
pub(crate) mod merge;
#[cfg(feature = "cli")]
pub(crate) mod running_summary;
#[cfg(feature = "cli")]
mod shard_files;
