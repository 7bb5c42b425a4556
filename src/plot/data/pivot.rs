//! A table seen along one or two of its columns. Where rows share a point, results give their
//! worst case and readings their mean.

use std::collections::{BTreeMap, HashMap};

use super::columns::{self, position};
use super::grid::{Datum, Grid, Points};
use super::levels::{CellKey, DistinctCells};
use super::other_keys::{KeyHashes, OtherKeys};
use super::quantity::Quantity;
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::study::{Edge, Outcome};
use crate::table::solve::outcome_name;
use crate::table::{Cell, Column, Kind, Measure, find, find_design};
use crate::units::number::counted;

/// The column that a figure shows unless told otherwise.
fn usual_value(kind: Kind, columns: &[Column]) -> Option<usize> {
    let measures = match kind {
        Kind::Budget => &[Measure::Uncertainty][..],
        Kind::Influence => &[Measure::Share],
        Kind::Measurements => &[Measure::Resistance, Measure::Conductance],
        _ => &[Measure::Bound, Measure::Resistance, Measure::Conductance],
    };
    measures.iter().find_map(|&measure| find(columns, measure))
}

/// The rows that share one place in the figure.
struct Point {
    worst: Datum,
    hashes: KeyHashes,
    /// The finite values, in a table of readings.
    readings: Vec<f64>,
    rows: usize,
}

/// Finds out whether each design keeps to one level of x.
struct DesignLevels {
    position: usize,
    first: HashMap<CellKey, usize>,
}

impl DesignLevels {
    /// Whether the row's design has had no other level so far.
    fn keeps_to(&mut self, row: &[Cell], level: usize) -> bool {
        *self.first.entry(CellKey::of(&row[self.position])).or_insert(level) == level
    }
}

/// Gathers a [`Grid`] from rows as they stream by.
pub(crate) struct Pivot {
    columns: Vec<Column>,
    axes: [DistinctCells; 2],
    value: usize,
    interval: [Option<usize>; 2],
    failed: Option<usize>,
    verdict: Option<usize>,
    /// Where the value is a traced boundary, the column that says which side holds.
    outcome: Option<usize>,
    /// Where that boundary has two edges, their columns.
    window: Option<[usize; 2]>,
    /// `None` without designs, or once one of them has come at two levels of x.
    designs: Option<DesignLevels>,
    holds_readings: bool,
    others: OtherKeys,
    points: HashMap<[usize; 2], Point>,
}

fn outcome(cell: &Cell) -> Option<Outcome> {
    let all = [
        Outcome::Limit(Edge::Largest),
        Outcome::Limit(Edge::Smallest),
        Outcome::Always,
        Outcome::Never,
    ];
    all.into_iter().find(|&outcome| cell.says(outcome_name(outcome)))
}

impl Pivot {
    /// Shows the column `value` against `x`, and `y` if there is one. By default that is the
    /// table's result, or in the table of a traced boundary the key that was solved for.
    pub(crate) fn new(
        (kind, columns): (Kind, &[Column]),
        x: &str,
        y: Option<&str>,
        value: Option<&str>,
    ) -> Result<Self> {
        let find = |measure| find(columns, measure);
        let axes = [Some(position(columns, x)?), y.map(|y| position(columns, y)).transpose()?];
        if axes[0] == axes[1] {
            return Err(Error::input(
                format!("{} is on both axes", quoted(x)),
                "name two different keys",
            ));
        }
        let holds_readings = kind == Kind::Measurements;
        let outcome = find(Measure::Outcome).filter(|_| kind == Kind::Solutions);
        let value = match value {
            Some(value) => position(columns, value)?,
            None if outcome.is_some() => usize::from(axes[0] == Some(0)),
            None => usual_value(kind, columns).ok_or_else(|| {
                Error::input(
                    format!("the results have no {}", Measure::Bound.name()),
                    "name the column to draw",
                )
                .with_flag_remedy("name the column to draw with --value")
            })?,
        };
        if axes.contains(&Some(value)) {
            let shown = quoted(columns[value].name());
            let message = format!("{shown} is what the figure shows, so it cannot be an axis too");
            return Err(Error::input(message, "give another axis, or show another column").with_flag_remedy(
                "for a curve give --x alone; --y is a heat map's second key, and --value another column",
            ));
        }
        // The key that was solved for follows the one that was traced.
        let is_boundary = outcome.is_some() && axes[0] == Some(0) && value == 1;
        let [from, to] = [Measure::HoldsFrom, Measure::HoldsTo].mapped(find);
        let interval = columns[value].measure().and_then(Measure::interval);
        let design = find_design(columns).filter(|_| outcome.is_none() && !holds_readings);
        Ok(Self {
            columns: columns.to_vec(),
            axes: axes.map(DistinctCells::of),
            value,
            interval: interval.map_or([None; 2], |ends| ends.mapped(find)),
            verdict: find(Measure::Verdict),
            failed: find(Measure::Failed).filter(|_| !holds_readings),
            outcome: outcome.filter(|_| is_boundary),
            window: from.zip(to).map(Into::into).filter(|_| is_boundary),
            designs: design.map(|position| DesignLevels { position, first: HashMap::new() }),
            holds_readings,
            others: OtherKeys::new(columns, |at| !axes.contains(&Some(at)) && outcome.is_none()),
            points: HashMap::new(),
        })
    }

    pub(crate) fn value_column(&self) -> &Column {
        &self.columns[self.value]
    }

    /// Says so if the table gives bounds, but nothing that shows which of them are undecided.
    pub(crate) fn undecided_warning(&self) -> Option<Warning> {
        let is_blind = self.verdict.is_none() && self.interval.contains(&None);
        (self.value_column().is(Measure::Bound) && is_blind).then(|| {
            Warning::new(
                "the table has no verdicts and no intervals, so an undecided point is drawn as holding or failing",
                format!("keep the columns {} and {}", Measure::BoundLow.name(), Measure::BoundHigh.name()),
            )
        })
    }

    /// What a row shows.
    pub(crate) fn datum(&self, row: &[Cell]) -> Result<Datum> {
        let number = |at: usize| columns::number(&row[at], self.columns[at].name());
        let exact = Datum::exact(number(self.value)?);
        let end = |side: usize| self.interval[side].map_or(Ok(exact.value), number);
        let is_better_high = self.value_column().is(Measure::Within) && !exact.value.is_nan();
        let window = |[from, to]: [usize; 2]| Ok::<_, Error>([number(from)?, number(to)?]);
        Ok(Datum {
            interval: [end(0)?, end(1)?],
            has_failed_trials: self.failed.map_or(Ok(0.0), number)? > 0.0,
            badness: if is_better_high { -exact.value } else { exact.badness },
            outcome: self.outcome.and_then(|at| outcome(&row[at])),
            window: self.window.map(window).transpose()?,
            stated: self.verdict.and_then(|at| columns::verdict(&row[at])),
            ..exact
        })
    }

    /// Takes a row with one cell for each column.
    pub(crate) fn add(&mut self, row: &[Cell]) -> Result<()> {
        let datum = self.datum(row)?;
        let levels = [self.axes[1].level(row), self.axes[0].level(row)];
        self.designs.take_if(|designs| !designs.keeps_to(row, levels[1]));
        let first = || Point {
            worst: datum,
            hashes: self.others.hashes(row),
            readings: Vec::new(),
            rows: 0,
        };
        let point = self.points.entry(levels).or_insert_with(first);
        point.worst = point.worst.worse(datum);
        point.rows += 1;
        if self.holds_readings && datum.value.is_finite() {
            point.readings.push(datum.value);
        }
        self.others.add(row, &point.hashes);
        Ok(())
    }

    fn remark(&self) -> String {
        let mut collapsed = self.others.collapsed();
        let shared = || self.points.values().filter(|point| point.rows > 1);
        if collapsed.is_empty() && shared().next().is_some() {
            let rows = if self.holds_readings { "readings" } else { "rows" };
            collapsed.push(format!("the {rows} that share a point"));
        }
        let start = if self.holds_readings { "Mean over" } else { "Worst case over" };
        let lists = [(start, collapsed), ("At", self.others.fixed())];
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
        let [(x, columns), (y, rows)] = self.axes.map(|seen| seen.finish(&self.columns));
        let points = match self.designs {
            _ if self.holds_readings => Points::Readings,
            Some(_) => Points::Designs,
            None => Points::Swept,
        };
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
        Grid { points, x, y, value, data, repeats, remark }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_keys_collapse_to_their_worst_case_and_the_remark_says_so() {
        let columns =
            ["dut.package", "frequency_hz", "meter.noise_pct", "bound_pct"].map(Column::stored);
        let mut pivot = Pivot::new((Kind::Sweep, &columns), "meter.noise", None, None).unwrap();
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
        assert_eq!(grid.remark, "Worst case over DUT package. At frequency = 1 GHz.");
    }
}
