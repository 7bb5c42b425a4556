//! Results on disk: atomic writes, the journal, shards, metadata and the output folder.

pub(crate) mod file;
pub(crate) mod folder;
pub(crate) mod journal;
pub(crate) mod metadata;
pub(crate) mod results;
mod scenario;
pub(crate) mod shard;
pub(crate) mod summary;
