//! From random bits to distributions, without branches or calls, so that loops vectorise.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, LN_2, SQRT_2};

/// What doubling a float adds to its bits.
const DOUBLING: i32 = 1 << 23;

/// The unit in which those bits count a logarithm. Converting from it is left to later polynomials.
const LOG_UNIT: f32 = LN_2 / DOUBLING as f32;

/// Evaluates a polynomial whose coefficients start at the highest power.
#[inline(always)]
fn horner<const N: usize>(x: f32, coefficients: [f32; N]) -> f32 {
    let mut sum = coefficients[0];
    for coefficient in &coefficients[1..] {
        sum = sum * x + coefficient;
    }
    sum
}

/// The coefficients of a polynomial that is `factor` times as large. The compiler works them out.
#[inline(always)]
fn scaled<const N: usize>(factor: f32, mut coefficients: [f32; N]) -> [f32; N] {
    for coefficient in &mut coefficients {
        *coefficient *= factor;
    }
    coefficients
}

/// −ln(x/`one`) in [`LOG_UNIT`]s, for a positive normal float and a power of two.
///
/// It takes ln m = 2 artanh s, with s = (m − 1)/(m + 1) and the mantissa m in √½…√2. The minimax
/// polynomial is good to a relative 1.2 × 10⁻⁷.
#[inline(always)]
fn minus_ln(x: f32, one: f32) -> f32 {
    const ARTANH: [f32; 3] = [0.412_963_84, 0.666_522_2, 2.000_000_2];
    let bits = x.to_bits() as i32;
    let exponent = bits.wrapping_sub((FRAC_1_SQRT_2 * one).to_bits() as i32) & -DOUBLING;
    let mantissa = f32::from_bits(bits.wrapping_sub(exponent) as u32);
    let s = (one - mantissa) / (one + mantissa);
    s * horner(s * s, scaled(LOG_UNIT.recip(), ARTANH)) - exponent as f32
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

/// Arcsine on ±1: sin(π u/2) by Taylor's series, which is good to 6 × 10⁻⁸.
#[inline(always)]
pub(super) fn arcsine(bits: u32) -> f32 {
    const SINE: [f32; 6] =
        [-1.0 / 39_916_800.0, 1.0 / 362_880.0, -1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0];
    let angle = FRAC_PI_2 * uniform(bits);
    (angle * horner(angle * angle, SINE)).clamp(-1.0, 1.0)
}

/// Uniform on ±1 from all 32 bits, for distributions whose far tails need the finer steps.
pub(super) fn fine_uniform(bits: u32) -> f64 {
    (f64::from(bits) + 0.5) / f64::from(1u32 << 31) - 1.0
}

/// Student's t with ν degrees of freedom from two independent words: √(ν (u^(−2/ν) − 1)) times an
/// arcsine draw, where u is uniform on 0 to 1. It is Bailey's polar form of Box and Muller's method.
pub(super) fn student(freedom: f64, radial: u32, angular: u32) -> f32 {
    let u = (1.0 + fine_uniform(radial)) / 2.0;
    (freedom * (-2.0 / freedom * u.ln()).exp_m1()).sqrt() as f32 * arcsine(angular)
}

/// Exponential with the mean 1, in [`LOG_UNIT`]s, from all but the last of `bits`.
#[inline(always)]
pub(super) fn exponential(bits: u32) -> f32 {
    minus_ln((bits >> 1) as i32 as f32 + 0.5, (1u32 << 31) as f32)
}

/// Two independent standard normals by Box and Muller (1958), from the [`exponential`] of the
/// `radial` bits. They reach 6.66 σ.
///
/// The angle is drawn within ±45° of the diagonal, where short minimax polynomials are good to
/// 6 × 10⁻⁷, and the last bit of each word chooses the quadrant.
#[inline(always)]
pub(super) fn normal_pair(exponential: f32, radial: u32, angular: u32) -> (f32, f32) {
    const SINE: [f32; 3] = [8.121_557e-3, -0.166_601_62, 0.999_995];
    const COSINE: [f32; 4] = [-1.358_590_7e-3, 4.165_502_6e-2, -0.499_998_57, 1.0];
    let (radius, unit) = (exponential.sqrt(), LOG_UNIT.sqrt());
    let angle = angular as i32 as f32 * (FRAC_PI_4 / (1u32 << 31) as f32);
    let square = angle * angle;
    let sin = angle * horner(square, scaled(unit, SINE));
    let cos = horner(square, scaled(unit, COSINE));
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
    let (u, w) = (uniform(bits), LOG_UNIT * minus_ln(tail * (2.0 - tail), 1.0));
    let (centre, tail) = (horner(w - 2.5, CENTRE), horner(w.sqrt() - 3.0, TAIL));
    SQRT_2 * u * if w < 5.0 { centre } else { tail }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::monte_carlo::normal_quantile;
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
