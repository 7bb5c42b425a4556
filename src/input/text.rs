//! Bytes become text here, in whichever encoding people saved them.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

use crate::diagnostic::{Error, Place, Result};

/// How far into a file the lines that show its format may stand.
pub(crate) const HEADER_LINES: usize = 1000;

/// What follows `label` at the start of `line`, in any letter case.
pub(crate) fn strip_label<'a>(line: &'a str, label: &str) -> Option<&'a str> {
    let (start, rest) = line.split_at_checked(label.len())?;
    start.eq_ignore_ascii_case(label).then_some(rest)
}

/// Reads a whole file, unless it holds more than `limit` bytes.
pub(crate) fn read_file(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let failed = |error| Error::io("read", path.display(), &error);
    let file = File::open(path).map_err(failed)?;
    let place = Place::new(path.display());
    check_size(file.metadata().map_err(failed)?.len(), limit, &place)?;
    // A pipe or a device reports no size.
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(failed)?;
    check_size(bytes.len() as u64, limit, &place)?;
    Ok(bytes)
}

/// The file at `path`, or standard input for `-`, with its name in messages.
pub(crate) fn open(path: &Path) -> Result<(Box<dyn Read>, Place)> {
    if path == Path::new("-") {
        return Ok((Box::new(std::io::stdin()), Place::new("standard input")));
    }
    let file = File::open(path).map_err(|error| Error::io("read", path.display(), &error))?;
    Ok((Box::new(file), Place::new(path.display())))
}

pub(crate) fn check_size(size: u64, limit: u64, place: &Place) -> Result<()> {
    if size <= limit {
        return Ok(());
    }
    let message = format!("the file is larger than the limit of {} MiB", limit >> 20);
    Err(Error::input(message, "check that it is the right file, or cut it down").at(place))
}

/// The encoding that a file's first bytes declare by a byte-order mark, or betray by the zero
/// bytes of UTF-16. Refuses the formats that are most often mistaken for text.
pub(crate) fn declared_encoding(head: &[u8], place: &Place) -> Result<Option<&'static Encoding>> {
    let refuse =
        |what: &str, remedy| Err(Error::input(format!("this is {what}"), remedy).at(place));
    match head {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            refuse("a workbook or an archive, not text", "save or unpack it as plain text (CSV)")
        }
        [0x1f, 0x8b, ..] => refuse("a compressed file", "unpack it first"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            refuse("UTF-32 text", "save it as UTF-8")
        }
        _ if Encoding::for_bom(head).is_some() => Ok(Encoding::for_bom(head).map(|found| found.0)),
        // The high byte is 0 for Latin letters and 4 for Cyrillic ones.
        [5..=255, 0 | 4, _, 0 | 4, ..] => Ok(Some(UTF_16LE)),
        [0 | 4, 5..=255, 0 | 4, _, ..] => Ok(Some(UTF_16BE)),
        _ => Ok(None),
    }
}

/// The encoding of text that declares none; `None` while nothing in it tells them apart.
pub(crate) fn guess_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if std::str::from_utf8(bytes).is_ok() {
        return (!bytes.is_ascii()).then_some(UTF_8);
    }
    // Cyrillic words are runs of high bytes; Western accents sit singly among ASCII letters.
    let is_high_letter = |byte: &u8| matches!(byte, 0xc0..|0xaa| 0xaf | 0xb2 | 0xb3 | 0xba | 0xbf);
    let (mut cyrillic, mut western) = (0usize, 0usize);
    for word in bytes.split(|byte| !is_high_letter(byte) && !byte.is_ascii_alphabetic()) {
        match word.iter().filter(|byte| is_high_letter(byte)).count() {
            0 => {}
            high if high >= 2 && 3 * high > 2 * word.len() => cyrillic += high,
            high => western += high,
        }
    }
    (cyrillic + western > 0).then_some(if cyrillic > western { WINDOWS_1251 } else { WINDOWS_1252 })
}

/// A whole file as text, with every line ending in LF alone.
pub(crate) fn decode<'a>(bytes: &'a [u8], place: &Place) -> Result<Cow<'a, str>> {
    let encoding = declared_encoding(bytes, place)?.or_else(|| guess_encoding(bytes));
    let (text, _) = encoding.unwrap_or(WINDOWS_1252).decode_with_bom_removal(bytes);
    // DOS tools end a file with Ctrl-Z.
    if !text.contains('\r') && !text.ends_with('\u{1a}') {
        return Ok(text);
    }
    let mut lines = text.trim_end_matches('\u{1a}').replace("\r\n", "\n");
    if lines.contains('\r') {
        lines = lines.replace('\r', "\n");
    }
    Ok(lines.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_survives_every_encoding() {
        let utf16 =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let saved: [(&str, Vec<u8>); 8] = [
            ("Зразок 1, Ом", WINDOWS_1251.encode("Зразок 1, Ом").0.into()),
            ("R0, Ом", WINDOWS_1251.encode("R0, Ом").0.into()),
            ("Größe à 25 °C", WINDOWS_1252.encode("Größe à 25 °C").0.into()),
            ("µW", WINDOWS_1252.encode("µW").0.into()),
            ("a\nb\nΩ", "\u{feff}a\r\nb\rΩ\u{1a}".into()),
            ("50 Ω", utf16("\u{feff}50 Ω", u16::to_le_bytes)),
            ("50 Ω", utf16("50 Ω", u16::to_be_bytes)),
            ("опір", utf16("опір", u16::to_le_bytes)),
        ];
        for (text, bytes) in saved {
            assert_eq!(decode(&bytes, &Place::new("test")).unwrap(), text);
        }
    }
}
