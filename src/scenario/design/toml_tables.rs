//! Designs as the `[[design]]` tables of a scenario file.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use toml::de::DeValue;

use super::columns::{DesignColumn, amount, with_unit, without_currency};
use super::designs::{DESIGN_LIMIT, Design, Designs, NAME_COLUMN, PassedCell, too_many_designs};
use crate::diagnostic::{Error, Errors, Place, Result, Warning, quoted};
use crate::input::rows::DecimalMarks;
use crate::scenario::check::forms;
use crate::scenario::key::spelling::scalar;
use crate::scenario::stated::as_text;
use crate::scenario::sweep::shared_unit::check_unit_is_not_shared;
use crate::scenario::toml::entries::entries;
use crate::scenario::toml::values::ValueReader;
use crate::scenario::{Key, Value};
use crate::units::number::exact;

/// What a `[[design]]` table may call its name beside `design`.
const OTHER_NAME: &str = "name";

/// The designs of a file, as its tables are read.
#[derive(Default)]
pub(crate) struct DesignTables {
    designs: Designs,
    list: Vec<Design>,
    /// What each name in a table means, as that takes long to find out.
    meanings: HashMap<String, DesignColumn>,
    /// The position of each column that passes through.
    positions: HashMap<String, usize>,
    /// The texts that each key is given under its own name, and the place of the first.
    texts: BTreeMap<Key, (Place, Vec<String>)>,
}

impl DesignTables {
    /// Adds an array of tables. `place_of` gives the line of an offset in the text.
    pub(crate) fn add(
        &mut self,
        written: &DeValue<'_>,
        values: &mut ValueReader<'_>,
        place_of: &dyn Fn(usize) -> Place,
    ) -> Result<()> {
        let shape = || Error::input("designs are a list of tables", "start each with [[design]]");
        let mut errors = Errors::default();
        for table in written.as_array().ok_or_else(shape)?.iter() {
            if self.list.len() == DESIGN_LIMIT {
                return Err(too_many_designs());
            }
            let mut design = Design {
                name: (self.list.len() + 1).to_string(),
                values: Vec::new(),
                passed: Vec::new(),
                place: Some(place_of(table.span().start)),
            };
            let entries = entries(table.get_ref().as_table().ok_or_else(shape)?);
            let has_name = entries.iter().any(|(name, _)| name == NAME_COLUMN);
            for (name, written) in entries {
                let name = if name == OTHER_NAME && !has_name { NAME_COLUMN } else { &name };
                let (place, written) = (place_of(written.span().start), written.get_ref());
                let taken = self.take(&mut design, name, written, values, &place);
                errors.keep(taken.map_err(|error| error.at(&place)));
            }
            design.values.shrink_to_fit();
            self.list.push(design);
        }
        errors.finish()
    }

    pub(crate) fn finish(mut self) -> Result<Designs> {
        let mut errors = Errors::default();
        for (key, (first, texts)) in self.texts {
            let texts = Vec::from_iter(texts.iter().map(String::as_str));
            let checked = check_unit_is_not_shared(key, &texts);
            errors.keep(checked.map_err(|error| error.about(key).at(&first)));
        }
        errors.finish()?;
        for mut design in self.list {
            design.passed.resize(self.designs.passed.len(), None);
            design.passed.shrink_to_fit();
            self.designs.list.push(design.into());
        }
        self.designs.check().map(|()| self.designs)
    }

    /// Adds one entry of a table to its design.
    fn take(
        &mut self,
        design: &mut Design,
        name: &str,
        written: &DeValue<'_>,
        values: &mut ValueReader<'_>,
        place: &Place,
    ) -> Result<()> {
        let text = || scalar(written).map_err(|error| error.about(name));
        if !self.meanings.contains_key(name) {
            self.meanings.insert(name.into(), DesignColumn::of(name)?);
        }
        match &self.meanings[name] {
            DesignColumn::Name => design.name = text()?,
            DesignColumn::Key(column) => {
                let key = column.key;
                let is_given = |other| design.values.iter().any(|entry| entry.0 == other);
                forms::one_form(key, is_given)?;
                if is_given(key) {
                    return Err(Error::input(format!("{key} is given twice"), "keep one"));
                }
                if let Some(text) = text().ok().filter(|_| name == key.name()) {
                    let first = || (place.clone(), Vec::new());
                    self.texts.entry(key).or_insert_with(first).1.push(text);
                }
                let value = match column.unit.as_str() {
                    "" => values.read(key, written),
                    // A key whose heading has a unit names no file, so it needs no folder.
                    _ => column.read(&text()?, Path::new("")),
                };
                design.values.push((key, value.map_err(|error| error.about(key))?));
                if !self.designs.keys.contains(&key) {
                    self.designs.keys.push(key);
                }
            }
            column @ (DesignColumn::Passed | DesignColumn::Stated { .. }) => {
                let unit =
                    if let DesignColumn::Stated { unit, .. } = column { Some(unit) } else { None };
                let text = match written {
                    DeValue::Table(fields) if unit.is_some() => as_text(fields)?,
                    DeValue::Boolean(truth) => truth.to_string(),
                    DeValue::Datetime(date) => date.to_string(),
                    _ => text()?,
                };
                let position = *self.positions.entry(name.into()).or_insert_with(|| {
                    self.designs.passed.push(name.into());
                    self.designs.passed.len() - 1
                });
                design.passed.resize(self.designs.passed.len(), None);
                let spread = unit.map(|unit| Ok(with_unit(&text, unit)));
                let cell = PassedCell { amount: amount(without_currency(&text)), text, spread };
                design.passed[position] = Some(cell).filter(|cell| !cell.text.is_empty());
            }
        }
        Ok(())
    }
}

/// A price as a scenario must write it. A table may have shown that `1.200` is 1200, and a scenario cannot.
fn plain_price(PassedCell { text, amount: stated, .. }: &PassedCell) -> String {
    match *stated {
        Ok(stated) if amount(text).ok() != Some(stated) => {
            text.replace(without_currency(text), &exact(stated))
        }
        _ => text.clone(),
    }
}

impl Designs {
    /// A warning if a price in the column `cost` of a scenario file may have a point between
    /// thousands. Release 0.3.0 stored a table's prices as the table wrote them.
    pub(crate) fn doubtful_price(&self, cost: &str) -> Option<Warning> {
        let position = self.passed.iter().position(|name| name.eq_ignore_ascii_case(cost))?;
        let cells = || self.list.iter().filter_map(|design| design.passed[position].as_ref());
        let marks = DecimalMarks::default().of_prices(cells().map(|c| without_currency(&c.text)));
        let cell =
            cells().find(|cell| marks.settled_text(without_currency(&cell.text)).is_err())?;
        let read = exact(*cell.amount.as_ref().ok()?);
        Some(Warning::new(
            format!("the cost {} is read as {read}", quoted(&cell.text)),
            format!(
                "if its point separates thousands, leave the point out; otherwise write {read}"
            ),
        ))
    }

    /// Adds the tables that read back as these designs to `text`. `cost` names their cost's column.
    pub(crate) fn write_toml(
        &self,
        cost: Option<&str>,
        convert: &dyn Fn(Key, &Value) -> toml::Value,
        text: &mut String,
    ) {
        let line = |name: &str, value: toml::Value| match value {
            // Within a table of its own it would get a heading, and take in the lines after it.
            toml::Value::Table(_) => format!("\"{name}\" = {value}\n"),
            _ => toml::Table::from_iter([(name.to_string(), value)]).to_string(),
        };
        for design in &self.list {
            *text += &format!("\n[[{NAME_COLUMN}]]\n");
            *text += &line(NAME_COLUMN, design.name.as_str().into());
            for (key, value) in &design.values {
                *text += &line(key.name(), convert(*key, value));
            }
            for (name, cell) in self.passed.iter().zip(&design.passed) {
                let is_cost = cost.is_some_and(|cost| cost.eq_ignore_ascii_case(name));
                let written =
                    |cell: &PassedCell| if is_cost { plain_price(cell) } else { cell.text.clone() };
                *text += &line(name, cell.as_ref().map(written).unwrap_or_default().into());
            }
        }
    }
}
