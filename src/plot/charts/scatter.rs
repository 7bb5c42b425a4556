//! Designs as points in the colours of their verdicts: in a panel for each key, or over two keys.

use std::collections::HashSet;

use crate::arrays::Mapped;
use crate::plot::canvas::axis::Axis;
use crate::plot::canvas::colour_scale::ColourScale;
use crate::plot::canvas::drawing::{Drawing, Spot};
use crate::plot::canvas::frame::Frame;
use crate::plot::canvas::legend::{Entry, Symbol, verdict_entries};
use crate::plot::canvas::series::Style;
use crate::plot::canvas::theme::paler;
use crate::plot::data::grid::{Datum, Dimension, Grid};
use crate::plot::data::panels::{Panel, Panels};
use crate::plot::view::View;
use crate::units::number::counted;

/// The least width of a panel with its share of the margins, and the height of its frame.
const PANEL_WIDTH: f64 = 200.0;
pub(crate) const PANEL_HEIGHT: f64 = 165.0;

/// The share of the room between two names over which their designs spread.
const SPREAD: f64 = 0.6;

/// The size of a marker among so many, as a share of the usual one.
pub(crate) fn marker_scale(points: usize) -> f64 {
    (2.6 / (points as f64).powf(0.25)).clamp(0.35, 1.0)
}

/// Draws markers with this share of white in them, but none that its like already covers.
pub(crate) fn draw_points(drawing: &mut Drawing, points: &[(Spot, Style)], white: f64) {
    let (scale, mut taken) = (marker_scale(points.len()), HashSet::new());
    for &(at, Style { marker, colour, .. }) in points {
        if taken.insert((at.mapped(|length| length as i64), colour)) {
            drawing.shapes.push(marker.shape(at, scale, paler(colour, white)));
        }
    }
}

/// The axis of a key, with room for the markers at its ends.
pub(crate) fn key_axis(key: &Dimension) -> Axis {
    if !key.is_numeric() {
        return Axis::along(key);
    }
    let mut axis = Axis::along(key).padded([0.04; 2]).reticked(&key.quantity);
    if (0..key.len()).all(|level| key.position(level).fract() == 0.0) {
        axis.ticks.retain(|tick| tick.0.fract() == 0.0);
    }
    axis
}

/// Where the design with this index lies along a key. Those that share a name stand side by side.
fn position(key: &Dimension, level: usize, index: usize) -> f64 {
    // Multiples of the golden ratio fill an interval evenly, however many there are.
    let aside = (index as f64 * (5f64.sqrt() - 1.0) / 2.0 + 0.5).fract() - 0.5;
    key.position(level) + if key.is_numeric() { 0.0 } else { SPREAD * aside }
}

/// An entry for each verdict among these designs.
fn legend<'a>(grid: &Grid, view: &View, data: impl Iterator<Item = &'a Datum>) -> Vec<Entry> {
    let verdicts = data.filter_map(|datum| view.verdict(grid, datum));
    verdict_entries(verdicts, |style| Symbol::Marker(style.marker))
}

/// Draws a panel's grid, axes and limit. Returns the spot of each design that lies within it.
pub(crate) fn draw_panel_frame(
    drawing: &mut Drawing,
    frame: &mut Frame,
    (panel, designs): (&Panel, &[Datum]),
    grid: &Grid,
) -> Vec<Option<Spot>> {
    let has_gaps = designs.iter().any(|datum| !datum.value.is_finite());
    let gap = if has_gaps { frame.add_gap_tick(&grid.value) } else { frame.y.ends[1] };
    frame.draw_grid(drawing);
    frame.draw_x_axis(drawing);
    frame.draw_y_ticks(drawing);
    let spot = |(index, (level, datum)): (usize, (&Option<usize>, &Datum))| {
        let value = if datum.value.is_finite() { datum.value } else { gap };
        let x = position(&panel.x, (*level)?, index);
        frame.y.holds(value).then(|| frame.spot(x, value))
    };
    panel.levels.iter().zip(designs).enumerate().map(spot).collect()
}

/// A panel for each key, with every design in each. `grid` has their values by name.
pub(crate) fn panels(Panels { designs, keys }: &Panels, grid: &Grid, view: &View) -> Drawing {
    let y = view.value_axis(grid, 0.05);
    let mut sentences = vec![grid.remark.clone()];
    sentences.extend(view.tally(grid, designs.iter()));
    let beyond = designs.iter().filter(|datum| datum.value.is_finite() && !y.holds(datum.value));
    if let count @ 1.. = beyond.count() as u64 {
        sentences.push(format!("Beyond the vertical axis: {}.", counted(count, "design")));
    }
    if keys.iter().any(|panel| panel.levels.contains(&None)) {
        sentences.push("A panel leaves out the designs that give its key no finite value.".into());
    }
    let mut legend = legend(grid, view, designs.iter());
    legend.extend(view.limit_entry(grid, &y));
    let mut drawing = view.drawing(&sentences.join(" "), &legend);

    // As few rows as fit, evenly filled.
    let rows = keys.len().div_ceil(((drawing.width / PANEL_WIDTH) as usize).max(1));
    let per_row = keys.len().div_ceil(rows);
    let xs = keys.iter().map(|panel| key_axis(&panel.x)).collect();
    let height = if keys.len() < 3 { 1.4 * PANEL_HEIGHT } else { PANEL_HEIGHT };
    let frames = drawing.frames(xs, y, per_row, height);
    for (index, (panel, mut frame)) in keys.iter().zip(frames).enumerate() {
        let spots = draw_panel_frame(&mut drawing, &mut frame, (panel, designs), grid);
        if index % per_row == 0 {
            frame.draw_y_labels(&mut drawing);
        }
        let point = |(at, datum): (Option<Spot>, _)| {
            Some((at?, Style::of_verdict(view.verdict(grid, datum))))
        };
        let points: Vec<_> = spots.into_iter().zip(designs).filter_map(point).collect();
        draw_points(&mut drawing, &points, 0.0);
        frame.draw_limit(&mut drawing, view.limit);
    }
    drawing
}

/// Two keys against each other. The colour is the verdict, or else the grid's value.
pub(crate) fn key_pair(grid: &Grid, view: &View) -> Drawing {
    let tally = view.tally(grid, grid.data.values()).filter(|_| grid.value.is_bound);
    let values = grid.data.values().map(|datum| datum.value);
    let colours = tally.is_none().then(|| ColourScale::over(&grid.value, values, None));
    let legend = if tally.is_some() { legend(grid, view, grid.data.values()) } else { Vec::new() };
    let limit = view.limit_text(grid).map(|limit| format!("The limit is {limit}."));
    let sentences: Vec<String> =
        [Some(grid.remark.clone()), tally, limit].into_iter().flatten().collect();
    let mut drawing = view.drawing(&sentences.join(" "), &legend);

    let x = key_axis(&grid.x).within(view.x_range, &grid.x.quantity);
    let y = key_axis(&grid.y).within(view.y_range, &grid.y.quantity);
    let frame = drawing.frame(x, y, colours.as_ref().map_or(0.0, ColourScale::width));
    frame.draw_grid(&mut drawing);
    frame.draw_axes(&mut drawing);
    let point = |(&[row, column], datum): (&[usize; 2], &Datum)| {
        let mut style = Style::of_verdict(view.verdict(grid, datum).filter(|_| colours.is_none()));
        style.colour = colours.as_ref().map_or(style.colour, |scale| scale.colour(datum.value));
        (frame.spot(grid.x.position(column), grid.y.position(row)), style)
    };
    draw_points(&mut drawing, &grid.data.iter().map(point).collect::<Vec<_>>(), 0.0);
    if let Some(colours) = colours.filter(|_| grid.has_values()) {
        colours.draw_bar(&mut drawing, &frame, view.limit);
    }
    drawing
}
