//! Which side of a traced boundary keeps the claim, or which band between its two edges.

use crate::plot::canvas::drawing::{Drawing, Shape, Spot};
use crate::plot::canvas::frame::Frame;
use crate::plot::canvas::legend::{Entry, Symbol};
use crate::plot::canvas::series::{Marker, Style};
use crate::plot::canvas::theme::{MUTED, paler};
use crate::plot::data::grid::{Datum, Grid};
use crate::study::{Edge, Outcome, Verdict};

/// Marks a point at which every searched value keeps the claim.
pub(crate) const ALWAYS: Symbol = Symbol::Marker(Marker::Square);

/// The shade beside a single edge fades, as the search did not go on for ever. It has this many
/// layers, each reaching so many pixels further.
const LAYERS: u32 = 10;
const LAYER_DEPTH: f64 = 6.0;
const LAYER_OPACITY: f64 = 0.035;

/// Half the width of the shade at a point that has no neighbour.
const LONE_HALF_WIDTH: f64 = 8.0;

/// That of all the layers together.
fn full_opacity() -> f64 {
    1.0 - (1.0 - LAYER_OPACITY).powf(LAYERS.into())
}

/// A figure's only boundary has the colours of the verdicts.
pub(crate) fn style(outcome: Outcome) -> Style {
    Style::of_verdict(Some(if outcome == Outcome::Never { Verdict::Fails } else { Verdict::Holds }))
}

pub(crate) fn legend(grid: &Grid, styles: &[Style]) -> Vec<Entry> {
    let describe = |datum: &Datum| {
        Some(match (datum.outcome?, datum.window) {
            (Outcome::Limit(_), Some(_)) => (0, Symbol::Patch, "The claim holds within the band"),
            (Outcome::Limit(Edge::Largest), _) => {
                (1, Symbol::Patch, "The claim holds below the line")
            }
            (Outcome::Limit(Edge::Smallest), _) => {
                (2, Symbol::Patch, "The claim holds above the line")
            }
            (Outcome::Always, _) => (3, ALWAYS, "It holds at every value tried"),
            (Outcome::Never, _) => (4, Symbol::Cross, "It holds at no value tried"),
        })
    };
    let entry = |datum: &Datum| {
        let (place, symbol, text) = describe(datum)?;
        let colour = if styles.len() == 1 { style(datum.outcome?).colour } else { MUTED };
        let white = if matches!(symbol, Symbol::Patch) { 1.0 - full_opacity() } else { 0.0 };
        Some((place, (symbol, paler(colour, white), text.into())))
    };
    let mut entries: [Option<Entry>; 5] = Default::default();
    for (place, entry) in grid.data.values().filter_map(entry) {
        entries[place] = Some(entry);
    }
    entries.into_iter().flatten().collect()
}

/// The lines of a series: its own, or the lower and the upper edge of its windows.
pub(crate) fn edges(points: Vec<(f64, Datum)>) -> Vec<Vec<(f64, Datum)>> {
    if points.iter().all(|point| point.1.window.is_none()) {
        return vec![points];
    }
    let along = |side: usize, edge: Edge| {
        let on_edge = |&(x, datum): &(f64, Datum)| match (datum.outcome, datum.window) {
            (Some(Outcome::Limit(_)), Some(window)) => {
                (x, Datum { outcome: Some(Outcome::Limit(edge)), ..Datum::exact(window[side]) })
            }
            _ => (x, datum),
        };
        points.iter().map(on_edge).collect()
    };
    vec![along(0, Edge::Smallest), along(1, Edge::Largest)]
}

/// The spots of a line, which a lone point stretches a little to each side.
fn line_through(frame: &Frame, through: &[[f64; 2]]) -> Vec<Spot> {
    let spot = |&[x, y]: &[f64; 2]| frame.spot(x, y);
    match through {
        [first, .., last] => {
            [vec![spot(first)], frame.clipped(through).concat(), vec![spot(last)]].concat()
        }
        _ => {
            let stretched = |[x, y]: Spot| [[x - LONE_HALF_WIDTH, y], [x + LONE_HALF_WIDTH, y]];
            through.iter().map(spot).flat_map(stretched).collect()
        }
    }
}

/// Shades where the claim holds along one series.
pub(crate) fn shade(
    drawing: &mut Drawing,
    frame: &Frame,
    points: &[(f64, Datum)],
    style_of: impl Fn(&Datum) -> Style,
    is_joined: bool,
) {
    let has_window =
        |datum: Datum| matches!(datum.outcome, Some(Outcome::Limit(_))) && datum.window.is_some();
    let is_alike = |a: Datum, b: Datum| a.outcome == b.outcome || (has_window(a) && has_window(b));
    for run in points.chunk_by(|a, b| is_joined && is_alike(a.1, b.1)) {
        let Some(Outcome::Limit(edge)) = run[0].1.outcome else { continue };
        let colour = style_of(&run[0].1).colour;
        let mut fill = |one: &[Spot], other: Vec<Spot>, opacity| {
            let outline = one.iter().copied().chain(other.into_iter().rev()).collect();
            drawing.shapes.push(Shape::Area { outline, colour, opacity });
        };
        if has_window(run[0].1) {
            // Where an end is open, the band reaches that end of the axis.
            let [lower, upper] = [0, 1].map(|side| {
                let end = |datum: Datum| {
                    datum.window.map(|ends| ends[side]).filter(|end| end.is_finite())
                };
                let corner =
                    |&(x, datum): &(f64, Datum)| [x, end(datum).unwrap_or(frame.y.ends[side])];
                line_through(frame, &run.iter().map(corner).collect::<Vec<_>>())
            });
            fill(&lower, upper, full_opacity());
            continue;
        }
        let valued = run.iter().filter(|point| point.1.value.is_finite());
        let line =
            line_through(frame, &valued.map(|point| [point.0, point.1.value]).collect::<Vec<_>>());
        let depth = if edge == Edge::Largest { LAYER_DEPTH } else { -LAYER_DEPTH };
        for layer in (1..=LAYERS).map(f64::from).filter(|_| !line.is_empty()) {
            let moved = |&[x, y]: &Spot| [x, (y + layer * depth).clamp(frame.top, frame.bottom)];
            fill(&line, line.iter().map(moved).collect(), LAYER_OPACITY);
        }
    }
}
