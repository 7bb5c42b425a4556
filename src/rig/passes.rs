//! The sources between the cascade and the meter, each as one pass over a block of gains.
//!
//! A pass does nothing when its source is off. `scale` turns g into the reading's own gain.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex;

use super::ErrorSources;
use super::plain::DRIFT_STEPS;
use super::surface::MistunedTransfer;
use crate::measurement::Reading;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{Block, Draws};
use crate::scenario::spec::Source;
use crate::units::Real;

/// No normal draw is larger.
const LARGEST_DRAW: f64 = 7.0;

/// Up to this |x|, five terms of eˣ are good to 3 × 10⁻¹¹.
const SMALL_EXPONENT: f64 = 0.02;

/// One reading's sources and their draws.
#[derive(Clone, Copy)]
pub(super) struct Passes<'a> {
    pub(super) sources: &'a ErrorSources,
    pub(super) reading: Reading,
    pub(super) draws: &'a Draws,
}

impl<'a> Passes<'a> {
    #[inline(always)]
    fn parts<const N: usize>(&self, source: Source) -> [&'a Block<f32>; N] {
        std::array::from_fn(|part| {
            self.draws.of(self.sources.input_part(source, self.reading, part as u8))
        })
    }

    /// The draws of a source; zeros if it is off.
    #[inline(always)]
    pub(super) fn draws_of(&self, source: Source) -> &'a Block<f32> {
        if self.sources.is_on(source) {
            self.draws.of(self.sources.input(source, self.reading))
        } else {
            &Block::ZEROS
        }
    }

    /// Reflections ρs and ρl scale a matched gain by (1 − |ρs|²)(1 − |ρl|²)/|1 − g ρs ρl|²: the
    /// transducer gain of a two-port with S11 = S22 = 0 and S12·S21 = g. Short of the match, the
    /// denominator is that of `beyond_reach`.
    pub(super) fn mistune<F: Real>(
        &self,
        beyond_reach: Option<&MistunedTransfer>,
        gains: &mut Block<F>,
    ) {
        if !self.sources.is_on(Source::Residual) {
            return;
        }
        let (size, one) = (F::of(self.sources[Source::Residual] * FRAC_1_SQRT_2), F::one());
        let [a, b, c, d] = self.parts(Source::Residual);
        if let Some(transfer) = beyond_reach.map(MistunedTransfer::narrowed::<F>) {
            let [contact, x] = [Source::Repeatability, Source::StandardTolerance]
                .map(|source| self.draws_of(source));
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

    /// The switches' leakage: |√g + ε (n + j n′)|², with `root` giving √g from what the block holds.
    fn leak_with<F: Real>(&self, scale: f64, gains: &mut Block<F>, root: impl Fn(F) -> F) {
        let size = F::of(self.sources[Source::SwitchLeakage] / scale.sqrt());
        let [re, im] = self.parts(Source::SwitchLeakage);
        vectorized!(gains.update(
            |i, gain| (root(gain) + size * re.at(i)).squared() + (size * im.at(i)).squared()
        ));
    }

    pub(super) fn leak<F: Real>(&self, scale: f64, gains: &mut Block<F>) {
        if self.sources.is_on(Source::SwitchLeakage) {
            self.leak_with(scale, gains, F::sqrt);
        }
    }

    /// The same where every trial has one `gain`.
    pub(super) fn leak_from<F: Real>(&self, gain: f64, scale: f64, gains: &mut Block<F>) {
        if self.sources.is_on(Source::SwitchLeakage) {
            let root = F::of(gain.sqrt());
            self.leak_with(scale, gains, move |_| root);
        } else {
            vectorized!(gains.fill(F::of(gain)));
        }
    }

    /// The switches' imbalance and repeatability.
    pub(super) fn switch<F: Real>(&self, gains: &mut Block<F>) {
        let paths = [Source::SwitchImbalance, Source::SwitchRepeatability];
        let largest = self.sources[paths[0]] + LARGEST_DRAW * self.sources[paths[1]];
        if largest == 0.0 {
            return;
        }
        let [imbalance, repeatability] = paths.map(|source| F::of(self.sources[source]));
        let [u, n] = paths.map(|source| self.draws_of(source));
        let exponent = move |i: usize| imbalance * u.at(i) + repeatability * n.at(i);
        if largest <= SMALL_EXPONENT {
            vectorized!(gains.update(|i, gain| gain + gain * exp_minus_one::<F, 4>(exponent(i))));
        } else {
            vectorized!(gains.update(|i, gain| gain * exp(exponent(i))));
        }
    }

    /// The generator's errors and the meter's two kinds of nonlinearity, as in
    /// [`ErrorSources::displayed`].
    pub(super) fn distort<F: Real>(&self, scale: f64, gains: &mut Block<F>) {
        let drift = self.reading.position() as f64 / DRIFT_STEPS;
        let factors = [
            (Source::PowerTolerance, 1.0),
            (Source::Drift, drift),
            (Source::Nonlinearity, scale),
            (Source::Linearity, 1.0),
        ];
        for (source, weight) in
            factors.into_iter().filter(|(source, _)| self.sources.is_on(*source))
        {
            let (size, draws) = (F::of(self.sources[source] * weight), self.draws_of(source));
            if source == Source::Nonlinearity {
                vectorized!(gains.update(|i, gain| gain * (F::one() + size * draws.at(i) * gain)));
            } else {
                vectorized!(gains.update(|i, gain| gain * (F::one() + size * draws.at(i))));
            }
        }
    }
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
