//! Reads a scenario from TOML, keeping the line of every value.

use toml::Spanned;
use toml::de::DeValue;

use super::syntax::each_piece;
use super::values::{Locate, ValueReader};
use super::vary::VaryTable;
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Errors, Place, Result, Warning, quoted};
use crate::scenario::check::forms::conflicting_keys;
use crate::scenario::check::{across_keys, forms};
use crate::scenario::design::designs::NAME_COLUMN;
use crate::scenario::design::toml_tables::DesignTables;
use crate::scenario::key::spelling::scalar;
use crate::scenario::stated::{MOST_SOURCES, too_many_sources};
use crate::scenario::sweep::axis::{AxisValues, Spacing};
use crate::scenario::sweep::shared_unit::check_unit_is_not_shared;
use crate::scenario::{Axis, Key, Scenario, Setting};

/// The entries that are no keys, and stand before the first table.
const OPENING_ENTRIES: [&str; 2] = ["preset", "cost"];

/// Reads a whole file. An error lists every fault that was found in it.
pub(crate) fn scenario(text: &str, place: &Place, locate: Locate<'_>) -> Result<Scenario> {
    let (mut file, mut errors) = (ScenarioFile::default(), Errors::default());
    let mut values = ValueReader::new(locate);
    each_piece(text, place, &mut errors, &mut |entries, place_of, errors| {
        // The format comes first, because it decides what the other keys mean.
        if let Some((_, written)) = entries.iter().find(|(name, _)| name == "format") {
            check_format(written.get_ref())
                .map_err(|error| error.at(&place_of(written.span().start)))?;
        }
        for (name, written) in entries.into_iter().filter(|(name, _)| name != "format") {
            let taken = file.add(&name, written, &mut values, place_of);
            errors.keep(taken.map_err(|error| error.at(&place_of(written.span().start))));
        }
        Ok(())
    })?;
    errors.finish()?;
    let mut scenario = file.finish().map_err(|error| error.at(place))?;
    scenario.origin = Some(place.clone());
    Ok(scenario)
}

/// The title in a scenario's text, which is found without loading any file that the text names.
#[cfg(feature = "cli")]
pub(crate) fn title_in(text: &str) -> Option<String> {
    let mut title = None;
    let read = each_piece(text, &Place::new(""), &mut Errors::default(), &mut |entries, _, _| {
        let written = entries.iter().find(|(name, _)| name == Key::Title.name());
        title = title.take().or(written.and_then(|(_, written)| scalar(written.get_ref()).ok()));
        Ok(())
    });
    read.ok().and(title)
}

/// What a file says, as its entries are read.
#[derive(Default)]
struct ScenarioFile {
    /// The file's own values and axes.
    scenario: Scenario,
    preset: Option<Scenario>,
    designs: Option<DesignTables>,
    vary: VaryTable,
}

impl ScenarioFile {
    fn add(
        &mut self,
        name: &str,
        written: &Spanned<DeValue<'_>>,
        values: &mut ValueReader<'_>,
        place_of: &dyn Fn(usize) -> Place,
    ) -> Result<()> {
        let (place, written) = (place_of(written.span().start), written.get_ref());
        let text = || scalar(written).map_err(|error| error.about(name));
        // A source has a size and an offset, each with a value and an axis.
        if self.scenario.settings.len() + self.scenario.axes.len()
            > 2 * Key::ALL.len() + 4 * MOST_SOURCES
        {
            return Err(too_many_sources());
        }
        match (name, name.split_once('.')) {
            (_, Some((table, entry))) if OPENING_ENTRIES.contains(&entry) => {
                let message = format!("{entry} stands under the table {}", quoted(table));
                return Err(Error::input(message, "move it above the first [table]"));
            }
            (_, Some(("vary", name))) => self.vary.add(name, written, &place)?,
            (_, Some(("sweep", name))) => {
                let key = self.unused_key(name, |key| self.scenario.axis(key).is_some())?;
                let key = key
                    .in_unit_of_toml(written, self.scenario.declared(key))
                    .map_err(|e| e.about(key))?;
                let values =
                    axis_values(key, written, values, place_of).map_err(|e| e.about(key))?;
                self.scenario.add_axis(Axis { key, values, place: Some(place) });
            }
            (NAME_COLUMN, _) => {
                self.designs.get_or_insert_default().add(written, values, place_of)?;
            }
            ("preset", _) => self.preset = Some(Scenario::preset(text()?.trim().parse()?)),
            ("cost", _) => self.scenario.cost = Some(text()?),
            _ => {
                let key = self.unused_key(name, |key| self.scenario.settings.contains_key(&key))?;
                let key = key.in_unit_of_toml(written, None).map_err(|error| error.about(key))?;
                let value = values.read(key, written).map_err(|error| error.about(key))?;
                self.scenario.store(key, Some(Setting { value, place: Some(place) }));
            }
        }
        Ok(())
    }

    fn unused_key(&self, name: &str, is_used: impl Fn(Key) -> bool) -> Result<Key> {
        let key = Key::named(name)?;
        forms::one_form(key, |other| self.scenario.is_given(other))?;
        if is_used(key) {
            Err(Error::input(format!("{key} is given twice"), "keep one"))
        } else {
            Ok(key)
        }
    }

    fn finish(self) -> Result<Scenario> {
        if let Some(place) = &self.vary.place {
            let swept =
                self.vary.ranges.iter().find(|range| self.scenario.axis(range.key).is_some());
            let clash = match swept {
                Some(range) => Some(format!("{} is under both [sweep] and [vary]", range.key)),
                None => {
                    self.designs.as_ref().map(|_| "there are both [vary] and [[design]]".into())
                }
            };
            if let Some(message) = clash {
                return Err(Error::input(message, "keep one of the two").at(place));
            }
        }
        let mut declared = self.scenario.clone();
        declared.axes.clear();
        let mut scenario = match self.preset {
            Some(preset) => preset.overridden_by(self.scenario),
            None => self.scenario,
        };
        for axis in &scenario.axes {
            let doubt = declared.doubt_of_new_error(axis.key, false);
            scenario.warnings.extend(doubt.map(|doubt| axis.place.iter().fold(doubt, Warning::at)));
        }
        if let Some(tables) = self.designs {
            let designs = tables.finish()?;
            let doubt = scenario.cost.as_ref().and_then(|cost| designs.doubtful_price(cost));
            scenario.set_designs(designs)?;
            scenario.warnings.extend(doubt);
        }
        self.vary.apply(&mut scenario)?;
        scenario.link_file_axis();
        scenario.update_half_widths();
        Ok(scenario)
    }
}

impl Scenario {
    /// This scenario with the values of `file` as `--set` gives them, and its axes as `--sweep` does.
    fn overridden_by(mut self, file: Self) -> Self {
        for key in file.all_keys().filter(|&key| file.is_given(key)) {
            for other in conflicting_keys(key) {
                self.store(other, None);
                self.axes.retain(|axis| axis.key != other);
            }
            if let Some((&key, setting)) = file.settings.get_key_value(&key) {
                self.axes.retain(|axis| axis.key != key || file.axis(key).is_some());
                self.store(key, Some(setting.clone()));
            }
        }
        file.axes.into_iter().for_each(|axis| self.add_axis(axis));
        Self { cost: file.cost, ..self }
    }
}

fn check_format(written: &DeValue<'_>) -> Result<()> {
    match scalar(written)?.as_str() {
        "1" => Ok(()),
        other => Err(Error::input(
            format!("the scenario's format is {}, but this release reads format 1", quoted(other)),
            "write format = 1, or use the release that wrote the file",
        )),
    }
}

fn axis_values(
    key: Key,
    written: &DeValue<'_>,
    values: &mut ValueReader<'_>,
    place_of: &dyn Fn(usize) -> Place,
) -> Result<AxisValues> {
    across_keys::can_sweep(key)?;
    let shapes = "give a list, { from, to, points } with an optional scale, or { from, to, step }";
    match written {
        DeValue::Array(items) => {
            let texts: Vec<&str> =
                items.iter().filter_map(|item| spelling(item.get_ref())).collect();
            check_unit_is_not_shared(key, &texts)?;
            let read = |item: &Spanned<DeValue<'_>>| {
                key.check_has_no_offset(item.get_ref())
                    .and_then(|()| values.read(key, item.get_ref()))
                    .map_err(|error| error.at(&place_of(item.span().start)))
            };
            AxisValues::list(items.iter().map(read).collect::<Result<_>>()?)
        }
        DeValue::Table(table) => {
            const FIELDS: [&str; 5] = ["from", "to", "points", "scale", "step"];
            let mut fields = [const { None }; 5];
            for (name, value) in table {
                let unknown = || {
                    Error::input(format!("a range has no field {}", quoted(name.get_ref())), shapes)
                };
                let position =
                    FIELDS.iter().position(|field| field == name.get_ref()).ok_or_else(unknown)?;
                fields[position] = Some(scalar(value.get_ref())?);
            }
            match fields.each_ref().mapped(Option::as_deref) {
                [Some(from), Some(to), Some(count), scale, None] => {
                    AxisValues::range(key, from, to, Spacing::Points { count, scale })
                }
                [Some(from), Some(to), None, None, Some(step)] => {
                    AxisValues::range(key, from, to, Spacing::Step(step))
                }
                _ => Err(Error::input("the range's fields do not fit together", shapes)),
            }
        }
        DeValue::String(word) if key == Key::Frequency && word == "file" => {
            Ok(AxisValues::File([].into()))
        }
        other => Err(Error::input(
            format!("{} is not a list or a range", quoted(&scalar(other)?)),
            shapes,
        )),
    }
}

/// The text of a string or a number, without a copy: a list may have millions.
fn spelling<'a>(written: &'a DeValue<'_>) -> Option<&'a str> {
    match written {
        DeValue::String(text) => Some(text),
        DeValue::Float(number) => Some(number.as_str()),
        DeValue::Integer(number) => Some(number.as_str()),
        _ => None,
    }
}
