//! Designs: sets of values that move together, as one more axis of a sweep.

use std::collections::HashSet;
use std::sync::Arc;

use super::columns::without_currency;
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::scenario::check::forms::conflicting_keys;
use crate::scenario::{Key, KeyRange, Scenario, Setting, Value};
use crate::units::trimmed;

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
}

impl PassedCell {
    /// The sign or the code beside its amount.
    pub(crate) fn currency(&self) -> Option<&str> {
        let (before, after) = self.text.split_once(without_currency(&self.text))?;
        [before, after].map(trimmed).into_iter().find(|currency| !currency.is_empty())
    }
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
    fn get(&self, key: Key) -> Option<&Value> {
        self.values.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    /// Whether it describes the subject of `key` in another form.
    fn displaces(&self, key: Key) -> bool {
        conflicting_keys(key).any(|other| self.get(other).is_some())
    }

    /// Names this design in an error, and its row.
    pub(crate) fn blame(&self, error: Error) -> Error {
        let named = error.about(format_args!("design {}", quoted(&self.name)));
        self.place.iter().fold(named, Error::at)
    }
}

/// A list of designs, each of which sets several keys at once. See [`Scenario::set_designs`].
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
    pub(crate) warnings: Vec<Warning>,
}

impl Designs {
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

    /// Takes `key` out of every design.
    fn release(&mut self, key: Key) {
        self.keys.retain(|&own| own != key);
        self.ranges.retain(|range| range.key != key);
        for design in self.list.iter_mut().filter(|design| design.get(key).is_some()) {
            Arc::make_mut(design).values.retain(|entry| entry.0 != key);
        }
    }
}

pub(crate) fn too_many_designs() -> Error {
    let limit = crate::units::number::grouped(DESIGN_LIMIT as u64);
    Error::input(format!("there are more than {limit} designs"), "split them into several runs")
}

impl Scenario {
    /// Makes `designs` the slowest axis, in place of any earlier ones. Their keys are no longer
    /// swept, and where a design leaves one out, it has the scenario's value.
    pub fn set_designs(&mut self, mut designs: Designs) -> Result<&mut Self> {
        for &key in &designs.keys {
            let silent = designs
                .list
                .iter()
                .find(|design| design.get(key).is_none() && !design.displaces(key));
            match silent {
                Some(design)
                    if self.axis(key).is_some() && self.settings[key as usize].is_none() =>
                {
                    let message =
                        format!("{key} is empty, and the scenario has no single value for it");
                    let remedy = "give every design a value, or give the scenario one";
                    return Err(design.blame(Error::input(message, remedy)));
                }
                None if self.overrides.contains(&key) => {
                    let message =
                        format!("the value given for {key} has no effect, as every design sets it");
                    designs.warnings.push(Warning::new(message, "remove one of the two"));
                }
                _ => {}
            }
        }
        let is_displaced = |key: Key| designs.list.iter().all(|design| design.displaces(key));
        self.axes.retain(|axis| !designs.keys.contains(&axis.key) && !is_displaced(axis.key));
        self.warnings.append(&mut designs.warnings);
        self.designs = Some(designs.into());
        self.link_file_axis();
        Ok(self)
    }

    pub(crate) fn designs(&self) -> Option<&Designs> {
        self.designs.as_deref()
    }

    /// The designs, if they set `key`.
    pub(crate) fn designs_of(&self, key: Key) -> Option<&Designs> {
        self.designs().filter(|designs| designs.keys.contains(&key))
    }

    /// Stops the designs from setting `key`.
    pub(crate) fn release_from_designs(&mut self, key: Key) {
        if let Some(designs) = self.designs.as_mut().filter(|designs| designs.keys.contains(&key)) {
            Arc::make_mut(designs).release(key);
        }
    }

    /// A key's value in a design; none if the design has that part in another form.
    pub(crate) fn value_in(&self, design: &Design, key: Key) -> Value {
        match design.get(key) {
            Some(value) => value.clone(),
            None if design.displaces(key) => Value::Unset,
            None => self.value(key).clone(),
        }
    }

    /// The scenario of one design alone, over the same axes.
    pub(crate) fn with_design(&self, design: &Design) -> Self {
        let mut alone = Self { designs: None, ..self.clone() };
        for (key, value) in &design.values {
            conflicting_keys(*key).for_each(|other| alone.store(other, None));
            alone.store(*key, Some(Setting { value: value.clone(), place: design.place.clone() }));
        }
        alone
    }

    /// Each design with its own scenario; without designs, this scenario.
    pub(crate) fn each_design(&self) -> impl Iterator<Item = (Option<&Arc<Design>>, Self)> {
        let list = self.designs().into_iter().flat_map(|designs| &designs.list);
        let whole = self.designs.is_none().then(|| (None, self.clone()));
        list.map(|design| (Some(design), self.with_design(design))).chain(whole)
    }
}
