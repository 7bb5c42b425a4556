//! What `verify` found, in words.

use crate::arrays::Mapped;
use crate::scenario::{Key, Value};
use crate::study::{Assumption, Origin, Verdict, Verification};
#[cfg(feature = "plot")]
use crate::table::words::{in_words, location_in_words};
use crate::units::number::grouped;

/// The value that a verdict assumed for a key, in words.
pub(super) fn assumed(found: &Verification, key: Key) -> Option<&str> {
    found.assumptions.iter().find(|input| input.key == key.name()).map(|input| &*input.value)
}

/// The claim's coverage and limit, in words.
pub(super) fn coverage_and_limit(found: &Verification) -> [&str; 2] {
    [Key::Coverage, Key::Limit].mapped(|key| assumed(found, key).unwrap_or_default())
}

/// What the claim asks, and what an error bound is.
pub(crate) fn definition(found: &Verification) -> String {
    let [coverage, limit] = coverage_and_limit(found);
    let place = if found.summary.points() > 1 { ", at every test point" } else { "" };
    format!(
        "The claim: {coverage} of measurements are within {limit} of the true value{place}. \
         The error bound is the error that {coverage} of measurements stay within."
    )
}

/// The verdict, and the bound that decides it.
pub(crate) fn verdict(found: &Verification) -> String {
    let points = found.summary.points();
    let [undecided, failing] =
        [Verdict::Undecided, Verdict::Fails].mapped(|v| found.summary.count(v));
    let extent = |count: u64| match points {
        1 => " at the one test point".into(),
        _ => format!(" at {}", super::extent(count, points)),
    };
    let verdict = match found.worst.verdict {
        Verdict::Holds => format!("holds{}", extent(points)),
        Verdict::Undecided => {
            format!("is undecided{}, so it takes more trials to tell", extent(undecided))
        }
        Verdict::Fails if undecided > 0 => {
            format!("fails{}, and is undecided at {}", extent(failing), grouped(undecided))
        }
        Verdict::Fails => format!("fails{}", extent(failing)),
    };
    let worst = if points > 1 { "worst " } else { "" };
    format!("The claim {verdict}. The {worst}error bound is {}.", super::bound(&found.worst))
}

/// The rig that the verdict is about.
pub(crate) fn rig_of_verdict(found: &Verification) -> String {
    super::rig::rig(&found.rig).join(" ")
}

/// Where the trouble is, and the inputs by their origin, as a heading and a list each.
pub(crate) fn facts(found: &Verification) -> Vec<(&'static str, String)> {
    let group = |origin: Origin| {
        let entry = |input: &Assumption| match origin {
            Origin::Ideal => input.key.into(),
            _ => format!("{} {}", input.key, input.value),
        };
        let inputs = found.assumptions.iter().filter(|input| input.origin == origin);
        (origin_name(origin), inputs.map(entry).collect::<Vec<_>>().join(", "))
    };
    let origins = [
        Origin::Paper,
        Origin::Measured,
        Origin::Specified,
        Origin::Typical,
        Origin::File,
        Origin::Assumed,
        Origin::Ideal,
    ];
    let mut facts = trouble(found, |key| key.into(), super::point(&found.worst));
    facts.extend(origins.map(group).into_iter().filter(|group| !group.1.is_empty()));
    facts
}

/// Where the trouble is, with each key in words.
#[cfg(feature = "plot")]
pub(crate) fn trouble_in_words(found: &Verification) -> Vec<(&'static str, String)> {
    let place = location_in_words(&found.worst.location);
    let place = if place.is_empty() { place } else { format!(" at {place}") };
    trouble(found, in_words, super::point_at(&found.worst, &place))
}

pub(crate) fn origin_name(origin: Origin) -> &'static str {
    match origin {
        Origin::Paper => "From the paper",
        Origin::Measured => "Measured",
        Origin::Specified => "From a datasheet",
        Origin::Typical => "Typical",
        Origin::File => "From a file",
        Origin::Assumed => "Assumed",
        Origin::Ideal => "Taken as ideal",
    }
}

fn trouble(
    found: &Verification,
    name: fn(&str) -> String,
    worst: String,
) -> Vec<(&'static str, String)> {
    let range = |&(key, range): &(Key, [f64; 2])| {
        let mut ends = range.map(|end| key.show_briefly(&Value::Number(end))).to_vec();
        ends.dedup();
        format!("{} {}", name(key.name()), ends.join(" to "))
    };
    let ranges = found.confined.iter().map(range).collect::<Vec<_>>().join(", ");
    [("Worst point", format!("It has {worst}")), ("Not holding for", ranges)]
        .into_iter()
        .filter(|fact| !fact.1.is_empty())
        .collect()
}
