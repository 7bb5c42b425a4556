//! How good each instrument must be, in words.

use crate::scenario::Key;
use crate::study::{Cause, Edge, Outcome, Requirement, Verdict, Verification};
use crate::units::number::{counted, shifted};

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
    found.requirements.iter().filter(|own| own.solution.outcome != Outcome::Never)
}

/// A header, then each source with its assumed and its limiting value. Empty if no value of any
/// one source keeps the claim.
pub(crate) fn requirement_rows(found: &Verification) -> Vec<[String; 3]> {
    let row = |Requirement { assumed, solution }: &Requirement| {
        let show = |value: f64| solution.solved.unit().show(value);
        let limit = match solution.window() {
            [Some(least), Some(most)] => cut_window([least, most]).map(show).join(" to "),
            [Some(least), None] => format!("at least {}", show(cut(least, Edge::Smallest))),
            [None, Some(most)] => format!("at most {}", show(cut(most, Edge::Largest))),
            [None, None] => format!("any from {}", solution.searched.map(show).join(" to ")),
        };
        [solution.key.into(), assumed.clone(), limit]
    };
    let rows: Vec<[String; 3]> = helpful(found).map(row).collect();
    let header = ["Error source", "Assumed", "Keeps the claim"].map(String::from);
    (!rows.is_empty()).then_some(header).into_iter().chain(rows).collect()
}

/// What to know beside that table, or why there is none.
pub(crate) fn requirement_notes(found: &Verification) -> Vec<String> {
    let shown = helpful(found).count();
    let has = |key: Key| helpful(found).any(|own| own.solution.solved == key);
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
            "No value of any one error source, loss or stray restores the claim.",
        ),
        (
            !is_unsearched && shown == 0 && !fails,
            "With these trials, no value of any one error source is sure to keep the claim.",
        ),
        (shown > 0, "Each limit is for one source, with all others as assumed."),
        (
            shown > 0 && shown < found.requirements.len(),
            "No value of any other source, loss or stray restores the claim.",
        ),
        (
            has(Key::Nonlinearity) || has(Key::Linearity),
            "Choose a meter by meter.linearity, which is a datasheet's figure. meter.nonlinearity is only a smooth compression, which this method nearly cancels.",
        ),
    ];
    let mut notes: Vec<String> =
        notes.into_iter().filter(|note| note.0).map(|note| note.1.into()).collect();
    notes.extend(helpful(found).map(|helpful| helpful.solution.runs).min().map(|fewest| {
        format!(
            "Each range was run at {} or more, and the values between those were not tested.",
            counted(fewest as u64, "value")
        )
    }));
    notes.extend(helpful(found).flat_map(|helpful| super::beyond_the_window(&helpful.solution)));
    let is_left_out =
        |cause: &&Cause| found.requirements.iter().all(|own| own.solution.key != cause.key);
    let left_out: Vec<String> =
        found.causes.iter().filter(is_left_out).map(|cause| cause.key.into()).collect();
    if !is_unsearched && !left_out.is_empty() {
        notes.push(format!("That search leaves {} as given.", super::listed(&left_out)));
    }
    notes
}
