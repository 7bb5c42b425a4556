//! Single trials, each by the plain definition: their readings, or their errors.

use crate::diagnostic::{Error, Result, Warning};
use crate::instrument::Experiment;
use crate::instrument::power_meter::PowerMeter;
use crate::measurement::{Method, Readings};
use crate::monte_carlo::{Input, for_each_block, for_each_trial};
use crate::scenario::{Key, Location, PointSpec, Scenario};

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
    /// The real part of the unknown's whole arm as the scenario states it, in ohms or siemens.
    pub actual: f64,
    #[serde(skip)]
    pub(crate) method: Method,
}

/// The error of one trial at one point.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct TrialError {
    /// The values of the swept keys.
    pub location: Location,
    /// The trial's number at this point, from 1.
    pub number: u64,
    /// The unknown's own real part as the scenario states it, in ohms or siemens.
    pub actual: f64,
    /// The relative error, the correction's included. NaN if the trial gives no estimate.
    pub error: f64,
    /// Why the trial gives no estimate; empty if it gives one. A sweep counts such a trial as outside any limit.
    pub note: String,
    #[serde(skip)]
    pub(crate) method: Method,
}

/// Hands `take` the readings of `trials` trials at each point, in order.
///
/// They are the trials that a sweep with the random sampler and the same seed runs. If any point
/// cannot be measured, that is an error before the first trial. So is a rival instrument, which has no readings.
pub fn simulate<E: From<Error>>(
    scenario: &Scenario,
    trials: u64,
    take: impl FnMut(Trial) -> Result<(), E>,
) -> Result<(), E> {
    readings(scenario, trials, Experiment::inputs, take)
}

/// Like [`simulate`], with every random error at 0. The offsets that a scenario states stay.
pub fn simulate_exact<E: From<Error>>(
    scenario: &Scenario,
    trials: u64,
    take: impl FnMut(Trial) -> Result<(), E>,
) -> Result<(), E> {
    readings(scenario, trials, |_| Vec::new(), take)
}

/// Like [`simulate`], with each trial's error in place of its readings, for any instrument.
pub fn simulate_errors<E: From<Error>>(
    scenario: &Scenario,
    trials: u64,
    mut take: impl FnMut(TrialError) -> Result<(), E>,
) -> Result<(), E> {
    each_point(scenario, Experiment::new, |location, experiment| {
        let (actual, method) = (experiment.actual(), experiment.instrument().unknown().method());
        for_each_block(&experiment.inputs(), trials, scenario.plan().seed, |indices, draws| {
            let errors = experiment.errors(draws, (indices.end - indices.start) as usize);
            indices.zip(errors).try_for_each(|(index, error)| {
                let note = error.err().map_or_else(String::new, |failure| failure.to_string());
                let (location, error) = (location.clone(), error.unwrap_or(f64::NAN));
                take(TrialError { location, number: index + 1, actual, error, note, method })
            })
        })
    })
}

/// What estimates from the readings of [`simulate`] would lack, compared with a sweep.
pub fn missing_from_readings(scenario: &Scenario) -> Option<Warning> {
    let key = Key::CorrectionTolerance;
    (scenario.changes(key) && scenario.idle_because(key).is_none()).then(|| {
        Warning::new(
            "readings do not carry the correction's own error, so their estimates scatter less than a sweep says",
            "for the whole error of each trial, simulate errors instead, as `simulate --errors` does",
        )
    })
}

fn readings<E: From<Error>>(
    scenario: &Scenario,
    trials: u64,
    inputs: fn(&Experiment<PowerMeter>) -> Vec<Input>,
    mut take: impl FnMut(Trial) -> Result<(), E>,
) -> Result<(), E> {
    scenario.check_is_power_meter(
        "simulating readings",
        "ask for the trials' errors instead, as `simulate --errors` does",
    )?;
    each_point(scenario, Experiment::of_power_meter, |location, experiment| {
        let (actual, method) = (experiment.actual(), experiment.instrument().unknown().method());
        for_each_trial(&inputs(experiment), trials, scenario.plan().seed, |index, draw| {
            let (location, readings) = (location.clone(), experiment.readings(draw));
            take(Trial { location, number: index + 1, readings, actual, method })
        })
    })
}

/// Hands `visit` each point's location and what `build` makes of it, once all points can be built.
fn each_point<T, E: From<Error>>(
    scenario: &Scenario,
    build: fn(&PointSpec) -> Result<T>,
    mut visit: impl FnMut(&Location, &T) -> Result<(), E>,
) -> Result<(), E> {
    scenario.validate()?;
    let points = (0..scenario.point_count()).map(|index| {
        let point = scenario.point(index);
        let built = build(&point.spec()).map_err(|error| point.location.blame(error))?;
        Ok::<_, Error>((point.location, built))
    });
    points.clone().try_for_each(|point| point.map(drop))?;
    for point in points {
        let (location, built) = point?;
        visit(&location, &built)?;
    }
    Ok(())
}
