//! The claim behind a stored table, from the metadata beside it if they still belong to it.

use std::path::Path;

use serde::Deserialize;

use super::destination::resolved;
use super::file::digest_at;
use super::folder::{RESULTS, SUMMARY};
use super::metadata::{self, Provenance, Sidecar};
use crate::diagnostic::{Place, Warning};
use crate::study::Verdict;
use crate::table::SharedClaim;

/// The limit of the paper's claim, in per cent.
const USUAL_LIMIT: f64 = 5.0;

/// What `summary.json` says of the results beside it.
#[derive(Deserialize)]
struct SummaryHead {
    #[serde(flatten)]
    provenance: Provenance,
    /// A comparison has none.
    #[serde(default)]
    worst: WorstPoint,
    /// Release 0.1.0 wrote none.
    results_sha256: Option<String>,
}

#[derive(Default, Deserialize)]
struct WorstPoint {
    /// `None` is infinite.
    bound_pct: Option<f64>,
}

/// What a file's metadata say, and how that is tested.
enum Record {
    Absent,
    /// Their hash is the file's.
    Proven(Provenance),
    /// They have no hash, so the rows must be as many as their points and hold their worst bound.
    Unproven {
        provenance: Provenance,
        worst_bound: f64,
    },
    /// Those of a journal, which has no hash yet.
    Unfinished(Provenance),
    Stale,
}

fn record(path: &Path) -> Record {
    let sidecar = match Sidecar::of_file(path) {
        Some(sidecar) if sidecar.describes(path) => return Record::Proven(sidecar.provenance),
        Some(sidecar) if sidecar.sha256.is_none() && path.extension() == Some("part".as_ref()) => {
            return Record::Unfinished(sidecar.provenance);
        }
        Some(_) => Record::Stale,
        None => Record::Absent,
    };
    // Windows and macOS find a file by its name in any case.
    let is_results = path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(RESULTS));
    let summary = is_results.then(|| metadata::read(&path.with_file_name(SUMMARY))).flatten();
    let Some(SummaryHead { provenance, worst, results_sha256 }) = summary else { return sidecar };
    match results_sha256 {
        None => {
            Record::Unproven { provenance, worst_bound: worst.bound_pct.unwrap_or(f64::INFINITY) }
        }
        Some(hash) if digest_at(path).is_ok_and(|found| found == hash) => {
            Record::Proven(provenance)
        }
        Some(_) => Record::Stale,
    }
}

/// Tests a claim against the rows as they are read.
pub(super) struct ClaimCheck {
    record: Record,
    rows: u64,
    has_worst_bound: bool,
    /// The verdicts so far fit a limit from the first of these up to below the second.
    limits: [f64; 2],
}

impl ClaimCheck {
    pub(super) fn new(path: &Path) -> Self {
        let record = record(&resolved(path));
        Self { record, rows: 0, has_worst_bound: false, limits: [0.0, f64::INFINITY] }
    }

    /// Takes a row's verdict and its bound in per cent.
    pub(super) fn add(&mut self, verdict: &str, bound: f64) {
        self.rows += 1;
        if let Record::Unproven { worst_bound, .. } = self.record {
            self.has_worst_bound |= bound == worst_bound;
        }
        let [least, beyond] = &mut self.limits;
        if verdict == Verdict::Holds.name() {
            *least = least.max(bound);
        } else if verdict == Verdict::Fails.name() {
            *beyond = beyond.min(bound);
        }
    }

    /// The line that names the rig, if the metadata have one and belong to the table.
    pub(super) fn rig(&self) -> String {
        if let Record::Proven(provenance) = &self.record {
            provenance.rig.clone()
        } else {
            String::new()
        }
    }

    /// The recorded claim, or else a limit of 5 %; either limit only if the verdicts agree with it.
    /// Also returns whether the limit is that assumed one.
    pub(super) fn finish(self, place: &Place) -> (SharedClaim, bool, Option<Warning>) {
        let stale = || {
            let message = "the table is not the one that the metadata beside it describe, so their limit and coverage are not used";
            let warning = Warning::new(message, "give the limit, or run the sweep again");
            Some(warning.with_flag_remedy("give --limit, or run the sweep again").at(place))
        };
        let (provenance, warning) = match self.record {
            Record::Proven(provenance) => (Some(provenance), None),
            Record::Unproven { provenance, .. }
                if self.has_worst_bound && provenance.points == self.rows =>
            {
                (Some(provenance), None)
            }
            Record::Unfinished(provenance) => {
                let remedy = "finish the run to see the true worst case";
                (Some(provenance), Some(Warning::new("the sweep is unfinished", remedy).at(place)))
            }
            Record::Unproven { .. } | Record::Stale => (None, stale()),
            Record::Absent => (None, None),
        };
        // The metadata of an answer such as a budget name only its rig.
        let provenance = provenance.filter(|run| !run.scenario.is_null());
        let is_assumed = provenance.is_none();
        let (limit, coverage) =
            provenance.map_or((Some(USUAL_LIMIT), None), |run| (run.limit_pct, run.coverage_pct));
        let [least, beyond] = self.limits;
        let limit = limit.filter(|limit| (least..beyond).contains(limit));
        (SharedClaim { limit, coverage }, is_assumed, warning)
    }
}
