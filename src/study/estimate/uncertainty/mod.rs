//! The uncertainty of real readings, from a scenario that describes the rig behind them.

mod axes;
mod bias;
mod components;
mod consistency;
mod hardware;
mod propagation;
mod rig_check;
mod unknown;

pub(crate) use axes::{check_axes, check_takes_readings};
pub(crate) use bias::BiasedLimits;
use bias::{ExtremePoints, span};
pub(crate) use components::Components;
use hardware::Hardware;
use propagation::Propagation;
use rig_check::PredictedK;
pub(crate) use rig_check::RigDoubt;
use unknown::Unknown;

use num_complex::Complex64;

use crate::diagnostic::Result;
use crate::estimator::{Estimate, Failure};
use crate::instrument::power_meter::{Circuit, PowerMeter};
use crate::instrument::{Correction, ErrorSources, Experiment};
use crate::measurement::{Arm, Readings};
use crate::monte_carlo::ErrorSum;
use crate::scenario::spec::{CorrectionMode, Source};
use crate::scenario::{Location, Scenario};
use crate::study::budget::{NEGLIGIBLE_SHARE, is_harmful};

/// The most points that are searched for the largest bias.
const BIAS_POINTS: u64 = 20_000;

/// Within this share of the scenario's standard, a row's own has the K that the scenario predicts.
const SAME_STANDARD: f64 = 0.02;

/// An estimate with its uncertainty. Values are in the unit of the standard.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Assessment {
    /// By the scenario's estimator, and with its correction if it has one.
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
    /// What the scenario's correction added to the raw estimate, if it has one.
    pub correction: Option<f64>,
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
    experiment: Experiment<PowerMeter>,
    /// The scenario's points with the least and the greatest bias.
    extremes: Vec<Experiment<PowerMeter>>,
    unknown: Unknown,
    /// `None` without uncertain keys.
    hardware: Option<Box<Hardware>>,
    predicted: PredictedK,
    pub(crate) coverage: f64,
    pub(crate) location: Location,
}

/// An assessment with the parts of its uncertainty.
pub(crate) struct Analysis {
    pub(crate) assessment: Assessment,
    pub(crate) components: Components,
    pub(crate) errors: ErrorSum,
    /// The least and the greatest systematic error, however small.
    pub(crate) biases: [f64; 2],
    /// Another real part that the correction could have taken.
    pub(crate) twin: Option<f64>,
    pub(crate) doubt: Option<RigDoubt>,
}

impl Assessor {
    /// The scenario may sweep the unknown and the frequency, which readings do not reveal; the
    /// point with the largest bias then stands for all. Every other key needs one value. With a
    /// correction so do the frequency and whatever sets the unknown's reactance.
    pub fn new(scenario: &Scenario) -> Result<Self> {
        Self::searching(scenario, BIAS_POINTS)
    }

    /// Looks for the largest bias at no more than `most_points`, evenly spread.
    pub(crate) fn searching(scenario: &Scenario, most_points: u64) -> Result<Self> {
        check_takes_readings(scenario)?;
        check_axes(scenario, &[])?;
        let at = |index| {
            let point = scenario.point(index);
            let spec = point.spec();
            let experiment =
                Experiment::of_power_meter(&spec).map_err(|error| point.location.blame(error))?;
            let (unknown, coverage) = (Unknown::new(&spec.rig), spec.claim.coverage);
            let (predicted, extremes) = (PredictedK::default(), Vec::new());
            Ok(Self {
                experiment,
                extremes,
                unknown,
                hardware: None,
                predicted,
                coverage,
                location: point.location,
            })
        };
        let with_bias = |assessor: Self| {
            (assessor.experiment.systematic_error().map_or(f64::INFINITY, f64::abs), assessor)
        };
        let points = scenario.point_count();
        let indices = (0..points).rev().step_by(points.div_ceil(most_points) as usize);
        let (mut predicted, mut extremes) = (PredictedK::default(), ExtremePoints::default());
        let measurable = indices.filter_map(|index| at(index).ok());
        let worst = measurable
            .inspect(|assessor| predicted.include(&assessor.experiment))
            .inspect(|assessor| extremes.include(&assessor.experiment))
            .map(with_bias)
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let extremes = extremes.into_points();
        let found =
            worst.map_or_else(|| at(0), |(_, worst)| Ok(Self { predicted, extremes, ..worst }))?;
        let spec = scenario.point_at(found.location.clone()).spec();
        Ok(Self { hardware: Hardware::new(spec, &found.experiment).map(Box::new), ..found })
    }

    /// The scenario's own stated power.
    pub(crate) fn power(&self) -> f64 {
        self.experiment.instrument.sources.power
    }

    /// The real part of the scenario's own standard.
    pub(crate) fn standard(&self) -> f64 {
        self.experiment.instrument.circuit.real_part(Arm::Standard)
    }

    /// A circuit of the scenario with the standard of these readings, if that is another.
    fn restated(circuit: &Circuit, readings: &Readings) -> Option<Circuit> {
        let ratio = readings.standard / circuit.real_part(Arm::Standard);
        let differs = (ratio - 1.0).abs() > NEGLIGIBLE_SHARE;
        differs.then(|| circuit.with_standard(readings.standard)).flatten()
    }

    /// The least and the greatest estimate that a `part` would give without random errors, on the
    /// rig of these readings.
    fn exact_estimates(&self, readings: &Readings, part: f64) -> [f64; 2] {
        span(self.extremes.iter().map(|point| {
            let meter = &point.instrument;
            let Some(circuit) = Self::restated(&meter.circuit, readings) else {
                return point.exact_estimate(part, readings.power);
            };
            let shift = circuit.real_part(Arm::Standard) - meter.circuit.real_part(Arm::Standard);
            let uncertain = point
                .uncertain
                .as_deref()
                .map(|rig| rig.clone().shifted(Complex64::ZERO, shift).into());
            Experiment { instrument: PowerMeter { circuit, ..meter.clone() }, uncertain, ..*point }
                .exact_estimate(part, readings.power)
        }))
    }

    /// What the biases make of the `limits` of a tolerance.
    pub(crate) fn biased(&self, readings: &Readings, limits: [f64; 2]) -> BiasedLimits {
        BiasedLimits::new(limits, |part| self.exact_estimates(readings, part))
    }

    /// The scenario's experiment with the power, the standard and the unknown of these readings.
    fn matching(&self, readings: &Readings) -> Result<Experiment<PowerMeter>, Failure> {
        let Experiment { instrument: meter, correction, reference, .. } = &self.experiment;
        let raw = meter.estimate(readings)?.real_part;
        let restated = Self::restated(&meter.circuit, readings);
        let circuit = restated.as_ref().unwrap_or(&meter.circuit);
        let circuit = match correction {
            CorrectionMode::Model => self
                .unknown
                .corrected(PowerMeter { circuit: circuit.clone(), ..meter.clone() }, raw)?,
            CorrectionMode::None => circuit.with_unknown(raw).unwrap_or_else(|| circuit.clone()),
        };
        // Against the marked value, what the package and the inductor add stays an error.
        let reference = circuit.real_part(Arm::Unknown) + reference - self.experiment.actual();
        let mut sources = meter.sources.clone();
        sources.power = readings.power;
        let instrument = PowerMeter::of(circuit, sources, meter.estimator);
        Ok(Experiment {
            uncertain: self
                .hardware
                .as_ref()
                .map(|hardware| hardware.round(&instrument))
                .transpose()?
                .flatten(),
            instrument,
            correction: *correction,
            reference,
        })
    }

    /// Estimates the real part, corrects it if the scenario says so, and propagates the scenario's
    /// error sources to it (JCGM 100:2008, equation 13). The interval keeps the shape of the
    /// largest bounded terms, such as the standard's tolerance, and takes all else as normal.
    pub fn assess(&self, readings: &Readings) -> Result<Assessment, Failure> {
        self.analyse(readings).map(|analysis| analysis.assessment)
    }

    pub(crate) fn analyse(&self, readings: &Readings) -> Result<Analysis, Failure> {
        let experiment = self.matching(readings)?;
        let Propagation { mut estimate, mut components, consistency } =
            Propagation::new(&experiment, readings)?;
        let raw = estimate.real_part;
        if let Some(correction) = experiment.correction() {
            estimate.real_part = correct(correction, experiment.sources(), raw, &mut components)?;
        }
        if let Some(hardware) = &self.hardware {
            hardware.propagate(&experiment, estimate.real_part, &mut components)?;
        }
        let errors = components.sum();
        let (uncertainty, reach) =
            (errors.standard_uncertainty(), errors.half_width(self.coverage));
        let systematic_error = experiment.systematic_error();
        let bias = systematic_error.map_or(0.0, |error| error * experiment.reference.abs());
        let doubt = if systematic_error.is_err() && self.experiment.systematic_error().is_err() {
            Some(RigDoubt::Fails)
        } else {
            let check = |arm| self.predicted.check(arm, &estimate, &experiment);
            let is_own_standard = (readings.standard / self.standard() - 1.0).abs() < SAME_STANDARD;
            check(Arm::Direct).or_else(|| is_own_standard.then(|| check(Arm::Standard))?)
        };
        let assessment = Assessment {
            estimate,
            uncertainty,
            interval: [estimate.real_part - reach, estimate.real_part + reach],
            consistency,
            neglected_bias: is_harmful(bias, uncertainty, estimate.real_part).then_some(bias),
            correction: experiment.correction().map(|_| estimate.real_part - raw),
        };
        let part = estimate.real_part;
        let twin = experiment
            .correction()
            .and_then(|correction| correction.twin_of((part, raw), self.experiment.actual()));
        let others = (self.extremes.len() > 1).then(|| self.exact_estimates(readings, part));
        let biases = span(others.into_iter().flatten().map(|other| other - part).chain([bias]));
        Ok(Analysis { assessment, components, errors, biases, twin, doubt })
    }
}

/// The corrected real part. The raw estimate's errors pass through the correction's slope, and
/// its own three terms join them.
fn correct(
    correction: Correction<'_>,
    sources: &ErrorSources,
    raw: f64,
    components: &mut Components,
) -> Result<f64, Failure> {
    let corrected = correction.apply(raw)?;
    let slope = correction.sensitivity(corrected.real_part);
    if !slope.is_finite() {
        return Err(Failure::NoCorrection);
    }
    components.scale(slope);
    for (part, term) in (0..).zip(corrected.terms) {
        let input = sources.trial_input(Source::Correction, part);
        components.add_shared(input, -term * sources[Source::Correction]);
    }
    Ok(corrected.real_part)
}
