//! What a line of `[error]` does to a reading.
//!
//! An error x in % scales a reading by 1 + x, and one in dB by 10^(x/10). One in watts is added
//! after all factors.

use std::f64::consts::LN_10;

use crate::arrays::Mapped;
use crate::instrument::sources::{Draw, ErrorSources};
use crate::measurement::Reading;
use crate::scenario::spread::Spread;
use crate::units::Unit;

/// A constant, and the factor on a draw.
pub(super) type Line = [f64; 2];

/// One error as three lines in its draw. Its size and its offset each enter the line of their unit.
#[derive(Clone, Copy, Default)]
pub(super) struct Effect {
    /// The reading is scaled by 1 + this.
    pub(super) ratio: Line,
    /// It is scaled by the exponential of this.
    pub(super) exponent: Line,
    /// This is added, in watts.
    pub(super) watts: Line,
}

impl Effect {
    pub(super) fn of(error: &Spread) -> Self {
        let mut effect = Self::default();
        for (term, amount) in [error.offset, error.size].into_iter().enumerate() {
            match amount.unit {
                Unit::Decibel => effect.exponent[term] = amount.number * LN_10 / 10.0,
                Unit::Watt => effect.watts[term] = amount.number,
                _ => effect.ratio[term] = amount.number,
            }
        }
        effect
    }

    /// The variance of a reading over its square, and its variance at zero power in W², to first order.
    pub(super) fn variances(error: &Spread) -> [f64; 2] {
        let Self { ratio, exponent, watts } = Self::of(error);
        [ratio[1] + exponent[1], watts[1]]
            .mapped(|size| (size * error.shape.standard_uncertainty()).powi(2))
    }
}

/// A reading of `power` with all stated errors. Both are in units of the stated power.
pub(super) fn applied(sources: &ErrorSources, reading: Reading, power: f64, draw: Draw<'_>) -> f64 {
    let (mut factor, mut added) = (1.0, 0.0);
    for error in sources.stated.iter().filter(|error| error.touches(reading)) {
        let drawn = if error.is_random() { draw(error.input(reading)) } else { 0.0 };
        let Effect { ratio, exponent, watts } = Effect::of(error);
        let [ratio, exponent, watts] =
            [ratio, exponent, watts].mapped(|[offset, size]| offset + size * drawn);
        factor *= (1.0 + ratio) * exponent.exp();
        added += watts / sources.power;
    }
    power * factor + added
}
