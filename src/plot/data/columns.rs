//! The columns of a table that is to be drawn: finding one, and reading its numbers.

use crate::diagnostic::{Error, Result, nearest, quoted, shortened};
use crate::study::Verdict;
use crate::table::{Cell, Column};
use crate::units::Unit;

/// The column that figures show unless told otherwise.
pub(crate) const BOUND: &str = "bound_pct";

/// The column that names the rows of a comparison, and the slowest axis of a sweep.
pub(crate) const DESIGN: &str = "design";

pub(crate) const VERDICT: &str = "verdict";

/// The column that tells several tables apart.
pub(crate) const FILE: &str = "file";

/// Numbers from this size on would overflow an axis.
pub(crate) const UNDRAWABLE: f64 = 1e100;

/// The columns of a file. Those by which figures know a table get back their small letters.
pub(crate) fn of_header(names: &[String]) -> Vec<Column> {
    const TELLING: [&str; 8] =
        [DESIGN, "direction", "key", "linear_check", "outcome", "pareto", "re_z_ohm", "source"];
    let column = |name: &String| {
        let lower = name.to_lowercase();
        let is_ours = TELLING.contains(&&*lower)
            || Column::stored(&lower).unit().is_some()
            || lower.starts_with("holds_");
        Column::stored(if is_ours && !names.contains(&lower) { &lower } else { name })
    };
    names.iter().map(column).collect()
}

/// The position of the column with just this name.
pub(crate) fn find(columns: &[Column], name: &str) -> Option<usize> {
    columns.iter().position(|own| own.name == name)
}

/// The position of a column, named as it stands or without its unit.
pub(crate) fn position(columns: &[Column], wanted: &str) -> Result<usize> {
    let wanted_in = |unit: Unit| format!("{wanted}{}", unit.column_suffix());
    let mut spellings = Unit::ALL.into_iter().rev().map(wanted_in);
    let in_any_case = || columns.iter().position(|own| own.name.eq_ignore_ascii_case(wanted));
    let of_key =
        || columns.iter().position(|own| own.key().is_some_and(|key| key.name() == wanted));
    spellings.find_map(|name| find(columns, &name)).or_else(of_key).or_else(in_any_case).ok_or_else(
        || {
            let names = columns.iter().map(Column::name);
            let part = format!(".{wanted}");
            let hint = names
                .clone()
                .find(|name| name.contains(&part))
                .or_else(|| nearest(wanted, names.clone()))
                .map(|near| format!("did you mean {}? ", quoted(near)));
            let all = shortened(&names.collect::<Vec<_>>().join(", "), 400);
            Error::input(
                format!("the results have no column for {}", quoted(wanted)),
                format!("{}they have {all}", hint.unwrap_or_default()),
            )
        },
    )
}

/// A cell of the column `name` as a number. An empty one is NaN.
pub(crate) fn number(cell: &Cell, name: &str) -> Result<f64> {
    let is_drawable = |number: &f64| !(UNDRAWABLE..f64::INFINITY).contains(&number.abs());
    cell.number().filter(is_drawable).ok_or_else(|| {
        let message = format!("{} is not a number that can be drawn", quoted(&cell.to_string()));
        Error::input(message, "choose a numeric column, in a file as rollett wrote it")
            .about(quoted(name))
    })
}

/// The columns that hold the ends of a column's interval, if the table has them.
pub(crate) fn interval(columns: &[Column], column: &str) -> [Option<usize>; 2] {
    ["low", "high"].map(|end| {
        let name = match column {
            BOUND => format!("bound_{end}_pct"),
            "share_pct" => format!("share_{end}_pct"),
            "re_z_ohm" => format!("{end}_ohm"),
            "re_y_s" => format!("{end}_s"),
            "sobol_first" | "sobol_total" => format!("{column}_{end}"),
            _ => return None,
        };
        find(columns, &name)
    })
}

/// Whether a cell holds this word, in any case.
pub(crate) fn says(cell: &Cell, word: &str) -> bool {
    cell.as_text().is_some_and(|text| text.trim_end_matches('.').eq_ignore_ascii_case(word))
}

/// The verdict that a cell states.
pub(crate) fn verdict(cell: &Cell) -> Option<Verdict> {
    [Verdict::Holds, Verdict::Undecided, Verdict::Fails]
        .into_iter()
        .find(|verdict| says(cell, verdict.name()))
}
