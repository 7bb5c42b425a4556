//! Every scenario key, declared once. Parsing, sweeps, columns, `init` and the manual follow.

use super::choice::Choice;
use super::declaration::Edge::{Largest, Smallest};
use super::declaration::Kind::{
    Count, File, Impedance, Matrix, Number, OneOf, Ports, Text, TunerFile, Unbounded,
};
use super::declaration::{Declaration, Kind, Search};
use super::value::{FromValue, Value};
use crate::scenario::spec::{PointSpec, Source};
use crate::units::Spelling;
use crate::units::Unit::{
    Decibel, Farad, Henry, Hertz, Ohm, Plain, PowerRatio, Ratio, Second, Watt,
};

macro_rules! keys {
    (@some) => { None };
    (@some $value:expr) => { Some($value) };
    ($spec:ident; $($key:ident $name:literal $(sizes $source:ident)? $(sets $field:expr)?, $kind:expr
        $(, default $default:literal)? $(, search $edge:ident $from:literal..$to:literal)?,
        help $help:literal;)*) => {
        /// A scenario key. Its position is its place in [`DECLARATIONS`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Key { $($key),* }

        impl Key {
            pub(crate) const ALL: &[Self] = &[$(Self::$key),*];

            /// The key that gives a source its size.
            pub(crate) fn of_source(source: Source) -> Self {
                match source { $($(Source::$source => Self::$key,)?)* }
            }

            /// Sets this key's field. `None` for a value of another kind, which the key never reads.
            pub(crate) fn assign(self, value: &Value, $spec: &mut PointSpec) -> Option<()> {
                match self {
                    $(Self::$key => {
                        $($spec.rig.errors[Source::$source] = FromValue::from_value(value)?;)?
                        $($field = FromValue::from_value(value)?;)?
                    })*
                }
                Some(())
            }
        }

        pub(crate) static DECLARATIONS: &[Declaration] = &[$(Declaration {
            name: $name,
            kind: $kind,
            default: keys!(@some $($default)?),
            search: keys!(@some $(Search { edge: $edge, from: $from, to: $to })?),
            help: $help,
        }),*];
    };
}

const PACKAGE: Kind = OneOf(Choice::PACKAGES);
const INDUCTANCE: Kind = Number(Henry, 0.0, 0.1);
const QUALITY: Kind = Unbounded(Plain, 0.01, "lossless");
const SIGNED_OHMS: Kind = Number(Ohm, -1e9, 1e9);
const TOLERANCE: Kind = Number(Ratio, 0.0, 0.5);
const POWER_TOLERANCE: Kind = Number(PowerRatio, 0.0, 0.5);
const SWITCH_ERROR: Kind = Number(Decibel, 0.0, 3.0);
const LOSS: Kind = Number(Decibel, 0.0, 200.0);

// A key `sets` a field of the typed point, or `sizes` an error source.
// `search` gives the edge that `solve` looks for first, and the range that it looks in.
keys! {
    spec;

    Title "title" sets spec.title,
        Text,
        help "A name for reports";
    Frequency "frequency" sets spec.rig.frequency,
        Number(Hertz, 1e-3, 1e14), default "1 GHz", search Largest 1e5..1e11,
        help "The frequency of the measurement";
    Method "method" sets spec.rig.method,
        OneOf(Choice::METHODS), default "impedance",
        help "Series arms give Re Z; shunt arms give Re Y";
    Estimator "estimator" sets spec.estimator,
        OneOf(Choice::ESTIMATORS), default "paper",
        help "The paper's formulas, or a weighted fit of all six readings";

    InsertionLoss "two_port.insertion_loss" sets spec.rig.two_port.datasheet.insertion_loss_db,
        LOSS, default "1 dB", search Largest 0.01..100.0,
        help "Forward loss at 50 Ω, from a datasheet";
    Isolation "two_port.isolation" sets spec.rig.two_port.datasheet.isolation_db,
        LOSS, default "20 dB", search Largest 1.0..150.0,
        help "Reverse loss at 50 Ω";
    Vswr "two_port.vswr" sets spec.rig.two_port.datasheet.vswr,
        Number(Plain, 1.0, 1000.0), default "1.2", search Largest 1.0..100.0,
        help "VSWR of both ports";
    Delay "two_port.delay" sets spec.rig.two_port.datasheet.delay,
        Number(Second, 0.0, 1e-3), default "1 ns",
        help "Delay in both directions";
    ZMatrix "two_port.z" sets spec.rig.two_port.z,
        Matrix,
        help "[[z11, z12], [z21, z22]], in place of the datasheet figures";
    TwoPortFile "two_port.touchstone" sets spec.rig.two_port.file,
        File,
        help "A Touchstone file, in place of the datasheet figures";
    FilePorts "two_port.ports" sets spec.rig.two_port.ports,
        Ports, default "[1, 2]",
        help "The file's input port and output port";

    DutResistance "dut.resistance" sets spec.rig.dut.resistance,
        SIGNED_OHMS, default "50 ohm", search Smallest 1e-3..1e6,
        help "The unknown's marked resistance";
    DutPackage "dut.package" sets spec.rig.dut.package,
        PACKAGE, default "ideal",
        help "Its package, which adds parasitics";
    DutPackageInductance "dut.package_inductance" sets spec.rig.dut.package_inductance,
        Number(Henry, 0.0, 1e-3), search Largest 1e-13..1e-6,
        help "A package of your own: its series inductance, in place of the named one's";
    DutPackageCapacitance "dut.package_capacitance" sets spec.rig.dut.package_capacitance,
        Number(Farad, 0.0, 1e-3), search Largest 1e-16..1e-9,
        help "Likewise, its parallel capacitance";
    DutInductance "dut.inductance" sets spec.rig.dut.inductance,
        INDUCTANCE, default "0", search Largest 1e-12..1e-4,
        help "An inductor in series with it";
    DutInductorQ "dut.inductor_q" sets spec.rig.dut.inductor_q,
        QUALITY, default "lossless", search Smallest 1.0..1e6,
        help "That inductor's Q, or lossless";
    DutInductorFile "dut.inductor_touchstone" sets spec.rig.dut.inductor_file,
        File,
        help "The inductor's file, in place of inductance and inductor_q";
    DutReactance "dut.reactance" sets spec.rig.dut.reactance,
        SIGNED_OHMS, default "0", search Largest 1e-2..1e6,
        help "A further reactance in series";
    DutFile "dut.touchstone" sets spec.rig.dut.file,
        File,
        help "A one-port or a vendor's two-port file, in place of resistance and package";
    DutConnection "dut.connection" sets spec.rig.dut.connection,
        OneOf(Choice::CONNECTIONS), default "auto",
        help "How the part sits in a two-port file, where the data do not tell";

    StandardResistance "standard.resistance" sets spec.rig.standard.resistance,
        Number(Ohm, 1e-6, 1e9), default "50 ohm", search Smallest 1e-2..1e6,
        help "The standard's marked resistance";
    StandardPackage "standard.package" sets spec.rig.standard.package,
        PACKAGE, default "ideal",
        help "Its package, which adds parasitics";
    StandardPackageInductance "standard.package_inductance" sets spec.rig.standard.package_inductance,
        Number(Henry, 0.0, 1e-3), search Largest 1e-13..1e-6,
        help "A package of your own: its series inductance, in place of the named one's";
    StandardPackageCapacitance "standard.package_capacitance" sets spec.rig.standard.package_capacitance,
        Number(Farad, 0.0, 1e-3), search Largest 1e-16..1e-9,
        help "Likewise, its parallel capacitance";
    StandardInductance "standard.inductance" sets spec.rig.standard.inductance,
        INDUCTANCE, default "0", search Largest 1e-12..1e-4,
        help "An inductor in series with it";
    StandardInductorQ "standard.inductor_q" sets spec.rig.standard.inductor_q,
        QUALITY, default "lossless", search Smallest 1.0..1e6,
        help "That inductor's Q, or lossless";
    StandardReactance "standard.reactance" sets spec.rig.standard.reactance,
        SIGNED_OHMS, default "0", search Largest 1e-2..1e6,
        help "A further reactance in series";
    StandardFile "standard.touchstone" sets spec.rig.standard.file,
        File,
        help "A one-port or a vendor's two-port file, in place of resistance and package";
    StandardConnection "standard.connection" sets spec.rig.standard.connection,
        OneOf(Choice::CONNECTIONS), default "auto",
        help "How the part sits in a two-port file, where the data do not tell";
    StandardTolerance "standard.tolerance" sizes StandardTolerance,
        TOLERANCE, default "0", search Largest 1e-6..0.5,
        help "Half-width of the error in its real part";
    StandardDistribution "standard.distribution" sets spec.rig.standard_distribution,
        OneOf(Choice::DISTRIBUTIONS), default "uniform",
        help "That error's distribution; for normal, the tolerance is 2σ";

    FixtureResistance "fixture.resistance" sets spec.rig.fixture.resistance,
        Number(Ohm, 0.0, 1e9), default "0", search Largest 1e-3..1e6,
        help "In series with every arm";
    FixtureInductance "fixture.inductance" sets spec.rig.fixture.inductance,
        INDUCTANCE, default "0", search Largest 1e-12..1e-4,
        help "In series with every arm";
    FixtureCapacitance "fixture.capacitance" sets spec.rig.fixture.capacitance,
        Number(Farad, 0.0, 1e-3), default "0", search Largest 1e-15..1e-8,
        help "Across the two-port's input";
    FixtureShunt "fixture.shunt" sets spec.rig.fixture.shunt,
        Unbounded(Ohm, 1e-3, "none"), default "none", search Largest 0.1..1e5,
        help "A resistor across the two-port's input, which lowers the error at small Re Z";
    Repeatability "fixture.repeatability" sizes Repeatability,
        Number(Ohm, 0.0, 1e6), default "0", search Largest 1e-5..1e3,
        help "σ of the contact resistance, drawn for each reading";

    ResonatorQ "resonator.q" sets spec.rig.resonator_q,
        Number(Plain, 0.01, f64::INFINITY), search Smallest 1.0..1e6,
        help "The Q of a variable reactance that cancels the unknown's, or none";

    Mode "matching.mode" sets spec.rig.matching.mode,
        OneOf(Choice::MATCHING_MODES), default "each",
        help "Match for each reading, once for the direct arm, or not at all";
    TunerLoss "matching.loss" sets spec.rig.matching.law.loss_db,
        LOSS, default "0", search Largest 1e-7..20.0,
        help "The part of each tuner's loss that is on the device's side, and grows with reflection";
    TunerFarLoss "matching.far_loss" sets spec.rig.matching.law.far_loss_db,
        LOSS, default "0", search Largest 1e-4..50.0,
        help "The rest of its loss, which scales all six readings alike";
    TunerCentre "matching.centre" sets spec.rig.matching.law.centre,
        Impedance, default "50 ohm",
        help "The impedance at which a tuner loses least";
    TunerVswr "matching.vswr" sets spec.rig.matching.law.vswr,
        Unbounded(Plain, 1.0, "unlimited"), default "unlimited", search Smallest 1.0..1e4,
        help "The highest VSWR that a tuner can present, or unlimited";
    TunerCalibration "matching.file" sets spec.rig.matching.file,
        TunerFile,
        help "A Maury or Focus calibration, in place of loss, far_loss, centre and vswr";
    DevicePort "matching.device_port" sets spec.rig.matching.device_port,
        OneOf(Choice::DEVICE_PORTS), default "1",
        help "The calibration's port that faces the device";
    Residual "matching.residual" sizes Residual,
        Number(Plain, 0.0, 0.2), default "0", search Largest 1e-4..0.2,
        help "rms reflection that each tuning leaves, in mode each";
    SourceImpedance "matching.source" sets spec.rig.matching.source,
        Impedance, default "50 ohm",
        help "The input side's termination, in mode fixed";
    LoadImpedance "matching.load" sets spec.rig.matching.load,
        Impedance, default "50 ohm",
        help "The output side's termination, in mode fixed";

    SwitchLoss "switch.loss" sets spec.rig.switch_loss_db,
        LOSS, default "0", search Largest 1e-7..20.0,
        help "The switches and cables between each tuner and the rest, as a matched pad";
    SwitchImbalance "switch.imbalance" sizes SwitchImbalance,
        SWITCH_ERROR, default "0", search Largest 1e-6..3.0,
        help "Half-width of the uniform error in each arm's path";
    SwitchRepeatability "switch.repeatability" sizes SwitchRepeatability,
        SWITCH_ERROR, default "0", search Largest 1e-6..3.0,
        help "σ of the path's loss, drawn for each reading";
    SwitchIsolation "switch.isolation" sizes SwitchLeakage,
        Unbounded(Decibel, 0.0, "none"), default "none", search Smallest 20.0..200.0,
        help "How far below the generator the leakage round the arms lies, or none";

    Power "generator.power" sets spec.rig.power,
        Number(Watt, 1e-18, 1e4), default "10 mW", search Smallest 1e-12..100.0,
        help "The stated available power";
    PowerTolerance "generator.tolerance" sizes PowerTolerance,
        POWER_TOLERANCE, default "0", search Largest 1e-6..0.5,
        help "Half-width of the uniform error in that power";
    Drift "generator.drift" sizes Drift,
        POWER_TOLERANCE, default "0", search Largest 1e-6..0.5,
        help "σ of the power's linear change from the first reading to the sixth";

    Noise "meter.noise" sizes Noise,
        Number(PowerRatio, 0.0, 1.0), default "0", search Largest 1e-6..1.0,
        help "σ of a reading, relative to it; it may be in dB";
    Floor "meter.floor" sizes Floor,
        Number(Watt, 0.0, 100.0), default "0", search Largest 1e-15..1.0,
        help "σ of a reading at zero power";
    Zero "meter.zero" sizes Zero,
        Number(Watt, 0.0, 100.0), default "0", search Largest 1e-15..1.0,
        help "σ of an offset common to the six readings";
    Nonlinearity "meter.nonlinearity" sizes Nonlinearity,
        POWER_TOLERANCE, default "0", search Largest 1e-6..0.5,
        help "Smooth compression, the same in all six readings: its half-width at full power. Not a datasheet's linearity";
    Linearity "meter.linearity" sizes Linearity,
        POWER_TOLERANCE, default "0", search Largest 1e-6..0.5,
        help "A datasheet's linearity, or half a display step: the half-width of each reading's own error, which averaging leaves; it may be in dB";
    Averages "meter.averages" sets spec.rig.averages,
        Count(1, 1_000_000_000), default "1", search Smallest 1.0..1e6,
        help "Samples in a reading; noise and floor fall as its square root";

    CorrectionMode "correction.mode" sets spec.rig.correction,
        OneOf(Choice::CORRECTION_MODES), default "none",
        help "With model, the bias that this scenario's noise-free rig predicts is taken off";
    CorrectionTolerance "correction.tolerance" sizes Correction,
        Number(Ratio, 0.0, 1.0), default "0", search Largest 1e-6..1.0,
        help "Half-width of the uniform error in each of the correction's two terms";

    Limit "claim.limit" sets spec.claim.limit,
        Number(Ratio, 1e-9, 1e3), default "5 %", search Smallest 1e-6..1e3,
        help "The error that the claim allows";
    Coverage "claim.coverage" sets spec.claim.coverage,
        Number(Ratio, 0.01, 0.999_999), default "95 %", search Largest 0.5..0.9999,
        help "The share of measurements that must keep within it";
    Reference "claim.reference" sets spec.reference,
        OneOf(Choice::REFERENCES), default "actual",
        help "Errors are against the whole arm's real part, or against dut.resistance";

    Trials "run.trials" sets spec.run.trials,
        Count(1, 100_000_000_000), default "100000",
        help "Trials at each point";
    Seed "run.seed" sets spec.run.seed,
        Count(0, (1 << 53) - 1), default "1",
        help "The seed of every draw";
    Sampler "run.sampler" sets spec.run.sampler,
        OneOf(Choice::SAMPLERS), default "random",
        help "Pseudo-random draws, scrambled Sobol points, or the slow, plain code that checks both";
    Precision "run.precision" sets spec.run.precision,
        Number(Ratio, 1e-12, 1e3),
        help "Stop before run.trials once the bound's interval is this narrow";
}

impl Key {
    /// Which of a datasheet's spellings the key takes. The size of an error source may have a ±.
    pub(crate) fn spelling(self) -> Spelling {
        match self {
            Self::Vswr | Self::TunerVswr => Spelling::Vswr,
            Self::Residual => Spelling::Reflection,
            Self::DutInductorQ | Self::StandardInductorQ | Self::ResonatorQ => Spelling::Rating,
            Self::SwitchIsolation => Spelling::Rating,
            Self::Limit => Spelling::Spread,
            _ if Source::ALL.iter().any(|&source| Self::of_source(source) == self) => {
                Spelling::Spread
            }
            _ if self.unit() == Decibel => Spelling::Rating,
            _ => Spelling::Exact,
        }
    }
}
