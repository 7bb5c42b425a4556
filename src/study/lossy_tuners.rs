//! What is left of a claim between tuners that lose what real ones do.

use std::f64::consts::TAU;

use super::{Row, Verdict, sweep_each};
use crate::Progress;
use crate::diagnostic::{Error, Result};
use crate::scenario::{Key, Scenario, Value};

/// The loss of a very good real tuner, in dB.
pub(crate) const REAL_TUNER_LOSS: f64 = 0.1;

/// How far the claim reaches at one resistance.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Reach {
    /// `dut.resistance`, in ohms.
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

/// `None` if the scenario already has that much loss anywhere.
pub(super) fn survival(scenario: &Scenario, progress: &dyn Progress) -> Result<Option<Survival>> {
    if scenario.span(Key::TunerLoss)[1] >= REAL_TUNER_LOSS {
        return Ok(None);
    }
    let mut lossy = scenario.clone();
    lossy.pin(Key::TunerLoss, Value::Number(REAL_TUNER_LOSS));
    let mut points: Vec<(f64, f64, bool)> = Vec::new();
    let summary = sweep_each(&lossy, progress, |row| {
        let rig = lossy.point_at(row.location).spec().rig;
        let inductor = TAU * rig.frequency * rig.dut.inductance;
        let reactance = (inductor + rig.dut.reactance).abs();
        points.push((rig.dut.resistance, reactance, row.verdict == Verdict::Holds));
        Ok::<(), Error>(())
    })?;
    // At equal reactance a failure sorts first, and so ends the run before that reactance.
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2)));
    let reach = |alike: &[(f64, f64, bool)]| Reach {
        resistance: alike[0].0,
        points: alike.len() as u64,
        held: alike.iter().filter(|point| point.2).count() as u64,
        reactance: alike.iter().take_while(|point| point.2).last().map(|point| point.1),
    };
    Ok(summary.worst().map(|worst| Survival {
        loss: REAL_TUNER_LOSS,
        held: summary.count(Verdict::Holds),
        worst: worst.clone(),
        by_resistance: points.chunk_by(|a, b| a.0 == b.0).map(reach).collect(),
    }))
}
