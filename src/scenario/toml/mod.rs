//! A scenario as a TOML file.

pub(crate) mod entries;
pub(crate) mod read;
pub(crate) mod write;
