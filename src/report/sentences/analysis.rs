//! What `budget`, `solve` and `optimize` found, in words. Each gives a few sentences.

use super::{percent, point};
use crate::scenario::Key;
use crate::study::{Budget, Edge, Optimum, Outcome, Solution};
use crate::units::number::counted;

const NONLINEARITY_NOTE: &str = "meter.nonlinearity is only a smooth compression, which this method \
    nearly cancels. A datasheet's linearity is meter.linearity.";

/// What a budget adds up to, and how far it can be trusted.
pub fn budget(budget: &Budget) -> Vec<String> {
    let check = budget.check;
    // To a tenth of the tolerance, so that any difference that matters shows.
    let decimals = (1.0 - (100.0 * check.tolerance).log10().floor()).max(0.0) as usize;
    let end = |fraction: f64| format!("{:.decimals$} %", 100.0 * fraction);
    let range = |ends: [f64; 2]| ends.map(end).join(" to ");
    let finding = match (check.is_decided, check.passed) {
        (_, true) => "The linear result can be trusted".into(),
        (true, false) => "The linear result cannot be trusted here".into(),
        (false, false) => format!(
            "Even {} cannot tell whether the linear result is good enough",
            counted(check.trials, "trial")
        ),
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
            format!("Systematic bias {bias}, which is not part of it."),
        ],
    };
    lines.push(format!(
        "{finding} (JCGM 101, clause 8): it gives {}, Monte Carlo gives {}, and the tolerance is {}.",
        range(check.linear),
        range(check.monte_carlo),
        percent(check.tolerance, 1)
    ));
    lines.extend(budget.cramer_rao.map(|bound| {
        format!(
            "Cramér–Rao bound {}: the least that the meter's noise and floor allow.",
            percent(bound, 3)
        )
    }));
    if budget.cut_off > 0.0 {
        lines.push(format!(
            "{} of trials fail or stray beyond ten uncertainties; the Sobol indices count them at that cut.",
            percent(budget.cut_off, 2)
        ));
    }
    if budget.contributions.iter().any(|line| line.source == Key::Nonlinearity.name()) {
        lines.push(NONLINEARITY_NOTE.into());
    }
    if budget.contributions.is_empty() {
        lines.push("No error source is switched on.".into());
    }
    lines
}

/// What a search found, then the point that decides it.
pub fn solution(solution: &Solution) -> Vec<String> {
    let (key, unit) = (solution.key, solution.solved.unit());
    let range = solution.searched.map(|end| unit.show(end)).join(" to ");
    let value = unit.show(solution.value.unwrap_or(f64::NAN));
    let (finding, role) = match solution.outcome {
        Outcome::Limit(edge) if solution.window().iter().all(Option::is_some) => {
            let [least, most] = solution.window().map(|end| unit.show(end.unwrap_or(f64::NAN)));
            let role = if edge == Edge::Largest {
                "Limiting point at the upper edge"
            } else {
                "Limiting point at the lower edge"
            };
            (format!("The claim holds while {key} is at least {least} and at most {most}."), role)
        }
        Outcome::Limit(Edge::Largest) => {
            (format!("The claim holds while {key} is at most {value}."), "Limiting point")
        }
        Outcome::Limit(Edge::Smallest) => {
            (format!("The claim holds while {key} is at least {value}."), "Limiting point")
        }
        Outcome::Always => {
            (format!("Every value of {key} from {range} will do."), "Worst point at the far end")
        }
        Outcome::Never => {
            (format!("No value of {key} from {range} will do."), "Worst point at the best value")
        }
    };
    let note = (solution.solved == Key::Nonlinearity).then(|| NONLINEARITY_NOTE.into());
    [finding, format!("{role}: {}.", point(&solution.limiting))].into_iter().chain(note).collect()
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
        format!("Before: {}.", point(&optimum.before)),
        format!("After: {}.", point(&optimum.after)),
        format!("Both are on seed {}, which the search did not use.", optimum.seed),
    ];
    if !optimum.at_range_end.is_empty() {
        lines.push(format!(
            "At the end of the range, so a wider one may do better: {}.",
            optimum.at_range_end.join(", ")
        ));
    }
    if optimum.after.severity(&optimum.before).is_gt() {
        lines.push("The scenario's own values do better than the best in these ranges.".into());
    }
    lines
}
