//! The line along which a sampled field is 0, by marching squares.

use super::drawing::Spot;
use crate::arrays::Mapped;

/// The segments of the contour. `field(column, row)` is the value at `(xs[column], ys[row])`:
/// +∞ where it is unbounded, and NaN where it is unknown.
pub(crate) fn contour(
    xs: &[f64],
    ys: &[f64],
    field: impl Fn(usize, usize) -> f64,
) -> Vec<[Spot; 2]> {
    let mut segments = Vec::new();
    for (column, row) in
        (1..xs.len()).flat_map(|column| (1..ys.len()).map(move |row| (column, row)))
    {
        let corners = [(column - 1, row - 1), (column, row - 1), (column, row), (column - 1, row)]
            .mapped(|(column, row)| ([xs[column], ys[row]], field(column, row)));
        let crossing = |side: usize| {
            let [(from, a), (to, b)] = [corners[side], corners[(side + 1) % 4]];
            let share = if a.is_finite() && b.is_finite() { a / (a - b) } else { 0.5 };
            ((a > 0.0) != (b > 0.0)).then(|| [0, 1].mapped(|i| from[i] + share * (to[i] - from[i])))
        };
        if corners.iter().all(|corner| !corner.1.is_nan()) {
            let crossings: Vec<Spot> = (0..4).filter_map(crossing).collect();
            segments.extend_from_slice(crossings.as_chunks().0);
        }
    }
    segments
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_contour_of_a_cone_is_its_circle() {
        let axis: Vec<f64> = (-20..=20).map(f64::from).collect();
        let segments = contour(&axis, &axis, |column, row| axis[column].hypot(axis[row]) - 10.5);
        let length: f64 = segments.iter().map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])).sum();
        crate::testing::assert_close(length, std::f64::consts::TAU * 10.5, 2e-3);
    }
}
