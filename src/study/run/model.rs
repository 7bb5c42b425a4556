//! Joins rig and estimator into a model for the engine, whose outputs are the errors of points.

use std::collections::HashMap;

use super::experiment::Experiment;
use crate::estimator::{
    CorrectionKernel, Estimator, Fit, Weights, inverse_contrast, stability_factor,
};
use crate::measurement::Arm;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{Block, Draws, Input, Model, Product, Scanned, Values};
use crate::rig::{ArmKernel, ErrorSources};

/// What a stage makes of its arm's readings.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Yield {
    /// Both of them, for the weighted estimator.
    Readings,
    K,
    /// K − K_direct, with the direct arm's stage.
    Contrast(usize),
    /// The reciprocal of that. Points that share it save a division each.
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
    /// What turns Re Z_X / Re Z_0 into the relative error, or into the estimate for a correction.
    scale: F,
    offset: F,
    /// The true real part.
    reference: f64,
}

/// Points that run on the same draws. An arm that several of them have in common, as the
/// standard's is in a sweep of the unknown, is computed once for each block.
pub(crate) struct Batch<F = f64> {
    inputs: Vec<Input>,
    stages: Vec<Stage>,
    outputs: Vec<PointModel<F>>,
    slots: usize,
}

pub(crate) struct Workspace<F> {
    /// For each slot, its stage's yield; of readings, the forward ones.
    first: Vec<Block<F>>,
    /// The reverse readings. Those behind a K are not kept, so they all go to the first block.
    second: Vec<Block<F>>,
    /// For each slot, the stage that it holds and the revision of the draws that it ran on.
    contents: Vec<(usize, u64)>,
}

impl<F: Scanned> Batch<F> {
    pub(crate) fn new<'a>(experiments: impl IntoIterator<Item = &'a Experiment>) -> Self {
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
            let stages = [direct, standard, stage(Arm::Unknown, Yield::Contrast(direct))];
            let standard = rig.circuit.real_part(Arm::Standard);
            let [scale, offset] = match experiment.correction {
                None => [standard / reference.abs(), reference.signum()].map(F::of),
                Some(_) => [F::of(standard), F::zero()],
            };
            batch.outputs.push(PointModel {
                stages,
                slots: [0; 3],
                weights,
                correction: experiment.correction_kernel().map(Box::new),
                scale,
                offset,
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
        by_digest: &mut HashMap<(u64, Yield), usize>,
    ) -> usize {
        let known = by_digest.entry((kernel.digest(), yields)).or_insert(usize::MAX);
        let is_same = |stage: &Stage| stage.kernel == kernel;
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
        if let Yield::Contrast(direct) | Yield::InverseContrast(direct) = yields
            && let Ok([own, direct]) =
                workspace.first.get_disjoint_mut([slot, self.stages[direct].slot])
        {
            vectorized!(match yields {
                Yield::Contrast(_) => own.update(|i, k| k - direct[i]),
                _ => own.update(|i, k| inverse_contrast(k, direct[i])),
            });
        }
    }

    /// Runs those stages of an output that the workspace does not hold for these draws.
    fn run_stages(&self, output: &PointModel<F>, draws: &Draws, workspace: &mut Workspace<F>) {
        for (&stage, &slot) in output.stages.iter().zip(&output.slots) {
            let content = (stage, draws.revision());
            if workspace.contents[slot] != content {
                workspace.contents[slot] = content;
                self.run_stage(stage, draws, workspace);
            }
        }
    }
}

impl<F: Scanned> PointModel<F> {
    /// Equation 5, whose difference and division the stages have made.
    fn paper_estimate<'w>(&self, workspace: &'w Workspace<F>) -> Product<'w, F> {
        let [_, standard, unknown] = self.slots;
        let factors = [&workspace.first[unknown], &workspace.first[standard]];
        Product { factors, scale: self.scale, offset: self.offset }
    }

    /// Writes Re Z_X / Re Z_0 times the scale, less the offset, from the stages that have run.
    fn estimate(&self, workspace: &Workspace<F>, values: &mut Block<F>) {
        let Self { slots: [direct, standard, unknown], weights, scale, offset, .. } = *self;
        let Some(weights) = weights else {
            let product = self.paper_estimate(workspace);
            return vectorized!(values.update(move |i, _| product.value(i)));
        };
        let [a, b, c] = [unknown, standard, direct].map(|slot| &workspace.first[slot]);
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
        self.run_stages(output, draws, workspace);
        output.estimate(workspace, errors);
        if let Some(correction) = &output.correction {
            correction.apply(draws, output.reference, errors, &mut workspace.second[0]);
        }
    }

    #[inline]
    fn as_product<'w>(
        &self,
        output: usize,
        draws: &Draws,
        workspace: &'w mut Workspace<F>,
    ) -> Option<Product<'w, F>> {
        let output = &self.outputs[output];
        if output.weights.is_some() || output.correction.is_some() {
            return None;
        }
        self.run_stages(output, draws, workspace);
        Some(output.paper_estimate(workspace))
    }
}
