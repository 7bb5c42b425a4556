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
    /// Correlations between uncertain keys.
    Correlations,
}

impl Kind {
    pub(crate) fn unit(self) -> Unit {
        match self {
            Self::Number(unit, ..) | Self::Unbounded(unit, ..) => unit,
            Self::Impedance | Self::Matrix => Unit::Ohm,
            _ => Unit::Plain,
        }
    }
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
    /// Whether it is a real number that describes hardware, and so can be uncertain.
    pub(crate) is_hardware: bool,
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

/// Makes the enum `Key`, a [`Declaration`] of each built-in key and its public constant from one list.
macro_rules! keys {
    (@some) => { None };
    (@some $value:expr) => { Some($value) };
    (@given) => { false };
    (@given $word:ident) => { true };
    (@constant [] $($rest:tt)*) => {};
    (@constant [$constant:ident $values:ty] $name:literal $help:literal $($default:literal)?) => {
        #[doc = concat!("`", $name, "`: ", $help, "." $(, " The default is `", $default, "`.")?)]
        pub const $constant: typed::Key<$values> = typed::Key::new($name);
    };
    ($spec:ident; $($key:ident $name:literal $(as $constant:ident<$values:ty>)? $(sizes $source:ident)? $(sets $root:ident$(.$field:ident)+)?
        $(describes $hardware:ident$(.$part:ident)+)?
        $(of $instrument:ident)?, $kind:expr $(, default $default:literal)?
        $(, search $edge:ident $from:literal..$to:literal)? $(, role $role:ident)?
        $(, listed $listed:ident)? $(, spelt $spelling:ident)? $(, called $phrase:literal)?,
        help $help:literal;)*) => {
        /// A scenario key.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Key {
            $($key,)*
            /// The size or the offset of an error source that the user states.
            Stated(StatedKey),
        }

        impl Key {
            /// The built-in keys. `Scenario::all_keys` adds those that a scenario states.
            pub(crate) const ALL: &[Self] = &[$(Self::$key),*];

            /// Its place in [`Key::ALL`] and in [`DECLARATIONS`], or else the stated key that it is.
            #[inline]
            pub(crate) fn position(self) -> Result<usize, StatedKey> {
                enum Ordinal { $($key),* }
                match self {
                    $(Self::$key => Ok(Ordinal::$key as usize),)*
                    Self::Stated(stated) => Err(stated),
                }
            }

            /// The key that gives a source its size.
            #[inline]
            pub(crate) const fn of_source(source: Source) -> Self {
                match source { $($(Source::$source => Self::$key,)?)* }
            }

            /// Sets this key's field. `None` for a value of another kind, which the key never reads.
            pub(crate) fn assign(self, value: &Value, $spec: &mut PointSpec) -> Option<()> {
                match self {
                    $(Self::$key => {
                        $($spec.rig.errors[Source::$source] = FromValue::from_value(value)?;)?
                        $($root$(.$field)+ = FromValue::from_value(value)?;)?
                        $($hardware$(.$part)+ = FromValue::from_value(value)?;)?
                    })*
                    Self::Stated(stated) => stated.assign(value, &mut $spec.rig.spreads)?,
                }
                Some(())
            }

            /// The number that a hardware key describes; `None` for a part that the rig lacks.
            pub(crate) fn hardware_in(self, $spec: &mut PointSpec) -> Option<&mut f64> {
                match self {
                    $($(Self::$key => Option::from(&mut $hardware$(.$part)+),)?)*
                    _ => None,
                }
            }
        }

        $(keys!(@constant [$($constant $values)?] $name $help $($default)?);)*

        pub(crate) static DECLARATIONS: &[Declaration] = &[$(Declaration {
            name: $name,
            source: keys!(@some $(Source::$source)?),
            instrument: keys!(@some $(InstrumentKind::$instrument)?),
            kind: $kind,
            is_hardware: keys!(@given $($hardware)?),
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
