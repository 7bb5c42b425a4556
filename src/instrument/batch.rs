//! Experiments that run on the same draws, as one model for the engine. Its outputs are their
//! relative errors.

use super::correction_kernel::CorrectionKernel;
use super::experiment::{AnyInstrument, Experiment};
use super::power_meter::kernel::{ArmWorkspace, SharedArms, Unknowns};
use super::rival::{AnyRival, BlockEstimates, BlockEstimator};
use super::sources::ErrorSources;
use crate::monte_carlo::{Block, Draws, Input, Model, Plan, Product, ReusedBox, Scanned};

/// Where an output's raw estimates come from.
enum Raw<'a, F> {
    /// This point of the power meters.
    SharedArms(usize),
    Rival(BlockEstimator<'a, F>),
}

struct Output<'a, F> {
    /// Without a correction, it gives the relative errors at once.
    raw: Raw<'a, F>,
    correction: Option<Box<CorrectionKernel<'a, F>>>,
}

pub(crate) struct Batch<'a, F = f64> {
    inputs: Vec<Input>,
    arms: SharedArms<F>,
    outputs: Vec<Output<'a, F>>,
}

pub(crate) struct Workspace<F: Scanned> {
    arms: ArmWorkspace<F>,
    /// The raw estimates on their way to a correction.
    raw: ReusedBox<Block<F>>,
}

impl<'a, F: Scanned> Batch<'a, F>
where
    dyn AnyRival: BlockEstimates<F>,
{
    /// As fine as any number of trials could need.
    pub(crate) fn new(experiments: impl IntoIterator<Item = &'a Experiment>) -> Self {
        let points = experiments.into_iter().map(|experiment| (experiment, Unknowns::Few));
        Self::of_run(points, &Plan { trials: u64::MAX, ..Plan::default() })
    }

    /// As fine as `plan` needs. Each point says how many unknowns share its rig, and so its fits.
    pub(crate) fn of_run(
        points: impl IntoIterator<Item = (&'a Experiment, Unknowns)>,
        plan: &Plan,
    ) -> Self {
        let (mut inputs, mut arms, mut outputs) = (Vec::new(), SharedArms::default(), Vec::new());
        let mut previous: Option<&ErrorSources> = None;
        for (experiment, unknowns) in points {
            let (reference, sources) = (experiment.reference, experiment.sources());
            let correction = experiment
                .correction()
                .map(|own| Box::new(CorrectionKernel::new(own, reference, plan)));
            let (unit, offset) = if correction.is_some() {
                (1.0, 0.0)
            } else {
                (reference.abs(), reference.signum())
            };
            let raw = match &experiment.instrument {
                AnyInstrument::PowerMeter(meter) => {
                    Raw::SharedArms(arms.add(meter, unknowns, [unit, offset]))
                }
                AnyInstrument::Rival(rival) => Raw::Rival(rival.block_estimator(unit, offset)),
            };
            outputs.push(Output { raw, correction });
            // Neighbours nearly always take the same draws.
            if previous.replace(sources).is_none_or(|last| !last.draws_like(sources)) {
                inputs.extend(sources.all_inputs());
            }
        }
        inputs.sort_unstable();
        inputs.dedup();
        arms.assign_slots();
        Self { inputs, arms, outputs }
    }
}

impl<F: Scanned> Model for Batch<'_, F> {
    type Value = F;
    type Workspace = Workspace<F>;

    fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    fn workspace(&self) -> Workspace<F> {
        Workspace { arms: self.arms.workspace(), raw: ReusedBox::default() }
    }

    fn evaluate(
        &self,
        output: usize,
        draws: &Draws,
        workspace: &mut Workspace<F>,
        errors: &mut Block<F>,
    ) {
        let Output { raw, correction } = &self.outputs[output];
        let estimates = if correction.is_some() { &mut *workspace.raw } else { &mut *errors };
        match raw {
            Raw::SharedArms(point) => {
                self.arms.estimate(*point, draws, &mut workspace.arms, estimates)
            }
            Raw::Rival(estimator) => estimator(draws, estimates),
        }
        if let Some(correction) = correction {
            correction.apply(draws, &workspace.raw, errors);
        }
    }

    #[inline]
    fn as_product<'w>(
        &self,
        output: usize,
        draws: &Draws,
        workspace: &'w mut Workspace<F>,
    ) -> Option<Product<'w, F>> {
        match self.outputs[output] {
            Output { raw: Raw::SharedArms(point), correction: None } => {
                self.arms.as_product(point, draws, &mut workspace.arms)
            }
            _ => None,
        }
    }
}
