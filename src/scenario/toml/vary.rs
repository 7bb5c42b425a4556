//! The table `[vary]`: the ranges that sampled designs fill, and how many designs there are.

use toml::de::{DeTable, DeValue};

use crate::diagnostic::{Error, Place, Result, quoted};
use crate::scenario::key::spelling::scalar;
use crate::scenario::{Designs, KeyRange, Scale, Scenario};
use crate::units::{Unit, quantity};

const SAMPLES: &str = "samples";

const RANGE_SHAPE: &str = "write { from = \"0.1 %\", to = \"1 %\" }, with scale = \"log\" if you \
    wish; the number of designs is `samples`, and lists go under [sweep]";

/// What a file has under `[vary]`.
#[derive(Default)]
pub(super) struct VaryTable {
    pub(super) ranges: Vec<KeyRange>,
    samples: Option<u64>,
    /// That of `samples`, or else of the first entry. `None` if the table has no entry.
    pub(super) place: Option<Place>,
}

impl VaryTable {
    pub(super) fn add(&mut self, name: &str, written: &DeValue<'_>, place: &Place) -> Result<()> {
        self.place.get_or_insert_with(|| place.clone());
        if name == SAMPLES {
            self.place = Some(place.clone());
            self.samples = Some(count(written).map_err(|error| error.about(SAMPLES))?);
            return Ok(());
        }
        let text = match written {
            DeValue::Table(fields) => range_text(fields),
            DeValue::String(text) => Ok(text.to_string()),
            _ => Err(Error::input("this is not a range", RANGE_SHAPE)),
        };
        let text = text.map_err(|error| error.about(quoted(name)))?;
        self.ranges.push(KeyRange::beside(&self.ranges, name, &text)?);
        Ok(())
    }

    /// Gives `scenario` the designs, if the table has any entry.
    pub(super) fn apply(self, scenario: &mut Scenario) -> Result<()> {
        let Some(place) = &self.place else { return Ok(()) };
        let no_count = || Error::input("[vary] has no `samples`", "add samples = 256 to it");
        let samples = self.samples.ok_or_else(no_count);
        samples.and_then(|count| scenario.vary(self.ranges, count)).map_err(|error| error.at(place))
    }
}

fn count(written: &DeValue<'_>) -> Result<u64> {
    let text = scalar(written)?;
    match quantity::parse(&text, Unit::Plain)? {
        count if count >= 1.0 && count.fract() == 0.0 => Ok(count as u64),
        _ => Err(Error::input(
            format!("{} is no number of designs", quoted(&text)),
            "give a whole number, 1 or more",
        )),
    }
}

/// `{ from, to, scale }` as `FROM..TO:SCALE`.
fn range_text(fields: &DeTable<'_>) -> Result<String> {
    const FIELDS: [&str; 3] = ["from", "to", "scale"];
    if let Some(name) = fields.keys().find(|name| !FIELDS.contains(&&**name.get_ref())) {
        let message = format!("a range under [vary] has no field {}", quoted(name.get_ref()));
        return Err(Error::input(message, RANGE_SHAPE));
    }
    let [from, to, scale] =
        FIELDS.map(|name| fields.get(name).map(|field| scalar(field.get_ref())).transpose());
    match (from?, to?, scale?.as_deref()) {
        (Some(from), Some(to), None) => Ok(format!("{from}..{to}")),
        (Some(from), Some(to), Some(scale)) if Scale::NAMES.contains(&scale) => {
            Ok(format!("{from}..{to}:{scale}"))
        }
        (Some(_), Some(_), Some(other)) => {
            Err(Error::input(format!("{} is not a scale", quoted(other)), "use log or linear"))
        }
        _ => Err(Error::input("the range lacks `from` or `to`", RANGE_SHAPE)),
    }
}

impl Designs {
    /// The table that reads back as these designs in a scenario with this seed, if there is one.
    pub(super) fn to_vary_table(&self, seed: u64) -> Option<String> {
        self.draw.filter(|draw| draw.seed == seed)?;
        let line = |range: &KeyRange| {
            let key = range.key;
            let [from, to] = range.written_ends().map(|end| key.to_toml(&end));
            let scale = match range.scale {
                Scale::Linear => String::new(),
                scale => format!(", scale = \"{}\"", scale.name()),
            };
            format!("\"{key}\" = {{ from = {from}, to = {to}{scale} }}\n")
        };
        let ranges: String = self.ranges.iter().map(line).collect();
        Some(format!("\n[vary]\n{SAMPLES} = {}\n{ranges}", self.list.len()))
    }
}
