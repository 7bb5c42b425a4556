//! Every result that a table can hold, declared once: its name, its units and its label.

use crate::units::Unit::{self, Decibel, Ohm, Plain, Ratio, Siemens, Watt};

const PERCENT: &[Unit] = &[Ratio];
const PLAIN: &[Unit] = &[Plain];
const REAL_PART: &[Unit] = &[Ohm, Siemens];
const POWER: &[Unit] = &[Watt];

macro_rules! measures {
    ($($measure:ident $stem:literal $units:expr, $label:literal;)*) => {
        /// A result that a column holds. The column's name is its stem, then the suffix of its unit.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Measure { $($measure),* }

        impl Measure {
            pub(super) const ALL: &[Self] = &[$(Self::$measure),*];

            pub(super) fn stem(self) -> &'static str {
                match self { $(Self::$measure => $stem),* }
            }

            /// The units that it comes in, the usual one first.
            pub(super) fn units(self) -> &'static [Unit] {
                match self { $(Self::$measure => $units),* }
            }

            /// Its name as it reads within a sentence.
            pub(crate) fn in_words(self) -> &'static str {
                match self { $(Self::$measure => $label),* }
            }
        }
    };
}

measures! {
    Actual "actual" REAL_PART, "true real part";
    Trials "trials" PLAIN, "trials";
    Failed "failed" PLAIN, "failed trials";
    Bias "bias" PERCENT, "bias";
    Deviation "std" PERCENT, "standard deviation";
    Bound "bound" PERCENT, "error bound";
    BoundLow "bound_low" PERCENT, "bound's interval from";
    BoundHigh "bound_high" PERCENT, "bound's interval to";
    BoundBefore "bound_before" PERCENT, "error bound before";
    Within "within" PERCENT, "trials within the limit";
    Verdict "verdict" PLAIN, "verdict";
    Note "note" PLAIN, "note";
    Pareto "pareto" PLAIN, "on the Pareto front";

    Trial "trial" PLAIN, "trial";
    Error "error" PERCENT, "error";
    GeneratorPower "pg" POWER, "generator power";
    StandardResistance "r0" &[Ohm], "standard's resistance";
    StandardConductance "g0" &[Siemens], "standard's conductance";
    ForwardUnknown "p1x" POWER, "forward power, unknown";
    ForwardStandard "p10" POWER, "forward power, standard";
    ForwardDirect "p1" POWER, "forward power, direct";
    ReverseUnknown "p2x" POWER, "reverse power, unknown";
    ReverseStandard "p20" POWER, "reverse power, standard";
    ReverseDirect "p2" POWER, "reverse power, direct";

    KUnknown "k_x" PLAIN, "K with the unknown";
    KStandard "k_0" PLAIN, "K with the standard";
    KDirect "k_direct" PLAIN, "K direct";
    Resistance "re_z" &[Ohm], "Re Z";
    Reactance "im_z" &[Ohm], "Im Z";
    Conductance "re_y" &[Siemens], "Re Y";
    Repeats "n" PLAIN, "measurements";
    Scatter "sd" REAL_PART, "standard deviation";
    Uncertainty "u" &[Ratio, Ohm, Siemens], "standard uncertainty";
    Low "low" REAL_PART, "interval from";
    High "high" REAL_PART, "interval to";
    Consistency "consistency_p" PLAIN, "p-value of consistency";
    Correction "correction" REAL_PART, "correction";
    Conformance "conformance" PERCENT, "probability of conformance";
    Decision "decision" PLAIN, "decision";

    Source "source" PLAIN, "source";
    Share "share" PERCENT, "share of the variance";
    SobolFirst "sobol_first" PLAIN, "first-order Sobol index";
    SobolTotal "sobol_total" PLAIN, "total Sobol index";
    SobolFirstLow "sobol_first_low" PLAIN, "first-order index from";
    SobolFirstHigh "sobol_first_high" PLAIN, "first-order index to";
    SobolTotalLow "sobol_total_low" PLAIN, "total index from";
    SobolTotalHigh "sobol_total_high" PLAIN, "total index to";
    Combined "combined" PERCENT, "combined standard uncertainty";
    CramerRao "cramer_rao" PERCENT, "Cramér–Rao bound";
    LinearCheck "linear_check" PLAIN, "linear check";
    Stated "stated" PLAIN, "stated size";
    Distribution "distribution" PLAIN, "distribution";
    Divisor "divisor" PLAIN, "divisor";
    Sensitivity "sensitivity" PLAIN, "sensitivity (% per stated unit)";
    Freedom "dof" PLAIN, "degrees of freedom";
    EffectiveFreedom "effective_dof" PLAIN, "effective degrees of freedom";
    Expanded "expanded" PERCENT, "expanded uncertainty";

    Key "key" PLAIN, "key";
    ShareLow "share_low" PERCENT, "share's interval from";
    ShareHigh "share_high" PERCENT, "share's interval to";
    Direction "direction" PLAIN, "better direction";
    KeepFrom "keep_from" PLAIN, "keep from";
    KeepTo "keep_to" PLAIN, "keep to";

    Outcome "outcome" PLAIN, "kind of limit";
    HoldsFrom "holds_from" &Unit::ALL, "holds from";
    HoldsTo "holds_to" &Unit::ALL, "holds to";
    Windows "windows" PLAIN, "ranges that hold";

    StabilityFactor "k" PLAIN, "K";
    CoverageFactor "k" PLAIN, "coverage factor k";
    Forward "s21" &[Decibel], "S21";
    Reverse "s12" &[Decibel], "S12";
}

impl Measure {
    /// The six readings, in the order of their names.
    pub(super) const READINGS: [Self; 6] = [
        Self::ForwardUnknown,
        Self::ForwardStandard,
        Self::ForwardDirect,
        Self::ReverseUnknown,
        Self::ReverseStandard,
        Self::ReverseDirect,
    ];

    /// The bound, and the ends of its interval.
    pub(crate) const BOUNDS: [Self; 3] = [Self::Bound, Self::BoundLow, Self::BoundHigh];

    /// The name of its column in its usual unit, like `bound_pct`.
    pub(crate) fn name(self) -> String {
        format!("{}{}", self.stem(), self.units()[0].column_suffix())
    }

    /// The two results that are the ends of its interval.
    pub(crate) fn interval(self) -> Option<[Self; 2]> {
        Some(match self {
            Self::Bound => [Self::BoundLow, Self::BoundHigh],
            Self::Share => [Self::ShareLow, Self::ShareHigh],
            Self::Resistance | Self::Conductance => [Self::Low, Self::High],
            Self::SobolFirst => [Self::SobolFirstLow, Self::SobolFirstHigh],
            Self::SobolTotal => [Self::SobolTotalLow, Self::SobolTotalHigh],
            _ => return None,
        })
    }
}
