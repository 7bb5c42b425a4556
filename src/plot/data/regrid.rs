//! Grids with other levels: joined from several tables, cut to a range, or sorted.

use std::collections::{BTreeMap, HashMap};
use std::mem::take;

use super::grid::{Coordinates, Dimension, Grid, Points};
use crate::sorting::CompactSort;

/// The new place of each level, if it keeps one.
type Moves = Vec<Option<usize>>;

impl Dimension {
    /// A level in full, where a label may be cut short.
    pub(crate) fn name(&self, level: usize) -> String {
        match &self.levels {
            Coordinates::Names(names) => names[level].clone(),
            Coordinates::Numbers(numbers) => self.quantity.show(numbers[level]),
        }
    }

    /// These of its levels, in this order.
    fn select(&self, kept: &[usize]) -> (Self, Moves) {
        let levels = match &self.levels {
            Coordinates::Numbers(all) => {
                Coordinates::Numbers(kept.iter().map(|&at| all[at]).collect())
            }
            Coordinates::Names(all) => {
                Coordinates::Names(kept.iter().map(|&at| all[at].clone()).collect())
            }
        };
        let mut moves = vec![None; self.len()];
        kept.iter().enumerate().for_each(|(new, &old)| moves[old] = Some(new));
        (Self { quantity: self.quantity.clone(), levels }, moves)
    }

    fn within(&self, range: Option<[f64; 2]>) -> (Self, Moves) {
        let is_inside =
            |&level: &usize| range.is_none_or(|range| is_within(self.position(level), range));
        self.select(&(0..self.len()).filter(is_inside).collect::<Vec<_>>())
    }

    /// The levels of all the parts, of which there is at least one.
    fn union(parts: &[&Self]) -> (Self, Vec<Moves>) {
        let quantity = parts[0].quantity.clone();
        if parts.iter().all(|part| part.is_numeric()) {
            let positions =
                |part: &Self| (0..part.len()).map(|at| part.position(at)).collect::<Vec<_>>();
            let mut all: Vec<f64> = parts.iter().flat_map(|part| positions(part)).collect();
            all.sort_by(f64::total_cmp);
            all.dedup();
            let place = |number: f64| Some(all.partition_point(|&known| known < number));
            let moves =
                parts.iter().map(|part| positions(part).into_iter().map(place).collect()).collect();
            return (Self::numbers(quantity, all), moves);
        }
        let (mut names, mut places) = (Vec::new(), HashMap::new());
        let mut place = |name: String| {
            Some(*places.entry(name).or_insert_with_key(|name| {
                names.push(name.clone());
                names.len() - 1
            }))
        };
        let moves = parts
            .iter()
            .map(|part| (0..part.len()).map(|at| place(part.name(at))).collect())
            .collect();
        (Self { quantity, levels: Coordinates::Names(names) }, moves)
    }
}

/// Whether a value lies in a range, or misses an end by a rounding error.
pub(crate) fn is_within(value: f64, [low, high]: [f64; 2]) -> bool {
    (low - 1e-11 * low.abs()..=high + 1e-11 * high.abs()).contains(&value)
}

fn moved<T>(
    points: BTreeMap<[usize; 2], T>,
    columns: &Moves,
    rows: &Moves,
) -> impl Iterator<Item = ([usize; 2], T)> {
    points
        .into_iter()
        .filter_map(|([row, column], point)| Some(([rows[row]?, columns[column]?], point)))
}

impl Grid {
    fn on(self, (x, columns): (Dimension, Moves), (y, rows): (Dimension, Moves)) -> Self {
        let data = moved(self.data, &columns, &rows).collect();
        let repeats = moved(self.repeats, &columns, &rows).collect();
        Self { x, y, data, repeats, ..self }
    }

    /// Only the levels of x and of y that lie in these ranges.
    pub(crate) fn within(self, [x, y]: [Option<[f64; 2]>; 2]) -> Self {
        let (x, y) = (self.x.within(x), self.y.within(y));
        self.on(x, y)
    }

    /// The levels of x, which are names, in the order of their worst datum's `rank`.
    pub(crate) fn ranked(self, rank: fn(f64) -> f64) -> Self {
        let mut worst = vec![f64::NEG_INFINITY; self.x.len()];
        for (&[_, level], datum) in &self.data {
            worst[level] = worst[level].max(datum.badness);
        }
        let mut order: Vec<usize> = (0..self.x.len()).collect();
        order.compact_sort_by(|&a, &b| rank(worst[a]).total_cmp(&rank(worst[b])));
        let (x, y) = (self.x.select(&order), self.y.within(None));
        self.on(x, y)
    }

    /// The same grid with `name` before the name of each of its series.
    pub(crate) fn of_series(self, name: &str) -> Self {
        let full = |level| match self.y.name(level) {
            label if label.is_empty() => name.into(),
            label => format!("{name}, {label}"),
        };
        Self { y: Dimension::names((0..self.y.len()).map(full).collect()), ..self }
    }

    /// One grid with the points of all, of which there is at least one. A point that several
    /// have takes the worst. It has the first one's remark.
    pub(crate) fn joined(mut grids: Vec<Self>) -> Self {
        let (x, columns) = Dimension::union(&grids.iter().map(|grid| &grid.x).collect::<Vec<_>>());
        let (y, rows) = Dimension::union(&grids.iter().map(|grid| &grid.y).collect::<Vec<_>>());
        let (mut data, mut repeats) = (BTreeMap::new(), BTreeMap::new());
        for ((grid, columns), rows) in grids.iter_mut().zip(&columns).zip(&rows) {
            for (at, datum) in moved(take(&mut grid.data), columns, rows) {
                datum.join(data.entry(at));
            }
            repeats.extend(moved(take(&mut grid.repeats), columns, rows));
        }
        let has_designs = grids.iter().any(|grid| grid.points == Points::Designs);
        let points = if has_designs { Points::Designs } else { grids[0].points };
        Self { points, x, y, data, repeats, ..grids.swap_remove(0) }
    }
}
