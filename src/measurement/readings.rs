//! The six readings of one measurement, and whether they give Re Z or Re Y.

use super::order::Arm;
use crate::arrays::Mapped;
use crate::units::Unit;

/// Everything that an estimator may know of one measurement.
///
/// Both arrays run unknown, standard, direct: `p1x p10 p1` forward and `p2x p20 p2` in reverse.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Readings {
    /// The forward powers, in watts.
    pub forward: [f64; 3],
    /// The reverse powers, in watts.
    pub reverse: [f64; 3],
    /// The generator's stated available power P_G, in watts.
    pub power: f64,
    /// The standard's nominal real part: Re Z_0 in ohms, or Re Y_0 in siemens for shunt arms.
    pub standard: f64,
}

impl Readings {
    /// Gathers one measurement. An estimator reports values that make no sense.
    pub fn new(forward: [f64; 3], reverse: [f64; 3], power: f64, standard: f64) -> Self {
        Self { forward, reverse, power, standard }
    }

    /// The largest ratio of reverse to forward power over the least. It is 1 for exact readings.
    pub(crate) fn ratio_spread(&self) -> f64 {
        let [a, b, c] =
            Arm::ALL.mapped(|arm| self.reverse[arm as usize] / self.forward[arm as usize]);
        a.max(b).max(c) / a.min(b).min(c)
    }

    /// From six powers in the order of [`NAMES`](super::NAMES).
    pub(crate) fn from_sequence([a, b, c, d, e, f]: [f64; 6], power: f64, standard: f64) -> Self {
        Self::new([a, b, c], [d, e, f], power, standard)
    }

    /// The six powers in the order of [`NAMES`](super::NAMES).
    pub(crate) fn sequence(&self) -> [f64; 6] {
        let ([a, b, c], [d, e, f]) = (self.forward, self.reverse);
        [a, b, c, d, e, f]
    }
}

/// Whether the arms are in series, and give Re Z, or in shunt, and give Re Y.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Method {
    #[default]
    Impedance,
    Admittance,
}

impl Method {
    pub(crate) fn unit(self) -> Unit {
        match self {
            Self::Impedance => Unit::Ohm,
            Self::Admittance => Unit::Siemens,
        }
    }

    /// The name of the standard's column, without its unit.
    pub(crate) fn standard_name(self) -> &'static str {
        match self {
            Self::Impedance => "r0",
            Self::Admittance => "g0",
        }
    }
}
