//! The page of a comparison. It reads without its script, which only sorts and narrows.

mod columns;
mod panels;

use maud::{Markup, PreEscaped, html};

use super::markup::{document, figure, named, table, unbroken, warning_entries};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, Warning, printable};
use crate::plot::Plot;
use crate::scenario::Scenario;
use crate::sorting::CompactSort;
use crate::table::grid::keys_per;
use crate::table::words::capitalised;
use crate::table::{Column, Measure, Table, brief_limit};
use crate::units::Unit;
use crate::units::number::{counted, grouped};
use columns::{PageColumn, sample_of};

/// The rows that the table shows at first. A browser lays out thousands too slowly.
const FIRST_ROWS: usize = 50;

/// A table with more columns is printed on its side, with upright headings.
const MOST_PRINTED_COLUMNS: usize = 8;

/// The most designs that get a bar each.
const MOST_BARS: usize = 40;

/// The longest scenario that the page quotes, in lines.
const LONGEST_QUOTE: usize = 150;

/// What the page of a comparison shows.
pub(crate) struct ComparisonPage<'a> {
    /// From [`Table::of_comparison`].
    pub(crate) results: &'a Table,
    /// How many designs hold, and which to choose. The first is the headline.
    pub(crate) findings: &'a [String],
    /// From [`Table::of_influences`].
    pub(crate) influence: Option<&'a Table>,
    /// What that table means.
    pub(crate) specification: &'a [String],
    /// Why there are no shares, or no limits.
    pub(crate) obstacles: &'a [Warning],
    /// Which rig was run, and what it takes as ideal.
    pub(crate) rig: &'a [String],
    pub(crate) warnings: &'a [Warning],
    /// `None` if several were compared.
    pub(crate) scenario: Option<&'a Scenario>,
}

fn drawn(plot: &Plot, table: &Table) -> Result<Markup> {
    // The page names its rig once, at the top.
    let drawing = plot.drawing(&table.clone().with_rig(""))?;
    Ok(html! { div.single { (figure(&drawing, &drawing.to_svg()?)) } })
}

/// Whether the designs are the values of one key, or all combinations of those of two.
fn is_per_keys(results: &Table) -> bool {
    let rows = Vec::from_iter(results.rows());
    let rows = Vec::from_iter(rows.iter().map(Vec::as_slice));
    keys_per(results.columns(), &rows).is_some_and(|keys| keys.len() <= 2)
}

impl ComparisonPage<'_> {
    /// One page that needs no other file.
    pub(crate) fn to_html(&self) -> Result<String> {
        let sample = sample_of(self.results);
        let results = sample.as_ref().unwrap_or(self.results);
        let columns = PageColumn::all_of(results);
        let find = |measure| columns.iter().rfind(|column| column.measure == Some(measure));
        let (bounds, verdicts) =
            find(Measure::Bound).zip(find(Measure::Verdict)).ok_or_else(|| {
                Error::input("this is not the table of a comparison", "give one that compare wrote")
            })?;
        let cost = results.columns().iter().find(|column| column.is_cost).map(Column::name);
        let panels = panels::panels(results, (&columns, verdicts), self.influence)?;
        let data = serde_json::json!({ "columns": columns, "cost": cost, "bound": bounds.name, "verdict": verdicts.name, "rows": FIRST_ROWS });

        let body = html! {
            (self.summary(verdicts))
            @if sample.is_some() {
                p.aside {
                    "The figures and the table of designs show " (grouped(results.len() as u64)) " of the "
                    (grouped(self.results.len() as u64)) ": a random sample, the best, and any on the front. "
                    code { "results.csv" } " has them all."
                }
            }
            @if let Some(cost) = cost {
                section { h2 { "What each cost can buy" } (drawn(&Plot::new(cost), results)?) }
            } @else if is_per_keys(results) {
                section { h2 { "The trade-off" } (drawn(&Plot::default(), results)?) }
            } @else if results.len() <= MOST_BARS {
                section { h2 { "The designs, best first" } (drawn(&Plot::new("design"), results)?) }
            }
            (self.influence()?)
            div #designs {
                @if !panels.is_empty() { (self.panels(&panels)) }
                (designs(&columns, bounds))
            }
            (self.repeat())
            // An escaped "<" is the same JSON, and cannot end the element.
            script #data type="application/json" { (PreEscaped(data.to_string().replace('<', "\\u003c"))) }
        };
        let title = self.scenario.and_then(Scenario::title).map(printable);
        let title =
            title.map_or("Comparison of designs".into(), |title| format!("Designs: {title}"));
        Ok(document(&title, &body, Some(include_str!("page.js"))))
    }

    fn summary(&self, verdicts: &PageColumn) -> Markup {
        let colour = if let [only] = &verdicts.labels[..] { only } else { "several" };
        let percent = |number: f64| Unit::Ratio.show(Unit::Ratio.of_column(number));
        let [limit, coverage] = self.results.claim().map(|number| number.map(percent));
        html! {
            div class={ "verdict " (colour) } {
                @for (index, finding) in self.findings.iter().enumerate() { p.lead[index == 0] { (unbroken(finding)) } }
            }
            p {
                "A design is one choice of parts for the rig. Its error bound is the error that "
                (coverage.as_deref().unwrap_or("the stated share")) " of simulated measurements stay within, at the design's worst test point. "
                "The claim holds if that bound, with its confidence interval, is within "
                (limit.as_deref().unwrap_or("the design's limit")) "."
                @if self.results.columns().iter().any(|column| column.is_cost) {
                    " A design is on the Pareto front if no other is both as cheap and as accurate."
                }
            }
            p { (unbroken(&self.rig.join(" "))) }
            @if !self.warnings.is_empty() { dl { (warning_entries(self.warnings)) } }
        }
    }

    fn influence(&self) -> Result<Markup> {
        let has_shares =
            |table: &&Table| table.numbers_of(Measure::Share).iter().any(|share| share.is_finite());
        let limits = self.influence.map(specification_rows).unwrap_or_default();
        let bars = self
            .influence
            .filter(has_shares)
            .map(|table| drawn(&Plot::default(), table))
            .transpose()?;
        Ok(html! {
            @if bars.is_some() || !limits.is_empty() || !self.specification.is_empty() || !self.obstacles.is_empty() {
                section #specification {
                    h2 { "Influence and specification" }
                    @if let Some(bars) = bars { (bars) }
                    @if !limits.is_empty() { (table(["Quantity", "Key", "Values to keep to"], limits)) }
                    @for sentence in self.specification { p { (unbroken(sentence)) } }
                    @for obstacle in self.obstacles {
                        p.aside { (capitalised(obstacle.message())) ". To get that, " (obstacle.remedy()) "." }
                    }
                }
            }
        })
    }

    fn panels(&self, panels: &[Markup]) -> Markup {
        html! {
            h2 { "The error bound against each key" }
            p.legend {
                "Each marker is one design: " span.holds { "●" } " holds, " span.undecided { "◆" } " undecided, "
                span.fails { "▲" } " fails."
                @if self.results.claim.limit.is_some() { " The dashed line is the limit." }
                span.controls hidden { " Narrow a range to see what remains; the other designs turn pale." }
            }
            div.controls #status hidden {
                p #share role="status" {}
                button #specify type="button" { "Narrow to the specification" }
                button #reset type="button" { "Reset" }
            }
            div.panels { @for panel in panels { (panel) } }
        }
    }

    fn repeat(&self) -> Markup {
        let Some(scenario) = self.scenario else { return html! {} };
        let (plan, toml) = (scenario.plan(), scenario.to_toml());
        html! {
            h2 { "To repeat this study" }
            p {
                "It ran " (counted(self.results.len() as u64, "design")) " with up to " (counted(plan.trials, "trial"))
                " at each point, on rollett " (crate::VERSION) " with seed " (plan.seed) ". In this page's folder, run "
                code { "rollett compare scenario.toml" } "."
            }
            @if toml.lines().count() <= LONGEST_QUOTE { pre { (toml) } }
        }
    }
}

/// Each key that the influence table limits, with its limits.
fn specification_rows(influence: &Table) -> Vec<[String; 3]> {
    let [keys, from, to] = [Measure::Key, Measure::KeepFrom, Measure::KeepTo]
        .mapped(|measure| influence.texts_of(measure));
    let limited = (0..keys.len()).filter(|&row| !from[row].is_empty() || !to[row].is_empty());
    let row = |row: usize| {
        let [from, to] = [from, to].map(|limits| brief_limit(&limits[row]));
        let values = if from == to { from } else { format!("{from} to {to}") };
        [named(&keys[row]), keys[row].to_string(), values]
    };
    limited.map(row).collect()
}

/// The table, with the least bounds first.
fn designs(columns: &[PageColumn], bounds: &PageColumn) -> Markup {
    let mut order: Vec<usize> = (0..bounds.levels.len()).collect();
    order.compact_sort_by_key(|&design| bounds.levels[design]);
    html! { div.wide[columns.len() > MOST_PRINTED_COLUMNS] {
        h2 { "The designs" }
        p #extent {
            @if order.len() > FIRST_ROWS {
                "The " (FIRST_ROWS) " designs with the smallest error bounds. " code { "results.csv" } " has them all."
            }
        }
        div.table { table {
            thead { tr { @for column in columns {
                th scope="col" aria-sort=[(column.name == bounds.name).then_some("ascending")] { span { (column.heading) } }
            } } }
            tbody { @for &design in order.iter().take(FIRST_ROWS) {
                tr { @for column in columns {
                    td class=[(column.measure == Some(Measure::Verdict)).then(|| column.label(design))] { (column.label(design)) }
                } }
            } }
        } }
        p.controls hidden { button #more type="button" { "Show more" } }
    } }
}
