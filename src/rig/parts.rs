//! The rig's components at one point: the unknown, the standard and the two-port.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::diagnostic::{Error, Result};
use crate::measurement::Method;
use crate::network::{REFERENCE, TwoPort};
use crate::scenario::spec::{Datasheet, Package, PartSpec, RigSpec, TwoPortForm};
use crate::units::Unit;

/// A package's series inductance in henries and parallel capacitance in farads, from Vishay
/// technical note 60107 (thin film, no pads): the 0402 wrap-around and the 0603 flip chip.
fn parasitics(package: Package) -> (f64, f64) {
    match package {
        Package::Chip0402 => (0.1209e-9, 0.0392e-12),
        Package::Chip0603 => (0.0267e-9, 0.0403e-12),
        Package::Ideal => (0.0, 0.0),
    }
}

/// An impedance as the method sees it: itself, or its admittance.
pub(super) fn immittance(impedance: Complex64, method: Method) -> Complex64 {
    match method {
        Method::Impedance => impedance,
        Method::Admittance => impedance.inv(),
    }
}

/// Z = ((R + jωL_p) ∥ C_p) + (jωL + ωL/Q) + jX in ohms. A file can take the place of either bracket.
pub(crate) fn impedance(part: &PartSpec, frequency: f64) -> Result<Complex64> {
    let omega = TAU * frequency;
    let body = if let Some(file) = &part.file {
        file.data.part_impedance(frequency, part.connection)?
    } else {
        let (inductance, capacitance) = parasitics(part.package);
        let inductance = part.package_inductance.unwrap_or(inductance);
        let capacitance = part.package_capacitance.unwrap_or(capacitance);
        let film = Complex64::new(part.resistance, omega * inductance);
        film / (1.0 + film * Complex64::new(0.0, omega * capacitance))
    };
    let inductor = if let Some(file) = &part.inductor_file {
        file.data.part_impedance(frequency, part.connection)?
    } else {
        let reactance = omega * part.inductance;
        Complex64::new(reactance / part.inductor_q, reactance)
    };
    Ok(body + (inductor + Complex64::new(0.0, part.reactance)))
}

/// A part as the method sees it, in ohms or siemens.
pub(super) fn arm(part: &PartSpec, spec: &RigSpec) -> Result<Complex64> {
    impedance(part, spec.frequency).map(|ohms| immittance(ohms, spec.method))
}

/// The real part of the unknown's whole arm, in ohms or siemens; NaN if it has none.
pub(crate) fn actual(spec: &RigSpec) -> f64 {
    arm(&spec.dut, spec).map_or(f64::NAN, |arm| arm.re)
}

/// At 50 Ω, S21 = 10^(−loss/20) e^(−jωτ), S12 likewise from the isolation, and
/// S11 = S22 = (VSWR − 1)/(VSWR + 1).
fn from_datasheet(figures: Datasheet, frequency: f64) -> Option<TwoPort> {
    let phase = -TAU * frequency * figures.delay;
    let path = |loss_db: f64| Complex64::from_polar(10f64.powf(-loss_db / 20.0), phase);
    let reflection = ((figures.vswr - 1.0) / (figures.vswr + 1.0)).into();
    let [forward, reverse] = [figures.insertion_loss_db, figures.isolation_db].map(path);
    TwoPort::from_s([[reflection, reverse], [forward, reflection]], REFERENCE)
}

/// The two-port, which must be stable by itself.
pub(super) fn two_port(spec: &RigSpec) -> Result<TwoPort> {
    let network = match spec.two_port.form() {
        TwoPortForm::Datasheet(figures) => from_datasheet(figures, spec.frequency),
        TwoPortForm::ZMatrix(z) => TwoPort::from_z(z),
        TwoPortForm::File { file, ports } => {
            TwoPort::from_s(file.data.s_parameters(spec.frequency, ports)?, REFERENCE)
        }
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
