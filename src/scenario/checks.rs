//! Checks that involve more than one key.

use super::axis::Values;
use super::forms::Forms;
use super::spec::{CorrectionMode, MatchingMode, Reference};
use super::{FILE_KEYS, Key, Scenario, Value};
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::input::Touchstone;

/// In hertz. Below it, a number of megahertz has probably lost its unit.
const LOWEST_USUAL_FREQUENCY: f64 = 1e4;

/// In watts. From it on, a number of milliwatts or dBm has probably lost its unit.
const LOWEST_UNUSUAL_POWER: f64 = 1.0;

pub(super) fn can_sweep(key: Key) -> Result<()> {
    let refusal = || {
        Error::input("this key cannot be swept", "give it one value; all points of a run share it")
    };
    if key.can_sweep() { Ok(()) } else { Err(refusal()) }
}

fn idle(key: Key, cause: &str) -> String {
    format!("{key} has no effect, because {cause}")
}

impl Scenario {
    fn place_of(&self, key: Key) -> Option<&Place> {
        match self.axis(key) {
            Some(axis) => axis.place.as_ref(),
            None => self.settings[key as usize].as_ref()?.place.as_ref(),
        }
    }

    /// Names the key in an error, and the line that gave it.
    fn blame(&self, key: Key, error: Error) -> Error {
        self.place_of(key).into_iter().fold(error.about(key), Error::at)
    }

    /// Checks what no single key can show: the number of points, and that each Touchstone file
    /// has the ports and covers the frequencies asked of it. Every study does this first.
    pub fn validate(&self) -> Result<()> {
        crate::monte_carlo::simd::check()?;
        self.check_size().map_err(|error| match self.axes.last() {
            Some(axis) => self.blame(axis.key, error),
            None => error,
        })?;
        if self.axes.iter().any(|axis| matches!(axis.values, Values::File(None))) {
            let error = Error::input(
                "\"file\" needs a Touchstone file",
                "set two_port.touchstone or dut.touchstone",
            );
            return Err(self.blame(Key::Frequency, error));
        }
        let frequencies = self.span(Key::Frequency);
        let first = self.point(0).spec().rig;
        for key in FILE_KEYS {
            for file in self.extremes(key).iter().filter_map(|value| value.file()) {
                if key == Key::TwoPortFile {
                    file.data
                        .check_both_paths(self.ports())
                        .map_err(|error| self.blame(key, error))?;
                }
                for frequency in frequencies {
                    let culprit = if self.is_given(Key::Frequency) { Key::Frequency } else { key };
                    file.data
                        .check_covers(frequency)
                        .map_err(|error| self.blame(culprit, error))?;
                }
                let part = match key {
                    Key::TwoPortFile => continue,
                    Key::StandardFile => &first.standard,
                    _ => &first.dut,
                };
                let impedance = file.data.part_impedance(frequencies[0], part.connection);
                impedance.map_err(|error| self.blame(key, error))?;
            }
        }
        for file in self.extremes(Key::TunerCalibration).iter().filter_map(Value::tuner_file) {
            for frequency in frequencies {
                let law = file.law_at(frequency, first.matching.device_port);
                law.map_err(|error| self.blame(Key::TunerCalibration, error))?;
            }
        }
        Ok(())
    }

    /// Why a key has no effect at any point, and what would give it one.
    pub(crate) fn idle_because(&self, key: Key) -> Option<(&'static str, &'static str)> {
        let off = |key| !self.changes(key);
        let by_file = ("the part comes from a Touchstone file", "remove one of the two");
        let not_a_file = ("the part is not a file", "name its Touchstone file");
        let own_package = ("the part has a package of its own", "remove one of the two");
        let no_inductor = ("the part has no inductor", "give it an inductance");
        let (idle, explanation) = match key {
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
        self.idle_because(key)
            .map_or(Ok(()), |(cause, remedy)| Err(Error::input(idle(key, cause), remedy)))
    }

    /// The range of frequencies that every Touchstone file covers, if there is any file.
    pub(crate) fn frequencies_covered(&self) -> Option<[f64; 2]> {
        let values = FILE_KEYS.into_iter().flat_map(|key| self.extremes(key));
        let ranges = values.filter_map(|value| Some(value.file()?.data.range()));
        let tuners = self.extremes(Key::TunerCalibration);
        let ranges =
            ranges.chain(tuners.iter().filter_map(|value| Some(value.tuner_file()?.range())));
        ranges.reduce(|a, b| [a[0].max(b[0]), a[1].min(b[1])])
    }

    /// Keys that have no effect in the chosen modes or look like a slip of the unit, and whatever
    /// was irregular in the files.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = self.warnings.clone();
        let ([_, hertz], [watts, _]) = (self.span(Key::Frequency), self.span(Key::Power));
        for (key, value, is_odd) in [
            (Key::Frequency, hertz, hertz < LOWEST_USUAL_FREQUENCY),
            (Key::Power, watts, watts >= LOWEST_UNUSUAL_POWER),
        ] {
            if is_odd {
                let message = format!(
                    "{key} is {}, which is unusual for this method",
                    key.show_number(value)
                );
                let warning =
                    Warning::new(message, "check its unit; a bare number is in the base unit");
                warnings.push(self.place_of(key).into_iter().fold(warning, Warning::at));
            }
        }
        if self.chooses(CorrectionMode::Model) && self.span(Key::CorrectionTolerance)[0] == 0.0 {
            let warning = Warning::new(
                "with a correction.tolerance of 0 the correction is perfect by construction",
                "set correction.tolerance to how well you know the rig's losses, like \"20 %\"",
            );
            warnings
                .push(self.place_of(Key::CorrectionMode).into_iter().fold(warning, Warning::at));
        }
        for file in self.extremes(Key::TunerCalibration).iter().filter_map(Value::tuner_file) {
            let port = self.point(0).spec().rig.matching.device_port;
            warnings.extend(file.warnings(self.span(Key::Frequency), port));
        }
        for &key in Key::ALL.iter().filter(|&&key| self.changes(key)) {
            if let Some((cause, remedy)) = self.idle_because(key) {
                let warning = Warning::new(idle(key, cause), remedy);
                warnings.push(self.place_of(key).into_iter().fold(warning, Warning::at));
            }
            for file in self.extremes(key).iter().filter_map(|value| value.file()) {
                warnings.extend_from_slice(file.data.warnings());
                warnings.extend(self.doubts_in_use(key, &file.data));
            }
        }
        warnings
    }

    /// What is in doubt when the file of `key` is used as, and where, this scenario uses it.
    fn doubts_in_use(&self, key: Key, file: &Touchstone) -> Vec<Warning> {
        let first = self.point(0).spec().rig;
        let axis = self.axis(Key::Frequency);
        let swept = axis.into_iter().flat_map(|axis| (0..axis.len()).map(|index| axis.at(index)));
        let frequencies = swept.filter_map(|value| value.number()).chain([first.frequency]);
        let connection = match key {
            Key::TwoPortFile => {
                return Vec::from_iter(file.coarse_two_port(frequencies, self.ports()));
            }
            Key::StandardFile => first.standard.connection,
            _ => first.dut.connection,
        };
        let doubts =
            [file.connection_warning(connection), file.coarse_part(frequencies, connection)];
        doubts.into_iter().flatten().collect()
    }
}
