//! Results in sentences, shared by the terminal and the report.

mod analysis;
mod compare;
mod failure;
mod inspect;
pub(super) mod paper;
mod real_parts;
mod requirements;
mod verdict;

pub(crate) use analysis::beyond_the_window;
pub use analysis::{budget, optimum, other_edge, solution};
#[cfg(feature = "plot")]
pub(crate) use compare::conclusions;
pub use compare::{comparison, influences};
pub use failure::{causes, remedies};
pub use inspect::inspection;
pub use real_parts::caveat;
pub(crate) use requirements::{requirement_notes, requirement_rows};
pub(crate) use verdict::{facts, verdict};
#[cfg(feature = "plot")]
pub(crate) use verdict::{origin_name, trouble_in_words};

use crate::study::Row;
use crate::table::to_interval;
use crate::units::Unit;
use crate::units::number::{counted, grouped};

/// A fraction in per cent. What is left of 0 after rounding errors shows as 0.
pub(super) fn percent(fraction: f64, digits: usize) -> String {
    Unit::Ratio.show_rounded(if fraction.abs() < 1e-12 { 0.0 } else { fraction }, digits)
}

/// A row's bound with its interval, its place and its note.
fn point(row: &Row) -> String {
    point_at(row, &row.location.suffix())
}

fn point_at(row: &Row, place: &str) -> String {
    let bound = row.statistics.bound;
    let show =
        |value: f64| to_interval(100.0 * value, [bound.low, bound.high].map(|end| 100.0 * end));
    let size = match bound.high - bound.low {
        _ if row.refusal.is_some() => "cannot be measured".into(),
        _ if bound.value.is_infinite() => "no finite bound".into(),
        ..1e-12 => format!("bound {}", percent(bound.value, 4)),
        f64::INFINITY => {
            format!("bound {} (too few trials for an interval)", percent(bound.value, 3))
        }
        _ => format!(
            "bound {} % (95 % interval {} to {} %)",
            show(bound.value),
            show(bound.low),
            show(bound.high)
        ),
    };
    let note = if row.note.is_empty() { String::new() } else { format!(": {}", row.note) };
    format!("{size}{place}{note}")
}

/// A row's bound alone.
fn bound(row: &Row) -> String {
    let bound = row.statistics.bound.value;
    if bound.is_finite() { percent(bound, 3) } else { "infinite".into() }
}

/// `all 1,440 points`, or `880 of 1,440 points`.
fn extent(count: u64, points: u64) -> String {
    let share = if count == points { "all".into() } else { format!("{} of", grouped(count)) };
    format!("{share} {}", counted(points, "point"))
}

/// `a, b and c`.
fn listed(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}
