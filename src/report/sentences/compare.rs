//! What `compare` found, in words.

use super::rig::{overturned, rig};
use super::{percent, point};
use crate::arrays::Mapped;
use crate::diagnostic::printable;
use crate::scenario::Key;
use crate::study::compare::influence::large_remainder;
use crate::study::{Candidate, Comparison, Influence, Influences, Specification, Trend, Verdict};
use crate::units::number::{counted, exact, grouped};

/// How many candidates keep the claim, and which to choose.
pub(crate) fn conclusions(found: &Comparison) -> Vec<String> {
    let [held, undecided] =
        [Verdict::Holds, Verdict::Undecided].mapped(|verdict| found.count(verdict) as u64);
    let doubt = (undecided > 0).then(|| format!(", and is undecided for {}", grouped(undecided)));
    let all = counted(found.candidates.len() as u64, "design");
    let mut lines = vec![format!(
        "The claim holds for {} of {all}{}.",
        grouped(held),
        doubt.unwrap_or_default()
    )];
    if let [only] = found.candidates.as_slice() {
        let verb = if undecided > 0 { "is undecided" } else { only.worst.verdict.name() };
        lines[0] =
            format!("The claim {verb}. The worst error bound is {}.", super::bound(&only.worst));
    }
    lines.extend(found.cost.as_ref().into_iter().flat_map(|column| choice(found, column)));
    lines.extend(overturned("this choice", found.with_strays.as_ref()));
    let Some(share) = found.share else { return lines };
    lines.push(format!(
        "That is {} of the designs within these ranges (95 % confidence interval {} to {}).",
        percent(share.value, 3),
        percent(share.low, 2),
        percent(share.high, 2)
    ));
    lines
}

/// How many candidates keep the claim, which to choose, and what decides among sampled ones.
pub fn comparison(found: &Comparison) -> Vec<String> {
    [conclusions(found), ranking(found), rig_of(found)].concat()
}

pub(crate) fn rig_of(found: &Comparison) -> Vec<String> {
    rig(&found.rig)
}

/// The sampled keys by their influence.
fn ranking(found: &Comparison) -> Vec<String> {
    let mut lines = Vec::new();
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
        "The designs were ranked by their error bound. Each key explains this share of the variance in the ranks:".into(),
    );
    let width = found.influences.iter().map(|influence| influence.key.len()).max().unwrap_or(0);
    lines.extend(
        found
            .influences
            .iter()
            .map(|key| format!("{:width$}  {:>3.0} %  {}", key.key, 100.0 * key.share, trend(key))),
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
    [influences_alone(found), rig(&found.rig)].concat()
}

/// The same without the rig, for an answer that has named it already.
pub(crate) fn influences_alone(found: &Influences) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(remainder) = large_remainder(&found.keys) {
        lines.push(poor_fit(remainder));
    } else if let Some((first, together)) = found.keys.first().zip(found.together) {
        let leader = match first.low > 0.0 {
            true => format!(
                "{} matters most: it explains {:.0} % of the variance in the ranks ({})",
                first.key,
                100.0 * first.share,
                trend(first)
            ),
            false => "No key clearly explains any of the variance in the ranks by itself".into(),
        };
        lines.push(format!(
            "The designs were ranked by their error bound. {leader}. The {:.0} % that no single key explains is listed as \"together\".",
            100.0 * together.value
        ));
    }
    lines.extend(found.specification.iter().flat_map(specification));
    lines
}

fn specification(found: &Specification) -> Vec<String> {
    let mut lines = vec![
        format!(
            "The limits on the keys are a joint specification. The search found no design \
             within them that fails, even with all keys at their worst limits at once. \
             They cover {} of the combinations that the designs' ranges allow; some designs outside them hold too.",
            percent(found.share, 2)
        ),
        format!(
            "As a check, the claim held for {} at and within those limits, on new random draws (seed {}). The worst of them was {}. It has {}.",
            counted(found.runs as u64, "design"),
            found.seed,
            found.corner,
            point(&found.worst)
        ),
    ];
    lines.extend(overturned("this specification", found.with_strays.as_ref()));
    lines
}

/// Why the cheapest design that keeps the claim may lie outside the specification, if it does.
#[cfg(feature = "plot")]
pub(crate) fn excluded_choice(comparison: &Comparison, found: &Influences) -> Option<String> {
    let cheapest = &comparison.candidates[comparison.cheapest?];
    let key = found.specification.as_ref()?.excludes(&cheapest.values)?;
    Some(format!(
        "The cheapest design that keeps the claim, {}, lies outside these limits in {key}. That is no contradiction: \
         the limits must be safe with every key at its worst at once, while a single design can make up for one poor part with other good ones.",
        printable(&cheapest.name)
    ))
}

fn choice(found: &Comparison, column: &str) -> Vec<String> {
    let described = |design: &Candidate| {
        let bound = percent(design.worst.statistics.bound.value, 3);
        let cost = design.cost.map(exact).unwrap_or_default();
        format!(
            "{} ({} {cost}, worst error bound {bound})",
            printable(&design.name),
            printable(column)
        )
    };
    let cheapest = found.cheapest.map(|position| &found.candidates[position]);
    let mut lines = vec![match cheapest {
        Some(design) => {
            format!("The cheapest design that keeps the claim is {}.", described(design))
        }
        None if found.count(Verdict::Undecided) > 0 => {
            "No design is shown to keep the claim, so none is the cheapest.".into()
        }
        None => "No design keeps the claim, so none is the cheapest.".into(),
    }];
    let is_cheaper = |design: &&Candidate| cheapest.is_none_or(|best| design.cost < best.cost);
    lines.extend(found.cheapest_undecided().filter(is_cheaper).map(|design| {
        format!("{} is undecided: more trials may show that it keeps the claim.", described(design))
    }));
    lines
}
