//! The report: one HTML page that needs no other file. maud escapes all that users wrote.

use maud::{Markup, html};

use super::markup::{self, Section, document, named, running, sections, table, warning_entries};
use super::sentences::paper::{PlainAnswer, Topic};
use super::sentences::paper_in_full;
use super::{diagram, sentences};
use crate::diagnostic::{Warning, printable};
use crate::plot::Drawing;
use crate::scenario::{Key, Scenario};
use crate::study::{Budget, Contribution, Index, Verification};
use crate::table::Cell;
use crate::table::budget::gum_cells;
use crate::units::Unit;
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
    let with_stem = |stem: &str| {
        let file = telling().find(|file| file.name.starts_with(stem))?;
        Some(figure(file))
    };
    let is_placed =
        |file: &&FigureFile| [CLAIM_MAP, RIVALS].iter().any(|stem| file.name.starts_with(stem));
    let others: Vec<_> = telling().filter(|file| !is_placed(file)).collect();
    let map =
        with_stem(CLAIM_MAP).map(|map| ("Where the claim holds", html! { p { (MAP_LEAD) } (map) }));
    let rig = ("The rig", diagram::rig(scenario, &found.worst));

    let mut parts: Vec<Section> = Vec::new();
    let opening = if let Some(answer) = PlainAnswer::of(found) {
        let first = [answer.trade_off(), answer.limits()].into_iter().chain(answer.reasons());
        parts.extend(first.chain([answer.remedies()]).map(topic).chain(map));
        parts.extend([answer.origins(), paper_in_full::statements(found)].map(topic));
        let (heading, instruments) = topic(paper_in_full::instruments(found));
        parts.push((heading, html! { (instruments) div.single { @if let Some(rivals) = with_stem(RIVALS) { (rivals) } } }));
        let in_detail = html! { p { (running(OTHER_PRESETS_NOTE)) } (verdict(found)) (facts(found, warnings)) (rig.1) };
        parts.push(("The ideal bench in detail", in_detail));
        parts.push(requirements(found));
        html! { div.verdict.several { p.lead { (running(&answer.headline())) } (topic(answer.benches()).1) } }
    } else {
        parts.extend([requirements(found)].into_iter().chain(map).chain([rig]));
        html! {
            (verdict(found))
            p { (markup::unbroken(&sentences::rig_of_verdict(found))) }
            p { (running(&sentences::caveat(found))) }
            (facts(found, warnings))
        }
    };
    let more_figures = html! { div.figures { @for other in &others { (figure(other)) } } };
    parts.extend((!others.is_empty()).then_some(("More figures", more_figures)));
    parts.extend(found.budget.as_ref().map(budget));
    parts.extend([assumptions(found), repeat(scenario)]);
    document(&title, &html! { (opening) (sections(&parts)) }, None)
}

const MAP_LEAD: &str = "Each test point is placed by the unknown's resistance, and by the reactance that is in series with it. \
    The colour is the error bound there. A point is undecided if its bound is too near the limit for the simulation to tell.";

const OTHER_PRESETS_NOTE: &str = "The rest of this page is about the ideal bench, as are the file results.csv and the command's exit status. \
    `rollett verify --preset practical` gives the same detail for the bench with the four remedies.";

const BUDGET_LEAD: &str = "This table shows how much each source adds to the uncertainty, in the layout of the GUM \
    (the Guide to the Expression of Uncertainty in Measurement). A source's standard uncertainty is its sensitivity times its stated size, over the divisor. \
    The two Sobol indices are its share of the variance as Monte Carlo finds it, as a fraction of 1: alone, and with its interactions with other sources.";

fn figure(FigureFile { drawing, svg, .. }: &FigureFile) -> Markup {
    markup::figure(drawing, svg)
}

fn topic(Topic { heading, text, list, across, table: rows }: Topic) -> Section {
    let content = html! {
        p { (running(&text)) }
        @if !list.is_empty() { ul { @for item in &list { li { (running(item)) } } } }
        @if let [header, rows @ ..] = rows.as_slice() { (markup::spanned_table(across, header, rows)) }
    };
    (heading, content)
}

/// The verdict with its bound, and for a failure its cause and remedy.
fn verdict(found: &Verification) -> Markup {
    html! {
        div class={ "verdict " (found.worst.verdict) } {
            p.lead { (running(&sentences::verdict(found))) }
            p { (running(&sentences::definition(found))) }
            (failure(found))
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
            "A trial is one simulated measurement. A trial that gives no result counts as an infinite error. "
            "The confidence interval of a bound says how far it could move with other random draws. "
            "A point is undecided if that interval includes the claim's limit. DUT stands for the device under test, which is the unknown."
        }
    }
}

/// A source's name, spelt out where its limit could be taken for another's.
fn source_in_words(key: &str) -> String {
    match Key::named(key) {
        Ok(Key::Nonlinearity) => {
            "Smooth compression of all six readings alike (not a datasheet's linearity)".into()
        }
        Ok(Key::Linearity) => "Meter linearity, as on a datasheet".into(),
        Ok(Key::Residual) => "Reflection |Γ| that is left after tuning".into(),
        Ok(Key::TunerLoss) => {
            "Each tuner's loss on the side that faces the part, into a matched load".into()
        }
        Ok(Key::TunerFarLoss) => {
            "Each tuner's loss on its other side (a datasheet gives the sum of both sides)".into()
        }
        _ => named(key),
    }
}

/// A key's value, with the words spelt out that make sense only in a scenario file.
fn value_in_words(key: &str, value: &str) -> String {
    match (Key::named(key), value) {
        (Ok(Key::Mode), "each") => "retuned for each reading",
        (Ok(Key::Mode), "once") => "tuned once, for the direct arm",
        (Ok(Key::TunerVswr), "unlimited") => "can match any VSWR",
        (Ok(key), "none") if key.unit() == Unit::Decibel => "perfect",
        _ => value,
    }
    .into()
}

fn requirements(found: &Verification) -> Section {
    let rows = sentences::requirement_rows(found);
    let row = |[key, assumed, limit]: &[String; 3]| {
        [source_in_words(key), key.clone(), value_in_words(key, assumed), limit.clone()]
    };
    let content = html! {
        @if let [[source, assumed, limit], rows @ ..] = rows.as_slice() {
            p { (sentences::REQUIREMENTS_LEAD) " A key is the source's name in a scenario file. The holder carries the part, and the fixture is all that the unknown, the standard and the direct connection have in common." }
            (table([source, "Key", assumed, limit], rows.iter().map(row)))
        }
        @for note in sentences::requirement_notes(found) { p { (running(&note)) } }
    };
    ("The limit on each source of error", content)
}

fn budget(budget: &Budget) -> Section {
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
        "Stated size",
        "Distribution",
        "Divisor",
        "Sensitivity (% per stated unit)",
        "Standard uncertainty (%)",
        "Share of the variance (%)",
        "Degrees of freedom",
        "Sobol index, alone",
        "Sobol index, with interactions",
    ];
    let words = html! { @for sentence in sentences::budget(budget) { p { (running(&sentence)) } } };
    let content = html! {
        @if budget.is_mostly_bias() { (words) }
        @if !budget.contributions.is_empty() {
            p { (BUDGET_LEAD) }
            (table(headings, budget.contributions.iter().map(row)))
        }
        @if !budget.is_mostly_bias() { (words) }
    };
    ("Uncertainty budget at the worst test point", content)
}

fn assumptions(found: &Verification) -> Section {
    let rows = found.assumptions.iter().map(|input| {
        [
            source_in_words(input.key),
            input.key.into(),
            value_in_words(input.key, &input.value),
            sentences::origin_name(input.origin).into(),
        ]
    });
    ("Assumptions", table(["Quantity", "Key", "Value", "Where the value comes from"], rows))
}

fn repeat(scenario: &Scenario) -> Section {
    let plan = scenario.plan();
    let content = html! {
        p {
            "It ran " (counted(scenario.point_count(), "test point")) " with up to " (counted(plan.trials, "trial"))
            " each, on rollett " (crate::VERSION) " with seed " (plan.seed) ". In the folder that this page was saved to, "
            code { "rollett verify scenario.toml" } " repeats it. The run's fingerprint is "
            code { (scenario.fingerprint()) } ": a hash of the scenario and of every file that the scenario names."
        }
    };
    ("To repeat this run", content)
}
