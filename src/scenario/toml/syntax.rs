//! Parses a scenario's text as TOML, a piece at a time, and reports its faults by their lines.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use toml::de::DeTable;

use super::entries::{DottedEntry, entries};
use crate::diagnostic::{Error, Errors, Place, Result, quoted};
use crate::scenario::sweep::axis::{POINT_LIMIT, too_many};

/// The parser needs some thirty times the memory of its text, so a long list of designs is parsed
/// in pieces of about this many bytes.
const PIECE_BYTES: usize = 1 << 16;

const DESIGN_HEADING: &str = "[[design]]";

/// Takes a piece's entries, and a function that gives the place of an offset in that piece.
type TakeEntries<'a> =
    &'a mut dyn FnMut(Vec<DottedEntry<'_, '_>>, &dyn Fn(usize) -> Place, &mut Errors) -> Result<()>;

/// Hands `take` the entries on every sound line. Faults that leave the rest readable go to `errors`.
pub(super) fn each_piece(
    text: &str,
    place: &Place,
    errors: &mut Errors,
    take: TakeEntries<'_>,
) -> Result<()> {
    check_lists(text, place)?;
    let mut first_line = 1;
    for range in pieces(text) {
        let is_faulty = |piece: &str| !piece.is_ascii() && DeTable::parse(piece).is_err();
        let piece: Cow<'_, str> = match &text[range] {
            piece if is_faulty(piece) => with_plain_spaces(piece).into(),
            piece => piece.into(),
        };
        let line_ends: Vec<usize> = piece.match_indices('\n').map(|found| found.0).collect();
        let line_of = |offset: usize| line_ends.partition_point(|&end| end < offset);
        let place_of = |offset: usize| place.line(first_line + line_of(offset) as u64);
        let (document, faults) = DeTable::parse_recoverable(&piece);
        let mut broken_lines = HashSet::new();
        for fault in faults {
            let offset = fault.span().map_or(0, |span| span.start);
            if !broken_lines.insert(line_of(offset)) {
                continue;
            }
            let start = line_of(offset).checked_sub(1).map_or(0, |before| line_ends[before] + 1);
            let line = piece[start..].lines().next().unwrap_or_default();
            errors.add(syntax_error(line, fault.message()).at(&place_of(offset)));
            // After a broken heading, list or text of several lines, what follows is misread.
            if !line.contains('=') || line.contains(['[', '{']) || line.contains("\"\"\"") {
                return Ok(());
            }
        }
        let mut entries = entries(document.get_ref());
        entries.retain(|(_, written)| !broken_lines.contains(&line_of(written.span().start)));
        take(entries, &place_of, errors)?;
        first_line += line_ends.len() as u64;
    }
    Ok(())
}

/// The text cut before some of the `[[design]]` tables that end it. Each piece is TOML by itself.
fn pieces(text: &str) -> Vec<Range<usize>> {
    let (mut starts, mut offset) = (vec![0], 0);
    for line in text.split_inclusive('\n') {
        let is_design = line.trim() == DESIGN_HEADING;
        // Another table might repeat an earlier one, and a text of several lines might hold a heading.
        if (line.trim_start().starts_with('[') && !is_design)
            || line.contains("\"\"\"")
            || line.contains("'''")
        {
            starts.truncate(1);
        }
        if is_design && starts.last().is_some_and(|start| offset - start >= PIECE_BYTES) {
            starts.push(offset);
        }
        offset += line.len();
    }
    let ends = starts.iter().skip(1).copied().chain([text.len()]);
    starts.iter().zip(ends).map(|(&start, end)| start..end).collect()
}

/// Refuses a list with more values than a sweep has points, before the parser needs gigabytes for it.
fn check_lists(text: &str, place: &Place) -> Result<()> {
    let (mut values, mut first_line) = (0, 1);
    for (number, line) in (1..).zip(text.lines()) {
        let code = line.split('#').next().unwrap_or_default().trim_end_matches([' ', ']', ',']);
        if code.contains('=') {
            (values, first_line) = (0, number);
        }
        if !code.trim_start().is_empty() && !code.ends_with('[') {
            values += 1 + code.bytes().filter(|&byte| byte == b',').count() as u64;
        }
        if values > POINT_LIMIT {
            return Err(too_many(values as f64).at(&place.line(first_line)));
        }
    }
    Ok(())
}

/// The text with an ordinary space for each unusual one outside quotes, where TOML takes no other.
/// Pages and word processors put them into what is copied from them.
fn with_plain_spaces(text: &str) -> String {
    let mut open_quote = None;
    let plain = |c: char| {
        open_quote = match (open_quote, c) {
            (_, '\n') => None,
            (None, '"' | '\'') => Some(c),
            (Some(quote), _) if quote == c => None,
            (open, _) => open,
        };
        let is_unusual =
            (c.is_whitespace() && !c.is_ascii()) || matches!(c, '\u{200b}' | '\u{feff}');
        if is_unusual && open_quote.is_none() { ' ' } else { c }
    };
    text.chars().map(plain).collect()
}

fn syntax_error(line: &str, message: &str) -> Error {
    let remedy = match line {
        _ if line.contains('\\') => "put a path with backslashes in single quotes",
        _ if message.contains("duplicate") => "give each key and each [table] once",
        _ if message.contains("recurs") => "nest lists and tables fewer than 80 deep",
        _ => "write key = value, with a quantity in plain quotes, like noise = \"0.3 %\"",
    };
    Error::input(format!("{} is not valid TOML: {message}", quoted(line)), remedy)
}
