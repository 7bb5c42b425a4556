//! Which of its units a stated key is written in. A value tells, as in `5 fF` or `25 %`.

use toml::de::DeValue;

use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, quoted};
use crate::scenario::Key;
use crate::scenario::key::spelling::scalar;
use crate::scenario::key::stated::{OFFSET, StatedKey};
use crate::units::number::Decimal;
use crate::units::{Spelling, Unit, trimmed};

/// The pieces of a value, a list, a range or a table that start with a number, each with the word after it.
fn quantities(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let pieces = text.split("..").flat_map(|end| end.split([',', ';', ':', '"', '\'']));
    pieces.filter_map(|piece| {
        let (_, rest) = Decimal::split(Spelling::unmarked(piece))?;
        Some((trimmed(piece), rest.split_whitespace().next().unwrap_or_default()))
    })
}

/// The texts in a TOML value that have the key's unit.
fn texts_in(written: &DeValue<'_>) -> Vec<String> {
    match written {
        DeValue::Array(items) => items.iter().flat_map(|item| texts_in(item.get_ref())).collect(),
        DeValue::Table(fields) => {
            let sizes = ["half_width", "sigma", "from", "to"].mapped(|name| fields.get(name));
            let offset = fields.get(OFFSET).filter(|_| sizes.iter().all(Option::is_none));
            let fields = sizes.into_iter().flatten().chain(offset);
            fields.flat_map(|field| texts_in(field.get_ref())).collect()
        }
        _ => scalar(written).into_iter().collect(),
    }
}

impl StatedKey {
    fn refuse_unit(self, quantity: &str) -> Error {
        let symbol = |unit: Unit| match unit {
            Unit::Plain => "as a plain number".into(),
            Unit::PowerRatio => "in % or dB".into(),
            _ => format!("in {}", unit.symbol()),
        };
        let units: Vec<String> = self.0.subject.units().into_iter().map(symbol).collect();
        Error::input(
            format!("{} has no unit that fits here", quoted(quantity)),
            format!("give it {}", units.join(", or ")),
        )
    }
}

impl Key {
    /// The same key in the unit of `texts`. `declared` is the scenario's own key, whose unit a bare 0 keeps.
    pub(crate) fn in_unit_of(self, texts: &[&str], declared: Option<Self>) -> Result<Self> {
        let Some(stated) = self.stated() else { return Ok(self) };
        let units = stated.0.subject.units();
        let all = || texts.iter().flat_map(|text| quantities(text));
        let mut with_units =
            all().filter(|(_, word)| !word.is_empty()).filter_map(|(text, word)| {
                Some((text, units.iter().copied().find(|unit| unit.scale(word).is_some())?))
            });
        if let Some((first, unit)) = with_units.next() {
            return match with_units.find(|other| other.1 != unit) {
                Some((other, _)) => Err(Self::mixed_units(first, other)),
                None => Ok(Self::Stated(stated.in_unit(unit))),
            };
        }
        let is_zero = |text: &str| Spelling::unmarked(text).parse::<f64>() == Ok(0.0);
        let Some((bare, word)) = all().find(|(text, _)| !is_zero(text)) else {
            return Ok(declared.unwrap_or(self));
        };
        // An error of readings has no unit of its own for a bare number to be in.
        let of_bare = match self.is_error_of_readings() {
            true => declared.filter(|declared| !declared.unit().is_ratio()),
            false => Some(Self::Stated(stated.in_unit(units[units.len() - 1]))),
        };
        let fits = |key: &Self| word.is_empty() || key.figure(bare).is_ok();
        of_bare.filter(fits).ok_or_else(|| stated.refuse_unit(bare))
    }

    /// The same for a value in a file.
    pub(crate) fn in_unit_of_toml(
        self,
        written: &DeValue<'_>,
        declared: Option<Self>,
    ) -> Result<Self> {
        if self.stated().is_none() {
            return Ok(self);
        }
        let texts = texts_in(written);
        self.in_unit_of(&Vec::from_iter(texts.iter().map(String::as_str)), declared)
    }

    pub(crate) fn mixed_units(first: &str, second: &str) -> Error {
        Error::input(
            format!("{} and {} are in different kinds of unit", quoted(first), quoted(second)),
            "use one for all values of this key, as its column in the results has one unit",
        )
    }

    /// Refuses a level in dBm where decibels of change were probably meant.
    pub(crate) fn check_level(self, text: &str, watts: f64) -> Result<()> {
        /// −10 dBm. An error that is added to readings is far smaller, like a floor of −60 dBm.
        const LARGEST_LEVEL: f64 = 1e-4;
        let is_level = self.unit() == Unit::Watt && crate::units::Decibels::are_in(text);
        let is_clear = self.is_error_of_readings() && self.is_spread() && watts < LARGEST_LEVEL;
        if self.stated().is_none() || !is_level || is_clear {
            return Ok(());
        }
        Err(Error::input(
            format!("{} is a level, which here has two meanings", quoted(text)),
            format!(
                "write dB if the power changes by so many decibels, or {} if that much is added",
                Unit::Watt.show_rounded(watts, 3)
            ),
        ))
    }
}
