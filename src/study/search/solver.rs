//! Finds the windows of one key: the ranges of it in which the claim holds.
//!
//! 1. The worst points known so far are run on a ladder of values, with its peaks and dips added.
//! 2. Bisection finds each edge between a rung that holds and one that does not.
//! 3. The whole sweep is run at the edges, and at values inside that the search did not choose.
//!    A failure there makes its point known, or its value a rung, and the search starts again.

use super::extremes::extremes;
use super::key_runs::{KeyRuns, Miss};
use super::ladder::Ladder;
use super::solution::{Outcome, Solution};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result};
use crate::progress::Progress;
use crate::scenario::{Edge, Key, Location, Scenario, Search};
use crate::study::run::screening::WorstRows;
use crate::study::{Row, Verdict};

/// The most halvings of a bracket. An edge next to 0 has no last digit to reach.
const BISECTIONS: usize = 40;

/// The most windows that are followed: the nearest to the scenario's own value.
const MOST_WINDOWS: usize = 24;

/// After this many failures that the ladder missed, the bound is taken to hover at the limit, where
/// the draws decide each verdict. Only one window is then followed, and each failure narrows it.
const MOST_MISSED_VALUES: usize = 3;

/// Searches take a few rounds. This many mean that something is amiss.
const MOST_ROUNDS: usize = 200;

/// The points that are run at values inside the windows, for a smooth key and for one that ripples.
const PROBED_POINTS: [u64; 2] = [2048, 32_768];

/// The fewest and the most such values.
const PROBES: [u64; 2] = [2, 48];

/// (√5 − 1)/2. The fractional parts of its multiples spread evenly and follow no ladder.
const GOLDEN: f64 = 0.618_033_988_749_895;

/// The least and the greatest value of a window.
type Window = [f64; 2];

struct Solver<'a> {
    /// Every value that any round has added.
    whole_ladder: Ladder,
    /// The part of it with the windows that this round follows.
    ladder: Ladder,
    runs: KeyRuns<'a>,
    has_looked_closer: bool,
    missed_values: usize,
}

fn holds(row: &Row) -> bool {
    row.verdict == Verdict::Holds
}

/// The answer for `key` in a valid scenario. `edge` is the one that the user asked for, and
/// `own_worst` are the scenario's worst rows, if the caller has them.
pub(super) fn solution(
    scenario: &Scenario,
    (key, search): (Key, Search),
    edge: Option<Edge>,
    own_worst: Option<&WorstRows>,
    progress: &dyn Progress,
) -> Result<Solution> {
    let ladder = Ladder::new(scenario, key, search);
    let runs = KeyRuns::new(scenario, key, ladder.start, own_worst, progress)?;
    let mut solver = Solver {
        whole_ladder: ladder.clone(),
        ladder,
        runs,
        has_looked_closer: false,
        missed_values: 0,
    };
    for _ in 0..MOST_ROUNDS {
        if let Some(solution) = solver.round(key, search.edge, edge)? {
            return Ok(solution);
        }
    }
    Err(Error::unmeasurable(
        format!("the search for {key} found new failures in each of {MOST_ROUNDS} rounds"),
        "solve for fewer points at a time, or sweep the key",
    ))
}

impl Solver<'_> {
    /// The solution, unless a run shows that the known points or the ladder have missed a failure.
    fn round(&mut self, key: Key, usual: Edge, asked: Option<Edge>) -> Result<Option<Solution>> {
        self.whole_ladder.add(extremes(&self.whole_ladder, &mut self.runs)?);
        self.ladder = self.whole_ladder.clone();
        let held = self.runs.holds_each(&self.ladder.rungs)?;
        if held.contains(&true)
            && !std::mem::replace(&mut self.has_looked_closer, true)
            && self.look_closer(&held)?
        {
            return Ok(None);
        }
        let Some((windows, nearest)) = self.windows(&held)? else {
            let limiting = self.best_row()?;
            return Ok(Some(Solution { runs: held.len(), ..self.never(key, limiting) }));
        };
        let (outcome, stated, other_edge) = self.outcome(windows[nearest], usual, asked);
        let Some(limiting) = self.runs.sweep.confirm(&[stated], holds)? else { return Ok(None) };

        let mut values = self.probes(&windows);
        values.extend(windows.as_flattened().iter().filter(|&&edge| edge != stated));
        match self.runs.find_miss(&values)? {
            Some(Miss::Points) => return Ok(None),
            Some(Miss::Values(failing)) => {
                self.whole_ladder.add(failing);
                self.missed_values += 1;
                return Ok(None);
            }
            None => {}
        }
        values.extend(self.rungs_within(&windows).chain([stated]));
        values.sort_by(f64::total_cmp);
        values.dedup();
        let value = (outcome != Outcome::Always).then_some(stated);
        let (runs, blank) = (values.len(), self.never(key, limiting));
        Ok(Some(Solution { outcome, value, other_edge, windows, runs, ..blank }))
    }

    /// Once some rungs have `held`, adds the points and the values at which a ripple or a resonance
    /// may peak. Says whether there were any.
    fn look_closer(&mut self, held: &[bool]) -> Result<bool> {
        if self.ladder.period.is_some() {
            return self.runs.learn_ripple(self.ladder.start);
        }
        if self.ladder.can_resonate() {
            let finer = self.whole_ladder.subdivide(held);
            let verdicts = finer.iter().zip(self.runs.holds_each(&finer)?);
            let holding = verdicts.filter_map(|(&value, holds)| holds.then_some(value));
            self.runs.learn_resonances(&Vec::from_iter(holding))?;
        }
        Ok(self.ladder.can_resonate())
    }

    /// The solution without any window.
    fn never(&self, key: Key, limiting: Row) -> Solution {
        Solution {
            key: key.name(),
            solved: key,
            outcome: Outcome::Never,
            value: None,
            other_edge: None,
            searched: self.ladder.ends(),
            limiting,
            per: Location::default(),
            windows: Vec::new(),
            runs: 0,
            is_cut_short: self.ladder.is_cut.contains(&true),
            rig: Default::default(),
            with_strays: None,
        }
    }

    /// The windows that the rungs show, by which of them `held`, and the position of the one nearest to the start.
    /// Of too many, the ladder keeps only the part with the nearest.
    fn windows(&mut self, held: &[bool]) -> Result<Option<(Vec<Window>, usize)>> {
        let rungs = self.ladder.rungs.clone();
        let (indices, top) = (Vec::from_iter(0..rungs.len()), rungs.len() - 1);
        let alike = indices.chunk_by(|&a, &b| held[a] == held[b]);
        let holding = alike.filter(|run| held[run[0]]);
        let spans: Vec<[usize; 2]> = holding.map(|run| [run[0], run[run.len() - 1]]).collect();

        let start = rungs.partition_point(|&rung| rung < self.ladder.start);
        let distance = |&[low, high]: &[usize; 2]| start.abs_diff(start.clamp(low, high));
        let Some(nearest) = (0..spans.len()).min_by_key(|&n| distance(&spans[n])) else {
            return Ok(None);
        };
        let most = if self.missed_values > MOST_MISSED_VALUES { 1 } else { MOST_WINDOWS };
        let first = nearest.saturating_sub(most / 2).min(spans.len().saturating_sub(most));
        let end = spans.len().min(first + most);
        let low = if first > 0 { spans[first][0] - 1 } else { 0 };
        let high = if end < spans.len() { spans[end - 1][1] + 1 } else { top };
        self.ladder.cut_to([rungs[low], rungs[high]]);

        let brackets = spans[first..end].iter().flat_map(|&[low, high]| {
            [[low, low.saturating_sub(1)], [high, top.min(high + 1)]]
                .mapped(|two| two.mapped(|n| rungs[n]))
        });
        let edges = self.bisect(brackets.collect())?;
        Ok(Some((edges.as_chunks().0.to_vec(), nearest - first)))
    }

    /// For each bracket of a value that holds and one that does not, the last value that holds.
    fn bisect(&self, mut brackets: Vec<[f64; 2]>) -> Result<Vec<f64>> {
        for _ in 0..BISECTIONS {
            let middle_of = |&[inside, outside]: &[f64; 2]| self.ladder.between(inside, outside);
            let middles: Vec<Option<f64>> = brackets.iter().map(middle_of).collect();
            let values: Vec<f64> = middles.iter().flatten().copied().collect();
            let open =
                brackets.iter_mut().zip(middles).filter_map(|(ends, middle)| Some((ends, middle?)));
            for ((bracket, middle), holds) in open.zip(self.runs.holds_each(&values)?) {
                bracket[usize::from(!holds)] = middle;
            }
        }
        Ok(brackets.into_iter().map(|[inside, _]| inside).collect())
    }

    /// The outcome for a window, the value whose row goes with it, and the window's other edge.
    fn outcome(
        &self,
        window: Window,
        usual: Edge,
        asked: Option<Edge>,
    ) -> (Outcome, f64, Option<f64>) {
        let (ends, edges) = (self.ladder.ends(), [Edge::Smallest, Edge::Largest]);
        // A negative reactance is limited on its own side of 0.
        let spans_zero = self.ladder.start < 0.0 && window[0] < 0.0 && window[1] >= 0.0;
        let wanted = asked.unwrap_or(if spans_zero { Edge::Smallest } else { usual });
        let sides = if wanted == Edge::Largest { [1, 0] } else { [0, 1] };
        let is_edge = |side: usize| window[side] != ends[side];
        let Some(side) = sides.into_iter().find(|&side| is_edge(side)) else {
            return (Outcome::Always, window[sides[0]], None);
        };
        // Where the search stopped short, nothing is known beyond its end.
        let has_other_edge = is_edge(1 - side) || self.ladder.is_cut[1 - side];
        (Outcome::Limit(edges[side]), window[side], has_other_edge.then_some(window[1 - side]))
    }

    fn rungs_within(&self, windows: &[Window]) -> impl Iterator<Item = f64> {
        let is_within = |rung: &f64| windows.iter().any(|[low, high]| (low..=high).contains(&rung));
        self.ladder.rungs.iter().copied().filter(is_within)
    }

    /// Values inside each window that the search did not choose. Every other one lies anywhere in
    /// it, and the rest between two rungs, which on a wide range are spaced by ratio.
    fn probes(&self, windows: &[Window]) -> Vec<f64> {
        let budget = PROBED_POINTS[usize::from(self.ladder.period.is_some())];
        let count = (budget / self.runs.count()).clamp(PROBES[0], PROBES[1]) as usize;
        let probe = |number: usize| {
            let window @ [low, high] = windows[number % windows.len()];
            let share = (GOLDEN * (number + 1 + count * self.missed_values) as f64).fract();
            let rungs: Vec<f64> = self.rungs_within(&[window]).collect();
            let gap = rungs.windows(2).nth((share * (rungs.len() - 1) as f64) as usize);
            match gap.filter(|_| (number / windows.len()) % 2 == 1) {
                Some(gap) => self.ladder.between(gap[0], gap[1]),
                None => Some(self.ladder.snapped(low + share * (high - low)).clamp(low, high)),
            }
        };
        (0..count.max(windows.len())).filter_map(probe).collect()
    }

    /// The row at the rung that short runs found best, or at the end of the range if that is better.
    /// Short runs cannot tell a small error from none.
    fn best_row(&self) -> Result<Row> {
        let rows = self.runs.screen_each(&self.ladder.rungs)?;
        let best = (0..rows.len()).min_by(|&a, &b| rows[a].severity(&rows[b])).unwrap_or(0);
        let at_best = self.runs.sweep.check(&[self.ladder.rungs[best]])?;
        let at_end =
            self.runs.sweep.check(&[self.ladder.ends()[usize::from(2 * best >= rows.len())]])?;
        Ok(std::cmp::min_by(at_end, at_best, Row::severity))
    }
}
