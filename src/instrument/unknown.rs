//! The unknown's arm: the part in its holder, behind the resonator that cancels its reactance.
//!
//! ```text
//! generator's side ─ resonator ─ C_r to ground ─ holder with the part ─
//! ```

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::holder::Holder;
use super::part::own_immittance;
use crate::diagnostic::Result;
use crate::measurement::Method;
use crate::network::TwoPort;
use crate::scenario::spec::RigSpec;

#[derive(Clone, Copy, Debug)]
struct Resonator {
    q: f64,
    /// ωC_r, in siemens.
    stray: f64,
    /// The multiple of the right setting that it is set to.
    tuning: f64,
}

/// Values are in ohms, or for admittance in siemens.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnknownArm {
    /// The part's own impedance, or admittance. Its real part is the true value.
    pub(crate) part: Complex64,
    pub(super) holder: Holder,
    resonator: Option<Resonator>,
}

impl UnknownArm {
    pub(super) fn new(spec: &RigSpec) -> Result<Self> {
        let stray = TAU * spec.frequency * spec.resonator_capacitance;
        Ok(Self {
            part: own_immittance(&spec.dut, spec)?,
            holder: Holder::new(spec),
            resonator: spec.resonator_q.map(|q| Resonator {
                q,
                stray,
                tuning: spec.resonator_tuning,
            }),
        })
    }

    pub(crate) fn method(&self) -> Method {
        self.holder.method
    }

    /// The same arm with another part. The resonator is set anew for it.
    pub(crate) fn with_part(&self, part: Complex64) -> Self {
        Self { part, ..*self }
    }

    /// The same for a part that keeps its reactance, or susceptance.
    pub(crate) fn with_real_part(&self, real_part: f64) -> Self {
        self.with_part(Complex64::new(real_part, self.part.im))
    }

    /// Whether its real part is the part's own plus a constant, as it is without strays.
    pub(super) fn is_linear(&self) -> bool {
        self.holder.is_ideal() && self.resonator.is_none_or(|resonator| resonator.stray == 0.0)
    }

    /// What the resonator has to cancel of the held part, whose imaginary part is X or B:
    /// X_c = X/(1 − ωC_r X), or B_c = B + ωC_r.
    fn reactance_to_cancel(&self, resonator: Resonator, held: Complex64) -> f64 {
        match self.method() {
            Method::Impedance => held.im / (1.0 - resonator.stray * held.im),
            Method::Admittance => held.im + resonator.stray,
        }
    }

    /// What the resonator presents at the tuning t: |t X_c|/Q − j t X_c, or the same with B_c.
    fn resonator_setting(&self, resonator: Resonator, held: Complex64) -> Complex64 {
        let cancelled = resonator.tuning * self.reactance_to_cancel(resonator, held);
        Complex64::new(cancelled.abs() / resonator.q, -cancelled)
    }

    /// What the resonator's loss and the holder each add to the real part: |X_c|/Q and Re Z_h − Re Z.
    #[inline]
    pub(super) fn additions(&self) -> [f64; 2] {
        let held = self.holder.holding(self.part);
        let loss =
            self.resonator.map_or(0.0, |resonator| self.resonator_setting(resonator, held).re);
        [loss, held.re - self.part.re]
    }

    /// The whole arm as a two-port, with the generator on its input side.
    // A correction's search spends its time here, and a call would pass the matrix through memory.
    #[inline(always)]
    pub(super) fn network(&self) -> TwoPort {
        let held = self.holder.holding(self.part);
        let Some(resonator) = self.resonator else { return self.holder.placed(held) };
        let setting = self.resonator_setting(resonator, held);
        if self.method() == Method::Admittance || resonator.stray == 0.0 {
            // The elements are all in shunt or all in series, so their imaginary parts add.
            let left = self.reactance_to_cancel(resonator, held) + setting.im;
            return self.holder.placed(Complex64::new(held.re + setting.re, left));
        }
        TwoPort::tee(setting, Complex64::new(0.0, resonator.stray), held)
    }

    /// Its impedance with a short behind it, B/D, or for admittance with an open, A/C. In ohms.
    pub(super) fn terminated(&self) -> Complex64 {
        let [[a, b], [c, d]] = self.network().abcd();
        match self.method() {
            Method::Impedance => b / d,
            Method::Admittance => a / c,
        }
    }
}
