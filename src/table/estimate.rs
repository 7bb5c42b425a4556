//! The table of `estimate`.

use super::Content::{Beside, Digits, Passed, Text};
use super::keys::real_part_name;
use super::{Cell, Column};
use crate::estimator::Estimate;
use crate::input::readings::Method;
use crate::study::Assessment;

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
) -> impl Iterator<Item = Cell> {
    let values = estimate.map(|e| [e.k_unknown, e.k_standard, e.k_direct, e.real_part]);
    values.unwrap_or([f64::NAN; 4]).map(Cell::Number).into_iter().chain([Cell::text(note)])
}

pub(crate) fn assessment_cells(assessment: Option<Assessment>) -> [Cell; 4] {
    let values =
        assessment.map(|Assessment { uncertainty, interval: [low, high], consistency, .. }| {
            [uncertainty, low, high, consistency.unwrap_or(f64::NAN)]
        });
    values.unwrap_or([f64::NAN; 4]).map(Cell::Number)
}
