//! Refuses a bare number that seems to borrow the unit of its neighbours.

use crate::diagnostic::{Error, Result, quoted};
use crate::scenario::Key;
use crate::units::number::Decimal;
use crate::units::{Conversion, Spelling, quantity, trimmed};

/// A bare number below this share of another item's value has surely lost its unit.
const DWARFED: f64 = 1e-6;

/// The ratios of a bare number to a later item's number at which it reads like an earlier step.
const EARLIER_STEPS: std::ops::RangeInclusive<f64> = 1e-4..=1.0;

/// An unusual bare number may be meant if it is within this factor of its neighbour, as the 1 W in `100mW,1` is.
const NEAR_NEIGHBOUR: f64 = 100.0;

/// Beside a return loss, a bare number of this size or more is another return loss, and no VSWR.
const LEAST_RETURN_LOSS: f64 = 5.0;

/// A bare step that cuts its range into more parts than this has lost a prefix.
const MOST_BARE_STEPS: f64 = 1e5;

/// The number and the unit of a written quantity.
fn parts(text: &str) -> Option<(f64, &str)> {
    let (number, unit) = Decimal::split(Spelling::unmarked(text))?;
    Some((number.value(0, None).ok()?, unit.trim_start()))
}

/// The number of a quantity that has no unit. 0 needs none.
fn bare_number(text: &str) -> Option<f64> {
    parts(text).filter(|&(number, unit)| unit.is_empty() && number != 0.0).map(|parts| parts.0)
}

fn is_return_loss(key: Key, unit: &str) -> bool {
    key.spelling().is_mismatch() && unit.eq_ignore_ascii_case("dB")
}

/// The unit of a written quantity, unless it is the base unit, in which a bare number is read.
fn scaled_unit(key: Key, text: &str) -> Option<&str> {
    let (_, unit) = parts(text).filter(|parts| key.is_numeric() && !parts.1.is_empty())?;
    let is_scaled = key.unit().scale(unit).is_some_and(|scale| scale != Conversion::Decimal(0));
    (is_scaled || is_return_loss(key, unit)).then_some(unit)
}

fn refusal(bare: &str, unit: &str) -> Error {
    let message = format!("{} has no unit beside a value in {unit}", quoted(bare));
    Error::input(message, format!("give each value its own unit, like {}{unit}", trimmed(bare)))
}

/// In `3..50nH` the 3 is 3 H by the rules and 3 nH by intent, so it is refused. So is the 20 in `0dBm..20`.
pub(crate) fn check_unit_is_not_shared(key: Key, items: &[&str]) -> Result<()> {
    let Some(position) = items.iter().rposition(|item| scaled_unit(key, item).is_some()) else {
        return Ok(());
    };
    let (last, unit) = parts(items[position]).unwrap_or_default();
    // In `100,1GHz` the 100 may have another prefix in mind, but hardly none.
    let neighbour = key.figure(items[position]).map_or(0.0, |figure| figure.number).abs();
    let could_share = |at: usize, bare: f64| {
        let is_dwarfed = bare.abs() < DWARFED * neighbour;
        let is_earlier_step = at < position && EARLIER_STEPS.contains(&(bare / last).abs());
        let is_far = (bare / neighbour).abs().ln().abs() > NEAR_NEIGHBOUR.ln();
        let is_unusual = match is_return_loss(key, unit) {
            true => bare >= LEAST_RETURN_LOSS,
            false => is_far && key.unit().is_unusual(bare),
        };
        is_dwarfed || is_earlier_step || is_unusual
    };
    let mut bare = items.iter().enumerate();
    let bare = bare.find(|(at, item)| bare_number(item).is_some_and(|n| could_share(*at, n)));
    bare.map_or(Ok(()), |(_, bare)| Err(refusal(bare, unit)))
}

/// A bare step is in base units. It is refused if it does not suit the range in them, or if the unit
/// of one of the `ends` gives a longer step that suits it too. `width` is the range's, in base units.
pub(super) fn check_step(key: Key, step: &str, ends: [&str; 2], width: f64) -> Result<()> {
    let Some(bare) = bare_number(step).map(f64::abs) else { return Ok(()) };
    let units = ends.into_iter().filter_map(|end| scaled_unit(key, end));
    let is_longer_and_suits = |unit: &&str| {
        let other = quantity::parse(&format!("{step}{unit}"), key.unit());
        other.is_ok_and(|other| bare < other.abs() && other.abs() <= width)
    };
    let suits = width == 0.0 || (width / MOST_BARE_STEPS..=(1.0 + 1e-9) * width).contains(&bare);
    let intended = units.clone().find(is_longer_and_suits).or(units.take(1).find(|_| !suits));
    intended.map_or(Ok(()), |unit| Err(refusal(step, unit)))
}
