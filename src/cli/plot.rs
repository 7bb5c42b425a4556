//! `plot`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::console::Console;
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::plot::pivot::Pivot;
use crate::plot::{curves, heat_map};
use crate::store::results::{self, Stored};
use crate::units::quantity;

#[derive(clap::Args, Debug)]
pub(super) struct Plot {
    /// A table that rollett wrote as CSV or JSON, or - for standard input
    results: PathBuf,

    /// The key along the horizontal axis
    #[arg(long, value_name = "KEY")]
    x: String,

    /// Draw a heat map, with this key along the vertical axis
    #[arg(long, value_name = "KEY")]
    y: Option<String>,

    /// Draw one curve for each value of this key
    #[arg(long, value_name = "KEY", conflicts_with = "y")]
    by: Option<String>,

    /// The column to show [default: bound_pct]
    #[arg(long, value_name = "COLUMN")]
    value: Option<String>,

    /// Where to draw the limit, like "2 %" [default: the run's claim.limit]
    #[arg(long, allow_hyphen_values = true)]
    limit: Option<String>,

    /// The figure's title
    #[arg(long)]
    title: Option<String>,

    /// An .svg or .png file [default: plot.svg, or SVG on standard output in a pipe]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(super) fn plot(plot: &Plot, console: &Console) -> Result<()> {
    let path =
        plot.output.clone().or_else(|| io::stdout().is_terminal().then(|| "plot.svg".into()));
    let path = path.filter(|path| path != "-");
    let is_png = match path
        .as_ref()
        .and_then(|path| path.extension())
        .map(|e| e.to_string_lossy().to_lowercase())
    {
        Some(ending) if ending != "svg" && ending != "png" => {
            return Err(Error::input(
                format!("cannot draw a .{ending} file"),
                "name an .svg or .png file",
            ));
        }
        ending => ending.is_some_and(|ending| ending == "png"),
    };
    let second = plot.y.as_deref().or(plot.by.as_deref());
    let Stored { mut grid, shows_bound, limit, coverage, warnings } =
        results::read(&plot.results, |header| {
            Pivot::new(header, &plot.x, second, plot.value.as_deref())
        })?;
    console.warn(&warnings);
    grid.name_coverage(coverage.filter(|_| shows_bound));

    let unit = grid.value.unit;
    let given = plot.limit.as_ref().map(|text| quantity::parse(text, unit)).transpose();
    let given = given.map_err(|error| error.at(&Place::new("--limit")))?;
    let limit = given.map(|value| unit.in_column(value)).or(limit.filter(|_| shows_bound));
    if shows_bound && limit.is_none() {
        console.warn([&Warning::new(
            "no limit is drawn, as the results do not show a single one",
            "give --limit",
        )]);
    }
    let title = plot.title.clone().unwrap_or_else(|| grid.title(plot.y.is_some()));
    let drawing = if plot.y.is_some() {
        heat_map(&grid, &title, limit)
    } else {
        curves(&grid, &title, limit)?
    };
    console.deliver(
        path.as_deref(),
        &if is_png { drawing.to_png()? } else { drawing.to_svg()?.into() },
    )?;
    if let Some(path) = path.filter(|_| plot.output.is_none()) {
        console.remark(format_args!("Wrote {}.", path.display()));
    }
    Ok(())
}
