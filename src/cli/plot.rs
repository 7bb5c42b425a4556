//! `plot`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::console::Console;
use crate::diagnostic::{Error, Result, quoted};
use crate::plot;
use crate::plot::figure::ImageFormat;

#[derive(clap::Args, Debug)]
pub(super) struct Plot {
    /// Tables that rollett wrote as CSV or JSON, or - for standard input. Each table is drawn as a
    /// separate series
    #[arg(required = true)]
    results: Vec<PathBuf>,

    /// The key along the horizontal axis. Not needed for tables from budget, compare, influence or
    /// solve --per
    #[arg(long, value_name = "KEY", allow_hyphen_values = true)]
    x: Option<String>,

    /// The key along the vertical axis. This gives a heat map, or for sampled designs one dot for
    /// each design
    #[arg(long, value_name = "KEY", allow_hyphen_values = true)]
    y: Option<String>,

    /// Draw one curve for each value of this key
    #[arg(long, value_name = "KEY", conflicts_with = "y", allow_hyphen_values = true)]
    by: Option<String>,

    /// Draw a comparison as one panel for each key, even if it has a cost or few designs
    #[arg(long, conflicts_with_all = ["x", "y", "by"])]
    panels: bool,

    /// The column to draw [default: the error bound bound_pct, or else the table's main result]
    #[arg(long, value_name = "COLUMN", allow_hyphen_values = true)]
    value: Option<String>,

    /// Draw only the rows with this value, like frequency=1GHz; may be repeated
    #[arg(long = "where", value_name = "KEY=VALUE", allow_hyphen_values = true)]
    conditions: Vec<String>,

    /// The error at which to draw the claim's limit, like "2 %" [default: the run's claim.limit]
    #[arg(long, allow_hyphen_values = true)]
    limit: Option<String>,

    /// The figure's title
    #[arg(long, allow_hyphen_values = true)]
    title: Option<String>,

    /// Text for the line under the title, in place of rollett's own remarks; "" removes that line
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    subtitle: Option<String>,

    /// The scale of the horizontal axis [default: the scale that suits the spacing of its values]
    #[arg(long, value_enum, value_name = "SCALE")]
    x_scale: Option<plot::Scale>,

    /// The scale of the vertical axis [default: log if its values span decades]
    #[arg(long, value_enum, value_name = "SCALE")]
    y_scale: Option<plot::Scale>,

    /// The label of the horizontal axis; rollett adds the unit
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    x_label: Option<String>,

    /// The label of the vertical axis; rollett adds the unit
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    y_label: Option<String>,

    /// The ends of the horizontal axis, like 10nH..50nH
    #[arg(long, value_name = "LO..HI", allow_hyphen_values = true)]
    x_range: Option<String>,

    /// The ends of the vertical axis, like 0..10%
    #[arg(long, value_name = "LO..HI", allow_hyphen_values = true)]
    y_range: Option<String>,

    /// The figure's size: pixels like 800x500, a printed size like 88mm or 3.5x2.5in, or `column`
    /// for a journal's column
    #[arg(long)]
    size: Option<String>,

    /// The .svg or .png file to write [default: plot.svg, or SVG on standard output if that is a
    /// pipe]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn condition(text: &str) -> Result<(&str, &str)> {
    let refusal =
        || Error::input(format!("{} has no \"=\"", quoted(text)), "write --where KEY=VALUE");
    text.split_once('=').ok_or_else(refusal)
}

type Setter = fn(plot::Plot, &str) -> plot::Plot;

impl Plot {
    fn request(&self) -> Result<plot::Plot> {
        let options: [(_, Setter); 11] = [
            (&self.y, plot::Plot::y),
            (&self.by, plot::Plot::by),
            (&self.value, plot::Plot::value),
            (&self.limit, plot::Plot::limit),
            (&self.title, plot::Plot::title),
            (&self.subtitle, plot::Plot::subtitle),
            (&self.size, plot::Plot::size_of),
            (&self.x_label, plot::Plot::x_label),
            (&self.y_label, plot::Plot::y_label),
            (&self.x_range, plot::Plot::x_range),
            (&self.y_range, plot::Plot::y_range),
        ];
        let given = options.into_iter().filter_map(|(text, set)| Some((text.as_deref()?, set)));
        let start = self.x.as_deref().map(plot::Plot::new).unwrap_or_default();
        let mut request = given.fold(start, |request, (text, set)| set(request, text));
        request = self.x_scale.into_iter().fold(request, plot::Plot::x_scale);
        request = self.y_scale.into_iter().fold(request, plot::Plot::y_scale);
        for text in &self.conditions {
            let (column, value) = condition(text)?;
            request = request.only(column, value);
        }
        Ok(if self.panels { request.panels() } else { request })
    }
}

pub(super) fn plot(plot: &Plot, console: &Console) -> Result<()> {
    let path =
        plot.output.clone().or_else(|| io::stdout().is_terminal().then(|| "plot.svg".into()));
    let path = path.filter(|path| path.as_os_str() != "-");
    // A wrong ending is refused before a long table is read.
    let format = path.as_deref().map(ImageFormat::of).transpose()?;
    let figure = plot.request()?.draw_files(&plot.results)?;
    console.warn(figure.warnings());
    if let Some(ImageFormat::Png) = format {
        console.warn(figure.png_warning().as_slice());
    }
    let Some(path) = path else {
        return console.deliver(None, figure.to_svg()?.as_bytes());
    };
    console.kept(figure.save(&path)?);
    if plot.output.is_none() {
        console.remark(format_args!("Wrote {}.", path.display()));
    }
    Ok(())
}
