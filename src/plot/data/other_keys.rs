//! The keys of a table that a figure has no axis for, and what its remark says of them.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::levels::CellKey;
use super::quantity::{Notation, Quantity};
use crate::diagnostic::shortened;
use crate::table::{Cell, Column};
use crate::units::Unit;

struct OtherKey {
    position: usize,
    column: Column,
    first: Option<Cell>,
    varies: bool,
    /// Whether rows that are drawn as one point differ in it, so that the figure hides its effect.
    varies_at_a_point: bool,
}

pub(crate) struct OtherKeys(Vec<OtherKey>);

/// The hash of each other key's cell in one row.
pub(crate) struct KeyHashes(Box<[u64]>);

fn hash(cell: &Cell) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(CellKey::of(cell))
}

impl OtherKeys {
    /// The keys among those columns that `is_other` accepts.
    pub(crate) fn new(columns: &[Column], is_other: impl Fn(usize) -> bool) -> Self {
        let is_key = |column: &Column| column.is_design() || column.key().is_some();
        let columns =
            columns.iter().enumerate().filter(|&(at, column)| is_key(column) && is_other(at));
        let unseen = |(position, column): (usize, &Column)| OtherKey {
            position,
            column: column.clone(),
            first: None,
            varies: false,
            varies_at_a_point: false,
        };
        Self(columns.map(unseen).collect())
    }

    pub(crate) fn hashes(&self, row: &[Cell]) -> KeyHashes {
        KeyHashes(self.0.iter().map(|key| hash(&row[key.position])).collect())
    }

    /// Takes a row, with the hashes of the first row at its point.
    pub(crate) fn add(&mut self, row: &[Cell], hashes: &KeyHashes) {
        for (key, &first_here) in self.0.iter_mut().zip(&hashes.0) {
            let cell = &row[key.position];
            key.varies |=
                CellKey::of(key.first.get_or_insert_with(|| cell.clone())) != CellKey::of(cell);
            key.varies_at_a_point = key.varies_at_a_point || hash(cell) != first_here;
        }
    }

    /// The keys in which the rows of one point differ.
    pub(crate) fn collapsed(&self) -> Vec<String> {
        self.0.iter().filter(|key| key.varies_at_a_point).map(|key| key.name()).collect()
    }

    /// Each key that has one value in all rows, as `frequency = 1 GHz`.
    pub(crate) fn fixed(&self) -> Vec<String> {
        let setting = |key: &OtherKey| {
            let value = match key.first.as_ref()? {
                Cell::Number(number) if number.is_nan() => return None,
                Cell::Number(number) if number.is_finite() => {
                    let quantity = Quantity::of(&key.column);
                    let as_written = quantity.clone().at_levels(&[*number]);
                    (if as_written.notation == Notation::Dbm { as_written } else { quantity })
                        .show(*number)
                }
                cell => shortened(&cell.to_string(), 40),
            };
            Some(format!("{} = {value}", key.name()))
        };
        self.0.iter().filter(|key| !key.varies).filter_map(setting).collect()
    }
}

impl OtherKey {
    fn name(&self) -> String {
        self.column.in_words(Unit::Plain)
    }
}
