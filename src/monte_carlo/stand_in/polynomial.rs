//! A polynomial in several draws, evaluated for a block of trials by Horner's rule.
//!
//! The polynomial is a list of steps on one running sum. The steps run for one strip of trials
//! at a time, so that the sum stays in the processor's registers.

use std::iter::successors;
use std::ops::Range;

use fearless_simd::Simd;

use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::strip::Strip;
use crate::monte_carlo::{BLOCK, Block};

/// A coefficient times the product of the term `parent` and (x − `node`), where x is the `variable`.
pub(super) struct Term {
    pub(super) parent: usize,
    pub(super) variable: usize,
    pub(super) node: f64,
    pub(super) coefficient: f64,
}

/// A `factor` times the draw of a `variable`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Linear {
    variable: usize,
    factor: f32,
}

/// One step of Horner's rule. x is the draw of the `variable`.
#[derive(Clone, Debug, PartialEq)]
enum Step {
    Add(Linear),
    /// Opens a bracket: saves the sum at this `depth`, and starts a new sum from the `constant`.
    Open {
        depth: usize,
        constant: f32,
    },
    /// Closes a bracket: the sum becomes the saved one plus (x − `node`) times the bracket's.
    Close {
        depth: usize,
        variable: usize,
        node: f32,
    },
    /// Adds (x − `node`) times a bracket that holds only a `constant` and some of the linear `terms`.
    /// Most brackets are like that, and they need not save the sum.
    AddProduct {
        variable: usize,
        node: f32,
        constant: f32,
        terms: Range<usize>,
    },
}

/// A polynomial that is 0 at the origin. Single precision suffices, as it gives only a change.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Polynomial {
    /// They begin by opening the outermost bracket, which is never closed. None if it is 0.
    steps: Vec<Step>,
    /// The terms of each [`Step::AddProduct`].
    linear: Vec<Linear>,
}

/// The terms that add anything, as a tree.
struct Tree {
    terms: Vec<Term>,
    /// Each term's first child. 0 is none.
    children: Vec<usize>,
    /// Likewise, its next sibling.
    siblings: Vec<usize>,
}

impl Tree {
    fn new(terms: Vec<Term>) -> Self {
        let (mut children, mut siblings) = (vec![0; terms.len()], vec![0; terms.len()]);
        for (position, term) in terms.iter().enumerate().skip(1).rev() {
            if term.coefficient != 0.0 || children[position] != 0 {
                siblings[position] = std::mem::replace(&mut children[term.parent], position);
            }
        }
        Self { terms, children, siblings }
    }

    fn children_of(&self, parent: usize) -> impl Iterator<Item = usize> {
        let existing = |position: usize| (position != 0).then_some(position);
        successors(existing(self.children[parent]), move |&child| existing(self.siblings[child]))
    }

    fn is_leaf(&self, position: usize) -> bool {
        self.children[position] == 0
    }

    /// A leaf is c (x − node). This is its c x, as −c · node joins the [constant](Tree::constant) of its bracket.
    fn linear(&self, leaf: usize) -> Linear {
        let Term { variable, coefficient, .. } = self.terms[leaf];
        Linear { variable, factor: coefficient as f32 }
    }

    /// The constant of the bracket that sums the term `parent` and all below it.
    fn constant(&self, parent: usize) -> f32 {
        let mut constant = self.terms[parent].coefficient;
        for leaf in self.children_of(parent).filter(|&child| self.is_leaf(child)) {
            constant -= self.terms[leaf].coefficient * self.terms[leaf].node;
        }
        constant as f32
    }
}

impl Polynomial {
    /// The first term is the constant, and each other term comes after its parent.
    pub(super) fn new(terms: Vec<Term>) -> Self {
        let (tree, mut polynomial) = (Tree::new(terms), Self::default());
        if !tree.is_leaf(0) {
            polynomial.add_bracket(&tree, 0, 0);
        }
        polynomial
    }

    /// Adds the steps that open a bracket, and sum the term `parent` and all below it.
    fn add_bracket(&mut self, tree: &Tree, parent: usize, depth: usize) {
        self.steps.push(Step::Open { depth, constant: tree.constant(parent) });
        for child in tree.children_of(parent) {
            let (variable, node) = (tree.terms[child].variable, tree.terms[child].node as f32);
            if tree.is_leaf(child) {
                self.steps.push(Step::Add(tree.linear(child)));
            } else if tree.children_of(child).all(|below| tree.is_leaf(below)) {
                let (first, constant) = (self.linear.len(), tree.constant(child));
                self.linear.extend(tree.children_of(child).map(|leaf| tree.linear(leaf)));
                let terms = first..self.linear.len();
                self.steps.push(Step::AddProduct { variable, node, constant, terms });
            } else {
                self.add_bracket(tree, child, depth + 1);
                self.steps.push(Step::Close { depth: depth + 1, variable, node });
            }
        }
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
        for first in (0..BLOCK).step_by(Strip::<S>::TRIALS) {
            let mut sum = Strip::filled(simd, 0.0);
            for step in &self.steps {
                match *step {
                    Step::Add(Linear { variable, factor }) => {
                        let x = Strip::load(simd, variables[variable], first);
                        sum.update(
                            #[inline(always)]
                            |n, sum| sum + x[n] * factor,
                        );
                    }
                    Step::Open { depth, constant } => {
                        sum.store(&mut sums[depth], first);
                        sum = Strip::filled(simd, constant);
                    }
                    Step::Close { depth, variable, node } => {
                        let x = Strip::load(simd, variables[variable], first);
                        let saved = Strip::load(simd, &sums[depth], first);
                        sum.update(
                            #[inline(always)]
                            |n, sum| saved[n] + (x[n] - node) * sum,
                        );
                    }
                    Step::AddProduct { variable, node, constant, ref terms } => {
                        let mut bracket = Strip::filled(simd, constant);
                        for &Linear { variable, factor } in &self.linear[terms.clone()] {
                            let x = Strip::load(simd, variables[variable], first);
                            bracket.update(
                                #[inline(always)]
                                |n, sum| sum + x[n] * factor,
                            );
                        }
                        let x = Strip::load(simd, variables[variable], first);
                        sum.update(
                            #[inline(always)]
                            |n, sum| sum + (x[n] - node) * bracket[n],
                        );
                    }
                }
            }
            sum.store(&mut sums[0], first);
        }
    }
}
