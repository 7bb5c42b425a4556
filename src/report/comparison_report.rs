//! A comparison with its influences, its page and its files.

use std::path::{Path, PathBuf};

use super::comparison::ComparisonPage;
use super::sentences;
use crate::diagnostic::{Result, Warning};
use crate::progress::Progress;
use crate::scenario::Scenario;
use crate::store::comparison_summary::ComparisonSummary;
use crate::store::folder::{RESULTS, SCENARIO, SUMMARY, StagedFolder};
use crate::study::{Comparison, Influences};
use crate::table::{Format, Table};

const INFLUENCE: &str = "influence.csv";

/// A comparison as `rollett compare --out` presents it.
pub struct ComparisonReport {
    /// Each knows the column of the cost, so that its file repeats the study.
    scenarios: Vec<Scenario>,
    results: Table,
    influences: Influences,
    findings: Vec<String>,
    specification: Vec<String>,
    rig: Vec<String>,
    /// Whether the designs were sampled from ranges, which is done to learn each key's influence.
    #[cfg_attr(
        not(feature = "cli"),
        expect(dead_code, reason = "only the command line prints warnings")
    )]
    is_sampled: bool,
    /// Those of the influences come last.
    warnings: Vec<Warning>,
    summary: ComparisonSummary,
}

impl ComparisonReport {
    pub(crate) const PAGE: &str = "report.html";

    /// Finds each key's influence on `comparison`, which [`compare`](crate::study::compare()) gave
    /// for `scenarios`. For the designs of one scenario it also searches for a joint specification.
    pub fn new(
        scenarios: &[(&str, &Scenario)],
        comparison: &Comparison,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let mut priced: Vec<Scenario> = scenarios.iter().map(|named| named.1.clone()).collect();
        priced.iter_mut().for_each(|scenario| scenario.cost.clone_from(&comparison.cost));
        let results = Table::of_comparison(comparison);
        let influences = results.influences(only(&priced), progress)?;
        let mut warnings: Vec<Warning> = priced.iter().flat_map(Scenario::warnings).collect();
        warnings.dedup();
        warnings.extend(comparison.warnings().into_iter().chain(influences.warnings()));
        let findings = sentences::conclusions(comparison);
        let mut specification = sentences::influences_alone(&influences);
        specification.extend(sentences::excluded_choice(comparison, &influences));
        let (rig, is_sampled) = (sentences::rig_of(comparison), comparison.share.is_some());
        let summary = ComparisonSummary::new(
            &Vec::from_iter(scenarios.iter().map(|named| named.0).zip(&priced)),
            comparison,
            &Table::of_influences(&influences),
            [&findings[..], &specification, &rig].concat(),
            &warnings,
        );
        let scenarios = priced;
        Ok(Self {
            scenarios,
            results,
            influences,
            findings,
            specification,
            rig,
            is_sampled,
            warnings,
            summary,
        })
    }

    /// The row of every design.
    pub fn results(&self) -> &Table {
        &self.results
    }

    /// Each key's influence, and the joint specification.
    pub fn influences(&self) -> &Influences {
        &self.influences
    }

    /// The warnings of the scenarios, their runs and the influences.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Those of the scenarios and their runs alone.
    pub(crate) fn warnings_of_runs(&self) -> &[Warning] {
        &self.warnings[..self.warnings.len() - self.influences.warnings().len()]
    }

    /// All that was found, in words.
    #[cfg(feature = "cli")]
    pub(crate) fn sentences(&self) -> impl Iterator<Item = &String> {
        self.findings.iter().chain(&self.specification).chain(&self.rig)
    }

    /// Why sampled designs gave no shares or no specification. Nobody asks a catalogue for those.
    #[cfg(feature = "cli")]
    pub(crate) fn warnings_of_samples(&self) -> Vec<Warning> {
        if self.is_sampled { self.influences.warnings() } else { Vec::new() }
    }

    /// One page that needs no other file.
    pub fn to_html(&self) -> Result<String> {
        let obstacles = self.influences.warnings();
        let page = ComparisonPage {
            obstacles: &obstacles,
            rig: &self.rig,
            results: &self.results,
            findings: &self.findings,
            influence: Some(&Table::of_influences(&self.influences)),
            specification: &self.specification,
            warnings: self.warnings_of_runs(),
            scenario: only(&self.scenarios),
        };
        page.to_html()
    }

    /// Writes the page, both tables, the summary and the scenario with its files into `folder`.
    /// Several scenarios are `scenario-1.toml` and so on. Returns the subfolder that an earlier,
    /// different run was moved to.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<Option<PathBuf>> {
        let mut folder = StagedFolder::new(folder.as_ref())?;
        let (file, path) = folder.create(RESULTS)?;
        self.results.write(Format::Csv, file, &path.to_string_lossy())?;
        folder.write(INFLUENCE, Table::of_influences(&self.influences).to_text(Format::Csv))?;
        for (number, scenario) in (1..).zip(&self.scenarios) {
            let numbered = format!("scenario-{number}.toml");
            let name = if self.scenarios.len() == 1 { SCENARIO } else { &numbered };
            folder.write_scenario(name, scenario)?;
        }
        folder.write(Self::PAGE, self.to_html()?)?;
        folder.write(SUMMARY, self.summary.text(&folder))?;
        folder.install()
    }
}

fn only(scenarios: &[Scenario]) -> Option<&Scenario> {
    scenarios.first().filter(|_| scenarios.len() == 1)
}
