//! The two ends of a range, as they are written.

use super::scale::Scale;
use super::shared_unit::{check_step, check_unit_is_not_shared};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, quoted};
use crate::scenario::key::figure::Figure;
use crate::scenario::{Key, Value};
use crate::units::number::{Decimal, rounded};
use crate::units::{Coverage, Decibels, Spelling, Unit, quantity, trimmed};

/// The ends of `FROM..TO`. A range is spaced in the terms in which they are written, and each of its
/// numbers then becomes a value as a written one would.
pub(crate) struct Ends<'a> {
    key: Key,
    texts: [&'a str; 2],
    /// In base units, and without regard to their coverage.
    pub(crate) numbers: [f64; 2],
    coverage: Option<Coverage>,
}

/// Where steps from the first end lead.
pub(super) struct Steps {
    pub(super) scale: Scale,
    /// The last number that is not beyond the second end.
    pub(super) last: f64,
    pub(super) points: f64,
}

impl<'a> Ends<'a> {
    pub(crate) fn parse(key: Key, from: &'a str, to: &'a str) -> Result<Self> {
        if !key.is_numeric() {
            return Err(Error::input(
                "a range needs a numeric key",
                format!("list values instead; it takes {}", key.range()),
            ));
        }
        check_unit_is_not_shared(key, &[from, to])?;
        let values = [key.numeric_value(from)?, key.numeric_value(to)?];
        if values.contains(&Value::Number(f64::INFINITY)) {
            let remedy = "give a large number for lossless";
            return Err(Error::input("a range needs two finite ends", remedy));
        }
        let figures = [key.figure(from)?, key.figure(to)?];
        let ends = Self {
            key,
            texts: [from, to].mapped(trimmed),
            numbers: figures.mapped(|figure| figure.number),
            coverage: figures[1].coverage.or(figures[0].coverage),
        };
        if ends.values().map(|value| value.number()) != values.map(|value| value.number()) {
            let message = format!("{} and {} are not as many σ", quoted(from), quoted(to));
            return Err(Error::input(message, "write rms, or the same k, at both ends"));
        }
        Ok(ends)
    }

    /// The value of a number in this range.
    pub(crate) fn value(&self, number: f64) -> Value {
        self.key.value_of(Figure { number, coverage: self.coverage })
    }

    pub(crate) fn values(&self) -> [Value; 2] {
        self.numbers.map(|number| self.value(number))
    }

    /// What the ends stand for if both are written in decibels. No change of a power is 0 dB.
    pub(crate) fn decibels(&self) -> Option<Decibels> {
        let decibels = self.key.decibels()?;
        let is_no_change =
            |end: usize| decibels == Decibels::PowerChange && self.numbers[end] == 0.0;
        let are_written = self.texts.mapped(Decibels::are_in);
        let are_both = (0..2).all(|end| are_written[end] || is_no_change(end));
        (are_both && are_written.contains(&true)).then_some(decibels)
    }

    /// The scale of this name, or else the one in which the ends are written.
    pub(crate) fn scale(&self, name: Option<&str>) -> Result<Scale> {
        self.checked(match name {
            Some(name) => Scale::named(name, self.key)?,
            None => self.decibels().map_or(Scale::Linear, Scale::even_in),
        })
    }

    fn checked(&self, scale: Scale) -> Result<Scale> {
        if scale.spans(self.numbers) {
            return Ok(scale);
        }
        let [from, to] = self.texts;
        let message = format!("a {} scale cannot run from {from} to {to}", scale.name());
        Err(Error::input(
            message,
            match scale {
                Scale::Decibels(_) => "give two ends that are not a perfect match",
                _ => "give two ends of one sign, neither 0",
            },
        ))
    }

    /// Reads a step, which is taken in decibels if it is written in them.
    pub(super) fn steps(&self, text: &str) -> Result<Steps> {
        let figure = self.without_coverage(text)?;
        let is_power = self.key.decibels() == Some(Decibels::Power);
        let decibels = if is_power { Some(Decibels::Power) } else { self.decibels() };
        let in_decibels = quantity::parse(&figure, Unit::Decibel).ok();
        if let Some((decibels, step)) = decibels.zip(in_decibels).filter(|_| Decibels::are_in(text))
        {
            let scale = self.checked(Scale::even_in(decibels))?;
            let start = Decimal::split(Spelling::unmarked(self.texts[0]));
            let is_negative =
                start.is_some_and(|(start, _)| start.value(0, None).unwrap_or(0.0) < 0.0);
            let step = if decibels.are_return_loss() && is_negative { -step } else { step };
            let positions = self.numbers.mapped(|end| decibels.of(end));
            let (last, points) = self.walk(positions, step, text)?;
            let last = if last == positions[1] { self.numbers[1] } else { decibels.value(last) };
            return Ok(Steps { scale, last, points });
        }
        let [from, to] = self.texts;
        if is_power && [from, to, text].into_iter().any(Decibels::are_in) {
            let message = format!("a range in dBm cannot take steps of {}", quoted(text));
            return Err(Error::input(message, "give the step in dB, like \"5 dB\""));
        }
        check_step(self.key, &figure, self.texts, (self.numbers[1] - self.numbers[0]).abs())?;
        let (last, points) =
            self.walk(self.numbers, quantity::parse(&figure, self.key.unit())?, text)?;
        Ok(Steps { scale: Scale::Linear, last, points })
    }

    /// A step is as many σ as the ends are, and may say so.
    fn without_coverage(&self, step: &str) -> Result<String> {
        match Coverage::split_off(step)? {
            None => Ok(step.into()),
            Some((coverage, figure)) if Some(coverage) == self.coverage => Ok(figure),
            Some(_) => Err(Error::input(
                format!("the step {} is not as many σ as the ends", quoted(step)),
                "write rms, or the same k, at both ends",
            )),
        }
    }

    /// The last number that steps reach, and the number of points up to it.
    fn walk(&self, [from, to]: [f64; 2], step: f64, text: &str) -> Result<(f64, f64)> {
        let steps = ((to - from) / step + 1e-9).floor();
        let range = format!("from {} to {}", self.texts[0], self.texts[1]);
        if !(0.0..f64::INFINITY).contains(&steps) || (to - from) * step < 0.0 {
            let message = format!("steps of {} never lead {range}", quoted(text));
            return Err(Error::input(message, "give a step with the range's direction"));
        }
        if steps == 0.0 && from != to {
            let message = format!("a step of {} is longer than the range {range}", quoted(text));
            return Err(Error::input(message, "check its unit, or give a shorter step"));
        }
        let last = rounded(from + steps * step, 12);
        Ok((if (last - to).abs() <= 1e-8 * step.abs() { to } else { last }, steps + 1.0))
    }
}
