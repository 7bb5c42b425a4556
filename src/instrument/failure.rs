//! Why a measurement gives no estimate.

use std::fmt;

use crate::measurement::{Direction, Reading, Readings};
use crate::units::Unit;

/// Why six readings give no estimate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Failure {
    /// A value that must be positive and finite is not.
    #[non_exhaustive]
    NotPositive {
        /// Its name: `p1x` to `p2`, `pg` or `standard`.
        name: &'static str,
        /// The value.
        value: f64,
    },
    /// √(P_forward · P_reverse) reaches the generator's power, which no stable two-port allows.
    GainTooHigh,
    /// The standard does not raise K above its direct value.
    NoContrast,
    /// No real part would make the scenario's rig show these readings, so none can be corrected.
    NoCorrection,
    /// The uncertain keys reach out of their range, or give a rig that cannot measure.
    ImpossibleRig,
    /// The user's own estimator gave no finite number.
    NoOwnEstimate,
}

impl Failure {
    /// Refuses the first of `values` that is not positive and finite.
    pub(crate) fn unless_positive(
        values: impl IntoIterator<Item = (&'static str, f64)>,
    ) -> Result<(), Self> {
        let offender = values.into_iter().find(|(_, value)| !(value.is_finite() && *value > 0.0));
        offender.map_or(Ok(()), |(name, value)| Err(Self::NotPositive { name, value }))
    }

    pub(crate) fn check_references(readings: &Readings) -> Result<(), Self> {
        Self::unless_positive([("pg", readings.power), ("standard", readings.standard)])
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotPositive { name, value } => {
                let is_reverse = Reading::ALL.iter().any(|reading| {
                    reading.name() == name && reading.direction == Direction::Reverse
                });
                let remedy = if is_reverse {
                    "if it sank into the meter's floor, try the weighted estimator"
                } else {
                    "check it"
                };
                write!(
                    f,
                    "{name} is {}, not a positive number; {remedy}",
                    Unit::Plain.show_rounded(value, 6)
                )
            }
            Self::GainTooHigh => f.write_str(
                "the readings exceed what pg can supply (g ≥ 1); check pg and the units",
            ),
            Self::NoContrast => f.write_str(
                "the standard does not raise K (K_0 ≤ K_direct); check the order of the readings",
            ),
            Self::NoCorrection => f.write_str(
                "no real part makes the scenario's rig show this value, so it cannot be corrected; check the reactance, the frequency and the losses",
            ),
            Self::NoOwnEstimate => f.write_str("your own estimator gave no number for these readings"),
            Self::ImpossibleRig => f.write_str(
                "the uncertain keys reach values that are out of their range, or that give a rig that cannot measure; check the spreads under [uncertain]",
            ),
        }
    }
}

impl std::error::Error for Failure {}
