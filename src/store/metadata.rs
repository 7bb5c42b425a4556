//! What is stored beside a results file: all that is needed to repeat its run.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::file::{digest_at, with_ending};
#[cfg(feature = "cli")]
use super::{destination::resolved, file::unwritable, file::write_text, shard::Shard};
#[cfg(feature = "cli")]
use crate::diagnostic::Result;
use crate::input::text::read_file;
use crate::scenario::Scenario;
use crate::table::{Format, Layout};

/// The version of the metadata, of the results' columns and of shards.
pub(super) const FORMAT: u64 = 1;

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
}

impl Provenance {
    pub(super) fn of(scenario: &Scenario) -> Self {
        let (claim, toml) = (Layout::of(scenario).claim, scenario.to_toml().parse::<toml::Table>());
        Self {
            format: FORMAT,
            version: crate::VERSION.into(),
            seed: scenario.plan().seed,
            fingerprint: scenario.fingerprint(),
            points: scenario.point_count(),
            limit_pct: claim.limit,
            coverage_pct: claim.coverage,
            scenario: serde_json::to_value(toml.ok()).unwrap_or_default(),
        }
    }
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
}

#[cfg(feature = "cli")]
impl Sidecar {
    /// What makes two runs the same: the scenario with its files, and the shard.
    pub(crate) fn of_run(scenario: &Scenario, shard: Option<Shard>) -> Self {
        let shard = shard.map(|shard| shard.to_string());
        Self { provenance: Provenance::of(scenario), shard, written_as: None, sha256: None }
    }

    /// How this earlier run differs from the one of `now`, if it does.
    pub(super) fn difference(&self, now: &Self) -> Option<String> {
        let (before, after) = (&self.provenance, &now.provenance);
        Some(if before.version != after.version {
            format!("it was made by rollett {:?}", before.version)
        } else if self.shard != now.shard {
            "it was made for another shard".into()
        } else if before.fingerprint == after.fingerprint {
            return None;
        } else if before.scenario == after.scenario {
            "a file that the scenario names has changed".into()
        } else {
            "the scenario has changed".into()
        })
    }

    /// Records the run beside its finished results.
    pub(crate) fn record(self, results: &Path, format: Format) -> Result<()> {
        let results = resolved(results);
        self.write(&results, format, digest_at(&results).map_err(unwritable(&results))?)
    }

    pub(super) fn write(self, results: &Path, format: Format, sha256: String) -> Result<()> {
        let finished = Self { written_as: Some(format), sha256: Some(sha256), ..self };
        write_text(&Self::path_of(results), &to_text(&finished)).map(drop)
    }
}

impl Sidecar {
    /// Whether the file at `results` is still the one that this was written for.
    pub(super) fn describes(&self, results: &Path) -> bool {
        // Hashing a pipe would use up its rows.
        let has =
            |hash: &String| results.is_file() && digest_at(results).is_ok_and(|own| own == *hash);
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

pub(super) fn to_text(metadata: &impl Serialize) -> String {
    // These structs have text keys only, so they always serialise.
    serde_json::to_string_pretty(metadata).unwrap_or_default() + "\n"
}
