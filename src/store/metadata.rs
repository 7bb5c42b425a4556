//! The JSON records of a run: the sidecar of a results file, and the summary of a verification.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value as Json, json};

use super::file::with_ending;
use crate::diagnostic::Warning;
use crate::input::text::read_file;
use crate::report::sentences;
use crate::scenario::{Key, Location, Scenario, Value};
use crate::study::{Budget, Index, Requirement, Row, Survival, Verdict, Verification};
use crate::table::columns::outcome_name;
use crate::units::Unit;

/// The version of the records, of the results' columns and of shards.
pub(crate) const FORMAT: u64 = 1;

pub(crate) const RESULTS: &str = "results.csv";
pub(crate) const SUMMARY: &str = "summary.json";

pub(crate) fn sidecar_of(results: &Path) -> PathBuf {
    with_ending(results, ".meta.json")
}

/// A stored record; null if there is none.
pub(crate) fn read(path: &Path) -> Json {
    let bytes = read_file(path, 64 << 20).unwrap_or_default();
    serde_json::from_slice(&bytes).unwrap_or_default()
}

pub(crate) fn to_text(record: &Json) -> String {
    format!("{record:#}\n")
}

fn percent(fraction: f64) -> Json {
    Unit::Ratio.in_column(fraction).into()
}

/// What every record starts with: all that is needed to repeat the run.
pub(crate) fn provenance(scenario: &Scenario) -> Json {
    let toml = scenario.to_toml();
    let shared = |key| scenario.shared(key).map(percent);
    json!({
        "format": FORMAT,
        "version": crate::VERSION,
        "seed": scenario.plan().seed,
        "fingerprint": scenario.fingerprint(),
        "points": scenario.point_count(),
        "limit_pct": shared(Key::Limit),
        "coverage_pct": shared(Key::Coverage),
        "scenario": toml.parse::<toml::Table>().ok(),
    })
}

fn location(location: &Location) -> Map<String, Json> {
    let entry = |(key, value): &(Key, Value)| match value {
        Value::Number(number) => (key.column(), key.unit().in_column(*number).into()),
        _ => (key.column(), key.show(value).into()),
    };
    location.0.iter().map(entry).collect()
}

fn row(row: &Row) -> Json {
    let statistics = row.statistics;
    json!({
        "location": location(&row.location),
        "trials": statistics.trials,
        "failed": statistics.failed,
        "bound_pct": percent(statistics.bound.value),
        "bound_low_pct": percent(statistics.bound.low),
        "bound_high_pct": percent(statistics.bound.high),
        "note": row.note,
    })
}

fn requirement(Requirement { assumed, solution }: &Requirement) -> Json {
    let unit = sentences::unit_of(solution);
    json!({
        "key": solution.key,
        "assumed": assumed,
        "outcome": outcome_name(solution.outcome),
        "value": solution.value.map(|value| unit.in_column(value)),
        "unit": unit.symbol(),
        "limiting": row(&solution.limiting),
    })
}

fn survival(survival: &Survival) -> Json {
    let reaches = survival.by_resistance.iter().map(|reach| {
        json!({
            "resistance_ohm": reach.resistance,
            "points": reach.points,
            "holds": reach.held,
            "reactance_ohm": reach.reactance,
        })
    });
    json!({
        "loss_db": survival.loss,
        "holds": survival.held,
        "worst": row(&survival.worst),
        "by_resistance": Json::from_iter(reaches),
    })
}

fn budget(budget: &Budget) -> Json {
    let index = |Index { value, low, high }| json!({ "value": value, "low": low, "high": high });
    let sources = budget.contributions.iter().map(|line| {
        json!({
            "source": line.source,
            "u_pct": percent(line.uncertainty),
            "share_pct": percent(line.share),
            "sobol_first": index(line.sobol_first),
            "sobol_total": index(line.sobol_total),
        })
    });
    json!({
        "combined_pct": percent(budget.combined),
        "bias_pct": percent(budget.bias),
        "cramer_rao_pct": budget.cramer_rao.map(percent),
        "linear_check_passed": budget.check.passed,
        "sources": Json::from_iter(sources),
    })
}

/// The content of `summary.json`. `files` are the others that the run wrote beside it.
pub(crate) fn summary(
    scenario: &Scenario,
    found: &Verification,
    warnings: &[Warning],
    files: &[String],
) -> Json {
    let counts = [Verdict::Holds, Verdict::Undecided, Verdict::Fails]
        .map(|verdict| (verdict.to_string(), found.summary.count(verdict).into()));
    let assumptions = found.assumptions.iter().map(
        |input| json!({ "key": input.key, "value": input.value, "from_paper": input.from_paper }),
    );
    let mut record = provenance(scenario);
    record["verdict"] = found.worst.verdict.to_string().into();
    record["counts"] = Map::from_iter(counts).into();
    record["worst"] = row(&found.worst);
    record["assumptions"] = assumptions.collect();
    record["requirements"] = found.requirements.iter().map(requirement).collect();
    record["with_real_tuners"] = found.survival.as_ref().map(survival).into();
    record["budget"] = found.budget.as_ref().map(budget).into();
    record["warnings"] = warnings.iter().map(Warning::message).collect();
    record["files"] = files.into();
    record
}
