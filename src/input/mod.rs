//! What users bring: Touchstone files, tuner calibrations and tables of readings.

#[cfg(feature = "cli")]
pub(crate) mod delimited;
mod foreign;
pub(crate) mod readings;
pub(crate) mod text;
mod touchstone;
pub(crate) mod tuner;

pub use readings::Readings;
pub(crate) use touchstone::{Connection, Mount};
pub use touchstone::{Touchstone, Waves};
