//! The weighted least-squares estimator.

use super::{Estimate, Failure, stability_factor};
use crate::arrays::{Mapped, array_from_fn};
use crate::diagnostic::Error;
use crate::measurement::{NAMES, Reading, Readings};
use crate::units::Real;

/// The scatter of single readings, which weights the fit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Noise {
    /// For each of the six readings, its variance over its square.
    pub(crate) relative_variances: [f64; 6],
    /// The variance of a reading over the reading, from leakage, in watts.
    pub(crate) leakage: f64,
    /// For each, its standard deviation at zero power, in watts.
    pub(crate) floors: [f64; 6],
}

impl Noise {
    /// A meter whose reading P has the variance (`relative` · P)² + `floor`², with `floor` in watts.
    pub fn new(relative: f64, floor: f64) -> crate::Result<Self> {
        if [relative, floor].iter().all(|size| (0.0..f64::INFINITY).contains(size)) {
            return Ok(Self {
                relative_variances: [relative * relative; 6],
                leakage: 0.0,
                floors: [floor; 6],
            });
        }
        Err(Error::input(
            format!("the noise is {relative} and the floor {floor} W"),
            "give finite values of 0 or more",
        ))
    }

    pub(crate) fn relative_variance(&self, reading: Reading) -> f64 {
        self.relative_variances[reading.position()]
    }

    pub(crate) fn floor(&self, reading: Reading) -> f64 {
        self.floors[reading.position()]
    }

    /// The variance of a reading of `watts`, in W².
    pub(crate) fn variance(&self, reading: Reading, watts: f64) -> f64 {
        self.relative_variance(reading) * watts * watts
            + self.leakage * watts.abs()
            + self.floor(reading) * self.floor(reading)
    }
}

/// [`Noise`] for readings in units of the stated power, scaled to stay clear of underflow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weights<F> {
    /// The three forward readings come first, here and in `floors`.
    relative: [F; 6],
    leakage: F,
    floors: [F; 6],
}

impl<F: Real> Weights<F> {
    pub(crate) fn new(noise: &Noise, power: f64) -> Self {
        /// An arm whose readings are both exact would have an infinite weight. Each reading
        /// counts as having at least this share of the largest variance.
        const LEAST_SHARE: f64 = 1e-8;
        let floors = noise.floors.mapped(|floor| (floor / power).powi(2));
        let leakage = noise.leakage / power;
        let largest = noise.relative_variances.into_iter().chain(floors).fold(leakage, f64::max);
        if largest == 0.0 {
            // Exact readings fit under any weights.
            return Self { relative: [F::one(); 6], leakage: F::zero(), floors: [F::zero(); 6] };
        }
        let relative = |reading: usize| match noise.relative_variances[reading] / largest {
            0.0 if floors[reading] == 0.0 && leakage == 0.0 => LEAST_SHARE,
            share => share,
        };
        Self {
            relative: array_from_fn(|reading| F::of(relative(reading))),
            leakage: F::of(leakage / largest),
            floors: floors.mapped(|floor| F::of(floor / largest)),
        }
    }

    /// The same in another precision.
    pub(crate) fn narrowed<N: Real>(&self) -> Weights<N> {
        let narrowed = |weight: F| N::of(weight.widened());
        Weights {
            relative: self.relative.mapped(narrowed),
            leakage: narrowed(self.leakage),
            floors: self.floors.mapped(narrowed),
        }
    }

    /// The variance of the reading at `position`, if its true value is `power`.
    #[inline(always)]
    fn variance(&self, position: usize, power: F) -> F {
        (self.relative[position] * power.abs() + self.leakage) * power.abs() + self.floors[position]
    }

    /// The best F for an arm's readings f and r at the ratio q, and the arm's weight w.
    #[inline(always)]
    pub(crate) fn project(&self, arm: usize, [forward, reverse]: [F; 2], q: F) -> (F, F) {
        let (expected, lever) = (q * forward, q * self.variance(arm, forward));
        let weight = (self.variance(arm + 3, expected) + q * lever).recip();
        (forward + lever * (reverse - expected) * weight, weight)
    }

    /// Adds an arm's terms to Σ w F f and Σ w F r, whose quotient is the refined q.
    #[inline(always)]
    pub(crate) fn add_to_sums(&self, arm: usize, readings: [F; 2], q: F, sums: (F, F)) -> (F, F) {
        let (fitted, weight) = self.project(arm, readings, q);
        let lever = fitted * weight;
        (sums.0 + lever * readings[0], sums.1 + lever * readings[1])
    }
}

/// The four unknowns behind six readings, in units of the stated power.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit<F = f64> {
    /// The true forward reading F of each arm.
    pub(crate) forward: [F; 3],
    /// q = |Z12/Z21|², the ratio of reverse to forward power in every arm.
    pub(crate) q: F,
}

impl<F: Real> Fit<F> {
    /// Minimises Σ (f − F)²/v_f + (r − qF)²/v_r over the arms.
    ///
    /// For a given q the best F is f + q v_f w (r − q f), with w = 1/(v_r + q² v_f), and the best q
    /// solves Σ w F (r − q f) = 0 (York, *Canadian Journal of Physics* 44, 1966). q = Σr/Σf is
    /// already within the noise, so one refinement leaves an error of second order in it.
    pub(crate) fn new(f: [F; 3], r: [F; 3], weights: &Weights<F>) -> Self {
        let start = Self::first_ratio(f, r);
        let (of_forward, of_reverse) = (0..3).fold((F::zero(), F::zero()), |sums, arm| {
            weights.add_to_sums(arm, [f[arm], r[arm]], start, sums)
        });
        let q = of_reverse / of_forward;
        Self { forward: [0, 1, 2].mapped(|arm| weights.project(arm, [f[arm], r[arm]], q).0), q }
    }

    /// q = Σr/Σf.
    #[inline(always)]
    pub(crate) fn first_ratio(f: [F; 3], r: [F; 3]) -> F {
        (r[0] + r[1] + r[2]) / (f[0] + f[1] + f[2])
    }

    /// Re Z_X / Re Z_0; NaN unless every F is positive, every g = F√q is below 1 and K_0 > K_direct.
    ///
    /// Equation 5 with K = (1 + qF²)/(2F√q) is F₀ (F_d − F_X)(1 − q F_X F_d) over
    /// F_X (F_d − F₀)(1 − q F₀ F_d). √q cancels, so q need not be positive.
    #[inline(always)]
    pub(crate) fn contrast_ratio(&self) -> F {
        let Self { forward: [unknown, standard, direct], q } = *self;
        let contrast = |arm: F| (direct - arm) * (F::one() - q * direct * arm);
        let ratio = standard * contrast(unknown) / (unknown * contrast(standard));
        let is_passive = (q * unknown * unknown < F::one()) & (q * direct * direct < F::one());
        if (unknown > F::zero()) & (standard > F::zero()) & (direct > standard) & is_passive {
            ratio
        } else {
            F::nan()
        }
    }
}

impl Fit {
    pub(crate) fn of(readings: &Readings, noise: &Noise) -> Self {
        let relative = |powers: [f64; 3]| powers.mapped(|watts| watts / readings.power);
        Self::new(
            relative(readings.forward),
            relative(readings.reverse),
            &Weights::new(noise, readings.power),
        )
    }
}

/// The estimate from a weighted fit of all six readings.
///
/// Reverse over forward power is |Z12/Z21|² in all three arms, so six readings hold only four
/// unknowns. The fit leans on whichever readings are clear of the floor, and needs no positive
/// reverse reading. Without noise it equals [`paper`](super::paper()).
pub fn weighted(readings: &Readings, noise: &Noise) -> Result<Estimate, Failure> {
    Failure::check_references(readings)?;
    let fit = Fit::of(readings, noise);
    let real_part = readings.standard * fit.contrast_ratio();
    if real_part.is_finite() {
        let k = fit.forward.mapped(|forward| stability_factor(forward, fit.q * forward));
        return Ok(Estimate { real_part, k_unknown: k[0], k_standard: k[1], k_direct: k[2] });
    }
    if !fit.forward.iter().all(|&forward| forward > 0.0) {
        Failure::unless_positive(NAMES.into_iter().zip(readings.sequence()))?;
    }
    let is_passive = fit.forward.iter().all(|forward| fit.q * forward * forward < 1.0);
    Err(if is_passive { Failure::NoContrast } else { Failure::GainTooHigh })
}
