//! A search for a key's limit, as `solve` presents it.

use super::sentences;
use crate::diagnostic::Result;
use crate::study::{Edge, Study};
use crate::table::Table;

/// The limiting value of `key`, at each value of the swept key `per` if there is one, and the
/// sentences that go with it. Those of a boundary name each value of `per` with no edge or with several.
pub fn solve(
    study: &Study<'_>,
    key: &str,
    per: Option<&str>,
    edge: Option<Edge>,
) -> Result<(Table, Vec<String>)> {
    let Some(per) = per else {
        let solution = study.solve(key, edge)?;
        let sentences = sentences::solution(&solution);
        return Ok((Table::of_solutions(&[solution]), sentences));
    };
    let solutions = study.solve_per(key, per, edge)?;
    Ok((Table::of_solutions(&solutions), sentences::boundary(&solutions)))
}
