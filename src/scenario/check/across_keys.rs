//! Checks that involve more than one key.

use crate::diagnostic::{Error, Place, Result};
use crate::input::Connection;
use crate::monte_carlo::{Plan, REFERENCE_TRIALS, Sampler};
use crate::scenario::key::choice::Chosen;
use crate::scenario::key::value::FromValue;
use crate::scenario::{FILE_KEYS, Key, Scenario, Value};
use crate::units::number::grouped;

pub(crate) fn can_sweep(key: Key) -> Result<()> {
    let refusal = || {
        Error::input("this key cannot be swept", "give it one value; all points of a run share it")
    };
    if key.can_sweep() { Ok(()) } else { Err(refusal()) }
}

impl Scenario {
    pub(crate) fn place_of(&self, key: Key) -> Option<&Place> {
        match self.axis(key) {
            Some(axis) => axis.place.as_ref(),
            None => self.settings.get(&key)?.place.as_ref(),
        }
    }

    /// Names the key in an error, and the line that gave it.
    pub(crate) fn blame(&self, key: Key, error: Error) -> Error {
        self.place_of(key).into_iter().fold(error.about(key), Error::at)
    }

    /// What any point chooses for `key`.
    pub(crate) fn choices<T: Chosen>(&self, key: Key) -> Vec<T> {
        self.extremes(key).iter().filter_map(T::from_value).collect()
    }

    /// The ways in which any point connects the part whose file `key` names.
    pub(crate) fn connections(&self, key: Key) -> Vec<Connection> {
        self.choices(if key.is_of_dut() { Key::DutConnection } else { Key::StandardConnection })
    }

    /// Whether it says nothing of a rig.
    pub(crate) fn is_blank(&self) -> bool {
        let is_of_rig = |key: Key| key != Key::Title && !key.is_of_run();
        self.designs.is_none() && !self.all_keys().any(|key| is_of_rig(key) && self.is_given(key))
    }

    /// Refuses a file that says nothing of a rig, as the ideal one keeps any claim.
    pub(crate) fn check_is_not_blank(&self) -> Result<()> {
        match self.origin.as_ref().filter(|_| self.is_blank()) {
            Some(place) => Err(Error::input(
                "the scenario is empty, so there is no rig to give a verdict on",
                "check that it is the right file; `rollett init` gives one to start from",
            )
            .at(place)),
            None => Ok(()),
        }
    }

    /// Checks what no single key can show: the number of points, and that each Touchstone file
    /// has the ports and covers the frequencies asked of it. Every study does this first.
    pub fn validate(&self) -> Result<()> {
        self.check_size().map_err(|error| match self.axes.last() {
            Some(axis) => self.blame(axis.key, error),
            None => error,
        })?;
        self.validate_each_design()
    }

    /// Like [`Scenario::validate`], for a study that takes one design at a time.
    pub fn validate_each_design(&self) -> Result<()> {
        crate::monte_carlo::simd::check()?;
        let Plan { trials, sampler, .. } = self.plan();
        if sampler == Sampler::Reference && trials > REFERENCE_TRIALS {
            let message = format!(
                "the reference sampler stores every trial, and {} are too many",
                grouped(trials)
            );
            let remedy =
                format!("give at most {}, or use another sampler", grouped(REFERENCE_TRIALS));
            return Err(self.blame(Key::Trials, Error::input(message, remedy)));
        }
        self.check_file_axis().map_err(|error| self.blame(Key::Frequency, error))?;
        self.check_designed_deviations()?;
        self.each_design().try_for_each(|(design, alone)| {
            let checked = alone
                .check_size()
                .and_then(|()| alone.check_stated_errors())
                .and_then(|()| alone.check_files())
                .and_then(|()| {
                    alone
                        .check_half_widths()
                        .map_err(|error| alone.blame(Key::StandardTolerance, error))
                });
            checked.map_err(|error| {
                design.into_iter().fold(error, |error, design| design.blame(error))
            })
        })
    }

    fn check_files(&self) -> Result<()> {
        let frequencies = self.span(Key::Frequency);
        for key in FILE_KEYS.into_iter().filter(|&key| self.has_instrument_of(key)) {
            for file in self.extremes(key).iter().filter_map(Value::file) {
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
                for connection in
                    self.connections(key).into_iter().filter(|_| key != Key::TwoPortFile)
                {
                    let impedance = file.data.part_impedance(frequencies[0], connection);
                    impedance.map_err(|error| self.blame(key, error))?;
                }
            }
        }
        if !self.has_instrument_of(Key::TunerCalibration) {
            return Ok(());
        }
        for file in self.extremes(Key::TunerCalibration).iter().filter_map(Value::tuner_file) {
            for port in self.choices(Key::DevicePort) {
                for frequency in frequencies {
                    let law = file.law_at(frequency, port);
                    law.map_err(|error| self.blame(Key::TunerCalibration, error))?;
                }
            }
        }
        Ok(())
    }
}
