//! What `compare` found, in words.

use super::{percent, point};
use crate::diagnostic::printable;
use crate::scenario::Key;
use crate::study::compare::influence::large_remainder;
use crate::study::{Candidate, Comparison, Influence, Influences, Specification, Trend, Verdict};
use crate::units::number::{counted, exact, grouped};

/// How many candidates keep the claim, and which to choose.
pub(crate) fn conclusions(found: &Comparison) -> Vec<String> {
    let [held, undecided] = [Verdict::Holds, Verdict::Undecided].map(|own| found.count(own) as u64);
    let doubt = (undecided > 0).then(|| format!(", and is undecided for {}", grouped(undecided)));
    let all = grouped(found.candidates.len() as u64);
    let mut lines = vec![format!(
        "The claim holds for {} of {all}{}.",
        grouped(held),
        doubt.unwrap_or_default()
    )];
    lines.extend(found.cost.as_ref().into_iter().flat_map(|column| choice(found, column)));
    let Some(share) = found.share else { return lines };
    lines.push(format!(
        "So it holds in {} of these ranges (95 % interval {} to {}).",
        percent(share.value, 3),
        percent(share.low, 2),
        percent(share.high, 2)
    ));
    lines
}

/// How many candidates keep the claim, which to choose, and what decides among sampled ones.
pub fn comparison(found: &Comparison) -> Vec<String> {
    let mut lines = conclusions(found);
    if found.share.is_none() {
        return lines;
    }
    if found.influences.is_empty() {
        lines.push(
            "The keys cannot be ranked: the samples are too few to tell them apart, or all alike."
                .into(),
        );
        return lines;
    }
    lines.push(
        "The keys by influence, with their share of the variance in the designs' ranks:".into(),
    );
    let width = found.influences.iter().map(|own| own.key.len()).max().unwrap_or(0);
    lines.extend(
        found
            .influences
            .iter()
            .map(|own| format!("{:width$}  {:>3.0} %  {}", own.key, 100.0 * own.share, trend(own))),
    );
    lines.extend(large_remainder(&found.influences).map(poor_fit));
    lines
}

fn poor_fit(remainder: f64) -> String {
    format!(
        "The fit does not explain the data: it leaves {:.0} % of the variance, so a key with a small share may still matter most. \
         Either keys act together, or the bound changes with one of them faster than these designs can show. \
         Narrow the ranges, or take more samples.",
        100.0 * remainder
    )
}

fn trend(influence: &Influence) -> String {
    if let Some((period, key)) = influence.ripple.zip(Key::named(influence.key).ok()) {
        return format!("it ripples with a period of about {}", key.unit().show_rounded(period, 2));
    }
    match influence.trend {
        Trend::LowerIsBetter => "lower is better",
        Trend::HigherIsBetter => "higher is better",
        Trend::BestInside => "best between the ends",
        Trend::Unclear if influence.is_choice => "a choice",
        Trend::Unclear if influence.low > 0.0 => "no clear direction",
        Trend::Unclear => "no clear effect",
    }
    .into()
}

/// What the table of influence means, and how its joint specification was confirmed.
pub fn influences(found: &Influences) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(remainder) = large_remainder(&found.keys) {
        lines.push(poor_fit(remainder));
    } else if let Some((first, together)) = found.keys.first().zip(found.together) {
        let leader = match first.low > 0.0 {
            true => format!(
                "{} explains most, {:.0} % ({})",
                first.key,
                100.0 * first.share,
                trend(first)
            ),
            false => "no key clearly explains any by itself".into(),
        };
        lines.push(format!(
            "Of the variance in the designs' ranks, {leader}, and {:.0} % is left to keys together.",
            100.0 * together.value
        ));
    }
    lines.extend(found.specification.iter().flat_map(specification));
    lines
}

fn specification(found: &Specification) -> [String; 2] {
    [
        format!(
            "The table of influence gives each key limits, in keep_from and keep_to. Inside that box \
             the search found no design that fails, even with all keys at their worst ends at once. \
             The box fills {} of the sampled ranges.",
            percent(found.share, 2)
        ),
        format!(
            "The claim held in {} of its corners and its inside, on the fresh seed {}. The worst was {}: {}.",
            counted(found.runs as u64, "run"),
            found.seed,
            found.corner,
            point(&found.worst)
        ),
    ]
}

fn choice(found: &Comparison, column: &str) -> Vec<String> {
    let described = |own: &Candidate| {
        let bound = percent(own.worst.statistics.bound.value, 3);
        let cost = own.cost.map(exact).unwrap_or_default();
        format!("{} ({} {cost}, bound {bound})", printable(&own.name), printable(column))
    };
    let cheapest = found.cheapest.map(|position| &found.candidates[position]);
    let mut lines = vec![match cheapest {
        Some(own) => format!("The cheapest design that keeps the claim is {}.", described(own)),
        None if found.count(Verdict::Undecided) > 0 => {
            "No design is shown to keep the claim, so none is the cheapest.".into()
        }
        None => "No design keeps the claim, so none is the cheapest.".into(),
    }];
    let is_cheaper = |own: &&Candidate| cheapest.is_none_or(|best| own.cost < best.cost);
    lines.extend(found.cheapest_undecided().filter(is_cheaper).map(|own| {
        format!("{} is undecided: more trials may show that it will do.", described(own))
    }));
    lines
}
