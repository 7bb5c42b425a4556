//! A block of trials of an uncertain rig, from the polynomials that stand in for its circuit.

use smallvec::SmallVec;

use super::arm_slots::UNSHARED_SLOTS;
use super::meter::{as_read, distort, meter as read, read_sensed};
use super::mistuning::mistune;
use super::path_factors::PathFactors;
use super::reading_draws::ReadingDraws;
use super::stand_in::{CIRCUIT_SOURCES, Response, StandIn};
use super::weighted_fit;
use crate::arrays::Mapped;
use crate::instrument::power_meter::PowerMeter;
use crate::instrument::power_meter::estimator::{contrast_ratio, stability_factor};
use crate::instrument::power_meter::reading_errors::ReadingErrors;
use crate::measurement::{Arm, Direction, Reading};
use crate::monte_carlo::simd::vectorized;
use crate::monte_carlo::stand_in::{Polynomial, Variable};
use crate::monte_carlo::{BLOCK, Block, Draws, Reused, ReusedBox};
use crate::scenario::spec::Source;
use crate::units::Real;

/// The draws of each variable for a block of trials.
pub(crate) type Variables<'a> = SmallVec<[&'a Block<f32>; 12]>;

pub(crate) struct StandInWorkspace<F: Real> {
    sums: Reused<Block<f32>>,
    /// For each slot, an arm's forward and reverse reading.
    readings: Reused<[Block<F>; 2]>,
    /// For each slot, the revision of the draws that its readings were made from.
    revisions: Vec<u64>,
    /// One for each arm.
    paths: Reused<PathFactors<F>>,
    /// What the weighted fit keeps between its loops.
    fit: ReusedBox<[Block<F>; 3]>,
}

impl<F: Real> StandInWorkspace<F> {
    /// For stand-ins up to this [depth](StandIn::depth) and this number of slots.
    pub(crate) fn new(depth: usize, slots: usize) -> Self {
        Self {
            sums: Reused::new(depth),
            readings: Reused::new(slots),
            revisions: vec![0; slots],
            paths: Reused::new(Arm::ALL.len()),
            fit: ReusedBox::default(),
        }
    }
}

/// Multiplies a block by 1 + a polynomial.
fn scale<F: Real>(
    by: &Polynomial,
    variables: &[&Block<f32>],
    sums: &mut [Block<f32>],
    values: &mut Block<F>,
) {
    if !by.is_zero() {
        let change = by.evaluate(variables, sums);
        vectorized!(values.update(|i, value| value + value * change.at(i)));
    }
}

/// The draws of all variables as one reading sees them, from those of the uncertain `values`.
#[inline(always)]
fn variables<'a>(values: &[&'a Block<f32>], draws: ReadingDraws<'a>) -> Variables<'a> {
    let mut variables = Variables::from_slice(values);
    for source in CIRCUIT_SOURCES {
        if draws.sources.is_on(source) {
            variables.push(draws.of(source));
        }
    }
    variables
}

impl StandIn {
    /// Each trial's six readings over the stated power. `values` are the draws of the uncertain
    /// values. The trials [beyond its reach](Self::beyond_reach) get numbers that mean nothing.
    pub(crate) fn readings<'w, F: Real>(
        &self,
        meter: &PowerMeter,
        (draws, values): (&Draws, &[&Block<f32>]),
        workspace: &'w mut StandInWorkspace<F>,
    ) -> [&'w Block<F>; 6] {
        let StandInWorkspace { sums, readings, revisions, paths, .. } = workspace;
        for arm in Arm::ALL {
            let slot = self.slots[arm as usize];
            let is_current =
                std::mem::replace(&mut revisions[slot], draws.revision()) == draws.revision();
            if is_current && !UNSHARED_SLOTS.contains(&slot) {
                continue;
            }
            let both = ReadingDraws::of_arm(&meter.sources, arm, draws);
            let (factors, blocks) = (paths[arm as usize].of(both), readings[slot].each_mut());
            match self.has_plain_path {
                true => self.read_in_one_loop(both, (values, sums), factors, blocks),
                false => self.read_in_steps(both, (values, sums), factors, blocks),
            }
        }
        let [[a, d], [b, e], [c, f]] = self.slots.mapped(|slot| &readings[slot]);
        [a, b, c, d, e, f]
    }

    /// Writes a built-in estimator's result for those readings, over `unit` and less `offset`.
    pub(crate) fn estimate<F: Real>(
        &self,
        meter: &PowerMeter,
        all_draws: (&Draws, &[&Block<f32>]),
        workspace: &mut StandInWorkspace<F>,
        [unit, offset]: [f64; 2],
        estimates: &mut Block<F>,
    ) {
        self.readings(meter, all_draws, workspace);
        let [[a, d], [b, e], [c, f]] = self.slots.mapped(|slot| &workspace.readings[slot]);
        let [scale, offset] = [meter.circuit.real_part(Arm::Standard) / unit, offset].mapped(F::of);
        if let Some(weights) = &self.weights {
            let (readings, fit) = ([[a, b, c], [d, e, f]], &mut workspace.fit);
            let weights = weights.narrowed();
            return weighted_fit::estimate(readings, weights, [scale, offset], fit, estimates);
        }
        vectorized! {
            estimates.update(#[inline(always)] |i, _| {
                let (unknown, standard) = (stability_factor(a[i], d[i]), stability_factor(b[i], e[i]));
                contrast_ratio(unknown, standard, stability_factor(c[i], f[i])) * scale - offset
            })
        }
    }

    /// Writes an arm's two readings, where the rig [has a plain path](StandIn::has_plain_path).
    fn read_in_one_loop<F: Real>(
        &self,
        both: [ReadingDraws<'_>; 2],
        (values, sums): (&[&Block<f32>], &mut [Block<f32>]),
        [to_meter, from_meter]: &[Block<F>; 2],
        blocks: [&mut Block<F>; 2],
    ) {
        let arm = both[0].reading.arm as usize;
        let moved = self.changes.amplitudes[arm].evaluate(&variables(values, both[0]), sums);
        let errors = ReadingErrors::<F>::new(both[0].sources, both[0].reading);
        let Response { amplitudes, scales, delivered, .. } = self.centre;
        let [centre, out, back, delivered] =
            [amplitudes[arm], scales[0], scales[1], delivered].mapped(F::of);
        let [a, b] = both[0].parts(Source::SwitchLeakage);
        let [c, d] = both[1].parts(Source::SwitchLeakage);
        read(
            both,
            blocks,
            #[inline(always)]
            move |i, _, _| {
                let amplitude = centre + centre * moved.at(i);
                [
                    errors.leaked(amplitude * out, a.at(i), b.at(i)) * to_meter[i] * delivered,
                    errors.leaked(amplitude * back, c.at(i), d.at(i)) * from_meter[i] * delivered,
                ]
            },
            as_read,
        );
    }

    /// The same for any rig, with one pass for each source that is on.
    fn read_in_steps<F: Real>(
        &self,
        both: [ReadingDraws<'_>; 2],
        (values, sums): (&[&Block<f32>], &mut [Block<f32>]),
        factors: &[Block<F>; 2],
        [forward, reverse]: [&mut Block<F>; 2],
    ) {
        let arm = both[0].reading.arm as usize;
        let seen = [variables(values, both[0]), variables(values, both[1])];
        let (centre, change) = (F::of(self.centre.amplitudes[arm]), &self.changes.amplitudes[arm]);
        forward.fill(centre);
        scale(change, &seen[0], sums, forward);
        // Only the contact has a draw for each reading.
        if both[0].sources.is_on(Source::Repeatability) {
            reverse.fill(centre);
            scale(change, &seen[1], sums, reverse);
        } else {
            reverse.clone_from(forward);
        }
        self.sense(both[0], (&seen[0], sums), &factors[0], forward);
        self.sense(both[1], (&seen[1], sums), &factors[1], reverse);
        read_sensed(both, [forward, reverse], as_read);
    }

    /// Turns a block of √g into the powers that the meter senses.
    fn sense<F: Real>(
        &self,
        draws: ReadingDraws<'_>,
        (variables, sums): (&[&Block<f32>], &mut [Block<f32>]),
        path: &Block<F>,
        values: &mut Block<F>,
    ) {
        if draws.sources.is_on(Source::Residual) {
            vectorized!(values.update(|_, amplitude| amplitude * amplitude));
            mistune(draws, None, values);
            vectorized!(values.update(|_, gain| gain.sqrt()));
        }
        let direction = draws.reading.direction as usize;
        scale(&self.changes.scales[direction], variables, sums, values);
        let errors = ReadingErrors::<F>::new(draws.sources, draws.reading);
        let [root, delivered] =
            [self.centre.scales[direction], self.centre.delivered].mapped(F::of);
        let [re, im] = draws.parts(Source::SwitchLeakage);
        vectorized!(values.update(move |i, amplitude| {
            errors.leaked(amplitude * root, re.at(i), im.at(i)) * path[i] * delivered
        }));
        scale(&self.changes.delivered, variables, sums, values);
        distort(draws, values);
    }

    /// Writes the value that each trial's error is relative to.
    pub(crate) fn references<F: Real>(
        &self,
        meter: &PowerMeter,
        (draws, values): (&Draws, &[&Block<f32>]),
        workspace: &mut StandInWorkspace<F>,
        references: &mut Block<F>,
    ) {
        let reading = Reading { arm: Arm::Unknown, direction: Direction::Forward };
        let seen = variables(values, ReadingDraws { sources: &meter.sources, reading, draws });
        references.fill(F::of(self.centre.reference));
        scale(&self.changes.reference, &seen, &mut workspace.sums, references);
    }

    /// The trials in which any draw lies beyond the polynomials' reach. One may come several times.
    pub(crate) fn beyond_reach(
        &self,
        meter: &PowerMeter,
        (draws, values): (&Draws, &[&Block<f32>]),
    ) -> Vec<usize> {
        if self.variables.iter().all(Variable::reaches_every_draw) {
            return Vec::new();
        }
        let sources = &meter.sources;
        let readings = if sources.is_on(Source::Repeatability) {
            &Reading::ALL[..]
        } else {
            &Reading::ALL[..1]
        };
        let mut trials = Vec::new();
        for (number, &reading) in readings.iter().enumerate() {
            let seen = variables(values, ReadingDraws { sources, reading, draws });
            // The contact's draw is the last, and the only one that differs between readings.
            let first = if number == 0 { 0 } else { seen.len() - 1 };
            for (block, variable) in seen.iter().zip(&self.variables).skip(first) {
                let reach = variable.reach as f32;
                if !variable.reaches_every_draw()
                    && block.iter().fold(false, |any, draw| any | (draw.abs() > reach))
                {
                    trials.extend((0..BLOCK).filter(|&trial| block[trial].abs() > reach));
                }
            }
        }
        trials
    }
}
