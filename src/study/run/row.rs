//! The result at one point.

use std::cmp::Ordering;
use std::fmt;

use crate::diagnostic::Error;
use crate::instrument::PointWarning;
use crate::measurement::Method;
use crate::monte_carlo::{Bound, Statistics};
use crate::scenario::Location;
use crate::units::Unit;

/// Where the bound's confidence interval lies against the claim's limit. Later is worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// At or below it.
    Holds,
    /// Across it.
    Undecided,
    /// Above it.
    Fails,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Undecided => "undecided",
            Self::Fails => "fails",
        }
    }

    pub(crate) fn of(bound: Bound, limit: f64) -> Self {
        match (bound.low > limit, bound.high > limit) {
            (true, _) => Self::Fails,
            (_, true) => Self::Undecided,
            _ => Self::Holds,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The result at one point.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Row {
    /// The values of the swept keys.
    pub location: Location,
    /// The real part of the unknown's whole arm, in ohms or siemens.
    pub actual: f64,
    /// The statistics of the relative error.
    pub statistics: Statistics,
    /// The claim's limit at this point.
    pub limit: f64,
    /// Whether the claim holds here.
    pub verdict: Verdict,
    /// Why trials failed, and anything else that qualifies the numbers. Often empty.
    pub note: String,
    #[serde(skip)]
    pub(crate) method: Method,
    /// Why the point cannot be measured at all.
    #[serde(skip)]
    pub(crate) refusal: Option<Error>,
    #[serde(skip)]
    pub(crate) warnings: Vec<PointWarning>,
}

impl Row {
    /// The bound over the limit.
    pub(crate) fn excess(&self) -> f64 {
        self.statistics.bound.value / self.limit
    }

    /// Orders rows from the best to the worst.
    pub(crate) fn severity(&self, other: &Self) -> Ordering {
        let failed = |row: &Self| row.statistics.failed as f64 / row.statistics.trials as f64;
        let by_bound = self.excess().total_cmp(&other.excess());
        self.verdict.cmp(&other.verdict).then(by_bound).then(failed(self).total_cmp(&failed(other)))
    }
}

/// The text of [`Row::note`].
pub(super) fn note(
    warnings: &[PointWarning],
    statistics: &Statistics,
    stability_limit: Option<f64>,
    method: Method,
) -> String {
    let mut parts: Vec<String> =
        warnings.iter().map(|warning| warning.describe().0.into()).collect();
    if statistics.failed > 0 {
        let share =
            Unit::Ratio.show_rounded(statistics.failed as f64 / statistics.trials as f64, 2);
        if warnings.first().is_some_and(|warning| warning.can_fail_trials()) {
            parts[0] = format!("{share} of trials fail because {}", parts[0]);
        } else {
            parts.insert(0, format!("{share} of trials fail"));
        }
    }
    if let Some(limit) = stability_limit {
        parts.push(format!("the stability limit is {}", method.unit().show_rounded(limit, 4)));
    }
    parts.join("; ")
}
