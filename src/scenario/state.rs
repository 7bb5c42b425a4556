//! What a scenario holds: a value for each key, its axes and its designs.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::check::forms::{self, conflicting_keys};
use super::sweep::axis::{POINT_LIMIT, too_many};
use super::{Axis, Designs, Key, PointSpec, Value};
use crate::diagnostic::{Place, Result, Warning};
use crate::monte_carlo::Plan;

/// The keys that name a Touchstone file.
pub(super) const FILE_KEYS: [Key; 4] =
    [Key::TwoPortFile, Key::DutFile, Key::StandardFile, Key::DutInductorFile];

/// Each key's default, by its position in [`Key::ALL`].
static DEFAULTS: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let default =
        |key: &Key| key.declaration().default.and_then(|text| key.parse(text, Path::new("")).ok());
    Key::ALL.iter().map(|key| default(key).unwrap_or(Value::Unset)).collect()
});

impl Key {
    /// The value that it has unless a scenario gives one.
    pub(crate) fn default_value(self) -> &'static Value {
        static ZERO: Value = Value::Number(0.0);
        self.position().map_or(&ZERO, |position| &DEFAULTS[position])
    }
}

/// A value that the user gave, and where.
#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub(super) value: Value,
    pub(super) place: Option<Place>,
}

/// A rig, a claim about it, and the points at which to test that claim.
///
/// Keys and values are those of a scenario file, which `rollett init` lists. The default is the
/// ideal rig at one point.
///
/// ```
/// let mut scenario = rollett::Scenario::paper();
/// scenario.set("frequency", "1 GHz")?.sweep("meter.noise", "0.1%..1%:10")?;
/// assert_eq!(scenario.point_count(), 2 * 6 * 12 * 10);
/// # Ok::<(), rollett::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scenario {
    pub(super) settings: BTreeMap<Key, Setting>,
    /// The settings and the defaults, typed.
    pub(super) spec: PointSpec,
    /// The slowest axis.
    pub(super) designs: Option<Arc<Designs>>,
    pub(super) axes: Vec<Axis>,
    /// The designs' column that holds their cost, where a comparison names none.
    pub(crate) cost: Option<String>,
    /// The file or text that it was read from.
    pub(super) origin: Option<Place>,
    /// The keys given since the file was read. Where the file describes the same part by other
    /// keys, as a two-port by `z` and not by `touchstone`, these win.
    pub(super) overrides: Vec<Key>,
    pub(crate) warnings: Vec<Warning>,
}

impl Default for Scenario {
    fn default() -> Self {
        let mut scenario = Self {
            settings: BTreeMap::new(),
            spec: PointSpec::default(),
            designs: None,
            axes: Vec::new(),
            cost: None,
            origin: None,
            overrides: Vec::new(),
            warnings: Vec::new(),
        };
        Key::ALL.iter().for_each(|&key| scenario.store(key, None));
        scenario
    }
}

impl Scenario {
    /// The number of points: the product of the axes' lengths and the number of designs.
    pub fn point_count(&self) -> u64 {
        self.axis_lengths().into_iter().fold(1, u64::saturating_mul)
    }

    /// The number of designs, if any, and the length of each axis.
    pub(crate) fn axis_lengths(&self) -> Vec<u64> {
        let designs = self.designs().map(|designs| designs.list.len());
        designs.into_iter().chain(self.axes.iter().map(Axis::len)).map(|n| n as u64).collect()
    }

    /// Unsets the keys that describe the same thing as `key` in another form, so that an override
    /// replaces what the file gave.
    pub(super) fn clear_conflicting_keys(&mut self, key: Key) -> Result<()> {
        forms::one_form(key, |other| self.overrides.contains(&other))?;
        for other in conflicting_keys(key) {
            self.store(other, None);
            self.axes.retain(|axis| axis.key != other);
            self.release_from_designs(other);
        }
        self.overrides.push(key);
        Ok(())
    }

    /// Gives `key` a checked value, and stops any sweep of it.
    pub(crate) fn pin(&mut self, key: Key, mut value: Value) {
        // A bare size keeps the shape that all values of the key have had.
        if let (Value::Number(size), true) = (&value, key.is_spread() && self.is_varied(key)) {
            let mut sized = self.extremes(key);
            sized.retain(|earlier| *earlier != Value::Number(0.0));
            if sized.iter().all(|earlier| earlier.form() == sized[0].form()) {
                value = sized.first().unwrap_or(&value).resized(*size);
            }
        }
        self.axes.retain(|axis| axis.key != key);
        self.release_from_designs(key);
        self.store(key, Some(Setting { value, place: None }));
        self.follow_change_of(key);
    }

    /// Replaces a key's own value; `None` restores its default.
    pub(super) fn store(&mut self, key: Key, setting: Option<Setting>) {
        let value = setting.as_ref().map_or(key.default_value(), |setting| &setting.value);
        key.assign(value, &mut self.spec);
        // An equal key may have another unit, and inserting would keep that one.
        self.settings.remove(&key);
        self.settings.extend(setting.map(|setting| (key, setting)));
    }

    pub(super) fn add_axis(&mut self, axis: Axis) {
        let key = axis.key;
        self.release_from_designs(key);
        match self.axes.iter_mut().find(|known| known.key == key) {
            Some(known) => *known = axis,
            None => self.axes.push(axis),
        }
        self.follow_change_of(key);
    }

    /// Updates the values that depend on other keys.
    fn follow_change_of(&mut self, key: Key) {
        self.link_file_axis();
        if matches!(key, Key::StandardTolerance | Key::StandardDistribution) {
            self.update_half_widths();
        }
    }

    /// The key's own value, which an axis overrides.
    pub(crate) fn value(&self, key: Key) -> &Value {
        self.settings.get(&key).map_or(key.default_value(), |setting| &setting.value)
    }

    pub(crate) fn axes(&self) -> &[Axis] {
        &self.axes
    }

    pub(crate) fn axis(&self, key: Key) -> Option<&Axis> {
        self.axes.iter().find(|axis| axis.key == key)
    }

    /// Whether other keys describe this key's part, so that it has no effect.
    pub(super) fn is_displaced(&self, key: Key) -> bool {
        conflicting_keys(key)
            .any(|other| self.settings.contains_key(&other) || self.axis(other).is_some())
    }

    pub(crate) fn ports(&self) -> [usize; 2] {
        self.spec.rig.two_port.ports
    }

    pub(crate) fn plan(&self) -> Plan {
        self.spec.run
    }

    /// The same scenario with no more than `trials` at each point.
    pub(crate) fn with_trials_at_most(&self, trials: u64) -> Self {
        let mut capped = self.clone();
        capped.pin(Key::Trials, Value::Number(self.plan().trials.min(trials) as f64));
        capped
    }

    /// The key `title`, if it is set.
    pub fn title(&self) -> Option<&str> {
        self.spec.title.as_deref()
    }

    /// The same scenario under another title, or under none.
    #[cfg(feature = "cli")]
    pub(crate) fn with_title(&self, title: Option<&str>) -> Self {
        let mut retitled = self.clone();
        let setting = title.map(|title| Setting { value: Value::Text(title.into()), place: None });
        retitled.store(Key::Title, setting);
        retitled
    }

    pub(super) fn check_size(&self) -> Result<()> {
        let points = self.axis_lengths().into_iter().map(|length| length as f64).product();
        if self.point_count() > POINT_LIMIT { Err(too_many(points)) } else { Ok(()) }
    }
}
