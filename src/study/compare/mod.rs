//! Several rigs side by side, each at its worst point.

mod candidate;
pub(crate) mod cost;
mod entrant;
pub(crate) mod influence;
pub(crate) mod lineup;
pub(crate) mod specification;

use std::collections::BTreeMap;

use super::Verdict;
use crate::arrays::Mapped;
use crate::diagnostic::{Result, Warning, quoted};
use crate::progress::Progress;
use crate::scenario::{Key, Scenario};
use crate::study::rig_description::RigDescription;
use crate::study::strays::FailureWithStrays;
use crate::units::number::counted;
pub use candidate::Candidate;
use cost::{cheapest, pareto_front};
use influence::{Influence, Share, influences};
use lineup::Lineup;

/// The answer of [`compare`].
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// In the order that they were given.
    pub candidates: Vec<Candidate>,
    /// The column that holds the cost.
    pub cost: Option<String>,
    /// The position of the cheapest candidate that keeps the claim.
    pub cheapest: Option<usize>,
    /// The share that keeps the claim, if the candidates are one scenario's sampled designs.
    pub share: Option<Share>,
    /// The sampled keys, the most influential first. Empty if the samples cannot tell.
    pub influences: Vec<Influence>,
    /// The claim's limit and coverage, where all candidates share them.
    #[serde(skip)]
    pub(crate) shared_claim: [Option<f64>; 2],
    #[serde(skip)]
    pub(crate) rig: RigDescription,
    /// Of the cheapest candidate.
    #[serde(skip)]
    pub(crate) with_strays: Option<FailureWithStrays>,
}

/// Gives each named scenario, or each of its designs, its worst point and its verdict.
///
/// `cost` names a column or a key of the designs, in place of a scenario file's own `cost`. The
/// verdicts are those of whole sweeps, but only the points near the worst or near the limit get all
/// their trials.
///
/// ```
/// use rollett::{Scenario, study};
///
/// let scenario = Scenario::from_toml(r#"
///     dut.resistance = 10
///     design = [
///         { name = "fine", meter.noise = "0.1 %", price = 900 },
///         { name = "plain", meter.noise = "0.3 %", price = 300 },
///         { name = "coarse", meter.noise = "1 %", price = 100 },
///     ]"#)?;
/// let found = study::compare(&[("meters", &scenario)], Some("price"), &())?;
/// assert_eq!(found.candidates[found.cheapest.unwrap()].name, "plain");
/// # Ok::<(), rollett::Error>(())
/// ```
pub fn compare(
    scenarios: &[(&str, &Scenario)],
    cost: Option<&str>,
    progress: &dyn Progress,
) -> Result<Comparison> {
    let lineup = Lineup::new(scenarios, cost)?;
    let mut candidates = Vec::with_capacity(lineup.len() as usize);
    lineup.run(0..lineup.len(), progress, |candidate, _| {
        candidates.push(candidate);
        Ok(())
    })?;
    Comparison::of(&lineup, candidates, progress)
}

/// The claim's limit and coverage, each where all points of all scenarios share it.
pub(crate) fn shared_claim(scenarios: &[(&str, &Scenario)]) -> [Option<f64>; 2] {
    [Key::Limit, Key::Coverage].mapped(|key| {
        let mut values = scenarios.iter().map(|(_, scenario)| scenario.shared(key));
        values.next()?.filter(|&first| values.all(|other| other == Some(first)))
    })
}

impl Comparison {
    /// Draws the conclusions from every candidate of a lineup.
    pub(crate) fn of(
        lineup: &Lineup<'_>,
        mut candidates: Vec<Candidate>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let place = |design: &Candidate| Some([design.cost?, design.worst.statistics.bound.value]);
        let front = pareto_front(&Vec::from_iter(candidates.iter().filter_map(place)));
        for (candidate, is_pareto) in candidates.iter_mut().zip(front) {
            candidate.is_pareto = is_pareto;
        }
        let ranges = match lineup.scenarios {
            [(_, scenario)] => scenario.designs().map_or(&[][..], |designs| &designs.ranges),
            _ => &[],
        };
        let cheapest = cheapest(&candidates, Verdict::Holds);
        let with_strays =
            cheapest.map(|position| FailureWithStrays::of(lineup.alone(position), progress));
        Ok(Self {
            rig: RigDescription::of_several(lineup.scenarios),
            with_strays: with_strays.transpose()?.flatten(),
            shared_claim: shared_claim(lineup.scenarios),
            cost: lineup.cost.map(String::from),
            cheapest,
            share: (!ranges.is_empty()).then(|| Share::of(&candidates)),
            influences: influences(&candidates, ranges),
            candidates,
        })
    }

    /// The number of candidates with this verdict.
    pub fn count(&self, verdict: Verdict) -> usize {
        self.candidates.iter().filter(|candidate| candidate.worst.verdict == verdict).count()
    }

    /// The cheapest candidate that more trials might show to keep the claim.
    pub(crate) fn cheapest_undecided(&self) -> Option<&Candidate> {
        cheapest(&self.candidates, Verdict::Undecided).map(|position| &self.candidates[position])
    }

    /// One warning for each kind of trouble at the candidates' worst points.
    pub fn warnings(&self) -> Vec<Warning> {
        warnings_of(&self.candidates)
    }
}

/// One warning for each kind of trouble at the worst points of these candidates.
pub(crate) fn warnings_of(candidates: &[Candidate]) -> Vec<Warning> {
    let mut kinds: BTreeMap<&str, (&str, &str, u64)> = BTreeMap::new();
    for Candidate { name, worst, .. } in candidates {
        let refusal = worst.refusal.iter().map(|refusal| (refusal.message(), refusal.remedy()));
        for (message, remedy) in
            refusal.chain(worst.warnings.iter().map(|warning| warning.describe()))
        {
            kinds.entry(remedy).or_insert((message, name, 0)).2 += 1;
        }
    }
    let warning = |(remedy, (message, first, count)): (&str, (&str, &str, u64))| {
        let others = (count > 1).then(|| format!(" and {}", counted(count - 1, "other")));
        let extent =
            format!("at the worst point of {}{}", quoted(first), others.unwrap_or_default());
        Warning::new(format!("{message} ({extent})"), remedy)
    };
    kinds.into_iter().map(warning).collect()
}
