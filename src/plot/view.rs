//! How a figure shows its data: its title, limit, size and the ends of its axes.

use super::canvas::drawing::Drawing;
use super::canvas::heading::Entry;
use super::canvas::theme::WIDTH;
use super::data::columns::UNDRAWABLE;
use super::data::grid::Dimension;
use super::data::quantity::{Notation, Quantity};
use crate::diagnostic::{Error, Result, quoted};
use crate::table::words::uncapitalised;
use crate::units::number::Decimal;
use crate::units::{Conversion, quantity, trimmed};

/// The least width and height of a figure, in pixels.
const SMALLEST: [u32; 2] = [400, 250];
const LARGEST: u32 = 4000;

/// A figure that exceeds both is enlarged as a whole, so that its letters keep in proportion.
const ROOMIEST: [f64; 2] = [900.0, 560.0];

/// A size that the user asked for, in pixels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size(pub(super) [u32; 2]);

impl Size {
    pub(super) fn new([width, height]: [u32; 2]) -> Result<Self> {
        let [narrowest, lowest] = SMALLEST;
        if width < narrowest || height < lowest || width.max(height) > LARGEST {
            return Err(Error::input(
                format!("a figure cannot be {width}x{height} pixels"),
                format!("give a size from {narrowest}x{lowest} to {LARGEST}x{LARGEST}"),
            ));
        }
        Ok(Self([width, height]))
    }

    /// The pixels for each unit of the layout.
    pub(super) fn scale(self) -> f64 {
        let [across, down] = [0, 1].map(|i| f64::from(self.0[i]) / ROOMIEST[i]);
        across.min(down).max(1.0)
    }

    /// The width and the height in units of the layout.
    pub(super) fn lengths(self) -> [f64; 2] {
        self.0.map(|pixels| f64::from(pixels) / self.scale())
    }
}

/// The ends that the user gave an axis, in its column's unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub(super) ends: [f64; 2],
    /// For a power, how they were written.
    pub(super) notation: Notation,
}

impl Range {
    /// Reads `LO..HI`.
    pub(super) fn parse(text: &str, of: &Quantity) -> Result<Self> {
        let refuse = |fault: &str, remedy: &str| {
            Error::input(format!("the range {} {fault}", quoted(text)), remedy)
        };
        let (low, high) =
            text.split_once("..").ok_or_else(|| refuse("has no \"..\"", "write LO..HI"))?;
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
    pub(super) fn along(text: &str, dimension: &Dimension) -> Result<Self> {
        if !dimension.is_numeric() {
            let message = format!("the range {} is for an axis of names", quoted(text));
            return Err(Error::input(message, "keep the rows with some of those names instead")
                .with_flag_remedy("choose among the names with --where"));
        }
        Self::parse(text, &dimension.quantity)
    }
}

pub(super) struct View {
    pub(super) title: String,
    pub(super) limit: Option<f64>,
    pub(super) size: Option<Size>,
    pub(super) x_range: Option<Range>,
    pub(super) y_range: Option<Range>,
}

impl View {
    /// At the usual size, with axes that hold all the data.
    pub(super) fn new(title: &str, limit: Option<f64>) -> Self {
        Self { title: title.into(), limit, size: None, x_range: None, y_range: None }
    }

    /// A drawing with the title, the remark and the legend.
    pub(super) fn drawing(&self, remark: &str, legend: &[Entry]) -> Drawing {
        let width = self.size.map_or(WIDTH, |size| size.lengths()[0]);
        Drawing { size: self.size, ..Drawing::headed(&self.title, remark.trim(), legend, width) }
    }
}
