//! Where on resistance against reactance a claim holds, for several rigs side by side.

use std::collections::BTreeMap;

use plotters::style::text_anchor::HPos;

use crate::arrays::Mapped;
use crate::diagnostic::printable;
use crate::plot::canvas::axis::Axis;
use crate::plot::canvas::cells::Cells;
use crate::plot::canvas::colour_scale::ColourScale;
use crate::plot::canvas::drawing::{Drawing, Label};
use crate::plot::canvas::frame::{Frame, thinned, tick_height, widest_tick};
use crate::plot::canvas::layout::PANEL_GAP;
use crate::plot::canvas::legend::Symbol;
use crate::plot::canvas::theme::*;
use crate::plot::data::grid::{Datum, Dimension, Grid, Points};
use crate::plot::data::quantity::Quantity;
use crate::study::{ClaimMap, Summary, Verdict};
use crate::table::{Column, Content, Measure, SharedClaim};
use crate::units::Unit;
use crate::units::number::{grouped, rounded};

/// The most cells along a side. Reactances come from several keys, and lie unevenly.
const CELLS: f64 = 24.0;

const WIDTH_OF_THREE: f64 = 880.0;
const PANEL_HEIGHT: f64 = 240.0;

/// The room for a panel's title and its two lines of counts.
const CAPTION_HEIGHT: f64 = 66.0;

/// The values along one side, with those that lie close together in one cell.
struct Bins {
    /// The least value in each.
    starts: Vec<f64>,
    dimension: Dimension,
}

impl Bins {
    /// `None` unless there are at least two.
    fn new(name: &str, values: impl Iterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> =
            values.filter(|v| v.is_finite()).map(|v| rounded(v, 9)).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        values.get(1)?;
        let quantity = Quantity::new(name, Unit::Ohm);
        let along = |values| Dimension::numbers(quantity.clone(), values);
        let axis = Axis::along(&along(values.clone()));
        let (mut starts, mut middles, mut rest) = (Vec::new(), Vec::new(), &values[..]);
        while let Some(&start) = rest.first() {
            let is_near = |&value: &f64| axis.share(value) - axis.share(start) < 1.0 / CELLS;
            let (bin, later) = rest.split_at(rest.partition_point(is_near).max(1));
            starts.push(start);
            middles.push((start + bin[bin.len() - 1]) / 2.0);
            rest = later;
        }
        Some(Self { starts, dimension: along(middles) })
    }

    fn level(&self, value: f64) -> Option<usize> {
        let value = value.is_finite().then(|| rounded(value, 9))?;
        self.starts.partition_point(|&start| start <= value).checked_sub(1)
    }
}

/// The worst bound in each cell, in per cent.
fn grid_of(map: &ClaimMap, [x, y]: [&Bins; 2], coverage: Option<f64>) -> Grid {
    let mut data = BTreeMap::<_, Datum>::new();
    for point in &map.points {
        if let (Some(row), Some(column)) = (y.level(point.reactance), x.level(point.resistance)) {
            let bound = Datum::exact(Unit::Ratio.in_column(point.bound));
            let datum = Datum { stated: Some(point.verdict), ..bound };
            datum.join(data.entry([row, column]));
        }
    }
    let [x, y] = [x, y].map(|bins| bins.dimension.clone());
    let mut grid = Grid {
        points: Points::Swept,
        x,
        y,
        value: Quantity::of(&Column::of(Measure::Bound, Content::Digits(3))),
        data,
        repeats: BTreeMap::new(),
        remark: String::new(),
    };
    grid.name_coverage(coverage);
    grid
}

/// One to three titled maps on one colour scale, centred on the claim's limit. `None` if the
/// points share no limit, or do not differ in both resistance and reactance.
pub(crate) fn claim_maps(panels: &[(&str, &ClaimMap)], claim: SharedClaim) -> Option<Drawing> {
    let limit = claim.limit?;
    let points = || panels.iter().flat_map(|(_, map)| &map.points);
    let x = Bins::new("Resistance", points().map(|point| point.resistance))?;
    let y = Bins::new("Reactance", points().map(|point| point.reactance))?;
    let grids: Vec<Grid> =
        panels.iter().map(|(_, map)| grid_of(map, [&x, &y], claim.coverage)).collect();
    let colours = ColourScale::round_limit(&grids[0].value, limit);
    let cells: Vec<Cells> = grids.iter().map(|grid| Cells::of(grid, Some(limit))).collect();

    let shown = grids[0].value.show(limit);
    let mut legend = Cells::verdict_entries(&cells);
    legend.push((Symbol::Contour, INK, format!("Limit {shown}")));
    if cells.iter().any(Cells::has_gaps) {
        legend.push((Symbol::Patch, NO_VALUE, "No finite bound".into()));
    }
    let width = if panels.len() > 2 { WIDTH_OF_THREE } else { WIDTH };
    let title = format!("Where the {shown} claim holds");
    let remark =
        "The unknown's resistance and added reactance. Each cell shows the worst of its points.";
    let mut drawing = Drawing::headed(&title, remark, &legend, width);

    let frames = frames(&mut drawing, &cells[0], panels.len(), colours.width());
    for ((&(title, map), cells), frame) in panels.iter().zip(&cells).zip(&frames) {
        draw_caption(&mut drawing, frame, title, &map.summary);
        cells.draw(&mut drawing, frame, &colours);
        let contour = cells.contour(frame, &colours.axis, limit);
        drawing.contour(&contour);
        cells.name_sides(&mut drawing, frame, &contour);
        frame.draw_x_axis(&mut drawing);
        frame.draw_y_ticks(&mut drawing);
    }
    frames[0].draw_y_labels(&mut drawing);
    colours.draw_bar(&mut drawing, &frames[frames.len() - 1], Some(limit));
    Some(drawing)
}

/// Adds `count` frames in a row, with `reserved` pixels free on their right.
fn frames(drawing: &mut Drawing, cells: &Cells, count: usize, reserved: f64) -> Vec<Frame> {
    let y = thinned(cells.y.scale.clone(), PANEL_HEIGHT, tick_height);
    let first = MARGIN + LABEL_SIZE + 18.0 + widest_tick(&y);
    let pitch = (drawing.width - MARGIN - reserved - first + PANEL_GAP) / count as f64;
    let extent = |text: &str| text_width(text, SMALL_SIZE) + 10.0;
    let x = thinned(cells.x.scale.clone(), pitch - PANEL_GAP, extent);
    let (top, bottom) =
        (drawing.height + CAPTION_HEIGHT, drawing.height + CAPTION_HEIGHT + PANEL_HEIGHT);
    drawing.height = bottom + 46.0 + MARGIN;
    let frame = |left| Frame {
        x: x.clone(),
        y: y.clone(),
        left,
        right: left + pitch - PANEL_GAP,
        top,
        bottom,
        has_turned_ticks: false,
    };
    (0..count).map(|panel| frame(first + panel as f64 * pitch)).collect()
}

fn draw_caption(drawing: &mut Drawing, frame: &Frame, title: &str, summary: &Summary) {
    let points = summary.points();
    // Failures are counted where there are any, as in the table of verdicts.
    let outcome = match [Verdict::Holds, Verdict::Fails].mapped(|verdict| summary.count(verdict)) {
        [holds, _] if holds == points => "Holds at all".into(),
        [holds, 0] => format!("Holds at {} of", grouped(holds)),
        [_, fails] => format!("Fails at {} of", grouped(fails)),
    };
    let worst = match summary.worst().map(|row| row.statistics.bound.value) {
        Some(bound) if bound.is_finite() && bound < 0.0995 => format!("{:.1} %", 100.0 * bound),
        Some(bound) if bound.is_finite() => Unit::Ratio.show_rounded(bound, 3),
        _ => "infinite".into(),
    };
    let lines = [
        (printable(title), LABEL_SIZE, INK, 47.0),
        (format!("{outcome} {} points", grouped(points)), SMALL_SIZE, MUTED, 28.0),
        (format!("Worst bound {worst}"), SMALL_SIZE, MUTED, 12.0),
    ];
    for (text, size, colour, above) in lines {
        let size = fitted_size(&text, size, frame.right - frame.left);
        let label = Label::new(text, [frame.left, frame.top - above], size, HPos::Left);
        drawing.label(Label { colour, ..label });
    }
}
