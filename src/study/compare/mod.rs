//! Several rigs side by side, each at its worst point.

pub(crate) mod cost;
pub(crate) mod influence;
pub(crate) mod specification;

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::run::screening::worst_rows;
use super::{Row, Verdict};
use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::progress::Progress;
use crate::scenario::{Design, Key, Location, Scenario};
use crate::units::number::counted;
use cost::{cheapest, costs, pareto_front};
use influence::{Influence, Share, influences};

/// One design, scenario or preset of a [`Comparison`].
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The design's name, the scenario's, or both.
    pub name: String,
    /// The values of the keys that its scenario's designs set.
    pub values: Location,
    /// Its worst point. The verdict there is that of its whole sweep.
    pub worst: Row,
    /// Its cost, if a cost was named.
    pub cost: Option<f64>,
    /// Whether no other is as cheap and as good, and better in one of the two. False without a cost.
    pub is_pareto: bool,
    /// Its design, with the names of the columns that the design passes through.
    #[serde(skip)]
    pub(crate) design: Option<(Arc<Design>, Arc<[String]>)>,
}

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
}

/// A candidate before its run.
pub(super) struct Entrant<'a> {
    pub(super) name: String,
    pub(super) scenario: &'a Scenario,
    pub(super) design: Option<&'a Arc<Design>>,
}

/// Gives each named scenario, or each of its designs, its worst point and its verdict.
///
/// `cost` names a column or a key of the designs. The verdicts are those of whole sweeps, but only
/// the points near the worst or near the limit get all their trials.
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
    let entrants = entrants(scenarios)?;
    let costs = cost.map(|column| costs(&entrants, column)).transpose()?;
    progress.begin("Designs", entrants.len() as u64);
    let mut candidates = Vec::with_capacity(entrants.len());
    // A few at a time, as a thread that waits within one design would take up ever more.
    for wave in entrants.chunks(4 * rayon::current_num_threads()) {
        let wave = wave.par_iter().with_max_len(1).map(|entrant| entrant.run(progress));
        candidates.extend(wave.collect::<Result<Vec<_>>>()?);
    }
    if let Some(costs) = costs {
        let front = pareto_front(&candidates, &costs);
        for ((candidate, cost), is_pareto) in candidates.iter_mut().zip(costs).zip(front) {
            (candidate.cost, candidate.is_pareto) = (Some(cost), is_pareto);
        }
    }
    let ranges = match scenarios {
        [(_, scenario)] => scenario.designs().map_or(&[][..], |designs| &designs.ranges),
        _ => &[],
    };
    let shared = |key: Key| {
        let first = scenarios[0].1.shared(key);
        first.filter(|_| scenarios.iter().all(|(_, scenario)| scenario.shared(key) == first))
    };
    Ok(Comparison {
        shared_claim: [Key::Limit, Key::Coverage].map(shared),
        cost: cost.map(String::from),
        cheapest: cheapest(&candidates, Verdict::Holds),
        share: (!ranges.is_empty()).then(|| Share::of(&candidates)),
        influences: influences(&candidates, ranges),
        candidates,
    })
}

fn entrants<'a>(scenarios: &[(&str, &'a Scenario)]) -> Result<Vec<Entrant<'a>>> {
    if scenarios.is_empty() {
        return Err(Error::input(
            "there is nothing to compare",
            "give scenarios, presets or designs",
        ));
    }
    let mut entrants = Vec::new();
    for (position, &(name, scenario)) in scenarios.iter().enumerate() {
        if scenarios[..position].iter().any(|earlier| earlier.0 == name) {
            return Err(Error::input(format!("{} is given twice", quoted(name)), "give it once"));
        }
        scenario.check_is_not_blank().and_then(|()| scenario.validate_each_design())?;
        let Some(designs) = scenario.designs() else {
            entrants.push(Entrant { name: name.into(), scenario, design: None });
            continue;
        };
        let prefix = if scenarios.len() > 1 { format!("{name}: ") } else { String::new() };
        entrants.extend(designs.list.iter().map(|design| Entrant {
            name: format!("{prefix}{}", design.name),
            scenario,
            design: Some(design),
        }));
    }
    Ok(entrants)
}

impl Entrant<'_> {
    fn run(&self, progress: &dyn Progress) -> Result<Candidate> {
        let designed = self.design.zip(self.scenario.designs());
        let alone = self.design.map(|design| self.scenario.with_design(design));
        let (_, worst) =
            worst_rows(alone.as_ref().unwrap_or(self.scenario), progress)?.swap_remove(0);
        progress.advance(1);
        let values = designed.into_iter().flat_map(|(design, designs)| {
            designs.keys.iter().map(|&key| (key, self.scenario.value_in(design, key)))
        });
        Ok(Candidate {
            name: self.name.clone(),
            values: Location::of(values.collect()),
            worst,
            cost: None,
            is_pareto: false,
            design: designed
                .map(|(design, designs)| (design.clone(), designs.passed.as_slice().into())),
        })
    }
}

impl Comparison {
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
        let mut kinds: BTreeMap<&str, (&str, &str, u64)> = BTreeMap::new();
        for Candidate { name, worst, .. } in &self.candidates {
            let refusal = worst.refusal.iter().map(|refusal| (refusal.message(), refusal.remedy()));
            for (message, remedy) in refusal.chain(worst.warnings.iter().map(|own| own.describe()))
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
}
