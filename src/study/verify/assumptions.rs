//! Where each input of a verdict comes from.

use crate::diagnostic::printable;
use crate::scenario::spec::{MatchingMode, Package};
use crate::scenario::{Key, Preset, Scenario, Value};

/// Where a value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Origin {
    /// The paper gives this very value, or this very range.
    Paper,
    /// The `bench` preset's value, which was measured on one real part.
    Measured,
    /// The value of the preset `bench` or `bridge`, which is typical of such parts.
    Typical,
    /// A file that the scenario names.
    File,
    /// The scenario's own choice.
    Assumed,
    /// An imperfection that the scenario takes to be absent.
    Ideal,
    /// The value of the preset `analyser` or `bridge`, from a maker's data sheet.
    Specified,
}

/// One input behind a verdict.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Assumption {
    /// The key.
    pub key: &'static str,
    /// Its value, or the values that it is swept over, in words.
    pub value: String,
    /// Whether `origin` is the paper.
    pub from_paper: bool,
    /// Whether it takes an imperfection to be absent.
    pub ideal: bool,
    /// Where the value comes from.
    pub origin: Origin,
}

/// Whether Filinyuk and Havrilov (2004) give what the scenario has. They give only the ends of
/// their ranges, so a value between those is the user's.
fn is_from_paper(scenario: &Scenario, key: Key) -> bool {
    let has_only = |given: &[f64]| scenario.span(key).iter().all(|end| given.contains(end));
    let values = scenario.extremes(key);
    match key {
        Key::Frequency => has_only(&[0.1e9, 1e9]),
        Key::DutResistance => has_only(&[10.0, 120.0]),
        Key::DutInductance => has_only(&[3e-9, 50e-9]),
        Key::Limit => has_only(&[0.05]),
        Key::DutPackage => !values.contains(&Value::choice(Package::Ideal)),
        Key::Mode => values == [Value::choice(MatchingMode::Each)],
        _ => false,
    }
}

fn origin(scenario: &Scenario, key: Key, [bench, analyser, bridge]: &[Scenario; 3]) -> Origin {
    let values = scenario.extremes(key);
    let is_bench = values == bench.extremes(key);
    match key {
        _ if is_from_paper(scenario, key) => Origin::Paper,
        _ if key.is_flaw() && !scenario.changes(key) => Origin::Ideal,
        Key::Stated(_) => Origin::Assumed,
        _ if values.iter().all(|value| matches!(value, Value::File(_) | Value::TunerFile(_))) => {
            Origin::File
        }
        Key::TunerLoss | Key::TunerFarLoss | Key::SwitchLoss | Key::SwitchImbalance if is_bench => {
            Origin::Measured
        }
        Key::TunerVswr if is_bench => Origin::Typical,
        Key::ShortResidual | Key::OpenResidual if values == bridge.extremes(key) => Origin::Typical,
        _ if key.is_flaw()
            && [analyser, bridge].iter().any(|rival| rival.extremes(key) == values) =>
        {
            Origin::Specified
        }
        _ => Origin::Assumed,
    }
}

/// A key's value over all points, in words.
pub(crate) fn described(scenario: &Scenario, key: Key) -> String {
    if key.is_spread() {
        let mut sizes =
            scenario.span(key).map(|end| key.show_briefly(&Value::Number(end))).to_vec();
        sizes.dedup();
        return sizes.join(" to ") + &scenario.shape_in_words(key);
    }
    let ([least, most], values) = (scenario.span(key), scenario.extremes(key));
    if least < most && !values.contains(&Value::Unset) {
        return [least, most].map(|end| key.show_briefly(&Value::Number(end))).join(" to ");
    }
    let mut shown: Vec<String> =
        values.iter().map(|value| printable(&key.show_briefly(value))).collect();
    shown.dedup();
    shown.join(" or ")
}

/// The inputs that bear on a verdict, in the order of the keys.
pub(crate) fn assumptions(scenario: &Scenario) -> Vec<Assumption> {
    let presets = [Preset::Bench, Preset::Analyser, Preset::Bridge].map(Scenario::preset);
    let bears = |&key: &Key| {
        let is_set = scenario.extremes(key) != [Value::Unset];
        let is_worth_saying = scenario.changes(key) || key.declaration().listed.is_none();
        // Uncertain keys say what is wrong with the correction, so a tolerance of 0 is no ideal.
        // A spread of the standard's resistance likewise takes the place of its tolerance.
        let has_spread = |stated: &Key| stated.uncertain_key() == Some(Key::StandardResistance);
        let is_replaced = match key {
            Key::CorrectionTolerance => scenario.has_uncertain_keys(),
            Key::StandardTolerance => scenario.stated_keys().iter().any(has_spread),
            _ => false,
        };
        let is_worth_saying = is_worth_saying && (scenario.changes(key) || !is_replaced);
        let is_of_rig = !key.is_of_run() && key != Key::Title;
        is_set && is_worth_saying && is_of_rig && scenario.idle_because(key).is_none()
    };
    let assumption = |key: Key| {
        let origin = origin(scenario, key, &presets);
        Assumption {
            key: key.name(),
            value: described(scenario, key),
            from_paper: origin == Origin::Paper,
            ideal: origin == Origin::Ideal,
            origin,
        }
    };
    scenario.all_keys().filter(bears).map(assumption).collect()
}
