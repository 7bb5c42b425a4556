//! Designs: sets of values that move together, and the ways to give them.

pub(crate) mod columns;
pub(crate) mod designs;
pub(crate) mod samples;
pub(crate) mod table;
pub(crate) mod toml_tables;
