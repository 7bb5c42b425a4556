//! Whether a part is within its tolerance (JCGM 106:2012).

use super::given::positive;
use super::options::EstimateOptions;
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::input::readings::{Entry, OtherColumn};
use crate::input::rows::Heading;
use crate::monte_carlo::ErrorSum;
use crate::units::number::Decimal;
use crate::units::{Spelling, Unit, quantity, trimmed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decision {
    Pass,
    Fail,
    Unsure,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Conformance {
    /// The chance that the true value lies within the tolerance.
    pub(crate) probability: f64,
    pub(crate) decision: Decision,
}

impl Conformance {
    /// For an estimate whose error is `errors`, against the ends of the tolerance. A decision
    /// needs the probability `coverage` for it.
    pub(super) fn new(real_part: f64, errors: &ErrorSum, limits: [f64; 2], coverage: f64) -> Self {
        let probability = errors.probability_within(limits.mapped(|limit| limit - real_part));
        let decision = match (probability >= coverage, 1.0 - probability >= coverage) {
            (true, false) => Decision::Pass,
            (false, true) => Decision::Fail,
            _ => Decision::Unsure,
        };
        Self { probability, decision }
    }
}

#[derive(Clone, Copy, Debug)]
enum Tolerance {
    Relative(f64),
    Absolute(f64),
}

impl Tolerance {
    fn parse(text: &str, unit: Unit) -> Result<Self> {
        let text = Spelling::without_plus_minus(trimmed(text));
        if let Some(unsigned) = text.strip_prefix('+') {
            return Err(Error::input(
                format!("{} has one sign, but a tolerance applies on both sides", quoted(text)),
                format!(
                    "write \"±{unsigned}\" if it does; for unequal limits, give their midpoint as \
                     the nominal value, and half their difference as the tolerance"
                ),
            ));
        }
        match Decimal::split(text).map(|(_, written)| written.trim_start()) {
            Some("") => {
                let remedy = format!("write \"{text} %\" or \"{text} {}\"", unit.symbol());
                Err(Error::input(format!("the bare number {} is ambiguous", quoted(text)), remedy))
            }
            Some(written) if Unit::Ratio.scale(written).is_some() => {
                positive(text, Unit::Ratio).map(Self::Relative)
            }
            _ => positive(text, unit).map(Self::Absolute),
        }
    }
}

/// A column of nominal values or of tolerances.
struct LimitColumn {
    position: usize,
    unit: String,
}

impl LimitColumn {
    /// Each column with this name. The first is the one that counts.
    fn all(name: &str, columns: &[OtherColumn], unit: Unit) -> impl Iterator<Item = Self> {
        columns.iter().filter_map(move |column| {
            let suits = |heading: &Heading<'_>| heading.suits(unit) || heading.suits(Unit::Ratio);
            let heading = Heading::candidates(&column.meaning)
                .find(|heading| heading.folded_name() == name && suits(heading))?;
            let unit = if column.unit.is_empty() { heading.unit } else { &column.unit };
            Some(Self { position: column.position, unit: unit.into() })
        })
    }

    /// The cell with its unit, unless it is empty.
    fn text(&self, entry: &Entry) -> Result<Option<String>> {
        let cell = entry.settled(self.position)?;
        let is_bare = Decimal::is_bare(cell.trim_start_matches(['±', '+', '/', '-', ' ']));
        let unit = if is_bare { &self.unit } else { "" };
        Ok((!cell.is_empty()).then(|| format!("{cell} {unit}").trim_end().into()))
    }
}

/// Where each row's nominal value and tolerance come from.
pub(super) struct Limits {
    unit: Unit,
    nominal: Option<f64>,
    tolerance: Option<Tolerance>,
    nominal_column: Option<LimitColumn>,
    tolerance_column: Option<LimitColumn>,
}

impl Limits {
    /// `None` if no decision is asked for.
    pub(super) fn new(
        options: &EstimateOptions<'_>,
        columns: &[OtherColumn],
        unit: Unit,
        warnings: &mut Vec<Warning>,
    ) -> Result<Option<Self>> {
        let nominal = options.nominal.as_deref().map(|text| quantity::parse(text, unit));
        let tolerance = options.tolerance.as_deref().map(|text| Tolerance::parse(text, unit));
        let mut limits = Self {
            unit,
            nominal: nominal.transpose().map_err(|error| error.about("nominal"))?,
            tolerance: tolerance.transpose().map_err(|error| error.about("tolerance"))?,
            nominal_column: None,
            tolerance_column: None,
        };
        limits.follow(columns);
        for (name, given) in [("nominal", &options.nominal), ("tolerance", &options.tolerance)] {
            let count = LimitColumn::all(name, columns, unit).count();
            warnings.extend(overruled(name, given.as_deref(), count));
        }
        let has_nominal = limits.nominal.is_some() || limits.nominal_column.is_some();
        let has_tolerance = limits.tolerance.is_some() || limits.tolerance_column.is_some();
        let (lacking, remedy, flag_remedy) =
            match (has_nominal, has_tolerance, options.scenario.is_some()) {
                (true, true, true) => return Ok(Some(limits)),
                (false, _, _) => (
                    "a nominal value",
                    "give one, or add a column nominal",
                    "give --nominal, or add a column nominal",
                ),
                (_, false, _) => (
                    "a tolerance",
                    "give one, or add a column tolerance",
                    "give --tolerance, or add a column tolerance",
                ),
                _ => (
                    "an uncertainty",
                    "give a scenario that describes the rig",
                    "give --scenario or --preset",
                ),
            };
        let message = format!("a decision needs {lacking}");
        if limits.nominal.is_some() || limits.tolerance.is_some() {
            return Err(Error::input(message, remedy).with_flag_remedy(flag_remedy));
        }
        // One such column alone may be there for the reader.
        if has_nominal && has_tolerance {
            warnings.push(Warning::new(message, remedy).with_flag_remedy(flag_remedy));
        }
        Ok(None)
    }

    /// Finds the two columns in a new header.
    pub(super) fn follow(&mut self, columns: &[OtherColumn]) {
        self.nominal_column = LimitColumn::all("nominal", columns, self.unit).next();
        self.tolerance_column = LimitColumn::all("tolerance", columns, self.unit).next();
    }

    /// The least and the greatest value that a row's part may have.
    pub(super) fn of(&self, entry: &Entry) -> Result<[f64; 2]> {
        let nominal = value(&self.nominal_column, entry, self.nominal, |text| {
            quantity::parse(text, self.unit)
        });
        let tolerance = value(&self.tolerance_column, entry, self.tolerance, |text| {
            Tolerance::parse(text, self.unit)
        });
        let nominal = nominal.map_err(|error| error.about("nominal"))?;
        let reach = match tolerance.map_err(|error| error.about("tolerance"))? {
            Tolerance::Relative(_) if nominal == 0.0 => {
                let remedy = format!("give the tolerance in {}", self.unit.symbol());
                return Err(Error::input(
                    "a share of a nominal value of 0 is no tolerance",
                    remedy,
                ));
            }
            Tolerance::Relative(share) => share * nominal.abs(),
            Tolerance::Absolute(reach) => reach,
        };
        Ok([nominal - reach, nominal + reach])
    }
}

/// Says which value counts, where a table has `count` columns of this name and one may be `given` too.
fn overruled(name: &str, given: Option<&str>, count: usize) -> Option<Warning> {
    if count > 1 {
        let message = format!("{count} columns are called {name}, and only the first is used");
        return Some(Warning::new(message, "remove or rename the others"));
    }
    let message = format!(
        "the table has a column {name}, so {} is used only where that column is empty",
        quoted(given.filter(|_| count == 1)?)
    );
    Some(Warning::new(message, "to use it for every row, remove or rename the column"))
}

/// The row's own value, or else the one that was `given` for all.
fn value<T>(
    column: &Option<LimitColumn>,
    entry: &Entry,
    given: Option<T>,
    parse: impl Fn(&str) -> Result<T>,
) -> Result<T> {
    match column.as_ref().map(|column| column.text(entry)).transpose()?.flatten() {
        Some(text) => parse(&text),
        None => given.ok_or_else(|| Error::input("the cell is empty", "enter the value")),
    }
}
