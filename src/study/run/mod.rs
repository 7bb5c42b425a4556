//! Trials at the points of a scenario, and the rows that they give.

pub(crate) mod contenders;
pub(crate) mod prepared;
pub(crate) mod row;
pub(crate) mod screening;
pub(crate) mod simulate;
pub(crate) mod summary;
pub(crate) mod sweep;
