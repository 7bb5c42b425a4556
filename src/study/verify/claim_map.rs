//! Where on resistance against reactance a claim holds.

use std::f64::consts::TAU;

use crate::diagnostic::Result;
use crate::instrument::impedance;
use crate::progress::Progress;
use crate::scenario::Scenario;
use crate::study::run::screening::every_verdict;
use crate::study::{Row, Summary, Verdict};

/// One point of a sweep, placed by its unknown.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "plot"), expect(dead_code, reason = "only the figure reads the bound"))]
pub(crate) struct MapPoint {
    /// The marked resistance, or the real part of a part that is a file, in ohms.
    pub(crate) resistance: f64,
    /// The size of the reactance that is added to it, in ohms. A part that is a file adds its own.
    pub(crate) reactance: f64,
    pub(crate) verdict: Verdict,
    /// The error bound, as a fraction.
    pub(crate) bound: f64,
}

impl MapPoint {
    pub(crate) fn of(scenario: &Scenario, row: &Row) -> Self {
        let spec = scenario.point_at(row.location.clone()).spec().rig;
        let part = &spec.dut;
        let whole = || impedance(part, spec.frequency).unwrap_or(f64::NAN.into());
        let resistance = if part.file.is_some() { whole().re } else { part.resistance };
        let reactance = if part.file.is_some() || part.inductor_file.is_some() {
            whole().im
        } else {
            TAU * spec.frequency * part.inductance + part.reactance
        };
        Self {
            resistance,
            reactance: reactance.abs(),
            verdict: row.verdict,
            bound: row.statistics.bound.value,
        }
    }
}

/// The verdicts of a whole sweep.
#[derive(Clone, Debug, Default, serde::Serialize)]
#[non_exhaustive]
pub struct ClaimMap {
    /// Their counts, and the worst point.
    pub summary: Summary,
    #[serde(skip)]
    pub(crate) points: Vec<MapPoint>,
}

impl ClaimMap {
    /// Screens the sweep of a valid scenario.
    pub(crate) fn of(scenario: &Scenario, progress: &dyn Progress) -> Result<Self> {
        let mut points = Vec::new();
        let mut summary = Summary::default();
        let mut worst = every_verdict(scenario, progress, |row| {
            points.push(MapPoint::of(scenario, &row));
            summary.add(&row);
        })?;
        summary.set_worst(worst.swap_remove(0).1);
        Ok(Self { summary, points })
    }
}
