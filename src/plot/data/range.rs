//! The ends that a user gives an axis.

use super::clock::Clock;
use super::columns::UNDRAWABLE;
use super::grid::Dimension;
use super::quantity::{Notation, Quantity};
use crate::diagnostic::{Error, Result, quoted};
use crate::table::words::uncapitalised;
use crate::units::number::Decimal;
use crate::units::{Conversion, quantity, trimmed};

/// The ends that the user gave an axis, in its column's unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub(crate) ends: [f64; 2],
    /// How they were written.
    pub(crate) notation: Notation,
}

impl Range {
    /// Reads `LO..HI`.
    pub(crate) fn parse(text: &str, of: &Quantity) -> Result<Self> {
        let refuse = |fault: &str, remedy: &str| {
            Error::input(format!("the range {} {fault}", quoted(text)), remedy)
        };
        let (low, high) =
            text.split_once("..").ok_or_else(|| refuse("has no \"..\"", "write LO..HI"))?;
        if let Notation::Time(clock) = of.notation {
            let read = |end| Some(Clock::read(trimmed(end)).filter(|time| time.0 == clock)?.1);
            let ends = read(low).zip(read(high)).filter(|(low, high)| low < high);
            let remedy = "write two times as the table does, the earlier first";
            let ends = ends.ok_or_else(|| refuse("is not one of times", remedy))?;
            return Ok(Self { ends: ends.into(), notation: of.notation });
        }
        let scale = |end| {
            let (_, written) = Decimal::split(trimmed(end))?;
            of.unit.scale(written.trim_start()).filter(|_| !written.is_empty())
        };
        let read = |end| {
            let value = quantity::parse(end, of.unit).map_err(|error| {
                error.about(format_args!("the range of {}", uncapitalised(&of.name)))
            });
            value.map(|value| of.unit.in_column(value))
        };
        let ends = [read(low)?, read(high)?];
        // In `3..50nH` the 3 is 3 H by the rules and 3 nH by intent, and in `0..10dBm` the 0 is 1 mW.
        let is_in_doubt = |bare, value: f64, other| {
            scale(bare).is_none()
                && scale(other).is_some_and(|scale| match scale {
                    Conversion::Decimal(power) => power != 0 && value != 0.0,
                    _ => true,
                })
        };
        if is_in_doubt(low, ends[0], high) || is_in_doubt(high, ends[1], low) {
            return Err(refuse("has a unit at one end only", "give each end its own unit"));
        }
        let size = ends[0].abs().max(ends[1].abs());
        if ends[1] - ends[0] <= 1e-9 * size || !(1e-90..UNDRAWABLE).contains(&size) {
            return Err(refuse(
                "cannot be an axis",
                "give two different ends of ordinary size, the lower first",
            ));
        }
        let is_level = |end| matches!(scale(end), Some(Conversion::Level(_)));
        let is_in_dbm = is_level(low) && is_level(high) && ends[0] > 0.0;
        Ok(Self { ends, notation: if is_in_dbm { Notation::Dbm } else { Notation::OwnUnit } })
    }

    /// Reads the range of an axis along which a dimension runs.
    pub(crate) fn along(text: &str, dimension: &Dimension) -> Result<Self> {
        if !dimension.is_numeric() {
            let message = format!("the range {} is for an axis of names", quoted(text));
            return Err(Error::input(message, "keep the rows with some of those names instead")
                .with_flag_remedy("choose among the names with --where"));
        }
        Self::parse(text, &dimension.quantity)
    }
}
