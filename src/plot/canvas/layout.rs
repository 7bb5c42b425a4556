//! Finds the room for one frame, or for rows of them.

use super::axis::Axis;
use super::drawing::Drawing;
use super::frame::{Frame, LINE, thinned, tick_height, widest_tick};
use super::size::Size;
use super::theme::{LABEL_SIZE, MARGIN, PLOT_HEIGHT, SMALL_SIZE, WIDTH, text_width};
use crate::diagnostic::shortened;

/// The least width and height in which data can be read.
const LEAST_ROOM: f64 = 70.0;

/// The most characters of a label that the user gives an axis.
const LONGEST_LABEL: usize = 100;

/// The room between frames that stand side by side.
pub(crate) const PANEL_GAP: f64 = 18.0;

/// The room that a vertical axis takes, with its label and the margin.
fn inset(y: &Axis) -> f64 {
    MARGIN + widest_tick(y) + if y.label().is_empty() { 8.0 } else { LABEL_SIZE + 18.0 }
}

impl Drawing {
    /// The axis with the label that the user gave this side, if any.
    fn relabelled(&self, side: usize, mut axis: Axis) -> Axis {
        if let Some(label) = &self.axis_labels[side] {
            axis.name = shortened(label, LONGEST_LABEL);
        }
        axis
    }

    /// Adds a frame, with `reserved` pixels free on its right.
    pub(crate) fn frame(&mut self, x: Axis, y: Axis, reserved: f64) -> Frame {
        let height = (PLOT_HEIGHT * self.width / WIDTH).clamp(0.7 * PLOT_HEIGHT, 1.2 * PLOT_HEIGHT);
        self.frame_of_height(x, y, reserved, height)
    }

    /// Adds a frame that is `height` high, unless the drawing's own size leaves it another.
    pub(crate) fn frame_of_height(
        &mut self,
        x: Axis,
        y: Axis,
        reserved: f64,
        height: f64,
    ) -> Frame {
        let (x, y) = (self.relabelled(0, x), self.relabelled(1, y));
        let sides = [inset(&y), self.width - MARGIN - reserved];
        let mut row = [Frame::between(x, y, sides, [MARGIN, self.width - MARGIN])];
        self.stack(&mut row, 1, height);
        let [frame] = row;
        frame
    }

    /// Adds a frame for each horizontal axis, in rows of `per_row` that share the vertical one.
    pub(crate) fn frames(
        &mut self,
        xs: Vec<Axis>,
        y: Axis,
        per_row: usize,
        height: f64,
    ) -> Vec<Frame> {
        let y = self.relabelled(1, y);
        let first = inset(&y);
        let pitch = (self.width - MARGIN - first + PANEL_GAP) / per_row as f64;
        let frame = |(index, x): (usize, Axis)| {
            let left = first + pitch * (index % per_row) as f64;
            let (sides, spill) = ([left, left + pitch - PANEL_GAP], PANEL_GAP / 2.0 - 3.0);
            Frame::between(x, y.clone(), sides, [sides[0] - spill, sides[1] + spill])
        };
        let mut frames: Vec<Frame> = xs.into_iter().enumerate().map(frame).collect();
        self.stack(&mut frames, per_row, height);
        frames
    }

    /// Gives rows of frames their tops and bottoms, below all that is drawn so far.
    fn stack(&mut self, frames: &mut [Frame], per_row: usize, height: f64) {
        const ABOVE: f64 = 12.0;
        let footer = |row: &[Frame]| row.iter().map(Frame::footer).fold(0.0, f64::max);
        let taken: f64 = frames.chunks(per_row).map(|row| ABOVE + footer(row)).sum();
        let rows = frames.len().div_ceil(per_row) as f64;
        let given = self.size.and_then(Size::height);
        let height = given.map_or(height, |whole| (whole - self.height - taken - MARGIN) / rows);
        let is_small = |frame: &Frame| height.min(frame.right - frame.left) < LEAST_ROOM;
        self.is_cramped = self.size.is_some() && frames.iter().any(is_small);
        let height = height.max(1.0);
        for row in frames.chunks_mut(per_row) {
            for frame in row.iter_mut() {
                (frame.top, frame.bottom) = (self.height + ABOVE, self.height + ABOVE + height);
                frame.y = thinned(frame.y.clone(), height, tick_height);
            }
            self.height += ABOVE + height + footer(row);
        }
        self.height += MARGIN;
    }
}

impl Frame {
    /// A frame of no height yet between these sides, or narrower if its ticks' text would otherwise
    /// pass `margins`.
    fn between(mut x: Axis, y: Axis, [left, right]: [f64; 2], margins: [f64; 2]) -> Self {
        let half = |text: &str| text_width(text, SMALL_SIZE) / 2.0;
        let beside = |text: &str| 2.0 * half(text) + 10.0;
        // Names that are too many to show even when turned are better read as a few, on the level.
        let has_turned_ticks = x.has_names
            && x.ticks.len() as f64 * LINE <= right - left
            && thinned(x.clone(), right - left, beside).ticks.len() < x.ticks.len();
        let overhang = |tick: Option<&(f64, String)>, end: f64| match tick {
            Some((at, text)) if !x.has_names => {
                half(text) - (x.share(*at) - end).abs() * (right - left) / 2.0
            }
            _ => 0.0,
        };
        let [before, after] = [overhang(x.ticks.first(), 0.0), overhang(x.ticks.last(), 1.0)];
        let (left, right) = (left.max(margins[0] + before), right.min(margins[1] - after));
        if x.has_names && !has_turned_ticks {
            let fits = |(at, text): &(f64, String)| {
                let middle = left + x.share(*at) * (right - left);
                middle - half(text) >= margins[0].max(left - 20.0)
                    && middle + half(text) <= margins[1]
            };
            x.ticks = x.ticks.iter().filter(|tick| fits(tick)).cloned().collect();
        }
        let extent = |text: &str| if has_turned_ticks { LINE } else { beside(text) };
        let x = thinned(x, (right - left).max(1.0), extent);
        Self { x, y, left, right, top: 0.0, bottom: 0.0, has_turned_ticks }
    }
}
