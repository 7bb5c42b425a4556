//! Interpolation in many variables with only the terms that matter: Newton's form on Leja's nodes.
//!
//! A term has a degree kᵢ in each variable, and is a coefficient times Πᵢ Πⱼ (xᵢ − nodeⱼ) over
//! j < kᵢ. It is 0 at the nodes of all earlier terms. So each new term costs one value of the
//! function, and leaves the earlier coefficients as they are.

use foldhash::HashMap;

use super::polynomial::{Polynomial, Term};
use crate::arrays::{Mapped, array_from_fn};
use crate::monte_carlo::Distribution;

/// Leja's nodes on ±1: each maximises the product of its distances from those before it.
const NODES: [f64; 13] =
    [0.0, 1.0, -1.0, 0.577, -0.659, 0.839, -0.87, -0.306, 0.322, 0.943, -0.953, -0.479, 0.713];

/// The bits that hold a term's degree in one variable.
const DEGREE_BITS: usize = 4;

/// The degrees of a term fit in one `u128`.
pub(super) const MOST_VARIABLES: usize = u128::BITS as usize / DEGREE_BITS;

/// A term counts as at least this share as important as the one that it grew from. Its own
/// coefficient may be 0 by symmetry where the next one is not.
const INHERITED_IMPORTANCE: f64 = 0.01;

/// A draw that the function depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub(crate) distribution: Distribution,
    /// The polynomials serve for draws within ± this.
    pub(crate) reach: f64,
}

impl Variable {
    /// Whether no draw can lie beyond the reach.
    pub(crate) fn reaches_every_draw(&self) -> bool {
        self.distribution.is_bounded() && self.reach == 1.0
    }
}

/// Which new terms are worth a value of the function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Growth {
    /// Those whose terms of one degree less are all important.
    Cautious,
    /// Those that have any important one. It finds variables that act only together with another.
    Eager,
}

/// The degree of a term in each variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Degrees(u128);

impl Degrees {
    fn of(self, variable: usize) -> usize {
        (self.0 >> (DEGREE_BITS * variable)) as usize & ((1 << DEGREE_BITS) - 1)
    }

    /// The variables whose degree is above 0, in their order.
    fn variables(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let variable = (self.0 != 0).then(|| self.0.trailing_zeros() as usize / DEGREE_BITS)?;
            self.0 &= !(((1 << DEGREE_BITS) - 1) << (DEGREE_BITS * variable));
            Some(variable)
        })
    }

    fn raised(self, variable: usize) -> Self {
        Self(self.0 + (1 << (DEGREE_BITS * variable)))
    }

    fn lowered(self, variable: usize) -> Self {
        Self(self.0 - (1 << (DEGREE_BITS * variable)))
    }
}

/// One term of all `N` outputs.
struct SharedTerm<const N: usize> {
    degrees: Degrees,
    /// Its product is that of the term `parent` times (x − `node`), where x is the `variable`.
    parent: usize,
    variable: usize,
    node: f64,
    coefficients: [f64; N],
    /// The same with 0 for each that is too small to be worth its time in a trial.
    kept: [f64; N],
    /// How far it can move the result.
    importance: f64,
}

/// A function of the variables with `N` outputs. `None` where it has no value.
pub(super) type Function<'a, const N: usize> = &'a dyn Fn(&[f64]) -> Option<[f64; N]>;

/// Interpolates a function whose outputs are all 0 at the origin.
pub(super) struct Interpolant<'a, const N: usize> {
    variables: &'a [Variable],
    function: Function<'a, N>,
    /// How far a change of 1 in each output moves the result.
    weights: [f64; N],
    /// A coefficient that moves the result by less than this is not kept.
    negligible: f64,
    /// The first is the constant. Each comes after all that it has a higher degree than.
    terms: Vec<SharedTerm<N>>,
    positions: HashMap<Degrees, usize>,
    /// Scratch for each term's product.
    products: Vec<f64>,
}

impl<'a, const N: usize> Interpolant<'a, N> {
    pub(super) fn new(
        variables: &'a [Variable],
        function: Function<'a, N>,
        weights: [f64; N],
        negligible: f64,
    ) -> Self {
        let constant = SharedTerm {
            degrees: Degrees(0),
            parent: 0,
            variable: 0,
            node: 0.0,
            coefficients: [0.0; N],
            kept: [0.0; N],
            importance: f64::INFINITY,
        };
        let positions = HashMap::from_iter([(constant.degrees, 0)]);
        let (terms, products) = (vec![constant], Vec::new());
        Self { variables, function, weights, negligible, terms, positions, products }
    }

    /// Adds the terms that follow those more important than `threshold`. `None` if the function
    /// has no value at one of their nodes, or if that takes more than `most_terms`.
    pub(super) fn grow(&mut self, threshold: f64, growth: Growth, most_terms: usize) -> Option<()> {
        let mut next = 0;
        while let Some(&SharedTerm { degrees, importance, .. }) = self.terms.get(next) {
            next += 1;
            for variable in (0..self.variables.len()).filter(|_| importance > threshold) {
                let degrees = degrees.raised(variable);
                if degrees.of(variable) == NODES.len() || self.positions.contains_key(&degrees) {
                    continue;
                }
                let is_ready = |lower: Degrees| {
                    self.positions.get(&lower).is_some_and(|&position| {
                        growth == Growth::Eager || self.terms[position].importance > threshold
                    })
                };
                if degrees.variables().all(|v| is_ready(degrees.lowered(v))) {
                    (self.terms.len() < most_terms).then_some(())?;
                    self.add(degrees)?;
                }
            }
        }
        Some(())
    }

    fn node(&self, variable: usize, number: usize) -> f64 {
        self.variables[variable].reach * NODES[number]
    }

    fn add(&mut self, degrees: Degrees) -> Option<()> {
        let mut point = [0.0; MOST_VARIABLES];
        // Draws of an unbounded variable are mostly far nearer to 0 than its nodes are.
        let mut typical_share = 1.0;
        for variable in degrees.variables() {
            point[variable] = self.node(variable, degrees.of(variable));
            let Variable { distribution, reach } = self.variables[variable];
            typical_share *= (2.0 * distribution.standard_uncertainty() / reach).min(1.0);
        }
        let point = &point[..self.variables.len()];
        let exact = (self.function)(point)?;
        let so_far = self.sum(point, |term| &term.coefficients);

        let variable = degrees.variables().last()?;
        let parent = self.positions[&degrees.lowered(variable)];
        let node = self.node(variable, degrees.of(variable) - 1);
        let product = self.products[parent] * (point[variable] - node);
        let missing: [f64; N] = array_from_fn(|n| exact[n] - so_far[n]);
        let effects: [f64; N] = array_from_fn(|n| (self.weights[n] * missing[n]).abs());
        let coefficients = missing.mapped(|missing| missing / product);
        let kept = |n: usize| if effects[n] > self.negligible { coefficients[n] } else { 0.0 };
        let inherited = if parent > 0 { self.terms[parent].importance } else { 0.0 };
        let importance = typical_share * effects.iter().sum::<f64>();
        self.positions.insert(degrees, self.terms.len());
        self.terms.push(SharedTerm {
            degrees,
            parent,
            variable,
            node,
            coefficients,
            kept: array_from_fn(kept),
            importance: importance.max(INHERITED_IMPORTANCE * inherited),
        });
        Some(())
    }

    #[inline]
    fn sum(&mut self, point: &[f64], pick: impl Fn(&SharedTerm<N>) -> &[f64; N]) -> [f64; N] {
        let mut sums = [0.0; N];
        self.products.resize(self.terms.len(), 1.0);
        let products = &mut self.products[..];
        for (position, term) in self.terms.iter().enumerate().skip(1) {
            let product = products[term.parent] * (point[term.variable] - term.node);
            products[position] = product;
            // At a node most products are 0.
            if product != 0.0 {
                let coefficients = pick(term);
                sums = array_from_fn(|n| sums[n] + coefficients[n] * product);
            }
        }
        sums
    }

    /// The outputs at a point, from the coefficients that are kept.
    pub(super) fn at(&mut self, point: &[f64]) -> [f64; N] {
        self.sum(point, |term| &term.kept)
    }

    /// One polynomial for each output.
    pub(super) fn polynomials(&self) -> [Polynomial; N] {
        std::array::from_fn(|output| {
            let term = |&SharedTerm { parent, variable, node, kept, .. }: &SharedTerm<N>| Term {
                parent,
                variable,
                node,
                coefficient: kept[output],
            };
            Polynomial::new(self.terms.iter().map(term).collect())
        })
    }
}
