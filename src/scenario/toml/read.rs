//! Reads a scenario from TOML, keeping the line of every value.

use std::collections::BTreeSet;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::entries::entries;
use crate::diagnostic::{Error, Errors, Place, Result, quoted};
use crate::scenario::check::{across_keys, forms};
use crate::scenario::design::designs::NAME_COLUMN;
use crate::scenario::key::spelling::scalar;
use crate::scenario::sweep::axis::{AxisValues, Spacing, check_unit_is_not_shared};
use crate::scenario::{Axis, Designs, Key, Scenario, Setting};

/// Reads a whole file. An error lists every fault that was found in it.
pub(crate) fn scenario(text: &str, place: &Place, folder: &Path) -> Result<Scenario> {
    let respaced = DeTable::parse(text).is_err().then(|| with_plain_spaces(text));
    let text = respaced.as_deref().unwrap_or(text);
    let line_ends: Vec<usize> = text.match_indices('\n').map(|found| found.0).collect();
    let line_of = |offset: usize| line_ends.partition_point(|&end| end < offset);
    let place_of = |offset: usize| place.line(line_of(offset) as u64 + 1);

    let (document, faults) = DeTable::parse_recoverable(text);
    let lines: Vec<&str> = text.lines().collect();
    let (mut errors, mut broken_lines) = (Errors::default(), BTreeSet::new());
    let mut is_recovered = true;
    for fault in faults {
        let offset = fault.span().map_or(0, |span| span.start);
        let line = lines.get(line_of(offset)).copied().unwrap_or_default();
        if broken_lines.insert(line_of(offset)) {
            errors.add(syntax_error(line, fault.message()).at(&place_of(offset)));
        }
        // After a broken heading, list or text of several lines, what follows is misread.
        is_recovered = line.contains('=') && !line.contains(['[', '{']) && !line.contains("\"\"\"");
        if !is_recovered {
            break;
        }
    }

    let mut entries = if is_recovered { entries(document.get_ref()) } else { Vec::new() };
    entries.retain(|(_, written)| !broken_lines.contains(&line_of(written.span().start)));
    // The format comes first, because it decides what the other keys mean.
    if let Some((_, written)) = entries.iter().find(|(name, _)| name == "format") {
        check_format(written.get_ref())
            .map_err(|error| error.at(&place_of(written.span().start)))?;
    }
    let (mut scenario, mut designs) = (Scenario::default(), None);
    for (name, written) in entries.into_iter().filter(|(name, _)| name != "format") {
        let (place, written) = (place_of(written.span().start), written.get_ref());
        let taken = match name.strip_prefix("sweep.") {
            Some(name) => scenario.read_axis(name, written, folder, &place, &place_of),
            None if name == NAME_COLUMN => {
                Designs::from_toml(written, folder, &place_of).map(|read| designs = Some(read))
            }
            None => scenario.read_setting(&name, written, folder, &place),
        };
        errors.keep(taken.map_err(|error| error.at(&place)));
    }
    errors.finish()?;
    if let Some(designs) = designs {
        scenario.set_designs(designs)?;
    }
    scenario.link_file_axis();
    scenario.origin = Some(place.clone());
    Ok(scenario)
}

/// The text with an ordinary space for each unusual one outside quotes, where TOML takes no other.
/// Pages and word processors put them into what is copied from them.
fn with_plain_spaces(text: &str) -> String {
    let mut open_quote = None;
    let plain = |c: char| {
        open_quote = match (open_quote, c) {
            (_, '\n') => None,
            (None, '"' | '\'') => Some(c),
            (Some(quote), _) if quote == c => None,
            (open, _) => open,
        };
        let is_unusual =
            (c.is_whitespace() && !c.is_ascii()) || matches!(c, '\u{200b}' | '\u{feff}');
        if is_unusual && open_quote.is_none() { ' ' } else { c }
    };
    text.chars().map(plain).collect()
}

fn syntax_error(line: &str, message: &str) -> Error {
    let remedy = match line {
        _ if line.contains('\\') => "put a path with backslashes in single quotes",
        _ if message.contains("duplicate") => "give each key and each [table] once",
        _ if message.contains("recurs") => "nest lists and tables fewer than 80 deep",
        _ => "write key = value, with a quantity in plain quotes, like noise = \"0.3 %\"",
    };
    Error::input(format!("{} is not valid TOML: {message}", quoted(line)), remedy)
}

impl Scenario {
    fn read_setting(
        &mut self,
        name: &str,
        written: &DeValue<'_>,
        folder: &Path,
        place: &Place,
    ) -> Result<()> {
        let key = unused_key(self, name, |key| self.settings[key as usize].is_some())?;
        let value = key.read(written, folder).map_err(|error| error.about(key))?;
        self.store(key, Some(Setting { value, place: Some(place.clone()) }));
        Ok(())
    }

    fn read_axis(
        &mut self,
        name: &str,
        written: &DeValue<'_>,
        folder: &Path,
        place: &Place,
        place_of: &dyn Fn(usize) -> Place,
    ) -> Result<()> {
        let key = unused_key(self, name, |key| self.axis(key).is_some())?;
        let values =
            axis_values(key, written, folder, place_of).map_err(|error| error.about(key))?;
        self.add_axis(Axis { key, values, place: Some(place.clone()) });
        Ok(())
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
) -> Result<AxisValues> {
    across_keys::can_sweep(key)?;
    let shapes = "give a list, { from, to, points } with an optional scale, or { from, to, step }";
    match written {
        DeValue::Array(items) => {
            let texts: Vec<String> =
                items.iter().filter_map(|item| scalar(item.get_ref()).ok()).collect();
            check_unit_is_not_shared(key, &texts.iter().map(String::as_str).collect::<Vec<_>>())?;
            let read = |item: &Spanned<DeValue<'_>>| {
                key.read(item.get_ref(), folder)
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
            match fields.each_ref().map(Option::as_deref) {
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
