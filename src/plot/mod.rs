//! A table becomes a figure, as SVG or PNG. Start from [`Plot`].

mod axis;
mod cells;
mod claim_maps;
mod colour_scale;
mod contour;
mod curves;
mod drawing;
mod frame;
pub(crate) mod grid;
mod heat_map;
mod histogram;
pub(crate) mod pivot;
mod render;
mod request;
mod theme;
pub(crate) mod verification;
pub(crate) mod words;

pub(crate) use claim_maps::claim_maps;
pub(crate) use curves::curves;
pub(crate) use drawing::Drawing;
pub(crate) use heat_map::heat_map;
pub(crate) use histogram::histogram;
pub use request::{Figure, Plot};

use grid::Grid;

impl Grid {
    /// Says which quantile the bound is. `coverage` is in per cent.
    pub(crate) fn name_coverage(&mut self, coverage: Option<f64>) {
        if let Some(coverage) = coverage {
            self.value.name = format!("{coverage} % error bound");
        }
    }

    /// Whether any point has a finite value.
    pub(crate) fn has_values(&self) -> bool {
        self.data.values().any(|datum| datum.value.is_finite())
    }

    /// A title that says what is drawn against what.
    pub(crate) fn title(&self, is_map: bool) -> String {
        let [x, y] = [&self.x, &self.y].map(|side| words::uncapitalised(&side.quantity.name));
        match is_map {
            true => format!("{} over {x} and {y}", self.value.name),
            false => format!("{} against {x}", self.value.name),
        }
    }
}

#[cfg(test)]
mod tests;
