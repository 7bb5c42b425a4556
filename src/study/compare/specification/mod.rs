//! A joint specification: limits on all keys at once, within which any mix keeps the claim.
//!
//! Such limits form a *box* in the space of the keys. People buy parts at their limits, so the claim
//! must hold at the box's worst corner, not on average.

mod ladder;
mod peeling;
mod probes;
mod runs;
mod search;

use super::influence::sample::{Factor, Sample};
use crate::diagnostic::{Error, ErrorKind, Result, Warning};
use crate::progress::Progress;
use crate::scenario::{Location, Scenario, Value};
use crate::study::Row;
use crate::study::run::screening::worst_point;
use crate::study::strays::FailureWithStrays;
use crate::units::Unit;
use crate::units::number::grouped;
use ladder::{Ladder, Rungs};
use runs::Runs;
use search::{Confirmed, Ending, MOST_CASES, MOST_ROUNDS, MOST_SWEEPS, Search};

/// One key's part of a [`Specification`].
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Limits {
    /// The key.
    pub key: &'static str,
    /// Its least value, as a scenario writes it. For a choice, the levels to keep, as `A,B`.
    pub from: String,
    /// Its greatest value. For a choice, the same levels.
    pub to: String,
    /// The two as numbers in base units, unless it is a choice.
    pub ends: Option<[f64; 2]>,
}

/// A box in which the claim held in every run, even with every key at its worst end at once.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Specification {
    /// In the order of the designs' keys.
    pub limits: Vec<Limits>,
    /// The share of the designs' ranges that it fills.
    pub share: f64,
    /// The worst design of the runs that confirm it.
    pub corner: Location,
    /// That design's worst point.
    pub worst: Row,
    /// The number of those runs: whole sweeps of its corners, and of designs inside it.
    pub runs: usize,
    /// Their seed, which the search did not use.
    pub seed: u64,
    /// Of the design `corner`.
    #[serde(skip)]
    pub(crate) with_strays: Option<FailureWithStrays>,
}

impl Specification {
    /// The first key in which a design with these `values` lies outside the limits.
    #[cfg(feature = "plot")]
    pub(crate) fn excludes(&self, values: &Location) -> Option<&'static str> {
        let is_outside = |limits: &&Limits| match (limits.ends, values.number(limits.key)) {
            (Some([least, most]), Some(number)) => !(least..=most).contains(&number),
            _ => values
                .text(limits.key)
                .is_some_and(|text| limits.from.split(',').all(|kept| kept != text)),
        };
        self.limits.iter().find(is_outside).map(|limits| limits.key)
    }

    /// The largest box that the search finds for a sample of `scenario`'s designs, or why there is
    /// none. The only error is a cancelled run.
    pub(crate) fn find(
        sample: &Sample,
        scenario: &Scenario,
        progress: &dyn Progress,
    ) -> Result<Result<Self, Warning>> {
        match Self::search(sample, scenario, progress) {
            Ok(found) => Ok(Ok(found)),
            Err(error) if error.kind() == ErrorKind::Cancelled => Err(error),
            Err(error) => {
                let message = format!("there is no joint specification: {}", error.message());
                Ok(Err(Warning::new(message, error.remedy())))
            }
        }
    }

    fn search(sample: &Sample, scenario: &Scenario, progress: &dyn Progress) -> Result<Self> {
        let ladders = sample.factors.iter().map(|factor| Ladder::new(factor, sample, scenario));
        let ladders = ladders.collect::<Result<Vec<_>>>()?;
        let order = &sample.worst_first;
        let best = best_design(sample, &ladders, order[order.len() - 1], scenario, progress)?;

        let keys = || ladders.iter().zip(&sample.factors);
        let rungs = |design: usize| {
            keys().map(|(ladder, factor)| ladder.rung_of(factor.values[design])).collect()
        };
        let designs: Vec<Rungs> = order.iter().map(|&design| rungs(design)).collect();
        let search = Search::new(Runs::new(best.clone(), &ladders, progress), &designs, progress);
        match search.run(likely_worst_corner(&ladders, &designs), scenario.plan().seed)? {
            Ending::Confirmed(confirmed) => {
                let (found, mut corner) = (Self::of(*confirmed, &ladders), best);
                found.corner.values.iter().for_each(|(key, value)| corner.pin(*key, value.clone()));
                Ok(Self { with_strays: FailureWithStrays::of(corner, progress)?, ..found })
            }
            Ending::NothingHolds => Err(Error::input(
                "no part of these ranges was found in which the claim clearly holds",
                "widen the ranges towards better parts, or give more trials if designs are undecided",
            )),
            Ending::OutOfBudget => Err(Error::input(
                format!(
                    "the search ran out of its budget of {MOST_ROUNDS} boxes, {} whole sweeps or {} runs at single points",
                    grouped(MOST_SWEEPS as u64),
                    grouped(MOST_CASES as u64)
                ),
                "one may still exist; vary fewer keys, or narrow their ranges round the designs that hold",
            )),
        }
    }

    fn of(
        Confirmed { spans, worst: (corner, worst), runs, seed }: Confirmed,
        ladders: &[Ladder],
    ) -> Self {
        let limits = |(ladder, &[low, high]): (&Ladder, &[usize; 2])| {
            let (key, values) = (ladder.key.name(), &ladder.values[low..=high]);
            let show = |value| ladder.key.show(value);
            if ladder.is_choice {
                let levels = values.iter().map(show).collect::<Vec<_>>().join(",");
                return Limits { key, from: levels.clone(), to: levels, ends: None };
            }
            let (from, to) = (&values[0], &values[high - low]);
            let ends = from.number().zip(to.number()).map(Into::into);
            Limits { key, from: show(from), to: show(to), ends }
        };
        let values = ladders
            .iter()
            .zip(corner)
            .map(|(ladder, rung)| (ladder.key, ladder.values[rung].clone()));
        Self {
            limits: ladders.iter().zip(&spans).map(limits).collect(),
            share: ladders.iter().zip(&spans).map(|(ladder, &span)| ladder.share(span)).product(),
            corner: Location::of(values.collect()),
            worst,
            runs,
            seed,
            with_strays: None,
        }
    }
}

/// The scenario of the sample's design at `position` alone. It is run, as a box for another rig
/// than the table's would mislead.
fn best_design(
    sample: &Sample,
    ladders: &[Ladder],
    position: usize,
    scenario: &Scenario,
    progress: &dyn Progress,
) -> Result<Scenario> {
    let remedy = "give the whole table of compare, with the scenario that it came from";
    let mut designed = scenario.designs().into_iter().flat_map(|designs| &designs.keys);
    if let Some(key) = designed.find(|&&key| ladders.iter().all(|ladder| ladder.key != key)) {
        return Err(Error::input(format!("the table has no column {}", key.column()), remedy));
    }
    let mut alone =
        scenario.each_design().next().map_or_else(|| scenario.clone(), |(_, alone)| alone);
    for (Factor { key, values, .. }, ladder) in sample.factors.iter().zip(ladders) {
        let value = match ladder.is_choice {
            true => ladder.values[ladder.rung_of(values[position])].clone(),
            false => Value::Number(values[position]),
        };
        alone.assign(*key, value)?;
    }
    alone.validate_each_design()?;

    let row = worst_point(&alone, progress)?;
    let (found, stated) = (row.statistics.bound, sample.bounds[position]);
    // Other draws move a bound by its interval's width or so, and a table may have been rounded.
    let allowed = 2.0 * (found.high - found.low + stated.high - stated.low) + 0.01 * found.value;
    let is_finite_in_one = found.value.is_finite() != stated.value.is_finite();
    if is_finite_in_one || (found.value - stated.value).abs() > allowed {
        let [found, stated] = [found, stated].map(|bound| Unit::Ratio.show_rounded(bound.value, 3));
        let message = format!(
            "the scenario gives the best design a bound of {found}, and the table {stated}"
        );
        return Err(Error::input(message, remedy));
    }
    Ok(alone)
}

/// Each key at the end towards which the worse half of the designs lies. They come the worst first.
fn likely_worst_corner(ladders: &[Ladder], designs: &[Rungs]) -> Rungs {
    let half = designs.len() / 2;
    let end = |(key, ladder): (usize, &Ladder)| {
        let sum = |part: &[Rungs]| part.iter().map(|rungs| rungs[key]).sum::<usize>();
        let is_worse_above = sum(&designs[..half]) >= sum(&designs[designs.len() - half..]);
        if is_worse_above { ladder.top() } else { 0 }
    };
    ladders.iter().enumerate().map(end).collect()
}
