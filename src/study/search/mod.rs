//! Searches over the values of keys.

pub(crate) mod optimize;
pub(crate) mod solve;
pub(crate) mod worst_points;
