//! The items for design studies, for single trials' errors, and for the paper's other statements.

use rollett::report::ComparisonReport;
use rollett::study::{
    Finding, Influences, InstrumentBounds, Limits, Observation, Specification, Statement,
    TrialError,
};

use super::*;

const _: fn() = || {
    implements!([Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + serde::Serialize + 'static] for
        Finding, Influences, InstrumentBounds, Limits, Observation, Specification, Statement, TrialError,
        Truth, Variant
    );
    implements!([Copy + Eq] for Truth, Variant);
    implements!([Send + Sync + Unpin + 'static] for ComparisonReport);

    has_fields!(Influence { low: f64, high: f64 });
    has_fields!(Influences { keys: Vec<Influence>, together: Option<Share>, specification: Option<Specification> });
    has_fields!(Specification { limits: Vec<Limits>, share: f64, corner: Location, worst: Row, runs: usize, seed: u64 });
    has_fields!(Limits { key: &'static str, from: String, to: String, ends: Option<[f64; 2]> });
    has_fields!(InstrumentBounds {
        preset: Preset,
        variant: Variant,
        alone: Row,
        in_holder: Row,
        with_resonator: Row,
        with_resonator_stray: Row
    });
    has_fields!(Statement {
        id: &'static str, words: &'static str, test: &'static str, verdict: Truth, paper: Finding, bench: Finding
    });
    has_fields!(Finding { passes: bool, figures: Vec<Observation> });
    has_fields!(Observation { name: &'static str, value: f64 });
    has_fields!(PresetVerdict { with_strays: ClaimMap, uncorrected: Option<Row> });
    has_fields!(Solution { other_edge: Option<f64> });
    has_fields!(TrialError {
        location: Location,
        number: u64,
        actual: f64,
        error: f64,
        note: String
    });
    has_fields!(Verification {
        with_strays: Option<BenchParts>, statements: Vec<Statement>, instruments: Vec<InstrumentBounds>
    });
};

type Files = Vec<(String, Vec<u8>)>;

#[expect(clippy::type_complexity, reason = "each signature is spelt out")]
const _: fn() = || {
    has_signatures! {
        Designs::crossed => fn(Vec<Designs>, Option<&str>) -> Result<Designs>;
        Designs::set_network => for<'a> fn(&'a mut Designs, &str, Touchstone, &[usize]) -> Result<&'a mut Designs>;
        Scenario::to_portable => fn(&Scenario) -> Result<(String, Files)>;

        |bounds| InstrumentBounds::steps(bounds) => fn(&InstrumentBounds) -> [&Row; 4];
        Truth::name => fn(Truth) -> &'static str;
        Variant::name => fn(Variant) -> &'static str;
        Influences::warnings => fn(&Influences) -> Vec<Warning>;
        study::missing_from_readings => fn(&Scenario) -> Option<Warning>;
        study::simulate_errors::<_> => fn(&Scenario, u64, Take<TrialError>) -> Taken<()>;
        Study::simulate_errors::<_> => fn(&Study<'static>, u64, Take<TrialError>) -> Taken<()>;

        Layout::error_table => fn(&Layout) -> Table;
        Layout::error_cells => fn(&Layout, &TrialError) -> Vec<Cell>;
        Table::influences => fn(&Table, Option<&Scenario>, &dyn Progress) -> Result<Influences>;
        Table::of_influences => fn(&Influences) -> Table;
        Table::of_presets => fn(&[PresetVerdict]) -> Table;
        Table::of_statements => fn(&[Statement]) -> Table;
        Table::of_instruments => fn(&[InstrumentBounds]) -> Table;

        Plot::size_of => fn(Plot, &str) -> Plot;
        Plot::panels => fn(Plot) -> Plot;
        Plot::x_label => fn(Plot, &str) -> Plot;
        Plot::y_label => fn(Plot, &str) -> Plot;

        ComparisonReport::new => fn(&[(&str, &Scenario)], &Comparison, &dyn Progress) -> Result<ComparisonReport>;
        ComparisonReport::results => fn(&ComparisonReport) -> &Table;
        ComparisonReport::influences => fn(&ComparisonReport) -> &Influences;
        ComparisonReport::warnings => fn(&ComparisonReport) -> &[Warning];
        ComparisonReport::to_html => fn(&ComparisonReport) -> Result<String>;
        ComparisonReport::save => fn(&ComparisonReport, PathBuf) -> Saved;
        report::influences_of_file => fn(&std::path::Path, &dyn Progress) -> Result<(Influences, Vec<Warning>)>;
        report::save_files => fn(&std::path::Path, &[(String, Vec<u8>)]) -> Saved;
        sentences::influences => fn(&Influences) -> Vec<String>;
    }
};
