//! What a row of readings gives, or a group of them.

use super::conformance::{Conformance, Decision};
use super::note::Note;
use super::uncertainty::{BiasedLimits, RigDoubt};
use crate::arrays::Mapped;
use crate::diagnostic::Result;
use crate::estimator::Estimate;
use crate::monte_carlo::ErrorSum;
use crate::scenario::Location;
use crate::study::budget::is_harmful;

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
    /// The least and the greatest systematic error.
    pub(super) biases: [f64; 2],
    /// Another real part that the correction could have taken.
    pub(super) twin: Option<f64>,
    pub(super) doubt: Option<RigDoubt>,
    /// How many times the allowed scatter the readings show, if that is beyond chance.
    pub(super) excess: Option<f64>,
    /// The scenario's point with the largest bias.
    pub(super) location: &'a Location,
    pub(super) coverage: f64,
}

impl ErrorModel<'_> {
    fn is_harmful(&self, bias: f64, real_part: f64) -> bool {
        is_harmful(bias, self.errors.standard_uncertainty(), real_part)
    }

    fn bias_note(&self, real_part: f64) -> Option<Note> {
        let [least, most] = self.biases;
        let largest = if most.abs() > least.abs() { most } else { least };
        match [largest, most - least].mapped(|bias| self.is_harmful(bias, real_part)) {
            [false, _] => None,
            [true, false] => Some(Note::Bias(largest, self.location.clone())),
            [true, true] => Some(Note::BiasRange(self.biases, self.location.clone())),
        }
    }

    fn conformance(&self, real_part: f64, limits: [f64; 2]) -> Conformance {
        Conformance::new(real_part, &self.errors, limits, self.coverage)
    }

    /// What could make a `decision` of pass or fail wrong, though the interval supports it.
    fn objection(
        &self,
        decision: Decision,
        real_part: f64,
        limits: &BiasedLimits,
        is_corrected: bool,
    ) -> Option<Note> {
        let changes = |limits: [f64; 2]| {
            limits[0] > limits[1] || self.conformance(real_part, limits).decision != decision
        };
        let biased = if decision == Decision::Pass { limits.inner } else { limits.outer };
        let bias_decides = self.is_harmful(limits.largest_shift(), real_part) && changes(biased);
        let is_within = |value: f64| (limits.stated[0]..=limits.stated[1]).contains(&value);
        let twin_decides =
            self.twin.is_some_and(|twin| is_within(twin) != (decision == Decision::Pass));
        // Nearer limits stand for wider errors.
        let narrowed =
            |ratio: f64| limits.stated.mapped(|limit| real_part + (limit - real_part) / ratio);
        if bias_decides && matches!(self.bias_note(real_part), Some(Note::Bias(..))) {
            Some(Note::BiasDecides)
        } else if bias_decides || twin_decides {
            Some(Note::OtherPartFits(decision))
        } else if self.excess.map(narrowed).is_some_and(changes) {
            Some(Note::ScatterDecides)
        } else {
            self.doubt.filter(|doubt| doubt.is_decisive(is_corrected)).map(|_| Note::RigDecides)
        }
    }
}

impl Outcome {
    /// Notes what the interval leaves out, and decides against the `limits` of the tolerance if there are any.
    pub(super) fn judge(
        &mut self,
        real_part: f64,
        model: &ErrorModel<'_>,
        limits: Option<Result<BiasedLimits>>,
    ) {
        self.notes.extend(model.doubt.map(|doubt| Note::Rig(doubt, model.location.clone())));
        self.notes.extend(model.bias_note(real_part));
        self.notes.extend(model.twin.map(Note::Twin));
        let limits = match limits {
            Some(Ok(limits)) => limits,
            Some(Err(error)) => return self.notes.push(Note::NoDecision(error)),
            None => return,
        };
        let mut conformance = model.conformance(real_part, limits.stated);
        if conformance.decision != Decision::Unsure
            && let Some(objection) =
                model.objection(conformance.decision, real_part, &limits, self.correction.is_some())
        {
            conformance.decision = Decision::Unsure;
            self.notes.push(objection);
        }
        self.conformance = Some(conformance);
    }
}
