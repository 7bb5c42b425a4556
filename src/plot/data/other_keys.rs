//! The keys of a table that a figure has no axis for, and what its remark says of them.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::columns::DESIGN;
use super::levels::CellKey;
use super::quantity::{Notation, Quantity};
use crate::diagnostic::shortened;
use crate::scenario::Key;
use crate::table::Cell;
use crate::table::words::in_words;

/// How a remark names keys.
#[derive(Clone, Copy)]
pub(crate) enum Naming {
    AsInScenario,
    InWords,
}

struct OtherKey {
    position: usize,
    column: String,
    first: Option<Cell>,
    varies: bool,
    /// A design's keys vary from point to point of a figure of designs, but hide nothing.
    varies_at_a_point: bool,
}

pub(crate) struct OtherKeys(Vec<OtherKey>);

/// The hash of each other key's cell in one row.
pub(crate) struct Marks(Box<[u64]>);

fn mark(cell: &Cell) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(CellKey::of(cell))
}

impl OtherKeys {
    /// The keys among those columns that `is_other` accepts.
    pub(crate) fn new(names: &[String], is_other: impl Fn(usize) -> bool) -> Self {
        let is_key = |name: &str| name == DESIGN || Key::of_column(name).is_some();
        let columns = names.iter().enumerate().filter(|&(at, name)| is_key(name) && is_other(at));
        let unseen = |(position, column): (usize, &String)| OtherKey {
            position,
            column: column.clone(),
            first: None,
            varies: false,
            varies_at_a_point: false,
        };
        Self(columns.map(unseen).collect())
    }

    pub(crate) fn marks(&self, row: &[Cell]) -> Marks {
        Marks(self.0.iter().map(|key| mark(&row[key.position])).collect())
    }

    /// Takes a row, with the marks of the first row at its point.
    pub(crate) fn add(&mut self, row: &[Cell], marks: &Marks) {
        for (key, &first_here) in self.0.iter_mut().zip(&marks.0) {
            let cell = &row[key.position];
            key.varies |=
                CellKey::of(key.first.get_or_insert_with(|| cell.clone())) != CellKey::of(cell);
            key.varies_at_a_point = key.varies_at_a_point || mark(cell) != first_here;
        }
    }

    /// The keys in which the rows of one point differ.
    pub(crate) fn collapsed(&self, naming: Naming) -> Vec<String> {
        self.0.iter().filter(|key| key.varies_at_a_point).map(|key| key.name(naming)).collect()
    }

    /// Each key that has one value in all rows, as `frequency = 1 GHz`.
    pub(crate) fn fixed(&self, naming: Naming) -> Vec<String> {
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
            Some(format!("{} = {value}", key.name(naming)))
        };
        self.0.iter().filter(|key| !key.varies).filter_map(setting).collect()
    }
}

impl OtherKey {
    fn name(&self, naming: Naming) -> String {
        let name = Key::of_column(&self.column).map_or(&*self.column, |key| key.name());
        match naming {
            Naming::AsInScenario => name.into(),
            Naming::InWords => in_words(name),
        }
    }
}
