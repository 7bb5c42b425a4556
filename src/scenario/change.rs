//! Changes that a user makes to a scenario.

use std::path::Path;

use super::check::across_keys;
use super::sweep::axis::AxisValues;
use super::{Axis, Key, Scenario, Value};
use crate::diagnostic::Result;

impl Scenario {
    /// Gives `key` one value, such as `"0.5 %"`, and stops any sweep of it.
    pub fn set(&mut self, key: &str, value: &str) -> Result<&mut Self> {
        self.set_within(Path::new(""), Key::named(key)?, value)?;
        Ok(self)
    }

    /// Like [`Scenario::set`], with a path relative to `folder`.
    pub(crate) fn set_within(&mut self, folder: &Path, key: Key, text: &str) -> Result<()> {
        self.assign(key, key.parse(text, folder).map_err(|error| error.about(key))?)
    }

    /// Like [`Scenario::set`], with a checked value.
    pub(crate) fn assign(&mut self, key: Key, value: Value) -> Result<()> {
        self.clear_conflicting_keys(key)?;
        self.pin(key, value);
        if key == Key::Seed { self.follow_seed() } else { Ok(()) }
    }

    /// Sweeps `key` over `FROM..TO:POINTS`, `FROM..TO:POINTS:log` or `A,B,C`. A key that is
    /// swept already keeps its place among the axes; a new one varies fastest.
    pub fn sweep(&mut self, key: &str, values: &str) -> Result<&mut Self> {
        let key = Key::named(key)?;
        let (values, warning) = across_keys::can_sweep(key)
            .and_then(|()| AxisValues::parse(key, values, Path::new("")))
            .map_err(|error| error.about(key))?;
        self.clear_conflicting_keys(key)?;
        self.warnings.extend(warning);
        self.add_axis(Axis { key, values, place: None });
        Ok(self)
    }

    /// Like [`Scenario::sweep`], with the new values after those that the key is swept over already.
    #[cfg(feature = "cli")]
    pub(crate) fn extend_sweep(&mut self, key: Key, values: &str) -> Result<()> {
        let earlier = self.axis(key).cloned();
        self.sweep(key.name(), values)?;
        if let Some((earlier, later)) = earlier.zip(self.axis(key)) {
            self.add_axis(earlier.followed_by(later).map_err(|error| error.about(key))?);
        }
        Ok(())
    }
}
