//! The paper's method: six power readings through a two-port give Re Z_X.
//!
//! ```text
//!                                       ┌ unknown  ┐
//! generator ─ tuner ─ switch ─ fixture ─┼ standard ┼─ line ─ shunt ─ two-port ─ switch ─ tuner ─ meter
//!                                       └ direct   ┘
//! ```
//!
//! Each arm is read forward and in reverse, at the conjugate match. The two readings give its
//! stability factor K, and Re Z_X = Re Z_0 (K_X − K_direct)/(K_0 − K_direct). The first three methods
//! below are the whole trial. `kernel` gives the same numbers for blocks of trials, faster.

pub mod estimator;

use crate::arrays::Mapped;
use crate::instrument::sources::{Draw, ErrorSources};
use crate::measurement::{Arm, Reading, Readings};
use crate::scenario::spec::{EstimatorKind, Source};
use estimator::{Estimate, Failure, Noise};

/// A circuit that can measure, the errors of its instruments, and an estimator.
#[derive(Clone, Debug)]
pub(crate) struct PowerMeter {
    pub(crate) circuit: Circuit,
    pub(crate) sources: ErrorSources,
    pub(crate) estimator: EstimatorKind,
    /// The user's estimator, where `estimator` is [`EstimatorKind::Own`].
    pub(crate) own: Option<OwnEstimate>,
    /// The scatter of its readings from one to the next.
    pub(crate) noise: Noise,
}

impl PowerMeter {
    /// One trial's six readings. One whose conjugate match does not exist is NaN.
    pub(crate) fn readings(&self, draw: Draw<'_>) -> Readings {
        self.readings_of(&self.circuit, self.sources.power, draw)
    }

    /// The same through any `circuit`, from a generator that truly gives `power` watts.
    pub(super) fn readings_of(&self, circuit: &Circuit, power: f64, draw: Draw<'_>) -> Readings {
        let sources = &self.sources;
        self.labelled(Reading::ALL.mapped(|reading| {
            let gain = cascade::gain(circuit, sources, reading, draw);
            let delivered = power / sources.power;
            reading_errors::displayed(sources, reading, [gain, delivered], draw) * sources.power
        }))
    }

    /// What the scenario's estimator makes of six readings.
    pub(crate) fn estimate(&self, readings: &Readings) -> Result<Estimate, Failure> {
        match &self.own {
            Some(own) => own.of_each(&[*readings])[0].map(Estimate::without_factors),
            None if self.is_weighted() => estimator::weighted(readings, &self.noise),
            None => estimator::paper(readings),
        }
    }
}

pub(crate) mod cascade;
mod circuit;
pub(crate) mod elements;
pub(crate) mod first_order;
pub(super) mod kernel;
mod own_estimate;
pub(crate) mod reading_errors;
mod reading_variance;
mod stated_errors;
mod warnings;

use super::seam::Instrument;
use super::uncertain_rig::TrueRig;
use super::unknown::UnknownArm;
use super::warning::PointWarning;
use crate::diagnostic::{Error, Result};
use crate::scenario::PointSpec;
pub(crate) use circuit::Circuit;
pub(crate) use own_estimate::OwnEstimate;

impl PowerMeter {
    pub(super) fn new(
        spec: &PointSpec,
        unknown: UnknownArm,
        sources: ErrorSources,
    ) -> Result<Self> {
        let meter = Self::of(Circuit::new(&spec.rig, unknown, None)?, sources, spec.estimator);
        Ok(Self { own: OwnEstimate::at(spec), ..meter })
    }

    /// The rig of a point whose instrument is the power meter.
    pub(crate) fn at(spec: &PointSpec) -> Result<Self> {
        Self::new(spec, UnknownArm::new(&spec.rig)?, ErrorSources::new(&spec.rig))
    }

    pub(crate) fn of(circuit: Circuit, sources: ErrorSources, estimator: EstimatorKind) -> Self {
        let noise = reading_variance::noise(&circuit, &sources);
        Self { circuit, sources, estimator, own: None, noise }
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.estimator == EstimatorKind::Weighted
    }

    /// Refuses a user's own estimator for which the correction would be wrong. It is tried on the
    /// unknown's real part, and on half and twice that, as the errors reach to both sides.
    pub(crate) fn check_estimator_allows_correction(&self) -> Result<()> {
        let Some(own) = &self.own else { return Ok(()) };
        let actual = self.circuit.unknown().part.re;
        let circuits = [1.0, 0.5, 2.0].map(|factor| self.circuit.with_unknown(factor * actual));
        let exact = circuits.iter().flatten().map(|circuit| self.exact_readings_of(circuit));
        own.check_has_papers_bias(&Vec::from_iter(exact))
    }

    /// Six powers with the stated power and the standard's nominal value.
    pub(super) fn labelled(&self, watts: [f64; 6]) -> Readings {
        Readings::from_sequence(watts, self.sources.power, self.circuit.real_part(Arm::Standard))
    }

    /// The circuit of a trial's true hardware, with the tuners set on it as an operator would set them.
    #[inline]
    pub(super) fn true_circuit(rig: &TrueRig) -> Result<Circuit, Failure> {
        let circuit = Circuit::new(&rig.spec, rig.unknown, rig.two_port)
            .map_err(|_| Failure::ImpossibleRig)?;
        if rig.standard_shift == 0.0 {
            return Ok(circuit);
        }
        let standard = circuit.real_part(Arm::Standard) + rig.standard_shift;
        circuit.with_standard(standard).ok_or(Failure::ImpossibleRig)
    }

    /// One trial's six readings on its true hardware.
    pub(super) fn readings_on(&self, rig: &TrueRig, draw: Draw<'_>) -> Result<Readings, Failure> {
        Ok(self.readings_of(&Self::true_circuit(rig)?, rig.spec.power, draw))
    }

    /// The readings of the stated rig, without any random error or offset.
    pub(crate) fn exact_readings(&self) -> Readings {
        self.exact_readings_of(&self.circuit)
    }

    fn exact_readings_of(&self, circuit: &Circuit) -> Readings {
        let sources = &self.sources;
        let means = Arm::ALL.mapped(|arm| circuit.shown_gain(arm) * sources.power);
        let [forward, reverse] = [circuit.asymmetry().recip(), circuit.asymmetry()]
            .mapped(|way| means.mapped(|mean| mean * way));
        Readings::new(forward, reverse, sources.power, circuit.real_part(Arm::Standard))
    }

    /// A number for what the readings of all three arms depend on. Rigs that differ in it share no arm.
    pub(super) fn digest_of_all_arms(&self) -> u64 {
        let Self { circuit, sources, .. } = self;
        // The weighted fit is shared only by rigs whose standard reads the same.
        let standard = if self.is_weighted() { circuit.nominal_gain(Arm::Standard) } else { 0.0 };
        sources.of_arm(Arm::Direct).digest([circuit.asymmetry(), circuit.far_gain(), standard])
    }
}

impl Instrument for PowerMeter {
    fn unknown(&self) -> &UnknownArm {
        self.circuit.unknown()
    }

    fn sources(&self) -> &ErrorSources {
        &self.sources
    }

    fn raw_estimate(&self, draw: Draw<'_>) -> Result<f64, Failure> {
        Ok(self.estimate(&self.readings(draw))?.real_part)
    }

    fn raw_estimate_on(&self, rig: &TrueRig, draw: Draw<'_>) -> Result<f64, Failure> {
        Ok(self.estimate(&self.readings_on(rig, draw)?)?.real_part)
    }

    /// The built-in estimators give the same for exact readings. A correction asks that of any other.
    fn shown(&self, real_part: f64) -> f64 {
        let k_of = estimator::stability_factor_of_mean;
        let [standard, direct] =
            [Arm::Standard, Arm::Direct].mapped(|arm| k_of(self.circuit.shown_gain(arm)));
        let unknown = k_of(self.circuit.shown_gain_with_unknown(real_part));
        self.typical_real_part() * estimator::contrast_ratio(unknown, standard, direct)
    }

    fn typical_real_part(&self) -> f64 {
        self.circuit.real_part(Arm::Standard)
    }

    fn raw_scatter(&self) -> f64 {
        first_order::raw_scatter(&self.exact_readings(), &self.noise, &self.sources)
    }

    fn outweighs_single_rounding(&self, ratio: f64) -> bool {
        first_order::outweighs_single_rounding(
            &self.exact_readings(),
            &self.noise,
            self.estimator,
            ratio,
        )
    }

    fn stability_limit(&self) -> Option<f64> {
        self.circuit.stability_limit()
    }

    fn check_can_be_corrected(&self) -> Result<()> {
        if self.circuit.shown_gain_with_unknown(0.0).is_nan() {
            let message = "the rig is unstable behind the unknown's reactance alone";
            return Err(Error::unmeasurable(
                message,
                "set correction.mode to none, or add fixture.resistance",
            ));
        }
        self.check_estimator_allows_correction()
    }

    fn warnings(&self, has_failed_trials: bool) -> Vec<PointWarning> {
        let exact = (&self.exact_readings(), &self.noise);
        warnings::warnings(&self.circuit, &self.sources, exact, self.estimator, has_failed_trials)
    }

    fn cramer_rao(&self) -> Option<f64> {
        // A user's estimator may know more of the rig than the limit assumes, and so beat it.
        if self.own.is_some() {
            return None;
        }
        let meter = Noise::new(self.sources[Source::Noise], self.sources[Source::Floor]).ok()?;
        estimator::cramer_rao(&self.exact_readings(), &meter)
    }
}

#[cfg(test)]
mod tests;
