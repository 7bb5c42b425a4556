//! The rows of a table that a user brings, whether as text, in a workbook or in memory.

mod heading;
pub(crate) mod levels;
mod marks;
mod reader;
mod row;
mod search;
mod source;

pub(crate) use heading::{Heading, is_frequency_unit, is_unit, is_unit_heading, unbracketed};
pub(crate) use marks::DecimalMarks;
pub(crate) use reader::RowReader;
pub(crate) use row::TextRow;
pub(crate) use search::HeaderSearch;
pub(super) use search::TITLE_LIMIT;
pub use source::{Field, TableSource};
