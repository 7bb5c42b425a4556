//! The names of stated keys, such as `uncertain.holder.capacitance` and `error.mismatch.offset`.

use crate::diagnostic::{Error, Result, quoted};
use crate::scenario::key::stated::{ERROR, OFFSET, Part, StatedKey, Subject, UNCERTAIN};
use crate::scenario::spread::Hardware;
use crate::scenario::{Key, Scenario};
use crate::sorting::CompactSort;
use crate::units::Unit;

/// The most letters in the name of an error.
const LONGEST_ERROR_NAME: usize = 40;

/// Every suffix that a column's name may have for its unit.
fn suffixes() -> impl Iterator<Item = &'static str> {
    let units = Unit::ALL.into_iter().chain([Unit::Metre]);
    units.map(Unit::column_suffix).filter(|suffix| !suffix.is_empty())
}

fn check_error_name(name: &str) -> Result<()> {
    let is_allowed = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_';
    let remedy = match (name.split_once('.'), suffixes().find(|suffix| name.ends_with(suffix))) {
        (Some((error, field)), _) if check_error_name(error).is_ok() => {
            return Err(no_such_field(&format!("{ERROR}.{error}"), field));
        }
        _ if !name.starts_with(|c: char| c.is_ascii_lowercase())
            || !name.chars().all(is_allowed) =>
        {
            "start with a small letter, and go on with small letters, digits or _".into()
        }
        _ if name.len() > LONGEST_ERROR_NAME => format!("use at most {LONGEST_ERROR_NAME} letters"),
        _ if name == OFFSET => "choose another name, such as zero_offset".into(),
        (_, Some(suffix)) => {
            format!("leave out {suffix}, which reads as a unit; the unit goes with the value")
        }
        (_, None) => return Ok(()),
    };
    Err(Error::input(format!("{} cannot be the name of an error", quoted(name)), remedy))
}

fn no_such_field(source: &str, field: &str) -> Error {
    Error::input(
        format!("{source} has no key {}", quoted(field)),
        format!(
            "its keys are {source} and {source}.{OFFSET}; all else goes in its table, like \
             {{ half_width = \"1 %\", shape = \"arcsine\" }}"
        ),
    )
}

/// The subject and the part that a name in either table stands for.
fn parse(name: &str) -> Result<(Subject<'_>, Part)> {
    let (table, rest) = name.split_once('.').unwrap_or((name, ""));
    let (rest, part) = match rest.rsplit_once('.') {
        Some((source, OFFSET)) => (source, Part::Offset),
        _ => (rest, Part::Size),
    };
    if table == ERROR {
        return check_error_name(rest).map(|()| (Subject::Readings(rest), part));
    }
    if let Some((described, field)) = rest.rsplit_once('.')
        && Key::ALL.iter().any(|key| key.name() == described)
    {
        return Err(no_such_field(&format!("{UNCERTAIN}.{described}"), field));
    }
    let (hardware, key) = Key::hardware_named(rest).map_err(|error| error.about(UNCERTAIN))?;
    Ok((Subject::Hardware(hardware, key.declaration()), part))
}

impl Key {
    /// Whether a name is under `[uncertain]` or `[error]`, be it sound or not.
    pub(crate) fn is_in_stated_table(name: &str) -> bool {
        matches!(name.split_once('.'), Some((UNCERTAIN | ERROR, _)))
    }

    /// Whether it is the sound name of such a key. Unlike [`Key::named`], this declares nothing.
    pub(crate) fn is_stated_name(name: &str) -> bool {
        Self::is_in_stated_table(name) && parse(name).is_ok()
    }

    /// In the unit that a bare number has.
    pub(crate) fn stated_named(name: &str) -> Result<Self> {
        let (subject, part) = parse(name)?;
        let units = subject.units();
        Ok(Self::Stated(StatedKey::new(subject, part, units[units.len() - 1])))
    }

    pub(crate) fn stated_of_column(column: &str) -> Option<Self> {
        suffixes().chain([""]).find_map(|suffix| {
            let (subject, part) = parse(column.strip_suffix(suffix)?).ok()?;
            let unit = subject.units().into_iter().find(|unit| unit.column_suffix() == suffix)?;
            Some(Self::Stated(StatedKey::new(subject, part, unit)))
        })
    }

    /// The key of this name, if it can be uncertain.
    pub(super) fn hardware_named(name: &str) -> Result<(Hardware, Self)> {
        let built_in = Some(name).filter(|name| !Self::is_in_stated_table(name));
        let key = built_in.map(Self::named).transpose()?;
        if let Some(found) = key.and_then(|key| Some((key.hardware()?, key))) {
            return Ok(found);
        }
        let remedy = match key.filter(|key| key.declaration().source.is_none()) {
            None => {
                "it is the size of an error already; to try several sizes, use [sweep] or [vary]"
            }
            Some(Self::Frequency) => {
                "sweep it instead, or make the reactances that it acts on uncertain"
            }
            Some(_) => "only a real number that describes hardware can, such as holder.capacitance",
        };
        Err(Error::input(format!("{} cannot be uncertain", quoted(name)), remedy))
    }

    /// The number that it describes, if that can be uncertain.
    pub(crate) fn hardware(self) -> Option<Hardware> {
        self.position().ok().filter(|_| self.declaration().is_hardware).map(Hardware)
    }

    pub(crate) fn of_hardware(Hardware(position): Hardware) -> Self {
        Self::ALL[position]
    }

    /// The stated key that it is, if it is not built in.
    pub(crate) fn stated(self) -> Option<StatedKey> {
        self.position().err()
    }

    /// For an uncertain key's size or offset, the key that is uncertain.
    pub(crate) fn uncertain_key(self) -> Option<Self> {
        self.stated()?.0.blank.hardware.map(Self::of_hardware)
    }

    pub(crate) fn is_error_of_readings(self) -> bool {
        self.stated().is_some() && self.uncertain_key().is_none()
    }

    pub(crate) fn is_offset(self) -> bool {
        self.stated().is_some_and(|stated| stated.0.part == Part::Offset)
    }

    /// Whether it is the size of a stated source.
    pub(crate) fn is_spread(self) -> bool {
        self.stated().is_some() && !self.is_offset()
    }
}

impl Scenario {
    /// The sizes and the offsets that it gives anywhere, sorted, each in the unit of its points.
    pub(crate) fn stated_keys(&self) -> Vec<Key> {
        let given = self.varied_keys().chain(self.settings.keys().copied());
        let mut keys: Vec<Key> = given.filter(|key| key.stated().is_some()).collect();
        keys.compact_sort();
        keys.dedup();
        keys
    }

    /// Every built-in key, then those that it states.
    pub(crate) fn all_keys(&self) -> impl Iterator<Item = Key> + use<> {
        Key::ALL.iter().copied().chain(self.stated_keys())
    }

    /// The same key in the unit that the scenario has for it, or else for the other key of its
    /// source. `None` if the scenario does not state that source.
    pub(crate) fn declared(&self, key: Key) -> Option<Key> {
        let stated = key.stated()?;
        let keys = self.stated_keys();
        let is_of_source =
            |other: &&Key| other.stated().map(StatedKey::source_name) == Some(stated.source_name());
        let found =
            keys.iter().find(|&&other| other == key).or_else(|| keys.iter().find(is_of_source))?;
        Some(Key::Stated(stated.in_unit(found.unit())))
    }

    /// The key of this name, in the scenario's unit. A stated key may choose its unit by the name of its column.
    pub(crate) fn key_named(&self, name: &str) -> Result<Key> {
        match Key::named(name) {
            Ok(key) => Ok(self.declared(key).unwrap_or(key)),
            Err(error) => {
                Key::stated_of_column(name).filter(|_| Key::is_in_stated_table(name)).ok_or(error)
            }
        }
    }

    /// Whether any point has a spread or an offset of its hardware.
    pub(crate) fn has_uncertain_keys(&self) -> bool {
        self.stated_keys().into_iter().any(|key| key.uncertain_key().is_some() && self.changes(key))
    }
}
