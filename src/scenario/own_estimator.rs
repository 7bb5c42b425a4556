//! A scenario whose estimator a program gave.

use super::spec::EstimatorKind;
use super::sweep::axis::AxisValues;
use super::{Axis, Key, Scenario, Value};
use crate::diagnostic::{Error, Result};
use crate::measurement::OwnEstimator;

impl Scenario {
    /// The same scenario with `estimator` in place of the built-in one.
    pub(crate) fn estimated_by(&self, estimator: OwnEstimator) -> Result<Self> {
        self.check_is_power_meter(
            "an estimator of your own",
            "run the rival instrument in a study of its own, without the estimator",
        )?;
        if self.is_varied(Key::Estimator) && !self.has_own_estimator() {
            let error = Error::input(
                "the scenario varies this key, but your own estimator would replace every value",
                "run the built-in estimators in a study of their own; with one seed, both studies get the same draws",
            );
            return Err(self.blame(Key::Estimator, error));
        }
        let mut scenario = self.clone();
        scenario.spec.own_estimator = Some(estimator);
        // Every result names its axes, so an axis of one value makes each say whose estimator it had.
        let values = AxisValues::list(vec![Value::choice(EstimatorKind::Own)])?;
        scenario.add_axis(Axis { key: Key::Estimator, values, place: None });
        Ok(scenario)
    }

    fn has_own_estimator(&self) -> bool {
        self.extremes(Key::Estimator).contains(&Value::choice(EstimatorKind::Own))
    }

    /// Refuses a user's own estimator for a `task` that only the built-in ones can do.
    pub(crate) fn check_has_built_in_estimator(&self, task: &str) -> Result<()> {
        if !self.has_own_estimator() {
            return Ok(());
        }
        Err(Error::input(
            format!("{task} needs a built-in estimator"),
            "your own estimator serves sweep, compare, solve, optimize, budget and the simulation of errors",
        ))
    }
}
