//! What to draw of a table.

use super::data::quantity::Scale;

/// A second column of a figure.
#[derive(Clone, Debug)]
pub(super) enum Second {
    /// The vertical axis of a map.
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
/// A budget, a comparison, its influence and a traced boundary need no axis: [`Plot::default`] draws them.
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
/// assert!(figure.to_svg()?.contains("At DUT resistance = 10 Ω."));
/// # Ok::<(), rollett::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Plot {
    pub(super) x: Option<String>,
    pub(super) second: Option<Second>,
    pub(super) value: Option<String>,
    pub(super) limit: Option<String>,
    pub(super) title: Option<String>,
    pub(super) subtitle: Option<String>,
    /// Of the horizontal and the vertical axis.
    pub(super) scales: [Option<Scale>; 2],
    pub(super) conditions: Vec<(String, String)>,
    pub(super) has_panels: bool,
    /// As [`Plot::size_of`] takes it.
    pub(super) size: Option<String>,
    pub(super) axis_labels: [Option<String>; 2],
    pub(super) x_range: Option<String>,
    pub(super) y_range: Option<String>,
}

impl Plot {
    /// A curve of the bound against `x`. For a comparison, `x` is the cost.
    pub fn new(x: &str) -> Self {
        Self { x: Some(x.into()), ..Self::default() }
    }

    /// A heat map with `y` along the vertical axis; of sampled designs, a point for each.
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

    /// Puts this under the title, in place of the remarks on what is drawn. An empty one leaves no line.
    #[must_use]
    pub fn subtitle(self, subtitle: &str) -> Self {
        Self { subtitle: Some(subtitle.into()), ..self }
    }

    /// Spaces the horizontal axis so, whatever its values.
    #[must_use]
    pub fn x_scale(mut self, scale: Scale) -> Self {
        self.scales[0] = Some(scale);
        self
    }

    /// Spaces the vertical axis so, whatever its values.
    #[must_use]
    pub fn y_scale(mut self, scale: Scale) -> Self {
        self.scales[1] = Some(scale);
        self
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
        self.size_of(&format!("{width}x{height}"))
    }

    /// Gives the figure a size in words: pixels like `800x500`, or a printed size like `88x66mm`,
    /// `3.5in` or a journal's `column`. In print its text is 8 points or more, and a PNG has 600 dpi.
    #[must_use]
    pub fn size_of(self, size: &str) -> Self {
        Self { size: Some(size.into()), ..self }
    }

    /// Draws a comparison as one panel for each key in which its designs differ. Sampled designs
    /// without a cost get these anyway.
    #[must_use]
    pub fn panels(self) -> Self {
        Self { has_panels: true, ..self }
    }

    /// Names the horizontal axis. The unit of its ticks is added, unless the label ends in it.
    #[must_use]
    pub fn x_label(mut self, label: &str) -> Self {
        self.axis_labels[0] = Some(label.into());
        self
    }

    /// Names the vertical axis, as [`Plot::x_label`] does the other.
    #[must_use]
    pub fn y_label(mut self, label: &str) -> Self {
        self.axis_labels[1] = Some(label.into());
        self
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

    pub(super) fn has_axis(&self, column: &str) -> bool {
        self.x.as_deref() == Some(column)
            || self.second.as_ref().map(Second::column) == Some(column)
    }
}
