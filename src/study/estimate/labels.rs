//! The user's cells that go into the results: all that are not read, or those that make the groups.

use crate::diagnostic::{Result, Warning, quoted};
use crate::input::readings::{Entry, OtherColumn, no_such_column};
use crate::input::rows::{Heading, is_unit};

pub(super) struct Labels {
    /// As the first header has them.
    pub(super) names: Vec<String>,
    /// Where each stands under the latest header.
    positions: Vec<Option<usize>>,
    are_all: bool,
}

impl Labels {
    pub(super) fn all(columns: &[OtherColumn]) -> Self {
        Self::of(columns.iter(), true)
    }

    /// The columns of these names, which may leave out their units.
    pub(super) fn chosen(names: &[String], columns: &[OtherColumn]) -> Result<Self> {
        let find = |name: &String| {
            let wanted = Heading::candidates(name).next().map(|heading| heading.folded_name());
            let bears = |heading: Heading<'_>| Some(heading.folded_name()) == wanted;
            let whole =
                columns.iter().find(|column| Heading::candidates(&column.name).take(1).any(bears));
            let without_unit = |column: &&OtherColumn| {
                let headings =
                    Heading::candidates(&column.name).chain(Heading::candidates(&column.meaning));
                headings
                    .filter(|heading| heading.unit.is_empty() || is_unit(heading.unit))
                    .any(bears)
            };
            whole.or_else(|| columns.iter().find(without_unit)).ok_or_else(|| {
                let known: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
                no_such_column(name, &known).about("group")
            })
        };
        Ok(Self::of(names.iter().map(find).collect::<Result<Vec<_>>>()?.into_iter(), false))
    }

    fn of<'c>(columns: impl Iterator<Item = &'c OtherColumn>, are_all: bool) -> Self {
        let (names, positions) =
            columns.map(|column| (column.name.clone(), Some(column.position))).unzip();
        Self { names, positions, are_all }
    }

    /// Finds the same names in a later header. A warning if it has another, for which the results
    /// have no place.
    pub(super) fn follow(&mut self, columns: &[OtherColumn]) -> Option<Warning> {
        let mut unclaimed = std::collections::HashMap::<String, Vec<usize>>::new();
        for column in columns.iter().rev() {
            unclaimed.entry(column.name.to_lowercase()).or_default().push(column.position);
        }
        let claim = |name: &String| unclaimed.get_mut(&name.to_lowercase())?.pop();
        self.positions = self.names.iter().map(claim).collect();
        let is_new = |column: &&OtherColumn| {
            !column.name.is_empty()
                && unclaimed[&column.name.to_lowercase()].last() == Some(&column.position)
        };
        let new = columns.iter().find(is_new).filter(|_| self.are_all)?;
        let message =
            format!("the column {} of a later header is not in the results", quoted(&new.name));
        Some(Warning::new(
            message,
            "add it to the first header, or give its rows a file of their own",
        ))
    }

    /// Takes them out of an entry as they are written.
    pub(super) fn take(&self, entry: &mut Entry) -> Vec<String> {
        let mut take = |position: usize| entry.row.cells.get_mut(position).map(std::mem::take);
        self.positions
            .iter()
            .map(|position| position.and_then(&mut take).unwrap_or_default())
            .collect()
    }

    /// The same without the space round them, unless one is empty.
    pub(super) fn group_of(&self, entry: &Entry) -> Option<Vec<String>> {
        let cell = |position: &Option<usize>| {
            Some(entry.row.cell((*position)?)).filter(|cell| !cell.is_empty())
        };
        self.positions.iter().map(|position| cell(position).map(String::from)).collect()
    }
}
