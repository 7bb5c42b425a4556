//! An instrument, its correction, and the true value that they should find.

use std::sync::Arc;

use super::correction::Correction;
use super::failure::Failure;
use super::part::immittance;
use super::power_meter::PowerMeter;
use super::rival::AnyRival;
use super::seam::Instrument;
use super::sources::{Draw, ErrorSources};
use super::unknown::UnknownArm;
use super::warning::PointWarning;
use super::{bridge, network_analyser, slotted_line};
use crate::diagnostic::{Error, Result};
use crate::monte_carlo::{Plan, Statistics, Target, reference_statistics};
use crate::progress::Progress;
use crate::scenario::PointSpec;
use crate::scenario::spec::{CorrectionMode, InstrumentKind, Reference, RigSpec};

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
            InstrumentKind::Bridge => Self::Rival(bridge::new(unknown, sources)?),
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
    pub(crate) instrument: I,
    pub(crate) correction: CorrectionMode,
    /// The real part that errors are relative to, in ohms or siemens.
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

    /// The statistics of the plain trial, with draws of its own for every source.
    pub(crate) fn reference_statistics(
        &self,
        claim: Target,
        plan: &Plan,
        progress: &dyn Progress,
    ) -> Result<Statistics> {
        let mut plain = self.clone();
        if let AnyInstrument::PowerMeter(meter) = &mut plain.instrument {
            meter.sources = meter.sources.with_own_floor();
        }
        let error = |draw: Draw<'_>| plain.error(draw).unwrap_or(f64::NAN);
        reference_statistics(&plain.sources().all_inputs(), error, claim, plan, progress)
    }
}

impl Experiment<PowerMeter> {
    /// For a point whose instrument is the power meter.
    pub(crate) fn of_power_meter(spec: &PointSpec) -> Result<Self> {
        Self::of(PowerMeter::at(spec)?, spec)
    }
}

impl<I: AsRef<dyn Instrument>> Experiment<I> {
    fn of(instrument: I, spec: &PointSpec) -> Result<Self> {
        let reference = reference(spec.reference, &spec.rig, instrument.as_ref().unknown())?;
        if spec.rig.correction == CorrectionMode::Model {
            instrument.as_ref().check_can_be_corrected()?;
        }
        Ok(Self { instrument, correction: spec.rig.correction, reference })
    }

    /// The definition of one trial's relative error.
    pub(crate) fn error(&self, draw: Draw<'_>) -> Result<f64, Failure> {
        let mut estimate = self.instrument().raw_estimate(draw)?;
        if let Some(correction) = self.correction() {
            estimate = correction.apply(estimate)?.in_trial(self.sources(), draw);
        }
        Ok((estimate - self.reference) / self.reference.abs())
    }

    /// The relative error that remains without any random error.
    pub(crate) fn systematic_error(&self) -> Result<f64, Failure> {
        self.error(&|_| 0.0)
    }

    /// The estimate without any random error, if the unknown had this `reference` value and kept
    /// its reactance. NaN if there would be none.
    pub(crate) fn exact_estimate(&self, reference: f64) -> f64 {
        let raw = self.instrument().shown(reference + (self.actual() - self.reference));
        match self.correction() {
            Some(correction) => correction.apply(raw).map_or(f64::NAN, |found| found.real_part),
            None => raw,
        }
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
        warnings.sort_unstable();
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
