//! Why a claim fails and what restores it, in words.

use super::verdict::assumed;
use super::{bound, listed};
use crate::scenario::Key;
use crate::study::{Cause, Remedy, Verdict, Verification};
use crate::table::words::in_words;

/// What the failure at the worst point owes most to. `None` if the claim does not fail.
pub fn causes(found: &Verification) -> Option<String> {
    let cause = |Cause { key, default, without }: &Cause| {
        let burden = match Key::named(key) {
            Ok(Key::SwitchIsolation) => "the switches' leakage".into(),
            Ok(Key::TunerVswr) => "the tuners' limited reach".into(),
            Ok(Key::Mode) => "the mismatch of tuners that stay put".into(),
            Ok(Key::Reference) => "what is added to the marked value".into(),
            Ok(Key::TunerCalibration) => "the measured tuners".into(),
            Ok(Key::DutInductorFile) => "the inductor".into(),
            Ok(Key::DutInductorQ) => "the inductor's loss".into(),
            Ok(Key::StandardInductorQ) => "the loss of the standard's inductor".into(),
            Ok(
                Key::Directivity
                | Key::PortMatch
                | Key::LoadMatch
                | Key::ReflectionTracking
                | Key::TransmissionTracking,
            ) => {
                format!("the residual {}", in_words(key).trim_start_matches("analyser "))
            }
            Ok(Key::LineAccuracy | Key::LinePosition | Key::BridgeAccuracy) => {
                format!("the error of the {}", in_words(key))
            }
            _ => format!("the {}", in_words(key)),
        };
        // A file has no value that stands for none.
        let has_default = Key::named(key).is_ok_and(|key| key.declaration().default.is_some());
        let change =
            if has_default { format!("{key} = {default}") } else { format!("remove {key}") };
        format!("{} without {burden} ({change})", bound(without))
    };
    let causes: Vec<String> = found.causes.iter().map(cause).collect();
    (!causes.is_empty()).then(|| {
        format!(
            "Why it fails: the worst test point has an error bound of {}. That would be {}.",
            bound(&found.worst),
            listed(&causes)
        )
    })
}

/// A lead, then each set of changes with what its run gave. Empty if none was searched for.
pub fn remedies(found: &Verification) -> Vec<String> {
    let Some(remedies) = &found.remedies else { return Vec::new() };
    let lead = match remedies.as_slice() {
        [] if assumed(found, Key::Instrument).is_some() => {
            "None of the usual changes helps at the values tried: a resonator, a correction or a better instrument."
        }
        [] => {
            "None of the usual changes helps at the values tried: averaging, the standard, the estimator, a shunt, a resonator or a correction."
        }
        [first, ..] if first.worst.verdict != Verdict::Holds => {
            "None of the usual changes restores the claim at the values tried. These, with assumed values, come closest:"
        }
        [_] => {
            "These changes restore the claim. Their values are assumed, and a run confirms that they are enough:"
        }
        _ => {
            "Any one of these lines of changes restores the claim. Their values are assumed, and a run confirms each line:"
        }
    };
    let line = |Remedy { changes, worst }: &Remedy| {
        format!("{changes}: worst error bound {}", bound(worst))
    };
    [lead.into()].into_iter().chain(remedies.iter().map(line)).collect()
}
