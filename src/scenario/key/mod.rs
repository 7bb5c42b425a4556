//! What is known of a key, and finding one by name.

pub(crate) mod choice;
pub(crate) mod declaration;
pub(crate) mod figure;
pub(crate) mod file;
pub(crate) mod info;
pub(crate) mod key_value;
pub(crate) mod list;
pub(crate) mod numbers;
pub(crate) mod spelling;
pub(crate) mod stated;
pub(crate) mod typed;
pub(crate) mod value;

use std::fmt;

use crate::diagnostic::{Error, Result, nearest, quoted};
use crate::scenario::spec::InstrumentKind;
use crate::units::number::grouped;
use crate::units::{Spelling, Unit};
use declaration::{Declaration, Kind, Role};
use list::{DECLARATIONS, Key};

impl Key {
    /// The key of this name, or an error that suggests the nearest.
    pub(crate) fn named(name: &str) -> Result<Self> {
        if Self::is_in_stated_table(name) {
            return Self::stated_named(name);
        }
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
                format!("{hint}`rollett init --preset NAME` lists the keys of each instrument"),
            )
        })
    }

    #[inline]
    pub(crate) fn declaration(self) -> &'static Declaration {
        self.position().map_or_else(|stated| &stated.0.declaration, |at| &DECLARATIONS[at])
    }

    pub(crate) fn name(self) -> &'static str {
        self.declaration().name
    }

    /// The TOML table, empty at the top level, and the name within it.
    pub(crate) fn table_and_leaf(self) -> (&'static str, &'static str) {
        self.name().split_once('.').unwrap_or(("", self.name()))
    }

    /// Its name in a sentence, unless its own reads as words once its dots and underscores are gone.
    pub(crate) fn phrase(self) -> Option<&'static str> {
        self.declaration().phrase
    }

    /// Which of a datasheet's spellings it takes. The size of an error source may have a ±.
    pub(crate) fn spelling(self) -> Spelling {
        match self.declaration() {
            Declaration { spelling: Some(spelling), .. } => *spelling,
            Declaration { source: Some(_), .. } => Spelling::Spread,
            _ if self.unit() == Unit::Decibel => Spelling::Rating,
            _ => Spelling::Exact,
        }
    }

    pub(crate) fn role(self) -> Option<Role> {
        self.declaration().source.map(|_| Role::Flaw).or(self.declaration().role)
    }

    /// Whether it states an imperfection of the hardware, which its default leaves out.
    pub(crate) fn is_flaw(self) -> bool {
        self.role() == Some(Role::Flaw)
    }

    /// Whether it can have an effect on this instrument.
    #[inline]
    pub(crate) fn serves(self, instrument: InstrumentKind) -> bool {
        self.declaration().instrument.is_none_or(|served| served == instrument)
    }

    /// Whether it describes the unknown.
    pub(crate) fn is_of_dut(self) -> bool {
        self.name().starts_with("dut.")
    }

    pub(crate) fn is_of_two_port(self) -> bool {
        self.name().starts_with("two_port.")
    }

    pub(crate) fn is_of_meter(self) -> bool {
        self.name().starts_with("meter.")
    }

    pub(crate) fn is_of_claim(self) -> bool {
        self.name().starts_with("claim.")
    }

    /// Whether it says how to run the trials, and nothing of the rig.
    pub(crate) fn is_of_run(self) -> bool {
        self.name().starts_with("run.")
    }

    pub(crate) fn unit(self) -> Unit {
        self.declaration().kind.unit()
    }

    pub(crate) fn is_numeric(self) -> bool {
        matches!(self.declaration().kind, Kind::Number(..) | Kind::Unbounded(..) | Kind::Count(..))
    }

    pub(crate) fn names_a_file(self) -> bool {
        matches!(self.declaration().kind, Kind::File | Kind::TunerFile)
    }

    pub(crate) fn is_whole(self) -> bool {
        matches!(self.declaration().kind, Kind::Count(..))
    }

    /// Whether points of one run may differ in it.
    pub(crate) fn can_sweep(self) -> bool {
        !self.is_of_run()
            && !matches!(
                self.declaration().kind,
                Kind::Text | Kind::Matrix | Kind::Ports | Kind::Correlations
            )
    }

    /// The name of its column: `meter.noise_pct`.
    pub(crate) fn column(self) -> String {
        format!("{}{}", self.name(), self.unit().column_suffix())
    }

    /// The key whose column has this name.
    pub(crate) fn of_column(name: &str) -> Option<Self> {
        if Self::is_in_stated_table(name) {
            return Self::stated_of_column(name);
        }
        Self::ALL.iter().copied().find(|key| key.column() == name)
    }

    /// The values that it takes, in words.
    pub(crate) fn range(self) -> String {
        match self.declaration().kind {
            Kind::Text => "text".into(),
            Kind::Number(unit, least, f64::INFINITY) | Kind::Unbounded(unit, least, _) => {
                format!("{} or more", unit.show(least))
            }
            Kind::Number(unit, least, most) => {
                format!("{} to {}", unit.show(least), unit.show(most))
            }
            Kind::Count(least, most) => format!("a whole number, {least} to {}", grouped(most)),
            Kind::OneOf(choices) => {
                choices.iter().map(|choice| choice.name()).collect::<Vec<_>>().join(", ")
            }
            Kind::Impedance => "an impedance with a positive real part".into(),
            Kind::Matrix => "two rows of two impedances".into(),
            Kind::Ports => "two port numbers".into(),
            Kind::File | Kind::TunerFile => "a path".into(),
            Kind::Correlations => "a list of { keys, r }, or none".into(),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
