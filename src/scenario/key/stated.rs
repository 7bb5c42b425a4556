//! The keys of the error sources that a user states. They are declared when they are first named.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use super::declaration::{Declaration, Edge, Kind, Listed, Role, Search};
use super::value::Value;
use crate::scenario::spec::InstrumentKind;
use crate::scenario::spread::{Amount, Hardware, Spread};
use crate::units::number::shifted;
use crate::units::{Spelling, Unit};

/// The table of the uncertain keys.
pub(crate) const UNCERTAIN: &str = "uncertain";

/// The table of the errors of readings.
pub(crate) const ERROR: &str = "error";

/// The last word of an offset's key.
pub(crate) const OFFSET: &str = "offset";

/// What a stated source is an error of.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject<'a> {
    Hardware(Hardware, &'static Declaration),
    /// The readings. The user has given the error this name.
    Readings(&'a str),
}

/// Which number of a stated source a key is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Size,
    Offset,
}

#[derive(Debug)]
pub(crate) struct StatedDeclaration {
    pub(crate) declaration: Declaration,
    pub(crate) subject: Subject<'static>,
    pub(crate) part: Part,
    unit: Unit,
    /// The source before it has any size or offset.
    pub(crate) blank: Spread,
}

/// The size or the offset of a stated source, in one of the units that it takes.
///
/// Keys of one name are equal whatever their units, so one replaces the other in a scenario.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StatedKey(pub(crate) &'static StatedDeclaration);

impl PartialEq for StatedKey {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for StatedKey {}

impl PartialOrd for StatedKey {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for StatedKey {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.declaration.name.cmp(other.0.declaration.name)
    }
}

impl Subject<'_> {
    /// The units that its spread takes: a ratio first, and last that of a number without a unit.
    pub(crate) fn units(self) -> Vec<Unit> {
        match self {
            Self::Hardware(_, described) => match described.kind.unit() {
                Unit::Watt => vec![Unit::PowerRatio, Unit::Watt],
                unit => vec![Unit::Ratio, unit],
            },
            Self::Readings(_) => vec![Unit::Ratio, Unit::Watt, Unit::Decibel],
        }
    }

    fn source_name(self) -> String {
        match self {
            Self::Hardware(_, described) => format!("{UNCERTAIN}.{}", described.name),
            Self::Readings(name) => format!("{ERROR}.{name}"),
        }
    }

    /// The largest size in a unit, and the range in which `solve` looks for a limit.
    fn limits(self, unit: Unit) -> (f64, [f64; 2]) {
        match (self, unit) {
            (Self::Readings(_), Unit::Decibel) => (3.0, [1e-6, 3.0]),
            (Self::Readings(_), Unit::Watt) => (100.0, [1e-15, 1.0]),
            (Self::Readings(_), _) => (1.0, [1e-6, 1.0]),
            (Self::Hardware(..), Unit::Ratio | Unit::PowerRatio) => (100.0, [1e-5, 10.0]),
            (Self::Hardware(_, described), _) => {
                let most = match described.kind {
                    Kind::Number(_, _, most) if most.is_finite() => most,
                    _ => 1e9,
                };
                let to = described.search.map_or(most, |search| search.to);
                (most, [shifted(to, -9), to])
            }
        }
    }
}

impl StatedKey {
    /// Results name their keys by `&'static str`, so each declaration is made once and never freed.
    pub(crate) fn new(subject: Subject<'_>, part: Part, unit: Unit) -> Self {
        static DECLARED: LazyLock<Mutex<HashMap<(String, u8), StatedKey>>> =
            LazyLock::new(Mutex::default);
        let name = match part {
            Part::Size => subject.source_name(),
            Part::Offset => format!("{}.{OFFSET}", subject.source_name()),
        };
        let mut declared = DECLARED.lock().unwrap_or_else(PoisonError::into_inner);
        *declared.entry((name, unit as u8)).or_insert_with_key(|(name, _)| {
            Self(Box::leak(Box::new(declare(name.clone().leak(), subject, part, unit))))
        })
    }

    pub(crate) fn in_unit(self, unit: Unit) -> Self {
        if unit == self.0.unit { self } else { Self::new(self.0.subject, self.0.part, unit) }
    }

    /// The name of its source, which is also that of the source's size.
    pub(crate) fn source_name(self) -> &'static str {
        self.0.blank.name
    }

    /// Sets its number in the spread of its source, which is added if it is new.
    pub(super) fn assign(self, value: &Value, spreads: &mut Vec<Spread>) -> Option<()> {
        let amount = Amount { number: value.number()?, unit: self.0.unit };
        let position = spreads.binary_search_by_key(&self.source_name(), |spread| spread.name);
        let position = position.unwrap_or_else(|position| {
            spreads.insert(position, self.0.blank);
            position
        });
        let spread = &mut spreads[position];
        match self.0.part {
            Part::Size => spread.size = amount,
            Part::Offset => spread.offset = amount,
        }
        spread.take_form(value.form().unwrap_or_default());
        Some(())
    }
}

fn declare(name: &'static str, subject: Subject<'_>, part: Part, unit: Unit) -> StatedDeclaration {
    let source_name = match part {
        Part::Size => name,
        Part::Offset => &name[..name.len() - OFFSET.len() - 1],
    };
    let (subject, hardware, instrument) = match subject {
        Subject::Hardware(hardware, described) => {
            (Subject::Hardware(hardware, described), Some(hardware), described.instrument)
        }
        Subject::Readings(_) => {
            let own_name = &source_name[ERROR.len() + 1..];
            (Subject::Readings(own_name), None, Some(InstrumentKind::PowerMeter))
        }
    };
    let (most, [from, to]) = subject.limits(unit);
    let (least, spelling, help) = match part {
        Part::Size => (0.0, Spelling::Spread, "The half-width or the σ of an error that you state"),
        Part::Offset => (-most, Spelling::Exact, "The fixed part of an error that you state"),
    };
    let declaration = Declaration {
        name,
        source: None,
        instrument,
        kind: Kind::Number(unit, least, most),
        is_hardware: false,
        default: Some("0"),
        search: Some(Search { edge: Edge::Largest, from, to }),
        role: Some(Role::Flaw),
        listed: Some(Listed::IfChanged),
        spelling: Some(spelling),
        phrase: None,
        help,
    };
    StatedDeclaration {
        declaration,
        subject,
        part,
        unit,
        blank: Spread::new(source_name, hardware),
    }
}
