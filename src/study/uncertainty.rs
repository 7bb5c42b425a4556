//! The uncertainty of real readings, from a scenario that describes the rig behind them.

use nalgebra::{Matrix3, Vector3};

use super::experiment::Experiment;
use crate::diagnostic::{Error, Result};
use crate::estimator::{Estimate, Estimator, Failure, Fit, Noise};
use crate::input::Readings;
use crate::input::readings::{Arm, Method, Reading};
use crate::monte_carlo::{Input, half_width};
use crate::rig::{Drawn, Rig};
use crate::scenario::spec::Source;
use crate::scenario::{Key, Location, Scenario};

/// The most points that are searched for the largest bias.
const BIAS_POINTS: u64 = 20_000;

/// An estimate with its uncertainty. Values are in the unit of the standard.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Assessment {
    /// By the scenario's estimator.
    pub estimate: Estimate,
    /// The standard uncertainty, propagated to first order.
    pub uncertainty: f64,
    /// The interval that holds the true value with the probability `claim.coverage`.
    pub interval: [f64; 2],
    /// The chance that sound readings would disagree this much on reverse over forward power.
    /// `None` if the scenario gives single readings no scatter.
    pub consistency: Option<f64>,
    /// The systematic error that the scenario implies at this value, if it is large
    /// enough to spoil the interval, which leaves it out.
    pub neglected_bias: Option<f64>,
}

/// Gives readings an uncertainty.
///
/// ```
/// use rollett::{Readings, Scenario, study::Assessor};
///
/// let assessor = Assessor::new(&Scenario::paper())?;
/// let readings = Readings::new([6.95e-3, 4.46e-3, 8.09e-3], [87.5e-6, 56.1e-6, 101.8e-6], 0.01, 50.0);
/// let [low, high] = assessor.assess(&readings)?.interval;
/// assert!(low < 10.0 && 10.0 < high);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Assessor {
    experiment: Experiment,
    coverage: f64,
    pub(crate) location: Location,
}

impl Assessor {
    /// The scenario may sweep the unknown and the frequency, which readings do not reveal; the
    /// point with the largest bias then stands for all. Every other key needs one value.
    pub fn new(scenario: &Scenario) -> Result<Self> {
        scenario.validate()?;
        let is_instrument = |key: Key| key != Key::Frequency && !key.is_of_dut();
        if let Some(axis) =
            scenario.axes().iter().find(|axis| axis.len() > 1 && is_instrument(axis.key))
        {
            let message = format!("{} is swept, but the readings came from one rig", axis.key);
            return Err(Error::input(message, "give it one value")
                .with_flag_remedy(format!("give it one value, like --set {}=VALUE", axis.key)));
        }
        let at = |index| {
            let point = scenario.point(index);
            let spec = point.spec();
            let experiment = Experiment::new(&spec).map_err(|error| point.location.blame(error))?;
            Ok(Self { experiment, coverage: spec.claim.coverage, location: point.location })
        };
        let bias = |assessor: &Self| {
            assessor.experiment.systematic_error().map_or(f64::INFINITY, f64::abs)
        };
        let points = scenario.point_count();
        let indices = (0..points).rev().step_by(points.div_ceil(BIAS_POINTS) as usize);
        indices
            .filter_map(|index| at(index).ok())
            .max_by(|a, b| bias(a).total_cmp(&bias(b)))
            .map_or_else(|| at(0), Ok)
    }

    pub(crate) fn method(&self) -> Method {
        self.experiment.rig.circuit.method
    }

    /// The scenario's own stated power and standard.
    pub(crate) fn power_and_standard(&self) -> [f64; 2] {
        let rig = &self.experiment.rig;
        [rig.sources.power, rig.circuit.real_part(Arm::Standard)]
    }

    /// The scenario's experiment with the unknown that these readings show.
    fn matching(&self, real_part: f64) -> Experiment {
        let Experiment { rig, estimator, correction, reference } = &self.experiment;
        let Some(circuit) = rig.circuit.with_unknown(real_part) else {
            return self.experiment.clone();
        };
        // Against the marked value, what the package and the inductor add stays an error.
        let reference = real_part + reference - rig.circuit.real_part(Arm::Unknown);
        let rig = Rig { circuit, sources: rig.sources };
        let estimator = Estimator::new(estimator.kind(), &rig);
        Experiment { rig, estimator, correction: correction.clone(), reference }
    }

    /// Estimates the real part, and propagates the scenario's error sources to it (JCGM 100:2008,
    /// equation 13). The interval takes the standard's tolerance in its own distribution, and
    /// all else as normal.
    pub fn assess(&self, readings: &Readings) -> Result<Assessment, Failure> {
        let experiment = self.matching(self.experiment.estimator.estimate(readings)?.real_part);
        let (estimator, sources) = (experiment.estimator, &experiment.rig.sources);
        let estimate = estimator.estimate(readings)?;
        let (noise, watts) = (Noise::of(&experiment.rig), readings.sequence());

        let mut slopes = [0.0; 6];
        for (k, slope) in slopes.iter_mut().enumerate() {
            let (mut moved, step) = (watts, 1e-7 * watts[k].abs().max(noise.floor));
            moved[k] += step;
            let there = estimator.estimate(&Readings::from_sequence(
                moved,
                readings.power,
                readings.standard,
            ))?;
            *slope = (there.real_part - estimate.real_part) / step;
        }
        // What one standard deviation of each draw that several readings share does to them.
        let shift = |own: Input| {
            let deviation = own.distribution.standard_deviation();
            let draw = |input| {
                if input == own { deviation } else { 0.0 }
            };
            Reading::ALL.map(|reading| {
                let watts = watts[reading.position()];
                sources.displayed(reading, watts, &draw) - watts
            })
        };
        let is_shared = |source: &Source| {
            source.drawn() != Drawn::PerReading && *source != Source::StandardTolerance
        };
        let shifts: Vec<[f64; 6]> = sources
            .active()
            .filter(is_shared)
            .flat_map(|source| sources.inputs(source))
            .map(shift)
            .collect();
        let separate =
            (0..6).map(|k| slopes[k] * slopes[k] * noise.variance(Reading::ALL[k].arm, watts[k]));
        let shared =
            shifts.iter().map(|shift| (0..6).map(|k| slopes[k] * shift[k]).sum::<f64>().powi(2));
        let sigma = separate.chain(shared).sum::<f64>().sqrt();

        let shape = sources.distribution(Source::StandardTolerance);
        let tolerance = sources[Source::StandardTolerance] * estimate.real_part.abs();
        let uncertainty = sigma.hypot(tolerance * shape.standard_deviation());
        let reach = half_width(shape, tolerance, sigma, self.coverage);
        let bias =
            experiment.systematic_error().ok().map(|error| error * experiment.reference.abs());
        // A bias of 0.3 u costs a 95 % interval one point of coverage.
        let spoils =
            |bias: &f64| bias.abs() > (0.3 * uncertainty).max(1e-9 * estimate.real_part.abs());
        Ok(Assessment {
            estimate,
            uncertainty,
            interval: [estimate.real_part - reach, estimate.real_part + reach],
            consistency: consistency(readings, &noise, &shifts),
            neglected_bias: bias.filter(spoils),
        })
    }
}

/// exp(−χ²/2): the tail of χ² for the fit's two spare degrees of freedom.
///
/// The misfits e = r − q f have the covariance C, which the `shifts` correlate. With q free to
/// move them along F, χ² = eᵀC⁻¹e − (FᵀC⁻¹e)²/(FᵀC⁻¹F).
fn consistency(readings: &Readings, noise: &Noise, shifts: &[[f64; 6]]) -> Option<f64> {
    let Fit { forward, q } = Fit::of(readings, noise);
    let forward = Vector3::from(forward) * readings.power;
    let misfit = |watts: &[f64; 6]| Vector3::from_fn(|arm, _| watts[arm + 3] - q * watts[arm]);
    let own = Vector3::from_fn(|row, _| {
        let arm = Arm::ALL[row];
        noise.variance(arm, q * forward[row]) + q * q * noise.variance(arm, forward[row])
    });
    if own.min() <= 0.0 {
        return None;
    }
    let covariance = shifts
        .iter()
        .map(misfit)
        .fold(Matrix3::from_diagonal(&own), |sum, shift| sum + shift * shift.transpose());
    let factor = covariance.cholesky()?;
    let (misfit, weighted) = (misfit(&readings.sequence()), factor.solve(&forward));
    let chi_squared =
        misfit.dot(&factor.solve(&misfit)) - misfit.dot(&weighted).powi(2) / forward.dot(&weighted);
    Some((-chi_squared.max(0.0) / 2.0).exp())
}
