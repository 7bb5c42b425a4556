//! Running statistics of one output, fed a block at a time.

use fearless_simd::{f64x8, i64x8, prelude::*};

use super::block::SPAN;
use super::quantile::{Ranks, Window};
use super::simd::vectorized;
use super::sobol::{POINTS, REPLICATES, STUDENT_T};
use super::statistics::Moments;
use super::{BLOCK, Block, Bound, Sampler, Statistics};

/// What to measure of an output's magnitude.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Target {
    /// The probability whose quantile is the bound.
    pub(crate) coverage: f64,
    /// The magnitude up to which a trial counts as within.
    pub(crate) limit: f64,
}

/// The statistics of one series of trials.
#[derive(Clone, Debug)]
struct Series {
    trials: u64,
    within: u64,
    moments: Moments,
    window: Window,
}

impl Series {
    fn new(window: Window) -> Self {
        Self { trials: 0, within: 0, moments: Moments::default(), window }
    }

    /// Takes `trials` values, padded with NaN to a multiple of 64.
    fn add(&mut self, values: &[f64], trials: usize, limit: f64) {
        self.trials += trials as u64;
        let Some(&origin) = values.iter().find(|value| value.is_finite()) else { return };
        let (sum, squares) = vectorized!(simd => self.scan(simd, values, origin, limit));
        self.moments.merge(if squares.is_finite() {
            Moments::from_sums(values.len() as u64, origin, sum, squares)
        } else {
            vectorized!(simd => finite_moments(simd, values, origin))
        });
    }

    /// Counts the magnitudes and sums the deviations in one pass. A failed trial compares as
    /// above every threshold, and spoils the sums.
    #[inline(always)]
    fn scan<S: Simd>(&mut self, simd: S, values: &[f64], origin: f64, limit: f64) -> (f64, f64) {
        let (low, high) = (self.window.low, self.window.high);
        let (mut sum, mut squares) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0));
        let (mut within, mut below) = (i64x8::splat(simd, 0), i64x8::splat(simd, 0));
        let mut hits = [[0u8; 8]; BLOCK / 64];
        for (lanes, hit) in values.chunks_exact(8).zip(hits.as_flattened_mut()) {
            let value = f64x8::from_slice(simd, lanes);
            let (deviation, size) = (value - origin, value.abs());
            sum += deviation;
            squares += deviation * deviation;
            let is_below = size.simd_lt(low);
            within = size.simd_le(limit).select(within + 1, within);
            below = is_below.select(below + 1, below);
            *hit = (size.simd_le(high) & !is_below).to_bitmask() as u8;
        }
        self.within += within.reduce_sum() as u64;
        self.window.below += below.reduce_sum() as u64;
        let (mut positions, mut count) = ([0u16; BLOCK + 4], 0);
        for (hits, start) in hits.into_iter().zip((0..).step_by(64)) {
            let mut hits = u64::from_le_bytes(hits);
            let end = count + hits.count_ones() as usize;
            // Four at a time, wanted or not: a loop of random length would mispredict.
            loop {
                for position in &mut positions[count..count + 4] {
                    *position = start + hits.trailing_zeros() as u16;
                    hits &= hits.wrapping_sub(1);
                }
                count = end.min(count + 4);
                if hits == 0 {
                    break;
                }
            }
        }
        positions[..count].iter().for_each(|&at| self.window.keep(values[usize::from(at)].abs()));
        (sum.iter().sum(), squares.iter().sum())
    }

    fn merge(&mut self, fork: &Self) {
        self.trials += fork.trials;
        self.within += fork.within;
        self.moments.merge(fork.moments);
        self.window.merge(&fork.window);
    }
}

#[inline(always)]
fn finite_moments<S: Simd>(simd: S, values: &[f64], origin: f64) -> Moments {
    let zero = f64x8::splat(simd, 0.0);
    let (mut count, mut sum, mut squares) = (0, zero, zero);
    for lanes in values.chunks_exact(8) {
        let value = f64x8::from_slice(simd, lanes);
        let finite = value.is_finite();
        let deviation = finite.select(value - origin, zero);
        count += u64::from(finite.to_bitmask().count_ones());
        sum += deviation;
        squares += deviation * deviation;
    }
    Moments::from_sums(count, origin, sum.iter().sum(), squares.iter().sum())
}

/// The statistics of one output: of all its trials, and of each Sobol replicate.
#[derive(Clone, Debug)]
pub(super) struct Accumulator {
    pub(super) target: Target,
    pooled: Series,
    replicates: Vec<Series>,
    narrowed_at: u64,
    /// Half the replicates' interval when the statistics were last taken, if they gave one.
    last_reach: f64,
}

impl Accumulator {
    pub(super) fn new(target: Target, sampler: Sampler) -> Self {
        let pooled = Series::new(Window::open());
        let replicates =
            vec![pooled.clone(); if sampler == Sampler::Sobol { REPLICATES } else { 0 }];
        Self { target, pooled, replicates, narrowed_at: 0, last_reach: 0.0 }
    }

    /// An empty accumulator for another thread to fill and [`Accumulator::merge`] to take back.
    pub(super) fn fork(&self) -> Self {
        let share = SPAN as f64 / self.pooled.trials as f64;
        let fork = |series: &Series| Series::new(series.window.fork(share));
        Self {
            pooled: fork(&self.pooled),
            replicates: self.replicates.iter().map(fork).collect(),
            ..*self
        }
    }

    pub(super) fn merge(&mut self, fork: &Self) {
        self.pooled.merge(&fork.pooled);
        for (replicate, fork) in self.replicates.iter_mut().zip(&fork.replicates) {
            replicate.merge(fork);
        }
    }

    /// Takes the first `trials` values of a block.
    pub(super) fn add(&mut self, values: &mut Block, trials: usize) {
        values[trials..].fill(f64::NAN);
        self.pooled.add(&values[..], trials, self.target.limit);
        for (number, replicate) in self.replicates.iter_mut().enumerate() {
            let own: [f64; POINTS] =
                std::array::from_fn(|point| values[point * REPLICATES + number]);
            replicate.add(&own, (trials + REPLICATES - 1 - number) / REPLICATES, self.target.limit);
        }
    }

    /// Narrows the windows each time the trials have quadrupled. Not for a fork, which has seen
    /// only part of the trials.
    pub(super) fn narrow(&mut self, margin: f64) {
        if self.pooled.trials >= 4 * self.narrowed_at {
            self.narrowed_at = self.pooled.trials;
            for series in std::iter::once(&mut self.pooled).chain(&mut self.replicates) {
                series.window.narrow(series.trials, self.target.coverage, margin);
            }
        }
    }

    /// The statistics so far, given the pooled `ranks`; `None` if a window missed its quantile.
    pub(super) fn statistics(&mut self, ranks: Ranks) -> Option<Statistics> {
        let [low, value, high] = self.pooled.window.values([ranks.low, ranks.quantile, ranks.high]);
        let (value, reach) = (value?, self.replicate_reach()?);
        let bound = if reach.is_finite() {
            // A run that stops at a precision would stop where eight replicates happen to agree,
            // and its interval would cover only 90 %. So the wider of two looks counts.
            let reach = reach.max(std::mem::replace(&mut self.last_reach, reach));
            Bound { value, low: (value - reach).max(0.0), high: value + reach }
        } else {
            Bound { value, low: low?, high: high? }
        };
        let Series { trials, within, moments, .. } = self.pooled;
        Some(Statistics {
            trials,
            failed: trials - moments.count,
            bias: moments.mean(),
            standard_deviation: moments.standard_deviation(),
            bound,
            within: within as f64 / trials as f64,
        })
    }

    /// Half the 95 % interval by the replicates' scatter, t·s/√R. It is not finite where they
    /// cannot give one: with no replicates, an infinite bound or under ten trials in each tail.
    fn replicate_reach(&mut self) -> Option<f64> {
        let coverage = self.target.coverage;
        let mut bounds = Moments::default();
        for replicate in &mut self.replicates {
            if replicate.trials as f64 * coverage.min(1.0 - coverage) < 10.0 {
                return Some(f64::NAN);
            }
            let [bound] = replicate.window.values([Ranks::of_quantile(replicate.trials, coverage)]);
            bounds.merge(Moments::from_sums(1, bound?, 0.0, 0.0));
        }
        Some(STUDENT_T * bounds.standard_deviation() / (REPLICATES as f64).sqrt())
    }
}
