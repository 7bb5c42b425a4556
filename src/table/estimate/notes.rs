//! The words of the column `note`, and the warnings that sum it up.

use crate::diagnostic::{Warning, printable};
use crate::measurement::Arm;
use crate::study::estimate::{Contents, Decision, Estimation, Note, NoteCount, RigDoubt};
use crate::units::Unit;
use crate::units::number::{counted, grouped};

const INCONSISTENT: &str = "the readings disagree on reverse over forward power";

/// `unit` is that of the estimate.
fn words(note: &Note, unit: Unit) -> String {
    let show = |value| unit.show_rounded(value, 2);
    let signed = |bias: f64| format!("{}{}", if bias > 0.0 { "+" } else { "" }, show(bias));
    let words = match note {
        Note::Unread(error) | Note::Summary(error) => {
            format!("{}; {}", error.message(), error.remedy())
        }
        Note::Failed(failure) => failure.to_string(),
        Note::Inconsistent => INCONSISTENT.into(),
        Note::Bias(bias, _) => format!(
            "the scenario implies a bias of {}, which the interval leaves out",
            signed(*bias)
        ),
        Note::BiasRange([least, most], _) => format!(
            "the scenario implies a bias of anything from {} to {}, which the coverage interval leaves out",
            signed(*least),
            signed(*most)
        ),
        Note::Twin(other) => format!(
            "two values of the real part fit these readings: this estimate and {}, which the coverage interval leaves out",
            unit.show_rounded(*other, 3)
        ),
        Note::OtherPartFits(withheld) => format!(
            "do not rely on conformance_pct: a component {} the tolerance could also give these readings",
            if *withheld == Decision::Pass { "outside" } else { "within" }
        ),
        Note::BiasDecides => "without that bias the decision would be another".into(),
        Note::ScatterDecides => "the readings scatter too much for a decision".into(),
        Note::Rig(RigDoubt::Fails, location) => format!(
            "the scenario's rig fails{}, even in a trial without errors, so the interval cannot be trusted",
            location.suffix()
        ),
        Note::Rig(RigDoubt::Differs { arm, measured, predicted }, _) => {
            let column = if *arm == Arm::Direct { "k_direct" } else { "k_0" };
            let [measured, predicted] =
                [measured, predicted].map(|&k| Unit::Plain.show_rounded(k, 3));
            format!(
                "the readings do not fit the scenario's rig: {column} is {measured} where it predicts {predicted}"
            )
        }
        Note::RigDecides => "no decision can rest on that rig".into(),
        Note::NoDecision(error) => format!("no decision: {}; {}", error.message(), error.remedy()),
        Note::UnusualPower(watts) => {
            format!(
                "the generator's power is {}, which is unusual for this method",
                Unit::Watt.show_rounded(*watts, 6)
            )
        }
        Note::Ungrouped => "the row has no value to be grouped by".into(),
        Note::Scatter { observed, allowed } => format!(
            "the repeats scatter by {}, more than the {} that the scenario allows",
            show(*observed),
            show(*allowed)
        ),
        Note::TooSteady { observed, expected } => format!(
            "the repeats scatter too little, by {} where the scenario expects {}, so they count as one reading",
            show(*observed),
            show(*expected)
        ),
        Note::Copies(count) => format!(
            "the repeats scatter too little, with {} copied from another, and copies narrow no interval",
            counted(*count, "row")
        ),
        Note::SharedReadings => {
            "the repeats share some of their readings, whose noise does not average out".into()
        }
        Note::SeveralFrequencies => "the mean is over several frequencies".into(),
        Note::RowsLeftOut(count) => {
            format!("{} without an estimate left out", counted(*count, "row"))
        }
        Note::RowsInconsistent(count) => {
            format!("in {} of the mean {INCONSISTENT}", counted(*count, "row"))
        }
    };
    printable(&words)
}

/// The cell of the column `note`.
pub(super) fn cell(notes: &[Note], unit: Unit) -> String {
    // A bench that does run at watts needs no remark in every row.
    let shown = notes.iter().filter(|note| !matches!(note, Note::UnusualPower(_)));
    shown.map(|note| words(note, unit)).collect::<Vec<_>>().join("; ")
}

fn remedy(note: &Note, is_grouped: bool) -> String {
    match note {
        Note::Unread(_) | Note::Failed(_) | Note::Summary(_) if is_grouped => "such rows are in no mean",
        Note::Unread(_) | Note::Failed(_) | Note::Summary(_) => {
            "such rows are kept without an estimate; see the column note"
        }
        Note::Inconsistent | Note::RowsInconsistent(_) | Note::RowsLeftOut(_) => {
            "look for a mistyped reading, one near the meter's floor, or a change between readings"
        }
        Note::Bias(_, location) => {
            let at = location.suffix();
            return format!("remove its cause, such as tuner loss; it assumes the reactance of the scenario's unknown{at}");
        }
        Note::BiasRange(_, location) => {
            return format!(
                "readings do not show the frequency or the reactance, so every point of the scenario's sweep counts, and the bias is largest{}; set those keys to your own values, or give each a column",
                location.suffix()
            );
        }
        Note::Twin(_) => {
            "the estimate is the one nearer to the uncorrected value; to tell them apart, measure at a lower frequency too"
        }
        Note::OtherPartFits(_) => "the decision is given as unsure; state the unknown's reactance and the frequency, or measure at a lower frequency",
        Note::BiasDecides => "it is given as unsure; remove the bias's cause",
        Note::ScatterDecides => "it is given as unsure; measure again",
        Note::Rig(RigDoubt::Fails, _) => "describe the rig that took the readings; a sweep of the scenario shows its failed trials",
        Note::Rig(RigDoubt::Differs { .. }, _) => {
            "any correction and bias are then another rig's; check the scenario's two-port, fixture, tuners and frequency, and the generator's power"
        }
        Note::RigDecides => "it is given as unsure; describe the rig that took the readings",
        Note::TooSteady { .. } | Note::Copies(_) => {
            "take each reading anew, more slowly than the meter's filter, and log all its digits"
        }
        Note::SharedReadings => "the interval allows for that; to narrow it, take all six anew for each row",
        Note::NoDecision(_) => "the estimate stands; see the column note",
        Note::SeveralFrequencies => "group by the frequency too",
        Note::UnusualPower(_) => "check its unit",
        Note::Ungrouped => "such rows are in no mean; fill the cell in every row",
        Note::Scatter { .. } => {
            "the interval is then too narrow; look for a poor contact, drift or different parts, or raise the scenario's noise"
        }
    }
    .into()
}

/// One warning for each kind of note on a row, and on a group.
pub(super) fn warnings(estimation: &Estimation<'_>) -> Vec<Warning> {
    let Contents { method, is_grouped, .. } = estimation.contents;
    let mut warnings = Vec::new();
    for (counts, noun) in [(&estimation.row_notes, "row"), (&estimation.group_notes, "group")] {
        for NoteCount { first, line, count } in &counts.kinds {
            let extent = format!("{} of {}", grouped(*count), counted(counts.total, noun));
            let message = format!("{} ({extent}; this is the first)", words(first, method.unit()));
            let mut warning = Warning::new(message, remedy(first, is_grouped));
            if let Note::Unread(error) = first
                && let Some(flag_remedy) = error.flag_remedy()
            {
                warning = warning.with_flag_remedy(flag_remedy);
            }
            warnings.push(warning.at(&estimation.place().line(*line)));
        }
    }
    warnings
}
