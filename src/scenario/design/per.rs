//! Designs from the axes of a sweep: one for every combination of their values.

use super::designs::{DESIGN_LIMIT, Design, Designs, too_many_designs};
use crate::diagnostic::{Error, Result};
use crate::scenario::{Axis, Key, Scenario, Value};

/// What stands between the values in the name of such a design.
pub(crate) const VALUE_SEPARATOR: &str = ", ";

/// A name for each of an axis's values. Two are alike only if the values are.
fn names(axis: &Axis) -> Result<Vec<String>> {
    for show in [Key::show_briefly, Key::show] as [fn(Key, &Value) -> String; 2] {
        let names = Vec::from_iter((0..axis.len()).map(|index| show(axis.key, &axis.at(index))));
        if std::collections::HashSet::<&String>::from_iter(&names).len() == names.len() {
            return Ok(names);
        }
    }
    Err(Error::input(format!("{} has one value twice", axis.key), "give each value once"))
}

impl Scenario {
    /// Makes a design of every combination of these swept keys' values, the last key varying fastest.
    /// A [comparison](crate::Study::compare) then gives the worst point over the other axes for each.
    /// Designs that the scenario has already are crossed with them.
    ///
    /// ```
    /// use rollett::{Scenario, Study, keys};
    ///
    /// let mut scenario = Scenario::default();
    /// scenario.sweep_key(keys::DUT_RESISTANCE, [10.0, 50.0, 120.0])?;
    /// scenario.sweep_key(keys::METER_NOISE, [0.001, 0.003])?.design_per(&[keys::METER_NOISE.name()])?;
    /// let found = Study::new(&scenario).compare(None)?;
    /// assert_eq!(found.candidates[1].name, "0.3 %");
    /// assert_eq!(found.candidates[1].worst.location.number_of(keys::DUT_RESISTANCE), Some(10.0));
    /// # Ok::<(), rollett::Error>(())
    /// ```
    pub fn design_per(&mut self, keys: &[&str]) -> Result<&mut Self> {
        let mut combined = Designs::default();
        let mut list = vec![(Vec::<String>::new(), Vec::new())];
        for name in keys {
            let key = Key::named(name)?;
            let axis =
                self.axis(key).filter(|_| !combined.keys.contains(&key)).ok_or_else(|| {
                    let message = format!("{key} is not swept, or is named twice");
                    Error::input(message, "sweep the key, and name it once")
                        .with_flag_remedy(format!("give its values, as in --per {key}=A,B,C"))
                })?;
            if list.len().saturating_mul(axis.len()) > DESIGN_LIMIT {
                return Err(too_many_designs());
            }
            let names = names(axis)?;
            let extended = |(parts, values): &(Vec<String>, Vec<(Key, Value)>), index: usize| {
                let parts = [&parts[..], &names[index..=index]].concat();
                (parts, [&values[..], &[(axis.key, axis.at(index))]].concat())
            };
            list = list
                .iter()
                .flat_map(|earlier| (0..axis.len()).map(|index| extended(earlier, index)))
                .collect();
            combined.keys.push(axis.key);
        }
        if keys.is_empty() {
            return Err(Error::input("no key is named", "name at least one swept key"));
        }
        let design = |(parts, values): (Vec<String>, _)| {
            Design { name: parts.join(VALUE_SEPARATOR), values, passed: Vec::new(), place: None }
                .into()
        };
        combined.list = list.into_iter().map(design).collect();
        let lists = self.designs().cloned().into_iter().chain([combined]).collect();
        let designs = Designs::crossed(lists, None)?;
        // The designs take these keys' values over, so they replace nothing.
        self.overrides.retain(|key| !designs.keys.contains(key));
        self.set_designs(designs)
    }
}
