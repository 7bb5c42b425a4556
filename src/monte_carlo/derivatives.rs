//! Derivatives of a model at the centre of its inputs, by central differences.

use super::model::Evaluator;
use super::{BLOCK, Model};
use crate::arrays::Mapped;
use crate::units::Real;

/// In units of a draw. It is exact in single precision, and small against any curvature that
/// leaves a linear budget meaningful.
const STEP: f64 = 1.0 / 128.0;

/// A step so wide that single precision resolves its effect. It gives only a rough direction.
const WIDE_STEP: f64 = 0.25;

/// Each of `outputs` at points that each move `N` inputs, given by position, by some amount.
fn probe<const N: usize>(
    model: &impl Model,
    outputs: &[usize],
    points: &[[(usize, f64); N]],
) -> Vec<Vec<f64>> {
    let mut evaluator = Evaluator::new(model);
    let mut values = vec![Vec::with_capacity(points.len()); outputs.len()];
    for block in points.chunks(BLOCK) {
        let columns = evaluator.draws.columns_mut();
        columns.iter_mut().for_each(|column| column.fill(0.0));
        for (trial, moves) in block.iter().enumerate() {
            for &(input, amount) in moves {
                columns[input][trial] += amount as f32;
            }
        }
        for (&output, values) in outputs.iter().zip(&mut values) {
            values.extend(
                evaluator.evaluate(output)[..block.len()].iter().map(|value| value.widened()),
            );
        }
    }
    values
}

fn slopes(model: &impl Model, outputs: &[usize], step: f64) -> Vec<Vec<f64>> {
    let points: Vec<_> =
        (0..model.inputs().len()).flat_map(|i| [[(i, step)], [(i, -step)]]).collect();
    let differences = |y: Vec<f64>| y.chunks(2).map(|y| (y[0] - y[1]) / (2.0 * step)).collect();
    probe(model, outputs, &points).into_iter().map(differences).collect()
}

/// ∂y/∂x for each of the model's inputs: the sensitivity coefficients of JCGM 100:2008, 5.1.3.
pub(crate) fn gradient(model: &impl Model<Value = f64>, output: usize) -> Vec<f64> {
    slopes(model, &[output], STEP).swap_remove(0)
}

/// A rough gradient for each of `outputs`, in either precision.
pub(super) fn rough_gradients(model: &impl Model, outputs: &[usize]) -> Vec<Vec<f64>> {
    slopes(model, outputs, WIDE_STEP)
}

/// ½ Σᵢ Σⱼ (∂²y/∂xᵢ∂xⱼ)² over the standard normal inputs at `positions`: the first output's
/// variance where its gradient vanishes (JCGM 100:2008, note to 5.1.2).
pub(crate) fn second_order_variance(model: &impl Model<Value = f64>, positions: &[usize]) -> f64 {
    let corners = |i, j| {
        [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)]
            .mapped(|(a, b)| [(i, a * STEP), (j, b * STEP)])
    };
    let points: Vec<_> = positions
        .iter()
        .flat_map(|&i| positions.iter().flat_map(move |&j| corners(i, j)))
        .collect();
    let curvature = |y: &[f64]| (y[0] - y[1] - y[2] + y[3]) / (4.0 * STEP * STEP);
    probe(model, &[0], &points)[0].chunks(4).map(|y| curvature(y).powi(2) / 2.0).sum()
}
