//! Reads one table for a figure, and tells from its columns which kind of figure suits it.

use super::columns::{BOUND, DESIGN, FILE, find, position};
use super::comparison::Comparison;
use super::filter::Filter;
use super::grid::Grid;
use super::pivot::Pivot;
use super::quantity::Quantity;
use crate::diagnostic::{Error, Result, Warning};
use crate::plot::request::{Plot, Second};
use crate::scenario::Key;
use crate::table::Cell;

const SOURCE: &str = "source";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Curves,
    Map,
    /// A bar for each design of a sweep, in their own order.
    Bars,
    /// A bar for each design of a comparison, the best first.
    Ranking,
    /// A bar for each source, the largest first.
    Budget,
    /// A point for each design. The grid's y names them.
    TradeOff {
        has_front: bool,
    },
}

/// All that a figure needs of one table.
pub(crate) struct Gathered {
    pub(crate) grid: Grid,
    pub(crate) kind: Kind,
    pub(crate) shows_bound: bool,
    pub(crate) warnings: Vec<Warning>,
}

impl Gathered {
    pub(crate) fn of(pivot: Pivot, kind: Kind) -> Self {
        let shows_bound = pivot.value_column() == BOUND;
        Self { grid: pivot.finish(), kind, shows_bound, warnings: Vec::new() }
    }
}

enum Rows {
    Pivoted(Box<Pivot>, Kind),
    Compared(Comparison),
}

pub(crate) struct Intake<'a> {
    plot: &'a Plot,
    names: Vec<String>,
    /// The table's name, if an axis is to show it.
    file: Option<Cell>,
    filter: Filter,
    rows: Rows,
    first: Option<Vec<Cell>>,
}

fn no_axis(names: &[String]) -> Error {
    let keys = names.iter().filter_map(|name| {
        if name == DESIGN { Some(DESIGN) } else { Key::of_column(name).map(Key::name) }
    });
    let keys: Vec<&str> = keys.collect();
    let choice =
        if keys.is_empty() { "a column".into() } else { format!("one of {}", keys.join(", ")) };
    Error::input(
        "only a budget or a comparison can be drawn without a horizontal axis",
        format!("give {choice} as x"),
    )
    .with_flag_remedy(format!("give --x with {choice}"))
}

/// What belongs to a whole budget, from any of its rows.
fn totals(names: &[String], row: &[Cell]) -> String {
    let cell = |name| find(names, name).map(|at| &row[at]);
    let stated = |(column, words)| {
        let number = cell(column)?.number().filter(|number| number.is_finite())?;
        // The bias of an ideal rig is a rounding error.
        (number.abs() > 1e-9)
            .then(|| format!("{words} {}.", Quantity::of(column).show_to(number, 3)))
    };
    let totals =
        [("combined_pct", "Combined standard uncertainty"), ("bias_pct", "Beside it, a bias of")];
    let has_failed = cell("linear_check").and_then(Cell::as_text) == Some("failed");
    let caveat = has_failed.then(|| "The linear model fails its check here.".into());
    totals.into_iter().filter_map(stated).chain(caveat).collect::<Vec<_>>().join(" ")
}

impl<'a> Intake<'a> {
    /// `table` is the table's name.
    pub(crate) fn new(plot: &'a Plot, names: &[String], table: &str) -> Result<Self> {
        let filter = Filter::new(names, &plot.conditions)?;
        let has_file = plot.has_axis(FILE) && find(names, FILE).is_none();
        let names: Vec<String> =
            names.iter().cloned().chain(has_file.then(|| FILE.into())).collect();
        let is_budget = find(&names, SOURCE).and(find(&names, "u_pct")).is_some();
        let rows = match Comparison::new(&names).filter(|_| plot.second.is_none()) {
            Some(comparison) => Rows::Compared(comparison),
            None => {
                let x = plot
                    .x
                    .as_deref()
                    .or(is_budget.then_some(SOURCE))
                    .ok_or_else(|| no_axis(&names))?;
                let y = plot.second.as_ref().map(Second::column);
                let pivot = Pivot::new(&names, x, y, plot.value.as_deref())?;
                let kind = match (x, &plot.second) {
                    (_, Some(Second::Rows(_))) => Kind::Map,
                    (SOURCE, _) if is_budget => Kind::Budget,
                    (DESIGN, _) if pivot.value_column() == BOUND => Kind::Bars,
                    _ => Kind::Curves,
                };
                Rows::Pivoted(Box::new(pivot), kind)
            }
        };
        let file = has_file.then(|| Cell::text(table.to_string()));
        Ok(Self { plot, names, file, filter, rows, first: None })
    }

    pub(crate) fn add(&mut self, row: &[Cell]) -> Result<()> {
        let is_drawn = self.filter.accepts(row);
        let longer = self.file.as_ref().map(|file| [row, std::slice::from_ref(file)].concat());
        let row = longer.as_deref().unwrap_or(row);
        self.first.get_or_insert_with(|| row.to_vec());
        match &mut self.rows {
            Rows::Compared(comparison) => comparison.add(row, is_drawn),
            Rows::Pivoted(pivot, _) if is_drawn => pivot.add(row)?,
            Rows::Pivoted(..) => {}
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<Gathered> {
        let empty = || Error::input("there are no rows", "give a table with at least one");
        let first = self.first.ok_or_else(empty)?;
        self.filter.finish()?;
        let mut gathered = match self.rows {
            Rows::Pivoted(pivot, kind) => Gathered::of(*pivot, kind),
            Rows::Compared(table) => {
                table.finish(self.plot.x.as_deref(), self.plot.value.as_deref())?
            }
        };
        if gathered.kind == Kind::Budget {
            gathered.grid.say(&totals(&self.names, &first));
        }
        // The remark names a key with one value anyway.
        let is_compared = matches!(gathered.kind, Kind::Ranking | Kind::TradeOff { .. });
        let is_unsaid = |(name, _): &&(String, String)| {
            let column = position(&self.names, name.trim()).map_or("", |at| &self.names[at]);
            is_compared || (Key::of_column(column).is_none() && column != DESIGN)
        };
        let conditions = self.plot.conditions.iter().filter(is_unsaid);
        let conditions: Vec<String> =
            conditions.map(|(name, value)| format!("{name} = {value}")).collect();
        if !conditions.is_empty() {
            gathered.grid.say(&format!("Only {}.", conditions.join(", ")));
        }
        Ok(gathered)
    }
}
