//! A point, and a sweep's verdict, as `summary.json` gives them in many places.

use serde::Serialize;
use serde_json::{Map, Value as Json};

use crate::scenario::{Key, Location, NAME_COLUMN, Preset, Value};
use crate::study::{BenchParts, ClaimMap, PresetVerdict, Row, Summary, Verdict};
use crate::units::Unit;

pub(super) fn percent(fraction: f64) -> f64 {
    Unit::Ratio.in_column(fraction)
}

/// Each key's value under its column's name.
fn by_column(location: &Location) -> Map<String, Json> {
    let entry = |(key, value): &(Key, Value)| match value {
        Value::Number(number)
        | Value::Deviation { half_width: number, .. }
        | Value::Spread { size: number, .. } => {
            (key.column(), key.unit().in_column(*number).into())
        }
        _ => (key.column(), key.show(value).into()),
    };
    let design = location.design().map(|name| (NAME_COLUMN.into(), name.into()));
    design.into_iter().chain(location.values.iter().map(entry)).collect()
}

#[derive(Serialize)]
pub(super) struct PointFields<'a> {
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
pub(super) struct Counts {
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

/// The verdict on another rig.
#[derive(Serialize)]
pub(super) struct RigFields<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) preset: Option<Preset>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) keys: Option<&'a [&'static str]>,
    pub(super) verdict: Option<Verdict>,
    pub(super) counts: Counts,
    pub(super) worst: Option<PointFields<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) with_strays: Option<Box<RigFields<'a>>>,
}

impl<'a> From<&'a ClaimMap> for RigFields<'a> {
    fn from(ClaimMap { summary, .. }: &'a ClaimMap) -> Self {
        let (worst, counts) = (summary.worst(), summary.into());
        let verdict = worst.map(|row| row.verdict);
        Self {
            preset: None,
            keys: None,
            verdict,
            counts,
            worst: worst.map(Into::into),
            with_strays: None,
        }
    }
}

impl<'a> From<&'a PresetVerdict> for RigFields<'a> {
    fn from(PresetVerdict { preset, map, with_strays, .. }: &'a PresetVerdict) -> Self {
        Self {
            preset: Some(*preset),
            with_strays: Some(Box::new(with_strays.into())),
            ..map.into()
        }
    }
}

impl<'a> From<&'a BenchParts> for RigFields<'a> {
    fn from(BenchParts { keys, map }: &'a BenchParts) -> Self {
        Self { keys: Some(keys), ..map.into() }
    }
}
