//! A point that is ready for trials, and the trials of several such points together.

use super::row::{Row, Verdict, note};
use crate::diagnostic::Result;
use crate::instrument::{self, AnyRival, Batch, BlockEstimates, Experiment, Unknowns};
use crate::measurement::Method;
use crate::monte_carlo::{Plan, Sampler, Scanned, Statistics, Target, summarize};
use crate::parallel;
use crate::progress::{Progress, Silent};
use crate::scenario::{Location, Point};
use crate::sorting::sorted_positions;

/// The trials of all points of a batch, unless that leaves too few points to share their draws.
const BATCH_TRIALS: u64 = 1 << 27;

/// The fewest and the most points that are worth a batch.
const BATCH_POINTS: [u64; 2] = [32, 256];

/// Points with uncertain keys may be slow, so their batches are small.
const UNCERTAIN_BATCH_POINTS: u64 = 128;

/// Each point keeps some 10·√trials values. This many times √trials keep a batch under 40 MB.
const BATCH_MEMORY: u64 = 500_000;

/// A window that must hold each replicate's quantile is up to this many times as wide.
const SOBOL_WINDOW: u64 = 3;

/// The most points that are prepared together, and so can be sorted into batches.
pub(crate) const PREPARED_POINTS: u64 = 1024;

/// From this many unknowns in one rig, they outnumber the nodes at which they can share fits.
const MANY_UNKNOWNS: usize = 48;

/// A point with its instrument built, or the reason that it has none.
pub(crate) struct PreparedPoint {
    pub(crate) location: Location,
    pub(crate) claim: Target,
    pub(crate) method: Method,
    /// The real part of the unknown's whole arm, in ohms or siemens.
    pub(crate) actual: f64,
    pub(crate) experiment: Result<Experiment>,
    unknowns: Unknowns,
}

impl PreparedPoint {
    pub(crate) fn new(point: Point<'_>) -> Self {
        let spec = point.spec();
        let experiment = Experiment::new(&spec);
        let actual =
            experiment.as_ref().map_or_else(|_| instrument::actual(&spec.rig), Experiment::actual);
        Self {
            unknowns: unknowns(&point),
            location: point.location,
            claim: spec.claim,
            method: spec.rig.method,
            actual,
            experiment,
        }
    }

    /// The point's result, from the statistics of its trials.
    pub(crate) fn row(&self, statistics: Statistics, plan: &Plan) -> Row {
        let (warnings, note) = match &self.experiment {
            Ok(experiment) => {
                let warnings = experiment.warnings(&statistics, self.claim.coverage, plan);
                let is_negative = experiment.reference < 0.0;
                let stability_limit =
                    is_negative.then(|| experiment.instrument().stability_limit());
                let note = note(&warnings, &statistics, stability_limit.flatten(), self.method);
                (warnings, note)
            }
            Err(refusal) => (Vec::new(), refusal.message().into()),
        };
        Row {
            location: self.location.clone(),
            actual: self.actual,
            statistics,
            limit: self.claim.limit,
            verdict: Verdict::of(statistics.bound, self.claim.limit),
            note,
            method: self.method,
            refusal: self.experiment.as_ref().err().cloned(),
            warnings,
        }
    }
}

/// It depends on the scenario alone, so that a point gives the same row in any batch or shard.
fn unknowns(point: &Point<'_>) -> Unknowns {
    let axes = point.scenario.axes().iter().filter(|axis| axis.key.is_of_dut());
    let count = axes.fold(1, |count: usize, axis| count.saturating_mul(axis.len()));
    if count >= MANY_UNKNOWNS { Unknowns::Many } else { Unknowns::Few }
}

#[cfg(feature = "cli")]
impl Row {
    /// The row of a point whose trials an earlier run has made.
    pub(crate) fn recalled(scenario: &crate::Scenario, index: u64, statistics: Statistics) -> Self {
        PreparedPoint::new(scenario.point(index)).row(statistics, &scenario.plan())
    }
}

/// How many of `points` share their draws and arms. Batches are of equal size.
pub(crate) fn batch_size(points: u64, plan: &Plan) -> u64 {
    let [fewest, most] = BATCH_POINTS;
    let worthwhile = (BATCH_TRIALS / plan.trials).clamp(fewest, most);
    let in_memory = BATCH_MEMORY / plan.trials.isqrt();
    let most = match plan.sampler {
        Sampler::Random => worthwhile.min(in_memory),
        Sampler::Sobol => worthwhile.min(in_memory / SOBOL_WINDOW),
        Sampler::Reference => 1,
    };
    points.div_ceil(points.div_ceil(most.max(1)).max(1)).max(1)
}

/// The statistics of points that share their draws and arms, in their order.
fn run_batch(
    points: &[&PreparedPoint],
    plan: &Plan,
    most: Unknowns,
    progress: &dyn Progress,
) -> Result<Vec<Statistics>> {
    progress.proceed()?;
    let mut found = vec![Statistics::all_failed(plan.trials); points.len()];
    let measurable = points.iter().enumerate().filter_map(|(position, point)| {
        Some(Measurable {
            position,
            experiment: point.experiment.as_ref().ok()?,
            claim: point.claim,
            unknowns: point.unknowns.min(most),
        })
    });
    let (single, double): (Vec<_>, Vec<_>) =
        measurable.partition(|point| point.experiment.single_precision_suffices(plan));
    progress.advance((points.len() - single.len() - double.len()) as u64 * plan.trials);
    match plan.sampler {
        Sampler::Random | Sampler::Sobol => {
            run_tuned::<f32>(&single, plan, progress, &mut found)?;
            run_tuned::<f64>(&double, plan, progress, &mut found)?;
        }
        Sampler::Reference => {
            for point in single.iter().chain(&double) {
                found[point.position] =
                    point.experiment.reference_statistics(point.claim, plan, progress)?;
            }
        }
    }
    Ok(found)
}

/// A point of a batch that can be measured.
struct Measurable<'a> {
    position: usize,
    experiment: &'a Experiment,
    claim: Target,
    unknowns: Unknowns,
}

fn run_tuned<F: Scanned>(
    points: &[Measurable<'_>],
    plan: &Plan,
    progress: &dyn Progress,
    found: &mut [Statistics],
) -> Result<()>
where
    dyn AnyRival: BlockEstimates<F>,
{
    if points.is_empty() {
        return Ok(());
    }
    // Sobol points are turned for each point, so they share no fits. A point in double precision
    // has too little scatter to hide an interpolation.
    let may_interpolate = plan.sampler == Sampler::Random && size_of::<F>() == size_of::<f32>();
    let unknowns =
        |point: &Measurable<'_>| if may_interpolate { point.unknowns } else { Unknowns::Few };
    let experiments = points.iter().map(|point| (point.experiment, unknowns(point)));
    let model = Batch::<F>::of_run(&Vec::from_iter(experiments), plan);
    let targets: Vec<Target> = points.iter().map(|point| point.claim).collect();
    let statistics = summarize(&model, &targets, plan, progress)?;
    points
        .iter()
        .zip(statistics)
        .for_each(|(point, statistics)| found[point.position] = statistics);
    Ok(())
}

/// The same for any number of points. Those that may have an arm in common run next to each other.
/// With `most` at [`Unknowns::Few`], each has a weighted fit of its own.
pub(crate) fn run_prepared(
    points: &[&PreparedPoint],
    plan: &Plan,
    most: Unknowns,
    progress: &dyn Progress,
) -> Result<Vec<Statistics>> {
    let digest =
        |point: &&PreparedPoint| point.experiment.as_ref().ok().map(Experiment::sharing_digest);
    let digests = Vec::from_iter(points.iter().map(digest));
    let order = sorted_positions(points.len(), &|a, b| digests[a].cmp(&digests[b]));
    let sorted: Vec<&PreparedPoint> = order.iter().map(|&position| points[position]).collect();
    let is_uncertain = |point: &&PreparedPoint| {
        point.experiment.as_ref().is_ok_and(|experiment| experiment.uncertain.is_some())
    };
    let most_points =
        if points.iter().any(is_uncertain) { UNCERTAIN_BATCH_POINTS } else { u64::MAX };
    let size = batch_size(points.len() as u64, plan).min(most_points) as usize;
    let batches = Vec::from_iter(sorted.chunks(size));
    let batches = parallel::try_map(&batches, |batch| run_batch(batch, plan, most, progress))?;
    let mut found = vec![Statistics::all_failed(plan.trials); points.len()];
    for (position, statistics) in order.into_iter().zip(batches.into_iter().flatten()) {
        found[position] = statistics;
    }
    Ok(found)
}

/// Prepares the points on all threads.
pub(crate) fn prepared(points: &[Point<'_>]) -> Vec<PreparedPoint> {
    parallel::map_short(points.len(), &|position| PreparedPoint::new(points[position].clone()))
}

/// The rows of points that were prepared together, in their order.
pub(crate) fn rows_of(
    points: &[PreparedPoint],
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Row>> {
    let found = run_prepared(&points.iter().collect::<Vec<_>>(), plan, Unknowns::Many, progress)?;
    Ok(parallel::map_short(points.len(), &|position| points[position].row(found[position], plan)))
}

/// The rows of a few points, without advancing `progress`.
pub(crate) fn run_points(
    points: &[Point<'_>],
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<Row>> {
    let chunks = Vec::from_iter(points.chunks(PREPARED_POINTS as usize));
    let rows =
        parallel::try_map(&chunks, |chunk| rows_of(&prepared(chunk), plan, &Silent(progress)))?;
    Ok(rows.into_iter().flatten().collect())
}

/// The statistics and the claim's limit of a few points, without the cost of their notes.
pub(crate) fn statistics_of(
    points: Vec<Point<'_>>,
    plan: &Plan,
    progress: &dyn Progress,
) -> Result<Vec<(Statistics, f64)>> {
    let points = prepared(&points);
    let found = run_prepared(&Vec::from_iter(&points), plan, Unknowns::Many, &Silent(progress))?;
    Ok(found.into_iter().zip(points.iter().map(|point| point.claim.limit)).collect())
}
