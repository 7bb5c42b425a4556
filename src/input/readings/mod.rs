//! Tables of readings.

mod columns;
mod entry;
mod file;
mod foreign;
mod layout;
mod lines;
mod opening;
mod stacked;
mod stated;
mod summary_rows;
mod value;

pub(crate) use columns::{OwnNames, Role, recognise};
pub(crate) use entry::Entry;
pub(crate) use file::ReadingsFile;
pub(crate) use layout::OtherColumn;
pub(crate) use opening::no_such_column;
#[cfg(feature = "plot")]
pub(crate) use summary_rows::is_summary_label;
pub(crate) use summary_rows::is_total_label;
pub(crate) use value::{Measurement, Scale};

#[cfg(test)]
mod tests;
