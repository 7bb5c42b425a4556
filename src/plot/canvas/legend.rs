//! The symbols that mark points, and the entries that explain them.

use plotters::style::RGBColor;

use super::drawing::{Drawing, Shape, Spot};
use super::series::{Marker, Style};
use super::theme::{PAPER, paler};
use crate::plot::data::grid::Dimension;
use crate::sorting::sorted_distinct;
use crate::study::Verdict;
use crate::table::words::capitalised;

/// What marks a point, and stands for it in the legend.
#[derive(Clone, Copy)]
pub(crate) enum Symbol {
    /// A small, pale dot for one of many readings.
    Speck,
    Marker(Marker),
    /// A series' line with its marker.
    Curve(Style),
    Ring,
    Cross,
    Stroke,
    Dashes,
    /// A white line with dark edges, which shows on any colour.
    Contour,
    Patch,
}

/// One entry of a legend.
pub(crate) type Entry = (Symbol, RGBColor, String);

impl Drawing {
    pub(crate) fn mark(&mut self, symbol: Symbol, at: Spot, colour: RGBColor) {
        let near = |right: f64, down: f64| [at[0] + right, at[1] + down];
        let across = [near(-11.0, 0.0), near(11.0, 0.0)];
        match symbol {
            Symbol::Speck => {
                self.shapes.push(Shape::Disc { at, radius: 2.0, colour: paler(colour, 0.5) })
            }
            Symbol::Marker(marker) => self.shapes.push(marker.shape(at, 1.0, colour)),
            Symbol::Curve(style) => {
                style.draw_line(self, &across);
                self.mark(Symbol::Marker(style.marker), at, colour);
            }
            Symbol::Ring => self.shapes.extend([
                Shape::Disc { at, radius: 4.5, colour },
                Shape::Disc { at, radius: 2.75, colour: PAPER },
            ]),
            Symbol::Cross => {
                [4.0, -4.0]
                    .into_iter()
                    .for_each(|up| self.line([near(-4.0, up), near(4.0, -up)], colour, 1.75));
            }
            Symbol::Stroke => self.line(across, colour, 1.5),
            Symbol::Dashes => self.dashes(across, colour),
            Symbol::Contour => self.contour(&[across]),
            Symbol::Patch => self.fill([near(-8.0, -6.0), near(8.0, 6.0)], colour),
        }
    }
}

/// An entry for each series that has a name. The first also says what the names are.
pub(crate) fn series_entries(
    series: &Dimension,
    styles: &[Style],
    symbol: impl Fn(Style) -> Symbol,
) -> Vec<Entry> {
    let name = |level, label| match &*series.quantity.name {
        quantity if level == 0 && !quantity.is_empty() => format!("{quantity}: {label}"),
        _ => label,
    };
    let entries = styles
        .iter()
        .zip(series.labels())
        .enumerate()
        .map(|(level, (&style, label))| (symbol(style), style.colour, name(level, label)));
    entries.filter(|entry| !entry.2.is_empty()).collect()
}

/// An entry for each of these verdicts, once.
pub(crate) fn verdict_entries(
    verdicts: impl Iterator<Item = Verdict>,
    symbol: impl Fn(Style) -> Symbol,
) -> Vec<Entry> {
    let entry = |verdict: Verdict| {
        let style = Style::of_verdict(Some(verdict));
        (symbol(style), style.colour, capitalised(verdict.name()))
    };
    sorted_distinct(verdicts).into_iter().map(entry).collect()
}
