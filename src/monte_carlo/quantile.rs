//! Exact order statistics near one quantile, in memory that grows as √trials.
//!
//! After n trials the final quantile is all but certain to lie within a few √(n p q) ranks of
//! the present one. Only values in that window are kept; the rest are counted (after Munro and
//! Paterson, *Theoretical Computer Science* 12, 1980). A rank outside it is reported as missed.

use std::iter::once;

use fearless_simd::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::bracket::{Bracket, bisect, largest};
use super::scan::Scan;
use super::series::Series;
use super::simd::vectorized;
use super::sobol::REPLICATES;
use super::{Block, Scanned, Values};
use crate::arrays::{Mapped, array_from_fn};

/// An end may be off by one part in this many of the window's ranks: under half a standard error.
const SLACK: u64 = 16;

/// The same in values, at the least. Placing an end more closely costs more than keeping these.
const LEAST_SLACK: u64 = 8;

/// The ranks, from 1, that a window should span. Without a `top` it is open above.
#[derive(Clone, Copy)]
pub(super) struct RankRange {
    pub(super) bottom: u64,
    pub(super) top: Option<u64>,
}

impl RankRange {
    fn slack(self) -> u64 {
        self.top.map_or(0, |top| (top - self.bottom) / SLACK).max(LEAST_SLACK)
    }
}

/// A range of magnitudes, and what each series of trials has within it.
#[derive(Clone, Debug)]
pub(super) struct Window<F> {
    pub(super) ends: [F; 2],
    /// A single one lies in place, which saves each fork an allocation and each block a cache miss.
    series: SmallVec<[Series<F>; 1]>,
}

impl<F: Scanned> Window<F> {
    /// Keeps every magnitude, in one series or in one for each replicate.
    pub(super) fn open(series: usize) -> Self {
        Self { ends: [F::zero(), F::infinity()], series: smallvec![Series::default(); series] }
    }

    pub(super) fn series_count(&self) -> usize {
        self.series.len()
    }

    /// Sets the ends of an open and empty window to span some ranks of a `first` block.
    pub(super) fn place(&mut self, first: &Block<F>, ranks: RankRange) {
        let bracket = |rank: Option<u64>, otherwise: F| match rank {
            None | Some(0) => Bracket::at(otherwise),
            Some(rank) => Bracket::new(rank, self.ends, [0, u64::MAX]),
        };
        let mut brackets =
            [bracket(Some(ranks.bottom), F::zero()), bracket(ranks.top, F::infinity())];
        vectorized!(simd => {
            // A high quantile is seldom far below the largest value, which saves finding its exponent.
            let top = largest(simd, &first[..]);
            let guesses = [top * F::of(0.5), top, top * F::of(0.25)];
            bisect(simd, (&mut brackets, &guesses), ranks.slack(), 0, once(&first[..]));
        });
        self.ends = [brackets[0].ends()[0], brackets[1].ends()[1]];
    }

    /// Makes room for this many more values in all.
    pub(super) fn reserve(&mut self, values: f64) {
        let expected = values / self.series.len() as f64;
        let room = (expected + 3.0 * expected.sqrt()) as usize;
        self.series.iter_mut().for_each(|series| series.reserve(room));
    }

    /// Takes a block of values, which was scanned with this window's ends.
    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, values: impl Values<F>, scan: &Scan<S, F>) {
        let ends = self.ends;
        if let [only] = &mut self.series[..] {
            only.below += scan.below.total();
            // Packing a vector's hits pays only where one register holds it.
            if F::fits_one_register::<S>() {
                for start in scan.hits.vectors() {
                    only.keep_vector(simd, values.vector(simd, start).abs(), ends);
                }
            } else {
                for lane in scan.hits.lanes() {
                    for trial in scan.hits.in_lane(lane) {
                        only.keep(values.value(trial).abs(), ends);
                    }
                }
            }
            return;
        }
        // Replicates take turns, so each lane holds trials of only one.
        const { assert!(F::LANES.is_multiple_of(REPLICATES)) };
        let replicates = &mut self.series[..];
        for lane in 0..F::LANES {
            let series = &mut replicates[lane % REPLICATES];
            series.below += scan.below.in_lane(lane);
            for trial in scan.hits.in_lane(lane) {
                series.keep(values.value(trial).abs(), ends);
            }
        }
    }

    /// An empty window with the same ends.
    pub(super) fn fork(&self) -> Self {
        Self { ends: self.ends, ..Self::open(self.series.len()) }
    }

    pub(super) fn merge(&mut self, fork: &Self) {
        self.series.iter_mut().zip(&fork.series).for_each(|(series, fork)| series.merge(fork));
    }

    /// All series together.
    pub(super) fn pooled(&self) -> Sample<'_, F> {
        Sample { ends: self.ends, series: &self.series }
    }

    /// Each series alone.
    pub(super) fn replicates(&self) -> impl Iterator<Item = Sample<'_, F>> {
        self.series.chunks(1).map(|series| Sample { ends: self.ends, series })
    }

    /// Closes in on some ranks. An end stays where it is if its rank lies beyond it.
    pub(super) fn narrow(&mut self, ranks: RankRange) {
        let old = self.ends;
        let wanted = [ranks.bottom, ranks.top.unwrap_or(u64::MAX)];
        let [low, high] = self.pooled().brackets(wanted, ranks.slack());
        let ends =
            [low.map_or(old[0], |[low, _]| low.max(old[0])), high.map_or(old[1], |[_, high]| high)];
        self.ends = ends;
        for series in &mut self.series {
            vectorized!(simd => series.close_in(simd, old, ends));
        }
    }
}

/// Some series of a window, taken as one.
#[derive(Clone, Copy)]
pub(super) struct Sample<'a, F> {
    ends: [F; 2],
    series: &'a [Series<F>],
}

impl<F: Scanned> Sample<'_, F> {
    fn sum(&self, count: impl Fn(&Series<F>) -> u64) -> u64 {
        self.series.iter().map(count).sum()
    }

    /// Like [`Sample::values`], but only to within `slack` ranks: a magnitude on either side of each.
    fn brackets<const N: usize>(&self, ranks: [u64; N], slack: u64) -> [Option<[F; 2]>; N] {
        let [low, high] = self.ends;
        let below = self.sum(|series| series.below);
        let to_low = below + self.sum(|series| series.at_low);
        let before_high = to_low + self.sum(Series::inside);
        let to_high = before_high + self.sum(|series| series.at_high);
        let starts = ranks.mapped(|rank| match rank {
            0 => Some(Bracket::at(F::zero())),
            _ if rank <= below => None,
            _ if rank <= to_low => Some(Bracket::at(low)),
            _ if rank <= before_high => Some(Bracket::new(rank, self.ends, [to_low, before_high])),
            _ => (rank <= to_high || high.is_infinite()).then(|| Bracket::at(high)),
        });
        let mut brackets = starts.mapped(|start| start.unwrap_or(Bracket::at(low)));
        let parts = self.series.iter().map(Series::vectors);
        vectorized!(simd => bisect(simd, (&mut brackets, &[]), slack, to_low, parts));
        array_from_fn(|which| starts[which].map(|_| brackets[which].ends()))
    }

    /// The magnitudes at `ranks`, counted from 1; `None` for one that lies outside the ends.
    /// Rank 0 is 0, and values that were never offered are infinite.
    pub(super) fn values<const N: usize>(&self, ranks: [u64; N]) -> [Option<f64>; N] {
        let only_one_from = |floor: F| {
            let least = |series: &Series<F>| vectorized!(simd => series.least_from(simd, floor));
            self.series.iter().map(least).fold(F::infinity(), F::min)
        };
        let value = |[low, high]: [F; 2]| if low == high { low } else { only_one_from(low) };
        self.brackets(ranks, 1).mapped(|bracket| bracket.map(value).map(F::widened))
    }
}
