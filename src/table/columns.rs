//! The columns and cells of each command's table. Their names are a promise to scripts.

use super::Content::{Beside, Digits, Passed, Quantity, Text, Within};
use super::{Column, Content, number, percent};
use crate::diagnostic::printable;
use crate::estimator::Estimate;
use crate::input::readings::{Method, NAMES};
use crate::scenario::{Key, Location, Scenario, Value};
use crate::study::inspect::Response;
use crate::study::{Assessment, Bound, Budget, Edge, Optimum, Outcome, Row, Solution, Trial};
use crate::units::{Unit, show_complex};

/// A small table, whole.
pub(crate) type Sheet = (Vec<Column>, Vec<Vec<String>>);

const COUNT: Content = Quantity(Unit::Plain);

fn key_column(key: Key) -> Column {
    Column::new(key.column(), if key.is_numeric() { Quantity(key.unit()) } else { Text })
}

fn key_columns(location: &Location) -> impl Iterator<Item = Column> {
    location.0.iter().map(|entry| key_column(entry.0))
}

fn key_cells(location: &Location) -> impl Iterator<Item = String> {
    location.0.iter().map(|(key, value)| match value {
        Value::Number(value) => number(key.unit().in_column(*value)),
        Value::Impedance(ohms) => show_complex(*ohms),
        _ => printable(&key.show(value)),
    })
}

/// A column that is rounded by the interval of the row's bound.
fn sampled(name: &str) -> Column {
    Column::new(name, Within(["bound_low_pct".into(), "bound_high_pct".into()]))
}

fn bound_columns() -> [Column; 3] {
    ["bound_pct", "bound_low_pct", "bound_high_pct"].map(sampled)
}

fn bound_cells(Bound { value, low, high }: Bound) -> [String; 3] {
    [value, low, high].map(percent)
}

/// The columns that a scenario's tables start with, and the units of its real parts.
pub(crate) struct Layout {
    keys: Vec<Key>,
    /// Both where `method` is swept. Each then has its own column.
    methods: Vec<Method>,
}

impl Layout {
    pub(crate) fn of(scenario: &Scenario) -> Self {
        let methods = [Method::Impedance, Method::Admittance];
        Self {
            keys: scenario.axes().iter().map(|axis| axis.key).collect(),
            methods: methods.into_iter().filter(|&method| scenario.chooses(method)).collect(),
        }
    }

    /// The layout of a row that belongs to no scenario's own sweep.
    pub(crate) fn like(row: &Row) -> Self {
        Self {
            keys: row.location.0.iter().map(|entry| entry.0).collect(),
            methods: vec![row.method],
        }
    }

    /// The layout of a sweep's table with this header, if it is one.
    pub(crate) fn from_header(names: &[&str]) -> Option<Self> {
        let has = |method: &Method| names.contains(&&*real_part_name("actual", *method));
        let layout = Self {
            keys: names.iter().map_while(|name| Key::of_column(name)).collect(),
            methods: [Method::Impedance, Method::Admittance].into_iter().filter(has).collect(),
        };
        layout.sweep_columns().iter().map(|column| &column.name).eq(names).then_some(layout)
    }

    fn real_part_columns(&self, stem: fn(Method) -> &'static str) -> impl Iterator<Item = Column> {
        self.methods.iter().map(move |&m| Column::new(real_part_name(stem(m), m), Digits(6)))
    }

    fn real_part_cells(&self, method: Method, value: f64) -> impl Iterator<Item = String> {
        self.methods.iter().map(move |&own| number(if own == method { value } else { f64::NAN }))
    }

    pub(crate) fn sweep_columns(&self) -> Vec<Column> {
        let mut columns: Vec<Column> = self.keys.iter().copied().map(key_column).collect();
        columns.extend(self.real_part_columns(|_| "actual"));
        columns.extend(["trials", "failed"].map(|name| Column::new(name, COUNT)));
        columns.extend(["bias_pct", "std_pct"].map(sampled));
        columns.extend(bound_columns());
        columns.push(Column::new("within_pct", Digits(4)));
        columns.extend(["verdict", "note"].map(|name| Column::new(name, Text)));
        columns
    }

    pub(crate) fn sweep_cells(&self, row: &Row) -> Vec<String> {
        let statistics = row.statistics;
        key_cells(&row.location)
            .chain(self.real_part_cells(row.method, row.actual))
            .chain([statistics.trials, statistics.failed].map(|count| count.to_string()))
            .chain([statistics.bias, statistics.standard_deviation].map(percent))
            .chain(bound_cells(statistics.bound))
            .chain([percent(statistics.within), row.verdict.to_string(), printable(&row.note)])
            .collect()
    }

    pub(crate) fn trial_columns(&self) -> Vec<Column> {
        let mut columns: Vec<Column> = self.keys.iter().copied().map(key_column).collect();
        columns.extend([Column::new("trial", COUNT), Column::new("pg_w", Digits(6))]);
        columns.extend(self.real_part_columns(Method::standard_name));
        columns.extend(NAMES.map(|name| Column::new(format!("{name}_w"), Digits(6))));
        columns.extend(self.real_part_columns(|_| "actual"));
        columns
    }

    pub(crate) fn trial_cells(&self, trial: &Trial) -> Vec<String> {
        key_cells(&trial.location)
            .chain([trial.number.to_string(), number(trial.readings.power)])
            .chain(self.real_part_cells(trial.method, trial.readings.standard))
            .chain(trial.readings.sequence().map(number))
            .chain(self.real_part_cells(trial.method, trial.actual))
            .collect()
    }
}

fn real_part_name(stem: &str, method: Method) -> String {
    format!("{stem}{}", method.unit().column_suffix())
}

/// The columns of `estimate`. A passed column whose name is taken gets the prefix `input_`.
pub(crate) fn estimate_columns<'a>(
    passed: impl Iterator<Item = &'a str>,
    method: Method,
    is_assessed: bool,
) -> Vec<Column> {
    let named = |stem| real_part_name(stem, method);
    let rounding = if is_assessed { Beside(named("u")) } else { Digits(6) };
    let mut own = ["k_x", "k_0", "k_direct"].map(|name| Column::new(name, Digits(6))).to_vec();
    let result = named(if method == Method::Impedance { "re_z" } else { "re_y" });
    own.extend([Column::new(result, rounding.clone()), Column::new("note", Text)]);
    if is_assessed {
        own.extend(["u", "low", "high"].map(|stem| Column::new(named(stem), rounding.clone())));
        own.push(Column::new("consistency_p", Digits(2)));
    }
    let mut taken: std::collections::HashSet<String> = own.iter().map(|c| c.name.clone()).collect();
    let distinct = |(position, name): (usize, &str)| {
        let numbered = (position + 1..).map(|number| format!("{name}_{number}"));
        let mut names = [name.into(), format!("input_{name}")].into_iter().chain(numbered);
        Column::new(names.find(|name| taken.insert(name.clone())).unwrap_or_default(), Passed)
    };
    passed.enumerate().map(distinct).chain(own).collect()
}

pub(crate) fn estimate_cells(
    estimate: Option<Estimate>,
    note: String,
) -> impl Iterator<Item = String> {
    let values = estimate.map(|e| [e.k_unknown, e.k_standard, e.k_direct, e.real_part]);
    values.unwrap_or([f64::NAN; 4]).map(number).into_iter().chain([note])
}

pub(crate) fn assessment_cells(assessment: Option<Assessment>) -> [String; 4] {
    let values =
        assessment.map(|Assessment { uncertainty, interval: [low, high], consistency, .. }| {
            [uncertainty, low, high, consistency.unwrap_or(f64::NAN)]
        });
    values.unwrap_or([f64::NAN; 4]).map(number)
}

fn frequency_and(names: &[&str]) -> Vec<Column> {
    let values = names.iter().map(|name| Column::new(*name, Digits(5)));
    [key_column(Key::Frequency)].into_iter().chain(values).collect()
}

pub(crate) fn one_port_columns() -> Vec<Column> {
    frequency_and(&["re_z_ohm", "im_z_ohm"])
}

pub(crate) fn two_port_columns() -> Vec<Column> {
    frequency_and(&["k", "s21_db", "s12_db"])
}

pub(crate) fn two_port_cells(response: &Response) -> [String; 4] {
    let [forward, reverse] = response.transmissions;
    [response.frequency, response.k, forward, reverse].map(number)
}

/// One row for each source. What belongs to the whole budget repeats in the last columns.
pub(crate) fn budget_sheet(budget: &Budget) -> Sheet {
    let location = &budget.point.location;
    let mut columns: Vec<Column> = key_columns(location).map(Column::detail).collect();
    columns.push(Column::new("source", Text));
    columns.extend(["u_pct", "share_pct"].map(|name| Column::new(name, Digits(3))));
    let indices = ["sobol_first", "sobol_total"];
    let ends = |index: &str| ["low", "high"].map(|end| format!("{index}_{end}"));
    columns.extend(indices.map(|index| Column::new(index, Within(ends(index)))));
    for index in indices {
        columns.extend(ends(index).map(|name| Column::new(name, Within(ends(index)))));
    }
    let totals = ["combined_pct", "bias_pct", "cramer_rao_pct"];
    columns.extend(totals.map(|name| Column::new(name, Digits(3)).detail()));
    columns.push(Column::new("linear_check", Text).detail());
    let rows = budget.contributions.iter().map(|line| {
        let (first, total) = (line.sobol_first, line.sobol_total);
        key_cells(location)
            .chain([line.source.into(), percent(line.uncertainty), percent(line.share)])
            .chain(
                [first.value, total.value, first.low, first.high, total.low, total.high]
                    .map(number),
            )
            .chain(
                [budget.combined, budget.bias, budget.cramer_rao.unwrap_or(f64::NAN)].map(percent),
            )
            .chain([if budget.check.passed { "passed" } else { "failed" }.into()])
            .collect()
    });
    (columns, rows.collect())
}

pub(crate) fn outcome_name(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Limit(Edge::Largest) => "largest",
        Outcome::Limit(Edge::Smallest) => "smallest",
        Outcome::Always => "always",
        Outcome::Never => "never",
    }
}

/// One row for each solution for `key`. They must share their keys.
pub(crate) fn solution_sheet(key: Key, solutions: &[Solution]) -> Sheet {
    let mut columns = Vec::new();
    if let Some(first) = solutions.first() {
        columns.extend(key_columns(&first.per).chain([key_column(key)]));
        columns.extend(key_columns(&first.limiting.location).chain(bound_columns()));
        columns.push(Column::new("outcome", Text));
    }
    let rows = solutions.iter().map(|solution| {
        key_cells(&solution.per)
            .chain([number(key.unit().in_column(solution.value.unwrap_or(f64::NAN)))])
            .chain(key_cells(&solution.limiting.location))
            .chain(bound_cells(solution.limiting.statistics.bound))
            .chain([outcome_name(solution.outcome).into()])
            .collect()
    });
    (columns, rows.collect())
}

pub(crate) fn optimum_sheet(optimum: &Optimum) -> Sheet {
    let columns =
        key_columns(&optimum.values).chain(bound_columns()).chain([sampled("bound_before_pct")]);
    let cells = key_cells(&optimum.values)
        .chain(bound_cells(optimum.after.statistics.bound))
        .chain([percent(optimum.before.statistics.bound.value)]);
    (columns.collect(), vec![cells.collect()])
}
