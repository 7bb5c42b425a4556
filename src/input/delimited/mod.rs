//! Streams a delimited table as spreadsheets and loggers save it: any delimiter, encoding and
//! title rows.

mod decoder;
mod feed;
mod spaces;

use std::io::{self, Read};

use decoder::Decoder;
use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;
use feed::Feed;

use super::rows::{HeaderSearch, TITLE_LIMIT, TextRow};
use super::text::declared_encoding;
use crate::diagnostic::{Error, Place, Result, Warning};

/// The most bytes in one row, and above the header.
const ROW_LIMIT: usize = 1 << 20;

/// As a delimiter, it stands for any run of white space.
pub(crate) const SPACES: u8 = b' ';

fn parser<R: Read>(source: R, delimiter: u8) -> csv::Reader<R> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true);
    match delimiter {
        // The whole line becomes one cell, which is split once it is decoded.
        SPACES => builder.delimiter(0).quoting(false),
        _ => builder.delimiter(delimiter),
    };
    builder.from_reader(source)
}

/// The cells of a line of text. `width` is the number of cells to expect, if that is known.
pub(crate) fn split(line: &str, delimiter: u8, width: Option<usize>) -> Vec<String> {
    if delimiter == SPACES {
        return spaces::split(line, width);
    }
    if !line.contains('"') {
        return line.split(char::from(delimiter)).map(String::from).collect();
    }
    let record = parser(line.as_bytes(), delimiter).into_records().flatten().next();
    record.iter().flatten().map(String::from).collect()
}

/// The score, cells and delimiter with which a line does best as a header.
fn best_split(line: &str, search: &HeaderSearch<'_>) -> (usize, Vec<String>, u8) {
    let spaces = search.allows_spaces.then_some(SPACES);
    let mut best = (0, Vec::new(), b',');
    for delimiter in [b'\t', b';', b',', b'|'].into_iter().chain(spaces) {
        let cells = split(line, delimiter, None);
        let score = search.score(&cells);
        if score > best.0 {
            best = (score, cells, delimiter);
        }
    }
    best
}

/// A table whose header has been found.
pub(crate) struct DelimitedReader<'a> {
    pub(crate) header: TextRow,
    pub(crate) delimiter: u8,
    pub(crate) place: Place,
    /// The lines above the header; all that were searched if there is no full header.
    pub(super) titles: Vec<String>,
    rows: csv::Reader<Feed<'a>>,
    record: csv::ByteRecord,
    /// The lines before the first that `rows` read.
    lines_above: u64,
    /// The last line, where spaces part its cells.
    spaced_line: String,
    decoder: Decoder,
}

impl<'a> DelimitedReader<'a> {
    /// Takes as the header the first line that `score` rates `enough`, or else the best one.
    #[cfg(feature = "plot")]
    pub(crate) fn open(
        source: impl Read + 'a,
        place: Place,
        encoding: Option<&'static Encoding>,
        (score, enough): (impl Fn(&[String]) -> usize, usize),
    ) -> Result<Self> {
        Self::search(source, place, encoding, &HeaderSearch::new(&score, enough))
    }

    pub(super) fn search(
        source: impl Read + 'a,
        place: Place,
        encoding: Option<&'static Encoding>,
        search: &HeaderSearch<'_>,
    ) -> Result<Self> {
        let (mut feed, mut decoder) = narrowed(source, &place, encoding)?;
        let (mut best_score, mut header, mut delimiter) = (0, TextRow::new(1, Vec::new()), b',');
        let (mut lines_above, mut titles) = (0, Vec::new());
        while best_score < search.enough && lines_above < TITLE_LIMIT as u64 {
            let here = place.line(lines_above + 1);
            let bytes = feed.line().map_err(|error| unreadable(&error, &here))?;
            let Some((_, content)) = bytes.split_last() else { break };
            let line =
                decoder.cells(&csv::ByteRecord::from(&[content][..]), || here.clone()).concat();
            let (score, cells, its_delimiter) = best_split(&line, search);
            if score > best_score {
                (best_score, delimiter) = (score, its_delimiter);
                header = TextRow::new(lines_above + 1, cells);
            }
            if score < search.enough {
                titles.push(line);
            }
            lines_above += line_ends(&bytes);
        }
        let (rows, record, spaced_line) =
            (parser(feed, delimiter), csv::ByteRecord::new(), String::new());
        Ok(Self {
            header,
            delimiter,
            place,
            titles,
            rows,
            record,
            lines_above,
            spaced_line,
            decoder,
        })
    }

    /// The next row that is not empty.
    pub(crate) fn next_row(&mut self) -> Result<Option<TextRow>> {
        loop {
            let start = self.rows.position().line();
            self.rows.get_mut().allowance = ROW_LIMIT;
            let more = self.rows.read_byte_record(&mut self.record);
            if !more.map_err(|error| from_csv(error, &self.place.line(self.lines_above + start)))? {
                return Ok(None);
            }
            // Counted back from the row's end, because its start lies before any empty lines.
            let height = 1 + line_ends(self.record.as_slice());
            let first_line = self.rows.position().line().saturating_sub(height).max(start);
            let line = self.lines_above + first_line;
            let mut cells = self.decoder.cells(&self.record, || self.place.line(line));
            if self.delimiter == SPACES {
                self.spaced_line = cells.concat();
                cells = split(&self.spaced_line, SPACES, Some(self.header.cells.len()));
            }
            let row = TextRow::new(line, cells);
            if !row.is_empty() {
                return Ok(Some(row));
            }
        }
    }

    /// Takes the row that was read last as the header from here on, if it is one with any
    /// delimiter.
    pub(super) fn take_as_header(&mut self, row: &TextRow, search: &HeaderSearch<'_>) -> bool {
        let line = match self.delimiter {
            SPACES => self.spaced_line.clone(),
            _ if search.score(&row.cells) >= search.enough => {
                self.header = row.clone();
                return true;
            }
            delimiter => row.cells.join(&char::from(delimiter).to_string()),
        };
        let (score, cells, delimiter) = best_split(&line, search);
        if score < search.enough {
            return false;
        }
        self.lines_above += self.rows.position().line() - 1;
        let idle = parser(Feed::new(io::empty(), 0), delimiter);
        let feed = std::mem::replace(&mut self.rows, idle).into_inner();
        (self.rows, self.delimiter) = (parser(feed, delimiter), delimiter);
        self.header = TextRow::new(row.line, cells);
        true
    }

    /// Whether the next row would have to wait for the source.
    pub(crate) fn is_drained(&self) -> bool {
        self.rows.get_ref().is_drained()
    }

    /// What was doubtful about the encoding so far.
    pub(crate) fn warning(&self) -> Option<&Warning> {
        self.decoder.warning.as_ref()
    }
}

/// The source in an encoding whose delimiters are single bytes, which those of UTF-16 are not.
fn narrowed<'a>(
    mut source: impl Read + 'a,
    place: &Place,
    encoding: Option<&'static Encoding>,
) -> Result<(Feed<'a>, Decoder)> {
    let head = first_bytes(&mut source, place)?;
    let encoding = declared_encoding(&head, place)?.or(encoding);
    let wide = encoding.filter(|encoding| !encoding.is_ascii_compatible());
    let source = DecodeReaderBytesBuilder::new()
        .encoding(wide)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(io::Cursor::new(head).chain(source));
    let encoding = if wide.is_some() { Some(UTF_8) } else { encoding };
    Ok((Feed::new(source, ROW_LIMIT), Decoder { encoding, warning: None }))
}

/// As many bytes as a byte-order mark or the signature of an archive takes.
pub(super) fn first_bytes(source: &mut impl Read, place: &Place) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    source.take(4).read_to_end(&mut head).map_err(|error| unreadable(&error, place))?;
    Ok(head)
}

fn line_ends(bytes: &[u8]) -> u64 {
    bytes.iter().filter(|&&byte| byte == b'\n').count() as u64
}

fn unreadable(error: &io::Error, place: &Place) -> Error {
    if error.kind() != io::ErrorKind::FileTooLarge {
        return Error::io("read", place, error);
    }
    let message = "a row, or the text above the header, is longer than the limit of 1 MiB";
    Error::input(message, "check that this is a CSV file, and that every quotation mark is closed")
        .at(place)
}

fn from_csv(error: csv::Error, place: &Place) -> Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => unreadable(&error, place),
        // Flexible byte records have no other way to fail.
        _ => unreadable(&io::ErrorKind::InvalidData.into(), place),
    }
}
