//! A sweep's verdicts and its worst point, with all the trials spent only where they decide.
//!
//! Every point gets a short run. It gets longer ones until its verdict is beyond doubt, so the
//! verdicts are those of the whole sweep. The points that may be the worst get all the trials.

use super::contenders::contenders;
use super::prepared::{PreparedPoint, prepared, run_prepared};
use crate::diagnostic::Result;
use crate::instrument::Unknowns;
use crate::monte_carlo::{Plan, Sampler, Statistics, Target};
use crate::parallel;
use crate::progress::{Progress, Silent};
use crate::scenario::{Point, Scenario};
use crate::study::{Row, Verdict};

/// The points that are in memory at once.
const CHUNK: u64 = 2048;

/// The first run expects this many trials beyond the bound: 512 trials at 95 %.
const TAIL_TRIALS: f64 = 25.0;

/// Each run is this many times as long as the one before.
const GROWTH: u64 = 8;

/// A short run settles a verdict once Chernoff's bound on the chance that it misleads is below
/// e⁻¹⁶, about one in ten million.
const MIN_CHERNOFF_EXPONENT: f64 = 16.0;

/// A full run's share of trials beyond the limit is within this many standard errors of the truth
/// and clear of its own interval: 5 and 2.
const FULL_RUN_SIGMAS: f64 = 7.0;

/// The plain trials that pass a sound point, and those that can show a point to be hopeless.
const PLAIN_TRIALS: [u64; 2] = [2, 16];

/// The worst rows that are kept.
const KEPT: usize = 3;

/// The worst few points by their index, the worst first. Each has all its trials.
pub(crate) type WorstRows = Vec<(u64, Row)>;

/// The worst points of a valid scenario. The first has the verdict of the whole sweep.
pub(crate) fn worst_rows(scenario: &Scenario, progress: &dyn Progress) -> Result<WorstRows> {
    screen(scenario, None, progress)
}

/// The first of those alone.
pub(crate) fn worst_point(scenario: &Scenario, progress: &dyn Progress) -> Result<Row> {
    Ok(worst_rows(scenario, progress)?.swap_remove(0).1)
}

/// Like [`worst_rows`], and hands `take` every row. Each has its full run's verdict, but may have far fewer
/// trials behind its figures.
pub(crate) fn every_verdict(
    scenario: &Scenario,
    progress: &dyn Progress,
    mut take: impl FnMut(Row),
) -> Result<WorstRows> {
    screen(scenario, Some(&mut take), progress)
}

/// The rows of a few points, each likewise with its full run's verdict.
pub(crate) fn verdicts_of(
    points: Vec<Point<'_>>,
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Row>> {
    let Chunk { points, found, .. } = Chunk::decided(points, plan, progress)?;
    Ok(points.iter().zip(found).map(|(point, found)| point.row(found, plan)).collect())
}

/// The same with `None` where the claim holds. A row's notes can cost as much as its short run.
pub(crate) fn rows_unless_holding(
    points: Vec<Point<'_>>,
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Option<Row>>> {
    let Chunk { points, found, .. } = Chunk::decided(points, plan, progress)?;
    let row = |(point, found): (&PreparedPoint, Statistics)| {
        (Verdict::of(found.bound, point.claim.limit) != Verdict::Holds)
            .then(|| point.row(found, plan))
    };
    Ok(points.iter().zip(found).map(row).collect())
}

/// The statistics and the claim's limit of a few points, from a run of `trials`. A hopeless point has far fewer.
pub(crate) fn rough_statistics_of(
    points: Vec<Point<'_>>,
    plan: &Plan,
    trials: u64,
    progress: &dyn Progress,
) -> Result<Vec<(Statistics, f64)>> {
    let mut chunk = Chunk::new(prepared(&points), plan, progress);
    let open = chunk.settle_hopeless()?;
    chunk.run(&open, Some(trials))?;
    Ok(chunk.found.into_iter().zip(chunk.points.iter().map(|point| point.claim.limit)).collect())
}

/// The statistics of a few plain trials, if those already show beyond doubt that a corrected point fails.
///
/// Far outside a rig's range the correction cannot be tabulated, and each trial takes a thousand
/// times as long. A search along the frequency meets thousands of such points.
fn hopeless(
    point: &PreparedPoint,
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Option<Statistics>> {
    let corrected =
        point.experiment.as_ref().ok().filter(|experiment| experiment.correction().is_some());
    let Some(experiment) = corrected.filter(|_| plan.sampler != Sampler::Reference) else {
        return Ok(None);
    };
    let run = |trials| {
        experiment.reference_statistics(point.claim, &Plan { trials, ..*plan }, &Silent(progress))
    };
    let [first, second] = PLAIN_TRIALS;
    if run(first)?.within == 1.0 {
        return Ok(None);
    }
    let found = run(second)?;
    let verdict = certain_verdict(found.within, second, point.claim, plan.trials);
    Ok((verdict == Verdict::Fails).then_some(found))
}

fn screen(
    scenario: &Scenario,
    mut take: Option<&mut dyn FnMut(Row)>,
    progress: &dyn Progress,
) -> Result<WorstRows> {
    let (count, plan) = (scenario.point_count(), scenario.plan());
    let mut worst = WorstRows::new();
    for first in (0..count).step_by(CHUNK as usize) {
        let prepare = |position| PreparedPoint::new(scenario.point(first + position as u64));
        let points = parallel::map_short(CHUNK.min(count - first) as usize, &prepare);
        let mut chunk = Chunk::new(points, &plan, progress);
        chunk.run_contenders(first, &scenario.axis_lengths())?;
        let needs_each = take.is_some();
        // One failure with all its trials settles the verdict of the whole.
        chunk.run_on_while(|has_failure, certain| match certain {
            Verdict::Holds => false,
            Verdict::Fails => !has_failure,
            Verdict::Undecided => needs_each || !has_failure,
        })?;
        for (index, (point, &found)) in (first..).zip(chunk.points.iter().zip(&chunk.found)) {
            let row = || point.row(found, &plan);
            if chunk.is_complete[(index - first) as usize] {
                let row = row();
                let rank = worst.partition_point(|known| known.1.severity(&row).is_ge());
                worst.insert(rank, (index, row));
                worst.truncate(KEPT);
            }
            take.iter_mut().for_each(|take| take(row()));
        }
    }
    Ok(worst)
}

/// Some points, with the longest run of each so far.
struct Chunk<'a> {
    points: Vec<PreparedPoint>,
    found: Vec<Statistics>,
    /// Whether that is the scenario's own run.
    is_complete: Vec<bool>,
    plan: Plan,
    /// The trials of the short runs, rising. None is worth it for a short plan.
    short_runs: Vec<u64>,
    progress: &'a dyn Progress,
}

impl<'a> Chunk<'a> {
    fn new(points: Vec<PreparedPoint>, plan: &Plan, progress: &'a dyn Progress) -> Self {
        let tails = points.iter().map(|point| point.claim.coverage.min(1.0 - point.claim.coverage));
        let shortest = ((TAIL_TRIALS / tails.fold(1.0, f64::min)) as u64).next_power_of_two();
        // A run that stops at a precision may be undecided anywhere near the limit, and the
        // reference sampler is there to take no shortcut.
        let may_shorten = plan.precision.is_none() && plan.sampler != Sampler::Reference;
        let is_worthwhile = |&trials: &u64| 3 * trials <= plan.trials && may_shorten;
        let lengths = std::iter::successors(Some(shortest), |trials| Some(trials * GROWTH));
        Self {
            found: vec![Statistics::all_failed(0); points.len()],
            is_complete: vec![false; points.len()],
            points,
            plan: *plan,
            short_runs: lengths.take_while(is_worthwhile).collect(),
            progress,
        }
    }

    /// Runs each point until its verdict is beyond doubt.
    fn decided(points: Vec<Point<'_>>, plan: &Plan, progress: &'a dyn Progress) -> Result<Self> {
        let mut chunk = Self::new(prepared(&points), plan, progress);
        let open = chunk.settle_hopeless()?;
        chunk.run(&open, chunk.short_runs.first().copied())?;
        chunk.run_on_while(|_, certain| certain == Verdict::Undecided)?;
        Ok(chunk)
    }

    /// Gives the [`hopeless`] points their statistics. Returns the positions of all others.
    fn settle_hopeless(&mut self) -> Result<Vec<usize>> {
        let settled =
            parallel::try_map(&self.points, |point| hopeless(point, &self.plan, self.progress))?;
        let mut open = Vec::new();
        for (position, found) in settled.into_iter().enumerate() {
            match found {
                Some(found) => self.found[position] = found,
                None => open.push(position),
            }
        }
        Ok(open)
    }

    /// Runs the points at these positions: `trials` short, or else in full.
    fn run(&mut self, positions: &[usize], trials: Option<u64>) -> Result<()> {
        let short = |trials| Plan { trials, sampler: Sampler::Random, ..self.plan };
        let points: Vec<_> = positions.iter().map(|&position| &self.points[position]).collect();
        // Shared fits pay only among many points, but a full run must equal the sweep's.
        let is_sparse = trials.is_some() && 4 * positions.len() < self.points.len();
        let most = if is_sparse { Unknowns::Few } else { Unknowns::Many };
        let plan = trials.map_or(self.plan, short);
        let found = run_prepared(&points, &plan, most, &Silent(self.progress))?;
        for (&position, found) in positions.iter().zip(found) {
            (self.found[position], self.is_complete[position]) = (found, trials.is_none());
        }
        Ok(())
    }

    /// Gives every point the first run, and the likely worst ones all. They are a sweep's from `first` on.
    fn run_contenders(&mut self, first: u64, axis_lengths: &[u64]) -> Result<()> {
        let mut positions: Vec<usize> = (0..self.points.len()).collect();
        for trials in self.short_runs.clone() {
            self.run(&positions, Some(trials))?;
            let entry = |&position: &usize| {
                (first + position as u64, self.found[position], self.points[position].claim.limit)
            };
            let kept = contenders(&positions.iter().map(entry).collect::<Vec<_>>(), axis_lengths);
            positions = kept.into_iter().map(|index| (index - first) as usize).collect();
        }
        self.run(&positions, None)
    }

    /// Gives points ever longer runs while `needs_more` says so. It is told whether any point has
    /// failed with all its trials, and what is certain of the one in question.
    fn run_on_while(&mut self, needs_more: impl Fn(bool, Verdict) -> bool) -> Result<()> {
        let later_runs = self.short_runs.clone().into_iter().skip(1).map(Some);
        for trials in later_runs.chain([None]) {
            let fails = |position: usize| {
                let verdict =
                    Verdict::of(self.found[position].bound, self.points[position].claim.limit);
                self.is_complete[position] && verdict == Verdict::Fails
            };
            let has_failure = (0..self.points.len()).any(fails);
            let is_open = |&position: &usize| {
                let (found, claim) = (self.found[position], self.points[position].claim);
                let certain =
                    |trials| certain_verdict(found.within, trials, claim, self.plan.trials);
                // A longer run is worth it if the same share would then be conclusive.
                let is_promising =
                    |trials| trials > found.trials && certain(trials) != Verdict::Undecided;
                !self.is_complete[position]
                    && needs_more(has_failure, certain(found.trials))
                    && trials.is_none_or(is_promising)
            };
            self.run(&(0..self.points.len()).filter(is_open).collect::<Vec<_>>(), trials)?;
        }
        Ok(())
    }
}

/// The verdict that a run of `full_trials` is all but certain to give, after a short run of
/// `trials` had the share `within` inside the limit. `Undecided` if it cannot tell.
///
/// The trials beyond the limit are binomial. Seeing a share s of n where the true share is q has
/// a chance below exp(−n D), with D = s ln(s/q) + (1 − s) ln((1 − s)/(1 − q)) (Chernoff's bound).
fn certain_verdict(within: f64, trials: u64, claim: Target, full_trials: u64) -> Verdict {
    let (seen, allowed) = (1.0 - within, 1.0 - claim.coverage);
    let margin = FULL_RUN_SIGMAS * (allowed * claim.coverage / full_trials as f64).sqrt();
    let term = |s: f64, q: f64| if s > 0.0 { s * (s / q).ln() } else { 0.0 };
    let rules_out = |q: f64| {
        trials as f64 * (term(seen, q) + term(1.0 - seen, 1.0 - q)) > MIN_CHERNOFF_EXPONENT
    };
    match [allowed - margin, allowed + margin] {
        [least, _] if seen < least && rules_out(least) => Verdict::Holds,
        [_, most] if seen > most && rules_out(most) => Verdict::Fails,
        _ => Verdict::Undecided,
    }
}
