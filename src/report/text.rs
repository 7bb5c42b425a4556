//! A verification as plain text.

use super::sentences;
use crate::study::Verification;
use crate::table::{align, wrap};

/// The verdict and all that explains it, in lines of at most `width` columns where they can break.
pub fn text(found: &Verification, width: usize) -> String {
    let wrap = |label: &str, text: &str| wrap::labelled(label, text, width);
    let mut paragraphs = Vec::new();
    let mut verdict = wrap("", &sentences::verdict(found));
    if found.presets.is_empty() {
        verdict += &wrap("", &sentences::caveat(found));
    } else {
        let table = align(&sentences::preset_rows(found), width).join("\n");
        paragraphs.push(format!("{}{table}\n", wrap("", &sentences::presets_lead(found))));
        paragraphs.push(wrap("", sentences::PRESETS_NOTE));
    }
    paragraphs.push(verdict);
    paragraphs.extend(sentences::causes(found).map(|text| wrap("", &text)));
    if let [lead, remedies @ ..] = sentences::remedies(found).as_slice() {
        paragraphs.push(
            wrap("", lead) + &String::from_iter(remedies.iter().map(|line| wrap("- ", line))),
        );
    }
    let facts = sentences::facts(found).into_iter();
    paragraphs.push(facts.map(|(heading, text)| wrap(&format!("{heading:17}"), &text)).collect());
    let requirements = sentences::requirement_rows(found);
    paragraphs
        .extend((!requirements.is_empty()).then(|| align(&requirements, width).join("\n") + "\n"));
    paragraphs.push(wrap("", &sentences::requirement_notes(found).join(" ")));
    paragraphs.join("\n")
}
