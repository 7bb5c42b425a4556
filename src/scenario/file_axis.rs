//! The axis `frequency = "file"`: the points of a file that every other file covers too.

use std::sync::Arc;

use super::axis::AxisValues;
use super::file::NamedFile;
use super::{FILE_KEYS, Key, Scenario, Value};
use crate::diagnostic::{Error, Result, Warning};
use crate::units::number::{counted, grouped};

impl Scenario {
    /// Every Touchstone file that any point uses, the two-port's first.
    fn touchstone_files(&self) -> Vec<Arc<NamedFile>> {
        let values = FILE_KEYS.into_iter().flat_map(|key| self.extremes(key));
        values.filter_map(|value| value.file().cloned()).collect()
    }

    /// The range of frequencies that every file covers, if there is any file.
    pub(crate) fn frequencies_covered(&self) -> Option<[f64; 2]> {
        let (files, tuners) = (self.touchstone_files(), self.extremes(Key::TunerCalibration));
        let of_tuners = tuners.iter().filter_map(Value::tuner_file).map(|file| file.range());
        let ranges = files.iter().map(|file| file.data.range()).chain(of_tuners);
        ranges.reduce(|a, b| [a[0].max(b[0]), a[1].min(b[1])])
    }

    /// The first file that has points at which the rig can be run, and those points.
    fn file_frequencies(&self) -> Option<(Arc<NamedFile>, Vec<f64>)> {
        let [low, high] = self.frequencies_covered()?;
        let is_usable = |hertz: &f64| (low..=high).contains(hertz) && Key::Frequency.allows(*hertz);
        self.touchstone_files().into_iter().find_map(|file| {
            let usable: Vec<f64> =
                file.data.frequencies().iter().copied().filter(is_usable).collect();
            (!usable.is_empty()).then_some((file, usable))
        })
    }

    fn has_file_axis(&self) -> bool {
        self.axes.iter().any(|axis| matches!(axis.values, AxisValues::File(_)))
    }

    /// Gives the axis the frequencies of the files that the scenario names now.
    pub(super) fn link_file_axis(&mut self) {
        if !self.has_file_axis() {
            return;
        }
        let frequencies = self.file_frequencies().map(|found| found.1).unwrap_or_default();
        for axis in self.axes.iter_mut().filter(|axis| axis.key == Key::Frequency) {
            axis.values = AxisValues::File(frequencies.as_slice().into());
        }
    }

    pub(super) fn check_file_axis(&self) -> Result<()> {
        match self.has_file_axis() && self.file_frequencies().is_none() {
            false => Ok(()),
            true if self.touchstone_files().is_empty() => Err(Error::input(
                "\"file\" needs a Touchstone file",
                "set two_port.touchstone or dut.touchstone",
            )),
            true => Err(Error::input(
                "no file has a point above 0 Hz that all the files cover",
                "use files whose bands overlap; data are never extrapolated",
            )),
        }
    }

    /// Names the points of the file that the axis leaves out.
    pub(super) fn file_axis_warning(&self) -> Option<Warning> {
        let (file, usable) = self.file_frequencies().filter(|_| self.has_file_axis())?;
        let all = file.data.frequencies();
        let left_out = all.len() - usable.len();
        let reason = match (left_out, Key::Frequency.allows(all[0])) {
            (0, _) => return None,
            (1, false) => "the method cannot measure at 0 Hz",
            _ => "only those above 0 Hz that every file covers are run",
        };
        let [first, last] =
            [usable[0], usable[usable.len() - 1]].map(|hertz| Key::Frequency.show_number(hertz));
        let message = format!(
            "{} of the {} of {} left out: {reason}",
            grouped(left_out as u64),
            counted(all.len() as u64, "point"),
            crate::diagnostic::printable(&file.name),
        );
        Some(Warning::new(
            message,
            format!("read the results as valid from {first} to {last} only"),
        ))
    }
}
