//! The paper's estimator.

use super::{Estimate, Failure};
use crate::arrays::Mapped;
use crate::measurement::NAMES;
use crate::measurement::Readings;
use crate::units::Real;

/// K = (1 + g²)/2g with g² = G21·G12 (equations 6 and 9–11). NaN unless both gains are positive
/// and g < 1.
#[inline(always)]
pub(crate) fn stability_factor<F: Real>(forward: F, reverse: F) -> F {
    let (square, half) = (forward * reverse, F::of(0.5));
    let k = (half + half * square) / square.sqrt();
    if (forward > F::zero()) & (reverse > F::zero()) & (square < F::one()) { k } else { F::nan() }
}

/// The same from g itself.
#[inline(always)]
pub(crate) fn stability_factor_of_mean(gain: f64) -> f64 {
    if gain > 0.0 && gain < 1.0 { (0.5 + 0.5 * (gain * gain)) / gain } else { f64::NAN }
}

/// Re Z_X / Re Z_0 = (K_X − K_direct)/(K_0 − K_direct) (equation 5). NaN unless K_0 > K_direct.
#[inline(always)]
pub(crate) fn contrast_ratio<F: Real>(unknown: F, standard: F, direct: F) -> F {
    let ratio = (unknown - direct) / (standard - direct);
    if standard > direct { ratio } else { F::nan() }
}

/// 1/(K_0 − K_direct), by which [`contrast_ratio`] scales. NaN unless K_0 > K_direct.
#[inline(always)]
pub(crate) fn inverse_contrast<F: Real>(standard: F, direct: F) -> F {
    let inverse = (standard - direct).recip();
    if standard > direct { inverse } else { F::nan() }
}

/// The estimate by the paper's equations 5 and 9–11.
///
/// Each arm's readings give g = √(P_forward · P_reverse)/P_G and K = (1 + g²)/2g. Then
/// Re Z_X = Re Z_0 · (K_X − K_direct)/(K_0 − K_direct).
pub fn paper(readings: &Readings) -> Result<Estimate, Failure> {
    Failure::check_references(readings)?;
    Failure::unless_positive(NAMES.into_iter().zip(readings.sequence()))?;
    let Readings { forward, reverse, power, standard } = *readings;
    let k = [0, 1, 2].mapped(|arm| stability_factor(forward[arm] / power, reverse[arm] / power));
    let real_part = standard * contrast_ratio(k[0], k[1], k[2]);
    match real_part {
        _ if k.iter().any(|k| k.is_nan()) => Err(Failure::GainTooHigh),
        _ if !real_part.is_finite() => Err(Failure::NoContrast),
        _ => Ok(Estimate { real_part, k_unknown: k[0], k_standard: k[1], k_direct: k[2] }),
    }
}
