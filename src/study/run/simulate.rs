//! Synthetic readings, each from the plain cascade.

use crate::diagnostic::{Error, Result};
use crate::measurement::Readings;
use crate::measurement::{Arm, Method};
use crate::monte_carlo::{Input, for_each_trial};
use crate::rig::Rig;
use crate::scenario::{Location, Scenario};

/// The readings of one trial at one point.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// The values of the swept keys.
    pub location: Location,
    /// The trial's number at this point, from 1.
    pub number: u64,
    /// What the meter shows. A reading whose conjugate match does not exist is NaN.
    pub readings: Readings,
    /// The real part of the unknown's whole arm, in ohms or siemens.
    pub actual: f64,
    #[serde(skip)]
    pub(crate) method: Method,
}

/// Hands `take` the readings of `trials` trials at each point, in order.
///
/// They are the trials that a sweep with the random sampler and the same seed runs. If any point
/// cannot be measured, that is an error before the first trial.
pub fn simulate<E: From<Error>>(
    scenario: &Scenario,
    trials: u64,
    take: impl FnMut(Trial) -> Result<(), E>,
) -> Result<(), E> {
    run(scenario, trials, Rig::inputs, take)
}

/// Like [`simulate`], with every random error at 0.
pub fn simulate_exact<E: From<Error>>(
    scenario: &Scenario,
    trials: u64,
    take: impl FnMut(Trial) -> Result<(), E>,
) -> Result<(), E> {
    run(scenario, trials, |_| Vec::new(), take)
}

fn run<E: From<Error>>(
    scenario: &Scenario,
    trials: u64,
    inputs: fn(&Rig) -> Vec<Input>,
    mut take: impl FnMut(Trial) -> Result<(), E>,
) -> Result<(), E> {
    scenario.validate()?;
    let rigs = (0..scenario.point_count()).map(|index| {
        let point = scenario.point(index);
        Rig::new(&point.spec().rig)
            .map_err(|error| point.location.blame(error))
            .map(|rig| (point.location, rig))
    });
    rigs.clone().try_for_each(|rig| rig.map(drop))?;
    for built in rigs {
        let (location, rig) = built?;
        let (actual, method) = (rig.circuit.real_part(Arm::Unknown), rig.circuit.method);
        for_each_trial(&inputs(&rig), trials, scenario.plan().seed, |index, draw| {
            take(Trial {
                location: location.clone(),
                number: index + 1,
                readings: rig.readings(draw),
                actual,
                method,
            })
        })?;
    }
    Ok(())
}
