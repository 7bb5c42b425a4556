//! The report: one HTML page that needs no other file. maud escapes all that users wrote.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::verification::{CLAIM_MAP, FigureFile, Illustrated};
use super::{diagram, sentences};
use crate::diagnostic::{Warning, printable};
use crate::scenario::Scenario;
use crate::study::{Budget, Contribution, Index, Verification};
use crate::table::words::{capitalised, in_words};
use crate::table::wrap;
use crate::units::number::{counted, exact, rounded};

pub(super) fn page(
    Illustrated { scenario, verification: found, warnings, figures }: &Illustrated,
) -> String {
    let title = printable(scenario.title().unwrap_or("Verification of an accuracy claim"));
    let telling = figures.iter().filter(|figure| !figure.drawing.is_flat);
    let (maps, others): (Vec<_>, Vec<_>) =
        telling.partition(|figure| figure.name.starts_with(CLAIM_MAP));
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:";
                link rel="icon" href="data:,";
                title { (title) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { (title) }
                @if found.presets.is_empty() {
                    (verdict(found, Some(sentences::caveat(found))))
                    @for map in &maps { (figure(map)) }
                } @else {
                    (presets(found))
                    @for map in &maps { (figure(map)) }
                    p { (running(sentences::PRESETS_NOTE)) }
                    h2 { "With lossless tuners" }
                    (verdict(found, None))
                }
                (failure(found))
                (facts(found, warnings))
                section { h2 { "The rig" } (diagram::rig(scenario)) }
                @if !others.is_empty() {
                    h2 { "Figures" }
                    div.figures { @for other in &others { (figure(other)) } }
                }
                (requirements(found))
                @if let Some(found) = &found.budget { (budget(found)) }
                (assumptions(found))
                (repeat(scenario))
            }
        }
    };
    page.into_string()
}

fn figure(FigureFile { drawing, svg, .. }: &FigureFile) -> Markup {
    html! { figure role="img" aria-label={ (drawing.title) ". " (drawing.remark) } { (PreEscaped(svg)) } }
}

/// A key in words, for a table.
fn named(key: &str) -> String {
    capitalised(&in_words(key))
}

/// Text in which backticks mark code.
fn running(text: &str) -> Markup {
    let is_paired = text.matches('`').count().is_multiple_of(2);
    html! {
        @for (position, part) in text.split(|c| c == '`' && is_paired).enumerate() {
            @if position % 2 == 1 { code { (part) } } @else { (unbroken(part)) }
        }
    }
}

/// Text whose numbers stay on one line with their units.
fn unbroken(text: &str) -> Markup {
    html! {
        @for piece in wrap::pieces(text) {
            @let words = piece.trim_end();
            @if words.contains(' ') && words.len() < 32 { span.whole { (words) } (piece[words.len()..]) } @else { (piece) }
        }
    }
}

fn table<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> Markup {
    html! {
        div.table { table {
            thead { tr { @for name in header { th scope="col" { (name) } } } }
            tbody { @for row in rows { tr { @for cell in row { td { (running(&cell)) } } } } }
        } }
    }
}

fn presets(found: &Verification) -> Markup {
    let rows = sentences::preset_rows(found);
    html! {
        div.verdict.several {
            p.lead { (running(&sentences::presets_lead(found))) }
            (table(rows[0].each_ref().map(String::as_str), rows[1..].iter().cloned()))
        }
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
            @for (heading, list) in sentences::facts_in_words(found) { dt { (heading) } dd { (running(&list)) } }
            @for warning in warnings { dt { "Warning" } dd { (warning.message()) ". What to do: " (warning.remedy()) "." } }
        }
        p.aside {
            "These are simulated results for the method of Filinyuk and Havrilov (2004). The bound is the error that "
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
    let index = |Index { value, low, high }| {
        format!("{value:.3} ±{:.3}", ((high - low) * 500.0).ceil() / 1000.0)
    };
    let row = |line: &Contribution| {
        let [uncertainty, share] =
            [line.uncertainty, line.share].map(|part| exact(rounded(100.0 * part, 3)));
        [named(line.source), uncertainty, share, index(line.sobol_first), index(line.sobol_total)]
    };
    html! {
        section {
            h2 { "Uncertainty budget at the worst point" }
            @if !budget.contributions.is_empty() {
                (table(["Source", "u (%)", "Share (%)", "Sobol, first", "Sobol, total"], budget.contributions.iter().map(row)))
            }
            @for sentence in sentences::budget(budget) { p { (running(&sentence)) } }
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
            " each, on rollett " (crate::VERSION) " with seed " (plan.seed) ". Save the text below as "
            code { "scenario.toml" } " and run " code { "rollett verify scenario.toml" } ". The same run has the fingerprint "
            code { (scenario.fingerprint()) } ", which covers the content of any file that it names."
        }
        pre { (scenario.to_toml()) }
    }
}
