//! One point of a sweep: a value for every key.

use std::fmt;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use crate::diagnostic::{Error, printable};
use crate::monte_carlo::Distribution;
use crate::scenario::check::forms::conflicting_keys;
use crate::scenario::design::designs::{Design, NAME_COLUMN};
use crate::scenario::key::typed;
use crate::scenario::key::value::FromValue;
use crate::scenario::{Key, PointSpec, Scenario, Value};

/// The design and the values of the swept keys at one point. It displays as `key = value, …`, and
/// serialises as a map from each key to its number in base units, or to its text.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Location {
    pub(crate) design: Option<Arc<Design>>,
    /// The keys that designs set come first.
    pub(crate) values: Vec<(Key, Value)>,
}

impl Location {
    pub(crate) fn of(values: Vec<(Key, Value)>) -> Self {
        Self { design: None, values }
    }

    /// The name of its design, if the scenario has designs.
    pub fn design(&self) -> Option<&str> {
        self.design.as_ref().map(|design| &*design.name)
    }

    /// A swept numeric key's value in base units, with ratios as fractions.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.get(Key::named(key).ok()?)?.number()
    }

    /// The same for one of the [`keys`](crate::keys).
    pub fn number_of(&self, key: typed::Key<f64>) -> Option<f64> {
        self.number(key.name())
    }

    /// A swept key's value as a scenario writes it, such as `50 nH` or `0402`.
    pub fn text(&self, key: &str) -> Option<String> {
        let key = Key::named(key).ok()?;
        self.values.iter().find(|entry| entry.0 == key).map(|(key, value)| key.show(value))
    }

    pub(crate) fn get(&self, key: Key) -> Option<&Value> {
        self.values.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.design.is_none() && self.values.is_empty()
    }

    /// Names this location in an error, if any key is swept.
    pub(crate) fn blame(&self, error: Error) -> Error {
        if self.is_empty() { error } else { error.about(format_args!("at {self}")) }
    }

    /// `" at key = value, …"`, or nothing where no key is swept.
    pub(crate) fn suffix(&self) -> String {
        if self.is_empty() { String::new() } else { format!(" at {self}") }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = |(key, value): &(Key, Value)| {
            format!("{key} = {}", printable(&key.show_briefly(value)))
        };
        let design = self.design().map(|name| format!("{NAME_COLUMN} = {}", printable(name)));
        let entries: Vec<String> =
            design.into_iter().chain(self.values.iter().map(entry)).collect();
        f.write_str(&entries.join(", "))
    }
}

impl Serialize for Location {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum NumberOrText {
            Number(f64),
            Text(String),
        }
        let design = self.design().map(|name| (NAME_COLUMN, NumberOrText::Text(name.into())));
        let values = self.values.iter().map(|(key, value)| {
            let number = value.number().filter(|number| number.is_finite());
            (
                key.name(),
                number.map_or_else(|| NumberOrText::Text(key.show(value)), NumberOrText::Number),
            )
        });
        serializer.collect_map(design.into_iter().chain(values))
    }
}

/// A scenario seen at one location.
#[derive(Clone, Debug)]
pub(crate) struct Point<'a> {
    pub(crate) scenario: &'a Scenario,
    pub(crate) location: Location,
}

impl Scenario {
    /// The `index`th point, where the last axis varies fastest. The scenario must be valid.
    pub(crate) fn point(&self, mut index: u64) -> Point<'_> {
        let mut values = Vec::with_capacity(self.axes.len());
        for axis in self.axes.iter().rev() {
            values.push((axis.key, axis.at((index % axis.len() as u64) as usize)));
            index /= axis.len() as u64;
        }
        let design = self.designs().map(|designs| {
            let design = &designs.list[index as usize];
            values.extend(designs.keys.iter().rev().map(|&key| (key, self.value_in(design, key))));
            design.clone()
        });
        values.reverse();
        let chosen = values.iter().find_map(|(_, value)| Distribution::from_value(value));
        if let Some(distribution) = chosen {
            values.iter_mut().for_each(|(_, value)| *value = value.under(distribution));
        }
        self.point_at(Location { design, values })
    }

    pub(crate) fn point_at(&self, location: Location) -> Point<'_> {
        Point { scenario: self, location }
    }
}

impl Point<'_> {
    /// The same point with one more key set.
    pub(crate) fn with(mut self, key: Key, value: Value) -> Self {
        match self.location.values.iter_mut().find(|entry| entry.0 == key) {
            Some(entry) => *entry = (key, value),
            None => self.location.values.push((key, value)),
        }
        self
    }

    /// Every key's value here.
    pub(crate) fn spec(&self) -> PointSpec {
        let mut spec = self.scenario.spec.clone();
        let designed = self.location.design.iter().flat_map(|design| &design.values);
        for other in designed.flat_map(|entry| conflicting_keys(entry.0)) {
            other.assign(other.default_value(), &mut spec);
        }
        for (key, value) in &self.location.values {
            key.assign(value, &mut spec);
        }
        // A tolerance that was given as a σ follows this point's distribution.
        let key = Key::StandardTolerance;
        let tolerance = self.location.get(key).unwrap_or(self.scenario.value(key));
        key.assign(&tolerance.under(spec.rig.standard_distribution), &mut spec);
        spec
    }
}
