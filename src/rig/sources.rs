//! The sources of random error: their keys, their draws and their sizes.

use std::ops::Index;

use crate::monte_carlo::{Distribution, Input};
use crate::scenario::{Key, Point};

/// A source of random error, in the order of its streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    StandardTolerance,
    PowerTolerance,
    Drift,
    Nonlinearity,
    Zero,
    Noise,
    Floor,
    Repeatability,
    Residual,
}

impl Source {
    pub(crate) const ALL: [Self; 9] = [
        Self::StandardTolerance,
        Self::PowerTolerance,
        Self::Drift,
        Self::Nonlinearity,
        Self::Zero,
        Self::Noise,
        Self::Floor,
        Self::Repeatability,
        Self::Residual,
    ];

    /// Its key, its first stream and its number of draws in a trial. A stream fixes a source's
    /// draws, so a new source takes new streams and the others keep theirs.
    const fn declaration(self) -> (Key, u8, u8) {
        match self {
            Self::StandardTolerance => (Key::StandardTolerance, 0, 1),
            Self::PowerTolerance => (Key::PowerTolerance, 1, 1),
            Self::Drift => (Key::Drift, 2, 1),
            Self::Nonlinearity => (Key::Nonlinearity, 3, 1),
            Self::Zero => (Key::Zero, 4, 1),
            Self::Noise => (Key::Noise, 5, 6),
            Self::Floor => (Key::Floor, 11, 6),
            Self::Repeatability => (Key::Repeatability, 17, 6),
            // Two tuners, each with a real and an imaginary part, for each reading.
            Self::Residual => (Key::Residual, 23, 24),
        }
    }

    pub(crate) fn key(self) -> Key {
        self.declaration().0
    }
}

/// The size of each source at one point: the factor on its draws, 0 when it is off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ErrorSources {
    sizes: [f64; Source::ALL.len()],
    standard: Distribution,
    /// Whether the floor has draws of its own. Otherwise one draw serves for it and the noise.
    has_own_floor: bool,
    /// The generator's stated power, in watts.
    pub(crate) power: f64,
}

impl ErrorSources {
    pub(super) fn new(point: &Point<'_>) -> Self {
        let standard = match point.choice(Key::StandardDistribution) {
            "normal" => Distribution::Normal,
            "triangular" => Distribution::Triangular,
            _ => Distribution::Uniform,
        };
        let size = |source: Source| {
            let value = point.number(source.key());
            match source {
                Source::StandardTolerance if standard == Distribution::Normal => value / 2.0,
                Source::Noise | Source::Floor => value / point.number(Key::Averages).sqrt(),
                Source::Residual if point.choice(Key::Mode) != "each" => 0.0,
                _ => value,
            }
        };
        Self {
            sizes: Source::ALL.map(size),
            standard,
            has_own_floor: false,
            power: point.number(Key::Power),
        }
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
        self.sizes[Source::StandardTolerance as usize] = 0.0;
        self.standard = Distribution::Uniform;
        self
    }

    pub(crate) fn is_on(&self, source: Source) -> bool {
        self[source] > 0.0
    }

    pub(crate) fn active(&self) -> impl Iterator<Item = Source> {
        Source::ALL.into_iter().filter(|&source| self.is_on(source))
    }

    /// A source's `number`th draw.
    pub(crate) fn input(&self, source: Source, number: usize) -> Input {
        let distribution = match source {
            Source::StandardTolerance => self.standard,
            Source::PowerTolerance | Source::Nonlinearity => Distribution::Uniform,
            _ => Distribution::Normal,
        };
        let owner =
            if source == Source::Floor && !self.has_own_floor { Source::Noise } else { source };
        Input { stream: owner.declaration().1 + number as u8, distribution }
    }

    pub(crate) fn inputs(&self, source: Source) -> impl Iterator<Item = Input> {
        (0..source.declaration().2).map(move |number| self.input(source, number.into()))
    }
}

impl Index<Source> for ErrorSources {
    type Output = f64;

    fn index(&self, source: Source) -> &f64 {
        &self.sizes[source as usize]
    }
}
