//! Scenarios: the keys, their values and the sweep over them.

mod check;
mod design;
mod key;
mod preset;
pub(crate) mod spec;
mod sweep;
mod toml;

use std::io::Read;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use self::toml::read;
use check::across_keys;
use check::forms::{self, conflicting_keys};
pub use design::designs::Designs;
pub(crate) use design::designs::{Design, NAME_COLUMN};
pub(crate) use design::samples::KeyRange;
pub(crate) use key::choice::Choice;
pub use key::declaration::Edge;
pub(crate) use key::declaration::Search;
pub use key::info::KeyInfo;
pub use key::key_value::KeyValue;
pub(crate) use key::list::Key;
pub(crate) use key::value::Value;
pub use preset::Preset;
pub(crate) use spec::PointSpec;
pub(crate) use sweep::axis::{Axis, Range};
use sweep::axis::{AxisValues, POINT_LIMIT, too_many};
pub use sweep::point::Location;
pub(crate) use sweep::point::Point;

use crate::diagnostic::{Error, Place, Result, Warning};
use crate::input::text;
use crate::monte_carlo::Plan;

/// The largest scenario file, in bytes. The longest list of designs fits in it.
const SIZE_LIMIT: u64 = 32 << 20;

const FILE_KEYS: [Key; 4] =
    [Key::TwoPortFile, Key::DutFile, Key::StandardFile, Key::DutInductorFile];

static DEFAULTS: LazyLock<Vec<Value>> = LazyLock::new(|| {
    let default =
        |key: &Key| key.declaration().default.and_then(|text| key.parse(text, Path::new("")).ok());
    Key::ALL.iter().map(|key| default(key).unwrap_or(Value::Unset)).collect()
});

/// A value that the user gave.
#[derive(Clone, Debug)]
struct Setting {
    value: Value,
    place: Option<Place>,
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
    settings: Vec<Option<Setting>>,
    /// The settings and the defaults, typed.
    spec: PointSpec,
    /// The slowest axis.
    designs: Option<Arc<Designs>>,
    axes: Vec<Axis>,
    /// The file or text that it was read from.
    origin: Option<Place>,
    /// The keys given since the file was read. They override its forms.
    overrides: Vec<Key>,
    warnings: Vec<Warning>,
}

impl Default for Scenario {
    fn default() -> Self {
        let mut scenario = Self {
            settings: vec![None; Key::ALL.len()],
            spec: PointSpec::default(),
            designs: None,
            axes: Vec::new(),
            origin: None,
            overrides: Vec::new(),
            warnings: Vec::new(),
        };
        Key::ALL.iter().for_each(|&key| scenario.store(key, None));
        scenario
    }
}

impl Scenario {
    /// Reads a scenario file. Paths in it are relative to its folder.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = text::read_file(path, SIZE_LIMIT)?;
        Self::from_bytes(&bytes, &Place::new(path.display()), path.parent().unwrap_or(path))
    }

    /// Reads a scenario file's content, which messages call `name`. Paths in it are relative to
    /// the current folder.
    pub fn from_reader(source: impl Read, name: &str) -> Result<Self> {
        let (mut bytes, place) = (Vec::new(), Place::new(name));
        let read = source.take(SIZE_LIMIT + 1).read_to_end(&mut bytes);
        read.map_err(|error| Error::io("read", name, &error))?;
        text::check_size(bytes.len() as u64, SIZE_LIMIT, &place)?;
        Self::from_bytes(&bytes, &place, Path::new(""))
    }

    fn from_bytes(bytes: &[u8], place: &Place, folder: &Path) -> Result<Self> {
        read::scenario(&text::decode(bytes, place)?, place, folder)
    }

    /// Reads a scenario's text. Paths in it are relative to the current folder.
    pub fn from_toml(toml: &str) -> Result<Self> {
        let place = Place::new("scenario");
        text::check_size(toml.len() as u64, SIZE_LIMIT, &place)?;
        read::scenario(toml, &place, Path::new(""))
    }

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
        Ok(())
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
    fn clear_conflicting_keys(&mut self, key: Key) -> Result<()> {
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
    pub(crate) fn pin(&mut self, key: Key, value: Value) {
        self.axes.retain(|axis| axis.key != key);
        self.release_from_designs(key);
        self.store(key, Some(Setting { value, place: None }));
        self.link_file_axis();
    }

    /// Replaces a key's own value; `None` restores its default.
    fn store(&mut self, key: Key, setting: Option<Setting>) {
        let value = setting.as_ref().map_or(&DEFAULTS[key as usize], |setting| &setting.value);
        key.assign(value, &mut self.spec);
        self.settings[key as usize] = setting;
    }

    fn add_axis(&mut self, axis: Axis) {
        self.release_from_designs(axis.key);
        match self.axes.iter_mut().find(|known| known.key == axis.key) {
            Some(known) => *known = axis,
            None => self.axes.push(axis),
        }
        self.link_file_axis();
    }

    /// The key's own value, which an axis overrides.
    pub(crate) fn value(&self, key: Key) -> &Value {
        self.settings[key as usize]
            .as_ref()
            .map_or(&DEFAULTS[key as usize], |setting| &setting.value)
    }

    pub(crate) fn axes(&self) -> &[Axis] {
        &self.axes
    }

    pub(crate) fn axis(&self, key: Key) -> Option<&Axis> {
        self.axes.iter().find(|axis| axis.key == key)
    }

    /// Whether the key belongs to a form that is not in use.
    fn is_displaced(&self, key: Key) -> bool {
        conflicting_keys(key)
            .any(|other| self.settings[other as usize].is_some() || self.axis(other).is_some())
    }

    pub(crate) fn ports(&self) -> [usize; 2] {
        self.spec.rig.two_port.ports
    }

    /// The `index`th point, where the last axis varies fastest. The scenario must be valid.
    pub(crate) fn point(&self, mut index: u64) -> Point<'_> {
        let mut values = Vec::with_capacity(self.axes.len());
        for axis in self.axes.iter().rev() {
            values.push((axis.key, axis.at((index % axis.len() as u64) as usize)));
            index /= axis.len() as u64;
        }
        let design = self.designs().map(|designs| {
            let design = &designs.list[index as usize];
            values.extend(designs.keys.iter().rev().map(|&key| (key, self.value_in(design, key))));
            design.clone()
        });
        values.reverse();
        self.point_at(Location { design, values })
    }

    pub(crate) fn point_at(&self, location: Location) -> Point<'_> {
        Point { scenario: self, location }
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

    fn check_size(&self) -> Result<()> {
        let points = self.axis_lengths().into_iter().map(|length| length as f64).product();
        if self.point_count() > POINT_LIMIT { Err(too_many(points)) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests;
