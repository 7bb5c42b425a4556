//! Simulation and error analysis of the power-meter measurement of Re Z.
//!
//! Filinyuk and Havrilov (2004) get the real part of an impedance from six power readings through
//! an isolator, by way of Rollett's stability factor. This crate recovers that real part from
//! readings, and simulates the rig to find how large its errors are.
//!
//! ```
//! use rollett::network::{Complex64, TwoPort};
//! use rollett::{Scenario, Study, estimator, keys};
//!
//! // An isolator by its Z-matrix in ohms, and an unknown of 25 Ω with 50 nH in series.
//! let z = [[56.0, 6.0], [92.0, 58.0]].map(|row| row.map(Complex64::from));
//! let mut rig = Scenario::default();
//! rig.set_key(keys::TWO_PORT_Z, TwoPort::from_z(z).unwrap())?
//!     .set_key(keys::DUT_RESISTANCE, 25.0)?
//!     .set_key(keys::DUT_INDUCTANCE, 50e-9)?;
//!
//! // Six readings give the resistance back.
//! Study::new(&rig).simulate(1, |trial| {
//!     assert!((estimator::paper(&trial.readings)?.real_part - 25.0).abs() < 1e-9);
//!     Ok::<(), Box<dyn std::error::Error>>(())
//! })?;
//!
//! // Monte Carlo on all cores gives the error that 95 % of measurements stay within.
//! rig.sweep_key(keys::METER_NOISE, [0.001, 0.003])?.sweep_key(keys::STANDARD_TOLERANCE, [0.01, 0.05])?;
//! for row in Study::new(&rig).sweep()? {
//!     println!("{}: {:.1} %, {}", row.location, 100.0 * row.statistics.bound.value, row.verdict);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `examples/pipeline.rs` is the same chain at full length.
//!
//! | To | Use |
//! |---|---|
//! | Recover Re Z from six readings | [`Readings`], [`estimator`] |
//! | Give those readings an uncertainty | [`study::Assessor`] |
//! | Do both for a log or a workbook | [`table::Table::of_readings`] |
//! | Describe a rig and a sweep | [`Scenario`], [`keys`] |
//! | Try an estimator of your own | [`Study::estimator`] |
//! | Sweep, verify, budget, solve, optimise | [`Study`] |
//! | Choose among rigs | [`Designs`], [`study::compare`] |
//! | Get a result as a table, CSV, JSON, Markdown or LaTeX | [`table`] |
//! | Draw it, or write a report | `plot`, `report` |
//! | Read a Touchstone file | [`input::Touchstone`] |
//! | Work with two-ports | [`network`] |
//!
//! The library never prints. Bad input is an [`Error`] with the place, the value and the remedy.
//! The feature `plot` adds figures and the report's page, and the default feature `cli` the command line too.

mod arrays;
mod diagnostic;
mod parallel;
mod progress;
mod sorting;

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
pub use scenario::{Designs, KeyInfo, KeyValue, Location, Preset, Scenario, keys};
pub use study::Study;

/// This release, as the records of a run state it.
#[cfg(feature = "plot")]
const VERSION: &str = env!("CARGO_PKG_VERSION");
