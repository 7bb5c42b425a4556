//! Whether, and where, a measured device suits the method.

use crate::diagnostic::Result;
use crate::input::Touchstone;
use crate::network::{Complex64, REFERENCE, TwoPort, matched_gain, scattering};
use crate::units::Unit;
use crate::units::number::counted;

/// Below this gain 10 mW leave under 1 nW, which few power meters resolve.
const FAINTEST: f64 = 1e-7;

/// Above this g an error of 1 % in the readings makes them impossible.
const STRONGEST: f64 = 0.99;

/// A floor this far below a reading is no larger than 0.3 % of noise.
const FLOOR_MARGIN: f64 = 300.0;

/// The most bands that a finding lists.
const BANDS: usize = 4;

/// How a two-port serves at one frequency.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fitness {
    Suits,
    Unstable,
    Lossless,
    Faint,
}

impl Fitness {
    pub(crate) fn reason(self) -> &'static str {
        match self {
            Self::Suits => "",
            Self::Unstable => "unstable: no conjugate match exists",
            Self::Lossless => "almost lossless: K is too near 1 to measure",
            Self::Faint => "too faint: one direction loses more than 70 dB",
        }
    }
}

/// A two-port at one of its file's frequencies.
pub(crate) struct Response {
    pub(crate) frequency: f64,
    pub(crate) k: f64,
    /// S21 and S12 at 50 Ω, in dB.
    pub(crate) transmissions: [f64; 2],
    pub(crate) fitness: Fitness,
    /// The gain of the weaker direction at the conjugate match.
    weaker_gain: f64,
}

pub(crate) fn responses(file: &Touchstone, ports: [usize; 2]) -> Result<Vec<Response>> {
    let response = |&frequency: &f64| {
        let s = file.s_parameters(frequency, ports)?;
        let (k, [forward, reverse]) =
            (scattering::stability_factor(s), [s[1][0], s[0][1]].map(Complex64::norm));
        let weaker_gain = matched_gain(k) * forward.min(reverse) / forward.max(reverse);
        let fitness = match TwoPort::from_s(s, REFERENCE) {
            _ if forward * reverse == 0.0 => Fitness::Faint,
            _ if (k - 1.0).abs() < 1e-6 || matched_gain(k) > STRONGEST => Fitness::Lossless,
            Some(network) if !network.is_stable() => Fitness::Unstable,
            _ if weaker_gain < FAINTEST => Fitness::Faint,
            _ => Fitness::Suits,
        };
        Ok(Response {
            frequency,
            k,
            transmissions: [forward, reverse].map(|size| 20.0 * size.log10()),
            fitness,
            weaker_gain,
        })
    };
    file.frequencies().iter().map(response).collect()
}

fn band([from, to]: [f64; 2]) -> String {
    let show = |hertz| Unit::Hertz.show_rounded(hertz, 6);
    if from == to { show(from) } else { format!("{} to {}", show(from), show(to)) }
}

/// What a file holds, in one sentence.
pub(crate) fn contents(file: &Touchstone) -> String {
    format!(
        "A {}-port at {}, {}.",
        file.ports(),
        counted(file.frequencies().len() as u64, "point"),
        band(file.range())
    )
}

/// In which bands the device suits the method and why not elsewhere, a sentence each.
pub(crate) fn findings(
    file: &Touchstone,
    ports: [usize; 2],
    responses: &[Response],
) -> Vec<String> {
    if let Err(refusal) = file.check_both_paths(ports) {
        return vec![format!(
            "It does not suit the method. {}; {}.",
            refusal.message(),
            refusal.remedy()
        )];
    }
    let bands_of = |fitness: Fitness| {
        let runs = responses
            .chunk_by(|a, b| a.fitness == b.fitness)
            .filter(|run| run[0].fitness == fitness);
        let bands: Vec<String> =
            runs.map(|run| band([run[0].frequency, run[run.len() - 1].frequency])).collect();
        let more = bands
            .len()
            .checked_sub(BANDS + 1)
            .map(|more| format!(" and in {}", counted(more as u64 + 1, "more band")));
        (!bands.is_empty())
            .then(|| bands[..bands.len().min(BANDS)].join(", ") + &more.unwrap_or_default())
    };
    let least = |fitness, measure: fn(&Response) -> f64| {
        responses
            .iter()
            .filter(|response| response.fitness == fitness)
            .map(measure)
            .fold(f64::INFINITY, f64::min)
    };
    let weakest = 0.01 * least(Fitness::Suits, |response| response.weaker_gain);
    let mut findings = match bands_of(Fitness::Suits) {
        None => vec!["It does not suit the method at any frequency.".into()],
        Some(bands) => vec![
            format!("It suits the method at {bands}."),
            format!(
                "With 10 mW the weakest reading there is {}, so the paper's estimator needs a meter's floor below about {}.",
                Unit::Watt.show_rounded(weakest, 2),
                Unit::Watt.show_rounded(weakest / FLOOR_MARGIN, 1)
            ),
        ],
    };
    for fitness in [Fitness::Unstable, Fitness::Lossless, Fitness::Faint] {
        let detail = match least(fitness, |response| response.k) {
            _ if fitness != Fitness::Unstable => String::new(),
            1.0.. => " (a port resistance is negative)".into(),
            k => format!(" (K is as low as {})", Unit::Plain.show_rounded(k, 4)),
        };
        findings.extend(
            bands_of(fitness)
                .map(|bands| format!("At {bands} it is {}{detail}.", fitness.reason())),
        );
    }
    findings
}
