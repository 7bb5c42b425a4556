//! One reading's gain from the complex cascade, with nothing precomputed. The kernel reaches the
//! same gain by real polynomials, so each checks the other.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use super::circuit::{Circuit, Tuning};
use crate::instrument::sources::{Draw, ErrorSources};
use crate::measurement::{Arm, Direction, Reading};
use crate::network::Terminations;
use crate::scenario::spec::Source;

/// The transducer gain from the generator to the meter; NaN if the match does not exist.
pub(crate) fn gain(
    circuit: &Circuit,
    sources: &ErrorSources,
    reading: Reading,
    draw: Draw<'_>,
) -> f64 {
    let error = |source| sources.drawn(source, reading, 0, draw);
    let offset = match reading.arm {
        Arm::Standard => circuit.real_part(Arm::Standard) * error(Source::StandardTolerance),
        Arm::Unknown | Arm::Direct => 0.0,
    };
    let cascade = circuit.cascade(reading.arm, error(Source::Repeatability), offset);
    let Some(mut ends) = circuit.terminations(reading.arm, &cascade) else { return f64::NAN };
    if sources.is_on(Source::Residual) {
        let part = |part| sources.drawn(Source::Residual, reading, part, draw) * FRAC_1_SQRT_2;
        let source = Complex64::new(part(0), part(1));
        let mut load = Complex64::new(part(2), part(3));
        if circuit.tuning(reading.arm) == Tuning::Matched {
            // A circular ρ has no preferred phase, so ρl is counted from that of the matched
            // S12·S21. That changes no distribution, and spares the kernel the phase.
            let round_trip = cascade.determinant() / cascade.transfer(ends).powi(2);
            load = load * round_trip.conj() / round_trip.norm();
        }
        ends = Terminations::new(mistuned(ends.source, source), mistuned(ends.load, load));
    }
    let gains = cascade.transducer_gains(ends);
    let gain = match reading.direction {
        Direction::Forward => gains.forward,
        Direction::Reverse => gains.reverse,
    };
    gain * circuit.far_gain()
}

/// The termination whose power-wave reflection against the set one is ρ:
/// Z′ = (Z + ρ Z\*)/(1 − ρ), in ohms (Kurokawa 1965).
fn mistuned(ohms: Complex64, reflection: Complex64) -> Complex64 {
    (ohms + reflection * ohms.conj()) / (1.0 - reflection)
}
