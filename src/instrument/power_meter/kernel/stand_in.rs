//! Polynomials that stand in for building the circuit anew in each trial of an uncertain rig.
//!
//! The circuit reaches the readings only through a few numbers, each of which is smooth in the
//! draws. Those numbers are fitted here. All that follows them in a trial stays exact.

use super::meter::is_distorted;
use crate::arrays::{Mapped, array_from_fn};
use crate::instrument::power_meter::estimator::{
    Weights, contrast_ratio, stability_factor_of_mean,
};
use crate::instrument::power_meter::first_order::least_raw_scatter;
use crate::instrument::power_meter::{Circuit, PowerMeter};
use crate::instrument::uncertain_rig::{TrueRig, UncertainRig};
use crate::measurement::Arm;
use crate::monte_carlo::stand_in::{Accuracy, Polynomial, Variable, fit};
use crate::monte_carlo::{Distribution, Plan};
use crate::scenario::spec::Source;

/// The share of an unbounded spread that lies beyond the polynomials' reach. Those trials are run plainly.
const SHARE_BEYOND_REACH: f64 = 2e-4;

/// The share of the least change that the trials resolve by which the polynomials may be off. For
/// a normal error that is a thirtieth of the bound's interval, and for a uniform one a sixth.
const SHARE_OF_RESOLUTION: f64 = 0.5;

/// A relative error below this is rounding.
const LEAST_TOLERANCE: f64 = 1e-10;

/// A run that stops at a precision needs the polynomials to be good to this share of it.
const SHARE_OF_PRECISION: f64 = 0.02;

/// With more terms a trial would gain little over the plain one.
const MOST_TERMS: u64 = 800;

/// The built-in sources that act within the circuit. They are the variables after the uncertain values.
pub(super) const CIRCUIT_SOURCES: [Source; 2] = [Source::StandardTolerance, Source::Repeatability];

/// All that a trial needs of its true hardware.
#[derive(Clone, Copy, Debug)]
pub(super) struct Response<T> {
    /// √g of each arm.
    pub(super) amplitudes: [T; 3],
    /// The roots of what turns g into the forward and the reverse gain.
    pub(super) scales: [T; 2],
    /// The generator's true power over the stated one.
    pub(super) delivered: T,
    /// The value that the error is relative to.
    pub(super) reference: T,
}

const OUTPUTS: usize = 7;

impl<T> Response<T> {
    fn from_array([a, b, c, forward, reverse, delivered, reference]: [T; OUTPUTS]) -> Self {
        Self { amplitudes: [a, b, c], scales: [forward, reverse], delivered, reference }
    }

    fn into_array(self) -> [T; OUTPUTS] {
        let Self { amplitudes: [a, b, c], scales: [forward, reverse], delivered, reference } = self;
        [a, b, c, forward, reverse, delivered, reference]
    }
}

impl<T: Clone> Response<T> {
    /// The numbers that one arm's readings depend on.
    pub(super) fn of_arm(&self, arm: Arm) -> [T; 4] {
        [&self.amplitudes[arm as usize], &self.scales[0], &self.scales[1], &self.delivered]
            .map(T::clone)
    }
}

impl Response<f64> {
    /// The six exact readings, over the stated power.
    fn readings(&self) -> [f64; 6] {
        array_from_fn(|n| (self.amplitudes[n % 3] * self.scales[n / 3]).powi(2) * self.delivered)
    }

    /// Re Z_X / Re Z_0 from exact readings, for which both built-in estimators give the same.
    fn contrast_ratio(&self) -> f64 {
        let scale = self.scales[0] * self.scales[1] * self.delivered;
        let gains = self.amplitudes.mapped(|amplitude| amplitude * amplitude * scale);
        let [unknown, standard, direct] = gains.mapped(stability_factor_of_mean);
        contrast_ratio(unknown, standard, direct)
    }
}

/// How the hardware's spreads move the trials of a point, to first order. In ohms or siemens.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scatter {
    /// ∂R/∂r̂ of the correction; 1 without one.
    pub(crate) slope: f64,
    /// The raw estimate without any random error.
    pub(crate) centre: f64,
    /// The standard deviation of the raw estimate.
    pub(crate) of_raw: f64,
    /// That of the estimate less the trial's own true value.
    pub(crate) of_error: f64,
}

/// The [`Response`] of an uncertain rig as polynomials in its draws.
pub(crate) struct StandIn {
    pub(super) centre: Response<f64>,
    /// The relative change of each number from that.
    pub(super) changes: Response<Polynomial>,
    /// The uncertain values, then those of the [`CIRCUIT_SOURCES`] that are on.
    pub(super) variables: Vec<Variable>,
    /// For each arm, the place of its readings in the workspace.
    pub(super) slots: [usize; 3],
    /// Those of the weighted estimator, if the meter uses it.
    pub(super) weights: Option<Weights<f64>>,
    /// Whether only each arm's gain changes, alike for both readings, and nothing distorts the power.
    pub(super) has_plain_path: bool,
}

impl StandIn {
    /// `None` if no polynomials are as accurate as `plan` needs. `stated_reference` serves for
    /// errors that are not against each trial's own part.
    pub(crate) fn fit(
        meter: &PowerMeter,
        (uncertain, stated_reference): (&UncertainRig, f64),
        scatter: Scatter,
        plan: &Plan,
    ) -> Option<Self> {
        let sources = &meter.sources;
        let in_circuit = || CIRCUIT_SOURCES.into_iter().filter(|&source| sources.is_on(source));
        let response = |draws: &[f64]| {
            let (of_values, of_circuit) = draws.split_at(uncertain.values.len().min(draws.len()));
            let errors = CIRCUIT_SOURCES.mapped(|wanted| {
                let found = in_circuit().zip(of_circuit).find(|(source, _)| *source == wanted);
                found.map_or(0.0, |(source, draw)| sources[source] * draw)
            });
            let rig = uncertain.at(of_values).ok()?;
            let reference = uncertain.reference_of(&rig).unwrap_or(stated_reference);
            response(meter, &rig, errors, reference)
        };
        let centre = response(&[])?;
        let at_centre = centre.into_array();
        let changes = |draws: &[f64]| {
            let there = response(draws)?.into_array();
            let changes: [f64; OUTPUTS] = array_from_fn(|n| there[n] / at_centre[n] - 1.0);
            changes.iter().all(|change| change.is_finite()).then_some(changes)
        };
        let (unit, standard) = (centre.reference.abs(), meter.circuit.real_part(Arm::Standard));
        let centre_ratio = centre.contrast_ratio();
        // The polynomials must be accurate in whatever the estimator feels. A user's may feel what
        // cancels in the built-in ones, such as the isolator's ratio of reverse to forward power.
        let centre_readings = centre.readings();
        let own_slopes = match &meter.own {
            Some(own) => Some(
                own.slopes(&meter.labelled(centre_readings.mapped(|gain| gain * sources.power)))?,
            ),
            None => None,
        };
        let raw_change = |there: &Response<f64>| match own_slopes {
            Some(slopes) => {
                let readings = there.readings();
                (0..6).map(|n| slopes[n] * (readings[n] / centre_readings[n]).ln()).sum()
            }
            None => standard * (there.contrast_ratio() - centre_ratio),
        };
        let error = |changes: &[f64; OUTPUTS]| {
            let there = Response::from_array(array_from_fn(|n| at_centre[n] * (1.0 + changes[n])));
            let moved = scatter.slope * raw_change(&there);
            (moved + (centre.reference - there.reference)) / there.reference.abs()
        };

        let of_values = uncertain
            .values
            .iter()
            .map(|value| variable(value.variate.distribution(), value.allowed_draws()));
        let any_draw = [f64::NEG_INFINITY, f64::INFINITY];
        let of_circuit =
            in_circuit().map(|source| variable(sources.distribution(source), any_draw));
        let variables: Vec<Variable> = of_values.chain(of_circuit).collect();

        let tolerance = sources[Source::StandardTolerance]
            * sources.distribution(Source::StandardTolerance).standard_uncertainty();
        let of_instruments = least_raw_scatter(&meter.exact_readings(), &meter.noise)
            .hypot(tolerance * scatter.centre);
        let deviation = (scatter.slope * of_instruments).hypot(scatter.of_error) / unit;
        let accuracy = Accuracy {
            result: &error,
            scatter: deviation,
            tolerance: (SHARE_OF_RESOLUTION * deviation / plan.resolved_steps())
                .max(plan.precision.map_or(LEAST_TOLERANCE, |width| SHARE_OF_PRECISION * width)),
            test_draws: (plan.trials.isqrt() / 8).clamp(8, 64) as u32,
            most_terms: (plan.trials / 2).clamp(64, MOST_TERMS) as usize,
        };
        let changes = Response::from_array(fit(&variables, &changes, &accuracy)?);
        let weights = meter.is_weighted().then(|| Weights::new(&meter.noise, sources.power));
        let has_plain_path = changes.scales.iter().all(Polynomial::is_zero)
            && changes.delivered.is_zero()
            && !sources.is_on(Source::Repeatability)
            && !sources.is_on(Source::Residual)
            && !is_distorted(sources);
        Some(Self { centre, changes, variables, slots: [0, 1, 2], weights, has_plain_path })
    }

    /// The value that errors are relative to, if it is the same in every trial.
    pub(crate) fn fixed_reference(&self) -> Option<f64> {
        self.changes.reference.is_zero().then_some(self.centre.reference)
    }

    /// The slots that a workspace must have for it.
    pub(crate) fn slot_count(&self) -> usize {
        self.slots.into_iter().fold(0, usize::max) + 1
    }

    /// The most blocks that any of its polynomials needs for its sums.
    pub(crate) fn depth(&self) -> usize {
        let Response { amplitudes, scales, delivered, reference } = &self.changes;
        let all = amplitudes.iter().chain(scales).chain([delivered, reference]);
        all.map(Polynomial::depth).fold(0, usize::max)
    }
}

/// A draw with the reach of its polynomials, which stays within the `allowed` draws.
fn variable(distribution: Distribution, [least, most]: [f64; 2]) -> Variable {
    /// Rounding must not carry a node over the end of its key's range.
    const CLEAR_OF_END: f64 = 1.0 - 1e-6;
    let natural = match distribution.is_bounded() {
        true => 1.0,
        false => distribution.half_width(1.0 - SHARE_BEYOND_REACH),
    };
    Variable { distribution, reach: natural.min(CLEAR_OF_END * most.min(-least)) }
}

/// The response of true hardware with these errors of the [`CIRCUIT_SOURCES`]. `None` if it has
/// none, or if a mistuning acts on more than g, as it does away from the match.
fn response(
    meter: &PowerMeter,
    rig: &TrueRig,
    [tolerance, contact]: [f64; 2],
    reference: f64,
) -> Option<Response<f64>> {
    let circuit: Circuit = PowerMeter::true_circuit(rig).ok()?;
    if meter.sources.is_on(Source::Residual) && circuit.is_beyond_reach() {
        return None;
    }
    let offset = tolerance * circuit.real_part(Arm::Standard);
    let asymmetry = circuit.asymmetry();
    Some(Response {
        amplitudes: Arm::ALL.mapped(|arm| circuit.mean_gain(arm, contact, offset).sqrt()),
        scales: [asymmetry.recip(), asymmetry].mapped(|scale| (scale * circuit.far_gain()).sqrt()),
        delivered: rig.spec.power / meter.sources.power,
        reference,
    })
}
