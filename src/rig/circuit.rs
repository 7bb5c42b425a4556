//! The cascade between the tuners, and its terminations.
//!
//! ```text
//! source ─ pad ─ series(fixture + contact) ─ arm ─ shunt(fixture) ─ two-port ─ pad ─ load
//! ```

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::parts;
use super::surface::Surface;
use crate::diagnostic::{Error, Result};
use crate::input::readings::{Arm, Method};
use crate::network::{Terminations, TwoPort};
use crate::scenario::spec::{MatchingMode, RigSpec};
use crate::units::Unit;

/// The rig without its random errors. All three of its cascades are stable.
#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    pub(crate) method: Method,
    /// The input tuner's pad and the fixture's series part.
    front: TwoPort,
    /// Each arm's impedance in ohms, or its admittance in siemens.
    arms: [Complex64; 3],
    /// The fixture's capacitance, the two-port and the output tuner's pad.
    back: TwoPort,
    /// The terminations of every reading; `None` if the tuners match each anew.
    pub(super) held: Option<Terminations>,
}

impl Circuit {
    pub(super) fn new(spec: &RigSpec) -> Result<Self> {
        let RigSpec { fixture, matching, .. } = spec;
        let omega = TAU * spec.frequency;
        let pad = TwoPort::attenuator(matching.loss_db);
        let series = Complex64::new(fixture.resistance, omega * fixture.inductance);
        let shunt = Complex64::new(0.0, omega * fixture.capacitance);
        let mut circuit = Self {
            method: spec.method,
            front: pad.then(&TwoPort::series(series)),
            arms: [
                parts::arm(&spec.dut, spec)?,
                parts::arm(&spec.standard, spec)?,
                Complex64::ZERO,
            ],
            back: TwoPort::shunt(shunt).then(&parts::two_port(spec)?).then(&pad),
            held: None,
        };
        circuit.check()?;
        circuit.held = match matching.mode {
            MatchingMode::Each => None,
            MatchingMode::Once => circuit.cascade(Arm::Direct, 0.0, 0.0).conjugate_match(),
            MatchingMode::Fixed => Some(Terminations::new(matching.source, matching.load)),
        };
        Ok(circuit)
    }

    fn check(&self) -> Result<()> {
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
        let Some(unstable) =
            Arm::ALL.map(|arm| self.cascade(arm, 0.0, 0.0)).into_iter().find(|c| !c.is_stable())
        else {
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

    /// The same circuit with another real part in the unknown's arm, if that is stable.
    pub(crate) fn with_unknown(&self, real_part: f64) -> Option<Self> {
        let mut other = self.clone();
        other.arms[Arm::Unknown as usize].re = real_part;
        other.cascade(Arm::Unknown, 0.0, 0.0).is_stable().then_some(other)
    }

    /// An arm's nominal real part, in ohms or siemens.
    pub(crate) fn real_part(&self, arm: Arm) -> f64 {
        self.arms[arm as usize].re
    }

    fn element(&self, immittance: Complex64) -> TwoPort {
        match self.method {
            Method::Impedance => TwoPort::series(immittance),
            Method::Admittance => TwoPort::shunt(immittance),
        }
    }

    /// The whole cascade, with `contact` ohms in series and `offset` added to the arm's real part.
    pub(super) fn cascade(&self, arm: Arm, contact: f64, offset: f64) -> TwoPort {
        let arm = self.element(self.arms[arm as usize] + offset);
        self.front.then(&TwoPort::series(contact.into())).then(&arm).then(&self.back)
    }

    /// The terminations that a cascade meets; `None` if they should match it and cannot.
    pub(super) fn terminations(&self, cascade: &TwoPort) -> Option<Terminations> {
        self.held.or_else(|| cascade.conjugate_match())
    }

    /// g = √(G21·G12) with `contact` ohms in series.
    pub(super) fn mean_gain(&self, arm: Arm, contact: f64) -> f64 {
        let cascade = self.cascade(arm, contact, 0.0);
        let gains = self.terminations(&cascade).map(|ends| cascade.transducer_gains(ends));
        gains.map_or(f64::NAN, |gains| (gains.forward * gains.reverse).sqrt())
    }

    /// |Z12/Z21|, which no arm, pad or termination changes.
    pub(super) fn asymmetry(&self) -> f64 {
        self.back.determinant().norm()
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
            Some(self.element(self.arms[arm as usize])),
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
