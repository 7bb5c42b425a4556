//! The range over which a key is varied.

use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, quoted};
use crate::monte_carlo::Distribution;
use crate::scenario::spread::SpreadForm;
use crate::scenario::sweep::ends::Ends;
use crate::scenario::{Key, Scale, Value};
use crate::units::Decibels;
use crate::units::number::rounded;

/// The significant digits of a sampled value, counted from the first in which its range's ends differ.
const DIGITS: usize = 4;

/// The range over which a key is varied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct KeyRange {
    pub(crate) key: Key,
    /// The lower value of the key comes first.
    pub(crate) ends: [f64; 2],
    pub(crate) scale: Scale,
    /// The σ at each end, for a standard's tolerance that was given so.
    pub(crate) sigmas: Option<[f64; 2]>,
    /// For a spread whose ends were given as σ, the shape that this says.
    pub(crate) form: Option<SpreadForm>,
}

impl KeyRange {
    /// Reads `LO..HI`, or `LO..HI:SCALE`. A range that is written in decibels is even in them.
    pub(crate) fn parse(key: Key, text: &str) -> Result<Self> {
        let refusal = |problem: &str| {
            let message = format!("{key}: {} is {problem}", quoted(text));
            Error::input(message, "write LO..HI with LO below HI")
        };
        let named = text.rsplit_once(':').filter(|(_, name)| Scale::NAMES.contains(name));
        let (range, scale) = named.map_or((text, None), |(range, name)| (range, Some(name)));
        let (from, to) = range.split_once("..").ok_or_else(|| refusal("not a range"))?;
        let key = key.in_unit_of(&[from, to], None).map_err(|error| error.about(key))?;
        let written = Ends::parse(key, from, to).map_err(|error| error.about(key))?;
        let values = written.values();
        let mut ends = values.each_ref().mapped(|value| value.number().unwrap_or(f64::NAN));
        // The lower return loss is the higher reflection, so either may count as LO.
        if written.decibels().is_some_and(Decibels::are_return_loss) {
            ends.sort_by(f64::total_cmp);
        }
        if ends[0] >= ends[1] {
            return Err(refusal("an empty range"));
        }
        let scale = written.scale(scale).map_err(|error| error.about(key))?;
        let sigmas = values[0].sigma().zip(values[1].sigma()).map(<[f64; 2]>::from);
        Ok(Self { key, ends, scale, sigmas, form: values[1].form() })
    }

    /// The ends as a scenario writes them.
    pub(crate) fn written_ends(&self) -> [Value; 2] {
        self.sigmas.unwrap_or(self.ends).map(|end| self.value(end))
    }

    /// The value of a number in the terms of [`KeyRange::written_ends`].
    fn value(&self, number: f64) -> Value {
        match self.sigmas {
            Some(_) => Value::deviation(number, Distribution::default()),
            None => self.shaped(number),
        }
    }

    /// A number between the `ends` as a value, with the shape that they were given.
    pub(crate) fn shaped(&self, size: f64) -> Value {
        self.form.map_or(Value::Number(size), |form| Value::Spread { size, form })
    }

    /// Two ends, with half a step more at each for whole numbers, so that those get their share.
    fn widened(&self, [low, high]: [f64; 2]) -> [f64; 2] {
        if self.key.is_whole() { [low - 0.5, high + 0.5] } else { [low, high] }
    }

    /// The value at a share of the range, short enough to type.
    pub(super) fn sample(&self, share: f64) -> Value {
        let ends = self.sigmas.unwrap_or(self.ends);
        let [low, high] = self.widened(ends);
        let number = self.scale.between([low, high], share);
        let common_digits = (low.abs().max(high.abs()) / (high - low)).log10().max(0.0) as usize;
        let short = match self.scale {
            _ if self.key.is_whole() => number.round(),
            // Only the digits after a VSWR's leading 1 tell its return loss.
            Scale::Decibels(Decibels::Vswr) => {
                rounded(1.0 + rounded(number - 1.0, DIGITS + common_digits), 12)
            }
            _ => rounded(number, DIGITS + common_digits),
        };
        self.value(short.clamp(ends[0], ends[1]))
    }

    /// How far along the range a value lies, from 0 to 1.
    pub(crate) fn share_of(&self, value: f64) -> f64 {
        self.scale.share_of(self.widened(self.ends), value)
    }
}
