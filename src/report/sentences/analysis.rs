//! What `budget`, `solve` and `optimize` found, in words. Each gives a few sentences.

use super::rig::{overturned, rig};
use super::{listed, percent, point};
use crate::scenario::Key;
use crate::study::budget::CORRELATIONS;
use crate::study::{Budget, Edge, Optimum, Outcome, Solution};
use crate::units::number::{counted, exact, rounded};

pub(super) const NONLINEARITY_NOTE: &str = "meter.nonlinearity is a smooth compression of all six readings alike, which this \
    method nearly cancels. To choose a meter by its datasheet's linearity, use meter.linearity instead.";

const CORRELATIONS_NOTE: &str = "The row correlations holds the covariance terms, which lower the variance \
    if their share is negative. Each correlated key shows the Sobol indices of its whole group.";

const STUDENT_NOTE: &str = "A source with finite degrees of freedom (dof) enters with its σ as stated. In the trials it \
    scatters more, by the factor √(dof/(dof − 2)), so its Sobol indices exceed its share of the variance.";

/// What a budget adds up to, and how far it can be trusted.
pub fn budget(budget: &Budget) -> Vec<String> {
    let check = budget.check;
    // To a tenth of the tolerance, so that any difference that matters shows.
    let decimals = (1.0 - (100.0 * check.tolerance).log10().floor()).max(0.0) as usize;
    let end = |fraction: f64| format!("{:.decimals$} %", 100.0 * fraction);
    let range = |ends: [f64; 2]| ends.map(end).join(" to ");
    let (finding, advice) = match (check.is_decided, check.passed) {
        (_, true) => ("Monte Carlo confirms this linear result".into(), ""),
        (true, false) => (
            "Monte Carlo does not confirm this linear result".into(),
            " Quote the trials' interval, in which a positive error is a result that is too high.",
        ),
        (false, false) => {
            let trials = counted(check.trials, "trial");
            (format!("Even {trials} cannot tell whether this linear result is good enough"), "")
        }
    };
    let (combined, bias) = (percent(budget.combined, 3), percent(budget.bias, 3));
    let place = budget.point.location.suffix();
    let mut lines = match budget.is_mostly_bias() {
        true => vec![
            format!(
                "The error is mostly a systematic bias of {bias}{place}. It would remain without any of the random errors."
            ),
            format!("Combined standard uncertainty {combined}, which leaves that bias out."),
        ],
        false => vec![
            format!("Combined standard uncertainty {combined}{place}."),
            format!(
                "The systematic bias, which is the error with every random source at its centre, is {bias}."
            ),
        ],
    };
    let offsets =
        budget.offsets.iter().map(|(key, part)| format!("{} from {key}", percent(*part, 3)));
    let offsets: Vec<String> = offsets.collect();
    lines
        .extend((!offsets.is_empty()).then(|| format!("That bias includes {}.", listed(&offsets))));
    lines.extend(budget.shifted_mean().map(|mean| {
        format!(
            "The mean error of the trials is {}, because the result does not follow every source linearly.",
            percent(mean, 3)
        )
    }));
    let freedom = match budget.effective_degrees_of_freedom {
        f64::INFINITY => String::new(),
        freedom => format!(" and {} effective degrees of freedom", exact(rounded(freedom, 3))),
    };
    lines.push(format!(
        "Expanded uncertainty {}, with k = {} for a coverage of {}{freedom}.",
        percent(budget.expanded, 3),
        exact(rounded(budget.coverage_factor, 3)),
        percent(budget.coverage, 6),
    ));
    lines.push(format!(
        "{finding}: the budget gives errors from {}, and the trials from {}. JCGM 101 (clause 8) lets each end differ by {}.{advice}",
        range(check.linear),
        range(check.monte_carlo),
        percent(check.tolerance, 1).replace('%', "percentage points")
    ));
    lines.extend(budget.cramer_rao.map(|bound| {
        format!(
            "The Cramér–Rao bound is {}: with this meter's noise and noise floor alone, no unbiased estimator could have a smaller standard uncertainty.",
            percent(bound, 3)
        )
    }));
    if budget.cut_off > 0.0 {
        lines.push(format!(
            "{} of trials fail or are off by more than 10 standard uncertainties. The Sobol indices count each as off by 10.",
            percent(budget.cut_off, 2)
        ));
    }
    if budget.contributions.iter().any(|line| line.source == Key::Nonlinearity.name()) {
        lines.push(NONLINEARITY_NOTE.into());
    }
    if budget.contributions.iter().any(|line| line.source == CORRELATIONS) {
        lines.push(CORRELATIONS_NOTE.into());
    }
    if budget.contributions.iter().any(|line| line.degrees_of_freedom.is_finite()) {
        lines.push(STUDENT_NOTE.into());
    }
    if budget.contributions.is_empty() {
        lines.push("No error source is switched on.".into());
    }
    lines.extend(Some(budget.rig.line.clone()).filter(|line| !line.is_empty()));
    lines
}

/// What a search found. Then the point that decides it, the runs that it rests on, and any other
/// ranges that keep the claim. Last come the effect of stray capacitance, and the rig.
pub fn solution(solution: &Solution) -> Vec<String> {
    let mut lines = search(solution);
    lines.extend(overturned("this result", solution.with_strays.as_ref()));
    lines.extend(rig(&solution.rig));
    lines
}

/// What the table of a traced boundary does not show: each value with no limit or with several, the
/// effect of stray capacitance, and the rig.
pub(crate) fn boundary(solutions: &[Solution]) -> Vec<String> {
    let at_value = |solution: &Solution| {
        let is_notable = solution.value.is_none() || solution.other_edge.is_some();
        let finding = is_notable.then(|| search(solution).swap_remove(0));
        let said = finding.into_iter().chain(beyond_the_window(solution));
        Vec::from_iter(said.map(|sentence| format!("At {}: {sentence}", solution.per)))
    };
    let mut lines = Vec::from_iter(solutions.iter().flat_map(at_value));
    let failing =
        Vec::from_iter(solutions.iter().filter(|solution| solution.with_strays.is_some()));
    lines.extend(failing.first().and_then(|first| {
        let which = format!(
            "{} of these {}, such as the one at {}",
            failing.len(),
            counted(solutions.len() as u64, "limit"),
            first.per
        );
        overturned(&which, first.with_strays.as_ref())
    }));
    lines.extend(solutions.first().into_iter().flat_map(|first| rig(&first.rig)));
    lines
}

fn search(solution: &Solution) -> Vec<String> {
    let (key, unit) = (solution.key, solution.solved.unit());
    let range = solution.searched.map(|end| unit.show(end)).join(" to ");
    let runs = counted(solution.runs as u64, "value");
    let seen = format!("The search tried {runs} across this range.");
    let (finding, role, evidence) = match solution.outcome {
        Outcome::Limit(edge) => {
            let edges = ["at least", "at most"].into_iter().zip(solution.window());
            let limits: Vec<String> = edges
                .filter_map(|(words, value)| Some(format!("{words} {}", unit.show(value?))))
                .collect();
            let role = match edge {
                _ if solution.other_edge.is_none() => "The test point that sets this limit has",
                Edge::Largest => "The test point that sets the upper limit has",
                Edge::Smallest => "The test point that sets the lower limit has",
            };
            let elsewhere = match solution.other_windows().len() {
                0 => String::new(),
                count => format!(", and in {}", counted(count as u64, "other range")),
            };
            let finding =
                format!("The claim holds while {key} is {}{elsewhere}.", limits.join(" and "));
            (
                finding,
                role,
                format!(
                    "The search covered {range}. It ran {runs} on the side of the limit where the claim holds, and none of them failed."
                ),
            )
        }
        Outcome::Always => (
            format!("Every value of {key} from {range} keeps the claim."),
            "At the far end of that range, the worst test point has",
            seen,
        ),
        Outcome::Never => (
            format!("No value of {key} from {range} keeps the claim."),
            "Even at the best value tried, the worst test point has",
            seen,
        ),
    };
    let mut details = vec![format!("{role} {}.", point(&solution.limiting)), evidence];
    details.extend(beyond_the_window(solution));
    let note = (solution.solved == Key::Nonlinearity).then(|| NONLINEARITY_NOTE.into());
    [finding, details.join(" ")].into_iter().chain(note).collect()
}

/// The other ranges in which the claim holds, and where a search stopped short.
pub(super) fn beyond_the_window(solution: &Solution) -> Vec<String> {
    let key = solution.key;
    let show = |range: [f64; 2]| range.map(|end| solution.solved.unit().show(end)).join(" to ");
    let others: Vec<String> = solution.other_windows().into_iter().map(show).collect();
    let mut lines = Vec::new();
    if !others.is_empty() {
        lines.push(format!(
            "The claim also holds in {} of {key}: {}. In the gaps between them, the runs failed or were undecided.",
            counted(others.len() as u64, "other range"),
            listed(&others)
        ));
    }
    if solution.is_cut_short {
        lines.push(format!(
            "The bound rises and falls too often to follow {key} over its whole range, so nothing is known outside {}. \
             To search elsewhere, give {key} a value there.",
            show(solution.searched)
        ));
    }
    lines
}

/// A search for the opposite edge, as an addition to what the first one found.
pub fn other_edge(solution: &Solution) -> String {
    let side = if solution.outcome == Outcome::Limit(Edge::Largest) { "most" } else { "least" };
    let value = solution.solved.unit().show(solution.value.unwrap_or(f64::NAN));
    format!("There is a second edge: {} must also be at {side} {value}.", solution.key)
}

/// The best values, and what they gain.
pub fn optimum(optimum: &Optimum) -> Vec<String> {
    let mut lines = vec![
        format!("Best values: {}.", optimum.values),
        format!(
            "With the scenario's own values, the worst test point has {}.",
            point(&optimum.before)
        ),
        format!("With the best values, the worst test point has {}.", point(&optimum.after)),
        format!(
            "Both figures come from new random draws (seed {}), which the search did not use.",
            optimum.seed
        ),
    ];
    if !optimum.at_range_end.is_empty() {
        lines.push(format!(
            "These keys ended at the edge of their range, so a wider range may do better: {}.",
            optimum.at_range_end.join(", ")
        ));
    }
    if optimum.after.severity(&optimum.before).is_gt() {
        lines.push("The scenario's own values do better than the best in these ranges.".into());
    }
    lines.extend(overturned("this result", optimum.with_strays.as_ref()));
    lines.extend(rig(&optimum.rig));
    lines
}
