//! The table of a comparison: one row for each design, with or without a cost.

use super::columns::{BOUND, DESIGN, UNDRAWABLE, find, position};
use super::intake::{Gathered, Kind};
use super::pivot::Pivot;
use crate::diagnostic::{Error, Result, Warning, quoted, shortened};
use crate::scenario::Key;
use crate::table::Cell;
use crate::units::number::counted;

const PARETO: &str = "pareto";

pub(crate) struct Comparison {
    names: Vec<String>,
    /// Each with whether it is to be drawn. The others still help to tell the cost.
    rows: Vec<(Vec<Cell>, bool)>,
}

impl Comparison {
    /// `None` unless these are the columns of a comparison. A sweep of designs has `within_pct`.
    pub(crate) fn new(names: &[String]) -> Option<Self> {
        let has = |name| find(names, name).is_some();
        (has(DESIGN) && has(BOUND) && !has("within_pct"))
            .then(|| Self { names: names.to_vec(), rows: Vec::new() })
    }

    pub(crate) fn add(&mut self, row: &[Cell], is_drawn: bool) {
        self.rows.push((row.to_vec(), is_drawn));
    }

    fn is_numeric(&self, column: usize) -> bool {
        let cells = || self.rows.iter().map(|(row, _)| row[column].number());
        cells().all(|number| number.is_some()) && cells().flatten().any(f64::is_finite)
    }

    /// Whether `pareto` marks the front of the bound against this column: no marked design is
    /// beaten in both, and a marked one matches or beats each of the others.
    fn has_marked_front(&self, column: usize) -> bool {
        let (Some(bound), Some(pareto)) = (find(&self.names, BOUND), find(&self.names, PARETO))
        else {
            return false;
        };
        let place = |(row, _): &(Vec<Cell>, bool)| {
            let [cost, bound] =
                [column, bound].map(|at| row[at].number().filter(|n| n.is_finite()));
            Some(([cost?, bound?], row[pareto].as_text() == Some("yes")))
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
        find(&self.names, PARETO)?;
        let fits = |&at: &usize| self.is_numeric(at) && self.has_marked_front(at);
        let (keys, own): (Vec<usize>, Vec<usize>) =
            (0..find(&self.names, BOUND)?).filter(fits).partition(|&at| self.is_key(at));
        let fitting = if own.is_empty() { keys } else { own };
        let doubt = match fitting[..] {
            [_] => None,
            [] => {
                Some("no column has the front that pareto marks, so the designs are ranked".into())
            }
            [first, second, ..] => {
                let [first, second] = [first, second].map(|at| quoted(&self.names[at]));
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
        Key::of_column(&self.names[column]).is_some()
    }

    /// A trade-off against `x`, or against the cost; a ranking if there is neither.
    pub(crate) fn finish(self, x: Option<&str>, value: Option<&str>) -> Result<Gathered> {
        let mut warnings = Vec::new();
        let x =
            x.map(|x| position(&self.names, x)).transpose()?.or_else(|| self.cost(&mut warnings));
        let (kind, x, y) = match x {
            Some(x) if self.is_numeric(x) => {
                // Less of a key is not cheaper, as less of a cost is.
                let has_front = !self.is_key(x) || self.has_marked_front(x);
                (Kind::TradeOff { has_front }, &*self.names[x], Some(DESIGN))
            }
            Some(x) if self.names[x] != DESIGN => (Kind::Curves, &*self.names[x], None),
            _ => (Kind::Ranking, DESIGN, None),
        };
        let (mut pivot, column) =
            (Pivot::new(&self.names, x, y, value)?, position(&self.names, x)?);
        let has_place = |row: &&Vec<Cell>| {
            y.is_none() || row[column].number().is_some_and(|n| n.abs() < UNDRAWABLE)
        };
        let drawn = self.rows.iter().filter(|row| row.1).map(|row| &row.0);
        let (placed, unplaced): (Vec<_>, Vec<_>) = drawn.partition(has_place);
        if placed.is_empty() {
            let message = format!("none of these designs has a number in {}", quoted(x));
            return Err(Error::input(message, "choose another column for the horizontal axis"));
        }
        placed.iter().try_for_each(|row| pivot.add(row))?;
        let mut gathered = Gathered { warnings, ..Gathered::of(pivot, kind) };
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
