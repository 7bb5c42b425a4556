//! A vector network analyser, with the residual errors that its calibration leaves.

use std::convert::identity;
use std::sync::Arc;

use num_complex::{Complex, Complex64};

use super::rival::{AnyRival, Quotient, Rival, narrowed, reflection};
use super::sources::ErrorSources;
use super::unknown::UnknownArm;
use crate::arrays::Mapped;
use crate::diagnostic::Result;
use crate::measurement::Method;
use crate::network::{REFERENCE, TwoPort};
use crate::scenario::spec::{AnalyserConnection, RigSpec, Source};
use crate::units::Real;

pub(super) fn new(
    spec: &RigSpec,
    unknown: UnknownArm,
    sources: ErrorSources,
) -> Result<Arc<dyn AnyRival>> {
    match spec.analyser_connection {
        AnalyserConnection::Reflection => InReflection::connected(spec, unknown, sources),
        AnalyserConnection::Series => InSeries::connected(spec, unknown, sources),
    }
}

#[derive(Debug)]
struct InReflection;

impl Rival<3> for InReflection {
    const SOURCES: [Source; 3] =
        [Source::Directivity, Source::PortMatch, Source::ReflectionTracking];

    fn new(_: &RigSpec, _: &UnknownArm) -> Result<Self> {
        Ok(Self)
    }

    /// Γ_m = D + T Γ/(1 − M Γ): the three-term error model of one port.
    fn reading<F: Real>(&self, arm: &UnknownArm) -> impl Fn([Complex<F>; 3]) -> Quotient<F> + Sync {
        let (gamma, one) = (narrowed::<F>(reflection(arm)), Complex::from(F::one()));
        identity(
            #[inline(always)]
            move |[directivity, source_match, tracking]: [Complex<F>; 3]| {
                let incident = one - source_match * gamma;
                Quotient::of_waves(directivity * incident + (one + tracking) * gamma, incident)
            },
        )
    }
}

#[derive(Debug)]
struct InSeries;

impl Rival<3> for InSeries {
    const SOURCES: [Source; 3] =
        [Source::PortMatch, Source::LoadMatch, Source::TransmissionTracking];

    fn new(_: &RigSpec, _: &UnknownArm) -> Result<Self> {
        Ok(Self)
    }

    /// S21_m = T S21/((1 − M S11)(1 − N S22) − M N S21²), the forward half of the twelve-term error
    /// model without crosstalk. A series part then has Z_m = 100 Ω/S21_m − 100 Ω.
    fn reading<F: Real>(&self, arm: &UnknownArm) -> impl Fn([Complex<F>; 3]) -> Quotient<F> + Sync {
        let network = match arm.method() {
            Method::Impedance => arm.network(),
            Method::Admittance => TwoPort::series(arm.terminated()),
        };
        let [[s11, _], [s21, s22]] =
            network.s(REFERENCE).unwrap_or([[Complex64::from(f64::NAN); 2]; 2]);
        let [s11, s21, s22, round_trip] = [s11, s21, s22, s21 * s21].mapped(narrowed::<F>);
        let one = Complex::from(F::one());
        identity(
            #[inline(always)]
            move |[source_match, load_match, tracking]: [Complex<F>; 3]| {
                let mismatch = (one - source_match * s11) * (one - load_match * s22)
                    - source_match * load_match * round_trip;
                let transmitted = (one + tracking) * s21;
                Quotient {
                    numerator: (mismatch - transmitted) * F::of(2.0 * REFERENCE),
                    denominator: transmitted,
                }
            },
        )
    }
}
