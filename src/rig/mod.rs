//! The measuring rig: a [`RigSpec`] becomes six readings.
//!
//! [`Rig::readings`] is the definition, one trial at a time through the plain cascade.
//! [`ArmKernel`] gives the same readings for a block of trials, from a few real coefficients.

mod circuit;
mod kernel;
mod parts;
mod plain;
mod sources;
mod surface;

pub(crate) use circuit::Circuit;
pub(crate) use kernel::ArmKernel;
pub(crate) use parts::actual;
pub(crate) use sources::{Drawn, ErrorSources};

use crate::diagnostic::{Error, Result};
use crate::input::readings::Arm;
use crate::monte_carlo::Input;
use crate::scenario::spec::{Reference, RigSpec, Source};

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

    /// The variance of each arm's readings over their square, from the sources that are drawn
    /// anew for each reading. The floor, which does not scale with the reading, is left out.
    ///
    /// s²/n from the meter, (r ∂ln g/∂R)² from the contact, and 2ρ⁴(1 + g²) from two mistunings.
    pub(crate) fn relative_variances(&self) -> [f64; 3] {
        let [noise, contact, residual] =
            [Source::Noise, Source::Repeatability, Source::Residual].map(|s| self.sources[s]);
        Arm::ALL.map(|arm| {
            let mut variance = noise * noise;
            if contact > 0.0 || residual > 0.0 {
                const STEP: f64 = 1e-4;
                let [below, gain, above] =
                    [-STEP, 0.0, STEP].map(|ohms| self.circuit.mean_gain(arm, ohms));
                variance += (contact * (above - below) / (2.0 * STEP * gain)).powi(2);
                variance += 2.0 * residual.powi(4) * (1.0 + gain * gain);
            }
            variance
        })
    }
}

#[cfg(test)]
mod tests;
