//! Running statistics of one output, fed a block at a time.

use super::block::SPAN;
use super::quantile::Window;
use super::ranks::Ranks;
use super::scan::{Scanned, at_most, bracket};
use super::simd::vectorized;
use super::sobol::{REPLICATES, STUDENT_T};
use super::statistics::Moments;
use super::{BLOCK, Block, Bound, Sampler, Statistics};

/// Windows are narrowed each time the trials have grown by this factor.
pub(super) const NARROWING: u64 = 4;

/// A replicate needs this many trials beyond its quantile to give one.
const LEAST_TAIL: f64 = 10.0;

/// Draws have 24 bits, so replicates that agree more closely than this share do so by rounding.
const RESOLUTION: f64 = 1.0 / (1 << 22) as f64;

/// What to measure of an output's magnitude.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Target {
    /// The probability whose quantile is the bound.
    pub(crate) coverage: f64,
    /// The magnitude up to which a trial counts as within.
    pub(crate) limit: f64,
}

/// Scratch for the positions of a block's trials, with room for [`set_bits`] to overshoot.
pub(super) type Positions = [u16; BLOCK + 4];

/// How much room a window leaves round the quantile.
#[derive(Clone, Copy, Debug)]
pub(super) struct Margin {
    /// In standard errors.
    pub(super) sigmas: f64,
    /// The trials at which the statistics are next taken.
    pub(super) next_look: u64,
}

/// The statistics of one output: of all its trials, and of each Sobol replicate.
#[derive(Clone, Debug)]
pub(super) struct Accumulator {
    pub(super) target: Target,
    trials: u64,
    within: u64,
    moments: Moments,
    /// With one series for each replicate, or one for all random trials.
    window: Window,
    /// The trials when the window was last narrowed. A fork's window stays as it is.
    narrowed_at: u64,
    /// Half the replicates' interval when the statistics were last taken, if they gave one.
    last_reach: f64,
}

impl Accumulator {
    pub(super) fn new(target: Target, sampler: Sampler) -> Self {
        let window = Window::open(if sampler == Sampler::Sobol { REPLICATES } else { 1 });
        let moments = Moments::default();
        Self { target, trials: 0, within: 0, moments, window, narrowed_at: 0, last_reach: 0.0 }
    }

    /// An empty accumulator for another thread to fill and [`Accumulator::merge`] to take back.
    pub(super) fn fork(&self) -> Self {
        let window = self.window.fork(SPAN as f64 / self.trials as f64);
        Self { trials: 0, within: 0, moments: Moments::default(), window, ..*self }
    }

    pub(super) fn merge(&mut self, fork: &Self) {
        self.trials += fork.trials;
        self.within += fork.within;
        self.moments.merge(fork.moments);
        self.window.merge(&fork.window);
    }

    /// Takes the first `trials` values of a block. The very first block sets the window.
    pub(super) fn add<F: Scanned>(
        &mut self,
        values: &mut Block<F>,
        trials: usize,
        margin: Margin,
        positions: &mut Positions,
    ) {
        values[trials..].fill(F::nan());
        self.trials += trials as u64;
        if self.narrowed_at == 0 {
            self.narrowed_at = self.trials;
            let (bottom, top) = self.ranks_to_keep(margin);
            let high = top.map_or(F::infinity(), |top| bracket(values, top)[1]);
            self.window.ends = [bracket(values, bottom)[0], high].map(F::widened);
            let kept = top.unwrap_or(self.trials) - bottom;
            self.window
                .reserve((kept * NARROWING.min(margin.next_look.div_ceil(self.trials))) as f64);
        }
        let Some(&origin) = values.iter().find(|value| value.is_finite()) else { return };
        let ends = self.window.ends;
        let scan = F::scan(values, origin, at_most(self.target.limit), ends.map(F::of));
        self.moments.merge(scan.moments);
        self.within += scan.within;
        let count = set_bits(scan.hits, positions);
        let hits = positions[..count]
            .iter()
            .map(|&at| (usize::from(at), values[usize::from(at)].abs().widened()));
        match &mut self.window.series[..] {
            [only] => {
                only.below += scan.below.iter().sum::<u64>();
                hits.for_each(|(_, size)| only.keep(size, ends));
            }
            replicates => {
                replicates
                    .iter_mut()
                    .zip(scan.below)
                    .for_each(|(series, below)| series.below += below);
                hits.for_each(|(at, size)| replicates[at % REPLICATES].keep(size, ends));
            }
        }
    }

    /// The ranks so far between which the final quantile, its interval and each replicate's quantile
    /// will lie. There is no upper one while too few trials lie beyond the quantile.
    fn ranks_to_keep(&self, margin: Margin) -> (u64, Option<u64>) {
        let (trials, coverage) = (self.trials as f64, self.target.coverage);
        let own_noise = self.window.series.len() as f64 * trials / margin.next_look as f64;
        let variance = trials * coverage * (1.0 - coverage) * (1.0 + own_noise);
        // The 1 covers the Poisson tail when few values lie beyond the quantile.
        let reach = margin.sigmas * (variance.sqrt() + 1.0);
        let top = (trials * coverage + reach).ceil() as u64;
        ((trials * coverage - reach) as u64, (top < self.trials).then_some(top))
    }

    /// Narrows the window if the trials have grown enough, and enough are still to come. Not for a
    /// fork, which has seen only part of the trials.
    pub(super) fn narrow(&mut self, margin: Margin) {
        if self.trials >= NARROWING * self.narrowed_at && self.trials != margin.next_look {
            self.narrowed_at = self.trials;
            let (bottom, top) = self.ranks_to_keep(margin);
            self.window.narrow(bottom, top);
        }
    }

    /// The statistics so far, given the pooled `ranks`; `None` if the window missed a quantile.
    pub(super) fn statistics(&mut self, ranks: Ranks) -> Option<Statistics> {
        let reach = self.replicate_reach()?;
        let bound = if reach.is_finite() {
            let value = self.window.values([ranks.quantile])[0]?;
            // A run that stops at a precision would stop where eight replicates happen to agree,
            // and its interval would cover only 90 %. So the wider of two looks counts.
            let reach = reach.max(std::mem::replace(&mut self.last_reach, reach));
            Bound { value, low: (value - reach).max(0.0), high: value + reach }
        } else {
            let [low, value, high] = self.window.values([ranks.low, ranks.quantile, ranks.high]);
            Bound { value: value?, low: low?, high: high? }
        };
        Some(Statistics::new(self.trials, self.within, self.moments, bound))
    }

    /// Half the 95 % interval by the replicates' scatter, t·s/√R. It is not finite where they
    /// cannot give one: with no replicates, an infinite bound or too few trials in a tail.
    fn replicate_reach(&mut self) -> Option<f64> {
        let (coverage, replicates) = (self.target.coverage, REPLICATES as u64);
        let tail = (self.trials / replicates) as f64 * coverage.min(1.0 - coverage);
        if self.window.series.len() == 1 || tail < LEAST_TAIL {
            return Some(f64::NAN);
        }
        let mut bounds = Moments::default();
        for (number, series) in (0..).zip(&mut self.window.series) {
            let rank = Ranks::of_quantile((self.trials - number).div_ceil(replicates), coverage);
            bounds.merge(Moments::from_sums(
                1,
                series.values([rank], self.window.ends)[0]?,
                0.0,
                0.0,
            ));
        }
        let reach = STUDENT_T * bounds.standard_deviation() / (REPLICATES as f64).sqrt();
        let is_random = self.moments.standard_deviation() > 0.0;
        Some(if is_random && reach < RESOLUTION * bounds.mean() {
            RESOLUTION * bounds.mean()
        } else {
            reach
        })
    }
}

/// Writes the positions of the bits that are set, and returns their number.
fn set_bits(words: [u64; BLOCK / 64], positions: &mut Positions) -> usize {
    vectorized! {
        let mut count = 0;
        for (mut word, start) in words.into_iter().zip((0..).step_by(64)) {
            let end = count + word.count_ones() as usize;
            // Four at a time, wanted or not: a loop of random length would mispredict.
            loop {
                for position in &mut positions[count..count + 4] {
                    *position = start + word.trailing_zeros() as u16;
                    word &= word.wrapping_sub(1);
                }
                count = end.min(count + 4);
                if word == 0 {
                    break;
                }
            }
        }
        count
    }
}
