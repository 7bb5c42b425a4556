//! What is stored beside a results file: all that is needed to repeat its run.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

#[cfg(feature = "plot")]
use super::file::digest_at;
use super::file::{hex, with_ending};
#[cfg(feature = "cli")]
use super::{destination::resolved, file::unwritable, file::write_text, shard::Shard};
#[cfg(feature = "cli")]
use crate::diagnostic::Result;
use crate::input::text::read_file;
use crate::scenario::Scenario;
use crate::table::Format;
#[cfg(feature = "plot")]
use crate::{
    scenario::Key, study::compare::shared_claim, study::rig_description::RigDescription,
    units::Unit,
};

/// The version of the metadata, of the results' columns and of shards.
#[cfg(feature = "plot")]
pub(super) const FORMAT: u64 = 1;

/// The metadata of a report's folder.
pub(crate) const SUMMARY: &str = "summary.json";

/// The largest file of metadata, in bytes: far more than the largest scenario needs.
const SIZE_LIMIT: u64 = 64 << 20;

/// What all metadata start with.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Provenance {
    pub(super) format: u64,
    pub(super) version: String,
    seed: u64,
    pub(super) fingerprint: String,
    pub(super) points: u64,
    pub(super) limit_pct: Option<f64>,
    pub(super) coverage_pct: Option<f64>,
    pub(super) scenario: serde_json::Value,
    /// The line by which a figure names the rig. A sweep has none.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(super) rig: String,
}

#[cfg(feature = "plot")]
impl Provenance {
    /// That of a sweep.
    pub(super) fn of(scenario: &Scenario) -> Self {
        Self {
            fingerprint: scenario.fingerprint(),
            points: scenario.point_count(),
            ..Self::common(&[("", scenario)], &scenario.to_toml())
        }
    }

    /// That of a comparison, whose points are its rows. Its scenario is the first, without any
    /// list of designs: as JSON, a long one would take more memory than the whole study.
    pub(super) fn of_comparison(scenarios: &[(&str, &Scenario)]) -> Self {
        let rows =
            |scenario: &Scenario| scenario.designs().map_or(1, |designs| designs.list.len() as u64);
        let first = scenarios.first().map(|(_, first)| match first.designs() {
            Some(designs) if designs.draw.is_some_and(|draw| draw.seed == first.plan().seed) => {
                first.to_toml()
            }
            _ => first.resolved_rig(&Key::to_toml),
        });
        Self {
            fingerprint: comparison_fingerprint(scenarios),
            rig: RigDescription::of_several(scenarios).line,
            points: scenarios.iter().map(|(_, scenario)| rows(scenario)).sum(),
            ..Self::common(scenarios, &first.unwrap_or_default())
        }
    }

    fn common(scenarios: &[(&str, &Scenario)], toml: &str) -> Self {
        let [limit_pct, coverage_pct] =
            shared_claim(scenarios).map(|shared| shared.map(|ratio| Unit::Ratio.in_column(ratio)));
        Self {
            format: FORMAT,
            version: crate::VERSION.into(),
            seed: scenarios.first().map_or(0, |(_, first)| first.plan().seed),
            limit_pct,
            coverage_pct,
            scenario: serde_json::to_value(toml.parse::<toml::Table>().ok()).unwrap_or_default(),
            ..Self::default()
        }
    }
}

/// The hash of a comparison's scenarios, in their order.
pub(super) fn comparison_fingerprint(scenarios: &[(&str, &Scenario)]) -> String {
    let mut hash = Sha256::new_with_prefix("compare");
    for (name, scenario) in scenarios {
        // The name of a lone scenario with designs is in no row, and is often a path.
        let is_in_rows = scenarios.len() > 1 || scenario.designs().is_none();
        let name = if is_in_rows { name } else { "" };
        hash.update(format!("\n{name:?} {}", scenario.fingerprint()));
    }
    hex(&hash.finalize()[..8])
}

/// A scenario of a comparison, whole.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct ComparedScenario {
    pub(super) name: String,
    pub(super) toml: String,
}

/// The content of `FILE.meta.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Sidecar {
    #[serde(flatten)]
    pub(super) provenance: Provenance,
    /// As `I/N`.
    pub(super) shard: Option<String>,
    /// This and the digest are known once the run is finished.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) written_as: Option<Format>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) sha256: Option<String>,
    /// Empty for a sweep.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) compared: Vec<ComparedScenario>,
}

#[cfg(feature = "cli")]
impl Sidecar {
    pub(super) fn unfinished(
        provenance: Provenance,
        shard: Option<Shard>,
        compared: Vec<ComparedScenario>,
    ) -> Self {
        let shard = shard.map(|shard| shard.to_string());
        Self { provenance, shard, written_as: None, sha256: None, compared }
    }

    /// For the table of an answer such as a budget. It has no fingerprint, so no run resumes from it.
    pub(crate) fn of_answer(rig: &str) -> Self {
        let (format, version) = (FORMAT, crate::VERSION.into());
        Self::unfinished(
            Provenance { format, version, rig: rig.into(), ..Provenance::default() },
            None,
            Vec::new(),
        )
    }

    /// The same run, with the format and the hash of its results.
    pub(super) fn finished(&self, format: Format, sha256: String) -> Self {
        Self { written_as: Some(format), sha256: Some(sha256), ..self.clone() }
    }

    /// Records the run beside its finished results.
    pub(crate) fn record(&self, results: &Path, format: Format) -> Result<()> {
        let results = resolved(results);
        self.finished(format, digest_at(&results).map_err(unwritable(&results))?).write(&results)
    }

    pub(super) fn write(&self, results: &Path) -> Result<()> {
        write_text(&Self::path_of(results), &to_text(self)).map(drop)
    }
}

impl Sidecar {
    pub(super) fn is_of_comparison(&self) -> bool {
        !self.compared.is_empty()
    }

    /// Whether the file at `results` is still the one that this was written for.
    #[cfg(feature = "plot")]
    pub(super) fn describes(&self, results: &Path) -> bool {
        // Hashing a pipe would use up its rows.
        let has = |hash: &String| {
            results.is_file() && digest_at(results).is_ok_and(|found| found == *hash)
        };
        self.sha256.as_ref().is_some_and(has)
    }

    pub(super) fn path_of(results: &Path) -> PathBuf {
        with_ending(results, ".meta.json")
    }

    /// The sidecar of a results file; `None` if it is missing or damaged.
    pub(super) fn of_file(results: &Path) -> Option<Self> {
        read(&Self::path_of(results))
    }
}

/// Stored metadata; `None` if they are missing or damaged.
pub(super) fn read<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&read_file(path, SIZE_LIMIT).ok()?).ok()
}

#[cfg(feature = "plot")]
pub(super) fn to_text(metadata: &impl Serialize) -> String {
    // These structs have text keys only, so they always serialise.
    serde_json::to_string_pretty(metadata).unwrap_or_default() + "\n"
}
