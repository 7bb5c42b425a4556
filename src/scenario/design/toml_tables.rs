//! Designs as the `[[design]]` tables of a scenario file.

use std::collections::BTreeMap;
use std::path::Path;

use toml::Spanned;
use toml::de::DeValue;

use super::columns::{DesignColumn, amount, without_currency};
use super::designs::{Design, Designs, NAME_COLUMN, PassedCell};
use crate::diagnostic::{Error, Errors, Place, Result};
use crate::scenario::Key;
use crate::scenario::check::forms;
use crate::scenario::key::spelling::scalar;
use crate::scenario::sweep::axis::check_unit_is_not_shared;
use crate::scenario::toml::entries::entries;
use crate::scenario::toml::write::Convert;

/// What a `[[design]]` table may call its name beside `design`.
const OTHER_NAME: &str = "name";

impl Designs {
    /// Reads the array of tables. `place_of` gives the line of an offset in the file.
    pub(crate) fn from_toml(
        written: &DeValue<'_>,
        folder: &Path,
        place_of: &dyn Fn(usize) -> Place,
    ) -> Result<Self> {
        let shape = || Error::input("designs are a list of tables", "start each with [[design]]");
        let (mut designs, mut errors) = (Self::default(), Errors::default());
        let mut list = Vec::new();
        // What each key is given under its own name, with the offset of the first.
        let mut texts: BTreeMap<Key, (usize, Vec<String>)> = BTreeMap::new();
        for (number, table) in (1u64..).zip(written.as_array().ok_or_else(shape)?.iter()) {
            let mut design = Design {
                name: number.to_string(),
                values: Vec::new(),
                passed: Vec::new(),
                place: Some(place_of(table.span().start)),
            };
            let entries = entries(table.get_ref().as_table().ok_or_else(shape)?);
            let has_name = entries.iter().any(|(name, _)| name == NAME_COLUMN);
            for (name, written) in entries {
                let name = if name == OTHER_NAME && !has_name { NAME_COLUMN } else { &name };
                if let (Ok(key), Ok(text)) = (Key::named(name), scalar(written.get_ref())) {
                    texts.entry(key).or_insert((written.span().start, Vec::new())).1.push(text);
                }
                let taken = designs.take(&mut design, name, written, folder);
                errors.keep(taken.map_err(|error| error.at(&place_of(written.span().start))));
            }
            list.push(design);
        }
        for (key, (first, texts)) in texts {
            let checked =
                check_unit_is_not_shared(key, &Vec::from_iter(texts.iter().map(|t| &**t)));
            errors.keep(checked.map_err(|error| error.about(key).at(&place_of(first))));
        }
        errors.finish()?;
        for mut design in list {
            design.passed.resize(designs.passed.len(), None);
            designs.list.push(design.into());
        }
        designs.check()?;
        Ok(designs)
    }

    /// Adds one entry of a table to its design.
    fn take(
        &mut self,
        design: &mut Design,
        name: &str,
        written: &Spanned<DeValue<'_>>,
        folder: &Path,
    ) -> Result<()> {
        let text = || scalar(written.get_ref()).map_err(|error| error.about(name));
        match DesignColumn::of(name)? {
            DesignColumn::Name => design.name = text()?,
            DesignColumn::Key(column) => {
                let key = column.key;
                let is_given = |other| design.values.iter().any(|entry| entry.0 == other);
                forms::one_form(key, is_given)?;
                if is_given(key) {
                    return Err(Error::input(format!("{key} is given twice"), "keep one"));
                }
                let value = match column.unit.as_str() {
                    "" => key.read(written.get_ref(), folder),
                    _ => column.read(&text()?, folder),
                };
                design.values.push((key, value.map_err(|error| error.about(key))?));
                if !self.keys.contains(&key) {
                    self.keys.push(key);
                }
            }
            DesignColumn::Passed => {
                let text = match written.get_ref() {
                    DeValue::Boolean(truth) => truth.to_string(),
                    DeValue::Datetime(date) => date.to_string(),
                    _ => text()?,
                };
                let known = self.passed.iter().position(|known| known == name);
                let position = known.unwrap_or(self.passed.len());
                self.passed.extend(known.is_none().then(|| name.into()));
                design.passed.resize(self.passed.len(), None);
                let cell = PassedCell { amount: amount(without_currency(&text)), text };
                design.passed[position] = Some(cell).filter(|cell| !cell.text.is_empty());
            }
        }
        Ok(())
    }

    /// The tables that read back as these designs.
    pub(crate) fn to_toml(&self, convert: Convert<'_>) -> String {
        let mut text = String::new();
        let line = |name: &str, value: toml::Value| {
            toml::Table::from_iter([(name.to_string(), value)]).to_string()
        };
        for design in &self.list {
            text += &format!("\n[[{NAME_COLUMN}]]\n");
            text += &line(NAME_COLUMN, design.name.as_str().into());
            for (key, value) in &design.values {
                text += &line(key.name(), convert(*key, value));
            }
            for (name, cell) in self.passed.iter().zip(&design.passed) {
                text += &line(name, cell.as_ref().map_or("", |cell| &cell.text).into());
            }
        }
        text
    }
}
