//! Whether a linear budget describes the error well, by JCGM 101:2008, clause 8.

use crate::arrays::Mapped;
use crate::diagnostic::Result;
use crate::instrument::Batch;
use crate::monte_carlo::{Block, Draws, Input, Model, Plan, Sampler, Target, summarize};
use crate::progress::{Progress, Silent};

/// The trials of each attempt. JCGM 101:2008, 7.2.1 suggests the first.
const TRIALS: [u64; 4] = [1_000_000, 4_000_000, 16_000_000, 64_000_000];

/// The 95 % interval of an end times this is three standard errors.
const THREE_SIGMA: f64 = 3.0 / 1.96;

/// Without any source the two intervals differ by rounding alone.
const LEAST_TOLERANCE: f64 = 1e-9;

/// The linear result against Monte Carlo, by JCGM 101:2008, clause 8.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct LinearCheck {
    /// The bias, less and plus the budget's expanded uncertainty.
    pub linear: [f64; 2],
    /// The probabilistically symmetric interval from the trials. Failed ones count half at each end.
    pub monte_carlo: [f64; 2],
    /// δ: half a unit in the second significant digit of the combined uncertainty.
    pub tolerance: f64,
    /// Whether both ends agree within δ, beyond the trials' own noise.
    pub passed: bool,
    /// Whether the trials could tell. They grow until they can, up to 64 million, unless each
    /// has to build its rig anew.
    pub is_decided: bool,
    /// The trials behind `monte_carlo`.
    pub trials: u64,
}

/// The lower and the upper tail of a model's error, as the two magnitudes that the engine ranks.
struct Tails<'a, M> {
    model: &'a M,
    bias: f64,
    /// Added to each tail, so that it stays positive where the errors are skewed about the bias.
    offset: f64,
}

/// The direction of each of [`Tails`]' outputs.
const SIDES: [f64; 2] = [-1.0, 1.0];

impl<M: Model<Value = f64>> Model for Tails<'_, M> {
    type Value = f64;
    type Workspace = M::Workspace;

    fn inputs(&self) -> &[Input] {
        self.model.inputs()
    }

    fn workspace(&self) -> Self::Workspace {
        self.model.workspace()
    }

    fn evaluate(
        &self,
        side: usize,
        draws: &Draws,
        workspace: &mut Self::Workspace,
        values: &mut Block,
    ) {
        self.model.evaluate(0, draws, workspace, values);
        values.update(|trial, error| {
            let of_failed = if trial % 2 == side { f64::INFINITY } else { 0.0 };
            let distance = self.offset + SIDES[side] * (error - self.bias);
            if error.is_finite() { distance.max(0.0) } else { of_failed }
        });
    }
}

impl LinearCheck {
    pub(crate) fn name(&self) -> &'static str {
        match (self.passed, self.is_decided) {
            (true, _) => "passed",
            (false, true) => "failed",
            (false, false) => "undecided",
        }
    }

    /// Checks the interval of `coverage_factor` times `combined` round the `bias` against the first
    /// output of `model`.
    pub(crate) fn new(
        model: &Batch<'_>,
        [bias, combined, coverage_factor]: [f64; 3],
        coverage: f64,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let linear = SIDES.mapped(|side| bias + side * coverage_factor * combined);
        let tolerance = (0.05 * 10f64.powf(combined.log10().floor())).max(LEAST_TOLERANCE);
        let tails = Tails { model, bias, offset: 1000.0 * combined };
        let targets = [Target { coverage: (1.0 + coverage) / 2.0, limit: 0.0 }; 2];
        let attempt = |trials| -> Result<Self> {
            let plan = Plan { trials, seed, sampler: Sampler::Random, precision: None };
            let found = summarize(&tails, &targets, &plan, &Silent(progress))?;
            let monte_carlo =
                [0, 1].mapped(|end| bias + SIDES[end] * (found[end].bound.value - tails.offset));
            let gaps = [0, 1].mapped(|end| (monte_carlo[end] - linear[end]).abs());
            let noises = [0, 1].mapped(|end| match found[end].bound {
                bound if bound.low.is_infinite() => 0.0,
                bound => THREE_SIGMA * (bound.high - bound.low) / 2.0,
            });
            let passed = (0..2).all(|end| gaps[end] + noises[end] <= tolerance);
            let failed = (0..2).any(|end| gaps[end] - noises[end] > tolerance);
            Ok(Self {
                linear,
                monte_carlo,
                tolerance,
                passed,
                is_decided: passed || failed,
                trials,
            })
        };
        let mut check = attempt(TRIALS[0])?;
        for &trials in &TRIALS[1..] {
            if check.is_decided || model.has_plain_trials() {
                break;
            }
            check = attempt(trials)?;
        }
        Ok(check)
    }
}
