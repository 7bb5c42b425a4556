//! The Monte-Carlo engine. It is generic over a [`Model`] and knows no RF.
//!
//! Trials run in [`Block`]s, as arrays. A draw depends on the seed, the input and the trial's
//! index alone, and partial sums merge in index order, so a result is the same on any number of
//! threads and whatever other outputs are computed beside it.

mod accumulator;
mod block;
mod bracket;
mod comparisons;
mod copula;
mod coverage_interval;
mod derivatives;
mod distribution;
mod draws;
mod engine;
mod model;
mod plan;
mod quantile;
mod random;
mod ranks;
mod reference;
mod reused;
mod scan;
mod sensitivity;
mod series;
mod sharing;
pub(crate) mod simd;
mod sobol;
pub(crate) mod stand_in;
mod statistics;
mod strip;
mod transforms;
mod values;

pub(crate) use accumulator::Target;
pub(crate) use block::{BLOCK, Block};
pub(crate) use copula::{Variate, correlation_of_draws, mixing_matrix};
pub(crate) use coverage_interval::ErrorSum;
pub(crate) use derivatives::{gradient, second_order_variance};
pub(crate) use distribution::{Distribution, normal_quantile};
pub(crate) use draws::{Draws, Input, Stream};
pub(crate) use engine::{for_each_block, for_each_trial, sample, summarize};
pub(crate) use model::Model;
pub(crate) use plan::{Plan, Sampler};
pub(crate) use reference::{REFERENCE_TRIALS, reference_statistics};
pub(crate) use reused::{Reused, ReusedBox};
pub use sensitivity::Index;
pub(crate) use sensitivity::sobol_indices;
pub use statistics::{Bound, Statistics};
pub(crate) use values::{Product, Scanned, Values};

#[cfg(test)]
mod tests;
