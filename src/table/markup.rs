//! Tables for a paper, in Markdown or LaTeX. They are rounded as on a terminal, with headings in words.

use std::io::{self, BufWriter, Write};

use super::rounding::{shown, shown_positions};
use super::words::{capitalised, in_words};
use super::{Cell, Column, Measure};
use crate::diagnostic::printable;
use crate::scenario::Key;

#[derive(Clone, Copy)]
pub(super) enum Language {
    Markdown,
    Latex,
}

/// Text that Markdown shows as it is: with no emphasis, link, HTML, formula or new cell.
fn as_markdown(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        if r"\`*_[]<>|&~$@".contains(letter) {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    // A bare address would become a link.
    escaped.replace("://", r"\://").replace("www.", r"www\.")
}

/// Text that LaTeX sets as it is, with no package. Other scripts stay UTF-8.
fn as_latex(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        match letter {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', letter]),
            // After the \\ that ends a row, [ and * would be its options. The others form ligatures.
            '[' | '*' | '-' | '`' | '\'' => escaped.extend(['{', letter, '}']),
            '\\' => escaped += r"\textbackslash{}",
            '^' => escaped += r"\textasciicircum{}",
            '~' => escaped += r"\textasciitilde{}",
            '<' => escaped += r"\textless{}",
            '>' => escaped += r"\textgreater{}",
            '|' => escaped += r"\textbar{}",
            '"' => escaped += r#"\texttt{"}"#,
            'Ω' | '\u{2126}' => escaped += r"$\Omega$",
            'µ' | 'μ' => escaped += r"$\mu$",
            'σ' => escaped += r"$\sigma$",
            '−' => escaped += "$-$",
            '≤' => escaped += r"$\le$",
            '≥' => escaped += r"$\ge$",
            '∞' => escaped += r"$\infty$",
            _ => escaped.push(letter),
        }
    }
    escaped
}

impl Language {
    fn escaped(self, text: &str) -> String {
        match self {
            Self::Markdown => as_markdown(text),
            Self::Latex => as_latex(text),
        }
    }

    fn line(self, cells: impl Iterator<Item = String>) -> String {
        let cells = Vec::from_iter(cells.map(|cell| self.escaped(&cell)));
        match self {
            Self::Markdown => format!("| {} |", cells.join(" | ")),
            Self::Latex => format!(r"{} \\", cells.join(" & ")),
        }
    }
}

/// A cell with a key in words, and a number with its proper signs.
fn typeset(columns: &[Column], row: &[Cell], position: usize) -> String {
    let (column, text) = (&columns[position], shown(columns, row, position));
    let names_keys = (column.is(Measure::Source) || column.is(Measure::Key)) && !column.is_passed();
    match text.strip_prefix('-') {
        _ if names_keys && Key::named(&text).is_ok() => capitalised(&in_words(&text)),
        _ if !column.is_number() => text,
        Some(magnitude) => format!("−{}", magnitude.replace("inf", "∞")),
        None => text.replace("inf", "∞"),
    }
}

pub(super) struct Markup<W: Write> {
    out: BufWriter<W>,
    language: Language,
    positions: Vec<usize>,
    /// The lines that open the table, until they are written.
    head: Option<String>,
}

impl<W: Write> Markup<W> {
    pub(super) fn new(columns: &[Column], language: Language, out: W) -> Self {
        let positions = shown_positions(columns);
        let headings = language.line(positions.iter().map(|&at| printable(&columns[at].heading())));
        let alignments = |[left, right]: [&str; 2]| {
            String::from_iter(
                positions.iter().map(|&at| if columns[at].is_number() { right } else { left }),
            )
        };
        let head = match language {
            Language::Markdown => format!("{headings}\n|{}\n", alignments(["---|", "---:|"])),
            Language::Latex => format!(
                "\\begin{{tabular}}{{{}}}\n\\hline\n{headings}\n\\hline\n",
                alignments(["l", "r"])
            ),
        };
        Self { out: BufWriter::new(out), language, positions, head: Some(head) }
    }

    /// Writes a paragraph above the table.
    pub(super) fn caption(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "{}\n", self.language.escaped(text))
    }

    fn open(&mut self) -> io::Result<()> {
        self.out.write_all(self.head.take().unwrap_or_default().as_bytes())
    }

    pub(super) fn row(&mut self, columns: &[Column], cells: &[Cell]) -> io::Result<()> {
        self.open()?;
        let line = self.language.line(self.positions.iter().map(|&at| typeset(columns, cells, at)));
        writeln!(self.out, "{line}")
    }

    pub(super) fn close(&mut self) -> io::Result<()> {
        self.open()?;
        match self.language {
            Language::Markdown => Ok(()),
            Language::Latex => writeln!(self.out, "\\hline\n\\end{{tabular}}"),
        }
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
