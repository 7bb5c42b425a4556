//! The panels of a comparison without their points, which a page draws so that it can hide some.

use super::Plot;
use super::canvas::drawing::{Drawing, Spot};
use super::canvas::series::{Marker, Style};
use super::charts::scatter::{PANEL_HEIGHT, draw_panel_frame, key_axis, marker_scale};
use super::data::gathered::Gathered;
use super::data::panels::Panel;
use super::view::View;
use crate::diagnostic::Result;
use crate::study::Verdict;
use crate::table::Table;

/// Three of these stand side by side on a page, and one fits a phone.
const WIDTH: f64 = 320.0;

/// One key's panel.
pub(crate) struct LivePanel {
    /// The key's position in the table.
    pub(crate) column: usize,
    /// Its axes, its grid and the limit.
    pub(crate) frame: Drawing,
    /// For each row of the table, unless the key has no finite value there.
    spots: Vec<Option<Spot>>,
}

impl LivePanel {
    /// One for each key in which the designs of a comparison differ.
    pub(crate) fn of_each_key(results: &Table) -> Result<Vec<Self>> {
        let Gathered { mut grid, panels, .. } =
            Plot::default().panels().read_table("", results)?.gathered;
        let Some(panels) = panels else { return Ok(Vec::new()) };
        grid.name_coverage(results.claim.coverage);
        let y = View::new("", results.claim.limit).value_axis(&grid, 0.05);
        let live = |panel: &Panel| {
            let mut drawing = Drawing::blank(WIDTH);
            let mut frame =
                drawing.frame_of_height(key_axis(&panel.x), y.clone(), 0.0, PANEL_HEIGHT);
            let spots = draw_panel_frame(&mut drawing, &mut frame, (panel, &panels.designs), &grid);
            frame.draw_y_labels(&mut drawing);
            frame.draw_limit(&mut drawing, results.claim.limit);
            drawing.title = format!("{} against {}", grid.value.name, frame.x.label());
            Self { column: panel.column, frame: drawing, spots }
        };
        Ok(panels.keys.iter().map(live).collect())
    }

    /// A row's marker as part of an SVG path. It begins with its only `M`, and draws nothing if the
    /// row has no spot. The shapes are those of every other figure.
    pub(crate) fn marker(&self, row: usize, verdict: Verdict) -> String {
        let Some(&Some([x, y])) = self.spots.get(row) else { return "M0 0".into() };
        let reach = 4.0 * marker_scale(self.spots.len());
        let (top, side) = (y - reach, 2.0 * reach);
        match Style::of_verdict(Some(verdict)).marker {
            Marker::Triangle => format!("M{x:.1} {top:.1}l{reach:.1} {side:.1}h-{side:.1}z"),
            Marker::Diamond => format!(
                "M{x:.1} {top:.1}l{reach:.1} {reach:.1}-{reach:.1} {reach:.1}-{reach:.1}-{reach:.1}z"
            ),
            // A dot is an arc of almost a full turn.
            _ => format!(
                "M{x:.1} {:.1}a{radius:.1} {radius:.1} 0 1 0 .1 0z",
                y - 0.85 * reach,
                radius = 0.85 * reach
            ),
        }
    }
}
