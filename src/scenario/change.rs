//! Changes that a user makes to a scenario.

use std::path::Path;

use super::check::across_keys;
use super::key::spelling::inline_table;
use super::key::stated::OFFSET;
use super::sweep::axis::AxisValues;
use super::{Axis, Key, Scenario, Value};
use crate::diagnostic::Result;

impl Scenario {
    /// Gives `key` one value, such as `"0.5 %"`, and stops any sweep of it.
    ///
    /// A spread may be a table, as in a scenario file:
    ///
    /// ```
    /// let mut scenario = rollett::Scenario::paper();
    /// scenario.set("uncertain.dut.inductance", "5 %")?;
    /// scenario.set("error.mismatch", r#"{ half_width = "0.02 dB", shape = "arcsine", per = "arm" }"#)?;
    /// assert_eq!(scenario.number("error.mismatch_db")?, Some(0.02));
    /// # Ok::<(), rollett::Error>(())
    /// ```
    pub fn set(&mut self, key: &str, value: &str) -> Result<&mut Self> {
        self.set_within(Path::new(""), Key::named(key)?, value)?;
        Ok(self)
    }

    /// Like [`Scenario::set`], with a path relative to `folder`.
    pub(crate) fn set_within(&mut self, folder: &Path, key: Key, text: &str) -> Result<()> {
        let values = self.values_in(folder, key, text).map_err(|error| error.about(key))?;
        let is_table = text.trim_start().starts_with('{');
        self.warnings.extend(self.doubt_of_new_error(key, is_table));
        values.into_iter().try_for_each(|(key, value)| self.assign(key, value))
    }

    /// What `text` gives `key`. A spread's table may give its offset a value too, or only that.
    fn values_in(&self, folder: &Path, key: Key, text: &str) -> Result<Vec<(Key, Value)>> {
        let table = if key.is_spread() { inline_table(text)? } else { None };
        let Some((table, fields)) =
            table.as_ref().and_then(|table| Some((table, table.as_table()?)))
        else {
            let key = key.in_unit_of(&[text], self.declared(key))?;
            return Ok(vec![(key, key.parse(text, folder)?)]);
        };
        let offset = fields.get(OFFSET).map(|offset| (format!("{key}.{OFFSET}"), offset.get_ref()));
        let size = (offset.is_none() || fields.len() > 1).then(|| (key.to_string(), table));
        let value = |(name, written): (String, _)| {
            let key = Key::named(&name)?;
            let key = key.in_unit_of_toml(written, self.declared(key))?;
            Ok((key, key.read(written, folder)?))
        };
        size.into_iter().chain(offset).map(value).collect()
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
        let key =
            key.in_unit_of(&[values], self.declared(key)).map_err(|error| error.about(key))?;
        let (values, warning) = across_keys::can_sweep(key)
            .and_then(|()| AxisValues::parse(key, values, Path::new("")))
            .map_err(|error| error.about(key))?;
        self.clear_conflicting_keys(key)?;
        self.warnings.extend(warning.into_iter().chain(self.doubt_of_new_error(key, false)));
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
