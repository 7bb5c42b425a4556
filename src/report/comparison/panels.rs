//! A panel for each key, with the controls that narrow its range.

use maud::{Markup, PreEscaped, html};

use super::columns::PageColumn;
use crate::arrays::Mapped;
use crate::diagnostic::Result;
use crate::plot::live_panels::LivePanel;
use crate::scenario::Key;
use crate::study::Verdict;
use crate::table::{Measure, Table};
use crate::units::number::counted;

/// In the order that they are drawn. The few undecided designs lie on top.
const VERDICTS: [Verdict; 3] = [Verdict::Fails, Verdict::Holds, Verdict::Undecided];

/// The cells `keep_from` and `keep_to` of a key, if the influence table limits it.
fn kept(influence: Option<&Table>, key: Key) -> Option<[&str; 2]> {
    let [keys, from, to] = [Measure::Key, Measure::KeepFrom, Measure::KeepTo]
        .mapped(|measure| Some(influence?.texts_of(measure)));
    let row = keys?.iter().position(|name| name == key.name())?;
    let ends = [&*from?[row], &*to?[row]];
    (ends != ["", ""]).then_some(ends)
}

/// Two sliders over the values that the designs give a numeric key. `data-specified` is where the
/// specification puts each.
fn sliders(key: Key, column: &PageColumn, kept: Option<[&str; 2]>) -> Markup {
    let last = column.labels.len() - 1;
    let end = |side: usize| Some(key.unit().in_column(key.number(kept?[side]).ok()?));
    let specified = [
        end(0).map(|least| column.numbers.partition_point(|&number| number < least)),
        end(1)
            .map(|most| column.numbers.partition_point(|&number| number <= most).saturating_sub(1)),
    ];
    html! {
        @for ((word, level), specified) in [("From", 0), ("To", last)].into_iter().zip(specified) {
            label.slider {
                (word)
                input type="range" min="0" max=(last) value=(level) data-specified=[specified]
                    aria-label={ (column.heading) ", " (word.to_lowercase()) } autocomplete="off";
                output { (column.labels[level]) }
            }
        }
    }
}

/// Whether a key's values have no order: it is no number, or some designs lack its part.
fn is_choice(key: Key, column: &PageColumn) -> bool {
    !key.is_numeric() || column.numbers.iter().any(|number| number.is_nan())
}

/// A box to tick for each value of such a key.
fn boxes(key: Key, column: &PageColumn, kept: Option<[&str; 2]>) -> Markup {
    let is_named = |name: &str, level: usize| {
        let number = key.is_numeric().then(|| key.number(name).ok()).flatten();
        name == column.labels[level]
            || number.is_some_and(|number| key.unit().in_column(number) == column.numbers[level])
    };
    html! {
        @for (level, label) in column.labels.iter().enumerate() {
            @let specified = kept.map(|[names, _]| names.split(',').any(|name| is_named(name.trim(), level)));
            label.choice { input type="checkbox" checked data-specified=[specified] autocomplete="off"; (label) }
        }
    }
}

/// `columns` are those of the page, in which `verdicts` has each design's verdict.
pub(super) fn panels(
    results: &Table,
    (columns, verdicts): (&[PageColumn], &PageColumn),
    influence: Option<&Table>,
) -> Result<Vec<Markup>> {
    let mut panels = Vec::new();
    for panel in LivePanel::of_each_key(results)? {
        let of_key = &results.columns()[panel.column];
        let position = columns.iter().position(|column| column.name == of_key.name());
        let (Some(key), Some(position)) = (of_key.key(), position) else { continue };
        let markers = |verdict: Verdict| -> String {
            let rows = (0..results.len()).filter(|&row| verdicts.label(row) == verdict.name());
            rows.map(|row| panel.marker(row, verdict)).collect()
        };
        let (frame, column, kept) = (&panel.frame, &columns[position], kept(influence, key));
        let is_lacking = |&&level: &&usize| key.is_numeric() && !column.numbers[level].is_finite();
        let lacking = column.levels.iter().filter(is_lacking).count();
        panels.push(html! {
            div.panel data-column=(position) data-key=(key.name()) {
                figure role="img" aria-label=(frame.title) {
                    (PreEscaped(frame.to_svg()?))
                    svg viewBox={ "0 0 " (frame.width) " " (frame.height.ceil()) } {
                        @for verdict in VERDICTS { path class=(verdict.name()) d=(markers(verdict)) {} }
                    }
                }
                @if lacking > 0 {
                    p.aside { "Not drawn here: " (counted(lacking as u64, "design")) " without a finite value of this key, as when the part is left out." }
                }
                div.controls hidden {
                    @if is_choice(key, column) { (boxes(key, column, kept)) } @else { (sliders(key, column, kept)) }
                }
            }
        });
    }
    Ok(panels)
}
