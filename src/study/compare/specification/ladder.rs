//! The values that a key's limits may take, and boxes of them.

use std::path::Path;

use crate::diagnostic::{Error, Result, printable, quoted};
use crate::scenario::{Key, Scenario, Value};
use crate::study::compare::influence::sample::{Factor, Sample, Sorted};
use crate::study::search::ripple::{STEPS_PER_PERIOD, can_resonate, shortest_period};
use crate::units::number::{grouped, rounded};

/// A range is cut into this many parts with equal shares of the designs.
const PARTS: usize = 2048;

/// A key that ripples gets more parts, up to this many, until its rungs resolve the ripple.
const MOST_PARTS: usize = 64 * PARTS;

/// The fewest rungs in a period of the ripple.
const RUNGS_PER_PERIOD: f64 = 4.0 * STEPS_PER_PERIOD as f64;

/// The significant digits of a limit, counted from the first in which its range's ends differ.
const DIGITS: usize = 3;

/// Designs fill a range if they come this many mean spacings near its end, or nearer.
const END_SPACINGS: f64 = 8.0;

/// One rung of each key's ladder: a design.
pub(super) type Rungs = Vec<usize>;

/// The lowest and the highest rung of each key's ladder: a box.
pub(super) type Spans = Vec<[usize; 2]>;

/// A key's values in order: numbers rising, and a choice's levels from the best to the worst.
pub(super) struct Ladder {
    pub(super) key: Key,
    pub(super) is_choice: bool,
    /// Whether the bound can ripple along the key.
    pub(super) ripples: bool,
    pub(super) values: Vec<Value>,
    /// What the key's factor holds for each value.
    codes: Vec<f64>,
    /// The share of the key's range below each rung, and last 1.
    edges: Vec<f64>,
}

impl Ladder {
    pub(super) fn new(factor: &Factor, sample: &Sample, scenario: &Scenario) -> Result<Self> {
        let key = factor.key;
        let period = shortest_period(scenario, key).filter(|_| !factor.is_choice());
        let grid = match period {
            _ if factor.is_choice() => levels_by_mean_rank(factor, sample),
            Some(period) => fine_quantiles(factor, scenario, period)?,
            None => quantiles(factor, scenario, PARTS, f64::INFINITY),
        };
        let (mut codes, mut edges) = (Vec::new(), vec![0.0]);
        let mut passed = 0;
        for equal in grid.chunk_by(|a, b| a == b) {
            passed += equal.len();
            codes.push(equal[0]);
            edges.push(passed as f64 / grid.len() as f64);
        }
        let known = if factor.is_choice() { scenario.extremes(key) } else { Vec::new() };
        let value = |&code: &f64| match factor.is_choice() {
            true => level(key, &factor.levels[code as usize], &known),
            false if key.allows(code) => Ok(Value::Number(code)),
            false => Err(key.refuse(&key.show_number(code))),
        };
        let values = codes.iter().map(value).collect::<Result<_>>().map_err(|e| e.about(key))?;
        Ok(Self {
            key,
            is_choice: factor.is_choice(),
            ripples: period.is_some(),
            values,
            codes,
            edges,
        })
    }

    /// Whether a ripple or a resonance can make any value of the key its worst.
    pub(super) fn peaks_anywhere(&self) -> bool {
        self.ripples || (can_resonate(self.key) && !self.is_choice)
    }

    pub(super) fn top(&self) -> usize {
        self.values.len() - 1
    }

    /// The rung of a value that the key's factor holds; between two rungs, the upper.
    pub(super) fn rung_of(&self, code: f64) -> usize {
        match self.is_choice {
            true => self.codes.iter().position(|&own| own == code).unwrap_or(0),
            false => self.codes.partition_point(|&own| own < code).min(self.top()),
        }
    }

    /// The rung whose value is `distance` above that of `rung`, or the end of the ladder.
    pub(super) fn rung_beyond(&self, rung: usize, distance: f64) -> usize {
        self.rung_of(self.codes[rung] + distance)
    }

    /// The rung of a span that is a whole number of periods from `rung`, if it has one.
    pub(super) fn in_phase(
        &self,
        [low, high]: [usize; 2],
        rung: usize,
        period: f64,
    ) -> Option<usize> {
        let gap = self.codes[rung.clamp(low, high)] - self.codes[rung];
        let value = self.codes[rung] + period * (gap.abs() / period).ceil().copysign(gap);
        (self.codes[low]..=self.codes[high]).contains(&value).then(|| self.rung_of(value))
    }

    /// The share of the key's range that a span covers.
    pub(super) fn share(&self, [low, high]: [usize; 2]) -> f64 {
        self.edges[high + 1] - self.edges[low]
    }

    /// The rung that lies `fraction` of the way through a span.
    pub(super) fn rung_at(&self, span: [usize; 2], fraction: f64) -> usize {
        let share = self.edges[span[0]] + fraction * self.share(span);
        self.edges[1..].partition_point(|&edge| edge <= share).clamp(span[0], span[1])
    }

    /// The values of a span that make corners: its two ends, or each level of a choice.
    pub(super) fn ends(&self, [low, high]: [usize; 2]) -> Vec<usize> {
        if self.is_choice || low == high { (low..=high).collect() } else { vec![low, high] }
    }
}

/// The design of a box that is nearest to `rungs`.
pub(super) fn nearest_within(spans: &[[usize; 2]], rungs: &[usize]) -> Rungs {
    rungs.iter().zip(spans).map(|(&rung, &[low, high])| rung.clamp(low, high)).collect()
}

fn levels_by_mean_rank(factor: &Factor, sample: &Sample) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); factor.levels.len()];
    for (&level, rank) in factor.values.iter().zip(&sample.ranks) {
        let (sum, count) = &mut sums[level as usize];
        *sum += rank;
        *count += 1.0;
    }
    let means: Vec<f64> = sums.iter().map(|(sum, count)| sum / count).collect();
    let mut levels: Vec<usize> = (0..means.len()).collect();
    levels.sort_by(|&a, &b| means[a].total_cmp(&means[b]));
    levels.into_iter().map(|level| level as f64).collect()
}

/// The value that a table calls `name`. A file's name means the one that the scenario has read.
fn level(key: Key, name: &str, known: &[Value]) -> Result<Value> {
    let mut named = known.iter().filter(|value| printable(&key.show(value)) == name);
    match named.next() {
        Some(first) if named.all(|other| other == first) => Ok(first.clone()),
        Some(_) => Err(Error::input(
            format!("two different values are called {}", quoted(name)),
            "name each differently",
        )),
        None => key.parse(name, Path::new("")),
    }
}

/// As many [`quantiles`] as resolve a ripple of this period.
fn fine_quantiles(factor: &Factor, scenario: &Scenario, period: f64) -> Result<Vec<f64>> {
    let (step, mut parts) = (period / RUNGS_PER_PERIOD, PARTS);
    loop {
        // Rounding may move two neighbours apart, so it takes only part of the step.
        let grid = quantiles(factor, scenario, parts, step / 2.0);
        if grid.windows(2).all(|pair| pair[1] - pair[0] <= step) {
            return Ok(grid);
        }
        if parts == MOST_PARTS {
            let periods = grouped(((grid[parts] - grid[0]) / period) as u64);
            return Err(Error::input(
                format!(
                    "the bound can ripple {periods} times along {}, too often to search",
                    factor.key
                ),
                "narrow that range",
            ));
        }
        parts *= 2;
    }
}

/// The quantiles that cut a key's values into equal `parts`, short enough to type but no coarser than
/// `resolution`. They follow the scale on which the designs were spread, whatever it was.
fn quantiles(factor: &Factor, scenario: &Scenario, parts: usize, resolution: f64) -> Vec<f64> {
    let Sorted(mut values) = Sorted::new(factor.values.iter().copied());
    let last = values.len() - 1;
    let ranges = scenario.designs().map_or(&[][..], |designs| &designs.ranges);
    if let Some(range) = ranges.iter().find(|range| range.key == factor.key) {
        let reach = END_SPACINGS / values.len() as f64;
        if (0.0..reach).contains(&range.share_of(values[0])) {
            values[0] = range.ends[0];
        }
        if (0.0..reach).contains(&(1.0 - range.share_of(values[last]))) {
            values[last] = range.ends[1];
        }
    }
    let [least, most] = [values[0], values[last]];
    if !factor.key.is_whole() {
        // A catalogue repeats a few values, and a limit may lie anywhere between them.
        values.dedup();
    }
    let common_digits = (least.abs().max(most.abs()) / (most - least)).log10().clamp(0.0, 12.0);
    let digits = |value: f64| {
        let resolving = value.abs().log10().floor() - resolution.log10().floor() + 1.0;
        (DIGITS + common_digits as usize).max(resolving as usize)
    };
    let quantile = |part: usize| {
        let place = (part * (values.len() - 1)) as f64 / parts as f64;
        let (below, above) = (values[place as usize], values[place.ceil() as usize]);
        match below + place.fract() * (above - below) {
            _ if part == 0 || part == parts => below,
            between if !between.is_finite() => values[place.round() as usize],
            between if factor.key.is_whole() => between.round(),
            between => rounded(between, digits(between)).clamp(least, most),
        }
    };
    Sorted::new((0..=parts).map(quantile)).0
}
