//! The `summary.json` of a comparison. Its fields are a promise to scripts; new ones go last.

use serde::Serialize;
use serde_json::Value as Json;

use super::folder::StagedFolder;
use super::metadata::{Provenance, to_text};
use crate::arrays::Mapped;
use crate::diagnostic::Warning;
use crate::scenario::Scenario;
use crate::study::{Comparison, Share, Verdict};
use crate::table::{Format, Table};

#[derive(Serialize)]
struct Counts {
    holds: usize,
    undecided: usize,
    fails: usize,
}

#[derive(Serialize)]
struct ShareFields {
    holds_pct: f64,
    low_pct: f64,
    high_pct: f64,
}

#[derive(Serialize)]
struct CheapestFields {
    design: String,
    cost: Option<f64>,
    bound_pct: f64,
}

/// What a comparison found, without its rows.
#[derive(Serialize)]
pub(crate) struct ComparisonSummary {
    #[serde(flatten)]
    provenance: Provenance,
    /// The names of the compared scenarios, in the order of their files.
    scenarios: Vec<String>,
    counts: Counts,
    share: Option<ShareFields>,
    cost: Option<String>,
    cheapest: Option<CheapestFields>,
    /// The rows of `influence.csv`.
    influence: Json,
    /// All that was concluded, in words.
    findings: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct WithFiles<'a> {
    #[serde(flatten)]
    summary: &'a ComparisonSummary,
    files: &'a [String],
    results_sha256: Option<String>,
}

impl ComparisonSummary {
    pub(crate) fn new(
        scenarios: &[(&str, &Scenario)],
        found: &Comparison,
        influence: &Table,
        findings: Vec<String>,
        warnings: &[Warning],
    ) -> Self {
        let [holds, undecided, fails] = [Verdict::Holds, Verdict::Undecided, Verdict::Fails]
            .mapped(|verdict| found.count(verdict));
        let cheapest = found.cheapest.and_then(|position| found.candidates.get(position));
        Self {
            provenance: Provenance::of_comparison(scenarios),
            scenarios: scenarios.iter().map(|&(name, _)| name.into()).collect(),
            counts: Counts { holds, undecided, fails },
            share: found.share.map(|Share { value, low, high }| ShareFields {
                holds_pct: 100.0 * value,
                low_pct: 100.0 * low,
                high_pct: 100.0 * high,
            }),
            cost: found.cost.clone(),
            cheapest: cheapest.map(|candidate| CheapestFields {
                design: candidate.name.clone(),
                cost: candidate.cost,
                bound_pct: 100.0 * candidate.worst.statistics.bound.value,
            }),
            influence: serde_json::from_str(&influence.to_text(Format::Json)).unwrap_or_default(),
            findings,
            warnings: warnings.iter().map(|warning| warning.message().into()).collect(),
        }
    }

    /// The file's text. `folder` holds the run's other files.
    pub(crate) fn text(&self, folder: &StagedFolder<'_>) -> String {
        let results_sha256 = folder.results_digest();
        to_text(&WithFiles { summary: self, files: &folder.files, results_sha256 })
    }
}
