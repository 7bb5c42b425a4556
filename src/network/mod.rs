//! Linear two-ports: conversions, cascades, stability and matching.
//!
//! ```
//! use rollett::network::{Complex64, TwoPort};
//!
//! // Rollett's K sees the resistance in series with a port, and not the reactance.
//! let pad = TwoPort::attenuator(6.0);
//! let k = |ohms| TwoPort::series(ohms).then(&pad).stability_factor();
//! assert!((k(Complex64::new(10.0, 0.0)) - k(Complex64::new(10.0, 314.0))).abs() < 1e-12);
//! ```

mod matching;
pub(crate) mod scattering;
mod tuner;
mod two_port;

pub(crate) use matching::matched_gain;
pub use matching::{Gains, Terminations};
pub use num_complex::Complex64;
pub(crate) use tuner::{BestSettings, Tuner, TunerLaw};
pub use two_port::{Parameters, TwoPort};

/// The reference resistance of datasheets, pads and reported S-parameters, in ohms.
pub(crate) const REFERENCE: f64 = 50.0;

#[cfg(test)]
pub(crate) mod tests;
