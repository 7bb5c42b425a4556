//! The uncertainty budget of one point, and how far its linear model can be trusted.

pub(crate) mod linear_check;

use super::run::sweep::worst_row;
use super::{LinearCheck, Row};
use crate::Progress;
use crate::diagnostic::{Error, Result};
use crate::instrument::{Batch, Experiment};
use crate::monte_carlo::{Index, Model, gradient, sample, second_order_variance, sobol_indices};
use crate::scenario::spec::Source;
use crate::scenario::{Key, Scenario};

/// Trials behind the Sobol indices.
const SOBOL_TRIALS: u64 = 1 << 18;

/// The Sobol indices see errors cut off at this many combined standard uncertainties.
const CUT_OFF: f64 = 10.0;

/// One source's line in a budget.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Contribution {
    /// The source's key.
    pub source: &'static str,
    /// The relative standard uncertainty that it gives the estimate.
    pub uncertainty: f64,
    /// Its share of the combined variance.
    pub share: f64,
    /// Its first-order Sobol index.
    pub sobol_first: Index,
    /// Its total Sobol index, which includes its interactions.
    pub sobol_total: Index,
}

/// The answer of [`budget`]. Uncertainties are relative to the reference value.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Budget {
    /// The point that the budget is for.
    pub point: Row,
    /// One for each active source, the largest first.
    pub contributions: Vec<Contribution>,
    /// The combined standard uncertainty.
    pub combined: f64,
    /// The error that remains without any random error. It is not part of `combined`.
    pub bias: f64,
    /// Whether `combined` describes the error well.
    pub check: LinearCheck,
    /// The least standard uncertainty that the meter's noise and floor allow any unbiased
    /// estimator, if the meter has either.
    pub cramer_rao: Option<f64>,
    /// The share of trials that failed or were cut off for the Sobol indices.
    pub cut_off: f64,
}

/// Whether a bias lies beyond the 95 % that the scatter covers, and so matters more than any source.
/// Both are in one unit.
pub(crate) fn bias_dwarfs(bias: f64, combined: f64) -> bool {
    bias.abs() > 2.0 * combined && bias.abs() > 1e-9
}

impl Budget {
    pub(crate) fn is_mostly_bias(&self) -> bool {
        bias_dwarfs(self.bias, self.combined)
    }
}

/// The budget at the scenario's worst point.
///
/// Each source gives u² = Σ (∂y/∂xᵢ)² u²(xᵢ) over its draws (JCGM 100:2008, equation 10).
/// `matching.residual` has no first derivative at the match, so it adds the second-order term.
///
/// The Sobol indices are those of the error cut off at ten combined uncertainties from the bias,
/// with a failed trial at the upper cut. That changes nothing on a healthy rig, and keeps the
/// variance finite on any other.
pub fn budget(scenario: &Scenario, progress: &dyn Progress) -> Result<Budget> {
    budget_at(scenario, worst_row(scenario, progress)?, progress)
}

/// Where a source's draws are among the inputs of an experiment's `model`.
fn positions(experiment: &Experiment, model: &Batch<'_>, source: Source) -> Vec<usize> {
    let inputs = experiment.sources().inputs(source);
    inputs.filter_map(|input| model.inputs().binary_search(&input).ok()).collect()
}

/// The variance that each active source gives the relative error. The experiment must have separate draws.
pub(super) fn variances(experiment: &Experiment) -> Vec<(Source, f64)> {
    let (model, sources) = (Batch::<f64>::new([experiment]), experiment.sources());
    let slopes = gradient(&model, 0);
    let variance = |source: Source| {
        let (group, deviation) = (
            positions(experiment, &model, source),
            sources.distribution(source).standard_deviation(),
        );
        let first_order: f64 = group.iter().map(|&i| (slopes[i] * deviation).powi(2)).sum();
        match source {
            Source::Residual => first_order + second_order_variance(&model, &group),
            _ => first_order,
        }
    };
    sources.active().map(|source| (source, variance(source))).collect()
}

pub(super) fn budget_at(scenario: &Scenario, row: Row, progress: &dyn Progress) -> Result<Budget> {
    let spec = scenario.point_at(row.location.clone()).spec();
    let no_estimate = |why: String| {
        let error = Error::unmeasurable(
            format!("there is no budget, as {why}"),
            "move the rig away from that edge",
        );
        row.location.blame(error)
    };
    let experiment =
        Experiment::with_separate_draws(&spec).map_err(|error| row.location.blame(error))?;
    let bias = experiment
        .systematic_error()
        .map_err(|failure| no_estimate(format!("even exact readings fail: {failure}")))?;
    let (model, seed) = (Batch::<f64>::new([&experiment]), scenario.plan().seed);
    let (active, variances): (Vec<Source>, Vec<f64>) = variances(&experiment).into_iter().unzip();
    let groups: Vec<Vec<usize>> =
        active.iter().map(|&source| positions(&experiment, &model, source)).collect();
    let combined = variances.iter().fold(0.0, |sum, variance| sum + variance).sqrt();
    if !combined.is_finite() {
        return Err(no_estimate(
            "the smallest random errors already make the estimate fail".into(),
        ));
    }

    let reach = CUT_OFF * combined;
    let cut =
        |error: f64| if error.is_finite() { (error - bias).clamp(-reach, reach) } else { reach };
    let indices = sobol_indices(&model, &groups, cut, (SOBOL_TRIALS, seed), progress);
    let contribution =
        |((source, variance), [sobol_first, sobol_total]): ((&Source, f64), [Index; 2])| {
            Contribution {
                source: Key::of_source(*source).name(),
                uncertainty: variance.sqrt(),
                share: variance / (combined * combined),
                sobol_first,
                sobol_total,
            }
        };
    let mut contributions: Vec<Contribution> =
        active.iter().zip(variances).zip(indices).map(contribution).collect();
    contributions.sort_by(|a, b| b.uncertainty.total_cmp(&a.uncertainty));

    progress.proceed()?;
    let errors = sample(&model, SOBOL_TRIALS as usize, seed);
    let is_cut = |error: &&f64| reach > 0.0 && cut(**error).abs() == reach;
    let cut_off = errors.iter().filter(is_cut).count() as f64 / errors.len() as f64;
    let sensitivity = experiment.correction().map_or(1.0, |correction| {
        let corrected = correction.apply(experiment.instrument().shown(row.actual));
        correction.sensitivity(corrected.map_or(row.actual, |found| found.real_part)).abs()
    });
    Ok(Budget {
        check: LinearCheck::new(&model, [bias, combined], spec.claim.coverage, seed, progress)?,
        cramer_rao: experiment
            .instrument()
            .cramer_rao()
            .map(|bound| bound * sensitivity / experiment.reference.abs()),
        point: row,
        contributions,
        combined,
        bias,
        cut_off,
    })
}
