//! The raw estimates of several points on the same draws. An arm that they have in common, as the
//! standard's is in a sweep of the unknown, is computed once for each block.

use std::collections::HashMap;

use super::arm::ArmKernel;
use super::path_factors::PathFactors;
use super::weighted_fit;
use crate::instrument::power_meter::PowerMeter;
use crate::instrument::power_meter::estimator::{Weights, inverse_contrast, stability_factor};
use crate::measurement::Arm;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{Block, Draws, Product, Scanned, Values};
use crate::scenario::spec::EstimatorKind;

/// What a stage makes of its arm's readings.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum StageOutput {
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
    output: StageOutput,
    /// The last point that reads it.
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
    /// The result is Re Z_X / Re Z_0 times this, less `offset`.
    scale: F,
    offset: F,
}

#[derive(Default)]
pub(crate) struct SharedArms<F> {
    stages: Vec<Stage>,
    /// The stage that has each kernel's digest and output.
    by_digest: HashMap<(u64, StageOutput), usize>,
    points: Vec<PointModel<F>>,
    slots: usize,
}

pub(crate) struct ArmWorkspace<F: Scanned> {
    /// For each slot, its stage's output. Where that is the readings, these are the forward ones.
    stage_outputs: Vec<Block<F>>,
    /// The reverse readings of slot n are at n + 1. The first block takes those that are not kept.
    reverse_readings: Vec<Block<F>>,
    /// For each slot, the stage that it holds and the revision of the draws that it ran on.
    contents: Vec<(usize, u64)>,
    /// One for each arm.
    paths: Vec<PathFactors<F>>,
    /// What the weighted fit keeps between its loops.
    fit: Box<[Block<F>; 3]>,
}

impl<F: Scanned> SharedArms<F> {
    /// Adds a point whose result is its raw estimate over `unit`, less `offset`. Returns its number.
    pub(crate) fn add(&mut self, meter: &PowerMeter, unit: f64, offset: f64) -> usize {
        let weights = match meter.estimator {
            EstimatorKind::Paper => None,
            EstimatorKind::Weighted => Some(Weights::new(&meter.noise, meter.sources.power)),
        };
        let mut stage = |arm, for_paper| {
            let output = if weights.is_none() { for_paper } else { StageOutput::Readings };
            self.stage(ArmKernel::new(meter, arm), output)
        };
        let direct = stage(Arm::Direct, StageOutput::K);
        let standard = stage(Arm::Standard, StageOutput::InverseContrast(direct));
        let stages = [direct, standard, stage(Arm::Unknown, StageOutput::Contrast(direct))];
        let [scale, offset] = [meter.circuit.real_part(Arm::Standard) / unit, offset].map(F::of);
        self.points.push(PointModel { stages, slots: [0; 3], weights, scale, offset });
        self.points.len() - 1
    }

    /// The stage of this kernel, which the next point will read.
    fn stage(&mut self, kernel: ArmKernel, output: StageOutput) -> usize {
        let known = self.by_digest.entry((kernel.digest(), output)).or_insert(usize::MAX);
        let is_same = |stage: &Stage| stage.kernel == kernel;
        if !self.stages.get(*known).is_some_and(is_same) {
            *known = self.stages.len();
            self.stages.push(Stage { kernel, output, last_user: 0, slot: 0 });
        }
        let number = *known;
        self.stages[number].last_user = self.points.len();
        number
    }

    /// Ends the adding of points. A slot is handed on after its stage's last user, so that the
    /// workspace stays in the cache.
    pub(crate) fn assign_slots(&mut self) {
        let (mut free, mut placed) = (Vec::new(), 0);
        for (number, point) in self.points.iter_mut().enumerate() {
            for stage in point.stages {
                if stage == placed {
                    self.stages[stage].slot = free.pop().unwrap_or(self.slots);
                    self.slots = self.slots.max(self.stages[stage].slot + 1);
                    placed += 1;
                }
            }
            point.slots = point.stages.map(|stage| self.stages[stage].slot);
            let stages = point.stages.iter().map(|&stage| &self.stages[stage]);
            free.extend(stages.filter(|stage| stage.last_user == number).map(|stage| stage.slot));
        }
    }

    pub(crate) fn workspace(&self) -> ArmWorkspace<F> {
        let keeps_reverse = self.stages.iter().any(|stage| stage.output == StageOutput::Readings);
        ArmWorkspace {
            stage_outputs: vec![Block::default(); self.slots],
            reverse_readings: vec![
                Block::default();
                1 + if keeps_reverse { self.slots } else { 0 }
            ],
            contents: vec![(0, 0); self.slots],
            paths: vec![PathFactors::default(); Arm::ALL.len()],
            fit: Box::default(),
        }
    }

    /// Writes a point's results.
    pub(crate) fn estimate(
        &self,
        point: usize,
        draws: &Draws,
        workspace: &mut ArmWorkspace<F>,
        values: &mut Block<F>,
    ) {
        let point = &self.points[point];
        self.run_stages(point, draws, workspace);
        let PointModel { slots: [direct, standard, unknown], weights, scale, offset, .. } = *point;
        let Some(weights) = weights else {
            let product = point.paper_estimate(workspace);
            return vectorized!(values.update(move |i, _| product.value(i)));
        };
        let ArmWorkspace { stage_outputs, reverse_readings, fit, .. } = workspace;
        let forward = [unknown, standard, direct].map(|slot| &stage_outputs[slot]);
        let reverse = [unknown, standard, direct].map(|slot| &reverse_readings[slot + 1]);
        weighted_fit::estimate([forward, reverse], weights, [scale, offset], fit, values);
    }

    /// The very same results as a product of two blocks, if the point has the paper's estimator.
    #[inline]
    pub(crate) fn as_product<'w>(
        &self,
        point: usize,
        draws: &Draws,
        workspace: &'w mut ArmWorkspace<F>,
    ) -> Option<Product<'w, F>> {
        let point = &self.points[point];
        if point.weights.is_some() {
            return None;
        }
        self.run_stages(point, draws, workspace);
        Some(point.paper_estimate(workspace))
    }

    /// Runs those stages of a point that the workspace does not hold for these draws.
    fn run_stages(&self, point: &PointModel<F>, draws: &Draws, workspace: &mut ArmWorkspace<F>) {
        for (&stage, &slot) in point.stages.iter().zip(&point.slots) {
            let content = (stage, draws.revision());
            if workspace.contents[slot] != content {
                workspace.contents[slot] = content;
                self.run_stage(stage, draws, workspace);
            }
        }
    }

    // Inlined, its set-up would run for every point, though most find their stages done.
    #[inline(never)]
    fn run_stage(&self, number: usize, draws: &Draws, workspace: &mut ArmWorkspace<F>) {
        let Stage { ref kernel, output, slot, .. } = self.stages[number];
        let ArmWorkspace { stage_outputs, reverse_readings, paths, .. } = workspace;
        let (own, paths) = (&mut stage_outputs[slot], &mut paths[kernel.arm as usize]);
        if output == StageOutput::Readings {
            return kernel
                .read(draws, paths, [own, &mut reverse_readings[slot + 1]], |f, r| (f, r));
        }
        kernel.read(draws, paths, [own, &mut reverse_readings[0]], |f, r| {
            (stability_factor(f, r), r)
        });
        if let StageOutput::Contrast(direct) | StageOutput::InverseContrast(direct) = output
            && let Ok([own, direct]) =
                stage_outputs.get_disjoint_mut([slot, self.stages[direct].slot])
        {
            vectorized!(match output {
                StageOutput::Contrast(_) => own.update(|i, k| k - direct[i]),
                _ => own.update(|i, k| inverse_contrast(k, direct[i])),
            });
        }
    }
}

impl<F: Scanned> PointModel<F> {
    /// Equation 5, whose difference and division the stages have made.
    fn paper_estimate<'w>(&self, workspace: &'w ArmWorkspace<F>) -> Product<'w, F> {
        let [_, standard, unknown] = self.slots;
        let factors = [&workspace.stage_outputs[unknown], &workspace.stage_outputs[standard]];
        Product { factors, scale: self.scale, offset: self.offset }
    }
}
