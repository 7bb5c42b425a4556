//! Experiments that run on the same draws, as one model for the engine. Its outputs are their
//! relative errors.

use super::correction_kernel::{CorrectionKernel, Expected};
use super::experiment::{AnyInstrument, Experiment};
use super::own_kernel::{OwnKernel, OwnPoint, OwnWorkspace, Readers, ReadingsSource};
use super::power_meter::kernel::{ArmSlots, ArmWorkspace, Lattice, SharedArms, Unknowns};
use super::rival::{AnyRival, BlockEstimates, BlockEstimator};
use super::sources::ErrorSources;
use super::uncertain_kernel::{UncertainKernel, UncertainWorkspace};
use crate::monte_carlo::{Block, Draws, Input, Model, Plan, Product, ReusedBox, Scanned};

/// The trials that a lone experiment with uncertain keys is made fine enough for.
const UNCERTAIN_TRIALS: u64 = 4_000_000;

/// Where an output's raw estimates come from.
enum Raw<'a, F> {
    /// This point of the power meters.
    SharedArms(usize),
    Rival(BlockEstimator<'a, F>),
    /// A point with uncertain keys. Its estimates are over the first number, less the second.
    Uncertain(Box<UncertainKernel<'a>>, [f64; 2]),
    /// This point of those with the user's own estimator.
    Own(usize),
}

struct Output<'a, F> {
    /// Without a correction, it gives the relative errors at once.
    raw: Raw<'a, F>,
    correction: Option<Box<CorrectionKernel<'a, F>>>,
    /// With uncertain keys, the stated value that the errors are first made relative to.
    stated_reference: Option<f64>,
}

pub(crate) struct Batch<'a, F = f64> {
    inputs: Vec<Input>,
    arms: SharedArms<F>,
    own: OwnKernel<'a>,
    outputs: Vec<Output<'a, F>>,
}

pub(crate) struct Workspace<F: Scanned> {
    arms: ArmWorkspace<F>,
    uncertain: Option<UncertainWorkspace<F>>,
    own: Option<OwnWorkspace<F>>,
    /// The raw estimates on their way to a correction.
    raw: ReusedBox<Block<F>>,
}

impl<'a, F: Scanned> Batch<'a, F>
where
    dyn AnyRival: BlockEstimates<F>,
{
    /// One experiment, as fine as a budget or a figure needs. Without uncertain keys that is as
    /// fine as any number of trials could need.
    pub(crate) fn new(experiment: &'a Experiment) -> Self {
        let trials = if experiment.uncertain.is_some() { UNCERTAIN_TRIALS } else { u64::MAX };
        Self::of_run(&[(experiment, Unknowns::Few)], &Plan { trials, ..Plan::default() })
    }

    /// As fine as `plan` needs. Each point says how many unknowns share its rig, and so its fits.
    pub(crate) fn of_run(points: &[(&'a Experiment, Unknowns)], plan: &Plan) -> Self {
        let (mut inputs, mut arms, mut outputs) = (Vec::new(), SharedArms::default(), Vec::new());
        let mut own = OwnKernel::default();
        let mut slots = ArmSlots::default();
        let mut previous: Option<&ErrorSources> = None;
        for &(experiment, unknowns) in points {
            let (reference, sources) = (experiment.reference, experiment.sources());
            let lattice = Lattice::for_trials(plan.trials).filter(|_| unknowns == Unknowns::Many);
            let uncertain = UncertainKernel::new(experiment, plan, &mut slots);
            let correction = experiment.correction().map(|correction| {
                let expected = expected(experiment, uncertain.as_ref());
                Box::new(CorrectionKernel::new(correction, reference, expected, plan))
            });
            let (unit, offset) = if correction.is_some() {
                (1.0, 0.0)
            } else {
                (reference.abs(), reference.signum())
            };
            let (scaling, stated_reference) =
                ([unit, offset], uncertain.as_ref().map(|_| reference));
            let raw = match (experiment.own_estimator(), uncertain, &experiment.instrument) {
                (Some((meter, estimator)), uncertain, _) => {
                    let source = match uncertain {
                        Some(kernel) => ReadingsSource::Uncertain(Box::new(kernel)),
                        None => ReadingsSource::SharedArms(arms.add(meter, lattice, scaling)),
                    };
                    own.points.push(OwnPoint { meter, estimator, source, scaling });
                    Raw::Own(own.points.len() - 1)
                }
                (None, Some(kernel), _) => Raw::Uncertain(Box::new(kernel), scaling),
                (None, None, AnyInstrument::PowerMeter(meter)) => {
                    Raw::SharedArms(arms.add(meter, lattice, scaling))
                }
                (None, None, AnyInstrument::Rival(rival)) => {
                    Raw::Rival(rival.block_estimator(unit, offset))
                }
            };
            outputs.push(Output { raw, correction, stated_reference });
            inputs.extend(experiment.uncertain.iter().flat_map(|uncertain| uncertain.inputs()));
            // Neighbours nearly always take the same draws.
            if previous.replace(sources).is_none_or(|last| !last.draws_like(sources)) {
                inputs.extend(sources.all_inputs());
            }
        }
        inputs.sort_unstable();
        inputs.dedup();
        arms.assign_slots();
        Self { inputs, arms, own, outputs }
    }
}

impl<'a, F> Batch<'a, F> {
    fn uncertain_kernels(&self) -> impl Iterator<Item = &UncertainKernel<'a>> {
        let built_in = self.outputs.iter().filter_map(|output| match &output.raw {
            Raw::Uncertain(kernel, _) => Some(&**kernel),
            _ => None,
        });
        built_in.chain(self.own.uncertain_kernels())
    }

    /// Whether any of its points builds its rig anew in every trial, which takes some hundred times as long.
    pub(crate) fn has_plain_trials(&self) -> bool {
        self.uncertain_kernels().any(UncertainKernel::is_plain)
    }
}

fn expected(experiment: &Experiment, uncertain: Option<&UncertainKernel<'_>>) -> Expected {
    let Some(scatter) = uncertain.and_then(|kernel| kernel.scatter) else {
        let centre = experiment.may_be_offset().then(|| experiment.raw_trial(&[], &|_| 0.0).ok());
        return Expected {
            centre: centre.flatten().map(|trial| trial.estimate),
            ..Expected::default()
        };
    };
    Expected {
        centre: Some(scatter.centre),
        raw_scatter: scatter.of_raw,
        error_scatter: scatter.of_error,
    }
}

impl<F: Scanned> Model for Batch<'_, F> {
    type Value = F;
    type Workspace = Workspace<F>;

    fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    fn workspace(&self) -> Workspace<F> {
        let uncertain = UncertainWorkspace::new(self.uncertain_kernels());
        let (arms, own) = (self.arms.workspace(), self.own.workspace());
        Workspace { arms, uncertain, own, raw: ReusedBox::default() }
    }

    fn evaluate(
        &self,
        output: usize,
        draws: &Draws,
        workspace: &mut Workspace<F>,
        errors: &mut Block<F>,
    ) {
        let Output { raw, correction, stated_reference } = &self.outputs[output];
        let estimates = if correction.is_some() { &mut *workspace.raw } else { &mut *errors };
        match raw {
            Raw::SharedArms(point) => {
                self.arms.estimate(*point, draws, &mut workspace.arms, estimates)
            }
            Raw::Rival(estimator) => estimator(draws, estimates),
            Raw::Uncertain(kernel, scaling) => {
                if let Some(workspace) = &mut workspace.uncertain {
                    kernel.estimate(draws, workspace, *scaling, estimates);
                }
            }
            Raw::Own(point) => {
                let arms = (&self.arms, &mut workspace.arms);
                let readers = Readers { arms, uncertain: workspace.uncertain.as_mut() };
                if let Some(workspace) = &mut workspace.own {
                    self.own.estimate(*point, draws, (workspace, readers), estimates);
                }
            }
        }
        if let Some(correction) = correction {
            correction.apply(draws, &workspace.raw, errors);
        }
        if let (Some(reference), Some(workspace)) = (stated_reference, &workspace.uncertain) {
            workspace.refer_to_own_parts(*reference, errors);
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
            Output { raw: Raw::SharedArms(point), correction: None, .. } => {
                self.arms.as_product(point, draws, &mut workspace.arms)
            }
            _ => None,
        }
    }
}
