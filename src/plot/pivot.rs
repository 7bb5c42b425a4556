//! A table of results seen along one or two of its columns, with the worst case over the rest.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use super::grid::{Coordinates, Datum, Dimension, Grid, Quantity};
use super::words::in_words;
use crate::diagnostic::{Error, Result, nearest, quoted, shortened};
use crate::scenario::Key;
use crate::table::Cell;
use crate::units::Unit;

/// The column that figures show unless told otherwise.
pub(crate) const BOUND: &str = "bound_pct";

/// Numbers from this size on would overflow an axis.
const UNDRAWABLE: f64 = 1e100;

/// A cell in a form that can be hashed.
#[derive(PartialEq, Eq, Hash)]
enum CellKey {
    Number(u64),
    Text(Cow<'static, str>),
}

/// The distinct cells seen so far in a column, numbered in the order that they came.
#[derive(Default)]
struct DistinctCells {
    position: Option<usize>,
    cells: Vec<Cell>,
    numbers: HashMap<CellKey, usize>,
}

impl CellKey {
    fn of(cell: &Cell) -> Self {
        match cell {
            Cell::Number(number) => Self::Number(number.to_bits()),
            Cell::Text(text) => Self::Text(text.clone()),
        }
    }
}

impl DistinctCells {
    fn level(&mut self, row: &[Cell]) -> usize {
        let cell = self.position.map_or(&Cell::EMPTY, |at| &row[at]);
        *self.numbers.entry(CellKey::of(cell)).or_insert_with(|| {
            self.cells.push(cell.clone());
            self.cells.len() - 1
        })
    }

    /// The dimension, and the level in it of each numbered cell.
    fn finish(self, names: &[String]) -> (Dimension, Vec<usize>) {
        let Self { position, cells, .. } = self;
        let drawable = |cell: &Cell| cell.number().filter(|number| number.abs() < UNDRAWABLE);
        let (levels, order) = match cells.iter().map(drawable).collect::<Option<Vec<f64>>>() {
            None => (
                Coordinates::Names(cells.iter().map(Cell::to_string).collect()),
                (0..cells.len()).collect(),
            ),
            Some(numbers) => {
                let mut sorted = numbers.clone();
                sorted.sort_by(f64::total_cmp);
                sorted.dedup();
                let order = numbers.iter().map(|n| sorted.partition_point(|s| s < n)).collect();
                (Coordinates::Numbers(sorted), order)
            }
        };
        (Dimension { quantity: Quantity::of(position.map_or("", |at| &names[at])), levels }, order)
    }
}

/// Gathers a [`Grid`] from rows as they stream by.
pub(crate) struct Pivot {
    names: Vec<String>,
    axes: [DistinctCells; 2],
    value: usize,
    interval: [Option<usize>; 2],
    failed: Option<usize>,
    /// Each other key's column, its first cell, and whether a later one differed.
    others: Vec<(usize, Option<Cell>, bool)>,
    data: HashMap<[usize; 2], Datum>,
    rows: usize,
    /// How the remark names a key.
    name_key: fn(&str) -> String,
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
            axes: axes.map(|position| DistinctCells { position, ..DistinctCells::default() }),
            value,
            interval: ends,
            failed: find("failed"),
            others: (0..names.len()).filter(is_other).map(|at| (at, None, false)).collect(),
            data: HashMap::new(),
            rows: 0,
            name_key: str::to_string,
        })
    }

    /// The remark names keys in words, and not as a scenario spells them.
    pub(crate) fn in_words(self) -> Self {
        Self { name_key: in_words, ..self }
    }

    pub(crate) fn value_column(&self) -> &str {
        &self.names[self.value]
    }

    fn number(&self, row: &[Cell], at: usize) -> Result<f64> {
        let cell = &row[at];
        let is_drawable = |number: &f64| !(UNDRAWABLE..f64::INFINITY).contains(&number.abs());
        // A column that the user passed through holds its numbers as text.
        let number = cell.number().or_else(|| cell.as_text()?.parse().ok());
        number.filter(is_drawable).ok_or_else(|| {
            let message =
                format!("{} is not a number that can be drawn", quoted(&cell.to_string()));
            Error::input(message, "choose a numeric column, in a file as rollett wrote it")
                .about(quoted(&self.names[at]))
        })
    }

    /// Takes a row with one cell for each column.
    pub(crate) fn add(&mut self, row: &[Cell]) -> Result<()> {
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
            *varies |= CellKey::of(first.get_or_insert_with(|| row[*at].clone()))
                != CellKey::of(&row[*at]);
        }
        let levels = [self.axes[1].level(row), self.axes[0].level(row)];
        self.data.entry(levels).and_modify(|known| *known = known.worse(datum)).or_insert(datum);
        self.rows += 1;
        Ok(())
    }

    fn remark(&self) -> String {
        let (mut collapsed, mut fixed) = (Vec::new(), Vec::new());
        for (at, first, varies) in &self.others {
            let (column, cell) = (&self.names[*at], first.as_ref().unwrap_or(&Cell::EMPTY));
            let Some(key) = Key::of_column(column) else { continue };
            let key = (self.name_key)(key.name());
            match cell.number().filter(|number| number.is_finite()) {
                _ if *varies => collapsed.push(key),
                Some(number) => {
                    fixed.push(format!("{key} = {}", Quantity::of(column).show(number)))
                }
                None => fixed.push(format!("{key} = {}", shortened(&cell.to_string(), 40))),
            }
        }
        if collapsed.is_empty() && self.rows > self.data.len() {
            collapsed.push("the rows that share a point".into());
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
