//! Maury's `.tun` files.
//!
//! After a free header, each frequency has a line `Freq 1.01 GHz, 277 positions, …`. Each state is
//! a `Position` line, then S11, S21, S12 and S22 as real and imaginary parts.

use num_complex::Complex64;

use super::states::{State, StateSet};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::input::text::strip_label;
use crate::sorting::CompactSort;
use crate::units::number::{Decimal, field};
use crate::units::{Unit, quantity, trimmed};

const WHOLE_FILE: &str = "check that the file is whole, and copy or export it again";

/// Whether a line is one that only this format has.
pub(super) fn is_signature(line: &str) -> bool {
    let line = trimmed(line);
    strip_label(line, "tuner file").is_some()
        || (strip_label(line, "freq").is_some() && line.to_lowercase().contains(" positions"))
}

/// The states of one frequency, and what its `Freq` line announced.
struct FrequencyBlock {
    set: StateSet,
    announced: usize,
    line: u64,
}

#[derive(Default)]
struct Parser {
    blocks: Vec<FrequencyBlock>,
    /// The header's `numfreq`.
    announced: Option<usize>,
    /// Whether a `Position` line still lacks its S-parameters.
    awaits_values: bool,
}

pub(super) fn parse(
    text: &str,
    place: &Place,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<StateSet>> {
    let mut parser = Parser::default();
    let mut last_line = 0;
    for (line, line_number) in text.lines().zip(1..) {
        let taken = parser.take_line(trimmed(line), line_number);
        taken.map_err(|error| error.at(&place.line(line_number)))?;
        last_line = line_number;
    }
    for FrequencyBlock { set, announced, line } in &parser.blocks {
        if set.states.len() != *announced {
            let message = format!(
                "{} announces {announced} positions, but has {}{}",
                Unit::Hertz.show(set.frequency),
                set.states.len(),
                if set.states.len() < *announced { ": the file is cut off" } else { "" },
            );
            return Err(Error::input(message, WHOLE_FILE).at(&place.line(*line)));
        }
    }
    if parser.awaits_values || ends_within_a_number(text) {
        let message = "the file is cut off in its last state";
        return Err(Error::input(message, WHOLE_FILE).at(&place.line(last_line)));
    }
    if let Some(announced) = parser.announced.filter(|&count| count > parser.blocks.len()) {
        let message = format!(
            "the header announces {announced} frequencies, but the file has {}; it may be cut off",
            parser.blocks.len()
        );
        warnings.push(Warning::new(message, WHOLE_FILE).at(place));
    }
    parser.blocks.compact_sort_by(|a, b| a.set.frequency.total_cmp(&b.set.frequency));
    let mut pairs = parser.blocks.iter().zip(parser.blocks.iter().skip(1));
    if let Some((first, second)) = pairs.find(|(a, b)| a.set.frequency == b.set.frequency) {
        let hertz = Unit::Hertz.show(first.set.frequency);
        let message = format!("{hertz} has another block of states in line {}", first.line);
        let error = Error::input(message, "keep one block for each frequency");
        return Err(error.at(&place.line(second.line)));
    }
    Ok(parser.blocks.into_iter().map(|block| block.set).collect())
}

impl Parser {
    fn take_line(&mut self, line: &str, line_number: u64) -> Result<()> {
        if line.is_empty() || line.starts_with('!') {
            return Ok(());
        }
        if let Some(block) = self.blocks.last_mut().filter(|_| self.awaits_values) {
            self.awaits_values = false;
            block.set.states.push(state(line, line_number)?);
        } else if let Some(rest) = strip_label(line, "freq").filter(|rest| starts_with_number(rest))
        {
            self.blocks.push(block(rest, line_number)?);
        } else if let Some(rest) = strip_label(line, "fstart,fstop,numfreq:") {
            self.announced = rest.split_whitespace().nth(2).and_then(|count| count.parse().ok());
        } else if strip_label(line, "position").is_some_and(starts_with_number) {
            if self.blocks.is_empty() {
                return Err(Error::input("this position follows no \"Freq\" line", WHOLE_FILE));
            }
            self.awaits_values = true;
        } else if !self.blocks.is_empty() && starts_with_number(line) {
            return Err(Error::input(
                "this row of numbers follows no \"Position\" line",
                "export the calibration at the fundamental alone, one row for each position",
            ));
        }
        Ok(())
    }
}

fn starts_with_number(text: &str) -> bool {
    Decimal::split(text.trim_start()).is_some()
}

/// Reads what follows `Freq`: ` 1.01000 GHz,  277 positions, …`.
fn block(rest: &str, line: u64) -> Result<FrequencyBlock> {
    let malformed = || {
        let message =
            format!("{} is not a frequency and a count of positions", quoted(rest.trim()));
        Error::input(
            message,
            "write it like \"Freq 1.01 GHz, 277 positions\", and check that the file is whole",
        )
    };
    let mut words = rest.split_whitespace();
    let [Some(number), Some(unit), Some(count)] = [words.next(), words.next(), words.next()] else {
        return Err(malformed());
    };
    let shift = quantity::decimal_scale(unit.trim_end_matches(','), Unit::Hertz)?;
    let set = StateSet::new(field(number, shift).ok_or_else(malformed)?)?;
    Ok(FrequencyBlock { set, announced: count.parse().map_err(|_| malformed())?, line })
}

fn state(row: &str, line: u64) -> Result<State> {
    let number = |token| {
        field(token, 0).ok_or_else(|| {
            let message = format!("{} is not a finite number", quoted(token));
            Error::input(message, "a \"Position\" line is followed by its eight numbers")
        })
    };
    let values = row.split_whitespace().map(number).collect::<Result<Vec<f64>>>()?;
    let Ok(values) = <[f64; 8]>::try_from(&values[..]) else {
        let message = format!(
            "this state has {} values, but needs 8{}",
            values.len(),
            if values.len() < 8 { ": the row is cut off" } else { "" }
        );
        return Err(Error::input(message, WHOLE_FILE));
    };
    let [s11, s21, s12, s22] = [0, 2, 4, 6].mapped(|at| Complex64::new(values[at], values[at + 1]));
    Ok(State { s: [[s11, s12], [s21, s22]], line })
}

/// A whole file ends without a line break too, but every number of a row has as many decimals.
fn ends_within_a_number(text: &str) -> bool {
    let last_row = text.rsplit('\n').next().unwrap_or_default();
    let decimals = |token: &str| token.split_once(['.', ',']).map_or(0, |(_, after)| after.len());
    let counts: Vec<usize> = last_row.split_whitespace().map(decimals).collect();
    match counts.split_last() {
        Some((last, others @ [first, ..])) if starts_with_number(last_row) => {
            last < first && others.iter().all(|count| count == first)
        }
        _ => false,
    }
}
