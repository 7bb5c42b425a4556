//! How each source of random error is drawn: how often, from what, and on which streams.

use std::f64::consts::{FRAC_1_SQRT_2, LN_10, TAU};
use std::ops::Index;

use crate::measurement::{Arm, Drawn, Reading, ReadingOrder};
use crate::monte_carlo::{Distribution, Input, Stream};
use crate::scenario::Key;
use crate::scenario::spec::{
    AnalyserConnection, CorrectionMode, InstrumentKind, MatchingMode, PerSource, RigSpec, Source,
};
use crate::scenario::spread::Spread;

/// In metres per second, exactly.
const SPEED_OF_LIGHT: f64 = 299_792_458.0;

/// c = (n + j n′)/2 has the variance of a point drawn evenly from the unit disc. A residual is its
/// stated radius times c, so each of its two normal parts has this share of the radius.
const SHARE_OF_RADIUS: f64 = 0.5;

/// The value of each input in one trial.
pub(crate) type Draw<'a> = &'a dyn Fn(Input) -> f64;

/// The trial in which one input is a standard deviation above 0, and all others are 0.
pub(crate) fn one_deviation_of(moved: Input) -> impl Fn(Input) -> f64 {
    move |input| if input == moved { moved.distribution.standard_uncertainty() } else { 0.0 }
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
    #[inline]
    const fn streams(self) -> Streams {
        use Distribution::{Normal, Uniform};
        use Drawn::{PerArm, PerReading, PerTrial};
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
            Self::Linearity => (PerReading, 1, Uniform, 47),
            Self::SwitchImbalance => (PerArm, 1, Uniform, 53),
            Self::SwitchRepeatability => (PerReading, 1, Normal, 56),
            // In phase with the signal, and in quadrature.
            Self::SwitchLeakage => (PerReading, 2, Normal, 62),
            // The resonator's term, the rest, and the holder's.
            Self::Correction => (PerTrial, 3, Uniform, 74),
            // A residual has a real and an imaginary part.
            Self::Directivity => (PerTrial, 2, Normal, 77),
            Self::PortMatch => (PerTrial, 2, Normal, 79),
            Self::LoadMatch => (PerTrial, 2, Normal, 81),
            Self::ReflectionTracking => (PerTrial, 2, Normal, 83),
            Self::TransmissionTracking => (PerTrial, 2, Normal, 85),
            Self::LineStep => (PerTrial, 2, Normal, 87),
            Self::VswrAccuracy => (PerTrial, 1, Uniform, 89),
            Self::MinimumPosition => (PerTrial, 1, Uniform, 90),
            Self::BridgeAccuracy => (PerTrial, 2, Normal, 91),
            Self::ShortResidual => (PerTrial, 2, Normal, 93),
            Self::OpenResidual => (PerTrial, 2, Normal, 95),
        };
        Streams { drawn, parts, distribution, first }
    }

    pub(crate) fn drawn(self) -> Drawn {
        self.streams().drawn
    }
}

/// The errors of an instrument at one point. A built-in source has a size: the factor on its draws, 0 when it is off.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ErrorSources {
    sizes: PerSource,
    /// A bit for each source that is on, by its number. Most are off, so loops over them all would be slow.
    on: u32,
    standard: Distribution,
    /// Whether the floor has draws of its own. Otherwise one draw serves for it and the noise.
    has_own_floor: bool,
    /// The generator's stated power, in watts.
    pub(crate) power: f64,
    pub(super) order: ReadingOrder,
    /// The errors of readings that the user states. Each has a size or an offset.
    pub(crate) stated: Vec<Spread>,
}

impl ErrorSources {
    pub(super) fn new(spec: &RigSpec) -> Self {
        let standard = spec.standard_distribution;
        let is_in_series = spec.analyser_connection == AnalyserConnection::Series;
        let size = |source: Source| {
            let stated = spec.errors[source];
            match source {
                // A normal tolerance is stated as 2σ.
                Source::StandardTolerance if standard == Distribution::Normal => stated / 2.0,
                Source::Noise | Source::Floor => stated / spec.averages.sqrt(),
                Source::Residual if spec.matching.mode != MatchingMode::Each => 0.0,
                Source::Correction if spec.correction == CorrectionMode::None => 0.0,
                // In nepers of power, so that a draw x scales a reading by exp(size · x).
                Source::SwitchImbalance | Source::SwitchRepeatability => stated * LN_10 / 10.0,
                // The amplitude of each of its two parts.
                Source::SwitchLeakage => 10f64.powf(-stated / 20.0) * FRAC_1_SQRT_2,
                Source::Directivity | Source::ReflectionTracking if is_in_series => 0.0,
                Source::LoadMatch | Source::TransmissionTracking if !is_in_series => 0.0,
                Source::Directivity | Source::PortMatch | Source::LoadMatch => {
                    10f64.powf(-stated / 20.0) * SHARE_OF_RADIUS
                }
                Source::ReflectionTracking | Source::TransmissionTracking => {
                    (10f64.powf(stated / 20.0) - 1.0) * SHARE_OF_RADIUS
                }
                Source::LineStep => (stated - 1.0) / (stated + 1.0) * SHARE_OF_RADIUS,
                // In radians of the reflection's phase, as the wave passes the distance twice.
                Source::MinimumPosition => 2.0 * TAU * spec.frequency * stated / SPEED_OF_LIGHT,
                Source::BridgeAccuracy | Source::ShortResidual | Source::OpenResidual => {
                    stated * SHARE_OF_RADIUS
                }
                _ => stated,
            }
        };
        let acts_on_readings = |spread: &&Spread| {
            spread.hardware.is_none()
                && spec.instrument == InstrumentKind::PowerMeter
                && (spread.is_random() || spread.has_offset())
        };
        const { assert!(Source::ALL.len() <= u32::BITS as usize) };
        let (mut sizes, mut on) = (PerSource::default(), 0);
        for source in Source::ALL {
            if Key::of_source(source).serves(spec.instrument) {
                sizes[source] = size(source);
                on |= u32::from(sizes[source] > 0.0) << source as u32;
            }
        }
        Self {
            on,
            sizes,
            standard,
            has_own_floor: false,
            power: spec.power,
            order: spec.reading_order,
            stated: spec.spreads.iter().filter(acts_on_readings).copied().collect(),
        }
    }

    /// The same distribution of readings from more draws, so that a budget can tell the floor
    /// from the noise.
    pub(crate) fn with_own_floor(self) -> Self {
        Self { has_own_floor: true, ..self }
    }

    /// Whether one draw carries both the noise and the floor.
    #[inline]
    pub(super) fn joins_noise_and_floor(&self) -> bool {
        self.is_on(Source::Noise) && self.is_on(Source::Floor) && !self.has_own_floor
    }

    /// Only the sources that an arm's readings depend on, so that equal arms compare as equal.
    #[inline]
    pub(super) fn of_arm(&self, arm: Arm) -> Self {
        let mut of_arm = self.clone();
        of_arm.switch_off(Source::Correction);
        if arm != Arm::Standard {
            of_arm.switch_off(Source::StandardTolerance);
            of_arm.standard = Distribution::default();
        }
        of_arm
    }

    fn switch_off(&mut self, source: Source) {
        self.sizes[source] = 0.0;
        self.on &= !(1 << source as u32);
    }

    /// A number that equal sizes share with equal `others`, and different ones seldom do.
    pub(super) fn digest<const N: usize>(&self, others: [f64; N]) -> u64 {
        // The multiplier is 2⁶⁴ over the golden ratio, which spreads every bit.
        let mix = |digest: u64, number: f64| {
            (digest.rotate_left(5) ^ number.to_bits()).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        // Sizes are added before they are mixed, as a long chain of products would be slow.
        let turned = |source: Source| self[source].to_bits().rotate_left(2 * source as u32);
        let sizes = self.active().map(turned).fold(0, u64::wrapping_add);
        let stated = self.stated.iter().flat_map(|error| [error.size.number, error.offset.number]);
        others.into_iter().chain(stated).fold(mix(sizes, self.power), mix)
    }

    /// Whether both take the same draws, whatever their sizes.
    pub(crate) fn draws_like(&self, other: &Self) -> bool {
        (self.on, self.standard, self.has_own_floor)
            == (other.on, other.standard, other.has_own_floor)
            && self.stated == other.stated
    }

    #[inline]
    pub(crate) fn is_on(&self, source: Source) -> bool {
        self[source] > 0.0
    }

    /// The stated errors that have a random part.
    pub(crate) fn random_stated(&self) -> impl Iterator<Item = &Spread> {
        self.stated.iter().filter(|error| error.is_random())
    }

    /// The built-in sources that are on.
    pub(crate) fn active(&self) -> impl Iterator<Item = Source> {
        let mut left = self.on;
        std::iter::from_fn(move || {
            let next = Source::ALL.get(left.trailing_zeros() as usize)?;
            left &= left - 1;
            Some(*next)
        })
    }

    #[inline]
    pub(crate) fn distribution(&self, source: Source) -> Distribution {
        match source {
            Source::StandardTolerance => self.standard,
            _ => source.streams().distribution,
        }
    }

    /// One of the draws of a source that is drawn once for each trial.
    #[inline]
    pub(crate) fn trial_input(&self, source: Source, part: u8) -> Input {
        self.input_part(source, Reading::ALL[0], part)
    }

    /// One of the draws of a source that a reading sees, at the source's size.
    pub(crate) fn drawn(&self, source: Source, reading: Reading, part: u8, draw: Draw<'_>) -> f64 {
        if self.is_on(source) {
            self[source] * draw(self.input_part(source, reading, part))
        } else {
            0.0
        }
    }

    /// The draws that the active sources need, sorted.
    pub(crate) fn all_inputs(&self) -> Vec<Input> {
        let mut inputs: Vec<Input> = self.active().flat_map(|source| self.inputs(source)).collect();
        inputs.extend(self.random_stated().flat_map(Spread::inputs));
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }

    /// One of the draws of a source that a reading sees.
    #[inline]
    pub(crate) fn input_part(&self, source: Source, reading: Reading, part: u8) -> Input {
        let shares_noise = source == Source::Floor && !self.has_own_floor;
        let Streams { drawn, parts, first, .. } =
            if shares_noise { Source::Noise } else { source }.streams();
        let stream = Stream::numbered(first + drawn.occasion(reading) * parts + part);
        Input { stream, distribution: self.distribution(source) }
    }

    /// Every draw of a source in one trial, sorted.
    #[inline]
    pub(crate) fn inputs(&self, source: Source) -> impl Iterator<Item = Input> {
        let Streams { drawn, parts, .. } = source.streams();
        // The first reading to see each draw.
        let is_first = move |reading: &Reading| {
            let earlier = &Reading::ALL[..reading.position()];
            earlier.iter().all(|&earlier| drawn.occasion(earlier) != drawn.occasion(*reading))
        };
        Reading::ALL.into_iter().filter(is_first).flat_map(move |reading| {
            (0..parts).map(move |part| self.input_part(source, reading, part))
        })
    }
}

impl Index<Source> for ErrorSources {
    type Output = f64;

    #[inline]
    fn index(&self, source: Source) -> &f64 {
        &self.sizes[source]
    }
}
