//! Results on disk: atomic writes, the journal, shards and metadata.

pub(crate) mod file;
pub(crate) mod journal;
pub(crate) mod metadata;
pub(crate) mod results;
pub(crate) mod shard;
