//! Whether a claim holds, on what assumptions, and with how much to spare.

pub(crate) mod assumptions;
pub(crate) mod causes;
pub(crate) mod claim_map;
#[cfg(feature = "plot")]
pub(crate) mod figure_runs;
pub(crate) mod instruments;
pub(crate) mod lossy_tuners;
pub(crate) mod paper_answer;
pub(crate) mod real_parts;
pub(crate) mod remedies;
pub(crate) mod requirements;
pub(crate) mod statements;

use super::budget::budget_at;
use super::run::sweep::worst_of;
use super::{Budget, Row, Summary, Verdict, sweep_each};
use crate::Progress;
use crate::diagnostic::Result;
use crate::scenario::{Key, Preset, Scenario};
use crate::study::rig_description::RigDescription;
use assumptions::{Assumption, assumptions};
use causes::{Cause, causes};
use claim_map::{ClaimMap, MapPoint};
use instruments::{InstrumentBounds, instruments};
use lossy_tuners::{Survival, survival};
use paper_answer::PaperAnswer;
use real_parts::{BenchParts, PresetVerdict, presets, with_bench_parts, with_strays};
use remedies::{Remedy, remedies};
use requirements::{Requirement, requirements};
use statements::{Statement, statements};

/// The largest sweep that is run again: for requirements, for remedies and with other parts.
const REQUIREMENT_POINTS: u64 = 20_000;

/// The most trials of those searches. They settle a requirement to about 1 % of its value.
const REQUIREMENT_TRIALS: u64 = 100_000;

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
    /// One for each error source, stray and stated flaw. Empty for a sweep of more than 20,000 points, or if the worst
    /// point cannot be measured.
    pub requirements: Vec<Requirement>,
    /// What is left with 0.1 dB of tuner loss. `None` without requirements, with that loss already, or with a rival instrument.
    pub survival: Option<Survival>,
    /// The budget at the worst point, if an estimate exists there.
    pub budget: Option<Budget>,
    /// The verdict of each preset of the paper's method, if the scenario is the paper's. Otherwise empty.
    pub presets: Vec<PresetVerdict>,
    /// For any other scenario, the verdict with real parts in place of its ideal ones.
    pub bench_parts: Option<BenchParts>,
    /// If the claim fails, what its worst point owes most to.
    pub causes: Vec<Cause>,
    /// If it fails, the smallest sets of changes that restore it, or else the one that comes
    /// closest. `None` if there are no requirements either, or if it does not fail.
    pub remedies: Option<Vec<Remedy>>,
    /// For a scenario other than the paper's that leaves strays out, the verdict with them.
    pub with_strays: Option<BenchParts>,
    /// A verdict on each thing that the paper says, if the scenario is the paper's. Otherwise empty.
    pub statements: Vec<Statement>,
    /// Likewise, the worst bounds of the method and of its rivals.
    pub instruments: Vec<InstrumentBounds>,
    /// The verdict at every point, unless the sweep is too large for requirements.
    #[serde(skip)]
    pub(crate) map: ClaimMap,
    /// Each swept number that confines the points where the claim does not hold, with their range.
    #[serde(skip)]
    pub(crate) confined: Vec<(Key, [f64; 2])>,
    #[serde(skip)]
    pub(crate) rig: RigDescription,
    /// Only if the scenario is the paper's.
    #[serde(skip)]
    pub(crate) paper_answer: Option<PaperAnswer>,
}

/// Tests the claim at every point, and finds what each error source may be at most. Where the
/// claim fails, it finds why, and what would restore it.
pub fn verify(scenario: &Scenario, progress: &dyn Progress) -> Result<Verification> {
    verify_each(scenario, progress, &mut |_| Ok(()))
}

/// Like [`verify`], and hands `take` each row of the sweep.
pub(crate) fn verify_each(
    scenario: &Scenario,
    progress: &dyn Progress,
    take: &mut dyn FnMut(Row) -> Result<()>,
) -> Result<Verification> {
    scenario.check_has_built_in_estimator("verify")?;
    scenario.check_is_not_blank()?;
    let (is_small, mut points) = (scenario.point_count() <= REQUIREMENT_POINTS, Vec::new());
    let summary = sweep_each(scenario, progress, |row| {
        points.extend(is_small.then(|| MapPoint::of(scenario, &row)));
        take(row)
    })?;
    let worst = worst_of(&summary)?;
    let ranges = summary.not_holding.iter().map(|(&key, &range)| (key, range));
    let mut found = Verification {
        confined: ranges.filter(|&(key, range)| range != scenario.span(key)).collect(),
        assumptions: assumptions(scenario),
        budget: budget_at(scenario, worst.clone(), progress).ok(),
        map: ClaimMap { summary: summary.clone(), points },
        rig: RigDescription::of(scenario, &[]),
        paper_answer: None,
        worst,
        summary,
        requirements: Vec::new(),
        survival: None,
        presets: Vec::new(),
        bench_parts: None,
        causes: Vec::new(),
        remedies: None,
        with_strays: None,
        statements: Vec::new(),
        instruments: Vec::new(),
    };
    progress.proceed()?;
    if found.worst.refusal.is_some() {
        return Ok(found);
    }
    let (capped, fails) =
        (scenario.with_trials_at_most(REQUIREMENT_TRIALS), found.worst.verdict == Verdict::Fails);
    if fails {
        found.causes = causes(&capped, &found.worst, progress)?;
    }
    if is_small {
        let (requirements, other_rigs) = rayon::join(
            || requirements(&capped, progress),
            || found.add_other_rigs(&capped, progress),
        );
        (found.requirements, ()) = (requirements?, other_rigs?);
        found.remedies = fails
            .then(|| remedies(scenario, (&found.worst, &found.causes), progress))
            .transpose()?;
    }
    Ok(found)
}

impl Verification {
    fn add_other_rigs(&mut self, scenario: &Scenario, progress: &dyn Progress) -> Result<()> {
        self.survival = survival(scenario, progress)?;
        if scenario.as_preset() == Some(Preset::Paper) {
            self.paper_answer = Some(PaperAnswer::run(scenario, progress)?);
            self.presets = presets(scenario, (Preset::Paper, &self.map), progress)?;
            let [paper, bench] = [Preset::Paper, Preset::Bench]
                .map(|preset| Scenario::preset(preset).run_like(scenario));
            self.statements = statements(&paper, &bench, progress)?;
            self.instruments = instruments(scenario, progress)?;
        } else {
            self.bench_parts = with_bench_parts(scenario, progress)?;
            self.with_strays = with_strays(scenario, progress)?;
        }
        Ok(())
    }
}
