//! The tuner law fitted to the states at one frequency.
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

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::DevicePort;
use super::states::StateSet;
use crate::diagnostic::{Error, Result, Warning};
use crate::network::{REFERENCE, TunerLaw, scattering};
use crate::units::Unit;
use crate::units::number::counted;

/// The terms of the whole law, and of the law with its centre held at 50 Ω.
const ALL_TERMS: usize = 4;
const CENTRED_TERMS: usize = 2;

/// Below this ratio of singular values, a file's five digits do not tell the terms apart.
const LEAST_CONDITION: f64 = 1e-4;

/// A loss or a residual that the rounding of a file's digits can cause, in dB.
const NEGLIGIBLE_DB: f64 = 1e-3;

/// The law at one frequency of a calibration.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TunerFit {
    pub(crate) frequency: f64,
    /// How many states the file has here.
    pub(crate) states: usize,
    pub(crate) law: TunerLaw,
    /// The rms difference between the states' gains and the law's, in dB.
    pub(crate) residual_db: f64,
    /// Whether the free fit had gain at some reflection, so that the centre was held at 50 Ω.
    is_held: bool,
}

/// One state: the reflection ρ that it presents, and |S12 S21|.
type Sample = (Complex64, f64);

/// The coefficients p₀, p₁ and w.
struct Quadric {
    constant: f64,
    square: f64,
    slope: Complex64,
}

impl Quadric {
    /// Least squares on relative residuals, with the first `terms` of 1, |ρ|², Re ρ and Im ρ.
    fn fit(samples: &[Sample], terms: usize) -> Option<Self> {
        if samples.len() < terms {
            return None;
        }
        let design = DMatrix::from_fn(samples.len(), terms, |row, term| {
            let (rho, transmission) = samples[row];
            [1.0, rho.norm_sqr(), 2.0 * rho.re, 2.0 * rho.im][term] / transmission
        });
        // The count of iterations only guards against a matrix that has overflowed.
        let svd = design.try_svd(true, true, f64::EPSILON, 1000)?;
        if svd.singular_values.min() < LEAST_CONDITION * svd.singular_values.max() {
            return None;
        }
        let solution = svd.solve(&DVector::repeat(samples.len(), 1.0), 0.0).ok()?;
        let term = |index: usize| solution.as_slice().get(index).copied().unwrap_or(0.0);
        Some(Self { constant: term(0), square: term(1), slope: Complex64::new(term(2), term(3)) })
    }

    /// The best law without a pad: F (1 − |ρ|²).
    fn without_pad(samples: &[Sample]) -> Self {
        let ratios = || samples.iter().map(|(rho, passed)| (1.0 - rho.norm_sqr()) / passed);
        let gain = ratios().sum::<f64>() / ratios().map(|ratio| ratio * ratio).sum::<f64>();
        Self { constant: gain, square: -gain, slope: Complex64::ZERO }
    }

    /// −(p₀ + p₁): how far below zero the quadric lies on the rim of the chart, on average.
    fn rim_depth(&self) -> f64 {
        -(self.constant + self.square)
    }

    /// Whether the transmission ends before the rim in every direction, as a pad makes it.
    fn has_pad(&self) -> bool {
        self.rim_depth() > 2.0 * self.slope.norm()
    }

    /// The law's parameters, by inverting the module's equations.
    fn law(&self, vswr: f64) -> TunerLaw {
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

    fn residual_db(&self, samples: &[Sample]) -> f64 {
        let squares = samples.iter().map(|&(rho, transmission)| {
            let fitted =
                self.constant + self.square * rho.norm_sqr() + 2.0 * (self.slope.conj() * rho).re;
            // Where the law passes nothing at all, the miss is infinite.
            (10.0 * (fitted.max(0.0) / transmission).log10()).powi(2)
        });
        (squares.sum::<f64>() / samples.len() as f64).sqrt()
    }
}

impl TunerFit {
    pub(super) fn new(set: &StateSet, device_port: DevicePort) -> Result<Self> {
        let usable = set.states.iter().filter(|state| state.can_be_fitted());
        let samples: Vec<Sample> =
            usable.map(|state| (state.reflection(device_port), state.transmission())).collect();
        let undetermined = || {
            let message = format!(
                "at {} the tuner's law cannot be fitted to {} at port {}",
                Unit::Hertz.show(set.frequency),
                counted(samples.len() as u64, "passive state"),
                device_port as usize + 1,
            );
            let remedy = "calibrate four or more states, at several depths of the probe and all round the Smith chart";
            Error::input(message, remedy)
        };
        let free = Quadric::fit(&samples, ALL_TERMS).ok_or_else(undetermined)?;
        let (is_held, free_residual_db) = (!free.has_pad(), free.residual_db(&samples));
        let quadric = if is_held {
            let centred = Quadric::fit(&samples, CENTRED_TERMS).filter(Quadric::has_pad);
            centred.unwrap_or_else(|| Quadric::without_pad(&samples))
        } else {
            free
        };
        let reach = samples.iter().map(|(rho, _)| rho.norm()).fold(0.0, f64::max);
        let law = quadric.law((1.0 + reach) / (1.0 - reach));
        if !(law.loss_db >= 0.0 && law.far_loss_db.is_finite() && law.centre.is_finite()) {
            return Err(undetermined());
        }
        let residual_db = quadric.residual_db(&samples);
        Ok(Self {
            frequency: set.frequency,
            states: set.states.len(),
            law,
            residual_db,
            // A lossless tuner has no centre, and loses nothing by having it held.
            is_held: is_held && residual_db > free_residual_db + NEGLIGIBLE_DB,
        })
    }

    /// Whether the states scatter about the law by more than the loss that it is meant to give.
    fn is_poor(&self) -> bool {
        self.residual_db > self.law.loss_db.max(NEGLIGIBLE_DB)
    }
}

/// A warning for each kind of doubt about these fits.
pub(super) fn doubts(fits: &[TunerFit]) -> impl Iterator<Item = Warning> {
    let at = |is_doubtful: fn(&TunerFit) -> bool| {
        let mut doubtful = fits.iter().filter(|fit| is_doubtful(fit));
        let first = Unit::Hertz.show(doubtful.next()?.frequency);
        Some(match doubtful.count() {
            0 => first,
            more => format!("{first} and {more} more of its frequencies"),
        })
    };
    let held = at(|fit| fit.is_held).map(|at| {
        let message = format!(
            "at {at} the best fit would have gain at high reflections, so the centre is held at 50 Ω"
        );
        Warning::new(message, "check the analyser's calibration and any de-embedding")
    });
    let poor = at(TunerFit::is_poor).map(|at| {
        let message =
            format!("at {at} the states scatter about the tuner law by more than its loss");
        Warning::new(message, "take results there as rough, and check which port faces the device")
    });
    held.into_iter().chain(poor)
}
