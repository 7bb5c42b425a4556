//! Which of a scenario's inputs the paper states, and which are assumed.

use crate::diagnostic::printable;
use crate::scenario::spec::{MatchingMode, Package};
use crate::scenario::{Key, Scenario, Value};

/// One input behind a verdict.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Assumption {
    /// The key.
    pub key: &'static str,
    /// Its value, or the values that it is swept over, in words.
    pub value: String,
    /// Whether the paper states it, or a range that holds it.
    pub from_paper: bool,
    /// Whether it takes an imperfection to be absent.
    pub ideal: bool,
}

/// Whether a value is among those that Filinyuk and Havrilov (2004) report.
fn is_in_paper(key: Key, value: &Value) -> bool {
    let within =
        |low: f64, high: f64| value.number().is_some_and(|number| (low..=high).contains(&number));
    match key {
        Key::Frequency => within(0.1e9, 1e9),
        Key::DutResistance => within(10.0, 120.0),
        Key::DutInductance => within(3e-9, 50e-9),
        Key::Limit => within(0.05, 0.05),
        Key::DutPackage => *value != Value::choice(Package::Ideal),
        Key::Mode => *value == Value::choice(MatchingMode::Each),
        _ => false,
    }
}

/// A key's value over all points, in words.
pub(crate) fn described(scenario: &Scenario, key: Key) -> String {
    let [least, most] = scenario.span(key);
    if least < most {
        return format!("{} to {}", key.show_number(least), key.show_number(most));
    }
    let mut shown: Vec<String> =
        scenario.extremes(key).iter().map(|value| printable(&key.show(value))).collect();
    shown.dedup();
    shown.join(" or ")
}

/// The inputs that bear on a verdict, in the order of the keys.
pub(super) fn assumptions(scenario: &Scenario) -> Vec<Assumption> {
    let assumption = |key: Key| {
        let is_lossless_inductor =
            matches!(key, Key::DutInductorQ | Key::StandardInductorQ) && !scenario.changes(key);
        let ideal = scenario.span(key) == [0.0; 2] || is_lossless_inductor;
        // Defaults that only pick the paper's own procedure, or add nothing to a part, go unsaid.
        let goes_unsaid = match key {
            Key::Method | Key::Estimator | Key::Reference | Key::Averages | Key::FilePorts => true,
            _ => {
                key.is_of_part() && scenario.span(key) == [0.0; 2] && key != Key::StandardTolerance
            }
        };
        let is_unset = scenario.extremes(key) == [Value::Unset];
        let matters = !key.is_of_run()
            && key != Key::Title
            && !is_unset
            && scenario.idle_because(key).is_none();
        (matters && (scenario.changes(key) || !goes_unsaid)).then(|| Assumption {
            key: key.name(),
            value: described(scenario, key),
            from_paper: scenario.extremes(key).iter().all(|value| is_in_paper(key, value)),
            ideal,
        })
    };
    Key::ALL.iter().copied().filter_map(assumption).collect()
}
