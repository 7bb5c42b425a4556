//! The table of a comparison: one row for each design, with or without a cost.

use super::columns::{BOUND, DESIGN, UNDRAWABLE, VERDICT, find, position, says};
use super::gathered::{Gathered, Kind};
use super::panels::{Panel, Panels};
use super::pivot::Pivot;
use crate::diagnostic::{Error, Result, Warning, quoted, shortened};
use crate::plot::request::Plot;
use crate::table::{Cell, Column};
use crate::units::number::counted;

const PARETO: &str = "pareto";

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
    /// `None` unless these are the columns of a comparison. A sweep of designs has `within_pct`.
    pub(crate) fn new(columns: &[Column]) -> Option<Self> {
        let has = |name| find(columns, name).is_some();
        let is_traced = has("outcome") && !has(VERDICT);
        (has(DESIGN) && has(BOUND) && !has("within_pct") && !is_traced)
            .then(|| Self { columns: columns.to_vec(), rows: Vec::new() })
    }

    pub(crate) fn add(&mut self, row: Vec<Cell>, is_drawn: bool) {
        self.rows.push((row, is_drawn));
    }

    fn is_numeric(&self, column: usize) -> bool {
        let cells = || self.rows.iter().map(|(row, _)| row[column].number());
        cells().all(|number| number.is_some()) && cells().flatten().any(f64::is_finite)
    }

    /// Whether `pareto` marks the front of the bound against this column: no marked design is
    /// beaten in both, and a marked one matches or beats each of the others.
    fn has_marked_front(&self, column: usize) -> bool {
        let (Some(bound), Some(pareto)) = (find(&self.columns, BOUND), find(&self.columns, PARETO))
        else {
            return false;
        };
        let place = |(row, _): &(Vec<Cell>, bool)| {
            let [cost, bound] =
                [column, bound].map(|at| row[at].number().filter(|n| n.is_finite()));
            Some(([cost?, bound?], says(&row[pareto], "yes")))
        };
        let all: Vec<([f64; 2], bool)> = self.rows.iter().filter_map(place).collect();
        let front: Vec<[f64; 2]> =
            all.iter().filter(|design| design.1).map(|design| design.0).collect();
        all.iter().all(|&([cost, bound], _)| {
            let is_matched = front.iter().any(|own| own[0] <= cost && own[1] <= bound);
            is_matched && !front.iter().any(|own| cost < own[0] && bound < own[1])
        })
    }

    /// The column whose front `pareto` marks. The user's own columns go before keys.
    fn cost(&self, warnings: &mut Vec<Warning>) -> Option<usize> {
        find(&self.columns, PARETO)?;
        let fits = |&at: &usize| self.is_numeric(at) && self.has_marked_front(at);
        let (keys, own): (Vec<usize>, Vec<usize>) =
            (0..find(&self.columns, BOUND)?).filter(fits).partition(|&at| self.is_key(at));
        let fitting = if own.is_empty() { keys } else { own };
        let doubt = match fitting[..] {
            [_] => None,
            [] => {
                Some("no column has the front that pareto marks, so the designs are ranked".into())
            }
            [first, second, ..] => {
                let [first, second] = [first, second].map(|at| quoted(self.columns[at].name()));
                Some(format!("{first} is drawn as the cost, but {second} has the same front"))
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
        let designed = (0..find(&self.columns, BOUND).unwrap_or(0)).filter(|&at| self.is_key(at));
        let keys: Vec<Panel> =
            designed.filter_map(|at| Panel::of(&self.columns, at, rows)).collect();
        let designs = rows.iter().map(|row| pivot.datum(row)).collect::<Result<_>>()?;
        Ok((!keys.is_empty()).then_some(Panels { designs, keys }))
    }

    fn suits_panels(&self, rows: &[&[Cell]]) -> bool {
        let name = find(&self.columns, DESIGN).unwrap_or(0);
        // A package such as 0402 is a name.
        let is_numbered = |row: &&[Cell]| {
            row[name]
                .as_text()
                .is_some_and(|name| !name.starts_with('0') && name.parse::<f64>().is_ok())
        };
        rows.len()
            >= if rows.iter().all(is_numbered) { PANELS_FOR_NUMBERED } else { PANELS_FOR_NAMED }
    }

    /// A trade-off against `x`, or against the cost; a ranking or panels if there is neither.
    pub(crate) fn finish(self, plot: &Plot) -> Result<Gathered> {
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
                let has_front = !self.is_key(x) || self.has_marked_front(x);
                (Kind::TradeOff { has_front }, self.columns[x].name(), Some(DESIGN))
            }
            Some(x) if !self.columns[x].is_design() => (Kind::Curves, self.columns[x].name(), None),
            _ => (Kind::Ranking, DESIGN, None),
        };
        let (mut pivot, column) =
            (Pivot::new(&self.columns, x, y, plot.value.as_deref())?, position(&self.columns, x)?);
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
