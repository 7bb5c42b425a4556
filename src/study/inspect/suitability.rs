//! Whether a two-port keeps the paper's claim, and down to which meter's floor.
//!
//! A file may have 100,000 points, so each is judged by the model's first order. The engine then
//! runs the hardest of them, and has the last word.

use crate::arrays::Mapped;
use crate::diagnostic::Result;
use crate::estimator::Noise;
use crate::instrument::power_meter::first_order::{log_gain_variance, ratio_and_variance};
use crate::measurement::{Arm, Readings};
use crate::monte_carlo::normal_quantile;
use crate::network::{Complex64, Parameters, REFERENCE, TwoPort, matched_gain, scattering};
use crate::scenario::{Key, Scenario, Value};
use crate::sorting::CompactSort;
use crate::study::run::prepared::run_points;
use crate::study::{Row, Verdict};
use crate::units::number::shifted;

/// The rig that a two-port is judged in: the `paper` preset's, with bare resistors. With lossless
/// tuners a reactance changes no reading, and the error is largest at an end of the range.
pub(crate) const UNKNOWNS: [f64; 2] = [10.0, 120.0];
pub(crate) const STANDARD: f64 = 50.0;
pub(crate) const TOLERANCE: f64 = 0.01;
pub(crate) const POWER: f64 = 0.01;
pub(crate) const NOISE: f64 = 0.003;
const COVERAGE: f64 = 0.95;

/// That meter without a floor, and a floor of 1 W by itself. Their variances add.
const ONLY_NOISE: Noise =
    Noise { relative_variances: [NOISE * NOISE; 6], leakage: 0.0, floors: [0.0; 6] };
const ONLY_FLOOR: Noise = Noise { relative_variances: [0.0; 6], leakage: 0.0, floors: [1.0; 6] };

/// The bound that noise alone may reach, and that a floor may then bring it to. The rest of the
/// 5 % is for the sampling error of a run.
pub(crate) const NOISE_BOUND: f64 = 0.047;
const FLOOR_BOUND: f64 = 0.048;

/// Below this gain 10 mW leave under 1 nW, which few power meters resolve.
const FAINTEST: f64 = 1e-7;

/// A trial fails if its readings show g > 1, so ln g must be this many standard deviations below 0.
const SIGMAS_CLEAR: f64 = 4.0;

/// A port that reflects more, a VSWR of 99, is assumed to be beyond any tuner.
const HIGHEST_REFLECTION: f64 = 0.98;

/// How far from 1 the digits of a file may put a lossless network's K or |S11|.
const DIGITS: f64 = 1e-6;

/// A numerator of K below this is the rounding error of its terms, which are near 1.
const CANCELLED: f64 = 1e-13;

/// How many points the engine runs, and how often it may halve the floor.
const CHECKED_POINTS: usize = 4;
const HALVINGS: i32 = 6;

/// How a two-port serves at one frequency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fitness {
    Suits,
    Noisy,
    Unstable,
    Lossless,
    Reflective,
    Faint,
    DirectCurrent,
}

/// A two-port at one of its file's frequencies.
#[derive(Clone, Debug)]
pub(crate) struct Response {
    pub(crate) frequency: f64,
    /// NaN where the data do not determine it.
    pub(crate) k: f64,
    /// |S21| and |S12| at 50 Ω.
    pub(crate) transmissions: [f64; 2],
    pub(crate) fitness: Fitness,
    /// Where the two-port is stable.
    pub(crate) errors: Option<FirstOrder>,
}

/// The relative variance of Re Z_X as a + b F², for a meter's floor F.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FirstOrder {
    network: TwoPort,
    /// a and b for each of the [`UNKNOWNS`].
    variances: [[f64; 2]; 2],
    /// (ln g)²/`SIGMAS_CLEAR`² less the noise's share, and the weight of F², in the direct arm.
    clearance: [f64; 2],
    /// The weakest and the strongest of all readings, in watts.
    pub(crate) readings: [f64; 2],
}

impl FirstOrder {
    fn of(network: TwoPort) -> Self {
        let asymmetry = network.determinant().norm();
        let k_with = |ohms: f64| TwoPort::series(ohms.into()).then(&network).stability_factor();
        let [direct, standard] = [0.0, STANDARD].mapped(k_with);
        let readings =
            |k: f64| [asymmetry, asymmetry.recip()].mapped(|way| POWER * matched_gain(k) * way);
        let of_unknown = |ohms: f64| {
            let [x, s, d] = [k_with(ohms), standard, direct].mapped(readings);
            Readings::new([x[1], s[1], d[1]], [x[0], s[0], d[0]], POWER, STANDARD)
        };
        let both = UNKNOWNS.mapped(of_unknown);
        let variances = both.each_ref().mapped(|readings| {
            let [of_noise, of_floor] = [ONLY_NOISE, ONLY_FLOOR].mapped(|noise| {
                let [ratio, variance] =
                    ratio_and_variance(readings, |arm| log_gain_variance(readings, arm, &noise));
                variance / (ratio * ratio)
            });
            [of_noise + TOLERANCE * TOLERANCE / 3.0, of_floor]
        });
        let [of_noise, of_floor] = [ONLY_NOISE, ONLY_FLOOR]
            .mapped(|noise| log_gain_variance(&both[0], Arm::Direct, &noise));
        let ([a, b], [c, d]) = (readings(k_with(UNKNOWNS[1])), readings(direct));
        Self {
            network,
            variances,
            clearance: [(matched_gain(direct).ln() / SIGMAS_CLEAR).powi(2) - of_noise, of_floor],
            readings: [a.min(b), c.max(d)],
        }
    }

    /// The bound of the worse unknown at this floor.
    pub(crate) fn bound(&self, floor: f64) -> f64 {
        let [first, second] = self.variances.mapped(|[a, b]| a + b * floor * floor);
        normal_quantile(COVERAGE) * first.max(second).sqrt()
    }

    fn highest_floor(&self) -> f64 {
        let allowed = (FLOOR_BOUND / normal_quantile(COVERAGE)).powi(2);
        let [first, second] = self.variances.mapped(|[a, b]| (allowed - a) / b);
        first.min(second).min(self.clearance[0] / self.clearance[1]).sqrt()
    }
}

impl Response {
    pub(crate) fn new(frequency: f64, s: Parameters) -> Self {
        let transmissions @ [forward, reverse] = [s[1][0], s[0][1]].mapped(Complex64::norm);
        let k = scattering::stability_factor(s);
        let is_cancelled = k.abs().max(1.0) * forward * reverse < CANCELLED;
        let k = if is_cancelled && k.is_finite() { f64::NAN } else { k };
        let reflection = s[0][0].norm().max(s[1][1].norm());
        let weaker_gain = matched_gain(k) * forward.min(reverse) / forward.max(reverse);
        let stable = TwoPort::from_s(s, REFERENCE).filter(TwoPort::is_stable);
        let errors = stable.map(FirstOrder::of);
        let fitness = match errors {
            _ if !Key::Frequency.allows(frequency) => Fitness::DirectCurrent,
            _ if forward * reverse == 0.0 => Fitness::Faint,
            _ if (HIGHEST_REFLECTION..1.0 + DIGITS).contains(&reflection) => Fitness::Reflective,
            _ if (k - 1.0).abs() < DIGITS => Fitness::Lossless,
            None => Fitness::Unstable,
            Some(errors) if errors.clearance[0] <= 0.0 => Fitness::Lossless,
            Some(_) if weaker_gain < FAINTEST => Fitness::Faint,
            Some(errors) if errors.bound(0.0) <= NOISE_BOUND => Fitness::Suits,
            Some(_) => Fitness::Noisy,
        };
        Self { frequency, k, transmissions, fitness, errors }
    }
}

/// A floor at which the claim holds wherever a two-port suits.
#[derive(Clone, Debug)]
pub(crate) struct Advice {
    /// In watts, to one digit.
    pub(crate) floor: f64,
    /// The weakest and the strongest reading at those frequencies, in watts.
    pub(crate) readings: [f64; 2],
    /// The worst row of the run that confirmed it.
    pub(crate) worst: Row,
}

/// The largest number of one digit that is not above `value`.
fn rounded_down(value: f64) -> f64 {
    let exponent = value.log10().floor() as i32;
    shifted(shifted(value, -exponent).floor().max(1.0), exponent)
}

fn judging_rig(floor: f64) -> Scenario {
    let mut rig = Scenario::default();
    let values = [
        (Key::StandardResistance, STANDARD),
        (Key::StandardTolerance, TOLERANCE),
        (Key::Power, POWER),
        (Key::Noise, NOISE),
        (Key::Floor, floor),
    ];
    values.into_iter().for_each(|(key, value)| rig.pin(key, Value::Number(value)));
    rig
}

/// The worst row of the points that are hardest at this floor.
fn run_hardest(suiting: &[&FirstOrder], floor: f64) -> Result<Option<Row>> {
    let mut ranked: Vec<_> = suiting.iter().map(|errors| (errors.bound(floor), errors)).collect();
    ranked.compact_sort_by(|a, b| b.0.total_cmp(&a.0));
    let rig = judging_rig(floor);
    let matrices = ranked.iter().take(CHECKED_POINTS).filter_map(|(_, errors)| errors.network.z());
    let points = matrices.flat_map(|z| {
        let point = rig.point(0).with(Key::ZMatrix, Value::Matrix(z.into()));
        UNKNOWNS.map(|ohms| point.clone().with(Key::DutResistance, Value::Number(ohms)))
    });
    let rows = run_points(&points.collect::<Vec<_>>(), &rig.plan(), &())?;
    Ok(rows.into_iter().max_by(Row::severity))
}

/// The floor for the responses that suit. If a run bears none out, they no longer suit.
pub(crate) fn advise(responses: &mut [Response]) -> Result<Option<Advice>> {
    let suits = |response: &Response| response.fitness == Fitness::Suits;
    let suiting: Vec<&FirstOrder> =
        responses.iter().filter(|r| suits(r)).filter_map(|r| r.errors.as_ref()).collect();
    let Some(highest) = suiting.iter().map(|errors| errors.highest_floor()).reduce(f64::min) else {
        return Ok(None);
    };
    let readings = suiting.iter().fold([f64::INFINITY, 0.0], |[least, most], errors| {
        [least.min(errors.readings[0]), most.max(errors.readings[1])]
    });
    for floor in (0..=HALVINGS).map(|halvings| rounded_down(highest / 2f64.powi(halvings))) {
        let worst = run_hardest(&suiting, floor)?;
        if let Some(worst) = worst.filter(|row| row.verdict == Verdict::Holds) {
            return Ok(Some(Advice { floor, readings, worst }));
        }
    }
    responses.iter_mut().filter(|r| suits(r)).for_each(|r| r.fitness = Fitness::Noisy);
    Ok(None)
}
