//! What designs say of their keys: how much each decides, and which way.

mod fit;
pub(crate) mod sample;
mod share;
mod trend;
mod waves;

use super::specification::Specification;
use crate::diagnostic::{Result, Warning};
use crate::progress::Progress;
use crate::scenario::{KeyRange, Scenario, Value};
use crate::sorting::CompactSort;
use crate::study::Candidate;
use crate::study::rig_description::RigDescription;
use crate::units::number::{counted, grouped};
use fit::{Curve, Fit, MOST_COEFFICIENTS, Obstacle};
use sample::{Factor, Sample};
pub use share::Share;
pub use trend::Trend;

/// A fit that leaves more than this share unexplained may have the keys in the wrong order.
const MOST_UNEXPLAINED: f64 = 1.0 / 3.0;

/// How much one key decides.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Influence {
    /// The key.
    pub key: &'static str,
    /// The share of the variance in the designs' ranks that this key explains by itself.
    pub share: f64,
    /// Which way it acts.
    pub trend: Trend,
    /// The lower end of the share's 95 % interval, which errs wide for evenly spread designs.
    pub low: f64,
    /// The upper end.
    pub high: f64,
    /// Whether its values have no order, so that it has no trend.
    #[serde(skip)]
    pub(crate) is_choice: bool,
    /// The period with which the bound ripples along it, in base units.
    #[serde(skip)]
    pub(crate) ripple: Option<f64>,
}

/// The share that the `keys` leave unexplained, if that is so much that their order is in doubt.
/// Shares that have no interval are a factorial's, which are exact.
pub(crate) fn large_remainder(keys: &[Influence]) -> Option<f64> {
    let remainder = 1.0 - keys.iter().map(|key| key.share).sum::<f64>();
    let is_sampled = keys.iter().any(|key| key.low < key.high);
    (is_sampled && remainder > MOST_UNEXPLAINED).then_some(remainder)
}

/// The answer of [`Table::influences`](crate::table::Table::influences).
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Influences {
    /// The most influential first. Empty if the designs cannot tell; a warning then says why.
    pub keys: Vec<Influence>,
    /// The share that no key explains alone.
    pub together: Option<Share>,
    /// The limits within which any mix of values keeps the claim, if some were found.
    pub specification: Option<Specification>,
    /// Every key of the designs, in their order.
    #[serde(skip)]
    pub(crate) names: Vec<&'static str>,
    #[serde(skip)]
    warnings: Vec<Warning>,
    #[serde(skip)]
    pub(crate) rig: RigDescription,
}

impl Influences {
    /// The shares of a sample's keys, and with its scenario their joint specification.
    pub(crate) fn of(
        sample: &Sample,
        scenario: Option<&Scenario>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let mut found = Self::ranked(sample);
        found.rig = scenario.map(|scenario| RigDescription::of(scenario, &[])).unwrap_or_default();
        if let Some(scenario) = scenario.filter(|_| sample.len() > 1 && !sample.factors.is_empty())
        {
            match Specification::find(sample, scenario, progress)? {
                Ok(specification) => found.specification = Some(specification),
                Err(reason) => found.warnings.push(reason),
            }
        }
        Ok(found)
    }

    fn ranked(sample: &Sample) -> Self {
        let names = sample.factors.iter().map(|factor| factor.key.name()).collect();
        let blank = Self {
            keys: Vec::new(),
            together: None,
            specification: None,
            names,
            warnings: Vec::new(),
            rig: RigDescription::default(),
        };
        let fit = match Fit::new(sample) {
            Ok(fit) => fit,
            Err(obstacle) => return Self { warnings: vec![explained(obstacle, sample)], ..blank },
        };
        let influence = |(factor, curve): (&Factor, &Curve)| {
            let Share { value, low, high } = fit.share(curve);
            let is_choice = factor.is_choice();
            let trend = if is_choice { Trend::Unclear } else { Trend::of(&fit, curve) };
            let ripple = curve.ripple();
            let trend = if ripple.is_some() { Trend::Unclear } else { trend };
            Influence { key: factor.key.name(), share: value, trend, low, high, is_choice, ripple }
        };
        let mut keys: Vec<_> = sample.factors.iter().zip(&fit.curves).map(influence).collect();
        keys.compact_sort_by(|a, b| b.share.total_cmp(&a.share));
        Self {
            together: Some(fit.remainder(keys.iter().map(|key| key.share).sum())),
            keys,
            ..blank
        }
    }

    /// Why there are no shares, or why a scenario gave no specification.
    pub fn warnings(&self) -> Vec<Warning> {
        self.warnings.clone()
    }
}

fn explained(obstacle: Obstacle, sample: &Sample) -> Warning {
    let sample_them = "sample each key's range with --vary, or cross two tables of designs";
    let (cause, remedy) = match obstacle {
        Obstacle::NoKeyVaries => ("the designs differ in no key".into(), sample_them.into()),
        Obstacle::EqualBounds => (
            "all designs have the same bound".into(),
            "vary keys that matter, over ranges in which the rig can measure".into(),
        ),
        Obstacle::TooFewDesigns { needed } => (
            format!("the table has too few designs for its keys: {}", grouped(sample.len() as u64)),
            format!("give at least {}, or vary fewer keys", counted(needed as u64, "design")),
        ),
        Obstacle::TooManyLevels => (
            format!("the choices have over {} levels", grouped(MOST_COEFFICIENTS as u64)),
            "compare fewer at a time".into(),
        ),
        Obstacle::MoveTogether(keys) => {
            let names: Vec<&str> = keys.iter().map(|key| key.name()).collect();
            let cause = match names.as_slice() {
                [only] => format!("{only} and the other keys move together"),
                _ => format!("these keys move together: {}", names.join(", ")),
            };
            (cause, format!("{sample_them}, so that their effects can be told apart"))
        }
    };
    Warning::new(format!("the keys cannot be ranked by their influence, as {cause}"), remedy)
}

/// The keys of sampled candidates, the most influential first. Empty if they cannot tell.
pub(crate) fn influences(candidates: &[Candidate], ranges: &[KeyRange]) -> Vec<Influence> {
    let factor = |&KeyRange { key, .. }: &KeyRange| {
        let number = |design: &Candidate| design.values.get(key).and_then(Value::number);
        Factor::of_numbers(
            key,
            candidates.iter().map(|design| number(design).unwrap_or(f64::NAN)).collect(),
        )
    };
    let factors = ranges.iter().map(factor).collect();
    let bounds = candidates.iter().map(|own| own.worst.statistics.bound).collect();
    Influences::ranked(&Sample::new(factors, bounds, |position| candidates[position].worst.limit))
        .keys
}
