//! The head of a figure: its title, its remark and its legend.

use plotters::style::text_anchor::HPos;

use super::drawing::{Drawing, Label};
use super::legend::Entry;
use super::theme::{INK, MARGIN, MUTED, SMALL_SIZE, TITLE_SIZE, fitted_size, text_width};
use crate::diagnostic::shortened;
use crate::table::wrap;

/// The most characters of a title or a remark.
const LONGEST_TEXT: usize = 500;

/// Breaks text into lines, and a word that is longer than a line too.
pub(crate) fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let measure = |text: &str| text_width(text, size);
    let split = |piece: String| match measure(piece.trim_end()) <= width {
        true => vec![piece],
        false => piece.chars().map(String::from).collect(),
    };
    let pieces: Vec<String> =
        wrap::pieces(&shortened(text, LONGEST_TEXT)).into_iter().flat_map(split).collect();
    wrap::lines(&pieces, width, measure)
}

impl Drawing {
    /// A drawing with its title, remark and legend, as high as those are.
    pub(crate) fn headed(title: &str, remark: &str, legend: &[Entry], width: f64) -> Self {
        let mut drawing = Self { title: title.into(), remark: remark.into(), ..Self::blank(width) };
        for (text, size, colour) in [(title, TITLE_SIZE, INK), (remark, SMALL_SIZE, MUTED)] {
            for line in wrapped(text, size, width - 2.0 * MARGIN) {
                let at = [MARGIN, drawing.height + 0.6 * size];
                drawing.label(Label { colour, ..Label::new(line, at, size, HPos::Left) });
                drawing.height += 1.4 * size;
            }
        }
        drawing.height += 4.0;
        let mut x = width;
        for (symbol, colour, text) in legend {
            let length = 28.0 + text_width(text, SMALL_SIZE);
            if x + length > width - MARGIN {
                (x, drawing.height) = (MARGIN, drawing.height + 20.0);
            }
            let y = drawing.height - 10.0;
            drawing.mark(*symbol, [x + 11.0, y], *colour);
            let size = fitted_size(text, SMALL_SIZE, width - 2.0 * MARGIN - 28.0);
            drawing.label(Label::new(text, [x + 28.0, y], size, HPos::Left));
            x += length + 16.0;
        }
        drawing
    }
}
