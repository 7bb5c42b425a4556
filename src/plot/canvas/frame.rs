//! The rectangle that holds the data, with its axes.

use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::drawing::{Drawing, Label, Spot};
use super::heading::wrapped;

use super::theme::*;

use crate::arrays::Mapped;
use crate::plot::data::quantity::Quantity;

/// From one line of small text to the next.
pub(crate) const LINE: f64 = 1.15 * SMALL_SIZE;

/// The rectangle that holds the data.
pub(crate) struct Frame {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) left: f64,
    pub(crate) right: f64,
    pub(crate) top: f64,
    pub(crate) bottom: f64,
    /// Whether the ticks of x read upwards, as names do that have no room side by side.
    pub(crate) has_turned_ticks: bool,
}

/// Drops ticks evenly until their labels, each as long as `extent` says, stay apart.
pub(crate) fn thinned(mut scale: Axis, length: f64, extent: impl Fn(&str) -> f64) -> Axis {
    let is_clear = |stride: &usize| {
        let kept = scale.ticks.iter().step_by(*stride);
        kept.clone().zip(kept.skip(1)).all(|(a, b)| {
            (scale.share(b.0) - scale.share(a.0)).abs() * length
                >= (extent(&a.1) + extent(&b.1)) / 2.0
        })
    };
    let stride = (1..).find(is_clear).unwrap_or(1);
    scale.ticks = scale.ticks.into_iter().step_by(stride).collect();
    scale
}

/// The height of a tick's text, with a gap to the next.
pub(crate) fn tick_height(text: &str) -> f64 {
    LINE * text.lines().count() as f64 + 3.0
}

pub(crate) fn widest_tick(scale: &Axis) -> f64 {
    scale.ticks.iter().map(|tick| text_width(&tick.1, SMALL_SIZE)).fold(0.0, f64::max)
}

/// A second line is the same value in another unit.
fn draw_tick_text(drawing: &mut Drawing, text: &str, [x, y]: Spot, anchor: HPos) {
    for (line, (colour, below)) in text.lines().zip([(INK, 0.0), (MUTED, LINE)]) {
        drawing.label(Label { colour, ..Label::new(line, [x, y + below], SMALL_SIZE, anchor) });
    }
}

impl Frame {
    /// The lines of the label of x, and their size. It takes a second line before smaller letters.
    fn x_label(&self) -> (Vec<String>, f64) {
        let (label, width) = (self.x.label(), (self.right - self.left + 6.0).max(1.0));
        let size = fitted_size(&label, LABEL_SIZE, width);
        if size >= SMALL_SIZE {
            (vec![label], size)
        } else {
            (wrapped(&label, SMALL_SIZE, width), SMALL_SIZE)
        }
    }

    /// The room below the frame that its ticks and its label take.
    pub(super) fn footer(&self) -> f64 {
        self.tick_depth() + 31.0 + LINE * (self.x_label().0.len() - 1) as f64
    }

    /// Where a pair of values lies. What is beyond an axis stops at its end.
    pub(crate) fn spot(&self, x: f64, y: f64) -> Spot {
        self.at_shares([self.x.share(x), self.y.share(y)].mapped(|share| share.clamp(0.0, 1.0)))
    }

    fn at_shares(&self, [across, up]: [f64; 2]) -> Spot {
        [self.left + across * (self.right - self.left), self.bottom - up * (self.bottom - self.top)]
    }

    /// The stretches of a line through pairs of values that lie between the ends of y.
    pub(crate) fn clipped(&self, through: &[[f64; 2]]) -> Vec<Vec<Spot>> {
        // On a logarithmic axis, 0 is infinitely far down.
        const FAR: f64 = 1e6;
        let shares = |&[x, y]: &[f64; 2]| [self.x.share(x), self.y.share(y).clamp(-FAR, FAR)];
        let mut stretches: Vec<Vec<Spot>> = Vec::new();
        for (from, to) in through.iter().map(shares).zip(through.iter().skip(1).map(shares)) {
            if from[1].max(to[1]) < 0.0 || from[1].min(to[1]) > 1.0 {
                continue;
            }
            let [start, end] = [from, to].mapped(|[across, up]| {
                let inside = up.clamp(0.0, 1.0);
                let shift = if inside == up {
                    0.0
                } else {
                    (inside - up) * (to[0] - from[0]) / (to[1] - from[1])
                };
                self.at_shares([across + shift, inside])
            });
            match stretches.last_mut() {
                Some(stretch) if stretch.last() == Some(&start) => stretch.push(end),
                _ => stretches.push(vec![start, end]),
            }
        }
        stretches
    }

    /// The height of the text at the ticks of x.
    fn tick_depth(&self) -> f64 {
        let lines = self.x.ticks.iter().map(|tick| tick.1.lines().count()).max().unwrap_or(1);
        if self.has_turned_ticks { widest_tick(&self.x) } else { LINE * lines.max(1) as f64 }
    }

    /// Adds a tick for the points without a value, in the room at the top. Returns its place.
    pub(crate) fn add_gap_tick(&mut self, value: &Quantity) -> f64 {
        let (at, height) = (self.y.value_at(0.975), self.bottom - self.top);
        let clear = self.y.value_at(0.975 - LINE / height);
        self.y.ticks.retain(|tick| tick.0 < clear);
        self.y.ticks.push((at, if value.is_bound { "∞" } else { "–" }.into()));
        at
    }

    pub(crate) fn draw_limit(&self, drawing: &mut Drawing, limit: Option<f64>) {
        if let Some(limit) = limit.filter(|&limit| self.y.holds(limit)) {
            drawing.dashes(self.x.ends.mapped(|x| self.spot(x, limit)), INK);
        }
    }

    pub(crate) fn draw_grid(&self, drawing: &mut Drawing) {
        let [[left, right], [low, high]] = [self.x.ends, self.y.ends];
        for &(x, _) in &self.x.ticks {
            drawing.line([self.spot(x, low), self.spot(x, high)], GRID, 1.0);
        }
        for &(y, _) in &self.y.ticks {
            drawing.line([self.spot(left, y), self.spot(right, y)], GRID, 1.0);
        }
    }

    /// A label that reads upwards beside the frame. A long one reaches down beside the ticks of x,
    /// and only then gets smaller letters.
    pub(crate) fn upright(&self, text: &str, x: f64) -> Label {
        let [highest, lowest] = [self.top - 6.0, self.bottom + 40.0];
        let size = fitted_size(text, LABEL_SIZE, lowest - highest);
        let at = [x, ((self.top + self.bottom) / 2.0).max(highest + text_width(text, size) / 2.0)];
        Label { is_turned: true, ..Label::new(text, at, size, HPos::Center) }
    }

    pub(crate) fn draw_axes(&self, drawing: &mut Drawing) {
        self.draw_x_axis(drawing);
        self.draw_y_ticks(drawing);
        self.draw_y_labels(drawing);
    }

    pub(crate) fn draw_x_axis(&self, drawing: &mut Drawing) {
        let Self { left, right, bottom, .. } = *self;
        drawing.line([[left, bottom], [right, bottom]], INK, 1.0);
        for (value, text) in &self.x.ticks {
            let [x, _] = self.spot(*value, self.y.ends[0]);
            drawing.line([[x, bottom], [x, bottom + 5.0]], INK, 1.0);
            if self.has_turned_ticks {
                let label = Label::new(text, [x, bottom + 8.0], SMALL_SIZE, HPos::Right);
                drawing.label(Label { is_turned: true, ..label });
            } else {
                draw_tick_text(drawing, text, [x, bottom + 16.0], HPos::Center);
            }
        }
        let (lines, size) = self.x_label();
        for (index, line) in lines.into_iter().enumerate() {
            let at =
                [(left + right) / 2.0, bottom + self.tick_depth() + 23.0 + LINE * index as f64];
            drawing.label(Label::new(line, at, size, HPos::Center));
        }
    }

    pub(crate) fn draw_y_ticks(&self, drawing: &mut Drawing) {
        drawing.line([[self.left, self.top], [self.left, self.bottom]], INK, 1.0);
        for (value, _) in &self.y.ticks {
            let [_, y] = self.spot(self.x.ends[0], *value);
            drawing.line([[self.left - 5.0, y], [self.left, y]], INK, 1.0);
        }
    }

    pub(crate) fn draw_y_labels(&self, drawing: &mut Drawing) {
        for (value, text) in &self.y.ticks {
            let [_, y] = self.spot(self.x.ends[0], *value);
            let first = y - LINE * text.matches('\n').count() as f64 / 2.0;
            draw_tick_text(drawing, text, [self.left - 8.0, first], HPos::Right);
        }
        if !self.y.label().is_empty() {
            drawing.label(self.upright(&self.y.label(), MARGIN + LABEL_SIZE / 2.0));
        }
    }
}
