//! `plot`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::console::Console;
use crate::diagnostic::{Error, Result};
use crate::plot;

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

impl Plot {
    fn request(&self) -> plot::Plot {
        let options: [(_, fn(plot::Plot, &str) -> plot::Plot); 5] = [
            (&self.y, plot::Plot::y),
            (&self.by, plot::Plot::by),
            (&self.value, plot::Plot::value),
            (&self.limit, plot::Plot::limit),
            (&self.title, plot::Plot::title),
        ];
        let given = options.into_iter().filter_map(|(text, set)| Some((text.as_deref()?, set)));
        given.fold(plot::Plot::new(&self.x), |request, (text, set)| set(request, text))
    }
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
    let figure = plot.request().draw_file(&plot.results)?;
    console.warn(figure.warnings());
    console.deliver(
        path.as_deref(),
        &if is_png { figure.to_png()? } else { figure.to_svg()?.into() },
    )?;
    if let Some(path) = path.filter(|_| plot.output.is_none()) {
        console.remark(format_args!("Wrote {}.", path.display()));
    }
    Ok(())
}
