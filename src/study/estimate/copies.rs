//! The readings that a group's rows share, whose noise a mean cannot average out.
//!
//! Where w rows hold one reading, its error enters their sum w times. So the variance of the mean of
//! n rows is σ² Σw²/n², which is Σw²/n times that of n fresh readings.

use std::collections::HashMap;

use crate::arrays::Mapped;
use crate::measurement::{Arm, Readings};

/// A meter of few digits repeats itself by chance. That leaves Σw²/n below these, for whole rows
/// and for the two readings of one arm.
const LEAST_FACTOR_OF_ROWS: f64 = 1.1;
const LEAST_FACTOR_OF_ARM: f64 = 1.5;

/// So many different rows of a group are remembered. Of any more, only copies in a run are found.
const MOST_ROWS: usize = 1 << 16;

/// The rows in succession that have the same two readings of one arm.
#[derive(Clone, Copy, Default)]
struct Run {
    readings: [f64; 2],
    length: u64,
    /// Σw² over this run and those before it.
    squares: u64,
}

#[derive(Default)]
pub(super) struct Copies {
    rows: u64,
    /// How often each row has come, by the bits of its readings.
    seen: HashMap<[u64; 6], u64>,
    /// Σw² over those.
    squares: u64,
    /// The rows that repeat an earlier one.
    copied_rows: u64,
    runs: [Run; 3],
}

impl Copies {
    pub(super) fn add(&mut self, readings: &Readings) {
        let bits = readings.sequence().mapped(f64::to_bits);
        let earlier = self.seen.get(&bits).copied().unwrap_or(0);
        if earlier > 0 || self.seen.len() < MOST_ROWS {
            self.seen.insert(bits, earlier + 1);
        }
        // (w + 1)² − w² = 2w + 1.
        self.squares += 2 * earlier + 1;
        self.copied_rows += u64::from(earlier > 0);
        self.rows += 1;
        for (arm, run) in self.runs.iter_mut().enumerate() {
            let pair = [readings.forward[arm], readings.reverse[arm]];
            let earlier = if pair == run.readings { run.length } else { 0 };
            *run =
                Run { readings: pair, length: earlier + 1, squares: run.squares + 2 * earlier + 1 };
        }
    }

    fn factor(&self, squares: u64, least: f64) -> f64 {
        Some(squares as f64 / self.rows as f64).filter(|&factor| factor >= least).unwrap_or(1.0)
    }

    /// How many times the copies of whole rows raise the variance of the mean.
    pub(super) fn factor_of_rows(&self) -> f64 {
        self.factor(self.squares, LEAST_FACTOR_OF_ROWS)
    }

    /// The same for one arm's part of that variance.
    pub(super) fn factor_of_arm(&self, arm: Arm) -> f64 {
        let of_runs = self.factor(self.runs[arm as usize].squares, LEAST_FACTOR_OF_ARM);
        of_runs.max(self.factor_of_rows())
    }

    /// Whether rows that are no copies share the readings of this arm.
    pub(super) fn is_shared(&self, arm: Arm) -> bool {
        self.factor_of_arm(arm) > self.factor_of_rows()
    }

    /// The rows that repeat an earlier one, if there are more than chance gives.
    pub(super) fn copied_rows(&self) -> Option<u64> {
        (self.factor_of_rows() > 1.0).then_some(self.copied_rows)
    }
}
