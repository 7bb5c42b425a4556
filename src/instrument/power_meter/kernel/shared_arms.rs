//! The raw estimates of several points on the same draws. An arm that they have in common, as the
//! standard's is in a sweep of the unknown, is computed once for each block.

use foldhash::HashMap;

use super::arm::ArmKernel;
use super::lattice::{self, Lattice, Node};
use super::meter::as_read;
use super::path_factors::PathFactors;
use super::weighted_fit;
use crate::arrays::Mapped;
use crate::instrument::power_meter::PowerMeter;
use crate::instrument::power_meter::estimator::{Weights, inverse_contrast, stability_factor};
use crate::measurement::Arm;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{Block, Draws, Product, Reused, ReusedBox, Scanned, Values};

/// What a stage makes of its arm's readings.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum StageOutput {
    /// Both of them, for any estimator but the paper's.
    Readings,
    K,
    /// K − K_direct, with the direct arm's stage.
    Contrast(usize),
    /// The reciprocal of that. Points that share it save a division each.
    InverseContrast(usize),
    /// Re Z_X / Re Z_0 from the weighted fit with the point's standard and direct arm.
    Fitted,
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

/// How a point's stages become Re Z_X / Re Z_0.
#[derive(Clone, Copy)]
enum Estimator<F> {
    Paper,
    Weighted(Weights<F>),
    /// The weighted fit at four nodes of the lattice, times these coefficients.
    Interpolated(Weights<F>, [F; 4]),
    /// The user's own, whose caller takes the [readings](SharedArms::readings).
    Own,
}

struct PointModel<F> {
    /// In the order in which they run: direct, standard, and then the unknown or four nodes.
    stages: [usize; 6],
    /// The places of those stages in the workspace.
    slots: [usize; 6],
    estimator: Estimator<F>,
    /// The result is Re Z_X / Re Z_0 times this, less `offset`.
    scale: F,
    offset: F,
}

#[derive(Default)]
pub(crate) struct SharedArms<F> {
    stages: Vec<Stage>,
    /// The stage that has each kernel's digest and output.
    by_digest: HashMap<(u64, StageOutput), usize>,
    /// The stage of each node, with the stages of its direct arm and its standard.
    by_node: HashMap<(Node, [usize; 2]), usize>,
    points: Vec<PointModel<F>>,
    slots: usize,
}

pub(crate) struct ArmWorkspace<F: Scanned> {
    /// For each slot, its stage's output. Where that is the readings, these are the forward ones.
    stage_outputs: Reused<Block<F>>,
    /// The reverse readings of slot n are at n + 1. The first block takes those that are not kept.
    reverse_readings: Reused<Block<F>>,
    /// For each slot, the stage that it holds and the revision of the draws that it ran on.
    contents: Vec<(usize, u64)>,
    /// One for each arm.
    paths: Reused<PathFactors<F>>,
    /// What the weighted fit keeps between its loops.
    fit: ReusedBox<[Block<F>; 3]>,
    /// The forward readings of a node.
    node_readings: ReusedBox<Block<F>>,
}

impl<F: Scanned> SharedArms<F> {
    /// Adds a point whose result is its raw estimate over `unit`, less `offset`. Returns its number.
    /// With a `lattice`, it may share its weighted fits with other points.
    pub(crate) fn add(
        &mut self,
        meter: &PowerMeter,
        lattice: Option<Lattice>,
        [unit, offset]: [f64; 2],
    ) -> usize {
        let (is_weighted, is_own) = (meter.is_weighted(), meter.own.is_some());
        let output =
            |for_paper| if is_weighted || is_own { StageOutput::Readings } else { for_paper };
        let kernel = |arm| ArmKernel::new(meter, arm);
        let direct = self.stage(kernel(Arm::Direct), output(StageOutput::K));
        let standard =
            self.stage(kernel(Arm::Standard), output(StageOutput::InverseContrast(direct)));
        let weights = || Weights::new(&meter.noise, meter.sources.power);
        let mut stages = [direct, standard, 0, 0, 0, 0];
        let estimator = if let Some(lattice) = lattice
            && let Some(stencil) = lattice::stencil(meter, lattice)
        {
            let nodes =
                stencil.mapped(|(node, _)| self.node_stage(meter, node, [direct, standard]));
            stages[2..].copy_from_slice(&nodes);
            Estimator::Interpolated(
                weights(),
                stencil.mapped(|(_, coefficient)| F::of(coefficient)),
            )
        } else {
            stages[2] = self.stage(kernel(Arm::Unknown), output(StageOutput::Contrast(direct)));
            match (is_weighted, is_own) {
                (true, _) => Estimator::Weighted(weights()),
                (_, true) => Estimator::Own,
                _ => Estimator::Paper,
            }
        };
        let [scale, offset] = [meter.circuit.real_part(Arm::Standard) / unit, offset].mapped(F::of);
        self.points.push(PointModel { stages, slots: [0; 6], estimator, scale, offset });
        self.points.len() - 1
    }

    /// The stage of a node with these stages of the other two arms, which the next point will read.
    fn node_stage(&mut self, meter: &PowerMeter, node: Node, others: [usize; 2]) -> usize {
        let number = *self.by_node.entry((node, others)).or_insert_with(|| {
            let kernel = ArmKernel::showing(meter, node.k());
            self.stages.push(Stage { kernel, output: StageOutput::Fitted, last_user: 0, slot: 0 });
            self.stages.len() - 1
        });
        self.stages[number].last_user = self.points.len();
        number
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
            for &stage in point.stages() {
                if stage == placed {
                    self.stages[stage].slot = free.pop().unwrap_or(self.slots);
                    self.slots = self.slots.max(self.stages[stage].slot + 1);
                    placed += 1;
                }
            }
            point.slots = point.stages.mapped(|stage| self.stages[stage].slot);
            let stages = point.stages().iter().map(|&stage| &self.stages[stage]);
            free.extend(stages.filter(|stage| stage.last_user == number).map(|stage| stage.slot));
        }
    }

    pub(crate) fn workspace(&self) -> ArmWorkspace<F> {
        let keeps_reverse = self.stages.iter().any(|stage| stage.output == StageOutput::Readings);
        ArmWorkspace {
            stage_outputs: Reused::new(self.slots),
            reverse_readings: Reused::new(1 + if keeps_reverse { self.slots } else { 0 }),
            contents: vec![(0, 0); self.slots],
            paths: Reused::new(Arm::ALL.len()),
            fit: ReusedBox::default(),
            node_readings: ReusedBox::default(),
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
        let PointModel { slots: [direct, standard, unknown, ..], scale, offset, .. } = *point;
        match point.estimator {
            Estimator::Paper => {
                let product = point.paper_estimate(workspace);
                vectorized!(values.update(move |i, _| product.value(i)));
            }
            Estimator::Weighted(weights) => {
                let ArmWorkspace { stage_outputs, reverse_readings, fit, .. } = workspace;
                let forward = [unknown, standard, direct].mapped(|slot| &stage_outputs[slot]);
                let reverse =
                    [unknown, standard, direct].mapped(|slot| &reverse_readings[slot + 1]);
                weighted_fit::estimate([forward, reverse], weights, [scale, offset], fit, values);
            }
            Estimator::Interpolated(_, [p, q, r, s]) => {
                let node = |n: usize| &workspace.stage_outputs[point.slots[n]];
                let [a, b, c, d] = [node(2), node(3), node(4), node(5)];
                vectorized!(values.update(move |i, _| {
                    ((a[i] * p + d[i] * s) + (b[i] * q + c[i] * r)) * scale - offset
                }));
            }
            Estimator::Own => values.fill(F::nan()),
        }
    }

    /// The six readings of a point with the user's own estimator, over the stated power.
    pub(crate) fn readings<'w>(
        &self,
        point: usize,
        draws: &Draws,
        workspace: &'w mut ArmWorkspace<F>,
    ) -> [&'w Block<F>; 6] {
        let point = &self.points[point];
        self.run_stages(point, draws, workspace);
        let [direct, standard, unknown, ..] = point.slots;
        let slots = [unknown, standard, direct];
        let [a, b, c] = slots.mapped(|slot| &workspace.stage_outputs[slot]);
        let [d, e, f] = slots.mapped(|slot| &workspace.reverse_readings[slot + 1]);
        [a, b, c, d, e, f]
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
        if !matches!(point.estimator, Estimator::Paper) {
            return None;
        }
        self.run_stages(point, draws, workspace);
        Some(point.paper_estimate(workspace))
    }

    /// Runs those stages of a point that the workspace does not hold for these draws.
    #[inline]
    fn run_stages(&self, point: &PointModel<F>, draws: &Draws, workspace: &mut ArmWorkspace<F>) {
        for (position, &stage) in point.stages().iter().enumerate() {
            let (slot, content) = (point.slots[position], (stage, draws.revision()));
            if workspace.contents[slot] != content {
                workspace.contents[slot] = content;
                self.run_stage(stage, point, draws, workspace);
            }
        }
    }

    // Inlined, its set-up would run for every point, though most find their stages done.
    #[inline(never)]
    fn run_stage(
        &self,
        number: usize,
        point: &PointModel<F>,
        draws: &Draws,
        workspace: &mut ArmWorkspace<F>,
    ) {
        let Stage { ref kernel, output, slot, .. } = self.stages[number];
        let ArmWorkspace { stage_outputs, reverse_readings, paths, fit, node_readings, .. } =
            workspace;
        let paths = &mut paths[kernel.arm as usize];
        if let (StageOutput::Fitted, Estimator::Interpolated(weights, _)) =
            (output, point.estimator)
            && let [direct, standard, ..] = point.slots
            && let Ok([block, of_standard, of_direct]) =
                stage_outputs.get_disjoint_mut([slot, standard, direct])
        {
            kernel.read(draws, paths, [node_readings, &mut reverse_readings[0]], as_read);
            let forward = [&**node_readings, of_standard, of_direct];
            let reverse = [0, standard + 1, direct + 1].mapped(|place| &reverse_readings[place]);
            let unscaled = [F::one(), F::zero()];
            return weighted_fit::estimate([forward, reverse], weights, unscaled, fit, block);
        }
        let block = &mut stage_outputs[slot];
        if output == StageOutput::Readings {
            return kernel.read(draws, paths, [block, &mut reverse_readings[slot + 1]], as_read);
        }
        kernel.read(draws, paths, [block, &mut reverse_readings[0]], |f, r| {
            (stability_factor(f, r), r)
        });
        if let StageOutput::Contrast(direct) | StageOutput::InverseContrast(direct) = output
            && let Ok([block, direct]) =
                stage_outputs.get_disjoint_mut([slot, self.stages[direct].slot])
        {
            vectorized!(match output {
                StageOutput::Contrast(_) => block.update(|i, k| k - direct[i]),
                _ => block.update(|i, k| inverse_contrast(k, direct[i])),
            });
        }
    }
}

impl<F: Scanned> PointModel<F> {
    fn stages(&self) -> &[usize] {
        match self.estimator {
            Estimator::Paper | Estimator::Weighted(_) | Estimator::Own => &self.stages[..3],
            Estimator::Interpolated(..) => &self.stages,
        }
    }

    /// Equation 5, whose difference and division the stages have made.
    fn paper_estimate<'w>(&self, workspace: &'w ArmWorkspace<F>) -> Product<'w, F> {
        let [_, standard, unknown, ..] = self.slots;
        let factors = [&workspace.stage_outputs[unknown], &workspace.stage_outputs[standard]];
        Product { factors, scale: self.scale, offset: self.offset }
    }
}
