//! The size of a figure: in pixels for a screen, or in millimetres for print.

use std::fmt;

use super::theme::SMALL_SIZE;
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, quoted};
use crate::units::number::{exact, rounded};

/// The least width and height of a figure, and the greatest of either, in pixels.
const LEAST_PIXELS: [u32; 2] = [400, 250];
const MOST_PIXELS: u32 = 4000;

/// The same in millimetres.
const LEAST_PRINTED: [f64; 2] = [70.0, 40.0];
const MOST_PRINTED: f64 = 300.0;

/// A figure with more pixels than both is enlarged as a whole, so that its letters keep in proportion.
const LARGEST_UNSCALED: [f64; 2] = [900.0, 560.0];

pub(crate) const MM_PER_INCH: f64 = 25.4;

/// In print, a figure's small text is 8 points high whatever its size.
pub(crate) const POINTS_PER_UNIT: f64 = 8.0 / SMALL_SIZE;
const MM_PER_UNIT: f64 = POINTS_PER_UNIT * MM_PER_INCH / 72.0;

/// One column of a journal that has two, as the IEEE's do.
const COLUMN: &str = "3.5 in";

/// A size that the user asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Size {
    Pixels([u32; 2]),
    /// In millimetres. Without a height, the figure takes the one that it needs.
    Printed {
        width: f64,
        height: Option<f64>,
    },
}

impl Size {
    pub(crate) fn of_pixels([width, height]: [u32; 2]) -> Result<Self> {
        let [narrowest, lowest] = LEAST_PIXELS;
        if width < narrowest || height < lowest || width.max(height) > MOST_PIXELS {
            return Err(Error::input(
                format!("a figure cannot be {width}x{height} pixels"),
                format!("give a size from {narrowest}x{lowest} to {MOST_PIXELS}x{MOST_PIXELS}"),
            ));
        }
        Ok(Self::Pixels([width, height]))
    }

    /// Reads `800x500`, `88x66mm`, `3.5in` or `column`.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let refusal = || {
            let remedy =
                "give pixels like 800x500, a printed size like 88mm or 3.5x2.5in, or column";
            Error::input(format!("{} is not a size", quoted(text)), remedy)
        };
        let lower = text.trim().to_lowercase().replace('×', "x");
        let lower = if lower == "column" { COLUMN } else { &lower };
        let units = [("mm", 1.0), ("cm", 10.0), ("in", MM_PER_INCH)];
        let Some((unit, factor)) = units.into_iter().find(|unit| lower.ends_with(unit.0)) else {
            let (width, height) = lower.split_once('x').ok_or_else(refusal)?;
            let [width, height] =
                [width, height].map(|side| side.trim().parse().map_err(|_| refusal()));
            return Self::of_pixels([width?, height?]);
        };
        let length = |side: &str| {
            let number = side.trim().trim_end_matches(unit).trim().parse::<f64>();
            number.map(|number| rounded(factor * number, 6)).map_err(|_| refusal())
        };
        let (width, height) = match lower.split_once('x') {
            Some((width, height)) => (length(width)?, Some(length(height)?)),
            None => (length(lower)?, None),
        };
        let size = Self::Printed { width, height };
        let [narrowest, lowest] = LEAST_PRINTED;
        let fits = |length, least| (least..=MOST_PRINTED).contains(&length);
        if !fits(width, narrowest) || !height.is_none_or(|height| fits(height, lowest)) {
            return Err(Error::input(
                format!("a figure cannot be {size}"),
                format!(
                    "give a size from {narrowest}x{lowest} to {MOST_PRINTED}x{MOST_PRINTED} mm"
                ),
            ));
        }
        Ok(size)
    }

    /// The pixels or millimetres for each unit of the layout.
    pub(crate) fn scale(self) -> f64 {
        let Self::Pixels(pixels) = self else { return MM_PER_UNIT };
        let [across, down] = [0, 1].mapped(|i| f64::from(pixels[i]) / LARGEST_UNSCALED[i]);
        across.min(down).max(1.0)
    }

    /// In units of the layout.
    pub(crate) fn width(self) -> f64 {
        match self {
            Self::Pixels([width, _]) => f64::from(width) / self.scale(),
            Self::Printed { width, .. } => width / self.scale(),
        }
    }

    /// In units of the layout, if it is given.
    pub(crate) fn height(self) -> Option<f64> {
        match self {
            Self::Pixels([_, height]) => Some(f64::from(height) / self.scale()),
            Self::Printed { height, .. } => Some(height? / self.scale()),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Pixels([width, height]) => write!(f, "{width}x{height} pixels"),
            Self::Printed { width, height: None } => write!(f, "{} mm", exact(width)),
            Self::Printed { width, height: Some(height) } => {
                write!(f, "{}x{} mm", exact(width), exact(height))
            }
        }
    }
}
