//! What the points of a scenario have in common, and how far they differ.

use crate::scenario::key::declaration::Kind;
use crate::scenario::{Axis, Choice, Key, Scenario, Value};

impl Scenario {
    /// The values that bound those of a key over all points.
    pub(crate) fn extremes(&self, key: Key) -> Vec<Value> {
        if let Some(designs) = self.designs_of(key) {
            let mut values: Vec<Value> =
                designs.list.iter().map(|design| self.value_in(design, key)).collect();
            values.dedup();
            return values;
        }
        let values = self.axis(key).map_or_else(|| vec![self.value(key).clone()], Axis::extremes);
        if key == Key::StandardTolerance { self.under_each_distribution(values) } else { values }
    }

    /// The least and greatest value of a numeric key over all points.
    pub(crate) fn span(&self, key: Key) -> [f64; 2] {
        let numbers = self.extremes(key).into_iter().filter_map(|value| value.number());
        numbers.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], n| {
            [least.min(n), most.max(n)]
        })
    }

    /// A numeric key's value, if all points share it.
    pub(crate) fn shared(&self, key: Key) -> Option<f64> {
        let [least, most] = self.span(key);
        (least == most).then_some(least)
    }

    /// Whether any point has this choice, in any key that offers it.
    pub(crate) fn chooses(&self, choice: impl Into<Choice>) -> bool {
        let choice = choice.into();
        let offers = |key: &&Key| matches!(key.declaration().kind, Kind::OneOf(all) if all.contains(&choice));
        Key::ALL
            .iter()
            .filter(offers)
            .any(|&key| self.extremes(key).contains(&Value::Choice(choice)))
    }

    /// Whether any point departs from the key's default.
    pub(crate) fn changes(&self, key: Key) -> bool {
        let is_default = |value: &Value| match *value {
            Value::Spread { size, .. } => size == 0.0,
            _ => value == key.default_value(),
        };
        !self.extremes(key).iter().all(is_default)
    }

    pub(crate) fn is_given(&self, key: Key) -> bool {
        self.settings.contains_key(&key) || self.is_varied(key)
    }

    /// Whether an axis or the designs give the key its values.
    pub(crate) fn is_varied(&self, key: Key) -> bool {
        self.axis(key).is_some() || self.designs_of(key).is_some()
    }

    /// Those keys, in the order of a location.
    pub(crate) fn varied_keys(&self) -> impl Iterator<Item = Key> {
        let designed = self.designs().into_iter().flat_map(|designs| designs.keys.iter().copied());
        designed.chain(self.axes.iter().map(|axis| axis.key))
    }
}
