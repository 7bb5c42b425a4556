//! What every kind of figure is drawn with.

pub(crate) mod axis;
pub(crate) mod cells;
pub(crate) mod colour_scale;
pub(crate) mod contour;
pub(crate) mod drawing;
pub(crate) mod frame;
pub(crate) mod heading;
pub(crate) mod layout;
pub(crate) mod legend;
pub(crate) mod placement;
pub(crate) mod render;
pub(crate) mod series;
pub(crate) mod size;
pub(crate) mod theme;
