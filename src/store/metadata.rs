//! What is stored beside a results file: all that is needed to repeat its run.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::file::with_ending;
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
    points: u64,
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

impl Sidecar {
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
