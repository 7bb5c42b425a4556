//! What is declared of each key.

use super::choice::Choice;
use crate::scenario::spec::{InstrumentKind, Source};
use crate::units::{Spelling, Unit};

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

/// What a key's value means for the accuracy, compared with its default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// An imperfection of the hardware, which the default leaves out.
    Flaw,
    /// A harder task or a cruder procedure than the default's.
    Burden,
}

/// When a verdict lists a key among its assumptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Listed {
    /// Not at its default, which only picks the paper's own procedure, or adds nothing to a part.
    IfChanged,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) name: &'static str,
    /// The source of random error whose size it gives. Every such key is a [`Role::Flaw`].
    pub(crate) source: Option<Source>,
    /// The only instrument that it has an effect on.
    pub(crate) instrument: Option<InstrumentKind>,
    pub(crate) kind: Kind,
    pub(crate) default: Option<&'static str>,
    /// The edge that `solve` looks for first, and the range that it looks in.
    pub(crate) search: Option<Search>,
    pub(crate) role: Option<Role>,
    pub(crate) listed: Option<Listed>,
    /// The datasheet spelling that it takes, where its unit and its source do not tell.
    pub(crate) spelling: Option<Spelling>,
    /// Its name in a sentence, where its own does not read as words without its dots and underscores.
    pub(crate) phrase: Option<&'static str>,
    pub(crate) help: &'static str,
}

/// Makes the enum `Key` and a [`Declaration`] of each key from one list.
macro_rules! keys {
    (@some) => { None };
    (@some $value:expr) => { Some($value) };
    ($spec:ident; $($key:ident $name:literal $(sizes $source:ident)? $(sets $root:ident$(.$field:ident)+)?
        $(of $instrument:ident)?, $kind:expr $(, default $default:literal)?
        $(, search $edge:ident $from:literal..$to:literal)? $(, role $role:ident)?
        $(, listed $listed:ident)? $(, spelt $spelling:ident)? $(, called $phrase:literal)?,
        help $help:literal;)*) => {
        /// A scenario key. Its position is its place in [`DECLARATIONS`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Key { $($key),* }

        impl Key {
            pub(crate) const ALL: &[Self] = &[$(Self::$key),*];

            /// The key that gives a source its size.
            pub(crate) const fn of_source(source: Source) -> Self {
                match source { $($(Source::$source => Self::$key,)?)* }
            }

            /// Sets this key's field. `None` for a value of another kind, which the key never reads.
            pub(crate) fn assign(self, value: &Value, $spec: &mut PointSpec) -> Option<()> {
                match self {
                    $(Self::$key => {
                        $($spec.rig.errors[Source::$source] = FromValue::from_value(value)?;)?
                        $($root$(.$field)+ = FromValue::from_value(value)?;)?
                    })*
                }
                Some(())
            }
        }

        pub(crate) static DECLARATIONS: &[Declaration] = &[$(Declaration {
            name: $name,
            source: keys!(@some $(Source::$source)?),
            instrument: keys!(@some $(InstrumentKind::$instrument)?),
            kind: $kind,
            default: keys!(@some $($default)?),
            search: keys!(@some $(Search { edge: $edge, from: $from, to: $to })?),
            role: keys!(@some $(Role::$role)?),
            listed: keys!(@some $(Listed::$listed)?),
            spelling: keys!(@some $(Spelling::$spelling)?),
            phrase: keys!(@some $($phrase)?),
            help: $help,
        }),*];
    };
}
pub(super) use keys;
