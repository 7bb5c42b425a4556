//! What each row of real readings gives, and what a person should know about it.

use super::{Assessment, Assessor};
use crate::diagnostic::{Place, Result, Warning, printable};
use crate::estimator::{self, Estimate};
use crate::input::Readings;
use crate::units::Unit;
use crate::units::number::{counted, grouped};

/// Sound readings fall below this `consistency_p` once in a thousand rows.
const INCONSISTENT: f64 = 1e-3;

/// Without a scenario, arms whose reverse over forward power differs by more than this are
/// suspect. A meter that scatters so much could not keep a result within 5 % anyway.
const SPREAD: f64 = 1.05;

pub(crate) struct Finding {
    pub(crate) estimate: Estimate,
    pub(crate) assessment: Option<Assessment>,
    is_inconsistent: bool,
}

/// A row's estimate, or why it has none.
pub(crate) fn find(
    readings: Result<Readings>,
    assessor: Option<&Assessor>,
) -> Result<Finding, String> {
    let readings = readings.map_err(|error| format!("{}; {}", error.message(), error.remedy()))?;
    let found = match assessor {
        Some(assessor) => assessor.assess(&readings).map(|found| (found.estimate, Some(found))),
        None => estimator::paper(&readings).map(|estimate| (estimate, None)),
    };
    let (estimate, assessment) = found.map_err(|failure| failure.to_string())?;
    let is_inconsistent = match assessment.and_then(|found| found.consistency) {
        Some(probability) => probability < INCONSISTENT,
        None => readings.ratio_spread() > SPREAD,
    };
    Ok(Finding { estimate, assessment, is_inconsistent })
}

/// How many rows had one kind of trouble, with the line and the note of the first.
#[derive(Default)]
struct Trouble(Option<(u64, u64, String)>);

impl Trouble {
    fn add(&mut self, line: u64, note: String) -> String {
        self.0.get_or_insert_with(|| (0, line, note.clone())).0 += 1;
        note
    }
}

/// Writes each row's note, and sums the notes up as warnings.
#[derive(Default)]
pub(crate) struct Notes {
    rows: u64,
    unusable: Trouble,
    inconsistent: Trouble,
    biased: Trouble,
}

impl Notes {
    /// The note of the row at `line`, whose estimate is in `unit`.
    pub(crate) fn add(
        &mut self,
        line: u64,
        finding: &Result<Finding, String>,
        unit: Unit,
    ) -> String {
        self.rows += 1;
        let finding = match finding {
            Ok(finding) => finding,
            Err(why) => return self.unusable.add(line, printable(why)),
        };
        let mut notes = Vec::new();
        if finding.is_inconsistent {
            notes.push(
                self.inconsistent
                    .add(line, "the readings disagree on reverse over forward power".into()),
            );
        }
        if let Some(bias) = finding.assessment.and_then(|found| found.neglected_bias) {
            let bias =
                format!("{}{}", if bias > 0.0 { "+" } else { "" }, unit.show_rounded(bias, 2));
            notes.push(self.biased.add(
                line,
                format!("the scenario implies a bias of {bias}, which the interval leaves out"),
            ));
        }
        notes.join("; ")
    }

    pub(crate) fn warnings(&self, place: &Place, assessor: Option<&Assessor>) -> Vec<Warning> {
        let at = assessor.map(|assessor| assessor.location.suffix()).unwrap_or_default();
        let bias = format!(
            "remove its cause, such as tuner loss; it assumes the reactance of the scenario's unknown{at}"
        );
        let warning = |(trouble, remedy): (&Trouble, &str)| {
            let (count, line, note) = trouble.0.as_ref()?;
            let extent = format!("{} of {}", grouped(*count), counted(self.rows, "row"));
            Some(
                Warning::new(format!("{note} ({extent}; this is the first)"), remedy)
                    .at(&place.line(*line)),
            )
        };
        let remedies = [
            (&self.unusable, "such rows are kept without an estimate; see the column note"),
            (
                &self.inconsistent,
                "look for a mistyped reading, one near the meter's floor, or a change between readings",
            ),
            (&self.biased, &bias),
        ];
        remedies.into_iter().filter_map(warning).collect()
    }
}
