//! What is left of a claim between tuners that lose what real ones do.

use super::claim_map::MapPoint;
use crate::Progress;
use crate::diagnostic::Result;
use crate::scenario::{Key, Scenario, Value};
use crate::sorting::CompactSort;
use crate::study::{ClaimMap, Row, Verdict};

/// The loss on the device's side of an ordinary tuner, in dB. Measured ones have 0.06 to 0.35 dB at 1 to 2 GHz.
pub(crate) const REAL_TUNER_LOSS: f64 = 0.1;

/// How far the claim reaches at one resistance.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Reach {
    /// `dut.resistance`, or the real part of `dut.touchstone`, in ohms.
    pub resistance: f64,
    /// The points with this resistance.
    pub points: u64,
    /// Those at which the claim holds.
    pub held: u64,
    /// The largest added reactance |ωL + X| in ohms up to which it holds at every such point.
    pub reactance: Option<f64>,
}

/// A sweep repeated with lossy tuners.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Survival {
    /// Each tuner's loss, in dB.
    pub loss: f64,
    /// The points at which the claim still holds.
    pub held: u64,
    /// The worst point.
    pub worst: Row,
    /// One for each resistance, rising.
    pub by_resistance: Vec<Reach>,
}

/// `None` if the scenario already has that much loss anywhere, a calibration, or a rival instrument.
pub(crate) fn survival(scenario: &Scenario, progress: &dyn Progress) -> Result<Option<Survival>> {
    if scenario.span(Key::TunerLoss)[1] >= REAL_TUNER_LOSS
        || scenario.changes(Key::TunerCalibration)
        || !scenario.is_power_meter()
    {
        return Ok(None);
    }
    let mut lossy = scenario.clone();
    lossy.pin(Key::TunerLoss, Value::Number(REAL_TUNER_LOSS));
    let ClaimMap { summary, points } = ClaimMap::of(&lossy, progress)?;
    Ok(summary.worst().map(|worst| Survival {
        loss: REAL_TUNER_LOSS,
        held: summary.count(Verdict::Holds),
        worst: worst.clone(),
        by_resistance: Reach::of(points),
    }))
}

impl Reach {
    /// One for each resistance, rising.
    pub(crate) fn of(mut points: Vec<MapPoint>) -> Vec<Self> {
        // At equal reactance a failure sorts first, and so ends the run before that reactance.
        points.compact_sort_by(|a, b| {
            let by_place =
                a.resistance.total_cmp(&b.resistance).then(a.reactance.total_cmp(&b.reactance));
            by_place.then(b.verdict.cmp(&a.verdict))
        });
        let holds = |point: &&MapPoint| point.verdict == Verdict::Holds;
        let reach = |alike: &[MapPoint]| Self {
            resistance: alike[0].resistance,
            points: alike.len() as u64,
            held: alike.iter().filter(holds).count() as u64,
            reactance: alike.iter().take_while(holds).last().map(|point| point.reactance),
        };
        points.chunk_by(|a, b| a.resistance == b.resistance).map(reach).collect()
    }
}
