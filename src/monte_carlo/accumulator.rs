//! Running statistics of one output, fed a block at a time.

use super::quantile::{RankRange, Window};
use super::ranks::Ranks;
use super::scan::{Scan, at_most};
use super::simd::vectorized;
use super::sobol::{REPLICATES, STUDENT_T};
use super::statistics::Moments;
use super::{BLOCK, Block, Bound, Sampler, Scanned, Statistics, Values};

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
pub(super) struct Accumulator<F> {
    pub(super) target: Target,
    /// The target's limit in this precision.
    limit: F,
    trials: u64,
    within: u64,
    /// Of the spans that have ended.
    moments: Moments,
    /// Of the present span. Summed apart, they round alike whichever thread runs it.
    span_moments: Moments,
    /// With one series for each replicate, or one for all random trials.
    window: Window<F>,
    /// The trials when the window was last narrowed. A fork's window stays as it is.
    narrowed_at: u64,
    /// Half the replicates' interval when the statistics were last taken, if they gave one.
    last_reach: f64,
}

impl<F: Scanned> Accumulator<F> {
    pub(super) fn new(target: Target, sampler: Sampler) -> Self {
        Self {
            target,
            limit: at_most(target.limit),
            trials: 0,
            within: 0,
            moments: Moments::default(),
            span_moments: Moments::default(),
            window: Window::open(if sampler == Sampler::Sobol { REPLICATES } else { 1 }),
            narrowed_at: 0,
            last_reach: 0.0,
        }
    }

    /// An empty accumulator for another thread to fill with one span, and [`Accumulator::merge`]
    /// to take back.
    pub(super) fn fork(&self) -> Self {
        let window = self.window.fork();
        Self { trials: 0, within: 0, moments: Moments::default(), window, ..*self }
    }

    pub(super) fn merge(&mut self, fork: &Self) {
        self.trials += fork.trials;
        self.within += fork.within;
        self.moments.merge(fork.span_moments);
        self.window.merge(&fork.window);
    }

    pub(super) fn end_span(&mut self) {
        self.moments.merge(std::mem::take(&mut self.span_moments));
    }

    /// Whether it has seen a block, which has set its window.
    pub(super) fn has_begun(&self) -> bool {
        self.narrowed_at > 0
    }

    /// Takes the first `trials` values of any block.
    pub(super) fn add(&mut self, values: &mut Block<F>, trials: usize, margin: Margin) {
        values[trials..].fill(F::nan());
        self.trials += trials as u64;
        if !self.has_begun() {
            self.place_window(values, margin);
        }
        self.scan(&*values);
    }

    /// Takes a whole block, once it [has begun](Accumulator::has_begun).
    #[inline]
    pub(super) fn add_whole(&mut self, values: impl Values<F>) {
        self.trials += BLOCK as u64;
        self.scan(values);
    }

    #[inline]
    fn scan(&mut self, values: impl Values<F>) {
        let mut each = (0..BLOCK).map(|trial| values.value(trial));
        let Some(origin) = each.find(|value| value.is_finite()) else { return };
        vectorized!(simd => {
            let scan = Scan::new(simd, values, origin, self.limit, self.window.ends);
            self.span_moments.merge(scan.moments);
            self.within += scan.within;
            self.window.add(simd, values, &scan);
        });
    }

    #[cold]
    fn place_window(&mut self, first: &Block<F>, margin: Margin) {
        self.narrowed_at = self.trials;
        let ranks = self.ranks_to_keep(margin);
        self.window.place(first, ranks);
        let kept = ranks.top.unwrap_or(self.trials) - ranks.bottom;
        // Room up to the second narrowing, so that a short run never needs more.
        let growth = (NARROWING * NARROWING).min(margin.next_look.div_ceil(self.trials));
        self.window.reserve((kept * growth) as f64);
    }

    /// The ranks so far between which the final quantile, its interval and each replicate's quantile
    /// will lie. There is no upper one while too few trials lie beyond the quantile.
    fn ranks_to_keep(&self, margin: Margin) -> RankRange {
        let (trials, coverage) = (self.trials as f64, self.target.coverage);
        let own_noise = self.window.series_count() as f64 * trials / margin.next_look as f64;
        let variance = trials * coverage * (1.0 - coverage) * (1.0 + own_noise);
        // The 1 covers the Poisson tail when few values lie beyond the quantile.
        let reach = margin.sigmas * (variance.sqrt() + 1.0);
        let top = (trials * coverage + reach).ceil() as u64;
        RankRange {
            bottom: (trials * coverage - reach) as u64,
            top: (top < self.trials).then_some(top),
        }
    }

    /// Narrows the window if the trials have grown enough, and enough are still to come. Not for a
    /// fork, which has seen only part of the trials.
    pub(super) fn narrow(&mut self, margin: Margin) {
        let has_grown = self.has_begun() && self.trials >= NARROWING * self.narrowed_at;
        if has_grown && self.trials != margin.next_look {
            self.narrowed_at = self.trials;
            self.window.narrow(self.ranks_to_keep(margin));
        }
    }

    /// The statistics so far, given the pooled `ranks`; `None` if the window missed a quantile.
    pub(super) fn statistics(&mut self, ranks: Ranks) -> Option<Statistics> {
        let reach = self.replicate_reach()?;
        let bound = if reach.is_finite() {
            let value = self.window.pooled().values([ranks.quantile])[0]?;
            // A run that stops at a precision would stop where eight replicates happen to agree,
            // and its interval would cover only 90 %. So the wider of two looks counts.
            let reach = reach.max(std::mem::replace(&mut self.last_reach, reach));
            Bound { value, low: (value - reach).max(0.0), high: value + reach }
        } else {
            let [low, value, high] =
                self.window.pooled().values([ranks.low, ranks.quantile, ranks.high]);
            Bound { value: value?, low: low?, high: high? }
        };
        Some(Statistics::new(self.trials, self.within, self.moments, bound))
    }

    /// Half the 95 % interval by the replicates' scatter, t·s/√R. It is not finite where they
    /// cannot give one: with no replicates, an infinite bound or too few trials in a tail.
    fn replicate_reach(&self) -> Option<f64> {
        let (coverage, replicates) = (self.target.coverage, REPLICATES as u64);
        let tail = (self.trials / replicates) as f64 * coverage.min(1.0 - coverage);
        if self.window.series_count() == 1 || tail < LEAST_TAIL {
            return Some(f64::NAN);
        }
        let mut bounds = Moments::default();
        for (number, replicate) in (0..).zip(self.window.replicates()) {
            let rank = Ranks::of_quantile((self.trials - number).div_ceil(replicates), coverage);
            bounds.merge(Moments::from_sums(1, replicate.values([rank])[0]?, 0.0, 0.0));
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
