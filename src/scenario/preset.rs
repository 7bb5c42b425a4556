//! The scenarios that are built in.

use std::fmt;
use std::str::FromStr;

use super::toml::read;
use super::{Key, Scenario};
use crate::diagnostic::{Error, Place, Result, quoted};

/// A built-in rig over the paper's grid. Its file in `data/` gives the origin of each value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// Lossless tuners and no switches.
    #[default]
    Paper,
    /// The paper's method between real tuners and switches.
    Bench,
    /// That bench with a resonator, a shunt, the weighted estimator and a correction.
    Improved,
    /// A calibrated vector network analyser, in reflection.
    Analyser,
    /// A slotted line.
    SlottedLine,
    /// An RF I-V meter, which has taken the bridge's place.
    Bridge,
    /// `Improved` with strays, where the correction knows each part only as well as it can be measured.
    Practical,
}

impl Preset {
    /// Every preset.
    pub const ALL: &[Self] = &[
        Self::Paper,
        Self::Bench,
        Self::Improved,
        Self::Analyser,
        Self::SlottedLine,
        Self::Bridge,
        Self::Practical,
    ];

    /// Those that use the paper's method.
    pub(crate) const POWER_METERS: &[Self] = &[Self::Paper, Self::Bench, Self::Improved];

    /// Its name, which [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Bench => "bench",
            Self::Improved => "improved",
            Self::Analyser => "analyser",
            Self::SlottedLine => "slotted-line",
            Self::Bridge => "bridge",
            Self::Practical => "practical",
        }
    }

    fn file(self) -> &'static str {
        match self {
            Self::Paper => include_str!("../../data/paper.toml"),
            Self::Bench => include_str!("../../data/bench.toml"),
            Self::Improved => include_str!("../../data/improved.toml"),
            Self::Analyser => include_str!("../../data/analyser.toml"),
            Self::SlottedLine => include_str!("../../data/slotted-line.toml"),
            Self::Bridge => include_str!("../../data/bridge.toml"),
            Self::Practical => include_str!("../../data/practical.toml"),
        }
    }

    /// A scenario file to start from: the origin of the preset's values, then every key explained.
    pub fn template(self) -> String {
        let lines = self.file().split_inclusive('\n');
        let origins: String = lines.take_while(|line| line.starts_with('#')).collect();
        format!("{origins}\n{}", Scenario::preset(self).to_commented_toml())
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Preset {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut all = Self::ALL.iter().copied();
        all.find(|preset| preset.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|preset| preset.name()).collect();
            let remedy = format!("the presets are {}", names.join(", "));
            Error::input(format!("{} is not a preset", quoted(name)), remedy)
        })
    }
}

impl Scenario {
    /// A built-in scenario.
    pub fn preset(preset: Preset) -> Self {
        read::scenario(preset.file(), &Place::new("built-in scenario"), &|path| Ok(path.into()))
            .expect("the built-in scenarios are valid")
    }

    /// The paper's ranges, with assumed values for all that it leaves out.
    pub fn paper() -> Self {
        Self::preset(Preset::Paper)
    }

    /// The preset that has this rig, claim and sweep, whatever its title and trials.
    pub(crate) fn as_preset(&self) -> Option<Preset> {
        Preset::ALL.iter().copied().find(|&preset| {
            let mut built_in = Self::preset(preset).run_like(self);
            built_in.pin(Key::Title, self.value(Key::Title).clone());
            built_in.to_toml() == self.to_toml()
        })
    }

    /// The same scenario with the keys that `is_dropped` picks at their defaults.
    pub(crate) fn without(mut self, is_dropped: impl Fn(Key) -> bool) -> Self {
        for key in self.all_keys().filter(|&key| is_dropped(key)) {
            self.pin(key, key.default_value().clone());
        }
        self
    }

    /// The same scenario with the trials, seed, sampler and precision of `other`.
    pub(crate) fn run_like(mut self, other: &Self) -> Self {
        for &key in Key::ALL.iter().filter(|key| key.is_of_run()) {
            self.pin(key, other.value(key).clone());
        }
        self
    }
}
