//! What the header cells of a readings table mean.

use crate::arrays::Mapped;
use crate::input::rows::{Heading, is_unit, is_unit_heading};
use crate::measurement::{Method, NAMES};
use crate::units::Unit;

/// What loggers call the column that says which reading a row holds.
const NAME_HEADINGS: [&str; 18] = [
    "reading",
    "name",
    "channel",
    "measurement",
    "quantity",
    "parameter",
    "variable",
    "step",
    "label",
    "signal",
    "id",
    "type",
    "item",
    "tag",
    "вимір",
    "вимірювання",
    "измерение",
    "канал",
];
/// What they call the column of its value, unless a unit of power marks it.
const VALUE_HEADINGS: [&str; 9] =
    ["value", "p", "power", "level", "result", "значення", "значение", "потужність", "мощность"];

/// The score of a header for one reading a row. That of all six in a row is higher, and that of
/// only some is their number.
pub(super) const STACKED_SCORE: usize = NAMES.len();
pub(super) const FULL_SCORE: usize = STACKED_SCORE + 1;

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// By position in [`NAMES`].
    Reading(usize),
    /// Whichever reading its row names.
    Value,
    Power,
    Standard(Method),
}

impl Role {
    pub(super) fn unit(self) -> Unit {
        match self {
            Self::Standard(method) => method.unit(),
            Self::Reading(_) | Self::Value | Self::Power => Unit::Watt,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Reading(position) => NAMES[position],
            Self::Value => "value",
            Self::Power => "pg",
            Self::Standard(method) => method.standard_name(),
        }
    }

    pub(super) fn is_reading(self) -> bool {
        matches!(self, Self::Reading(_) | Self::Value)
    }

    fn named(heading: &Heading<'_>) -> Option<Self> {
        // On a Cyrillic keyboard the twins of P and X come first to hand.
        let latin = |c| match c {
            'р' => 'p',
            'х' => 'x',
            'г' => 'g',
            '₀' => '0',
            '₁' => '1',
            '₂' => '2',
            _ => c,
        };
        let name: String = heading.folded_name().chars().map(latin).collect();
        match &*name {
            "pg" => Some(Self::Power),
            "r0" | "rez0" => Some(Self::Standard(Method::Impedance)),
            "g0" | "rey0" => Some(Self::Standard(Method::Admittance)),
            _ => NAMES.iter().position(|known| *known == name).map(Self::Reading),
        }
    }
}

/// Whether a unit is dB, in which a reading is a gain over the generator's power.
pub(super) fn is_gain(unit: &str) -> bool {
    Unit::Decibel.scale(unit).is_some()
}

/// The role of a header cell and the unit written in it, which may be empty.
pub(crate) fn recognise(cell: &str) -> Option<(Role, &str)> {
    Heading::candidates(cell).find_map(|heading| {
        let role = Role::named(&heading)?;
        let suits = heading.suits(role.unit()) || (role.is_reading() && is_gain(heading.unit));
        suits.then_some((role, heading.unit))
    })
}

/// The quantity whose unit a column holds, if its header cell says so: `p1x_unit`, `Units of pg`.
pub(super) fn unit_column_of(cell: &str) -> Option<Role> {
    let is_gap = |c: char| c.is_whitespace() || "_.()[]".contains(c);
    let words: Vec<&str> = cell.split(is_gap).filter(|word| !word.is_empty()).collect();
    let [first, .., last] = words[..] else { return None };
    let name =
        if is_unit_heading(last) { first } else { is_unit_heading(first).then_some(last)? };
    match recognise(name) {
        Some((role, _)) => Some(role),
        None => VALUE_HEADINGS.contains(&&*name.to_lowercase()).then_some(Role::Value),
    }
}

/// The unit in a header cell that stands over values, which may be empty.
fn value_unit(cell: &str) -> Option<&str> {
    let is_level =
        |unit: &str| is_gain(unit) || (is_unit(unit) && Unit::Watt.scale(unit).is_some());
    Heading::candidates(cell).find_map(|heading| {
        let is_named = VALUE_HEADINGS.contains(&&*heading.folded_name());
        if heading.unit.is_empty() && is_level(heading.name) {
            return Some(heading.name);
        }
        (is_level(heading.unit) || (is_named && heading.suits(Unit::Watt))).then_some(heading.unit)
    })
}

/// Whether two columns in these units can be one quantity written twice, as in dBm and in mW.
pub(super) fn are_twin_units(role: Role, units: [&str; 2]) -> bool {
    let scale = |unit: &str| role.unit().scale(unit).filter(|_| !unit.is_empty());
    matches!(units.mapped(scale), [Some(one), Some(other)] if one != other)
}

/// The position and the unit of the column of values under a header for one reading a row, and of
/// its twin in another unit. Empty if there are other columns that might hold the values.
pub(super) fn value_columns(cells: &[String]) -> Vec<(usize, &str)> {
    // A dot marks a scenario's key, such as meter.floor_w.
    let values = cells
        .iter()
        .enumerate()
        .filter(|(_, cell)| recognise(cell).is_none() && !cell.contains('.'))
        .filter_map(|(position, cell)| Some((position, value_unit(cell)?)));
    let values: Vec<_> = values.take(3).collect();
    match values[..] {
        [_] => values,
        [(_, one), (_, other)] if are_twin_units(Role::Value, [one, other]) => values,
        _ => Vec::new(),
    }
}

/// The user's own names for columns, each after the name that it stands for.
#[derive(Clone, Debug, Default)]
pub(crate) struct OwnNames(pub(crate) Vec<(String, String)>);

impl OwnNames {
    /// The index of the own name that a cell bears, and the unit in the cell.
    pub(super) fn find<'c>(&self, cell: &'c str) -> Option<(usize, &'c str)> {
        let folded =
            |user_name| Heading::candidates(user_name).next().map(|heading| heading.folded_name());
        if self.0.is_empty() {
            return None;
        }
        Heading::candidates(cell).find_map(|heading| {
            let name = Some(heading.folded_name());
            let index = self.0.iter().position(|(_, user_name)| folded(user_name) == name)?;
            let is_whole = heading.unit.is_empty();
            let mut units = Heading::candidates(cell).map(|heading| heading.unit);
            match is_whole {
                true => Some((index, units.find(|unit| is_unit(unit)).unwrap_or(""))),
                false => Unit::ALL
                    .iter()
                    .any(|&unit| heading.suits(unit))
                    .then_some((index, heading.unit)),
            }
        })
    }

    /// A cell in the manual's words: `Fwd DUT (dBm)` becomes `p1x (dBm)`.
    fn translate(&self, cell: &str) -> Option<String> {
        let (index, unit) = self.find(cell)?;
        let meaning = &self.0[index].0;
        Some(if unit.is_empty() { meaning.clone() } else { format!("{meaning} ({unit})") })
    }

    /// A header in the manual's words. A cell whose role an own name has taken means nothing.
    pub(super) fn meanings(&self, cells: &[String]) -> Vec<String> {
        let translated: Vec<Option<String>> =
            cells.iter().map(|cell| self.translate(cell)).collect();
        let role = |cell: &String| recognise(cell).map(|(role, _)| role);
        let taken: Vec<Role> = translated.iter().flatten().filter_map(role).collect();
        let meaning = |(cell, translated): (&String, Option<String>)| {
            let is_taken = || role(cell).is_some_and(|role| taken.contains(&role));
            translated.unwrap_or_else(|| if is_taken() { String::new() } else { cell.clone() })
        };
        cells.iter().zip(translated).map(meaning).collect()
    }

    /// What a cell names, and any unit beside the name.
    pub(super) fn role(&self, cell: &str) -> Option<(Role, String)> {
        let translated = self.translate(cell);
        recognise(translated.as_deref().unwrap_or(cell)).map(|(role, unit)| (role, unit.into()))
    }

    /// The same for a reading, by its position in [`NAMES`].
    pub(super) fn reading(&self, cell: &str) -> Option<(usize, String)> {
        match self.role(cell)? {
            (Role::Reading(position), unit) => Some((position, unit)),
            _ => None,
        }
    }

    /// How much a row is like a header.
    pub(super) fn score(&self, cells: &[String]) -> usize {
        let meanings = self.meanings(cells);
        let is_reading = |cell: &&String| matches!(recognise(cell), Some((Role::Reading(_), _)));
        let names_rows = |cell: &String| {
            Heading::candidates(cell)
                .any(|heading| NAME_HEADINGS.contains(&&*heading.folded_name()))
        };
        match meanings.iter().filter(is_reading).count() {
            0 => value_columns(&meanings).first().map_or(0, |&(value, _)| {
                let mut others = meanings.iter().enumerate().filter(|other| other.0 != value);
                if others.any(|(_, cell)| names_rows(cell)) { STACKED_SCORE } else { 0 }
            }),
            count if count < NAMES.len() => count,
            _ => FULL_SCORE,
        }
    }
}
