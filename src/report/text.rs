//! A verification as plain text.

use super::sentences::{self, paper};
use crate::study::Verification;
use crate::table::{align, wrap};

/// The verdict and all that explains it, in lines of at most `width` columns where they can break.
///
/// For the paper's own scenario it answers four questions, and leaves the rest to the report.
pub fn text(found: &Verification, width: usize) -> String {
    let paragraphs =
        if found.presets.is_empty() { of_own_rig(found, width) } else { of_paper(found, width) };
    paragraphs.join("\n")
}

fn answer<const N: usize>(
    paper::Answer { question, lead, rows, note }: paper::Answer<N>,
    width: usize,
) -> String {
    let opening = wrap::labelled("", format!("{question} {lead}").trim_end(), width);
    format!("{opening}{}\n{}", align(&rows, width).join("\n"), wrap::labelled("", &note, width))
}

fn of_paper(found: &Verification, width: usize) -> Vec<String> {
    let reasons = paper::reasons(found);
    let why_not =
        (!reasons.is_empty()).then(|| wrap::labelled("", &format!("Why not? {reasons}"), width));
    let others =
        [answer(paper::statements(found), width), answer(paper::instruments(found), width)];
    [answer(paper::rigs(found), width)].into_iter().chain(why_not).chain(others).collect()
}

fn of_own_rig(found: &Verification, width: usize) -> Vec<String> {
    let wrap = |label: &str, text: &str| wrap::labelled(label, text, width);
    let mut paragraphs =
        vec![wrap("", &sentences::verdict(found)) + &wrap("", &sentences::caveat(found))];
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
    paragraphs
}
