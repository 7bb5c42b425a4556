//! What to draw of a table, and the figure that results.

use std::path::Path;

use super::pivot::{BOUND, Pivot};
use super::{Drawing, curves, heat_map};
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::store::results;
use crate::table::{SharedClaim, Table};
use crate::units::quantity;

/// A second column of a figure.
#[derive(Clone, Debug)]
enum Second {
    /// The vertical axis of a heat map.
    Rows(String),
    /// One curve for each of its values.
    Curves(String),
}

/// What to draw of a table. Columns are named as they stand, or without their unit; the figure
/// shows the worst case over all other keys.
#[derive(Clone, Debug)]
pub struct Plot {
    x: String,
    second: Option<Second>,
    value: Option<String>,
    limit: Option<String>,
    title: Option<String>,
}

/// A finished figure.
pub struct Figure {
    drawing: Drawing,
    warnings: Vec<Warning>,
}

impl Figure {
    /// The figure as SVG.
    pub fn to_svg(&self) -> Result<String> {
        self.drawing.to_svg()
    }

    /// The figure as a PNG file's bytes.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        self.drawing.to_png()
    }

    /// What a reader should know about it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Plot {
    /// A curve of the bound against `x`.
    pub fn new(x: &str) -> Self {
        Self { x: x.into(), second: None, value: None, limit: None, title: None }
    }

    /// A heat map, with `y` along the vertical axis.
    #[must_use]
    pub fn y(self, y: &str) -> Self {
        Self { second: Some(Second::Rows(y.into())), ..self }
    }

    /// One curve for each value of this column.
    #[must_use]
    pub fn by(self, column: &str) -> Self {
        Self { second: Some(Second::Curves(column.into())), ..self }
    }

    /// Shows this column in place of the bound.
    #[must_use]
    pub fn value(self, column: &str) -> Self {
        Self { value: Some(column.into()), ..self }
    }

    /// Draws the limit at this value, like `2 %`, in place of the claim's.
    #[must_use]
    pub fn limit(self, limit: &str) -> Self {
        Self { limit: Some(limit.into()), ..self }
    }

    /// Gives the figure this title.
    #[must_use]
    pub fn title(self, title: &str) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Draws a table.
    pub fn draw(&self, table: &Table) -> Result<Figure> {
        let names: Vec<String> = table.columns().iter().map(|column| column.name.clone()).collect();
        let mut pivot = self.pivot(&names)?;
        if table.is_empty() {
            return Err(Error::input("there are no rows", "give a table with at least one"));
        }
        table.rows().try_for_each(|row| pivot.add(&row))?;
        self.finish(pivot, table.claim, Vec::new())
    }

    /// Draws a table that was stored as CSV or JSON; `-` is standard input.
    pub fn draw_file(&self, path: impl AsRef<Path>) -> Result<Figure> {
        let stored = results::read(path.as_ref(), |names| self.pivot(names), Pivot::add)?;
        self.finish(stored.gathered, stored.claim, stored.warnings)
    }

    fn pivot(&self, names: &[String]) -> Result<Pivot> {
        let second =
            self.second.as_ref().map(|(Second::Rows(name) | Second::Curves(name))| &**name);
        Pivot::new(names, &self.x, second, self.value.as_deref())
    }

    fn finish(
        &self,
        pivot: Pivot,
        claim: SharedClaim,
        mut warnings: Vec<Warning>,
    ) -> Result<Figure> {
        let shows_bound = pivot.value_column() == BOUND;
        let claim = if shows_bound { claim } else { SharedClaim::default() };
        let mut grid = pivot.finish();
        grid.name_coverage(claim.coverage);

        let unit = grid.value.unit;
        let given = self.limit.as_ref().map(|text| quantity::parse(text, unit)).transpose();
        let given = given.map_err(|error| error.at(&Place::new("--limit")))?;
        let limit = given.map(|value| unit.in_column(value)).or(claim.limit);
        if shows_bound && limit.is_none() {
            let message = "no limit is drawn, as the results do not show a single one";
            warnings.push(Warning::new(message, "give --limit"));
        }
        let is_map = matches!(self.second, Some(Second::Rows(_)));
        let title = self.title.clone().unwrap_or_else(|| grid.title(is_map));
        let drawing =
            if is_map { heat_map(&grid, &title, limit) } else { curves(&grid, &title, limit)? };
        Ok(Figure { drawing, warnings })
    }
}
