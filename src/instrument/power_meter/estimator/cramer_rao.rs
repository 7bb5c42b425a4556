//! The least uncertainty that any unbiased estimator can reach under a meter's noise.

use nalgebra::{Matrix4, Vector4};

use super::{Fit, Noise};
use crate::measurement::Readings;
use crate::measurement::{Direction, Reading};

/// The Cramér–Rao bound √(∇ᵀ I⁻¹ ∇) on the standard deviation of the real part, in the unit of
/// the standard, at noise-free `readings`. `None` for a meter without noise.
///
/// The parameters are the logarithms of the four unknowns of [`Fit`]. A normal reading of mean P
/// and variance v(P) adds (1/v + v′²/2v²) ∇P ∇Pᵀ to the information I (Kay, *Fundamentals of
/// Statistical Signal Processing: Estimation Theory*, 3.9).
pub(crate) fn cramer_rao(readings: &Readings, noise: &Noise) -> Option<f64> {
    let mut information = Matrix4::<f64>::zeros();
    for (reading @ Reading { arm, direction }, watts) in
        Reading::ALL.into_iter().zip(readings.sequence())
    {
        let variance = noise.variance(reading, watts);
        let slope = 2.0 * noise.relative_variance(reading) * watts / variance;
        // The parameters are each arm's forward power, then q.
        let mut change = Vector4::zeros();
        change[arm as usize] = watts;
        change.w = if direction == Direction::Reverse { watts } else { 0.0 };
        information += (variance.recip() + slope * slope / 2.0) * change * change.transpose();
    }
    const STEP: f64 = 1e-6;
    let fit = Fit::of(readings, noise);
    let moved = |parameter: usize, step: f64| {
        let mut fit = fit;
        *fit.forward.get_mut(parameter).unwrap_or(&mut fit.q) *= 1.0 + step;
        fit.contrast_ratio()
    };
    let gradient = Vector4::from_fn(|parameter, _| {
        (moved(parameter, STEP) - moved(parameter, -STEP)) / (2.0 * STEP)
    });
    let bound = readings.standard * gradient.dot(&information.cholesky()?.solve(&gradient)).sqrt();
    bound.is_finite().then_some(bound)
}
