//! Focus's text exports: a header of column names, then one row for each state.
//!
//! The frequency is in GHz. Each S-parameter has a magnitude, `Gamma s11`, and an angle in
//! degrees, `Phi s11`.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_complex::Complex64;

use super::states::{State, StateSet};
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::network::Parameters;
use crate::units::number::field;
use crate::units::{Unit, quantity, trimmed};

const WHOLE_FILE: &str = "check that the file is whole, and export it again";

/// The power of ten of a gigahertz.
const GIGA: i32 = 9;

/// A name in lower case, without its spaces and signs.
fn squeezed(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

pub(super) fn is_header(line: &str) -> bool {
    let names = squeezed(line);
    names.contains("gammas11") && names.contains("phis11")
}

/// Where the values stand in a row.
struct Columns {
    /// `None` where spaces part the columns.
    separator: Option<char>,
    count: usize,
    frequency: usize,
    frequency_shift: i32,
    /// The magnitude and the angle of S11, S12, S21 and S22.
    entries: Vec<[usize; 2]>,
}

impl Columns {
    fn new(header: &str) -> Result<Self> {
        let separator = ['\t', ';', ','].into_iter().find(|&mark| header.contains(mark));
        let names: Vec<String> = match separator {
            Some(mark) => header.trim_end_matches(mark).split(mark).map(squeezed).collect(),
            None => spaced_names(header),
        };
        let find = |wanted: &str| {
            names.iter().position(|name| name.starts_with(&squeezed(wanted))).ok_or_else(|| {
                let message = format!("the header has no column {}", quoted(wanted));
                Error::input(message, "export the frequency and all four S-parameters")
            })
        };
        let pair = |entry| Ok([find(&format!("Gamma {entry}"))?, find(&format!("Phi {entry}"))?]);
        let frequency = find("Freq")?;
        let unit = names[frequency].trim_start_matches("frequency").trim_start_matches("freq");
        let frequency_shift =
            if unit.is_empty() { GIGA } else { quantity::decimal_scale(unit, Unit::Hertz)? };
        let entries = ["s11", "s12", "s21", "s22"].into_iter().map(pair).collect::<Result<_>>()?;
        Ok(Self { separator, count: names.len(), frequency, frequency_shift, entries })
    }

    /// A row's frequency and S-parameters.
    fn read(&self, row: &str) -> Result<(f64, Parameters)> {
        let cells: Vec<&str> = match self.separator {
            Some(mark) => row.trim_end_matches(mark).split(mark).collect(),
            None => row.split_whitespace().collect(),
        };
        if cells.len() != self.count {
            let message = format!(
                "this row has {} values, but the header names {}{}",
                cells.len(),
                self.count,
                if cells.len() < self.count { ": the row is cut off" } else { "" }
            );
            return Err(Error::input(message, WHOLE_FILE));
        }
        let number = |column: usize, shift| {
            let cell = trimmed(cells[column]).trim_matches('"');
            field(cell.trim(), shift).ok_or_else(|| {
                let message = format!("{} is not a finite number", quoted(cell));
                Error::input(message, "correct or remove the row")
            })
        };
        let mut s = Parameters::default();
        for (entry, &[size, angle]) in s.as_flattened_mut().iter_mut().zip(&self.entries) {
            let magnitude = number(size, 0)?;
            if magnitude < 0.0 {
                let message = format!("the magnitude {} is negative", quoted(cells[size].trim()));
                return Err(Error::input(message, "export linear magnitudes, not decibels"));
            }
            *entry = Complex64::from_polar(magnitude, number(angle, 0)?.to_radians());
        }
        Ok((number(self.frequency, self.frequency_shift)?, s))
    }
}

/// The names of a header whose tabs became spaces. Some names have a second word.
fn spaced_names(header: &str) -> Vec<String> {
    const SECOND_WORDS: [&str; 9] =
        ["number", "pos", "s11", "s12", "s21", "s22", "ghz", "mhz", "db"];
    let mut names: Vec<String> = Vec::new();
    for word in header.split_whitespace().map(squeezed).filter(|word| !word.is_empty()) {
        match names.last_mut() {
            Some(name) if SECOND_WORDS.contains(&word.as_str()) => *name += &word,
            _ => names.push(word),
        }
    }
    names
}

pub(super) fn parse(
    text: &str,
    place: &Place,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<StateSet>> {
    let mut columns = None;
    // The bits of positive numbers sort as the numbers do.
    let mut sets: BTreeMap<u64, StateSet> = BTreeMap::new();
    let mut last_frequency = 0;
    for (row, line) in text.lines().map(trimmed).zip(1..) {
        let here = |error: Error| error.at(&place.line(line));
        if !row.starts_with(|c: char| c.is_ascii_digit()) && is_header(row) {
            let names = row.trim_start_matches('!').trim_start();
            columns = Some(Columns::new(names).map_err(here)?);
            continue;
        }
        let is_blank = row.starts_with('!') || row.chars().all(|c| matches!(c, ',' | ';'));
        let Some(columns) = columns.as_ref().filter(|_| !is_blank) else { continue };
        let (frequency, s) = columns.read(row).map_err(here)?;
        last_frequency = frequency.to_bits();
        let set = match sets.entry(last_frequency) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(StateSet::new(frequency).map_err(here)?),
        };
        set.states.push(State { s, line });
    }
    warnings.extend(cut_off_warning(&sets, last_frequency).map(|warning| warning.at(place)));
    Ok(sets.into_values().collect())
}

/// The format announces no counts, so a cut between rows shows only against other frequencies.
fn cut_off_warning(sets: &BTreeMap<u64, StateSet>, last_frequency: u64) -> Option<Warning> {
    let last = sets.get(&last_frequency)?;
    let others = sets.values().filter(|set| set.frequency != last.frequency);
    let fewest = others.map(|set| set.states.len()).min()?;
    (last.states.len() < fewest).then(|| {
        let message = format!(
            "the last frequency, {}, has {} states and the others at least {fewest}; the file may be cut off",
            Unit::Hertz.show(last.frequency),
            last.states.len()
        );
        Warning::new(message, WHOLE_FILE)
    })
}
