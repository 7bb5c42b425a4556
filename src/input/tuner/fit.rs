//! The tuner law fitted to the states at one frequency, without the outliers among them.

use super::quadric::{ALL_TERMS, CENTRED_TERMS, Quadric, Sample};
use super::states::{DevicePort, StateSet, listed_lines};
use crate::diagnostic::{Error, Result, Warning};
use crate::network::TunerLaw;
use crate::units::Unit;
use crate::units::number::counted;

/// A loss or a residual that the rounding of a file's digits can cause, in dB.
const NEGLIGIBLE_DB: f64 = 1e-3;

/// An outlier misses the robust fit by this many times the median miss: 5 σ of normal scatter.
const OUTLIER_MEDIANS: f64 = 7.4;

/// A smaller miss makes no outlier. Sound tuners depart this far from the law at high reflections.
const LEAST_OUTLIER_DB: f64 = 0.25;

/// With a larger rms residual, the law says nothing about a tuner's loss.
const GREATEST_RESIDUAL_DB: f64 = 1.0;

/// The law at one frequency of a calibration.
#[derive(Clone, Debug)]
pub(crate) struct TunerFit {
    pub(crate) frequency: f64,
    /// How many states the file has here.
    pub(crate) states: usize,
    pub(crate) law: TunerLaw,
    /// The rms difference between the fitted states' gains and the law's, in dB.
    pub(crate) residual_db: f64,
    /// The median size of that difference, outliers included.
    pub(crate) median_residual_db: f64,
    /// The lines of the states that are left out for being far from the law.
    pub(crate) outliers: Vec<u64>,
    /// Whether the free fit had gain at some reflection, so that the centre was held at 50 Ω.
    is_held: bool,
}

fn median_miss_db(quadric: &Quadric, samples: &[Sample]) -> f64 {
    let mut misses: Vec<f64> = samples.iter().map(|sample| quadric.miss_db(sample)).collect();
    misses.sort_by(f64::total_cmp);
    misses.get(misses.len() / 2).copied().unwrap_or(0.0)
}

impl TunerFit {
    pub(super) fn new(set: &StateSet, device_port: DevicePort) -> Result<Self> {
        let usable = set.states.iter().filter(|state| state.can_be_fitted());
        let (all, lines): (Vec<Sample>, Vec<u64>) = usable
            .map(|state| ((state.reflection(device_port), state.transmission()), state.line))
            .unzip();
        let undetermined = || {
            let message = format!(
                "at {} the tuner's law cannot be fitted to {} at port {}",
                Unit::Hertz.show(set.frequency),
                counted(all.len() as u64, "passive state"),
                device_port as usize + 1,
            );
            let remedy = "calibrate four or more states, at several depths of the probe and all round the Smith chart";
            Error::input(message, remedy)
        };
        let robust = Quadric::robust_fit(&all).ok_or_else(undetermined)?;
        let allowed_db = LEAST_OUTLIER_DB.max(OUTLIER_MEDIANS * median_miss_db(&robust, &all));
        let is_outlier = |sample: &Sample| robust.miss_db(sample) > allowed_db;
        let samples: Vec<Sample> = all.iter().copied().filter(|s| !is_outlier(s)).collect();
        let outliers = all.iter().zip(lines).filter(|(sample, _)| is_outlier(sample));

        let free = Quadric::fit(&samples, ALL_TERMS).ok_or_else(undetermined)?;
        let (is_held, free_residual_db) = (!free.has_pad(), free.rms_miss_db(&samples));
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
        let residual_db = quadric.rms_miss_db(&samples);
        Ok(Self {
            frequency: set.frequency,
            states: set.states.len(),
            law,
            residual_db,
            median_residual_db: median_miss_db(&quadric, &all),
            outliers: outliers.map(|(_, line)| line).collect(),
            // A lossless tuner has no centre, and loses nothing by having it held.
            is_held: is_held && residual_db > free_residual_db + NEGLIGIBLE_DB,
        })
    }

    /// Whether the states scatter about the law by more than the loss that it is meant to give, or
    /// too few follow it to say which are the outliers.
    pub(crate) fn is_poor(&self) -> bool {
        let (outliers, others) = (self.outliers.len(), self.states - self.outliers.len());
        self.residual_db > self.law.loss_db.clamp(NEGLIGIBLE_DB, GREATEST_RESIDUAL_DB)
            || (outliers > 0 && others <= 2 * outliers.max(ALL_TERMS))
    }

    /// The law, unless it is so far from the states that no result could rest on it.
    pub(super) fn usable_law(&self) -> Result<TunerLaw> {
        if self.residual_db <= GREATEST_RESIDUAL_DB {
            return Ok(self.law);
        }
        let message = format!(
            "at {} the states do not follow the tuner law: they miss its best fit by more than {GREATEST_RESIDUAL_DB} dB rms",
            Unit::Hertz.show(self.frequency)
        );
        Err(Error::input(message, "calibrate the tuner again, or give matching.loss instead"))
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
        let message = format!(
            "at {at} the tuner law fits poorly: the measured states scatter about the law by more than the tuner's loss, or too few states follow the law"
        );
        Warning::new(message, "take results there as rough, and check which port faces the device")
    });
    [outlier_warning(fits), held, poor].into_iter().flatten()
}

fn outlier_warning(fits: &[TunerFit]) -> Option<Warning> {
    let outliers =
        fits.iter().flat_map(|fit| fit.outliers.iter().map(|&line| (line, fit.frequency)));
    let outliers: Vec<_> = outliers.collect();
    let message = format!(
        "the fit leaves out {} far from the law that the others follow: {}",
        counted(outliers.len() as u64, "outlying state"),
        listed_lines(&outliers)?,
    );
    let remedy = "the fitted losses do not hold for them: keep the tuner out of those states, or measure them again";
    Some(Warning::new(message, remedy))
}
