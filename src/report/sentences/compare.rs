//! What `compare` found, in words.

use super::percent;
use crate::diagnostic::printable;
use crate::study::{Candidate, Comparison, Influence, Trend, Verdict};
use crate::units::number::{exact, grouped};

/// How many candidates keep the claim, which to choose, and what decides among sampled ones.
pub fn comparison(found: &Comparison) -> Vec<String> {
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
    if found.influences.is_empty() {
        lines.push("The keys cannot be ranked: the samples are too few, or all alike.".into());
        return lines;
    }
    lines.push(
        "The keys by influence, with their share of the variance in the designs' ranks:".into(),
    );
    let width = found.influences.iter().map(|own| own.key.len()).max().unwrap_or(0);
    lines.extend(found.influences.iter().map(|&Influence { key, share, trend }| {
        let trend = match trend {
            Trend::LowerIsBetter => "lower is better",
            Trend::HigherIsBetter => "higher is better",
            Trend::BestInside => "best between the ends",
            Trend::Unclear => "no clear effect",
        };
        format!("{key:width$}  {:>3.0} %  {trend}", 100.0 * share)
    }));
    lines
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
        None => "No design keeps the claim, so none is the cheapest.".into(),
    }];
    let is_cheaper = |own: &&Candidate| cheapest.is_none_or(|best| own.cost < best.cost);
    lines.extend(found.cheapest_undecided().filter(is_cheaper).map(|own| {
        format!("{} is undecided: more trials may show that it will do.", described(own))
    }));
    lines
}
