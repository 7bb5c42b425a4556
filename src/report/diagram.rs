//! The rig as a block diagram, from the circuit's own list of elements. It runs downwards, so that
//! a phone shows it at full size.

use maud::{Markup, html};

use crate::diagnostic::shortened;
use crate::instrument::power_meter::elements::Element;
use crate::measurement::Method;
use crate::scenario::spec::{InstrumentKind, MatchingMode};
use crate::scenario::{Key, Scenario};
use crate::study::{Row, described};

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

/// A box's name and its line of detail.
type Label = (&'static str, String);

/// What a scenario's keys say of the boxes.
struct Labels<'a>(&'a Scenario);

impl Labels<'_> {
    fn value(&self, key: Key) -> String {
        described(self.0, key)
    }

    fn file_or(&self, file: Key, otherwise: String) -> String {
        if self.0.changes(file) { self.value(file) } else { otherwise }
    }

    /// A box with the values of those `keys` that are not at their default. `None` if all are.
    fn if_changed(&self, name: &'static str, keys: &[Key], ending: &str) -> Option<Label> {
        let changed =
            keys.iter().filter(|&&key| self.0.changes(key) && self.0.idle_because(key).is_none());
        let values: Vec<String> = changed.map(|&key| self.value(key)).collect();
        (!values.is_empty()).then(|| (name, format!("{} {ending}", values.join(" and "))))
    }

    /// `None` if the rig does without the element.
    fn of_element(&self, element: Element) -> Option<Label> {
        let tuner = || {
            let mode = match self.0.choices(Key::Mode)[..] {
                [MatchingMode::Each] => "retuned for each reading",
                [MatchingMode::Once] => "tuned once",
                [MatchingMode::Fixed] => "fixed",
                _ => "in several modes",
            };
            let by_law = format!("{mode}, loss {}", self.value(Key::TunerLoss));
            self.file_or(Key::TunerCalibration, by_law)
        };
        let two_port = || match self.0.changes(Key::ZMatrix) {
            true => "a Z-matrix".into(),
            false => format!(
                "loss {}, isolation {}",
                self.value(Key::InsertionLoss),
                self.value(Key::Isolation)
            ),
        };
        match element {
            Element::InputTuner => Some(("Input tuner", tuner())),
            Element::Switch => self.if_changed("Switches", &[Key::SwitchLoss], "of loss"),
            Element::Series => self.if_changed(
                "Fixture",
                &[Key::FixtureResistance, Key::FixtureInductance],
                "in series",
            ),
            Element::Line => self.if_changed("Line", &[Key::FixtureDelay], "at 50 Ω"),
            Element::Shunt => {
                self.if_changed("Shunt", &[Key::FixtureShunt, Key::FixtureCapacitance], "to ground")
            }
            Element::TwoPort => Some(("Two-port", self.file_or(Key::TwoPortFile, two_port()))),
            Element::OutputTuner => Some(("Output tuner", tuner())),
        }
    }

    /// What lies between an instrument and the unknown.
    fn before_unknown(&self) -> impl Iterator<Item = Label> {
        let resonator = self.if_changed("Resonator", &[Key::ResonatorQ], "as its Q");
        let stray = self.if_changed("Resonator's stray", &[Key::ResonatorCapacitance], "to ground");
        let holder = self.if_changed(
            "Holder",
            &[Key::HolderCapacitance, Key::HolderInductance],
            "as its strays",
        );
        [resonator, stray, holder].into_iter().flatten()
    }

    fn of_unknown(&self) -> Label {
        ("Unknown", self.file_or(Key::DutFile, self.value(Key::DutResistance)))
    }
}

/// The instrument of the `worst` point.
pub(super) fn rig(scenario: &Scenario, worst: &Row) -> Markup {
    let labels = Labels(scenario);
    let rival = |name, detail| rival(&labels, (name, detail));
    let (drawing, explanation) =
        match scenario.point_at(worst.location.clone()).spec().rig.instrument {
            InstrumentKind::PowerMeter => power_meter(&labels),
            InstrumentKind::NetworkAnalyser => rival(
                "Network analyser",
                format!("connection: {}", labels.value(Key::AnalyserConnection)),
            ),
            InstrumentKind::SlottedLine => {
                rival("Slotted line", format!("residual VSWR {}", labels.value(Key::LineVswr)))
            }
            InstrumentKind::Bridge => {
                rival("Bridge", format!("accuracy {}", labels.value(Key::BridgeAccuracy)))
            }
        };
    html! {
        div.rig {
            (drawing)
            div {
                (explanation)
                @if scenario.changes(Key::ResonatorQ) {
                    p { "The resonator cancels the unknown's reactance X, and adds |X|/Q to its arm." }
                }
                @if scenario.changes(Key::CorrectionMode) {
                    p { "The correction then takes off the bias that this rig would show without noise." }
                }
            }
        }
    }
}

/// The frame of `rows` boxes, with the line that joins them.
fn frame(rows: usize, content: Markup) -> Markup {
    let height = (rows - 1) * PITCH + BOX + 2;
    html! {
        svg viewBox={ "0 0 360 " (height) } role="img" aria-label="Block diagram of the rig" {
            path d={ "M180 1V" (height - 2) } {}
            (content)
        }
    }
}

fn chain(first_row: usize, labels: &[Label]) -> Markup {
    html! { @for (row, (name, detail)) in (first_row..).zip(labels) { (block(180, row, 290, name, detail)) } }
}

/// The drawing, and the words beside it.
fn rival(labels: &Labels<'_>, instrument: Label) -> (Markup, Markup) {
    let boxes: Vec<Label> = [instrument]
        .into_iter()
        .chain(labels.before_unknown())
        .chain([labels.of_unknown()])
        .collect();
    let words = html! { p { "The instrument reads the unknown's arm alone, with no standard and no switch, and shows its complex impedance. The estimate is the real part of that, or for admittance of its reciprocal." } };
    (frame(boxes.len(), chain(0, &boxes)), words)
}

fn power_meter(labels: &Labels<'_>) -> (Markup, Markup) {
    let fitted = |elements: &[Element]| {
        elements.iter().filter_map(|&element| labels.of_element(element)).collect::<Vec<_>>()
    };
    let generator =
        ("Generator", format!("{} at {}", labels.value(Key::Power), labels.value(Key::Frequency)));
    let meter = (
        "Power meter",
        format!("noise {}, floor {}", labels.value(Key::Noise), labels.value(Key::Floor)),
    );
    let before = [vec![generator], fitted(&Element::BEFORE_ARMS)].concat();
    let after = [fitted(&Element::AFTER_ARMS), vec![meter]].concat();
    let standard =
        ("Standard", labels.file_or(Key::StandardFile, labels.value(Key::StandardResistance)));
    let arms =
        [(58, labels.of_unknown()), (180, standard), (302, ("Direct", "a plain wire".into()))];
    let boxes = html! {
        path d={ "M58 " (before.len() * PITCH - 9) "H302v" (PITCH) "H58z" } {}
        (chain(0, &before))
        @for (x, (name, detail)) in &arms { (block(*x, before.len(), 114, name, detail)) }
        (chain(before.len() + 1, &after))
    };
    let placing = match labels.0.chooses(Method::Admittance) {
        true => "across the line (admittance) or in series (impedance)",
        false => "in series",
    };
    let words = html! {
        p { "A switch puts one of three arms " (placing) " before the two-port, which is usually an isolator: the unknown, the standard, or nothing." }
        p { "Each arm is read forward, as drawn, and in reverse, with generator and meter exchanged. With the generator's available power P" sub { "G" } ", each pair of readings gives one stability factor K:" }
        p.formula { "g = √(P" sub { "forward" } " · P" sub { "reverse" } ") / P" sub { "G" } br; "K = (1 + g²) / 2g" }
        p { "Between lossless tuners at the conjugate match, K rises linearly with the arm's real part and ignores its reactance. So, for series arms, with X for the unknown and 0 for the standard:" }
        p.formula { "Re Z" sub { "X" } " = Re Z" sub { "0" } " · (K" sub { "X" } " − K" sub { "direct" } ") / (K" sub { "0" } " − K" sub { "direct" } ")" }
        @for (name, detail) in labels.before_unknown() { p { b { (name) ": " } (detail) "." } }
    };
    (frame(before.len() + 1 + after.len(), boxes), words)
}
