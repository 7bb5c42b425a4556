//! A table becomes a figure, as SVG or PNG. Start from [`Plot`].

mod canvas;
mod charts;
mod compose;
mod data;
pub(crate) mod figure;
pub(crate) mod live_panels;
mod request;
pub(crate) mod rivals;
mod tables;
pub(crate) mod verification;
mod view;

pub(crate) use canvas::drawing::Drawing;
pub(crate) use charts::claim_maps::claim_maps;
pub use data::quantity::Scale;
pub use figure::Figure;
pub use request::Plot;

#[cfg(test)]
mod tests;
