//! What is declared of each key.

use super::choice::Choice;
use crate::units::Unit;

/// The type of a key's values.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Text,
    /// With its unit, and its least and greatest value.
    Number(Unit, f64, f64),
    /// With its unit, its least value, and the word for infinity.
    Unbounded(Unit, f64, &'static str),
    /// A whole number, with its least and greatest value.
    Count(u64, u64),
    OneOf(&'static [Choice]),
    /// Complex, with a positive real part.
    Impedance,
    Matrix,
    Ports,
    /// A Touchstone file.
    File,
    /// A tuner's calibration.
    TunerFile,
}

/// One end of the range of values in which a claim holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Edge {
    /// The upper end, as for noise.
    Largest,
    /// The lower end, as for generator power.
    Smallest,
}

/// Where a solver looks for a key's limiting value. `from` is positive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Search {
    pub(crate) edge: Edge,
    pub(crate) from: f64,
    pub(crate) to: f64,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    pub(crate) default: Option<&'static str>,
    pub(crate) search: Option<Search>,
    pub(crate) help: &'static str,
}
