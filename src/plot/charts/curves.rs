//! Curves with their confidence bands, or with the readings whose means they join.

use std::collections::HashSet;

use super::boundary;
use crate::diagnostic::Result;
use crate::plot::canvas::axis::Axis;
use crate::plot::canvas::drawing::{Drawing, Shape, Symbol};
use crate::plot::canvas::frame::Frame;
use crate::plot::canvas::heading::Entry;
use crate::plot::canvas::series::{self, Style};
use crate::plot::canvas::theme::{INK, MUTED};
use crate::plot::data::grid::{Datum, Grid};
use crate::plot::view::View;
use crate::study::Outcome;
use crate::units::number::counted;

/// The pixels between the markers of a curve that has too many points to mark them all.
const MARKER_PITCH: f64 = 70.0;

/// The most points of a curve that get a marker each.
const MARKED: usize = 30;

/// The share of the room between two names over which their series spread.
const SPREAD: f64 = 0.5;

fn legend(grid: &Grid, styles: &[Style], limit: Option<f64>) -> Vec<Entry> {
    let symbol = |style: Style| {
        if grid.x.is_numeric() { Symbol::Curve(style) } else { Symbol::Marker(style.marker) }
    };
    let mut legend = series::legend(&grid.y, styles, symbol);
    if !grid.repeats.is_empty() {
        let colour = if legend.is_empty() { styles[0].colour } else { MUTED };
        legend.extend(legend.is_empty().then(|| (symbol(styles[0]), colour, "Mean".into())));
        legend.push((Symbol::Speck, colour, "One reading".into()));
    }
    legend.extend(
        limit.map(|limit| (Symbol::Dashes, INK, format!("Limit {}", grid.value.show(limit)))),
    );
    legend.extend(boundary::legend(grid, styles));
    if grid.data.values().any(|datum| datum.has_failed_trials && datum.value.is_finite()) {
        legend.push((Symbol::Ring, MUTED, "Some trials fail".into()));
    }
    if grid.data.values().any(|datum| !datum.value.is_finite() && datum.outcome.is_none()) {
        legend.push((Symbol::Cross, MUTED, "No finite value".into()));
    }
    legend
}

/// The vertical axis, with this share of room below the values. Points without one are marked in
/// the room at its top.
pub(crate) fn value_axis(grid: &Grid, view: &View, below: f64) -> Axis {
    let ends = grid.data.values().flat_map(|datum| {
        // A bound's interval is narrow, and may reach 0, which a logarithmic axis lacks.
        let low = if view.limit.is_some() { datum.value } else { datum.interval[0] };
        [low, datum.value, datum.interval[1]]
    });
    let values = ends.chain(grid.repeats.values().flatten().copied()).chain(view.limit);
    let is_boundary = grid.data.values().any(|datum| datum.outcome.is_some());
    let axis = Axis::over(&grid.value, values, view.limit.is_some() || is_boundary);
    let has_gaps = grid.data.values().any(|datum| !datum.value.is_finite());
    let below = if axis.ends[0] == 0.0 { 0.0 } else { below };
    axis.padded([below, if has_gaps { 0.2 } else { 0.08 }])
        .reticked(&grid.value)
        .within(view.y_range, &grid.value)
}

fn remark(grid: &Grid, y: &Axis) -> String {
    let mut remark = grid.remark.clone();
    if grid.data.values().any(|datum| datum.interval[0] < datum.interval[1]) {
        let is_joined = grid.x.is_numeric() && grid.x.len() > 1;
        remark += if is_joined {
            " Bands are confidence intervals."
        } else {
            " Bars are confidence intervals."
        };
    }
    let single = grid.data.iter().filter(|(at, _)| !grid.repeats.contains_key(*at));
    let values =
        single.map(|(_, datum)| datum.value).chain(grid.repeats.values().flatten().copied());
    match values.filter(|&value| value.is_finite() && !y.holds(value)).count() {
        0 => remark,
        beyond => {
            format!("{remark} Beyond the vertical axis: {}.", counted(beyond as u64, "point"))
        }
    }
}

/// One curve for each level of the grid's y, and a dashed line at the limit.
pub(crate) fn curves(grid: &Grid, view: &View) -> Result<Drawing> {
    let styles = Style::of_each(&grid.y)?;
    let x = Axis::along(&grid.x).padded([0.025; 2]).within(view.x_range, &grid.x.quantity);
    let y = value_axis(grid, view, 0.05);
    let limit = view.limit.filter(|&limit| y.holds(limit));
    let mut drawing = view.drawing(&remark(grid, &y), &legend(grid, &styles, limit));
    let mut frame = drawing.frame(x, y, 0.0);
    let has_gaps = grid.data.values().any(|datum| !datum.value.is_finite());
    let gap = if has_gaps { frame.add_gap_tick(&grid.value) } else { frame.y.ends[1] };
    frame.draw_grid(&mut drawing);
    frame.draw_axes(&mut drawing);

    let is_joined = grid.x.is_numeric();
    let position = |[series, level]: [usize; 2]| {
        let aside = SPREAD * ((series as f64 + 0.5) / styles.len() as f64 - 0.5);
        grid.x.position(level) + if is_joined { 0.0 } else { aside }
    };
    for (&at, readings) in &grid.repeats {
        draw_readings(&mut drawing, &frame, position(at), readings, styles[at[0]]);
    }
    for (series, &style) in styles.iter().enumerate() {
        let row = grid.data.range([series, 0]..[series + 1, 0]);
        let points: Vec<_> = row.map(|(&at, &datum)| (position(at), datum)).collect();
        let points = thinned(&frame, &points);
        boundary::shade(&mut drawing, &frame, &points, style);
        draw_lines(&mut drawing, &frame, &points, style, is_joined);
        draw_markers(&mut drawing, &frame, &points, style, gap, is_joined);
    }
    frame.draw_limit(&mut drawing, limit);
    Ok(drawing)
}

/// The worst of the points that fall on each half pixel.
fn thinned(frame: &Frame, points: &[(f64, Datum)]) -> Vec<(f64, Datum)> {
    let column = |x: f64| (2.0 * frame.spot(x, frame.y.ends[0])[0]) as i64;
    let worst = |run: &[(f64, Datum)]| (run[0].0, run.iter().fold(run[0].1, |a, b| a.worse(b.1)));
    points.chunk_by(|a, b| column(a.0) == column(b.0)).map(worst).collect()
}

/// The readings of one point, spread a little sideways so that equal ones show.
fn draw_readings(drawing: &mut Drawing, frame: &Frame, x: f64, readings: &[f64], style: Style) {
    const ASIDE: [f64; 5] = [-3.0, 3.0, 0.0, -6.0, 6.0];
    let mut taken = HashSet::new();
    for (&value, aside) in readings.iter().zip(ASIDE.into_iter().cycle()) {
        let [across, down] = frame.spot(x, value);
        if frame.y.holds(value) && taken.insert([aside as i64, down as i64]) {
            drawing.mark(Symbol::Speck, [across + aside, down], style.colour);
        }
    }
}

fn draw_lines(
    drawing: &mut Drawing,
    frame: &Frame,
    points: &[(f64, Datum)],
    style: Style,
    is_joined: bool,
) {
    let end = |&(x, datum): &(f64, Datum), side: usize| {
        let end = datum.interval[side];
        frame.spot(x, if end.is_nan() { frame.y.ends[side] } else { end })
    };
    let runs = points.chunk_by(|a, b| {
        is_joined && a.1.value.is_finite() && b.1.value.is_finite() && a.1.outcome == b.1.outcome
    });
    for run in runs.filter(|run| run[0].1.value.is_finite()) {
        if let [point] = run {
            drawing.line([end(point, 0), end(point, 1)], style.colour, 1.5);
            continue;
        }
        let edge = |side: usize| {
            let ends = run.iter().map(|&(x, datum)| {
                [
                    x,
                    if datum.interval[side].is_finite() {
                        datum.interval[side]
                    } else {
                        frame.y.ends[side]
                    },
                ]
            });
            let inner = frame.clipped(&ends.collect::<Vec<_>>()).concat();
            [vec![end(&run[0], side)], inner, vec![end(&run[run.len() - 1], side)]].concat()
        };
        let outline = edge(0).into_iter().chain(edge(1).into_iter().rev()).collect();
        drawing.shapes.push(Shape::Area { outline, colour: style.colour, opacity: 0.25 });
        let through: Vec<[f64; 2]> = run.iter().map(|point| [point.0, point.1.value]).collect();
        frame.clipped(&through).iter().for_each(|stretch| style.draw_line(drawing, stretch));
    }
}

/// `gap` is the value at which points without one are marked.
fn draw_markers(
    drawing: &mut Drawing,
    frame: &Frame,
    points: &[(f64, Datum)],
    style: Style,
    gap: f64,
    is_joined: bool,
) {
    let mut marked = f64::NEG_INFINITY;
    for (index, &(x, datum)) in points.iter().enumerate() {
        let value = if datum.value.is_finite() { datum.value } else { gap };
        let has_value = |index| {
            points.get(index).is_some_and(|(_, near): &(f64, Datum)| near.value.is_finite())
        };
        let is_alone = !is_joined || !(has_value(index.wrapping_sub(1)) || has_value(index + 1));
        let (symbol, pitch) = match datum {
            Datum { outcome: Some(Outcome::Always), .. } => (boundary::ALWAYS, 10.0),
            _ if !datum.value.is_finite() => (Symbol::Cross, 10.0),
            Datum { has_failed_trials: true, .. } => (Symbol::Ring, 10.0),
            _ => (Symbol::Marker(style.marker), if is_alone { 0.0 } else { MARKER_PITCH }),
        };
        let at = frame.spot(x, value);
        if frame.y.holds(value) && (points.len() <= MARKED || at[0] > marked + pitch) {
            drawing.mark(symbol, at, style.colour);
            marked = at[0];
        }
    }
}
