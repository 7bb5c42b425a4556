//! Designs: sets of values that move together, as one more axis of a sweep.

use std::collections::HashSet;
use std::sync::Arc;

use super::range::KeyRange;
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::input::Touchstone;
use crate::scenario::check::forms::{conflicting_keys, one_form};
use crate::scenario::{Key, Value};

/// The column, or the TOML key, that names a design.
pub(crate) const NAME_COLUMN: &str = "design";

/// The most designs in a list, which is also the length of the sequence that samples them.
pub(crate) const DESIGN_LIMIT: usize = 1 << 16;

/// A cell that sets no key, such as a cost.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PassedCell {
    pub(crate) text: String,
    /// The amount that it states, or why it states none.
    pub(crate) amount: Result<f64>,
    /// In a column that is named like a stated key, the cell as a scenario would write the value.
    pub(crate) spread: Option<Result<String>>,
}

/// One value each for several keys.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Design {
    pub(crate) name: String,
    /// Only those that it gives.
    pub(crate) values: Vec<(Key, Value)>,
    /// One for each of its list's passed columns; `None` where it is empty.
    pub(crate) passed: Vec<Option<PassedCell>>,
    pub(crate) place: Option<Place>,
}

impl Design {
    pub(crate) fn get(&self, key: Key) -> Option<&Value> {
        self.values.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    /// Whether it describes the part that `key` describes by other keys, as a two-port by a file.
    pub(super) fn displaces(&self, key: Key) -> bool {
        conflicting_keys(key).any(|other| self.get(other).is_some())
    }

    /// Names this design in an error, and its row.
    pub(crate) fn blame(&self, error: Error) -> Error {
        let named = error.about(format_args!("design {}", quoted(&self.name)));
        self.place.iter().fold(named, Error::at)
    }
}

/// A list of designs, each of which sets several keys at once. See
/// [`Scenario::set_designs`](crate::Scenario::set_designs).
///
/// ```
/// use rollett::input::TableSource;
/// use rollett::{Designs, Scenario};
///
/// let table = "design,meter.noise,meter.averages,cost\nquiet,0.1 %,,900\nslow,,16,100\n";
/// let mut scenario = Scenario::paper();
/// scenario.set_designs(Designs::read(TableSource::from_reader(table.as_bytes(), "parts"))?)?;
/// assert_eq!(scenario.point_count(), 2 * 1440);
/// # Ok::<(), rollett::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Designs {
    /// Those that any design sets, in the order of their columns.
    pub(crate) keys: Vec<Key>,
    /// The names of the columns that pass through.
    pub(crate) passed: Vec<String>,
    pub(crate) list: Vec<Arc<Design>>,
    /// The ranges that they fill, if they were sampled.
    pub(crate) ranges: Vec<KeyRange>,
    /// How to draw them again, unless they were listed or have since lost a key.
    pub(crate) draw: Option<Draw>,
    pub(crate) warnings: Vec<Warning>,
}

/// What decides sampled designs beside their ranges and their number.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Draw {
    pub(crate) seed: u64,
    /// Whether a user's change of `run.seed` draws them anew, as it does those of `[vary]`.
    pub(crate) follows_seed: bool,
}

impl Designs {
    /// Gives the designs at `positions`, counted from 0, a network in place of a Touchstone file.
    pub fn set_network(
        &mut self,
        key: &str,
        network: Touchstone,
        positions: &[usize],
    ) -> Result<&mut Self> {
        let (key, count) = (Key::named(key)?, self.list.len());
        let value = key.hold(network).map_err(|error| error.about(key))?;
        for &position in positions {
            let design = self.list.get(position).ok_or_else(|| {
                let message = format!("there is no design at position {position}");
                Error::input(message, format!("give positions below {count}"))
            })?;
            one_form(key, |other| design.get(other).is_some()).map_err(|e| design.blame(e))?;
        }
        for &position in positions {
            let values = &mut Arc::make_mut(&mut self.list[position]).values;
            values.retain(|entry| entry.0 != key);
            values.push((key, value.clone()));
        }
        if !self.keys.contains(&key) {
            self.keys.push(key);
        }
        Ok(self)
    }

    /// Refuses a list that is empty, too long, or has a name twice.
    pub(crate) fn check(&self) -> Result<()> {
        if self.list.is_empty() {
            return Err(Error::input("there is no design", "give each design a row of its own"));
        }
        if self.list.len() > DESIGN_LIMIT {
            return Err(too_many_designs());
        }
        let mut names = HashSet::new();
        match self.list.iter().find(|design| !names.insert(&design.name)) {
            Some(second) => {
                let error =
                    Error::input("an earlier design has this name", "name each differently");
                Err(second.blame(error))
            }
            None => Ok(()),
        }
    }

    /// Whether no design leaves `key` the scenario's value.
    pub(crate) fn overrule(&self, key: Key) -> bool {
        self.list.iter().all(|design| design.get(key).is_some() || design.displaces(key))
    }

    /// Takes `key` out of every design.
    pub(super) fn release(&mut self, key: Key) {
        self.keys.retain(|&other| other != key);
        self.ranges.retain(|range| range.key != key);
        self.draw = None;
        for design in self.list.iter_mut().filter(|design| design.get(key).is_some()) {
            Arc::make_mut(design).values.retain(|entry| entry.0 != key);
        }
    }
}

pub(crate) fn too_many_designs() -> Error {
    let limit = crate::units::number::grouped(DESIGN_LIMIT as u64);
    Error::input(format!("there are more than {limit} designs"), "split them into several runs")
}
