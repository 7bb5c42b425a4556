//! Which side of a traced boundary keeps the claim.

use crate::plot::canvas::drawing::{Drawing, Shape, Spot, Symbol};
use crate::plot::canvas::frame::Frame;
use crate::plot::canvas::heading::Entry;
use crate::plot::canvas::series::{Marker, Style};
use crate::plot::canvas::theme::{MUTED, paler};
use crate::plot::data::grid::{Datum, Grid};
use crate::study::{Edge, Outcome};

/// Marks a point at which every searched value keeps the claim.
pub(crate) const ALWAYS: Symbol = Symbol::Marker(Marker::Triangle);

/// The layers of shade beside the line, and the pixels that each adds. The shade fades, as far
/// from the line the claim may fail again.
const LAYERS: u32 = 10;
const DEPTH: f64 = 6.0;

/// Half the width of the shade beside a point that has no neighbour.
const REACH: f64 = 8.0;

const OPACITY: f64 = 0.035;

pub(crate) fn legend(grid: &Grid, styles: &[Style]) -> Vec<Entry> {
    let colour = if let [only] = styles { only.colour } else { MUTED };
    let shade = paler(colour, (1.0 - OPACITY).powf(LAYERS.into()));
    let entries = [
        (Outcome::Limit(Edge::Largest), Symbol::Patch, shade, "The claim holds below the line"),
        (Outcome::Limit(Edge::Smallest), Symbol::Patch, shade, "The claim holds above the line"),
        (Outcome::Always, ALWAYS, colour, "It holds at every value tried"),
        (Outcome::Never, Symbol::Cross, colour, "It holds at no value tried"),
    ];
    let is_found = |outcome| grid.data.values().any(|datum| datum.outcome == Some(outcome));
    let found = entries.into_iter().filter(|entry| is_found(entry.0));
    found.map(|(_, symbol, colour, text)| (symbol, colour, text.into())).collect()
}

/// Shades the side of one curve on which the claim holds.
pub(crate) fn shade(drawing: &mut Drawing, frame: &Frame, points: &[(f64, Datum)], style: Style) {
    for run in points.chunk_by(|a, b| a.1.outcome == b.1.outcome) {
        let Some(Outcome::Limit(edge)) = run[0].1.outcome else { continue };
        let through: Vec<[f64; 2]> = run
            .iter()
            .filter(|point| point.1.value.is_finite())
            .map(|point| [point.0, point.1.value])
            .collect();
        let stretches = match through[..] {
            [[x, y]] if frame.y.holds(y) => {
                let [across, down] = frame.spot(x, y);
                vec![vec![[across - REACH, down], [across + REACH, down]]]
            }
            _ => frame.clipped(&through),
        };
        let depth = if edge == Edge::Largest { DEPTH } else { -DEPTH };
        for line in stretches {
            for layer in (1..=LAYERS).map(f64::from) {
                let moved =
                    |&[x, y]: &Spot| [x, (y + layer * depth).clamp(frame.top, frame.bottom)];
                let outline = line.iter().copied().chain(line.iter().rev().map(moved)).collect();
                drawing.shapes.push(Shape::Area {
                    outline,
                    colour: style.colour,
                    opacity: OPACITY,
                });
            }
        }
    }
}
