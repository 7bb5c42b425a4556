//! The names by which a scenario picks a variant of an enum.

use crate::input::Connection;
use crate::input::tuner::DevicePort;
use crate::measurement::{Method, ReadingOrder};
use crate::monte_carlo::{Distribution, Sampler};
use crate::scenario::spec::{
    AnalyserConnection, CorrectionMode, EstimatorKind, InstrumentKind, MatchingMode, Package,
    Reference,
};

macro_rules! choices {
    ($($list:ident: $kind:ident { $($variant:ident $name:literal),* })*) => {
        /// A variant of any enum that a key can choose.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Choice { $($kind($kind)),* }

        impl Choice {
            $(pub(crate) const $list: &[Self] = &[$(Self::$kind($kind::$variant)),*];)*

            pub(crate) fn name(self) -> &'static str {
                match self {
                    $($(Self::$kind($kind::$variant) => $name,)*)*
                    // Only a stated spread can have one of the other shapes.
                    Self::Distribution(other) => other.name(),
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
    INSTRUMENTS: InstrumentKind {
        PowerMeter "power_meter", NetworkAnalyser "network_analyser", SlottedLine "slotted_line", Bridge "bridge"
    }
    ANALYSER_CONNECTIONS: AnalyserConnection { Reflection "reflection", Series "series" }
    METHODS: Method { Impedance "impedance", Admittance "admittance" }
    ESTIMATORS: EstimatorKind { Paper "paper", Weighted "weighted" }
    READING_ORDERS: ReadingOrder { Paper "paper", Mirrored "mirrored" }
    PACKAGES: Package { Ideal "ideal", Chip0402 "0402", Chip0603 "0603" }
    DISTRIBUTIONS: Distribution { Uniform "uniform", Triangular "triangular", Normal "normal" }
    MATCHING_MODES: MatchingMode { Each "each", Once "once", Fixed "fixed" }
    CONNECTIONS: Connection { Auto "auto", Series "series", Shunt "shunt" }
    DEVICE_PORTS: DevicePort { One "1", Two "2" }
    CORRECTION_MODES: CorrectionMode { None "none", Model "model" }
    REFERENCES: Reference { Actual "actual", Marked "marked" }
    SAMPLERS: Sampler { Random "random", Sobol "sobol", Reference "reference" }
}
