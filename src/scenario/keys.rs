//! Every built-in key of a scenario as a constant, so that the compiler checks its name and the
//! type of its value.
//!
//! A number is in SI base units: ohms, henries, farads, hertz, watts, seconds and metres. A ratio is
//! a fraction, so 0.3 % is `0.003`. A key that a scenario file gives in dB, such as a loss, an
//! isolation or `switch.imbalance`, takes decibels. Infinity stands for `lossless`, `unlimited` or
//! `none` where a key has such a word. A value outside the key's range is an error.
//!
//! ```
//! use rollett::keys::{self, Package};
//! use rollett::network::TwoPort;
//!
//! let mut scenario = rollett::Scenario::default();
//! scenario
//!     .set_key(keys::TWO_PORT_Z, TwoPort::attenuator(6.0))?
//!     .set_key(keys::DUT_PACKAGE, Package::Chip0402)?
//!     .sweep_key(keys::METER_NOISE, [0.001, 0.003])?;
//! assert!(scenario.set_key(keys::FREQUENCY, -1e9).is_err());
//! # Ok::<(), rollett::Error>(())
//! ```
//!
//! A value of another type does not compile:
//!
//! ```compile_fail,E0308
//! rollett::Scenario::default().set_key(rollett::keys::DUT_PACKAGE, 402.0);
//! ```
//!
//! The keys under `[uncertain]` and `[error]` get their names from the user, and so have no
//! constants. [`Scenario::set`](crate::Scenario::set) takes them, and their correlations.

pub use super::key::choice::public::*;
pub use super::key::list::*;
pub use super::key::typed::Key;
