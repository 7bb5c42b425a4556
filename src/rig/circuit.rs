//! The cascade between the tuners' transformers, and its terminations.
//!
//! ```text
//! source ─ tuner ─ switch ─ fixture, contact ─ arm ─ shunt C ∥ R ─ two-port ─ switch ─ tuner ─ load
//! ```

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::parts;
use super::surface::Surface;
use crate::diagnostic::{Error, Result};
use crate::measurement::{Arm, Method};
use crate::network::{BestSettings, Terminations, Tuner, TwoPort, matched_gain};
use crate::scenario::spec::{MatchingMode, RigSpec};
use crate::units::Unit;

/// How the tuners are set for an arm's readings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tuning {
    /// To the conjugate match, anew for each reading.
    Matched,
    /// As the matching mode leaves them.
    Held(Terminations),
    /// At the best settings within their reach, which a trial's small changes do not move.
    BeyondReach(Terminations),
}

impl Tuning {
    /// The terminations, if they stay as they are.
    pub(super) fn held(self) -> Option<Terminations> {
        match self {
            Self::Matched => None,
            Self::Held(ends) | Self::BeyondReach(ends) => Some(ends),
        }
    }
}

/// The rig without its random errors. All three of its cascades are stable.
#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    pub(crate) method: Method,
    mode: MatchingMode,
    tuner: Tuner,
    /// The input tuner, its switch and the fixture's series part.
    front: TwoPort,
    /// Each arm's impedance in ohms, or its admittance in siemens, without the resonator.
    arms: [Complex64; 3],
    resonator_q: Option<f64>,
    /// The fixture's shunt part, the two-port, the switch and the output tuner.
    back: TwoPort,
    tunings: [Tuning; 3],
    /// Each arm's g = √(G21·G12) at those tunings.
    gains: [f64; 3],
    asymmetry: f64,
}

impl Circuit {
    pub(super) fn new(spec: &RigSpec) -> Result<Self> {
        let RigSpec { fixture, matching, .. } = spec;
        let omega = TAU * spec.frequency;
        let tuner = Tuner::new(matching.law_at(spec.frequency)?);
        let switch = TwoPort::attenuator(spec.switch_loss_db);
        let series =
            TwoPort::series(Complex64::new(fixture.resistance, omega * fixture.inductance));
        let shunt =
            TwoPort::shunt(Complex64::new(fixture.shunt.recip(), omega * fixture.capacitance));
        let arms =
            [parts::arm(&spec.dut, spec)?, parts::arm(&spec.standard, spec)?, Complex64::ZERO];
        let back = shunt.then(&parts::two_port(spec)?).then(&switch).then(&tuner.from_device);
        let mut circuit = Self {
            method: spec.method,
            mode: matching.mode,
            tuner,
            front: tuner.to_device.then(&switch).then(&series),
            arms,
            resonator_q: spec.resonator_q,
            back,
            tunings: [Tuning::Matched; 3],
            gains: [f64::NAN; 3],
            asymmetry: back.determinant().norm(),
        };
        let cascades = Arm::ALL.map(|arm| circuit.nominal_cascade(arm));
        circuit.check(&cascades)?;
        let tunings = match matching.mode {
            MatchingMode::Each => match cascades
                .each_ref()
                .map(|cascade| circuit.best_tuning(cascade))
            {
                [Some(unknown), Some(standard), Some(direct)] => Some([unknown, standard, direct]),
                _ => None,
            },
            MatchingMode::Once => {
                circuit.tuning_left_from(&cascades[Arm::Direct as usize]).map(|tuning| [tuning; 3])
            }
            MatchingMode::Fixed => {
                Some([Tuning::Held(Terminations::new(matching.source, matching.load)); 3])
            }
        };
        circuit.tunings = tunings.ok_or_else(|| {
            let remedy = "raise matching.vswr, or bring matching.centre nearer 50 Ω";
            Error::unmeasurable("the tuners can present nothing within their reach", remedy)
        })?;
        circuit.gains = Arm::ALL.map(|arm| circuit.gain_of(arm, &cascades[arm as usize]));
        Ok(circuit)
    }

    fn best_tuning(&self, cascade: &TwoPort) -> Option<Tuning> {
        Some(match self.tuner.best_settings(cascade)? {
            BestSettings::Match => Tuning::Matched,
            BestSettings::BeyondReach(ends) => Tuning::BeyondReach(ends),
        })
    }

    /// The tuning that stays when the tuners are set for `cascade` and then left.
    fn tuning_left_from(&self, cascade: &TwoPort) -> Option<Tuning> {
        match self.best_tuning(cascade)? {
            Tuning::Matched => cascade.conjugate_match().map(Tuning::Held),
            held => Some(held),
        }
    }

    fn check(&self, cascades: &[TwoPort; 3]) -> Result<()> {
        let show = |value| self.method.unit().show_rounded(value, 4);
        if !self.arms.iter().all(|arm| arm.is_finite()) {
            let remedy = "use the impedance method for a short circuit, and the admittance method for an open one";
            return Err(Error::unmeasurable("an arm blocks all signal", remedy));
        }
        if self.real_part(Arm::Standard) <= 0.0 {
            let message =
                format!("the standard's real part is {}", show(self.real_part(Arm::Standard)));
            return Err(Error::unmeasurable(message, "use a standard with a positive real part"));
        }
        let Some(unstable) = cascades.iter().find(|cascade| !cascade.is_stable()) else {
            return Ok(());
        };
        let limit =
            self.stability_limit().map(|limit| format!("; the stability limit is {}", show(limit)));
        Err(Error::unmeasurable(
            format!(
                "the two-port is unstable behind {}: K = {}{}",
                show(self.real_part(Arm::Unknown)),
                Unit::Plain.show_rounded(unstable.stability_factor(), 4),
                limit.unwrap_or_default()
            ),
            "keep above the limit, or extend it with fixture.resistance",
        ))
    }

    /// The same circuit with another real part in the unknown's arm, if that is stable. The tuners
    /// are set for it as the matching mode says.
    pub(crate) fn with_unknown(&self, real_part: f64) -> Option<Self> {
        self.with_arm(Arm::Unknown, Complex64::new(real_part, self.arms[Arm::Unknown as usize].im))
    }

    /// The same for the standard's arm.
    pub(crate) fn with_standard(&self, real_part: f64) -> Option<Self> {
        self.with_arm(
            Arm::Standard,
            Complex64::new(real_part, self.arms[Arm::Standard as usize].im),
        )
    }

    /// The same for the whole impedance, or admittance, of the unknown or the standard.
    pub(crate) fn with_arm(&self, arm: Arm, immittance: Complex64) -> Option<Self> {
        let mut other = self.clone();
        other.arms[arm as usize] = immittance;
        let cascade = other.nominal_cascade(arm);
        if !cascade.is_stable() {
            return None;
        }
        if self.mode == MatchingMode::Each {
            other.tunings[arm as usize] = other.best_tuning(&cascade)?;
        }
        other.gains[arm as usize] = other.gain_of(arm, &cascade);
        Some(other)
    }

    /// An arm's nominal real part, in ohms or siemens. The resonator's loss is no part of it.
    pub(crate) fn real_part(&self, arm: Arm) -> f64 {
        self.arms[arm as usize].re
    }

    /// |X|/Q in ohms, or |B|/Q in siemens: what the resonator adds to the unknown's real part.
    pub(crate) fn resonator_loss(&self) -> f64 {
        self.resonator_q.map_or(0.0, |q| self.arms[Arm::Unknown as usize].im.abs() / q)
    }

    pub(super) fn tuning(&self, arm: Arm) -> Tuning {
        self.tunings[arm as usize]
    }

    /// Whether the match of any arm that the tuners are set for is beyond their reach.
    pub(crate) fn is_beyond_reach(&self) -> bool {
        self.tunings.iter().any(|tuning| matches!(tuning, Tuning::BeyondReach(_)))
    }

    /// F²: what the constant losses of the two tuners leave of every reading.
    pub(super) fn far_gain(&self) -> f64 {
        self.tuner.far_gain * self.tuner.far_gain
    }

    /// All that the switch puts in the path for an arm.
    fn immittance(&self, arm: Arm) -> Complex64 {
        match (arm, self.resonator_q) {
            (Arm::Unknown, Some(_)) => (self.real_part(arm) + self.resonator_loss()).into(),
            _ => self.arms[arm as usize],
        }
    }

    fn element(&self, immittance: Complex64) -> TwoPort {
        match self.method {
            Method::Impedance => TwoPort::series(immittance),
            Method::Admittance => TwoPort::shunt(immittance),
        }
    }

    pub(super) fn nominal_cascade(&self, arm: Arm) -> TwoPort {
        self.front.then(&self.element(self.immittance(arm))).then(&self.back)
    }

    /// The whole cascade, with `contact` ohms in series and `offset` added to the arm's real part.
    pub(super) fn cascade(&self, arm: Arm, contact: f64, offset: f64) -> TwoPort {
        let arm = self.element(self.immittance(arm) + offset);
        self.front.then(&TwoPort::series(contact.into())).then(&arm).then(&self.back)
    }

    /// The terminations that an arm's cascade meets; `None` if they should match it and cannot.
    pub(super) fn terminations(&self, arm: Arm, cascade: &TwoPort) -> Option<Terminations> {
        self.tuning(arm).held().or_else(|| cascade.conjugate_match())
    }

    /// g = √(G21·G12) of the cascade, with `contact` ohms in series.
    pub(super) fn mean_gain(&self, arm: Arm, contact: f64) -> f64 {
        self.gain_of(arm, &self.cascade(arm, contact, 0.0))
    }

    /// The same without a contact.
    pub(super) fn nominal_gain(&self, arm: Arm) -> f64 {
        self.gains[arm as usize]
    }

    fn gain_of(&self, arm: Arm, cascade: &TwoPort) -> f64 {
        match self.tuning(arm).held().map(|ends| cascade.transducer_gains(ends)) {
            Some(gains) => (gains.forward * gains.reverse).sqrt(),
            None if cascade.is_stable() => matched_gain(cascade.stability_factor()),
            None => f64::NAN,
        }
    }

    /// g as exact readings show it, from the generator to the meter.
    pub(crate) fn shown_gain(&self, arm: Arm) -> f64 {
        self.nominal_gain(arm) * self.far_gain()
    }

    /// |Z12/Z21|, which no arm, pad or termination changes.
    pub(super) fn asymmetry(&self) -> f64 {
        self.asymmetry
    }

    /// The chain matrix is linear in each element, so with `contact`·c ohms in series and
    /// `offset`·x added to the arm it is Σ Tᵢⱼ cⁱ xʲ over i, j ≤ 1. Returns the Tᵢⱼ that are not 0.
    pub(super) fn expansion(
        &self,
        arm: Arm,
        contact: f64,
        offset: f64,
    ) -> Vec<([usize; 2], TwoPort)> {
        let change = |element: TwoPort| {
            let [[_, b], [c, _]] = element.abcd();
            TwoPort::from_abcd([[Complex64::ZERO, b], [c, Complex64::ZERO]])
        };
        let fronts = [
            Some(self.front),
            (contact != 0.0).then(|| self.front.then(&change(TwoPort::series(contact.into())))),
        ];
        let arms = [
            Some(self.element(self.immittance(arm))),
            (offset != 0.0).then(|| change(self.element(offset.into()))),
        ];
        let term = |[i, j]: [usize; 2]| Some(([i, j], fronts[i]?.then(&arms[j]?).then(&self.back)));
        [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().filter_map(term).collect()
    }

    /// The negative real part of the unknown at which K first falls to 1, if it ever does.
    pub(crate) fn stability_limit(&self) -> Option<f64> {
        let mut reactive = self.clone();
        reactive.arms[Arm::Unknown as usize].re = 0.0;
        let terms = reactive.expansion(Arm::Unknown, 0.0, 1.0);
        let [k0, k1, k2] = Surface::stability_factor(&terms, self.asymmetry()).in_offset();
        // The root of k0 + k1 x + k2 x² = 1 in the form that survives k2 = 0.
        let limit = -2.0 * (k0 - 1.0) / (k1 + (k1 * k1 - 4.0 * k2 * (k0 - 1.0)).sqrt());
        (limit.is_finite() && limit < 0.0).then_some(limit)
    }
}
