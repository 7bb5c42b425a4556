//! Reads one table for a figure, and picks the figure that suits its kind.

use super::columns::{FILE, named, position};
use super::comparison::Comparison;
use super::filter::Filter;
use super::gathered::{BarNotes, Gathered, Kind};
use super::pivot::Pivot;
use super::shares;
use super::summary_rows::SummaryRows;
use crate::diagnostic::{Error, Result};
use crate::plot::request::{Plot, Second};
use crate::table::{self, Cell, Column, Measure, find};
use crate::units::Unit;

enum Rows {
    Pivoted(Box<Pivot>, Kind),
    Compared(Comparison),
}

pub(crate) struct Intake<'a> {
    plot: &'a Plot,
    kind: table::Kind,
    /// The rows so far.
    count: usize,
    columns: Vec<Column>,
    /// The table's name, if an axis is to show it.
    file: Option<Cell>,
    summaries: SummaryRows,
    filter: Filter,
    rows: Rows,
    first: Option<Vec<Cell>>,
    notes: BarNotes,
}

fn no_axis(columns: &[Column]) -> Error {
    let name = |column: &Column| {
        column
            .key()
            .map(|key| key.name())
            .or(column.is_design().then_some(crate::scenario::NAME_COLUMN))
    };
    let keys: Vec<&str> = columns.iter().filter_map(name).collect();
    let choice =
        if keys.is_empty() { "a column".into() } else { format!("one of {}", keys.join(", ")) };
    Error::input(
        "only a budget, a comparison, its influence or a boundary that was solved for can be drawn without a horizontal axis",
        format!("give {choice} as x"),
    )
    .with_flag_remedy(format!("give --x with {choice}"))
}

fn pivoted(plot: &Plot, table: table::Kind, columns: &[Column]) -> Result<Rows> {
    let usual = match table {
        table::Kind::Budget => find(columns, Measure::Source),
        table::Kind::Influence => find(columns, Measure::Key),
        // The key that was traced comes first.
        table::Kind::Solutions => {
            columns.first().filter(|first| first.key().is_some() || first.is_design()).map(|_| 0)
        }
        _ => None,
    };
    let x = plot.x.as_deref().or(usual.map(|at| columns[at].name()));
    let x = x.ok_or_else(|| no_axis(columns))?;
    let y = plot.second.as_ref().map(Second::column);
    let pivot = Pivot::new((table, columns), x, y, plot.value.as_deref())?;
    let along = position(columns, x)?;
    let kind = match table {
        _ if matches!(plot.second, Some(Second::Rows(_))) => Kind::Map,
        table::Kind::Budget if usual == Some(along) => Kind::Budget,
        table::Kind::Influence if usual == Some(along) => Kind::Influence,
        _ if columns[along].is_design() && pivot.value_column().is(Measure::Bound) => Kind::Bars,
        _ => Kind::Curves,
    };
    Ok(Rows::Pivoted(Box::new(pivot), kind))
}

impl<'a> Intake<'a> {
    /// `table` is the table's name.
    pub(crate) fn new(
        plot: &'a Plot,
        (kind, mut columns): (table::Kind, Vec<Column>),
        table: &str,
    ) -> Result<Self> {
        let filter = Filter::new(&columns, &plot.conditions)?;
        let has_file = plot.has_axis(FILE) && named(&columns, FILE).is_none();
        columns.extend(has_file.then(|| Column::stored(FILE)));
        let rows = match kind {
            table::Kind::Comparison if plot.second.is_none() => {
                Rows::Compared(Comparison::new(&columns))
            }
            _ if plot.has_panels => {
                let message = "only the table of a comparison has panels";
                return Err(Error::input(message, "draw what `compare` gives, with no axis named"));
            }
            _ => pivoted(plot, kind, &columns)?,
        };
        let file = has_file.then(|| Cell::text(table.to_string()));
        let (summaries, notes) = (SummaryRows::new(&columns), BarNotes::default());
        Ok(Self {
            plot,
            kind,
            count: 0,
            columns,
            file,
            summaries,
            filter,
            rows,
            first: None,
            notes,
        })
    }

    pub(crate) fn add(&mut self, row: &[Cell]) -> Result<()> {
        let longer = self.file.as_ref().map(|file| [row, std::slice::from_ref(file)].concat());
        let row = longer.as_deref().unwrap_or(row);
        if self.summaries.takes(row) {
            return Ok(());
        }
        let is_drawn = self.filter.accepts(row);
        self.count += 1;
        self.first.get_or_insert_with(|| row.to_vec());
        match &mut self.rows {
            Rows::Compared(comparison) => comparison.add(row.to_vec(), is_drawn),
            Rows::Pivoted(pivot, Kind::Budget)
                if shares::is_of_correlations(&self.columns, row)
                    && !pivot.value_column().is(Measure::Share) => {}
            Rows::Pivoted(pivot, kind) if is_drawn => {
                pivot.add(row)?;
                if *kind == Kind::Influence {
                    shares::note_direction(&mut self.notes, &self.columns, row);
                }
            }
            Rows::Pivoted(..) => {}
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<Gathered> {
        let empty = || Error::input("there are no rows", "give a table with at least one");
        let first = self.first.ok_or_else(empty)?;
        self.filter.finish()?;
        if self.kind == table::Kind::Solutions && self.count == 1 && self.plot.x.is_none() {
            return Err(Error::input(
                "a single limit makes no curve",
                "solve per several values of a second key",
            )
            .with_flag_remedy("run solve with --per KEY=VALUES"));
        }
        let mut gathered = match self.rows {
            Rows::Pivoted(pivot, Kind::Budget) => shares::budget(*pivot, &self.columns, &first)?,
            Rows::Pivoted(pivot, Kind::Influence) => shares::influence(*pivot, self.notes)?,
            Rows::Pivoted(pivot, kind) => {
                // Only these figures paint a verdict.
                let paints_verdicts = matches!(kind, Kind::Map | Kind::Bars);
                let doubt = pivot.undecided_warning().filter(|_| paints_verdicts);
                Gathered { warnings: Vec::from_iter(doubt), ..Gathered::new(pivot.finish(), kind) }
            }
            Rows::Compared(table) => table.finish(self.plot)?,
        };
        gathered.is_compared = self.kind == table::Kind::Comparison;
        gathered.warnings.extend(self.summaries.warning());

        // A pivot's remark names each key that a condition has fixed, and a comparison's does not.
        let names_keys = !matches!(gathered.kind, Kind::Ranking | Kind::TradeOff { .. });
        let is_key = |name: &str| {
            let column = position(&self.columns, name.trim()).map(|at| &self.columns[at]);
            column.is_ok_and(|column| column.key().is_some() || column.is_design())
        };
        let in_words = |(name, value): &(String, String)| {
            let column = position(&self.columns, name.trim()).map(|at| &self.columns[at]);
            // Under its column's name a key may have a bare number, which that name gives its unit.
            let key =
                column.ok().filter(|column| column.key().is_some_and(|key| key.name() == name));
            format!("{} = {value}", key.map_or(name.clone(), |key| key.in_words(Unit::Plain)))
        };
        let unsaid = self.plot.conditions.iter().filter(|(name, _)| !(names_keys && is_key(name)));
        let unsaid: Vec<String> = unsaid.map(in_words).collect();
        if !unsaid.is_empty() {
            gathered.grid.say(&format!("Only {}.", unsaid.join(", ")));
        }
        Ok(gathered)
    }
}
