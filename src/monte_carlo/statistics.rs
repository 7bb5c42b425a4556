//! What a run says of one output.

/// A quantile of |error| with its 95 % confidence interval. Failed trials count as infinite.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Bound {
    /// The quantile.
    pub value: f64,
    /// The interval's lower end.
    pub low: f64,
    /// The interval's upper end; infinite when the trials are too few to place it.
    pub high: f64,
}

/// The statistics of a relative error. All are fractions: 0.05 is 5 %.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The trials that were run.
    pub trials: u64,
    /// Those among them that gave no estimate.
    pub failed: u64,
    /// The mean error of the trials that did not fail; NaN if there is none.
    pub bias: f64,
    /// Their standard deviation; NaN if there are fewer than two.
    pub standard_deviation: f64,
    /// The quantile of |error| at the claim's coverage.
    pub bound: Bound,
    /// The share of all trials whose |error| is within the claim's limit.
    pub within: f64,
}

impl Statistics {
    /// From the `moments` of the trials that did not fail, and the count of those `within` the limit.
    pub(super) fn new(trials: u64, within: u64, moments: Moments, bound: Bound) -> Self {
        Self {
            trials,
            failed: trials - moments.count,
            bias: moments.mean(),
            standard_deviation: moments.standard_deviation(),
            bound,
            within: within as f64 / trials as f64,
        }
    }

    /// The outcome when no trial can give an estimate.
    pub(crate) fn all_failed(trials: u64) -> Self {
        let bound = Bound { value: f64::INFINITY, low: f64::INFINITY, high: f64::INFINITY };
        let (bias, standard_deviation) = (f64::NAN, f64::NAN);
        Self { trials, failed: trials, bias, standard_deviation, bound, within: 0.0 }
    }
}

/// The count, mean and summed squared deviation of some values.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    count: u64,
    mean: f64,
    squares: f64,
}

impl Moments {
    /// From Σd and Σd², where d = value − `origin`. An origin among the values avoids cancellation.
    pub(super) fn from_sums(count: u64, origin: f64, sum: f64, squares: f64) -> Self {
        let offset = sum / count as f64;
        Self { count, mean: origin + offset, squares: (squares - sum * offset).max(0.0) }
    }

    /// The pairwise update of Chan, Golub and LeVeque (1979).
    pub(super) fn merge(&mut self, other: Self) {
        if other.count > 0 {
            let share = other.count as f64 / (self.count + other.count) as f64;
            let step = other.mean - self.mean;
            self.squares += other.squares + step * step * self.count as f64 * share;
            self.mean += step * share;
            self.count += other.count;
        }
    }

    pub(super) fn mean(&self) -> f64 {
        if self.count > 0 { self.mean } else { f64::NAN }
    }

    pub(super) fn standard_deviation(&self) -> f64 {
        if self.count > 1 { (self.squares / (self.count - 1) as f64).sqrt() } else { f64::NAN }
    }
}
