//! Joins rig and estimator into a model for the engine, whose outputs are the errors of points.

use std::collections::HashMap;

use super::experiment::Experiment;
use crate::estimator::{
    CorrectionKernel, Estimator, Fit, Weights, inverse_contrast, stability_factor,
};
use crate::input::readings::Arm;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{Block, Draws, Input, Model, Scanned};
use crate::rig::{ArmKernel, ErrorSources};

/// What a stage makes of its arm's readings.
#[derive(Clone, Copy, PartialEq)]
enum Yield {
    /// Both of them, for the weighted estimator.
    Readings,
    K,
    /// 1/(K − K_direct), with the direct arm's stage. Points that share it save a division each.
    InverseContrast(usize),
}

/// An arm as one or more points use it.
struct Stage {
    kernel: ArmKernel,
    yields: Yield,
    /// The last output that reads it.
    last_user: usize,
    /// Its place in the workspace.
    slot: usize,
}

struct PointModel<F> {
    /// Direct, standard and unknown: the order in which they run.
    stages: [usize; 3],
    /// The places of those stages in the workspace.
    slots: [usize; 3],
    weights: Option<Weights<F>>,
    correction: Option<Box<CorrectionKernel<F>>>,
    /// The nominal real parts of the standard and of the truth.
    standard: f64,
    reference: f64,
}

/// Points that run on the same draws. An arm that several of them have in common, as the
/// standard's is in a sweep of the unknown, is computed once for each block.
pub(super) struct Batch<F = f64> {
    inputs: Vec<Input>,
    stages: Vec<Stage>,
    outputs: Vec<PointModel<F>>,
    slots: usize,
}

pub(super) struct Workspace<F> {
    /// For each slot, its stage's yield; of readings, the forward ones.
    first: Vec<Block<F>>,
    /// The reverse readings. Those behind a K are not kept, so they all go to the first block.
    second: Vec<Block<F>>,
    /// For each slot, the stage that it holds and the revision of the draws that it ran on.
    contents: Vec<(usize, u64)>,
}

impl<F: Scanned> Batch<F> {
    pub(super) fn new<'a>(experiments: impl IntoIterator<Item = &'a Experiment>) -> Self {
        let mut batch =
            Self { inputs: Vec::new(), stages: Vec::new(), outputs: Vec::new(), slots: 0 };
        let (mut by_digest, mut drawn) = (HashMap::new(), None);
        for experiment in experiments {
            let Experiment { rig, estimator, reference, .. } = experiment;
            let weights = match estimator {
                Estimator::Paper => None,
                Estimator::Weighted(noise) => Some(Weights::new(noise, rig.sources.power)),
            };
            let mut stage = |arm, for_paper| {
                let yields = if weights.is_none() { for_paper } else { Yield::Readings };
                batch.stage(ArmKernel::new(rig, arm), yields, &mut by_digest)
            };
            let direct = stage(Arm::Direct, Yield::K);
            let standard = stage(Arm::Standard, Yield::InverseContrast(direct));
            let stages = [direct, standard, stage(Arm::Unknown, Yield::K)];
            batch.outputs.push(PointModel {
                stages,
                slots: [0; 3],
                weights,
                correction: experiment.correction_kernel().map(Box::new),
                standard: rig.circuit.real_part(Arm::Standard),
                reference: *reference,
            });
            // Neighbours nearly always take the same draws.
            if drawn
                .replace(rig.sources)
                .is_none_or(|last: ErrorSources| !last.draws_like(&rig.sources))
            {
                batch.inputs.extend(rig.inputs());
            }
        }
        batch.inputs.sort_unstable();
        batch.inputs.dedup();
        batch.assign_slots();
        batch
    }

    /// The stage of this kernel, which the next output will read.
    fn stage(
        &mut self,
        kernel: ArmKernel,
        yields: Yield,
        by_digest: &mut HashMap<u64, usize>,
    ) -> usize {
        let known = by_digest
            .entry(kernel.digest() ^ u64::from(yields == Yield::Readings))
            .or_insert(usize::MAX);
        let is_same = |stage: &Stage| stage.kernel == kernel && stage.yields == yields;
        if !self.stages.get(*known).is_some_and(is_same) {
            *known = self.stages.len();
            self.stages.push(Stage { kernel, yields, last_user: 0, slot: 0 });
        }
        let number = *known;
        self.stages[number].last_user = self.outputs.len();
        number
    }

    /// Hands a slot on after its stage's last user, so that the workspace stays in the cache.
    fn assign_slots(&mut self) {
        let (mut free, mut placed) = (Vec::new(), 0);
        for (number, output) in self.outputs.iter_mut().enumerate() {
            for stage in output.stages {
                if stage == placed {
                    self.stages[stage].slot = free.pop().unwrap_or(self.slots);
                    self.slots = self.slots.max(self.stages[stage].slot + 1);
                    placed += 1;
                }
            }
            output.slots = output.stages.map(|stage| self.stages[stage].slot);
            let ended = output
                .stages
                .iter()
                .map(|&stage| &self.stages[stage])
                .filter(|stage| stage.last_user == number);
            free.extend(ended.map(|stage| stage.slot));
        }
    }

    // Inlined, its set-up would run for every output, though most find their stages done.
    #[inline(never)]
    fn run_stage(&self, number: usize, draws: &Draws, workspace: &mut Workspace<F>) {
        let Stage { ref kernel, yields, slot, .. } = self.stages[number];
        let first = &mut workspace.first[slot];
        if yields == Yield::Readings {
            return kernel.read(draws, [first, &mut workspace.second[slot + 1]], |f, r| (f, r));
        }
        kernel.read(draws, [first, &mut workspace.second[0]], |f, r| (stability_factor(f, r), r));
        if let Yield::InverseContrast(direct) = yields
            && let Ok([own, direct]) =
                workspace.first.get_disjoint_mut([slot, self.stages[direct].slot])
        {
            vectorized!(own.update(|i, k| inverse_contrast(k, direct[i])));
        }
    }

    /// Writes Re Z_X / Re Z_0 times `scale`, less `offset`, from the stages that have run.
    fn estimate(
        &self,
        output: &PointModel<F>,
        workspace: &Workspace<F>,
        scale_and_offset: [f64; 2],
        values: &mut Block<F>,
    ) {
        let [scale, offset] = scale_and_offset.map(F::of);
        let [direct, standard, unknown] = output.slots;
        let (a, b, c) =
            (&workspace.first[unknown], &workspace.first[standard], &workspace.first[direct]);
        let Some(weights) = output.weights else {
            // Equation 5; the standard's stage has made its division.
            return vectorized!(values.update(move |i, _| (a[i] - c[i]) * b[i] * scale - offset));
        };
        let [d, e, f] = [unknown, standard, direct].map(|slot| &workspace.second[slot + 1]);
        vectorized! {
            values.update(#[inline(always)] |i, _| {
                Fit::new([a[i], b[i], c[i]], [d[i], e[i], f[i]], &weights).contrast_ratio() * scale - offset
            })
        }
    }
}

impl<F: Scanned> Model for Batch<F> {
    type Value = F;
    type Workspace = Workspace<F>;

    fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    fn workspace(&self) -> Workspace<F> {
        let keeps_reverse = self.stages.iter().any(|stage| stage.yields == Yield::Readings);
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
        workspace: &mut Workspace<F>,
        errors: &mut Block<F>,
    ) {
        let output = &self.outputs[output];
        let PointModel { standard, reference, .. } = *output;
        for (&stage, &slot) in output.stages.iter().zip(&output.slots) {
            let content = (stage, draws.revision());
            if std::mem::replace(&mut workspace.contents[slot], content) != content {
                self.run_stage(stage, draws, workspace);
            }
        }
        let Some(correction) = &output.correction else {
            return self.estimate(
                output,
                workspace,
                [standard / reference.abs(), reference.signum()],
                errors,
            );
        };
        self.estimate(output, workspace, [standard, 0.0], errors);
        correction.apply(draws, reference, errors, &mut workspace.second[0]);
    }
}
