//! One least-squares fit of the designs' ranks as a sum of one curve for each key.
//!
//! rank = Σ fₖ(xₖ) + residual. Each fₖ is a broken line with knots at quantiles of its key, so no
//! shape and no scale is assumed. A choice has a knot at each level. A delay or a frequency may
//! ripple faster than a broken line can follow, so its curve also has the waves that the data show.
//!
//! A full factorial is no sample of its levels but all of them. Its fit is an analysis of variance,
//! with a knot at each level and no noise.

use std::f64::consts::TAU;
use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use super::sample::{Factor, Sample, Sorted};
use super::share::Share;
use super::waves::strongest_wave;
use crate::arrays::Mapped;
use crate::scenario::Key;
use crate::study::search::ripple::can_ripple;

/// The fit needs this many designs for each coefficient, and [`SPARE_DESIGNS`] more.
const DESIGNS_PER_COEFFICIENT: usize = 3;

/// The designs that give a first idea of the residual's size.
const SPARE_DESIGNS: usize = 10;

/// Two segments can show an inner optimum, and more than 32 add nothing that matters.
const SEGMENTS: [usize; 2] = [2, 32];

/// The most waves of one key: enough for a few harmonics, or for a few frequencies of the sweep.
const MOST_WAVES: usize = 8;

/// A key is said to ripple if waves raise the variance of its curve by this factor.
const RIPPLE_GAIN: f64 = 1.2;

/// The fit's memory grows as the square of this, and its time as the cube.
pub(super) const MOST_COEFFICIENTS: usize = 1000;

/// Keys move together if the others explain over three quarters of some function of one of them.
const MOST_VARIANCE_INFLATION: f64 = 4.0;

/// The share by which the normal equations' diagonal is raised, so that singular ones can be solved.
const RIDGE: f64 = 1e-9;

/// The standard errors on each side of a 95 % interval.
const COVERAGE_FACTOR: f64 = 1.96;

/// Why a sample gives no shares.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Obstacle {
    NoKeyVaries,
    EqualBounds,
    TooFewDesigns { needed: usize },
    TooManyLevels,
    MoveTogether(Vec<Key>),
}

/// One key's part of the fit.
#[derive(Clone)]
pub(super) struct Curve {
    /// Where each design lies among the knots: 2.5 is halfway from the third to the fourth.
    pub(super) places: Vec<f64>,
    pub(super) segments: usize,
    /// The period of the first and strongest wave, in the key's base unit.
    period: Option<f64>,
    /// The variance of the heights before any wave was added.
    variance_without_waves: f64,
    /// For each wave, each design's sine and cosine.
    waves: Vec<Vec<[f64; 2]>>,
    /// The positions of its coefficients: its heights at the knots after the first, then two for each wave.
    coefficients: Range<usize>,
    /// Its height for each design, less the mean.
    pub(super) heights: Vec<f64>,
    /// By how much the other keys raise the variance of its coefficients, at most.
    pub(super) variance_inflation: f64,
}

impl Curve {
    fn new(factor: &Factor, segments: usize) -> Self {
        let order = Sorted::new(factor.values.iter().copied());
        let mut knots = order.0.clone();
        knots.dedup();
        if !factor.is_choice() && knots.len() > segments + 1 {
            let last = order.0.len() - 1;
            knots = (0..=segments).map(|knot| order.0[knot * last / segments]).collect();
            knots.dedup();
        }
        let place = |&value: &f64| {
            let next = knots.partition_point(|&knot| knot < value);
            if knots[next] == value {
                return next as f64;
            }
            let [from, at, to] = [knots[next - 1], value, knots[next]].mapped(|x| order.rank(x));
            (next - 1) as f64 + (at - from) / (to - from)
        };
        Self {
            places: factor.values.iter().map(place).collect(),
            segments: knots.len() - 1,
            period: None,
            variance_without_waves: 0.0,
            waves: Vec::new(),
            coefficients: 0..0,
            heights: Vec::new(),
            variance_inflation: 1.0,
        }
    }

    fn size(&self) -> usize {
        self.segments + 2 * self.waves.len()
    }

    fn add_wave(&mut self, factor: &Factor, period: f64) {
        let wave = |value: &f64| (TAU * value / period).sin_cos().into();
        self.waves.push(factor.values.iter().map(wave).collect());
        if self.period.is_none() {
            (self.period, self.variance_without_waves) = (Some(period), self.variance());
        }
    }

    fn variance(&self) -> f64 {
        sum_of_squares(self.heights.iter().copied()) / self.heights.len() as f64
    }

    /// The period of its ripple, if the waves matter to it.
    pub(super) fn ripple(&self) -> Option<f64> {
        self.period.filter(|_| self.variance() > RIPPLE_GAIN * self.variance_without_waves)
    }

    /// The coefficients that give a design its height, each with its weight.
    fn weights(&self, design: usize) -> impl Iterator<Item = (usize, f64)> {
        let (knot, past) = (self.places[design] as usize, self.places[design].fract());
        let around = [(knot, 1.0 - past), (knot + 1, past)].into_iter();
        let counted = around.filter(|&(knot, weight)| knot > 0 && weight > 0.0);
        let of_knots = counted.map(|(knot, weight)| (self.coefficients.start + knot - 1, weight));
        let of_waves = self.waves.iter().flat_map(move |wave| wave[design]);
        of_knots.chain((self.coefficients.start + self.segments..).zip(of_waves))
    }

    /// The largest eigenvalue of the product of its blocks of the two matrices, by power iteration.
    /// That is 1/(1 − ρ²), where ρ is its largest canonical correlation with the other keys.
    fn inflation(&self, gram: &DMatrix<f64>, inverse: &DMatrix<f64>) -> f64 {
        const ITERATIONS: usize = 30;
        let (first, size) = (self.coefficients.start, self.size());
        let [gram, inverse] = [gram, inverse].mapped(|all| all.view((first, first), (size, size)));
        let mut vector = DVector::from_fn(size, |row, _| (row as f64 + 1.0).sqrt());
        for _ in 0..ITERATIONS {
            vector = inverse * (gram * vector.normalize());
        }
        vector.norm().max(1.0)
    }
}

/// The curves, in the order of the sample's factors, and what they leave.
pub(super) struct Fit<'a> {
    pub(super) sample: &'a Sample,
    pub(super) curves: Vec<Curve>,
    pub(super) residuals: Vec<f64>,
    /// The residuals' degrees of freedom.
    pub(super) freedom: f64,
    /// Whether the designs are every combination of the keys' levels, so that no share is in doubt.
    pub(super) is_factorial: bool,
}

impl<'a> Fit<'a> {
    pub(super) fn new(sample: &'a Sample) -> Result<Self, Obstacle> {
        let is_factorial = sample.is_full_factorial();
        let curves = place_knots(sample, is_factorial)?;
        let mut fit = Self::of(sample, curves, is_factorial)?;
        // A factorial's knots leave nothing for a wave to explain.
        let may_ripple = |&key: &usize| can_ripple(sample.factors[key].key) && !is_factorial;
        for key in (0..sample.factors.len()).filter(may_ripple) {
            for _ in 0..MOST_WAVES {
                let Some(better) = fit.with_wave(key) else { break };
                fit = better;
            }
        }
        Ok(fit)
    }

    /// The fit with one more wave in a key's curve, if the residuals show one and the designs can carry it.
    fn with_wave(&self, key: usize) -> Option<Self> {
        let (factor, mut curves) = (&self.sample.factors[key], self.curves.clone());
        if factor.is_choice() || designs_needed(coefficient_count(&curves) + 2) > self.sample.len()
        {
            return None;
        }
        curves[key].add_wave(factor, strongest_wave(&factor.values, &self.residuals)?);
        Self::of(self.sample, curves, false).ok()
    }

    fn of(
        sample: &'a Sample,
        mut curves: Vec<Curve>,
        is_factorial: bool,
    ) -> Result<Self, Obstacle> {
        let mut size = 0;
        for curve in &mut curves {
            curve.coefficients = size..size + curve.size();
            size = curve.coefficients.end;
        }
        let (gram, moments) = normal_equations(&curves, &sample.ranks);
        let damped = &gram + DMatrix::from_diagonal(&(gram.diagonal() * RIDGE));
        let keys = sample.factors.iter().map(|factor| factor.key);
        let factored = damped.cholesky();
        let inverse =
            factored.ok_or_else(|| Obstacle::MoveTogether(keys.clone().collect()))?.inverse();
        let coefficients = &inverse * moments;

        let mut residuals = sample.ranks.clone();
        for curve in &mut curves {
            let height = |design| curve.weights(design).map(|(at, w)| w * coefficients[at]).sum();
            let heights: Vec<f64> = (0..sample.len()).map(height).collect();
            let mean = heights.iter().sum::<f64>() / sample.len() as f64;
            curve.heights = heights.into_iter().map(|height| height - mean).collect();
            curve.variance_inflation = curve.inflation(&gram, &inverse);
            residuals.iter_mut().zip(&curve.heights).for_each(|(left, height)| *left -= height);
        }
        let is_entangled =
            |(_, curve): &(Key, &Curve)| curve.variance_inflation > MOST_VARIANCE_INFLATION;
        let entangled: Vec<Key> =
            keys.zip(&curves).filter(is_entangled).map(|(key, _)| key).collect();
        if !entangled.is_empty() {
            return Err(Obstacle::MoveTogether(entangled));
        }
        let freedom = (sample.len() - 1 - size) as f64;
        Ok(Self { sample, curves, residuals, freedom, is_factorial })
    }

    /// The variance of what no curve explains, where that blurs the curves.
    pub(super) fn noise(&self) -> f64 {
        if self.is_factorial {
            return 0.0;
        }
        sum_of_squares(self.residuals.iter().copied()) / self.freedom
    }

    /// A key's first-order Sobol index of the rank y: S = (Σ f y − m σ²)/Σ y², where noise of
    /// variance σ² alone would give its m coefficients Σ f y = m σ².
    pub(super) fn share(&self, curve: &Curve) -> Share {
        let ranks = &self.sample.ranks;
        let explained: f64 = curve.heights.iter().zip(ranks).map(|(f, y)| f * y).sum();
        let share = (explained - curve.size() as f64 * self.noise()) / self.total();
        let terms =
            (curve.heights.iter().zip(ranks).zip(&self.residuals)).map(|((f, y), r)| f * (y + r));
        self.with_interval(share, &curve.heights, terms, curve.size())
    }

    /// What the keys' `shares` leave, which is the share of the residuals.
    pub(super) fn remainder(&self, shares: f64) -> Share {
        let terms = self.residuals.iter().map(|r| r * r);
        self.with_interval(1.0 - shares, &self.residuals, terms, coefficient_count(&self.curves))
    }

    fn total(&self) -> f64 {
        sum_of_squares(self.sample.ranks.iter().copied())
    }

    /// The delta method, for the share S of a part f of the ranks y.
    ///
    /// A design adds its own term less S y² to the error of S Σ y². It also raises by 1/n the rank
    /// of each design above it, which adds 2 (f − S y)/n of that one. The noise that m coefficients
    /// absorb is σ² χ², which adds a variance of 2 m σ⁴.
    fn with_interval(
        &self,
        share: f64,
        part: &[f64],
        terms: impl Iterator<Item = f64>,
        coefficients: usize,
    ) -> Share {
        let value = share.clamp(0.0, 1.0);
        if self.is_factorial {
            // The ridge blurs the ninth digit.
            let value = (value * 1e6).round() / 1e6;
            return Share { value, low: value, high: value };
        }
        let (ranks, count) = (&self.sample.ranks, self.sample.len() as f64);
        let mut errors: Vec<f64> = terms.zip(ranks).map(|(term, y)| term - share * y * y).collect();
        let mut above = 0.0;
        for tied in self.sample.worst_first.chunk_by(|&a, &b| ranks[a] == ranks[b]) {
            let tied_sum: f64 =
                tied.iter().map(|&at| 2.0 * (part[at] - share * ranks[at]) / count).sum();
            tied.iter().for_each(|&at| errors[at] += above + tied_sum / 2.0);
            above += tied_sum;
        }
        let mean = errors.iter().sum::<f64>() / count;
        let absorbed = 2.0 * coefficients as f64 * self.noise().powi(2);
        let variance = sum_of_squares(errors.iter().map(|error| error - mean)) + absorbed;
        let reach = COVERAGE_FACTOR * variance.sqrt() / self.total();
        Share { value, low: (value - reach).max(0.0), high: (value + reach).min(1.0) }
    }
}

fn sum_of_squares(numbers: impl Iterator<Item = f64>) -> f64 {
    numbers.map(|number| number * number).sum()
}

fn coefficient_count(curves: &[Curve]) -> usize {
    curves.iter().map(Curve::size).sum()
}

fn designs_needed(coefficients: usize) -> usize {
    DESIGNS_PER_COEFFICIENT * coefficients + SPARE_DESIGNS
}

/// The curves with as many segments as the sample can carry, and no heights yet.
fn place_knots(sample: &Sample, is_factorial: bool) -> Result<Vec<Curve>, Obstacle> {
    let varies = |factor: &&Factor| factor.values.iter().any(|&value| value != factor.values[0]);
    let keys = sample.factors.iter().filter(varies).count();
    if keys == 0 {
        return Err(Obstacle::NoKeyVaries);
    }
    let with_segments = |segments: usize| {
        Vec::from_iter(sample.factors.iter().map(|factor| Curve::new(factor, segments)))
    };
    let needed = |curves: &[Curve]| match is_factorial {
        true => 0,
        false => designs_needed(coefficient_count(curves)),
    };
    let [fewest, most] = SEGMENTS;
    // The cube root balances the detail that a curve misses against the noise that it takes up.
    let detailed = (1.5 * (sample.len() as f64).cbrt()).round() as usize;
    let affordable = (sample.len() / (2 * DESIGNS_PER_COEFFICIENT)).min(MOST_COEFFICIENTS) / keys;
    let segments =
        if is_factorial { sample.len() } else { detailed.min(affordable).clamp(fewest, most) };
    let mut curves = with_segments(segments);
    if needed(&curves) > sample.len() || coefficient_count(&curves) > MOST_COEFFICIENTS {
        curves = with_segments(fewest);
    }
    if needed(&curves) > sample.len() {
        Err(Obstacle::TooFewDesigns { needed: needed(&curves) })
    } else if coefficient_count(&curves) > MOST_COEFFICIENTS {
        Err(Obstacle::TooManyLevels)
    } else if sample.ranks.iter().all(|&rank| rank == 0.0) {
        Err(Obstacle::EqualBounds)
    } else {
        Ok(curves)
    }
}

/// XᵀX and Xᵀy for the centred weights X. They are summed design by design, so X is never stored.
fn normal_equations(curves: &[Curve], ranks: &[f64]) -> (DMatrix<f64>, DVector<f64>) {
    let size = coefficient_count(curves);
    let mut gram = DMatrix::zeros(size, size);
    let (mut sums, mut moments) = (DVector::zeros(size), DVector::zeros(size));
    for (design, rank) in ranks.iter().enumerate() {
        let weights: Vec<_> = curves.iter().flat_map(|curve| curve.weights(design)).collect();
        for &(column, weight) in &weights {
            sums[column] += weight;
            moments[column] += weight * rank;
            weights.iter().for_each(|&(row, other)| gram[(row, column)] += weight * other);
        }
    }
    gram.ger(-1.0 / ranks.len() as f64, &sums, &sums, 1.0);
    (gram, moments)
}
