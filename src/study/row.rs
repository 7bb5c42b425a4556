//! The result at one point, and what many of them add up to.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;

use super::batch::Experiment;
use super::point_warning::PointWarning;
use crate::diagnostic::{Error, Warning};
use crate::input::readings::Method;
use crate::monte_carlo::{Bound, Plan, Statistics};
use crate::rig;
use crate::scenario::{Key, Location, Point};
use crate::units::Unit;
use crate::units::number::{counted, grouped};

/// Where the bound's confidence interval lies against the claim's limit. Later is worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// At or below it.
    Holds,
    /// Across it.
    Undecided,
    /// Above it.
    Fails,
}

impl Verdict {
    fn of(bound: Bound, limit: f64) -> Self {
        match (bound.low > limit, bound.high > limit) {
            (true, _) => Self::Fails,
            (_, true) => Self::Undecided,
            _ => Self::Holds,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Holds => "holds",
            Self::Undecided => "undecided",
            Self::Fails => "fails",
        })
    }
}

/// The result at one point.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The values of the swept keys.
    pub location: Location,
    /// The real part of the unknown's whole arm, in ohms or siemens.
    pub actual: f64,
    /// The statistics of the relative error.
    pub statistics: Statistics,
    /// The claim's limit at this point.
    pub limit: f64,
    /// Whether the claim holds here.
    pub verdict: Verdict,
    /// Why trials failed, and anything else that qualifies the numbers. Often empty.
    pub note: String,
    pub(crate) method: Method,
    /// Why the point cannot be measured at all.
    pub(crate) refusal: Option<Error>,
    concerns: Vec<PointWarning>,
}

impl Row {
    fn new(point: &Point<'_>, statistics: Statistics, note: String) -> Self {
        let limit = point.number(Key::Limit);
        Self {
            location: point.location.clone(),
            actual: rig::actual(point),
            statistics,
            limit,
            verdict: Verdict::of(statistics.bound, limit),
            note,
            method: point.method(),
            refusal: None,
            concerns: Vec::new(),
        }
    }

    pub(super) fn measured(
        point: &Point<'_>,
        experiment: &Experiment,
        statistics: Statistics,
        plan: &Plan,
    ) -> Self {
        let concerns =
            PointWarning::find(experiment, &statistics, point.number(Key::Coverage), plan);
        let mut notes: Vec<String> =
            concerns.iter().map(|concern| concern.describe().0.into()).collect();
        if statistics.failed > 0 {
            let share =
                Unit::Ratio.show_rounded(statistics.failed as f64 / statistics.trials as f64, 2);
            match concerns.first() {
                Some(&cause) if cause < PointWarning::HeavyTails => {
                    notes[0] = format!("{share} of trials fail because {}", notes[0])
                }
                _ => notes.insert(0, format!("{share} of trials fail")),
            }
        }
        if experiment.reference < 0.0
            && let Some(limit) = experiment.rig.circuit.stability_limit()
        {
            notes.push(format!(
                "the stability limit is {}",
                point.method().unit().show_rounded(limit, 4)
            ));
        }
        Self { concerns, ..Self::new(point, statistics, notes.join("; ")) }
    }

    pub(super) fn unmeasurable(point: &Point<'_>, refusal: &Error, plan: &Plan) -> Self {
        let row = Self::new(point, Statistics::all_failed(plan.trials), refusal.message().into());
        Self { refusal: Some(refusal.clone()), ..row }
    }

    /// The bound over the limit.
    pub(super) fn excess(&self) -> f64 {
        self.statistics.bound.value / self.limit
    }

    /// Orders rows from the best to the worst.
    pub(crate) fn severity(&self, other: &Self) -> Ordering {
        let failed = |row: &Self| row.statistics.failed as f64 / row.statistics.trials as f64;
        let by_bound = self.excess().total_cmp(&other.excess());
        self.verdict.cmp(&other.verdict).then(by_bound).then(failed(self).total_cmp(&failed(other)))
    }
}

/// How often something was seen, and the row where it mattered most.
#[derive(Clone, Debug)]
struct Sighting {
    count: u64,
    worst: Row,
}

impl Sighting {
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
    verdicts: BTreeMap<Verdict, Sighting>,
    concerns: BTreeMap<PointWarning, Sighting>,
    unmeasurable: Option<Sighting>,
    /// The range of each swept number over the points where the claim does not hold.
    pub(super) troubled: BTreeMap<Key, [f64; 2]>,
}

impl Summary {
    pub(super) fn add(&mut self, row: &Row) {
        self.verdicts.entry(row.verdict).or_insert_with(|| Sighting::of(row)).add(row);
        for &concern in &row.concerns {
            self.concerns.entry(concern).or_insert_with(|| Sighting::of(row)).add(row);
        }
        for (key, value) in row.location.0.iter().filter(|_| row.verdict != Verdict::Holds) {
            if let Some(number) = value.number() {
                let [least, most] = self.troubled.entry(*key).or_insert([number; 2]);
                (*least, *most) = (least.min(number), most.max(number));
            }
        }
        if row.refusal.is_some() {
            self.unmeasurable.get_or_insert_with(|| Sighting::of(row)).add(row);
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
        let concerns = self.concerns.iter().map(|(concern, seen)| {
            let (message, remedy) = concern.describe();
            seen.warning(message, remedy, self.points())
        });
        refused.chain(concerns).collect()
    }
}
