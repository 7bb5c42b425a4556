//! A user's own estimator at one point of a scenario.

use super::estimator::{self, Failure};
use crate::arrays::{Mapped, array_from_fn};
use crate::diagnostic::{Error, Result};
use crate::measurement::{Method, OwnEstimator, Readings, ReadingsBlock};
use crate::scenario::PointSpec;
use crate::scenario::spec::EstimatorKind;
use crate::units::Unit;

/// Estimates that differ by less than this fraction count as equal. It leaves room for a constant
/// that was typed with six digits, and is far below any error that the method reaches.
const AGREEMENT: f64 = 1e-4;

/// The relative change of a reading by which the estimator is differentiated.
const STEP: f64 = 1e-5;

/// The user's estimator, with what a block tells it beside the readings.
#[derive(Clone, Debug)]
pub(crate) struct OwnEstimate {
    pub(crate) function: OwnEstimator,
    pub(crate) frequency: f64,
    pub(crate) method: Method,
}

impl OwnEstimate {
    /// `None` for a point with a built-in estimator.
    pub(super) fn at(spec: &PointSpec) -> Option<Self> {
        let function =
            spec.own_estimator.clone().filter(|_| spec.estimator == EstimatorKind::Own)?;
        Some(Self { function, frequency: spec.rig.frequency, method: spec.rig.method })
    }

    /// The real part from each of these measurements, in one call of the estimator.
    pub(crate) fn of_each(&self, measurements: &[Readings]) -> Vec<Result<f64, Failure>> {
        let (mut block, mut real_parts) = (ReadingsBlock::default(), Vec::new());
        for readings in measurements {
            block
                .powers_mut()
                .zip(readings.sequence())
                .for_each(|(column, watts)| column.push(watts));
            block.label([readings.power, readings.standard], self.frequency, self.method);
        }
        self.function.estimate(&block, &mut real_parts);
        let checked = |real_part: f64| Some(real_part).filter(|number| number.is_finite());
        real_parts.into_iter().map(|number| checked(number).ok_or(Failure::NoOwnEstimate)).collect()
    }

    /// ∂r̂/∂(ln P) for each of the six readings, by central differences. `None` if any estimate fails.
    pub(super) fn slopes(&self, centre: &Readings) -> Option<[f64; 6]> {
        let moved = |reading: usize, factor: f64| {
            let mut watts = centre.sequence();
            watts[reading] *= factor;
            Readings::from_sequence(watts, centre.power, centre.standard)
        };
        let pairs =
            (0..6).flat_map(|reading| [1.0 + STEP, 1.0 - STEP].mapped(|by| moved(reading, by)));
        let found: Vec<f64> =
            self.of_each(&Vec::from_iter(pairs)).into_iter().collect::<Result<_, _>>().ok()?;
        Some(array_from_fn(|n| (found[2 * n] - found[2 * n + 1]) / (2.0 * STEP)))
    }

    /// The correction takes off the bias that the paper's formula would have. That is right only
    /// for an estimator that gives the same as that formula for these `exact` readings.
    pub(super) fn check_has_papers_bias(&self, exact: &[Readings]) -> Result<()> {
        for (readings, own) in exact.iter().zip(self.of_each(exact)) {
            let Ok(paper) = estimator::paper(readings).map(|found| found.real_part) else {
                continue;
            };
            if own.is_ok_and(|own| (own - paper).abs() <= AGREEMENT * paper.abs()) {
                continue;
            }
            let unit: Unit = self.method.unit();
            let own = own.map_or("no number".into(), |own| unit.show_rounded(own, 6));
            return Err(Error::unmeasurable(
                format!(
                    "for exact readings your estimator gives {own} and the paper's formula {}, so the correction would take off a bias that your estimator does not have",
                    unit.show_rounded(paper, 6)
                ),
                "set correction.mode to none, and correct within your estimator",
            ));
        }
        Ok(())
    }
}
