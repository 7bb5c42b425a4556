//! What is doubtful about a valid scenario.

use super::idle_keys::idle;
use crate::diagnostic::Warning;
use crate::input::Touchstone;
use crate::scenario::spec::{CorrectionMode, InstrumentKind};
use crate::scenario::{FILE_KEYS, Key, Scenario, Value};

impl Scenario {
    /// Keys that have no effect in the chosen modes or look like a slip of the unit, and whatever
    /// was irregular in the files.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = self.warnings.clone();
        if let Some(place) = self.origin.as_ref().filter(|_| self.is_blank()) {
            let remedy = "`rollett init` gives a scenario to start from";
            warnings.push(Warning::new("the file is empty, so the rig is ideal", remedy).at(place));
        }
        warnings.extend(self.file_axis_warning());
        for (_, alone) in self.each_design() {
            for warning in [alone.doubts_of_values(), alone.doubts_of_files()].concat() {
                let is_alike = |known: &Warning| known.is_same_as(&warning);
                if !warnings.iter().any(is_alike) {
                    warnings.push(warning);
                }
            }
        }
        // A data sheet gives an analyser's residuals for both connections, and people copy all five.
        let is_from_data_sheet = |key: Key| {
            key.declaration().instrument == Some(InstrumentKind::NetworkAnalyser)
                && self.has_instrument_of(key)
                && !self.is_varied(key)
        };
        warnings.extend(self.doubts_of_shapes().chain(self.doubts_of_double_counting()));
        for key in self.all_keys().filter(|&key| self.changes(key) && !is_from_data_sheet(key)) {
            let reason = self.idle_because(key);
            warnings
                .extend(reason.map(|(cause, remedy)| self.warning(key, idle(key, cause), remedy)));
        }
        warnings
    }

    /// A warning at the line that gave `key`.
    fn warning(&self, key: Key, message: impl Into<String>, remedy: &str) -> Warning {
        self.place_of(key).into_iter().fold(Warning::new(message, remedy), Warning::at)
    }

    fn doubts_of_values(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        let ([least_hertz, most_hertz], [_, watts]) =
            (self.span(Key::Frequency), self.span(Key::Power));
        // A file's own frequencies may start low, and have not lost their unit.
        let hertz = if self.has_file_axis() { most_hertz } else { least_hertz };
        for (key, value) in [(Key::Frequency, hertz), (Key::Power, watts)] {
            if key.unit().is_unusual(value) && self.is_power_meter() {
                let message = format!(
                    "{key} is {}, which is unusual for this method",
                    key.show_number(value)
                );
                warnings.push(self.warning(
                    key,
                    message,
                    "check its unit; a bare number is in the base unit",
                ));
            }
        }
        let is_perfect =
            self.span(Key::CorrectionTolerance)[0] == 0.0 && !self.has_uncertain_keys();
        if self.chooses(CorrectionMode::Model) && is_perfect {
            warnings.push(self.warning(
                Key::CorrectionMode,
                "with a correction.tolerance of 0 the correction is perfect by construction",
                "say under [uncertain] how well you know the rig's losses and strays, or set correction.tolerance, like \"20 %\"",
            ));
        }
        warnings
    }

    fn doubts_of_files(&self) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for file in self.extremes(Key::TunerCalibration).iter().filter_map(Value::tuner_file) {
            for port in self.choices(Key::DevicePort) {
                warnings.extend(file.warnings(self.span(Key::Frequency), port));
            }
        }
        for key in FILE_KEYS {
            for file in self.extremes(key).iter().filter_map(Value::file) {
                warnings.extend_from_slice(file.data.warnings());
                warnings.extend(self.doubts_in_use(key, &file.data));
            }
        }
        warnings
    }

    /// What is in doubt when the file of `key` is used as, and where, this scenario uses it.
    fn doubts_in_use(&self, key: Key, file: &Touchstone) -> Vec<Warning> {
        let frequencies = || {
            let axis = self.axis(Key::Frequency).into_iter();
            let swept = axis.flat_map(|axis| (0..axis.len()).map(|index| axis.at(index)));
            swept.filter_map(|value| value.number()).chain([self.span(Key::Frequency)[0]])
        };
        if key == Key::TwoPortFile {
            let coarse = file.coarse_two_port(frequencies(), self.ports());
            return coarse.into_iter().chain(file.termination_warning(self.ports())).collect();
        }
        let doubts = self.connections(key).into_iter().flat_map(|connection| {
            [file.connection_warning(connection), file.coarse_part(frequencies(), connection)]
        });
        doubts.flatten().collect()
    }
}
