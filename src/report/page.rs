//! The report: one HTML page that needs no other file. maud escapes all that users wrote.

use maud::{Markup, html};

use super::markup::{self, document, named, running, table, warning_entries};
use super::sentences::paper;
use super::{diagram, sentences};
use crate::diagnostic::{Warning, printable};
use crate::plot::Drawing;
use crate::scenario::Scenario;
use crate::study::{Budget, Contribution, Index, Verification};
use crate::table::Cell;
use crate::table::budget::gum_cells;
use crate::units::number::{counted, exact, rounded};

/// The stem of the figure that the page leads with.
pub(super) const CLAIM_MAP: &str = "claim-map";

/// The stem of the figure that goes with the table of instruments.
pub(super) const RIVALS: &str = "rivals";

/// A figure with its file's name and its SVG.
pub(crate) struct FigureFile {
    pub(super) name: String,
    pub(super) drawing: Drawing,
    pub(super) svg: String,
}

/// All that is shown of a verification but the rows of its sweep.
pub(crate) struct Illustrated {
    pub(super) scenario: Scenario,
    pub(crate) verification: Verification,
    pub(super) warnings: Vec<Warning>,
    pub(crate) figures: Vec<FigureFile>,
}

pub(super) fn page(
    Illustrated { scenario, verification: found, warnings, figures }: &Illustrated,
) -> String {
    let title = printable(scenario.title().unwrap_or("Verification of an accuracy claim"));
    let telling = || figures.iter().filter(|figure| !figure.drawing.is_flat);
    let with_stem = |stem: &str| html! { @for own in telling().filter(|own| own.name.starts_with(stem)) { (figure(own)) } };
    let is_placed =
        |own: &&FigureFile| [CLAIM_MAP, RIVALS].iter().any(|stem| own.name.starts_with(stem));
    let others: Vec<_> = telling().filter(|own| !is_placed(own)).collect();
    let body = html! {
        @if found.presets.is_empty() {
            (verdict(found, Some(sentences::caveat(found))))
            (with_stem(CLAIM_MAP))
        } @else {
            (rigs(found))
            (with_stem(CLAIM_MAP))
            @let reasons = paper::reasons(found);
            @if !reasons.is_empty() { h2 { "Why not?" } p { (running(&reasons)) } }
            (answer(paper::statements_in_full(found)))
            (answer(paper::instruments(found)))
            p { (running(RIVALS_NOTE)) }
            div.single { (with_stem(RIVALS)) }
            h2 { "With lossless tuners and no strays" }
            p { (running(OTHER_PRESETS_NOTE)) }
            (verdict(found, None))
        }
        (failure(found))
        (facts(found, warnings))
        section { h2 { "The rig" } (diagram::rig(scenario, &found.worst)) }
        @if !others.is_empty() {
            h2 { "Figures" }
            div.figures { @for other in &others { (figure(other)) } }
        }
        (requirements(found))
        @if let Some(found) = &found.budget { (budget(found)) }
        (assumptions(found))
        (repeat(scenario))
    };
    document(&title, &body, None)
}

const RIGS_NOTE: &str = "The real tuners and switches have the losses of one measured tuner and one measured \
    relay. The improvements have assumed values. No whole bench has been built.";

const RIVALS_NOTE: &str = "Each column keeps what the one before has added, and the improved bench has its \
    resonator and its correction throughout. The analyser's and the I-V meter's errors have data-sheet sizes and \
    random phases, and the slotted line's are assumed. The method escapes the resonator's stray because K ignores \
    a lossless network on the generator's side. A rival that is calibrated behind its resonator would escape it too.";

const OTHER_PRESETS_NOTE: &str = "The rest of this page, results.csv and the exit status are about this rig. \
    `rollett verify --preset bench` gives the same for the real tuners, and likewise for every other preset.";

fn figure(FigureFile { drawing, svg, .. }: &FigureFile) -> Markup {
    markup::figure(drawing, svg)
}

/// A table whose first row is its header.
fn headed<const N: usize>(rows: &[[String; N]]) -> Markup {
    html! { @if let [header, rows @ ..] = rows { (table(header, rows)) } }
}

fn answer<const N: usize>(
    paper::Answer { question, lead, rows, note }: paper::Answer<N>,
) -> Markup {
    html! {
        h2 { (question) }
        @if !lead.is_empty() { p { (running(&lead)) } }
        (headed(&rows))
        p { (running(&note)) }
    }
}

fn rigs(found: &Verification) -> Markup {
    let paper::Answer { question, lead, rows, note } = paper::rigs(found);
    html! {
        div.verdict.several {
            p.lead { (running(question)) }
            p { (running(&lead)) }
            (headed(&rows))
        }
        p { (running(&note)) " " (RIGS_NOTE) }
    }
}

fn verdict(found: &Verification, caveat: Option<String>) -> Markup {
    html! {
        div class={ "verdict " (found.worst.verdict) } {
            p.lead { (running(&sentences::verdict(found))) }
            @if let Some(caveat) = caveat { p { (running(&caveat)) } }
        }
    }
}

fn failure(found: &Verification) -> Markup {
    html! {
        @if let Some(causes) = sentences::causes(found) { p { (running(&causes)) } }
        @if let [lead, remedies @ ..] = sentences::remedies(found).as_slice() {
            p { (running(lead)) }
            ul { @for remedy in remedies { li { (running(remedy)) } } }
        }
    }
}

fn facts(found: &Verification, warnings: &[Warning]) -> Markup {
    html! {
        dl {
            @for (heading, list) in sentences::trouble_in_words(found) { dt { (heading) } dd { (running(&list)) } }
            (warning_entries(warnings))
        }
        p.aside {
            "These are simulated results. The bound is the error that "
            "the stated share of trials keeps within; a trial without an estimate counts as an infinite error."
        }
    }
}

fn requirements(found: &Verification) -> Markup {
    let rows = sentences::requirement_rows(found);
    let row = |[key, assumed, limit]: &[String; 3]| {
        [named(key), key.clone(), assumed.clone(), limit.clone()]
    };
    html! {
        section {
            h2 { "Requirements" }
            @if let [[source, assumed, limit], rows @ ..] = rows.as_slice() {
                (table([source, "Key", assumed, limit], rows.iter().map(row)))
            }
            p { (running(&sentences::requirement_notes(found).join(" "))) }
        }
    }
}

fn budget(budget: &Budget) -> Markup {
    let index = |Index { value, low, high }| match value.is_nan() {
        true => String::new(),
        false => format!("{value:.3} ±{:.3}", ((high - low) * 500.0).ceil() / 1000.0),
    };
    let shown = |cell: Cell| match cell.number() {
        Some(f64::INFINITY) => "∞".into(),
        Some(number) if !number.is_nan() => exact(rounded(number, 3)),
        _ => cell.to_string(),
    };
    let row = |line: &Contribution| {
        let [uncertainty, share] = [line.uncertainty, line.share].map(Cell::percent).map(shown);
        let [_, distribution, divisor, sensitivity, freedom] = gum_cells(line).map(shown);
        let stated = line.stated.map_or(String::new(), |size| line.unit.show_rounded(size, 4));
        let [first, total] = [line.sobol_first, line.sobol_total].map(index);
        [
            named(line.source),
            stated,
            distribution,
            divisor,
            sensitivity,
            uncertainty,
            share,
            freedom,
            first,
            total,
        ]
    };
    let headings = [
        "Source",
        "Stated",
        "Distribution",
        "Divisor",
        "Sensitivity (% per stated unit)",
        "u (%)",
        "Share (%)",
        "Degrees of freedom",
        "Sobol, first",
        "Sobol, total",
    ];
    let words = html! { @for sentence in sentences::budget(budget) { p { (running(&sentence)) } } };
    html! {
        section {
            h2 { "Uncertainty budget at the worst point" }
            @if budget.is_mostly_bias() { (words) }
            @if !budget.contributions.is_empty() {
                (table(headings, budget.contributions.iter().map(row)))
            }
            @if !budget.is_mostly_bias() { (words) }
        }
    }
}

fn assumptions(found: &Verification) -> Markup {
    let rows = found.assumptions.iter().map(|input| {
        [
            named(input.key),
            input.key.into(),
            input.value.clone(),
            sentences::origin_name(input.origin).into(),
        ]
    });
    html! { section { h2 { "Assumptions" } (table(["Quantity", "Key", "Value", "Origin"], rows)) } }
}

fn repeat(scenario: &Scenario) -> Markup {
    let plan = scenario.plan();
    html! {
        h2 { "To repeat this run" }
        p {
            "It ran " (counted(scenario.point_count(), "point")) " with up to " (counted(plan.trials, "trial"))
            " each, on rollett " (crate::VERSION) " with seed " (plan.seed) ". In the folder that this page was saved to, "
            code { "rollett verify scenario.toml" } " repeats it. The same run has the fingerprint "
            code { (scenario.fingerprint()) } ", which covers the content of any file that it names."
        }
    }
}
