//! A polynomial in several draws, evaluated for a block of trials by Horner's rule.

use crate::monte_carlo::Block;
use crate::monte_carlo::simd::vectorized;

/// A coefficient times the product of the term `parent` and (x − `node`), where x is the `variable`.
pub(super) struct Term {
    pub(super) parent: usize,
    pub(super) variable: usize,
    pub(super) node: f64,
    pub(super) coefficient: f64,
}

/// One pass over a block: `sums[depth]` = start + (x − `node`) · factor.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Step {
    depth: usize,
    variable: usize,
    node: f32,
    /// A constant, or else what the sum holds so far.
    start: Option<f32>,
    /// A constant, or else the sum at the next depth.
    factor: Option<f32>,
    /// A second term for the same pass, which saves a load and a store of the sum.
    then: Option<LinearTerm>,
}

/// (x − `node`) · `factor`, where x is the `variable`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct LinearTerm {
    variable: usize,
    node: f32,
    factor: f32,
}

impl Step {
    /// Makes the pass over the draws `x` of its variable, and gives each new sum to `finish`.
    #[inline(always)]
    fn run(
        &self,
        x: &Block<f32>,
        inner: &Block<f32>,
        sum: &mut Block<f32>,
        finish: impl Fn(usize, f32) -> f32,
    ) {
        let node = self.node;
        match (self.start, self.factor) {
            (Some(start), Some(factor)) => {
                sum.update(|i, _| finish(i, start + (x[i] - node) * factor))
            }
            (Some(start), None) => sum.update(|i, _| finish(i, start + (x[i] - node) * inner[i])),
            (None, Some(factor)) => sum.update(|i, sum| finish(i, sum + (x[i] - node) * factor)),
            (None, None) => sum.update(|i, sum| finish(i, sum + (x[i] - node) * inner[i])),
        }
    }
}

/// A polynomial that is 0 at the origin. Single precision suffices, as it gives only a change.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Polynomial {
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
        polynomial.add_steps(&terms, [&children, &siblings], 0, 0);
        polynomial
    }

    /// Adds the steps that leave the sum of the term `parent` and all below it at `depth`.
    fn add_steps(&mut self, terms: &[Term], links: [&[usize]; 2], parent: usize, depth: usize) {
        let [children, siblings] = links;
        let (mut child, mut start) = (children[parent], Some(terms[parent].coefficient as f32));
        while child != 0 {
            let Term { variable, node, coefficient, .. } = terms[child];
            self.add_steps(terms, links, child, depth + 1);
            let factor = (children[child] == 0).then_some(coefficient as f32);
            let (node, start) = (node as f32, start.take());
            let open = self
                .steps
                .last_mut()
                .filter(|last| start.is_none() && last.depth == depth && last.then.is_none());
            match open.zip(factor) {
                Some((last, factor)) => last.then = Some(LinearTerm { variable, node, factor }),
                None => self.steps.push(Step { depth, variable, node, start, factor, then: None }),
            }
            child = siblings[child];
        }
    }

    /// Whether it is 0 everywhere.
    pub(crate) fn is_zero(&self) -> bool {
        self.steps.is_empty()
    }

    /// The blocks that [`Polynomial::evaluate`] needs for its sums.
    pub(crate) fn depth(&self) -> usize {
        self.steps.iter().map(|step| step.depth).max().unwrap_or(0) + 2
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
        vectorized! {
            for step in &self.steps {
                let [sum, inner, ..] = &mut sums[step.depth..] else { continue };
                let x = variables[step.variable];
                match step.then {
                    Some(LinearTerm { variable, node, factor }) => {
                        let y = variables[variable];
                        step.run(x, inner, sum, #[inline(always)] |i, sum| sum + (y[i] - node) * factor);
                    }
                    None => step.run(x, inner, sum, #[inline(always)] |_, sum| sum),
                }
            }
        }
        &sums[0]
    }
}
