//! A figure as a list of shapes, from the back to the front.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::series::{Marker, Style};
use super::theme::{INK, PAPER, paler};
use crate::plot::view::Size;

/// Rightwards and downwards from the top left corner.
pub(crate) type Spot = [f64; 2];

/// One line of text, anchored halfway up its height.
pub(crate) struct Label {
    pub(crate) text: String,
    pub(crate) at: Spot,
    pub(crate) size: f64,
    pub(crate) colour: RGBColor,
    pub(crate) anchor: HPos,
    /// Whether it reads upwards.
    pub(crate) is_turned: bool,
}

impl Label {
    pub(crate) fn new(text: impl Into<String>, at: Spot, size: f64, anchor: HPos) -> Self {
        Self { text: text.into(), at, size, colour: INK, anchor, is_turned: false }
    }
}

pub(crate) enum Shape {
    Line { through: Vec<Spot>, colour: RGBColor, width: f64 },
    Area { outline: Vec<Spot>, colour: RGBColor, opacity: f64 },
    Box { corners: [Spot; 2], colour: RGBColor },
    Disc { at: Spot, radius: f64, colour: RGBColor },
    Label(Label),
}

/// What marks a point, and stands for it in the legend.
#[derive(Clone, Copy)]
pub(crate) enum Symbol {
    /// A small, pale dot for one of many readings.
    Speck,
    Marker(Marker),
    /// A series' line with its marker.
    Curve(Style),
    Ring,
    Cross,
    Stroke,
    Dashes,
    /// A white line with dark edges, which shows on any colour.
    Contour,
    Patch,
}

/// A finished figure.
pub(crate) struct Drawing {
    pub(crate) title: String,
    pub(crate) remark: String,
    /// Whether its values hardly vary, so that a page may leave it out.
    pub(crate) is_flat: bool,
    pub(crate) width: f64,
    pub(crate) height: f64,
    /// The size that was asked for, if any.
    pub(crate) size: Option<Size>,
    /// Whether that size leaves the data too little room.
    pub(crate) is_cramped: bool,
    pub(crate) shapes: Vec<Shape>,
}

impl Drawing {
    pub(crate) fn line(&mut self, through: impl Into<Vec<Spot>>, colour: RGBColor, width: f64) {
        self.shapes.push(Shape::Line { through: through.into(), colour, width });
    }

    pub(crate) fn fill(&mut self, corners: [Spot; 2], colour: RGBColor) {
        self.shapes.push(Shape::Box { corners, colour });
    }

    pub(crate) fn label(&mut self, label: Label) {
        self.shapes.push(Shape::Label(label));
    }

    pub(crate) fn dashes(&mut self, [from, to]: [Spot; 2], colour: RGBColor) {
        // Dashes of two steps and gaps of one, with a dash at each end.
        let steps = 3 * ((to[0] - from[0]).hypot(to[1] - from[1]) / 11.0) as usize + 2;
        let at =
            |step: usize| [0, 1].map(|i| from[i] + (to[i] - from[i]) * step as f64 / steps as f64);
        (0..steps).step_by(3).for_each(|step| self.line([at(step), at(step + 2)], colour, 1.5));
    }

    pub(crate) fn contour(&mut self, segments: &[[Spot; 2]]) {
        for (colour, width) in [(INK, 4.0), (PAPER, 2.0)] {
            for &segment in segments {
                self.line(segment, colour, width);
                self.shapes.extend(segment.map(|at| Shape::Disc {
                    at,
                    radius: width / 2.0,
                    colour,
                }));
            }
        }
    }

    pub(crate) fn mark(&mut self, symbol: Symbol, at: Spot, colour: RGBColor) {
        let near = |right: f64, down: f64| [at[0] + right, at[1] + down];
        let across = [near(-11.0, 0.0), near(11.0, 0.0)];
        match symbol {
            Symbol::Speck => {
                self.shapes.push(Shape::Disc { at, radius: 2.0, colour: paler(colour, 0.5) })
            }
            Symbol::Marker(marker) => self.shapes.push(marker.shape(at, 1.0, colour)),
            Symbol::Curve(style) => {
                style.draw_line(self, &across);
                self.mark(Symbol::Marker(style.marker), at, colour);
            }
            Symbol::Ring => self.shapes.extend([
                Shape::Disc { at, radius: 4.5, colour },
                Shape::Disc { at, radius: 2.75, colour: PAPER },
            ]),
            Symbol::Cross => {
                [4.0, -4.0]
                    .into_iter()
                    .for_each(|up| self.line([near(-4.0, up), near(4.0, -up)], colour, 1.75));
            }
            Symbol::Stroke => self.line(across, colour, 1.5),
            Symbol::Dashes => self.dashes(across, colour),
            Symbol::Contour => self.contour(&[across]),
            Symbol::Patch => self.fill([near(-8.0, -6.0), near(8.0, 6.0)], colour),
        }
    }
}
