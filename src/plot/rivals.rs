//! The bound against the unknown's reactance, for several instruments.

use super::Drawing;
use super::charts::curves::curves;
use super::data::grid::Dimension;
use super::data::pivot::Pivot;
use super::view::View;
use crate::diagnostic::Result;
use crate::table::{Cell, Column, Content, Kind, Measure, SharedClaim};

/// An instrument's name, and its bound as a fraction at each reactance in ohms.
pub(crate) type Curve = (String, Vec<(f64, f64)>);

/// One curve for each instrument. Where a reactance comes twice, the worse bound is drawn.
/// `remark` says at which point the curves were run. `None` if they have no points.
pub(crate) fn bound_against_reactance(
    instruments: &[Curve],
    claim: SharedClaim,
    remark: &str,
) -> Result<Option<Drawing>> {
    let header = [
        Column::stored("reactance_ohm"),
        Column::stored("name"),
        Column::of(Measure::Bound, Content::Digits(3)),
    ];
    let mut pivot = Pivot::new((Kind::Sweep, &header), "reactance", Some("name"), None)?;
    let drawn: Vec<&Curve> = instruments.iter().filter(|curve| !curve.1.is_empty()).collect();
    if drawn.is_empty() {
        return Ok(None);
    }
    for (name, points) in &drawn {
        for &(reactance, bound) in points {
            pivot.add(&[
                Cell::Number(reactance),
                Cell::text(name.clone()),
                Cell::percent(bound),
            ])?;
        }
    }
    let mut grid = pivot.finish();
    grid.x.quantity.name = "The unknown's reactance".into();
    grid.y = Dimension::names((0..grid.y.len()).map(|level| grid.y.name(level)).collect());
    grid.remark = remark.into();
    grid.name_coverage(claim.coverage);
    curves(&grid, &View::new("What reactance does to each instrument", claim.limit)).map(Some)
}
