//! Curves with their confidence bands.

use plotters::style::RGBColor;

use super::axis::Axis;
use super::drawing::{Drawing, Shape, Symbol};
use super::frame::{Entry, Frame};
use super::theme::{INK, MUTED, PALETTE, WIDTH, ramp};
use crate::diagnostic::{Error, Result};
use crate::plot::grid::{Coordinates, Datum, Grid};

/// The most curves that a reader can tell apart.
const CURVES: usize = 16;

/// The most points of a curve that get a dot each.
const DOTS: usize = 40;

/// How far up the axis the points without a value are marked.
const NO_VALUE_SHARE: f64 = 0.975;

fn colour(curve: usize, curves: usize) -> RGBColor {
    // The ramp's last yellow is too pale for a line.
    if curves <= PALETTE.len() {
        PALETTE[curve]
    } else {
        ramp(0.9 * curve as f64 / (curves - 1) as f64)
    }
}

fn legend(grid: &Grid, limit: Option<f64>) -> Vec<Entry> {
    let curves = grid.y.len();
    let name = |curve| match &*grid.y.quantity.name {
        quantity if curve == 0 && !quantity.is_empty() => {
            format!("{quantity}: {}", grid.y.label(0))
        }
        _ => grid.y.label(curve),
    };
    let named = (0..curves).map(|curve| (Symbol::Stroke, colour(curve, curves), name(curve)));
    let mut legend: Vec<Entry> = named.filter(|entry| !entry.2.is_empty()).collect();
    legend.extend(
        limit.map(|limit| (Symbol::Dashes, INK, format!("Limit {}", grid.value.show(limit)))),
    );
    if grid.data.values().any(|datum| datum.has_failed_trials && datum.value.is_finite()) {
        legend.push((Symbol::Ring, MUTED, "Some trials fail".into()));
    }
    if grid.data.values().any(|datum| !datum.value.is_finite()) {
        legend.push((Symbol::Cross, MUTED, "No finite value".into()));
    }
    legend
}

/// One curve for each level of the grid's y, and a dashed line at `limit`.
pub(crate) fn curves(grid: &Grid, title: &str, limit: Option<f64>) -> Result<Drawing> {
    let count = grid.y.len();
    if count > CURVES {
        let message = format!("{count} curves are more than the {CURVES} that a figure can hold");
        return Err(Error::input(message, "draw a heat map with --y in place of --by"));
    }
    let has_band = grid.data.values().any(|datum| datum.interval[0] < datum.interval[1]);
    let band = if has_band { " Bands are confidence intervals." } else { "" };
    let mut drawing = Drawing::headed(
        title,
        format!("{}{band}", grid.remark).trim(),
        &legend(grid, limit),
        WIDTH,
    );

    let values = grid.data.values().flat_map(|datum| [datum.value, datum.interval[1]]).chain(limit);
    let y = Axis::over(&grid.value, values, limit.is_some());
    // Points without a value are marked in the room at the top.
    let has_gaps = grid.data.values().any(|datum| !datum.value.is_finite());
    let room = [if y.ends[0] == 0.0 { 0.0 } else { 0.05 }, if has_gaps { 0.2 } else { 0.08 }];
    let mut frame = drawing.frame(Axis::along(&grid.x).padded([0.025; 2]), y.padded(room), 0.0);
    if has_gaps {
        let mark = if grid.value.name.ends_with("bound") { "∞" } else { "–" };
        frame.y.ticks.push((frame.y.value_at(NO_VALUE_SHARE), mark.into()));
    }
    frame.draw_grid(&mut drawing);
    frame.draw_axes(&mut drawing);
    for curve in 0..count {
        let row = grid.data.range([curve, 0]..[curve + 1, 0]);
        let points: Vec<_> =
            row.map(|(&[_, level], &datum)| (grid.x.position(level), datum)).collect();
        let is_joined = matches!(grid.x.levels, Coordinates::Numbers(_));
        draw_curve(
            &mut drawing,
            &frame,
            &thinned(&frame, &points),
            colour(curve, count),
            is_joined,
        );
    }
    if let Some(limit) = limit {
        drawing.dashes(frame.x.ends.map(|x| frame.spot(x, limit)), INK);
    }
    Ok(drawing)
}

/// The worst of the points that fall on each half pixel.
fn thinned(frame: &Frame, points: &[(f64, Datum)]) -> Vec<(f64, Datum)> {
    let column = |x: f64| (2.0 * frame.spot(x, frame.y.ends[0])[0]) as i64;
    let worst = |run: &[(f64, Datum)]| (run[0].0, run.iter().fold(run[0].1, |a, b| a.worse(b.1)));
    points.chunk_by(|a, b| column(a.0) == column(b.0)).map(worst).collect()
}

fn draw_curve(
    drawing: &mut Drawing,
    frame: &Frame,
    points: &[(f64, Datum)],
    colour: RGBColor,
    is_joined: bool,
) {
    let end = |&(x, datum): &(f64, Datum), side: usize| {
        frame.spot(
            x,
            if datum.interval[side].is_nan() { frame.y.ends[side] } else { datum.interval[side] },
        )
    };
    let runs = points.chunk_by(|a, b| is_joined && a.1.value.is_finite() && b.1.value.is_finite());
    for run in runs.filter(|run| run[0].1.value.is_finite()) {
        if let [point] = run {
            drawing.line([end(point, 0), end(point, 1)], colour, 1.5);
            drawing.mark(Symbol::Dot, frame.spot(point.0, point.1.value), colour);
            continue;
        }
        let outline = run.iter().map(|p| end(p, 0)).chain(run.iter().rev().map(|p| end(p, 1)));
        drawing.shapes.push(Shape::Area { outline: outline.collect(), colour, opacity: 0.25 });
        drawing.line(
            run.iter().map(|p| frame.spot(p.0, p.1.value)).collect::<Vec<_>>(),
            colour,
            2.0,
        );
    }
    let mut marked = f64::NEG_INFINITY;
    for &(x, datum) in points {
        let at = frame.spot(
            x,
            if datum.value.is_finite() { datum.value } else { frame.y.value_at(NO_VALUE_SHARE) },
        );
        let symbol = match datum {
            _ if !datum.value.is_finite() => Symbol::Cross,
            Datum { has_failed_trials: true, .. } => Symbol::Ring,
            _ if points.len() <= DOTS => Symbol::Dot,
            _ => continue,
        };
        if points.len() <= DOTS || at[0] > marked + 10.0 {
            drawing.mark(symbol, at, colour);
            marked = at[0];
        }
    }
}
