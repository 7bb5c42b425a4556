//! A figure as a list of shapes, from the back to the front.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::size::Size;
use super::theme::{INK, MARGIN, PAPER};
use crate::arrays::Mapped;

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
    /// The labels that were asked for, of the horizontal and of the vertical axis.
    pub(crate) axis_labels: [Option<String>; 2],
    pub(crate) shapes: Vec<Shape>,
}

impl Drawing {
    /// Nothing but its upper margin. It grows downwards.
    pub(crate) fn blank(width: f64) -> Self {
        Self {
            title: String::new(),
            remark: String::new(),
            is_flat: false,
            width,
            height: MARGIN,
            size: None,
            is_cramped: false,
            axis_labels: [None, None],
            shapes: Vec::new(),
        }
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = &Label> {
        self.shapes
            .iter()
            .filter_map(|shape| if let Shape::Label(label) = shape { Some(label) } else { None })
    }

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
        let at = |step: usize| {
            [0, 1].mapped(|i| from[i] + (to[i] - from[i]) * step as f64 / steps as f64)
        };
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
}
