//! Designs that fill the ranges of several keys evenly.

use super::designs::{DESIGN_LIMIT, Design, Designs};
use crate::diagnostic::{Error, Result, quoted};
use crate::scenario::check::forms;
use crate::scenario::{Key, Scenario, Value};
use crate::units::number::{grouped, rounded};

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
    fn sample(&self, share: f64) -> f64 {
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

impl Scenario {
    /// Like [`Scenario::set_designs`], with `count` designs that fill ranges evenly. A range is
    /// given like `("meter.noise", "0.1%..1%")`, or with `:log` to fill its logarithm.
    ///
    /// The designs are the points of a Sobol sequence that `run.seed` scrambles.
    pub fn sample_designs(&mut self, ranges: &[(&str, &str)], count: u64) -> Result<&mut Self> {
        if ranges.is_empty() || !(1..=DESIGN_LIMIT as u64).contains(&count) {
            return Err(Error::input(
                format!("cannot sample {count} designs over {} ranges", ranges.len()),
                format!(
                    "give at least one range, and 1 to {} samples",
                    grouped(DESIGN_LIMIT as u64)
                ),
            ));
        }
        let mut designs = Designs::default();
        for (name, text) in ranges {
            let key = Key::named(name)?;
            if !key.is_numeric() || !key.can_sweep() {
                let remedy =
                    "choose a numeric key of the rig; list the values of any other as designs";
                return Err(Error::input(format!("{key} cannot be varied"), remedy));
            }
            if designs.keys.contains(&key) {
                return Err(Error::input(format!("{key} is varied twice"), "keep one range"));
            }
            forms::one_form(key, |rival| designs.keys.contains(&rival))?;
            designs.keys.push(key);
            designs.ranges.push(KeyRange::parse(key, text)?);
        }
        let seed = self.plan().seed;
        let scramble = (seed ^ (seed >> 32)) as u32;
        let design = |index: u32| {
            let value = |(dimension, range): (u32, &KeyRange)| {
                let share = sobol_burley::sample(index, dimension, scramble);
                (range.key, Value::Number(range.sample(share.into())))
            };
            let values = (0..).zip(&designs.ranges).map(value).collect();
            Design { name: (index + 1).to_string(), values, passed: Vec::new(), place: None }.into()
        };
        let list = (0..count as u32).map(design).collect();
        self.set_designs(Designs { list, ..designs })
    }
}
