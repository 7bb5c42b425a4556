//! What a scenario's uncertain keys give the estimate from real readings.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::components::Components;
use crate::estimator::Failure;
use crate::instrument::power_meter::PowerMeter;
use crate::instrument::{
    CorrelatedPair, Experiment, Instrument, RandomSource, SourceKind, UncertainRig, own_immittance,
};
use crate::measurement::{Arm, Method};
use crate::monte_carlo::{Input, Stream, mixing_matrix};
use crate::scenario::PointSpec;

/// Correlations of draws come from a quadrature. If its rounding makes correlations of ±1
/// contradict each other, the next of these factors is tried on them.
const SHRINKAGES: [f64; 3] = [1.0, 0.9999, 0.99];

/// The point of a scenario that has uncertain keys.
#[derive(Clone, Debug)]
pub(super) struct Hardware {
    spec: PointSpec,
    correlations: Vec<CorrelatedPair>,
}

impl Hardware {
    /// `None` if the `experiment` of this point has no uncertain key.
    pub(super) fn new(spec: PointSpec, experiment: &Experiment<PowerMeter>) -> Option<Self> {
        experiment
            .uncertain
            .is_some()
            .then(|| Self { spec, correlations: experiment.correlations() })
    }

    /// The uncertain keys round the unknown, the standard and the power that `meter` has from some readings.
    pub(super) fn round(&self, meter: &PowerMeter) -> Result<Option<Arc<UncertainRig>>, Failure> {
        let mut spec = self.spec.clone();
        let parts = |spec: &PointSpec| {
            let [unknown, standard] =
                [&spec.rig.dut, &spec.rig.standard].map(|part| own_immittance(part, &spec.rig));
            unknown.ok().zip(standard.ok()).ok_or(Failure::ImpossibleRig)
        };
        let (unknown, standard) = (meter.unknown().part, meter.circuit.real_part(Arm::Standard));
        // A percentage is then of the readings' own values, and a package acts on those.
        let stated = parts(&spec)?;
        spec.rig.power = meter.sources.power;
        match spec.rig.method {
            Method::Impedance => {
                spec.rig.dut.resistance += unknown.re - stated.0.re;
                spec.rig.standard.resistance *= standard / stated.1.re;
            }
            Method::Admittance => spec.rig.standard.resistance *= stated.1.re / standard,
        }
        let restated = parts(&spec)?;
        let rig = UncertainRig::new(&spec).map_err(|_| Failure::ImpossibleRig)?;
        Ok(rig.map(|rig| rig.shifted(unknown - restated.0, standard - restated.1.re).into()))
    }

    /// Adds a term for each uncertain key to the `components` of an estimate of `real_part`.
    ///
    /// Correlated keys become as many independent terms, by the Cholesky factor of their correlations.
    pub(super) fn propagate(
        &self,
        experiment: &Experiment<PowerMeter>,
        real_part: f64,
        components: &mut Components,
    ) -> Result<(), Failure> {
        let slope =
            experiment.correction().map_or(1.0, |correction| correction.sensitivity(real_part));
        let error = |draws: &[f64]| {
            experiment
                .raw_trial(draws, &|_| 0.0)
                .map(|trial| slope * trial.estimate - trial.reference)
        };
        let (mut sources, mut effects) = (Vec::<RandomSource>::new(), Vec::new());
        for source in experiment.random_sources() {
            if let SourceKind::OfHardware(position) = source.kind {
                let slope = UncertainRig::slope_by_value(position, error)?;
                effects.push(slope * source.distribution.standard_uncertainty());
                sources.push(source);
            }
        }
        let correlation = |shrinkage: f64, row: usize, column: usize| {
            let is_of_both = |pair: &&CorrelatedPair| {
                [row, column].iter().all(|&at| pair.0.contains(&sources[at].name))
            };
            let stated = self.correlations.iter().find(is_of_both);
            if row == column { 1.0 } else { stated.map_or(0.0, |pair| shrinkage * pair.1) }
        };
        let count = sources.len();
        let mixing = SHRINKAGES.into_iter().find_map(|shrinkage| {
            mixing_matrix(&DMatrix::from_fn(count, count, |row, column| {
                correlation(shrinkage, row, column)
            }))
        });
        for (source, weights) in
            sources.iter().zip(mixing.ok_or(Failure::ImpossibleRig)?.column_iter())
        {
            let effect: f64 =
                weights.iter().zip(&effects).map(|(weight, effect)| weight * effect).sum();
            let input =
                Input { stream: Stream::named(source.name), distribution: source.distribution };
            components.add_shared(input, effect / source.distribution.standard_uncertainty());
        }
        Ok(())
    }
}
