//! The factors on an arm's two readings that depend on the draws alone. All points of a batch
//! with the same switches, generator and meter use one copy of them.

use super::reading_draws::ReadingDraws;
use crate::arrays::Mapped;
use crate::instrument::power_meter::reading_errors::{PATH_SOURCES, ReadingErrors};
use crate::instrument::power_meter::stated_errors::Effect;
use crate::measurement::ReadingOrder;
use crate::monte_carlo::Block;
use crate::monte_carlo::simd::vectorized;
use crate::scenario::spec::Source;
use crate::scenario::spread::Spread;
use crate::units::Real;

/// No normal draw is larger.
const LARGEST_DRAW: f64 = 7.0;

/// Up to this |x|, five terms of eˣ are good to 3 × 10⁻¹¹.
const SMALL_EXPONENT: f64 = 0.02;

/// One arm's factors for the current block.
#[derive(Clone, Default)]
pub(crate) struct PathFactors<F: Real> {
    /// Forward and reverse.
    factors: [Block<F>; 2],
    /// The revision of the draws, and the sizes of the sources, that they were worked out for.
    made_for: (u64, [f64; 4], Option<f64>, ReadingOrder),
    /// Likewise, the stated errors that they include.
    included: Vec<Spread>,
}

impl<F: Real> PathFactors<F> {
    /// [`ReadingErrors::path`] of both readings. It includes the meter's linearity and the factors
    /// of the stated errors, unless a compression has to come before those.
    pub(super) fn of(&mut self, readings: [ReadingDraws<'_>; 2]) -> &[Block<F>; 2] {
        let ReadingDraws { sources, draws, .. } = readings[0];
        let linearity = (!sources.is_on(Source::Nonlinearity)).then(|| sources[Source::Linearity]);
        let wanted = (
            draws.revision(),
            PATH_SOURCES.mapped(|source| sources[source]),
            linearity,
            sources.order,
        );
        let stated = if linearity.is_some() { &sources.stated[..] } else { &[] };
        if self.made_for != wanted || self.included != stated {
            self.made_for = wanted;
            stated.clone_into(&mut self.included);
            for (reading, factors) in readings.into_iter().zip(&mut self.factors) {
                work_out(reading, linearity.is_some(), factors);
                if !stated.is_empty() {
                    scale_by_stated(reading, factors);
                }
            }
        }
        &self.factors
    }
}

fn work_out<F: Real>(draws: ReadingDraws<'_>, with_linearity: bool, factors: &mut Block<F>) {
    let (sources, errors) = (draws.sources, ReadingErrors::<F>::new(draws.sources, draws.reading));
    let [a, b, c, d] = PATH_SOURCES.mapped(|source| draws.of(source));
    let u = if with_linearity { draws.of(Source::Linearity) } else { &Block::ZEROS };
    let largest =
        sources[Source::SwitchImbalance] + LARGEST_DRAW * sources[Source::SwitchRepeatability];
    vectorized! {
        if largest <= SMALL_EXPONENT {
            factors.update(#[inline(always)] |i, _| {
                errors.path([a.at(i), b.at(i), c.at(i), d.at(i)], small_exp) * errors.linearity(u.at(i))
            });
        } else {
            factors.update(#[inline(always)] |i, _| {
                errors.path([a.at(i), b.at(i), c.at(i), d.at(i)], exp) * errors.linearity(u.at(i))
            });
        }
    }
}

/// Multiplies a block by the factor of each stated error that touches its reading.
pub(super) fn scale_by_stated<F: Real>(draws: ReadingDraws<'_>, values: &mut Block<F>) {
    for (effect, x) in draws.stated() {
        let Effect { ratio, exponent, .. } = effect;
        let [[a, b], [c, d]] = [ratio, exponent].mapped(|line| line.mapped(F::of));
        vectorized! {
            if ratio != [0.0; 2] {
                values.update(|i, value| value * (F::one() + (a + b * x.at(i))));
            }
            if exponent != [0.0; 2] {
                values.update(#[inline(always)] |i, value| value * exp(c + d * x.at(i)));
            }
        }
    }
}

#[inline(always)]
fn small_exp<F: Real>(x: F) -> F {
    F::one() + exp_minus_one::<F, 4>(x)
}

/// eˣ − 1 by Taylor's series up to xᴺ, without a call, so that loops vectorise.
#[inline(always)]
fn exp_minus_one<F: Real, const N: usize>(x: F) -> F {
    const INVERSE_FACTORIALS: [f64; 8] =
        [1.0, 0.5, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0, 1.0 / 5040.0, 1.0 / 40320.0];
    let mut sum = F::of(INVERSE_FACTORIALS[N - 1]);
    for power in (0..N - 1).rev() {
        sum = sum * x + F::of(INVERSE_FACTORIALS[power]);
    }
    sum * x
}

/// eˣ as the 16th power of that series at x/16. In double precision it is good to 10⁻¹⁴ for
/// |x| < 1, and to 10⁻⁸ at 5.3, the most that the switches' keys allow.
#[inline(always)]
fn exp<F: Real>(x: F) -> F {
    let mut excess = exp_minus_one::<F, 8>(x * F::of(1.0 / 16.0));
    // (1 + y)² − 1, which keeps the digits of a small y.
    for _ in 0..4 {
        excess = excess * (F::of(2.0) + excess);
    }
    F::one() + excess
}
