//! Runs the points of a scenario, and hands their rows over in order.

use std::ops::Range;

use rayon::prelude::*;

use super::experiment::Experiment;
use super::model::Batch;
use super::{Row, Summary};
use crate::diagnostic::{Error, Result};
use crate::monte_carlo::{Plan, Target, summarize};
use crate::progress::{Progress, Silent};
use crate::scenario::{Point, PointSpec, Scenario};

/// The most rows of a wave, unless that would leave a thread without a batch.
const WAVE_ROWS: u64 = 16_384;

/// The trials that one thread runs in a wave: a fraction of a second.
const WAVE_TRIALS: u64 = 1 << 26;

/// The trials of all points of a batch, unless that leaves too few points to share their draws.
const BATCH_TRIALS: u64 = 1 << 27;

/// The row of every point, the last axis varying fastest.
///
/// A point that cannot be measured gets its row too, with every trial failed and a note.
pub fn sweep(scenario: &Scenario, progress: &dyn Progress) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    sweep_each(scenario, progress, |row| {
        rows.push(row);
        Ok::<(), Error>(())
    })?;
    Ok(rows)
}

/// Like [`sweep`], in constant memory: `take` gets each row in order, and its error ends the run.
pub fn sweep_each<E: From<Error>>(
    scenario: &Scenario,
    progress: &dyn Progress,
    take: impl FnMut(Row) -> Result<(), E>,
) -> Result<Summary, E> {
    scenario.validate()?;
    sweep_range(scenario, 0..scenario.point_count(), &scenario.plan(), progress, take)
}

/// Runs some points of a valid scenario.
pub(crate) fn sweep_range<E: From<Error>>(
    scenario: &Scenario,
    points: Range<u64>,
    plan: &Plan,
    progress: &dyn Progress,
    mut take: impl FnMut(Row) -> Result<(), E>,
) -> Result<Summary, E> {
    progress.begin("Trials", (points.end - points.start) * plan.trials);
    let size = batch_size(points.end - points.start, plan);
    // Threads idle at the end of a wave, but a wave is what a broken run loses, and it waits in memory.
    let threads = rayon::current_num_threads() as u64;
    let batches =
        (threads * (WAVE_TRIALS / (size * plan.trials))).min(WAVE_ROWS / size).max(threads);
    let run_wave = |first: u64| -> Result<Vec<Vec<Row>>> {
        let starts: Vec<u64> =
            (first..points.end.min(first + batches * size)).step_by(size as usize).collect();
        let run = |start: u64| {
            let batch: Vec<_> =
                (start..points.end.min(start + size)).map(|index| scenario.point(index)).collect();
            run_batch(batch, plan, progress)
        };
        starts.into_par_iter().with_max_len(1).map(run).collect()
    };

    let mut summary = Summary::default();
    let (mut next, mut ready) = (points.start, Vec::<Vec<Row>>::new());
    while next < points.end || !ready.is_empty() {
        let mut wave = Ok(Vec::new());
        // The other threads start the next wave while this one hands over the last.
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| wave = run_wave(next));
            ready.into_iter().flatten().try_for_each(|row| {
                summary.add(&row);
                take(row)
            })
        })?;
        ready = wave?;
        next += batches * size;
    }
    Ok(summary)
}

/// How many of `points` share their draws and arms. Batches are of equal size.
fn batch_size(points: u64, plan: &Plan) -> u64 {
    // Finding the shared arms must pay, a batch must end soon, and each of its points keeps
    // some 10·√trials values.
    let worthwhile = (plan.trials / 64).min(BATCH_TRIALS / plan.trials).clamp(32, 512);
    let most = worthwhile.min(500_000 / plan.trials.isqrt());
    points.div_ceil(points.div_ceil(most).max(1)).max(1)
}

/// The rows of a few points, in their order.
pub(super) fn run_points(
    points: &[Point<'_>],
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Row>> {
    let batches = points.par_chunks(batch_size(points.len() as u64, plan) as usize);
    let rows: Vec<Vec<Row>> = batches
        .map(|batch| run_batch(batch.to_vec(), plan, &Silent(progress)))
        .collect::<Result<_>>()?;
    Ok(rows.into_iter().flatten().collect())
}

fn run_batch(points: Vec<Point<'_>>, plan: &Plan, progress: &dyn Progress) -> Result<Vec<Row>> {
    progress.proceed()?;
    let specs: Vec<PointSpec> = points.iter().map(Point::spec).collect();
    let experiments: Vec<Result<Experiment>> = specs.iter().map(Experiment::new).collect();
    let measurable = specs.iter().zip(&experiments).filter(|(_, experiment)| experiment.is_ok());
    let targets: Vec<Target> = measurable.map(|(spec, _)| spec.claim).collect();
    progress.advance((points.len() - targets.len()) as u64 * plan.trials);

    let model = Batch::new(experiments.iter().flatten());
    let mut statistics = summarize(&model, &targets, plan, progress)?.into_iter();
    let mut rows = Vec::with_capacity(points.len());
    for (point, (spec, experiment)) in points.into_iter().zip(specs.iter().zip(&experiments)) {
        rows.extend(match experiment {
            Ok(experiment) => statistics
                .next()
                .map(|found| Row::measured(point.location, spec, experiment, found, plan)),
            Err(refusal) => Some(Row::unmeasurable(point.location, spec, refusal, plan)),
        });
    }
    Ok(rows)
}

pub(super) fn worst_of(summary: &Summary) -> Result<Row> {
    summary
        .worst()
        .cloned()
        .ok_or_else(|| Error::input("the sweep has no points", "give each axis a value"))
}

/// The worst row of the whole sweep.
pub(super) fn worst_row(scenario: &Scenario, progress: &dyn Progress) -> Result<Row> {
    worst_of(&sweep_each(scenario, progress, |_| Ok::<(), Error>(()))?)
}
