//! Results in sentences, shared by the terminal and the report.

mod analysis;
mod compare;
mod failure;
mod inspect;
pub(super) mod paper;
#[cfg(feature = "plot")]
pub(super) mod paper_in_full;
mod real_parts;
mod requirements;
mod rig;
mod verdict;

pub(crate) use analysis::boundary;
pub use analysis::{budget, optimum, other_edge, solution};
pub use compare::{comparison, influences};
#[cfg(feature = "plot")]
pub(crate) use compare::{conclusions, excluded_choice, influences_alone, rig_of};
pub use failure::{causes, remedies};
pub use inspect::inspection;
pub use real_parts::caveat;
pub(crate) use requirements::{REQUIREMENTS_LEAD, requirement_notes, requirement_rows};
pub(crate) use verdict::{definition, facts, rig_of_verdict, verdict};
#[cfg(feature = "plot")]
pub(crate) use verdict::{origin_name, trouble_in_words};

use crate::arrays::Mapped;
use crate::study::Row;
use crate::study::rig_description::listed;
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
        |value: f64| to_interval(100.0 * value, [bound.low, bound.high].mapped(|end| 100.0 * end));
    let size = match bound.high - bound.low {
        _ if row.refusal.is_some() => "no result, as it cannot be measured".into(),
        _ if bound.value.is_infinite() => "no finite error bound".into(),
        ..1e-12 => format!("an error bound of {}", percent(bound.value, 4)),
        f64::INFINITY => {
            format!(
                "an error bound of {} (too few trials for an interval)",
                percent(bound.value, 3)
            )
        }
        _ => format!(
            "an error bound of {} % (95 % confidence interval {} to {} %)",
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

/// `all 1,440 test points`, or `880 of 1,440 test points`.
fn extent(count: u64, points: u64) -> String {
    let share = if count == points { "all".into() } else { format!("{} of", grouped(count)) };
    format!("{share} {}", counted(points, "test point"))
}
