//! The columns of a readings table that name a scenario's key.

use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::input::readings::{Entry, OtherColumn};
use crate::input::rows::{Heading, is_frequency_unit};
use crate::scenario::spec::InstrumentKind;
use crate::scenario::{Key, Scenario};
use crate::units::number::Decimal;
use crate::units::{Coverage, Spelling, Unit};

/// A header this like a key's column is taken for a misspelling of it.
const LIKENESS: f64 = 0.8;

/// The keys that a row may set. The standard's column already says which method it is for, and
/// readings come from the power meter, so a column `instrument` can only name its model.
fn row_keys() -> impl Iterator<Item = Key> {
    let keys = Key::ALL.iter().copied().filter(|key| !matches!(key, Key::Method | Key::Instrument));
    keys.filter(|key| key.can_sweep() && key.serves(InstrumentKind::PowerMeter))
}

/// The key that a header cell names, and the unit written in it: `frequency_hz`, `Freq (MHz)`.
/// Of the errors of readings, it may name only those that the `scenario` declares.
pub(super) fn key_of<'h>(heading: &'h str, scenario: Option<&Scenario>) -> Option<(Key, &'h str)> {
    Heading::candidates(heading).find_map(|heading| {
        let name = heading.name.to_lowercase();
        if Key::is_stated_name(&name) && Unit::ALL.iter().any(|&unit| heading.suits(unit)) {
            let key = Key::named(&name).ok()?;
            let is_known = !key.is_error_of_readings() || scenario?.declared(key).is_some();
            return is_known.then_some((key, heading.unit));
        }
        let named = || row_keys().find(|key| key.name().eq_ignore_ascii_case(heading.name));
        let key = if heading.is_frequency() { Key::Frequency } else { named()? };
        let is_own_unit = key.unit().scale(heading.unit).is_some();
        (heading.unit.is_empty() || is_own_unit || (key.is_numeric() && heading.suits(key.unit())))
            .then_some((key, heading.unit))
    })
}

pub(super) struct KeyColumn {
    pub(super) key: Key,
    pub(super) position: usize,
    unit: String,
}

impl KeyColumn {
    pub(super) fn new(column: &OtherColumn, scenario: Option<&Scenario>) -> Option<Self> {
        let (key, unit) = key_of(&column.meaning, scenario)?;
        let unit = if column.unit.is_empty() { unit } else { &column.unit };
        Some(Self { key, position: column.position, unit: unit.into() })
    }

    /// Whether a row's cell gives the key a value. A log may count its rows under `reading_order`.
    pub(super) fn is_filled(&self, entry: &Entry) -> bool {
        let cell = entry.row.cell(self.position);
        let is_count = self.key == Key::ReadingOrder && cell.contains(|c: char| c.is_ascii_digit());
        !cell.is_empty() && !is_count
    }

    /// The cell as a scenario would write the value.
    pub(super) fn text(&self, entry: &Entry) -> Result<String> {
        let cell = entry.row.cell(self.position);
        if !self.key.is_numeric() {
            // A spreadsheet makes the package 0402 a number.
            let is_package = matches!(self.key, Key::DutPackage | Key::StandardPackage);
            let zero = if is_package && cell.len() == "402".len() { "0" } else { "" };
            let is_bare = cell.ends_with(|c: char| c.is_ascii_digit() || c == 'j');
            let unit = if is_bare { &self.unit } else { "" };
            return Ok(format!("{zero}{} {unit}", cell.trim_start_matches('\'')).trim_end().into());
        }
        let cell = entry.settled(self.position)?;
        let Some((number, "")) = Decimal::split(Spelling::unmarked(&cell)) else {
            // A cell's own unit replaces the heading's, but the heading still says how many σ it is.
            let inherited = Coverage::of(&self.unit).filter(|_| Coverage::of(&cell).is_none());
            return Ok(inherited.map_or(cell.to_string(), |words| format!("{cell} {words}")));
        };
        if self.key == Key::Frequency
            && self.unit.is_empty()
            && Unit::Hertz.is_unusual(number.value(0, None)?)
        {
            let remedy = "put the unit in the header, like \"frequency (MHz)\"";
            return Err(Error::input(format!("{} has no unit", quoted(&cell)), remedy));
        }
        Ok(format!("{cell} {}", self.unit).trim_end().into())
    }
}

/// A warning if a column sets no key, but looks as if it should.
pub(super) fn misspelling(
    column: &OtherColumn,
    scenario: &Scenario,
    has_frequency: bool,
) -> Option<Warning> {
    if key_of(&column.meaning, Some(scenario)).is_some() {
        return None;
    }
    let warning = |key: Key| {
        let message = format!("the column {} sets no key", quoted(&column.name));
        Warning::new(message, format!("name it {} if it should", key.column()))
    };
    let with_unit = format!("{} {}", column.meaning, column.unit);
    if !has_frequency && with_unit.split(|c: char| !c.is_alphabetic()).any(is_frequency_unit) {
        return Some(warning(Key::Frequency));
    }
    let names: Vec<String> =
        Heading::candidates(&column.meaning).map(|heading| heading.name.to_lowercase()).collect();
    let likeness = |key: Key| {
        let phrase = key.phrase().unwrap_or(key.name()).to_lowercase();
        let of_name = |name: &String| {
            let like = |candidate| strsim::normalized_damerau_levenshtein(name, candidate);
            like(key.name()).max(like(&phrase))
        };
        names.iter().map(of_name).fold(0.0, f64::max)
    };
    let keys = row_keys().filter(|&key| key != Key::ReadingOrder).chain(scenario.stated_keys());
    let key = keys.max_by(|&a, &b| likeness(a).total_cmp(&likeness(b)))?;
    // In full likeness only the rest of the header differs, as in frequency_band.
    let is_other_word = likeness(key) == 1.0 && !key.name().contains('.');
    (likeness(key) >= LIKENESS && !is_other_word).then(|| warning(key))
}
