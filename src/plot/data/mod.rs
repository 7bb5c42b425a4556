//! From the columns of a table to the values that a figure draws.

pub(crate) mod clock;
pub(crate) mod columns;
pub(crate) mod comparison;
pub(crate) mod filter;
pub(crate) mod gathered;
pub(crate) mod grid;
pub(crate) mod intake;
pub(crate) mod levels;
pub(crate) mod other_keys;
pub(crate) mod panels;
pub(crate) mod pivot;
pub(crate) mod quantity;
pub(crate) mod range;
pub(crate) mod regrid;
pub(crate) mod shares;
pub(crate) mod short_names;
pub(crate) mod summary_rows;
