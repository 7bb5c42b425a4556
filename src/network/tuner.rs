//! The law of a real tuner: its loss, and how far it reaches.

use num_complex::Complex64;

/// A tuner at one frequency. From the instrument to the device it is a constant loss, a lossless
/// transformer, a matched pad of the reference Re Z_c, and a series reactance Im Z_c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TunerLaw {
    /// The pad, on the device's side.
    pub(crate) loss_db: f64,
    /// The constant loss, on the instrument's side.
    pub(crate) far_loss_db: f64,
    /// Z_c in ohms: the impedance at which the tuner loses least.
    pub(crate) centre: Complex64,
    /// The highest VSWR that it can present, against 50 Ω; infinite for no limit.
    pub(crate) vswr: f64,
}
