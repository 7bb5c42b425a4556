//! What was gathered from one table or several becomes one figure.

use super::Figure;
use super::canvas::drawing::Drawing;
use super::charts::bars::bars;
use super::charts::curves::curves;
use super::charts::heat_map::heat_map;
use super::charts::trade_off::trade_off;
use super::data::columns::FILE;
use super::data::grid::{Dimension, Grid};
use super::data::intake::{Gathered, Kind};
use super::request::Plot;
use super::view::{Range, Size, View};
use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::table::SharedClaim;
use crate::table::words::uncapitalised;
use crate::units::number::counted;
use crate::units::quantity;

/// One table of a figure.
pub(super) struct Part {
    pub(super) name: String,
    pub(super) gathered: Gathered,
    pub(super) claim: SharedClaim,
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
        Kind::Bars | Kind::Ranking | Kind::Budget => {
            (of_value(&plot.x_range)?, along(&plot.y_range, &grid.x)?)
        }
        Kind::Curves | Kind::TradeOff { .. } => {
            (along(&plot.x_range, &grid.x)?, of_value(&plot.y_range)?)
        }
    };
    Ok(View { title, limit, size: plot.size.map(Size::new).transpose()?, x_range, y_range })
}

/// The grid without the levels that lie beyond the axes.
fn cropped(grid: Grid, ranges: [Option<Range>; 2]) -> Result<Grid> {
    let show_span = |side: &Dimension| {
        format!(
            "{} runs from {} to {}",
            uncapitalised(&side.quantity.name),
            side.label(0),
            side.label(side.len() - 1)
        )
    };
    let sides = [&grid.x, &grid.y].into_iter().zip(ranges).filter(|(_, range)| range.is_some());
    let spans: Vec<String> = sides.map(|(side, _)| show_span(side)).collect();
    if spans.is_empty() {
        return Ok(grid);
    }
    let grid = grid.within(ranges.map(|range| range.map(|range| range.ends)));
    if grid.data.is_empty() {
        return Err(Error::input(
            "no point lies within the range",
            format!("widen it: {}", spans.join(", and ")),
        ));
    }
    Ok(grid)
}

fn draw(kind: Kind, grid: Grid, view: &View) -> Result<Drawing> {
    match kind {
        Kind::Curves => curves(&cropped(grid, [view.x_range, None])?, view),
        Kind::Map => Ok(heat_map(&cropped(grid, [view.x_range, view.y_range])?, view)),
        Kind::Bars => bars(&grid, view),
        Kind::Ranking => bars(&grid.ranked(|badness| badness), view),
        Kind::Budget => bars(&grid.ranked(|badness| -badness), view),
        Kind::TradeOff { has_front } => Ok(trade_off(&grid, view, has_front)),
    }
}

pub(super) fn compose(plot: &Plot, parts: Vec<Part>) -> Result<Figure> {
    let Gathered { kind, shows_bound, .. } = first_of(&parts)?.gathered;
    let mut warnings: Vec<Warning> =
        parts.iter().flat_map(|part| part.gathered.warnings.clone()).collect();
    let claim =
        if shows_bound { shared_claim(&parts, &mut warnings) } else { SharedClaim::default() };
    let grids = parts.into_iter().map(|part| (part.name, part.gathered.grid));
    let mut grid = joined(plot, kind, grids.collect());
    grid.name_coverage(claim.coverage);

    let limit = limit(plot, &grid)?.or(claim.limit);
    if shows_bound && limit.is_none() {
        let message = "no limit is drawn, as the results do not show a single one";
        warnings.push(Warning::new(message, "give the limit").with_flag_remedy("give --limit"));
    }
    let view = view(plot, kind, &grid, limit)?;
    let drawing = draw(kind, grid, &view)?;
    if let Some(Size([width, height])) = view.size.filter(|_| drawing.is_cramped) {
        let message = format!("{width}x{height} pixels leave no room for the data beside the text");
        return Err(Error::input(message, "give a larger size, or a shorter title"));
    }
    Ok(Figure { drawing, warnings })
}
