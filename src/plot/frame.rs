//! What all figures share: the title, the remark, the legend and the axes.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::drawing::{Drawing, Label, Spot, Symbol};
use super::theme::*;
use crate::diagnostic::shortened;
use crate::table::wrap;

/// The most characters of a title or a remark.
const LONGEST_TEXT: usize = 500;

/// One entry of a legend.
pub(super) type Entry = (Symbol, RGBColor, String);

/// The rectangle that holds the data.
pub(super) struct Frame {
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) left: f64,
    pub(super) right: f64,
    pub(super) top: f64,
    pub(super) bottom: f64,
}

/// Breaks text into lines, and a word that is longer than a line too.
fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let measure = |text: &str| text_width(text, size);
    let split = |piece: String| match measure(piece.trim_end()) <= width {
        true => vec![piece],
        false => piece.chars().map(String::from).collect(),
    };
    let pieces: Vec<String> =
        wrap::pieces(&shortened(text, LONGEST_TEXT)).into_iter().flat_map(split).collect();
    wrap::lines(&pieces, width, measure)
}

/// Drops ticks evenly until their labels, each as long as `extent` says, stay apart.
pub(super) fn thinned(mut scale: Axis, length: f64, extent: impl Fn(&str) -> f64) -> Axis {
    let is_clear = |stride: &usize| {
        let kept = scale.ticks.iter().step_by(*stride);
        kept.clone().zip(kept.skip(1)).all(|(a, b)| {
            (scale.share(b.0) - scale.share(a.0)) * length >= (extent(&a.1) + extent(&b.1)) / 2.0
        })
    };
    let stride = (1..).find(is_clear).unwrap_or(1);
    scale.ticks = scale.ticks.into_iter().step_by(stride).collect();
    scale
}

pub(super) fn widest_tick(scale: &Axis) -> f64 {
    scale.ticks.iter().map(|tick| text_width(&tick.1, SMALL_SIZE)).fold(0.0, f64::max)
}

impl Drawing {
    /// A drawing with its title, remark and legend, as high as those are.
    pub(super) fn headed(title: &str, remark: &str, legend: &[Entry], width: f64) -> Self {
        let mut drawing = Self {
            title: title.into(),
            remark: remark.into(),
            is_flat: false,
            width,
            height: MARGIN,
            shapes: Vec::new(),
        };
        for (text, size, colour) in [(title, TITLE_SIZE, INK), (remark, SMALL_SIZE, MUTED)] {
            for line in wrapped(text, size, width - 2.0 * MARGIN) {
                let at = [MARGIN, drawing.height + 0.6 * size];
                drawing.label(Label { colour, ..Label::new(line, at, size, HPos::Left) });
                drawing.height += 1.4 * size;
            }
        }
        drawing.height += 4.0;
        let mut x = width;
        for (symbol, colour, text) in legend {
            let length = 28.0 + text_width(text, SMALL_SIZE);
            if x + length > width - MARGIN {
                (x, drawing.height) = (MARGIN, drawing.height + 20.0);
            }
            let y = drawing.height - 10.0;
            drawing.mark(*symbol, [x + 11.0, y], *colour);
            drawing.label(Label::new(text, [x + 28.0, y], SMALL_SIZE, HPos::Left));
            x += length + 16.0;
        }
        drawing
    }

    /// Adds a frame, with `reserved` pixels free on its right.
    pub(super) fn frame(&mut self, x: Axis, y: Axis, reserved: f64) -> Frame {
        let y = thinned(y, PLOT_HEIGHT, |_| 1.4 * SMALL_SIZE);
        let overhang = |tick: Option<&(f64, String)>| {
            tick.map_or(0.0, |tick| text_width(&tick.1, SMALL_SIZE) / 2.0)
        };
        let left = MARGIN + (LABEL_SIZE + 18.0 + widest_tick(&y)).max(overhang(x.ticks.first()));
        let right = self.width - MARGIN - reserved.max(widest_tick(&x) / 2.0);
        let x = thinned(x, right - left, |text| text_width(text, SMALL_SIZE) + 10.0);
        let top = self.height + 12.0;
        self.height = top + PLOT_HEIGHT + 46.0 + MARGIN;
        Frame { x, y, left, right, top, bottom: top + PLOT_HEIGHT }
    }
}

impl Frame {
    /// Where a pair of values lies. What is beyond an axis stops at its end.
    pub(super) fn spot(&self, x: f64, y: f64) -> Spot {
        let [across, up] = [self.x.share(x), self.y.share(y)].map(|share| share.clamp(0.0, 1.0));
        [self.left + across * (self.right - self.left), self.bottom - up * (self.bottom - self.top)]
    }

    pub(super) fn draw_grid(&self, drawing: &mut Drawing) {
        let [[left, right], [low, high]] = [self.x.ends, self.y.ends];
        for &(x, _) in &self.x.ticks {
            drawing.line([self.spot(x, low), self.spot(x, high)], GRID, 1.0);
        }
        for &(y, _) in &self.y.ticks {
            drawing.line([self.spot(left, y), self.spot(right, y)], GRID, 1.0);
        }
    }

    /// A label that reads upwards beside the frame, in smaller letters if it is long.
    pub(super) fn upright(&self, text: &str, x: f64) -> Label {
        let size = fitted_size(text, LABEL_SIZE, self.bottom - self.top);
        let at = [x, (self.top + self.bottom) / 2.0];
        Label { is_turned: true, ..Label::new(text, at, size, HPos::Center) }
    }

    pub(super) fn draw_axes(&self, drawing: &mut Drawing) {
        self.draw_x_axis(drawing);
        self.draw_y_ticks(drawing);
        self.draw_y_labels(drawing);
    }

    pub(super) fn draw_x_axis(&self, drawing: &mut Drawing) {
        let Self { left, right, bottom, .. } = *self;
        drawing.line([[left, bottom], [right, bottom]], INK, 1.0);
        for (value, text) in &self.x.ticks {
            let [x, _] = self.spot(*value, self.y.ends[0]);
            drawing.line([[x, bottom], [x, bottom + 5.0]], INK, 1.0);
            drawing.label(Label::new(text, [x, bottom + 16.0], SMALL_SIZE, HPos::Center));
        }
        let size = fitted_size(&self.x.label, LABEL_SIZE, right - left);
        let at = [(left + right) / 2.0, bottom + 38.0];
        drawing.label(Label::new(&self.x.label, at, size, HPos::Center));
    }

    pub(super) fn draw_y_ticks(&self, drawing: &mut Drawing) {
        drawing.line([[self.left, self.top], [self.left, self.bottom]], INK, 1.0);
        for (value, _) in &self.y.ticks {
            let [_, y] = self.spot(self.x.ends[0], *value);
            drawing.line([[self.left - 5.0, y], [self.left, y]], INK, 1.0);
        }
    }

    pub(super) fn draw_y_labels(&self, drawing: &mut Drawing) {
        for (value, text) in &self.y.ticks {
            let [_, y] = self.spot(self.x.ends[0], *value);
            drawing.label(Label::new(text, [self.left - 8.0, y], SMALL_SIZE, HPos::Right));
        }
        drawing.label(self.upright(&self.y.label, MARGIN + LABEL_SIZE / 2.0));
    }
}
