//! The distribution of a sum of independent errors, without trials.

use std::f64::consts::{SQRT_2, TAU};

use statrs::function::erf::erfc;

use super::{Distribution, normal_quantile};
use crate::arrays::Mapped;

/// The most uniform terms that keep their shape. The work doubles with each.
const MOST_UNIFORMS: usize = 4;

/// A uniform term with less than this share of the variance counts as normal. That moves a 95 %
/// interval by under 10⁻⁴ of its width, and keeps the differences below from cancelling.
const LEAST_SHARE: f64 = 0.01;

/// Newton's method stops at a step below this share of the half-width.
const SETTLED: f64 = 1e-7;
const MOST_STEPS: usize = 100;

/// The nodes over which an arcsine or a Student term is averaged.
const NODES: u32 = 48;

/// The sum of independent errors, all with the mean 0.
///
/// The largest uniform and triangular terms keep their shape, and so does the largest term that is
/// arcsine or Student's t. All others count as normal.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ErrorSum {
    standard_uncertainty: f64,
    /// That of the normal part. It and all other sizes are in units of the whole's.
    sigma: f64,
    /// The largest first; 0 where there is no term.
    half_widths: [f64; MOST_UNIFORMS],
    /// The term that is arcsine or Student's t, with the factor on its draw.
    averaged: Option<(Distribution, f64)>,
}

impl ErrorSum {
    /// The sum of terms that are each a factor times a draw from a distribution.
    pub(crate) fn new(terms: impl Iterator<Item = (Distribution, f64)>) -> Self {
        let variance_of =
            |(shape, factor): (Distribution, f64)| (factor * shape.standard_uncertainty()).powi(2);
        // Student's t has ν/(ν − 2) times the variance that its standard uncertainty states.
        let excess_of = |term: (Distribution, f64)| {
            2.0 * variance_of(term) / (term.0.degrees_of_freedom() - 2.0)
        };
        let (mut variance, mut excess, mut half_widths) = (0.0, 0.0, [0.0; MOST_UNIFORMS]);
        let mut averaged = None;
        for term @ (shape, factor) in terms {
            variance += variance_of(term);
            excess += excess_of(term);
            // A triangle is the sum of two rectangles of half its width.
            let rectangles = match shape {
                Distribution::Normal => 0,
                Distribution::Uniform => 1,
                Distribution::Triangular => 2,
                Distribution::Arcsine | Distribution::Student(_) => {
                    if variance_of(term) > averaged.map_or(0.0, variance_of) {
                        averaged = Some(term);
                    }
                    0
                }
            };
            for _ in 0..rectangles {
                let mut smaller = factor.abs() / f64::from(rectangles);
                for kept in &mut half_widths {
                    (*kept, smaller) = (smaller.max(*kept), smaller.min(*kept));
                }
            }
        }
        let standard_uncertainty = variance.sqrt();
        let share = |half_width: f64| half_width * half_width / 3.0;
        let half_widths = half_widths.mapped(|half_width| {
            let scaled = half_width / standard_uncertainty;
            if share(scaled) >= LEAST_SHARE { scaled } else { 0.0 }
        });
        let averaged = averaged
            .map(|(shape, factor)| (shape, factor / standard_uncertainty))
            .filter(|&term| variance_of(term) >= LEAST_SHARE);
        let mut normal_share = 1.0 - half_widths.mapped(share).iter().sum::<f64>();
        normal_share += if excess > 0.0 { excess / variance } else { 0.0 };
        normal_share -= averaged.map_or(0.0, |term| variance_of(term) + excess_of(term));
        Self { standard_uncertainty, sigma: normal_share.max(0.0).sqrt(), half_widths, averaged }
    }

    pub(crate) fn standard_uncertainty(&self) -> f64 {
        self.standard_uncertainty
    }

    /// The distribution function at z standard uncertainties.
    ///
    /// An arcsine term is a shift by the sine of a uniform phase. A Student term is a normal one
    /// whose variance is divided by s = χ²/ν, where ln s has the density exp(ν (ln s − s)/2).
    fn probability_below(&self, z: f64) -> f64 {
        let Some((shape, factor)) = self.averaged else {
            return self.density_and_probability(z, self.sigma)[1];
        };
        let (mut sum, mut weights) = (0.0, 0.0);
        for node in 0..NODES {
            let share = (f64::from(node) + 0.5) / f64::from(NODES);
            let (weight, shift, sigma) = if let Distribution::Student(freedom) = shape {
                // Outside this range of ln s the density is below e⁻¹⁵ of its peak.
                let width = (60.0 / freedom.get()).sqrt();
                let lowest = -width - 30.0 / freedom.get();
                let log = lowest + share * (width - lowest);
                let weight = (freedom.get() * (log - log.exp_m1()) / 2.0).exp();
                (weight, 0.0, self.sigma.hypot(factor * (-log / 2.0).exp()))
            } else {
                (1.0, factor * shape.half_width(2.0 * share - 1.0), self.sigma)
            };
            sum += weight * self.density_and_probability(z - shift, sigma)[1];
            weights += weight;
        }
        sum / weights
    }

    /// The density and the distribution function at z of the uniform terms and a normal one.
    ///
    /// Adding a uniform term on ±a turns F(z) into (∫F(z + a) − ∫F(z − a))/2a. So k terms give a
    /// k-fold difference of the normal's k-th repeated integral. Those integrals follow from
    /// I₋₁ = φ(x/σ)/σ and I₀ = Φ(x/σ) by n Iₙ = x Iₙ₋₁ + σ² Iₙ₋₂.
    fn density_and_probability(&self, z: f64, sigma: f64) -> [f64; 2] {
        let order = self.half_widths.iter().take_while(|&&half_width| half_width > 0.0).count();
        let (half_widths, sigma) = (&self.half_widths[..order], sigma.max(f64::EPSILON));
        let mut sums = [0.0; 2];
        for corner in 0..1u32 << order {
            let signed = |(term, a): (usize, &f64)| if corner >> term & 1 == 1 { -a } else { *a };
            let x = z + half_widths.iter().enumerate().map(signed).sum::<f64>();
            let t = x / sigma;
            let mut integrals =
                [(-t * t / 2.0).exp() / TAU.sqrt() / sigma, erfc(-t / SQRT_2) / 2.0];
            for n in 1..=order {
                let [before, last] = integrals;
                integrals = [last, (x * last + sigma * sigma * before) / n as f64];
            }
            let sign = if corner.count_ones() % 2 == 1 { -1.0 } else { 1.0 };
            sums = [sums[0] + sign * integrals[0], sums[1] + sign * integrals[1]];
        }
        let volume: f64 = half_widths.iter().map(|a| 2.0 * a).product();
        sums.mapped(|sum| sum / volume)
    }

    /// The chance that the sum lies between two values, ends included.
    pub(crate) fn probability_within(&self, [low, high]: [f64; 2]) -> f64 {
        if self.standard_uncertainty == 0.0 {
            return f64::from(low <= 0.0 && 0.0 <= high);
        }
        // The upper half follows by symmetry, as the differences cancel far out in it.
        let below = |x: f64| {
            let tail = self.probability_below(-x.abs() / self.standard_uncertainty);
            if x > 0.0 { 1.0 - tail } else { tail }
        };
        (below(high) - below(low)).clamp(0.0, 1.0)
    }

    /// The half-width of the central interval that holds `coverage` of the sum.
    pub(crate) fn half_width(&self, coverage: f64) -> f64 {
        if self.averaged.is_some() {
            return self.bisected_half_width(coverage) * self.standard_uncertainty;
        }
        if self.half_widths[0] == 0.0 {
            return normal_quantile(coverage) * self.standard_uncertainty;
        }
        // The lower half is convex, so Newton's method falls from the centre without overshooting.
        let mut z = 0.0;
        for _ in 0..MOST_STEPS {
            let [density, probability] = self.density_and_probability(z, self.sigma);
            let step = (probability - (1.0 - coverage) / 2.0) / density;
            z -= step;
            if step.abs() < SETTLED * z.abs() {
                break;
            }
        }
        -z * self.standard_uncertainty
    }

    /// The same in standard uncertainties, by bisection, as a U shape misleads Newton's method.
    fn bisected_half_width(&self, coverage: f64) -> f64 {
        let covers = |z: f64| self.probability_below(-z) <= (1.0 - coverage) / 2.0;
        let mut doubled = (0..MOST_STEPS).map(|step| 2f64.powi(step as i32));
        let (mut low, mut high) = (0.0, doubled.find(|&z| covers(z)).unwrap_or(f64::INFINITY));
        while high - low > SETTLED.sqrt() * high {
            let middle = f64::midpoint(low, high);
            *(if covers(middle) { &mut high } else { &mut low }) = middle;
        }
        f64::midpoint(low, high)
    }
}

#[cfg(test)]
mod tests {
    use Distribution::{Arcsine, Normal, Triangular, Uniform};

    use super::*;
    use crate::testing::assert_close;

    fn sum(terms: &[(Distribution, f64)]) -> ErrorSum {
        ErrorSum::new(terms.iter().copied())
    }

    #[test]
    fn half_widths_match_quadrature_and_closed_forms() {
        // The first two are scipy's quadratures; see test_scipy.py.
        assert_close(sum(&[(Uniform, 1.0), (Normal, 0.2)]).half_width(0.95), 1.068_973_49, 1e-7);
        assert_close(sum(&[(Triangular, 1.0), (Normal, 0.2)]).half_width(0.95), 0.871_951_32, 1e-7);
        assert_close(sum(&[(Uniform, -2.0)]).half_width(0.95), 1.9, 1e-7);
        assert_close(sum(&[(Triangular, 1.0)]).half_width(0.96), 0.8, 1e-7);
        assert_close(sum(&[(Normal, 3.0), (Normal, 4.0)]).half_width(0.95), 5.0 * 1.959_964, 1e-6);
        assert_eq!(sum(&[(Uniform, 0.0)]).half_width(0.95), 0.0);
        // A trapezoid's two corners hold (a + b − x)²/4ab.
        let trapezoid = sum(&[(Uniform, 1.0), (Uniform, 3.0)]);
        assert_close(trapezoid.half_width(0.95), 4.0 - 0.6f64.sqrt(), 1e-7);
        // Four rectangles on ±1 leave (4 − x)⁴/192 beyond ±x.
        assert_close(sum(&[(Uniform, 1.0); 4]).half_width(0.95), 4.0 - 9.6f64.powf(0.25), 1e-7);
    }

    #[test]
    fn student_and_arcsine_terms_keep_their_shape() {
        // JCGM 100:2008, table G.2, gives these to three digits.
        for (freedom, t) in [(3.0, 3.182), (8.0, 2.306), (100.0, 1.984)] {
            let student = sum(&[(Distribution::student(freedom), 2.0)]);
            assert_close(student.half_width(0.95), 2.0 * t, 1e-3);
            assert_close(student.standard_uncertainty(), 2.0, 1e-12);
        }
        // An arcsine error on ±1 lies within sin(πp/2) with the probability p.
        assert_close(sum(&[(Arcsine, 1.0)]).half_width(0.95), 0.996_917, 2e-3);
        // Inside a wider rectangle, any bounded term leaves the rectangle's flat density.
        let flat = sum(&[(Arcsine, 1.0), (Uniform, 3.0)]);
        assert_close(flat.probability_within([-1.5, 1.5]), 0.5, 1e-9);
    }

    #[test]
    fn probabilities_match_closed_forms() {
        let trapezoid = sum(&[(Uniform, 1.0), (Uniform, 3.0)]);
        assert_close(trapezoid.probability_within([-1.0, 3.0]), 1.0 / 6.0 + 0.5 - 1.0 / 24.0, 1e-9);
        assert_eq!(trapezoid.probability_within([-1e30, 1e30]), 1.0);
        assert_eq!(trapezoid.probability_within([5.0, 1e30]), 0.0);
        assert_close(sum(&[(Normal, 2.0)]).probability_within([-2.0, 2.0]), 0.682_689_492, 1e-8);
    }
}
