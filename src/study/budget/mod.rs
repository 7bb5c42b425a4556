//! The uncertainty budget of one point, and how far its linear model can be trusted.

pub(crate) mod first_order;
pub(crate) mod linear_check;

use super::run::sweep::worst_row;
use super::{LinearCheck, Row, Statistics};
use crate::Progress;
use crate::diagnostic::{Error, Result, Warning};
use crate::instrument::{Batch, Experiment};
use crate::monte_carlo::{Distribution, Index, sample, sobol_indices};
use crate::scenario::spec::RigSpec;
use crate::scenario::{Key, Point, Scenario, Value};
use crate::sorting::CompactSort;
use crate::study::rig_description::RigDescription;
use crate::units::Unit;
use first_order::{
    FirstOrder, covariance_terms, effective_degrees_of_freedom, first_order, sobol_groups,
};

/// The source of the line that holds the covariance terms.
pub(crate) const CORRELATIONS: &str = "correlations";

/// A bias of this many standard uncertainties costs a 95 % interval one point of coverage.
const HARMFUL_BIAS: f64 = 0.3;

/// A relative difference below this comes from rounding.
pub(crate) const NEGLIGIBLE_SHARE: f64 = 1e-9;

/// Trials behind the Sobol indices, and those where every trial builds its rig anew.
const SOBOL_TRIALS: u64 = 1 << 18;
const PLAIN_SOBOL_TRIALS: u64 = 1 << 16;

/// The Sobol indices see errors cut off at this many combined standard uncertainties.
const CUT_OFF: f64 = 10.0;

/// One source's line in a budget: `uncertainty` = |`sensitivity`| × `stated` / `divisor`.
///
/// With correlated keys, a last line `correlations` has the covariance terms' signed `share`. Its
/// other numbers are NaN or `None`.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Contribution {
    /// The source's key.
    pub source: &'static str,
    /// The relative standard uncertainty that it gives the estimate.
    pub uncertainty: f64,
    /// Its share of the combined variance.
    pub share: f64,
    /// Its first-order Sobol index. Correlated keys all have that of their group.
    pub sobol_first: Index,
    /// Its total Sobol index, which includes its interactions.
    pub sobol_total: Index,
    /// The value of its key, in base units.
    pub stated: Option<f64>,
    /// That value over the standard uncertainty of one draw. `None` where the error does not grow
    /// in proportion to the value, as with an isolation in dB.
    pub divisor: Option<f64>,
    /// The relative error for each base unit of the source. It has a sign if the source has one
    /// draw in a trial, and otherwise is the root sum of squares over its draws.
    pub sensitivity: Option<f64>,
    /// Infinite unless the source states them.
    pub degrees_of_freedom: f64,
    #[serde(skip)]
    pub(crate) distribution: Option<Distribution>,
    /// That of `stated`.
    #[serde(skip)]
    pub(crate) unit: Unit,
}

impl Contribution {
    fn new(
        effect: &FirstOrder,
        rig: &RigSpec,
        combined: f64,
        [sobol_first, sobol_total]: [Index; 2],
    ) -> Self {
        let FirstOrder { source, variance, signed } = effect;
        let (size, divisor) = (source.size(rig), source.divisor(rig));
        Self {
            source: source.name,
            uncertainty: variance.sqrt(),
            share: variance / (combined * combined),
            sobol_first,
            sobol_total,
            stated: Some(size.number),
            divisor,
            sensitivity: divisor.map(|divisor| signed * divisor / size.number),
            degrees_of_freedom: source.distribution.degrees_of_freedom(),
            distribution: Some(source.distribution),
            unit: size.unit,
        }
    }

    fn of_correlations(share: f64) -> Self {
        let none = Index { value: f64::NAN, low: f64::NAN, high: f64::NAN };
        Self {
            source: CORRELATIONS,
            uncertainty: f64::NAN,
            share,
            sobol_first: none,
            sobol_total: none,
            stated: None,
            divisor: None,
            sensitivity: None,
            degrees_of_freedom: f64::NAN,
            distribution: None,
            unit: Unit::Plain,
        }
    }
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
    /// The degrees of freedom of `combined`, by Welch and Satterthwaite. Mostly infinite.
    pub effective_degrees_of_freedom: f64,
    /// k: Student's t for those degrees of freedom and for `claim.coverage`.
    pub coverage_factor: f64,
    /// k times `combined`. It leaves out the bias.
    pub expanded: f64,
    #[serde(skip)]
    pub(crate) coverage: f64,
    /// The key of each offset, with the part of the bias that would go without it.
    #[serde(skip)]
    pub(crate) offsets: Vec<(&'static str, f64)>,
    #[serde(skip)]
    pub(crate) rig: RigDescription,
}

/// Whether a bias lies beyond the 95 % that the scatter covers, and so matters more than any source.
/// Both are in one unit.
pub(crate) fn bias_dwarfs(bias: f64, combined: f64) -> bool {
    bias.abs() > 2.0 * combined && bias.abs() > 1e-9
}

/// Whether a bias spoils an interval round `value` that leaves it out. All are in one unit.
pub(crate) fn is_harmful(bias: f64, uncertainty: f64, value: f64) -> bool {
    bias.abs() > (HARMFUL_BIAS * uncertainty).max(NEGLIGIBLE_SHARE * value.abs())
}

impl Budget {
    /// A warning if the bias, which the expanded uncertainty leaves out, is over 0.3 of `combined`.
    pub fn warnings(&self) -> Vec<Warning> {
        let [bias, combined] =
            [self.bias, self.combined].map(|part| Unit::Ratio.show_rounded(part, 3));
        let warning = Warning::new(
            format!(
                "the expanded uncertainty leaves out a bias of {bias}, which is more than {HARMFUL_BIAS} times the standard uncertainty of {combined}"
            ),
            "correct your results for that bias, or quote the bound that `sweep` gives, which includes it",
        );
        Vec::from_iter(is_harmful(self.bias, self.combined, 1.0).then_some(warning))
    }

    /// The trials' mean error, if curvature moves it from the bias by a harmful amount and beyond
    /// its own sampling error.
    pub(crate) fn shifted_mean(&self) -> Option<f64> {
        let Statistics { bias: mean, standard_deviation, trials, .. } = self.point.statistics;
        let sampling_error = standard_deviation / (trials as f64).sqrt();
        let shift = mean - self.bias;
        (is_harmful(shift, self.combined, 1.0) && shift.abs() > 4.0 * sampling_error)
            .then_some(mean)
    }

    pub(crate) fn is_mostly_bias(&self) -> bool {
        bias_dwarfs(self.bias, self.combined)
    }
}

/// The budget at the scenario's worst point.
///
/// Each source gives u² = Σ (∂y/∂xᵢ)² u²(xᵢ) over its draws (JCGM 100:2008, equation 10).
/// `matching.residual` has no first derivative at the match, so it adds the second-order term.
/// Correlated keys add their covariance terms, with the correlation that their draws have.
///
/// The Sobol indices are those of the error cut off at ten combined uncertainties from the bias,
/// with a failed trial at the upper cut. That changes nothing on a healthy rig, and keeps the
/// variance finite on any other.
pub fn budget(scenario: &Scenario, progress: &dyn Progress) -> Result<Budget> {
    let found = budget_at(scenario, worst_row(scenario, progress)?, progress)?;
    Ok(Budget { rig: RigDescription::of(scenario, &[]), ..found })
}

/// The part of the `bias` at a point that each offset accounts for.
fn offsets(point: &Point<'_>, bias: f64) -> Vec<(&'static str, f64)> {
    let of_key = |key: Key| {
        let without = Experiment::new(&point.clone().with(key, Value::Number(0.0)).spec()).ok()?;
        Some((key.name(), bias - without.systematic_error().ok()?)).filter(|part| part.1 != 0.0)
    };
    point
        .scenario
        .stated_keys()
        .into_iter()
        .filter(|key| key.is_offset())
        .filter_map(of_key)
        .collect()
}

pub(super) fn budget_at(scenario: &Scenario, row: Row, progress: &dyn Progress) -> Result<Budget> {
    let point = scenario.point_at(row.location.clone());
    let spec = point.spec();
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
    let (model, seed) = (Batch::<f64>::new(&experiment), scenario.plan().seed);
    let (effects, correlations) = (first_order(&experiment, &model), experiment.correlations());
    let covariance = covariance_terms(&effects, &correlations);
    let variance = effects.iter().fold(0.0, |sum, effect| sum + effect.variance) + covariance;
    // Keys that cancel each other may leave a rounding error below 0.
    let combined = variance.abs().sqrt();
    if !combined.is_finite() {
        return Err(no_estimate(
            "the smallest random errors already make the estimate fail".into(),
        ));
    }

    let reach = CUT_OFF * combined;
    let cut =
        |error: f64| if error.is_finite() { (error - bias).clamp(-reach, reach) } else { reach };
    let trials = if model.has_plain_trials() { PLAIN_SOBOL_TRIALS } else { SOBOL_TRIALS };
    let indices =
        sobol_indices(&model, &sobol_groups(&model, &effects), cut, (trials, seed), progress);
    let contribution = |(effect, indices)| Contribution::new(effect, &spec.rig, combined, indices);
    let mut contributions: Vec<Contribution> =
        effects.iter().zip(indices).map(contribution).collect();
    contributions.compact_sort_by(|a, b| b.uncertainty.total_cmp(&a.uncertainty));
    if !correlations.is_empty() {
        contributions.push(Contribution::of_correlations(covariance / variance));
    }

    progress.proceed()?;
    let errors = sample(&model, trials as usize, seed);
    let is_cut = |error: &&f64| reach > 0.0 && cut(**error).abs() == reach;
    let cut_off = errors.iter().filter(is_cut).count() as f64 / errors.len() as f64;
    let sensitivity = experiment.correction().map_or(1.0, |correction| {
        let corrected = correction.apply(experiment.instrument().shown(row.actual));
        correction.sensitivity(corrected.map_or(row.actual, |found| found.real_part)).abs()
    });
    let (coverage, freedom) =
        (spec.claim.coverage, effective_degrees_of_freedom(&effects, combined));
    let coverage_factor = Distribution::student(freedom).half_width(coverage);
    Ok(Budget {
        check: LinearCheck::new(
            &model,
            [bias, combined, coverage_factor],
            coverage,
            seed,
            progress,
        )?,
        effective_degrees_of_freedom: freedom,
        coverage_factor,
        expanded: coverage_factor * combined,
        coverage,
        offsets: offsets(&point, bias),
        cramer_rao: experiment
            .instrument()
            .cramer_rao()
            .map(|bound| bound * sensitivity / experiment.reference.abs()),
        rig: RigDescription::default(),
        point: row,
        contributions,
        combined,
        bias,
        cut_off,
    })
}
