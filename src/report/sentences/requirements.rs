//! How good each instrument must be, in words.

use super::analysis::{NONLINEARITY_NOTE, beyond_the_window};
use crate::scenario::Key;
use crate::study::{Cause, Edge, Outcome, Requirement, Solution, Verdict, Verification};
use crate::units::Unit;
use crate::units::number::{counted, shifted};

/// What stands above the table of requirements.
pub(crate) const REQUIREMENTS_LEAD: &str = "How good each part must be. Each line changes one source of error, \
    and keeps all others as they are in this rig. So the limits cannot all be used up at once.";

/// With more ranges than this, the notes give their number and not each of them.
const MOST_LISTED_RANGES: usize = 3;

/// A limit to three digits, rounded to the side on which the claim holds.
fn cut(value: f64, edge: Edge) -> f64 {
    let places = 2 - value.log10().floor().clamp(-300.0, 300.0) as i32;
    let digits = shifted(value, places);
    shifted(if edge == Edge::Largest { digits.floor() } else { digits.ceil() }, -places)
}

/// Both limits of a window likewise, unless it is too narrow for that.
fn cut_window(window @ [least, most]: [f64; 2]) -> [f64; 2] {
    let narrowed = [cut(least, Edge::Smallest), cut(most, Edge::Largest)];
    if narrowed[0] <= narrowed[1] { narrowed } else { window }
}

/// The sources of which some value keeps the claim.
fn helpful(found: &Verification) -> impl Iterator<Item = &Requirement> {
    found.requirements.iter().filter(|source| source.solution.outcome != Outcome::Never)
}

/// The values of its key at which a solution keeps the claim, like `at most 0.38 %`.
pub(super) fn limit(solution: &Solution) -> String {
    let (key, show) = (solution.solved, |value: f64| solution.solved.unit().show(value));
    match solution.window() {
        _ if solution.outcome == Outcome::Never => "none".into(),
        [Some(least), Some(most)] => cut_window([least, most]).map(show).join(" to "),
        [Some(least), None] => format!("at least {}", show(cut(least, Edge::Smallest))),
        // A wider spread would reach below 0, so the search was stopped by the key's range and not by the claim.
        [None, Some(1.0..1.01)] if key.is_spread() && key.unit() == Unit::Ratio => {
            "any from 0 % to 100 %".into()
        }
        [None, Some(most)] => format!("at most {}", show(cut(most, Edge::Largest))),
        [None, None] => format!("any from {}", solution.searched.map(show).join(" to ")),
    }
}

fn other_ranges(solution: &Solution) -> Vec<String> {
    match solution.other_windows().len() {
        ..=MOST_LISTED_RANGES => beyond_the_window(solution),
        count => vec![format!(
            "The claim also holds in {} of {key}, with gaps between them. `rollett solve --for {key}` lists them.",
            counted(count as u64, "other range"),
            key = solution.key
        )],
    }
}

/// A header, then each source with its assumed and its limiting value. Empty if no value of any
/// one source keeps the claim.
pub(crate) fn requirement_rows(found: &Verification) -> Vec<[String; 3]> {
    let row = |Requirement { assumed, solution }: &Requirement| {
        [solution.key.into(), assumed.clone(), limit(solution)]
    };
    let rows: Vec<[String; 3]> = helpful(found).map(row).collect();
    let header = ["Error source", "In this rig", "The claim holds for"].map(String::from);
    (!rows.is_empty()).then_some(header).into_iter().chain(rows).collect()
}

/// What to know beside that table, or why there is none.
pub(crate) fn requirement_notes(found: &Verification) -> Vec<String> {
    let shown = helpful(found).count();
    let has = |key: Key| helpful(found).any(|source| source.solution.solved == key);
    let is_unsearched = found.requirements.is_empty();
    let is_refused = found.worst.refusal.is_some();
    let fails = found.worst.verdict == Verdict::Fails;
    let notes = [
        (
            is_unsearched && is_refused,
            "There are no requirements, because the worst point cannot be measured.",
        ),
        (
            is_unsearched && !is_refused,
            "The sweep is too large to search for every requirement; `rollett solve` finds each.",
        ),
        (
            !is_unsearched && shown == 0 && fails,
            "No single error source, loss or stray capacitance restores the claim, whatever its value.",
        ),
        (
            !is_unsearched && shown == 0 && !fails,
            "With these trials, no value of any one error source is sure to keep the claim.",
        ),
        (
            shown > 0 && shown < found.requirements.len(),
            "No other single error source, loss or stray capacitance restores the claim, whatever its value.",
        ),
        (has(Key::Nonlinearity) || has(Key::Linearity), NONLINEARITY_NOTE),
    ];
    let mut notes: Vec<String> =
        notes.into_iter().filter(|note| note.0).map(|note| note.1.into()).collect();
    notes.extend(helpful(found).map(|helpful| helpful.solution.runs).min().map(|fewest| {
        format!(
            "Each range in the table was tested at {} or more. The values between those were not tested.",
            counted(fewest as u64, "value")
        )
    }));
    notes.extend(helpful(found).flat_map(|helpful| other_ranges(&helpful.solution)));
    let is_left_out =
        |cause: &&Cause| found.requirements.iter().all(|source| source.solution.key != cause.key);
    let left_out: Vec<String> =
        found.causes.iter().filter(is_left_out).map(|cause| cause.key.into()).collect();
    if !is_unsearched && !left_out.is_empty() {
        notes.push(format!("That search does not change {}.", super::listed(&left_out)));
    }
    notes
}
