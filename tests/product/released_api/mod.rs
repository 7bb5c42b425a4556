//! Every public item by its exact type, so that a break stops these files compiling.
//! `.ci/check_pinned.py` fails if an item is missing here.

use std::borrow::Cow;
use std::ffi::OsString;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rollett::estimator::{self, Estimate, Failure, Noise};
use rollett::input::{self, Connection, Field, TableSource, Touchstone, Waves};
use rollett::network::{Complex64, Gains, Parameters, Terminations, TwoPort};
use rollett::plot::{Figure, Plot};
use rollett::report::{self, Report, sentences};
use rollett::study::{
    self, Assessment, Assessor, Assumption, BenchParts, Bound, Budget, Candidate, Cause, ClaimMap,
    Comparison, Contribution, Edge, EstimateOptions, Index, Influence, Inspection, Inspector,
    LinearCheck, Optimum, Origin, Outcome, PresetVerdict, Reach, Remedy, Requirement, Row, Share,
    Solution, Statistics, Summary, Survival, Trend, Trial, Truth, Variant, Verdict, Verification,
};
use rollett::table::{Cell, Column, Estimates, Format, Layout, Table, Values};
use rollett::{
    Designs, Error, ErrorKind, KeyInfo, KeyValue, Location, Preset, Progress, Readings, Result,
    Scenario, Study, Warning,
};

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

// After the macros, which they use.
mod comparisons_and_findings;
mod toolkit;

const _: fn() = || {
    implements!([Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static] for
        Error, ErrorKind, Warning, Readings, Location, Scenario, Touchstone, Estimate, Failure,
        Noise, Gains, Terminations, TwoPort, Assessment, Assessor, Assumption, Bound, Budget,
        Contribution, Edge, Index, LinearCheck, Optimum, Outcome, Reach, Requirement, Row,
        Solution, Statistics, Summary, Survival, Trial, Verdict, Verification, BenchParts, Candidate,
        Cause, ClaimMap, Comparison, Influence, Inspection, Inspector, Origin, PresetVerdict, Remedy,
        Share, Trend, Connection, Field, Waves, Plot, Cell, Column, Format, Layout, Table, Values,
        Designs, KeyInfo, KeyValue, Preset
    );
    implements!([Send + Sync + Unpin + 'static] for Figure, Report);
    implements!([UnwindSafe + RefUnwindSafe] for Report);
    implements!([Clone + Send + Sync + Unpin] for Study<'_>, EstimateOptions<'_>);
    implements!([Debug] for TableSource<'_>);
    implements!([Copy] for
        ErrorKind, Readings, Estimate, Failure, Noise, Gains, Terminations, TwoPort, Assessment,
        Bound, Edge, Index, LinearCheck, Outcome, Statistics, Verdict, Connection, Waves, KeyInfo,
        Preset, Origin, Share, Trend, Inspector, Format, Study<'_>
    );
    implements!([PartialEq] for
        Error, Warning, Readings, Location, Estimate, Failure, Noise, Gains, Terminations, TwoPort,
        Bound, Index, Statistics, Field, Cell, Values
    );
    implements!([Eq] for
        ErrorKind, Edge, Outcome, Verdict, Connection, Waves, KeyInfo, Preset, Origin, Trend, Format
    );
    implements!([Ord] for Verdict);
    implements!([Default] for
        Location, Scenario, Summary, Connection, Plot, Designs, Preset, ClaimMap, Inspector,
        EstimateOptions<'_>
    );
    implements!([Display] for Error, Warning, Failure, Location, Verdict, Preset, Cell);
    implements!([FromStr<Err = Error>] for Preset);
    implements!([clap::ValueEnum] for Connection, Format);
    implements!([serde::de::DeserializeOwned] for Format);
    implements!([serde::Serialize] for
        Estimate, Readings, Index, Bound, Statistics, Edge, Location, Preset, Origin, Assumption,
        Contribution, Budget, Cause, ClaimMap, Candidate, Comparison, Share, Trend, Influence,
        LinearCheck, Reach, Survival, Optimum, PresetVerdict, BenchParts, Remedy, Verdict, Row, Trial,
        Outcome, Solution, Summary, Assessment, Requirement, Verification, Format
    );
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
        neglected_bias: Option<f64>, correction: Option<f64>
    });
    has_fields!(Assumption { key: &'static str, value: String, from_paper: bool, ideal: bool, origin: Origin });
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
        source: &'static str, uncertainty: f64, share: f64, sobol_first: Index, sobol_total: Index,
        stated: Option<f64>, divisor: Option<f64>, sensitivity: Option<f64>, degrees_of_freedom: f64
    });
    has_fields!(LinearCheck {
        linear: [f64; 2],
        monte_carlo: [f64; 2],
        tolerance: f64,
        passed: bool,
        is_decided: bool,
        trials: u64
    });
    has_fields!(Budget {
        point: Row, contributions: Vec<Contribution>, combined: f64, bias: f64, check: LinearCheck,
        cramer_rao: Option<f64>, cut_off: f64, effective_degrees_of_freedom: f64,
        coverage_factor: f64, expanded: f64
    });
    has_fields!(Solution {
        key: &'static str, outcome: Outcome, value: Option<f64>, searched: [f64; 2], limiting: Row,
        per: Location
    });
    has_fields!(Optimum {
        values: Location, before: Row, after: Row, seed: u64, at_range_end: Vec<&'static str>
    });
    has_fields!(Solution { windows: Vec<[f64; 2]> });
    has_fields!(Requirement { assumed: String, solution: Solution });
    has_fields!(Reach { resistance: f64, points: u64, held: u64, reactance: Option<f64> });
    has_fields!(Survival { loss: f64, held: u64, worst: Row, by_resistance: Vec<Reach> });
    has_fields!(Verification {
        worst: Row, summary: Summary, assumptions: Vec<Assumption>, requirements: Vec<Requirement>,
        survival: Option<Survival>, budget: Option<Budget>, presets: Vec<PresetVerdict>,
        bench_parts: Option<BenchParts>, causes: Vec<Cause>, remedies: Option<Vec<Remedy>>
    });
    has_fields!(Cause { key: &'static str, default: String, without: Row });
    has_fields!(ClaimMap { summary: Summary });
    has_fields!(PresetVerdict { preset: Preset, map: ClaimMap });
    has_fields!(BenchParts { keys: Vec<&'static str>, map: ClaimMap });
    has_fields!(Remedy { changes: Location, worst: Row });
    has_fields!(Candidate {
        name: String, values: Location, worst: Row, cost: Option<f64>, is_pareto: bool
    });
    has_fields!(Comparison {
        candidates: Vec<Candidate>, cost: Option<String>, cheapest: Option<usize>,
        share: Option<Share>, influences: Vec<Influence>
    });
    has_fields!(Share { value: f64, low: f64, high: f64 });
    has_fields!(Influence { key: &'static str, share: f64, trend: Trend });
};

type Setter = for<'a> fn(&'a mut Scenario, &str, &str) -> Result<&'a mut Scenario>;
type Change<T> = for<'a> fn(&'a mut Scenario, &str, T) -> Result<&'a mut Scenario>;
type Checked<T> = fn(T, &str) -> Result<T>;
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

type Saved = Result<Option<PathBuf>>;

#[expect(clippy::type_complexity, reason = "each signature is spelt out")]
const _: fn() = || {
    // An array in its place would have another type with each new preset.
    let _: *const &'static [Preset] = &Preset::ALL;
    has_signatures! {
        rollett::cli::main => fn() -> ExitCode;
        rollett::cli::main_from => fn(Vec<OsString>) -> ExitCode;
        <() as Progress>::begin => fn(&(), &str, u64);
        <() as Progress>::advance => fn(&(), u64);
        <() as Progress>::is_cancelled => fn(&()) -> bool;

        Preset::name => fn(Preset) -> &'static str;
        Preset::template => fn(Preset) -> String;
        KeyInfo::name => fn(KeyInfo) -> &'static str;
        KeyInfo::column => fn(KeyInfo) -> String;
        KeyInfo::help => fn(KeyInfo) -> &'static str;
        KeyInfo::default => fn(KeyInfo) -> Option<&'static str>;
        KeyInfo::range => fn(KeyInfo) -> String;
        KeyInfo::is_numeric => fn(KeyInfo) -> bool;
        KeyInfo::of_column => fn(&str) -> Option<KeyInfo>;
        Budget::warnings => fn(&Budget) -> Vec<Warning>;
        KeyValue::Text => fn(String) -> KeyValue;
        KeyValue::Number => fn(f64) -> KeyValue;
        KeyValue::Network => fn(Arc<Touchstone>) -> KeyValue;
        Location::design => fn(&Location) -> Option<&str>;
        Designs::read => fn(TableSource<'_>) -> Result<Designs>;

        || Scenario::keys().next() => fn() -> Option<KeyInfo>;
        Scenario::preset => fn(Preset) -> Scenario;
        Scenario::from_reader => fn(std::io::Stdin, &str) -> Result<Scenario>;
        Scenario::title => fn(&Scenario) -> Option<&str>;
        Scenario::fingerprint => fn(&Scenario) -> String;
        Scenario::save => fn(&Scenario, PathBuf) -> Saved;
        Scenario::validate_each_design => fn(&Scenario) -> Result<()>;
        Scenario::files_in_memory => fn(&Scenario) -> Vec<(String, String)>;
        Scenario::number => fn(&Scenario, &str) -> Result<Option<f64>>;
        Scenario::text => fn(&Scenario, &str) -> Result<Option<String>>;
        Scenario::set_designs => fn(&mut Scenario, Designs) -> Result<&mut Scenario>;
        Scenario::set_number => Change<f64>;
        Scenario::set_value => Change<KeyValue>;
        Scenario::sweep_numbers => Change<[f64; 2]>;
        Scenario::sweep_values => Change<Vec<KeyValue>>;
        Scenario::sample_designs =>
            for<'a> fn(&'a mut Scenario, &[(&str, &str)], u64) -> Result<&'a mut Scenario>;

        Touchstone::name => fn(&Touchstone) -> String;
        Touchstone::to_text => fn(&Touchstone) -> String;
        Touchstone::from_arrays =>
            fn(&str, &[f64], &[Complex64], &[Complex64], Waves) -> Result<Touchstone>;
        Field::Number => fn(f64) -> Field;
        Field::Text => fn(String) -> Field;

        Inspector::new => fn() -> Inspector;
        Inspector::ports => fn(Inspector, [usize; 2]) -> Inspector;
        Inspector::connection => fn(Inspector, Connection) -> Inspector;
        Inspector::device_port => fn(Inspector, usize) -> Inspector;
        Inspector::file => fn(&Inspector, PathBuf) -> Result<Inspection>;
        Inspector::network => fn(&Inspector, &Touchstone) -> Result<Inspection>;
        Inspection::warnings => fn(&Inspection) -> &[Warning];
        Inspection::floor => fn(&Inspection) -> Option<f64>;
        study::compare =>
            fn(&[(&str, &Scenario)], Option<&str>, &dyn Progress) -> Result<Comparison>;
        Comparison::count => fn(&Comparison, Verdict) -> usize;
        Comparison::warnings => fn(&Comparison) -> Vec<Warning>;

        Cell::Number => fn(f64) -> Cell;
        Cell::Text => fn(Cow<'static, str>) -> Cell;
        Cell::number => fn(&Cell) -> Option<f64>;
        Cell::as_text => fn(&Cell) -> Option<&str>;
        Values::Numbers => fn(Vec<f64>) -> Values;
        Values::Texts => fn(Vec<Cow<'static, str>>) -> Values;
        Column::name => fn(&Column) -> &str;
        Column::is_number => fn(&Column) -> bool;
        Column::is_count => fn(&Column) -> bool;
        Column::is_passed => fn(&Column) -> bool;
        Layout::of => fn(&Scenario) -> Layout;
        Layout::sweep_table => fn(&Layout) -> Table;
        Layout::sweep_cells => fn(&Layout, &Row) -> Vec<Cell>;
        Layout::trial_table => fn(&Layout) -> Table;
        Layout::trial_cells => fn(&Layout, &Trial) -> Vec<Cell>;
        Table::from_columns => fn(Vec<(String, Values)>) -> Result<Table>;
        Table::of_sweep => fn(&Scenario, &[Row]) -> Table;
        Table::of_budget => fn(&Budget) -> Table;
        Table::of_comparison => fn(&Comparison) -> Table;
        Table::of_inspection => fn(&Inspection) -> Table;
        Table::of_solutions => fn(&[Solution]) -> Table;
        Table::of_requirements => fn(&[Requirement]) -> Table;
        Table::of_optimum => fn(&Optimum) -> Table;
        Table::claim => fn(&Table) -> [Option<f64>; 2];
        Table::with_claim => fn(Table, [Option<f64>; 2]) -> Table;
        Table::push => fn(&mut Table, Vec<Cell>);
        Table::columns => fn(&Table) -> &[Column];
        Table::len => fn(&Table) -> usize;
        Table::is_empty => fn(&Table) -> bool;
        Table::values => for<'a> fn(&'a Table, &str) -> Option<&'a Values>;
        Table::numbers => for<'a> fn(&'a Table, &str) -> Option<&'a [f64]>;
        |table| Table::into_columns(table).next() => fn(Table) -> Option<(Column, Values)>;
        |table| Table::rows(table).next() => fn(&Table) -> Option<Vec<Cell>>;
        Table::write => fn(&Table, Format, Vec<u8>, &str) -> Result<()>;
        Table::to_text => fn(&Table, Format) -> String;

        Plot::new => fn(&str) -> Plot;
        Plot::y => fn(Plot, &str) -> Plot;
        Plot::by => fn(Plot, &str) -> Plot;
        Plot::value => fn(Plot, &str) -> Plot;
        Plot::limit => fn(Plot, &str) -> Plot;
        Plot::title => fn(Plot, &str) -> Plot;
        Plot::x_range => fn(Plot, &str) -> Plot;
        Plot::y_range => fn(Plot, &str) -> Plot;
        Plot::only => fn(Plot, &str, &str) -> Plot;
        Plot::size => fn(Plot, u32, u32) -> Plot;
        Plot::draw => fn(&Plot, &Table) -> Result<Figure>;
        Plot::draw_tables => fn(&Plot, &[(&str, &Table)]) -> Result<Figure>;
        Plot::draw_file => fn(&Plot, PathBuf) -> Result<Figure>;
        Plot::draw_files => fn(&Plot, &[PathBuf]) -> Result<Figure>;
        Figure::to_svg => fn(&Figure) -> Result<String>;
        Figure::to_png => fn(&Figure) -> Result<Vec<u8>>;
        Figure::save => fn(&Figure, PathBuf) -> Saved;
        Figure::warnings => fn(&Figure) -> &[Warning];
        Figure::png_warning => fn(&Figure) -> Option<Warning>;

        Report::new => fn(&Study<'_>) -> Result<Report>;
        Report::verification => fn(&Report) -> &Verification;
        Report::results => fn(&Report) -> &Table;
        Report::warnings => fn(&Report) -> &[Warning];
        Report::to_html => fn(&Report) -> String;
        Report::save => fn(&Report, PathBuf) -> Saved;
        report::text => fn(&Verification, usize) -> String;
        report::solve =>
            fn(&Study<'_>, &str, Option<&str>, Option<Edge>) -> Result<(Table, Vec<String>)>;
        sentences::budget => fn(&Budget) -> Vec<String>;
        sentences::solution => fn(&Solution) -> Vec<String>;
        sentences::other_edge => fn(&Solution) -> String;
        sentences::optimum => fn(&Optimum) -> Vec<String>;
        sentences::comparison => fn(&Comparison) -> Vec<String>;
        sentences::inspection => fn(&Inspection) -> Vec<String>;
        sentences::causes => fn(&Verification) -> Option<String>;
        sentences::remedies => fn(&Verification) -> Vec<String>;
        sentences::caveat => fn(&Verification) -> String;
    }
};

/// The types that borrow, for any lifetime of what they borrow.
#[expect(clippy::type_complexity, reason = "each signature is spelt out")]
fn borrowing<'a>(_: &'a ()) {
    has_signatures! {
        Study::new => fn(&'a Scenario) -> Study<'a>;
        Study::progress => fn(Study<'a>, &'a dyn Progress) -> Study<'a>;
        Study::cancel_on => fn(Study<'a>, &'a AtomicBool) -> Study<'a>;
        Study::sweep => fn(&Study<'a>) -> Result<Vec<Row>>;
        Study::sweep_each::<_> => fn(&Study<'a>, Take<Row>) -> Taken<Summary>;
        Study::simulate::<_> => fn(&Study<'a>, u64, Take<Trial>) -> Taken<()>;
        Study::simulate_exact::<_> => fn(&Study<'a>, u64, Take<Trial>) -> Taken<()>;
        Study::verify => fn(&Study<'a>) -> Result<Verification>;
        Study::compare => fn(&Study<'a>, Option<&str>) -> Result<Comparison>;
        Study::budget => fn(&Study<'a>) -> Result<Budget>;
        Study::solve => fn(&Study<'a>, &str, Option<Edge>) -> Result<Solution>;
        Study::solve_per => fn(&Study<'a>, &str, &str, Option<Edge>) -> Result<Vec<Solution>>;
        Study::optimize => fn(&Study<'a>, &[(&str, &str)]) -> Result<Optimum>;

        TableSource::from_path => fn(PathBuf) -> Result<TableSource<'a>>;
        TableSource::from_reader => fn(&'a [u8], &str) -> TableSource<'a>;
        TableSource::from_rows => fn(&str, Vec<String>, Vec<Vec<Field>>) -> TableSource<'a>;
        TableSource::sheet => fn(TableSource<'a>, &str) -> TableSource<'a>;
        TableSource::encoding => Checked<TableSource<'a>>;
        TableSource::decimal => Checked<TableSource<'a>>;

        EstimateOptions::unit => Checked<EstimateOptions<'a>>;
        EstimateOptions::power => Checked<EstimateOptions<'a>>;
        EstimateOptions::standard => Checked<EstimateOptions<'a>>;
        EstimateOptions::column =>
            fn(EstimateOptions<'a>, &str, &str) -> Result<EstimateOptions<'a>>;
        EstimateOptions::scenario => fn(EstimateOptions<'a>, &'a Scenario) -> EstimateOptions<'a>;
        EstimateOptions::group => fn(EstimateOptions<'a>, &str) -> EstimateOptions<'a>;
        EstimateOptions::nominal => fn(EstimateOptions<'a>, &str) -> EstimateOptions<'a>;
        EstimateOptions::tolerance => fn(EstimateOptions<'a>, &str) -> EstimateOptions<'a>;
        EstimateOptions::progress =>
            fn(EstimateOptions<'a>, &'a dyn Progress) -> EstimateOptions<'a>;

        Table::of_readings =>
            fn(TableSource<'a>, &EstimateOptions<'a>) -> Result<(Table, Vec<Warning>)>;
        Estimates::open => fn(TableSource<'a>, &EstimateOptions<'a>) -> Result<Estimates<'a>>;
        Estimates::columns => fn(&Estimates<'a>) -> Vec<Column>;
        Estimates::table => fn(&Estimates<'a>) -> Table;
        Estimates::next_row => fn(&mut Estimates<'a>) -> Result<Option<Vec<Cell>>>;
        Estimates::line => fn(&Estimates<'a>) -> u64;
        Estimates::is_drained => fn(&Estimates<'a>) -> bool;
        Estimates::opening_warnings => for<'b> fn(&'b Estimates<'a>) -> &'b [Warning];
        Estimates::closing_warnings => fn(Estimates<'a>) -> Vec<Warning>;
    }
}

const _: fn(&()) = borrowing;

/// A program may have cast a variant to its number, or stored its serialised name.
#[test]
fn plain_enums_keep_their_numbers_and_names() {
    macro_rules! count_from_0 {
        ($($kind:ident: $($variant:ident)+;)+) => {$(
            let numbers = [$($kind::$variant as usize),+];
            assert_eq!(numbers, std::array::from_fn(|at| at), stringify!($kind));
        )+};
    }
    count_from_0! {
        Preset: Paper Bench Improved Analyser SlottedLine Bridge Practical;
        Origin: Paper Measured Typical File Assumed Ideal Specified;
        Truth: Yes Ideal No;
        Variant: Preset Series Perfect;
        Trend: LowerIsBetter HigherIsBetter BestInside Unclear;
        Format: Csv Json Table Tsv Markdown Latex;
        Connection: Auto Series Shunt;
        Waves: Power Pseudo Traveling;
        Edge: Largest Smallest;
        Verdict: Holds Undecided Fails;
    }
    assert_eq!(Preset::ALL[..3], [Preset::Paper, Preset::Bench, Preset::Improved]);
    assert_eq!((Preset::default(), Connection::default()), (Preset::Paper, Connection::Auto));
    let names = serde_json::json!([Preset::Bench, Origin::Typical, Trend::BestInside, Format::Tsv]);
    assert_eq!(names.to_string(), r#"["bench","typical","best_inside","tsv"]"#);
    assert_ne!(Field::Empty, Field::Number(0.0));
    assert_ne!(ErrorKind::Cancelled, ErrorKind::Input);
    assert_ne!(Failure::NoCorrection, Failure::ImpossibleRig);
    assert!(Preset::ALL.contains(&Preset::Practical));
}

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
