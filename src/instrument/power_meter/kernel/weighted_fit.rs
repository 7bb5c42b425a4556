//! The weighted fit for a block of trials.
//!
//! It takes the steps of [`Fit::new`], each as a loop of its own. In one loop every division would
//! wait for the one before it. In short loops the processor overlaps those of many trials.

use crate::instrument::power_meter::estimator::{Fit, Weights};
use crate::monte_carlo::Block;
use crate::monte_carlo::simd::vectorized;
use crate::units::Real;

/// Writes Re Z_X / Re Z_0 times `scale`, less `offset`. The readings are in the order of the arms.
pub(super) fn estimate<F: Real>(
    [forward, reverse]: [[&Block<F>; 3]; 2],
    weights: Weights<F>,
    [scale, offset]: [F; 2],
    scratch: &mut [Block<F>; 3],
    values: &mut Block<F>,
) {
    let ([a, b, c], [d, e, f]) = (forward, reverse);
    // It holds each trial's q until the last loop.
    let ratios = values;
    vectorized! {
        ratios.update(#[inline(always)] |i, _| Fit::first_ratio([a[i], b[i], c[i]], [d[i], e[i], f[i]]));

        let [of_forward, of_reverse, _] = &mut *scratch;
        of_forward.update_with(of_reverse, #[inline(always)] |i, _, _| {
            weights.add_to_sums(0, [a[i], d[i]], ratios[i], (F::zero(), F::zero()))
        });
        for arm in 1..3 {
            let (forward, reverse) = (forward[arm], reverse[arm]);
            of_forward.update_with(of_reverse, #[inline(always)] |i, first, second| {
                weights.add_to_sums(arm, [forward[i], reverse[i]], ratios[i], (first, second))
            });
        }
        ratios.update(#[inline(always)] |i, _| of_reverse[i] / of_forward[i]);

        for (arm, fitted) in scratch.iter_mut().enumerate() {
            let (forward, reverse) = (forward[arm], reverse[arm]);
            fitted.update(#[inline(always)] |i, _| weights.project(arm, [forward[i], reverse[i]], ratios[i]).0);
        }
        let [unknown, standard, direct] = &*scratch;
        ratios.update(#[inline(always)] |i, q| {
            Fit { forward: [unknown[i], standard[i], direct[i]], q }.contrast_ratio() * scale - offset
        });
    }
}
