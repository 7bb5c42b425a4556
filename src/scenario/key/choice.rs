//! The names by which a scenario picks a variant of an enum.

use crate::input::Connection;
use crate::input::tuner::DevicePort;
use crate::measurement::{Method, ReadingOrder};
use crate::monte_carlo::{Distribution, Sampler};
use crate::scenario::spec::{
    AnalyserConnection, CorrectionMode, EstimatorKind, InstrumentKind, MatchingMode, Package,
    Reference,
};

/// What results call an estimator that a program gave. No file can choose it.
pub(crate) const OWN_ESTIMATOR: &str = "own";

macro_rules! choices {
    (@public [] $($rest:tt)*) => {};
    (@public [$public:ident $keys:literal] $kind:ident $($variant:ident $name:literal)*) => {
        #[doc = concat!("The choices of ", $keys, ".")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $public {
            $(#[doc = concat!("`\"", $name, "\"` in a scenario file.")] $variant),*
        }

        impl From<$public> for super::Choice {
            fn from(variant: $public) -> Self {
                Self::$kind(match variant { $($public::$variant => super::$kind::$variant),* })
            }
        }
    };
    ($($list:ident: $kind:ident $(as $public:ident for $keys:literal)? { $($variant:ident $name:literal),* })*) => {
        /// A variant of any enum that a key can choose.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Choice { $($kind($kind)),* }

        /// The same enums for programs, with only the variants that a key can choose.
        pub(crate) mod public {
            $(choices!(@public [$($public $keys)?] $kind $($variant $name)*);)*
        }

        impl Choice {
            $(pub(crate) const $list: &[Self] = &[$(Self::$kind($kind::$variant)),*];)*

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $($(Self::$kind($kind::$variant) => $name,)*)*
                    // Only a stated spread can have one of the other shapes.
                    Self::Distribution(other) => other.name(),
                    Self::EstimatorKind(EstimatorKind::Own) => OWN_ESTIMATOR,
                }
            }
        }

        $(impl From<$kind> for Choice {
            fn from(variant: $kind) -> Self {
                Self::$kind(variant)
            }
        }

        impl Chosen for $kind {
            fn of(choice: Choice) -> Option<Self> {
                if let Choice::$kind(variant) = choice { Some(variant) } else { None }
            }
        })*
    };
}

/// An enum that a key can choose from.
pub(crate) trait Chosen: Sized {
    fn of(choice: Choice) -> Option<Self>;
}

choices! {
    INSTRUMENTS: InstrumentKind as Instrument for "`instrument`" {
        PowerMeter "power_meter", NetworkAnalyser "network_analyser", SlottedLine "slotted_line", Bridge "bridge"
    }
    ANALYSER_CONNECTIONS: AnalyserConnection as AnalyserConnection for "`analyser.connection`" {
        Reflection "reflection", Series "series"
    }
    METHODS: Method as Method for "`method`" { Impedance "impedance", Admittance "admittance" }
    ESTIMATORS: EstimatorKind as BuiltInEstimator for "`estimator`" { Paper "paper", Weighted "weighted" }
    READING_ORDERS: ReadingOrder as ReadingOrder for "`reading_order`" { Paper "paper", Mirrored "mirrored" }
    PACKAGES: Package as Package for "`dut.package` and `standard.package`" {
        Ideal "ideal", Chip0402 "0402", Chip0603 "0603"
    }
    DISTRIBUTIONS: Distribution as Distribution for "`standard.distribution`" {
        Uniform "uniform", Triangular "triangular", Normal "normal"
    }
    MATCHING_MODES: MatchingMode as MatchingMode for "`matching.mode`" { Each "each", Once "once", Fixed "fixed" }
    CONNECTIONS: Connection { Auto "auto", Series "series", Shunt "shunt" }
    DEVICE_PORTS: DevicePort as DevicePort for "`matching.device_port`" { One "1", Two "2" }
    CORRECTION_MODES: CorrectionMode as CorrectionMode for "`correction.mode`" { None "none", Model "model" }
    REFERENCES: Reference as Reference for "`claim.reference`" { Actual "actual", Marked "marked" }
    SAMPLERS: Sampler as Sampler for "`run.sampler`" { Random "random", Sobol "sobol", Reference "reference" }
}
