//! Simulation and error analysis of the power-meter measurement of Re Z.
//!
//! Filinyuk and Havrilov (2004) get the real part of an impedance from six power readings through
//! an isolator, by way of Rollett's stability factor. This crate recovers that real part from
//! readings, and simulates the rig to find how large its errors are.
//!
//! ```
//! use rollett::{Scenario, Study};
//!
//! let mut scenario = Scenario::paper();
//! scenario.set("frequency", "1 GHz")?.set("dut.package", "0402")?.set("dut.inductance", "50 nH")?;
//! for row in Study::new(&scenario).sweep()? {
//!     println!("{}: {:.1} %, {}", row.location, 100.0 * row.statistics.bound.value, row.verdict);
//! }
//! # Ok::<(), rollett::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Recover Re Z from six readings | [`Readings`], [`estimator`] |
//! | Give those readings an uncertainty | [`study::Assessor`] |
//! | Do both for a log or a workbook | [`table::Table::of_readings`] |
//! | Describe a rig and a sweep | [`Scenario`] |
//! | Sweep, verify, budget, solve, optimise | [`Study`] |
//! | Choose among rigs | [`Designs`], [`study::compare`] |
//! | Get a result as a table, CSV or JSON | [`table`] |
//! | Draw it, or write a report | `plot`, `report` |
//! | Read a Touchstone file | [`input::Touchstone`] |
//! | Work with two-ports | [`network`] |
//!
//! The library never prints. Bad input is an [`Error`] with the place, the value and the remedy.
//! The feature `plot` adds figures and the report's page, and the default feature `cli` the command line too.

mod diagnostic;
mod progress;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod input;
mod instrument;
mod measurement;
mod monte_carlo;
pub mod network;
#[cfg(feature = "plot")]
pub mod plot;
pub mod report;
mod scenario;
mod store;
pub mod study;
pub mod table;
mod units;

#[cfg(test)]
mod testing;

pub use diagnostic::{Error, ErrorKind, Result, Warning};
pub use instrument::power_meter::estimator;
pub use measurement::Readings;
pub use progress::Progress;
pub use scenario::{Designs, KeyInfo, KeyValue, Location, Preset, Scenario};
pub use study::Study;

/// This release, as the records of a run state it.
#[cfg(feature = "plot")]
const VERSION: &str = env!("CARGO_PKG_VERSION");
