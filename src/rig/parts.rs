//! The rig's components at one point: the unknown, the standard and the two-port.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::diagnostic::{Error, Result};
use crate::input::readings::Method;
use crate::network::{REFERENCE, TwoPort};
use crate::scenario::{Key, Point, Value};
use crate::units::Unit;

/// The keys that describe a part.
pub(super) struct Part {
    resistance: Key,
    package: Key,
    inductance: Key,
    inductor_q: Key,
    reactance: Key,
    file: Key,
}

pub(super) const DUT: Part = Part {
    resistance: Key::DutResistance,
    package: Key::DutPackage,
    inductance: Key::DutInductance,
    inductor_q: Key::DutInductorQ,
    reactance: Key::DutReactance,
    file: Key::DutFile,
};

pub(super) const STANDARD: Part = Part {
    resistance: Key::StandardResistance,
    package: Key::StandardPackage,
    inductance: Key::StandardInductance,
    inductor_q: Key::StandardInductorQ,
    reactance: Key::StandardReactance,
    file: Key::StandardFile,
};

/// A package's series inductance in henries and parallel capacitance in farads, from Vishay
/// technical note 60107 (thin film, no pads): the 0402 wrap-around and the 0603 flip chip.
fn parasitics(package: &str) -> (f64, f64) {
    match package {
        "0402" => (0.1209e-9, 0.0392e-12),
        "0603" => (0.0267e-9, 0.0403e-12),
        _ => (0.0, 0.0),
    }
}

/// An impedance as the method sees it: itself, or its admittance.
pub(super) fn immittance(impedance: Complex64, method: Method) -> Complex64 {
    match method {
        Method::Impedance => impedance,
        Method::Admittance => impedance.inv(),
    }
}

impl Part {
    /// Z = ((R + jωL_p) ∥ C_p) + jωL + ωL/Q + jX in ohms, or 1/Z for the admittance method.
    /// A file takes the place of the first term.
    pub(super) fn immittance(&self, point: &Point<'_>) -> Result<Complex64> {
        let frequency = point.number(Key::Frequency);
        let omega = TAU * frequency;
        let body = if let Some(file) = point.file(self.file) {
            file.data.impedance(frequency)?
        } else {
            let (inductance, capacitance) = parasitics(point.choice(self.package));
            let film = Complex64::new(point.number(self.resistance), omega * inductance);
            film / (1.0 + film * Complex64::new(0.0, omega * capacitance))
        };
        let inductor = omega * point.number(self.inductance);
        let added = Complex64::new(
            inductor / point.number(self.inductor_q),
            inductor + point.number(self.reactance),
        );
        Ok(immittance(body + added, point.method()))
    }
}

/// The real part of the unknown's whole arm, in ohms or siemens; NaN if it has none.
pub(crate) fn actual(point: &Point<'_>) -> f64 {
    DUT.immittance(point).map_or(f64::NAN, |arm| arm.re)
}

/// The two-port, which must be stable by itself.
///
/// Datasheet figures mean, at 50 Ω, S21 = 10^(−loss/20) e^(−jωτ), S12 likewise from the
/// isolation, and S11 = S22 = (VSWR − 1)/(VSWR + 1).
pub(super) fn two_port(point: &Point<'_>) -> Result<TwoPort> {
    let frequency = point.number(Key::Frequency);
    let network = if let Some(file) = point.file(Key::TwoPortFile) {
        TwoPort::from_s(file.data.s_parameters(frequency, point.ports())?, REFERENCE)
    } else if let Value::Matrix(z) = point.get(Key::ZMatrix) {
        TwoPort::from_z(**z)
    } else {
        let phase = -TAU * frequency * point.number(Key::Delay);
        let path = |loss| Complex64::from_polar(10f64.powf(-point.number(loss) / 20.0), phase);
        let vswr = point.number(Key::Vswr);
        let reflection = ((vswr - 1.0) / (vswr + 1.0)).into();
        TwoPort::from_s(
            [[reflection, path(Key::Isolation)], [path(Key::InsertionLoss), reflection]],
            REFERENCE,
        )
    };
    let network =
        network.filter(|network| network.determinant().norm().is_normal()).ok_or_else(|| {
            Error::unmeasurable(
                "the two-port passes nothing in one direction",
                "the method needs both S21 and S12",
            )
        })?;
    if network.is_stable() {
        return Ok(network);
    }
    let k = network.stability_factor();
    let cause = if k > 1.0 {
        ", but its port resistances are negative"
    } else {
        ", so it has no conjugate match"
    };
    Err(Error::unmeasurable(
        format!("the two-port is unstable: K = {}{cause}", Unit::Plain.show_rounded(k, 4)),
        "the method needs an unconditionally stable one; use a passive isolator or pad, or another frequency",
    ))
}
