//! The law of a real tuner: its loss, and how far it reaches.

use num_complex::Complex64;

use super::{REFERENCE, Terminations, TwoPort};

/// The search for the best settings ends when a round moves the load by less than this share.
const SETTLED: f64 = 1e-12;

/// A round shrinks the error by about g², so these suffice down to 0.1 dB of loss between the tuners.
const ROUNDS: usize = 1000;

/// A tuner at one frequency. From the instrument to the device it is a constant loss, a lossless
/// transformer, a matched pad of the reference Re Z_c, and a series reactance Im Z_c.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct TunerLaw {
    /// The pad, on the device's side.
    pub(crate) loss_db: f64,
    /// The constant loss, on the instrument's side.
    pub(crate) far_loss_db: f64,
    /// Z_c in ohms: the impedance at which the tuner loses least.
    pub(crate) centre: Complex64,
    /// The highest VSWR that it can present, against 50 Ω; infinite for no limit.
    pub(crate) vswr: f64,
}

/// What a circuit needs of a [`TunerLaw`]. A *setting* is the impedance that its transformer shows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuner {
    /// The pad and the reactance, from the transformer to the device.
    pub(crate) to_device: TwoPort,
    /// The same two, from the device to the transformer.
    pub(crate) from_device: TwoPort,
    /// F: the share of power that the constant loss leaves.
    pub(crate) far_gain: f64,
    /// The largest |Γ| against 50 Ω that it can present, if there is one.
    reach: Option<f64>,
}

/// The settings of two tuners that give the most power.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BestSettings {
    /// The conjugate match is within their reach.
    Match,
    /// It is not, and these come closest.
    BeyondReach(Terminations),
}

impl Tuner {
    #[inline]
    pub(crate) fn new(law: TunerLaw) -> Self {
        let pad = TwoPort::pad(law.loss_db, law.centre.re);
        let reactance = TwoPort::series(Complex64::new(0.0, law.centre.im));
        let has_reactance = law.centre.im != 0.0;
        Self {
            to_device: if has_reactance { pad.then(&reactance) } else { pad },
            from_device: if has_reactance { reactance.then(&pad) } else { pad },
            far_gain: 10f64.powf(-law.far_loss_db / 10.0),
            reach: law.vswr.is_finite().then(|| (law.vswr - 1.0) / (law.vswr + 1.0)),
        }
    }

    /// The best settings of two such tuners round a stable `cascade`, which runs from transformer
    /// to transformer. `None` if no passive setting is within reach.
    #[inline(always)]
    pub(crate) fn best_settings(&self, cascade: &TwoPort) -> Option<BestSettings> {
        let Some(reach) = self.reach else { return Some(BestSettings::Match) };
        let matched = cascade.conjugate_match()?;
        let [[a, b], [c, d]] = self.to_device.abcd();
        let is_within = |setting: Complex64| {
            // The tuner presents volts over amperes. Its reflection needs no division by them.
            let (volts, drop) = (d * setting + b, (c * setting + a) * REFERENCE);
            (volts - drop).norm_sqr() <= reach * reach * (volts + drop).norm_sqr()
        };
        if is_within(matched.source) && is_within(matched.load) {
            return Some(BestSettings::Match);
        }
        self.settings_beyond_reach(cascade, matched, reach).map(BestSettings::BeyondReach)
    }

    /// The best settings where the conjugate match, `matched`, is not within `reach`.
    ///
    /// Each tuner in turn takes its best setting for the other's, as an operator would do it.
    /// The loss in dB is convex in the hyperbolic metric of the settings, so that finds the optimum.
    fn settings_beyond_reach(
        &self,
        cascade: &TwoPort,
        matched: Terminations,
        reach: f64,
    ) -> Option<Terminations> {
        let mut ends = matched;
        for _ in 0..ROUNDS {
            let source = self.nearest_setting(cascade.input_impedance(ends.load), reach)?;
            let load = self.nearest_setting(cascade.output_impedance(source), reach)?;
            let movement = (load - ends.load).norm_sqr() / load.norm_sqr();
            ends = Terminations::new(source, load);
            if movement < SETTLED * SETTLED {
                break;
            }
        }
        Some(ends)
    }

    /// The setting within `reach` that gives the most power to the impedance Z that it `faces`.
    ///
    /// The setting (Z\* + w Z)/(1 − w) delivers 1 − |w|² of the available power. The tuner then
    /// presents a bilinear function of w, so its reach is α |w|² + 2 Re(β w) + γ ≤ 0: a disc, whose
    /// point nearest 0 has |w| = γ/(|β| + √(|β|² − α γ)).
    fn nearest_setting(&self, faces: Complex64, reach: f64) -> Option<Complex64> {
        let [[a, b], [c, d]] = self.to_device.abcd();
        // The presented impedance less or plus 50 Ω, over a common denominator, as p + q w.
        let offset_by = |ohms: f64| {
            let (slope, constant) = (d + ohms * c, b + ohms * a);
            (slope * faces.conj() + constant, slope * faces - constant)
        };
        let ((p1, q1), (p2, q2)) = (offset_by(-REFERENCE), offset_by(REFERENCE));
        let square = reach * reach;
        let beta = q1 * p1.conj() - square * q2 * p2.conj();
        let gamma = p1.norm_sqr() - square * p2.norm_sqr();
        if gamma <= 0.0 {
            return Some(faces.conj());
        }
        // |β|² − αγ in a form that cannot cancel.
        let root = reach * (p1 * q2 - p2 * q1).norm_sqr().sqrt();
        let length = beta.norm_sqr().sqrt();
        let size = gamma / (length + root);
        let w = -size * beta.conj() / length;
        (size < 1.0).then(|| (faces.conj() + w * faces) / (1.0 - w))
    }
}
