//! The quantities that may be written in decibels, though their unit is another.

use super::number::rounded;

/// What a number of decibels stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decibels {
    /// A power, by its level above one watt.
    Power,
    /// The share by which a power changes.
    PowerChange,
    /// The magnitude of a reflection, by its return loss.
    Reflection,
    /// A VSWR, by its return loss.
    Vswr,
}

impl Decibels {
    /// Whether a figure is written in dB, dBm or the like.
    pub(crate) fn are_in(text: &str) -> bool {
        let lower = text.to_lowercase();
        ["db", "decibel", "дб"].iter().any(|unit| lower.contains(unit))
    }

    /// Whether a sign on the decibels makes no difference, as a passive port has only one meaning.
    pub(crate) fn are_return_loss(self) -> bool {
        matches!(self, Self::Reflection | Self::Vswr)
    }

    /// The decibels of a value. The rounding gives back the number that was typed.
    pub(crate) fn of(self, value: f64) -> f64 {
        let decibels = match self {
            Self::Power => 10.0 * value.log10(),
            Self::PowerChange => 10.0 * (1.0 + value).log10(),
            Self::Reflection => -20.0 * value.log10(),
            Self::Vswr => 20.0 * ((value + 1.0) / (value - 1.0)).log10(),
        };
        // A VSWR is held to twelve digits, of which the first few say nothing of the reflection.
        rounded(decibels, if self == Self::Vswr { 8 } else { 11 })
    }

    /// The value of so many decibels.
    pub(crate) fn value(self, decibels: f64) -> f64 {
        let reflection = || 10f64.powf(-decibels / 20.0);
        match self {
            Self::Power => 10f64.powf(decibels / 10.0),
            Self::PowerChange => 10f64.powf(decibels / 10.0) - 1.0,
            Self::Reflection => reflection(),
            Self::Vswr => rounded((1.0 + reflection()) / (1.0 - reflection()), 12),
        }
    }
}
