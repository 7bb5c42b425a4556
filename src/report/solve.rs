//! A search for a key's limit, as `solve` presents it.

use super::sentences;
use crate::diagnostic::Result;
use crate::study::{Edge, Outcome, Study};
use crate::table::Table;

/// The limiting value of `key`, at each value of the swept key `per` if there is one, and the
/// sentences that go with it. They name a second edge, and each value of `per` without a limit.
pub fn solve(
    study: &Study<'_>,
    key: &str,
    per: Option<&str>,
    edge: Option<Edge>,
) -> Result<(Table, Vec<String>)> {
    if let Some(per) = per {
        let solutions = study.solve_per(key, per, edge)?;
        let unlimited = solutions.iter().filter(|solution| solution.value.is_none());
        let sentences = unlimited.map(|s| format!("At {}: {}", s.per, sentences::solution(s)[0]));
        return Ok((Table::of_solutions(&solutions), sentences.collect()));
    }
    let solution = study.solve(key, edge)?;
    let mut sentences = sentences::solution(&solution);
    if let Outcome::Limit(found) = solution.outcome {
        let opposite = if found == Edge::Largest { Edge::Smallest } else { Edge::Largest };
        let other = study.solve(key, Some(opposite))?;
        if other.outcome == Outcome::Limit(opposite) {
            sentences.push(sentences::other_edge(&other));
        }
    }
    Ok((Table::of_solutions(&[solution]), sentences))
}
