//! The range over which a key is varied.

use crate::diagnostic::{Error, Result, quoted};
use crate::scenario::Key;
use crate::units::number::rounded;

/// The significant digits of a sampled value, counted from the first in which its range's ends differ.
const DIGITS: usize = 4;

/// The range over which a key is varied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct KeyRange {
    pub(crate) key: Key,
    pub(crate) ends: [f64; 2],
    pub(crate) logarithmic: bool,
}

impl KeyRange {
    /// Reads `LO..HI`, `LO..HI:log` or `LO..HI:linear`. A range in dBm is even in decibels.
    pub(crate) fn parse(key: Key, text: &str) -> Result<Self> {
        let refusal = |problem: &str, remedy: &str| {
            Error::input(format!("{key}: {} is {problem}", quoted(text)), remedy)
        };
        let order = "write LO..HI with LO below HI";
        let (range, scale) = match text.rsplit_once(':') {
            Some((range, "log")) => (range, Some(true)),
            Some((range, "linear")) => (range, Some(false)),
            _ => (text, None),
        };
        let (from, to) = range.split_once("..").ok_or_else(|| refusal("not a range", order))?;
        let ends = key.ends(from, to).map_err(|error| error.about(key))?;
        let logarithmic = scale.unwrap_or(key.is_level(from) && key.is_level(to));
        if ends[0] >= ends[1] {
            return Err(refusal("an empty range", order));
        }
        if logarithmic && ends[0] * ends[1] <= 0.0 {
            return Err(refusal(
                "no range for a log scale",
                "give two ends of one sign, neither 0",
            ));
        }
        Ok(Self { key, ends, logarithmic })
    }

    /// The ends, with half a step more at each for whole numbers, so that those get their share.
    fn widened(&self) -> [f64; 2] {
        let [low, high] = self.ends;
        if self.key.is_whole() { [low - 0.5, high + 0.5] } else { self.ends }
    }

    /// The value at a share of the range, short enough to type.
    pub(super) fn sample(&self, share: f64) -> f64 {
        let [low, high] = self.widened();
        let value = if self.logarithmic {
            low * (high / low).powf(share)
        } else {
            low + (high - low) * share
        };
        let common_digits = (low.abs().max(high.abs()) / (high - low)).log10().max(0.0) as usize;
        let short = if self.key.is_whole() {
            value.round()
        } else {
            rounded(value, DIGITS + common_digits)
        };
        short.clamp(self.ends[0], self.ends[1])
    }

    /// How far along the range a value lies, from 0 to 1.
    pub(crate) fn share_of(&self, value: f64) -> f64 {
        let [low, high] = self.widened();
        if self.logarithmic {
            (value / low).ln() / (high / low).ln()
        } else {
            (value - low) / (high - low)
        }
    }
}
