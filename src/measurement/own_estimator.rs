//! An estimator that the user writes, and the blocks of readings that it is given.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::readings::{Method, Readings};
use crate::arrays::Mapped;

/// Turns six readings into the unknown's real part. Give one to [`Study::estimator`](crate::Study::estimator).
///
/// A closure `Fn(&Readings) -> Option<f64>` is an estimator. It is called from several threads, in
/// no fixed order and also on readings that belong to no trial. So its result must depend only on
/// the readings that it is given.
pub trait Estimator: Send + Sync {
    /// Re Z_X in ohms, or Re Y_X in siemens if the standard is a conductance. `None`, or a number
    /// that is not finite, makes this trial a failed one.
    fn estimate(&self, readings: &Readings) -> Option<f64>;

    /// The same for each row of `block`, with NaN for a failed trial. Studies call only this method.
    /// Implement it if the estimator needs the frequency, or if each call has a high fixed cost.
    fn estimate_block(&self, block: &ReadingsBlock, real_parts: &mut [f64]) {
        for (row, real_part) in real_parts.iter_mut().enumerate() {
            *real_part = self.estimate(&block.readings(row)).unwrap_or(f64::NAN);
        }
    }
}

impl<F: Fn(&Readings) -> Option<f64> + Send + Sync> Estimator for F {
    fn estimate(&self, readings: &Readings) -> Option<f64> {
        self(readings)
    }
}

/// The [`Readings`] of many trials as columns of equal length, with one row for each trial.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadingsBlock {
    /// `p1x`, `p10` and `p1`, in watts.
    pub forward: [Vec<f64>; 3],
    /// `p2x`, `p20` and `p2`, in watts.
    pub reverse: [Vec<f64>; 3],
    /// The generator's stated available power, in watts.
    pub power: Vec<f64>,
    /// The standard's nominal real part.
    pub standard: Vec<f64>,
    /// In hertz.
    pub frequency: Vec<f64>,
    /// Whether the arms are in shunt, so that the standard and the results are in siemens.
    pub is_admittance: bool,
}

impl ReadingsBlock {
    fn readings(&self, row: usize) -> Readings {
        let of = |columns: &[Vec<f64>; 3]| columns.each_ref().mapped(|column| column[row]);
        Readings::new(of(&self.forward), of(&self.reverse), self.power[row], self.standard[row])
    }

    /// The six columns of powers, in the order of [`NAMES`](super::NAMES).
    pub(crate) fn powers_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.forward.iter_mut().chain(&mut self.reverse)
    }

    /// Completes the rows whose powers were added last.
    pub(crate) fn label(&mut self, [power, standard]: [f64; 2], frequency: f64, method: Method) {
        let rows = self.forward[0].len();
        self.power.resize(rows, power);
        self.standard.resize(rows, standard);
        self.frequency.resize(rows, frequency);
        self.is_admittance = method == Method::Admittance;
    }

    pub(crate) fn clear(&mut self) {
        self.powers_mut().for_each(Vec::clear);
        [&mut self.power, &mut self.standard, &mut self.frequency].into_iter().for_each(Vec::clear);
    }
}

/// A user's estimator as a scenario holds it.
// A scenario is released as unwind-safe, and an estimator has no state that a panic could break.
pub(crate) struct OwnEstimator(AssertUnwindSafe<Arc<dyn Estimator>>);

impl OwnEstimator {
    pub(crate) fn new(estimator: impl Estimator + 'static) -> Self {
        Self(AssertUnwindSafe(Arc::new(estimator)))
    }

    /// Replaces `real_parts` by the block's estimates. NaN marks a failed trial, which includes
    /// any trial with a reading that does not exist.
    pub(crate) fn estimate(&self, block: &ReadingsBlock, real_parts: &mut Vec<f64>) {
        real_parts.clear();
        real_parts.resize(block.power.len(), f64::NAN);
        self.0.estimate_block(block, real_parts);
        for column in block.forward.iter().chain(&block.reverse) {
            for (real_part, watts) in real_parts.iter_mut().zip(column) {
                *real_part = if watts.is_nan() { f64::NAN } else { *real_part };
            }
        }
    }
}

impl Clone for OwnEstimator {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl fmt::Debug for OwnEstimator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("OwnEstimator")
    }
}
