//! The values that a sweep gives one key.

use std::path::Path;
use std::sync::Arc;

use super::ends::{Ends, Steps};
use super::scale::Scale;
use super::shared_unit::check_unit_is_not_shared;
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::scenario::{Key, Value};
use crate::units::number::{grouped, rounded};
use crate::units::{Unit, quantity, trimmed};

/// The most points in a sweep.
pub(crate) const POINT_LIMIT: u64 = 10_000_000;

/// Evenly spaced numbers, computed as they are needed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub(crate) from: f64,
    pub(crate) to: f64,
    pub(crate) points: usize,
    pub(crate) logarithmic: bool,
}

impl Range {
    /// Inner values are rounded to 12 digits, so that a step is the number that a person types.
    pub(crate) fn at(&self, index: usize) -> f64 {
        let Self { from, to, points, logarithmic } = *self;
        let share = index as f64 / (points - 1) as f64;
        match index {
            0 => from,
            _ if index == points - 1 => to,
            _ if logarithmic => rounded(from * (to / from).powf(share), 12),
            _ => match from + (to - from) * share {
                value if value.abs() < 1e-12 * (to - from).abs() => 0.0,
                value => rounded(value, 12),
            },
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum AxisValues {
    List(Arc<[Value]>),
    Range(Range),
    /// The frequencies of the scenario's Touchstone files; none until it has such a file.
    File(Arc<[f64]>),
}

/// How the user spaced a range.
pub(crate) enum Spacing<'a> {
    Points { count: &'a str, scale: Option<&'a str> },
    Step(&'a str),
}

pub(crate) fn too_many(points: f64) -> Error {
    Error::input(
        format!("{points:.0} points are more than the limit of {}", grouped(POINT_LIMIT)),
        "use fewer points, or split the sweep into several scenarios",
    )
}

impl AxisValues {
    pub(crate) fn list(values: Vec<Value>) -> Result<Self> {
        let empty = || Error::input("the list is empty", "give at least one value");
        if values.is_empty() { Err(empty()) } else { Ok(Self::List(values.into())) }
    }

    pub(crate) fn range(key: Key, from: &str, to: &str, spacing: Spacing<'_>) -> Result<Self> {
        let ends = Ends::parse(key, from, to)?;
        let [from, to] = ends.numbers;
        let Steps { scale, last, points } = match spacing {
            Spacing::Points { count, scale } => {
                let points = quantity::parse(count, Unit::Plain)?;
                if points.fract() != 0.0 || points < if from == to { 1.0 } else { 2.0 } {
                    let message = format!("a range cannot have {} points", quoted(count));
                    return Err(Error::input(message, "give a whole number, 2 or more"));
                }
                Steps { scale: ends.scale(scale)?, last: to, points }
            }
            Spacing::Step(text) => ends.steps(text)?,
        };
        if points > POINT_LIMIT as f64 {
            return Err(too_many(points));
        }
        let logarithmic = scale == Scale::Logarithmic;
        let range = Range { from, to: last, points: points as usize, logarithmic };
        // A `Range` is even in the key's own values, so any other range is held as a list.
        let is_uneven = matches!(scale, Scale::Decibels(_)) && range.points > 2;
        if is_uneven || ends.values() != ends.numbers.map(Value::Number) {
            let number = |index: usize| match scale {
                Scale::Decibels(decibels) if (1..range.points - 1).contains(&index) => {
                    let [from, to] = [from, last].mapped(|end| decibels.of(end));
                    decibels.value(Range { from, to, ..range }.at(index))
                }
                _ => range.at(index),
            };
            return Self::list((0..range.points).map(|index| ends.value(number(index))).collect());
        }
        if logarithmic && key.is_whole() && (0..range.points).any(|i| range.at(i).fract() != 0.0) {
            let mut numbers: Vec<f64> = (0..range.points).map(|i| range.at(i).round()).collect();
            numbers.dedup();
            return Self::list(numbers.into_iter().map(Value::Number).collect());
        }
        let broken = (0..range.points)
            .take_while(|_| key.is_whole())
            .map(|i| range.at(i))
            .find(|n| n.fract() != 0.0);
        broken.map_or(Ok(Self::Range(range)), |number| {
            Err(Error::input(
                format!("the range reaches {number}, which is not whole"),
                "list the values instead",
            ))
        })
    }

    /// Reads `FROM..TO:POINTS[:log]`, `A,B,C`, `A;B;C` or `file`.
    pub(crate) fn parse(key: Key, text: &str, folder: &Path) -> Result<(Self, Option<Warning>)> {
        if key == Key::Frequency && trimmed(text) == "file" {
            return Ok((Self::File([].into()), None));
        }
        let is_mismatch = key.spelling().is_mismatch();
        if let Some((from, rest)) = text.split_once("..").filter(|_| key.is_numeric()) {
            // In 1.1:1..1.5:1:5 the second `:1` belongs to the VSWR, as the first does.
            let has_ratios = is_mismatch && from.contains(':');
            let rest = if has_ratios { rest.replacen(":1:", ":", 1) } else { rest.into() };
            let mut fields = rest.splitn(3, ':');
            let (Some(to), Some(count)) = (fields.next(), fields.next()) else {
                return Err(Error::input(
                    format!("{} has no number of points", quoted(text)),
                    "write FROM..TO:POINTS",
                ));
            };
            let to = &if has_ratios { format!("{to}:1") } else { to.into() };
            return Ok((
                Self::range(key, from, to, Spacing::Points { count, scale: fields.next() })?,
                None,
            ));
        }
        let has_only_ratios =
            is_mismatch && text.split([',', ';']).all(|item| item.matches(':').count() <= 1);
        if text.contains(':') && key.is_numeric() && !has_only_ratios {
            return Err(Error::input(
                format!("{} is not a range", quoted(text)),
                "write FROM..TO:POINTS",
            ));
        }
        let items: Vec<&str> =
            text.split(if text.contains(';') { ';' } else { ',' }).map(trimmed).collect();
        check_unit_is_not_shared(key, &items)?;
        let values = items.iter().map(|item| key.parse(item, folder)).collect::<Result<_>>()?;
        let doubtful =
            !text.contains([';', '.']) && items.iter().filter(|item| **item == "0").count() > 1;
        let warning = doubtful.then(|| {
            Warning::new(
                format!("the commas in {} were read as parting values", quoted(text)),
                "with decimal commas, part values by \";\"",
            )
        });
        Ok((Self::list(values)?, warning))
    }
}

/// One swept key.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub(crate) key: Key,
    pub(crate) values: AxisValues,
    pub(crate) place: Option<Place>,
}

impl Axis {
    pub(crate) fn len(&self) -> usize {
        match &self.values {
            AxisValues::List(values) => values.len(),
            AxisValues::Range(range) => range.points,
            AxisValues::File(frequencies) => frequencies.len().max(1),
        }
    }

    pub(crate) fn at(&self, index: usize) -> Value {
        match &self.values {
            AxisValues::List(values) => values[index].clone(),
            AxisValues::Range(range) => Value::Number(range.at(index)),
            AxisValues::File(frequencies) => {
                frequencies.get(index).copied().map_or(Value::Unset, Value::Number)
            }
        }
    }

    /// One axis with the values of both.
    #[cfg(feature = "cli")]
    pub(crate) fn followed_by(&self, later: &Self) -> Result<Self> {
        let parts = [self, later];
        if parts.iter().any(|axis| matches!(axis.values, AxisValues::File(_))) {
            let message = "a file's frequencies cannot be swept together with others";
            return Err(Error::input(message, "keep one of the two"));
        }
        if self.key.unit() != later.key.unit() {
            let [first, second] = parts.map(|axis| axis.key.show(&axis.at(axis.len() - 1)));
            return Err(Key::mixed_units(&first, &second));
        }
        let points = self.len() + later.len();
        if points as u64 > POINT_LIMIT {
            return Err(too_many(points as f64));
        }
        let values = parts.into_iter().flat_map(|axis| (0..axis.len()).map(|index| axis.at(index)));
        Ok(Self { key: self.key, values: AxisValues::List(values.collect()), place: None })
    }

    /// Every value of a list, or the ends of a range.
    pub(crate) fn extremes(&self) -> Vec<Value> {
        match &self.values {
            AxisValues::List(values) => values.to_vec(),
            _ => vec![self.at(0), self.at(self.len() - 1)],
        }
    }
}
