//! The content of `summary.json`. Its fields are a promise to scripts; new ones go last.

mod paper;
mod verdicts;

use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::folder::StagedFolder;
use super::metadata::{Provenance, to_text};
use crate::diagnostic::Warning;
use crate::scenario::Scenario;
use crate::study::{
    Budget, Contribution, Index, Origin, Reach, Remedy, Requirement, Survival, Verdict,
    Verification,
};
use crate::table::budget::gum_cells;
use crate::table::solve::{outcome_name, windows_text};
use paper::{InstrumentFields, StatementFields};
use verdicts::{Counts, PointFields, RigFields, percent};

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
    /// The other end, where the claim holds only between two values.
    other_edge: Option<f64>,
    /// Every range in which it holds, as the tables give them.
    windows: String,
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
            other_edge: solution.other_edge.map(|value| unit.in_column(value)),
            windows: windows_text(solution),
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
    stated: String,
    distribution: String,
    divisor: Option<f64>,
    sensitivity: Option<f64>,
    /// `null` for infinitely many.
    dof: Option<f64>,
}

impl From<&Contribution> for SourceFields {
    fn from(line: &Contribution) -> Self {
        let [stated, distribution, divisor, sensitivity, dof] = gum_cells(line);
        Self {
            source: line.source,
            u_pct: percent(line.uncertainty),
            share_pct: percent(line.share),
            sobol_first: line.sobol_first,
            sobol_total: line.sobol_total,
            stated: stated.to_string(),
            distribution: distribution.to_string(),
            divisor: divisor.number(),
            sensitivity: sensitivity.number(),
            dof: dof.number(),
        }
    }
}

#[derive(Serialize)]
struct BudgetFields {
    combined_pct: f64,
    bias_pct: f64,
    cramer_rao_pct: Option<f64>,
    linear_check_passed: bool,
    sources: Vec<SourceFields>,
    linear_check: &'static str,
    effective_dof: f64,
    k: f64,
    expanded_pct: f64,
}

impl From<&Budget> for BudgetFields {
    fn from(budget: &Budget) -> Self {
        Self {
            combined_pct: percent(budget.combined),
            bias_pct: percent(budget.bias),
            cramer_rao_pct: budget.cramer_rao.map(percent),
            linear_check_passed: budget.check.passed,
            sources: budget.contributions.iter().map(Into::into).collect(),
            linear_check: budget.check.name(),
            effective_dof: budget.effective_degrees_of_freedom,
            k: budget.coverage_factor,
            expanded_pct: percent(budget.expanded),
        }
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
    with_strays: Option<RigFields<'a>>,
    statements: Vec<StatementFields>,
    instruments: Vec<InstrumentFields<'a>>,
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
        presets: found.presets.iter().map(Into::into).collect(),
        with_bench_parts: found.bench_parts.as_ref().map(Into::into),
        causes: causes.collect(),
        remedies: found.remedies.iter().flatten().map(Into::into).collect(),
        results_sha256: folder.results_digest(),
        with_strays: found.with_strays.as_ref().map(Into::into),
        statements: found.statements.iter().map(Into::into).collect(),
        instruments: found.instruments.iter().map(Into::into).collect(),
    })
}
