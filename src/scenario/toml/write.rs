//! Writes a scenario out: resolved for the record, or commented for a newcomer.

use std::path::Path;

use sha2::{Digest, Sha256};

use crate::scenario::sweep::axis::AxisValues;
use crate::scenario::{Axis, Key, Scenario, Value};

/// The release since which a seed gives the same trials. Fingerprints hold it in place of the
/// present release, so that a later one can finish a run or add shards to it.
const SAME_TRIALS_SINCE: &str = "0.2.1";

/// The keys that it did not have, besides the rivals'. At their defaults they leave a fingerprint alone.
const LATER_KEYS: [Key; 7] = [
    Key::ReadingOrder,
    Key::ResonatorTuning,
    Key::Instrument,
    Key::FixtureDelay,
    Key::HolderCapacitance,
    Key::HolderInductance,
    Key::ResonatorCapacitance,
];

pub(crate) type Convert<'a> = &'a dyn Fn(Key, &Value) -> toml::Value;

impl Axis {
    fn to_toml(&self, convert: Convert<'_>) -> toml::Value {
        match &self.values {
            AxisValues::List(values) => {
                values.iter().map(|value| convert(self.key, value)).collect::<Vec<_>>().into()
            }
            AxisValues::File(_) => "file".into(),
            AxisValues::Range(range) => {
                let end = |number| convert(self.key, &Value::Number(number));
                let fields = [
                    ("from", end(range.from)),
                    ("to", end(range.to)),
                    ("points", (range.points as i64).into()),
                ];
                let scale = range.logarithmic.then(|| ("scale", "log".into()));
                toml::Table::from_iter(
                    fields.into_iter().chain(scale).map(|(name, value)| (name.into(), value)),
                )
                .into()
            }
        }
    }
}

impl Scenario {
    /// The keys that have one value over all points.
    pub(crate) fn fixed_keys(&self) -> impl Iterator<Item = Key> {
        let is_fixed = |key: &Key| {
            self.axis(*key).is_none()
                && *self.value(*key) != Value::Unset
                && !self.is_displaced(*key)
        };
        Key::ALL.iter().copied().filter(is_fixed)
    }

    /// The keys that a file shows: those of its instruments, and any other that it changes.
    fn shown_keys(&self) -> Vec<Key> {
        let is_shown = |key: &Key| self.has_instrument_of(*key) || self.changes(*key);
        Key::ALL.iter().copied().filter(is_shown).collect()
    }

    /// A file up to its designs, from the lines, if any, that `lines` gives for each of `keys`.
    fn layout(
        &self,
        keys: &[Key],
        lines: impl Fn(Key) -> Option<String>,
        stated_tables: &str,
        convert: Convert<'_>,
    ) -> String {
        let mut text = String::from("format = 1\n");
        if let Some(column) = &self.cost {
            text += &format!("cost = {}\n", toml::Value::from(column.as_str()));
        }
        for keys in keys.chunk_by(|a, b| a.table_and_leaf().0 == b.table_and_leaf().0) {
            let (table, _) = keys[0].table_and_leaf();
            if !table.is_empty() {
                text += &format!("\n[{table}]\n");
            }
            text.extend(keys.iter().filter_map(|&key| lines(key)));
        }
        text += stated_tables;
        text += "\n[sweep]\n";
        text.extend(
            self.axes.iter().map(|axis| format!("\"{}\" = {}\n", axis.key, axis.to_toml(convert))),
        );
        text
    }

    fn values_and_axes(&self, keys: &[Key], convert: Convert<'_>) -> String {
        let fixed: Vec<Key> = self.fixed_keys().collect();
        let line =
            |key: Key| format!("{} = {}\n", key.table_and_leaf().1, convert(key, self.value(key)));
        self.layout(
            keys,
            |key| fixed.contains(&key).then(|| line(key)),
            &self.stated_tables(false),
            convert,
        )
    }

    /// Every value and axis, without the designs.
    pub(crate) fn resolved_rig(&self, convert: Convert<'_>) -> String {
        self.values_and_axes(&self.shown_keys(), convert)
    }

    pub(super) fn resolved(&self, convert: Convert<'_>) -> String {
        let mut text = self.resolved_rig(convert);
        if let Some(designs) = self.designs() {
            match designs.to_vary_table(self.plan().seed) {
                Some(ranges) => text += &ranges,
                None => designs.write_toml(self.cost.as_deref(), convert, &mut text),
            }
        }
        text
    }

    /// The scenario as a file, with every default of its instruments written out and every path absolute.
    pub fn to_toml(&self) -> String {
        self.resolved(&Key::to_toml)
    }

    /// A hash of all that decides the results: how trials are drawn, every value, and the name and
    /// content of every file. Comments and the files' folders play no part.
    pub fn fingerprint(&self) -> String {
        let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
        let named = |path: &Path, digest: &[u8]| {
            format!("{} {}", path.file_name().unwrap_or_default().to_string_lossy(), hex(digest))
        };
        let by_content = |key: Key, value: &Value| match value {
            Value::File(file) => named(&file.path, &file.digest).into(),
            Value::TunerFile(file) => named(&file.path, &file.digest).into(),
            _ => key.to_toml(value),
        };
        let mut keys = self.shown_keys();
        keys.retain(|key| !LATER_KEYS.contains(key) || self.changes(*key));
        let mut text = format!("{SAME_TRIALS_SINCE}\n{}", self.values_and_axes(&keys, &by_content));
        // Sampled designs count by their values, as listed ones do.
        self.designs()
            .inspect(|designs| designs.write_toml(self.cost.as_deref(), &by_content, &mut text));
        hex(&Sha256::digest(text)[..8])
    }

    /// The scenario with every key of its instrument explained, and those that it leaves out as comments.
    pub(crate) fn to_commented_toml(&self) -> String {
        let lines = |key: Key| {
            let leaf = key.table_and_leaf().1;
            let line = match (self.settings.get(&key), key.default_value()) {
                (Some(setting), _) => format!("{leaf} = {}", key.to_toml(&setting.value)),
                (None, Value::Unset) => format!("# {leaf} = ..."),
                (None, default) => format!("# {leaf} = {}", key.to_toml(default)),
            };
            Some(format!("{line:<28} # {} ({})\n", key.declaration().help, key.range()))
        };
        let about = "# A rollett scenario. Every key is optional; a commented key shows its default.\n\
            # Under [sweep], a key takes a list, { from, to, points, scale = \"log\" } or\n\
            # { from, to, step }. An axis overrides the key's own value, and the last varies fastest.\n\
            # Each [[design]] table sets several keys at once; the designs are the slowest axis.\n\
            # To sample designs instead, give [vary] its samples, and { from, to, scale } for each key.\n\
            # A line such as preset = \"improved\", before the first table, starts from that preset.\n";
        format!(
            "{about}{}",
            self.layout(&self.shown_keys(), lines, &self.stated_tables(true), &Key::to_toml)
        )
    }
}
