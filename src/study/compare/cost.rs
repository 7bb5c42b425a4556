//! What candidates cost, and which are worth it.

use super::entrant::Entrant;
use crate::diagnostic::{Error, Result, quoted};
use crate::scenario::Key;
use crate::sorting::CompactSort;
use crate::study::{Candidate, Verdict};

/// Each entrant's cost: the amount in a column of its design, or a key's value.
pub(super) fn costs(entrants: &[Entrant<'_>], column: &str) -> Result<Vec<f64>> {
    let mut currency: Option<&str> = None;
    let mut costs = Vec::with_capacity(entrants.len());
    for entrant @ Entrant { scenario, design, .. } in entrants {
        let Some(((design, _), designs)) = design.as_ref().zip(scenario.designs()) else {
            let remedy = "a cost is a column of designs; give this scenario a [[design]] with one";
            return Err(Error::input(format!("{} has no cost", quoted(&entrant.name())), remedy));
        };
        let refusal =
            |error: Error| design.blame(error.about(format_args!("column {}", quoted(column))));
        let empty =
            || refusal(Error::input("there is no cost", "give every design one; 0 will do"));
        let is_named = |key: &&Key| key.name() == column || key.column() == column;
        if let Some(&key) = designs.keys.iter().find(is_named) {
            let number = scenario.value_in(design, key).number().ok_or_else(empty)?;
            costs.push(key.unit().in_column(number));
            continue;
        }
        let position = designs.passed.iter().position(|name| name.eq_ignore_ascii_case(column));
        let position = position.ok_or_else(|| {
            let keys = designs.keys.iter().map(|key| key.name());
            let known: Vec<&str> = designs.passed.iter().map(String::as_str).chain(keys).collect();
            let message = format!("the designs have no column {}", quoted(column));
            Error::input(message, format!("name one of: {}", known.join(", ")))
        })?;
        let cell = design.passed[position].as_ref().ok_or_else(empty)?;
        costs.push(cell.amount.clone().map_err(refusal)?);
        cell.check_currency(&mut currency).map_err(refusal)?;
    }
    Ok(costs)
}

/// For each cost and bound, whether no other pair is as low in both, and lower in one.
/// A bound that is not finite is never on the front.
pub(crate) fn pareto_front(places: &[[f64; 2]]) -> Vec<bool> {
    let mut by_cost: Vec<(usize, [f64; 2])> = places.iter().copied().enumerate().collect();
    by_cost.compact_sort_by(|(_, a), (_, b)| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let (mut front, mut best) = (vec![false; places.len()], [f64::NAN, f64::INFINITY]);
    for (position, place) in by_cost {
        if place[1] < best[1] || place == best {
            (front[position], best) = (true, place);
        }
    }
    front
}

/// The position of the cheapest candidate with this verdict; of equals, the one with the least bound.
pub(crate) fn cheapest(candidates: &[Candidate], verdict: Verdict) -> Option<usize> {
    let with_verdict =
        candidates.iter().enumerate().filter(|(_, candidate)| candidate.worst.verdict == verdict);
    let priced = with_verdict.filter_map(|(position, candidate)| {
        Some((candidate.cost?, candidate.worst.excess(), position))
    });
    priced.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1))).map(|found| found.2)
}
