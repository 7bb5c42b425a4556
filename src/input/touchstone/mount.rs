//! How a two-port's data show a part in series or in shunt.

use crate::arrays::Mapped;
use crate::network::Parameters;

/// How far S-parameters may miss a lone element's: for the pads by a share of the transmission,
/// and for three printed digits by an amount.
const PAD_SHARE: f64 = 0.05;
const MISS_OF_THREE_DIGITS: f64 = 2e-3;

/// One connection must fit this many times better than the other for the data to tell.
const DECISIVE_RATIO: f64 = 5.0;

/// A mean miss that rounding alone can cause.
const NEGLIGIBLE_MISS: f64 = 1e-9;

/// How the part in a two-port file is said to be connected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Connection {
    /// As the data tell.
    #[default]
    Auto,
    /// Between the ports.
    Series,
    /// From the through line to ground.
    Shunt,
}

/// How a part sits in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mount {
    OnePort,
    Series,
    Shunt,
}

/// What a file's data tell of a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Evidence {
    For(Mount),
    /// Nearly a through line: a small series part, or a large one in shunt.
    Either,
    /// No lone element.
    Neither,
}

/// How far S-parameters miss those of a series element, S11 + S21 = 1, and of a shunt element,
/// S21 − S11 = 1, from the worse port.
fn misses([[s11, s12], [s21, s22]]: Parameters) -> [f64; 2] {
    [1.0, -1.0].mapped(|sign| (s21 + sign * s11 - 1.0).norm().max((s12 + sign * s22 - 1.0).norm()))
}

fn is_lone_element(s: &Parameters) -> bool {
    let [series, shunt] = misses(*s);
    series.min(shunt) < PAD_SHARE * s[1][0].norm() + MISS_OF_THREE_DIGITS
}

impl Evidence {
    /// From the parameters at those of a file's `points` that have any. Pads and lines spoil a
    /// part's data at high frequencies, so half of the points must fit.
    pub(super) fn of(all: impl Iterator<Item = Parameters>, points: usize) -> Self {
        let fitting: Vec<_> = all.filter(is_lone_element).map(misses).collect();
        let [series, shunt] = [0, 1]
            .mapped(|kind| fitting.iter().map(|miss| miss[kind] + NEGLIGIBLE_MISS).sum::<f64>());
        if 2 * fitting.len() < points {
            Self::Neither
        } else if shunt > DECISIVE_RATIO * series {
            Self::For(Mount::Series)
        } else if series > DECISIVE_RATIO * shunt {
            Self::For(Mount::Shunt)
        } else {
            Self::Either
        }
    }
}

/// What a two-port file holds of a part.
#[derive(Clone, Copy, Debug)]
pub(super) struct PartData {
    /// The one port that was driven, counted from 0, if the other was not.
    pub(super) driven_port: Option<usize>,
    pub(super) evidence: Evidence,
}
