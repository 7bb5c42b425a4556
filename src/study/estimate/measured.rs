//! A row that has an estimate, and the chances at which its tests speak up.

use std::rc::Rc;

use super::uncertainty::{Analysis, BiasedLimits};
use crate::diagnostic::Result;
use crate::estimator::Estimate;
use crate::measurement::Readings;
use crate::study::Assessor;

/// The share of sound rows, or of sound groups, that a test of their scatter calls suspect.
pub(super) const FALSE_ALARMS: f64 = 1e-3;

/// Scatter that is this unlikely puts a decision in doubt.
pub(super) const BEYOND_CHANCE: f64 = 1e-6;

pub(super) struct Measured {
    pub(super) readings: Readings,
    pub(super) estimate: Estimate,
    pub(super) assessed: Option<(Rc<Assessor>, Analysis)>,
    pub(super) is_inconsistent: bool,
    pub(super) unusual_power: Option<f64>,
    /// The ends of its tolerance, if a decision is asked for.
    pub(super) limits: Option<Result<BiasedLimits>>,
}
