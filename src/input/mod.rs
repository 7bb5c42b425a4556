//! What users bring: Touchstone files, tuner calibrations and tables of readings.

mod band;
pub(crate) mod delimited;
mod foreign;
pub(crate) mod readings;
pub(crate) mod rows;
pub(crate) mod text;
mod touchstone;
pub(crate) mod tuner;
mod workbook;

pub use crate::measurement::Readings;
pub use rows::{Field, TableSource};
pub(crate) use touchstone::Mount;
pub use touchstone::{Connection, Touchstone, Waves};
