//! The shapes that a random input can have.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, PI, SQRT_2};

use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::function::erf::{erf_inv, erfc};

/// Beyond this many degrees of freedom, a corrected normal is within 10⁻⁶ of Student's t, and the
/// incomplete beta function converges slowly.
const NEARLY_NORMAL: f64 = 2000.0;

/// A distribution in standard form; the model scales it. All are symmetric about 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Distribution {
    /// Mean 0, standard deviation 1.
    Normal,
    /// On ±1.
    #[default]
    Uniform,
    /// On ±1, with its peak at 0.
    Triangular,
    /// On ±1: the sine of a uniform phase, which is the U shape of a mismatch.
    Arcsine,
    /// Student's t.
    Student(DegreesOfFreedom),
}

/// A positive number, held as its bits so that it can be sorted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DegreesOfFreedom(u64);

impl DegreesOfFreedom {
    pub(crate) fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// The z for which a standard normal lies within ±z with probability `coverage`.
pub(crate) fn normal_quantile(coverage: f64) -> f64 {
    SQRT_2 * erf_inv(coverage)
}

impl Distribution {
    /// Student's t, which for infinite degrees of freedom is the normal distribution.
    pub(crate) fn student(degrees_of_freedom: f64) -> Self {
        match degrees_of_freedom.is_finite() {
            true => Self::Student(DegreesOfFreedom(degrees_of_freedom.to_bits())),
            false => Self::Normal,
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::Uniform => "uniform",
            Self::Triangular => "triangular",
            Self::Arcsine => "arcsine",
            Self::Student(_) => "student",
        }
    }

    /// Infinite for all but Student's t.
    pub(crate) fn degrees_of_freedom(self) -> f64 {
        if let Self::Student(freedom) = self { freedom.get() } else { f64::INFINITY }
    }

    /// Whether it lies within ±1.
    pub(crate) fn is_bounded(self) -> bool {
        !matches!(self, Self::Normal | Self::Student(_))
    }

    /// The standard deviation (JCGM 100:2008, 4.3.7, 4.3.9 and H.1.3.4). For Student's t it is the
    /// scale 1, as the GUM counts those wider tails in the coverage factor.
    pub(crate) fn standard_uncertainty(self) -> f64 {
        match self {
            Self::Normal | Self::Student(_) => 1.0,
            Self::Uniform => 3f64.sqrt().recip(),
            Self::Triangular => 6f64.sqrt().recip(),
            Self::Arcsine => FRAC_1_SQRT_2,
        }
    }

    /// The probability of a draw below `x`.
    pub(crate) fn probability_below(self, x: f64) -> f64 {
        let within = x.clamp(-1.0, 1.0);
        match self {
            Self::Normal => erfc(-x / SQRT_2) / 2.0,
            Self::Uniform => (1.0 + within) / 2.0,
            Self::Triangular => 0.5 + within * (1.0 - within.abs() / 2.0),
            Self::Arcsine => 0.5 + within.asin() / PI,
            Self::Student(_) if !x.is_finite() => Self::Normal.probability_below(x),
            Self::Student(freedom) => match StudentsT::new(0.0, 1.0, freedom.get()) {
                Ok(student) if freedom.get() <= NEARLY_NORMAL => student.cdf(x),
                // Abramowitz and Stegun, 26.7.8.
                _ => Self::Normal.probability_below(
                    x * (1.0 - 0.25 / freedom.get()) / (1.0 + x * x / (2.0 * freedom.get())).sqrt(),
                ),
            },
        }
    }

    /// The x for which a draw lies within ±x with probability `coverage`. A negative `coverage`
    /// gives −x, so a uniform draw on ±1 becomes a draw of this distribution.
    pub(crate) fn half_width(self, coverage: f64) -> f64 {
        match self {
            Self::Normal => normal_quantile(coverage),
            Self::Uniform => coverage,
            Self::Triangular => (1.0 - (1.0 - coverage.abs()).sqrt()).copysign(coverage),
            Self::Arcsine => (FRAC_PI_2 * coverage).sin(),
            Self::Student(freedom) => match StudentsT::new(0.0, 1.0, freedom.get()) {
                Ok(student) if freedom.get() <= NEARLY_NORMAL && coverage.abs() < 1.0 => {
                    student.inverse_cdf((1.0 + coverage) / 2.0)
                }
                // Abramowitz and Stegun, 26.7.5.
                _ => {
                    let z = normal_quantile(coverage);
                    z + (z * z * z + z) / (4.0 * freedom.get())
                }
            },
        }
    }
}
