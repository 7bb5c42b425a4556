//! How a figure shows its data: its title, limit, size, and the ends and labels of its axes.

use super::canvas::axis::Axis;
use super::canvas::drawing::Drawing;
use super::canvas::legend::{Entry, Symbol};
use super::canvas::size::Size;
use super::canvas::theme::{INK, WIDTH};
use super::data::grid::{Datum, Grid};
use super::data::range::Range;
use crate::study::Verdict;
use crate::units::number::grouped;

#[derive(Default)]
pub(super) struct View {
    pub(super) title: String,
    /// In place of the remark.
    pub(super) subtitle: Option<String>,
    pub(super) limit: Option<f64>,
    /// Whether the limit is only the usual one, as nothing records the run's.
    pub(super) is_limit_assumed: bool,
    pub(super) size: Option<Size>,
    pub(super) x_range: Option<Range>,
    pub(super) y_range: Option<Range>,
    pub(super) axis_labels: [Option<String>; 2],
}

impl View {
    /// At the usual size, with axes that hold all the data.
    pub(super) fn new(title: &str, limit: Option<f64>) -> Self {
        Self { title: title.into(), limit, ..Self::default() }
    }

    /// A drawing with the title, the remark and the legend.
    pub(super) fn drawing(&self, remark: &str, legend: &[Entry]) -> Drawing {
        let width = self.size.map_or(WIDTH, Size::width);
        let headed = Drawing::headed(
            &self.title,
            self.subtitle.as_deref().unwrap_or(remark).trim(),
            legend,
            width,
        );
        Drawing { size: self.size, axis_labels: self.axis_labels.clone(), ..headed }
    }

    /// The verdict of one of the grid's points. A limit on anything but the bound gives none.
    pub(super) fn verdict(&self, grid: &Grid, datum: &Datum) -> Option<Verdict> {
        datum.verdict(self.limit.filter(|_| grid.value.is_bound))
    }

    /// How many of these points are undecided, and how many hold. `None` if they have no verdicts.
    pub(super) fn tally<'a>(
        &self,
        grid: &Grid,
        data: impl Iterator<Item = &'a Datum>,
    ) -> Option<String> {
        let verdicts: Vec<Verdict> =
            data.map(|datum| self.verdict(grid, datum)).collect::<Option<_>>()?;
        let count = |wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count() as u64;
        let [holding, all] = [count(Verdict::Holds), verdicts.len() as u64].map(grouped);
        let doubt = match count(Verdict::Undecided) {
            0 => String::new(),
            undecided => format!("Undecided: {}. ", grouped(undecided)),
        };
        Some(match self.limit.is_some() && grid.value.is_bound {
            true => format!("{doubt}Within the limit: {holding} of {all}."),
            false => format!("{doubt}The claim holds for {holding} of {all}."),
        })
    }

    /// The limit with its unit.
    pub(super) fn limit_text(&self, grid: &Grid) -> Option<String> {
        let doubt = if self.is_limit_assumed { " (assumed)" } else { "" };
        self.limit.map(|limit| grid.value.show(limit) + doubt)
    }

    /// The legend's entry for the limit, if it lies on the axis of the values.
    pub(super) fn limit_entry(&self, grid: &Grid, axis: &Axis) -> Option<Entry> {
        self.limit.filter(|&limit| axis.holds(limit))?;
        Some((Symbol::Dashes, INK, format!("Limit {}", self.limit_text(grid)?)))
    }

    /// The vertical axis, with this share of room below the values. Points without one are marked in
    /// the room at its top.
    pub(super) fn value_axis(&self, grid: &Grid, below: f64) -> Axis {
        let ends = grid.data.values().flat_map(|datum| {
            // A bound's interval is narrow, and may reach 0, which a logarithmic axis lacks.
            let low = if self.limit.is_some() { datum.value } else { datum.interval[0] };
            [low, datum.value, datum.interval[1]]
                .into_iter()
                .chain(datum.window.into_iter().flatten())
        });
        let values = ends.chain(grid.repeats.values().flatten().copied()).chain(self.limit);
        let is_boundary = grid.data.values().any(|datum| datum.outcome.is_some());
        let axis = Axis::over(&grid.value, values, self.limit.is_some() || is_boundary);
        let has_gaps = grid.data.values().any(|datum| !datum.value.is_finite());
        let below = if axis.ends[0] == 0.0 { 0.0 } else { below };
        axis.padded([below, if has_gaps { 0.2 } else { 0.08 }])
            .reticked(&grid.value)
            .within(self.y_range, &grid.value)
    }
}
