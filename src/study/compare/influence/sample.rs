//! Designs as a statistical sample: the values of their keys, and the ranks of their bounds.

use std::collections::{HashMap, HashSet};

use crate::arrays::Mapped;
use crate::monte_carlo::Bound;
use crate::scenario::{Key, Value};
use crate::sorting::CompactSort;

/// One key's value in each design.
#[derive(Debug)]
pub(crate) struct Factor {
    pub(crate) key: Key,
    /// Numbers in base units, or for a choice the positions in `levels`.
    pub(crate) values: Vec<f64>,
    /// The names of a choice's values. Empty for a key whose values have an order.
    pub(crate) levels: Vec<String>,
}

impl Factor {
    /// NaN stands for `none`. That has no place among numbers, so it makes the key a choice.
    pub(crate) fn of_numbers(key: Key, values: Vec<f64>) -> Self {
        if values.iter().any(|value| value.is_nan()) {
            let value = |n: f64| if n.is_nan() { Value::Unset } else { Value::Number(n) };
            return Self::of_names(key, values.into_iter().map(|n| key.show(&value(n))));
        }
        Self { key, values, levels: Vec::new() }
    }

    pub(crate) fn of_names(key: Key, names: impl Iterator<Item = String>) -> Self {
        let mut levels = Vec::new();
        let mut positions = HashMap::new();
        let position = |name: String| {
            *positions.entry(name).or_insert_with_key(|name| {
                levels.push(name.clone());
                (levels.len() - 1) as f64
            })
        };
        Self { key, values: names.map(position).collect(), levels }
    }

    pub(crate) fn is_choice(&self) -> bool {
        !self.levels.is_empty()
    }
}

/// The keys and the worst bounds of some designs.
#[derive(Debug)]
pub(crate) struct Sample {
    pub(crate) factors: Vec<Factor>,
    pub(crate) bounds: Vec<Bound>,
    /// The rank of each bound over its limit, from −½ to ½. Ties, infinite bounds among them, share theirs.
    /// Ranks keep a few huge bounds from deciding everything.
    pub(crate) ranks: Vec<f64>,
    /// How far down and how far up each rank could move within its bound's own interval.
    pub(crate) rank_errors: Vec<[f64; 2]>,
    /// The designs' positions, by falling rank.
    pub(crate) worst_first: Vec<usize>,
}

impl Sample {
    /// `limit` gives the claim's limit for a design, or any one number if all have the same.
    pub(crate) fn new(
        factors: Vec<Factor>,
        bounds: Vec<Bound>,
        limit: impl Fn(usize) -> f64,
    ) -> Self {
        let designs = || bounds.iter().enumerate();
        let order = Sorted::new(designs().map(|(design, bound)| bound.value / limit(design)));
        let rank = |design: usize, bound: f64| order.rank(bound / limit(design));
        let rank_error = |(design, bound): (usize, &Bound)| {
            let [low, central, high] =
                [bound.low, bound.value, bound.high].mapped(|b| rank(design, b));
            [central - low, high - central]
        };
        let ranks: Vec<f64> = designs().map(|(design, bound)| rank(design, bound.value)).collect();
        let mut worst_first: Vec<usize> = (0..ranks.len()).collect();
        worst_first.compact_sort_by(|&a, &b| ranks[b].total_cmp(&ranks[a]));
        Self {
            ranks,
            worst_first,
            rank_errors: designs().map(rank_error).collect(),
            factors,
            bounds,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len()
    }

    /// Whether two or more keys vary, and each combination of their levels comes equally often.
    pub(super) fn is_full_factorial(&self) -> bool {
        let bits = |value: &f64| (value + 0.0).to_bits();
        let levels =
            |factor: &Factor| HashSet::<u64>::from_iter(factor.values.iter().map(bits)).len();
        let counts: Vec<usize> = self.factors.iter().map(levels).filter(|&n| n > 1).collect();
        let combinations = counts.iter().copied().fold(1, usize::saturating_mul);
        if counts.len() < 2 || !self.len().is_multiple_of(combinations) {
            return false;
        }
        let mut repeats: HashMap<Vec<u64>, usize> = HashMap::new();
        for design in 0..self.len() {
            let values = self.factors.iter().map(|factor| bits(&factor.values[design]));
            *repeats.entry(values.collect()).or_default() += 1;
        }
        repeats.into_values().all(|count| count == self.len() / combinations)
    }
}

/// Numbers in rising order.
pub(crate) struct Sorted(pub(crate) Vec<f64>);

impl Sorted {
    pub(crate) fn new(numbers: impl Iterator<Item = f64>) -> Self {
        let mut numbers: Vec<f64> = numbers.collect();
        numbers.sort_by(f64::total_cmp);
        Self(numbers)
    }

    /// Half of the share of the numbers below `number`, less half of the share above it.
    pub(crate) fn rank(&self, number: f64) -> f64 {
        let below = self.0.partition_point(|&other| other < number);
        let above = self.0.len() - self.0.partition_point(|&other| other <= number);
        (below as f64 - above as f64) / (2 * self.0.len()) as f64
    }
}
