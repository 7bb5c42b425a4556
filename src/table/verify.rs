//! The parts of a verification as tables, with the names that `summary.json` gives them.

use super::Content::{Count, Digits, Text};
use super::keys::key_cell;
use super::solve::{outcome_name, windows_text};
use super::{Cell, Column, Kind, Table};
use crate::scenario::Value;
use crate::study::{
    ClaimMap, Finding, InstrumentBounds, PresetVerdict, Requirement, Statement, Verdict,
};
use crate::units::Unit::{Plain, Ratio};

fn map_columns(prefix: &str) -> [Column; 3] {
    [
        Column::other(&format!("{prefix}verdict"), Plain, Text),
        Column::other(&format!("{prefix}bound"), Ratio, Digits(4)),
        Column::other(&format!("{prefix}fails"), Plain, Count),
    ]
}

fn map_cells(ClaimMap { summary, .. }: &ClaimMap) -> [Cell; 3] {
    let worst = summary.worst();
    [
        Cell::text(worst.map_or("", |row| row.verdict.name())),
        Cell::percent(worst.map_or(f64::NAN, |row| row.statistics.bound.value)),
        Cell::count(summary.count(Verdict::Fails)),
    ]
}

impl Table {
    /// One row for each error source, with the fields that `summary.json` gives it.
    pub fn of_requirements(requirements: &[Requirement]) -> Self {
        let mut columns =
            ["key", "assumed", "outcome"].map(|name| Column::other(name, Plain, Text)).to_vec();
        columns
            .extend([Column::other("value", Plain, Digits(4)), Column::other("unit", Plain, Text)]);
        columns.push(Column::other("windows", Plain, Text).detail());
        let rows = requirements.iter().map(|Requirement { assumed, solution }| {
            vec![
                Cell::text(solution.key),
                Cell::text(assumed.clone()),
                Cell::text(outcome_name(solution.outcome)),
                key_cell(solution.solved, &solution.value.map_or(Value::Unset, Value::Number)),
                Cell::text(solution.solved.unit().symbol()),
                Cell::text(windows_text(solution)),
            ]
        });
        Self::of_rows(Kind::Other, columns, rows)
    }

    /// One row for each rig: its verdict, its worst bound and how many points fail, without strays and with them.
    pub fn of_presets(presets: &[PresetVerdict]) -> Self {
        let mut columns = vec![Column::other("preset", Plain, Text)];
        columns.extend(["", "with_strays_"].into_iter().flat_map(map_columns));
        let rows = presets.iter().map(|rig| {
            let maps = [&rig.map, &rig.with_strays].into_iter().flat_map(map_cells);
            [Cell::text(rig.preset.name())].into_iter().chain(maps).collect()
        });
        Self::of_rows(Kind::Other, columns, rows)
    }

    /// One row for each of the paper's statements. `paper` and `bench` hold the deciding figure, which `figure` names.
    pub fn of_statements(statements: &[Statement]) -> Self {
        let mut columns = ["id", "words", "test", "verdict", "figure"]
            .map(|name| Column::other(name, Plain, Text))
            .to_vec();
        columns.extend(["paper", "bench"].map(|name| Column::other(name, Plain, Digits(4))));
        let value = |finding: &Finding| {
            finding
                .figures
                .first()
                .map_or(Cell::EMPTY, |figure| Cell::Number(figure.unit.in_column(figure.value)))
        };
        let rows = statements.iter().map(|statement| {
            let mut cells =
                [statement.id, statement.words, statement.test, statement.verdict.name()]
                    .map(Cell::text)
                    .to_vec();
            let name = statement
                .paper
                .figures
                .first()
                .map(|figure| format!("{}{}", figure.name, figure.unit.column_suffix()));
            cells.extend([
                Cell::text(name.unwrap_or_default()),
                value(&statement.paper),
                value(&statement.bench),
            ]);
            cells
        });
        Self::of_rows(Kind::Other, columns, rows)
    }

    /// One row for each instrument, with its worst bound at each step.
    pub fn of_instruments(instruments: &[InstrumentBounds]) -> Self {
        let mut columns =
            ["preset", "variant"].map(|name| Column::other(name, Plain, Text)).to_vec();
        columns.extend(
            ["alone", "in_holder", "with_resonator", "with_resonator_stray"]
                .map(|step| Column::other(step, Ratio, Digits(4))),
        );
        let rows = instruments.iter().map(|instrument| {
            let bounds = instrument.steps().map(|row| Cell::percent(row.statistics.bound.value));
            [instrument.preset.name(), instrument.variant.name()]
                .map(Cell::text)
                .into_iter()
                .chain(bounds)
                .collect()
        });
        Self::of_rows(Kind::Other, columns, rows)
    }
}
