//! A key's value: read from what the user wrote, checked, and written back.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use num_complex::Complex64;
use sha2::{Digest, Sha256};
use toml::de::DeValue;

use super::Key;
use super::key::Kind;
use crate::diagnostic::{Error, Result, nearest, quoted};
use crate::input::Touchstone;
use crate::network::Parameters;
use crate::units::quantity;
use crate::units::trimmed;
use crate::units::{Unit, show_complex};

/// A Touchstone file that a scenario names.
#[derive(Debug)]
pub(crate) struct NamedFile {
    /// As the user wrote it.
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    pub(crate) digest: [u8; 32],
    pub(crate) data: Touchstone,
}

impl PartialEq for NamedFile {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest && self.name == other.name
    }
}

impl NamedFile {
    fn load(name: &str, folder: &Path) -> Result<Self> {
        let path = folder.join(name);
        let bytes = Touchstone::read(&path)?;
        let data = Touchstone::from_bytes(&bytes, &path.to_string_lossy())?;
        let path = std::path::absolute(&path).unwrap_or(path);
        Ok(Self { name: name.into(), path, digest: Sha256::digest(&bytes).into(), data })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Unset,
    /// In base units. Counts are numbers too.
    Number(f64),
    Choice(&'static str),
    Text(Arc<str>),
    Impedance(Complex64),
    Matrix(Arc<Parameters>),
    Ports([usize; 2]),
    File(Arc<NamedFile>),
}

/// The text of a TOML string or number.
pub(super) fn scalar(written: &DeValue<'_>) -> Result<String> {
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

impl Key {
    fn refuse(self, text: &str) -> Error {
        Error::input(
            format!("{} is out of range", quoted(text)),
            format!("it takes {}", self.range()),
        )
    }

    /// Whether a number is in the key's range, and whole if it must be.
    pub(crate) fn allows(self, number: f64) -> bool {
        match self.spec().kind {
            Kind::Number(_, least, most) => (least..=most).contains(&number),
            Kind::Count(least, most) => {
                (least as f64..=most as f64).contains(&number) && number.fract() == 0.0
            }
            _ => false,
        }
    }

    /// Reads a number for a numeric key.
    pub(crate) fn number(self, text: &str) -> Result<f64> {
        let is_lossless = self.allows(f64::INFINITY) && matches!(trimmed(text), "lossless" | "inf");
        let number = if is_lossless { f64::INFINITY } else { quantity::parse(text, self.unit())? };
        if self.allows(number) { Ok(number) } else { Err(self.refuse(text)) }
    }

    /// Reads a value from text. A path is relative to `folder`.
    pub(super) fn parse(self, text: &str, folder: &Path) -> Result<Value> {
        match self.spec().kind {
            Kind::Text => Ok(Value::Text(text.into())),
            Kind::Number(..) | Kind::Count(..) => self.number(text).map(Value::Number),
            Kind::Choice(choices) => {
                let found =
                    choices.iter().find(|choice| choice.eq_ignore_ascii_case(trimmed(text)));
                found.map(|choice| Value::Choice(choice)).ok_or_else(|| {
                    let hint = nearest(text, choices.iter().copied())
                        .map(|near| format!("did you mean \"{near}\"? "));
                    let remedy =
                        format!("{}the choices are {}", hint.unwrap_or_default(), self.range());
                    Error::input(format!("{} is not a choice", quoted(text)), remedy)
                })
            }
            Kind::Impedance => match quantity::parse_impedance(text)? {
                ohms if ohms.re > 0.0 && ohms.norm() <= 1e9 => Ok(Value::Impedance(ohms)),
                _ => Err(self.refuse(text)),
            },
            Kind::File => Ok(Value::File(NamedFile::load(text, folder)?.into())),
            Kind::Matrix | Kind::Ports => {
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
    pub(super) fn read(self, written: &DeValue<'_>, folder: &Path) -> Result<Value> {
        let shape = |example: &str| {
            Error::input(
                format!("this is not {}", self.range()),
                format!("write it like {example}"),
            )
        };
        match self.spec().kind {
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
            _ => self.parse(&scalar(written)?, folder),
        }
    }

    /// A number of this key, with its unit.
    pub(crate) fn show_number(self, number: f64) -> String {
        if number == f64::INFINITY { "lossless".into() } else { self.unit().show(number) }
    }

    /// A value as a person would write it.
    pub(crate) fn show(self, value: &Value) -> String {
        match value {
            Value::Unset => "none".into(),
            Value::Number(number) => self.show_number(*number),
            Value::Choice(choice) => (*choice).into(),
            Value::Text(text) => text.to_string(),
            Value::Impedance(ohms) => format!("{} {}", show_complex(*ohms), Unit::Ohm.symbol()),
            Value::File(file) => file.name.clone(),
            Value::Matrix(_) | Value::Ports(_) => self.to_toml(value).to_string(),
        }
    }

    /// A value as TOML that reads back the same from any folder.
    pub(super) fn to_toml(self, value: &Value) -> toml::Value {
        match value {
            Value::Number(number) if self.is_whole() => (*number as i64).into(),
            Value::Number(number) if self.unit() == Unit::Plain && number.is_finite() => {
                (*number).into()
            }
            Value::Matrix(z) => z.map(|row| row.map(show_complex).to_vec()).to_vec().into(),
            Value::Ports(ports) => ports.map(|port| port as i64).to_vec().into(),
            Value::File(file) => file.path.to_string_lossy().into_owned().into(),
            _ => self.show(value).into(),
        }
    }
}

impl Value {
    pub(crate) fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub(crate) fn file(&self) -> Option<&Arc<NamedFile>> {
        if let Self::File(file) = self { Some(file) } else { None }
    }
}
