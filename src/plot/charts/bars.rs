//! Bars on their side, one for each name, so that every name has room.

use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use crate::arrays::Mapped;
use crate::diagnostic::Result;
use crate::plot::canvas::axis::Axis;
use crate::plot::canvas::drawing::{Drawing, Label, Shape};
use crate::plot::canvas::frame::{Frame, LINE};
use crate::plot::canvas::legend::{Entry, Symbol, series_entries, verdict_entries};
use crate::plot::canvas::series::Style;
use crate::plot::canvas::theme::{GRID, INK, MUTED, NO_VALUE, PALETTE, SMALL_SIZE, text_width};
use crate::plot::data::gathered::BarNotes;
use crate::plot::data::grid::{Datum, Grid};
use crate::plot::view::View;

/// The room for one bar, and between the groups of bars.
const PITCH: f64 = 18.0;
const GAP: f64 = 7.0;

/// The least and the greatest height that the bars take of their own accord.
const HEIGHTS: [f64; 2] = [75.0, 1000.0];

/// The height of bars that are too many to have their own names and numbers.
const CROWDED_HEIGHT: f64 = 480.0;

/// Bars are cut at this many times the limit, so that those near it can be told apart.
const CUT_AT_LIMITS: f64 = 4.0;

fn value_axis(grid: &Grid, view: &View) -> Axis {
    let finite = || {
        grid.data
            .values()
            .flat_map(|datum| [datum.value, datum.interval[1]])
            .filter(|v| v.is_finite())
    };
    let (least, most) = (finite().fold(f64::INFINITY, f64::min), finite().fold(0.0, f64::max));
    let cut = view.limit.map(|limit| CUT_AT_LIMITS * limit).filter(|&cut| cut > 0.0 && least < cut);
    let high = most.min(cut.unwrap_or(most)).max(view.limit.map_or(0.0, |limit| 1.05 * limit));
    let low = least.min(view.limit.unwrap_or(0.0)).min(0.0);
    let high = if low == high { 1.0 } else { high };
    Axis::linear(&grid.value, [low, high]).within(view.x_range, &grid.value)
}

/// The names from the top down.
fn name_axis(grid: &Grid) -> Axis {
    let mut axis = Axis::along(&grid.x.as_names());
    axis.ticks.iter_mut().for_each(|tick| tick.0 = (grid.x.len() - 1) as f64 - tick.0);
    axis.name.clear();
    axis
}

fn legend(grid: &Grid, styles: &[Style], x: &Axis, view: &View) -> Vec<Entry> {
    let mut legend = series_entries(&grid.y, styles, |style| Symbol::Marker(style.marker));
    if styles.len() == 1 {
        let finite = grid.data.values().filter(|datum| datum.value.is_finite());
        legend
            .extend(verdict_entries(finite.filter_map(|datum| view.verdict(grid, datum)), |_| {
                Symbol::Patch
            }));
    }
    if grid.data.values().any(|datum| !datum.value.is_finite()) {
        legend.push((Symbol::Patch, NO_VALUE, "No finite value".into()));
    }
    legend.extend(view.limit_entry(grid, x));
    legend
}

fn remark(grid: &Grid, x: &Axis, view: &View, is_crowded: bool) -> String {
    let mut sentences = vec![grid.remark.clone()];
    sentences.extend(view.tally(grid, grid.data.values()).filter(|_| grid.y.len() == 1));
    if grid.data.values().any(|datum| datum.value.is_finite() && datum.value > x.ends[1]) {
        sentences.push(format!("Bars are cut at {}.", grid.value.show(x.ends[1])));
    }
    if is_crowded {
        sentences.push("Every bar is drawn, but only some are named.".into());
    } else if grid.data.values().any(|datum| datum.interval[0] < datum.interval[1]) {
        sentences.push("Whiskers are confidence intervals.".into());
    }
    sentences.join(" ")
}

/// A group of bars for each level of the grid's x, with one bar for each level of its y.
pub(crate) fn bars(grid: &Grid, view: &View, notes: &BarNotes) -> Result<Drawing> {
    let styles = Style::of_each(&grid.y)?;
    let (x, y) = (value_axis(grid, view), name_axis(grid));
    let number = |datum: &Datum| match datum.value {
        value if value.is_finite() => grid.value.show_to(value, 3),
        value => if value == f64::INFINITY { "∞" } else { "–" }.into(),
    };
    let widest =
        grid.data.values().map(|datum| text_width(&number(datum), SMALL_SIZE)).fold(0.0, f64::max);
    // The notes are by name, so they fit only a single series.
    let note = |level| notes.beside.get(&grid.x.name(level)).filter(|_| styles.len() == 1);
    let note_widths =
        (0..grid.x.len()).filter_map(note).map(|note| text_width(note, SMALL_SIZE) + 10.0);
    let reserved = 22.0 + widest + note_widths.fold(0.0, f64::max);
    let wanted = grid.x.len() as f64 * (PITCH * styles.len() as f64 + GAP);
    let height = if wanted > HEIGHTS[1] { CROWDED_HEIGHT } else { wanted.max(HEIGHTS[0]) };
    let lay_out = |is_crowded: bool| {
        let mut drawing =
            view.drawing(&remark(grid, &x, view, is_crowded), &legend(grid, &styles, &x, view));
        let frame = drawing.frame_of_height(x.clone(), y.clone(), reserved, height);
        (drawing, frame)
    };
    let (mut drawing, mut frame) = lay_out(false);
    if frame.y.ticks.len() < grid.x.len() {
        (drawing, frame) = lay_out(true);
    }
    for &(value, _) in &frame.x.ticks {
        drawing.line(frame.y.ends.mapped(|y| frame.spot(value, y)), GRID, 1.0);
    }

    let group = (frame.bottom - frame.top) / grid.x.len() as f64;
    let pitch = (group / (styles.len() as f64 + GAP / PITCH)).min(1.5 * PITCH);
    for (&[series, level], datum) in &grid.data {
        let middle = frame.top + group * (level as f64 + 0.5);
        let y = middle + pitch * (series as f64 + 0.5 - styles.len() as f64 / 2.0);
        let mut style = if styles.len() == 1 {
            Style::of_verdict(view.verdict(grid, datum))
        } else {
            styles[series]
        };
        if styles.len() == 1 && notes.apart == Some(&grid.x.name(level)) {
            style.colour = PALETTE[2];
        }
        if pitch >= 0.7 * LINE {
            draw_bar(&mut drawing, &frame, *datum, [y, 0.45 * pitch], style.colour);
        } else {
            // Gaps and whiskers between bars this thin would only flicker.
            let half = group / styles.len() as f64 / 2.0;
            let bare = Datum::exact(datum.value);
            draw_bar(&mut drawing, &frame, bare, [y, half], style.colour);
        }
        if pitch >= SMALL_SIZE {
            if styles.len() > 1 {
                drawing.mark(Symbol::Marker(style.marker), [frame.right + 14.0, y], style.colour);
            }
            let at = [frame.right + 22.0 + widest, y];
            drawing.label(Label::new(number(datum), at, SMALL_SIZE, HPos::Right));
            if let Some(&note) = note(level) {
                let label = Label::new(note, [at[0] + 10.0, y], SMALL_SIZE, HPos::Left);
                drawing.label(Label { colour: MUTED, ..label });
            }
        }
    }
    if let Some(limit) = view.limit.filter(|&limit| frame.x.holds(limit)) {
        drawing.dashes(frame.y.ends.mapped(|y| frame.spot(limit, y)), INK);
    }
    frame.draw_axes(&mut drawing);
    Ok(drawing)
}

/// A bar that reaches `half` above and below `y`. One that is cut ends in a point.
fn draw_bar(
    drawing: &mut Drawing,
    frame: &Frame,
    datum: Datum,
    [y, half]: [f64; 2],
    colour: RGBColor,
) {
    let across = |value: f64| if value.is_nan() { frame.right } else { frame.spot(value, 0.0)[0] };
    let colour = if datum.value.is_finite() { colour } else { NO_VALUE };
    let (start, end) = (across(0.0), across(datum.value));
    drawing.fill([[start.min(end), y - half], [start.max(end), y + half]], colour);
    if datum.is_above(frame.x.ends[1]) {
        let outline = vec![[end, y - half], [end + half.min(6.0), y], [end, y + half]];
        drawing.shapes.push(Shape::Area { outline, colour, opacity: 1.0 });
    } else if datum.interval[0] < datum.interval[1] {
        let ends = datum.interval.mapped(across);
        let caps = ends.mapped(|x| [[x, y - 0.4 * half], [x, y + 0.4 * half]]);
        // A pale edge keeps the whisker visible on a dark bar.
        for (colour, width) in [(GRID, 2.5), (INK, 1.0)] {
            for line in [ends.mapped(|x| [x, y]), caps[0], caps[1]] {
                drawing.line(line, colour, width);
            }
        }
    }
}
