//! Designs that fill the ranges of several keys evenly.

use super::designs::{DESIGN_LIMIT, Design, Designs, Draw};
use super::range::KeyRange;
use crate::diagnostic::{Error, Result};
use crate::scenario::check::forms;
use crate::scenario::{Key, Scenario};
use crate::units::number::grouped;

impl KeyRange {
    /// Reads the range of the key called `name`, which is to be varied together with `earlier`.
    pub(crate) fn beside(earlier: &[Self], name: &str, text: &str) -> Result<Self> {
        let key = Key::named(name)?;
        if !key.is_numeric() || !key.can_sweep() {
            let remedy = "choose a numeric key of the rig; list the values of any other as designs";
            return Err(Error::input(format!("{key} cannot be varied"), remedy));
        }
        let is_varied = |key: Key| earlier.iter().any(|range| range.key == key);
        if is_varied(key) {
            return Err(Error::input(format!("{key} is varied twice"), "keep one range"));
        }
        forms::one_form(key, is_varied)?;
        Self::parse(key, text)
    }

    /// Reads the name and the range of each key.
    pub(crate) fn parse_all(texts: &[(&str, &str)]) -> Result<Vec<Self>> {
        let mut ranges = Vec::new();
        for (name, text) in texts {
            ranges.push(Self::beside(&ranges, name, text)?);
        }
        Ok(ranges)
    }
}

impl Designs {
    /// The first `count` points of a scrambled Sobol sequence, with one dimension for each range.
    pub(crate) fn sampled(ranges: Vec<KeyRange>, count: u64, draw: Draw) -> Result<Self> {
        if ranges.is_empty() || !(1..=DESIGN_LIMIT as u64).contains(&count) {
            let most = grouped(DESIGN_LIMIT as u64);
            return Err(Error::input(
                format!("cannot sample {count} designs over {} ranges", ranges.len()),
                format!("give at least one range, and 1 to {most} samples"),
            ));
        }
        let scramble = (draw.seed ^ (draw.seed >> 32)) as u32;
        let design = |index: u32| {
            let value = |(dimension, range): (usize, &KeyRange)| {
                let share = sobol_burley::sample(index, dimension as u32, scramble);
                (range.key, range.sample(share.into()))
            };
            let values = ranges.iter().enumerate().map(value).collect();
            Design { name: (index + 1).to_string(), values, passed: Vec::new(), place: None }.into()
        };
        let list = (0..count as u32).map(design).collect();
        let keys = ranges.iter().map(|range| range.key).collect();
        Ok(Self { keys, list, ranges, draw: Some(draw), ..Self::default() })
    }
}

impl Scenario {
    /// Like [`Scenario::set_designs`], with `count` designs that fill ranges evenly. A range is
    /// given like `("meter.noise", "0.1%..1%")`, or with `:log` to fill its logarithm.
    ///
    /// The designs are the points of a Sobol sequence that `run.seed` scrambles.
    pub fn sample_designs(&mut self, ranges: &[(&str, &str)], count: u64) -> Result<&mut Self> {
        let draw = Draw { seed: self.plan().seed, follows_seed: false };
        self.set_designs(Designs::sampled(KeyRange::parse_all(ranges)?, count, draw)?)
    }

    /// Samples designs as `[vary]` does, so that they follow `run.seed`.
    pub(crate) fn vary(&mut self, ranges: Vec<KeyRange>, count: u64) -> Result<()> {
        let draw = Draw { seed: self.plan().seed, follows_seed: true };
        self.set_designs(Designs::sampled(ranges, count, draw)?).map(drop)
    }

    /// Draws the designs of `[vary]` anew, after `run.seed` has changed.
    pub(crate) fn follow_seed(&mut self) -> Result<()> {
        match self.designs().filter(|designs| designs.draw.is_some_and(|draw| draw.follows_seed)) {
            Some(designs) => self.vary(designs.ranges.clone(), designs.list.len() as u64),
            None => Ok(()),
        }
    }
}
