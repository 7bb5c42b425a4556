//! The values that a sweep gives one key.

use std::path::Path;
use std::sync::Arc;

use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::scenario::{Key, Value};
use crate::units::number::{Decimal, grouped, rounded};
use crate::units::quantity;
use crate::units::trimmed;
use crate::units::{Conversion, Spelling};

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

/// The number and the unit of a written quantity.
fn parts(text: &str) -> Option<(f64, &str)> {
    let (number, unit) = Decimal::split(Spelling::unmarked(text))?;
    Some((number.value(0, None).ok()?, unit.trim_start()))
}

/// A bare number below this share of another item's value has surely lost its unit.
const DWARFED: f64 = 1e-6;

/// The ratios of a bare number to a later item's number at which it reads like an earlier step.
const EARLIER_STEPS: std::ops::RangeInclusive<f64> = 1e-4..=1.0;

/// In `3..50nH` the 3 is 3 H by the rules and 3 nH by intent, so it is refused.
pub(crate) fn check_unit_is_not_shared(key: Key, items: &[&str]) -> Result<()> {
    let has_scaled_unit = |item: &&str| {
        parts(item).is_some_and(|(_, unit)| {
            let is_scaled =
                key.unit().scale(unit).is_some_and(|scale| scale != Conversion::Decimal(0));
            let is_return_loss = key.spelling().is_mismatch() && unit.eq_ignore_ascii_case("dB");
            !unit.is_empty() && (is_scaled || is_return_loss)
        })
    };
    let Some(position) = items.iter().rposition(has_scaled_unit).filter(|_| key.is_numeric())
    else {
        return Ok(());
    };
    let (last, unit) = parts(items[position]).unwrap_or_default();
    // In `100,1GHz` the 100 may have another prefix in mind, but hardly none.
    let in_base_units = key.number(items[position]).unwrap_or(0.0);
    let could_share = |&(at, item): &(usize, &&str)| {
        parts(item).is_some_and(|(bare, unit)| {
            let is_dwarfed = bare.abs() < DWARFED * in_base_units.abs();
            let is_earlier_step = at < position && EARLIER_STEPS.contains(&(bare / last).abs());
            unit.is_empty() && bare != 0.0 && (is_dwarfed || is_earlier_step)
        })
    };
    items.iter().enumerate().find(could_share).map_or(Ok(()), |(_, bare)| {
        let message = format!("{} has no unit beside a value in {unit}", quoted(bare));
        let remedy = format!("give each value its own unit, like {}{unit}", trimmed(bare));
        Err(Error::input(message, remedy))
    })
}

impl Key {
    /// Whether a value is written in dBm or the like.
    pub(crate) fn is_level(self, text: &str) -> bool {
        parts(text)
            .is_some_and(|(_, unit)| matches!(self.unit().scale(unit), Some(Conversion::Level(_))))
    }

    /// Reads the ends of `FROM..TO`.
    pub(crate) fn ends(self, from: &str, to: &str) -> Result<[f64; 2]> {
        if !self.is_numeric() {
            return Err(Error::input(
                "a range needs a numeric key",
                format!("list values instead; it takes {}", self.range()),
            ));
        }
        check_unit_is_not_shared(self, &[from, to])?;
        let ends = [self.number(from)?, self.number(to)?];
        let open =
            || Error::input("a range needs two finite ends", "give a large number for lossless");
        if ends.iter().all(|end| end.is_finite()) { Ok(ends) } else { Err(open()) }
    }
}

impl AxisValues {
    pub(crate) fn list(values: Vec<Value>) -> Result<Self> {
        let empty = || Error::input("the list is empty", "give at least one value");
        if values.is_empty() { Err(empty()) } else { Ok(Self::List(values.into())) }
    }

    pub(crate) fn range(
        key: Key,
        from_text: &str,
        to_text: &str,
        spacing: Spacing<'_>,
    ) -> Result<Self> {
        let [from, to] = key.ends(from_text, to_text)?;
        let is_level = |text| key.is_level(text);
        let (to, points, logarithmic) = match spacing {
            Spacing::Points { count, scale } => {
                let points = quantity::parse(count, crate::units::Unit::Plain)?;
                if points.fract() != 0.0 || points < if from == to { 1.0 } else { 2.0 } {
                    let message = format!("a range cannot have {} points", quoted(count));
                    return Err(Error::input(message, "give a whole number, 2 or more"));
                }
                let logarithmic = match scale {
                    None => is_level(from_text) && is_level(to_text),
                    Some("log") => true,
                    Some("linear") => false,
                    Some(other) => {
                        return Err(Error::input(
                            format!("{} is not a scale", quoted(other)),
                            "use log or linear",
                        ));
                    }
                };
                (to, points, logarithmic)
            }
            Spacing::Step(text) if [from_text, to_text, text].into_iter().any(is_level) => {
                return Err(Error::input(
                    "a range in dBm cannot take a step",
                    "give points; they are spaced evenly in dB",
                ));
            }
            Spacing::Step(text) => {
                let step = quantity::parse(text, key.unit())?;
                let steps = ((to - from) / step + 1e-9).floor();
                if !(0.0..f64::INFINITY).contains(&steps) {
                    let message = format!(
                        "steps of {} never lead from {from_text} to {to_text}",
                        quoted(text)
                    );
                    return Err(Error::input(message, "give a step with the range's direction"));
                }
                let last = rounded(from + steps * step, 12);
                let end = match steps {
                    0.0 => from,
                    _ if (last - to).abs() <= 1e-8 * step.abs() => to,
                    _ => last,
                };
                (end, steps + 1.0, false)
            }
        };
        if points > POINT_LIMIT as f64 {
            return Err(too_many(points));
        }
        if logarithmic && !(from.signum() == to.signum() && (to / from).is_normal()) {
            let message = format!("a log scale cannot run from {from_text} to {to_text}");
            return Err(Error::input(message, "give two ends of one sign, neither 0"));
        }
        let range = Range { from, to, points: points as usize, logarithmic };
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

    /// Every value of a list, or the ends of a range.
    pub(crate) fn extremes(&self) -> Vec<Value> {
        match &self.values {
            AxisValues::List(values) => values.to_vec(),
            _ => vec![self.at(0), self.at(self.len() - 1)],
        }
    }
}
