//! Finds the totals, means and other summaries that spreadsheets put among readings.

use std::collections::HashSet;

use super::layout::OtherColumn;
use super::value::Measurement;
use crate::arrays::Mapped;
use crate::diagnostic::quoted;
use crate::input::rows::TextRow;

/// A label has no more words than `Grand total of R1`.
const MOST_WORDS: usize = 4;
/// How closely a total agrees with its sum, where both are rounded to four digits.
const TOTAL_TOLERANCE: f64 = 5e-4;

/// Words in the names of columns that hold an instrument's setting, such as `Average`.
const SETTING_HEADINGS: [&str; 12] = [
    "detector",
    "det",
    "detection",
    "mode",
    "setting",
    "filter",
    "trace",
    "sensor",
    "averaging",
    "function",
    "детектор",
    "режим",
];
/// Settings of a detector that are no statistic. A column that holds one holds settings.
const DETECTORS: [&str; 7] = ["peak", "pk", "quasi-peak", "sample", "pulse", "burst", "cw"];

fn is_detector(cell: &str) -> bool {
    DETECTORS.iter().any(|known| cell.eq_ignore_ascii_case(known))
}

fn is_setting_heading(name: &str) -> bool {
    name.to_lowercase()
        .split(|c: char| !c.is_alphabetic())
        .any(|word| SETTING_HEADINGS.contains(&word))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Label {
    Sum,
    /// A mean is also a fair way to state one measurement, so it needs rows above it.
    Statistic,
    /// As likely the name of a part or a setting: `std`, `max`.
    Doubtful,
}

fn label_of_word(word: &str) -> Option<Label> {
    Some(match word {
        "total" | "totals" | "subtotal" | "sum" | "σ" | "∑" | "summe" | "gesamt" | "somme"
        | "suma" | "totale" | "разом" | "всього" | "усього" | "сума" | "підсумок" | "итого"
        | "итог" | "всего" | "сумма" | "合计" | "合計" => Label::Sum,
        "mean" | "average" | "avg" | "median" | "stdev" | "stddev" | "deviation" | "variance"
        | "count" | "summary" | "minimum" | "maximum" | "mittelwert" | "moyenne" | "promedio"
        | "середнє" | "среднее" | "ø" | "⌀" | "平均" => Label::Statistic,
        "min" | "max" | "std" | "sd" | "dev" | "var" | "rms" | "range" | "n" | "мін" | "мин"
        | "макс" => Label::Doubtful,
        _ => return None,
    })
}

/// The label that a cell starts or ends with, and whether the cell holds nothing else.
fn label(cell: &str) -> Option<(Label, bool)> {
    if matches!(cell, "25%" | "50%" | "75%") {
        return Some((Label::Doubtful, true));
    }
    // Most cells are numbers or short codes, and few labels are that short.
    if cell.chars().filter(|c| c.is_alphabetic()).count() < 2
        && !matches!(cell, "Σ" | "∑" | "Ø" | "⌀" | "n" | "N")
    {
        return None;
    }
    let lower = cell.to_lowercase();
    let is_gap = |c: char| c.is_whitespace() || ".:=()[]*".contains(c);
    let words: Vec<&str> = lower.split(is_gap).filter(|word| !word.is_empty()).collect();
    match words[..] {
        ["std" | "st", "dev", ..] => Some((Label::Statistic, true)),
        [only] => Some((label_of_word(only)?, true)),
        [first, .., last] if words.len() <= MOST_WORDS => {
            let mut labels = [first, last].into_iter().filter_map(label_of_word);
            Some((labels.find(|&label| label != Label::Doubtful)?, false))
        }
        _ => None,
    }
}

/// Whether a cell says only that its row is a total.
pub(crate) fn is_total_label(cell: &str) -> bool {
    matches!(label(cell), Some((Label::Sum, true)))
}

/// Whether a cell says only that its row is a total or a statistic.
#[cfg(feature = "plot")]
pub(crate) fn is_summary_label(cell: &str) -> bool {
    matches!(label(cell), Some((Label::Sum | Label::Statistic, true)))
}

/// The rows since the last header or summary.
#[derive(Default)]
struct RowsAbove {
    rows: u64,
    sums: [f64; 6],
    least: [f64; 6],
    most: [f64; 6],
    standards: f64,
}

impl RowsAbove {
    fn add(&mut self, measurement: &Measurement) {
        let summands = measurement.values.mapped(|value| value.summand);
        if self.rows == 0 {
            (self.least, self.most) = (summands, summands);
        }
        for (k, summand) in summands.into_iter().enumerate() {
            self.sums[k] += summand;
            (self.least[k], self.most[k]) = (self.least[k].min(summand), self.most[k].max(summand));
        }
        self.standards += measurement.standard.map_or(0.0, |(_, value)| value);
        self.rows += 1;
    }

    fn agrees(&self, figures: &[f64; 6], measurement: &Measurement) -> bool {
        let mut pairs = measurement.values.iter().zip(figures);
        self.rows >= 2 && pairs.all(|(value, &figure)| is_near(value.summand, figure))
    }

    fn is_averaged_by(&self, measurement: &Measurement) -> bool {
        self.agrees(&self.sums.mapped(|sum| sum / self.rows as f64), measurement)
    }

    /// A rising generator makes sums too, so the row must show that it is no step of a power
    /// sweep: by having no power, by a standard that is summed as well, or by having no name.
    fn is_summed_by(&self, measurement: &Measurement, is_nameless: bool) -> bool {
        let sums_standards =
            measurement.standard.is_some_and(|(_, value)| is_near(value, self.standards));
        self.agrees(&self.sums, measurement)
            && (measurement.power.is_none() || sums_standards || is_nameless)
    }
}

fn is_near(written: f64, computed: f64) -> bool {
    (written - computed).abs() <= TOTAL_TOLERANCE * computed.abs()
}

/// Watches the rows under one header.
#[derive(Default)]
pub(super) struct SummaryRows {
    block: RowsAbove,
    /// The positions at which the last measurement had a label. There it is a setting, such as a
    /// detector's `Average`.
    settings: Vec<usize>,
    /// The positions at which some measurement had a detector's name.
    detectors: HashSet<usize>,
    /// The positions, after its first label, at which the last measurement had a word.
    words: Vec<usize>,
    has_measurements: bool,
    follows_summary: bool,
}

impl SummaryRows {
    /// Why a row is a summary of those above it, if it is.
    pub(super) fn check(
        &mut self,
        row: &TextRow,
        others: &[OtherColumn],
        measurement: Option<&Measurement>,
    ) -> Option<String> {
        let filled =
            others.iter().map(|other| other.position).filter(|&at| !row.cell(at).is_empty());
        let first = filled.clone().next();
        let holds_settings = |at: usize| {
            let column = others.binary_search_by_key(&at, |other| other.position);
            self.detectors.contains(&at)
                || column.is_ok_and(|k| is_setting_heading(&others[k].name))
        };
        let labels: Vec<(usize, Label)> = filled
            .clone()
            .filter_map(|at| {
                let (label, is_whole) = label(row.cell(at))?;
                // A total is one even in a column of settings, if no name stands before it.
                let is_setting = holds_settings(at) && (label != Label::Sum || Some(at) != first);
                (!is_setting && (is_whole || Some(at) == first)).then_some((at, label))
            })
            .collect();
        let is_extreme = |measurement| {
            [&self.block.least, &self.block.most]
                .iter()
                .any(|ends| self.block.agrees(ends, measurement))
        };
        let is_summary = |(position, label): &&(usize, Label)| match label {
            _ if self.settings.contains(position) => false,
            Label::Sum => true,
            // Among other words, beside a part's name, only the numbers can show a summary.
            Label::Statistic if self.words.contains(position) && Some(*position) != first => {
                self.follows_summary || measurement.is_none_or(|row| self.block.is_averaged_by(row))
            }
            Label::Statistic => self.has_measurements,
            Label::Doubtful => self.follows_summary || measurement.is_some_and(is_extreme),
        };
        let is_nameless = first.is_none() && !others.is_empty();
        let reason = match labels.iter().find(is_summary) {
            Some(&(position, _)) => {
                Some(format!("{} marks a summary row", quoted(row.cell(position))))
            }
            None => measurement
                .filter(|measurement| self.block.is_summed_by(measurement, is_nameless))
                .map(|_| "the row is the total of those above it".into()),
        };
        self.follows_summary = reason.is_some();
        if self.follows_summary {
            self.block = RowsAbove::default();
        } else if let Some(measurement) = measurement {
            self.block.add(measurement);
            let settings = labels.iter().filter(|(_, label)| *label != Label::Doubtful);
            self.settings = settings.map(|&(position, _)| position).collect();
            self.detectors.extend(filled.clone().filter(|&at| is_detector(row.cell(at))));
            let is_word = |&at: &usize| row.cell(at).chars().all(char::is_alphabetic);
            self.words.clear();
            self.words.extend(filled.skip(1).filter(is_word));
            self.has_measurements = true;
        }
        reason
    }
}
