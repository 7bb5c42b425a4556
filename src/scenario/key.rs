//! What is known of a key, and finding one by name.

use std::fmt;

use super::keys::{Key, SPECS};
use crate::diagnostic::{Error, Result, nearest, quoted};
use crate::units::Unit;
use crate::units::number::grouped;

/// The type of a key's values.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Text,
    /// With its unit, and its least and greatest value.
    Number(Unit, f64, f64),
    /// A whole number, with its least and greatest value.
    Count(u64, u64),
    Choice(&'static [&'static str]),
    /// Complex, with a positive real part.
    Impedance,
    Matrix,
    Ports,
    File,
}

/// One end of the range of values in which a claim holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
pub(crate) struct Spec {
    pub(crate) name: &'static str,
    pub(crate) kind: Kind,
    pub(crate) default: Option<&'static str>,
    pub(crate) search: Option<Search>,
    pub(crate) help: &'static str,
}

impl Key {
    /// The key of this name, or an error that suggests the nearest.
    pub(crate) fn named(name: &str) -> Result<Self> {
        let keys = || Self::ALL.iter().copied();
        keys().find(|key| key.name() == name).ok_or_else(|| {
            let leaf = name.rsplit('.').next().unwrap_or(name);
            let misplaced: Vec<&str> =
                keys().filter(|key| key.table_and_leaf().1 == leaf).map(Self::name).collect();
            let spelt = |names: &[&'static str]| nearest(name, names.iter().copied());
            let guess = spelt(&misplaced)
                .or(misplaced.first().copied())
                .or_else(|| spelt(&keys().map(Self::name).collect::<Vec<_>>()));
            let hint = guess.map_or(String::new(), |guess| format!("did you mean {guess}? "));
            Error::input(
                format!("unknown key {}", quoted(name)),
                format!("{hint}`rollett init` lists every key"),
            )
        })
    }

    pub(crate) fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    pub(crate) fn name(self) -> &'static str {
        self.spec().name
    }

    /// The TOML table, empty at the top level, and the name within it.
    pub(crate) fn table_and_leaf(self) -> (&'static str, &'static str) {
        self.name().split_once('.').unwrap_or(("", self.name()))
    }

    pub(crate) fn unit(self) -> Unit {
        match self.spec().kind {
            Kind::Number(unit, ..) => unit,
            Kind::Impedance | Kind::Matrix => Unit::Ohm,
            _ => Unit::Plain,
        }
    }

    pub(crate) fn is_numeric(self) -> bool {
        matches!(self.spec().kind, Kind::Number(..) | Kind::Count(..))
    }

    pub(crate) fn is_whole(self) -> bool {
        matches!(self.spec().kind, Kind::Count(..))
    }

    /// Whether points of one run may differ in it.
    pub(crate) fn can_sweep(self) -> bool {
        self.table_and_leaf().0 != "run"
            && !matches!(self.spec().kind, Kind::Text | Kind::Matrix | Kind::Ports)
    }

    /// The name of its column: `meter.noise_pct`.
    pub(crate) fn column(self) -> String {
        format!("{}{}", self.name(), self.unit().column_suffix())
    }

    /// The key whose column has this name.
    pub(crate) fn of_column(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|key| key.column() == name)
    }

    /// The values that it takes, in words.
    pub(crate) fn range(self) -> String {
        match self.spec().kind {
            Kind::Text => "text".into(),
            Kind::Number(unit, least, f64::INFINITY) => format!("{} or more", unit.show(least)),
            Kind::Number(unit, least, most) => {
                format!("{} to {}", unit.show(least), unit.show(most))
            }
            Kind::Count(least, most) => format!("a whole number, {least} to {}", grouped(most)),
            Kind::Choice(choices) => choices.join(", "),
            Kind::Impedance => "an impedance with a positive real part".into(),
            Kind::Matrix => "two rows of two impedances".into(),
            Kind::Ports => "two port numbers".into(),
            Kind::File => "a path".into(),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
