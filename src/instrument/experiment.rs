//! An instrument, its correction, and the true value that they should find.

use std::sync::Arc;

use super::correction::Correction;
use super::failure::Failure;
use super::part::immittance;
use super::power_meter::{OwnEstimate, PowerMeter};
use super::random_source::RandomSource;
use super::rival::AnyRival;
use super::seam::Instrument;
use super::sources::{Draw, ErrorSources};
use super::uncertain_rig::{CorrelatedPair, UncertainRig, ValueDraws};
use super::unknown::UnknownArm;
use super::warning::PointWarning;
use super::{bridge, network_analyser, slotted_line};
use crate::diagnostic::{Error, Result};
use crate::measurement::Readings;
use crate::monte_carlo::{Draws, Input, Plan, Statistics, Target, reference_statistics};
use crate::progress::Progress;
use crate::scenario::PointSpec;
use crate::scenario::spec::{CorrectionMode, InstrumentKind, Reference, RigSpec};
use crate::scenario::spread::Spread;
use crate::sorting::CompactSort;

/// Single precision serves a point whose scatter is at least this many times its rounding.
const LEAST_SCATTER_OVER_ROUNDING: f64 = 1000.0;

/// Whichever instrument a scenario chooses.
#[derive(Clone, Debug)]
#[expect(
    clippy::large_enum_variant,
    reason = "most points have a power meter, and a box for each slows sweeps"
)]
pub(crate) enum AnyInstrument {
    /// Its points can share the work of their arms.
    PowerMeter(PowerMeter),
    Rival(Arc<dyn AnyRival>),
}

impl AnyInstrument {
    fn new(spec: &PointSpec, sources: ErrorSources) -> Result<Self> {
        let (rig, unknown) = (&spec.rig, UnknownArm::new(&spec.rig)?);
        Ok(match rig.instrument {
            InstrumentKind::PowerMeter => {
                Self::PowerMeter(PowerMeter::new(spec, unknown, sources)?)
            }
            InstrumentKind::NetworkAnalyser => {
                Self::Rival(network_analyser::new(rig, unknown, sources)?)
            }
            InstrumentKind::SlottedLine => Self::Rival(slotted_line::new(rig, unknown, sources)?),
            InstrumentKind::Bridge => Self::Rival(bridge::new(rig, unknown, sources)?),
        })
    }
}

impl AsRef<dyn Instrument> for AnyInstrument {
    fn as_ref(&self) -> &(dyn Instrument + 'static) {
        match self {
            Self::PowerMeter(meter) => meter,
            Self::Rival(rival) => &**rival,
        }
    }
}

impl AsRef<dyn Instrument> for PowerMeter {
    fn as_ref(&self) -> &(dyn Instrument + 'static) {
        self
    }
}

/// A point that can be measured.
#[derive(Clone, Debug)]
pub(crate) struct Experiment<I = AnyInstrument> {
    /// As the scenario states it, which is all that its estimator and the correction know.
    pub(crate) instrument: I,
    /// How the true hardware departs from that, if it does.
    pub(crate) uncertain: Option<Arc<UncertainRig>>,
    pub(crate) correction: CorrectionMode,
    /// The real part that errors are relative to, in ohms or siemens. An uncertain part has its own in each trial.
    pub(crate) reference: f64,
}

/// A trial's estimate before any correction, and the value that it should find. In ohms or siemens.
#[derive(Clone, Copy)]
pub(crate) struct RawTrial {
    pub(crate) estimate: f64,
    pub(crate) reference: f64,
}

impl Experiment {
    pub(crate) fn new(spec: &PointSpec) -> Result<Self> {
        Self::of(AnyInstrument::new(spec, ErrorSources::new(&spec.rig))?, spec)
    }

    /// The same distribution of errors, with draws of its own for every source, as a budget needs them.
    pub(crate) fn with_separate_draws(spec: &PointSpec) -> Result<Self> {
        Self::of(AnyInstrument::new(spec, ErrorSources::new(&spec.rig).with_own_floor())?, spec)
    }

    /// A number that points share if they may share work, so that sorting by it brings them together.
    pub(crate) fn sharing_digest(&self) -> u64 {
        match &self.instrument {
            AnyInstrument::PowerMeter(meter) => meter.digest_of_all_arms(),
            AnyInstrument::Rival(rival) => {
                rival.sources().active().fold(0, |bits, source| bits | 1 << source as u32)
            }
        }
    }

    /// The power meter and the user's own estimator, if the point has one.
    pub(super) fn own_estimator(&self) -> Option<(&PowerMeter, &OwnEstimate)> {
        let AnyInstrument::PowerMeter(meter) = &self.instrument else { return None };
        Some((meter, meter.own.as_ref()?))
    }

    /// One trial's readings, and the value that its estimate should find. A rival has no readings.
    pub(super) fn readings_and_reference(
        &self,
        draw: Draw<'_>,
    ) -> Result<(Readings, f64), Failure> {
        let AnyInstrument::PowerMeter(meter) = &self.instrument else {
            return Err(Failure::ImpossibleRig);
        };
        let Some(uncertain) = &self.uncertain else {
            return Ok((meter.readings(draw), self.reference));
        };
        let rig = uncertain.at(&uncertain.draws(draw))?;
        Ok((meter.readings_on(&rig, draw)?, uncertain.reference_of(&rig).unwrap_or(self.reference)))
    }

    /// The [error](Self::error) of each of the first `trials` of a block. A user's own estimator
    /// gets them all in one call.
    pub(crate) fn errors(&self, draws: &Draws, trials: usize) -> Vec<Result<f64, Failure>> {
        let draw_of = |trial: usize| move |input| draws.of(input).at(trial);
        let Some((_, own)) = self.own_estimator() else {
            return (0..trials).map(|trial| self.error(&draw_of(trial))).collect();
        };
        let measured =
            Vec::from_iter((0..trials).map(|trial| self.readings_and_reference(&draw_of(trial))));
        let readings = Vec::from_iter(measured.iter().flatten().map(|(readings, _)| *readings));
        let mut estimates = own.of_each(&readings).into_iter();
        let error = |(trial, measured): (usize, Result<(Readings, f64), Failure>)| {
            let (_, reference) = measured?;
            let estimate = estimates.next().ok_or(Failure::NoOwnEstimate)??;
            self.error_of(RawTrial { estimate, reference }, &draw_of(trial))
        };
        measured.into_iter().enumerate().map(error).collect()
    }

    /// The statistics of the plain trial, with draws of its own for every source.
    pub(crate) fn reference_statistics(
        &self,
        claim: Target,
        plan: &Plan,
        progress: &dyn Progress,
    ) -> Result<Statistics> {
        let mut plain = self.clone();
        if let AnyInstrument::PowerMeter(meter) = &mut plain.instrument {
            meter.sources = meter.sources.clone().with_own_floor();
        }
        let error = |draw: Draw<'_>| plain.error(draw).unwrap_or(f64::NAN);
        reference_statistics(&plain.inputs(), error, claim, plan, progress)
    }
}

impl Experiment<PowerMeter> {
    /// For a point whose instrument is the power meter.
    pub(crate) fn of_power_meter(spec: &PointSpec) -> Result<Self> {
        Self::of(PowerMeter::at(spec)?, spec)
    }

    /// One trial's six readings; NaN where its rig gives none.
    pub(crate) fn readings(&self, draw: Draw<'_>) -> Readings {
        let Some(uncertain) = &self.uncertain else { return self.instrument.readings(draw) };
        let rig = uncertain.at(&uncertain.draws(draw));
        let readings = rig.and_then(|rig| self.instrument.readings_on(&rig, draw));
        readings.unwrap_or_else(|_| self.instrument.labelled([f64::NAN; 6]))
    }

    /// The estimate without any random error, if the unknown had this `reference` value and kept
    /// its reactance, at this stated `power`. NaN if there would be none.
    pub(crate) fn exact_estimate(&self, reference: f64, power: f64) -> f64 {
        let real_part = reference + (self.actual() - self.reference);
        let raw = match self.may_be_offset() {
            true => self.raw_with_offsets(real_part, power).unwrap_or(f64::NAN),
            false => self.instrument.shown(real_part),
        };
        match self.correction() {
            Some(correction) => correction.apply(raw).map_or(f64::NAN, |found| found.real_part),
            None => raw,
        }
    }

    /// The raw estimate of an unknown with this real part, with the offsets and no random error.
    fn raw_with_offsets(&self, real_part: f64, power: f64) -> Option<f64> {
        let mut meter = self.instrument.clone();
        let mut delivered = 1.0;
        let mut circuit = meter.circuit.clone();
        if let Some(uncertain) = &self.uncertain {
            let rig = uncertain.at(&[]).ok()?;
            (circuit, delivered) =
                (PowerMeter::true_circuit(&rig).ok()?, rig.spec.power / meter.sources.power);
        }
        meter.sources.power = power;
        let readings =
            meter.readings_of(&circuit.with_unknown(real_part)?, delivered * power, &|_| 0.0);
        meter.estimate(&readings).ok().map(|estimate| estimate.real_part)
    }
}

impl<I: AsRef<dyn Instrument>> Experiment<I> {
    fn of(instrument: I, spec: &PointSpec) -> Result<Self> {
        let reference = reference(spec.reference, &spec.rig, instrument.as_ref().unknown())?;
        if spec.rig.correction == CorrectionMode::Model {
            instrument.as_ref().check_can_be_corrected()?;
        }
        let uncertain = UncertainRig::new(spec)?.map(Arc::new);
        Ok(Self { instrument, uncertain, correction: spec.rig.correction, reference })
    }

    /// The definition of one trial's relative error.
    pub(crate) fn error(&self, draw: Draw<'_>) -> Result<f64, Failure> {
        self.error_at(&self.value_draws(draw), draw)
    }

    /// The same with the draws of the uncertain values given apart. Any that are left out are 0.
    pub(crate) fn error_at(&self, values: &[f64], draw: Draw<'_>) -> Result<f64, Failure> {
        self.error_of(self.raw_trial(values, draw)?, draw)
    }

    /// The relative error that is left after any correction.
    fn error_of(&self, raw: RawTrial, draw: Draw<'_>) -> Result<f64, Failure> {
        let RawTrial { mut estimate, reference } = raw;
        if let Some(correction) = self.correction() {
            estimate = correction.apply(estimate)?.in_trial(self.sources(), draw);
        }
        Ok((estimate - reference) / reference.abs())
    }

    /// A trial up to its correction. With uncertain keys it builds the rig anew.
    pub(crate) fn raw_trial(&self, values: &[f64], draw: Draw<'_>) -> Result<RawTrial, Failure> {
        let Some(uncertain) = &self.uncertain else {
            let estimate = self.instrument().raw_estimate(draw)?;
            return Ok(RawTrial { estimate, reference: self.reference });
        };
        let rig = uncertain.at(values)?;
        Ok(RawTrial {
            estimate: self.instrument().raw_estimate_on(&rig, draw)?,
            reference: uncertain.reference_of(&rig).unwrap_or(self.reference),
        })
    }

    /// The draw of each uncertain value in a trial.
    pub(super) fn value_draws(&self, draw: Draw<'_>) -> ValueDraws {
        self.uncertain.as_ref().map_or_else(ValueDraws::new, |uncertain| uncertain.draws(draw))
    }

    /// Every draw that a trial takes, sorted.
    pub(crate) fn inputs(&self) -> Vec<Input> {
        let mut inputs = self.sources().all_inputs();
        if let Some(uncertain) = &self.uncertain {
            inputs.extend(uncertain.inputs());
            inputs.sort_unstable();
            inputs.dedup();
        }
        inputs
    }

    /// Every source of random error that is on: the built-in ones, then those that the user states.
    pub(crate) fn random_sources(&self) -> Vec<RandomSource> {
        let of_hardware = self.uncertain.iter().flat_map(|uncertain| uncertain.random_sources());
        self.sources().random_sources().chain(of_hardware).collect()
    }

    pub(crate) fn correlations(&self) -> Vec<CorrelatedPair> {
        self.uncertain.as_ref().map_or_else(Vec::new, |uncertain| uncertain.correlations_of_draws())
    }

    /// Whether a trial without any random error may differ from what the stated instrument shows.
    pub(crate) fn may_be_offset(&self) -> bool {
        self.uncertain.is_some() || self.sources().stated.iter().any(Spread::has_offset)
    }

    /// The relative error that remains without any random error. It includes the stated offsets.
    pub(crate) fn systematic_error(&self) -> Result<f64, Failure> {
        self.error(&|_| 0.0)
    }

    pub(crate) fn instrument(&self) -> &dyn Instrument {
        self.instrument.as_ref()
    }

    pub(crate) fn sources(&self) -> &ErrorSources {
        self.instrument().sources()
    }

    pub(crate) fn correction(&self) -> Option<Correction<'_>> {
        (self.correction == CorrectionMode::Model).then(|| Correction::new(self.instrument()))
    }

    /// The unknown's own real part, in ohms or siemens.
    pub(crate) fn actual(&self) -> f64 {
        self.instrument().unknown().part.re
    }

    /// Whether rounding to single precision stays far below the scatter, and below what the trials
    /// of `plan` resolve. It depends on nothing but the point and the plan.
    pub(crate) fn single_precision_suffices(&self, plan: &Plan) -> bool {
        self.instrument()
            .outweighs_single_rounding(LEAST_SCATTER_OVER_ROUNDING.max(plan.resolved_steps()))
    }

    /// The warnings of this point, likely causes of failed trials first.
    pub(crate) fn warnings(
        &self,
        statistics: &Statistics,
        coverage: f64,
        plan: &Plan,
    ) -> Vec<PointWarning> {
        let mut warnings = self.instrument().warnings(statistics.failed > 0);
        warnings.extend(PointWarning::of_statistics(statistics, coverage, plan));
        warnings.extend(self.has_twin().then_some(PointWarning::TwoRealParts));
        warnings.compact_sort();
        warnings
    }

    /// Whether the correction takes another real part for the unknown's, or could be mistaken so.
    fn has_twin(&self) -> bool {
        self.correction().is_some_and(|correction| {
            let unknown = (self.actual(), self.instrument().shown(self.actual()));
            !correction.gives_back(unknown) || correction.twin_of(unknown, unknown.0).is_some()
        })
    }
}

fn reference(kind: Reference, spec: &RigSpec, unknown: &UnknownArm) -> Result<f64> {
    let reference = match kind {
        Reference::Actual => unknown.part.re,
        Reference::Marked => immittance(spec.dut.resistance.into(), spec.method).re,
    };
    if reference.is_normal() {
        return Ok(reference);
    }
    let message = "the reference value is 0 or infinite, so a relative error has no meaning";
    Err(Error::unmeasurable(message, "give dut.resistance a value other than 0"))
}
