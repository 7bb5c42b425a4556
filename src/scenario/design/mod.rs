//! Designs: sets of values that move together, and the ways to give them.

mod axis;
pub(crate) mod columns;
mod crossed;
pub(crate) mod designs;
pub(crate) mod per;
pub(crate) mod range;
mod samples;
mod stated_columns;
pub(crate) mod table;
pub(crate) mod toml_tables;
