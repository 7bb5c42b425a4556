//! The unknown and the standard as bare parts.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::diagnostic::Result;
use crate::measurement::Method;
use crate::scenario::spec::{Package, PartSpec, RigSpec};

/// A package's series inductance in henries and parallel capacitance in farads, from Vishay
/// technical note 60107 (thin film, no pads): the 0402 wrap-around and the 0603 flip chip.
fn parasitics(package: Package) -> (f64, f64) {
    match package {
        Package::Chip0402 => (0.1209e-9, 0.0392e-12),
        Package::Chip0603 => (0.0267e-9, 0.0403e-12),
        Package::Ideal => (0.0, 0.0),
    }
}

/// Gives a part its named package's parasitics as its own, wherever it has none of its own.
pub(super) fn spell_out_package(part: &mut PartSpec) {
    let (inductance, capacitance) = parasitics(part.package);
    part.package_inductance.get_or_insert(inductance);
    part.package_capacitance.get_or_insert(capacitance);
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
pub(crate) fn own_immittance(part: &PartSpec, spec: &RigSpec) -> Result<Complex64> {
    impedance(part, spec.frequency).map(|ohms| immittance(ohms, spec.method))
}

/// The unknown's own real part, its inductor's included, in ohms or siemens; NaN if it has none.
pub(crate) fn actual(spec: &RigSpec) -> f64 {
    own_immittance(&spec.dut, spec).map_or(f64::NAN, |part| part.re)
}
