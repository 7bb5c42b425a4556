//! A source of random error as studies see it, whether it is built in or stated by the user.

use super::sources::ErrorSources;
use crate::measurement::Drawn;
use crate::monte_carlo::{Distribution, Input};
use crate::scenario::Key;
use crate::scenario::spec::{RigSpec, Source};
use crate::scenario::spread::{Amount, Spread};

/// Where a source comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SourceKind {
    BuiltIn(Source),
    /// A line of `[error]`.
    OfReadings,
    /// A line of `[uncertain]`, by its position among the point's uncertain values.
    OfHardware(usize),
}

/// One source of random error that is on at a point.
#[derive(Clone, Debug)]
pub(crate) struct RandomSource {
    /// The name of the key that gives its size.
    pub(crate) name: &'static str,
    pub(crate) kind: SourceKind,
    pub(crate) distribution: Distribution,
    pub(crate) drawn: Drawn,
    /// The draws that decide it. Those of correlated keys overlap.
    pub(crate) inputs: Vec<Input>,
}

impl RandomSource {
    pub(super) fn stated(spread: &Spread, kind: SourceKind, inputs: Vec<Input>) -> Self {
        Self { name: spread.name, kind, distribution: spread.shape, drawn: spread.per, inputs }
    }

    /// Its size as its key states it in the scenario of this `rig`.
    pub(crate) fn size(&self, rig: &RigSpec) -> Amount {
        match self.kind {
            SourceKind::BuiltIn(source) => {
                Amount { number: rig.errors[source], unit: Key::of_source(source).unit() }
            }
            _ => {
                let spread = rig.spreads.iter().find(|spread| spread.name == self.name);
                spread.map_or(Amount::ZERO, |spread| spread.size)
            }
        }
    }

    /// That size over the standard uncertainty of one draw. `None` if the error does not grow in
    /// proportion to the size, as with an isolation in dB.
    pub(crate) fn divisor(&self, rig: &RigSpec) -> Option<f64> {
        let of_shape = self.distribution.standard_uncertainty().recip();
        let SourceKind::BuiltIn(source) = self.kind else { return Some(of_shape) };
        match source {
            Source::Noise | Source::Floor => Some(rig.averages.sqrt()),
            Source::StandardTolerance if self.distribution == Distribution::Normal => Some(2.0),
            // The size is a radius, and the real and the imaginary part each have half of it as their σ.
            Source::ReflectionTracking
            | Source::TransmissionTracking
            | Source::BridgeAccuracy
            | Source::ShortResidual
            | Source::OpenResidual => Some(2.0),
            Source::Residual
            | Source::SwitchLeakage
            | Source::Directivity
            | Source::PortMatch
            | Source::LoadMatch
            | Source::LineStep => None,
            _ => Some(of_shape),
        }
    }
}

impl ErrorSources {
    /// The built-in sources that are on, then the stated errors of readings.
    pub(crate) fn random_sources(&self) -> impl Iterator<Item = RandomSource> {
        let built_in = self.active().map(|source| RandomSource {
            name: Key::of_source(source).name(),
            kind: SourceKind::BuiltIn(source),
            distribution: self.distribution(source),
            drawn: source.drawn(),
            inputs: self.inputs(source).collect(),
        });
        let stated = |error| RandomSource::stated(error, SourceKind::OfReadings, error.inputs());
        built_in.chain(self.random_stated().map(stated))
    }
}
