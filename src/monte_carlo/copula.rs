//! Correlated draws of any shapes, by a Gaussian copula.
//!
//! Independent normal draws are mixed so that they have the stated correlations. Each result then
//! becomes the value at the same quantile of its own distribution.

use std::f64::consts::SQRT_2;

use nalgebra::DMatrix;
use statrs::function::erf::erf;

use super::{Distribution, Input};
use crate::arrays::Mapped;

/// What is left of a variance of 1 counts as 0 below this, as it is where a correlation is ±1.
const ROUNDING: f64 = 1e-9;

/// The lower triangle L with L Lᵀ = `correlations`, by Cholesky's method. `None` if no variables
/// can have these correlations. nalgebra's own method refuses a correlation of ±1.
pub(crate) fn mixing_matrix(correlations: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let count = correlations.nrows();
    let mut mixing = DMatrix::<f64>::zeros(count, count);
    for row in 0..count {
        for column in 0..=row {
            let left = correlations[(row, column)] - mixing.row(row).dot(&mixing.row(column));
            mixing[(row, column)] = match mixing[(column, column)] {
                _ if column == row && left < -ROUNDING => return None,
                _ if column == row && left < ROUNDING => 0.0,
                _ if column == row => left.sqrt(),
                0.0 if left.abs() > ROUNDING.sqrt() => return None,
                0.0 => 0.0,
                pivot => left / pivot,
            };
        }
    }
    Some(mixing)
}

/// A random number of each trial that may be correlated with others.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Variate {
    Independent(Input),
    /// A weighted sum of normal inputs, brought into this shape.
    Correlated(Distribution, Vec<(Input, f64)>),
}

impl Variate {
    pub(crate) fn distribution(&self) -> Distribution {
        match self {
            Self::Independent(input) => input.distribution,
            Self::Correlated(distribution, _) => *distribution,
        }
    }

    pub(crate) fn inputs(&self) -> Vec<Input> {
        match self {
            Self::Independent(input) => vec![*input],
            Self::Correlated(_, terms) => terms.iter().map(|term| term.0).collect(),
        }
    }

    /// Its value in the trial that has these draws.
    pub(crate) fn value(&self, draw: &dyn Fn(Input) -> f64) -> f64 {
        match self {
            Self::Independent(input) => draw(*input),
            Self::Correlated(distribution, terms) => {
                let normal = terms.iter().map(|&(input, weight)| weight * draw(input)).sum();
                reshaped(normal, *distribution)
            }
        }
    }
}

/// The value of a distribution at the quantile at which a standard normal is `normal`.
fn reshaped(normal: f64, distribution: Distribution) -> f64 {
    match distribution {
        Distribution::Normal => normal,
        _ => distribution.half_width(erf(normal / SQRT_2)),
    }
}

/// Pearson's correlation of two draws of these shapes whose copula has the correlation `r`.
/// For two uniform draws it is (6/π) asin(r/2), a little nearer to 0 than r.
///
/// It is E[f(x) g(r x + √(1 − r²) y)] over two standard normals, by the trapezoidal rule.
pub(crate) fn correlation_of_draws(r: f64, shapes: [Distribution; 2]) -> f64 {
    const STEP: f64 = 0.25;
    const STEPS: i32 = 24;
    let nodes = || (-STEPS..=STEPS).map(|n| STEP * f64::from(n)).map(|x| (x, (-x * x / 2.0).exp()));
    let mean_product = |r: f64, [first, second]: [Distribution; 2]| -> f64 {
        let across = (1.0 - r * r).sqrt();
        let given = |x: f64| -> f64 {
            nodes().map(|(y, weight)| weight * reshaped(r * x + across * y, second)).sum()
        };
        nodes().map(|(x, weight)| weight * reshaped(x, first) * given(x)).sum()
    };
    let [first, second] = shapes.mapped(|shape| mean_product(1.0, [shape; 2]));
    mean_product(r, shapes) / (first * second).sqrt()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use Distribution::{Normal, Uniform};

    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn the_correlation_of_shaped_draws_has_its_closed_forms() {
        for r in [-1.0, -0.9, 0.3, 0.8, 1.0] {
            assert_close(correlation_of_draws(r, [Normal; 2]), r, 1e-6);
            assert_close(correlation_of_draws(r, [Uniform; 2]), 6.0 / PI * (r / 2.0).asin(), 1e-6);
            assert_close(correlation_of_draws(r, [Normal, Uniform]), r * (3.0 / PI).sqrt(), 1e-6);
        }
    }

    #[test]
    fn only_correlations_that_can_hold_have_a_mixing_matrix() {
        let matrix =
            |[a, b, c]: [f64; 3]| DMatrix::from_row_slice(3, 3, &[1.0, a, b, a, 1.0, c, b, c, 1.0]);
        // They can hold where the determinant 1 + 2abc − a² − b² − c² is not negative.
        for possible in [[0.8, 0.3, 0.5], [1.0, -1.0, -1.0], [-0.5; 3], [1.0, 0.4, 0.4]] {
            let mixing = mixing_matrix(&matrix(possible)).unwrap();
            assert!((&mixing * mixing.transpose() - matrix(possible)).amax() < 1e-12);
        }
        for impossible in [[0.9, 0.9, -0.9], [-0.51; 3], [1.0, 0.4, 0.5], [0.8, 0.8, 0.0]] {
            assert!(mixing_matrix(&matrix(impossible)).is_none(), "{impossible:?}");
        }
    }
}
