//! A number as it is written, which for the size of an error may be a multiple of its σ.
//!
//! Each key has its own measure of size: a σ, a half-width or a radius. A figure with `rms` or a
//! coverage factor is converted to that measure, so that the error has the σ that the figure states.

use std::f64::consts::SQRT_2;

use crate::diagnostic::{Error, Result, quoted};
use crate::monte_carlo::Distribution;
use crate::scenario::spec::Source;
use crate::scenario::spread::SpreadForm;
use crate::scenario::{Key, Value};
use crate::units::number::rounded;
use crate::units::{Coverage, Decibels, Spelling, Unit};

/// The digits of a converted figure, which keep it short enough to read in a table.
const DIGITS: usize = 12;

/// The digits of a figure that a message offers.
const OFFERED_DIGITS: usize = 4;

/// What the value of a key that sizes an error is. The manual's method gives each one's formula.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Sigma,
    /// Of a uniform error.
    HalfWidth,
    /// The half-width of the error that `standard.distribution` chooses.
    ChosenHalfWidth,
    /// Of a complex error.
    RmsMagnitude,
    /// Of a complex error, whose real and imaginary part each have half of it as their σ.
    Radius,
}

impl Source {
    fn measure(self) -> Measure {
        match self {
            Self::Noise
            | Self::Floor
            | Self::Zero
            | Self::Drift
            | Self::Repeatability
            | Self::SwitchRepeatability => Measure::Sigma,
            Self::PowerTolerance
            | Self::Nonlinearity
            | Self::Linearity
            | Self::SwitchImbalance
            | Self::Correction
            | Self::VswrAccuracy
            | Self::MinimumPosition => Measure::HalfWidth,
            Self::StandardTolerance => Measure::ChosenHalfWidth,
            Self::Residual | Self::SwitchLeakage => Measure::RmsMagnitude,
            Self::Directivity
            | Self::PortMatch
            | Self::LoadMatch
            | Self::ReflectionTracking
            | Self::TransmissionTracking
            | Self::LineStep
            | Self::BridgeAccuracy
            | Self::ShortResidual
            | Self::OpenResidual => Measure::Radius,
        }
    }

    /// The value of its key at which a complex error is `factor` times as large as at `value`.
    fn enlarged(self, value: f64, factor: f64) -> f64 {
        match self {
            Self::SwitchLeakage | Self::Directivity | Self::PortMatch | Self::LoadMatch => {
                value - 20.0 * factor.log10()
            }
            Self::ReflectionTracking | Self::TransmissionTracking => {
                20.0 * (1.0 + factor * (10f64.powf(value / 20.0) - 1.0)).log10()
            }
            Self::LineStep => {
                Decibels::Vswr.value(Decibels::Vswr.of(value) - 20.0 * factor.log10())
            }
            _ => factor * value,
        }
    }
}

/// The tolerance at which an error of this distribution has the standard deviation `sigma`.
pub(crate) fn half_width(sigma: f64, distribution: Distribution) -> f64 {
    let half_width = match distribution {
        // A normal error has no half-width, and its tolerance is defined as 2σ.
        Distribution::Normal => 2.0 * sigma,
        _ => sigma / distribution.standard_uncertainty(),
    };
    rounded(half_width, DIGITS)
}

impl Value {
    /// The standard's tolerance that has this σ.
    pub(crate) fn deviation(sigma: f64, distribution: Distribution) -> Self {
        Self::Deviation { sigma, half_width: half_width(sigma, distribution) }
    }
}

/// A written number in base units, and how many σ it says that it is.
#[derive(Clone, Copy)]
pub(crate) struct Figure {
    pub(crate) number: f64,
    pub(crate) coverage: Option<Coverage>,
}

impl Key {
    /// Reads a finite figure, without checking its range.
    pub(crate) fn figure(self, text: &str) -> Result<Figure> {
        let (spelling, source) = (self.spelling(), self.declaration().source);
        let may_have_coverage = source.is_some() || spelling == Spelling::Spread;
        let stated = if may_have_coverage { Coverage::split_off(text)? } else { None };
        let Some((coverage, figure)) = stated else {
            let number = spelling.parse(text, self.unit())?;
            return self.check_level(text, number).map(|()| Figure { number, coverage: None });
        };
        let number = spelling.parse(&figure, self.unit())?;
        if self.is_spread() {
            return self
                .check_level(text, number)
                .map(|()| Figure { number, coverage: Some(coverage) });
        }
        let Some(source) = source else {
            return Err(Error::input(
                format!("{} is stated as a multiple of σ, but this is a limit", quoted(text)),
                "give the limit alone, and as claim.coverage the share that must keep within it",
            ));
        };
        // These are the key's values for a complex error whose parts, or whose magnitude, have an rms of 1.
        let (measure, per_sigma) = match (source.measure(), coverage) {
            (Measure::RmsMagnitude, Coverage::Factor(_)) => ("rms magnitude", [SQRT_2, 1.0]),
            (Measure::Radius, _) => ("radius, not its σ", [2.0, SQRT_2]),
            _ => return Ok(Figure { number, coverage: Some(coverage) }),
        };
        let [of_parts, of_magnitude] = per_sigma.map(|size| {
            let value = source.enlarged(number, size / coverage.factor());
            self.unit().show_rounded(value, OFFERED_DIGITS)
        });
        Err(Error::input(
            format!("{} has two meanings, as this error is complex", quoted(text)),
            format!(
                "this key is the error's {measure}: write {of_parts} if your figure is for its real and \
                 imaginary parts each, or {of_magnitude} if it is for its magnitude"
            ),
        ))
    }

    /// The value that a figure gives this key. The standard's error counts as uniform until a
    /// scenario takes the value.
    pub(crate) fn value_of(self, Figure { number, coverage }: Figure) -> Value {
        let Some(factor) = coverage.map(Coverage::factor) else { return Value::Number(number) };
        let sigma = if factor == 1.0 { number } else { rounded(number / factor, DIGITS) };
        let Some(source) = self.declaration().source else {
            let form = SpreadForm { shape: Some(Distribution::Normal), ..SpreadForm::default() };
            return Value::Spread { size: sigma, form };
        };
        match source.measure() {
            Measure::HalfWidth => Value::Number(half_width(sigma, Distribution::Uniform)),
            Measure::ChosenHalfWidth => Value::deviation(sigma, Distribution::Uniform),
            Measure::Sigma | Measure::RmsMagnitude | Measure::Radius => Value::Number(sigma),
        }
    }

    /// What a number of decibels stands for, if this key takes them in place of its own unit.
    pub(crate) fn decibels(self) -> Option<Decibels> {
        match (self.spelling(), self.unit()) {
            (Spelling::Vswr, _) => Some(Decibels::Vswr),
            (Spelling::Reflection, _) => Some(Decibels::Reflection),
            (_, Unit::Watt) => Some(Decibels::Power),
            (_, Unit::PowerRatio) => Some(Decibels::PowerChange),
            _ => None,
        }
    }
}
