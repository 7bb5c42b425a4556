//! What every answer says of its rig.

use super::{bound, listed};
use crate::scenario::Key;
use crate::study::rig_description::{Extent, RigDescription};
use crate::study::strays::{FailureWithStrays, STRAYS};

/// The line that names the rig, then a sentence if the answer covers only one test point.
pub(super) fn rig(RigDescription { line, extent }: &RigDescription) -> Vec<String> {
    let caution = match extent {
        Extent::SeveralPoints => "",
        Extent::OnePoint => {
            "This result is for one test point only, and not for a range of parts or frequencies."
        }
        Extent::OnePointLikeStandard => {
            "This result is for one test point only, at which the unknown equals the standard. \
             Systematic errors cancel there, so other parts may do far worse. Sweep dut.resistance to see."
        }
    };
    [line, caution].into_iter().filter(|text| !text.is_empty()).map(String::from).collect()
}

/// `holder.capacitance = 20 fF and resonator.capacitance = 100 fF`, for the strays that `is_added` picks.
pub(super) fn strays(is_added: impl Fn(Key) -> bool) -> String {
    let added = STRAYS.iter().filter(|(key, _)| is_added(*key));
    listed(&Vec::from_iter(
        added.map(|(key, farads)| format!("{key} = {}", key.show_number(*farads))),
    ))
}

/// That stray capacitance overturns `answer`, which is like `this limit`.
pub(super) fn overturned(answer: &str, failure: Option<&FailureWithStrays>) -> Option<String> {
    let FailureWithStrays { added, worst } = failure?;
    Some(format!(
        "Stray capacitance would overturn {answer}. With an assumed {}, the claim fails, and the worst error bound is {}.",
        strays(|key| added.contains(&key)),
        bound(worst)
    ))
}
