//! The values of a key that `solve` tries before it closes in on any edge.

use super::ripple::{STEPS_PER_PERIOD, can_resonate, shortest_period};
use crate::scenario::{Edge, Key, Range, Scenario, Search};
use crate::sorting::CompactSort;
use crate::units::number::rounded;

/// The rungs on each side of 0: two or more in each decade of most ranges.
const RUNGS: usize = 24;

/// The most rungs that follow a ripple or a file's frequencies: 256 periods. A range that would
/// need more is cut short.
const MOST_FINE_RUNGS: usize = 256 * STEPS_PER_PERIOD;

/// A resonance is narrower than the gap between two rungs, so a gap is cut into this many parts.
const PARTS_OF_GAP: usize = 4;

/// The significant digits of a value, unless a ripple needs more.
const DIGITS: usize = 4;

#[derive(Clone)]
pub(super) struct Ladder {
    key: Key,
    /// The shortest period with which the bound ripples along the key.
    pub(super) period: Option<f64>,
    /// The scenario's own value, or the end of its axis.
    pub(super) start: f64,
    /// Rising.
    pub(super) rungs: Vec<f64>,
    /// Whether the lower and the upper end fall short of the key's whole range.
    pub(super) is_cut: [bool; 2],
}

impl Ladder {
    pub(super) fn new(scenario: &Scenario, key: Key, search: Search) -> Self {
        let [least, most] = scenario.span(key);
        let start = match search.edge {
            // A key without a value has an empty span.
            _ if least > most => search.from,
            Edge::Smallest if most >= 0.0 => least,
            _ => most,
        };
        let (start, period) = (start.min(search.to), shortest_period(scenario, key));
        let mut ladder = Self { key, period, start, rungs: vec![start], is_cut: [false; 2] };
        // A relative error has no meaning at a resistance of 0, so no range of it can span both signs.
        let signs: &[f64] = match key {
            Key::DutResistance if start < 0.0 => &[-1.0],
            Key::DutReactance | Key::StandardReactance => &[-1.0, 1.0],
            _ if key.is_offset() => &[-1.0, 1.0],
            _ => &[1.0],
        };
        for sign in signs {
            ladder.add(ladder.spaced(sign * search.from, sign * search.to, RUNGS));
        }
        ladder.add((key.allows(0.0) && key != Key::DutResistance).then_some(0.0));
        if let Some(period) = period {
            ladder.follow_ripple(period / STEPS_PER_PERIOD as f64);
        }
        if key == Key::Frequency {
            ladder.follow_files(&scenario.frequencies_of_files());
        }
        ladder
    }

    /// The least and the greatest rung.
    pub(super) fn ends(&self) -> [f64; 2] {
        [self.rungs[0], self.rungs[self.rungs.len() - 1]]
    }

    /// The nearest value that prints in full. It resolves a hundredth of a ripple's period or less.
    pub(super) fn snapped(&self, value: f64) -> f64 {
        if self.key.is_whole() {
            return value.round();
        }
        let periods = self.period.map_or(0.0, |period| value.abs() / period);
        rounded(value, DIGITS + periods.log10().clamp(0.0, 10.0) as usize)
    }

    /// A value that prints in full about halfway between two others, if there is one.
    pub(super) fn between(&self, first: f64, second: f64) -> Option<f64> {
        let middle = self.snapped(first.midpoint(second));
        ((middle - first) * (second - middle) > 0.0).then_some(middle)
    }

    pub(super) fn add(&mut self, more: impl IntoIterator<Item = f64>) {
        self.rungs.extend(more);
        self.rungs.sort_by(f64::total_cmp);
        self.rungs.dedup();
    }

    pub(super) fn can_resonate(&self) -> bool {
        can_resonate(self.key)
    }

    /// Adds rungs in every gap next to a rung that `held`. Gives them, the largest in size first.
    pub(super) fn subdivide(&mut self, held: &[bool]) -> Vec<f64> {
        let gaps = self.rungs.windows(2).zip(held.windows(2)).filter(|gap| gap.1.contains(&true));
        let inner = |(ends, _): (&[f64], _)| self.spaced(ends[0], ends[1], PARTS_OF_GAP + 1);
        let mut finer: Vec<f64> = gaps.flat_map(inner).collect();
        finer.compact_sort_by(|a, b| b.abs().total_cmp(&a.abs()));
        finer.dedup();
        self.add(finer.iter().copied());
        finer
    }

    /// Drops the rungs beyond `low` and `high`, which are among them.
    pub(super) fn cut_to(&mut self, [low, high]: [f64; 2]) {
        let [least, most] = self.ends();
        self.is_cut = [self.is_cut[0] || low > least, self.is_cut[1] || high < most];
        self.rungs.retain(|rung| (low..=high).contains(rung));
    }

    fn spaced(&self, from: f64, to: f64, points: usize) -> Vec<f64> {
        let range = Range { from, to, points, logarithmic: from * to > 0.0 };
        let inner = (1..range.points - 1).map(|index| self.snapped(range.at(index)));
        inner
            .filter(|value| (from.min(to)..from.max(to)).contains(value))
            .chain([from, to])
            .collect()
    }

    fn follow_ripple(&mut self, step: f64) {
        let [least, most] = self.ends();
        let steps = |value: f64| ((value - least) / step) as usize;
        self.add_fine_rungs(steps(most) + 1, steps(self.start), |ladder, index| {
            ladder.snapped(least + index as f64 * step)
        });
    }

    /// Between its points a file is interpolated, so they show all that it has to show.
    fn follow_files(&mut self, frequencies: &[f64]) {
        let [least, most] = self.ends();
        let covered: Vec<f64> =
            frequencies.iter().copied().filter(|hertz| (least..=most).contains(hertz)).collect();
        let start = covered.partition_point(|&hertz| hertz < self.start);
        self.add_fine_rungs(covered.len(), start, |_, index| covered[index]);
    }

    /// Adds `count` rising rungs, or of too many those round the one at `start`.
    fn add_fine_rungs(&mut self, count: usize, start: usize, rung: impl Fn(&Self, usize) -> f64) {
        let first =
            start.saturating_sub(MOST_FINE_RUNGS / 2).min(count.saturating_sub(MOST_FINE_RUNGS));
        let end = count.min(first + MOST_FINE_RUNGS);
        let [least, most] = self.ends();
        let fine: Vec<f64> = (first..end).map(|n| rung(self, n).clamp(least, most)).collect();
        let low = if first > 0 { fine[0] } else { least };
        let high = if end < count { fine[fine.len() - 1] } else { most };
        self.add(fine);
        self.cut_to([low, high]);
    }
}
