//! A share, and how well a sample of designs knows it.

use statrs::distribution::{Beta, ContinuousCDF};

use crate::study::{Candidate, Verdict};

/// A fraction with its 95 % interval.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Share {
    /// The estimate.
    pub value: f64,
    /// The lower end of its interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Share {
    /// The share of the candidates that keep the claim; for the upper end, undecided ones count too.
    /// The interval is Clopper and Pearson's, which errs wide for evenly spread designs.
    pub(crate) fn of(candidates: &[Candidate]) -> Self {
        let count = |is_counted: fn(Verdict) -> bool| {
            candidates.iter().filter(|candidate| is_counted(candidate.worst.verdict)).count() as f64
        };
        let all = candidates.len() as f64;
        let (held, at_most) = (
            count(|verdict| verdict == Verdict::Holds),
            count(|verdict| verdict != Verdict::Fails),
        );
        let end = |a: f64, b: f64, probability: f64| {
            Beta::new(a, b).map(|beta| beta.inverse_cdf(probability))
        };
        Self {
            value: held / all,
            low: end(held, all - held + 1.0, 0.025).unwrap_or(0.0),
            high: end(at_most + 1.0, all - at_most, 0.975).unwrap_or(1.0),
        }
    }
}
