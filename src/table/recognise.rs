//! What a table from outside is: a stored file, or a DataFrame.
//!
//! A study's own table knows its kind and its columns. One from outside has only names and cells,
//! so this is the one place that guesses from those.

use super::column::{Role, find};
use super::{Column, Content, Kind, Measure};
#[cfg(feature = "plot")]
use crate::arrays::Mapped;
use crate::scenario::{Key, NAME_COLUMN};
use crate::units::Unit;

impl Column {
    /// A column of which only the name is known. It is a user's own unless rollett writes one so named.
    pub(crate) fn recognised(name: &str, content: Content) -> Self {
        let as_measure = |&measure: &Measure| {
            let suffix = name.strip_prefix(measure.stem())?;
            let unit = measure.units().iter().find(|unit| unit.column_suffix() == suffix)?;
            Some((Role::Result(measure), Some(*unit)))
        };
        let (role, unit) = match Key::of_column(name) {
            Some(key) => (Role::Key(key), Some(key.unit())),
            None if name == NAME_COLUMN => (Role::Design, Some(Unit::Plain)),
            None => Measure::ALL.iter().find_map(as_measure).unwrap_or((Role::Other, None)),
        };
        Self::new(name.into(), role, unit, content)
    }

    /// The same for a column of a file or of a user's table, whose cells are text.
    pub(crate) fn stored(name: &str) -> Self {
        Self::recognised(name, Content::Passed)
    }
}

/// The kind of a table that has these columns. A user may have removed some.
pub(crate) fn recognise(columns: &[Column]) -> Kind {
    let has = |measure| find(columns, measure).is_some();
    let has_designs = columns.iter().any(Column::is_design);
    if has(Measure::Bound) {
        return match () {
            () if has(Measure::Outcome) && !has(Measure::Verdict) => Kind::Solutions,
            () if has_designs && !has(Measure::Within) => Kind::Comparison,
            () => Kind::Sweep,
        };
    }
    match () {
        () if [Measure::KUnknown, Measure::Trial, Measure::Repeats].into_iter().any(has) => {
            Kind::Measurements
        }
        () if has(Measure::Source) && has(Measure::Uncertainty) => Kind::Budget,
        () if has(Measure::Key) && has(Measure::Share) => Kind::Influence,
        () if has(Measure::Outcome) && !has(Measure::Verdict) => Kind::Solutions,
        () => Kind::Other,
    }
}

/// The columns of a file. Where a spreadsheet has capitalised one of rollett's names, it is restored.
#[cfg(feature = "plot")]
pub(crate) fn columns_of_header(names: &[String]) -> Vec<Column> {
    let column = |name: &String| {
        let lower = name.to_lowercase();
        let ours = Column::stored(&lower);
        // A user's own `N` or `Note` keeps its spelling.
        let is_telling = ours.unit.is_some_and(|unit| unit != Unit::Plain)
            || ours.is_design()
            || ours.key().is_some()
            || TELLING.iter().any(|&measure| ours.is(measure));
        if is_telling && !names.contains(&lower) { ours } else { Column::stored(name) }
    };
    names.iter().map(column).collect()
}

/// The results without a unit that figures need.
#[cfg(feature = "plot")]
const TELLING: [Measure; 8] = [
    Measure::Direction,
    Measure::Key,
    Measure::LinearCheck,
    Measure::Outcome,
    Measure::Pareto,
    Measure::Source,
    Measure::HoldsFrom,
    Measure::HoldsTo,
];

/// The columns of a comparison that may be its cost: those whose front the column `pareto` marks.
/// Keys count only if no column of the user's own fits.
#[cfg(feature = "plot")]
pub(crate) fn possible_costs(columns: &[Column], rows: &[&[super::Cell]]) -> Vec<usize> {
    let Some((bound, pareto)) = find(columns, Measure::Bound).zip(find(columns, Measure::Pareto))
    else {
        return Vec::new();
    };
    let has_marked_front = |&column: &usize| {
        let place = |row: &&[super::Cell]| {
            let [cost, bound] =
                [column, bound].mapped(|at| row[at].number().filter(|number| number.is_finite()));
            Some(([cost?, bound?], row[pareto].says("yes")))
        };
        let all: Vec<([f64; 2], bool)> = rows.iter().filter_map(place).collect();
        let front = Vec::from_iter(all.iter().filter(|design| design.1).map(|design| design.0));
        // No marked design is beaten in both, and a marked one matches or beats each of the others.
        let fits = |&([cost, bound], _): &([f64; 2], bool)| {
            front.iter().any(|marked| marked[0] <= cost && marked[1] <= bound)
                && !front.iter().any(|marked| cost < marked[0] && bound < marked[1])
        };
        let is_numeric = rows.iter().all(|row| row[column].number().is_some());
        is_numeric && !all.is_empty() && all.iter().all(fits)
    };
    let (keys, others): (Vec<usize>, Vec<usize>) =
        (0..bound).filter(has_marked_front).partition(|&at| columns[at].key().is_some());
    if others.is_empty() { keys } else { others }
}
