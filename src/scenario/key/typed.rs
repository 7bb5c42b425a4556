//! A key as a program names it: a constant that takes only its own type of value.

use std::fmt;
use std::path::{Path, PathBuf};

use super::choice::Choice;
use super::file::NamedFile;
use super::value::Value;
use crate::diagnostic::{Error, Result};
use crate::input::Touchstone;
use crate::network::{Complex64, TwoPort};

/// A scenario key whose values have the type `T`.
pub struct Key<T> {
    name: &'static str,
    /// The value as a scenario holds it, before its range is checked.
    pub(super) convert: fn(T) -> Result<Value>,
}

impl<T> Key<T> {
    pub(super) const fn new(name: &'static str) -> Self
    where
        T: IntoValue,
    {
        Self { name, convert: T::into_value }
    }

    /// Its name in a scenario file, for the calls that take a key by name.
    pub const fn name(self) -> &'static str {
        self.name
    }
}

// Deriving these would ask the same of `T`.
impl<T> Copy for Key<T> {}

impl<T> Clone for Key<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> fmt::Debug for Key<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

pub(super) trait IntoValue {
    fn into_value(self) -> Result<Value>;
}

macro_rules! conversions {
    ($($given:ident: $values:ty => $value:expr,)*) => {
        $(impl IntoValue for $values {
            fn into_value(self) -> Result<Value> {
                let $given = self;
                Ok($value)
            }
        })*
    };
}

conversions! {
    number: f64 => Value::Number(number),
    count: u64 => Value::Number(count as f64),
    text: String => Value::Text(text.into()),
    ohms: Complex64 => Value::Impedance(ohms),
    ports: [usize; 2] => Value::Ports(ports),
    network: Touchstone => Value::File(NamedFile::in_memory(network).into()),
    path: PathBuf => Value::TunerFile(NamedFile::load(&path.to_string_lossy(), Path::new(""))?.into()),
    two_port: TwoPort => Value::Matrix(two_port.z().ok_or_else(no_z_matrix)?.into()),
}

impl<T: Into<Choice>> IntoValue for T {
    fn into_value(self) -> Result<Value> {
        Ok(Value::choice(self))
    }
}

fn no_z_matrix() -> Error {
    Error::input(
        "this two-port has no Z-matrix, as is the case for a lone series element",
        "give a two-port with a path to ground, such as an isolator or a pad",
    )
}
