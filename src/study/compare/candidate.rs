//! One row of a comparison.

use std::sync::Arc;

use crate::scenario::{Design, Location};
use crate::study::Row;

/// One design, scenario or preset of a [`Comparison`](super::Comparison).
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The design's name, the scenario's, or both.
    pub name: String,
    /// The values of the keys that its scenario's designs set.
    pub values: Location,
    /// Its worst point. The verdict there is that of its whole sweep.
    pub worst: Row,
    /// Its cost, if a cost was named.
    pub cost: Option<f64>,
    /// Whether no other is as cheap and as good, and better in one of the two. False without a cost.
    pub is_pareto: bool,
    /// Its design, with the names of the columns that the design passes through.
    #[serde(skip)]
    pub(crate) design: Option<(Arc<Design>, Arc<[String]>)>,
}
