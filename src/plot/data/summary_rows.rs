//! Leaves out the totals and means that a spreadsheet's user has put among the results.

use super::columns::verdict;
use crate::diagnostic::{Warning, quoted};
use crate::input::readings::is_summary_label;
use crate::table::{Cell, Column, Measure, find};
use crate::units::number::counted;

pub(crate) struct SummaryRows {
    verdict: Option<usize>,
    /// Whether some row has stated a verdict, so that every result does.
    has_verdicts: bool,
    count: u64,
    first_label: Option<String>,
}

impl SummaryRows {
    pub(crate) fn new(columns: &[Column]) -> Self {
        Self {
            verdict: find(columns, Measure::Verdict),
            has_verdicts: false,
            count: 0,
            first_label: None,
        }
    }

    /// Whether a row is no result. One with a verdict is a result, whatever its name.
    pub(crate) fn takes(&mut self, row: &[Cell]) -> bool {
        if self.verdict.is_some_and(|at| verdict(&row[at]).is_some()) {
            self.has_verdicts = true;
            return false;
        }
        let mut texts = row.iter().filter_map(Cell::as_text).filter(|text| !text.is_empty());
        let lacks_verdict = self.verdict.is_some_and(|at| row[at].as_text().is_none());
        let is_summary =
            (self.has_verdicts && lacks_verdict) || texts.clone().any(is_summary_label);
        if is_summary {
            self.count += 1;
            self.first_label = self.first_label.take().or_else(|| texts.next().map(quoted));
        }
        is_summary
    }

    pub(crate) fn warning(self) -> Option<Warning> {
        let kind = if self.has_verdicts { "without a verdict" } else { "of totals or means" };
        let label = self.first_label.map(|label| format!(" ({label})")).unwrap_or_default();
        let message = format!("the figure leaves out {} {kind}{label}", counted(self.count, "row"));
        (self.count > 0).then(|| Warning::new(message, "keep only results in the table"))
    }
}
