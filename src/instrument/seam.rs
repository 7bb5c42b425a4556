//! All that a study may ask of an instrument.

use std::fmt::Debug;

use super::failure::Failure;
use super::sources::{Draw, ErrorSources};
use super::uncertain_rig::TrueRig;
use super::unknown::UnknownArm;
use super::warning::PointWarning;
use crate::diagnostic::Result;

/// An instrument with the unknown connected. Real parts are in ohms, or in siemens for admittance.
pub(crate) trait Instrument: Debug + Send + Sync {
    fn unknown(&self) -> &UnknownArm;

    /// The sizes of its random errors, and of the correction's.
    fn sources(&self) -> &ErrorSources;

    /// The plain trial: the real part that it shows with these draws, with nothing precomputed.
    fn raw_estimate(&self, draw: Draw<'_>) -> Result<f64, Failure>;

    /// The same where the hardware is `rig`, though the instrument takes it to be as stated.
    fn raw_estimate_on(&self, rig: &TrueRig, draw: Draw<'_>) -> Result<f64, Failure>;

    /// What it would show without any random error, if the unknown had this real part and kept
    /// its reactance. NaN where it cannot measure.
    fn shown(&self, real_part: f64) -> f64;

    /// A real part in the middle of its range, which gives tolerances their scale.
    fn typical_real_part(&self) -> f64;

    /// The standard deviation of the raw estimate, roughly and cheaply.
    fn raw_scatter(&self) -> f64;

    /// Whether its scatter is at least `ratio` times the rounding of single precision.
    fn outweighs_single_rounding(&self, ratio: f64) -> bool;

    /// The negative real part below which it oscillates, if there is one.
    fn stability_limit(&self) -> Option<f64> {
        None
    }

    /// Refuses a correction that could not start from a real part of 0.
    fn check_can_be_corrected(&self) -> Result<()> {
        Ok(())
    }

    /// What a person should know beside its numbers.
    fn warnings(&self, _has_failed_trials: bool) -> Vec<PointWarning> {
        Vec::new()
    }

    /// The least standard deviation that a meter's noise allows any unbiased raw estimate.
    fn cramer_rao(&self) -> Option<f64> {
        None
    }
}
