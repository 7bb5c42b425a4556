//! Finds room for a name beside its point.

use plotters::style::text_anchor::HPos;

use super::drawing::{Drawing, Label, Spot};
use super::frame::Frame;
use super::theme::{MUTED, text_width};
use crate::arrays::Mapped;

const SIZE: f64 = 12.0;

/// Half the side of the square that a marker takes.
const MARKER: f64 = 4.5;

/// How far from its point a name may start. Beyond the first, a line leads to it.
const DISTANCES: [f64; 4] = [9.0, 20.0, 34.0, 52.0];

/// Rightwards and downwards. Below and to the left of a front there are no points.
const DIRECTIONS: [[f64; 2]; 8] = [
    [1.0, 0.0],
    [0.7, -0.7],
    [-1.0, 0.0],
    [-0.7, 0.7],
    [0.0, -1.0],
    [0.0, 1.0],
    [0.7, 0.7],
    [-0.7, -0.7],
];

/// The top left and the bottom right corner.
type Rectangle = [Spot; 2];

fn round(at: Spot, reach: [f64; 2]) -> Rectangle {
    [-1.0, 1.0].mapped(|side| [0, 1].mapped(|i| at[i] + side * reach[i]))
}

fn overlap(a: &Rectangle, b: &Rectangle) -> bool {
    (0..2).all(|i| a[0][i] < b[1][i] && b[0][i] < a[1][i])
}

/// What is taken within a frame.
pub(crate) struct Placement {
    inside: Rectangle,
    points: Vec<Spot>,
    lines: Vec<Rectangle>,
    /// The names so far, and the lines that lead to them.
    names: Vec<Rectangle>,
}

impl Placement {
    pub(crate) fn new(frame: &Frame, points: Vec<Spot>) -> Self {
        let inside = [[frame.left + 2.0, frame.top], [frame.right, frame.bottom - 2.0]];
        Self { inside, points, lines: Vec::new(), names: Vec::new() }
    }

    /// Keeps names off a level or an upright line.
    pub(crate) fn avoid(&mut self, [from, to]: [Spot; 2]) {
        let middle = [0, 1].mapped(|i| (from[i] + to[i]) / 2.0);
        self.lines.push(round(middle, [0, 1].mapped(|i| (to[i] - from[i]).abs() / 2.0 + 1.0)));
    }

    fn is_free(&self, room: &Rectangle) -> bool {
        let is_inside =
            (0..2).all(|i| self.inside[0][i] <= room[0][i] && room[1][i] <= self.inside[1][i]);
        let markers = self.points.iter().map(|&at| round(at, [MARKER; 2]));
        let mut taken = self.names.iter().chain(&self.lines).copied().chain(markers);
        is_inside && !taken.any(|other| overlap(room, &other))
    }

    /// Writes `name` beside the point `at`. It stays unwritten if there is no room.
    pub(crate) fn name(&mut self, drawing: &mut Drawing, name: &str, at: Spot) {
        let reach = [text_width(name, SIZE) / 2.0 + 1.0, 0.6 * SIZE];
        let ways =
            DISTANCES.into_iter().flat_map(|distance| DIRECTIONS.mapped(|way| (distance, way)));
        for (distance, way) in ways {
            let out = |length: f64| [0, 1].mapped(|i| at[i] + way[i] * length);
            let side = way.mapped(|part| if part == 0.0 { 0.0 } else { part.signum() });
            let middle = [0, 1].mapped(|i| out(distance)[i] + side[i] * reach[i]);
            let room = round(middle, reach);
            // Without a leading line, a name must not lie as near to another point.
            let has_line = distance > DISTANCES[0];
            let near = round(middle, reach.mapped(|half| half + DISTANCES[0]));
            let is_rival = |&other: &Spot| other != at && overlap(&near, &round(other, [0.0; 2]));
            let path = || {
                (6..distance as u32).step_by(3).map(|length| round(out(length.into()), [1.5; 2]))
            };
            let crosses = || path().any(|dot| self.names.iter().any(|other| overlap(&dot, other)));
            if !self.is_free(&room)
                || if has_line { crosses() } else { self.points.iter().any(is_rival) }
            {
                continue;
            }
            if has_line {
                drawing.line([out(MARKER + 1.0), out(distance)], MUTED, 0.7);
                self.names.extend(path());
            }
            drawing.label(Label::new(name, middle, SIZE, HPos::Center));
            self.names.push(room);
            return;
        }
    }
}
