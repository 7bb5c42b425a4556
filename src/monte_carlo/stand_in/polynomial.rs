//! A polynomial in several draws, evaluated for a block of trials by Horner's rule.
//!
//! The polynomial is a list of steps on one running sum. The steps run for a few vectors of trials
//! at a time, so that the sum stays in the processor's registers.

use fearless_simd::prelude::*;

use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{BLOCK, Block};

/// The vectors of trials that are summed side by side. AVX2 has registers for twice as many.
const VECTORS: usize = 8;

/// A coefficient times the product of the term `parent` and (x − `node`), where x is the `variable`.
pub(super) struct Term {
    pub(super) parent: usize,
    pub(super) variable: usize,
    pub(super) node: f64,
    pub(super) coefficient: f64,
}

/// One step of Horner's rule. x is the draw of the `variable`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Step {
    /// Opens a bracket: saves the sum at this `depth`, and starts a new sum from the `constant`.
    Open { depth: usize, constant: f32 },
    /// Adds `factor` · x.
    Add { variable: usize, factor: f32 },
    /// Closes a bracket: the sum becomes the saved one plus (x − `node`) times the bracket's.
    Close { depth: usize, variable: usize, node: f32 },
}

/// A polynomial that is 0 at the origin. Single precision suffices, as it gives only a change.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polynomial {
    /// They begin by opening the outermost bracket, which is never closed. None if it is 0.
    steps: Vec<Step>,
}

impl Polynomial {
    /// The first term is the constant, and each other term comes after its parent.
    pub(super) fn new(terms: Vec<Term>) -> Self {
        // Each term's first child and next sibling, among the terms that add anything. 0 is none.
        let (mut children, mut siblings) = (vec![0; terms.len()], vec![0; terms.len()]);
        for (position, term) in terms.iter().enumerate().skip(1).rev() {
            if term.coefficient != 0.0 || children[position] != 0 {
                siblings[position] = std::mem::replace(&mut children[term.parent], position);
            }
        }
        let mut polynomial = Self { steps: Vec::new() };
        if children[0] != 0 {
            polynomial.add_bracket(&terms, [&children, &siblings], 0, 0);
        }
        polynomial
    }

    /// Adds the steps that open a bracket, and sum the term `parent` and all below it.
    fn add_bracket(&mut self, terms: &[Term], links: [&[usize]; 2], parent: usize, depth: usize) {
        let [children, siblings] = links;
        let (opening, mut constant) = (self.steps.len(), terms[parent].coefficient);
        self.steps.push(Step::Open { depth, constant: 0.0 });
        let mut child = children[parent];
        while child != 0 {
            let Term { variable, node, coefficient, .. } = terms[child];
            if children[child] == 0 {
                // c (x − node) needs no bracket, as −c · node can join the constant.
                constant -= coefficient * node;
                self.steps.push(Step::Add { variable, factor: coefficient as f32 });
            } else {
                self.add_bracket(terms, links, child, depth + 1);
                self.steps.push(Step::Close { depth: depth + 1, variable, node: node as f32 });
            }
            child = siblings[child];
        }
        self.steps[opening] = Step::Open { depth, constant: constant as f32 };
    }

    /// Whether it is 0 everywhere.
    pub(crate) fn is_zero(&self) -> bool {
        self.steps.is_empty()
    }

    /// The blocks that [`Polynomial::evaluate`] needs for its sums.
    pub(crate) fn depth(&self) -> usize {
        let needed = |step: &Step| if let Step::Open { depth, .. } = step { depth + 1 } else { 0 };
        self.steps.iter().map(needed).fold(0, usize::max)
    }

    /// Its value in each trial, given the draws of each variable.
    pub(crate) fn evaluate<'s>(
        &self,
        variables: &[&Block<f32>],
        sums: &'s mut [Block<f32>],
    ) -> &'s Block<f32> {
        if self.is_zero() {
            return &Block::ZEROS;
        }
        vectorized!(simd => self.run_steps(simd, variables, sums));
        &sums[0]
    }

    /// Leaves the values in the first of `sums`.
    #[inline(always)]
    fn run_steps<S: Simd>(&self, simd: S, variables: &[&Block<f32>], sums: &mut [Block<f32>]) {
        let lanes = S::f32s::LEN;
        for first in (0..BLOCK).step_by(VECTORS * lanes) {
            let trials = first..first + VECTORS * lanes;
            let mut sum = [S::f32s::splat(simd, 0.0); VECTORS];
            for step in &self.steps {
                match *step {
                    Step::Open { depth, constant } => {
                        store::<S>(&sum, &mut sums[depth][trials.clone()]);
                        sum = [S::f32s::splat(simd, constant); VECTORS];
                    }
                    Step::Add { variable, factor } => {
                        let x = &variables[variable][trials.clone()];
                        for (n, sum) in sum.iter_mut().enumerate() {
                            *sum += vector(simd, x, n) * factor;
                        }
                    }
                    Step::Close { depth, variable, node } => {
                        let x = &variables[variable][trials.clone()];
                        let saved = &sums[depth][trials.clone()];
                        for (n, sum) in sum.iter_mut().enumerate() {
                            *sum = vector(simd, saved, n) + (vector(simd, x, n) - node) * *sum;
                        }
                    }
                }
            }
            store::<S>(&sum, &mut sums[0][trials]);
        }
    }
}

/// The `n`th vector of `values`.
#[inline(always)]
fn vector<S: Simd>(simd: S, values: &[f32], n: usize) -> S::f32s {
    S::f32s::from_slice(simd, &values[n * S::f32s::LEN..][..S::f32s::LEN])
}

#[inline(always)]
fn store<S: Simd>(vectors: &[S::f32s; VECTORS], values: &mut [f32]) {
    for (n, vector) in vectors.iter().enumerate() {
        vector.store_slice(&mut values[n * S::f32s::LEN..][..S::f32s::LEN]);
    }
}
