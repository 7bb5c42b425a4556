//! Whether six readings agree on reverse over forward power.

use nalgebra::{Matrix3, Vector3};

use crate::estimator::{Fit, Noise};
use crate::measurement::Arm;
use crate::measurement::Readings;

/// exp(−χ²/2): the tail of χ² for the fit's two spare degrees of freedom.
///
/// The misfits e = r − q f have the covariance C, which the `shifts` correlate. With q free to
/// move them along F, χ² = eᵀC⁻¹e − (FᵀC⁻¹e)²/(FᵀC⁻¹F).
pub(super) fn consistency(readings: &Readings, noise: &Noise, shifts: &[[f64; 6]]) -> Option<f64> {
    let Fit { forward, q } = Fit::of(readings, noise);
    let forward = Vector3::from(forward) * readings.power;
    let misfit = |watts: &[f64; 6]| Vector3::from_fn(|arm, _| watts[arm + 3] - q * watts[arm]);
    let noise_variances = Vector3::from_fn(|row, _| {
        let [out, back] = Arm::ALL[row].readings();
        noise.variance(back, q * forward[row]) + q * q * noise.variance(out, forward[row])
    });
    if noise_variances.min() <= 0.0 {
        return None;
    }
    let covariance =
        shifts.iter().map(misfit).fold(Matrix3::from_diagonal(&noise_variances), |sum, shift| {
            sum + shift * shift.transpose()
        });
    let factor = covariance.cholesky()?;
    let (misfit, weighted) = (misfit(&readings.sequence()), factor.solve(&forward));
    let chi_squared =
        misfit.dot(&factor.solve(&misfit)) - misfit.dot(&weighted).powi(2) / forward.dot(&weighted);
    Some((-chi_squared.max(0.0) / 2.0).exp())
}
