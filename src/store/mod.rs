//! Results on disk: atomic writes, the journal, shards, metadata and the output folder.

mod claim;
pub(crate) mod destination;
pub(crate) mod file;
pub(crate) mod folder;
pub(crate) mod journal;
mod lock;
pub(crate) mod metadata;
pub(crate) mod results;
mod scenario;
pub(crate) mod shard;
pub(crate) mod summary;
pub(crate) mod tally;
