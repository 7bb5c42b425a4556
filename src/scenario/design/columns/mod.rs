//! What a column of a table of designs is, and how its cells are read.

mod amounts;

use std::path::Path;

use super::designs::NAME_COLUMN;
use crate::diagnostic::{Error, Result, quoted};
use crate::input::rows::Heading;
use crate::scenario::key::declaration::Kind;
use crate::scenario::key::stated::UNCERTAIN;
use crate::scenario::spec::InstrumentKind;
use crate::scenario::{Key, Value};
use crate::units::number::Decimal;
use crate::units::{Conversion, Spelling, Unit, quantity, trimmed};

pub(super) use amounts::AmountColumn;
pub(crate) use amounts::{amount, without_currency};

/// A name this like a key's, from 0 to 1, is taken for a misspelling of it.
const MISSPELLING: f64 = 0.8;

/// The last parts of keys that a list of parts may well use in another sense.
const COMMON_WORDS: [&str; 5] = ["source", "reference", "file", "title", "tuning"];

/// A column that sets a key.
#[derive(Clone, Debug)]
pub(crate) struct DesignedKey {
    pub(crate) key: Key,
    /// That of its bare numbers; empty if the heading gives none.
    pub(crate) unit: String,
}

#[derive(Clone, Debug)]
pub(crate) enum DesignColumn {
    Name,
    Key(DesignedKey),
    /// Named like a stated key. It passes through until a scenario takes the designs.
    Stated {
        name: String,
        /// That of its bare numbers; empty if the heading gives none.
        unit: String,
    },
    Passed,
}

/// A cell of such a column with the `unit` of its heading, unless it has its own.
pub(super) fn with_unit(cell: &str, unit: &str) -> String {
    let is_bare = Decimal::is_bare(Spelling::unmarked(cell)) && !unit.is_empty();
    if is_bare { format!("{cell} {unit}") } else { cell.into() }
}

/// A name in lower case, with a dot for whatever parts its words.
fn dotted(name: &str) -> String {
    trimmed(name).to_lowercase().replace([' ', '_', '-', '/'], ".")
}

/// The keys that a heading was probably meant to be.
fn intended_keys(cell: &str) -> Vec<&'static str> {
    let likeness = |name: &str, key: Key| {
        let (table, leaf) = key.table_and_leaf();
        let of = |candidate: &str| strsim::normalized_damerau_levenshtein(name, &dotted(candidate));
        // A catalogue of parts for the power meter may well list an `accuracy` or a `position`.
        let is_rivals = !key.serves(InstrumentKind::PowerMeter);
        let whole = of(key.name()).max(key.phrase().filter(|_| !is_rivals).map_or(0.0, of));
        let is_leaf = name == dotted(leaf) && !COMMON_WORDS.contains(&leaf) && !is_rivals;
        // A dot after a table's name can only be the start of a key.
        let is_of_table =
            !table.is_empty() && cell.to_lowercase().starts_with(&format!("{table}."));
        (!matches!(key, Key::Title | Key::Instrument | Key::ReadingOrder | Key::Correlation)
            && (whole >= MISSPELLING || is_leaf || is_of_table))
            .then_some(if is_leaf { 1.0 } else { whole })
    };
    let names = Heading::candidates(cell)
        .filter(|heading| Unit::ALL.iter().any(|&unit| heading.suits(unit)))
        .map(|heading| if heading.is_frequency() { Key::Frequency.name() } else { heading.name })
        .map(dotted);
    let matches = names.flat_map(|name| {
        Key::ALL.iter().filter_map(move |&key| Some((likeness(&name, key)?, key)))
    });
    let matches: Vec<(f64, Key)> = matches.collect();
    let best = matches.iter().map(|found| found.0).fold(0.0, f64::max);
    let mut names: Vec<_> =
        matches.iter().filter(|found| found.0 == best).map(|found| found.1.name()).collect();
    names.dedup();
    names
}

impl DesignColumn {
    /// The meaning of a heading: `design`, `meter.noise`, `meter.noise_pct`, `frequency (MHz)`.
    pub(crate) fn of(cell: &str) -> Result<Self> {
        for heading in Heading::candidates(cell) {
            if heading.unit.is_empty() && heading.name.eq_ignore_ascii_case(NAME_COLUMN) {
                return Ok(Self::Name);
            }
            let name = heading.name.to_lowercase();
            if Key::is_stated_name(&name) && Unit::ALL.iter().any(|&unit| heading.suits(unit)) {
                return Ok(Self::Stated { name, unit: heading.unit.into() });
            }
            let mut keys = Key::ALL
                .iter()
                .copied()
                .filter(|key| !matches!(key, Key::Title | Key::Correlation));
            let Some(key) = keys.find(|key| key.name().eq_ignore_ascii_case(heading.name)) else {
                continue;
            };
            if heading.suits(key.unit()) && (key != Key::Instrument || heading.unit.is_empty()) {
                return DesignedKey::new(key, heading.unit).map(Self::Key);
            }
        }
        if trimmed(cell).starts_with(&format!("{UNCERTAIN}.")) {
            Key::named(trimmed(cell))?;
        }
        match intended_keys(cell).as_slice() {
            [] => Ok(Self::Passed),
            keys => Err(Error::input(
                format!("{} is no key, but looks like one", quoted(cell)),
                format!(
                    "did you mean {}? To pass it through, give it another name",
                    keys.join(" or ")
                ),
            )),
        }
    }

    /// The same, now that its cells are known. A column `instrument` or `reading_order` that holds none
    /// of that key's choices is the user's own, and passes through.
    pub(crate) fn holding<'c>(self, mut cells: impl Iterator<Item = &'c str>) -> Self {
        match self {
            Self::Key(DesignedKey { key: key @ (Key::Instrument | Key::ReadingOrder), .. })
                if !cells.any(|cell| key.parse(cell, Path::new("")).is_ok()) =>
            {
                Self::Passed
            }
            _ => self,
        }
    }
}

impl DesignedKey {
    fn new(key: Key, unit: &str) -> Result<Self> {
        if key.is_of_run() {
            let remedy = "set it in the scenario; all designs of a run share it";
            return Err(Error::input(format!("a design cannot set {key}"), remedy));
        }
        let is_return_loss = key.spelling().is_mismatch() && unit.eq_ignore_ascii_case("dB");
        if unit.is_empty() || is_return_loss {
            return Ok(Self { key, unit: unit.into() });
        }
        let scale = quantity::scale(unit, key.unit()).map_err(|error| error.about(key))?;
        if key.is_numeric() || scale == Conversion::Decimal(0) {
            return Ok(Self { key, unit: unit.into() });
        }
        let message = format!("{key} cannot take its unit {} from the heading", quoted(unit));
        Err(Error::input(message, "write the unit in each cell"))
    }

    /// Whether its cells are real or complex numbers, in which a decimal mark may stand.
    pub(crate) fn holds_numbers(&self) -> bool {
        self.key.is_numeric() || matches!(self.key.declaration().kind, Kind::Impedance)
    }

    /// Reads a cell that is not empty. A path is relative to `folder`.
    pub(crate) fn read(&self, cell: &str, folder: &Path) -> Result<Value> {
        let is_bare = Decimal::is_bare(Spelling::unmarked(cell));
        let with_zero = format!("0{cell}");
        match self.key.declaration().kind {
            // A spreadsheet makes the package 0402 the number 402.
            Kind::OneOf(choices) if choices.iter().any(|choice| choice.name() == with_zero) => {
                self.key.parse(&with_zero, folder)
            }
            _ if is_bare && self.key.is_numeric() => {
                self.key.parse(&format!("{cell} {}", self.unit), folder)
            }
            _ => self.key.parse(cell, folder),
        }
    }
}
