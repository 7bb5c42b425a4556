//! The holder of a part: a capacitance across it, and leads outside that.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::measurement::Method;
use crate::network::TwoPort;
use crate::scenario::spec::RigSpec;

/// A holder at one frequency. Parts are impedances in ohms, or for admittance in siemens.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Holder {
    pub(super) method: Method,
    /// jωC, in siemens.
    across: Complex64,
    /// jωL, in ohms.
    leads: Complex64,
}

impl Holder {
    pub(super) fn new(spec: &RigSpec) -> Self {
        let imaginary = |value: f64| Complex64::new(0.0, TAU * spec.frequency * value);
        Self {
            method: spec.method,
            across: imaginary(spec.holder.capacitance),
            leads: imaginary(spec.holder.inductance),
        }
    }

    pub(super) fn is_ideal(&self) -> bool {
        self.across == Complex64::ZERO && self.leads == Complex64::ZERO
    }

    /// Z_h = jωL + Z/(1 + jωC Z), or for admittance 1/Z_h. A part of 0 is the direct arm: a short
    /// in the holder, or for admittance the empty holder.
    #[inline(always)]
    pub(super) fn holding(&self, part: Complex64) -> Complex64 {
        match self.method {
            _ if self.is_ideal() => part,
            Method::Impedance => self.leads + part / self.divisor(part),
            Method::Admittance => (part + self.across) / self.divisor(part),
        }
    }

    /// The derivative of [`Holder::holding`] by the part.
    pub(super) fn slope(&self, part: Complex64) -> Complex64 {
        if self.is_ideal() { Complex64::ONE } else { self.divisor(part).powi(2).inv() }
    }

    #[inline]
    fn divisor(&self, part: Complex64) -> Complex64 {
        match self.method {
            Method::Impedance => 1.0 + self.across * part,
            Method::Admittance => 1.0 + self.leads * (part + self.across),
        }
    }

    /// An impedance in series between two ports, or for admittance an admittance across them.
    pub(super) fn placed(&self, immittance: Complex64) -> TwoPort {
        match self.method {
            Method::Impedance => TwoPort::series(immittance),
            Method::Admittance => TwoPort::shunt(immittance),
        }
    }
}
