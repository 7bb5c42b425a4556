//! A table seen along one or two of its columns. Where rows share a point, results give their
//! worst case and readings their mean.

use std::collections::{BTreeMap, HashMap};

use super::columns::{self, BOUND, find, position};
use super::grid::{Datum, Grid};
use super::levels::DistinctCells;
use super::other_keys::{Marks, Naming, OtherKeys};
use super::quantity::Quantity;
use crate::diagnostic::{Error, Result, quoted};
use crate::study::{Edge, Outcome};
use crate::table::Cell;
use crate::table::solve::outcome_name;
use crate::units::number::counted;

/// The columns that a figure shows unless told otherwise: the first that its table has.
const USUAL_VALUES: [&str; 4] = [BOUND, "u_pct", "re_z_ohm", "re_y_s"];

/// The rows that share one place in the figure.
struct Point {
    worst: Datum,
    marks: Marks,
    /// The finite values, in a table of readings.
    readings: Vec<f64>,
    rows: usize,
}

/// Gathers a [`Grid`] from rows as they stream by.
pub(crate) struct Pivot {
    names: Vec<String>,
    axes: [DistinctCells; 2],
    value: usize,
    interval: [Option<usize>; 2],
    failed: Option<usize>,
    /// Where the value is a traced boundary, the column that says which side holds.
    outcome: Option<usize>,
    holds_readings: bool,
    others: OtherKeys,
    naming: Naming,
    points: HashMap<[usize; 2], Point>,
}

fn outcome(cell: &Cell) -> Option<Outcome> {
    let all = [
        Outcome::Limit(Edge::Largest),
        Outcome::Limit(Edge::Smallest),
        Outcome::Always,
        Outcome::Never,
    ];
    all.into_iter().find(|&outcome| cell.as_text() == Some(outcome_name(outcome)))
}

impl Pivot {
    /// Shows the column `value` against `x`, and `y` if there is one. By default that is the
    /// table's result, or in the table of a traced boundary the key that was solved for.
    pub(crate) fn new(
        names: &[String],
        x: &str,
        y: Option<&str>,
        value: Option<&str>,
    ) -> Result<Self> {
        let find = |name: &str| find(names, name);
        let axes = [Some(position(names, x)?), y.map(|y| position(names, y)).transpose()?];
        if axes[0] == axes[1] {
            return Err(Error::input(
                format!("{} is on both axes", quoted(x)),
                "name two different keys",
            ));
        }
        let holds_readings =
            find("k_x").or(find("trial")).or(find("n")).is_some() && find(BOUND).is_none();
        let outcome = find("outcome").filter(|_| !holds_readings && find("verdict").is_none());
        let value = match value {
            Some(value) => position(names, value)?,
            None if outcome.is_some() => usize::from(axes[0] == Some(0)),
            None => USUAL_VALUES.into_iter().find_map(find).ok_or_else(|| {
                Error::input("the results have no bound_pct", "name the column to draw")
                    .with_flag_remedy("name the column to draw with --value")
            })?,
        };
        if axes.contains(&Some(value)) {
            let shown = quoted(&names[value]);
            let message = format!("{shown} is what the figure shows, so it cannot be an axis too");
            return Err(Error::input(message, "give another axis, or show another column").with_flag_remedy(
                "for a curve give --x alone; --y is a heat map's second key, and --value another column",
            ));
        }
        Ok(Self {
            names: names.to_vec(),
            axes: axes.map(DistinctCells::of),
            value,
            interval: columns::interval(names, &names[value]),
            failed: find("failed").filter(|_| !holds_readings),
            // The key that was solved for follows the one that was traced.
            outcome: outcome.filter(|_| axes[0] == Some(0) && value == 1),
            holds_readings,
            others: OtherKeys::new(names, |at| !axes.contains(&Some(at)) && outcome.is_none()),
            naming: Naming::AsInScenario,
            points: HashMap::new(),
        })
    }

    /// The remark names keys in words, and not as a scenario spells them.
    pub(crate) fn in_words(self) -> Self {
        Self { naming: Naming::InWords, ..self }
    }

    pub(crate) fn value_column(&self) -> &str {
        &self.names[self.value]
    }

    fn datum(&self, row: &[Cell]) -> Result<Datum> {
        let number = |at: usize| columns::number(&row[at], &self.names[at]);
        let exact = Datum::exact(number(self.value)?);
        let end = |side: usize| self.interval[side].map_or(Ok(exact.value), number);
        let is_better_high = self.value_column() == "within_pct" && !exact.value.is_nan();
        Ok(Datum {
            interval: [end(0)?, end(1)?],
            has_failed_trials: self.failed.map_or(Ok(0.0), number)? > 0.0,
            badness: if is_better_high { -exact.value } else { exact.badness },
            outcome: self.outcome.and_then(|at| outcome(&row[at])),
            ..exact
        })
    }

    /// Takes a row with one cell for each column.
    pub(crate) fn add(&mut self, row: &[Cell]) -> Result<()> {
        let datum = self.datum(row)?;
        let levels = [self.axes[1].level(row), self.axes[0].level(row)];
        let first =
            || Point { worst: datum, marks: self.others.marks(row), readings: Vec::new(), rows: 0 };
        let point = self.points.entry(levels).or_insert_with(first);
        point.worst = point.worst.worse(datum);
        point.rows += 1;
        if self.holds_readings && datum.value.is_finite() {
            point.readings.push(datum.value);
        }
        self.others.add(row, &point.marks);
        Ok(())
    }

    fn remark(&self) -> String {
        let mut collapsed = self.others.collapsed(self.naming);
        let shared = || self.points.values().filter(|point| point.rows > 1);
        if collapsed.is_empty() && shared().next().is_some() {
            let rows = if self.holds_readings { "readings" } else { "rows" };
            collapsed.push(format!("the {rows} that share a point"));
        }
        let start = if self.holds_readings { "Mean over" } else { "Worst case over" };
        let lists = [(start, collapsed), ("At", self.others.fixed(self.naming))];
        let stated = lists.into_iter().filter(|(_, items)| !items.is_empty());
        let mut sentences: Vec<String> =
            stated.map(|(start, items)| format!("{start} {}.", items.join(", "))).collect();
        let lost: usize = shared().map(|point| point.rows - point.readings.len()).sum();
        if self.holds_readings && lost > 0 {
            sentences.push(format!(
                "The means leave out {} without a value.",
                counted(lost as u64, "reading")
            ));
        }
        sentences.join(" ")
    }

    pub(crate) fn finish(self) -> Grid {
        let (remark, value) = (self.remark(), Quantity::of(self.value_column()));
        let [(x, columns), (y, rows)] = self.axes.map(|seen| seen.finish(&self.names));
        let (mut data, mut repeats) = (BTreeMap::new(), BTreeMap::new());
        for ([row, column], point) in self.points {
            let at = [rows[row], columns[column]];
            if point.rows > 1 && !point.readings.is_empty() {
                let mean = point.readings.iter().sum::<f64>() / point.readings.len() as f64;
                data.insert(at, Datum::exact(mean));
                repeats.insert(at, point.readings);
            } else {
                data.insert(at, point.worst);
            }
        }
        Grid { x, y, value, data, repeats, remark }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_keys_collapse_to_their_worst_case_and_the_remark_says_so() {
        let names =
            ["dut.package", "frequency_hz", "meter.noise_pct", "bound_pct"].map(String::from);
        let mut pivot = Pivot::new(&names, "meter.noise", None, None).unwrap();
        for (package, noise, bound) in [
            ("0402", 2.0, 7.0),
            ("0603", 2.0, f64::INFINITY),
            ("0402", 1.0, 4.0),
            ("0603", 1.0, 3.0),
        ] {
            pivot
                .add(&[
                    Cell::text(package),
                    Cell::Number(1e9),
                    Cell::Number(noise),
                    Cell::Number(bound),
                ])
                .unwrap();
        }
        let grid = pivot.finish();
        assert_eq!(grid.data.values().map(|d| d.value).collect::<Vec<_>>(), [4.0, f64::INFINITY]);
        assert_eq!(grid.remark, "Worst case over dut.package. At frequency = 1 GHz.");
    }
}
