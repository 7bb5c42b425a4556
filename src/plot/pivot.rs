//! A table of results seen along one or two of its columns, with the worst case over the rest.

use std::collections::{BTreeMap, HashMap};

use super::grid::{Coordinates, Datum, Dimension, Grid, Quantity};
use crate::diagnostic::{Error, Result, nearest, quoted, shortened};
use crate::scenario::Key;
use crate::units::Unit;

/// The column that figures show unless told otherwise.
pub(crate) const BOUND: &str = "bound_pct";

/// The cells seen so far in a column, numbered in the order that they came.
#[derive(Default)]
struct Seen {
    position: Option<usize>,
    cells: HashMap<String, usize>,
}

impl Seen {
    fn level(&mut self, row: &[String]) -> usize {
        let cell = self.position.map_or("", |at| &row[at]);
        let next = self.cells.len();
        self.cells
            .get(cell)
            .copied()
            .unwrap_or_else(|| *self.cells.entry(cell.into()).or_insert(next))
    }

    /// The dimension, and the level in it of each numbered cell.
    fn finish(self, names: &[String]) -> (Dimension, Vec<usize>) {
        let mut cells = vec![String::new(); self.cells.len()];
        self.cells.into_iter().for_each(|(cell, number)| cells[number] = cell);
        let column = self.position.map_or("", |at| &names[at]);
        let is_numeric = Key::of_column(column).is_none_or(Key::is_numeric);
        let finite =
            |cell: &String| cell.parse().ok().filter(|n: &f64| n.abs() < 1e100 && is_numeric);
        let (levels, order) = match cells.iter().map(finite).collect::<Option<Vec<f64>>>() {
            None => (Coordinates::Names(cells.clone()), (0..cells.len()).collect()),
            Some(numbers) => {
                let mut sorted = numbers.clone();
                sorted.sort_by(f64::total_cmp);
                sorted.dedup();
                let order = numbers.iter().map(|n| sorted.partition_point(|s| s < n)).collect();
                (Coordinates::Numbers(sorted), order)
            }
        };
        (Dimension { quantity: Quantity::of(column), levels }, order)
    }
}

/// Gathers a [`Grid`] from rows as they stream by.
pub(crate) struct Pivot {
    names: Vec<String>,
    axes: [Seen; 2],
    value: usize,
    interval: [Option<usize>; 2],
    failed: Option<usize>,
    /// Each other key's column, its first cell, and whether a later one differed.
    others: Vec<(usize, Option<String>, bool)>,
    data: HashMap<[usize; 2], Datum>,
    rows: usize,
}

/// The position of a column, named as it stands or without its unit.
fn position(names: &[String], wanted: &str) -> Result<usize> {
    let wanted_in = |unit: Unit| format!("{wanted}{}", unit.column_suffix());
    let mut spellings = Unit::ALL.into_iter().rev().map(wanted_in);
    spellings.find_map(|name| names.iter().position(|own| *own == name)).ok_or_else(|| {
        let names = names.iter().map(String::as_str);
        let part = format!(".{wanted}");
        let hint = names
            .clone()
            .find(|name| name.contains(&part))
            .or_else(|| nearest(wanted, names.clone()))
            .map(|near| format!("did you mean {}? ", quoted(near)));
        let all = shortened(&names.collect::<Vec<_>>().join(", "), 400);
        Error::input(
            format!("the results have no column for {}", quoted(wanted)),
            format!("{}they have {all}", hint.unwrap_or_default()),
        )
    })
}

impl Pivot {
    /// Shows the column `value` against `x`, and `y` if there is one. By default that is the
    /// bound, or in the table of a traced boundary the key that was solved for.
    pub(crate) fn new(
        names: &[String],
        x: &str,
        y: Option<&str>,
        value: Option<&str>,
    ) -> Result<Self> {
        let find = |name: &str| names.iter().position(|own| own == name);
        let axes = [Some(position(names, x)?), y.map(|y| position(names, y)).transpose()?];
        if axes[0] == axes[1] {
            return Err(Error::input(
                format!("{} is on both axes", quoted(x)),
                "name two different keys",
            ));
        }
        let is_boundary = find("outcome").is_some();
        let value = match value {
            Some(value) => position(names, value)?,
            None if is_boundary => usize::from(axes[0] == Some(0)),
            None => find(BOUND).ok_or_else(|| {
                Error::input(
                    "the results have no bound_pct",
                    "name the column to draw with --value",
                )
            })?,
        };
        if axes.contains(&Some(value)) {
            let message = format!(
                "{} is what the figure shows, so it cannot be an axis too",
                quoted(&names[value])
            );
            return Err(Error::input(
                message,
                "for a curve give --x alone; --y is a heat map's second key, and --value another column",
            ));
        }
        let is_other = |&at: &usize| {
            Key::of_column(&names[at]).is_some() && !axes.contains(&Some(at)) && !is_boundary
        };
        let ends = match &*names[value] {
            BOUND => ["bound_low_pct", "bound_high_pct"].map(find),
            "re_z_ohm" => ["low_ohm", "high_ohm"].map(find),
            "re_y_s" => ["low_s", "high_s"].map(find),
            _ => [None; 2],
        };
        Ok(Self {
            names: names.to_vec(),
            axes: axes.map(|position| Seen { position, ..Seen::default() }),
            value,
            interval: ends,
            failed: find("failed"),
            others: (0..names.len()).filter(is_other).map(|at| (at, None, false)).collect(),
            data: HashMap::new(),
            rows: 0,
        })
    }

    pub(crate) fn value_column(&self) -> &str {
        &self.names[self.value]
    }

    fn number(&self, row: &[String], at: usize) -> Result<f64> {
        let cell = if row[at].is_empty() { "NaN" } else { &row[at] };
        let is_drawable = |number: &f64| !(1e100..f64::INFINITY).contains(&number.abs());
        cell.parse().ok().filter(is_drawable).ok_or_else(|| {
            let message = format!("{} is not a number that can be drawn", quoted(cell));
            Error::input(message, "choose a numeric column, in a file as rollett wrote it")
                .about(quoted(&self.names[at]))
        })
    }

    /// Takes a row with one cell for each column.
    pub(crate) fn add(&mut self, row: &[String]) -> Result<()> {
        let value = self.number(row, self.value)?;
        let optional = |at: Option<usize>, or| at.map_or(Ok(or), |at| self.number(row, at));
        let datum = Datum {
            value,
            interval: [optional(self.interval[0], value)?, optional(self.interval[1], value)?],
            has_failed_trials: optional(self.failed, 0.0)? > 0.0,
            badness: match self.value_column() {
                _ if value.is_nan() => f64::INFINITY,
                "within_pct" => -value,
                _ => value.abs(),
            },
        };
        for (at, first, varies) in &mut self.others {
            *varies |= *first.get_or_insert_with(|| row[*at].clone()) != row[*at];
        }
        let levels = [self.axes[1].level(row), self.axes[0].level(row)];
        self.data.entry(levels).and_modify(|known| *known = known.worse(datum)).or_insert(datum);
        self.rows += 1;
        Ok(())
    }

    fn remark(&self) -> String {
        let (mut collapsed, mut fixed) = (Vec::new(), Vec::new());
        for (at, first, varies) in &self.others {
            let (column, cell) = (&self.names[*at], first.as_deref().unwrap_or(""));
            let Some(key) = Key::of_column(column) else { continue };
            match cell.parse().ok().filter(|n: &f64| key.is_numeric() && n.is_finite()) {
                _ if *varies => collapsed.push(key.name()),
                Some(number) => {
                    fixed.push(format!("{key} = {}", Quantity::of(column).show(number)))
                }
                None => fixed.push(format!("{key} = {}", shortened(cell, 40))),
            }
        }
        if collapsed.is_empty() && self.rows > self.data.len() {
            collapsed.push("the rows that share a point");
        }
        let sentence =
            |start, items: String| (!items.is_empty()).then(|| format!("{start} {items}."));
        let sentences =
            [sentence("Worst case over", collapsed.join(", ")), sentence("At", fixed.join(", "))];
        sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn finish(self) -> Grid {
        let (remark, value) = (self.remark(), Quantity::of(self.value_column()));
        let [(x, columns), (y, rows)] = self.axes.map(|seen| seen.finish(&self.names));
        let mut gathered: Vec<_> = self.data.into_iter().collect();
        gathered.sort_unstable_by_key(|entry| entry.0);
        let mut data = BTreeMap::<_, Datum>::new();
        for ([row, column], datum) in gathered {
            let entry = data.entry([rows[row], columns[column]]);
            entry.and_modify(|known| *known = known.worse(datum)).or_insert(datum);
        }
        Grid { x, y, value, data, remark }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn other_keys_collapse_to_their_worst_case_and_the_remark_says_so() {
        let cells = |line: &str| line.split(',').map(String::from).collect::<Vec<_>>();
        let names = cells("dut.package,frequency_hz,meter.noise_pct,bound_pct");
        let mut pivot = Pivot::new(&names, "meter.noise", None, None).unwrap();
        for row in ["0402,1e9,2,7", "0603,1e9,2,inf", "0402,1e9,1,4", "0603,1e9,1.0,3"] {
            pivot.add(&cells(row)).unwrap();
        }
        let grid = pivot.finish();
        assert_eq!(grid.data.values().map(|d| d.value).collect::<Vec<_>>(), [4.0, f64::INFINITY]);
        assert_eq!(grid.remark, "Worst case over dut.package. At frequency = 1 GHz.");
    }
}
