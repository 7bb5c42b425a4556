//! Adds terms to the polynomials until they pass a test on draws that they were not fitted to.

use super::interpolant::{Function, Growth, Interpolant, MOST_VARIABLES, Variable};
use super::polynomial::Polynomial;
use crate::arrays::array_from_fn;

/// The first round follows terms that move the result by more than this many tolerances.
const FIRST_THRESHOLD: f64 = 16.0;

/// Each later round follows terms that are this many times smaller.
const REFINEMENT: f64 = 4.0;

const ROUNDS: [Growth; 7] = {
    use Growth::{Cautious, Eager};
    [Cautious, Cautious, Cautious, Cautious, Eager, Eager, Eager]
};

/// A coefficient is dropped if it moves the result by less than this share of the tolerance.
const NEGLIGIBLE_SHARE: f64 = 1.0 / 8.0;

/// Distances from the centre, in standard deviations, in the direction in which the result changes
/// fastest, each with the tolerances that are allowed there. A run places a quantile so far out
/// that many times less precisely than the one at two standard deviations.
const TAILS: [(f64, f64); 3] = [(2.0, 1.0), (3.0, 3.0), (4.0, 10.0)];

/// The share of a polynomial's own size that single precision may get wrong.
const ROUNDING: f64 = 2.0 * f32::EPSILON as f64;

/// The step of the differences that tell how much each output matters.
const STEP: f64 = 1e-7;

/// What the polynomials are for, and how good they must be.
pub(crate) struct Accuracy<'a, const N: usize> {
    /// The one number that the outputs decide.
    pub(crate) result: &'a dyn Fn(&[f64; N]) -> f64,
    /// The standard deviation of the result. A relative change of any output may change it as much.
    pub(crate) scatter: f64,
    /// The root mean square by which the result may be off.
    pub(crate) tolerance: f64,
    /// The ordinary draws of the test, beside those in the tails.
    pub(crate) test_draws: u32,
    pub(crate) most_terms: usize,
}

/// A point of the test with the function's outputs there.
struct Check<const N: usize> {
    point: Vec<f64>,
    outputs: [f64; N],
    result: f64,
}

/// Polynomials for a `function` whose outputs are relative changes, and so 0 at the origin.
/// `None` if none are accurate enough. The answer depends on nothing but the arguments.
pub(crate) fn fit<const N: usize>(
    variables: &[Variable],
    function: Function<'_, N>,
    accuracy: &Accuracy<'_, N>,
) -> Option<[Polynomial; N]> {
    let &Accuracy { result, scatter, tolerance, most_terms, .. } = accuracy;
    let centre = result(&[0.0; N]);
    let weights: [f64; N] = array_from_fn(|moved| {
        let outputs = array_from_fn(|output| if output == moved { STEP } else { 0.0 });
        (result(&outputs) - centre).abs() / STEP + scatter
    });
    let can_be_fitted = variables.len() <= MOST_VARIABLES && weights.iter().all(|w| w.is_finite());
    can_be_fitted.then_some(())?;
    let mut interpolant =
        Interpolant::new(variables, function, weights, NEGLIGIBLE_SHARE * tolerance);
    let mut threshold = FIRST_THRESHOLD * tolerance;
    interpolant.grow(threshold, ROUNDS[0], most_terms)?;

    let check = |point: Vec<f64>| {
        let outputs = function(&point)?;
        Some(Check { result: result(&outputs), outputs, point })
    };
    let ordinary = (0..accuracy.test_draws).map(|index| check(test_draw(variables, index)));
    let ordinary: Vec<Check<N>> = ordinary.collect::<Option<_>>()?;
    let direction = steepest_direction(variables, |point| result(&interpolant.at(point)));
    let mut tails = Vec::new();
    for (distance, allowance) in TAILS {
        for signed in [-distance, distance] {
            let coordinate = |(variable, step): (&Variable, &f64)| {
                (signed * step).clamp(-variable.reach, variable.reach)
            };
            tails.push((
                check(variables.iter().zip(&direction).map(coordinate).collect())?,
                allowance,
            ));
        }
    }

    for (round, growth) in ROUNDS.into_iter().enumerate() {
        if round > 0 {
            threshold /= REFINEMENT;
            interpolant.grow(threshold, growth, most_terms)?;
        }
        let mut miss = |check: &Check<N>| {
            let outputs = interpolant.at(&check.point);
            let beside_result = |n: usize| {
                scatter * (outputs[n] - check.outputs[n]).abs()
                    + ROUNDING * weights[n] * outputs[n].abs()
            };
            (result(&outputs) - check.result).abs() + (0..N).map(beside_result).sum::<f64>()
        };
        if tails.iter().all(|(check, allowance)| miss(check) <= allowance * tolerance) {
            let squares: f64 = ordinary.iter().map(|check| miss(check).powi(2)).sum();
            if squares <= ordinary.len() as f64 * tolerance * tolerance {
                return Some(interpolant.polynomials());
            }
        }
    }
    None
}

/// A point of a scrambled Sobol sequence, with each variable in its own distribution.
fn test_draw(variables: &[Variable], index: u32) -> Vec<f64> {
    let mut point = Vec::with_capacity(variables.len());
    // The crate works out four dimensions in the time of one.
    for (set, variables) in variables.chunks(4).enumerate() {
        let shares = sobol_burley::sample_4d(index, set as u32, 0);
        for (n, &Variable { distribution, reach }) in variables.iter().enumerate() {
            let draw = distribution.half_width(2.0 * f64::from(shares[n]) - 1.0);
            point.push(draw.clamp(-reach, reach));
        }
    }
    point
}

/// The change of each variable in a step of one standard deviation along the gradient of `result`.
fn steepest_direction(variables: &[Variable], mut result: impl FnMut(&[f64]) -> f64) -> Vec<f64> {
    let mut point = vec![0.0; variables.len()];
    let centre = result(&point);
    let deviations = variables.iter().map(|variable| variable.distribution.standard_uncertainty());
    let effect = |(position, deviation): (usize, f64)| {
        point[position] = deviation;
        let effect = result(&point) - centre;
        point[position] = 0.0;
        effect
    };
    let effects: Vec<f64> = deviations.clone().enumerate().map(effect).collect();
    let length = effects.iter().map(|effect| effect * effect).sum::<f64>().sqrt();
    let step = |(effect, deviation)| if length > 0.0 { deviation * effect / length } else { 0.0 };
    effects.into_iter().zip(deviations).map(step).collect()
}
