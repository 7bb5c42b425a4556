//! What an estimator returns.

/// The unknown's real part, and the three stability factors behind it.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// Re Z_X or Re Y_X, in the unit of the standard.
    pub real_part: f64,
    /// K with the unknown. Each K is NaN if a weighted fit finds no reverse power above 0.
    pub k_unknown: f64,
    /// K with the standard.
    pub k_standard: f64,
    /// K with neither.
    pub k_direct: f64,
}

impl Estimate {
    /// That of an estimator which gives no stability factors.
    pub(crate) fn without_factors(real_part: f64) -> Self {
        Self { real_part, k_unknown: f64::NAN, k_standard: f64::NAN, k_direct: f64::NAN }
    }
}
