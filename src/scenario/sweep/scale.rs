//! The scale on which the values of a range lie evenly.

use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, quoted};
use crate::scenario::Key;
use crate::units::{Decibels, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    Linear,
    Logarithmic,
    Decibels(Decibels),
}

impl Scale {
    pub(crate) const NAMES: [&str; 3] = ["linear", "log", "dB"];

    pub(crate) fn named(name: &str, key: Key) -> Result<Self> {
        match (name, key.decibels()) {
            ("linear", _) => Ok(Self::Linear),
            ("log", _) => Ok(Self::Logarithmic),
            ("dB", Some(decibels)) => Ok(Self::even_in(decibels)),
            ("dB", None) if key.unit() == Unit::Decibel => Ok(Self::Linear),
            _ => Err(Error::input(
                format!("{} is not a scale of this key", quoted(name)),
                "use log or linear",
            )),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        let [linear, logarithmic, decibels] = Self::NAMES;
        match self {
            Self::Linear => linear,
            Self::Logarithmic => logarithmic,
            Self::Decibels(_) => decibels,
        }
    }

    /// Levels in dBm are on the log scale, and are stored as such.
    pub(crate) fn even_in(decibels: Decibels) -> Self {
        if decibels == Decibels::Power { Self::Logarithmic } else { Self::Decibels(decibels) }
    }

    /// Whether it can run from one end to the other.
    pub(crate) fn spans(self, [from, to]: [f64; 2]) -> bool {
        match self {
            Self::Linear => true,
            Self::Logarithmic => from.signum() == to.signum() && (to / from).is_normal(),
            Self::Decibels(decibels) => (decibels.of(to) - decibels.of(from)).is_finite(),
        }
    }

    /// The value at a share of the way between two ends.
    pub(crate) fn between(self, [from, to]: [f64; 2], share: f64) -> f64 {
        match self {
            Self::Linear => from + (to - from) * share,
            Self::Logarithmic => from * (to / from).powf(share),
            Self::Decibels(decibels) => decibels
                .value(Self::Linear.between([from, to].mapped(|end| decibels.of(end)), share)),
        }
    }

    /// How far along the way between two ends a value lies, from 0 to 1.
    pub(crate) fn share_of(self, [from, to]: [f64; 2], value: f64) -> f64 {
        match self {
            Self::Linear => (value - from) / (to - from),
            Self::Logarithmic => (value / from).ln() / (to / from).ln(),
            Self::Decibels(decibels) => {
                Self::Linear.share_of([from, to].mapped(|end| decibels.of(end)), decibels.of(value))
            }
        }
    }
}
