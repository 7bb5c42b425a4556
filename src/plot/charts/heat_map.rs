//! A heat map with its colour bar and the limit's contour.

use std::slice::from_ref;

use crate::arrays::Mapped;
use crate::plot::canvas::cells::Cells;
use crate::plot::canvas::colour_scale::ColourScale;
use crate::plot::canvas::drawing::Drawing;
use crate::plot::canvas::legend::Symbol;
use crate::plot::canvas::theme::{INK, MUTED, NO_VALUE};
use crate::plot::data::grid::{Grid, Points};
use crate::plot::view::View;

/// The grid's values as colours, with a contour where they cross the limit.
pub(crate) fn heat_map(grid: &Grid, view: &View) -> Drawing {
    let limit = view.limit;
    let cells = Cells::of(grid, limit);
    let colours = ColourScale::over(&grid.value, cells.data().map(|datum| datum.value), limit);

    let (mut legend, mut remark) = (Vec::new(), grid.remark.clone());
    if let Some((limit, shown)) = limit.zip(view.limit_text(grid)) {
        match [false, true].mapped(|side| cells.data().any(|datum| datum.is_above(limit) == side)) {
            [true, true] => {
                legend = Cells::verdict_entries(from_ref(&cells));
                legend.push((Symbol::Contour, INK, format!("Limit {shown}")));
            }
            _ if cells.has_undecided() => {
                legend = Cells::verdict_entries(from_ref(&cells));
                remark += &format!(" The limit is {shown}.");
            }
            [_, is_above] => {
                let side = match (is_above, grid.value.is_bound) {
                    (true, _) => "above",
                    (false, true) => "within",
                    (false, false) => "below",
                };
                remark += &format!(" All of it is {side} the limit of {shown}.");
            }
        }
    }
    if cells.data().any(|datum| datum.has_failed_trials && datum.value.is_finite()) {
        legend.push((Symbol::Ring, MUTED, "Some trials fail".into()));
    }
    if cells.has_gaps() {
        legend.push((Symbol::Patch, NO_VALUE, "No finite value".into()));
    }
    if cells.are_merged() {
        remark += match grid.points {
            Points::Readings => " Each cell shows the mean of its points.",
            _ => " Each cell shows the worst of its points.",
        };
    }
    let mut drawing = view.drawing(&remark, &legend);
    let x = cells.x.scale.clone().within(view.x_range, &grid.x.quantity);
    let y = cells.y.scale.clone().within(view.y_range, &grid.y.quantity);
    let frame = drawing.frame(x, y, colours.width());
    cells.draw(&mut drawing, &frame, &colours);
    if let Some(limit) = limit {
        let contour = cells.contour(&frame, &colours.axis, limit);
        drawing.contour(&contour);
        cells.name_sides(&mut drawing, &frame, &contour);
    }
    frame.draw_axes(&mut drawing);
    if grid.has_values() {
        colours.draw_bar(&mut drawing, &frame, limit);
    }
    drawing
}
