//! What a row of readings gives, or a group of them.

use super::conformance::{Conformance, Decision};
use super::note::Note;
use super::uncertainty::{RigDoubt, is_harmful};
use crate::diagnostic::Result;
use crate::estimator::Estimate;
use crate::monte_carlo::ErrorSum;
use crate::scenario::Location;

/// The estimate of one row, or the mean of a group. Values are in ohms or siemens.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    /// That of its first row.
    pub(crate) line: u64,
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
    pub(super) doubt: Option<RigDoubt>,
    /// How many times the allowed scatter the readings show, if that is beyond chance.
    pub(super) excess: Option<f64>,
    /// The scenario's point that the bias is of.
    pub(super) location: &'a Location,
    pub(super) coverage: f64,
}

impl Outcome {
    /// Notes a doubtful rig and a harmful bias, and decides against the `limits` of the tolerance if there are any.
    pub(super) fn judge(
        &mut self,
        real_part: f64,
        model: &ErrorModel<'_>,
        limits: Option<Result<[f64; 2]>>,
    ) {
        self.notes.extend(model.doubt.map(|doubt| Note::Rig(doubt, model.location.clone())));
        let is_biased = is_harmful(model.bias, model.errors.standard_deviation(), real_part);
        if is_biased {
            self.notes.push(Note::Bias(model.bias, model.location.clone()));
        }
        let limits = match limits {
            Some(Ok(limits)) => limits,
            Some(Err(error)) => return self.notes.push(Note::NoDecision(error)),
            None => return,
        };
        let within = |limits| Conformance::new(real_part, &model.errors, limits, model.coverage);
        let mut conformance = within(limits);
        let without_bias = is_biased.then(|| limits.map(|limit| limit + model.bias));
        // Nearer limits stand for wider errors.
        let with_excess =
            model.excess.map(|ratio| limits.map(|limit| real_part + (limit - real_part) / ratio));
        let doubts = [(without_bias, Note::BiasDecides), (with_excess, Note::ScatterDecides)];
        for (other_limits, note) in doubts {
            let differs = |limits| within(limits).decision != conformance.decision;
            if conformance.decision != Decision::Unsure && other_limits.is_some_and(differs) {
                conformance.decision = Decision::Unsure;
                self.notes.push(note);
            }
        }
        let is_decisive = |doubt: RigDoubt| doubt.is_decisive(self.correction.is_some());
        if conformance.decision != Decision::Unsure && model.doubt.is_some_and(is_decisive) {
            conformance.decision = Decision::Unsure;
            self.notes.push(Note::RigDecides);
        }
        self.conformance = Some(conformance);
    }
}
