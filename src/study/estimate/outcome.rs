//! What a row of readings gives, or a group of them.

use super::conformance::{Conformance, Decision};
use super::note::Note;
use crate::diagnostic::Result;
use crate::estimator::Estimate;
use crate::monte_carlo::ErrorSum;
use crate::scenario::Location;
use crate::study::uncertainty::is_harmful;

/// The estimate of one row, or the mean of a group. Values are in ohms or siemens.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    /// The cells that pass through, or those that make the group.
    pub(crate) labels: Vec<String>,
    pub(crate) real_part: Option<f64>,
    /// A row's stability factors.
    pub(crate) estimate: Option<Estimate>,
    /// The rows in a group's mean.
    pub(crate) repeats: u64,
    /// Their standard deviation.
    pub(crate) scatter: Option<f64>,
    pub(crate) uncertainty: Option<f64>,
    pub(crate) interval: Option<[f64; 2]>,
    pub(crate) consistency: Option<f64>,
    pub(crate) correction: Option<f64>,
    pub(crate) conformance: Option<Conformance>,
    pub(crate) notes: Vec<Note>,
}

/// What a scenario says of the error of a row's estimate, or of a group's mean.
pub(super) struct ErrorModel<'a> {
    pub(super) errors: ErrorSum,
    pub(super) bias: f64,
    /// The scenario's point that the bias is of.
    pub(super) location: &'a Location,
    pub(super) coverage: f64,
}

impl Outcome {
    /// Notes a harmful bias, and decides against the `limits` of the tolerance if there are any.
    pub(super) fn judge(
        &mut self,
        real_part: f64,
        model: &ErrorModel<'_>,
        limits: Option<Result<[f64; 2]>>,
    ) {
        let is_biased = is_harmful(model.bias, model.errors.standard_deviation(), real_part);
        if is_biased {
            self.notes.push(Note::Bias(model.bias, model.location.clone()));
        }
        let limits = match limits {
            Some(Ok(limits)) => limits,
            Some(Err(error)) => return self.notes.push(Note::NoDecision(error)),
            None => return,
        };
        let at = |real_part| Conformance::new(real_part, &model.errors, limits, model.coverage);
        let mut conformance = at(real_part);
        let is_decided = conformance.decision != Decision::Unsure;
        if is_biased && is_decided && at(real_part - model.bias).decision != conformance.decision {
            conformance.decision = Decision::Unsure;
            self.notes.push(Note::BiasDecides);
        }
        self.conformance = Some(conformance);
    }
}
