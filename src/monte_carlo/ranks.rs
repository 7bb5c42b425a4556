//! The ranks of a quantile and of its confidence interval.

use statrs::distribution::{Binomial, DiscreteCDF};

/// The ranks, from 1, of a quantile and of its distribution-free 95 % confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ranks {
    pub(super) low: u64,
    pub(super) quantile: u64,
    pub(super) high: u64,
}

impl Ranks {
    /// ⌈n p⌉. The factor keeps a whole product from rounding up to the next rank.
    pub(super) fn of_quantile(trials: u64, coverage: f64) -> u64 {
        ((trials as f64 * coverage * (1.0 - 4.0 * f64::EPSILON)).ceil() as u64).max(1)
    }

    /// The count of values below the true quantile is binomial, which gives the interval (Hahn
    /// and Meeker, *Statistical Intervals*, 5.2). With too few trials `high` exceeds them.
    pub(super) fn new(trials: u64, coverage: f64) -> Self {
        let centre = trials as f64 * coverage;
        let deviation = (centre * (1.0 - coverage)).sqrt();
        let count_at = |z: f64, probability: f64| {
            // Cornish and Fisher's expansion, which is within one rank of the binomial.
            let skew = (1.0 - 2.0 * coverage) * (z * z - 1.0) / 6.0;
            let guess = (centre + z * deviation + skew).round() as u64;
            match Binomial::new(coverage, trials) {
                Ok(exact) if deviation < 100.0 => (guess.saturating_sub(3)..trials)
                    .find(|&count| exact.cdf(count) >= probability)
                    .unwrap_or(trials),
                _ => guess,
            }
        };
        Self {
            low: count_at(-1.959_964, 0.025),
            quantile: Self::of_quantile(trials, coverage),
            high: count_at(1.959_964, 0.975) + 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_match_the_binomial_tables() {
        // scipy.stats.binom.ppf(0.025, n, p) and binom.ppf(0.975, n, p) + 1.
        assert_eq!(Ranks::new(100, 0.5), Ranks { low: 40, quantile: 50, high: 61 });
        assert_eq!(Ranks::new(1000, 0.95), Ranks { low: 936, quantile: 950, high: 964 });
        assert_eq!(Ranks::new(10, 0.95), Ranks { low: 8, quantile: 10, high: 11 });
        let large = Ranks { low: 949_572, quantile: 950_000, high: 950_428 };
        assert_eq!(Ranks::new(1_000_000, 0.95), large);
    }
}
