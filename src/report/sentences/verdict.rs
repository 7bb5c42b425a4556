//! What `verify` found, in words.

use crate::scenario::Key;
use crate::study::{Assumption, Edge, Outcome, Reach, Requirement, Verdict, Verification};
use crate::units::Unit;
use crate::units::number::{counted, grouped, rounded, shifted};

/// The verdict in one sentence.
pub fn verdict(found: &Verification) -> String {
    let value = |key: Key| {
        let assumption = found.assumptions.iter().find(|input| input.key == key.name());
        assumption.map_or("", |input| &input.value)
    };
    let claim = format!("{} of errors are within {}", value(Key::Coverage), value(Key::Limit));
    let points = found.summary.points();
    let [undecided, failing] = [Verdict::Undecided, Verdict::Fails].map(|v| found.summary.count(v));
    let extent = |count: u64| match points {
        1 => String::new(),
        _ if count == points => format!(" at all {}", counted(points, "point")),
        _ => format!(" at {} of {}", grouped(count), counted(points, "point")),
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
pub fn facts(found: &Verification) -> Vec<(&'static str, String)> {
    let range = |&(key, range): &(Key, [f64; 2])| {
        let mut ends = range.map(|end| key.show_number(end)).to_vec();
        ends.dedup();
        format!("{key} {}", ends.join(" to "))
    };
    let list = |belongs: fn(&Assumption) -> bool| {
        let entry = |input: &Assumption| match input.ideal {
            true => input.key.into(),
            false => format!("{} {}", input.key, input.value),
        };
        found
            .assumptions
            .iter()
            .filter(|input| belongs(input))
            .map(entry)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let groups = [
        ("Worst point", super::point(&found.worst)),
        ("Trouble only at", found.confined.iter().map(range).collect::<Vec<_>>().join(", ")),
        ("From the paper", list(|input| input.from_paper)),
        ("Assumed", list(|input| !input.from_paper && !input.ideal)),
        ("Assumed ideal", list(|input| !input.from_paper && input.ideal)),
    ];
    groups.into_iter().filter(|group| !group.1.is_empty()).collect()
}

/// A largest value to three digits. Rounding up would name one that fails.
fn cut(value: f64) -> f64 {
    let places = 2 - value.log10().floor().clamp(-300.0, 300.0) as i32;
    shifted(shifted(value, places).floor(), -places)
}

/// A header, then each source with its assumed and its limiting value.
pub(crate) fn requirement_rows(found: &Verification) -> Vec<[String; 3]> {
    let row = |Requirement { assumed, solution }: &Requirement| {
        let show = |value: f64| solution.solved.unit().show(value);
        let value = solution.value.unwrap_or(f64::NAN);
        let limit = match solution.outcome {
            Outcome::Limit(Edge::Largest) => show(cut(value)),
            Outcome::Limit(Edge::Smallest) => format!("no largest; at least {}", show(value)),
            Outcome::Always => format!("any, up to the {} tried", show(solution.searched[1])),
            Outcome::Never => "none, not even 0".into(),
        };
        [solution.key.into(), assumed.clone(), limit]
    };
    let header = ["Error source", "Assumed", "Largest that keeps the claim"].map(String::from);
    [header].into_iter().chain(found.requirements.iter().map(row)).collect()
}

/// Why there is no table of requirements.
pub(crate) fn without_requirements(found: &Verification) -> &'static str {
    match found.worst.refusal {
        Some(_) => "There are no requirements, because the worst point cannot be measured.",
        None => {
            "The sweep is too large to search for every requirement; `rollett solve` finds each."
        }
    }
}

/// What real tuners do to the claim.
pub(crate) fn tuners(found: &Verification) -> Option<String> {
    let survival = found.survival.as_ref()?;
    let is_loss = |requirement: &&Requirement| requirement.solution.key == Key::TunerLoss.name();
    let allowed = found.requirements.iter().find(is_loss)?.solution.value;
    let real = Unit::Decibel.show(survival.loss);
    let mut text = match allowed.filter(|&allowed| allowed > 0.0 && survival.loss >= 2.0 * allowed)
    {
        Some(allowed) => format!(
            "The claim allows each tuner to lose {}. Real tuners lose far more than that: a very good one loses {real}, {} times as much.",
            Unit::Decibel.show(cut(allowed)),
            rounded(survival.loss / allowed, 2)
        ),
        None => format!("A very good real tuner loses {real}."),
    };
    let points = found.summary.points();
    text += &match survival.held {
        0 => " With that loss the claim holds nowhere".into(),
        held if held == points => " With that loss the claim holds throughout".into(),
        held => format!(
            " With that loss the claim holds at {} of {}",
            grouped(held),
            counted(points, "point")
        ),
    };
    let ohms = |value: f64| Unit::Ohm.show_rounded(value, 3);
    let reach = |reach: &Reach| match reach.reactance {
        _ if reach.held == reach.points => format!("throughout at {}", ohms(reach.resistance)),
        Some(reactance) => {
            format!("up to {} of added reactance at {}", ohms(reactance), ohms(reach.resistance))
        }
        None if reach.held == 0 => format!("nowhere at {}", ohms(reach.resistance)),
        None => format!(
            "at {} of {} at {}",
            reach.held,
            counted(reach.points, "point"),
            ohms(reach.resistance)
        ),
    };
    // Where the claim fails anyway, the reactance is not what limits it.
    if (1..points).contains(&survival.held) && found.worst.verdict == Verdict::Holds {
        let mut ends: Vec<String> = [survival.by_resistance.first(), survival.by_resistance.last()]
            .into_iter()
            .flatten()
            .map(reach)
            .collect();
        ends.dedup();
        text += &format!(": on this grid, {}", ends.join(", and "));
    }
    let worst = survival.worst.statistics.bound.value;
    if worst.is_finite() {
        text += &format!(
            ". The worst bound is then {}, by a tuner model that overstates the loss at large reflections",
            super::percent(worst, 3)
        );
    }
    Some(text + ".")
}
