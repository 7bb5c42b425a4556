//! The tables of `sweep` and `simulate`. Their columns are a promise to scripts.

use super::Content::{Count, Digits, Text};
use super::keys::{
    bound_cells, bound_columns, design_column, key_cells, key_column, passed_cells, passed_columns,
    real_part_name, sampled,
};
use super::{Cell, Column, SharedClaim, Table};
use crate::diagnostic::printable;
use crate::measurement::{Method, NAMES};
use crate::scenario::{Key, Location, Scenario};
use crate::study::{Row, Trial, TrialError};
use crate::units::Unit;

const METHODS: [Method; 2] = [Method::Impedance, Method::Admittance];

/// How a scenario's rows and trials become cells, so that a table can grow while a study runs.
#[derive(Clone, Debug)]
pub struct Layout {
    keys: Vec<Key>,
    /// With designs, the names of the columns that they pass through.
    passed: Option<Vec<String>>,
    /// Both where `method` is swept. Each then has its own column.
    methods: Vec<Method>,
    pub(crate) claim: SharedClaim,
}

fn location_cells(location: &Location) -> impl Iterator<Item = Cell> {
    key_cells(location).chain(location.design.iter().flat_map(|design| passed_cells(design)))
}

impl Table {
    /// The table of a scenario's sweep.
    pub fn of_sweep(scenario: &Scenario, rows: &[Row]) -> Self {
        let layout = Layout::of(scenario);
        let mut table = layout.sweep_table();
        rows.iter().for_each(|row| table.push(layout.sweep_cells(row)));
        table
    }
}

impl Layout {
    /// The layout of this scenario's tables.
    pub fn of(scenario: &Scenario) -> Self {
        let shared = |key| scenario.shared(key).map(|fraction| Unit::Ratio.in_column(fraction));
        Self {
            keys: scenario.varied_keys().collect(),
            passed: scenario.designs().map(|designs| designs.passed.clone()),
            methods: METHODS.into_iter().filter(|&method| scenario.chooses(method)).collect(),
            claim: SharedClaim { limit: shared(Key::Limit), coverage: shared(Key::Coverage) },
        }
    }

    /// The layout of a row that belongs to no scenario's own sweep.
    #[cfg(feature = "plot")]
    pub(crate) fn like(row: &Row) -> Self {
        let keys = row.location.values.iter().map(|entry| entry.0).collect();
        let numbered = |count: usize| (1..=count).map(|n| n.to_string()).collect();
        let passed = row.location.design.as_ref().map(|design| numbered(design.passed.len()));
        Self { keys, passed, methods: vec![row.method], claim: SharedClaim::default() }
    }

    /// The layout of a sweep's table with this header, if it is one.
    #[cfg(feature = "cli")]
    pub(crate) fn from_header(names: &[&str]) -> Option<Self> {
        let has = |method: &Method| names.contains(&&*real_part_name("actual", *method));
        let after_design = names.strip_prefix(&[crate::scenario::NAME_COLUMN]);
        let keys: Vec<Key> =
            after_design.unwrap_or(names).iter().map_while(|name| Key::of_column(name)).collect();
        let is_result = |name: &str| METHODS.iter().any(|&m| name == real_part_name("actual", m));
        let passed = after_design.map(|names| {
            let passed = names[keys.len()..].iter().take_while(|name| !is_result(name));
            passed.map(|name| name.to_string()).collect()
        });
        let layout = Self {
            keys,
            passed,
            methods: METHODS.into_iter().filter(has).collect(),
            claim: SharedClaim::default(),
        };
        layout.sweep_columns().iter().map(|column| &column.name).eq(names).then_some(layout)
    }

    /// The columns that say which point a row is, then `results`.
    fn after_location(&self, results: Vec<Column>) -> Vec<Column> {
        let mut columns = Vec::from_iter(self.passed.as_ref().map(|_| design_column()));
        columns.extend(self.keys.iter().copied().map(key_column));
        let taken: Vec<&str> = results.iter().map(Column::name).collect();
        columns.extend(passed_columns(self.passed.as_deref().unwrap_or_default(), &taken));
        [columns, results].concat()
    }

    fn real_part_columns(&self, stem: fn(Method) -> &'static str) -> impl Iterator<Item = Column> {
        self.methods.iter().map(move |&m| Column::new(real_part_name(stem(m), m), Digits(6)))
    }

    fn real_part_cells(&self, method: Method, value: f64) -> impl Iterator<Item = Cell> {
        self.methods
            .iter()
            .map(move |&own| if own == method { Cell::Number(value) } else { Cell::EMPTY })
    }

    /// An empty table for [`Layout::sweep_cells`].
    pub fn sweep_table(&self) -> Table {
        let mut table = Table::new(self.sweep_columns());
        table.claim = self.claim;
        table
    }

    pub(crate) fn sweep_columns(&self) -> Vec<Column> {
        let mut columns: Vec<Column> = self.real_part_columns(|_| "actual").collect();
        columns.extend(["trials", "failed"].map(|name| Column::new(name, Count)));
        columns.extend(["bias_pct", "std_pct"].map(sampled));
        columns.extend(bound_columns());
        columns.push(Column::new("within_pct", Digits(4)));
        columns.extend(["verdict", "note"].map(|name| Column::new(name, Text)));
        self.after_location(columns)
    }

    /// The cells of one row of the sweep.
    pub fn sweep_cells(&self, row: &Row) -> Vec<Cell> {
        let statistics = row.statistics;
        location_cells(&row.location)
            .chain(self.real_part_cells(row.method, row.actual))
            .chain([statistics.trials, statistics.failed].map(Cell::count))
            .chain([statistics.bias, statistics.standard_deviation].map(Cell::sampled_percent))
            .chain(bound_cells(statistics.bound))
            .chain([
                Cell::percent(statistics.within),
                Cell::text(row.verdict.name()),
                Cell::text(printable(&row.note)),
            ])
            .collect()
    }

    /// An empty table for [`Layout::trial_cells`].
    pub fn trial_table(&self) -> Table {
        Table::new(self.trial_columns())
    }

    pub(crate) fn trial_columns(&self) -> Vec<Column> {
        let mut columns = vec![Column::new("trial", Count), Column::new("pg_w", Digits(6))];
        columns.extend(self.real_part_columns(Method::standard_name));
        columns.extend(NAMES.map(|name| Column::new(format!("{name}_w"), Digits(6))));
        columns.extend(self.real_part_columns(|_| "actual"));
        self.after_location(columns)
    }

    /// The cells of one simulated trial.
    pub fn trial_cells(&self, trial: &Trial) -> Vec<Cell> {
        location_cells(&trial.location)
            .chain([Cell::count(trial.number), Cell::Number(trial.readings.power)])
            .chain(self.real_part_cells(trial.method, trial.readings.standard))
            .chain(trial.readings.sequence().map(Cell::Number))
            .chain(self.real_part_cells(trial.method, trial.actual))
            .collect()
    }

    /// An empty table for [`Layout::error_cells`].
    pub fn error_table(&self) -> Table {
        Table::new(self.error_columns())
    }

    pub(crate) fn error_columns(&self) -> Vec<Column> {
        let mut columns = vec![Column::new("trial", Count)];
        columns.extend(self.real_part_columns(|_| "actual"));
        columns.extend([Column::new("error_pct", Digits(6)), Column::new("note", Text)]);
        self.after_location(columns)
    }

    /// The cells of one trial's error.
    pub fn error_cells(&self, trial: &TrialError) -> Vec<Cell> {
        location_cells(&trial.location)
            .chain([Cell::count(trial.number)])
            .chain(self.real_part_cells(trial.method, trial.actual))
            .chain([Cell::percent(trial.error), Cell::text(trial.note.clone())])
            .collect()
    }
}
