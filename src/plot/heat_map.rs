//! A heat map with its colour bar and the limit's contour.

use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::contour::contour;
use super::drawing::{Drawing, Label, Spot, Symbol};
use super::frame::{Frame, widest_tick};
use super::theme::{INK, LABEL_SIZE, MARGIN, MUTED, NO_VALUE, SMALL_SIZE, WIDTH, ramp};
use crate::plot::grid::{Coordinates, Datum, Dimension, Grid};

/// The most cells along a side. Beyond that a cell shows the worst of several points.
const CELLS: usize = 120;

/// The cells along one side of a map.
struct Side {
    scale: Axis,
    /// The levels in each cell.
    stride: usize,
    centres: Vec<f64>,
    /// One more than the centres.
    edges: Vec<f64>,
    is_numeric: bool,
}

impl Side {
    /// A few levels that no axis could hold apart, such as 0, 1 nW and 10 µW, get equal cells.
    fn new(dimension: &Dimension) -> Self {
        let (scale, count) = (Axis::along(dimension), dimension.len());
        let share = |level| scale.share(dimension.position(level));
        let is_crowded =
            count <= 16 && (1..count).any(|level| share(level) - share(level - 1) < 0.02);
        if count == 1 || is_crowded { Self::of(&dimension.as_names()) } else { Self::of(dimension) }
    }

    fn of(dimension: &Dimension) -> Self {
        let (scale, stride) = (Axis::along(dimension), dimension.len().div_ceil(CELLS));
        let middle = |first: usize| {
            scale.share(dimension.position((first + (first + stride).min(dimension.len()) - 1) / 2))
        };
        let centres: Vec<f64> = (0..dimension.len()).step_by(stride).map(middle).collect();
        let mut edges: Vec<f64> =
            centres.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0).collect();
        let outer = |centre: Option<&f64>, edge: Option<&f64>| Some(2.0 * centre? - edge?);
        let first = outer(centres.first(), edges.first()).unwrap_or(0.0).min(0.0);
        let last = outer(centres.last(), edges.last()).unwrap_or(1.0).max(1.0);
        edges.insert(0, first);
        edges.push(last);
        let [centres, edges] =
            [centres, edges].map(|shares| shares.into_iter().map(|s| scale.value_at(s)).collect());
        let is_numeric = matches!(dimension.levels, Coordinates::Numbers(_));
        Self { scale: scale.padded([-first, last - 1.0]), stride, centres, edges, is_numeric }
    }

    /// Where the contour samples the cells. It runs between numbers, and keeps to the cell of a name.
    fn samples(&self) -> Vec<(f64, usize)> {
        let cells = 0..self.centres.len();
        match self.is_numeric {
            true => cells.map(|cell| (self.centres[cell], cell)).collect(),
            false => cells
                .flat_map(|cell| [(self.edges[cell], cell), (self.edges[cell + 1], cell)])
                .collect(),
        }
    }
}

/// The grid's values as colours, with a contour where they cross `limit`.
pub(crate) fn heat_map(grid: &Grid, title: &str, limit: Option<f64>) -> Drawing {
    let (x, y) = (Side::new(&grid.x), Side::new(&grid.y));
    let mut cells = vec![vec![None::<Datum>; x.centres.len()]; y.centres.len()];
    for (&[row, column], &datum) in &grid.data {
        let cell = &mut cells[row / y.stride][column / x.stride];
        *cell = Some(cell.map_or(datum, |known| known.worse(datum)));
    }
    let data = || cells.iter().flatten().flatten();
    let colours = Axis::over(&grid.value, data().map(|datum| datum.value), false);

    let is_above = |datum: &Datum, limit: f64| datum.value > limit || datum.value.is_nan();
    let (mut legend, mut remark) = (Vec::new(), grid.remark.clone());
    if let Some(limit) = limit {
        let shown = grid.value.show(limit);
        match [false, true].map(|side| data().any(|datum| is_above(datum, limit) == side)) {
            [true, true] => legend.push((Symbol::Contour, INK, format!("Limit {shown}"))),
            [_, above] => {
                remark += &format!(
                    " All of it is {} the limit of {shown}.",
                    if above { "above" } else { "within" }
                )
            }
        }
    }
    if data().any(|datum| datum.has_failed_trials && datum.value.is_finite()) {
        legend.push((Symbol::Ring, MUTED, "Some trials fail".into()));
    }
    if data().any(|datum| !datum.value.is_finite()) {
        legend.push((Symbol::Patch, NO_VALUE, "No finite value".into()));
    }
    if x.stride * y.stride > 1 {
        remark += " Each cell shows the worst of its points.";
    }
    let mut drawing = Drawing::headed(title, remark.trim(), &legend);
    let frame =
        drawing.frame(x.scale.clone(), y.scale.clone(), 48.0 + widest_tick(&colours) + LABEL_SIZE);

    let mut rings: Vec<Spot> = Vec::new();
    for (row, cells) in cells.iter().enumerate() {
        for (column, datum) in
            cells.iter().enumerate().filter_map(|(at, cell)| Some((at, (*cell)?)))
        {
            let corners =
                [0, 1].map(|side| frame.spot(x.edges[column + side], y.edges[row + 1 - side]));
            drawing.fill(
                corners,
                if datum.value.is_finite() { ramp(colours.share(datum.value)) } else { NO_VALUE },
            );
            let at = frame.spot(x.centres[column], y.centres[row]);
            let is_clear = || {
                rings.iter().all(|ring| (ring[0] - at[0]).abs().max((ring[1] - at[1]).abs()) > 12.0)
            };
            if datum.has_failed_trials && datum.value.is_finite() && is_clear() {
                rings.push(at);
            }
        }
    }
    rings.into_iter().for_each(|at| drawing.mark(Symbol::Ring, at, MUTED));
    if let Some(limit) = limit {
        let (columns, rows) = (x.samples(), y.samples());
        let xs: Vec<f64> =
            columns.iter().map(|sample| frame.spot(sample.0, y.edges[0])[0]).collect();
        let ys: Vec<f64> = rows.iter().map(|sample| frame.spot(x.edges[0], sample.0)[1]).collect();
        drawing.contour(&contour(&xs, &ys, |column, row| {
            match cells[rows[row].1][columns[column].1] {
                None => f64::NAN,
                Some(datum) if datum.value.is_nan() => f64::INFINITY,
                Some(datum) => colours.share(datum.value) - colours.share(limit),
            }
        }));
    }
    frame.draw_axes(&mut drawing);
    if grid.has_values() {
        draw_colour_bar(&mut drawing, &frame, &colours, limit);
    }
    drawing
}

fn draw_colour_bar(drawing: &mut Drawing, frame: &Frame, colours: &Axis, limit: Option<f64>) {
    const STEPS: f64 = 75.0;
    let [left, right] = [14.0, 30.0].map(|offset| frame.right + offset);
    let height = |share: f64| frame.bottom + share * (frame.top - frame.bottom);
    for step in (0..STEPS as u32).map(f64::from) {
        drawing.fill(
            [[left, height((step + 1.0) / STEPS)], [right, height(step / STEPS)]],
            ramp((step + 0.5) / STEPS),
        );
    }
    for (value, text) in &colours.ticks {
        let y = height(colours.share(*value));
        drawing.line([[right, y], [right + 4.0, y]], INK, 1.0);
        drawing.label(Label::new(text, [right + 7.0, y], SMALL_SIZE, HPos::Left));
    }
    if let Some(share) =
        limit.map(|limit| colours.share(limit)).filter(|share| (0.0..=1.0).contains(share))
    {
        drawing.contour(&[[left, right].map(|x| [x, height(share)])]);
    }
    drawing.label(frame.upright(&colours.label, WIDTH - MARGIN - LABEL_SIZE / 2.0));
}
