//! Breaks running text into lines, for the terminal and for figures.

use textwrap::core::Fragment;
use textwrap::wrap_algorithms::wrap_first_fit;
use unicode_width::UnicodeWidthStr;

use crate::units::Unit;

/// Text in lines of `width` columns after a `label`, under which the later lines are indented.
pub(crate) fn labelled(label: &str, text: &str, width: usize) -> String {
    // A list breaks after its commas, and so keeps each value with its key and its unit.
    let items_fit = text.split(", ").all(|item| label.width() + item.width() < width);
    let is_list = items_fit && !label.is_empty() && !text.ends_with('.');
    let pieces =
        if is_list { text.split_inclusive(", ").map(String::from).collect() } else { pieces(text) };
    let room = width.saturating_sub(label.width()) as f64;
    let lines = lines(&pieces, room, |piece| piece.width() as f64);
    format!("{label}{}\n", lines.join(&format!("\n{}", " ".repeat(label.width()))))
}

/// Text in the pieces between which a line may break, each with its trailing space. A number
/// stays with its unit, and a key with its value.
pub(crate) fn pieces(text: &str) -> Vec<String> {
    let mut pieces: Vec<String> = Vec::new();
    for word in text.split_inclusive(' ') {
        let bare = word.trim_end_matches([' ', '.', ',', ':', ';', ')']);
        let is_symbol = |unit: &Unit| {
            *unit != Unit::Plain && bare.ends_with(unit.symbol()) && unit.scale(bare).is_some()
        };
        let belongs_to = |last: &String| {
            let follows_number = last.trim_end().ends_with(|c: char| c.is_ascii_digit());
            bare == "="
                || last.ends_with("= ")
                || (follows_number && Unit::ALL.iter().any(is_symbol))
        };
        match pieces.last_mut() {
            Some(last) if belongs_to(last) => *last += word,
            _ => pieces.push(word.into()),
        }
    }
    pieces
}

/// A piece with the width of its words and of its trailing space.
#[derive(Debug)]
struct Measured<'a>(&'a str, f64, f64);

impl Fragment for Measured<'_> {
    fn width(&self) -> f64 {
        self.1
    }

    fn whitespace_width(&self) -> f64 {
        self.2
    }

    fn penalty_width(&self) -> f64 {
        0.0
    }
}

/// Joins pieces into lines of `width`, in whatever unit `measure` gives.
pub(crate) fn lines(pieces: &[String], width: f64, measure: impl Fn(&str) -> f64) -> Vec<String> {
    let measured = pieces.iter().map(|piece| {
        let (words, space) = piece.split_at(piece.trim_end().len());
        Measured(piece, measure(words), measure(space))
    });
    let measured: Vec<Measured<'_>> = measured.collect();
    let line = |pieces: &[Measured<'_>]| {
        pieces.iter().map(|piece| piece.0).collect::<String>().trim_end().into()
    };
    wrap_first_fit(&measured, &[width])
        .into_iter()
        .filter(|pieces| !pieces.is_empty())
        .map(line)
        .collect()
}
