//! Gives a scenario an estimator of the user's own.

use crate::diagnostic::Result;
use crate::instrument::power_meter::PowerMeter;
use crate::measurement::{Estimator, OwnEstimator};
use crate::scenario::Scenario;
use crate::scenario::spec::CorrectionMode;

impl Scenario {
    /// A copy in which `estimator` replaces the built-in one, for the functions that take a scenario
    /// and no [`Study`](crate::Study), such as a [comparison](crate::study::compare()) of several.
    /// [`Study::estimator`](crate::Study::estimator) says what is refused.
    ///
    /// Its results have `estimator = own` among their keys. A file cannot hold a function, so a
    /// saved copy does not open until that line is changed.
    pub fn with_estimator(&self, estimator: impl Estimator + 'static) -> Result<Self> {
        self.with_own_estimator(OwnEstimator::new(estimator))
    }

    // Not generic, so that it is compiled once.
    fn with_own_estimator(&self, estimator: OwnEstimator) -> Result<Self> {
        self.validate_each_design()?;
        let scenario = self.estimated_by(estimator)?;
        // Every point makes this check for itself. Making it here too ends a hopeless run at once.
        let first = scenario.point(0);
        let spec = first.spec();
        if let (CorrectionMode::Model, Ok(meter)) = (spec.rig.correction, PowerMeter::at(&spec)) {
            meter
                .check_estimator_allows_correction()
                .map_err(|error| first.location.blame(error))?;
        }
        Ok(scenario)
    }
}

/// An estimator that a [`Study`](crate::Study) has borrowed, and can give each of its runs a copy of.
pub(super) trait BorrowedEstimator: Sync {
    fn given_to(&self, scenario: &Scenario) -> Result<Scenario>;
}

impl<E: Estimator + Clone + 'static> BorrowedEstimator for E {
    fn given_to(&self, scenario: &Scenario) -> Result<Scenario> {
        scenario.with_estimator(self.clone())
    }
}
