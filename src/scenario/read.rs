//! Reads a scenario from TOML, keeping the line of every value.

use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::axis::{Spacing, Values};
use super::spelling::scalar;
use super::{Axis, Key, Scenario, Setting, checks, forms};
use crate::diagnostic::{Error, Place, Result, quoted};

/// A dotted name and what it holds.
type Entry<'a, 'i> = (String, &'a Spanned<DeValue<'i>>);

pub(super) fn scenario(text: &str, place: &Place, folder: &Path) -> Result<Scenario> {
    let line_ends: Vec<usize> = text.match_indices('\n').map(|found| found.0).collect();
    let line_of = |offset: usize| line_ends.partition_point(|&end| end < offset);
    let place_of = |offset: usize| place.line(line_of(offset) as u64 + 1);

    let document = DeTable::parse(text).map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let line = text.lines().nth(line_of(offset)).unwrap_or_default();
        let remedy = match line {
            _ if line.contains('\\') => "put a path with backslashes in single quotes",
            _ if error.message().contains("duplicate") => "give each key and each [table] once",
            _ if error.message().contains("recurs") => "nest lists and tables fewer than 80 deep",
            _ => "write key = value, with a quantity in plain quotes, like noise = \"0.3 %\"",
        };
        Error::input(format!("{} is not valid TOML: {}", quoted(line), error.message()), remedy)
            .at(&place_of(offset))
    })?;
    let mut entries = Vec::new();
    flatten("", document.get_ref(), &mut entries);
    // The format comes first, because it decides what the other keys mean.
    entries.sort_by_key(|(name, value)| (name != "format", value.span().start));

    let mut scenario = Scenario::default();
    for (name, written) in entries {
        let place = place_of(written.span().start);
        let taken = match name.strip_prefix("sweep.") {
            _ if name == "format" => check_format(written.get_ref()),
            Some(name) => {
                unused_key(&scenario, name, |key| scenario.axis(key).is_some()).and_then(|key| {
                    let values = axis_values(key, written.get_ref(), folder, &place_of)
                        .map_err(|error| error.about(key))?;
                    scenario.add_axis(Axis { key, values, place: Some(place.clone()) });
                    Ok(())
                })
            }
            None => unused_key(&scenario, &name, |key| scenario.settings[key as usize].is_some())
                .and_then(|key| {
                    let value =
                        key.read(written.get_ref(), folder).map_err(|error| error.about(key))?;
                    scenario.store(key, Some(Setting { value, place: Some(place.clone()) }));
                    Ok(())
                }),
        };
        taken.map_err(|error| error.at(&place))?;
    }
    scenario.link_file_axis();
    Ok(scenario)
}

/// Lists the values under their dotted names. A table named as a key is that key's value, and an
/// empty table with an unknown name is kept so that it can be refused.
fn flatten<'a, 'i>(prefix: &str, table: &'a DeTable<'i>, entries: &mut Vec<Entry<'a, 'i>>) {
    for (name, value) in table {
        let name = format!("{prefix}{}", name.get_ref());
        let bare = name.strip_prefix("sweep.").unwrap_or(&name);
        let is_table = name == "sweep"
            || Key::ALL.iter().any(|key| !bare.is_empty() && key.table_and_leaf().0 == bare);
        let is_key = Key::ALL.iter().any(|key| key.name() == bare);
        match value.get_ref().as_table() {
            Some(inner) if is_table || (!is_key && !inner.is_empty() && name.len() < 60) => {
                flatten(&format!("{name}."), inner, entries);
            }
            _ => entries.push((name, value)),
        }
    }
}

fn unused_key(scenario: &Scenario, name: &str, is_used: impl Fn(Key) -> bool) -> Result<Key> {
    let key = Key::named(name)?;
    forms::one_form(key, |rival| scenario.is_given(rival))?;
    if is_used(key) {
        Err(Error::input(format!("{key} is given twice"), "keep one"))
    } else {
        Ok(key)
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
    folder: &Path,
    place_of: &dyn Fn(usize) -> Place,
) -> Result<Values> {
    checks::can_sweep(key)?;
    let shapes = "give a list, { from, to, points } with an optional scale, or { from, to, step }";
    match written {
        DeValue::Array(items) => {
            let read = |item: &Spanned<DeValue<'_>>| {
                key.read(item.get_ref(), folder)
                    .map_err(|error| error.at(&place_of(item.span().start)))
            };
            Values::list(items.iter().map(read).collect::<Result<_>>()?)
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
            match fields.each_ref().map(Option::as_deref) {
                [Some(from), Some(to), Some(count), scale, None] => {
                    Values::range(key, from, to, Spacing::Points { count, scale })
                }
                [Some(from), Some(to), None, None, Some(step)] => {
                    Values::range(key, from, to, Spacing::Step(step))
                }
                _ => Err(Error::input("the range's fields do not fit together", shapes)),
            }
        }
        DeValue::String(word) if key == Key::Frequency && word == "file" => Ok(Values::File(None)),
        other => Err(Error::input(
            format!("{} is not a list or a range", quoted(&scalar(other)?)),
            shapes,
        )),
    }
}
