//! The typed keys, the user's own estimator, and the options for a paper's figures.

use rollett::estimator::{Estimator, ReadingsBlock};
use rollett::keys::*;
use rollett::plot::Scale;

use super::*;

/// Pins each constant's type, and tests that it names the key that its own name spells.
macro_rules! constants {
    ($($values:ty: $($constant:ident)+;)+) => {
        #[test]
        fn every_built_in_key_but_the_correlations_has_the_constant_of_its_name() {
            let constants = [$($((stringify!($constant), Key::<$values>::name($constant))),+),+];
            for (constant, name) in constants {
                assert_eq!(constant, name.to_uppercase().replace('.', "_"));
            }
            let has_none = |key: &KeyInfo| constants.iter().all(|(_, name)| *name != key.name());
            let without = Vec::from_iter(Scenario::keys().filter(has_none).map(KeyInfo::name));
            assert_eq!(without, ["correlation"]);
        }
    };
}

constants! {
    String: TITLE;
    f64: FREQUENCY TWO_PORT_INSERTION_LOSS TWO_PORT_ISOLATION TWO_PORT_VSWR TWO_PORT_DELAY
        DUT_RESISTANCE DUT_PACKAGE_INDUCTANCE DUT_PACKAGE_CAPACITANCE DUT_INDUCTANCE DUT_INDUCTOR_Q
        DUT_REACTANCE STANDARD_RESISTANCE STANDARD_PACKAGE_INDUCTANCE STANDARD_PACKAGE_CAPACITANCE
        STANDARD_INDUCTANCE STANDARD_INDUCTOR_Q STANDARD_REACTANCE STANDARD_TOLERANCE
        FIXTURE_RESISTANCE FIXTURE_INDUCTANCE FIXTURE_CAPACITANCE FIXTURE_SHUNT
        FIXTURE_REPEATABILITY FIXTURE_DELAY HOLDER_CAPACITANCE HOLDER_INDUCTANCE RESONATOR_Q
        RESONATOR_CAPACITANCE RESONATOR_TUNING MATCHING_LOSS MATCHING_FAR_LOSS MATCHING_VSWR
        MATCHING_RESIDUAL SWITCH_LOSS SWITCH_IMBALANCE SWITCH_REPEATABILITY SWITCH_ISOLATION
        GENERATOR_POWER GENERATOR_TOLERANCE GENERATOR_DRIFT METER_NOISE METER_FLOOR METER_ZERO
        METER_NONLINEARITY METER_LINEARITY ANALYSER_DIRECTIVITY ANALYSER_SOURCE_MATCH
        ANALYSER_LOAD_MATCH ANALYSER_REFLECTION_TRACKING ANALYSER_TRANSMISSION_TRACKING
        SLOTTED_LINE_VSWR SLOTTED_LINE_LOSS SLOTTED_LINE_ACCURACY SLOTTED_LINE_POSITION
        SLOTTED_LINE_SHORT_INDUCTANCE BRIDGE_ACCURACY BRIDGE_SHORT_RESIDUAL BRIDGE_OPEN_RESIDUAL
        CORRECTION_TOLERANCE CLAIM_LIMIT CLAIM_COVERAGE RUN_PRECISION;
    Method: METHOD;
    BuiltInEstimator: ESTIMATOR;
    Instrument: INSTRUMENT;
    ReadingOrder: READING_ORDER;
    TwoPort: TWO_PORT_Z;
    Touchstone: TWO_PORT_TOUCHSTONE DUT_INDUCTOR_TOUCHSTONE DUT_TOUCHSTONE STANDARD_TOUCHSTONE;
    [usize; 2]: TWO_PORT_PORTS;
    Package: DUT_PACKAGE STANDARD_PACKAGE;
    Connection: DUT_CONNECTION STANDARD_CONNECTION;
    Distribution: STANDARD_DISTRIBUTION;
    MatchingMode: MATCHING_MODE;
    Complex64: MATCHING_CENTRE MATCHING_SOURCE MATCHING_LOAD;
    PathBuf: MATCHING_FILE;
    DevicePort: MATCHING_DEVICE_PORT;
    u64: METER_AVERAGES RUN_TRIALS RUN_SEED;
    AnalyserConnection: ANALYSER_CONNECTION;
    CorrectionMode: CORRECTION_MODE;
    Reference: CLAIM_REFERENCE;
    Sampler: RUN_SAMPLER;
}

#[test]
fn each_choice_sets_the_word_that_a_file_has() {
    macro_rules! sets {
        ($($key:ident: $($choice:path => $word:literal),+;)+) => {$($(
            let mut scenario = Scenario::default();
            scenario.set_key($key, $choice).unwrap();
            assert_eq!(scenario.text($key.name()).unwrap().unwrap(), $word);
        )+)+};
    }
    sets! {
        METHOD: Method::Impedance => "impedance", Method::Admittance => "admittance";
        ESTIMATOR: BuiltInEstimator::Paper => "paper", BuiltInEstimator::Weighted => "weighted";
        INSTRUMENT: Instrument::PowerMeter => "power_meter", Instrument::NetworkAnalyser => "network_analyser",
            Instrument::SlottedLine => "slotted_line", Instrument::Bridge => "bridge";
        READING_ORDER: ReadingOrder::Paper => "paper", ReadingOrder::Mirrored => "mirrored";
        DUT_PACKAGE: Package::Ideal => "ideal", Package::Chip0402 => "0402", Package::Chip0603 => "0603";
        DUT_CONNECTION: Connection::Shunt => "shunt";
        STANDARD_DISTRIBUTION: Distribution::Uniform => "uniform", Distribution::Triangular => "triangular",
            Distribution::Normal => "normal";
        MATCHING_MODE: MatchingMode::Each => "each", MatchingMode::Once => "once", MatchingMode::Fixed => "fixed";
        MATCHING_DEVICE_PORT: DevicePort::One => "1", DevicePort::Two => "2";
        ANALYSER_CONNECTION: AnalyserConnection::Reflection => "reflection", AnalyserConnection::Series => "series";
        CORRECTION_MODE: CorrectionMode::None => "none", CorrectionMode::Model => "model";
        CLAIM_REFERENCE: Reference::Actual => "actual", Reference::Marked => "marked";
        RUN_SAMPLER: Sampler::Random => "random", Sampler::Sobol => "sobol", Sampler::Reference => "reference";
    }
}

type Closure = fn(&Readings) -> Option<f64>;

const _: fn() = || {
    implements!([Copy + Debug + Send + Sync + 'static] for Key<TwoPort>, Key<String>);
    implements!([Copy + Debug + Eq + Send + Sync + 'static] for
        AnalyserConnection, BuiltInEstimator, CorrectionMode, DevicePort, Distribution, Instrument,
        MatchingMode, Method, Package, ReadingOrder, Reference, Sampler, Scale
    );
    implements!([Clone + Debug + Default + Send + Sync + 'static] for ReadingsBlock);
    implements!([Estimator] for Closure);
    has_fields!(ReadingsBlock {
        forward: [Vec<f64>; 3], reverse: [Vec<f64>; 3], power: Vec<f64>, standard: Vec<f64>,
        frequency: Vec<f64>, is_admittance: bool
    });
    let _ = ([Scale::Linear, Scale::Log], Failure::NoOwnEstimate);
    has_signatures! {
        Key::name => fn(Key<f64>) -> &'static str;
        Location::number_of => fn(&Location, Key<f64>) -> Option<f64>;
        Scenario::set_key => fn(&mut Scenario, Key<TwoPort>, TwoPort) -> Result<&mut Scenario>;
        Scenario::sweep_key => fn(&mut Scenario, Key<f64>, [f64; 2]) -> Result<&mut Scenario>;
        Scenario::design_per => for<'a> fn(&'a mut Scenario, &[&str]) -> Result<&'a mut Scenario>;
        Scenario::with_estimator => fn(&Scenario, Closure) -> Result<Scenario>;
        Study::estimator => fn(Study<'static>, &'static Closure) -> Study<'static>;
        <Closure as Estimator>::estimate => fn(&Closure, &Readings) -> Option<f64>;
        <dyn Estimator>::estimate_block => fn(&(dyn Estimator + 'static), &ReadingsBlock, &mut [f64]);
        Table::rig => fn(&Table) -> &str;
        Table::with_rig => fn(Table, &str) -> Table;
        Plot::subtitle => fn(Plot, &str) -> Plot;
        Plot::x_scale => fn(Plot, Scale) -> Plot;
        Plot::y_scale => fn(Plot, Scale) -> Plot;
    }
};
