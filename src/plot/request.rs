//! What to draw of a table.

use std::path::{Path, PathBuf};

use super::Figure;
use super::compose::{Part, compose};
use super::data::intake::Intake;
use crate::diagnostic::{Place, Result};
use crate::store::results::{self, holds_names, typed};
use crate::table::{Cell, Table};

/// A second column of a figure.
#[derive(Clone, Debug)]
pub(super) enum Second {
    /// The vertical axis of a heat map.
    Rows(String),
    /// One curve for each of its values.
    Curves(String),
}

impl Second {
    pub(super) fn column(&self) -> &str {
        let (Self::Rows(column) | Self::Curves(column)) = self;
        column
    }
}

/// What to draw of a table. Columns are named as they stand, or without their unit; the figure
/// shows the worst case over all other keys, or the mean of repeated readings.
///
/// A budget and a comparison need no axis: [`Plot::default`] draws them.
///
/// ```
/// use rollett::plot::Plot;
/// use rollett::table::Table;
/// use rollett::{Scenario, Study};
///
/// let mut scenario = Scenario::default();
/// scenario.sweep("meter.noise", "0.1%,0.3%")?.sweep("dut.resistance", "10,50")?;
/// let table = Table::of_sweep(&scenario, &Study::new(&scenario).sweep()?);
/// let figure = Plot::new("meter.noise").only("dut.resistance", "10 ohm").draw(&table)?;
/// assert!(figure.to_svg()?.contains("At dut.resistance = 10 Ω."));
/// # Ok::<(), rollett::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Plot {
    pub(super) x: Option<String>,
    pub(super) second: Option<Second>,
    pub(super) value: Option<String>,
    pub(super) limit: Option<String>,
    pub(super) title: Option<String>,
    pub(super) conditions: Vec<(String, String)>,
    pub(super) size: Option<[u32; 2]>,
    pub(super) x_range: Option<String>,
    pub(super) y_range: Option<String>,
}

/// The paths without the folders that all of them start with.
fn short_names(paths: &[&Path]) -> Vec<String> {
    let shared = |folder: &&Path| paths.iter().all(|path| path.starts_with(folder));
    let folder = paths.first().and_then(|first| first.ancestors().skip(1).find(shared));
    let folder = folder.map(PathBuf::from).unwrap_or_default();
    paths
        .iter()
        .map(|path| path.strip_prefix(&folder).unwrap_or(path).display().to_string())
        .collect()
}

impl Plot {
    /// A curve of the bound against `x`. For a comparison, `x` is the cost.
    pub fn new(x: &str) -> Self {
        Self { x: Some(x.into()), ..Self::default() }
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

    /// Draws only the rows in which `column` has this value, like `1 GHz`. Several values of one
    /// column are alternatives.
    #[must_use]
    pub fn only(mut self, column: &str, value: &str) -> Self {
        self.conditions.push((column.into(), value.into()));
        self
    }

    /// Gives the figure this size in pixels, as SVG and as PNG.
    #[must_use]
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some([width, height]), ..self }
    }

    /// Sets the ends of the horizontal axis, like `10 nH..50 nH`.
    #[must_use]
    pub fn x_range(self, range: &str) -> Self {
        Self { x_range: Some(range.into()), ..self }
    }

    /// Sets the ends of the vertical axis, like `0..10 %`.
    #[must_use]
    pub fn y_range(self, range: &str) -> Self {
        Self { y_range: Some(range.into()), ..self }
    }

    /// Draws a table.
    pub fn draw(&self, table: &Table) -> Result<Figure> {
        compose(self, vec![self.read_table("table", table)?])
    }

    /// Draws named tables together, each as a series of its own. The column `file` has the names.
    pub fn draw_tables(&self, tables: &[(&str, &Table)]) -> Result<Figure> {
        let read = |&(name, table)| {
            self.read_table(name, table).map_err(|error| error.at(&Place::new(name)))
        };
        compose(self, tables.iter().map(read).collect::<Result<_>>()?)
    }

    /// Draws a table that was stored as CSV or JSON; `-` is standard input.
    pub fn draw_file(&self, path: impl AsRef<Path>) -> Result<Figure> {
        self.draw_files(&[path])
    }

    /// Draws stored tables together, as [`Plot::draw_tables`] does.
    pub fn draw_files(&self, paths: &[impl AsRef<Path>]) -> Result<Figure> {
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        let parts =
            paths.iter().zip(short_names(&paths)).map(|(path, name)| self.read_file(name, path));
        compose(self, parts.collect::<Result<_>>()?)
    }

    pub(super) fn has_axis(&self, column: &str) -> bool {
        self.x.as_deref() == Some(column)
            || self.second.as_ref().map(Second::column) == Some(column)
    }

    fn read_table(&self, name: &str, table: &Table) -> Result<Part> {
        let names: Vec<String> = table.columns().iter().map(|column| column.name.clone()).collect();
        let holds_names: Vec<bool> = names.iter().map(|name| holds_names(name)).collect();
        // A column that the user passed through holds its numbers as text.
        let as_stored = |(cell, &holds_names): (Cell, &bool)| match cell {
            Cell::Number(_) if !holds_names => cell,
            _ => typed(&cell.to_string(), holds_names),
        };
        let mut intake = Intake::new(self, &names, name)?;
        for row in table.rows() {
            intake.add(&row.into_iter().zip(&holds_names).map(as_stored).collect::<Vec<_>>())?;
        }
        Ok(Part { name: name.into(), gathered: intake.finish()?, claim: table.claim })
    }

    fn read_file(&self, name: String, path: &Path) -> Result<Part> {
        let stored = results::read(path, |names| Intake::new(self, names, &name), Intake::add)?;
        let origin = if path == "-" { "standard input".into() } else { path.to_string_lossy() };
        let mut gathered =
            stored.gathered.finish().map_err(|error| error.at(&Place::new(origin)))?;
        gathered.warnings.extend(stored.warnings);
        Ok(Part { name, gathered, claim: stored.claim })
    }
}
