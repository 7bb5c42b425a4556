//! Keys that have no effect, given the others.

use super::forms::Forms;
use crate::diagnostic::{Error, Result};
use crate::scenario::spec::{
    AnalyserConnection, CorrectionMode, InstrumentKind, MatchingMode, Reference,
};
use crate::scenario::{Choice, Key, Scenario, Value};

pub(crate) fn idle(key: Key, cause: &str) -> String {
    format!("{key} has no effect, because {cause}")
}

/// Why a key of this instrument has no effect on another, and what would give it one.
fn of_another(instrument: InstrumentKind) -> (&'static str, &'static str) {
    match instrument {
        InstrumentKind::PowerMeter => {
            ("the instrument is not the power meter", "set instrument to power_meter")
        }
        InstrumentKind::NetworkAnalyser => {
            ("the instrument is not a network analyser", "set instrument to network_analyser")
        }
        InstrumentKind::SlottedLine => {
            ("the instrument is not a slotted line", "set instrument to slotted_line")
        }
        InstrumentKind::Bridge => ("the instrument is not a bridge", "set instrument to bridge"),
    }
}

impl Scenario {
    /// Whether the key serves the instrument of any point.
    pub(crate) fn has_instrument_of(&self, key: Key) -> bool {
        let chosen =
            |instrument| self.extremes(Key::Instrument).contains(&Value::choice(instrument));
        key.declaration().instrument.is_none_or(chosen)
    }

    /// Whether every point has the paper's instrument.
    pub(crate) fn is_power_meter(&self) -> bool {
        self.extremes(Key::Instrument) == [Value::choice(InstrumentKind::PowerMeter)]
    }

    /// Refuses a rival instrument for a `task` that needs the six readings.
    pub(crate) fn check_is_power_meter(&self, task: &str, remedy: &str) -> Result<()> {
        let instruments = self.choices::<InstrumentKind>(Key::Instrument);
        let Some(rival) = instruments.into_iter().find(|&kind| kind != InstrumentKind::PowerMeter)
        else {
            return Ok(());
        };
        let name = Choice::from(rival).name();
        let message = format!(
            "{task} belongs to the power meter, but the instrument is {name}, which gives no power readings"
        );
        Err(self
            .place_of(Key::Instrument)
            .into_iter()
            .fold(Error::input(message, remedy), Error::at))
    }

    /// Why a key has no effect at any point, and what would give it one.
    pub(crate) fn idle_because(&self, key: Key) -> Option<(&'static str, &'static str)> {
        if self.designs.is_some() {
            let mut reasons = self.each_design().map(|(_, alone)| alone.idle_because(key));
            let first = reasons.next()??;
            return reasons.all(|reason| reason.is_some()).then_some(first);
        }
        let off = |key| !self.changes(key);
        let by_file = ("the part comes from a Touchstone file", "remove one of the two");
        let not_a_file = ("the part is not a file", "name its Touchstone file");
        let own_package = ("the part has a package of its own", "remove one of the two");
        let no_inductor = ("the part has no inductor", "give it an inductance");
        let (idle, explanation) = match key {
            _ if !self.has_instrument_of(key) => (true, of_another(key.declaration().instrument?)),
            Key::LoadMatch | Key::TransmissionTracking => (
                !self.chooses(AnalyserConnection::Series),
                ("the analyser measures a reflection", "set analyser.connection to series"),
            ),
            Key::Directivity | Key::ReflectionTracking => (
                !self.chooses(AnalyserConnection::Reflection),
                ("the analyser measures in series", "set analyser.connection to reflection"),
            ),
            Key::Stated(_) => return self.spread_is_idle(key, key.uncertain_key()?),
            Key::ReadingOrder => {
                (off(Key::Drift), ("the generator does not drift", "set generator.drift"))
            }
            Key::ResonatorCapacitance | Key::ResonatorTuning => {
                (off(Key::ResonatorQ), ("there is no resonator", "set resonator.q"))
            }
            _ if self.is_displaced(key) => (true, Forms::of(key)?.displaced),
            Key::TunerVswr => (
                !self.chooses(MatchingMode::Each) && !self.chooses(MatchingMode::Once),
                ("the terminations are fixed", "set matching.mode to each or once"),
            ),
            Key::TunerCentre => (
                off(Key::TunerLoss) && !self.chooses(MatchingMode::Fixed),
                ("the tuners have no loss on the device's side", "set matching.loss"),
            ),
            Key::DevicePort => {
                (off(Key::TunerCalibration), ("the tuners are not a file", "set matching.file"))
            }
            Key::CorrectionTolerance => (
                !self.chooses(CorrectionMode::Model),
                ("nothing is corrected", "set correction.mode to model"),
            ),
            Key::DutConnection => (off(Key::DutFile) && off(Key::DutInductorFile), not_a_file),
            Key::StandardConnection => (off(Key::StandardFile), not_a_file),
            Key::DutPackage
                if !off(Key::DutPackageInductance) && !off(Key::DutPackageCapacitance) =>
            {
                (true, own_package)
            }
            Key::StandardPackage
                if !off(Key::StandardPackageInductance)
                    && !off(Key::StandardPackageCapacitance) =>
            {
                (true, own_package)
            }
            Key::Residual => (
                !self.chooses(MatchingMode::Each),
                ("the tuners are not set for each reading", "set matching.mode to each"),
            ),
            Key::SourceImpedance | Key::LoadImpedance => (
                !self.chooses(MatchingMode::Fixed),
                ("the tuners set the terminations", "set matching.mode to fixed"),
            ),
            Key::FilePorts => {
                (off(Key::TwoPortFile), ("the two-port is not a file", "set two_port.touchstone"))
            }
            Key::DutResistance => (!off(Key::DutFile) && !self.chooses(Reference::Marked), by_file),
            Key::DutPackage | Key::DutPackageInductance | Key::DutPackageCapacitance => {
                (!off(Key::DutFile), by_file)
            }
            Key::StandardResistance
            | Key::StandardPackage
            | Key::StandardPackageInductance
            | Key::StandardPackageCapacitance => (!off(Key::StandardFile), by_file),
            Key::DutInductorQ => (off(Key::DutInductance), no_inductor),
            Key::StandardInductorQ => (off(Key::StandardInductance), no_inductor),
            Key::StandardDistribution => {
                (off(Key::StandardTolerance), ("the standard is exact", "set standard.tolerance"))
            }
            Key::Averages => (
                off(Key::Noise) && off(Key::Floor),
                ("the meter has no noise", "set meter.noise or meter.floor"),
            ),
            _ => return None,
        };
        idle.then_some(explanation)
    }

    /// Refuses to search over a key that has no effect.
    pub(crate) fn check_matters(&self, key: Key) -> Result<()> {
        self.check_is_not_displaced(key).map_err(|error| error.about(key))?;
        self.idle_because(key)
            .map_or(Ok(()), |(cause, remedy)| Err(Error::input(idle(key, cause), remedy)))
    }
}
