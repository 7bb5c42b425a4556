//! Every public item of release 0.1.0, by its exact type. A break stops this file compiling.

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;

use rollett::estimator::{self, Estimate, Failure, Noise};
use rollett::input::{self, Touchstone};
use rollett::network::{Complex64, Gains, Parameters, Terminations, TwoPort};
use rollett::study::{
    self, Assessment, Assessor, Assumption, Bound, Budget, Contribution, Edge, Index, LinearCheck,
    Optimum, Outcome, Reach, Requirement, Row, Solution, Statistics, Summary, Survival, Trial,
    Verdict, Verification,
};
use rollett::{Error, ErrorKind, Location, Progress, Readings, Result, Scenario, Warning};

/// Compiles if each type has the traits.
macro_rules! implements {
    ([$($bounds:tt)+] for $($kind:ty),+) => {{
        fn check<T: $($bounds)+>() {}
        $(check::<$kind>();)+
    }};
}

/// Compiles if the type has each public field, of exactly that type.
macro_rules! has_fields {
    ($kind:ty { $($field:ident: $field_kind:ty),+ }) => {
        $(let _: fn(&$kind) -> *const $field_kind = |value| &raw const value.$field;)+
    };
}

/// Compiles if each function has that signature.
macro_rules! has_signatures {
    ($($function:expr => $signature:ty;)+) => {
        $(let _: $signature = $function;)+
    };
}

const _: fn() = || {
    implements!([Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static] for
        Error, ErrorKind, Warning, Readings, Location, Scenario, Touchstone, Estimate, Failure,
        Noise, Gains, Terminations, TwoPort, Assessment, Assessor, Assumption, Bound, Budget,
        Contribution, Edge, Index, LinearCheck, Optimum, Outcome, Reach, Requirement, Row,
        Solution, Statistics, Summary, Survival, Trial, Verdict, Verification
    );
    implements!([Copy] for
        ErrorKind, Readings, Estimate, Failure, Noise, Gains, Terminations, TwoPort, Assessment,
        Bound, Edge, Index, LinearCheck, Outcome, Statistics, Verdict
    );
    implements!([PartialEq] for
        Error, Warning, Readings, Location, Estimate, Failure, Noise, Gains, Terminations, TwoPort,
        Bound, Index, Statistics
    );
    implements!([Eq] for ErrorKind, Edge, Outcome, Verdict);
    implements!([Ord] for Verdict);
    implements!([Default] for Location, Scenario, Summary);
    implements!([Display] for Error, Warning, Failure, Location, Verdict);
    implements!([std::error::Error] for Error, Failure);
    implements!([Progress] for ());
};

const _: fn() = || {
    has_fields!(Readings { forward: [f64; 3], reverse: [f64; 3], power: f64, standard: f64 });
    has_fields!(Estimate { real_part: f64, k_unknown: f64, k_standard: f64, k_direct: f64 });
    has_fields!(Terminations { source: Complex64, load: Complex64 });
    has_fields!(Gains { forward: f64, reverse: f64 });
    has_fields!(Assessment {
        estimate: Estimate, uncertainty: f64, interval: [f64; 2], consistency: Option<f64>,
        neglected_bias: Option<f64>
    });
    has_fields!(Assumption { key: &'static str, value: String, from_paper: bool, ideal: bool });
    has_fields!(Bound { value: f64, low: f64, high: f64 });
    has_fields!(Index { value: f64, low: f64, high: f64 });
    has_fields!(Statistics {
        trials: u64,
        failed: u64,
        bias: f64,
        standard_deviation: f64,
        bound: Bound,
        within: f64
    });
    has_fields!(Row {
        location: Location,
        actual: f64,
        statistics: Statistics,
        limit: f64,
        verdict: Verdict,
        note: String
    });
    has_fields!(Trial { location: Location, number: u64, readings: Readings, actual: f64 });
    has_fields!(Contribution {
        source: &'static str, uncertainty: f64, share: f64, sobol_first: Index, sobol_total: Index
    });
    has_fields!(LinearCheck {
        linear: [f64; 2],
        monte_carlo: [f64; 2],
        tolerance: f64,
        passed: bool
    });
    has_fields!(Budget {
        point: Row, contributions: Vec<Contribution>, combined: f64, bias: f64, check: LinearCheck,
        cramer_rao: Option<f64>, cut_off: f64
    });
    has_fields!(Solution {
        key: &'static str, outcome: Outcome, value: Option<f64>, searched: [f64; 2], limiting: Row,
        per: Location
    });
    has_fields!(Optimum {
        values: Location, before: Row, after: Row, seed: u64, at_range_end: Vec<&'static str>
    });
    has_fields!(Requirement { assumed: String, solution: Solution });
    has_fields!(Reach { resistance: f64, points: u64, held: u64, reactance: Option<f64> });
    has_fields!(Survival { loss: f64, held: u64, worst: Row, by_resistance: Vec<Reach> });
    has_fields!(Verification {
        worst: Row, summary: Summary, assumptions: Vec<Assumption>, requirements: Vec<Requirement>,
        survival: Option<Survival>, budget: Option<Budget>
    });
};

type Setter = for<'a> fn(&'a mut Scenario, &str, &str) -> Result<&'a mut Scenario>;
type Take<T> = fn(T) -> Result<(), Box<dyn std::error::Error>>;
type Taken<T> = Result<T, Box<dyn std::error::Error>>;

#[expect(clippy::type_complexity, reason = "each signature is spelt out")]
const _: fn() = || {
    has_signatures! {
        |result| result => fn(Result<u8>) -> std::result::Result<u8, Error>;
        |readings| readings => fn(input::Readings) -> Readings;
        |matrix| matrix => fn(Parameters) -> [[num_complex::Complex<f64>; 2]; 2];

        Error::kind => fn(&Error) -> ErrorKind;
        Error::message => fn(&Error) -> &str;
        Error::remedy => fn(&Error) -> &str;
        Warning::message => fn(&Warning) -> &str;
        Warning::remedy => fn(&Warning) -> &str;

        Scenario::paper => fn() -> Scenario;
        Scenario::from_file => fn(PathBuf) -> Result<Scenario>;
        Scenario::from_file => fn(&'static str) -> Result<Scenario>;
        Scenario::from_toml => fn(&str) -> Result<Scenario>;
        Scenario::set => Setter;
        Scenario::sweep => Setter;
        Scenario::point_count => fn(&Scenario) -> u64;
        Scenario::validate => fn(&Scenario) -> Result<()>;
        Scenario::warnings => fn(&Scenario) -> Vec<Warning>;
        Scenario::to_toml => fn(&Scenario) -> String;
        Location::number => fn(&Location, &str) -> Option<f64>;
        Location::text => fn(&Location, &str) -> Option<String>;

        Readings::new => fn([f64; 3], [f64; 3], f64, f64) -> Readings;
        Noise::new => fn(f64, f64) -> Result<Noise>;
        estimator::paper => fn(&Readings) -> Result<Estimate, Failure>;
        estimator::weighted => fn(&Readings, &Noise) -> Result<Estimate, Failure>;

        Touchstone::from_file => fn(PathBuf) -> Result<Touchstone>;
        Touchstone::from_file => fn(&'static str) -> Result<Touchstone>;
        Touchstone::from_bytes => fn(&[u8], &str) -> Result<Touchstone>;
        Touchstone::ports => fn(&Touchstone) -> usize;
        Touchstone::frequencies => fn(&Touchstone) -> &[f64];
        Touchstone::warnings => fn(&Touchstone) -> &[Warning];
        Touchstone::s_parameters => fn(&Touchstone, f64, [usize; 2]) -> Result<Parameters>;
        Touchstone::impedance => fn(&Touchstone, f64) -> Result<Complex64>;

        Terminations::new => fn(Complex64, Complex64) -> Terminations;
        TwoPort::from_abcd => fn(Parameters) -> TwoPort;
        TwoPort::from_z => fn(Parameters) -> Option<TwoPort>;
        TwoPort::from_y => fn(Parameters) -> Option<TwoPort>;
        TwoPort::from_s => fn(Parameters, f64) -> Option<TwoPort>;
        TwoPort::series => fn(Complex64) -> TwoPort;
        TwoPort::shunt => fn(Complex64) -> TwoPort;
        TwoPort::attenuator => fn(f64) -> TwoPort;
        TwoPort::then => fn(&TwoPort, &TwoPort) -> TwoPort;
        TwoPort::abcd => fn(&TwoPort) -> Parameters;
        TwoPort::z => fn(&TwoPort) -> Option<Parameters>;
        TwoPort::y => fn(&TwoPort) -> Option<Parameters>;
        TwoPort::s => fn(&TwoPort, f64) -> Option<Parameters>;
        TwoPort::stability_factor => fn(&TwoPort) -> f64;
        TwoPort::is_stable => fn(&TwoPort) -> bool;
        TwoPort::conjugate_match => fn(&TwoPort) -> Option<Terminations>;
        TwoPort::transducer_gains => fn(&TwoPort, Terminations) -> Gains;

        Assessor::new => fn(&Scenario) -> Result<Assessor>;
        Assessor::assess => fn(&Assessor, &Readings) -> Result<Assessment, Failure>;
        Summary::points => fn(&Summary) -> u64;
        Summary::count => fn(&Summary, Verdict) -> u64;
        Summary::worst => fn(&Summary) -> Option<&Row>;
        Summary::warnings => fn(&Summary) -> Vec<Warning>;
        study::sweep => fn(&Scenario, &dyn Progress) -> Result<Vec<Row>>;
        study::sweep_each::<_> => fn(&Scenario, &dyn Progress, Take<Row>) -> Taken<Summary>;
        study::simulate::<_> => fn(&Scenario, u64, Take<Trial>) -> Taken<()>;
        study::simulate_exact::<_> => fn(&Scenario, u64, Take<Trial>) -> Taken<()>;
        study::verify => fn(&Scenario, &dyn Progress) -> Result<Verification>;
        study::budget => fn(&Scenario, &dyn Progress) -> Result<Budget>;
        study::solve => fn(&Scenario, &str, Option<Edge>, &dyn Progress) -> Result<Solution>;
        study::solve_per =>
            fn(&Scenario, &str, &str, Option<Edge>, &dyn Progress) -> Result<Vec<Solution>>;
        study::optimize => fn(&Scenario, &[(&str, &str)], &dyn Progress) -> Result<Optimum>;
    }
};

#[test]
fn variants_keep_their_names_and_order() {
    assert!(Verdict::Holds < Verdict::Undecided && Verdict::Undecided < Verdict::Fails);
    let verdicts = [Verdict::Holds, Verdict::Undecided, Verdict::Fails];
    assert_eq!(verdicts.map(|verdict| verdict.to_string()), ["holds", "undecided", "fails"]);
    assert_ne!(Outcome::Limit(Edge::Largest), Outcome::Limit(Edge::Smallest));
    assert_ne!(Outcome::Always, Outcome::Never);
    assert_ne!(ErrorKind::Input, ErrorKind::Unmeasurable);
    let missing = Scenario::from_file("no such file.toml").unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Io(std::io::ErrorKind::NotFound));

    let failure = |forward| estimator::paper(&Readings::new(forward, [0.1; 3], 1.0, 50.0));
    assert!(matches!(
        failure([-1.0, 0.5, 0.8]),
        Err(Failure::NotPositive { name: "p1x", value: -1.0, .. })
    ));
    assert_eq!(failure([20.0, 0.5, 0.8]), Err(Failure::GainTooHigh));
    assert_eq!(failure([0.5; 3]), Err(Failure::NoContrast));
}

#[test]
fn progress_needs_two_methods_and_a_callback_need_not_be_send() {
    struct Count(std::sync::atomic::AtomicU64);
    impl Progress for Count {
        fn begin(&self, _stage: &str, _total: u64) {}

        fn advance(&self, units: u64) {
            self.0.fetch_add(units, std::sync::atomic::Ordering::Relaxed);
        }
    }
    let mut scenario = Scenario::default();
    scenario.set("run.trials", "10").unwrap();
    let (count, mut seen) = (Count(0.into()), std::rc::Rc::new(0));
    let mut see = || {
        *std::rc::Rc::make_mut(&mut seen) += 1;
        Ok::<(), Error>(())
    };
    study::sweep_each(&scenario, &count, |_| see()).unwrap();
    study::simulate(&scenario, 2, |_| see()).unwrap();
    study::simulate_exact(&scenario, 1, |_| see()).unwrap();
    assert_eq!(*seen, 4);
    assert!(count.0.into_inner() > 0);
}
