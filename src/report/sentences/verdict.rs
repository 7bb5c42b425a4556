//! What `verify` found, in words.

use crate::scenario::{Key, Value};
use crate::study::{Assumption, Origin, Verdict, Verification};
#[cfg(feature = "plot")]
use crate::table::words::{in_words, location_in_words};
use crate::units::number::grouped;

/// The value that a verdict assumed for a key, in words.
pub(super) fn assumed(found: &Verification, key: Key) -> Option<&str> {
    found.assumptions.iter().find(|input| input.key == key.name()).map(|input| &*input.value)
}

/// What the claim asks.
pub(super) fn claim(found: &Verification) -> String {
    let [coverage, limit] =
        [Key::Coverage, Key::Limit].map(|key| assumed(found, key).unwrap_or_default());
    format!("{coverage} of errors are within {limit}")
}

/// The verdict in one sentence.
pub(crate) fn verdict(found: &Verification) -> String {
    let (claim, points) = (claim(found), found.summary.points());
    let [undecided, failing] = [Verdict::Undecided, Verdict::Fails].map(|v| found.summary.count(v));
    let extent = |count: u64| match points {
        1 => String::new(),
        _ => format!(" at {}", super::extent(count, points)),
    };
    match found.worst.verdict {
        Verdict::Holds => {
            format!("The claim holds{}, on the assumptions below: {claim}.", extent(points))
        }
        Verdict::Undecided => {
            format!(
                "The claim is undecided{}: it takes more trials to tell whether {claim}.",
                extent(undecided)
            )
        }
        Verdict::Fails => {
            let doubt =
                (undecided > 0).then(|| format!(" and is undecided at {}", grouped(undecided)));
            format!(
                "The claim fails{}{}: it asks that {claim}.",
                extent(failing),
                doubt.unwrap_or_default()
            )
        }
    }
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
        Origin::Specified => "Specified",
        Origin::Typical => "Typical",
        Origin::File => "From a file",
        Origin::Assumed => "Assumed",
        Origin::Ideal => "Assumed ideal",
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
    [("Worst point", worst), ("Trouble only at", ranges)]
        .into_iter()
        .filter(|fact| !fact.1.is_empty())
        .collect()
}
