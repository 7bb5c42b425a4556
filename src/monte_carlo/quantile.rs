//! Exact order statistics near one quantile, in memory that grows as √trials.
//!
//! After n trials the final quantile is all but certain to lie within a few √(n p q) ranks of
//! the present one. Only values in that window are kept; the rest are counted (after Munro and
//! Paterson, *Theoretical Computer Science* 12, 1980). A rank outside it is reported as missed.

use smallvec::{SmallVec, smallvec};

/// A new end may be off by one part in this many of the window's ranks: under half a standard error.
const SLACK: u64 = 16;

/// The most tries at such an end, before it is selected exactly.
const GUESSES: usize = 4;

/// The values of one series of trials that lie between a window's ends, and counts of the others.
/// Ties with an end are counted too, so a model without randomness costs no memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Series {
    pub(super) below: u64,
    at_low: u64,
    at_high: u64,
    inside: Vec<f64>,
}

impl Series {
    fn add(&mut self, other: &Self) {
        self.below += other.below;
        self.at_low += other.at_low;
        self.at_high += other.at_high;
        self.inside.extend_from_slice(&other.inside);
    }

    /// Takes a value that lies within the ends.
    #[inline(always)]
    pub(super) fn keep(&mut self, value: f64, [low, high]: [f64; 2]) {
        if value == low {
            self.at_low += 1;
        } else if value == high {
            self.at_high += 1;
        } else {
            self.inside.push(value);
        }
    }

    /// The values at rising `ranks`, counted from 1; `None` for one that lies outside the ends.
    /// Rank 0 is 0, and values that were never offered are infinite.
    pub(super) fn values<const N: usize>(
        &mut self,
        ranks: [u64; N],
        [low, high]: [f64; 2],
    ) -> [Option<f64>; N] {
        // Each selection leaves the smaller values before it, where the next need not look.
        let mut settled = 0;
        ranks.map(|rank| {
            let Some(index) = rank.checked_sub(1) else { return Some(0.0) };
            let index = index.checked_sub(self.below)?;
            let Some(index) = index.checked_sub(self.at_low) else { return Some(low) };
            if let Some(beyond) = index.checked_sub(self.inside.len() as u64) {
                return (beyond < self.at_high || high.is_infinite()).then_some(high);
            }
            let start = std::mem::replace(&mut settled, index as usize);
            let start = if start <= settled { start } else { 0 };
            // Positive floats sort as their bits do, which compare faster.
            let (_, value, _) =
                self.inside[start..].select_nth_unstable_by_key(settled - start, |v| v.to_bits());
            Some(*value)
        })
    }

    /// Drops what lies outside new ends, which are within the `old` ones.
    fn close_in(&mut self, old: [f64; 2], [low, high]: [f64; 2]) {
        let (mut below, mut at_low, mut at_high) = (self.below, 0, 0);
        let mut count = |value: f64, copies: u64| {
            below += copies * u64::from(value < low);
            at_low += copies * u64::from(value == low);
            at_high += copies * u64::from((value == high) & (high != low));
            (low < value) & (value < high)
        };
        count(old[0], self.at_low);
        count(old[1], self.at_high);
        // Without a branch, which would mispredict.
        let mut kept = 0;
        for index in 0..self.inside.len() {
            let value = self.inside[index];
            self.inside[kept] = value;
            kept += usize::from(count(value, 1));
        }
        self.inside.truncate(kept);
        (self.below, self.at_low, self.at_high) = (below, at_low, at_high);
    }
}

/// A range of magnitudes, and what each series of trials has within it.
#[derive(Clone, Debug)]
pub(super) struct Window {
    pub(super) ends: [f64; 2],
    /// A single one lies in place, which saves each fork an allocation and each block a cache miss.
    pub(super) series: SmallVec<[Series; 1]>,
}

impl Window {
    /// Keeps every magnitude.
    pub(super) fn open(series: usize) -> Self {
        Self { ends: [0.0, f64::INFINITY], series: smallvec![Series::default(); series] }
    }

    /// Makes room for this many more values in all.
    pub(super) fn reserve(&mut self, values: f64) {
        let expected = values / self.series.len() as f64;
        let room = (expected + 3.0 * expected.sqrt()) as usize;
        self.series.iter_mut().for_each(|series| series.inside.reserve(room));
    }

    /// An empty window with the same ends, for another thread to fill with a `share` of the
    /// trials that this one has seen.
    pub(super) fn fork(&self, share: f64) -> Self {
        let mut fork = Self { ends: self.ends, ..Self::open(self.series.len()) };
        fork.reserve(
            share * self.series.iter().map(|series| series.inside.len()).sum::<usize>() as f64,
        );
        fork
    }

    pub(super) fn merge(&mut self, fork: &Self) {
        self.series.iter_mut().zip(&fork.series).for_each(|(series, fork)| series.add(fork));
    }

    /// Like [`Series::values`], of all series together.
    pub(super) fn values<const N: usize>(&mut self, ranks: [u64; N]) -> [Option<f64>; N] {
        if let [only] = &mut self.series[..] {
            return only.values(ranks, self.ends);
        }
        let kept = self.series.iter().map(|series| series.inside.len()).sum();
        let mut pooled = Series { inside: Vec::with_capacity(kept), ..Series::default() };
        self.series.iter().for_each(|series| pooled.add(series));
        pooled.values(ranks, self.ends)
    }

    /// A magnitude within `slack` ranks of `rank`, by false position. Counting is far cheaper than
    /// selecting, and a narrow window is filled almost evenly. `None` where this one is not.
    fn near(&self, rank: u64, slack: u64) -> Option<f64> {
        let before: u64 = self.series.iter().map(|series| series.below + series.at_low).sum();
        let count = |size: f64| {
            let of = |series: &Series| series.inside.iter().filter(|&&value| value < size).count();
            before + self.series.iter().map(of).sum::<usize>() as u64
        };
        let kept: usize = self.series.iter().map(|series| series.inside.len()).sum();
        let (mut sizes, mut counts) = (self.ends, [before, before + kept as u64]);
        if sizes[1].is_infinite() || rank <= counts[0] || rank > counts[1] {
            return None;
        }
        for _ in 0..GUESSES {
            let share = (rank - counts[0]) as f64 / (counts[1] - counts[0]) as f64;
            // An end must be exact in either precision.
            let size = f64::from((sizes[0] + (sizes[1] - sizes[0]) * share) as f32);
            let found = count(size);
            if found.abs_diff(rank) <= slack {
                return Some(size).filter(|&size| self.ends[0] < size && size < self.ends[1]);
            }
            let side = usize::from(found >= rank);
            (sizes[side], counts[side]) = (size, found);
        }
        None
    }

    /// Closes in on the values between two ranks; without the second, on all above the first.
    pub(super) fn narrow(&mut self, bottom: u64, top: Option<u64>) {
        let old = self.ends;
        let [low, high] = match top {
            Some(top) => match [bottom, top].map(|rank| self.near(rank, (top - bottom) / SLACK)) {
                [Some(low), Some(high)] if low < high => [Some(low), Some(high)],
                _ => self.values([bottom, top]),
            },
            None => [self.values([bottom])[0], None],
        };
        self.ends = [low.map_or(old[0], |value| value.max(old[0])), high.unwrap_or(old[1])];
        self.series.iter_mut().for_each(|series| series.close_in(old, self.ends));
    }
}
