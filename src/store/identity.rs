//! Whether stored results belong to a run.
//!
//! A title changes no result, so it is no part of a run's identity. Every release has hashed it into
//! the fingerprint, however. A scenario is therefore compared with a stored run under that run's title.

use std::fs;
use std::path::Path;

use serde::Deserialize;

use super::file::digest_at;
use super::folder::{RESULTS, SUMMARY};
use super::metadata::{self, ComparedScenario, Provenance, Sidecar, comparison_fingerprint};
use super::shard::Shard;
use crate::scenario::{Key, Scenario, title_in};

/// What makes two runs the same: the command, its scenarios with their files, and the shard.
pub(crate) struct RunIdentity<'a> {
    scenarios: Vec<(&'a str, &'a Scenario)>,
    /// What is stored of the run until it is finished.
    pub(super) sidecar: Sidecar,
}

/// What a comparison's `summary.json` says of its folder.
#[derive(Deserialize)]
struct FolderSummary {
    fingerprint: String,
    files: Vec<String>,
    results_sha256: String,
}

impl<'a> RunIdentity<'a> {
    pub(crate) fn of_sweep(scenario: &'a Scenario, shard: Option<Shard>) -> Self {
        let sidecar = Sidecar::unfinished(Provenance::of(scenario), shard, Vec::new());
        Self { scenarios: vec![("", scenario)], sidecar }
    }

    /// That of a comparison, whose scenarios know their cost.
    pub(crate) fn of_comparison(
        scenarios: &[(&'a str, &'a Scenario)],
        shard: Option<Shard>,
    ) -> Self {
        let compared = scenarios.iter().map(|&(name, scenario)| ComparedScenario {
            name: name.into(),
            toml: scenario.to_toml_keeping_names(),
        });
        let provenance = Provenance::of_comparison(scenarios);
        let sidecar = Sidecar::unfinished(provenance, shard, compared.collect());
        Self { scenarios: scenarios.into(), sidecar }
    }

    /// How an earlier run differs from this one, if it does.
    pub(super) fn difference_from(&self, earlier: &Sidecar) -> Option<String> {
        let (now, before) = (&self.sidecar, &earlier.provenance);
        Some(if earlier.shard != now.shard {
            "it was made for another shard".into()
        } else if earlier.is_of_comparison() != now.is_of_comparison() {
            "it was made by another command".into()
        } else if earlier.is_run_of(&self.scenarios) {
            return None;
        } else if before.version != now.provenance.version {
            format!(
                "it was made for another scenario, or rollett {:?} read this one differently",
                before.version
            )
        } else if before.scenario == now.provenance.scenario && earlier.compared == now.compared {
            "a file that the scenario names has changed".into()
        } else {
            "the scenario has changed".into()
        })
    }

    /// Whether `folder` holds this comparison's results as they were written, and every other file
    /// that was written with them.
    pub(crate) fn is_complete_in(&self, folder: &Path) -> bool {
        let Some(summary) = metadata::read::<FolderSummary>(&folder.join(SUMMARY)) else {
            return false;
        };
        let is_scenario = |name: &&String| name.ends_with(".toml") && !name.contains('/');
        let title = |name: &String| title_in(&fs::read_to_string(folder.join(name)).ok()?);
        let has_fingerprint = || {
            let titles: Vec<_> = summary.files.iter().filter(is_scenario).map(title).collect();
            fingerprint_under(&titles, &self.scenarios, comparison_fingerprint)
                .is_some_and(|fingerprint| fingerprint == summary.fingerprint)
        };
        summary.files.iter().all(|name| folder.join(name).is_file())
            && digest_at(&folder.join(RESULTS)).is_ok_and(|found| found == summary.results_sha256)
            && has_fingerprint()
    }
}

impl Sidecar {
    /// The title of each of the run's scenarios.
    pub(super) fn titles(&self) -> Vec<Option<String>> {
        if self.is_of_comparison() {
            return self.compared.iter().map(|scenario| title_in(&scenario.toml)).collect();
        }
        vec![self.provenance.scenario[Key::Title.name()].as_str().map(Into::into)]
    }

    /// Whether the run was of these scenarios, under any titles.
    pub(super) fn is_run_of(&self, scenarios: &[(&str, &Scenario)]) -> bool {
        fingerprint_under(&self.titles(), scenarios, |retitled| self.fingerprint_of(retitled))
            .is_some_and(|fingerprint| fingerprint == self.provenance.fingerprint)
    }
}

/// The `fingerprint` that the scenarios would have with these titles, if there is one for each.
fn fingerprint_under(
    titles: &[Option<String>],
    scenarios: &[(&str, &Scenario)],
    fingerprint: impl Fn(&[(&str, &Scenario)]) -> String,
) -> Option<String> {
    let pairs = scenarios.iter().zip(titles);
    let retitled: Vec<Scenario> =
        pairs.map(|((_, scenario), title)| scenario.with_title(title.as_deref())).collect();
    let named: Vec<_> = scenarios.iter().map(|(name, _)| *name).zip(&retitled).collect();
    (titles.len() == scenarios.len()).then(|| fingerprint(&named))
}
