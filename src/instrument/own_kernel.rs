//! Blocks of trials for a user's own estimator.
//!
//! A call into Python costs as much as some thousand trials, and a block has only 512. So one call
//! serves the point that is asked for, and the next points that the last block was asked for.

use super::power_meter::kernel::{ArmWorkspace, SharedArms};
use super::power_meter::{OwnEstimate, PowerMeter};
use super::uncertain_kernel::{UncertainKernel, UncertainWorkspace, add_readings};
use crate::measurement::{Arm, ReadingsBlock};
use crate::monte_carlo::{BLOCK, Block, Draws, Reused, Scanned};

/// The most points in one call. A column then takes 64 kB, so NumPy works within the cache.
const POINTS_PER_CALL: usize = 16;

/// Where a point's readings come from.
pub(super) enum ReadingsSource<'a> {
    /// This point of the shared arms.
    SharedArms(usize),
    Uncertain(Box<UncertainKernel<'a>>),
}

pub(super) struct OwnPoint<'a> {
    pub(super) meter: &'a PowerMeter,
    pub(super) estimator: &'a OwnEstimate,
    pub(super) source: ReadingsSource<'a>,
    /// Its results are the estimates over the first number, less the second.
    pub(super) scaling: [f64; 2],
}

/// The points of a batch that have the user's estimator, which is the same for all.
#[derive(Default)]
pub(super) struct OwnKernel<'a> {
    pub(super) points: Vec<OwnPoint<'a>>,
}

/// The memory in which the points' readings are worked out.
pub(super) struct Readers<'w, F: Scanned> {
    pub(super) arms: (&'w SharedArms<F>, &'w mut ArmWorkspace<F>),
    pub(super) uncertain: Option<&'w mut UncertainWorkspace<F>>,
}

pub(super) struct OwnWorkspace<F: Scanned> {
    /// The revision of the draws that the fields below belong to.
    revision: u64,
    /// For each point, whether it was asked for with these draws, and with the draws before.
    is_asked: Vec<bool>,
    was_asked: Vec<bool>,
    /// The points of the last call, in the order of its rows.
    held: Vec<usize>,
    block: ReadingsBlock,
    real_parts: Vec<f64>,
    /// For each held point with uncertain keys, the values that its errors are relative to.
    references: Reused<Block<F>>,
}

impl<'a> OwnKernel<'a> {
    pub(super) fn uncertain_kernels(&self) -> impl Iterator<Item = &UncertainKernel<'a>> {
        self.points.iter().filter_map(|point| match &point.source {
            ReadingsSource::Uncertain(kernel) => Some(&**kernel),
            ReadingsSource::SharedArms(_) => None,
        })
    }

    /// `None` if it has no points.
    pub(super) fn workspace<F: Scanned>(&self) -> Option<OwnWorkspace<F>> {
        (!self.points.is_empty()).then(|| OwnWorkspace {
            revision: 0,
            is_asked: vec![true; self.points.len()],
            was_asked: Vec::new(),
            held: Vec::new(),
            block: ReadingsBlock::default(),
            real_parts: Vec::new(),
            references: Reused::new(POINTS_PER_CALL),
        })
    }

    /// Writes a point's scaled estimates. With uncertain keys it leaves their references in `readers`.
    pub(super) fn estimate<F: Scanned>(
        &self,
        point: usize,
        draws: &Draws,
        (workspace, mut readers): (&mut OwnWorkspace<F>, Readers<'_, F>),
        estimates: &mut Block<F>,
    ) {
        if workspace.revision != draws.revision() {
            workspace.revision = draws.revision();
            workspace.was_asked.clone_from(&workspace.is_asked);
            workspace.is_asked.fill(false);
            workspace.held.clear();
        }
        workspace.is_asked[point] = true;
        let position = workspace.held.iter().position(|&held| held == point).unwrap_or_else(|| {
            self.call_from(point, draws, workspace, &mut readers);
            0
        });
        let [unit, offset] = self.points[point].scaling;
        let real_parts = &workspace.real_parts[position * BLOCK..][..BLOCK];
        estimates.update(|trial, _| F::of(real_parts[trial] / unit - offset));
        if let Some(uncertain) = readers.uncertain {
            uncertain.set_references(&workspace.references[position]);
        }
    }

    /// Calls the estimator for `first`, and for those after it that are likely to be asked for next.
    fn call_from<F: Scanned>(
        &self,
        first: usize,
        draws: &Draws,
        workspace: &mut OwnWorkspace<F>,
        readers: &mut Readers<'_, F>,
    ) {
        let OwnWorkspace { was_asked, held, block, real_parts, references, .. } = workspace;
        let estimator = self.points[first].estimator;
        // A block has one unit. Under the Sobol sampler each point has draws of its own, so there
        // the last draws served other points, and nothing is worked out ahead.
        let is_likely = |&next: &usize| {
            was_asked[first]
                && was_asked[next]
                && self.points[next].estimator.method == estimator.method
        };
        held.clear();
        held.push(first);
        held.extend((first + 1..self.points.len()).filter(is_likely).take(POINTS_PER_CALL - 1));
        block.clear();
        for (&point, references) in held.iter().zip(references.iter_mut()) {
            let OwnPoint { meter, estimator, source, .. } = &self.points[point];
            let power = meter.sources.power;
            match (source, &mut readers.uncertain) {
                (ReadingsSource::SharedArms(point), _) => {
                    add_readings(
                        block,
                        readers.arms.0.readings(*point, draws, readers.arms.1),
                        power,
                    );
                }
                (ReadingsSource::Uncertain(kernel), Some(workspace)) => {
                    kernel.read(draws, workspace, block, references);
                }
                // A batch with uncertain keys always has their workspace.
                (ReadingsSource::Uncertain(_), None) => {}
            }
            let standard = meter.circuit.real_part(Arm::Standard);
            block.label([power, standard], estimator.frequency, estimator.method);
        }
        estimator.function.estimate(block, real_parts);
    }
}
