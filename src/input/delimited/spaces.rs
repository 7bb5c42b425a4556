//! Cells parted by white space, which may also stand within a cell.

use crate::input::rows::is_unit;

/// The words of a line. Quotation marks and brackets hold several together.
fn words(line: &str) -> Vec<&str> {
    let (mut words, mut rest) = (Vec::new(), line.trim());
    while !rest.is_empty() {
        let closing = match rest.as_bytes()[0] {
            b'"' => Some('"'),
            b'(' => Some(')'),
            b'[' => Some(']'),
            _ => None,
        };
        // An opening mark that is never closed ends the splitting, which keeps it linear.
        let held = closing.map_or(0, |mark| rest[1..].find(mark).map_or(rest.len(), |at| at + 1));
        let end = rest[held..].find(char::is_whitespace).map_or(rest.len(), |at| held + at);
        words.push(rest[..end].trim_matches('"'));
        rest = rest[end..].trim_start();
    }
    words
}

/// Whether `word` is the unit of the cell before it, or the time of day after its date.
fn continues(previous: &str, word: &str) -> bool {
    let is_numeric = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let is_date = is_numeric(previous) && previous.matches(['-', '/', '.']).count() == 2;
    let is_time = is_numeric(word) && word.contains(':');
    word.starts_with(['(', '[']) || is_unit(word) || (is_date && is_time)
}

/// The cells of a row of `width` cells, or of a header where that is `None`.
pub(super) fn split(line: &str, width: Option<usize>) -> Vec<String> {
    // NumPy and gnuplot write the header as a comment.
    let line =
        if width.is_none() { line.trim_start().trim_start_matches(['#', '%', '!']) } else { line };
    let words = words(line);
    if width == Some(words.len()) {
        return words.into_iter().map(String::from).collect();
    }
    let mut cells: Vec<String> = Vec::new();
    let mut previous = "";
    for word in words {
        match cells.last_mut() {
            Some(cell) if continues(previous, word) => cell.extend([" ", word]),
            _ => cells.push(word.into()),
        }
        previous = word;
    }
    cells
}
