//! A table of `compare` as a sample of its keys, and the table of their influence.

use std::path::Path;

use super::Content::{Text, Within};
use super::{Cell, Column, Kind, Measure, Table, Values};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, printable, quoted};
use crate::progress::Progress;
use crate::scenario::{Key, Scenario, Value};
use crate::study::compare::influence::sample::{Factor, Sample};
use crate::study::{Bound, Influences, Share};
use crate::units::{Unit, trimmed};

/// The name of the last row, for what no key explains alone.
pub(crate) const TOGETHER: &str = "together";

impl Table {
    /// How much each key decides in a table of [`compare`](crate::study::compare()), and which way.
    /// The keys are the columns before `bound_pct`.
    ///
    /// With the scenario that gave the table, it also searches for a joint specification. That
    /// takes about as long as comparing some hundred designs.
    ///
    /// ```
    /// use rollett::{Scenario, Study, table::Table};
    ///
    /// let mut scenario = Scenario::from_toml("run.trials = 20000")?;
    /// scenario.sample_designs(&[("standard.tolerance", "1%..10%"), ("meter.noise", "0..0.1%")], 32)?;
    /// let results = Table::of_comparison(&Study::new(&scenario).compare(None)?);
    /// let found = results.influences(Some(&scenario), &())?;
    /// assert_eq!(found.keys[0].key, "standard.tolerance");
    /// assert_eq!(found.specification.unwrap().limits[0].from, "1 %");
    /// # Ok::<(), rollett::Error>(())
    /// ```
    pub fn influences(
        &self,
        scenario: Option<&Scenario>,
        progress: &dyn Progress,
    ) -> Result<Influences> {
        Influences::of(&self.as_sample()?, scenario, progress)
    }

    /// One row for each key, the most influential first, and a last one for what none explains alone.
    pub fn of_influences(found: &Influences) -> Self {
        let mut columns = vec![Column::of(Measure::Key, Text)];
        let shares = [Measure::Share, Measure::ShareLow, Measure::ShareHigh];
        columns.extend(shares.map(|share| Column::of(share, Within(Measure::Share))));
        let advice = [Measure::Direction, Measure::KeepFrom, Measure::KeepTo];
        columns.extend(advice.map(|words| Column::of(words, Text)));

        let row = |key: &'static str, shares: [f64; 3], direction: &'static str| {
            let mut limits =
                found.specification.iter().flat_map(|specification| &specification.limits);
            let kept =
                limits.find(|limits| limits.key == key).map(|limits| [&*limits.from, &*limits.to]);
            let mut cells = vec![Cell::text(key)];
            cells.extend(shares.map(Cell::sampled_percent));
            cells.push(Cell::text(direction));
            cells.extend(kept.unwrap_or_default().map(|limit| Cell::text(printable(limit))));
            cells
        };
        let unknown = [f64::NAN; 3];
        let mut rows: Vec<Vec<Cell>> = (found.keys.iter())
            .map(|key| row(key.key, [key.share, key.low, key.high], key.trend.direction()))
            .collect();
        if rows.is_empty() {
            rows.extend(found.names.iter().map(|key| row(key, unknown, "")));
        }
        let together = found.together.map(|Share { value, low, high }| [value, low, high]);
        rows.push(row(TOGETHER, together.unwrap_or(unknown), ""));
        Self::of_rows(Kind::Influence, columns, rows).with_rig(&found.rig.line)
    }

    fn as_sample(&self) -> Result<Sample> {
        let [bound_name, low_name, high_name] = Measure::BOUNDS.map(Measure::name);
        let bounds = self.in_base_units(&bound_name, Unit::Ratio, None)?.ok_or_else(|| {
            Error::input(format!("the table has no column {bound_name}"), "give a table of compare")
        })?;
        if let Some(row) = bounds.iter().position(|bound| bound.is_nan()) {
            let message = format!("{bound_name} is empty in row {}", row + 1);
            return Err(Error::input(message, "remove that row, or give it its bound"));
        }
        let lows = self.in_base_units(&low_name, Unit::Ratio, None)?;
        let highs = self.in_base_units(&high_name, Unit::Ratio, None)?;
        let limits = self.in_base_units(&Key::Limit.column(), Unit::Ratio, Some(Key::Limit))?;
        let cell = |column: &Option<Vec<f64>>, row: usize| {
            column.as_ref().map(|numbers| numbers[row]).filter(|number| !number.is_nan())
        };
        let bound = |(row, value): (usize, f64)| {
            let [low, high] = [&lows, &highs].mapped(|ends| cell(ends, row).unwrap_or(value));
            Bound { value, low, high }
        };
        // Of several scenarios only some may state their limit, which then cannot rank them.
        let limits = limits.filter(|limits| limits.iter().all(|&limit| limit > 0.0));

        let designed = self.columns().iter().take_while(|column| !column.is(Measure::Bound));
        let factors = designed.filter_map(Column::key).map(|key| self.factor(key));
        Ok(Sample::new(
            factors.collect::<Result<_>>()?,
            bounds.into_iter().enumerate().map(bound).collect(),
            |row| cell(&limits, row).unwrap_or(1.0),
        ))
    }

    fn factor(&self, key: Key) -> Result<Factor> {
        let name = key.column();
        Ok(match self.values(&name) {
            Some(Values::Texts(texts)) if !key.is_numeric() => {
                Factor::of_names(key, texts.iter().map(|text| text.to_string()))
            }
            Some(Values::Numbers(numbers)) if !key.is_numeric() => {
                Factor::of_names(key, numbers.iter().map(|&number| level_name(key, number)))
            }
            _ => Factor::of_numbers(
                key,
                self.in_base_units(&name, key.unit(), Some(key))?.unwrap_or_default(),
            ),
        })
    }

    /// A column's numbers in base units, with NaN for an empty cell. Its cells may be text, which
    /// for a key includes its words, such as `lossless`.
    fn in_base_units(&self, name: &str, unit: Unit, key: Option<Key>) -> Result<Option<Vec<f64>>> {
        let read = |(row, text): (usize, &str)| match (text.parse::<f64>(), key) {
            _ if text.is_empty() => Ok(f64::NAN),
            (Ok(number), _) => Ok(unit.of_column(number)),
            (Err(_), key) => {
                let value = key.and_then(|key| key.parse(text, Path::new("")).ok());
                value.map(|value| value.number().unwrap_or(f64::NAN)).ok_or_else(|| {
                    Error::input(
                        format!(
                            "{name} is {} in row {}, which is no number",
                            quoted(text),
                            row + 1
                        ),
                        "give the table as compare wrote it",
                    )
                })
            }
        };
        let numbers = self.values(name).map(|values| match values {
            Values::Numbers(numbers) => Ok(numbers.iter().map(|&n| unit.of_column(n)).collect()),
            Values::Texts(texts) => {
                texts.iter().map(|text| trimmed(text)).enumerate().map(read).collect()
            }
        });
        numbers.transpose()
    }
}

/// The name of a level that was read as a number, as a spreadsheet makes the package 0402 into 402.
fn level_name(key: Key, number: f64) -> String {
    let name = Cell::Number(number).to_string();
    match key.parse(&format!("0{name}"), Path::new("")) {
        Ok(Value::Choice(choice)) => choice.name().into(),
        _ => name,
    }
}
