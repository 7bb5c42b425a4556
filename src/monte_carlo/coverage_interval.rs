//! The coverage interval of a bounded error plus a normal one, without trials.

use std::f64::consts::{SQRT_2, TAU};

use statrs::function::erf::erfc;

use super::{Distribution, normal_quantile};

/// The half-width that holds `coverage` of a·x + σ·n, where x has the `shape` and n is normal.
///
/// The sum's distribution function is a finite difference of the normal's repeated integral:
/// the first difference of the first for a uniform x, the second of the second for a triangular.
pub(crate) fn half_width(shape: Distribution, a: f64, sigma: f64, coverage: f64) -> f64 {
    let as_normal = normal_quantile(coverage) * sigma.hypot(a * shape.standard_deviation());
    // Below this the shape is lost in the normal part, and the differences would cancel.
    if shape == Distribution::Normal || a <= 0.01 * sigma {
        return as_normal;
    }
    let (a, unit) = ((a / sigma).min(1e9), sigma.max(a * 1e-9));
    // Φ(z) and its first two integrals.
    let integrals = |z: f64| {
        let (cumulative, density) = (erfc(-z / SQRT_2) / 2.0, (-z * z / 2.0).exp() / TAU.sqrt());
        [cumulative, z * cumulative + density, ((z * z + 1.0) * cumulative + z * density) / 2.0]
    };
    // The distribution function for order 1, and the density for order 0.
    let difference = |z: f64, order: usize| match shape {
        Distribution::Uniform => (integrals(z + a)[order] - integrals(z - a)[order]) / (2.0 * a),
        _ => {
            (integrals(z + a)[order + 1] - 2.0 * integrals(z)[order + 1]
                + integrals(z - a)[order + 1])
                / (a * a)
        }
    };
    // The lower half is convex, so Newton's method falls from the centre without overshooting.
    let mut z = 0.0;
    for _ in 0..60 {
        let step = (difference(z, 1) - (1.0 - coverage) / 2.0) / difference(z, 0);
        z -= step;
        if step.abs() < 1e-7 * z.abs() {
            break;
        }
    }
    -z * unit
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn half_widths_match_quadrature_and_closed_forms() {
        // The first two are scipy's quadratures; see tests/oracles.py.
        assert_close(half_width(Distribution::Uniform, 1.0, 0.2, 0.95), 1.068_973_49, 1e-7);
        assert_close(half_width(Distribution::Triangular, 1.0, 0.2, 0.95), 0.871_951_32, 1e-7);
        assert_close(half_width(Distribution::Uniform, 2.0, 0.0, 0.95), 1.9, 1e-7);
        assert_close(half_width(Distribution::Triangular, 1.0, 0.0, 0.96), 0.8, 1e-7);
        assert_close(half_width(Distribution::Normal, 3.0, 4.0, 0.95), 5.0 * 1.959_964, 1e-6);
        assert_eq!(half_width(Distribution::Uniform, 0.0, 0.0, 0.95), 0.0);
    }
}
