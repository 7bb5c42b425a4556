//! The grid on which the search for a joint specification works.
//!
//! Each key has a ladder: an ordered list of the values that its limits may take. A rung is an
//! index into a ladder. A design is then one rung for each key, and a box is one span of rungs for
//! each key. The rungs of a numeric key are quantiles of the sampled designs, so a ladder follows
//! the scale, linear or logarithmic, on which the key was sampled.

use std::path::Path;

use crate::diagnostic::{Error, Result, printable, quoted};
use crate::scenario::{Key, Scenario, Value};
use crate::sorting::CompactSort;
use crate::study::compare::influence::sample::{Factor, Sample, Sorted};
use crate::study::search::ripple::{STEPS_PER_PERIOD, can_resonate, shortest_period};
use crate::units::number::{grouped, rounded};

/// A key's range is cut into this many parts, each with an equal share of the sampled designs.
const PARTS: usize = 2048;

/// If the error bound ripples along a key, the number of parts is doubled until the rungs resolve
/// the ripple, up to this limit.
const MOST_PARTS: usize = 64 * PARTS;

/// A ladder resolves a ripple if it has at least this many rungs in each period.
const RUNGS_PER_PERIOD: f64 = 4.0 * STEPS_PER_PERIOD as f64;

/// A limit is rounded to this many significant digits, not counting the leading digits that both
/// ends of the key's range have in common.
const DIGITS: usize = 3;

/// A sample seldom reaches the very ends of its range. If the outermost design is within this many
/// mean spacings of an end, the ladder is extended to that end.
const END_SPACINGS: f64 = 8.0;

/// A design, given as one rung on each key's ladder.
pub(super) type Rungs = Vec<usize>;

/// A box, given as the lowest and the highest rung on each key's ladder.
pub(super) type Spans = Vec<[usize; 2]>;

/// The values that a key's limits may take. Numbers are in rising order, and the levels of a choice
/// run from the best to the worst.
pub(super) struct Ladder {
    pub(super) key: Key,
    pub(super) is_choice: bool,
    /// Whether the error bound can vary periodically with the key, as it does with a line's delay.
    pub(super) ripples: bool,
    pub(super) values: Vec<Value>,
    /// Each value as [`Factor::values`] encodes it: a number in base units, or the index of a
    /// level.
    codes: Vec<f64>,
    /// The share of the key's range that lies below each rung, followed by a final 1.
    cumulative_shares: Vec<f64>,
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
        let (mut codes, mut cumulative_shares) = (Vec::new(), vec![0.0]);
        let mut passed = 0;
        for equal in grid.chunk_by(|a, b| a == b) {
            passed += equal.len();
            codes.push(equal[0]);
            cumulative_shares.push(passed as f64 / grid.len() as f64);
        }
        let known = if factor.is_choice() { scenario.extremes(key) } else { Vec::new() };
        let value = |&code: &f64| match factor.is_choice() {
            true => level_named(key, &factor.levels[code as usize], &known),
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
            cumulative_shares,
        })
    }

    /// Whether a ripple or a resonance can put the worst error bound anywhere in the key's range.
    pub(super) fn can_peak_anywhere(&self) -> bool {
        self.ripples || (can_resonate(self.key) && !self.is_choice)
    }

    pub(super) fn top(&self) -> usize {
        self.values.len() - 1
    }

    /// The rung of a value from [`Factor::values`]. A number between two rungs gets the upper rung.
    pub(super) fn rung_of(&self, code: f64) -> usize {
        match self.is_choice {
            true => self.codes.iter().position(|&rung_code| rung_code == code).unwrap_or(0),
            false => self.codes.partition_point(|&rung_code| rung_code < code).min(self.top()),
        }
    }

    /// The rung whose value is `distance` above the value at `rung`, clamped to the ladder's ends.
    pub(super) fn rung_beyond(&self, rung: usize, distance: f64) -> usize {
        self.rung_of(self.codes[rung] + distance)
    }

    /// The nearest rung within a span that is a whole number of periods from `rung`, and so has the
    /// same phase of the ripple. `None` if the span has no such rung.
    pub(super) fn rung_in_phase(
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
        self.cumulative_shares[high + 1] - self.cumulative_shares[low]
    }

    /// The rung that lies `fraction` of the way through a span.
    pub(super) fn rung_at(&self, span: [usize; 2], fraction: f64) -> usize {
        let share = self.cumulative_shares[span[0]] + fraction * self.share(span);
        self.cumulative_shares[1..].partition_point(|&edge| edge <= share).clamp(span[0], span[1])
    }

    /// The rungs of a span at which a box has corners: the two ends, or every level of a choice.
    pub(super) fn corner_rungs(&self, [low, high]: [usize; 2]) -> Vec<usize> {
        if self.is_choice || low == high { (low..=high).collect() } else { vec![low, high] }
    }
}

/// The design of a box that is nearest to `rungs`.
pub(super) fn nearest_within(spans: &[[usize; 2]], rungs: &[usize]) -> Rungs {
    rungs.iter().zip(spans).map(|(&rung, &[low, high])| rung.clamp(low, high)).collect()
}

/// The indices of a choice's levels, from the best to the worst mean rank of their designs.
fn levels_by_mean_rank(factor: &Factor, sample: &Sample) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); factor.levels.len()];
    for (&level, rank) in factor.values.iter().zip(&sample.ranks) {
        let (sum, count) = &mut sums[level as usize];
        *sum += rank;
        *count += 1.0;
    }
    let means: Vec<f64> = sums.iter().map(|(sum, count)| sum / count).collect();
    let mut levels: Vec<usize> = (0..means.len()).collect();
    levels.compact_sort_by(|&a, &b| means[a].total_cmp(&means[b]));
    levels.into_iter().map(|level| level as f64).collect()
}

/// The level of a choice that the table of designs calls `name`. The scenario's `known` values are
/// tried first, so that a file's name refers to the file that the scenario has already read.
fn level_named(key: Key, name: &str, known: &[Value]) -> Result<Value> {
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

/// The key's [`quantiles`], with their number doubled until they resolve a ripple of this period.
fn fine_quantiles(factor: &Factor, scenario: &Scenario, period: f64) -> Result<Vec<f64>> {
    let (step, mut parts) = (period / RUNGS_PER_PERIOD, PARTS);
    loop {
        // Rounding can widen the gap between neighbours, so round to half of the allowed step.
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

/// The quantiles that cut a key's sampled values into `parts` equal shares. Each is rounded to a
/// number that is easy to type, but keeps enough digits to resolve a step of `resolution`.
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
        // A catalogue of parts repeats a few values many times. Dropping the repeats spreads the
        // rungs over the gaps between those values, where a limit may also lie.
        values.dedup();
    }
    let common_digits = (least.abs().max(most.abs()) / (most - least)).log10().clamp(0.0, 12.0);
    let digits = |value: f64| {
        let digits_to_resolve = value.abs().log10().floor() - resolution.log10().floor() + 1.0;
        (DIGITS + common_digits as usize).max(digits_to_resolve as usize)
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
