//! A slotted line: the VSWR and the position of a minimum give the reflection.

use std::convert::identity;
use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::{Complex, Complex64};

use super::rival::{AnyRival, Quotient, Rival, narrowed, reflection};
use super::sources::ErrorSources;
use super::unknown::UnknownArm;
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result};
use crate::network::REFERENCE;
use crate::scenario::spec::{RigSpec, Source};
use crate::units::Real;

/// Up to this many radians, [`small_phasor`] is good to 2 × 10⁻¹¹.
const SMALL_ANGLE: f64 = TAU / 128.0;

pub(super) fn new(
    spec: &RigSpec,
    unknown: UnknownArm,
    sources: ErrorSources,
) -> Result<Arc<dyn AnyRival>> {
    if sources[Source::MinimumPosition] <= SMALL_ANGLE {
        SlottedLine::<true>::connected(spec, unknown, sources)
    } else {
        SlottedLine::<false>::connected(spec, unknown, sources)
    }
}

/// `IS_PRECISE` says that the error of the minimum's position is a small angle, whose phasor is cheaper.
#[derive(Debug)]
struct SlottedLine<const IS_PRECISE: bool> {
    /// What the line's loss leaves of a reflection.
    round_trip: f64,
    /// The short that marks the reference plane has an inductance L, so every phase is off by 2 atan(ωL/50 Ω).
    turn_of_short: Complex64,
}

impl<const IS_PRECISE: bool> Rival<3> for SlottedLine<IS_PRECISE> {
    const SOURCES: [Source; 3] = [Source::LineStep, Source::VswrAccuracy, Source::MinimumPosition];

    fn new(spec: &RigSpec, unknown: &UnknownArm) -> Result<Self> {
        if unknown.terminated().re < 0.0 {
            return Err(Error::unmeasurable(
                "a slotted line cannot measure a negative resistance",
                "its standing wave is that of a positive one; use another instrument",
            ));
        }
        let short = TAU * spec.frequency * spec.slotted_line.short_inductance;
        let round_trip = 10f64.powf(-spec.slotted_line.loss_db / 10.0);
        let turn_of_short = Complex64::cis(2.0 * (short / REFERENCE).atan());
        Ok(Self { round_trip, turn_of_short })
    }

    /// Behind a lossless step D the probe sees Γ′ = 10^(−a/10) (Γ + D)/(1 + D\* Γ). Its VSWR,
    /// (1 + |Γ′|)/(1 − |Γ′|), is read with a relative error, and its phase with that of the
    /// minimum's position. A VSWR that is read below 1 continues the formula, to the opposite phase.
    fn reading<F: Real>(&self, arm: &UnknownArm) -> impl Fn([Complex<F>; 3]) -> Quotient<F> + Sync {
        let [gamma, turn_of_short] = [reflection(arm), self.turn_of_short].mapped(narrowed::<F>);
        let (round_trip, one) = (F::of(self.round_trip), Complex::from(F::one()));
        identity(
            #[inline(always)]
            move |[step, accuracy, position]: [Complex<F>; 3]| {
                // Both waves are multiplied by the incident one's conjugate, which makes that one real.
                let incident = one + step.conj() * gamma;
                let (reflected, incident) = ((gamma + step) * incident.conj(), incident.norm_sqr());
                let size = reflected.norm_sqr().sqrt();
                let maximum = (incident + round_trip * size) * (F::one() + accuracy.re);
                let minimum = incident - round_trip * size;
                // A perfect match has no minimum, so any phase will do.
                let (reflected, size) =
                    if size > F::zero() { (reflected, size) } else { (one, F::one()) };
                let turn = if IS_PRECISE { small_phasor(position.re) } else { phasor(position.re) };
                let turned = reflected * turn_of_short * turn;
                Quotient::of_waves(
                    turned * (maximum - minimum),
                    (size * (maximum + minimum)).into(),
                )
            },
        )
    }
}

/// e^(jθ) by Taylor's series, without a call, so that loops vectorise.
#[inline(always)]
fn small_phasor<F: Real>(radians: F) -> Complex<F> {
    let square = radians * radians;
    let series =
        |second: f64, fourth: f64| F::one() - square * (F::of(second) - square * F::of(fourth));
    Complex::new(series(1.0 / 2.0, 1.0 / 24.0), radians * series(1.0 / 6.0, 1.0 / 120.0))
}

/// The same for any angle: whole turns are taken off, and the phasor of a 64th is squared six times.
#[inline(always)]
fn phasor<F: Real>(radians: F) -> Complex<F> {
    let turns = radians * F::of(TAU.recip());
    let part = small_phasor((turns - (turns + F::of(0.5)).floor()) * F::of(TAU / 64.0));
    let whole = (0..6).fold(part, |phasor, _| phasor * phasor);
    // The squares raise the rounding of its length too, which a large VSWR would magnify.
    whole * (F::of(1.5) - F::of(0.5) * whole.norm_sqr())
}
