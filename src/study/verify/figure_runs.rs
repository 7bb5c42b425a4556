//! The further runs round the worst point that the figures of a verdict show.

use super::lossy_tuners::REAL_TUNER_LOSS;
use crate::diagnostic::Result;
use crate::instrument::{Batch, Experiment};
use crate::monte_carlo::sample;
use crate::progress::Progress;
use crate::scenario::spec::{InstrumentKind, MatchingMode, Source};
use crate::scenario::{Key, Point, Preset, Range, Scenario, Value};
use crate::study::Row;
use crate::study::run::prepared::run_points;

/// The most trials behind each point of a figure.
const TRIALS: u64 = 100_000;

/// Those behind each cell of the map. They give its bound to 0.5 %, which no colour shows.
const MAP_TRIALS: u64 = 32_768;

/// The most inductances on a curve.
const INDUCTANCES: usize = 100;

pub(crate) struct FigureRuns {
    /// The error of each trial at the worst point; not finite where one failed.
    pub(crate) errors: Vec<f64>,
    /// Named sweeps of the inductance at the highest frequency. Empty unless it is swept.
    pub(crate) tunings: Vec<(String, Vec<Row>)>,
    /// A grid of meter noise and standard tolerance at the worst point. Empty for a rival instrument.
    pub(crate) map: Vec<Row>,
}

impl FigureRuns {
    /// `None` if the worst point cannot be measured.
    pub(crate) fn gather(
        scenario: &Scenario,
        worst: &Row,
        progress: &dyn Progress,
    ) -> Result<Option<Self>> {
        let plan = scenario.with_trials_at_most(TRIALS).plan();
        let point = scenario.point_at(worst.location.clone());
        let spec = point.spec();
        let Ok(experiment) = Experiment::new(&spec) else { return Ok(None) };
        let errors = sample(&Batch::<f64>::new(&experiment), plan.trials as usize, plan.seed);
        if spec.rig.instrument != InstrumentKind::PowerMeter {
            return Ok(Some(Self { errors, tunings: Vec::new(), map: Vec::new() }));
        }

        let mut tunings = Vec::new();
        if let Some(axis) = scenario.axis(Key::DutInductance).filter(|axis| axis.len() > 1) {
            let highest =
                point.clone().with(Key::Frequency, Value::Number(scenario.span(Key::Frequency)[1]));
            // Every curve's rows then have the same keys.
            let highest = highest
                .with(Key::Mode, Value::Unset)
                .with(Key::TunerLoss, Value::Number(spec.rig.matching.law.loss_db));
            let retuned = highest.clone().with(Key::Mode, Value::choice(MatchingMode::Each));
            let mut variants = vec![
                ("Retuned for each reading".into(), retuned.clone()),
                (
                    "Tuned once on the plain wire, then left".into(),
                    highest.with(Key::Mode, Value::choice(MatchingMode::Once)),
                ),
            ];
            if spec.rig.matching.law_at(spec.rig.frequency)?.loss_db == 0.0 {
                let lossy = retuned.with(Key::TunerLoss, Value::Number(REAL_TUNER_LOSS));
                variants.push((format!("Retuned, {REAL_TUNER_LOSS} dB tuners"), lossy));
            }
            let curve = |variant: Point<'_>| {
                let indices = (0..axis.len()).step_by(axis.len().div_ceil(INDUCTANCES));
                run_points(
                    &indices
                        .map(|i| variant.clone().with(axis.key, axis.at(i)))
                        .collect::<Vec<_>>(),
                    &plan,
                    progress,
                )
            };
            tunings = variants
                .into_iter()
                .map(|(name, variant)| Ok((name, curve(variant)?)))
                .collect::<Result<_>>()?;
        }

        // On the paper's rig either source alone reaches the limit within these shares of it.
        let steps = |source: Source, share: f64| {
            let to = (share * worst.limit).max(1.5 * spec.rig.errors[source]).min(0.5);
            let range = Range { from: 0.0, to, points: 25, logarithmic: false };
            (0..range.points).map(move |index| Value::Number(range.at(index)))
        };
        let row = |noise: Value| {
            let noisy = point.clone().with(Key::Noise, noise);
            steps(Source::StandardTolerance, 1.2)
                .map(move |tolerance| noisy.clone().with(Key::StandardTolerance, tolerance))
        };
        let map = run_points(
            &steps(Source::Noise, 0.16).flat_map(row).collect::<Vec<_>>(),
            &scenario.with_trials_at_most(MAP_TRIALS).plan(),
            progress,
        )?;
        Ok(Some(Self { errors, tunings, map }))
    }
}

/// The point of the paper's grid at which instruments are drawn against reactance.
pub(crate) const CORNER: [(Key, f64); 2] = [(Key::DutResistance, 10.0), (Key::Frequency, 1e9)];

/// Each preset's bound at the [`CORNER`], as a fraction, against the reactance of 0 to 50 nH in ohms.
pub(crate) fn bounds_against_reactance(
    preset: Preset,
    like: &Scenario,
    progress: &dyn Progress,
) -> Result<Vec<(f64, f64)>> {
    let scenario = Scenario::preset(preset).run_like(&like.with_trials_at_most(MAP_TRIALS));
    let corner = CORNER
        .into_iter()
        .fold(scenario.point(0), |point, (key, value)| point.with(key, Value::Number(value)));
    let inductances = Range {
        from: 0.0,
        to: scenario.span(Key::DutInductance)[1],
        points: 26,
        logarithmic: false,
    };
    let henries: Vec<f64> = (0..inductances.points).map(|index| inductances.at(index)).collect();
    let points: Vec<_> = henries
        .iter()
        .map(|&henries| corner.clone().with(Key::DutInductance, Value::Number(henries)))
        .collect();
    let (rows, omega) = (
        run_points(&points, &scenario.plan(), progress)?,
        std::f64::consts::TAU * corner.spec().rig.frequency,
    );
    Ok(henries
        .iter()
        .zip(rows)
        .map(|(henries, row)| (omega * henries, row.statistics.bound.value))
        .collect())
}
