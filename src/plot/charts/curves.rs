//! Curves with their confidence bands, or with the readings whose means they join.

use std::collections::HashSet;

use super::boundary;
use super::scatter::marker_scale;
use crate::arrays::Mapped;
use crate::diagnostic::Result;
use crate::plot::canvas::axis::Axis;
use crate::plot::canvas::drawing::{Drawing, Shape};
use crate::plot::canvas::frame::Frame;
use crate::plot::canvas::legend::{Entry, Symbol, series_entries, verdict_entries};
use crate::plot::canvas::series::Style;
use crate::plot::canvas::theme::MUTED;
use crate::plot::data::grid::{Datum, Grid, Points};
use crate::plot::view::View;
use crate::sorting::sorted_distinct;
use crate::study::Outcome;
use crate::units::number::counted;

/// The pixels between the markers of a curve that has too many points to mark them all.
const MARKER_PITCH: f64 = 70.0;

/// The most points of a curve that get a marker each.
const MARKED: usize = 30;

/// A line through more readings than this would only hide where most of them lie.
const JOINED_READINGS: usize = 300;

/// The share of the room between two names over which their series spread.
const SPREAD: f64 = 0.5;

/// Whether a line may join the points of a series.
fn is_joined(grid: &Grid) -> bool {
    grid.x.is_numeric()
        && match grid.points {
            Points::Swept => true,
            Points::Readings => grid.x.len() <= JOINED_READINGS,
            Points::Designs => false,
        }
}

/// Whether the points are designs in one series, which leaves their colours free for their verdicts.
fn shows_verdicts(grid: &Grid) -> bool {
    grid.points == Points::Designs && grid.y.len() == 1
}

fn legend(grid: &Grid, styles: &[Style], view: &View, y: &Axis) -> Vec<Entry> {
    let symbol = |style: Style| {
        if is_joined(grid) { Symbol::Curve(style) } else { Symbol::Marker(style.marker) }
    };
    let mut legend = series_entries(&grid.y, styles, symbol);
    if shows_verdicts(grid) {
        let verdicts = grid.data.values().filter_map(|datum| view.verdict(grid, datum));
        legend.extend(verdict_entries(verdicts, symbol));
    }
    if !grid.repeats.is_empty() {
        let colour = if legend.is_empty() { styles[0].colour } else { MUTED };
        legend.extend(legend.is_empty().then(|| (symbol(styles[0]), colour, "Mean".into())));
        legend.push((Symbol::Speck, colour, "One reading".into()));
    }
    legend.extend(view.limit_entry(grid, y));
    legend.extend(boundary::legend(grid, styles));
    if grid.data.values().any(|datum| datum.has_failed_trials && datum.value.is_finite()) {
        legend.push((Symbol::Ring, MUTED, "Some trials fail".into()));
    }
    if grid.data.values().any(|datum| !datum.value.is_finite() && datum.outcome.is_none()) {
        legend.push((Symbol::Cross, MUTED, "No finite value".into()));
    }
    legend
}

fn remark(grid: &Grid, y: &Axis) -> String {
    let mut remark = grid.remark.clone();
    if grid.data.values().any(|datum| datum.interval[0] < datum.interval[1]) {
        remark += if is_joined(grid) && grid.x.len() > 1 {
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
    let y = view.value_axis(grid, 0.05);

    let mut drawing = view.drawing(&remark(grid, &y), &legend(grid, &styles, view, &y));
    let mut frame = drawing.frame(x, y, 0.0);
    let has_gaps = grid.data.values().any(|datum| !datum.value.is_finite());
    let gap = if has_gaps { frame.add_gap_tick(&grid.value) } else { frame.y.ends[1] };
    frame.draw_grid(&mut drawing);
    frame.draw_axes(&mut drawing);

    let is_joined = is_joined(grid);
    let position = |[series, level]: [usize; 2]| {
        let aside = SPREAD * ((series as f64 + 0.5) / styles.len() as f64 - 0.5);
        grid.x.position(level) + if grid.x.is_numeric() { 0.0 } else { aside }
    };
    for (&at, readings) in &grid.repeats {
        draw_readings(&mut drawing, &frame, position(at), readings, styles[at[0]]);
    }
    for (series, &style) in styles.iter().enumerate() {
        let row = grid.data.range([series, 0]..[series + 1, 0]);
        let points: Vec<_> = row.map(|(&at, &datum)| (position(at), datum)).collect();
        let style_of = |datum: &Datum| match datum.outcome {
            Some(outcome) if styles.len() == 1 => boundary::style(outcome),
            _ if shows_verdicts(grid) => Style::of_verdict(view.verdict(grid, datum)),
            _ => style,
        };
        boundary::shade(&mut drawing, &frame, &points, style_of, is_joined);
        for edge in boundary::edges(points) {
            draw_lines(&mut drawing, &frame, &thinned(&frame, &edge), style_of, is_joined);
            draw_markers(&mut drawing, &frame, &edge, style_of, gap, is_joined);
        }
    }
    frame.draw_limit(&mut drawing, view.limit);
    Ok(drawing)
}

/// Of the points on each half pixel, the lowest, the highest and one without a value. A line through
/// those covers what a line through all would.
fn thinned(frame: &Frame, points: &[(f64, Datum)]) -> Vec<(f64, Datum)> {
    let column = |x: f64| (2.0 * frame.spot(x, frame.y.ends[0])[0]) as i64;
    let extremes = |run: &[(f64, Datum)]| {
        let has_value = |&at: &usize| run[at].1.value.is_finite();
        let by_value = |&a: &usize, &b: &usize| run[a].1.value.total_cmp(&run[b].1.value);
        let valued = || (0..run.len()).filter(has_value);
        let kept = [
            valued().min_by(by_value),
            valued().max_by(by_value),
            (0..run.len()).find(|at| !has_value(at)),
        ];
        let in_order = sorted_distinct(kept.into_iter().flatten());
        in_order.into_iter().map(|at| run[at]).collect::<Vec<_>>()
    };
    points.chunk_by(|a, b| column(a.0) == column(b.0)).flat_map(extremes).collect()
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
    style_of: impl Fn(&Datum) -> Style,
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
        let style = style_of(&run[0].1);
        if let [point] = run {
            let ends = [end(point, 0), end(point, 1)];
            if ends[0] != ends[1] {
                drawing.line(ends, style.colour, 1.5);
            }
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
    style_of: impl Fn(&Datum) -> Style,
    gap: f64,
    is_joined: bool,
) {
    let (mut marked, mut taken) = (f64::NEG_INFINITY, HashSet::new());
    let scale = if is_joined { 1.0 } else { marker_scale(points.len()) };
    for (index, &(x, datum)) in points.iter().enumerate() {
        let value = if datum.value.is_finite() { datum.value } else { gap };
        let has_value = |index| {
            points.get(index).is_some_and(|(_, near): &(f64, Datum)| near.value.is_finite())
        };
        let is_alone = !is_joined || !(has_value(index.wrapping_sub(1)) || has_value(index + 1));
        let style = style_of(&datum);
        let (symbol, pitch) = match datum {
            // This edge of the window is open here.
            Datum { outcome: Some(Outcome::Limit(_)), value, .. } if value.is_nan() => continue,
            Datum { outcome: Some(Outcome::Always), .. } => (boundary::ALWAYS, 10.0),
            _ if !datum.value.is_finite() => (Symbol::Cross, 10.0),
            Datum { has_failed_trials: true, .. } => (Symbol::Ring, 10.0),
            _ => (Symbol::Marker(style.marker), if is_alone { 0.0 } else { MARKER_PITCH }),
        };
        let at = frame.spot(x, value);
        let has_room = points.len() <= MARKED || at[0] >= marked + pitch;
        if frame.y.holds(value) && has_room && taken.insert(at.mapped(|length| length as i64)) {
            match symbol {
                Symbol::Marker(marker) => {
                    drawing.shapes.push(marker.shape(at, scale, style.colour))
                }
                _ => drawing.mark(symbol, at, style.colour),
            }
            marked = at[0];
        }
    }
}
