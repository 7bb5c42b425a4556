//! A point that is ready for trials, and the trials of several such points together.

use rayon::prelude::*;

use super::Row;
use super::experiment::Experiment;
use super::model::Batch;
use crate::diagnostic::Result;
use crate::input::readings::Method;
use crate::monte_carlo::{Plan, Statistics, Target, summarize};
use crate::progress::{Progress, Silent};
use crate::rig;
use crate::scenario::{Location, Point};

/// The trials of all points of a batch, unless that leaves too few points to share their draws.
const BATCH_TRIALS: u64 = 1 << 27;

/// The fewest and the most points that are worth a batch.
const BATCH_POINTS: [u64; 2] = [32, 512];

/// Finding a point's shared arms costs about as much as this many trials for each other point.
const SHARING_COST: u64 = 64;

/// Each point keeps some 10·√trials values. This many times √trials keep a batch under 40 MB.
const BATCH_MEMORY: u64 = 500_000;

/// A point with its rig built, or the reason that it has none.
pub(super) struct PreparedPoint {
    pub(super) location: Location,
    pub(super) claim: Target,
    pub(super) method: Method,
    /// The real part of the unknown's whole arm, in ohms or siemens.
    pub(super) actual: f64,
    pub(super) experiment: Result<Experiment>,
}

impl PreparedPoint {
    pub(super) fn new(point: Point<'_>) -> Self {
        let spec = point.spec();
        let experiment = Experiment::new(&spec);
        let actual =
            experiment.as_ref().map_or_else(|_| rig::actual(&spec.rig), Experiment::actual);
        Self {
            location: point.location,
            claim: spec.claim,
            method: spec.rig.method,
            actual,
            experiment,
        }
    }
}

/// How many of `points` share their draws and arms. Batches are of equal size.
pub(super) fn batch_size(points: u64, plan: &Plan) -> u64 {
    let [fewest, most] = BATCH_POINTS;
    let worthwhile =
        (plan.trials / SHARING_COST).min(BATCH_TRIALS / plan.trials).clamp(fewest, most);
    let most = worthwhile.min(BATCH_MEMORY / plan.trials.isqrt());
    points.div_ceil(points.div_ceil(most).max(1)).max(1)
}

/// The statistics of points that share their draws and arms, in their order.
pub(super) fn run_batch(
    points: &[&PreparedPoint],
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Statistics>> {
    progress.proceed()?;
    let measurable = || points.iter().filter(|point| point.experiment.is_ok());
    let targets: Vec<Target> = measurable().map(|point| point.claim).collect();
    progress.advance((points.len() - targets.len()) as u64 * plan.trials);
    let model = Batch::new(points.iter().flat_map(|point| &point.experiment));
    let mut found = summarize(&model, &targets, plan, progress)?.into_iter();
    let own = |point: &&PreparedPoint| {
        let measured = point.experiment.as_ref().ok().and_then(|_| found.next());
        measured.unwrap_or(Statistics::all_failed(plan.trials))
    };
    Ok(points.iter().map(own).collect())
}

/// The same for any number of points.
pub(super) fn run_prepared(
    points: &[&PreparedPoint],
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Statistics>> {
    let batches = points.par_chunks(batch_size(points.len() as u64, plan) as usize);
    let found: Vec<Vec<Statistics>> =
        batches.map(|batch| run_batch(batch, plan, &Silent(progress))).collect::<Result<_>>()?;
    Ok(found.concat())
}

/// The rows of one batch of points.
pub(super) fn batch_rows<'a>(
    points: impl Iterator<Item = Point<'a>>,
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Row>> {
    let points: Vec<PreparedPoint> = points.map(PreparedPoint::new).collect();
    let found = run_batch(&points.iter().collect::<Vec<_>>(), plan, progress)?;
    Ok(points.iter().zip(found).map(|(point, found)| Row::new(point, found, plan)).collect())
}

/// The rows of a few points, in their order.
pub(super) fn run_points(
    points: &[Point<'_>],
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Row>> {
    let batches = points.par_chunks(batch_size(points.len() as u64, plan) as usize);
    let rows: Vec<Vec<Row>> = batches
        .map(|batch| batch_rows(batch.iter().cloned(), plan, &Silent(progress)))
        .collect::<Result<_>>()?;
    Ok(rows.into_iter().flatten().collect())
}
