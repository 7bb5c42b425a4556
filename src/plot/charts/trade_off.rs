//! Designs as points of a value against a cost, with the front that no design beats in both.

use super::scatter::draw_points;
use crate::arrays::Mapped;
use crate::diagnostic::quoted;
use crate::plot::canvas::axis::Axis;
use crate::plot::canvas::drawing::{Drawing, Spot};
use crate::plot::canvas::frame::Frame;
use crate::plot::canvas::legend::{Entry, Symbol, verdict_entries};
use crate::plot::canvas::placement::Placement;
use crate::plot::canvas::series::Style;
use crate::plot::canvas::theme::MUTED;
use crate::plot::data::grid::{Datum, Grid};
use crate::plot::view::View;
use crate::sorting::CompactSort;
use crate::study::Verdict;
use crate::units::number::counted;

/// With more designs than this, only those on the front are named, and the others are paler.
const ALL_NAMED: usize = 30;

struct Design {
    name: String,
    cost: f64,
    datum: Datum,
    is_on_front: bool,
}

/// The designs by rising cost, and at one cost the best first.
fn designs(grid: &Grid, has_front: bool) -> Vec<Design> {
    let names = grid.y.labels();
    let design = |(&[name, cost], &datum): (&[usize; 2], &Datum)| Design {
        name: names[name].clone(),
        cost: grid.x.position(cost),
        datum,
        is_on_front: false,
    };
    let mut designs: Vec<Design> = grid.data.iter().map(design).collect();
    designs.compact_sort_by(|a, b| {
        a.cost.total_cmp(&b.cost).then(a.datum.badness.total_cmp(&b.datum.badness))
    });
    let mut best = [f64::NAN, f64::INFINITY];
    for design in designs.iter_mut().filter(|design| has_front && design.datum.value.is_finite()) {
        let place = [design.cost, design.datum.badness];
        if place[1] < best[1] || place == best {
            (design.is_on_front, best) = (true, place);
        }
    }
    designs
}

fn legend(grid: &Grid, view: &View, y: &Axis, has_front: bool) -> Vec<Entry> {
    let verdicts = grid.data.values().filter_map(|datum| view.verdict(grid, datum));
    let mut legend = verdict_entries(verdicts, |style| Symbol::Marker(style.marker));
    legend.extend(has_front.then(|| (Symbol::Stroke, MUTED, "Pareto front".into())));
    legend.extend(view.limit_entry(grid, y));
    legend
}

/// The best value that each cost can buy, as level and upright lines within the frame.
fn steps(frame: &Frame, designs: &[Design]) -> Vec<[Spot; 2]> {
    let front: Vec<&Design> = designs.iter().filter(|design| design.is_on_front).collect();
    let mut lines = Vec::new();
    for (index, design) in front.iter().enumerate() {
        let (next, value) = (front.get(index + 1), design.datum.value);
        let end = next.map_or(frame.x.ends[1], |next| next.cost);
        if frame.y.holds(value) {
            lines.push([frame.spot(design.cost, value), frame.spot(end, value)]);
        }
        if let Some(next) = next.filter(|_| frame.x.holds(end)) {
            lines.push([frame.spot(end, value), frame.spot(end, next.datum.value)]);
        }
    }
    lines.retain(|[from, to]| from != to);
    lines
}

/// The grid's y names the designs, and its x is their cost.
pub(crate) fn trade_off(grid: &Grid, view: &View, has_front: bool) -> Drawing {
    let designs = designs(grid, has_front);
    let x = Axis::along(&grid.x)
        .padded([0.08; 2])
        .reticked(&grid.x.quantity)
        .within(view.x_range, &grid.x.quantity);
    // The names of a crowded front go below it.
    let y = view.value_axis(grid, if has_front && designs.len() > ALL_NAMED { 0.16 } else { 0.06 });
    let is_inside = |design: &&Design| {
        x.holds(design.cost) && (y.holds(design.datum.value) || !design.datum.value.is_finite())
    };
    let shown: Vec<&Design> = designs.iter().filter(is_inside).collect();
    let verdict = |design: &Design| view.verdict(grid, &design.datum);
    let choice = designs.iter().find(|design| has_front && verdict(design) == Some(Verdict::Holds));

    let mut sentences = vec![grid.remark.clone()];
    sentences.extend(view.tally(grid, grid.data.values()));
    sentences.extend(choice.map(|design| {
        format!(
            "The cheapest of those is {}, at {}.",
            quoted(&design.name),
            grid.x.quantity.show_to(design.cost, 9)
        )
    }));
    if shown.len() < designs.len() {
        sentences.push(format!(
            "Beyond the axes: {}.",
            counted((designs.len() - shown.len()) as u64, "design")
        ));
    }
    let mut drawing = view.drawing(&sentences.join(" "), &legend(grid, view, &y, has_front));
    let mut frame = drawing.frame(x.clone(), y.clone(), 0.0);
    let has_gaps = designs.iter().any(|design| !design.datum.value.is_finite());
    let gap = if has_gaps { frame.add_gap_tick(&grid.value) } else { frame.y.ends[1] };
    let spot = |design: &Design| {
        frame.spot(
            design.cost,
            if design.datum.value.is_finite() { design.datum.value } else { gap },
        )
    };
    frame.draw_grid(&mut drawing);
    frame.draw_axes(&mut drawing);
    frame.draw_limit(&mut drawing, view.limit);

    let is_prominent = |design: &&Design| shown.len() <= ALL_NAMED || design.is_on_front;
    let (mut prominent, others): (Vec<&Design>, Vec<&Design>) =
        shown.iter().copied().partition(is_prominent);
    let points: Vec<_> =
        others.iter().map(|design| (spot(design), Style::of_verdict(verdict(design)))).collect();
    draw_points(&mut drawing, &points, if has_front { 0.5 } else { 0.15 });
    let mut placement = Placement::new(&frame, shown.iter().map(|design| spot(design)).collect());
    for line in steps(&frame, &designs) {
        drawing.line(line, MUTED, 1.5);
        placement.avoid(line);
    }
    if let Some(limit) = view.limit {
        placement.avoid(frame.x.ends.mapped(|x| frame.spot(x, limit)));
    }
    for design in &prominent {
        let Style { marker, colour, .. } = Style::of_verdict(verdict(design));
        drawing.shapes.push(marker.shape(
            spot(design),
            if design.is_on_front { 1.3 } else { 1.1 },
            colour,
        ));
    }

    // Where room is short, the names that matter most get it.
    let best = designs.iter().rfind(|design| design.is_on_front);
    let is =
        |design: &Design, other: Option<&Design>| other.is_some_and(|o| std::ptr::eq(o, design));
    prominent.compact_sort_by_key(|design| {
        (!is(design, choice), !is(design, best), !design.is_on_front)
    });
    for design in prominent.into_iter().take(2 * ALL_NAMED) {
        placement.name(&mut drawing, &design.name, spot(design));
    }
    drawing
}
