//! The measuring rig: a [`RigSpec`] becomes six readings.
//!
//! [`Rig::readings`] is the definition, one trial at a time through the plain cascade.
//! [`ArmKernel`] gives the same readings for a block of trials, from a few real coefficients.

mod circuit;
mod kernel;
mod parts;
mod passes;
mod plain;
mod scatter;
mod sources;
mod surface;

pub(crate) use circuit::Circuit;
pub(crate) use kernel::ArmKernel;
pub(crate) use parts::{actual, impedance};
pub(crate) use plain::Draw;
pub(crate) use sources::{Drawn, ErrorSources};

use crate::diagnostic::{Error, Result};
use crate::measurement::Arm;
use crate::monte_carlo::Input;
use crate::scenario::spec::{Reference, RigSpec};

/// A circuit that can measure, and the errors of its instruments.
#[derive(Clone, Debug)]
pub(crate) struct Rig {
    pub(crate) circuit: Circuit,
    pub(crate) sources: ErrorSources,
}

impl Rig {
    pub(crate) fn new(spec: &RigSpec) -> Result<Self> {
        Ok(Self { circuit: Circuit::new(spec)?, sources: ErrorSources::new(spec) })
    }

    /// The real part that errors are relative to, in ohms or siemens.
    pub(crate) fn reference(&self, kind: Reference, spec: &RigSpec) -> Result<f64> {
        let reference = match kind {
            Reference::Actual => self.circuit.real_part(Arm::Unknown),
            Reference::Marked => parts::immittance(spec.dut.resistance.into(), spec.method).re,
        };
        if reference.is_normal() {
            return Ok(reference);
        }
        let message = "the reference value is 0 or infinite, so a relative error has no meaning";
        Err(Error::unmeasurable(message, "give dut.resistance a value other than 0"))
    }

    /// The draws that its active sources need, sorted.
    pub(crate) fn inputs(&self) -> Vec<Input> {
        let mut inputs: Vec<Input> =
            self.sources.active().flat_map(|source| self.sources.inputs(source)).collect();
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }
}

#[cfg(test)]
mod tests;
