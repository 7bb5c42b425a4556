//! From random bits to distributions, without branches or calls, so that loops vectorise.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_4, LN_2, SQRT_2};

use statrs::function::erf::erf_inv;

/// The z for which a standard normal lies within ±z with probability `coverage`.
pub(crate) fn normal_quantile(coverage: f64) -> f64 {
    std::f64::consts::SQRT_2 * erf_inv(coverage)
}

/// Evaluates a polynomial whose coefficients start at the highest power.
#[inline(always)]
fn horner<const N: usize>(x: f32, coefficients: [f32; N]) -> f32 {
    let mut sum = coefficients[0];
    for coefficient in &coefficients[1..] {
        sum = sum * x + coefficient;
    }
    sum
}

/// −ln x for a positive normal float, from ln m = 2 artanh((m − 1)/(m + 1)) with m in √½…√2.
#[inline(always)]
fn minus_ln(x: f32) -> f32 {
    let bits = x.to_bits() as i32;
    let exponent = bits.wrapping_sub(FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits(bits.wrapping_sub(exponent << 23) as u32);
    let s = (1.0 - mantissa) / (1.0 + mantissa);
    s * horner(s * s, [2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0, 2.0]) - exponent as f32 * LN_2
}

/// Uniform on ±1: the centres of 2²⁴ equal cells, in the order of `bits`.
#[inline(always)]
pub(super) fn uniform(bits: u32) -> f32 {
    (((bits ^ (1 << 31)) as i32 >> 7) | 1) as f32 * (1.0 / (1 << 24) as f32)
}

/// Triangular on ±1, by inverting its distribution function.
#[inline(always)]
pub(super) fn triangular(bits: u32) -> f32 {
    let u = uniform(bits);
    (1.0 - (1.0 - u.abs()).sqrt()).copysign(u)
}

/// Exponential with the mean 1, from all but the last of `bits`.
#[inline(always)]
pub(super) fn exponential(bits: u32) -> f32 {
    minus_ln(((bits >> 1) as i32 as f32 + 0.5) * (1.0 / (1u32 << 31) as f32))
}

/// Two independent standard normals by Box and Muller (1958), from the [`exponential`] of the
/// `radial` bits. They reach 6.66 σ.
///
/// The angle is drawn within ±45° of the diagonal, where short Taylor series are good to
/// 4 × 10⁻⁷, and two spare bits choose the quadrant.
#[inline(always)]
pub(super) fn normal_pair(exponential: f32, radial: u32, angular: u32) -> (f32, f32) {
    let radius = exponential.sqrt();
    let angle = (angular as i32 >> 2) as f32 * (FRAC_PI_4 / (1 << 29) as f32);
    let square = angle * angle;
    let sin = angle * horner(square, [-1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0]);
    let cos = horner(square, [1.0 / 40320.0, -1.0 / 720.0, 1.0 / 24.0, -0.5, 1.0]);
    let signed = |value: f32, bit: u32| f32::from_bits(value.to_bits() ^ (bit << 31));
    (signed(radius * (cos - sin), angular), signed(radius * (cos + sin), radial))
}

/// A standard normal that rises with `bits`, as Sobol points need. It is good to 5.4 σ.
///
/// √2 erf⁻¹(u), with the single-precision coefficients of Giles, "Approximating the erfinv
/// function", *GPU Computing Gems, Jade Edition* (2011).
#[inline(always)]
pub(super) fn ordered_normal(bits: u32) -> f32 {
    const CENTRE: [f32; 9] = [
        2.810_226_4e-8,
        3.432_739_4e-7,
        -3.523_387_7e-6,
        -4.391_506_5e-6,
        2.185_808_7e-4,
        -1.253_725e-3,
        -4.177_681_6e-3,
        0.246_640_73,
        1.501_409_4,
    ];
    const TAIL: [f32; 9] = [
        -2.002_142_6e-4,
        1.009_505_6e-4,
        1.349_343_2e-3,
        -3.673_428_4e-3,
        5.739_507_7e-3,
        -7.622_461e-3,
        9.438_870_5e-3,
        1.001_674,
        2.832_976_8,
    ];
    // 1 − |u| straight from all 32 bits, as the far tail needs finer steps than u has.
    let from_end = (bits ^ ((bits as i32 >> 31) as u32)) as i32;
    let tail = (from_end as f32 + 0.5) * (1.0 / (1u32 << 31) as f32);
    let (u, w) = (uniform(bits), minus_ln(tail * (2.0 - tail)));
    let (centre, tail) = (horner(w - 2.5, CENTRE), horner(w.sqrt() - 3.0, TAIL));
    SQRT_2 * u * if w < 5.0 { centre } else { tail }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    fn spread_bits() -> impl Iterator<Item = u32> {
        (0..32).flat_map(|n| [1 << n, !(1 << n)]).chain((0..=u32::MAX).step_by(65_537))
    }

    #[test]
    fn box_muller_matches_the_standard_library() {
        for (radial, angular) in
            spread_bits().zip(spread_bits().map(|b| b.wrapping_mul(2_654_435_761)))
        {
            let (x, y) = normal_pair(exponential(radial), radial, angular);
            let u = (f64::from(radial >> 1) + 0.5) / 2f64.powi(31);
            assert_near(f64::from(x * x + y * y), -2.0 * u.ln(), 2e-7 - 3e-6 * u.ln());
            if u < 0.99 {
                let angle =
                    std::f64::consts::FRAC_PI_4 * (1.0 + f64::from(angular as i32) / 2f64.powi(31));
                assert_near(f64::from(y.abs().atan2(x.abs())), angle, 1e-6);
            }
        }
    }

    #[test]
    fn the_ordered_normal_matches_statrs() {
        for bits in spread_bits() {
            let expected = normal_quantile((f64::from(bits) + 0.5) / 2f64.powi(31) - 1.0);
            // The coefficients are fitted up to 5.4 σ, which is beyond any coverage that a key takes.
            let allowed = if expected.abs() < 5.4 { 1e-5 } else { 0.05 * expected.abs() };
            assert_near(f64::from(ordered_normal(bits)), expected, allowed);
        }
    }

    #[test]
    fn uniform_draws_are_symmetric_and_inside_the_ends() {
        assert_eq!(uniform(0), -1.0 + 2f32.powi(-24));
        assert!(spread_bits().all(|bits| uniform(bits) == -uniform(!bits)));
    }
}
