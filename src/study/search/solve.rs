//! The limiting value of one key, at which the claim still holds at every point.

use std::sync::Arc;

pub use super::solution::{Outcome, Solution};
use super::solver::solution;
use crate::diagnostic::{Error, Result};
use crate::progress::{Progress, Silent};
use crate::scenario::{Design, Edge, Key, Location, NAME_COLUMN, Scenario, Search, Value};
use crate::study::rig_description::RigDescription;
use crate::study::run::screening::WorstRows;
use crate::study::strays::FailureWithStrays;

/// Finds the value of `key` at which the verdict `holds` is last true at every point.
///
/// Where the claim holds only between two values, `edge` chooses one; by default it is the
/// largest for an error and the smallest for a resource such as power. If that edge does not
/// exist, the other is returned. The value has four significant digits, or more far along a
/// ripple, and holds as written.
///
/// An offset is searched on both sides of 0, so it mostly has two edges.
///
/// The claim may hold in several ranges, as it does along a cable's delay. The value is then an
/// edge of the range nearest to the scenario's own value, and [`Solution::windows`] lists them all.
///
/// ```
/// use rollett::{Scenario, study};
///
/// let scenario = Scenario::default();
/// let solution = study::solve(&scenario, "standard.tolerance", None, &())?;
/// // 95 % of a uniform error lies within 0.95 of its half-width.
/// assert!((solution.value.unwrap() - 0.05 / 0.95).abs() < 0.0005);
/// # Ok::<(), rollett::Error>(())
/// ```
pub fn solve(
    scenario: &Scenario,
    key: &str,
    edge: Option<Edge>,
    progress: &dyn Progress,
) -> Result<Solution> {
    scenario.validate()?;
    let key = scenario.key_named(key)?;
    let found = solution_with_strays(scenario, (key, search_of(scenario, key)?), edge, progress)?;
    Ok(Solution { rig: RigDescription::of(scenario, &[key]), ..found })
}

/// The search alone, for a study that describes its rig and tries the strays by itself.
/// `own_worst` are the scenario's worst rows, if the caller has them.
pub(crate) fn limit_of(
    scenario: &Scenario,
    key: Key,
    own_worst: Option<&WorstRows>,
    progress: &dyn Progress,
) -> Result<Solution> {
    solution(scenario, (key, search_of(scenario, key)?), None, own_worst, progress)
}

/// The search, and a run at the value that it found with the strays that the scenario leaves out.
fn solution_with_strays(
    scenario: &Scenario,
    (key, search): (Key, Search),
    edge: Option<Edge>,
    progress: &dyn Progress,
) -> Result<Solution> {
    let found = solution(scenario, (key, search), edge, None, progress)?;
    let Some(value) = found.value.or(found.windows.first().map(|window| window[1])) else {
        return Ok(found);
    };
    let mut at_limit = scenario.clone();
    at_limit.pin(key, Value::Number(value));
    Ok(Solution { with_strays: FailureWithStrays::of(at_limit, progress)?, ..found })
}

/// Traces a boundary: [`solve`] at each value of the swept key `per`, or for each `design`.
pub fn solve_per(
    scenario: &Scenario,
    key: &str,
    per: &str,
    edge: Option<Edge>,
    progress: &dyn Progress,
) -> Result<Vec<Solution>> {
    scenario.validate()?;
    let key = scenario.key_named(key)?;
    if per == NAME_COLUMN {
        return solve_per_design(scenario, key, edge, progress);
    }
    let per = scenario.key_named(per)?;
    if key == per {
        return Err(Error::input(
            format!("{key} cannot be traced against itself"),
            "name two different keys",
        ));
    }
    let axis = scenario.axis(per).ok_or_else(|| {
        Error::input(format!("{per} has no values to trace"), "sweep it")
            .with_flag_remedy(format!("sweep it, like --sweep {per}=FROM..TO:POINTS"))
    })?;
    let search = search_of(scenario, key)?;
    let rig = RigDescription::of(scenario, &[key, per]);
    progress.begin("Boundary", axis.len() as u64);
    let at = |index| {
        let mut pinned = scenario.clone();
        pinned.pin(per, axis.at(index));
        let found = solution_with_strays(&pinned, (key, search), edge, &Silent(progress))?;
        progress.advance(1);
        Ok(Solution { per: Location::of(vec![(per, axis.at(index))]), rig: rig.clone(), ..found })
    };
    (0..axis.len()).map(at).collect()
}

fn solve_per_design(
    scenario: &Scenario,
    key: Key,
    edge: Option<Edge>,
    progress: &dyn Progress,
) -> Result<Vec<Solution>> {
    let designs = scenario.designs().ok_or_else(|| {
        Error::input("the scenario has no designs", "give it some, or trace a swept key")
            .with_flag_remedy("give --designs FILE, or trace a swept key")
    })?;
    let rig = RigDescription::of(scenario, &[key]);
    progress.begin("Boundary", designs.list.len() as u64);
    let of_design = |design: &Arc<Design>| {
        let alone = scenario.with_design(design);
        let found = search_of(&alone, key).and_then(|search| {
            solution_with_strays(&alone, (key, search), edge, &Silent(progress))
        });
        progress.advance(1);
        let per = Location { design: Some(design.clone()), values: Vec::new() };
        Ok(Solution { per, rig: rig.clone(), ..found.map_err(|error| design.blame(error))? })
    };
    designs.list.iter().map(of_design).collect()
}

fn search_of(scenario: &Scenario, key: Key) -> Result<Search> {
    let mut search = key.declaration().search.ok_or_else(|| {
        let remedy = "choose a key whose size matters, such as meter.noise; sweep this one instead";
        Error::input(format!("{key} cannot be solved for"), remedy)
    })?;
    if key.is_error_of_readings() && scenario.declared(key).is_none() {
        return Err(key.refuse_undeclared());
    }
    if scenario.declared(key).is_some_and(|declared| declared.unit() != key.unit())
        && scenario.changes(key)
    {
        let remedy = "set it to any value in the unit that you want, and solve for its plain name";
        return Err(Error::input(format!("the scenario gives {key} in another unit"), remedy));
    }
    scenario.check_matters(key)?;
    if let Some([from, to]) = scenario.frequencies_covered().filter(|_| key == Key::Frequency) {
        (search.from, search.to) = (if from > 0.0 { from } else { to * 1e-6 }, to);
    }
    Ok(search)
}
