//! The axes of a sweep, and its points.

pub(crate) mod axis;
pub(crate) mod ends;
pub(crate) mod extent;
pub(crate) mod file_axis;
pub(crate) mod point;
pub(crate) mod scale;
pub(crate) mod shared_unit;
