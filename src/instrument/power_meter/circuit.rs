//! The cascade between the tuners' transformers, and its terminations.

use num_complex::Complex64;

use super::elements::{Element, two_port};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result};
use crate::instrument::part::own_immittance;
use crate::instrument::unknown::UnknownArm;
use crate::measurement::Arm;
use crate::network::{BestSettings, Terminations, Tuner, TwoPort, matched_gain};
use crate::scenario::spec::{MatchingMode, RigSpec};
use crate::units::Unit;

/// The search for the stability limit ends with a step below this share of it.
const LIMIT_TOLERANCE: f64 = 1e-12;

/// That search needs about four steps with strays, and one without.
const LIMIT_STEPS: usize = 30;

/// How the tuners are set for an arm's readings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tuning {
    /// To the conjugate match, anew for each reading.
    Matched,
    /// As the matching mode leaves them.
    Held(Terminations),
    /// At the best settings within their reach, which a trial's small changes do not move.
    BeyondReach(Terminations),
}

impl Tuning {
    /// The terminations, if they stay as they are.
    pub(super) fn held(self) -> Option<Terminations> {
        match self {
            Self::Matched => None,
            Self::Held(ends) | Self::BeyondReach(ends) => Some(ends),
        }
    }
}

/// The rig without its random errors. All three of its cascades are stable.
#[derive(Clone, Debug)]
pub(crate) struct Circuit {
    mode: MatchingMode,
    tuner: Tuner,
    /// All that lies before the arms.
    front: TwoPort,
    unknown: UnknownArm,
    /// The standard's own impedance in ohms, or its admittance in siemens.
    standard: Complex64,
    /// All that lies behind the arms.
    back: TwoPort,
    tunings: [Tuning; 3],
    /// Each arm's g = √(G21·G12) at those tunings.
    gains: [f64; 3],
    asymmetry: f64,
}

impl Circuit {
    /// `known` is the two-port that `spec` describes, if the caller has it already.
    pub(super) fn new(spec: &RigSpec, unknown: UnknownArm, known: Option<TwoPort>) -> Result<Self> {
        let matching = &spec.matching;
        let tuner = Tuner::new(matching.law_at(spec.frequency)?);
        let standard = own_immittance(&spec.standard, spec)?;
        let two_port = known.map_or_else(|| two_port(spec), Ok)?;
        let back = Element::cascade(&Element::AFTER_ARMS, spec, &tuner, &two_port);
        let mut circuit = Self {
            mode: matching.mode,
            tuner,
            front: Element::cascade(&Element::BEFORE_ARMS, spec, &tuner, &two_port),
            unknown,
            standard,
            back,
            tunings: [Tuning::Matched; 3],
            gains: [f64::NAN; 3],
            asymmetry: back.determinant().norm(),
        };
        let cascades = Arm::ALL.mapped(|arm| circuit.nominal_cascade(arm));
        circuit.check(&cascades)?;
        let tunings = match matching.mode {
            MatchingMode::Each => match cascades
                .each_ref()
                .mapped(|cascade| circuit.best_tuning(cascade))
            {
                [Some(unknown), Some(standard), Some(direct)] => Some([unknown, standard, direct]),
                _ => None,
            },
            MatchingMode::Once => {
                circuit.tuning_left_from(&cascades[Arm::Direct as usize]).map(|tuning| [tuning; 3])
            }
            MatchingMode::Fixed => {
                Some([Tuning::Held(Terminations::new(matching.source, matching.load)); 3])
            }
        };
        circuit.tunings = tunings.ok_or_else(|| {
            let remedy = "raise matching.vswr, or bring matching.centre nearer 50 Ω";
            Error::unmeasurable("the tuners can present nothing within their reach", remedy)
        })?;
        circuit.gains =
            Arm::ALL.mapped(|arm| circuit.gain_of(circuit.tuning(arm), &cascades[arm as usize]));
        Ok(circuit)
    }

    #[inline(always)]
    fn best_tuning(&self, cascade: &TwoPort) -> Option<Tuning> {
        Some(match self.tuner.best_settings(cascade)? {
            BestSettings::Match => Tuning::Matched,
            BestSettings::BeyondReach(ends) => Tuning::BeyondReach(ends),
        })
    }

    /// The tuning that stays when the tuners are set for `cascade` and then left.
    fn tuning_left_from(&self, cascade: &TwoPort) -> Option<Tuning> {
        match self.best_tuning(cascade)? {
            Tuning::Matched => cascade.conjugate_match().map(Tuning::Held),
            held => Some(held),
        }
    }

    fn check(&self, cascades: &[TwoPort; 3]) -> Result<()> {
        let show = |value| self.unknown.method().unit().show_rounded(value, 4);
        let passes =
            |cascade: &TwoPort| cascade.abcd().as_flattened().iter().all(|entry| entry.is_finite());
        if !cascades.iter().all(passes) {
            let remedy = "use the impedance method for a short circuit, and the admittance method for an open one";
            return Err(Error::unmeasurable("an arm blocks all signal", remedy));
        }
        if self.real_part(Arm::Standard) <= 0.0 {
            let message =
                format!("the standard's real part is {}", show(self.real_part(Arm::Standard)));
            return Err(Error::unmeasurable(message, "use a standard with a positive real part"));
        }
        let Some(unstable) = cascades.iter().find(|cascade| !cascade.is_stable()) else {
            return Ok(());
        };
        let limit =
            self.stability_limit().map(|limit| format!("; the stability limit is {}", show(limit)));
        Err(Error::unmeasurable(
            format!(
                "the two-port is unstable behind {}: K = {}{}",
                show(self.real_part(Arm::Unknown)),
                Unit::Plain.show_rounded(unstable.stability_factor(), 4),
                limit.unwrap_or_default()
            ),
            "keep above the limit, or extend it with fixture.resistance",
        ))
    }

    /// The same circuit with another real part in the unknown's arm, if that is stable. The tuners
    /// are set for it as the matching mode says.
    pub(crate) fn with_unknown(&self, real_part: f64) -> Option<Self> {
        self.with_unknown_part(Complex64::new(real_part, self.unknown.part.im))
    }

    /// The same for the unknown's whole impedance, or admittance.
    pub(crate) fn with_unknown_part(&self, part: Complex64) -> Option<Self> {
        Self { unknown: self.unknown.with_part(part), ..self.clone() }.retuned(Arm::Unknown)
    }

    /// The same for the standard's real part.
    pub(crate) fn with_standard(&self, real_part: f64) -> Option<Self> {
        Self { standard: Complex64::new(real_part, self.standard.im), ..self.clone() }
            .retuned(Arm::Standard)
    }

    fn retuned(mut self, arm: Arm) -> Option<Self> {
        let cascade = self.nominal_cascade(arm);
        let tuning = self.tuning_for(arm, &cascade)?;
        (self.tunings[arm as usize], self.gains[arm as usize]) =
            (tuning, self.gain_of(tuning, &cascade));
        Some(self)
    }

    /// How the tuners would stand if an arm had this cascade; `None` if it is unstable.
    #[inline(always)]
    fn tuning_for(&self, arm: Arm, cascade: &TwoPort) -> Option<Tuning> {
        match self.mode {
            _ if !cascade.is_stable() => None,
            MatchingMode::Each => self.best_tuning(cascade),
            MatchingMode::Once | MatchingMode::Fixed => Some(self.tuning(arm)),
        }
    }

    /// The [`Circuit::shown_gain`] of [`Circuit::with_unknown`], or NaN, without building that circuit.
    pub(super) fn shown_gain_with_unknown(&self, real_part: f64) -> f64 {
        let cascade = self.around(&self.unknown.with_real_part(real_part).network());
        let tuning = self.tuning_for(Arm::Unknown, &cascade);
        tuning.map_or(f64::NAN, |tuning| self.gain_of(tuning, &cascade) * self.far_gain())
    }

    pub(super) fn unknown(&self) -> &UnknownArm {
        &self.unknown
    }

    /// An arm's part by itself, in ohms or siemens.
    fn part(&self, arm: Arm) -> Complex64 {
        match arm {
            Arm::Unknown => self.unknown.part,
            Arm::Standard => self.standard,
            Arm::Direct => Complex64::ZERO,
        }
    }

    /// That part's nominal real part. The holder and the resonator add nothing to it.
    pub(crate) fn real_part(&self, arm: Arm) -> f64 {
        self.part(arm).re
    }

    pub(super) fn tuning(&self, arm: Arm) -> Tuning {
        self.tunings[arm as usize]
    }

    /// Whether the match of any arm that the tuners are set for is beyond their reach.
    pub(crate) fn is_beyond_reach(&self) -> bool {
        self.tunings.iter().any(|tuning| matches!(tuning, Tuning::BeyondReach(_)))
    }

    /// F²: what the constant losses of the two tuners leave of every reading.
    pub(super) fn far_gain(&self) -> f64 {
        self.tuner.far_gain * self.tuner.far_gain
    }

    /// All that the switch puts in the path for an arm. `offset` is added to the standard's real
    /// part, and passes through the holder to first order.
    #[inline(always)]
    fn network(&self, arm: Arm, offset: f64) -> TwoPort {
        let (holder, part) = (&self.unknown.holder, self.part(arm));
        match arm {
            Arm::Unknown => self.unknown.network(),
            Arm::Standard if offset != 0.0 => {
                holder.placed(holder.holding(part) + holder.slope(part) * offset)
            }
            Arm::Standard | Arm::Direct => holder.placed(holder.holding(part)),
        }
    }

    #[inline(always)]
    fn around(&self, arm: &TwoPort) -> TwoPort {
        self.front.then(arm).then(&self.back)
    }

    pub(super) fn nominal_cascade(&self, arm: Arm) -> TwoPort {
        self.around(&self.network(arm, 0.0))
    }

    /// The whole cascade, with `contact` ohms in series and `offset` added to the standard's real part.
    pub(super) fn cascade(&self, arm: Arm, contact: f64, offset: f64) -> TwoPort {
        let network = self.network(arm, offset);
        if contact == 0.0 {
            return self.around(&network);
        }
        self.around(&TwoPort::series(contact.into()).then(&network))
    }

    /// The terminations that an arm's cascade meets; `None` if they should match it and cannot.
    pub(super) fn terminations(&self, arm: Arm, cascade: &TwoPort) -> Option<Terminations> {
        self.tuning(arm).held().or_else(|| cascade.conjugate_match())
    }

    /// g = √(G21·G12) of the cascade, with `contact` ohms in series and `offset` added to the standard's real part.
    pub(super) fn mean_gain(&self, arm: Arm, contact: f64, offset: f64) -> f64 {
        if contact == 0.0 && (offset == 0.0 || arm != Arm::Standard) {
            return self.nominal_gain(arm);
        }
        self.gain_of(self.tuning(arm), &self.cascade(arm, contact, offset))
    }

    /// The same with neither.
    pub(super) fn nominal_gain(&self, arm: Arm) -> f64 {
        self.gains[arm as usize]
    }

    /// g as exact readings show it, from the generator to the meter.
    pub(crate) fn shown_gain(&self, arm: Arm) -> f64 {
        self.nominal_gain(arm) * self.far_gain()
    }

    /// |Z12/Z21|, which no arm, pad or termination changes.
    pub(super) fn asymmetry(&self) -> f64 {
        self.asymmetry
    }

    /// The chain matrix is linear in each element, so with `contact`·c ohms in series and
    /// `offset`·x added to the standard it is Σ Tᵢⱼ cⁱ xʲ over i, j ≤ 1. Returns the Tᵢⱼ that are not 0.
    pub(super) fn expansion(
        &self,
        arm: Arm,
        contact: f64,
        offset: f64,
    ) -> Vec<([usize; 2], TwoPort)> {
        let change = |element: TwoPort| {
            let [[_, b], [c, _]] = element.abcd();
            TwoPort::from_abcd([[Complex64::ZERO, b], [c, Complex64::ZERO]])
        };
        let holder = &self.unknown.holder;
        let fronts = [
            Some(self.front),
            (contact != 0.0).then(|| self.front.then(&change(TwoPort::series(contact.into())))),
        ];
        let arms = [
            Some(self.network(arm, 0.0)),
            (offset != 0.0).then(|| change(holder.placed(holder.slope(self.part(arm)) * offset))),
        ];
        let mut terms = Vec::with_capacity(4);
        for [i, j] in [[0, 0], [0, 1], [1, 0], [1, 1]] {
            if let (Some(front), Some(arm)) = (&fronts[i], &arms[j]) {
                terms.push(([i, j], front.then(arm).then(&self.back)));
            }
        }
        terms
    }

    /// The negative real part of the unknown at which K first falls to 1, if it ever does.
    ///
    /// Without strays K is a parabola in that real part, which three values determine. With them
    /// the parabola is fitted anew round each root, as in Muller's method.
    pub(super) fn stability_limit(&self) -> Option<f64> {
        let margin = |real_part: f64| {
            self.around(&self.unknown.with_real_part(real_part).network()).stability_factor() - 1.0
        };
        let (mut limit, mut width) = (0.0, self.standard.re);
        for _ in 0..LIMIT_STEPS {
            let [below, here, above] = [limit - width, limit, limit + width].mapped(margin);
            let (slope, curvature) = ((above - below) / 2.0, above.midpoint(below) - here);
            // The root of here + slope · x + curvature · x², in the form that survives a curvature of 0.
            let step =
                -2.0 * here * width / (slope + (slope * slope - 4.0 * curvature * here).sqrt());
            limit += step;
            if self.unknown.is_linear() || step.abs() <= LIMIT_TOLERANCE * limit.abs() {
                return (limit.is_finite() && limit < 0.0).then_some(limit);
            }
            width = width.min(step.abs().max(1e-4 * limit.abs()));
        }
        None
    }

    /// g = √(G21·G12) of one of its cascades; NaN if that should be matched and cannot be.
    #[inline(always)]
    fn gain_of(&self, tuning: Tuning, cascade: &TwoPort) -> f64 {
        match tuning.held().map(|ends| cascade.transducer_gains(ends)) {
            Some(gains) => (gains.forward * gains.reverse).sqrt(),
            // The denominator of K is the same in every cascade.
            None if cascade.is_stable() => {
                matched_gain(cascade.stability_numerator() / self.asymmetry)
            }
            None => f64::NAN,
        }
    }
}
