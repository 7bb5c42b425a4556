//! Whether a claim holds, on what assumptions, and with how much to spare.

use super::assumptions::{assumptions, described};
use super::budget::budget_at;
use super::lossy_tuners::survival;
use super::solve::solve_for;
use super::sweep::worst_of;
use super::{Assumption, Budget, Row, Solution, Summary, Survival, sweep_each};
use crate::Progress;
use crate::diagnostic::Result;
use crate::progress::Silent;
use crate::scenario::spec::Source;
use crate::scenario::{Key, Scenario};

/// The largest sweep whose requirements are searched: each costs a few passes over it.
const REQUIREMENT_POINTS: u64 = 20_000;

/// The most trials of those searches. They settle a requirement to about 1 % of its value.
const REQUIREMENT_TRIALS: u64 = 100_000;

/// How good one instrument must be, with all others as assumed.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Requirement {
    /// The scenario's value, in words.
    pub assumed: String,
    /// The largest value that keeps the claim at every point.
    pub solution: Solution,
}

/// The answer of [`verify`].
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The worst point. Its verdict is that of the whole claim.
    pub worst: Row,
    /// The count of each verdict, and the warnings.
    pub summary: Summary,
    /// The inputs that the verdict rests on.
    pub assumptions: Vec<Assumption>,
    /// One for each error source. Empty for a sweep of more than 20,000 points, or if the worst
    /// point cannot be measured.
    pub requirements: Vec<Requirement>,
    /// What is left with 0.1 dB of tuner loss. `None` without requirements, or with that loss already.
    pub survival: Option<Survival>,
    /// The budget at the worst point, if an estimate exists there.
    pub budget: Option<Budget>,
    /// Each swept number that confines the points where the claim does not hold, with their range.
    #[serde(skip)]
    pub(crate) confined: Vec<(Key, [f64; 2])>,
}

/// Tests the claim at every point, and finds what each error source may be at most.
pub fn verify(scenario: &Scenario, progress: &dyn Progress) -> Result<Verification> {
    verify_each(scenario, progress, |_| Ok(()))
}

/// Like [`verify`], and hands `take` each row of the sweep.
pub(crate) fn verify_each(
    scenario: &Scenario,
    progress: &dyn Progress,
    take: impl FnMut(Row) -> Result<()>,
) -> Result<Verification> {
    let summary = sweep_each(scenario, progress, take)?;
    let worst = worst_of(&summary)?;
    let (mut requirements, mut lossy) = (Vec::new(), None);
    if scenario.point_count() <= REQUIREMENT_POINTS && worst.refusal.is_none() {
        let capped = scenario.with_trials_at_most(REQUIREMENT_TRIALS);
        let keys = Source::ALL.map(Key::of_source).into_iter().chain([Key::TunerLoss]);
        let keys: Vec<Key> = keys.filter(|&key| scenario.idle_because(key).is_none()).collect();
        progress.begin("Requirements", keys.len() as u64);
        for key in keys {
            requirements.push(Requirement {
                assumed: described(scenario, key),
                solution: solve_for(&capped, key, None, &Silent(progress))?,
            });
            progress.advance(1);
        }
        lossy = survival(&capped, progress)?;
    }
    let budget = budget_at(scenario, worst.clone(), progress).ok();
    progress.proceed()?;
    let ranges = summary.not_holding.iter().map(|(&key, &range)| (key, range));
    Ok(Verification {
        confined: ranges.filter(|&(key, range)| range != scenario.span(key)).collect(),
        worst,
        summary,
        assumptions: assumptions(scenario),
        requirements,
        survival: lossy,
        budget,
    })
}
