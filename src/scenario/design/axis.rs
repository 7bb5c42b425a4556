//! Designs as the slowest axis of a scenario's sweep.

use std::sync::Arc;

use super::designs::{Design, Designs};
use crate::diagnostic::{Error, Result, Warning};
use crate::scenario::check::forms::conflicting_keys;
use crate::scenario::{Key, Scenario, Setting, Value};

impl Scenario {
    /// Makes `designs` the slowest axis, in place of any earlier ones. Their keys are no longer
    /// swept, and where a design leaves one out, it has the scenario's value.
    pub fn set_designs(&mut self, mut designs: Designs) -> Result<&mut Self> {
        designs.take_stated_columns(self)?;
        for &key in &designs.keys {
            if designs.draw.is_some() {
                designs.warnings.extend(self.doubt_of_new_error(key, false));
            }
            let without_value = designs
                .list
                .iter()
                .find(|design| design.get(key).is_none() && !design.displaces(key));
            let has_no_value = self.axis(key).is_some() && !self.settings.contains_key(&key);
            if let Some(design) = without_value.filter(|_| has_no_value) {
                let message =
                    format!("{key} is empty, and the scenario has no single value for it");
                let remedy = "give every design a value, or give the scenario one";
                return Err(design.blame(Error::input(message, remedy)));
            }
            let in_other_unit =
                self.settings.get_key_value(&key).filter(|(scenario_key, setting)| {
                    scenario_key.unit() != key.unit() && setting.value.number() != Some(0.0)
                });
            if let Some((design, (scenario_key, setting))) = without_value.zip(in_other_unit) {
                let message = format!(
                    "{key} is empty, and the scenario's {} is not in the unit of the other designs",
                    scenario_key.show(&setting.value)
                );
                let remedy = "give every design a value, or use one unit in both";
                return Err(design.blame(Error::input(message, remedy)));
            }
        }
        for key in self.all_keys().filter(|key| self.overrides.contains(key)) {
            if designs.overrule(key) || (self.axis(key).is_some() && designs.keys.contains(&key)) {
                let message =
                    format!("the value given for {key} has no effect, as the designs replace it");
                designs.warnings.push(Warning::new(message, "remove one of the two"));
            }
        }
        let is_displaced = |key: Key| designs.list.iter().all(|design| design.displaces(key));
        self.axes.retain(|axis| !designs.keys.contains(&axis.key) && !is_displaced(axis.key));
        self.warnings.append(&mut designs.warnings);
        self.designs = Some(designs.into());
        self.link_file_axis();
        self.update_half_widths();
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
        alone.update_half_widths();
        alone
    }

    /// Each design with its own scenario; without designs, this scenario.
    pub(crate) fn each_design(&self) -> impl Iterator<Item = (Option<&Arc<Design>>, Self)> {
        let list = self.designs().into_iter().flat_map(|designs| &designs.list);
        let whole = self.designs.is_none().then(|| (None, self.clone()));
        list.map(|design| (Some(design), self.with_design(design))).chain(whole)
    }
}
