//! The unknown of real readings, as the correction needs it.
//!
//! A package's capacitance makes a resistor's reactance depend on its resistance, which is what
//! the readings are to find. So the two are solved together.

use num_complex::Complex64;

use crate::estimator::Failure;
use crate::instrument::power_meter::{Circuit, PowerMeter};
use crate::instrument::{Correction, impedance};
use crate::measurement::{Arm, Method};
use crate::scenario::spec::{PartSpec, RigSpec};

/// Both searches below shrink their error many times with each step, for parts that the method suits.
const MOST_STEPS: usize = 100;

/// They end at this relative error.
const SEARCH_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(super) struct Unknown {
    /// `None` if its reactance is to stay the scenario's.
    part: Option<PartSpec>,
    frequency: f64,
}

impl Unknown {
    pub(super) fn new(rig: &RigSpec) -> Self {
        let at = |resistance| impedance(&PartSpec { resistance, ..rig.dut.clone() }, rig.frequency);
        let resistance = rig.dut.resistance;
        // Beyond ωRC = 1 the real part falls as the resistance rises, and no longer reveals it.
        // Nor does a conductance, which two resistances share.
        let follows = match (at(resistance), at(resistance + 1.0)) {
            (Ok(here), Ok(above)) => here.im != above.im && above.re > here.re,
            _ => false,
        };
        let part = (follows && rig.method == Method::Impedance).then(|| rig.dut.clone());
        Self { part, frequency: rig.frequency }
    }

    /// The part's impedance when its resistance gives it this real part.
    fn impedance_at(&self, part: &PartSpec, real_part: f64) -> Option<Complex64> {
        let mut part = PartSpec { resistance: real_part, ..part.clone() };
        for _ in 0..MOST_STEPS {
            let ohms = impedance(&part, self.frequency).ok()?;
            if (ohms.re - real_part).abs() <= SEARCH_TOLERANCE * ohms.norm() {
                return Some(Complex64::new(real_part, ohms.im));
            }
            part.resistance += real_part - ohms.re;
        }
        None
    }

    /// The meter's circuit with the unknown that shows the `raw` estimate.
    pub(super) fn corrected(&self, mut meter: PowerMeter, raw: f64) -> Result<Circuit, Failure> {
        for _ in 0..MOST_STEPS {
            let (real_part, circuit) =
                (Correction::new(&meter).apply(raw)?.real_part, &meter.circuit);
            let change = (real_part - circuit.real_part(Arm::Unknown)).abs();
            let is_settled =
                change <= SEARCH_TOLERANCE * (real_part.abs() + circuit.real_part(Arm::Standard));
            let Some(part) = self.part.as_ref().filter(|_| !is_settled) else {
                return circuit.with_unknown(real_part).ok_or(Failure::NoCorrection);
            };
            let ohms = self.impedance_at(part, real_part).ok_or(Failure::NoCorrection)?;
            meter.circuit = circuit.with_unknown_part(ohms).ok_or(Failure::NoCorrection)?;
        }
        Err(Failure::NoCorrection)
    }
}
