//! How many trials to run, and on which draws.

use super::Statistics;
use super::block::SPAN;

/// Where the draws come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sampler {
    #[default]
    Random,
    Sobol,
    /// Random draws by the plain code of [`reference_statistics`](super::reference_statistics).
    Reference,
}

/// How to run the trials.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Plan {
    /// The number of trials, or the most if there is a `precision`.
    pub(crate) trials: u64,
    pub(crate) seed: u64,
    pub(crate) sampler: Sampler,
    /// An output stops once its bound's interval is no wider than this.
    pub(crate) precision: Option<f64>,
}

impl Plan {
    /// The scatter over the least change in a result that its trials can show, generously.
    pub(crate) fn resolved_steps(&self) -> f64 {
        match self.sampler {
            Sampler::Sobol => self.trials as f64 / 4.0,
            Sampler::Random | Sampler::Reference => 2.0 * (self.trials as f64).sqrt(),
        }
    }

    /// Whether `statistics` are as precise as asked. A bound that is surely infinite is.
    pub(crate) fn is_precise(&self, statistics: &Statistics) -> bool {
        let bound = statistics.bound;
        self.precision
            .is_none_or(|width| bound.low.is_infinite() || bound.high - bound.low <= width)
    }

    /// The number of spans at which to look at the statistics next. It depends on no output, so
    /// an output stops at the same trial alone as among others.
    pub(super) fn next_look(&self, spans_done: u64) -> u64 {
        let all = self.trials.div_ceil(SPAN);
        if self.precision.is_some() { all.min(spans_done + spans_done / 4 + 1) } else { all }
    }
}
