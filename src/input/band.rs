//! The band of frequencies that a file covers.

/// The share by which a change of unit can move a frequency: 4.1 × 10⁹ falls short of 4.1 GHz.
const EDGE_TOLERANCE: f64 = 1e-12;

/// The frequency if it lies in the band, or the edge that it misses only by a rounding.
pub(super) fn within([first, last]: [f64; 2], frequency: f64) -> Option<f64> {
    let nearest = frequency.max(first).min(last);
    ((frequency - nearest).abs() <= EDGE_TOLERANCE * nearest).then_some(nearest)
}
