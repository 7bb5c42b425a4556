//! Refuses a bare number that seems to borrow the unit of its neighbours.

use crate::diagnostic::{Error, Result, quoted};
use crate::scenario::Key;
use crate::units::number::Decimal;
use crate::units::{Conversion, Spelling, trimmed};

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
    let in_base_units = key.figure(items[position]).map_or(0.0, |figure| figure.number);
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
