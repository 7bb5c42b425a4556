//! Each error source's effect on a raw estimate, to first order (JCGM 100:2008, equation 13).

use super::Components;
use super::consistency::consistency;
use crate::arrays::Mapped;
use crate::estimator::{Estimate, Failure, Fit};
use crate::instrument::power_meter::{PowerMeter, cascade, reading_errors};
use crate::instrument::{Draw, Experiment, RandomSource, SourceKind, one_deviation_of};
use crate::measurement::{Direction, Drawn, Reading, Readings};
use crate::monte_carlo::Input;
use crate::scenario::spec::{CorrectionMode, EstimatorKind, Source};
use crate::scenario::spread::Spread;

/// The step of a forward difference, relative to the reading.
const STEP: f64 = 1e-7;

/// What a source does when a measurement is repeated on the same bench.
#[derive(Clone, Copy, PartialEq, Eq)]
enum InRepeats {
    /// It is drawn anew, and averages out.
    Fresh,
    /// It may differ, but slowly or only with the level, so no mean can count on losing it.
    Wandering,
    Fixed,
}

fn in_repeats(source: &RandomSource) -> InRepeats {
    match (source.kind, source.drawn) {
        (SourceKind::BuiltIn(Source::Linearity | Source::Drift | Source::Zero), _)
        | (SourceKind::OfReadings, _) => InRepeats::Wandering,
        (_, Drawn::PerReading) => InRepeats::Fresh,
        _ => InRepeats::Fixed,
    }
}

pub(super) struct Propagation {
    pub(super) estimate: Estimate,
    pub(super) components: Components,
    pub(super) consistency: Option<f64>,
}

impl Propagation {
    pub(super) fn new(
        experiment: &Experiment<PowerMeter>,
        readings: &Readings,
    ) -> Result<Self, Failure> {
        let meter @ PowerMeter { sources, noise, .. } = &experiment.instrument;
        let estimate = meter.estimate(readings)?;
        let levels = levels(meter, readings);
        let slopes = slopes(
            meter,
            readings,
            estimate.real_part,
            Reading::ALL
                .mapped(|reading| levels[reading.position()].abs().max(noise.floor(reading))),
        )?;

        let mut components = Components::default();
        for (reading, (slope, watts)) in
            Reading::ALL.into_iter().zip(slopes.into_iter().zip(levels))
        {
            let variance = slope * slope * noise.variance(reading, watts);
            components.independent += variance;
            components.of_arms[reading.arm as usize] += variance;
        }
        components.scatter = components.independent;

        // Those of the draws that several readings share.
        let mut shifts = Vec::new();
        let acts_on_readings = |source: &RandomSource| {
            !matches!(
                source.kind,
                SourceKind::BuiltIn(Source::StandardTolerance | Source::Correction)
            )
        };
        for source in sources
            .random_sources()
            .filter(acts_on_readings)
            .filter(|source| in_repeats(source) != InRepeats::Fresh)
        {
            for &input in &source.inputs {
                let shift = shift(meter, source.kind, input, levels);
                let effect: f64 =
                    slopes.iter().zip(shift).map(|(slope, watts)| slope * watts).sum();
                components.add_shared(input, effect / input.distribution.standard_uncertainty());
                if source.drawn == Drawn::PerReading {
                    // The readings' own variances have counted it already.
                    components.independent = (components.independent - effect * effect).max(0.0);
                    continue;
                }
                shifts.push(shift);
                if in_repeats(&source) == InRepeats::Wandering {
                    components.scatter += effect * effect;
                }
            }
        }

        let input = sources.trial_input(Source::StandardTolerance, 0);
        let factor = -sources[Source::StandardTolerance] * estimate.real_part;
        components.add_shared(input, factor * standard_elasticity(experiment, input));
        let consistency = consistency(&without_offsets(meter, readings), noise, &shifts);
        Ok(Self { estimate, components, consistency })
    }
}

/// The readings less what the scenario's offsets of single readings explain, to first order.
fn without_offsets(meter: &PowerMeter, readings: &Readings) -> Readings {
    let (sources, watts) = (&meter.sources, readings.sequence());
    if !sources.stated.iter().any(Spread::has_offset) {
        return *readings;
    }
    let without = Reading::ALL.mapped(|reading| {
        let gain = watts[reading.position()] / sources.power;
        (2.0 * gain - reading_errors::displayed(sources, reading, [gain, 1.0], &|_| 0.0))
            * sources.power
    });
    Readings::from_sequence(without, readings.power, readings.standard)
}

/// The powers that the readings' errors scale with: the readings, but the fit's value for one that
/// lies far below it. A reading of 0 would otherwise count as exact.
fn levels(meter: &PowerMeter, readings: &Readings) -> [f64; 6] {
    if meter.estimator == EstimatorKind::Paper {
        return readings.sequence();
    }
    let Fit { forward, q } = Fit::of(readings, &meter.noise);
    Reading::ALL.mapped(|reading| {
        let ratio = if reading.direction == Direction::Reverse { q } else { 1.0 };
        let fitted = ratio * forward[reading.arm as usize] * readings.power;
        let shown = readings.sequence()[reading.position()];
        if shown.abs() < fitted.abs() / 2.0 { fitted } else { shown }
    })
}

/// The estimate's derivative by each reading, whose order of size is in `scales`.
fn slopes(
    meter: &PowerMeter,
    readings: &Readings,
    real_part: f64,
    scales: [f64; 6],
) -> Result<[f64; 6], Failure> {
    let mut slopes = [0.0; 6];
    for (k, slope) in slopes.iter_mut().enumerate().filter(|(k, _)| scales[*k] > 0.0) {
        let (mut moved, step) = (readings.sequence(), STEP * scales[k]);
        moved[k] += step;
        let there =
            meter.estimate(&Readings::from_sequence(moved, readings.power, readings.standard))?;
        *slope = (there.real_part - real_part) / step;
    }
    Ok(slopes)
}

/// What one standard deviation of a draw does to the six readings, in watts.
///
/// It follows the plain trial through the circuit and the meter, so a source counts wherever it acts.
fn shift(meter: &PowerMeter, source: SourceKind, moved: Input, levels: [f64; 6]) -> [f64; 6] {
    let PowerMeter { circuit, sources, .. } = meter;
    let draw = one_deviation_of(moved);
    Reading::ALL.mapped(|reading| {
        let gain = levels[reading.position()] / sources.power;
        let mut through_circuit = gain;
        if matches!(source, SourceKind::BuiltIn(source) if !reading_errors::SOURCES.contains(&source)) {
            let of_circuit = |draw: Draw<'_>| cascade::gain(circuit, sources, reading, draw);
            through_circuit *= of_circuit(&draw) / of_circuit(&|_| 0.0);
        }
        let shown = |gain, draw: Draw<'_>| reading_errors::displayed(sources, reading, [gain, 1.0], draw);
        (shown(through_circuit, &draw) - shown(gain, &|_| 0.0)) * sources.power
    })
}

/// −∂ln r̂/∂ln R₀: how the raw estimate follows the standard's true value.
///
/// By equation 5 that is ∂ln(K₀ − K_direct)/∂ln R₀, which is 1 wherever K rises linearly. Only a
/// correction makes a rig usable in which it does not.
fn standard_elasticity(experiment: &Experiment<PowerMeter>, input: Input) -> f64 {
    /// The draw of the difference, as a share of the tolerance.
    const DRAW: f64 = 0.01;
    let meter = &experiment.instrument;
    if experiment.correction == CorrectionMode::None
        || !meter.sources.is_on(Source::StandardTolerance)
    {
        return 1.0;
    }
    let contrast = |drawn: f64| {
        let estimate =
            meter.estimate(&meter.readings(&|other| if other == input { drawn } else { 0.0 }));
        estimate.map_or(f64::NAN, |estimate| estimate.k_standard - estimate.k_direct)
    };
    let elasticity =
        (contrast(DRAW) / contrast(0.0) - 1.0) / (DRAW * meter.sources[Source::StandardTolerance]);
    if elasticity.is_finite() { elasticity } else { 1.0 }
}
