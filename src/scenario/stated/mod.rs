//! The errors that a user states: how they are named, read, checked and written back.

mod checks;
mod correlations;
pub(super) mod names;
mod spread_table;
mod units;
mod write;

pub(super) use checks::{MOST_SOURCES, too_many_sources};
pub(super) use spread_table::{FIELDS, as_text};
