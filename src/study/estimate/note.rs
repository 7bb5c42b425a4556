//! What a person should know about an estimate, and how often each kind of thing came up.

use super::conformance::Decision;
use super::uncertainty::RigDoubt;
use crate::diagnostic::Error;
use crate::estimator::Failure;
use crate::scenario::Location;

#[derive(Clone, Debug)]
pub(crate) enum Note {
    /// The row has no estimate, because of its cells or its rig.
    Unread(Error),
    /// The row has no estimate, because its numbers allow none.
    Failed(Failure),
    /// The row sums up others, and has no estimate.
    Summary(Error),
    /// The readings disagree on reverse over forward power.
    Inconsistent,
    /// A systematic error that the interval leaves out, and the point that it was found at.
    Bias(f64, Location),
    /// The decision would be another without that error.
    BiasDecides,
    /// The least and the greatest such error, where readings do not tell which point they are of,
    /// and the point with the largest.
    BiasRange([f64; 2], Location),
    /// This other real part would give the same readings.
    Twin(f64),
    /// This decision was withheld, as a part that deserves the opposite one could give the same readings.
    OtherPartFits(Decision),
    /// The decision would be another if the errors were as large as the readings show.
    ScatterDecides,
    /// The scenario's rig, at this point of it, may not be the one that took the readings.
    Rig(RigDoubt, Location),
    /// The decision would rest on that rig.
    RigDecides,
    NoDecision(Error),
    /// The generator's power, in watts, looks like a slip of the unit.
    UnusualPower(f64),
    /// The row has no value in a column that makes the groups.
    Ungrouped,
    /// The standard deviation of a group's repeats, and the one that the scenario allows.
    Scatter {
        observed: f64,
        allowed: f64,
    },
    /// The same two, where the repeats scatter far less than independent readings would.
    TooSteady {
        observed: f64,
        expected: f64,
    },
    /// This many of a group's rows have the readings of an earlier one.
    Copies(u64),
    /// A group's rows share the readings of an arm, as when the standard is read only once.
    SharedReadings,
    /// A group's rows are no repeats, since they differ in frequency.
    SeveralFrequencies,
    /// This many of a group's rows have no estimate.
    RowsLeftOut(u64),
    /// This many of a group's rows are inconsistent, and are in its mean.
    RowsInconsistent(u64),
}

impl Note {
    /// Whether one warning speaks for both.
    fn is_like(&self, other: &Self) -> bool {
        // A fault that an option can mend gets a warning that names the option.
        let is_plain_fault = |note: &Self| match note {
            Self::Unread(error) => error.flag_remedy().is_none(),
            other => matches!(other, Self::Failed(_)),
        };
        match (is_plain_fault(self), is_plain_fault(other)) {
            (false, false) => std::mem::discriminant(self) == std::mem::discriminant(other),
            (one, another) => one == another,
        }
    }
}

/// The notes of one kind.
#[derive(Debug)]
pub(crate) struct NoteCount {
    pub(crate) first: Note,
    /// That of the first.
    pub(crate) line: u64,
    pub(crate) count: u64,
}

/// The notes of all rows so far, or of all groups.
#[derive(Debug, Default)]
pub(crate) struct NoteCounts {
    /// With notes or without.
    pub(crate) total: u64,
    pub(crate) kinds: Vec<NoteCount>,
}

impl NoteCounts {
    pub(super) fn add<'n>(&mut self, line: u64, notes: impl IntoIterator<Item = &'n Note>) {
        self.total += 1;
        for note in notes {
            match self.kinds.iter_mut().find(|kind| kind.first.is_like(note)) {
                Some(kind) => kind.count += 1,
                None => self.kinds.push(NoteCount { first: note.clone(), line, count: 1 }),
            }
        }
    }
}
