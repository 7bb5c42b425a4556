//! The design that minimises the worst bound of a sweep.

use cobyla::{Func, RhoBeg, StopTols};

use super::worst_points::WorstPoints;
use crate::Progress;
use crate::diagnostic::{Error, Result};
use crate::scenario::{Key, KeyRange, Location, Scale, Scenario, Value};
use crate::study::Row;
use crate::study::rig_description::RigDescription;
use crate::study::run::sweep::worst_row;
use crate::study::strays::FailureWithStrays;
use crate::units::number::rounded;

/// The answer of [`optimize`]. Both rows come from a seed that the search never saw.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Optimum {
    /// The best value of each varied key.
    pub values: Location,
    /// The worst point of the scenario as it was given.
    pub before: Row,
    /// The worst point with the best values.
    pub after: Row,
    /// The seed of those two rows.
    pub seed: u64,
    /// The keys whose best value is an end of their range.
    pub at_range_end: Vec<&'static str>,
    #[serde(skip)]
    pub(crate) rig: RigDescription,
    #[serde(skip)]
    pub(crate) with_strays: Option<FailureWithStrays>,
}

/// A key and its range, which the optimiser sees as 0 to 1.
struct Variable {
    key: Key,
    ends: [f64; 2],
    scale: Scale,
    /// The lower end as a value, which for a spread says its shape too.
    lowest: Value,
}

impl Variable {
    fn parse(scenario: &Scenario, name: &str, range: &str) -> Result<Self> {
        let key = Key::named(name)?;
        if !key.is_numeric() || !key.can_sweep() || key.is_of_claim() {
            return Err(Error::input(
                format!("{key} cannot be varied"),
                "choose a numeric key of the rig, such as standard.resistance",
            ));
        }
        let written @ KeyRange { key, ends, scale, .. } = scenario.range_of(key, range)?;
        scenario.check_matters(key)?;
        if key.is_error_of_readings() && scenario.declared(key).is_none() {
            return Err(key.refuse_undeclared());
        }
        // Unless a scale is named, a range of a decade or more is searched in the logarithm.
        let is_wide = !range.ends_with(":linear") && ends[0] > 0.0 && ends[1] >= 10.0 * ends[0];
        let scale = if scale == Scale::Linear && is_wide { Scale::Logarithmic } else { scale };
        Ok(Self { key, ends, scale, lowest: written.shaped(ends[0]) })
    }

    fn at(&self, share: f64) -> f64 {
        self.scale.between(self.ends, share.clamp(0.0, 1.0)).clamp(self.ends[0], self.ends[1])
    }

    /// The value to report: an end if the optimiser stopped just short of it, else a round number.
    fn settled(&self, share: f64) -> f64 {
        match share {
            ..0.005 => self.ends[0],
            0.995.. => self.ends[1],
            _ if self.key.is_whole() => self.at(share).round(),
            _ => rounded(self.at(share), 4).clamp(self.ends[0], self.ends[1]),
        }
    }
}

/// Minimises the worst bound over the sweep by varying keys within ranges, each given like
/// `("standard.resistance", "10ohm..500ohm")`, and perhaps with `:log` or `:linear` for its scale.
///
/// A coarse scan picks the start, COBYLA (Powell 1994) refines it, and steps along each key finish it. The minimum is a local
/// one. The search runs on the worst few points until the whole sweep shows none worse.
pub fn optimize(
    scenario: &Scenario,
    ranges: &[(&str, &str)],
    progress: &dyn Progress,
) -> Result<Optimum> {
    scenario.validate()?;
    let variables: Vec<Variable> = ranges
        .iter()
        .map(|(key, range)| Variable::parse(scenario, key, range))
        .collect::<Result<_>>()?;
    let keys: Vec<Key> = variables.iter().map(|variable| variable.key).collect();
    if keys.is_empty() || (1..keys.len()).any(|i| keys[..i].contains(&keys[i])) {
        return Err(Error::input(
            "the keys to vary are missing or repeated",
            "give each key once, with its range",
        ));
    }
    let values = |shares: &[f64], read: fn(&Variable, f64) -> f64| -> Vec<f64> {
        variables.iter().zip(shares).map(|(variable, &share)| read(variable, share)).collect()
    };
    let mut shaped = scenario.clone();
    variables.iter().for_each(|variable| shaped.pin(variable.key, variable.lowest.clone()));
    let mut worst_points = WorstPoints::new(
        &shaped,
        &keys,
        &values(&vec![0.5; keys.len()], Variable::at),
        None,
        progress,
    )?;
    for end in [0.0, 1.0] {
        worst_points.pinned(&values(&vec![end; keys.len()], Variable::settled)).validate()?;
    }

    let best = loop {
        progress.begin("Search", (SCAN + EVALUATIONS) * keys.len() as u64);
        let cost = |shares: &[f64]| {
            progress.advance(1);
            // Only cancelling fails here, and the next check reports it.
            worst_points.check(&values(shares, Variable::at)).map_or(0.0, |row| cost_of(&row))
        };
        let settled_cost = |shares: &[f64]| {
            worst_points.check(&values(shares, Variable::settled)).map(|row| cost_of(&row))
        };
        let shares = polished(minimise(keys.len(), &cost), &settled_cost)?;
        let best = values(&shares, Variable::settled);
        let reached = worst_points.check(&best)?.excess();
        if worst_points.confirm(&best, |row| row.excess() <= reached * NEGLIGIBLE_RATIO)?.is_some()
        {
            break best;
        }
    };

    // The search has fitted the luck of its own draws, which another seed does not share.
    let seed = (scenario.plan().seed + 1) % (1 << 53);
    let confirmed = |mut scenario: Scenario| {
        scenario.pin(Key::Seed, Value::Number(seed as f64));
        worst_row(&scenario, progress)
    };
    let (before, after) = (confirmed(scenario.clone())?, confirmed(worst_points.pinned(&best))?);
    if after.statistics.bound.value.is_infinite() {
        let message = format!(
            "no values in these ranges give a finite bound: {}{}",
            after.note,
            after.location.suffix()
        );
        return Err(Error::unmeasurable(message, "widen the ranges, or vary other keys"));
    }
    let at_end =
        variables.iter().zip(&best).filter(|(variable, value)| variable.ends.contains(value));
    let with_strays = match after.verdict {
        crate::study::Verdict::Holds => {
            FailureWithStrays::of(worst_points.pinned(&best), progress)?
        }
        _ => None,
    };
    Ok(Optimum {
        rig: RigDescription::of(scenario, &keys),
        with_strays,
        at_range_end: at_end.map(|(variable, _)| variable.key.name()).collect(),
        values: Location::of(
            variables
                .iter()
                .zip(&best)
                .map(|(variable, &best)| (variable.key, variable.lowest.resized(best)))
                .collect(),
        ),
        before,
        after,
        seed,
    })
}

/// A point that is worse than those searched by less than this factor is not worth another search.
const NEGLIGIBLE_RATIO: f64 = 1.002;

/// Evaluations for each key: of the scan, and of COBYLA at most.
const SCAN: u64 = 16;
const EVALUATIONS: u64 = 100;

/// The bound's logarithm. Where it is infinite, the share of failed trials still shows the way.
fn cost_of(row: &Row) -> f64 {
    row.excess().ln().clamp(-30.0, 30.0)
        + row.statistics.failed as f64 / row.statistics.trials as f64
}

/// A minimum of `cost` in the unit cube.
fn minimise(dimensions: usize, cost: &dyn Fn(&[f64]) -> f64) -> Vec<f64> {
    let scan = (0..SCAN as u32 * dimensions as u32).map(|index| {
        let shares: Vec<f64> = (0..dimensions as u32)
            .map(|axis| sobol_burley::sample(index, axis, 0).into())
            .collect();
        (cost(&shares), shares)
    });
    let (scanned, start) = scan.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    let unconstrained: &[&dyn Func<()>] = &[];
    let (Ok((_, shares, least)) | Err((_, shares, least))) = cobyla::minimize(
        |shares: &[f64], (): &mut ()| cost(shares),
        &start,
        &vec![(0.0, 1.0); dimensions],
        unconstrained,
        (),
        EVALUATIONS as usize * dimensions,
        RhoBeg::All(0.25),
        Some(StopTols { xtol_abs: vec![1e-3; dimensions], ..StopTols::default() }),
    );
    // Stopping on rounding or on the budget still leaves the best point that it saw.
    if least <= scanned { shares } else { start }
}

/// The steps of [`polished`], as shares of a range. The first reaches either end.
const STEPS: [f64; 6] = [1.0, 0.25, 0.1, 0.03, 0.01, 0.003];

/// The most passes of [`polished`] over all keys; later ones gain less than the trials resolve.
const POLISHING_ROUNDS: usize = 4;

/// Moves one key at a time while that lowers the cost.
///
/// Trials make the cost slightly rough. Where it is nearly flat, COBYLA's last, short steps see
/// only that roughness, and it stops on a slope.
fn polished(mut shares: Vec<f64>, cost: &dyn Fn(&[f64]) -> Result<f64>) -> Result<Vec<f64>> {
    let mut least = cost(&shares)?;
    for _ in 0..POLISHING_ROUNDS {
        let before = least;
        for axis in 0..shares.len() {
            for step in STEPS.into_iter().flat_map(|step| [step, -step]) {
                let mut moved = shares.clone();
                moved[axis] = (shares[axis] + step).clamp(0.0, 1.0);
                let there = if moved == shares { least } else { cost(&moved)? };
                if there < least {
                    (shares, least) = (moved, there);
                }
            }
        }
        if least == before {
            break;
        }
    }
    Ok(shares)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn polishing_leaves_a_dip_in_a_rough_and_shallow_slope() {
        // The slope falls to the range's end, and its ripple has a local minimum every 0.01.
        let cost = |x: &[f64]| {
            Ok(0.01 * (1.0 - x[0]) + 1e-4 * (std::f64::consts::TAU * 100.0 * x[0]).cos())
        };
        let [end] = polished(vec![0.785], &cost).unwrap()[..] else { unreachable!() };
        assert!(end > 0.99, "{end}");
    }

    #[test]
    fn the_middle_of_a_range_follows_its_scale() {
        let middle = |range| {
            Variable::parse(&Scenario::default(), "standard.resistance", range).unwrap().at(0.5)
        };
        assert_eq!(
            ["20..80", "20..80:log", "4..400", "4..400:linear"].map(middle),
            [50.0, 40.0, 40.0, 202.0]
        );
    }
}
