//! Polynomials that stand in for a smooth but slow function of a few draws.
//!
//! [`fit`] builds them from values at fixed nodes, and tests them on other draws. It gives none
//! if they fail that test, and the caller then has to run the function itself.

mod fit;
mod interpolant;
mod polynomial;

pub(crate) use fit::{Accuracy, fit};
pub(crate) use interpolant::Variable;
pub(crate) use polynomial::Polynomial;
