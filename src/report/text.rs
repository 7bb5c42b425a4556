//! A verification as plain text.

use super::sentences;
use super::sentences::paper::{PlainAnswer, Topic};
use crate::study::Verification;
use crate::table::{align, wrap};

/// The verdict and all that explains it, in lines of at most `width` columns where they can break.
///
/// For the paper's own scenario it gives the answer and the trade-off, and leaves the rest to the report.
pub fn text(found: &Verification, width: usize) -> String {
    match PlainAnswer::of(found) {
        Some(answer) => of_paper(&answer, width),
        None => of_own_rig(found, width),
    }
    .join("\n")
}

fn topic(Topic { heading, text, list, across, table }: Topic, width: usize) -> String {
    let opening = if heading.is_empty() { text } else { format!("{heading}. {text}") };
    let mut lines = wrap::labelled("", &opening, width);
    lines.extend(list.iter().map(|item| wrap::labelled("- ", item, width)));
    if let Some(header) = table.first() {
        lines.push('\n');
        if !across.is_empty() {
            lines += &wrap::labelled(&" ".repeat(header[0].len() + 2), across, width);
        }
        lines.extend(align(&table, width).into_iter().map(|line| line + "\n"));
    }
    lines
}

fn of_paper(answer: &PlainAnswer<'_>, width: usize) -> Vec<String> {
    let later = [answer.remedies(), answer.trade_off(), answer.limits(), answer.origins()];
    let topics = [answer.benches()].into_iter().chain(answer.reasons()).chain(later);
    let headline = wrap::labelled("", &answer.headline(), width);
    [headline].into_iter().chain(topics.map(|part| topic(part, width))).collect()
}

fn of_own_rig(found: &Verification, width: usize) -> Vec<String> {
    let wrap = |label: &str, text: &str| wrap::labelled(label, text, width);
    let mut paragraphs =
        vec![wrap("", &sentences::verdict(found)), wrap("", &sentences::definition(found))];
    paragraphs.extend(sentences::causes(found).map(|text| wrap("", &text)));
    if let [lead, remedies @ ..] = sentences::remedies(found).as_slice() {
        paragraphs.push(
            wrap("", lead) + &String::from_iter(remedies.iter().map(|line| wrap("- ", line))),
        );
    }
    paragraphs
        .push(wrap("", &sentences::rig_of_verdict(found)) + &wrap("", &sentences::caveat(found)));
    let facts = sentences::facts(found).into_iter();
    paragraphs.push(facts.map(|(heading, text)| wrap(&format!("{heading:18}"), &text)).collect());
    let requirements = sentences::requirement_rows(found);
    if !requirements.is_empty() {
        paragraphs.push(wrap("", sentences::REQUIREMENTS_LEAD));
        paragraphs.push(
            align(&Vec::from_iter(requirements.into_iter().map(Vec::from)), width).join("\n")
                + "\n",
        );
    }
    paragraphs.push(wrap("", &sentences::requirement_notes(found).join(" ")));
    paragraphs
}
