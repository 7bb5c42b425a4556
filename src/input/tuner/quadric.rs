//! The tuner law as a quadric in the reflection, and its least-squares fits.
//!
//! A tuner that presents the reflection ρ at 50 Ω has the available gain
//! G = F (h² − |Γ|²)/(h (1 − |Γ|²)), where Γ is that reflection against the centre Z_c. With c the
//! centre's own reflection, |Γ| = |ρ − c|/|1 − c\* ρ|, and so
//!
//! |S12 S21| = G (1 − |ρ|²) = p₀ + p₁ |ρ|² + 2 Re(w\* ρ),
//!
//! p₀ − p₁ = F (1/h + h), −(p₀ + p₁) = L (1 + |c|²)/(1 − |c|²), w = L c/(1 − |c|²), L = F (1/h − h).
//!
//! That is linear in p₀, p₁ and w, so least squares needs no starting point.

use nalgebra::{DMatrix, DVector, Matrix4, Vector4};
use num_complex::Complex64;

use crate::network::{REFERENCE, TunerLaw, scattering};

/// The terms of the whole law, and of the law with its centre held at 50 Ω.
pub(super) const ALL_TERMS: usize = 4;
pub(super) const CENTRED_TERMS: usize = 2;

/// Below this ratio of singular values, a file's five digits do not tell the terms apart.
const LEAST_CONDITION: f64 = 1e-4;

/// Rounds of the robust fit, which need only come near enough to show the outliers.
const REWEIGHTINGS: usize = 25;

/// The last digit of a transmission in a file. Smaller misses all get the same weight.
const TRANSMISSION_RESOLUTION: f64 = 1e-5;

/// One state: the reflection ρ that it presents, and |S12 S21|.
pub(super) type Sample = (Complex64, f64);

/// The coefficients p₀, p₁ and w.
pub(super) struct Quadric {
    constant: f64,
    square: f64,
    slope: Complex64,
}

impl Quadric {
    /// Least squares on relative residuals, with the first `terms` of 1, |ρ|², Re ρ and Im ρ.
    pub(super) fn fit(samples: &[Sample], terms: usize) -> Option<Self> {
        if samples.len() < terms {
            return None;
        }
        let design = DMatrix::from_fn(samples.len(), terms, |row, term| {
            let (rho, transmission) = samples[row];
            terms_at(rho)[term] / transmission
        });
        // The count of iterations only guards against a matrix that has overflowed.
        let svd = design.try_svd(true, true, f64::EPSILON, 1000)?;
        if svd.singular_values.min() < LEAST_CONDITION * svd.singular_values.max() {
            return None;
        }
        let solution = svd.solve(&DVector::repeat(samples.len(), 1.0), 0.0).ok()?;
        Some(Self::new(solution.as_slice()))
    }

    /// Least absolute deviations, by reweighted least squares. A few wild states cannot move it,
    /// whereas on relative residuals a state that passes almost nothing outweighs all the others.
    pub(super) fn robust_fit(samples: &[Sample]) -> Option<Self> {
        let mut fit: Option<Self> = None;
        for _ in 0..REWEIGHTINGS {
            let (mut normal, mut moments) = (Matrix4::zeros(), Vector4::zeros());
            for &(rho, transmission) in samples {
                let miss = fit.as_ref().map_or(1.0, |fit| (fit.at(rho) - transmission).abs());
                let terms = Vector4::from(terms_at(rho));
                let weighted = terms / miss.max(TRANSMISSION_RESOLUTION);
                normal += weighted * terms.transpose();
                moments += weighted * transmission;
            }
            fit = Some(Self::new(normal.cholesky()?.solve(&moments).as_slice()));
        }
        fit
    }

    /// From p₀, p₁, Re w and Im w. Those that are missing at the end are 0.
    fn new(coefficients: &[f64]) -> Self {
        let term = |index: usize| coefficients.get(index).copied().unwrap_or(0.0);
        Self { constant: term(0), square: term(1), slope: Complex64::new(term(2), term(3)) }
    }

    /// |S12 S21| at the reflection ρ.
    fn at(&self, rho: Complex64) -> f64 {
        self.constant + self.square * rho.norm_sqr() + 2.0 * (self.slope.conj() * rho).re
    }

    /// The best law without a pad: F (1 − |ρ|²).
    pub(super) fn without_pad(samples: &[Sample]) -> Self {
        let ratios = || samples.iter().map(|(rho, passed)| (1.0 - rho.norm_sqr()) / passed);
        let gain = ratios().sum::<f64>() / ratios().map(|ratio| ratio * ratio).sum::<f64>();
        Self { constant: gain, square: -gain, slope: Complex64::ZERO }
    }

    /// −(p₀ + p₁): how far below zero the quadric lies on the rim of the chart, on average.
    fn rim_depth(&self) -> f64 {
        -(self.constant + self.square)
    }

    /// Whether the transmission ends before the rim in every direction, as a pad makes it.
    pub(super) fn has_pad(&self) -> bool {
        self.rim_depth() > 2.0 * self.slope.norm()
    }

    /// The law's parameters, by inverting the module's equations.
    pub(super) fn law(&self, vswr: f64) -> TunerLaw {
        let difference = (self.rim_depth().powi(2) - 4.0 * self.slope.norm_sqr()).sqrt();
        let sum = self.constant - self.square;
        let centre = if self.has_pad() {
            2.0 * self.slope / (self.rim_depth() + difference)
        } else {
            Complex64::ZERO
        };
        let (f_over_h, f_times_h) = ((sum + difference) / 2.0, (sum - difference) / 2.0);
        TunerLaw {
            loss_db: 5.0 * (f_over_h / f_times_h).log10(),
            far_loss_db: -5.0 * (f_over_h * f_times_h).log10(),
            centre: scattering::impedance(centre, REFERENCE),
            vswr,
        }
    }

    /// The size of a state's miss, in dB. It is infinite where the law passes nothing at all.
    pub(super) fn miss_db(&self, &(rho, transmission): &Sample) -> f64 {
        (10.0 * (self.at(rho).max(0.0) / transmission).log10()).abs()
    }

    pub(super) fn rms_miss_db(&self, samples: &[Sample]) -> f64 {
        let squares = samples.iter().map(|sample| self.miss_db(sample).powi(2));
        (squares.sum::<f64>() / samples.len() as f64).sqrt()
    }
}

fn terms_at(rho: Complex64) -> [f64; ALL_TERMS] {
    [1.0, rho.norm_sqr(), 2.0 * rho.re, 2.0 * rho.im]
}
