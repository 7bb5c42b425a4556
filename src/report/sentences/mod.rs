//! Results in sentences, shared by the terminal and the report.

mod analysis;
mod inspect;
mod verdict;

pub use analysis::{budget, optimum, other_edge, solution};
pub use inspect::inspection;
pub use verdict::{facts, verdict};
pub(crate) use verdict::{requirement_rows, tuners, without_requirements};

use crate::study::Row;
use crate::table::to_interval;
use crate::units::Unit;

/// A fraction in per cent. What is left of 0 after rounding errors shows as 0.
pub(super) fn percent(fraction: f64, digits: usize) -> String {
    Unit::Ratio.show_rounded(if fraction.abs() < 1e-12 { 0.0 } else { fraction }, digits)
}

/// A row's bound with its interval, its place and its note.
fn point(row: &Row) -> String {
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
    format!("{size}{}{note}", row.location.suffix())
}
