//! A key's checked value, and how it becomes a field of a [`PointSpec`](super::PointSpec).

use std::sync::Arc;

use num_complex::Complex64;

use super::choice::{Choice, Chosen};
use super::file::NamedFile;
use crate::input::tuner::TunerCalibration;
use crate::network::Parameters;
use crate::scenario::spread::{Correlation, SpreadForm};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Unset,
    /// In base units. Counts are numbers too.
    Number(f64),
    /// The standard's tolerance, given as its σ. The scenario keeps the half-width in step with
    /// `standard.distribution`, and as a number the value is that half-width.
    Deviation {
        sigma: f64,
        half_width: f64,
    },
    /// The size of a stated error source, written with its shape or with the readings that it acts on.
    Spread {
        size: f64,
        form: SpreadForm,
    },
    Correlations(Arc<[Correlation]>),
    Choice(Choice),
    Text(Arc<str>),
    Impedance(Complex64),
    Matrix(Arc<Parameters>),
    Ports([usize; 2]),
    File(Arc<NamedFile>),
    TunerFile(Arc<NamedFile<TunerCalibration>>),
}

impl Value {
    pub(crate) fn choice(variant: impl Into<Choice>) -> Self {
        Self::Choice(variant.into())
    }

    pub(crate) fn number(&self) -> Option<f64> {
        f64::from_value(self)
    }

    /// What it says of a spread beside its size.
    pub(crate) fn form(&self) -> Option<SpreadForm> {
        if let Self::Spread { form, .. } = *self { Some(form) } else { None }
    }

    /// The same value with another number, and so with the same shape if it has one.
    pub(crate) fn resized(&self, size: f64) -> Self {
        self.form().map_or(Self::Number(size), |form| Self::Spread { size, form })
    }

    pub(crate) fn file(&self) -> Option<&Arc<NamedFile>> {
        if let Self::File(file) = self { Some(file) } else { None }
    }

    pub(crate) fn tuner_file(&self) -> Option<&TunerCalibration> {
        if let Self::TunerFile(file) = self { Some(&file.data) } else { None }
    }
}

/// The type of a field that a key sets.
pub(crate) trait FromValue: Sized {
    /// `None` for a value of another kind.
    fn from_value(value: &Value) -> Option<Self>;
}

macro_rules! fields {
    ($($variant:ident: $field:ty),* $(,)?) => {
        $(impl FromValue for $field {
            fn from_value(value: &Value) -> Option<Self> {
                if let Value::$variant(inner) = value { Some(inner.clone()) } else { None }
            }
        })*
    };
}

fields! {
    Text: Arc<str>,
    Correlations: Arc<[Correlation]>,
    Impedance: Complex64,
    Matrix: Arc<Parameters>,
    Ports: [usize; 2],
    File: Arc<NamedFile>,
    TunerFile: Arc<NamedFile<TunerCalibration>>,
}

impl FromValue for f64 {
    fn from_value(value: &Value) -> Option<Self> {
        match *value {
            Value::Number(number)
            | Value::Deviation { half_width: number, .. }
            | Value::Spread { size: number, .. } => Some(number),
            _ => None,
        }
    }
}

impl FromValue for u64 {
    fn from_value(value: &Value) -> Option<Self> {
        value.number().map(|count| count as u64)
    }
}

impl<T: Chosen> FromValue for T {
    fn from_value(value: &Value) -> Option<Self> {
        if let Value::Choice(choice) = value { T::of(*choice) } else { None }
    }
}

impl<T: FromValue> FromValue for Option<T> {
    fn from_value(value: &Value) -> Option<Self> {
        if *value == Value::Unset { Some(None) } else { T::from_value(value).map(Some) }
    }
}
