//! Runs the points of a scenario, and hands their rows over in order.

use std::ops::Range;

use super::prepared::{PREPARED_POINTS, PreparedPoint, batch_size, rows_of};
use crate::diagnostic::{Error, Result};
use crate::monte_carlo::{Plan, Sampler};
use crate::parallel;
use crate::progress::Progress;
use crate::scenario::Scenario;
use crate::study::{Row, Summary};

/// The most rows of a wave, unless that would leave a thread without a batch.
const WAVE_ROWS: u64 = 16_384;

/// The trials that one thread runs in a wave: about a second at the most.
const WAVE_TRIALS: u64 = 1 << 27;

/// A trial of the reference sampler takes about as long as this many others.
const REFERENCE_COST: u64 = 256;

/// Likewise, a trial with uncertain keys.
const UNCERTAIN_COST: u64 = 8;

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
    mut take: impl FnMut(Row) -> Result<(), E>,
) -> Result<Summary, E> {
    scenario.validate()?;
    sweep_range(scenario, 0..scenario.point_count(), &scenario.plan(), progress, &mut take)
}

/// Runs some points of a valid scenario.
pub(crate) fn sweep_range<E: From<Error>>(
    scenario: &Scenario,
    points: Range<u64>,
    plan: &Plan,
    progress: &dyn Progress,
    take: &mut dyn FnMut(Row) -> Result<(), E>,
) -> Result<Summary, E> {
    progress.begin("Trials", (points.end - points.start) * plan.trials);
    let size = batch_size(points.end - points.start, plan);
    // Threads idle at the end of a wave, but a wave is what a broken run loses, and it waits in memory.
    let threads = rayon::current_num_threads() as u64;
    let cost = match plan.sampler {
        Sampler::Reference => REFERENCE_COST,
        _ if scenario.has_uncertain_keys() => UNCERTAIN_COST,
        _ => 1,
    };
    let batches =
        (threads * (WAVE_TRIALS / (size * plan.trials * cost))).min(WAVE_ROWS / size).max(threads);
    let chunk = size * (PREPARED_POINTS / size).max(1);
    let run_wave = |first: u64| -> Result<Vec<Vec<Row>>> {
        let indices: Vec<u64> = (first..points.end.min(first + batches * size)).collect();
        parallel::try_map(&Vec::from_iter(indices.chunks(chunk as usize)), |indices| {
            let prepare = |position: usize| PreparedPoint::new(scenario.point(indices[position]));
            rows_of(&parallel::map_short(indices.len(), &prepare), plan, progress)
        })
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

pub(crate) fn worst_of(summary: &Summary) -> Result<Row> {
    summary
        .worst()
        .cloned()
        .ok_or_else(|| Error::input("the sweep has no points", "give each axis a value"))
}

/// The worst row of the whole sweep.
pub(crate) fn worst_row(scenario: &Scenario, progress: &dyn Progress) -> Result<Row> {
    worst_of(&sweep_each(scenario, progress, |_| Ok::<(), Error>(()))?)
}
