//! What the tuners' residual reflections do to a block of gains.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex;

use super::polynomial::MistunedTransfer;
use super::reading_draws::ReadingDraws;
use crate::arrays::Mapped;
use crate::monte_carlo::Block;
use crate::monte_carlo::simd::vectorized;
use crate::scenario::spec::Source;
use crate::units::Real;

/// Reflections ρs and ρl scale a matched gain by (1 − |ρs|²)(1 − |ρl|²)/|1 − g ρs ρl|²: the
/// transducer gain of a two-port with S11 = S22 = 0 and S12·S21 = g. Short of the match, the
/// denominator is that of `beyond_reach`.
pub(super) fn mistune<F: Real>(
    draws: ReadingDraws<'_>,
    beyond_reach: Option<&MistunedTransfer>,
    gains: &mut Block<F>,
) {
    let (size, one) = (F::of(draws.sources[Source::Residual] * FRAC_1_SQRT_2), F::one());
    let [a, b, c, d] = draws.parts(Source::Residual);
    if let Some(transfer) = beyond_reach.map(MistunedTransfer::narrowed::<F>) {
        let [contact, x] =
            [Source::Repeatability, Source::StandardTolerance].mapped(|source| draws.of(source));
        return vectorized! {
            gains.update(#[inline(always)] |i, gain| {
                let source = Complex::new(size * a.at(i), size * b.at(i));
                let load = Complex::new(size * c.at(i), size * d.at(i));
                let accepted = (one - source.norm_sqr()) * (one - load.norm_sqr());
                gain * accepted * transfer.factor(contact.at(i), x.at(i), source, load)
            })
        };
    }
    let variance = size * size;
    vectorized! {
        gains.update(#[inline(always)] |i, gain| {
            let (a, b, c, d): (F, F, F, F) = (a.at(i), b.at(i), c.at(i), d.at(i));
            let (re, im) = (one - gain * variance * (a * c - b * d), gain * variance * (a * d + b * c));
            gain * (one - variance * (a * a + b * b)) * (one - variance * (c * c + d * d)) / (re * re + im * im)
        });
    }
}
