//! Reads one table for a figure, and tells from its columns which kind of figure suits it.

use super::columns::{DESIGN, FILE, find, position};
use super::comparison::Comparison;
use super::filter::Filter;
use super::gathered::{BarNotes, Gathered, Kind};
use super::pivot::Pivot;
use super::shares::{self, KEY, SHARE, SOURCE, UNCERTAINTY};
use super::summary_rows::SummaryRows;
use crate::diagnostic::{Error, Result};
use crate::plot::request::{Plot, Second};
use crate::table::{Cell, Column};

enum Rows {
    Pivoted(Box<Pivot>, Kind),
    Compared(Comparison),
}

pub(crate) struct Intake<'a> {
    plot: &'a Plot,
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
        column.key().map(|key| key.name()).or(column.is_design().then_some(DESIGN))
    };
    let keys: Vec<&str> = columns.iter().filter_map(name).collect();
    let choice =
        if keys.is_empty() { "a column".into() } else { format!("one of {}", keys.join(", ")) };
    Error::input(
        "only a budget, a comparison or its influence can be drawn without a horizontal axis",
        format!("give {choice} as x"),
    )
    .with_flag_remedy(format!("give --x with {choice}"))
}

fn pivoted(plot: &Plot, columns: &[Column]) -> Result<Rows> {
    let has = |name| find(columns, name).is_some();
    let (is_budget, is_influence) = (has(SOURCE) && has(UNCERTAINTY), has(KEY) && has(SHARE));
    let x = plot.x.as_deref().or(is_budget.then_some(SOURCE)).or(is_influence.then_some(KEY));
    let x = x.ok_or_else(|| no_axis(columns))?;
    let y = plot.second.as_ref().map(Second::column);
    let pivot = Pivot::new(columns, x, y, plot.value.as_deref().or(is_influence.then_some(SHARE)))?;
    let kind = match (x, &plot.second) {
        (_, Some(Second::Rows(_))) => Kind::Map,
        (SOURCE, _) if is_budget => Kind::Budget,
        (KEY, _) if is_influence => Kind::Influence,
        (DESIGN, _) if pivot.value_column().is_bound() => Kind::Bars,
        _ => Kind::Curves,
    };
    Ok(Rows::Pivoted(Box::new(pivot), kind))
}

impl<'a> Intake<'a> {
    /// `table` is the table's name.
    pub(crate) fn new(plot: &'a Plot, mut columns: Vec<Column>, table: &str) -> Result<Self> {
        let filter = Filter::new(&columns, &plot.conditions)?;
        let has_file = plot.has_axis(FILE) && find(&columns, FILE).is_none();
        columns.extend(has_file.then(|| Column::stored(FILE)));
        let rows = match Comparison::new(&columns).filter(|_| plot.second.is_none()) {
            Some(comparison) => Rows::Compared(comparison),
            None if plot.has_panels => {
                let message = "only the table of a comparison has panels";
                return Err(Error::input(message, "draw what `compare` gives, with no axis named"));
            }
            None => pivoted(plot, &columns)?,
        };
        let file = has_file.then(|| Cell::text(table.to_string()));
        let (summaries, notes) = (SummaryRows::new(&columns), BarNotes::default());
        Ok(Self { plot, columns, file, summaries, filter, rows, first: None, notes })
    }

    pub(crate) fn add(&mut self, row: &[Cell]) -> Result<()> {
        let longer = self.file.as_ref().map(|file| [row, std::slice::from_ref(file)].concat());
        let row = longer.as_deref().unwrap_or(row);
        if self.summaries.takes(row) {
            return Ok(());
        }
        let is_drawn = self.filter.accepts(row);
        self.first.get_or_insert_with(|| row.to_vec());
        match &mut self.rows {
            Rows::Compared(comparison) => comparison.add(row.to_vec(), is_drawn),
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
        gathered.is_compared = Comparison::new(&self.columns).is_some();
        gathered.warnings.extend(self.summaries.warning());

        // A pivot's remark names each key that a condition has fixed, and a comparison's does not.
        let names_keys = !matches!(gathered.kind, Kind::Ranking | Kind::TradeOff { .. });
        let is_key = |name: &str| {
            let column = position(&self.columns, name.trim()).map(|at| &self.columns[at]);
            column.is_ok_and(|column| column.key().is_some() || column.is_design())
        };
        let unsaid = self.plot.conditions.iter().filter(|(name, _)| !(names_keys && is_key(name)));
        let unsaid: Vec<String> = unsaid.map(|(name, value)| format!("{name} = {value}")).collect();
        if !unsaid.is_empty() {
            gathered.grid.say(&format!("Only {}.", unsaid.join(", ")));
        }
        Ok(gathered)
    }
}
