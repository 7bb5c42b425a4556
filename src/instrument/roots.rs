//! Walks along the real part, to find where a function of it first crosses 0.
//!
//! What an instrument shows need not rise with the real part: behind a capacitance it peaks and
//! falls again. A walk in short steps meets the crossings in their order, where an iteration such
//! as the secant method may jump to any of them.

/// Each step is this share of the distance from 0.
const STEP: f64 = 0.4;

/// That distance counts as at least this share of a typical real part, so that a walk gets past 0.
const SMALLEST_SCALE: f64 = 1e-6;

/// The first step of a walk is this share of a whole one. It shows which way the function slopes.
const FIRST_STEP: f64 = 1e-4;

/// A root is located to this share of its distance from 0.
const TOLERANCE: f64 = 1e-11;

/// The bottom of a dip is located to this share. Its depth is then known to about [`TOLERANCE`].
const DIP_TOLERANCE: f64 = 1e-6;

/// Enough steps to cross 24 decades twice, and enough halvings to reach [`TOLERANCE`].
const MOST_STEPS: usize = 600;

/// The smaller part of the golden section, (3 − √5)/2.
const GOLDEN: f64 = 0.381_966_011_250_105;

/// A real part, and the function's value there.
pub(super) type Sample = (f64, f64);

/// A function of the real part, which is NaN where the instrument cannot measure.
pub(super) struct Curve<F> {
    pub(super) function: F,
    /// A real part in the middle of the instrument's range.
    pub(super) typical: f64,
}

fn crosses(first: Sample, second: Sample) -> bool {
    second.1 == 0.0 || (first.1 < 0.0) != (second.1 < 0.0)
}

impl<F: Fn(f64) -> f64> Curve<F> {
    pub(super) fn at(&self, real_part: f64) -> Sample {
        (real_part, (self.function)(real_part))
    }

    fn scale(&self, real_part: f64) -> f64 {
        real_part.abs() + SMALLEST_SCALE * self.typical
    }

    fn step(&self, real_part: f64) -> f64 {
        STEP * self.scale(real_part)
    }

    fn is_negligible(&self, distance: f64, real_part: f64, tolerance: f64) -> bool {
        distance.abs() <= tolerance * self.scale(real_part)
    }

    /// Whether a walk's steps are small beside this real part, so that it sees what lies round it.
    pub(super) fn resolves(&self, real_part: f64) -> bool {
        self.scale(real_part) < 1.01 * real_part.abs()
    }

    /// Whether the function rises with the real part at every step from `start` to `end`.
    pub(super) fn rises_between(&self, start: Sample, end: f64) -> bool {
        let (direction, mut last) = ((end - start.0).signum(), start);
        for _ in 0..MOST_STEPS {
            if last.0 == end {
                return true;
            }
            let step = self.step(last.0);
            let is_last_step = (end - last.0).abs() <= step;
            let next = self.at(if is_last_step { end } else { last.0 + direction * step });
            if next.1.is_nan() || direction * (next.1 - last.1) < 0.0 {
                return false;
            }
            last = next;
        }
        false
    }

    /// The first root on the way from `start` to `end`. The walk also ends where the function does.
    pub(super) fn first_root(&self, start: Sample, end: f64) -> Option<f64> {
        let direction = (end - start.0).signum();
        let is_past_end = |real_part: f64| direction * (real_part - end) > 0.0;
        let (mut before, mut last) = (start, start);
        let mut unmeasurable: Option<f64> = None;
        for count in 0..MOST_STEPS {
            let share = if count == 0 { FIRST_STEP } else { 1.0 };
            let next = self.at(match unmeasurable {
                Some(limit) if self.is_negligible(limit - last.0, limit, TOLERANCE) => break,
                Some(limit) => last.0.midpoint(limit),
                None => last.0 + direction * share * self.step(last.0),
            });
            if next.1.is_nan() {
                unmeasurable = Some(next.0);
                continue;
            }
            // Two roots within one step leave the sign as it was, but show as a dip towards 0.
            let is_dip = last.1.abs() < before.1.abs() && last.1.abs() < next.1.abs();
            let bracket = match crosses(last, next) {
                true => Some([last, next]),
                false if is_dip => self.crossing_in_dip([before, last, next]),
                false => None,
            };
            if let Some(bracket) = bracket {
                return Some(self.root_within(bracket)).filter(|&root| !is_past_end(root));
            }
            if is_past_end(last.0) {
                break;
            }
            (before, last) = (last, next);
        }
        None
    }

    /// A bracket of the first root in a dip, if it reaches 0: a golden-section search for its bottom.
    fn crossing_in_dip(&self, [first, mut lowest, last]: [Sample; 3]) -> Option<[Sample; 2]> {
        let mut ends = [first.0, last.0];
        while !self.is_negligible(ends[1] - ends[0], lowest.0, DIP_TOLERANCE) {
            let wider = usize::from((ends[1] - lowest.0).abs() > (ends[0] - lowest.0).abs());
            let tried = self.at(lowest.0 + GOLDEN * (ends[wider] - lowest.0));
            if !tried.1.is_nan() && crosses(first, tried) {
                return Some([first, tried]);
            }
            if tried.1.abs() < lowest.1.abs() {
                (ends[1 - wider], lowest) = (lowest.0, tried);
            } else {
                ends[wider] = tried.0;
            }
        }
        None
    }

    /// The root between two samples of opposite sign, by the secant method. A step that would
    /// leave the bracket halves it instead.
    fn root_within(&self, mut bracket: [Sample; 2]) -> f64 {
        let [mut before, mut last] = bracket;
        for _ in 0..MOST_STEPS {
            let secant = last.0 - last.1 * (last.0 - before.0) / (last.1 - before.1);
            let is_inside = (secant - bracket[0].0) * (bracket[1].0 - secant) >= 0.0;
            let next = if is_inside { secant } else { bracket[0].0.midpoint(bracket[1].0) };
            if self.is_negligible(next - last.0, next, TOLERANCE) {
                return next;
            }
            (before, last) = (last, self.at(next));
            bracket[usize::from(crosses(bracket[0], last))] = last;
        }
        last.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn first_root(function: impl Fn(f64) -> f64, start: f64, end: f64) -> Option<f64> {
        let curve = Curve { function, typical: 50.0 };
        curve.first_root(curve.at(start), end)
    }

    #[test]
    fn roots_are_met_in_their_order_even_within_one_step() {
        for gap in [200.0, 1.0, 0.01] {
            let parabola = |x: f64| (x - 300.0) * (x - 300.0 - gap);
            assert_close(first_root(parabola, 1.0, 1e6).unwrap(), 300.0, 1e-9);
            assert_close(first_root(parabola, 299.0, 1e6).unwrap(), 300.0, 1e-9);
            assert_close(first_root(parabola, 1e4, -1e6).unwrap(), 300.0 + gap, 1e-9);
            assert_eq!(first_root(parabola, 1.0, 299.0), None);
        }
        assert_eq!(first_root(|x| (x - 300.0).powi(2) + 1e-3, 1.0, 1e6), None);
    }

    #[test]
    fn a_root_next_to_the_end_of_the_function_is_found() {
        let ending = |depth: f64| move |x: f64| (x + 30.0).sqrt() - depth;
        assert_close(first_root(ending(0.01), 0.0, -1e6).unwrap(), -30.0 + 1e-4, 1e-9);
        assert_eq!(first_root(ending(-0.01), 0.0, -1e6), None);
    }
}
