//! What the rows of a sweep add up to.

use std::collections::BTreeMap;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::diagnostic::Warning;
use crate::instrument::PointWarning;
use crate::scenario::Key;
use crate::study::{Row, Verdict};
use crate::units::number::{counted, grouped};

/// How often something was seen, and the row where it mattered most.
#[derive(Clone, Debug)]
struct Occurrences {
    count: u64,
    worst: Row,
}

impl Occurrences {
    fn of(row: &Row) -> Self {
        Self { count: 0, worst: row.clone() }
    }

    fn add(&mut self, row: &Row) {
        self.count += 1;
        if row.severity(&self.worst).is_gt() {
            self.worst = row.clone();
        }
    }

    fn warning(&self, message: &str, remedy: &str, points: u64) -> Warning {
        let extent = match points {
            1 => String::new(),
            _ => format!(
                " ({} of {}; worst{})",
                grouped(self.count),
                counted(points, "point"),
                self.worst.location.suffix()
            ),
        };
        Warning::new(format!("{message}{extent}"), remedy)
    }
}

/// What the rows of a sweep add up to.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    verdicts: BTreeMap<Verdict, Occurrences>,
    point_warnings: BTreeMap<PointWarning, Occurrences>,
    unmeasurable: Option<Occurrences>,
    /// The range of each swept number over the points where the claim does not hold.
    pub(crate) not_holding: BTreeMap<Key, [f64; 2]>,
}

impl Summary {
    pub(crate) fn add(&mut self, row: &Row) {
        self.verdicts.entry(row.verdict).or_insert_with(|| Occurrences::of(row)).add(row);
        for &warning in &row.warnings {
            self.point_warnings.entry(warning).or_insert_with(|| Occurrences::of(row)).add(row);
        }
        for (key, value) in row.location.values.iter().filter(|_| row.verdict != Verdict::Holds) {
            if let Some(number) = value.number() {
                let [least, most] = self.not_holding.entry(*key).or_insert([number; 2]);
                (*least, *most) = (least.min(number), most.max(number));
            }
        }
        if row.refusal.is_some() {
            self.unmeasurable.get_or_insert_with(|| Occurrences::of(row)).add(row);
        }
    }

    /// Names the worst point, where rows of few trials may have seemed worse than it.
    pub(crate) fn set_worst(&mut self, row: Row) {
        if let Some(seen) = self.verdicts.get_mut(&row.verdict) {
            seen.worst = row;
        }
    }

    /// The number of points.
    pub fn points(&self) -> u64 {
        self.verdicts.values().map(|seen| seen.count).sum()
    }

    /// The number of points with this verdict.
    pub fn count(&self, verdict: Verdict) -> u64 {
        self.verdicts.get(&verdict).map_or(0, |seen| seen.count)
    }

    /// The row with the worst verdict, and among those the largest bound against its limit.
    pub fn worst(&self) -> Option<&Row> {
        self.verdicts.values().next_back().map(|seen| &seen.worst)
    }

    /// One warning for each kind of trouble, with its extent, likely cause and remedy.
    pub fn warnings(&self) -> Vec<Warning> {
        let refused = self.unmeasurable.iter().filter_map(|seen| {
            let refusal = seen.worst.refusal.as_ref()?;
            Some(seen.warning(refusal.message(), refusal.remedy(), self.points()))
        });
        let others = self.point_warnings.iter().map(|(warning, seen)| {
            let (message, remedy) = warning.describe();
            seen.warning(message, remedy, self.points())
        });
        refused.chain(others).collect()
    }
}

impl Serialize for Summary {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Summary", 5)?;
        fields.serialize_field("points", &self.points())?;
        fields.serialize_field("holds", &self.count(Verdict::Holds))?;
        fields.serialize_field("undecided", &self.count(Verdict::Undecided))?;
        fields.serialize_field("fails", &self.count(Verdict::Fails))?;
        fields.serialize_field("worst", &self.worst())?;
        fields.end()
    }
}
