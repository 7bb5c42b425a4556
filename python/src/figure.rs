//! `plot`, and the figure that it gives.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use rollett::plot::{Plot, Scale};
use rollett::table::Table;

use crate::errors;
use crate::run::plainly;
use crate::source::Frame;

/// The options of `rollett plot`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Request {
    x: Option<String>,
    y: Option<String>,
    by: Option<String>,
    value: Option<String>,
    limit: Option<String>,
    title: Option<String>,
    x_range: Option<String>,
    y_range: Option<String>,
    conditions: Vec<(String, String)>,
    size: Option<String>,
    x_label: Option<String>,
    y_label: Option<String>,
    subtitle: Option<String>,
    x_scale: Option<String>,
    y_scale: Option<String>,
    panels: bool,
}

type Setter = fn(Plot, &str) -> Plot;

const SCALES: [(&str, Scale); 2] = [("linear", Scale::Linear), ("log", Scale::Log)];

impl Request {
    fn to_plot(&self) -> PyResult<Plot> {
        let options: [(_, Setter); 11] = [
            (&self.subtitle, Plot::subtitle),
            (&self.y, Plot::y),
            (&self.by, Plot::by),
            (&self.value, Plot::value),
            (&self.limit, Plot::limit),
            (&self.title, Plot::title),
            (&self.size, Plot::size_of),
            (&self.x_label, Plot::x_label),
            (&self.y_label, Plot::y_label),
            (&self.x_range, Plot::x_range),
            (&self.y_range, Plot::y_range),
        ];
        let given = options.into_iter().filter_map(|(text, set)| Some((text.as_deref()?, set)));
        let plot = self.x.as_deref().map(Plot::new).unwrap_or_default();
        let plot = given.fold(plot, |plot, (text, set)| set(plot, text));
        let mut plot =
            self.conditions.iter().fold(plot, |plot, (key, value)| plot.only(key, value));
        if let Some(scale) = &self.x_scale {
            plot = plot.x_scale(errors::choice(scale, &SCALES)?);
        }
        if let Some(scale) = &self.y_scale {
            plot = plot.y_scale(errors::choice(scale, &SCALES)?);
        }
        Ok(if self.panels { plot.panels() } else { plot })
    }
}

#[pyclass(frozen, module = "rollett._native")]
pub(crate) struct Figure(Arc<rollett::plot::Figure>);

#[derive(FromPyObject)]
pub(crate) enum Results {
    Files(Vec<PathBuf>),
    /// Each with its name, its claim's limit and coverage, and the line that names its rig.
    Frames(Vec<(String, Frame, [Option<f64>; 2], String)>),
}

#[pyfunction]
pub(crate) fn plot(py: Python<'_>, results: Results, request: Request) -> PyResult<Figure> {
    let plot = request.to_plot()?;
    let figure = plainly(py, move || match results {
        Results::Files(paths) => plot.draw_files(&paths),
        Results::Frames(frames) => {
            let mut tables = Vec::new();
            for (name, frame, claim, rig) in frames {
                tables.push((name, frame.into_table()?.with_claim(claim).with_rig(&rig)));
            }
            let named: Vec<(&str, &Table)> =
                tables.iter().map(|(name, table)| (name.as_str(), table)).collect();
            plot.draw_tables(&named)
        }
    })?;
    Ok(Figure(figure.into()))
}

#[pymethods]
impl Figure {
    /// For unpickling.
    #[new]
    fn new(svg: String, png: Vec<u8>) -> Self {
        Self(rollett::plot::Figure::from_images(svg, png).into())
    }

    fn warnings(&self) -> Vec<String> {
        errors::texts(self.0.warnings())
    }

    fn png_warnings(&self) -> Vec<String> {
        errors::texts(self.0.png_warning().as_slice())
    }

    fn to_svg(&self, py: Python<'_>) -> PyResult<String> {
        let figure = Arc::clone(&self.0);
        plainly(py, move || figure.to_svg())
    }

    fn to_png(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        let figure = Arc::clone(&self.0);
        plainly(py, move || figure.to_png())
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<Option<PathBuf>> {
        let figure = Arc::clone(&self.0);
        plainly(py, move || figure.save(path))
    }
}
