//! Finds where the claim stops holding along one key: on a ladder of values, then by bisection.

use super::worst_points::WorstPoints;
use crate::diagnostic::Result;
use crate::progress::Progress;
use crate::scenario::{Edge, Key, Location, Range, Scenario, Search};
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

/// The answer of [`solve`](crate::study::solve()).
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The key that was solved for.
    pub key: &'static str,
    /// Whether there is a limit, and at which edge.
    pub outcome: Outcome,
    /// The limiting value in base units, if there is one.
    pub value: Option<f64>,
    /// Where the claim holds only between two values, the other of them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_edge: Option<f64>,
    /// The least and the greatest value that were tried.
    pub searched: [f64; 2],
    /// The point that sets the limit. Without a limit, the worst point at the far end of the
    /// range (`Always`) or at the best value tried (`Never`).
    pub limiting: Row,
    /// The value of the traced key, from [`solve_per`](crate::study::solve_per).
    pub per: Location,
    #[serde(skip)]
    pub(crate) solved: Key,
}

impl Solution {
    /// The least and the greatest value that keep the claim, where the search found such an edge.
    pub(crate) fn window(&self) -> [Option<f64>; 2] {
        match self.outcome {
            Outcome::Limit(Edge::Largest) => [self.other_edge, self.value],
            _ => [self.value, self.other_edge],
        }
    }
}

pub(super) struct Solver {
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
    pub(super) fn new(scenario: &Scenario, key: Key, search: Search, edge: Option<Edge>) -> Self {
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

    pub(super) fn solve(
        mut self,
        scenario: &Scenario,
        progress: &dyn Progress,
    ) -> Result<Solution> {
        let mut worst_points = WorstPoints::new(scenario, &[self.key], &[self.start], progress)?;
        let solution = self.first_edge(&mut worst_points)?;
        let (Outcome::Limit(edge), Some(value)) = (solution.outcome, solution.value) else {
            return Ok(solution);
        };
        Ok(Solution { other_edge: self.other_edge(&mut worst_points, edge, value)?, ..solution })
    }

    /// Walks from `value`, which is the edge `found`, across the values that hold, to where they end.
    fn other_edge(
        &self,
        worst_points: &mut WorstPoints<'_>,
        found: Edge,
        value: f64,
    ) -> Result<Option<f64>> {
        let mut path: Vec<f64> = match found {
            Edge::Largest => {
                self.rungs.iter().copied().rev().filter(|&rung| rung < value).collect()
            }
            Edge::Smallest => self.rungs.iter().copied().filter(|&rung| rung > value).collect(),
        };
        path.insert(0, value);
        // Each further round knows more points, so it ends.
        loop {
            let rows = worst_points.screen_each(&path.chunks(1).collect::<Vec<_>>())?;
            let edge = match (1..path.len()).find(|&step| !holds(&rows[step])) {
                Some(step) => Some(self.bisect(worst_points, path[step - 1], path[step])?),
                None => None,
            };
            // Other points than those at the first edge may be the worst over here.
            if worst_points.confirm(&[edge.unwrap_or(path[path.len() - 1])], holds)?.is_some() {
                return Ok(edge);
            }
        }
    }

    fn first_edge(&mut self, worst_points: &mut WorstPoints<'_>) -> Result<Solution> {
        let searched = [self.rungs[0], self.rungs[self.rungs.len() - 1]];
        let mut refined = false;
        // Each further round knows more points, so it ends.
        let (outcome, value, limiting) = loop {
            let rows = worst_points.screen_each(&self.rungs.chunks(1).collect::<Vec<_>>())?;
            let held: Vec<bool> = rows.iter().map(holds).collect();
            if let Some((edge, inside, outside)) = self.bracket(&held) {
                let value = self.bisect(worst_points, inside, outside)?;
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
                    break (Outcome::Never, None, self.best_row(worst_points, best)?);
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
            other_edge: None,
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
