//! The limiting value of one key, at which the claim still holds at every point.

use std::sync::Arc;

use super::worst_points::WorstPoints;
use crate::diagnostic::{Error, Result};
use crate::progress::{Progress, Silent};
use crate::scenario::{Design, Edge, Key, Location, NAME_COLUMN, Range, Scenario, Search};
use crate::study::{Row, Verdict};
use crate::units::number::rounded;

/// The values that a search tries first: two or more in each decade of most ranges.
const RUNGS: usize = 24;

/// The most halvings of a bracket. An edge next to 0 has no last digit to reach.
const BISECTIONS: usize = 40;

/// What a search found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// The claim holds at the value, and no longer just beyond this edge.
    Limit(Edge),
    /// It holds over the whole searched range.
    Always,
    /// It holds nowhere in that range.
    Never,
}

/// The answer of [`solve`].
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The key that was solved for.
    pub key: &'static str,
    /// Whether there is a limit, and at which edge.
    pub outcome: Outcome,
    /// The limiting value in base units, if there is one.
    pub value: Option<f64>,
    /// The least and the greatest value that were tried.
    pub searched: [f64; 2],
    /// The point that sets the limit. Without a limit, the worst point at the far end of the
    /// range (`Always`) or at the best value tried (`Never`).
    pub limiting: Row,
    /// The value of the traced key, from [`solve_per`].
    pub per: Location,
    #[serde(skip)]
    pub(crate) solved: Key,
}

/// Finds the value of `key` at which the verdict `holds` is last true at every point.
///
/// Where the claim holds only between two values, `edge` chooses one; by default it is the
/// largest for an error and the smallest for a resource such as power. If that edge does not
/// exist, the other is returned. The value has four significant digits, and holds as written.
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
    solve_for(scenario, Key::named(key)?, edge, progress)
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
    let key = Key::named(key)?;
    if per == NAME_COLUMN {
        return solve_per_design(scenario, key, edge, progress);
    }
    let per = Key::named(per)?;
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
    search_of(scenario, key)?;
    progress.begin("Boundary", axis.len() as u64);
    let solution = |index| {
        let mut pinned = scenario.clone();
        pinned.pin(per, axis.at(index));
        let solution = Solver::new(&pinned, key, search_of(scenario, key)?, edge)
            .solve(&pinned, &Silent(progress))?;
        progress.advance(1);
        Ok(Solution { per: Location::of(vec![(per, axis.at(index))]), ..solution })
    };
    (0..axis.len()).map(solution).collect()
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
    progress.begin("Boundary", designs.list.len() as u64);
    let solution = |design: &Arc<Design>| {
        let solution = solve_for(&scenario.with_design(design), key, edge, &Silent(progress));
        progress.advance(1);
        let per = Location { design: Some(design.clone()), values: Vec::new() };
        Ok(Solution { per, ..solution.map_err(|error| design.blame(error))? })
    };
    designs.list.iter().map(solution).collect()
}

pub(crate) fn solve_for(
    scenario: &Scenario,
    key: Key,
    edge: Option<Edge>,
    progress: &dyn Progress,
) -> Result<Solution> {
    Solver::new(scenario, key, search_of(scenario, key)?, edge).solve(scenario, progress)
}

fn search_of(scenario: &Scenario, key: Key) -> Result<Search> {
    let mut search = key.declaration().search.ok_or_else(|| {
        let remedy = "choose a key whose size matters, such as meter.noise; sweep this one instead";
        Error::input(format!("{key} cannot be solved for"), remedy)
    })?;
    scenario.check_matters(key)?;
    if let Some([from, to]) = scenario.frequencies_covered().filter(|_| key == Key::Frequency) {
        (search.from, search.to) = (if from > 0.0 { from } else { to * 1e-6 }, to);
    }
    Ok(search)
}

struct Solver {
    key: Key,
    edge: Edge,
    /// The scenario's own value, or the end of its axis.
    start: f64,
    /// The values to try first, rising.
    rungs: Vec<f64>,
}

fn holds(row: &Row) -> bool {
    row.verdict == Verdict::Holds
}

impl Solver {
    fn new(scenario: &Scenario, key: Key, search: Search, edge: Option<Edge>) -> Self {
        let [least, most] = scenario.span(key);
        let own = if search.edge == Edge::Largest || most < 0.0 { most } else { least };
        // A key without a value has an empty span.
        let start = if least > most { search.from } else { own };
        let mut solver = Self {
            key,
            edge: edge.unwrap_or(search.edge),
            start: start.min(search.to),
            rungs: Vec::new(),
        };
        // A negative resistance or reactance is searched on its own side of 0.
        let sign = if start < 0.0 { -1.0 } else { 1.0 };
        solver.rungs = solver.spaced(sign * search.from, sign * search.to);
        solver.rungs.extend((key.allows(0.0) && key != Key::DutResistance).then_some(0.0));
        solver.add_rungs([solver.start]);
        solver
    }

    /// The nearest value that prints in full.
    fn snapped(&self, value: f64) -> f64 {
        if self.key.is_whole() { value.round() } else { rounded(value, 4) }
    }

    fn spaced(&self, from: f64, to: f64) -> Vec<f64> {
        let range = Range { from, to, points: RUNGS, logarithmic: from * to > 0.0 };
        let inner = (1..range.points - 1).map(|index| self.snapped(range.at(index)));
        inner
            .filter(|value| (from.min(to)..from.max(to)).contains(value))
            .chain([from, to])
            .collect()
    }

    fn add_rungs(&mut self, more: impl IntoIterator<Item = f64>) {
        self.rungs.extend(more);
        self.rungs.sort_by(f64::total_cmp);
        self.rungs.dedup();
    }

    fn solve(mut self, scenario: &Scenario, progress: &dyn Progress) -> Result<Solution> {
        let mut worst_points = WorstPoints::new(scenario, &[self.key], &[self.start], progress)?;
        let searched = [self.rungs[0], self.rungs[self.rungs.len() - 1]];
        let mut refined = false;
        // Each further round knows more points, so it ends.
        let (outcome, value, limiting) = loop {
            let rows = worst_points.screen_each(&self.rungs.chunks(1).collect::<Vec<_>>())?;
            let held: Vec<bool> = rows.iter().map(holds).collect();
            if let Some((edge, inside, outside)) = self.bracket(&held) {
                let value = self.bisect(&worst_points, inside, outside)?;
                if let Some(row) = worst_points.confirm(&[value], holds)? {
                    break (Outcome::Limit(edge), Some(value), row);
                }
            } else if held[0] {
                let [near, far] =
                    if self.edge == Edge::Largest { searched } else { [searched[1], searched[0]] };
                if worst_points.confirm(&[near], holds)?.is_some()
                    && let Some(row) = worst_points.confirm(&[far], holds)?
                {
                    break (Outcome::Always, None, row);
                }
            } else {
                let best = (0..rows.len()).min_by(|&a, &b| rows[a].severity(&rows[b])).unwrap_or(0);
                if std::mem::replace(&mut refined, true) {
                    break (Outcome::Never, None, self.best_row(&worst_points, best)?);
                }
                // The claim may yet hold in a window between two rungs.
                self.add_rungs(self.spaced(
                    self.rungs[best.saturating_sub(1)],
                    self.rungs[(best + 1).min(rows.len() - 1)],
                ));
            }
        };
        Ok(Solution {
            key: self.key.name(),
            solved: self.key,
            outcome,
            value,
            searched,
            limiting,
            per: Location::default(),
        })
    }

    /// The row at the rung that short runs found best, or at the end of the range if that is better.
    /// Short runs cannot tell a small error from none.
    fn best_row(&self, worst_points: &WorstPoints<'_>, best: usize) -> Result<Row> {
        let nearer_end = if 2 * best < self.rungs.len() { 0 } else { self.rungs.len() - 1 };
        let at_best = worst_points.check(&[self.rungs[best]])?;
        let at_end = worst_points.check(&[self.rungs[nearer_end]])?;
        Ok(std::cmp::min_by(at_end, at_best, Row::severity))
    }

    /// Two neighbouring rungs on either side of an edge, from the holding run nearest the start.
    fn bracket(&self, held: &[bool]) -> Option<(Edge, f64, f64)> {
        let start = self.rungs.partition_point(|&rung| rung < self.start);
        let anchor =
            (0..held.len()).filter(|&rung| held[rung]).min_by_key(|rung| rung.abs_diff(start))?;
        let above = (anchor..held.len())
            .find(|&rung| !held[rung])
            .map(|rung| (Edge::Largest, rung - 1, rung));
        let below =
            (0..anchor).rfind(|&rung| !held[rung]).map(|rung| (Edge::Smallest, rung + 1, rung));
        let (edge, inside, outside) =
            if self.edge == Edge::Largest { above.or(below) } else { below.or(above) }?;
        Some((edge, self.rungs[inside], self.rungs[outside]))
    }

    fn bisect(
        &self,
        worst_points: &WorstPoints<'_>,
        mut inside: f64,
        mut outside: f64,
    ) -> Result<f64> {
        for _ in 0..BISECTIONS {
            let middle = self.snapped((inside + outside) / 2.0);
            if (middle - inside) * (outside - middle) <= 0.0 {
                break;
            }
            if holds(&worst_points.check(&[middle])?) {
                inside = middle;
            } else {
                outside = middle;
            }
        }
        Ok(inside)
    }
}
