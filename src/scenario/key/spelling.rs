//! A key's value as the user writes it: read, checked, and written back.

use std::path::Path;

use toml::de::DeValue;

use super::choice::OWN_ESTIMATOR;
use super::declaration::Kind;
use super::file::NamedFile;
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, nearest, quoted};
use crate::network::Parameters;
use crate::scenario::spread::Correlation;
use crate::scenario::{Key, Value};
use crate::units::number::{is_typed, rounded};
use crate::units::{Unit, quantity, show_complex, trimmed};

/// The largest termination, in ohms: far beyond any real one, and far from overflow.
const LARGEST_IMPEDANCE: f64 = 1e9;

/// The digits that a sentence gives of a number that was computed, not typed.
const COMPUTED_DIGITS: usize = 6;

/// How a number that has no default is switched off.
const UNSET: &str = "none";

/// The text of a TOML string or number.
pub(crate) fn scalar(written: &DeValue<'_>) -> Result<String> {
    match written {
        DeValue::String(text) => Ok(text.to_string()),
        DeValue::Float(number) => Ok(number.as_str().into()),
        DeValue::Integer(number) => Ok(i128::from_str_radix(number.as_str(), number.radix())
            .map_or(number.as_str().into(), |n| n.to_string())),
        other => Err(Error::input(
            format!("the value is of the type {}", other.type_str()),
            "give one number or one quoted text; lists and ranges go under [sweep]",
        )),
    }
}

fn pair<'a, 'i>(written: &'a DeValue<'i>) -> Option<[&'a DeValue<'i>; 2]> {
    match &written.as_array()?[..] {
        [first, second] => Some([first.get_ref(), second.get_ref()]),
        _ => None,
    }
}

/// A spread's table that is written as text, if the text is one.
pub(crate) fn inline_table(text: &str) -> Result<Option<DeValue<'_>>> {
    let Some(text) = Some(trimmed(text)).filter(|text| text.starts_with('{')) else {
        return Ok(None);
    };
    DeValue::parse(text).map(|table| Some(table.into_inner())).map_err(|fault| {
        Error::input(
            format!("{} is not a table: {}", quoted(text), fault.message()),
            "write it like { half_width = \"1 %\", shape = \"arcsine\" }, with its quotes",
        )
    })
}

impl Key {
    pub(crate) fn refuse(self, text: &str) -> Error {
        Error::input(
            format!("{} is out of range", quoted(text)),
            format!("it takes {}", self.range()),
        )
    }

    /// Whether a number is in the key's range, and whole if it must be.
    pub(crate) fn allows(self, number: f64) -> bool {
        match self.declaration().kind {
            Kind::Number(_, least, most) => (least..=most).contains(&number),
            Kind::Unbounded(_, least, _) => number >= least,
            Kind::Count(least, most) => {
                (least as f64..=most as f64).contains(&number) && number.fract() == 0.0
            }
            _ => false,
        }
    }

    /// The least and the greatest value of a key that is a real number.
    pub(crate) fn bounds(self) -> [f64; 2] {
        match self.declaration().kind {
            Kind::Number(_, least, most) => [least, most],
            Kind::Unbounded(_, least, _) => [least, f64::INFINITY],
            _ => [f64::NAN; 2],
        }
    }

    /// How an infinite value of this key is written.
    fn infinity(self) -> &'static str {
        match self.declaration().kind {
            Kind::Unbounded(.., word) => word,
            _ => "lossless",
        }
    }

    /// Reads a number for a numeric key, where there is no scenario to tell a distribution.
    #[cfg(feature = "plot")]
    pub(crate) fn number(self, text: &str) -> Result<f64> {
        match self.numeric_value(text)? {
            Value::Number(number) => Ok(number),
            _ => Err(Error::input(
                format!("the half-width of {} depends on the distribution", quoted(text)),
                "give the half-width, as the key's column holds it",
            )),
        }
    }

    /// Reads the value of a numeric key.
    pub(crate) fn numeric_value(self, text: &str) -> Result<Value> {
        let is_word = |word: &str| word.eq_ignore_ascii_case(trimmed(text));
        let is_infinite =
            self.allows(f64::INFINITY) && (is_word(self.infinity()) || is_word("inf"));
        let value = if is_infinite {
            Value::Number(f64::INFINITY)
        } else {
            self.value_of(self.figure(text)?)
        };
        let number = value.number().unwrap_or(f64::NAN);
        match self.allows(number) {
            true => Ok(value),
            false if self.is_spread() && number < 0.0 => Err(Error::input(
                format!("{} is negative, but this key is the size of a random error", quoted(text)),
                format!("leave out the sign, or give a fixed error as {self}.offset"),
            )),
            false if self.unit() == Unit::Decibel && self.allows(-number) => Err(Error::input(
                format!("{} is out of range", quoted(text)),
                format!("a loss has no sign: write {}", self.show_number(-number)),
            )),
            false => Err(self.refuse(text)),
        }
    }

    /// Reads a value from text. A path is relative to `folder`.
    pub(crate) fn parse(self, text: &str, folder: &Path) -> Result<Value> {
        if self.is_spread()
            && let Some(table) = inline_table(text)?
        {
            return self.check_has_no_offset(&table).and_then(|()| self.read(&table, folder));
        }
        match self.declaration().kind {
            Kind::Text => Ok(Value::Text(text.into())),
            Kind::Number(..) | Kind::Correlations
                if self.declaration().default.is_none()
                    && trimmed(text).eq_ignore_ascii_case(UNSET) =>
            {
                Ok(Value::Unset)
            }
            Kind::Number(..) | Kind::Unbounded(..) | Kind::Count(..) => self.numeric_value(text),
            Kind::OneOf(_) if self == Self::Estimator && trimmed(text) == OWN_ESTIMATOR => {
                Err(Error::input(
                    "\"own\" stands for an estimator that a program gave, and a file cannot hold it",
                    format!("run that program again, or choose one of {}", self.range()),
                ))
            }
            Kind::OneOf(choices) => {
                let found =
                    choices.iter().find(|choice| choice.name().eq_ignore_ascii_case(trimmed(text)));
                found.copied().map(Value::Choice).ok_or_else(|| {
                    let hint = nearest(text, choices.iter().map(|choice| choice.name()))
                        .map(|near| format!("did you mean \"{near}\"? "));
                    let remedy =
                        format!("{}the choices are {}", hint.unwrap_or_default(), self.range());
                    Error::input(format!("{} is not a choice", quoted(text)), remedy)
                })
            }
            Kind::Impedance => match quantity::parse_impedance(text)? {
                ohms if ohms.re > 0.0 && ohms.norm() <= LARGEST_IMPEDANCE => {
                    Ok(Value::Impedance(ohms))
                }
                _ => Err(self.refuse(text)),
            },
            Kind::File => Ok(Value::File(NamedFile::load(text, folder)?.into())),
            Kind::TunerFile => Ok(Value::TunerFile(NamedFile::load(text, folder)?.into())),
            Kind::Matrix | Kind::Ports | Kind::Correlations => {
                let list = if trimmed(text).starts_with('[') {
                    trimmed(text).into()
                } else {
                    format!("[{text}]")
                };
                self.read(DeValue::parse(&list).map_err(|_| self.refuse(text))?.get_ref(), folder)
            }
        }
    }

    /// Reads a value from TOML.
    pub(crate) fn read(self, written: &DeValue<'_>, folder: &Path) -> Result<Value> {
        if let Some(fields) = written.as_table().filter(|_| self.is_spread()) {
            return self.read_spread(fields);
        }
        let shape = |example: &str| {
            Error::input(
                format!("this is not {}", self.range()),
                format!("write it like {example}"),
            )
        };
        match self.declaration().kind {
            Kind::Matrix => {
                let entries =
                    pair(written).and_then(|[top, bottom]| Some([pair(top)?, pair(bottom)?]));
                let entries =
                    entries.ok_or_else(|| shape(r#"[["42+9j", "6-7j"], ["61+48j", "57-12j"]]"#))?;
                let mut z = Parameters::default();
                for (ohms, entry) in z.as_flattened_mut().iter_mut().zip(entries.as_flattened()) {
                    *ohms = quantity::parse_impedance(&scalar(entry)?)?;
                }
                Ok(Value::Matrix(z.into()))
            }
            Kind::Ports => {
                let port = |entry| scalar(entry).ok()?.parse::<u16>().ok().map(usize::from);
                let ports =
                    pair(written).and_then(|[input, output]| Some([port(input)?, port(output)?]));
                ports.map(Value::Ports).ok_or_else(|| shape("[1, 2]"))
            }
            Kind::Correlations if !written.is_str() => Value::correlations(written),
            _ => self.parse(&scalar(written)?, folder),
        }
    }

    /// A number of this key, with its unit.
    pub(crate) fn show_number(self, number: f64) -> String {
        if number == f64::INFINITY { self.infinity().into() } else { self.unit().show(number) }
    }

    /// A value as a person would write it.
    pub(crate) fn show(self, value: &Value) -> String {
        match value {
            Value::Unset => UNSET.into(),
            Value::Number(number) => self.show_number(*number),
            Value::Deviation { sigma, .. } => format!("{} rms", self.show_number(*sigma)),
            Value::Choice(choice) => choice.name().into(),
            Value::Text(text) => text.to_string(),
            Value::Impedance(ohms) => format!("{} {}", show_complex(*ohms), Unit::Ohm.symbol()),
            Value::File(file) => file.name.clone(),
            Value::TunerFile(file) => file.name.clone(),
            Value::Matrix(_) | Value::Ports(_) | Value::Spread { .. } | Value::Correlations(_) => {
                match self.to_toml(value) {
                    toml::Value::String(text) => text,
                    other => other.to_string(),
                }
            }
        }
    }

    /// The same for a sentence, where a number that was computed, as from dB, is rounded.
    pub(crate) fn show_briefly(self, value: &Value) -> String {
        match *value {
            Value::Number(number) if !is_typed(number) => {
                self.show_number(rounded(number, COMPUTED_DIGITS))
            }
            Value::Correlations(ref all) => {
                Vec::from_iter(all.iter().map(Correlation::in_words)).join("; ")
            }
            _ => self.show(value),
        }
    }

    /// A value as TOML that reads back the same from any folder.
    pub(crate) fn to_toml(self, value: &Value) -> toml::Value {
        match value {
            Value::Number(number) if self.is_whole() => (*number as i64).into(),
            Value::Number(number) if self.unit() == Unit::Plain && number.is_finite() => {
                (*number).into()
            }
            Value::Spread { size, form } => self.spread_to_toml(*size, *form),
            Value::Correlations(all) => Vec::from_iter(all.iter().map(Correlation::to_toml)).into(),
            Value::Matrix(z) => z.map(|row| row.map(show_complex).to_vec()).to_vec().into(),
            Value::Ports(ports) => ports.mapped(|port| port as i64).to_vec().into(),
            Value::File(file) => file.path.to_string_lossy().into_owned().into(),
            Value::TunerFile(file) => file.path.to_string_lossy().into_owned().into(),
            _ => self.show(value).into(),
        }
    }
}
