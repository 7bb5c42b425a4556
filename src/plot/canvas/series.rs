//! What tells one series from another, in colour and without it.

use std::f64::consts::TAU;

use plotters::style::RGBColor;

use super::drawing::{Drawing, Shape, Spot};
use super::theme::{FAILS, HOLDS, PALETTE, UNDECIDED, ramp};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result};
use crate::plot::data::grid::Dimension;
use crate::study::Verdict;

/// The most series that a reader can tell apart.
const SERIES: usize = 16;

/// The lengths of a dash and of its gap, for each further round of the markers.
const DASHES: [Option<[f64; 2]>; 3] = [None, Some([6.0, 3.0]), Some([2.0, 2.5])];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    Dot,
    Square,
    Triangle,
    Diamond,
    Wedge,
    Star,
}

impl Marker {
    const ALL: [Self; 6] =
        [Self::Dot, Self::Square, Self::Triangle, Self::Diamond, Self::Wedge, Self::Star];

    /// All markers look equally large at one `scale`.
    pub(crate) fn shape(self, at: Spot, scale: f64, colour: RGBColor) -> Shape {
        // The corners, the first one's turn from the top, and the radii that they take by turns.
        let (corners, first, radii): (u32, f64, _) = match self {
            Self::Dot => return Shape::Disc { at, radius: 3.4 * scale, colour },
            Self::Square => (4, 0.125, [4.4; 2]),
            Self::Triangle => (3, 0.0, [5.0; 2]),
            Self::Diamond => (4, 0.0, [4.6; 2]),
            Self::Wedge => (3, 0.5, [5.0; 2]),
            Self::Star => (10, 0.0, [5.6, 2.5]),
        };
        let corner = |index: u32| {
            let (sin, cos) = (TAU * (first + f64::from(index) / f64::from(corners))).sin_cos();
            let radius = scale * radii[index as usize % 2];
            [at[0] + radius * sin, at[1] - radius * cos]
        };
        Shape::Area { outline: (0..corners).map(corner).collect(), colour, opacity: 1.0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub(crate) colour: RGBColor,
    pub(crate) marker: Marker,
    dashes: Option<[f64; 2]>,
}

impl Style {
    /// One for each level.
    pub(crate) fn of_each(series: &Dimension) -> Result<Vec<Self>> {
        let count = series.len();
        if count > SERIES {
            let message =
                format!("{count} curves are more than the {SERIES} that a figure can hold");
            return Err(Error::input(message, "draw a heat map, or keep fewer of the rows")
                .with_flag_remedy(
                    "draw a heat map with --y in place of --by, or choose some with --where",
                ));
        }
        let style = |index: usize| Self {
            // The ramp's last yellow is too pale for a line.
            colour: if count <= PALETTE.len() {
                PALETTE[index]
            } else {
                ramp(0.9 * index as f64 / (count - 1) as f64)
            },
            marker: Marker::ALL[index % Marker::ALL.len()],
            dashes: DASHES[index / Marker::ALL.len()],
        };
        Ok((0..count).map(style).collect())
    }

    /// The same in every figure. Without a verdict it is the style of a single series.
    pub(crate) fn of_verdict(verdict: Option<Verdict>) -> Self {
        let (colour, marker) = match verdict {
            None => (PALETTE[0], Marker::Dot),
            Some(Verdict::Holds) => (HOLDS, Marker::Dot),
            Some(Verdict::Undecided) => (UNDECIDED, Marker::Diamond),
            Some(Verdict::Fails) => (FAILS, Marker::Triangle),
        };
        Self { colour, marker, dashes: None }
    }

    pub(crate) fn draw_line(self, drawing: &mut Drawing, through: &[Spot]) {
        const WIDTH: f64 = 2.0;
        let Some([dash, gap]) = self.dashes else {
            return drawing.line(through, self.colour, WIDTH);
        };
        // How far into its pattern the line is at the start of each segment.
        let mut phase = 0.0;
        for (&from, &to) in through.iter().zip(&through[1..]) {
            let length = (to[0] - from[0]).hypot(to[1] - from[1]);
            let at = |along: f64| {
                [0, 1].mapped(|i| from[i] + (to[i] - from[i]) * (along / length).clamp(0.0, 1.0))
            };
            let starts = (0..).map(|index| f64::from(index) * (dash + gap) - phase);
            for start in starts
                .take_while(|&start| start < length)
                .filter(|start| start + dash > 0.0 && length > 0.0)
            {
                drawing.line([at(start), at(start + dash)], self.colour, WIDTH);
            }
            phase = (phase + length) % (dash + gap);
        }
    }
}
