//! What `inspect` found, in words.

use super::percent;
use crate::input::Mount;
use crate::input::tuner::{DevicePort, TunerFit, TunerFormat};
use crate::study::Inspection;
use crate::study::inspect::suitability::{
    Advice, Fitness, NOISE, NOISE_BOUND, POWER, Response, STANDARD, TOLERANCE, UNKNOWNS,
};
use crate::study::inspect::{Contents, Network, Part, PortPair};
use crate::units::Unit;
use crate::units::number::counted;

/// The most bands that a sentence lists.
const MOST_LISTED_BANDS: usize = 4;

/// A resistance within this share of |Z| is what rounding leaves of 0.
const NEGLIGIBLE_SHARE: f64 = 1e-9;

/// What a file holds, and where and how it can serve.
pub fn inspection(inspection: &Inspection) -> Vec<String> {
    match &inspection.contents {
        Contents::Network(found) => network(found),
        Contents::Tuner { format, device_port, fits } => tuner(*format, *device_port, fits),
    }
}

/// The least and the greatest of some values, or one value if they print alike.
fn span(unit: Unit, digits: usize, values: impl IntoIterator<Item = f64>) -> String {
    let widen = |[least, most]: [f64; 2], value: f64| [least.min(value), most.max(value)];
    let ends = values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen);
    let [from, to] = ends.map(|end| unit.show_rounded(end, digits));
    if from == to { from } else { format!("{from} to {to}") }
}

/// The runs of `frequencies` whose points, counted from 0, pass a test.
fn bands(frequencies: &[f64], passes: impl Fn(usize) -> bool) -> Option<String> {
    let passing: Vec<usize> = (0..frequencies.len()).filter(|&point| passes(point)).collect();
    let mut runs = passing.chunk_by(|a, b| a + 1 == *b);
    let band = |run: &[usize]| span(Unit::Hertz, 6, run.iter().map(|&point| frequencies[point]));
    let listed = runs.by_ref().take(MOST_LISTED_BANDS).map(band).collect::<Vec<_>>().join(", ");
    match runs.count() {
        0 => Some(listed).filter(|listed| !listed.is_empty()),
        more => Some(format!("{listed} and in {}", counted(more as u64, "more band"))),
    }
}

fn network(Network { port_count, frequencies, part, pair }: &Network) -> Vec<String> {
    let mut sentences = vec![format!(
        "A {port_count}-port at {}, {}.",
        counted(frequencies.len() as u64, "point"),
        span(Unit::Hertz, 6, frequencies.iter().copied())
    )];
    if let Some(PortPair { ports: [input, output], .. }) = pair.as_ref().filter(|_| *port_count > 2)
    {
        sentences.push(format!(
            "Shown from port {input} to port {output}, with the others matched to their references."
        ));
    }
    match (part, pair) {
        (Some(part), pair) => {
            sentences.extend(as_part(part, frequencies));
            let refusal = pair.as_ref().and_then(|pair| pair.refusal.as_ref());
            sentences.extend(refusal.map(|refusal| {
                format!("As a two-port it does not suit the method. {}.", refusal.message())
            }));
        }
        (None, pair) => sentences.extend(pair.iter().flat_map(|p| as_two_port(p, frequencies))),
    }
    sentences
}

fn as_part(Part { mount, impedances }: &Part, frequencies: &[f64]) -> Vec<String> {
    let resistance = span(Unit::Ohm, 4, impedances.iter().map(|z| z.re).filter(|r| r.is_finite()));
    let mut sentences = vec![match mount {
        _ if impedances.iter().all(|z| !z.re.is_finite()) => {
            return vec!["It is an open circuit, with no real part to measure.".into()];
        }
        Mount::OnePort => format!("Its Re Z is {resistance}."),
        Mount::Series => {
            format!("It is a part in series between the ports, whose Re Z is {resistance}.")
        }
        Mount::Shunt => format!("It is a part in shunt to ground, whose Re Z is {resistance}."),
    }];
    let at = |test: &dyn Fn(f64, f64) -> bool| {
        let passes = |point: usize| test(impedances[point].re, impedances[point].norm());
        bands(frequencies, |point| frequencies[point] > 0.0 && passes(point))
    };
    sentences.extend(at(&|ohms, size| ohms < -NEGLIGIBLE_SHARE * size).map(|bands| {
        format!("At {bands} its resistance is negative, so it is no standard. If the part is passive, check the analyser's calibration.")
    }));
    let [least, most] = UNKNOWNS;
    let range = span(Unit::Ohm, 3, UNKNOWNS);
    sentences.push(match at(&|ohms, _| (least * (1.0 - NEGLIGIBLE_SHARE)..=most * (1.0 + NEGLIGIBLE_SHARE)).contains(&ohms)) {
        Some(bands) => format!("At {bands} it is within the paper's {range}, and can serve as dut.touchstone or standard.touchstone."),
        None => format!("It is nowhere within the paper's {range}; a sweep with it as dut.touchstone tells how well it can be measured."),
    });
    sentences
}

fn as_two_port(pair: &PortPair, frequencies: &[f64]) -> Vec<String> {
    if let Some(refusal) = &pair.refusal {
        let (cause, remedy) = (refusal.message(), refusal.remedy());
        return vec![format!("It does not suit the method. {cause}; {remedy}.")];
    }
    let bands_of = |fitness| bands(frequencies, |point| pair.responses[point].fitness == fitness);
    let mut sentences = vec![match bands_of(Fitness::Suits) {
        Some(bands) => format!("It suits the method at {bands}."),
        None => "It does not suit the method at any frequency.".into(),
    }];
    sentences.extend(pair.advice.iter().flat_map(advice));
    let with = |fitness| pair.responses.iter().filter(move |r: &&Response| r.fitness == fitness);
    let bounds = with(Fitness::Noisy).filter_map(|response| Some(response.errors?.bound(0.0)));
    let noisy = format!(
        "too insensitive without averaging: {} of noise takes the bound past {}, to {} by a linear estimate",
        percent(NOISE, 2),
        percent(NOISE_BOUND, 2),
        percent(bounds.fold(NOISE_BOUND, f64::max), 3)
    );
    let unstable = match with(Fitness::Unstable).map(|r| r.k).fold(f64::INFINITY, f64::min) {
        1.0.. => "a port resistance is negative".into(),
        k => format!("K is as low as {}", Unit::Plain.show_rounded(k, 4)),
    };
    let reasons = [
        (Fitness::Noisy, noisy),
        (Fitness::Unstable, format!("unstable: no conjugate match exists ({unstable})")),
        (Fitness::Lossless, "almost lossless once matched: K is too near 1 to measure".into()),
        (Fitness::Reflective, "too reflective for a tuner: a port's VSWR is 99 or more".into()),
        (Fitness::Faint, "too faint: one direction loses more than 70 dB".into()),
        (Fitness::DirectCurrent, "direct current, where nothing can be tuned".into()),
    ];
    let sentence = |(fitness, reason)| Some(format!("At {} it is {reason}.", bands_of(fitness)?));
    sentences.extend(reasons.into_iter().filter_map(sentence));
    sentences
}

fn advice(Advice { floor, readings: [weakest, strongest], worst }: &Advice) -> Vec<String> {
    let watts = |watts: f64| Unit::Watt.show_rounded(watts, 2);
    let mut sentences = vec![
        format!(
            "With {} the weakest reading there is {}, so the paper's estimator needs a meter's floor below about {}.",
            watts(POWER),
            watts(*weakest),
            watts(*floor)
        ),
        format!(
            "A run at that floor gives a worst bound of {} for {}, assuming {} of noise, a {} standard within {} and lossless tuners.",
            percent(worst.statistics.bound.value, 2),
            span(Unit::Ohm, 3, UNKNOWNS),
            percent(NOISE, 2),
            Unit::Ohm.show(STANDARD),
            percent(TOLERANCE, 2)
        ),
    ];
    if *strongest > POWER {
        sentences.push(format!(
            "It amplifies to {}, where small-signal data may not hold; lower the power and the floor alike.",
            watts(*strongest)
        ));
    }
    sentences
}

fn tuner(format: TunerFormat, device_port: DevicePort, fits: &[TunerFit]) -> Vec<String> {
    let frequencies: Vec<f64> = fits.iter().map(|fit| fit.frequency).collect();
    let mut sentences = vec![format!(
        "A {} tuner calibration of {} at {}, with the device on port {}.",
        format.maker(),
        counted(fits.iter().map(|fit| fit.states as u64).sum(), "state"),
        span(Unit::Hertz, 6, frequencies.iter().copied()),
        device_port as usize + 1
    )];
    let poor = bands(&frequencies, |point| fits[point].is_poor());
    if let Some(sound) = bands(&frequencies, |point| !fits[point].is_poor()) {
        let laws = || fits.iter().filter(|fit| !fit.is_poor()).map(|fit| fit.law);
        sentences.push(format!(
            "The loss on the device's side, which biases Re Z, is {}; the highest VSWR is {}.",
            span(Unit::Decibel, 2, laws().map(|law| law.loss_db)),
            span(Unit::Plain, 3, laws().map(|law| law.vswr))
        ));
        let subject = if poor.is_some() { format!("At {sound} it") } else { "It".into() };
        let port = match device_port {
            DevicePort::One => "",
            DevicePort::Two => ", with matching.device_port = 2",
        };
        sentences.push(format!("{subject} can serve as matching.file{port}."));
    }
    sentences.extend(poor.map(|poor| {
        format!("At {poor} the tuner law fits too poorly for its losses to be relied on.")
    }));
    sentences
}
