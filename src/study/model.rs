//! Joins rig and estimator into a model for the engine, whose outputs are the errors of points.

use super::experiment::Experiment;
use crate::estimator::{
    CorrectionKernel, Estimator, Fit, Weights, contrast_ratio, stability_factor,
};
use crate::input::readings::Arm;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{Block, Draws, Input, Model};
use crate::rig::ArmKernel;

/// An arm as one or more points use it.
struct Stage {
    kernel: ArmKernel,
    /// Whether it yields K, for the paper's estimator, or both readings.
    yields_k: bool,
    /// The last output that reads it.
    last_user: usize,
    /// Its place in the workspace.
    slot: usize,
}

struct Output {
    stages: [usize; 3],
    weights: Option<Weights>,
    correction: Option<CorrectionKernel>,
    /// The nominal real parts of the standard and of the truth.
    standard: f64,
    reference: f64,
}

/// Points that run on the same draws. An arm that several of them have in common, as the
/// standard's is in a sweep of the unknown, is computed once for each block.
pub(super) struct Batch {
    inputs: Vec<Input>,
    stages: Vec<Stage>,
    outputs: Vec<Output>,
    slots: usize,
}

pub(super) struct Workspace {
    /// For each slot, K or the forward readings.
    first: Vec<Block>,
    /// The reverse readings. Those behind a K are not kept, so they all go to the first block.
    second: Vec<Block>,
    /// For each slot, the stage that it holds and the revision of the draws that it ran on.
    contents: Vec<(usize, u64)>,
}

impl Batch {
    pub(super) fn new<'a>(experiments: impl IntoIterator<Item = &'a Experiment>) -> Self {
        let mut batch =
            Self { inputs: Vec::new(), stages: Vec::new(), outputs: Vec::new(), slots: 0 };
        for experiment in experiments {
            let Experiment { rig, estimator, reference, .. } = experiment;
            let weights = match estimator {
                Estimator::Paper => None,
                Estimator::Weighted(noise) => Some(Weights::new(noise, rig.sources.power)),
            };
            let stages =
                Arm::ALL.map(|arm| batch.stage(ArmKernel::new(rig, arm), weights.is_none()));
            batch.outputs.push(Output {
                stages,
                weights,
                correction: experiment.correction_kernel(),
                standard: rig.circuit.real_part(Arm::Standard),
                reference: *reference,
            });
            batch.inputs.extend(rig.inputs());
        }
        batch.inputs.sort_unstable();
        batch.inputs.dedup();
        batch.assign_slots();
        batch
    }

    /// The stage of this kernel, which the next output will read.
    fn stage(&mut self, kernel: ArmKernel, yields_k: bool) -> usize {
        let is_same = |stage: &Stage| stage.kernel == kernel && stage.yields_k == yields_k;
        let number = self.stages.iter().rposition(is_same).unwrap_or_else(|| {
            self.stages.push(Stage { kernel, yields_k, last_user: 0, slot: 0 });
            self.stages.len() - 1
        });
        self.stages[number].last_user = self.outputs.len();
        number
    }

    /// Hands a slot on after its stage's last user, so that the workspace stays in the cache.
    fn assign_slots(&mut self) {
        let (mut free, mut placed) = (Vec::new(), 0);
        for (number, output) in self.outputs.iter().enumerate() {
            for stage in output.stages {
                if stage == placed {
                    self.stages[stage].slot = free.pop().unwrap_or(self.slots);
                    self.slots = self.slots.max(self.stages[stage].slot + 1);
                    placed += 1;
                }
            }
            let ended = output
                .stages
                .iter()
                .map(|&stage| &self.stages[stage])
                .filter(|stage| stage.last_user == number);
            free.extend(ended.map(|stage| stage.slot));
        }
    }

    fn run_stage(&self, number: usize, draws: &Draws, workspace: &mut Workspace) {
        let Stage { ref kernel, yields_k, slot, .. } = self.stages[number];
        let content = (number, draws.revision());
        if std::mem::replace(&mut workspace.contents[slot], content) == content {
            return;
        }
        let first = &mut workspace.first[slot];
        if yields_k {
            kernel
                .read(draws, [first, &mut workspace.second[0]], |f, r| (stability_factor(f, r), r));
        } else {
            kernel.read(draws, [first, &mut workspace.second[slot + 1]], |f, r| (f, r));
        }
    }

    /// Writes Re Z_X / Re Z_0 times `scale`, less `offset`, from the stages that have run.
    fn estimate(
        &self,
        output: &Output,
        workspace: &Workspace,
        [scale, offset]: [f64; 2],
        values: &mut Block,
    ) {
        let slots = output.stages.map(|stage| self.stages[stage].slot);
        let [a, b, c] = slots.map(|slot| &workspace.first[slot]);
        let Some(weights) = output.weights else {
            return vectorized!(
                values.update(|i, _| contrast_ratio(a[i], b[i], c[i]) * scale - offset)
            );
        };
        let [d, e, f] = slots.map(|slot| &workspace.second[slot + 1]);
        vectorized! {
            values.update(#[inline(always)] |i, _| {
                Fit::new([a[i], b[i], c[i]], [d[i], e[i], f[i]], &weights).contrast_ratio() * scale - offset
            })
        }
    }
}

impl Model for Batch {
    type Workspace = Workspace;

    fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    fn workspace(&self) -> Workspace {
        let keeps_reverse = self.stages.iter().any(|stage| !stage.yields_k);
        Workspace {
            first: vec![Block::default(); self.slots],
            second: vec![Block::default(); 1 + if keeps_reverse { self.slots } else { 0 }],
            contents: vec![(0, 0); self.slots],
        }
    }

    fn evaluate(
        &self,
        output: usize,
        draws: &Draws,
        workspace: &mut Workspace,
        errors: &mut Block,
    ) {
        let output = &self.outputs[output];
        let Output { standard, reference, .. } = *output;
        output.stages.iter().for_each(|&stage| self.run_stage(stage, draws, workspace));
        let Some(correction) = &output.correction else {
            return self.estimate(
                output,
                workspace,
                [standard / reference.abs(), reference.signum()],
                errors,
            );
        };
        self.estimate(output, workspace, [standard, 0.0], errors);
        correction.apply(draws, errors, &mut workspace.second[0]);
        let scale = reference.abs().recip();
        vectorized!(errors.update(|_, estimate| (estimate - reference) * scale));
    }
}
