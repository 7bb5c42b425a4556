//! The content of `summary.json`. Its fields are a promise to scripts; new ones go last.

use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::folder::StagedFolder;
use super::metadata::{Provenance, to_text};
use crate::diagnostic::Warning;
use crate::scenario::{Key, Location, NAME_COLUMN, Preset, Scenario, Value};
use crate::study::{
    Budget, ClaimMap, Index, Origin, Reach, Remedy, Requirement, Row, Summary, Survival, Verdict,
    Verification,
};
use crate::table::solve::outcome_name;
use crate::units::Unit;

fn percent(fraction: f64) -> f64 {
    Unit::Ratio.in_column(fraction)
}

/// Each key's value under its column's name.
fn by_column(location: &Location) -> Map<String, Json> {
    let entry = |(key, value): &(Key, Value)| match value {
        Value::Number(number) => (key.column(), key.unit().in_column(*number).into()),
        _ => (key.column(), key.show(value).into()),
    };
    let design = location.design().map(|name| (NAME_COLUMN.into(), name.into()));
    design.into_iter().chain(location.values.iter().map(entry)).collect()
}

#[derive(Serialize)]
struct PointFields<'a> {
    location: Map<String, Json>,
    trials: u64,
    failed: u64,
    bound_pct: f64,
    bound_low_pct: f64,
    bound_high_pct: f64,
    note: &'a str,
}

impl<'a> From<&'a Row> for PointFields<'a> {
    fn from(Row { location, statistics, note, .. }: &'a Row) -> Self {
        Self {
            location: by_column(location),
            trials: statistics.trials,
            failed: statistics.failed,
            bound_pct: 100.0 * statistics.bound.value,
            bound_low_pct: 100.0 * statistics.bound.low,
            bound_high_pct: 100.0 * statistics.bound.high,
            note,
        }
    }
}

#[derive(Serialize)]
struct Counts {
    holds: u64,
    undecided: u64,
    fails: u64,
}

impl From<&Summary> for Counts {
    fn from(summary: &Summary) -> Self {
        Self {
            holds: summary.count(Verdict::Holds),
            undecided: summary.count(Verdict::Undecided),
            fails: summary.count(Verdict::Fails),
        }
    }
}

#[derive(Serialize)]
struct AssumptionFields<'a> {
    key: &'a str,
    value: &'a str,
    from_paper: bool,
    origin: Origin,
}

#[derive(Serialize)]
struct RequirementFields<'a> {
    key: &'a str,
    assumed: &'a str,
    outcome: &'a str,
    value: Option<f64>,
    unit: &'a str,
    limiting: PointFields<'a>,
}

impl<'a> From<&'a Requirement> for RequirementFields<'a> {
    fn from(Requirement { assumed, solution }: &'a Requirement) -> Self {
        let unit = solution.solved.unit();
        Self {
            key: solution.key,
            assumed,
            outcome: outcome_name(solution.outcome),
            value: solution.value.map(|value| unit.in_column(value)),
            unit: unit.symbol(),
            limiting: (&solution.limiting).into(),
        }
    }
}

#[derive(Serialize)]
struct ReachFields {
    resistance_ohm: f64,
    points: u64,
    holds: u64,
    reactance_ohm: Option<f64>,
}

#[derive(Serialize)]
struct LossyTunerFields<'a> {
    loss_db: f64,
    holds: u64,
    worst: PointFields<'a>,
    by_resistance: Vec<ReachFields>,
}

impl<'a> From<&'a Survival> for LossyTunerFields<'a> {
    fn from(Survival { loss, held, worst, by_resistance }: &'a Survival) -> Self {
        let reach = |reach: &Reach| ReachFields {
            resistance_ohm: reach.resistance,
            points: reach.points,
            holds: reach.held,
            reactance_ohm: reach.reactance,
        };
        let by_resistance = by_resistance.iter().map(reach).collect();
        Self { loss_db: *loss, holds: *held, worst: worst.into(), by_resistance }
    }
}

#[derive(Serialize)]
struct SourceFields {
    source: &'static str,
    u_pct: f64,
    share_pct: f64,
    sobol_first: Index,
    sobol_total: Index,
}

#[derive(Serialize)]
struct BudgetFields {
    combined_pct: f64,
    bias_pct: f64,
    cramer_rao_pct: Option<f64>,
    linear_check_passed: bool,
    sources: Vec<SourceFields>,
    linear_check: &'static str,
}

impl From<&Budget> for BudgetFields {
    fn from(budget: &Budget) -> Self {
        let sources = budget.contributions.iter().map(|line| SourceFields {
            source: line.source,
            u_pct: percent(line.uncertainty),
            share_pct: percent(line.share),
            sobol_first: line.sobol_first,
            sobol_total: line.sobol_total,
        });
        Self {
            combined_pct: percent(budget.combined),
            bias_pct: percent(budget.bias),
            cramer_rao_pct: budget.cramer_rao.map(percent),
            linear_check_passed: budget.check.passed,
            sources: sources.collect(),
            linear_check: budget.check.name(),
        }
    }
}

/// The verdict on another rig.
#[derive(Serialize)]
struct RigFields<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    preset: Option<Preset>,
    #[serde(skip_serializing_if = "Option::is_none")]
    keys: Option<&'a [&'static str]>,
    verdict: Option<Verdict>,
    counts: Counts,
    worst: Option<PointFields<'a>>,
}

impl<'a> From<&'a ClaimMap> for RigFields<'a> {
    fn from(ClaimMap { summary, .. }: &'a ClaimMap) -> Self {
        let (worst, counts) = (summary.worst(), summary.into());
        let verdict = worst.map(|row| row.verdict);
        Self { preset: None, keys: None, verdict, counts, worst: worst.map(Into::into) }
    }
}

#[derive(Serialize)]
struct CauseFields<'a> {
    key: &'a str,
    default: &'a str,
    bound_pct: f64,
}

#[derive(Serialize)]
struct RemedyFields<'a> {
    /// Each key with its value as a scenario takes it.
    set: Map<String, Json>,
    verdict: Verdict,
    worst: PointFields<'a>,
}

impl<'a> From<&'a Remedy> for RemedyFields<'a> {
    fn from(Remedy { changes, worst }: &'a Remedy) -> Self {
        let set =
            changes.values.iter().map(|(key, value)| (key.to_string(), key.show(value).into()));
        Self { set: set.collect(), verdict: worst.verdict, worst: worst.into() }
    }
}

#[derive(Serialize)]
struct SummaryFields<'a> {
    #[serde(flatten)]
    provenance: Provenance,
    verdict: Verdict,
    counts: Counts,
    worst: PointFields<'a>,
    assumptions: Vec<AssumptionFields<'a>>,
    requirements: Vec<RequirementFields<'a>>,
    with_real_tuners: Option<LossyTunerFields<'a>>,
    budget: Option<BudgetFields>,
    warnings: Vec<&'a str>,
    files: &'a [String],
    presets: Vec<RigFields<'a>>,
    with_bench_parts: Option<RigFields<'a>>,
    causes: Vec<CauseFields<'a>>,
    remedies: Vec<RemedyFields<'a>>,
    results_sha256: Option<String>,
}

/// The text of `summary.json`. `folder` holds the run's other files.
pub(crate) fn text(
    scenario: &Scenario,
    found: &Verification,
    warnings: &[Warning],
    folder: &StagedFolder<'_>,
) -> String {
    let assumptions = found.assumptions.iter().map(|input| AssumptionFields {
        key: input.key,
        value: &input.value,
        from_paper: input.from_paper,
        origin: input.origin,
    });
    let presets =
        found.presets.iter().map(|own| RigFields { preset: Some(own.preset), ..(&own.map).into() });
    let bench_parts = found.bench_parts.as_ref();
    let causes = found.causes.iter().map(|cause| CauseFields {
        key: cause.key,
        default: &cause.default,
        bound_pct: percent(cause.without.statistics.bound.value),
    });
    to_text(&SummaryFields {
        provenance: Provenance::of(scenario),
        verdict: found.worst.verdict,
        counts: (&found.summary).into(),
        worst: (&found.worst).into(),
        assumptions: assumptions.collect(),
        requirements: found.requirements.iter().map(Into::into).collect(),
        with_real_tuners: found.survival.as_ref().map(Into::into),
        budget: found.budget.as_ref().map(Into::into),
        warnings: warnings.iter().map(Warning::message).collect(),
        files: &folder.files,
        presets: presets.collect(),
        with_bench_parts: bench_parts
            .map(|own| RigFields { keys: Some(&own.keys), ..(&own.map).into() }),
        causes: causes.collect(),
        remedies: found.remedies.iter().flatten().map(Into::into).collect(),
        results_sha256: folder.results_digest(),
    })
}
