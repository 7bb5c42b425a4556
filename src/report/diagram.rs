//! The rig as a block diagram. It runs downwards, so that a phone shows it at full size.

use maud::{Markup, html};

use crate::diagnostic::shortened;
use crate::measurement::Method;
use crate::scenario::{Key, Scenario};
use crate::study::described;

const BOX: usize = 46;
const PITCH: usize = BOX + 20;

/// A box centred on `x`, with a name and a line of detail that fits its width.
fn block(x: usize, row: usize, width: usize, name: &str, detail: &str) -> Markup {
    let top = 1 + row * PITCH;
    html! {
        rect x=(x - width / 2) y=(top) width=(width) height=(BOX) rx="5" {}
        text.name x=(x) y=(top + 19) { (name) }
        text x=(x) y=(top + 36) { (shortened(detail, width / 7)) }
    }
}

pub(super) fn rig(scenario: &Scenario) -> Markup {
    let value = |key: Key| described(scenario, key);
    let file_or =
        |file: Key, otherwise: String| if scenario.changes(file) { value(file) } else { otherwise };
    let two_port = match scenario.changes(Key::ZMatrix) {
        true => "a Z-matrix".into(),
        false => format!("loss {}, isolation {}", value(Key::InsertionLoss), value(Key::Isolation)),
    };
    let tuner = file_or(
        Key::TunerCalibration,
        format!("mode {}, loss {}", value(Key::Mode), value(Key::TunerLoss)),
    );
    let switch_loss =
        scenario.changes(Key::SwitchLoss).then(|| format!("loss {}", value(Key::SwitchLoss)));
    let series = format!(
        "{} and {} in series",
        value(Key::FixtureResistance),
        value(Key::FixtureInductance)
    );
    let before_arms = [
        ("Generator", Some(format!("{} at {}", value(Key::Power), value(Key::Frequency)))),
        ("Input tuner", Some(tuner.clone())),
        ("Switches", switch_loss.clone()),
        ("Fixture", Some(series)),
    ];
    let after_arms = [
        ("Shunt", scenario.changes(Key::FixtureShunt).then(|| value(Key::FixtureShunt))),
        ("Two-port", Some(file_or(Key::TwoPortFile, two_port))),
        ("Switches", switch_loss),
        ("Output tuner", Some(tuner)),
        ("Power meter", Some(format!("noise {}, floor {}", value(Key::Noise), value(Key::Floor)))),
    ];
    let fitted = |(name, detail): (&'static str, Option<String>)| Some((name, detail?));
    let before_arms: Vec<_> = before_arms.into_iter().filter_map(fitted).collect();
    let arms_row = before_arms.len();
    let after_arms = (arms_row + 1..).zip(after_arms.into_iter().filter_map(fitted));
    let chain: Vec<_> = before_arms.into_iter().enumerate().chain(after_arms).collect();
    let arms = [
        (58, "Unknown", file_or(Key::DutFile, value(Key::DutResistance))),
        (180, "Standard", file_or(Key::StandardFile, value(Key::StandardResistance))),
        (302, "Direct", "no part".into()),
    ];
    let (fork, height) = (arms_row * PITCH - 9, chain.len() * PITCH + BOX + 2);
    let placing = if scenario.chooses(Method::Admittance) {
        "across the line (admittance) or in series (impedance)"
    } else {
        "in series"
    };
    html! {
        div.rig {
            svg viewBox={ "0 0 360 " (height) } role="img" aria-label="Block diagram of the rig" {
                path d={ "M180 1V" (height - 2) "M58 " (fork) "H302v" (PITCH) "H58z" } {}
                @for (row, (name, detail)) in &chain { (block(180, *row, 290, name, detail)) }
                @for (x, name, detail) in &arms { (block(*x, arms_row, 114, name, detail)) }
            }
            div {
                p { "A switch puts one of three arms " (placing) " before the two-port: the unknown, the standard, or nothing." }
                p { "Each arm is read forward, as drawn, and in reverse, with generator and meter exchanged. Each pair of readings gives one stability factor:" }
                p.formula { "g = √(P" sub { "forward" } " · P" sub { "reverse" } ") / P" sub { "G" } br; "K = (1 + g²) / 2g" }
                p { "Between lossless tuners at the conjugate match, K rises linearly with the arm's real part and ignores its reactance. So, for series arms:" }
                p.formula { "Re Z" sub { "X" } " = Re Z" sub { "0" } " · (K" sub { "X" } " − K" sub { "direct" } ") / (K" sub { "0" } " − K" sub { "direct" } ")" }
                @if scenario.changes(Key::ResonatorQ) {
                    p { "The resonator (Q: " (value(Key::ResonatorQ)) ") cancels the unknown's reactance X, and adds |X|/Q to its arm." }
                }
                @if scenario.changes(Key::CorrectionMode) {
                    p { "The correction then takes off the bias that this rig would show without noise." }
                }
            }
        }
    }
}
