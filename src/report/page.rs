//! The report: one HTML page that needs no other file. maud escapes all that users wrote.

use super::diagram;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::sentences;
use super::verification::{FigureFile, Illustrated};
use crate::diagnostic::{Warning, printable};
use crate::scenario::Scenario;
use crate::study::{Budget, Contribution, Index, Reach, Survival, Verdict, Verification};
use crate::table::wrap;
use crate::units::Unit;
use crate::units::number::{counted, exact, grouped, rounded};

/// The most resistances that the table of real tuners lists.
const REACHES: usize = 24;

pub(super) fn page(
    Illustrated { scenario, verification: found, warnings, figures }: &Illustrated,
) -> String {
    let title = printable(scenario.title().unwrap_or("Verification of an accuracy claim"));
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
                (verdict(found, warnings))
                section { h2 { "The rig" } (diagram::rig(scenario)) }
                @if !figures.is_empty() {
                    h2 { "Figures" }
                    div.figures {
                        @for FigureFile { drawing, svg, .. } in figures {
                            figure role="img" aria-label={ (drawing.title) ". " (drawing.remark) } { (PreEscaped(svg)) }
                        }
                    }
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

/// Text whose numbers stay on one line with their units.
fn running(text: &str) -> Markup {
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

fn verdict(found: &Verification, warnings: &[Warning]) -> Markup {
    html! {
        div class={ "verdict " (found.worst.verdict) } {
            p.lead { (running(&sentences::verdict(found))) }
            @if let Some(tuners) = sentences::tuners(found) { p { (running(&tuners)) } }
        }
        dl {
            @for (heading, list) in sentences::facts(found) { dt { (heading) } dd { (running(&list)) } }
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
    html! {
        section {
            h2 { "Requirements" }
            @if found.requirements.is_empty() {
                p { (sentences::without_requirements(found)) }
            } @else {
                p { "Each source is raised alone, with all others as assumed. The limits do not hold together." }
                (table(rows[0].each_ref().map(String::as_str), rows[1..].iter().cloned()))
            }
        }
        @if let Some(found) = found.survival.as_ref().filter(|survival| survival.by_resistance.len() > 1 && found.worst.verdict == Verdict::Holds) {
            (survival(found))
        }
    }
}

fn survival(survival: &Survival) -> Markup {
    let ohms = |value| Unit::Ohm.show_rounded(value, 3);
    let row = |reach: &Reach| {
        let held = format!("{} of {}", grouped(reach.held), grouped(reach.points));
        [ohms(reach.resistance), held, reach.reactance.map_or("none".into(), ohms)]
    };
    let stride = survival.by_resistance.len().div_ceil(REACHES);
    html! {
        section {
            h3 { "With " (Unit::Decibel.show(survival.loss)) " of loss in each tuner" }
            @if stride > 1 { p { "One resistance in " (stride) " is listed; summary.json has all." } }
            (table(
                ["Resistance", "Points that hold", "Largest added reactance of the grid that holds"],
                survival.by_resistance.iter().step_by(stride).map(row),
            ))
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
        [line.source.into(), uncertainty, share, index(line.sobol_first), index(line.sobol_total)]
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
        let origin = if input.from_paper {
            "the paper"
        } else if input.ideal {
            "assumed ideal"
        } else {
            "assumed"
        };
        [input.key.into(), input.value.clone(), origin.into()]
    });
    html! { section { h2 { "Assumptions" } (table(["Key", "Value", "Origin"], rows)) } }
}

fn repeat(scenario: &Scenario) -> Markup {
    let plan = scenario.plan();
    html! {
        h2 { "To repeat this run" }
        p {
            "It ran " (counted(scenario.point_count(), "point")) " with up to " (counted(plan.trials, "trial"))
            " each, on rollett " (crate::VERSION) " with seed " (plan.seed) ". Save the text below as "
            code { "scenario.toml" } " and run " code { "rollett verify scenario.toml" } ". The same run has the fingerprint "
            code { (scenario.fingerprint()) } ", which covers the content of any Touchstone file."
        }
        pre { (scenario.to_toml()) }
    }
}
