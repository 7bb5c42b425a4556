//! The tables of `sweep` and `simulate`. Their columns are a promise to scripts.

use super::Content::{Count, Digits, Text};
use super::keys::{bound_cells, bound_columns, key_cell, passed_cells, passed_columns, sampled};
use super::{Cell, Column, Kind, Measure, SharedClaim, Table};
use crate::diagnostic::printable;
use crate::measurement::Method;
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

impl Table {
    /// The table of a scenario's sweep.
    pub fn of_sweep(scenario: &Scenario, rows: &[Row]) -> Self {
        let mut layout = Layout::of(scenario);
        // The rows of a study with a user's own estimator say so, and its scenario does not.
        let names_estimator = rows.iter().any(|row| row.location.get(Key::Estimator).is_some());
        if names_estimator && !layout.keys.contains(&Key::Estimator) {
            layout.keys.push(Key::Estimator);
        }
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
        let is_actual = |name: &str, method: Method| {
            name == Column::in_unit(Measure::Actual, method.unit(), Count).name
        };
        let has = |method: &Method| names.iter().any(|name| is_actual(name, *method));
        let after_design = names.strip_prefix(&[crate::scenario::NAME_COLUMN]);
        let keys: Vec<Key> =
            after_design.unwrap_or(names).iter().map_while(|name| Key::of_column(name)).collect();
        let is_result = |name: &str| METHODS.iter().any(|&method| is_actual(name, method));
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
        let mut columns = Vec::from_iter(self.passed.as_ref().map(|_| Column::of_design()));
        columns.extend(self.keys.iter().copied().map(Column::of_key));
        let taken: Vec<&str> = results.iter().map(Column::name).collect();
        columns.extend(passed_columns(self.passed.as_deref().unwrap_or_default(), &taken));
        [columns, results].concat()
    }

    /// The cells of those columns.
    fn location_cells(&self, location: &Location) -> impl Iterator<Item = Cell> {
        let name = location.design().map(|name| Cell::text(printable(name)));
        let value =
            |&key: &Key| location.get(key).map_or(Cell::EMPTY, |value| key_cell(key, value));
        let passed = location.design.iter().flat_map(|design| passed_cells(design));
        name.into_iter().chain(self.keys.iter().map(value)).chain(passed)
    }

    fn real_part_columns(&self, measure: fn(Method) -> Measure) -> impl Iterator<Item = Column> {
        self.methods
            .iter()
            .map(move |&method| Column::in_unit(measure(method), method.unit(), Digits(6)))
    }

    fn real_part_cells(&self, method: Method, value: f64) -> impl Iterator<Item = Cell> {
        self.methods.iter().map(
            move |&of_column| if of_column == method { Cell::Number(value) } else { Cell::EMPTY },
        )
    }

    /// An empty table for [`Layout::sweep_cells`].
    pub fn sweep_table(&self) -> Table {
        let mut table = Table::new(Kind::Sweep, self.sweep_columns());
        table.claim = self.claim;
        table
    }

    pub(crate) fn sweep_columns(&self) -> Vec<Column> {
        let mut columns: Vec<Column> = self.real_part_columns(|_| Measure::Actual).collect();
        columns.extend([Measure::Trials, Measure::Failed].map(|count| Column::of(count, Count)));
        columns.extend([Measure::Bias, Measure::Deviation].map(sampled));
        columns.extend(bound_columns());
        columns.push(Column::of(Measure::Within, Digits(4)));
        columns.extend([Measure::Verdict, Measure::Note].map(|words| Column::of(words, Text)));
        self.after_location(columns)
    }

    /// The cells of one row of the sweep.
    pub fn sweep_cells(&self, row: &Row) -> Vec<Cell> {
        let statistics = row.statistics;
        let [bound, low, high] = bound_cells(statistics.bound);
        let results = [
            Cell::count(statistics.trials),
            Cell::count(statistics.failed),
            Cell::sampled_percent(statistics.bias),
            Cell::sampled_percent(statistics.standard_deviation),
            bound,
            low,
            high,
            Cell::percent(statistics.within),
            Cell::text(row.verdict.name()),
            Cell::text(printable(&row.note)),
        ];
        let mut cells = Vec::with_capacity(1 + self.keys.len() + METHODS.len() + results.len());
        cells.extend(self.location_cells(&row.location));
        cells.extend(self.real_part_cells(row.method, row.actual));
        cells.extend(results);
        cells
    }

    /// An empty table for [`Layout::trial_cells`].
    pub fn trial_table(&self) -> Table {
        Table::new(Kind::Measurements, self.trial_columns())
    }

    pub(crate) fn trial_columns(&self) -> Vec<Column> {
        let mut columns =
            vec![Column::of(Measure::Trial, Count), Column::of(Measure::GeneratorPower, Digits(6))];
        columns.extend(self.real_part_columns(|method| match method {
            Method::Impedance => Measure::StandardResistance,
            Method::Admittance => Measure::StandardConductance,
        }));
        columns.extend(Measure::READINGS.map(|reading| Column::of(reading, Digits(6))));
        columns.extend(self.real_part_columns(|_| Measure::Actual));
        self.after_location(columns)
    }

    /// The cells of one simulated trial.
    pub fn trial_cells(&self, trial: &Trial) -> Vec<Cell> {
        self.location_cells(&trial.location)
            .chain([Cell::count(trial.number), Cell::Number(trial.readings.power)])
            .chain(self.real_part_cells(trial.method, trial.readings.standard))
            .chain(trial.readings.sequence().map(Cell::Number))
            .chain(self.real_part_cells(trial.method, trial.actual))
            .collect()
    }

    /// An empty table for [`Layout::error_cells`].
    pub fn error_table(&self) -> Table {
        Table::new(Kind::Measurements, self.error_columns())
    }

    pub(crate) fn error_columns(&self) -> Vec<Column> {
        let mut columns = vec![Column::of(Measure::Trial, Count)];
        columns.extend(self.real_part_columns(|_| Measure::Actual));
        columns.extend([Column::of(Measure::Error, Digits(6)), Column::of(Measure::Note, Text)]);
        self.after_location(columns)
    }

    /// The cells of one trial's error.
    pub fn error_cells(&self, trial: &TrialError) -> Vec<Cell> {
        self.location_cells(&trial.location)
            .chain([Cell::count(trial.number)])
            .chain(self.real_part_cells(trial.method, trial.actual))
            .chain([Cell::percent(trial.error), Cell::text(trial.note.clone())])
            .collect()
    }
}
