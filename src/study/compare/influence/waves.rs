//! Finds a ripple of unknown period in what a fit leaves, by a periodogram.
//!
//! A table of designs does not say at which frequencies they were run, so the period must come from
//! the data.

use std::f64::consts::TAU;

use num_complex::Complex64;

/// The chance that noise alone shows a wave.
const FALSE_ALARM: f64 = 1e-3;

/// A broken line follows fewer periods than this in a key's range by itself.
const FEWEST_PERIODS: f64 = 2.0;

/// The most periods in a key's range that are looked for, however many designs there are.
const MOST_PERIODS: usize = 1024;

/// The waves that are tried while one more period fits into the range. The nearest of them is then
/// within a 32nd of a turn at the ends of the range.
const TRIES_PER_PERIOD: usize = 8;

/// This many designs find any wave that matters, and bound the time.
const MOST_DESIGNS: usize = 4096;

/// The period of the sine wave in `values` that explains most of the `residuals`, unless noise could
/// explain as much.
///
/// At each period Schuster's periodogram is P = |Σ r e^(jωx)|²/Σ r². For noise it is exponential with
/// mean 1, so the largest of M independent ones exceeds ln(M/α) with the chance α.
pub(super) fn strongest_wave(values: &[f64], residuals: &[f64]) -> Option<f64> {
    let count = values.len().min(MOST_DESIGNS);
    let (values, residuals) = (&values[..count], &residuals[..count]);
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let width = values.iter().map(|value| value - least).fold(0.0, f64::max);
    let mut distinct = values.to_vec();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    // Two values in a period are the fewest that show it.
    let tries = TRIES_PER_PERIOD * (distinct.len() / 2).min(MOST_PERIODS);
    let periods = |tried: usize| FEWEST_PERIODS + tried as f64 / TRIES_PER_PERIOD as f64;

    let mut sums = vec![Complex64::ZERO; tries];
    for (value, &residual) in values.iter().zip(residuals) {
        let angle = TAU * (value - least) / width;
        let turn = Complex64::cis(angle / TRIES_PER_PERIOD as f64);
        let mut term = Complex64::from_polar(residual, angle * FEWEST_PERIODS);
        for sum in &mut sums {
            *sum += term;
            term *= turn;
        }
    }
    let powers = sums.iter().map(Complex64::norm_sqr).enumerate();
    let (strongest, power) = powers.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let squares: f64 = residuals.iter().map(|residual| residual * residual).sum();
    (power / squares > (tries as f64 / FALSE_ALARM).ln()).then(|| width / periods(strongest))
}
