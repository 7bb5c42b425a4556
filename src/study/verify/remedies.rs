//! The fewest changes to a rig that restore a failed claim, each set confirmed by a whole sweep.

use crate::diagnostic::Result;
use crate::measurement::Method;
use crate::monte_carlo::Plan;
use crate::progress::Progress;
use crate::scenario::spec::{
    AnalyserConnection, CorrectionMode, EstimatorKind, InstrumentKind, MatchingMode,
};
use crate::scenario::{Key, Location, Scenario, Value};
use crate::sorting::CompactSort;
use crate::study::run::prepared::run_points;
use crate::study::run::screening::worst_point;
use crate::study::{Cause, Row, Verdict};
use crate::units::number::rounded;

/// The most alternatives that are offered.
const ALTERNATIVES: usize = 3;

/// Trials that suffice to discard a hopeless set of changes.
const PILOT_TRIALS: u64 = 4096;

/// Where nothing restores the claim, other changes must cut the bound to this share to be preferred.
const WORTHWHILE: f64 = 0.95;

/// Assumed values of the changes, which the `improved` preset shares where it has them.
const MORE_AVERAGES: f64 = 16.0;
const STANDARD_TOLERANCE: f64 = 0.001;
const SHUNT_OVER_LEAST_RESISTANCE: f64 = 1.5;
const USUAL_SHUNT: f64 = 15.0;
pub(crate) const RESONATOR_Q: f64 = 500.0;
pub(crate) const CORRECTION_TOLERANCE: f64 = 0.2;

/// A resonator or a correction that is that good already is tried this many times better.
const STEP: f64 = 2.0;

/// A better rival instrument has errors of its own that are this many times smaller. So has a
/// laboratory that improves on an error that it states.
const BETTER_INSTRUMENT: f64 = 4.0;

/// Changes to a scenario, and what a sweep with them gave.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Remedy {
    /// The keys to set, and their values.
    pub changes: Location,
    /// The worst point of the whole sweep with them.
    pub worst: Row,
}

/// One change to the bench, which may take several keys.
type Change = Vec<(Key, Value)>;

fn next_resonator_q(scenario: &Scenario) -> f64 {
    let lacks_resonator = scenario.extremes(Key::ResonatorQ).contains(&Value::Unset);
    let [least, _] = scenario.span(Key::ResonatorQ);
    if lacks_resonator || least < RESONATOR_Q { RESONATOR_Q } else { STEP * least }
}

fn next_correction_tolerance(scenario: &Scenario) -> f64 {
    let corrects = scenario.extremes(Key::CorrectionMode) == [Value::choice(CorrectionMode::Model)];
    let [_, most] = scenario.span(Key::CorrectionTolerance);
    if corrects && most <= CORRECTION_TOLERANCE { most / STEP } else { CORRECTION_TOLERANCE }
}

/// The flaws of a rival instrument, each made smaller. Empty for the power meter.
fn better_instrument(scenario: &Scenario) -> Change {
    let is_own_flaw = |key: &Key| {
        let is_of_rival = !key.serves(InstrumentKind::PowerMeter);
        is_of_rival
            && key.is_flaw()
            && scenario.changes(*key)
            && scenario.idle_because(*key).is_none()
    };
    let improved = |key: Key| {
        let [least, most] = scenario.span(key);
        let value = match key {
            Key::Directivity | Key::PortMatch | Key::LoadMatch => {
                (least + 20.0 * BETTER_INSTRUMENT.log10()).round()
            }
            Key::LineVswr => rounded(1.0 + (most - 1.0) / BETTER_INSTRUMENT, 6),
            _ => rounded(most / BETTER_INSTRUMENT, 2),
        };
        (key, Value::Number(value))
    };
    Key::ALL.iter().copied().filter(is_own_flaw).map(improved).collect()
}

/// The stated errors among the `causes` of a failure, each made smaller.
fn smaller_stated_errors(scenario: &Scenario, causes: &[Cause]) -> Change {
    let is_cause = |key: &Key| causes.iter().any(|cause| cause.key == key.name());
    let smaller = |key: Key| {
        let values = scenario.extremes(key).into_iter();
        let size = |value: &Value| value.number().unwrap_or_default();
        let largest = values.max_by(|a, b| size(a).abs().total_cmp(&size(b).abs()))?;
        let number = rounded(size(&largest) / BETTER_INSTRUMENT, 2);
        // A bare size keeps the shape that the scenario declares.
        Some((
            key,
            if scenario.is_varied(key) { largest.resized(number) } else { Value::Number(number) },
        ))
    };
    scenario.stated_keys().into_iter().filter(is_cause).filter_map(smaller).collect()
}

/// The changes that the scenario has not made yet, the easiest first. Those of one key are neighbours.
fn possible_changes(scenario: &Scenario, worst: &Row, causes: &[Cause]) -> Vec<Change> {
    let number = |key, value| vec![(key, Value::Number(value))];
    let [least, most] = match scenario.changes(Key::DutFile) {
        true => {
            [if worst.method == Method::Impedance { worst.actual } else { worst.actual.recip() }; 2]
        }
        false => scenario.span(Key::DutResistance),
    };
    let middle = rounded((least * most).sqrt(), 2);
    let is_far_from_middle = scenario
        .span(Key::StandardResistance)
        .iter()
        .any(|ohms| !(0.8..1.25).contains(&(ohms / middle)));
    let lacks = |key: Key, choice: Value| scenario.extremes(key) != [choice];
    let [each, weighted] =
        [Value::choice(MatchingMode::Each), Value::choice(EstimatorKind::Weighted)];
    let (q, tolerance) = (next_resonator_q(scenario), next_correction_tolerance(scenario));
    let shunt =
        |ohms| (lacks(Key::FixtureShunt, Value::Number(ohms)), number(Key::FixtureShunt, ohms));
    let matched_shunt = rounded(SHUNT_OVER_LEAST_RESISTANCE * least, 2);
    let correction = vec![
        (Key::CorrectionMode, Value::choice(CorrectionMode::Model)),
        (Key::CorrectionTolerance, Value::Number(tolerance)),
    ];
    let changes = [
        (lacks(Key::Estimator, weighted.clone()), vec![(Key::Estimator, weighted)]),
        (true, number(Key::Averages, MORE_AVERAGES * scenario.span(Key::Averages)[1])),
        (lacks(Key::Mode, each.clone()), vec![(Key::Mode, each)]),
        (
            scenario.span(Key::StandardTolerance)[1] > STANDARD_TOLERANCE,
            number(Key::StandardTolerance, STANDARD_TOLERANCE),
        ),
        (least > 0.0 && is_far_from_middle, number(Key::StandardResistance, middle)),
        shunt(matched_shunt),
        shunt(USUAL_SHUNT),
        (
            scenario.idle_because(Key::Directivity).is_none(),
            vec![(Key::AnalyserConnection, Value::choice(AnalyserConnection::Series))],
        ),
        (q.is_finite(), number(Key::ResonatorQ, q)),
        (tolerance > 0.0, correction),
        (true, better_instrument(scenario)),
        (true, smaller_stated_errors(scenario, causes)),
    ];
    let can_be_set = |(key, value): &(Key, Value)| {
        value.number().is_none_or(|number| key.allows(number))
            && scenario.idle_because(*key).is_none()
    };
    let mut possible = Vec::new();
    for (is_useful, mut change) in changes {
        change.retain(|(key, value)| lacks(*key, value.clone()));
        if is_useful && change.first().is_some_and(can_be_set) {
            possible.push(change);
        }
    }
    possible.dedup();
    possible
}

/// A search that knows the points at which changes have failed so far, and tries those first.
struct RemedySearch<'a> {
    scenario: &'a Scenario,
    hard_points: Vec<Location>,
    progress: &'a dyn Progress,
}

impl RemedySearch<'_> {
    fn pilot(&self) -> Plan {
        let plan = self.scenario.plan();
        Plan { trials: plan.trials.min(PILOT_TRIALS), precision: None, ..plan }
    }

    /// The worst of the hard points with these changes.
    fn at_hard_points(&self, changes: &Change, plan: &Plan) -> Result<Option<Row>> {
        let changed = |location: &Location| {
            let point = self.scenario.point_at(location.clone());
            changes.iter().cloned().fold(point, |point, (key, value)| point.with(key, value))
        };
        let points: Vec<_> = self.hard_points.iter().map(changed).collect();
        Ok(run_points(&points, plan, self.progress)?.into_iter().max_by(Row::severity))
    }

    /// Tests the changes over the whole sweep.
    fn sweep(&mut self, changes: &Change) -> Result<Remedy> {
        let mut changed = self.scenario.clone();
        changes.iter().cloned().for_each(|(key, value)| changed.pin(key, value));
        let worst = worst_point(&changed, self.progress)?;
        if worst.verdict != Verdict::Holds && !self.hard_points.contains(&worst.location) {
            self.hard_points.push(worst.location.clone());
        }
        Ok(Remedy { changes: Location::of(changes.clone()), worst })
    }

    /// The remedy, if the changes restore the claim. A cheap run can only discard them.
    fn confirm(&mut self, changes: &Change) -> Result<Option<Remedy>> {
        if self
            .at_hard_points(changes, &self.pilot())?
            .is_some_and(|row| row.verdict == Verdict::Fails)
        {
            return Ok(None);
        }
        let remedy = self.sweep(changes)?;
        Ok((remedy.worst.verdict == Verdict::Holds).then_some(remedy))
    }
}

/// The smallest sets of changes that restore the claim. If none does, the one that comes closest.
pub(crate) fn remedies(
    scenario: &Scenario,
    (worst, causes): (&Row, &[Cause]),
    progress: &dyn Progress,
) -> Result<Vec<Remedy>> {
    let changes = possible_changes(scenario, worst, causes);
    let mut subsets: Vec<u32> = (1..1 << changes.len()).collect();
    subsets.compact_sort_by_key(|subset| subset.count_ones());
    let joined = |subset: u32| -> Change {
        let members = changes.iter().enumerate().filter(|(at, _)| subset >> at & 1 == 1);
        members.flat_map(|(_, change)| change.clone()).collect()
    };
    let sets_each_key_once = |change: Change| change.windows(2).all(|pair| pair[0].0 != pair[1].0);
    subsets.retain(|&subset| sets_each_key_once(joined(subset)));

    let mut search = RemedySearch { scenario, hard_points: vec![worst.location.clone()], progress };
    progress.begin("Remedies", subsets.len() as u64);
    for alike in subsets.chunk_by(|a, b| a.count_ones() == b.count_ones()) {
        let mut found = Vec::new();
        for &subset in alike {
            if found.len() < ALTERNATIVES {
                found.extend(search.confirm(&joined(subset))?);
            }
            progress.advance(1);
        }
        if !found.is_empty() {
            return Ok(found);
        }
    }

    let mut closest: Option<(u32, f64)> = None;
    for subset in subsets {
        let row = search.at_hard_points(&joined(subset), &search.pilot())?;
        let excess = row.map_or(f64::INFINITY, |row| row.excess());
        if excess < WORTHWHILE * closest.map_or(worst.excess(), |(_, least)| least) {
            closest = Some((subset, excess));
        }
    }
    let remedy = closest.map(|(subset, _)| search.sweep(&joined(subset))).transpose()?;
    Ok(remedy.into_iter().filter(|remedy| remedy.worst.excess() < worst.excess()).collect())
}
