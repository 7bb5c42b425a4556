//! A bridge, or the RF I-V meter that has taken its place.

use std::convert::identity;
use std::sync::Arc;

use num_complex::Complex;

use super::rival::{AnyRival, Quotient, Rival, narrowed};
use super::sources::ErrorSources;
use super::unknown::UnknownArm;
use crate::diagnostic::Result;
use crate::scenario::spec::{RigSpec, Source};
use crate::units::Real;

pub(super) fn new(
    spec: &RigSpec,
    unknown: UnknownArm,
    sources: ErrorSources,
) -> Result<Arc<dyn AnyRival>> {
    Bridge::connected(spec, unknown, sources)
}

#[derive(Debug)]
struct Bridge;

impl Rival<3> for Bridge {
    const SOURCES: [Source; 3] =
        [Source::BridgeAccuracy, Source::ShortResidual, Source::OpenResidual];

    fn new(_: &RigSpec, _: &UnknownArm) -> Result<Self> {
        Ok(Self)
    }

    /// Z_m = Z (1 + a) + Z_s + Y_o Z², in ohms: a relative error, and what compensation leaves of
    /// the fixture's short and open, to first order.
    fn reading<F: Real>(&self, arm: &UnknownArm) -> impl Fn([Complex<F>; 3]) -> Quotient<F> + Sync {
        let ohms = narrowed::<F>(arm.terminated());
        identity(
            #[inline(always)]
            move |[accuracy, short, open]: [Complex<F>; 3]| Quotient {
                numerator: ohms + ohms * (accuracy + open * ohms) + short,
                denominator: F::one().into(),
            },
        )
    }
}
