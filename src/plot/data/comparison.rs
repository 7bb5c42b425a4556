//! The table of a comparison: one row for each design, with or without a cost.

use super::columns::{UNDRAWABLE, position};
use super::gathered::{Gathered, Kind};
use super::grid::{Grid, Points};
use super::panels::{Panel, Panels};
use super::pivot::Pivot;
use crate::diagnostic::{Error, Result, Warning, quoted, shortened};
use crate::plot::request::Plot;
use crate::scenario::NAME_COLUMN;
use crate::table::grid::keys_per;
use crate::table::recognise::possible_costs;
use crate::table::{self, Cell, Column, Measure, find, find_design};
use crate::units::number::counted;

/// Designs get panels in place of bars from this many on: if their names are only numbers, as
/// those of samples are, and if they have real names, which then no longer fit.
const PANELS_FOR_NUMBERED: usize = 8;
const PANELS_FOR_NAMED: usize = 41;

pub(crate) struct Comparison {
    columns: Vec<Column>,
    /// Each with whether it is to be drawn. The others still help to tell the cost.
    rows: Vec<(Vec<Cell>, bool)>,
}

impl Comparison {
    pub(crate) fn new(columns: &[Column]) -> Self {
        Self { columns: columns.to_vec(), rows: Vec::new() }
    }

    pub(crate) fn add(&mut self, row: Vec<Cell>, is_drawn: bool) {
        self.rows.push((row, is_drawn));
    }

    fn is_numeric(&self, column: usize) -> bool {
        let cells = || self.rows.iter().map(|(row, _)| row[column].number());
        cells().all(|number| number.is_some()) && cells().flatten().any(f64::is_finite)
    }

    fn all_rows(&self) -> Vec<&[Cell]> {
        self.rows.iter().map(|row| &row.0[..]).collect()
    }

    /// The columns that are or may be the cost. Only a table from outside leaves that in doubt.
    fn costs(&self) -> Vec<usize> {
        match self.columns.iter().position(|column| column.is_cost) {
            Some(known) => vec![known],
            None => possible_costs(&self.columns, &self.all_rows()),
        }
    }

    /// The column whose front `pareto` marks.
    fn cost(&self, warnings: &mut Vec<Warning>) -> Option<usize> {
        find(&self.columns, Measure::Pareto)?;
        let fitting = self.costs();
        let doubt = match fitting[..] {
            [_] => None,
            [] => {
                Some("no column fits the marks in the column pareto, so the cost is not known, and the designs are drawn by rank".into())
            }
            [first, second, ..] => {
                let [first, second] = [first, second].map(|at| quoted(self.columns[at].name()));
                Some(format!("{first} is drawn as the cost, but {second} would fit the marks in the column pareto too"))
            }
        };
        warnings.extend(doubt.map(|message: String| {
            Warning::new(message, "give the cost as the horizontal axis")
                .with_flag_remedy("name the cost with --x")
        }));
        fitting.first().copied()
    }

    fn is_key(&self, column: usize) -> bool {
        self.columns[column].key().is_some()
    }

    /// One for each key that the designs set, and in which they differ. The keys after the bound
    /// are those of each design's worst point.
    fn panels(&self, pivot: &Pivot, rows: &[&[Cell]]) -> Result<Option<Panels>> {
        let designed =
            (0..find(&self.columns, Measure::Bound).unwrap_or(0)).filter(|&at| self.is_key(at));
        let keys: Vec<Panel> =
            designed.filter_map(|at| Panel::of(&self.columns, at, rows)).collect();
        let designs = rows.iter().map(|row| pivot.datum(row)).collect::<Result<_>>()?;
        Ok((!keys.is_empty()).then_some(Panels { designs, keys }))
    }

    fn suits_panels(&self, rows: &[&[Cell]]) -> bool {
        let name = find_design(&self.columns).unwrap_or(0);
        // A package such as 0402 is a name.
        let is_numbered = |row: &&[Cell]| {
            row[name]
                .as_text()
                .is_some_and(|name| !name.starts_with('0') && name.parse::<f64>().is_ok())
        };
        rows.len()
            >= if rows.iter().all(is_numbered) { PANELS_FOR_NUMBERED } else { PANELS_FOR_NAMED }
    }

    /// The curve of a comparison per one key, or the map of one per two. `None` for any other.
    fn per_keys(&self, plot: &Plot) -> Result<Option<Gathered>> {
        let name = |at: usize| self.columns[at].name();
        let (kind, x, y) = match keys_per(&self.columns, &self.all_rows()).as_deref() {
            Some(&[only]) => (Kind::Curves, name(only), None),
            Some(&[slow, fast]) => (Kind::Map, name(fast), Some(name(slow))),
            _ => return Ok(None),
        };
        let mut pivot =
            Pivot::new((table::Kind::Comparison, &self.columns), x, y, plot.value.as_deref())?;
        self.rows.iter().filter(|row| row.1).try_for_each(|row| pivot.add(&row.0))?;
        let remark = "Each value is the worst over the scenario's points.".into();
        Ok(Some(Gathered::new(Grid { points: Points::Swept, remark, ..pivot.finish() }, kind)))
    }

    /// A trade-off against `x`, or against the cost; a ranking or panels if there is neither.
    pub(crate) fn finish(self, plot: &Plot) -> Result<Gathered> {
        let is_default = plot.x.is_none() && !plot.has_panels;
        if is_default
            && find(&self.columns, Measure::Pareto).is_none()
            && let Some(gathered) = self.per_keys(plot)?
        {
            return Ok(gathered);
        }
        let mut warnings = Vec::new();
        let x = match &plot.x {
            Some(_) if plot.has_panels => {
                return Err(Error::input(
                    "each panel has its own horizontal axis",
                    "ask for panels or for an axis",
                ));
            }
            Some(x) => Some(position(&self.columns, x)?),
            None if plot.has_panels => None,
            None => self.cost(&mut warnings),
        };
        let (kind, x, y) = match x {
            Some(x) if self.is_numeric(x) => {
                // Less of a key is not cheaper, as less of a cost is.
                let has_front = !self.is_key(x) || self.costs().contains(&x);
                (Kind::TradeOff { has_front }, self.columns[x].name(), Some(NAME_COLUMN))
            }
            Some(x) if !self.columns[x].is_design() => (Kind::Curves, self.columns[x].name(), None),
            _ => (Kind::Ranking, NAME_COLUMN, None),
        };
        let (mut pivot, column) = (
            Pivot::new((table::Kind::Comparison, &self.columns), x, y, plot.value.as_deref())?,
            position(&self.columns, x)?,
        );
        let has_place = |row: &&[Cell]| {
            y.is_none() || row[column].number().is_some_and(|n| n.abs() < UNDRAWABLE)
        };
        let drawn = self.rows.iter().filter(|row| row.1).map(|row| &row.0[..]);
        let (placed, unplaced): (Vec<_>, Vec<_>) = drawn.partition(has_place);
        if placed.is_empty() {
            let message = format!("none of these designs has a number in {}", quoted(x));
            return Err(Error::input(message, "choose another column for the horizontal axis"));
        }
        placed.iter().try_for_each(|row| pivot.add(row))?;
        let wants_panels = plot.has_panels
            || (kind == Kind::Ranking && plot.x.is_none() && self.suits_panels(&placed));
        let panels = if wants_panels { self.panels(&pivot, &placed)? } else { None };
        let mut gathered = Gathered { panels, warnings, ..Gathered::new(pivot.finish(), kind) };
        // The keys that all rows share are mostly those of a worst point, and were not fixed.
        if gathered.grid.data.len() == placed.len() {
            gathered.grid.remark = "Each design at its worst point.".into();
        }
        if !unplaced.is_empty() {
            let designs = counted(unplaced.len() as u64, "design");
            gathered.grid.say(&format!("Not drawn: {designs} with no {}.", shortened(x, 40)));
        }
        Ok(gathered)
    }
}
