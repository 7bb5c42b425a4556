//! A block of trials of a point with uncertain keys, up to the correction.
//!
//! The power meter's come from a [`StandIn`] wherever one passes its test. All other trials are the
//! plain ones, which build the rig anew.

use super::experiment::{AnyInstrument, Experiment, RawTrial};
use super::power_meter::PowerMeter;
use super::power_meter::kernel::{ArmSlots, Scatter, StandIn, StandInWorkspace, Variables};
use super::sources::one_deviation_of;
use super::uncertain_rig::UncertainRig;
use crate::arrays::Mapped;
use crate::measurement::ReadingsBlock;
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::{BLOCK, Block, Draws, Input, Plan, Reused, ReusedBox, Variate};
use crate::units::Real;

/// In a shorter run, looking for equal arms takes longer than reading them again.
const FEWEST_SHARING_TRIALS: u64 = 4096;

pub(super) struct UncertainKernel<'a> {
    experiment: &'a Experiment,
    uncertain: &'a UncertainRig,
    stand_in: Option<(&'a PowerMeter, StandIn)>,
    /// `None` if even the trial without random errors fails.
    pub(super) scatter: Option<Scatter>,
}

/// Whose draws a block holds, and for which revision of the draws.
type Held = Option<(Variate, u64)>;

pub(super) struct UncertainWorkspace<F: Real> {
    stand_in: StandInWorkspace<F>,
    /// The draws of the correlated values, by position.
    correlated: Reused<Block<f32>>,
    /// What each of those blocks holds. Points share them.
    contents: Vec<Held>,
    /// The value that each trial's error is relative to, if `has_own_references`.
    references: ReusedBox<Block<F>>,
    /// False where every trial of the block has the stated value, which saves a division for each.
    has_own_references: bool,
}

impl<F: Real> UncertainWorkspace<F> {
    /// `None` if there is no kernel to serve.
    pub(super) fn new<'a>(kernels: impl Iterator<Item = &'a UncertainKernel<'a>>) -> Option<Self> {
        let needs = kernels.map(|kernel| {
            let [depth, slots] = kernel
                .stand_in
                .as_ref()
                .map_or([0; 2], |(_, stand_in)| [stand_in.depth(), stand_in.slot_count()]);
            [depth, slots, kernel.uncertain.values.len()]
        });
        let [depth, slots, values] = needs.reduce(|a, b| [0, 1, 2].mapped(|n| a[n].max(b[n])))?;
        Some(Self {
            stand_in: StandInWorkspace::new(depth, slots),
            correlated: Reused::new(values),
            contents: vec![None; values],
            references: ReusedBox::default(),
            has_own_references: false,
        })
    }

    pub(super) fn set_references(&mut self, references: &Block<F>) {
        self.references.clone_from(references);
        self.has_own_references = true;
    }

    /// Turns errors that are relative to the `stated` reference into those against each trial's own.
    pub(super) fn refer_to_own_parts(&self, stated: f64, errors: &mut Block<F>) {
        if !self.has_own_references {
            return;
        }
        let (stated, references) = (F::of(stated), &*self.references);
        vectorized!(errors.update(|i, error| {
            (error * stated.abs() + (stated - references[i])) / references[i].abs()
        }));
    }
}

/// Adds a block of trials to the six columns of powers. `gains` are relative to `power`.
pub(super) fn add_readings<F: Real>(block: &mut ReadingsBlock, gains: [&Block<F>; 6], power: f64) {
    for (column, gains) in block.powers_mut().zip(gains) {
        column.extend(gains.iter().map(|gain| gain.widened() * power));
    }
}

/// What one standard deviation of each input of the hardware does to a trial.
fn scatter(experiment: &Experiment, uncertain: &UncertainRig) -> Option<Scatter> {
    let trial = |values: &[f64]| experiment.raw_trial(values, &|_| 0.0).ok();
    let centre = trial(&[])?;
    let slope = experiment
        .correction()
        .map_or(1.0, |correction| correction.sensitivity(experiment.actual()));
    let mut inputs: Vec<Input> = uncertain.inputs().collect();
    inputs.sort_unstable();
    inputs.dedup();
    let (mut of_raw, mut of_error) = (0.0, 0.0);
    for moved in
        inputs.into_iter().filter_map(|input| trial(&uncertain.draws(&one_deviation_of(input))))
    {
        let raw = moved.estimate - centre.estimate;
        of_raw += raw * raw;
        of_error += (slope * raw - (moved.reference - centre.reference)).powi(2);
    }
    Some(Scatter {
        slope,
        centre: centre.estimate,
        of_raw: of_raw.sqrt(),
        of_error: of_error.sqrt(),
    })
}

impl<'a> UncertainKernel<'a> {
    /// As fine as `plan` needs. `None` for a point without uncertain keys.
    pub(super) fn new(
        experiment: &'a Experiment,
        plan: &Plan,
        slots: &mut ArmSlots<'a>,
    ) -> Option<Self> {
        let uncertain = experiment.uncertain.as_deref()?;
        let scatter = scatter(experiment, uncertain);
        let mut stand_in = match (&experiment.instrument, scatter) {
            (AnyInstrument::PowerMeter(meter), Some(scatter)) => {
                StandIn::fit(meter, (uncertain, experiment.reference), scatter, plan)
                    .map(|fitted| (meter, fitted))
            }
            _ => None,
        };
        if let Some((meter, stand_in)) =
            stand_in.as_mut().filter(|_| plan.trials >= FEWEST_SHARING_TRIALS)
        {
            let variates = Vec::from_iter(uncertain.values.iter().map(|value| &value.variate));
            slots.assign(stand_in, &meter.sources, &variates);
        }
        Some(Self { experiment, uncertain, stand_in, scatter })
    }

    /// Whether every trial builds the rig anew.
    pub(super) fn is_plain(&self) -> bool {
        self.stand_in.is_none()
    }

    /// Writes each raw estimate over `unit`, less `offset`, and keeps each trial's reference.
    pub(super) fn estimate<F: Real>(
        &self,
        draws: &Draws,
        workspace: &mut UncertainWorkspace<F>,
        [unit, offset]: [f64; 2],
        estimates: &mut Block<F>,
    ) {
        workspace.has_own_references = true;
        let plain_trials = match &self.stand_in {
            Some((meter, stand_in)) => {
                let UncertainWorkspace {
                    stand_in: scratch,
                    correlated,
                    contents,
                    references,
                    has_own_references,
                } = workspace;
                let values = self.value_draws(draws, correlated, contents);
                stand_in.estimate(meter, (draws, &values), scratch, [unit, offset], estimates);
                let plain_trials = stand_in.beyond_reach(meter, (draws, &values));
                *has_own_references = !plain_trials.is_empty()
                    || stand_in.fixed_reference() != Some(self.experiment.reference);
                if *has_own_references {
                    stand_in.references(meter, (draws, &values), scratch, references);
                }
                plain_trials
            }
            None => (0..BLOCK).collect(),
        };
        for trial in plain_trials {
            let RawTrial { estimate, reference } = self.plain_trial(draws, trial);
            estimates[trial] = F::of(estimate / unit - offset);
            workspace.references[trial] = F::of(reference);
        }
    }

    /// Adds each trial's six readings to `block`, and writes the value that its error is relative to.
    pub(super) fn read<F: Real>(
        &self,
        draws: &Draws,
        workspace: &mut UncertainWorkspace<F>,
        block: &mut ReadingsBlock,
        references: &mut Block<F>,
    ) {
        let first_row = block.power.len();
        let plain_trials = match &self.stand_in {
            Some((meter, stand_in)) => {
                let UncertainWorkspace { stand_in: scratch, correlated, contents, .. } = workspace;
                let values = self.value_draws(draws, correlated, contents);
                let gains = stand_in.readings(meter, (draws, &values), scratch);
                add_readings(block, gains, meter.sources.power);
                stand_in.references(meter, (draws, &values), scratch, references);
                stand_in.beyond_reach(meter, (draws, &values))
            }
            None => {
                block.powers_mut().for_each(|column| column.resize(first_row + BLOCK, f64::NAN));
                (0..BLOCK).collect()
            }
        };
        for trial in plain_trials {
            let found = self.experiment.readings_and_reference(&|input| draws.of(input).at(trial));
            let (watts, reference) = found
                .map_or(([f64::NAN; 6], f64::NAN), |(readings, reference)| {
                    (readings.sequence(), reference)
                });
            block
                .powers_mut()
                .zip(watts)
                .for_each(|(column, watts)| column[first_row + trial] = watts);
            references[trial] = F::of(reference);
        }
    }

    /// NaN where it fails.
    fn plain_trial(&self, draws: &Draws, trial: usize) -> RawTrial {
        let draw = |input| draws.of(input).at(trial);
        let found = self.experiment.raw_trial(&self.uncertain.draws(&draw), &draw);
        found.unwrap_or(RawTrial { estimate: f64::NAN, reference: f64::NAN })
    }

    /// The draws of each uncertain value. Those of a correlated one are worked out once for a block.
    fn value_draws<'b>(
        &self,
        draws: &'b Draws,
        correlated: &'b mut [Block<f32>],
        contents: &mut [Held],
    ) -> Variables<'b> {
        let mut of_values = Variables::new();
        for (position, block) in correlated[..self.uncertain.values.len()].iter_mut().enumerate() {
            let (variate, content) =
                (&self.uncertain.values[position].variate, &mut contents[position]);
            if let Variate::Independent(input) = variate {
                of_values.push(draws.of(*input));
                continue;
            }
            let wanted = (variate, draws.revision());
            if content.as_ref().is_none_or(|held| (&held.0, held.1) != wanted) {
                block.update(|trial, _| variate.value(&|input| draws.of(input).at(trial)) as f32);
                *content = Some((variate.clone(), draws.revision()));
            }
            of_values.push(block);
        }
        of_values
    }
}
