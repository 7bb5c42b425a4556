//! The errors that a user states under `[uncertain]`, `[error]` and `[[correlation]]`, as typed values.

use nalgebra::DMatrix;

use crate::measurement::{Drawn, Reading};
use crate::monte_carlo::{Distribution, Input, Stream};
use crate::sorting::CompactSort;
use crate::units::Unit;

/// A number that describes hardware, and so can be uncertain. `Key::of_hardware` gives its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hardware(pub(super) usize);

/// A number in the base unit of `unit`, so a ratio is a fraction.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Amount {
    pub(crate) number: f64,
    pub(crate) unit: Unit,
}

impl Amount {
    pub(crate) const ZERO: Self = Self { number: 0.0, unit: Unit::Ratio };

    /// In the unit of a `stated` value. A ratio is a share of that value's size.
    pub(crate) fn beside(self, stated: f64) -> f64 {
        match self.unit.is_ratio() {
            true if self.number == 0.0 => 0.0,
            true => self.number * stated.abs(),
            false => self.number,
        }
    }
}

/// For each reading, in the order of [`Reading::ALL`], whether an error acts on it.
pub(crate) type Touched = [bool; Reading::ALL.len()];

/// What a written spread says beside its size. Where it says nothing, the declared spread stays.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct SpreadForm {
    pub(crate) shape: Option<Distribution>,
    pub(crate) per: Option<Drawn>,
    pub(crate) on: Option<Touched>,
}

/// One source of error that the user states. A trial's error is `offset` + `size` × a draw of `shape`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spread {
    /// Like `uncertain.holder.capacitance` or `error.mismatch`.
    pub(crate) name: &'static str,
    /// What is uncertain. `None` for an error of the readings.
    pub(crate) hardware: Option<Hardware>,
    /// The half-width of a bounded shape, or else σ.
    pub(crate) size: Amount,
    pub(crate) offset: Amount,
    pub(crate) shape: Distribution,
    pub(crate) per: Drawn,
    pub(crate) on: Touched,
    stream: Stream,
}

impl Spread {
    /// Uniform, of no size, and on all readings.
    pub(super) fn new(name: &'static str, hardware: Option<Hardware>) -> Self {
        Self {
            name,
            hardware,
            size: Amount::ZERO,
            offset: Amount::ZERO,
            shape: Distribution::Uniform,
            per: if hardware.is_some() { Drawn::PerTrial } else { Drawn::PerReading },
            on: [true; Reading::ALL.len()],
            stream: Stream::named(name),
        }
    }

    pub(super) fn take_form(&mut self, SpreadForm { shape, per, on }: SpreadForm) {
        self.shape = shape.unwrap_or(self.shape);
        self.per = per.unwrap_or(self.per);
        self.on = on.unwrap_or(self.on);
    }

    pub(crate) fn is_random(&self) -> bool {
        self.size.number > 0.0
    }

    pub(crate) fn has_offset(&self) -> bool {
        self.offset.number != 0.0
    }

    /// The draw that a reading sees. It depends on no other source.
    pub(crate) fn input(&self, reading: Reading) -> Input {
        Input { stream: self.stream.part(self.per.occasion(reading)), distribution: self.shape }
    }

    pub(crate) fn touches(&self, reading: Reading) -> bool {
        self.on[reading.position()]
    }

    /// Every draw that it takes in one trial, sorted.
    pub(crate) fn inputs(&self) -> Vec<Input> {
        let touched = Reading::ALL.into_iter().filter(|&reading| self.touches(reading));
        let mut inputs: Vec<Input> = touched.map(|reading| self.input(reading)).collect();
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }
}

/// Uncertain numbers of which each pair has the correlation `r`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Correlation {
    pub(crate) between: Vec<Hardware>,
    pub(crate) r: f64,
}

impl Correlation {
    /// The correlation of each pair of `members`. It is 0 where none of `all` names both.
    pub(crate) fn matrix(all: &[Self], members: &[Hardware]) -> DMatrix<f64> {
        DMatrix::from_fn(members.len(), members.len(), |row, column| {
            let names_both = |stated: &&Self| {
                [row, column].iter().all(|&member| stated.between.contains(&members[member]))
            };
            if row == column {
                1.0
            } else {
                all.iter().find(names_both).map_or(0.0, |found| found.r)
            }
        })
    }

    /// Everything that any of `all` names, sorted.
    pub(crate) fn members(all: &[Self]) -> Vec<Hardware> {
        let mut members: Vec<Hardware> =
            all.iter().flat_map(|stated| stated.between.iter().copied()).collect();
        members.compact_sort();
        members.dedup();
        members
    }
}
