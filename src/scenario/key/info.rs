//! The list of keys, for programs.

use crate::scenario::{Key, Scenario};

/// What is declared of one key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyInfo(Key);

impl Scenario {
    /// Every built-in key, in the order of a scenario file.
    ///
    /// ```
    /// let noise = rollett::Scenario::keys().find(|key| key.name() == "meter.noise").unwrap();
    /// assert_eq!(noise.column(), "meter.noise_pct");
    /// ```
    pub fn keys() -> impl Iterator<Item = KeyInfo> {
        Key::ALL.iter().copied().map(KeyInfo)
    }
}

impl KeyInfo {
    /// The key whose column in results has this name. It may be under `[uncertain]` or `[error]`.
    ///
    /// ```
    /// let key = rollett::KeyInfo::of_column("error.mismatch_db").unwrap();
    /// assert_eq!(key.name(), "error.mismatch");
    /// ```
    pub fn of_column(column: &str) -> Option<Self> {
        Key::of_column(column).map(Self)
    }

    /// Its dotted name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// The name of its column in results, which ends in the column's unit.
    pub fn column(self) -> String {
        self.0.column()
    }

    /// What it means, in one line.
    pub fn help(self) -> &'static str {
        self.0.declaration().help
    }

    /// Its default, as [`Scenario::set`] takes it.
    pub fn default(self) -> Option<&'static str> {
        self.0.declaration().default
    }

    /// The values that it takes, in words.
    pub fn range(self) -> String {
        self.0.range()
    }

    /// Whether [`Scenario::set_number`] takes it.
    pub fn is_numeric(self) -> bool {
        self.0.is_numeric()
    }
}
