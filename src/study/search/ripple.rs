//! The keys along which the bound ripples or resonates, and how fast it ripples.
//!
//! A wave that crosses a delay τ and is reflected comes back turned by 2·2πfτ radians. So the
//! circuit repeats itself whenever fτ grows by ½, and a search must step more finely than that.

use crate::scenario::{Key, Point, Scenario, Value};
use crate::units::Unit;

/// The values that a search tries in each period. A peak between two of them shows in both.
pub(crate) const STEPS_PER_PERIOD: usize = 12;

/// Whether the bound can ripple along this key in any rig.
pub(crate) fn can_ripple(key: Key) -> bool {
    period(key, |_| 1.0).is_some()
}

/// Whether the key is a reactance. It can resonate with another, so the bound may peak at any value of it.
pub(crate) fn can_resonate(key: Key) -> bool {
    if key.stated().is_some() {
        // A spread covers a resonance or does not, but an offset can hit one.
        return key.is_offset() && key.uncertain_key().is_some_and(can_resonate);
    }
    matches!(key.unit(), Unit::Henry | Unit::Farad)
        || matches!(key, Key::DutReactance | Key::StandardReactance)
}

/// The period in base units: 1/(2f) along a delay, and 1/(2τ) along the frequency, where τ is the
/// sum of the delays. With a Touchstone file, the default `two_port.delay` stands for the file's own.
fn period(key: Key, value_of: impl Fn(Key) -> f64) -> Option<f64> {
    let is_offset_in_seconds = key.is_offset() && key.unit() == Unit::Second;
    let rate = match key {
        _ if is_offset_in_seconds => value_of(Key::Frequency),
        Key::FixtureDelay | Key::Delay => value_of(Key::Frequency),
        Key::Frequency => value_of(Key::FixtureDelay) + value_of(Key::Delay),
        _ => return None,
    };
    (rate > 0.0).then(|| 0.5 / rate)
}

/// The shortest period along `key` at any point of the scenario or its designs.
pub(crate) fn shortest_period(scenario: &Scenario, key: Key) -> Option<f64> {
    period(key, |other| scenario.span(other)[1]).filter(|_| scenario.has_instrument_of(Key::Delay))
}

/// The period along `key` at one point.
pub(crate) fn period_at(point: &Point<'_>, key: Key) -> Option<f64> {
    period(key, |other| {
        let value = point.location.get(other).unwrap_or_else(|| point.scenario.value(other));
        Value::number(value).unwrap_or(0.0)
    })
}
