//! The columns of designs that are named like stated keys.
//!
//! A table is read without its scenario, and only the scenario says whether `error.code` is one of
//! its errors or the user's own column. So such columns pass through until the two meet.

use std::path::Path;
use std::sync::Arc;

use super::columns::DesignColumn;
use super::designs::{Design, Designs};
use crate::diagnostic::{Error, Errors, Result, Warning, quoted};
use crate::scenario::sweep::shared_unit::check_unit_is_not_shared;
use crate::scenario::{Key, Scenario};

fn text_in(design: &Design, position: usize) -> Option<&Result<String>> {
    design.passed[position].as_ref()?.spread.as_ref()
}

impl Designs {
    /// Makes keys of the columns of uncertain keys, and of the errors that `scenario` declares.
    pub(super) fn take_stated_columns(&mut self, scenario: &Scenario) -> Result<()> {
        let (mut position, mut undeclared) = (0, None);
        while let Some(heading) = self.passed.get(position).cloned() {
            let key = match DesignColumn::of(&heading) {
                Ok(DesignColumn::Stated { name, .. }) => Some(Key::named(&name)?),
                _ => None,
            };
            match key.map(|key| (key, scenario.declared(key))) {
                Some((key, None)) if key.is_error_of_readings() => {
                    undeclared = Some(heading.clone());
                    self.warnings.extend(self.doubt_of_passed(key, position));
                }
                Some((key, declared)) => {
                    self.take_column(key, declared, position)?;
                    continue;
                }
                None => {}
            }
            position += 1;
        }
        match undeclared.filter(|_| self.keys.is_empty()) {
            Some(heading) => Err(Error::input(
                format!(
                    "no column of the designs is a key, as the scenario declares no {}",
                    quoted(&heading)
                ),
                "declare that error under [error], or head a column with a key like meter.noise",
            )),
            None => Ok(()),
        }
    }

    fn texts(&self, position: usize) -> Vec<&str> {
        self.list.iter().filter_map(|design| text_in(design, position)?.as_deref().ok()).collect()
    }

    /// A warning if a column that passes through holds the sizes of an error.
    fn doubt_of_passed(&self, key: Key, position: usize) -> Option<Warning> {
        let texts = self.texts(position);
        let key = key.in_unit_of(&texts, None).ok()?;
        let is_size = |text: &&str| {
            key.parse(text, Path::new("")).is_ok_and(|size| size.number() != Some(0.0))
        };
        texts.iter().any(is_size).then(|| {
            Warning::new(
                format!(
                    "the column {} sets no key, as the scenario declares no such error",
                    quoted(&self.passed[position])
                ),
                "to make it a key, declare the error under [error]; a size of 0 will do",
            )
        })
    }

    fn take_column(&mut self, key: Key, declared: Option<Key>, position: usize) -> Result<()> {
        if self.keys.contains(&key) {
            return Err(Error::input(format!("two columns of the designs give {key}"), "keep one"));
        }
        let texts = self.texts(position);
        let checked = key
            .in_unit_of(&texts, declared)
            .and_then(|key| check_unit_is_not_shared(key, &texts).map(|()| key));
        let at_first_row = |error: Error| {
            self.list.iter().take(1).flat_map(|first| &first.place).fold(error, Error::at)
        };
        let key = checked.map_err(|error| at_first_row(error.about(key)))?;
        let mut errors = Errors::default();
        for design in self.list.iter_mut().map(Arc::make_mut) {
            let Some(text) = design.passed.remove(position).and_then(|cell| cell.spread) else {
                continue;
            };
            let value = text.and_then(|text| key.parse(&text, Path::new("")));
            let value = errors.keep(value.map_err(|error| design.blame(error.about(key))));
            design.values.extend(value.map(|value| (key, value)));
        }
        self.passed.remove(position);
        self.keys.push(key);
        errors.finish()
    }
}
