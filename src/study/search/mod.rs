//! Searches over the values of keys.

pub(crate) mod optimize;
pub(crate) mod solve;
mod solver;
pub(crate) mod worst_points;
