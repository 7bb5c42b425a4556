//! A table becomes a figure, as SVG or PNG. Start from [`Plot`].

// From a request and its tables to a grid of values.
mod columns;
mod comparison;
mod compose;
mod filter;
mod grid;
mod intake;
mod levels;
mod other_keys;
mod pivot;
mod quantity;
mod regrid;
mod request;
mod view;

// The kinds of figure.
mod bars;
mod boundary;
mod claim_maps;
mod curves;
mod heat_map;
mod histogram;
mod trade_off;
pub(crate) mod verification;

// What they are drawn with.
mod axis;
mod cells;
mod colour_scale;
mod contour;
mod drawing;
pub(crate) mod figure;
mod frame;
mod heading;
mod placement;
mod render;
mod series;
mod theme;

pub(crate) use claim_maps::claim_maps;
pub(crate) use drawing::Drawing;
pub use figure::Figure;
pub use request::Plot;

#[cfg(test)]
mod tests;
