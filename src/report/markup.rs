//! The parts that all pages share. maud escapes whatever users wrote.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::diagnostic::Warning;
use crate::plot::Drawing;
use crate::table::words::{capitalised, in_words};
use crate::table::wrap;

/// A whole page under its title. The browser is told to load nothing for it, and to run no script
/// unless `script` is given.
pub(super) fn document(title: &str, body: &Markup, script: Option<&'static str>) -> String {
    let scripts = if script.is_some() { "; script-src 'unsafe-inline'" } else { "" };
    let policy = format!("default-src 'none'; style-src 'unsafe-inline'; img-src data:{scripts}");
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(policy);
                link rel="icon" href="data:,";
                title { (title) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { (title) }
                (body)
                @if let Some(script) = script { script type="module" { (PreEscaped(script)) } }
            }
        }
    };
    page.into_string()
}

/// A drawing, given with its SVG. A screen reader gets its title and remark.
pub(super) fn figure(drawing: &Drawing, svg: &str) -> Markup {
    // A narrow screen scrolls the figure rather than shrink its text, for which the style needs the width.
    html! {
        p.sideways { "Scroll sideways for the rest of the figure." }
        figure.drawn role="img" aria-label={ (drawing.title) ". " (drawing.remark) } style={ "--width:" (drawing.width) "px" } {
            (PreEscaped(svg))
        }
    }
}

/// A heading and what stands under it.
pub(super) type Section = (&'static str, Markup);

/// A list of contents, then the sections.
pub(super) fn sections(sections: &[Section]) -> Markup {
    let numbered = || (1..).zip(sections);
    html! {
        nav aria-label="Contents" {
            strong { "Contents" }
            ol { @for (number, (heading, _)) in numbered() { li { a href={ "#section-" (number) } { (heading) } } } }
        }
        @for (number, (heading, content)) in numbered() { section id={ "section-" (number) } { h2 { (heading) } (content) } }
    }
}

/// A key in words, for a table.
pub(super) fn named(key: &str) -> String {
    capitalised(&in_words(key))
}

/// Text in which backticks mark code.
pub(super) fn running(text: &str) -> Markup {
    let is_paired = text.matches('`').count().is_multiple_of(2);
    html! {
        @for (position, part) in text.split(|c| c == '`' && is_paired).enumerate() {
            @if position % 2 == 1 { code { (part) } } @else { (unbroken(part)) }
        }
    }
}

/// Text whose numbers stay on one line with their units.
pub(super) fn unbroken(text: &str) -> Markup {
    html! {
        @for piece in wrap::pieces(text) {
            @let words = piece.trim_end();
            @if words.contains(' ') && words.len() < 32 { span.whole { (words) } (piece[words.len()..]) } @else { (piece) }
        }
    }
}

/// A table that scrolls sideways where the page is too narrow for it. Its cells are [`running`] text.
pub(super) fn table(
    header: impl IntoIterator<Item: AsRef<str>>,
    rows: impl IntoIterator<Item: IntoIterator<Item: AsRef<str>>>,
) -> Markup {
    spanned_table("", header, rows)
}

/// The same with a heading `across` all columns but the first, unless that is empty.
pub(super) fn spanned_table(
    across: &str,
    header: impl IntoIterator<Item: AsRef<str>>,
    rows: impl IntoIterator<Item: IntoIterator<Item: AsRef<str>>>,
) -> Markup {
    let header = Vec::from_iter(header);
    html! {
        div.table { table {
            thead {
                @if !across.is_empty() { tr { td {} th scope="colgroup" colspan=(header.len() - 1) { (across) } } }
                tr { @for name in &header { th scope="col" { (name.as_ref()) } } }
            }
            tbody { @for row in rows { tr { @for cell in row { td { (running(cell.as_ref())) } } } } }
        } }
    }
}

/// Entries for a `dl`: each warning with its remedy.
pub(super) fn warning_entries(warnings: &[Warning]) -> Markup {
    html! {
        @for warning in warnings { dt { "Warning" } dd { (warning.message()) ". What to do: " (warning.remedy()) "." } }
    }
}
