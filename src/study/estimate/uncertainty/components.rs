//! The parts of an estimate's uncertainty, kept apart by how they behave in a mean of repeats.

use crate::arrays::Mapped;
use crate::monte_carlo::{Distribution, ErrorSum, Input};

/// In ohms or siemens, and their squares.
#[derive(Clone, Debug, Default)]
pub(crate) struct Components {
    /// The variance from what is drawn anew for each reading, which repeats average out.
    pub(crate) independent: f64,
    /// The variance from each arm's two readings, which says how the arms share `independent`.
    pub(crate) of_arms: [f64; 3],
    /// The variance by which repeats may differ: `independent`, and what may wander between them.
    pub(crate) scatter: f64,
    /// The instruments' errors, which repeats share, each with the factor on its draw.
    shared: Vec<(Input, f64)>,
}

impl Components {
    pub(super) fn add_shared(&mut self, input: Input, factor: f64) {
        match self.shared.iter_mut().find(|known| known.0 == input) {
            Some(known) => known.1 += factor,
            None => self.shared.push((input, factor)),
        }
    }

    /// Becomes the components of the estimate times `factor`.
    pub(crate) fn scale(&mut self, factor: f64) {
        self.independent *= factor * factor;
        self.of_arms = self.of_arms.mapped(|variance| variance * factor * factor);
        self.scatter *= factor * factor;
        self.shared.iter_mut().for_each(|term| term.1 *= factor);
    }

    /// Becomes the components of the sum of two estimates from one bench.
    pub(crate) fn add(&mut self, other: &Self) {
        self.independent += other.independent;
        self.of_arms.iter_mut().zip(other.of_arms).for_each(|(sum, other)| *sum += other);
        self.scatter += other.scatter;
        other.shared.iter().for_each(|&(input, factor)| self.add_shared(input, factor));
    }

    pub(crate) fn sum(&self) -> ErrorSum {
        let shared = self.shared.iter().map(|(input, factor)| (input.distribution, *factor));
        ErrorSum::new(shared.chain([(Distribution::Normal, self.independent.sqrt())]))
    }
}
