//! What was gathered from one table or several becomes one figure.

use std::mem::take;

use super::canvas::drawing::Drawing;
use super::canvas::size::{POINTS_PER_UNIT, Size};
use super::charts::bars::bars;
use super::charts::curves::curves;
use super::charts::heat_map::heat_map;
use super::charts::scatter::{key_pair, panels};
use super::charts::trade_off::trade_off;
use super::data::columns::FILE;
use super::data::gathered::{BarNotes, Gathered, Kind};
use super::data::grid::{Dimension, Grid, Points};
use super::data::quantity::Scale;
use super::data::range::Range;
use super::request::Plot;
use super::view::View;
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::table::SharedClaim;
use crate::table::words::uncapitalised;
use crate::units::number::counted;
use crate::units::quantity;

/// Printed text of fewer points than this is hard to read.
const LEAST_POINTS: f64 = 6.0;

/// One table of a figure.
pub(super) struct Part {
    pub(super) name: String,
    pub(super) gathered: Gathered,
    pub(super) claim: SharedClaim,
    /// Whether the claim's limit is only the usual one, as nothing records the run's.
    pub(super) is_limit_assumed: bool,
    /// The line that names its rig, if that is known.
    pub(super) rig: String,
}

/// The first part, if all are alike enough to share a figure.
fn first_of(parts: &[Part]) -> Result<&Part> {
    let first =
        parts.first().ok_or_else(|| Error::input("there is no table", "give at least one"))?;
    let looks = |Part { gathered: Gathered { kind, grid, .. }, .. }: &Part| {
        (
            *kind,
            [&grid.value, &grid.x.quantity].map(|quantity| (quantity.name.clone(), quantity.unit)),
        )
    };
    for (index, part) in parts.iter().enumerate().skip(1) {
        let [one, other] = [first, part].map(|part| quoted(&part.name));
        if looks(part) != looks(first) {
            let message = format!("{one} and {other} do not show the same things");
            return Err(Error::input(
                message,
                "draw tables of one kind together, or name their columns",
            ));
        }
        if parts[..index].iter().any(|earlier| earlier.name == part.name) {
            return Err(Error::input(format!("{other} is given twice"), "give each table once"));
        }
    }
    Ok(first)
}

/// What all parts say alike of the claim.
fn shared_claim(parts: &[Part], warnings: &mut Vec<Warning>) -> SharedClaim {
    let shared = |field: fn(&SharedClaim) -> Option<f64>| {
        parts.iter().map(|part| field(&part.claim)).reduce(|a, b| a.filter(|_| a == b)).flatten()
    };
    let coverages: Vec<f64> = parts.iter().filter_map(|part| part.claim.coverage).collect();
    if let Some(pair) = coverages.windows(2).find(|pair| pair[0] != pair[1]) {
        let message =
            format!("the bounds cover {} % in one table and {} % in another", pair[0], pair[1]);
        warnings.push(Warning::new(message, "run them with one claim.coverage to compare them"));
    }
    SharedClaim { limit: shared(|claim| claim.limit), coverage: shared(|claim| claim.coverage) }
}

/// The remark that all the grids share, or else each one's under its name.
fn joint_remark(grids: &[(String, Grid)]) -> String {
    if grids.windows(2).all(|pair| pair[0].1.remark == pair[1].1.remark) {
        return grids[0].1.remark.clone();
    }
    let stated = grids.iter().filter(|(_, grid)| !grid.remark.is_empty());
    stated.map(|(name, grid)| format!("{name}: {}", grid.remark)).collect::<Vec<_>>().join(" ")
}

/// One grid, in which each table is a series of its own unless an axis tells them apart.
fn joined(plot: &Plot, kind: Kind, mut grids: Vec<(String, Grid)>) -> Grid {
    if grids.len() == 1 {
        return grids.swap_remove(0).1;
    }
    let (remark, count) = (joint_remark(&grids), grids.len());
    let is_series = kind != Kind::Map && !plot.has_axis(FILE);
    let named = |(name, grid): (String, Grid)| if is_series { grid.of_series(&name) } else { grid };
    let mut grid = Grid { remark, ..Grid::joined(grids.into_iter().map(named).collect()) };
    if kind == Kind::Map && !plot.has_axis(FILE) {
        grid.say(&format!("Worst case over {}.", counted(count as u64, "table")));
    }
    grid
}

fn limit(plot: &Plot, grid: &Grid) -> Result<Option<f64>> {
    let unit = grid.value.unit;
    let given = plot.limit.as_ref().map(|text| quantity::parse(text, unit)).transpose();
    Ok(given.map_err(|error| error.about("the limit"))?.map(|value| unit.in_column(value)))
}

fn view(plot: &Plot, kind: Kind, grid: &Grid, limit: Option<f64>) -> Result<View> {
    let title = plot.title.clone().unwrap_or_else(|| match kind {
        Kind::Budget => "Uncertainty budget".into(),
        Kind::Influence => "What decides the bound".into(),
        Kind::Bars | Kind::Ranking => format!("{} of each design", grid.value.name),
        _ => grid.title(kind == Kind::Map),
    });
    let along = |text: &Option<String>, side| {
        text.as_ref().map(|text| Range::along(text, side)).transpose()
    };
    let of_value = |text: &Option<String>| {
        text.as_ref().map(|text| Range::parse(text, &grid.value)).transpose()
    };
    let (x_range, y_range) = match kind {
        Kind::Map => (along(&plot.x_range, &grid.x)?, along(&plot.y_range, &grid.y)?),
        // Bars lie on their side.
        Kind::Bars | Kind::Ranking | Kind::Budget | Kind::Influence => {
            (of_value(&plot.x_range)?, along(&plot.y_range, &grid.x)?)
        }
        Kind::Curves | Kind::TradeOff { .. } => {
            (along(&plot.x_range, &grid.x)?, of_value(&plot.y_range)?)
        }
    };
    Ok(View { x_range, y_range, ..bare_view(plot, &title, limit)? })
}

/// The view without the ranges, whose meaning depends on the kind of figure.
fn bare_view(plot: &Plot, title: &str, limit: Option<f64>) -> Result<View> {
    let size = plot.size.as_deref().map(Size::parse).transpose()?;
    Ok(View {
        size,
        subtitle: plot.subtitle.clone(),
        axis_labels: plot.axis_labels.clone(),
        ..View::new(title, limit)
    })
}

fn view_of_panels(plot: &Plot, grid: &Grid, limit: Option<f64>) -> Result<View> {
    if plot.x_range.is_some() || plot.axis_labels[0].is_some() || plot.scales[0].is_some() {
        let error = Error::input(
            "each panel has its own horizontal axis",
            "draw one key as x to give it a range, a scale or a label",
        );
        return Err(
            error.with_flag_remedy("draw one key with --x to give it a range, a scale or a label")
        );
    }
    let title = plot.title.clone().unwrap_or(format!("{} against each key", grid.value.name));
    let y_range = plot.y_range.as_ref().map(|text| Range::parse(text, &grid.value)).transpose()?;
    Ok(View { y_range, ..bare_view(plot, &title, limit)? })
}

/// Gives the quantities along the two axes the scales that the user asked for.
fn set_scales(plot: &Plot, kind: Kind, grid: &mut Grid) -> Result<()> {
    let along = |side: &Dimension| {
        side.is_numeric().then(|| Vec::from_iter((0..side.len()).map(|level| side.position(level))))
    };
    let values = Vec::from_iter(grid.data.values().map(|datum| datum.value));
    let axes = match kind {
        _ if plot.scales == [None; 2] => return Ok(()),
        Kind::Map => {
            [(along(&grid.x), &mut grid.x.quantity), (along(&grid.y), &mut grid.y.quantity)]
        }
        Kind::Curves | Kind::TradeOff { .. } => {
            [(along(&grid.x), &mut grid.x.quantity), (Some(values), &mut grid.value)]
        }
        Kind::Bars | Kind::Ranking | Kind::Budget | Kind::Influence => {
            let remedy = "leave the scale out, or draw the values against a numeric key";
            return Err(Error::input("bars start at 0, so their scale is always linear", remedy));
        }
    };
    for ((numbers, quantity), scale) in axes.into_iter().zip(plot.scales) {
        let name = uncapitalised(&quantity.name);
        match (numbers, scale) {
            (_, None) => {}
            (None, Some(_)) => {
                return Err(Error::input(
                    format!("the axis of {name} has names, and so no scale"),
                    "leave its scale out",
                ));
            }
            (Some(numbers), Some(Scale::Log))
                if numbers.iter().any(|&number| number < 0.0)
                    || !numbers.iter().any(|&number| number > 0.0) =>
            {
                let message =
                    format!("{name} is negative or always 0, which a logarithmic axis cannot show");
                return Err(Error::input(message, "use a linear scale"));
            }
            _ => quantity.scale = scale,
        }
    }
    Ok(())
}

/// The grid without the levels that lie beyond the axes.
fn cropped(grid: Grid, ranges: [Option<Range>; 2]) -> Result<Grid> {
    let show_span = |side: &Dimension| {
        format!(
            "{} runs from {} to {}",
            uncapitalised(&side.quantity.name),
            side.name(0),
            side.name(side.len() - 1)
        )
    };
    let sides = [&grid.x, &grid.y].into_iter().zip(ranges).filter(|(_, range)| range.is_some());
    let spans: Vec<String> = sides.map(|(side, _)| show_span(side)).collect();
    if spans.is_empty() {
        return Ok(grid);
    }
    let grid = grid.within(ranges.mapped(|range| range.map(|range| range.ends)));
    if grid.data.is_empty() {
        return Err(Error::input(
            "no point lies within the range",
            format!("widen it: {}", spans.join(", and ")),
        ));
    }
    Ok(grid)
}

/// Whether the points are designs that would leave most cells of a map empty.
fn is_scattered(grid: &Grid) -> bool {
    grid.points == Points::Designs && 2 * grid.data.len() <= grid.x.len() * grid.y.len()
}

fn draw(kind: Kind, grid: Grid, view: &View, notes: &BarNotes) -> Result<Drawing> {
    match kind {
        Kind::Curves => curves(&cropped(grid, [view.x_range, None])?, view),
        Kind::Map if is_scattered(&grid) => {
            Ok(key_pair(&cropped(grid, [view.x_range, view.y_range])?, view))
        }
        Kind::Map => Ok(heat_map(&cropped(grid, [view.x_range, view.y_range])?, view)),
        Kind::Bars | Kind::Influence => bars(&grid, view, notes),
        Kind::Ranking => bars(&grid.ranked(|badness| badness), view, notes),
        Kind::Budget => bars(&grid.ranked(|badness| -badness), view, notes),
        Kind::TradeOff { has_front } => Ok(trade_off(&grid, view, has_front)),
    }
}

/// Refuses a size that leaves the data no room, and warns of printed text that had to shrink.
fn check_room(drawing: &Drawing) -> Result<Option<Warning>> {
    let Some(size) = drawing.size else { return Ok(None) };
    if drawing.is_cramped {
        let message = format!("{size} leave no room for the data beside the text");
        return Err(Error::input(message, "give a larger size, or a shorter title"));
    }
    let is_printed = matches!(size, Size::Printed { .. });
    let tiny =
        drawing.labels().find(|label| is_printed && label.size * POINTS_PER_UNIT < LEAST_POINTS);
    Ok(tiny.map(|label| {
        let message =
            format!("{} is printed smaller than {LEAST_POINTS} points", quoted(&label.text));
        Warning::new(message, "give a larger size, or a shorter label")
    }))
}

fn limit_warning(view: &View) -> Option<Warning> {
    let message = match view.limit {
        None => "no limit is drawn, as the results do not record a single one".into(),
        Some(limit) if view.is_limit_assumed => {
            format!("the results do not record their limit, so {limit} % is assumed")
        }
        Some(_) => return None,
    };
    let warning = Warning::new(message, "give the limit");
    Some(warning.with_flag_remedy("give --limit, or save the results with -o, which records it"))
}

pub(super) fn compose(plot: &Plot, mut parts: Vec<Part>) -> Result<(Drawing, Vec<Warning>)> {
    let Gathered { kind, ref grid, .. } = first_of(&parts)?.gathered;
    let shows_bound = grid.value.is_bound;
    let mut warnings: Vec<Warning> =
        parts.iter().flat_map(|part| part.gathered.warnings.clone()).collect();
    let claim =
        if shows_bound { shared_claim(&parts, &mut warnings) } else { SharedClaim::default() };
    let is_assumed = claim.limit.is_some()
        && plot.limit.is_none()
        && parts.iter().any(|part| part.is_limit_assumed);
    let notes = parts.iter_mut().map(|part| take(&mut part.gathered.notes));
    let notes = notes.max_by_key(|notes| notes.apart.is_some()).unwrap_or_default();
    let by_key = parts[0].gathered.panels.take().filter(|_| parts.len() == 1);
    if plot.has_panels && by_key.is_none() {
        let message = "panels need one table, whose designs differ in a key";
        return Err(Error::input(message, "draw one comparison of designs at a time"));
    }
    let rig = Some(parts[0].rig.clone()).filter(|rig| parts.iter().all(|part| part.rig == *rig));
    let grids = parts.into_iter().map(|part| (part.name, part.gathered.grid));
    let mut grid = joined(plot, kind, grids.collect());
    grid.name_coverage(claim.coverage);
    rig.iter().filter(|rig| !rig.is_empty()).for_each(|rig| grid.say(rig));
    if kind == Kind::Budget && notes.apart.is_some() {
        grid.value.name = "Bias, or standard uncertainty".into();
    }

    match by_key {
        Some(_) => grid.value.scale = plot.scales[1],
        None => set_scales(plot, kind, &mut grid)?,
    }
    let limit = limit(plot, &grid)?.or(claim.limit);
    let mut view = match by_key {
        Some(_) => view_of_panels(plot, &grid, limit)?,
        None => view(plot, kind, &grid, limit)?,
    };
    view.is_limit_assumed = is_assumed;
    warnings.extend(limit_warning(&view).filter(|_| shows_bound));
    let drawing = match by_key {
        Some(by_key) => panels(&by_key, &grid, &view),
        None => draw(kind, grid, &view, &notes)?,
    };
    warnings.extend(check_room(&drawing)?);
    Ok((drawing, warnings))
}
