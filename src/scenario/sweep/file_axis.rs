//! The axis `frequency = "file"`: the points of a key's files that every other file covers too.

use std::collections::HashSet;
use std::sync::Arc;

use super::axis::AxisValues;
use crate::diagnostic::{Error, Result, Warning};
use crate::scenario::key::file::NamedFile;
use crate::scenario::{FILE_KEYS, Key, Scenario, Value};
use crate::units::number::{counted, grouped};

/// Each frequency of these files once, rising.
fn frequencies_of(files: &[Arc<NamedFile>]) -> Vec<f64> {
    let mut all: Vec<f64> =
        files.iter().flat_map(|file| file.data.frequencies()).copied().collect();
    all.sort_by(f64::total_cmp);
    all.dedup();
    all
}

impl Scenario {
    /// The Touchstone files that a key names, each once.
    fn files_of(&self, key: Key) -> Vec<Arc<NamedFile>> {
        let (values, mut seen) = (self.extremes(key), HashSet::new());
        let files = values.iter().filter_map(Value::file);
        files.filter(|file| seen.insert(Arc::as_ptr(file))).cloned().collect()
    }

    /// Every Touchstone file that any point uses.
    fn touchstone_files(&self) -> Vec<Arc<NamedFile>> {
        FILE_KEYS.into_iter().flat_map(|key| self.files_of(key)).collect()
    }

    /// The range of frequencies that every file covers, if there is any file.
    pub(crate) fn frequencies_covered(&self) -> Option<[f64; 2]> {
        let (files, tuners) = (self.touchstone_files(), self.extremes(Key::TunerCalibration));
        let of_tuners = tuners.iter().filter_map(Value::tuner_file).map(|file| file.range());
        let ranges = files.iter().map(|file| file.data.range()).chain(of_tuners);
        ranges.reduce(|a, b| [a[0].max(b[0]), a[1].min(b[1])])
    }

    /// The frequencies of every Touchstone file that any point uses, rising.
    pub(crate) fn frequencies_of_files(&self) -> Vec<f64> {
        frequencies_of(&self.touchstone_files())
    }

    /// The files of the first key that has points at which the rig can be run, and those points.
    /// Where the key names several files, each one's points count, since a notch may lie at any.
    fn file_frequencies(&self) -> Option<(Vec<Arc<NamedFile>>, Vec<f64>)> {
        let [low, high] = self.frequencies_covered()?;
        let is_usable = |hertz: &f64| (low..=high).contains(hertz) && Key::Frequency.allows(*hertz);
        FILE_KEYS.into_iter().find_map(|key| {
            let files = self.files_of(key);
            let usable: Vec<f64> = frequencies_of(&files).into_iter().filter(is_usable).collect();
            (!usable.is_empty()).then_some((files, usable))
        })
    }

    pub(in crate::scenario) fn has_file_axis(&self) -> bool {
        self.axes.iter().any(|axis| matches!(axis.values, AxisValues::File(_)))
    }

    /// Gives the axis the frequencies of the files that the scenario names now.
    pub(crate) fn link_file_axis(&mut self) {
        if !self.has_file_axis() {
            return;
        }
        let frequencies = self.file_frequencies().map(|found| found.1).unwrap_or_default();
        for axis in self.axes.iter_mut().filter(|axis| axis.key == Key::Frequency) {
            axis.values = AxisValues::File(frequencies.as_slice().into());
        }
    }

    pub(crate) fn check_file_axis(&self) -> Result<()> {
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

    /// Names the file of which the axis leaves out most points.
    pub(crate) fn file_axis_warning(&self) -> Option<Warning> {
        let (files, usable) = self.file_frequencies().filter(|_| self.has_file_axis())?;
        let ends = [usable[0], usable[usable.len() - 1]];
        let is_left_out = |hertz: &&f64| !(ends[0]..=ends[1]).contains(*hertz);
        let count = |file: &NamedFile| file.data.frequencies().iter().filter(is_left_out).count();
        let file = files.iter().max_by_key(|file| count(file))?;
        let (all, left_out) = (file.data.frequencies(), count(file));
        let reason = match (left_out, Key::Frequency.allows(all[0])) {
            (0, _) => return None,
            (1, false) => "the method cannot measure at 0 Hz",
            _ => "only those above 0 Hz that every file covers are run",
        };
        let [first, last] = ends.map(|hertz| Key::Frequency.show_number(hertz));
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
