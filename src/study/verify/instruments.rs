//! The paper's method against its rivals, each with the same holder, correction and resonator.

use super::remedies::{CORRECTION_TOLERANCE, RESONATOR_Q};
use crate::diagnostic::Result;
use crate::parallel;
use crate::progress::Progress;
use crate::scenario::spec::{AnalyserConnection, CorrectionMode};
use crate::scenario::{Key, Preset, Scenario, Value};
use crate::study::Row;
use crate::study::run::screening::worst_point;
use crate::study::strays::STRAYS;

/// How an instrument of the comparison differs from its preset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Variant {
    /// It is the preset.
    Preset,
    /// The analyser measures in series.
    Series,
    /// It has no error of its own, and so shows what the holder, the resonator and the correction cost.
    Perfect,
}

impl Variant {
    /// `preset`, `series` or `perfect`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Preset => "preset",
            Self::Series => "series",
            Self::Perfect => "perfect",
        }
    }
}

/// One instrument's worst points over the paper's grid. Each step keeps what the one before has added.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct InstrumentBounds {
    /// The preset that it starts from.
    pub preset: Preset,
    /// How it differs from that.
    pub variant: Variant,
    /// With nothing added.
    pub alone: Row,
    /// In a holder of 20 fF, with a correction that is good to 20 %.
    pub in_holder: Row,
    /// And a resonator of Q 500.
    pub with_resonator: Row,
    /// And that resonator's stray of 0.1 pF.
    pub with_resonator_stray: Row,
}

impl InstrumentBounds {
    /// The four steps, in order.
    pub fn steps(&self) -> [&Row; 4] {
        [&self.alone, &self.in_holder, &self.with_resonator, &self.with_resonator_stray]
    }
}

const INSTRUMENTS: [(Preset, Variant); 7] = [
    (Preset::Bench, Variant::Preset),
    (Preset::Improved, Variant::Preset),
    (Preset::Analyser, Variant::Preset),
    (Preset::Analyser, Variant::Series),
    (Preset::SlottedLine, Variant::Preset),
    (Preset::Bridge, Variant::Preset),
    (Preset::Bridge, Variant::Perfect),
];

/// The comparison, with the trials of `scenario`.
pub(super) fn instruments(
    scenario: &Scenario,
    progress: &dyn Progress,
) -> Result<Vec<InstrumentBounds>> {
    let [holder, resonator_stray] = STRAYS.map(|(key, farads)| (key, Value::Number(farads)));
    let bounds = |&(preset, variant): &(Preset, Variant)| {
        let mut rig = Scenario::preset(preset).run_like(scenario);
        match variant {
            Variant::Preset => {}
            Variant::Series => {
                rig.pin(Key::AnalyserConnection, Value::choice(AnalyserConnection::Series))
            }
            Variant::Perfect => rig = rig.without(Key::is_flaw),
        }
        let mut after = |changes: &[(Key, Value)]| {
            changes.iter().cloned().for_each(|(key, value)| rig.pin(key, value));
            worst_point(&rig, progress)
        };
        Ok(InstrumentBounds {
            preset,
            variant,
            alone: after(&[])?,
            in_holder: after(&[
                holder.clone(),
                (Key::CorrectionMode, Value::choice(CorrectionMode::Model)),
                (Key::CorrectionTolerance, Value::Number(CORRECTION_TOLERANCE)),
            ])?,
            with_resonator: after(&[(Key::ResonatorQ, Value::Number(RESONATOR_Q))])?,
            with_resonator_stray: after(std::slice::from_ref(&resonator_stray))?,
        })
    };
    parallel::try_map(&INSTRUMENTS, bounds)
}
