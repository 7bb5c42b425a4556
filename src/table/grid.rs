//! A comparison of every combination of two keys' values, as a grid of their bounds.

use std::path::Path;

use super::column::Role;
use super::keys::key_cell;
use super::rounding::shown;
use super::words::in_words;
use super::{Cell, Column, Content, Kind, Measure, Table, find};
use crate::arrays::Mapped;
use crate::scenario::{Key, OWN_ESTIMATOR, VALUE_SEPARATOR};
use crate::study::Verdict;
use crate::units::Unit;
use crate::units::number::{exact, rounded};

/// The grid as a table of text, and a sentence that says how to read it.
pub(super) struct Grid {
    pub(super) caption: String,
    pub(super) table: Table,
}

/// The positions of the keys that a comparison is [per](crate::Scenario::design_per), if it is.
/// Its designs are then named after their values, and have no other columns.
pub(crate) fn keys_per(columns: &[Column], rows: &[&[Cell]]) -> Option<Vec<usize>> {
    let positions = 1..find(columns, Measure::Bound)?;
    let is_named = |row: &[Cell], position: usize, name: &str| {
        let (key, cell) = (columns[position].key()?, &row[position]);
        let Some(number) = cell.number() else { return Some(cell.to_string() == name) };
        let named = key.is_numeric().then(|| key.parse(name, Path::new("")).ok())??;
        let named = key_cell(key, &named).number()?;
        // A name has a computed value to six digits.
        let is_same = named == number || (named / number - 1.0).abs() < 1e-5;
        Some(is_same || (named.is_nan() && number.is_nan()))
    };
    let is_named_after_values = |row: &&[Cell]| {
        let names = Vec::from_iter(row[0].as_text().unwrap_or_default().split(VALUE_SEPARATOR));
        names.len() == positions.len()
            && positions.clone().zip(names).all(|(at, name)| is_named(row, at, name) == Some(true))
    };
    (columns[0].is_design() && rows.iter().all(is_named_after_values)).then(|| positions.collect())
}

/// What follows a bound that does not keep the claim.
pub(crate) fn mark(verdict: &str) -> &'static str {
    match verdict {
        _ if verdict == Verdict::Fails.name() => "*",
        _ if verdict == Verdict::Undecided.name() => "?",
        _ => "",
    }
}

/// A bound in per cent, to one decimal, or to two digits below 1 % and to whole numbers from 100 %.
pub(crate) fn rough_bound(percent: f64) -> String {
    match percent {
        f64::INFINITY => "∞".into(),
        ..1e-9 => "0 %".into(),
        ..0.995 => format!("{} %", exact(rounded(percent, 2))),
        ..99.95 => format!("{percent:.1} %"),
        _ => format!("{percent:.0} %"),
    }
}

impl Table {
    /// `None` unless it is a comparison per two keys, with every combination in its order.
    pub(super) fn to_grid(&self) -> Option<Grid> {
        let columns = self.columns();
        let [bound, verdict] =
            [Measure::Bound, Measure::Verdict].mapped(|measure| find(columns, measure));
        let (bound, verdict) = bound.zip(verdict).filter(|_| self.kind == Kind::Comparison)?;
        let rows: Vec<Vec<Cell>> = self.rows().collect();
        let [slow, fast] = keys_per(columns, &Vec::from_iter(rows.iter().map(Vec::as_slice)))?[..]
        else {
            return None;
        };
        let label = |row: &Vec<Cell>, position| match shown(columns, row, position) {
            text if text.is_empty() || text == "inf" => "none".into(),
            text => text,
        };
        let lines = Vec::from_iter(rows.chunk_by(|a, b| label(a, slow) == label(b, slow)));
        let headings = |line: &[Vec<Cell>]| Vec::from_iter(line.iter().map(|row| label(row, fast)));
        let first = headings(lines.first()?);
        lines.iter().all(|line| headings(line) == first).then_some(())?;

        let marked = |row: &Vec<Cell>| {
            let percent = row[bound].number().unwrap_or(f64::NAN);
            Cell::text(rough_bound(percent) + mark(&row[verdict].to_string()))
        };
        let cells = lines.iter().map(|line| {
            [Cell::text(label(&line[0], slow))].into_iter().chain(line.iter().map(marked)).collect()
        });
        let names = [columns[slow].heading()].into_iter().chain(first);
        let names = names.map(|name| Column::new(name, Role::Other, None, Content::Text));
        let table = Self::of_rows(Kind::Other, names.collect(), cells);

        let across = in_words(columns[fast].key()?.name());
        let mut caption = format!("The worst error bound, with a column for each {across}.");
        let is_own = |row: &Vec<Cell>| {
            let at = columns.iter().position(|column| column.key() == Some(Key::Estimator));
            at.is_some_and(|at| row[at].as_text() == Some(OWN_ESTIMATOR))
        };
        if rows.iter().any(is_own) {
            caption += " The estimator is your own.";
        }
        let has =
            |wanted: Verdict| rows.iter().any(|row| row[verdict].as_text() == Some(wanted.name()));
        let limit = self
            .claim
            .limit
            .map(|limit| format!(" of {}", Unit::Ratio.show(Unit::Ratio.of_column(limit))));
        if has(Verdict::Fails) {
            caption +=
                &format!(" A * marks a bound that fails the claim{}.", limit.unwrap_or_default());
        }
        if has(Verdict::Undecided) {
            caption += " A ? marks a bound that is too near the limit to tell.";
        }
        Some(Grid { caption, table })
    }
}
