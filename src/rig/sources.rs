//! How each source of random error is drawn: how often, from what, and on which streams.

use std::ops::Index;

use crate::input::readings::Reading;
use crate::monte_carlo::{Distribution, Input};
use crate::scenario::spec::{MatchingMode, PerSource, RigSpec, Source};

/// How often a source is drawn anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drawn {
    /// Once for all six readings.
    PerTrial,
    PerReading,
}

/// A source's draws.
struct Streams {
    drawn: Drawn,
    /// The numbers that it takes each time.
    parts: u8,
    distribution: Distribution,
    /// A stream fixes its draws, so a new source takes new streams and the others keep theirs.
    first: u8,
}

impl Source {
    const fn streams(self) -> Streams {
        use Distribution::{Normal, Uniform};
        use Drawn::{PerReading, PerTrial};
        let (drawn, parts, distribution, first) = match self {
            Self::StandardTolerance => (PerTrial, 1, Uniform, 0),
            Self::PowerTolerance => (PerTrial, 1, Uniform, 1),
            Self::Drift => (PerTrial, 1, Normal, 2),
            Self::Nonlinearity => (PerTrial, 1, Uniform, 3),
            Self::Zero => (PerTrial, 1, Normal, 4),
            Self::Noise => (PerReading, 1, Normal, 5),
            Self::Floor => (PerReading, 1, Normal, 11),
            Self::Repeatability => (PerReading, 1, Normal, 17),
            // Two tuners, each with a real and an imaginary part.
            Self::Residual => (PerReading, 4, Normal, 23),
        };
        Streams { drawn, parts, distribution, first }
    }

    pub(crate) fn drawn(self) -> Drawn {
        self.streams().drawn
    }
}

/// The size of each source at one point: the factor on its draws, 0 when it is off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ErrorSources {
    sizes: PerSource,
    standard: Distribution,
    /// Whether the floor has draws of its own. Otherwise one draw serves for it and the noise.
    has_own_floor: bool,
    /// The generator's stated power, in watts.
    pub(crate) power: f64,
}

impl ErrorSources {
    pub(super) fn new(spec: &RigSpec) -> Self {
        let standard = spec.standard_distribution;
        let size = |source: Source| {
            let stated = spec.errors[source];
            match source {
                // A normal tolerance is stated as 2σ.
                Source::StandardTolerance if standard == Distribution::Normal => stated / 2.0,
                Source::Noise | Source::Floor => stated / spec.averages.sqrt(),
                Source::Residual if spec.matching.mode != MatchingMode::Each => 0.0,
                _ => stated,
            }
        };
        Self { sizes: PerSource::from_fn(size), standard, has_own_floor: false, power: spec.power }
    }

    /// The same distribution of readings from more draws, so that a budget can tell the floor
    /// from the noise.
    pub(crate) fn with_own_floor(self) -> Self {
        Self { has_own_floor: true, ..self }
    }

    /// Whether one draw carries both the noise and the floor.
    pub(super) fn joins_noise_and_floor(&self) -> bool {
        self.is_on(Source::Noise) && self.is_on(Source::Floor) && !self.has_own_floor
    }

    /// The same sources with an exact standard.
    pub(super) fn with_exact_standard(mut self) -> Self {
        self.sizes[Source::StandardTolerance] = 0.0;
        self.standard = Distribution::default();
        self
    }

    pub(crate) fn is_on(&self, source: Source) -> bool {
        self[source] > 0.0
    }

    pub(crate) fn active(&self) -> impl Iterator<Item = Source> {
        Source::ALL.into_iter().filter(|&source| self.is_on(source))
    }

    pub(crate) fn distribution(&self, source: Source) -> Distribution {
        match source {
            Source::StandardTolerance => self.standard,
            _ => source.streams().distribution,
        }
    }

    /// The draw of a source that a reading sees.
    pub(crate) fn input(&self, source: Source, reading: Reading) -> Input {
        self.input_part(source, reading, 0)
    }

    /// One of several draws that a source takes each time.
    pub(super) fn input_part(&self, source: Source, reading: Reading, part: u8) -> Input {
        let shares_noise = source == Source::Floor && !self.has_own_floor;
        let Streams { drawn, parts, first, .. } =
            if shares_noise { Source::Noise } else { source }.streams();
        let occasion = match drawn {
            Drawn::PerTrial => 0,
            Drawn::PerReading => reading.position() as u8,
        };
        Input { stream: first + occasion * parts + part, distribution: self.distribution(source) }
    }

    /// Every draw of a source in one trial, sorted.
    pub(crate) fn inputs(&self, source: Source) -> impl Iterator<Item = Input> {
        let Streams { drawn, parts, .. } = source.streams();
        let occasions = match drawn {
            Drawn::PerTrial => &Reading::ALL[..1],
            Drawn::PerReading => &Reading::ALL,
        };
        occasions.iter().flat_map(move |&reading| {
            (0..parts).map(move |part| self.input_part(source, reading, part))
        })
    }
}

impl Index<Source> for ErrorSources {
    type Output = f64;

    fn index(&self, source: Source) -> &f64 {
        &self.sizes[source]
    }
}
