//! Every scenario key, declared once. Parsing, sweeps, columns, `init` and the manual follow.

use std::path::PathBuf;

use super::choice::Choice;
use super::choice::public::*;
use super::declaration::Edge::{Largest, Smallest};
use super::declaration::Kind::{
    Correlations, Count, File, Impedance, Matrix, Number, OneOf, Ports, Text, TunerFile, Unbounded,
};
use super::declaration::{Declaration, Kind, Listed, Role, Search, keys};
use super::stated::StatedKey;
use super::typed;
use super::value::{FromValue, Value};
use crate::input::{Connection, Touchstone};
use crate::network::{Complex64, TwoPort};
use crate::scenario::spec::{InstrumentKind, PointSpec, Source};
use crate::units::Spelling;
use crate::units::Unit::{
    Decibel, Farad, Henry, Hertz, Metre, Ohm, Plain, PowerRatio, Ratio, Second, Siemens, Watt,
};

const PACKAGE: Kind = OneOf(Choice::PACKAGES);
const INDUCTANCE: Kind = Number(Henry, 0.0, 0.1);
const QUALITY: Kind = Unbounded(Plain, 0.01, "lossless");
const SIGNED_OHMS: Kind = Number(Ohm, -1e9, 1e9);
const TOLERANCE: Kind = Number(Ratio, 0.0, 0.5);
const POWER_TOLERANCE: Kind = Number(PowerRatio, 0.0, 0.5);
const SMALL_DECIBELS: Kind = Number(Decibel, 0.0, 3.0);
const SUPPRESSION: Kind = Unbounded(Decibel, 0.0, "none");
const CAPACITANCE: Kind = Number(Farad, 0.0, 1e-3);
const LOSS: Kind = Number(Decibel, 0.0, 200.0);

// Programs know a key `as` a constant, with the type of its values. It `sets` a field of the typed
// point, `describes` hardware by such a field, or `sizes` an error source. `Declaration` explains the rest.
keys! {
    spec;

    Title "title" as TITLE<String> sets spec.title,
        Text,
        help "The scenario's name, as shown in reports";
    Frequency "frequency" as FREQUENCY<f64> sets spec.rig.frequency,
        Number(Hertz, 1e-3, 1e14), default "1 GHz", search Largest 1e5..1e11,
        help "The frequency of the measurement";
    Method "method" as METHOD<Method> sets spec.rig.method,
        OneOf(Choice::METHODS), default "impedance", listed IfChanged,
        help "What is measured: impedance puts the arms in series and gives Re Z; admittance puts them in shunt and gives Re Y";
    Estimator "estimator" as ESTIMATOR<BuiltInEstimator> sets spec.estimator of PowerMeter,
        OneOf(Choice::ESTIMATORS), default "paper", listed IfChanged,
        help "How the result is computed from the six power readings: by the paper's formulas, or by a weighted fit of all six";
    Instrument "instrument" as INSTRUMENT<Instrument> sets spec.rig.instrument,
        OneOf(Choice::INSTRUMENTS), default "power_meter", listed IfChanged,
        help "The instrument: the paper's method with a power meter, or a rival instrument that measures the unknown directly";
    ReadingOrder "reading_order" as READING_ORDER<ReadingOrder> sets spec.rig.reading_order of PowerMeter,
        OneOf(Choice::READING_ORDERS), default "paper", listed IfChanged,
        help "The order of the six readings: paper is p1x p10 p1 p2x p20 p2; mirrored is p1x p10 p1 p2 p20 p2x, which counters drift";
    Correlation "correlation" sets spec.rig.correlations,
        Correlations,
        help "Which uncertain keys are correlated, and how strongly";

    InsertionLoss "two_port.insertion_loss" as TWO_PORT_INSERTION_LOSS<f64> describes spec.rig.two_port.datasheet.insertion_loss_db of PowerMeter,
        LOSS, default "1 dB", search Largest 0.01..100.0,
        help "The two-port's forward loss at 50 Ω, from its datasheet";
    Isolation "two_port.isolation" as TWO_PORT_ISOLATION<f64> describes spec.rig.two_port.datasheet.isolation_db of PowerMeter,
        LOSS, default "20 dB", search Largest 1.0..150.0,
        help "The two-port's reverse loss at 50 Ω, from its datasheet";
    Vswr "two_port.vswr" as TWO_PORT_VSWR<f64> describes spec.rig.two_port.datasheet.vswr of PowerMeter,
        Number(Plain, 1.0, 1000.0), default "1.2", search Largest 1.0..100.0,
        spelt Vswr, called "two-port VSWR",
        help "The VSWR at both ports of the two-port";
    Delay "two_port.delay" as TWO_PORT_DELAY<f64> describes spec.rig.two_port.datasheet.delay of PowerMeter,
        Number(Second, 0.0, 1e-3), default "1 ns",
        help "The delay through the two-port, the same in both directions";
    ZMatrix "two_port.z" as TWO_PORT_Z<TwoPort> sets spec.rig.two_port.z of PowerMeter,
        Matrix,
        help "The two-port's Z-matrix, in place of the datasheet figures: a row with z11 and z12, then a row with z21 and z22";
    TwoPortFile "two_port.touchstone" as TWO_PORT_TOUCHSTONE<Touchstone> sets spec.rig.two_port.file of PowerMeter,
        File, called "two-port file",
        help "A Touchstone file of the two-port, in place of the datasheet figures";
    FilePorts "two_port.ports" as TWO_PORT_PORTS<[usize; 2]> sets spec.rig.two_port.ports of PowerMeter,
        Ports, default "[1, 2]", listed IfChanged,
        help "The ports of the two-port's Touchstone file that serve as the input and the output";

    DutResistance "dut.resistance" as DUT_RESISTANCE<f64> describes spec.rig.dut.resistance,
        SIGNED_OHMS, default "50 ohm", search Smallest 1e-3..1e6,
        help "The marked (nominal) resistance of the unknown, which is the part being measured";
    DutPackage "dut.package" as DUT_PACKAGE<Package> sets spec.rig.dut.package,
        PACKAGE, default "ideal",
        help "The unknown's chip package, which adds parasitic inductance and capacitance";
    DutPackageInductance "dut.package_inductance" as DUT_PACKAGE_INDUCTANCE<f64> describes spec.rig.dut.package_inductance,
        Number(Henry, 0.0, 1e-3), search Largest 1e-13..1e-6,
        help "The series inductance of the unknown's package, in place of the value that dut.package gives";
    DutPackageCapacitance "dut.package_capacitance" as DUT_PACKAGE_CAPACITANCE<f64> describes spec.rig.dut.package_capacitance,
        CAPACITANCE, search Largest 1e-16..1e-9,
        help "The parallel capacitance of the unknown's package, in place of the value that dut.package gives";
    DutInductance "dut.inductance" as DUT_INDUCTANCE<f64> describes spec.rig.dut.inductance,
        INDUCTANCE, default "0", search Largest 1e-12..1e-4, role Burden, listed IfChanged,
        help "The inductance of an inductor in series with the unknown";
    DutInductorQ "dut.inductor_q" as DUT_INDUCTOR_Q<f64> describes spec.rig.dut.inductor_q,
        QUALITY, default "lossless", search Smallest 1.0..1e6,
        role Flaw, spelt Rating, called "DUT inductor Q",
        help "The Q of the inductor in series with the unknown, or lossless";
    DutInductorFile "dut.inductor_touchstone" as DUT_INDUCTOR_TOUCHSTONE<Touchstone> sets spec.rig.dut.inductor_file,
        File, role Burden, called "DUT inductor file",
        help "A Touchstone file of the inductor in series with the unknown, in place of dut.inductance and dut.inductor_q";
    DutReactance "dut.reactance" as DUT_REACTANCE<f64> describes spec.rig.dut.reactance,
        SIGNED_OHMS, default "0", search Largest 1e-2..1e6, role Burden, listed IfChanged,
        help "A further reactance in series with the unknown";
    DutFile "dut.touchstone" as DUT_TOUCHSTONE<Touchstone> sets spec.rig.dut.file,
        File, called "DUT file",
        help "A Touchstone file of the unknown (a one-port, or a vendor's two-port), in place of dut.resistance and dut.package";
    DutConnection "dut.connection" as DUT_CONNECTION<Connection> sets spec.rig.dut.connection,
        OneOf(Choice::CONNECTIONS), default "auto", listed IfChanged,
        help "Whether the unknown is in series or in shunt in its two-port file. Needed only if the data do not show which";

    StandardResistance "standard.resistance" as STANDARD_RESISTANCE<f64> describes spec.rig.standard.resistance of PowerMeter,
        Number(Ohm, 1e-6, 1e9), default "50 ohm", search Smallest 1e-2..1e6,
        help "The marked (nominal) resistance of the standard resistor, with which the unknown is compared";
    StandardPackage "standard.package" as STANDARD_PACKAGE<Package> sets spec.rig.standard.package of PowerMeter,
        PACKAGE, default "ideal",
        help "The standard's chip package, which adds parasitic inductance and capacitance";
    StandardPackageInductance "standard.package_inductance" as STANDARD_PACKAGE_INDUCTANCE<f64> describes spec.rig.standard.package_inductance of PowerMeter,
        Number(Henry, 0.0, 1e-3), search Largest 1e-13..1e-6,
        help "The series inductance of the standard's package, in place of the value that standard.package gives";
    StandardPackageCapacitance "standard.package_capacitance" as STANDARD_PACKAGE_CAPACITANCE<f64> describes spec.rig.standard.package_capacitance of PowerMeter,
        CAPACITANCE, search Largest 1e-16..1e-9,
        help "The parallel capacitance of the standard's package, in place of the value that standard.package gives";
    StandardInductance "standard.inductance" as STANDARD_INDUCTANCE<f64> describes spec.rig.standard.inductance of PowerMeter,
        INDUCTANCE, default "0", search Largest 1e-12..1e-4, role Burden, listed IfChanged,
        help "The inductance of an inductor in series with the standard";
    StandardInductorQ "standard.inductor_q" as STANDARD_INDUCTOR_Q<f64> describes spec.rig.standard.inductor_q of PowerMeter,
        QUALITY, default "lossless", search Smallest 1.0..1e6,
        role Flaw, spelt Rating, called "standard inductor Q",
        help "The Q of the inductor in series with the standard, or lossless";
    StandardReactance "standard.reactance" as STANDARD_REACTANCE<f64> describes spec.rig.standard.reactance of PowerMeter,
        SIGNED_OHMS, default "0", search Largest 1e-2..1e6, role Burden, listed IfChanged,
        help "A further reactance in series with the standard";
    StandardFile "standard.touchstone" as STANDARD_TOUCHSTONE<Touchstone> sets spec.rig.standard.file of PowerMeter,
        File, called "standard file",
        help "A Touchstone file of the standard (a one-port, or a vendor's two-port), in place of standard.resistance and standard.package";
    StandardConnection "standard.connection" as STANDARD_CONNECTION<Connection> sets spec.rig.standard.connection of PowerMeter,
        OneOf(Choice::CONNECTIONS), default "auto", listed IfChanged,
        help "Whether the standard is in series or in shunt in its two-port file. Needed only if the data do not show which";
    StandardTolerance "standard.tolerance" as STANDARD_TOLERANCE<f64> sizes StandardTolerance of PowerMeter,
        TOLERANCE, default "0", search Largest 1e-6..0.5,
        help "The standard's tolerance: the half-width of the error in its real part, as a share of the nominal value";
    StandardDistribution "standard.distribution" as STANDARD_DISTRIBUTION<Distribution> sets spec.rig.standard_distribution of PowerMeter,
        OneOf(Choice::DISTRIBUTIONS), default "uniform",
        help "The distribution of the standard's error within standard.tolerance. For normal, the tolerance is 2σ";

    FixtureResistance "fixture.resistance" as FIXTURE_RESISTANCE<f64> describes spec.rig.fixture.resistance of PowerMeter,
        Number(Ohm, 0.0, 1e9), default "0", search Largest 1e-3..1e6, role Flaw,
        help "The fixture's resistance, in series with every arm (the unknown, the standard and the direct connection)";
    FixtureInductance "fixture.inductance" as FIXTURE_INDUCTANCE<f64> describes spec.rig.fixture.inductance of PowerMeter,
        INDUCTANCE, default "0", search Largest 1e-12..1e-4, role Flaw,
        help "The fixture's inductance, in series with every arm (the unknown, the standard and the direct connection)";
    FixtureCapacitance "fixture.capacitance" as FIXTURE_CAPACITANCE<f64> describes spec.rig.fixture.capacitance of PowerMeter,
        CAPACITANCE, default "0", search Largest 1e-15..1e-8, role Flaw,
        help "Stray capacitance across the two-port's input";
    FixtureShunt "fixture.shunt" as FIXTURE_SHUNT<f64> describes spec.rig.fixture.shunt of PowerMeter,
        Unbounded(Ohm, 1e-3, "none"), default "none", search Largest 0.1..1e5,
        listed IfChanged, called "shunt resistance",
        help "A resistor across the two-port's input, which lowers the error at small Re Z, or none";
    Repeatability "fixture.repeatability" as FIXTURE_REPEATABILITY<f64> sizes Repeatability of PowerMeter,
        Number(Ohm, 0.0, 1e6), default "0", search Largest 1e-5..1e3,
        called "contact repeatability",
        help "σ of the contact resistance in series with the arm, drawn anew for each reading";
    FixtureDelay "fixture.delay" as FIXTURE_DELAY<f64> describes spec.rig.fixture.delay of PowerMeter,
        Number(Second, 0.0, 1e-3), default "0", search Largest 1e-13..1e-8, role Flaw,
        help "The delay of a lossless 50 Ω line between the arm and the two-port's input, where fixture.shunt sits";

    HolderCapacitance "holder.capacitance" as HOLDER_CAPACITANCE<f64> describes spec.rig.holder.capacitance,
        CAPACITANCE, default "0", search Largest 1e-17..1e-10, role Flaw,
        help "Stray capacitance across the whole mounted part, such as that between the contacts of its holder";
    HolderInductance "holder.inductance" as HOLDER_INDUCTANCE<f64> describes spec.rig.holder.inductance,
        INDUCTANCE, default "0", search Largest 1e-13..1e-6, role Flaw,
        help "The series inductance of the holder's leads, which lie outside holder.capacitance";

    ResonatorQ "resonator.q" as RESONATOR_Q<f64> describes spec.rig.resonator_q,
        Number(Plain, 0.01, f64::INFINITY), search Smallest 1.0..1e6,
        spelt Rating, called "resonator Q",
        help "The Q of the resonator, a variable reactance that cancels the unknown's reactance, or none for no resonator";
    ResonatorCapacitance "resonator.capacitance" as RESONATOR_CAPACITANCE<f64> describes spec.rig.resonator_capacitance,
        CAPACITANCE, default "0", search Largest 1e-17..1e-10, role Flaw,
        help "Stray capacitance to ground between the resonator and the unknown's holder";
    ResonatorTuning "resonator.tuning" as RESONATOR_TUNING<f64> describes spec.rig.resonator_tuning,
        Number(Plain, 0.0, 10.0), default "1", search Largest 0.1..10.0,
        role Flaw, listed IfChanged,
        help "The multiple of the unknown's reactance that the resonator cancels; 1 is exact tuning";

    Mode "matching.mode" as MATCHING_MODE<MatchingMode> sets spec.rig.matching.mode of PowerMeter,
        OneOf(Choice::MATCHING_MODES), default "each", role Burden,
        help "When the tuners are matched: for each reading, once for the direct connection, or never (fixed terminations)";
    TunerLoss "matching.loss" as MATCHING_LOSS<f64> describes spec.rig.matching.law.loss_db of PowerMeter,
        LOSS, default "0", search Largest 1e-7..20.0, role Flaw, called "tuner loss",
        help "The part of each tuner's loss that is on the device's side. This loss grows with the reflection that is matched";
    TunerFarLoss "matching.far_loss" as MATCHING_FAR_LOSS<f64> describes spec.rig.matching.law.far_loss_db of PowerMeter,
        LOSS, default "0", search Largest 1e-4..50.0, role Flaw, called "tuner far-side loss",
        help "The part of each tuner's loss that is on the instrument's side. This loss scales all six readings alike";
    TunerCentre "matching.centre" as MATCHING_CENTRE<Complex64> sets spec.rig.matching.law.centre of PowerMeter,
        Impedance, default "50 ohm", called "tuner centre",
        help "The impedance that a tuner presents with the least loss";
    TunerVswr "matching.vswr" as MATCHING_VSWR<f64> describes spec.rig.matching.law.vswr of PowerMeter,
        Unbounded(Plain, 1.0, "unlimited"), default "unlimited", search Smallest 1.0..1e4,
        role Flaw, spelt Vswr, called "tuner VSWR",
        help "The highest VSWR that a tuner can present, or unlimited";
    TunerCalibration "matching.file" as MATCHING_FILE<PathBuf> sets spec.rig.matching.file of PowerMeter,
        TunerFile, role Burden, called "tuner file",
        help "A Maury or Focus tuner calibration file, in place of the matching keys loss, far_loss, centre and vswr";
    DevicePort "matching.device_port" as MATCHING_DEVICE_PORT<DevicePort> sets spec.rig.matching.device_port of PowerMeter,
        OneOf(Choice::DEVICE_PORTS), default "1",
        help "The port of the tuner calibration in matching.file that faces the device";
    Residual "matching.residual" as MATCHING_RESIDUAL<f64> sizes Residual of PowerMeter,
        Number(Plain, 0.0, 0.2), default "0", search Largest 1e-4..0.2,
        spelt Reflection, called "residual reflection",
        help "The rms reflection coefficient that is left after each tuning. Applies only if matching.mode is each";
    SourceImpedance "matching.source" as MATCHING_SOURCE<Complex64> sets spec.rig.matching.source of PowerMeter,
        Impedance, default "50 ohm", called "source impedance",
        help "The termination on the rig's input side. Applies only if matching.mode is fixed";
    LoadImpedance "matching.load" as MATCHING_LOAD<Complex64> sets spec.rig.matching.load of PowerMeter,
        Impedance, default "50 ohm", called "load impedance",
        help "The termination on the rig's output side. Applies only if matching.mode is fixed";

    SwitchLoss "switch.loss" as SWITCH_LOSS<f64> describes spec.rig.switch_loss_db of PowerMeter,
        LOSS, default "0", search Largest 1e-7..20.0, role Flaw,
        help "The loss of the switches and cables between each tuner and the rest of the rig, modelled as a matched pad";
    SwitchImbalance "switch.imbalance" as SWITCH_IMBALANCE<f64> sizes SwitchImbalance of PowerMeter,
        SMALL_DECIBELS, default "0", search Largest 1e-6..3.0,
        help "Half-width of the uniform error in the loss of each arm's path through the switches";
    SwitchRepeatability "switch.repeatability" as SWITCH_REPEATABILITY<f64> sizes SwitchRepeatability of PowerMeter,
        SMALL_DECIBELS, default "0", search Largest 1e-6..3.0,
        help "σ of the loss through the switches, drawn anew for each reading";
    SwitchIsolation "switch.isolation" as SWITCH_ISOLATION<f64> sizes SwitchLeakage of PowerMeter,
        SUPPRESSION, default "none", search Smallest 20.0..200.0, spelt Rating,
        help "How far the leakage that bypasses the arms lies below the generator's power, or none for no leakage";

    Power "generator.power" as GENERATOR_POWER<f64> describes spec.rig.power of PowerMeter,
        Number(Watt, 1e-18, 1e4), default "10 mW", search Smallest 1e-12..100.0,
        help "The generator's available power, as stated; generator.tolerance gives its error";
    PowerTolerance "generator.tolerance" as GENERATOR_TOLERANCE<f64> sizes PowerTolerance of PowerMeter,
        POWER_TOLERANCE, default "0", search Largest 1e-6..0.5,
        help "Half-width of the uniform error in the generator's power, as a share of the stated power";
    Drift "generator.drift" as GENERATOR_DRIFT<f64> sizes Drift of PowerMeter,
        POWER_TOLERANCE, default "0", search Largest 1e-6..0.5,
        help "σ of the generator's linear drift from the first reading to the sixth, as a share of its power";

    Noise "meter.noise" as METER_NOISE<f64> sizes Noise of PowerMeter,
        Number(PowerRatio, 0.0, 1.0), default "0", search Largest 1e-6..1.0,
        help "σ of the power meter's noise, as a share of the reading; it may be given in dB";
    Floor "meter.floor" as METER_FLOOR<f64> sizes Floor of PowerMeter,
        Number(Watt, 0.0, 100.0), default "0", search Largest 1e-15..1.0,
        called "meter noise floor",
        help "σ of a reading at zero power, which is the power meter's noise floor";
    Zero "meter.zero" as METER_ZERO<f64> sizes Zero of PowerMeter,
        Number(Watt, 0.0, 100.0), default "0", search Largest 1e-15..1.0,
        called "meter zero offset",
        help "σ of the power meter's zero offset, which is the same in all six readings";
    Nonlinearity "meter.nonlinearity" as METER_NONLINEARITY<f64> sizes Nonlinearity of PowerMeter,
        POWER_TOLERANCE, default "0", search Largest 1e-6..0.5, called "meter compression",
        help "Half-width, at full power, of a smooth compression common to all six readings. For a datasheet's figure, use meter.linearity";
    Linearity "meter.linearity" as METER_LINEARITY<f64> sizes Linearity of PowerMeter,
        POWER_TOLERANCE, default "0", search Largest 1e-6..0.5,
        help "A datasheet's linearity, or half a display step: half-width of each reading's own error, which averaging does not reduce; % or dB";
    Averages "meter.averages" as METER_AVERAGES<u64> sets spec.rig.averages of PowerMeter,
        Count(1, 1_000_000_000), default "1", search Smallest 1.0..1e6, listed IfChanged,
        help "The number of samples averaged in each reading. The meter's noise and noise floor fall as the square root of this number";

    AnalyserConnection "analyser.connection" as ANALYSER_CONNECTION<AnalyserConnection> sets spec.rig.analyser_connection of NetworkAnalyser,
        OneOf(Choice::ANALYSER_CONNECTIONS), default "reflection",
        help "How the network analyser sees the part: terminating one port (reflection), or in series between two ports";
    Directivity "analyser.directivity" as ANALYSER_DIRECTIVITY<f64> sizes Directivity of NetworkAnalyser,
        SUPPRESSION, default "none", search Smallest 10.0..200.0, spelt Rating,
        help "The network analyser's residual directivity after calibration, or none for no such error";
    PortMatch "analyser.source_match" as ANALYSER_SOURCE_MATCH<f64> sizes PortMatch of NetworkAnalyser,
        SUPPRESSION, default "none", search Smallest 10.0..200.0, spelt Rating,
        help "The network analyser's residual source match after calibration, or none for no such error";
    LoadMatch "analyser.load_match" as ANALYSER_LOAD_MATCH<f64> sizes LoadMatch of NetworkAnalyser,
        SUPPRESSION, default "none", search Smallest 10.0..200.0, spelt Rating,
        help "The network analyser's residual load match, or none for no such error. Applies only to a part in series";
    ReflectionTracking "analyser.reflection_tracking" as ANALYSER_REFLECTION_TRACKING<f64> sizes ReflectionTracking of NetworkAnalyser,
        SMALL_DECIBELS, default "0", search Largest 1e-6..3.0,
        help "The network analyser's residual reflection tracking error after calibration";
    TransmissionTracking "analyser.transmission_tracking" as ANALYSER_TRANSMISSION_TRACKING<f64> sizes TransmissionTracking of NetworkAnalyser,
        SMALL_DECIBELS, default "0", search Largest 1e-6..3.0,
        help "The network analyser's residual transmission tracking error after calibration. Applies only to a part in series";

    LineVswr "slotted_line.vswr" as SLOTTED_LINE_VSWR<f64> sizes LineStep of SlottedLine,
        Number(Plain, 1.0, 1.5), default "1", search Largest 1.0..1.5, spelt Vswr,
        called "slotted line VSWR",
        help "The slotted line's residual VSWR, modelled as a lossless discontinuity";
    LineLoss "slotted_line.loss" as SLOTTED_LINE_LOSS<f64> describes spec.rig.slotted_line.loss_db of SlottedLine,
        Number(Decibel, 0.0, 20.0), default "0", search Largest 1e-7..20.0, role Flaw,
        help "The slotted line's one-way loss, from the probe to the part";
    LineAccuracy "slotted_line.accuracy" as SLOTTED_LINE_ACCURACY<f64> sizes VswrAccuracy of SlottedLine,
        TOLERANCE, default "0", search Largest 1e-6..0.5,
        help "Half-width of the uniform error in the VSWR that is read on the slotted line, as a share of that VSWR";
    LinePosition "slotted_line.position" as SLOTTED_LINE_POSITION<f64> sizes MinimumPosition of SlottedLine,
        Number(Metre, 0.0, 1.0), default "0", search Largest 1e-8..0.1,
        help "Half-width of the uniform error in the position of the standing wave's minimum on the slotted line";
    ShortInductance "slotted_line.short_inductance" as SLOTTED_LINE_SHORT_INDUCTANCE<f64> describes spec.rig.slotted_line.short_inductance of SlottedLine,
        INDUCTANCE, default "0", search Largest 1e-15..1e-7, role Flaw,
        help "The inductance of the short circuit that marks the slotted line's reference plane";

    BridgeAccuracy "bridge.accuracy" as BRIDGE_ACCURACY<f64> sizes BridgeAccuracy of Bridge,
        TOLERANCE, default "0", search Largest 1e-6..0.5,
        help "The radius of the bridge's complex relative error: 1 % means 1 % in magnitude and 0.01 radians in phase";
    ShortResidual "bridge.short_residual" as BRIDGE_SHORT_RESIDUAL<f64> sizes ShortResidual of Bridge,
        Number(Ohm, 0.0, 1e6), default "0", search Largest 1e-5..1e3,
        help "The radius of the complex impedance that is left in series with the part after the bridge's short compensation";
    OpenResidual "bridge.open_residual" as BRIDGE_OPEN_RESIDUAL<f64> sizes OpenResidual of Bridge,
        Number(Siemens, 0.0, 1.0), default "0", search Largest 1e-10..1.0,
        help "The radius of the complex admittance that is left across the part after the bridge's open compensation";

    CorrectionMode "correction.mode" as CORRECTION_MODE<CorrectionMode> sets spec.rig.correction,
        OneOf(Choice::CORRECTION_MODES), default "none", listed IfChanged,
        help "Whether results are corrected for bias. With model, the bias that this scenario's rig would show without noise is subtracted";
    CorrectionTolerance "correction.tolerance" as CORRECTION_TOLERANCE<f64> sizes Correction,
        Number(Ratio, 0.0, 1.0), default "0", search Largest 1e-6..1.0,
        help "Half-width of the uniform relative error in each of the correction's three terms: the resonator's loss, the holder, and the rest";

    Limit "claim.limit" as CLAIM_LIMIT<f64> sets spec.claim.limit,
        Number(Ratio, 1e-9, 1e3), default "5 %", search Smallest 1e-6..1e3, spelt Spread,
        help "The largest error that the claim allows, as a share of the true value";
    Coverage "claim.coverage" as CLAIM_COVERAGE<f64> sets spec.claim.coverage,
        Number(Ratio, 0.01, 0.999_999), default "95 %", search Largest 0.5..0.9999,
        help "The share of measurements whose error must stay within claim.limit";
    Reference "claim.reference" as CLAIM_REFERENCE<Reference> sets spec.reference,
        OneOf(Choice::REFERENCES), default "actual", role Burden, listed IfChanged,
        help "The true value for errors: actual is the real part of the unknown with its package and inductor; marked is dut.resistance";

    Trials "run.trials" as RUN_TRIALS<u64> sets spec.run.trials,
        Count(1, 100_000_000_000), default "100000",
        help "The number of trials (simulated measurements) at each test point";
    Seed "run.seed" as RUN_SEED<u64> sets spec.run.seed,
        Count(0, (1 << 53) - 1), default "1",
        help "The seed of all random draws";
    Sampler "run.sampler" as RUN_SAMPLER<Sampler> sets spec.run.sampler,
        OneOf(Choice::SAMPLERS), default "random",
        help "How trials are drawn: pseudo-randomly, from scrambled Sobol points, or by the slow, plain reference code that checks both";
    Precision "run.precision" as RUN_PRECISION<f64> sets spec.run.precision,
        Number(Ratio, 1e-12, 1e3),
        help "Stop a test point before run.trials once the confidence interval of its error bound is this narrow, from end to end";
}
