//! Searches over the values of keys.

mod extremes;
mod key_runs;
mod ladder;
pub(crate) mod optimize;
pub(crate) mod ripple;
mod solution;
pub(crate) mod solve;
mod solver;
pub(crate) mod worst_points;
