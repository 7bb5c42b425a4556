//! Streams a delimited table as spreadsheets save it: any delimiter, encoding and title rows.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::text::{declared_encoding, guess_encoding};
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::units::trimmed;

/// The most bytes in one row, and above the header.
const ROW_LIMIT: u64 = 1 << 20;
/// The most lines above the header.
const TITLE_LIMIT: u64 = 1000;

/// Bytes with every line ending in LF, the last one too. It stops at `ceiling`, so that a row
/// without an end cannot fill the memory.
struct Feed<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    previous: u8,
    delivered: u64,
    ceiling: u64,
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.delivered > self.ceiling {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let mut filled = 0;
        while filled == 0 && !buffer.is_empty() {
            let available = self.source.fill_buf()?;
            let taken = available.len().min(buffer.len());
            let ended = taken == 0;
            for &byte in if ended { b"\n" } else { &available[..taken] } {
                if byte != b'\n' || !(self.previous == b'\r' || (ended && self.previous == b'\n')) {
                    buffer[filled] = if byte == b'\r' { b'\n' } else { byte };
                    filled += 1;
                }
                self.previous = byte;
            }
            self.source.consume(taken);
            if ended {
                break;
            }
        }
        self.delivered += filled as u64;
        Ok(filled)
    }
}

impl Feed<'_> {
    /// The next line, which goes on through a quoted cell. Reads no further than its end.
    fn line(&mut self) -> io::Result<Vec<u8>> {
        let (mut line, mut quoted, mut byte) = (Vec::new(), false, [0]);
        while self.read(&mut byte)? == 1 {
            if byte == *b"\"" {
                quoted = !quoted && line.last().is_none_or(|last| b",;\t\"".contains(last));
            }
            line.push(byte[0]);
            if byte == *b"\n" && !quoted {
                break;
            }
        }
        Ok(line)
    }
}

/// Decodes cells in the encoding that the first telling text reveals.
struct Decoder {
    encoding: Option<&'static Encoding>,
    warning: Option<Warning>,
}

impl Decoder {
    fn learn(&mut self, cells: &csv::ByteRecord, place: impl Fn() -> Place) {
        if self.encoding.is_some() || cells.as_slice().is_ascii() {
            return;
        }
        self.encoding = guess_encoding(&cells.iter().collect::<Vec<_>>().join(&b' '));
        if let Some(guess) = self.encoding.filter(|&guess| guess != UTF_8) {
            let message = format!("the text is not UTF-8; it was read as {}", guess.name());
            let remedy = "if names come out wrong, give --encoding or save the file as UTF-8";
            self.warning = Some(Warning::new(message, remedy).at(&place()));
        }
    }

    fn cells(&mut self, cells: &csv::ByteRecord, place: impl Fn() -> Place) -> Vec<String> {
        self.learn(cells, &place);
        let encoding = self.encoding.unwrap_or(WINDOWS_1252);
        let decode = |cell| {
            let (text, damaged) = encoding.decode_without_bom_handling(cell);
            if damaged && self.warning.is_none() {
                let message =
                    format!("some bytes are not {}; they became \u{fffd}", encoding.name());
                self.warning =
                    Some(Warning::new(message, "save the file in one encoding").at(&place()));
            }
            text.into_owned()
        };
        cells.iter().map(decode).collect()
    }
}

fn reader<R: Read>(source: R, delimiter: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(source)
}

/// One row that is not empty.
pub(crate) struct TextRow {
    pub(crate) line: u64,
    pub(crate) cells: Vec<String>,
}

/// A table whose header has been found.
pub(crate) struct DelimitedReader<'a> {
    pub(crate) header: TextRow,
    pub(crate) delimiter: u8,
    pub(crate) place: Place,
    rows: csv::Reader<Feed<'a>>,
    record: csv::ByteRecord,
    lines_above: u64,
    decoder: Decoder,
}

impl<'a> DelimitedReader<'a> {
    /// Takes as the header the first line that `score` rates `enough`, or else the best one.
    pub(crate) fn open(
        mut source: impl Read + 'a,
        place: Place,
        encoding: Option<&'static Encoding>,
        (score, enough): (impl Fn(&[String]) -> usize, usize),
    ) -> Result<Self> {
        let mut head = Vec::new();
        source
            .by_ref()
            .take(4)
            .read_to_end(&mut head)
            .map_err(|error| unreadable(&error, &place))?;
        let encoding = declared_encoding(&head, &place)?.or(encoding);
        // The delimiters of UTF-16 are not single bytes, so it is converted before it is split.
        let wide = encoding.filter(|encoding| !encoding.is_ascii_compatible());
        let mut converter = DecodeReaderBytesBuilder::new();
        let source = converter
            .encoding(wide)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(io::Cursor::new(head).chain(source));
        let source = BufReader::with_capacity(1 << 16, Box::new(source) as Box<dyn Read>);
        let mut feed = Feed { source, previous: b'\n', delivered: 0, ceiling: ROW_LIMIT };
        let mut decoder =
            Decoder { encoding: wide.map_or(encoding, |_| Some(UTF_8)), warning: None };

        let mut best = (0, TextRow { line: 1, cells: Vec::new() }, b',');
        let (mut lines_above, mut record) = (0, csv::ByteRecord::new());
        while best.0 < enough && lines_above < TITLE_LIMIT {
            let here = place.line(lines_above + 1);
            let line = feed.line().map_err(|error| unreadable(&error, &here))?;
            if line.is_empty() {
                break;
            }
            for delimiter in *b"\t;," {
                reader(&line[..], delimiter)
                    .read_byte_record(&mut record)
                    .map_err(|error| from_csv(error, &here))?;
                let cells = decoder.cells(&record, || here.clone());
                if score(&cells) > best.0 {
                    best = (score(&cells), TextRow { line: lines_above + 1, cells }, delimiter);
                }
            }
            lines_above += line.iter().filter(|&&byte| byte == b'\n').count() as u64;
        }
        let (_, header, delimiter) = best;
        feed.delivered = 0;
        Ok(Self {
            header,
            delimiter,
            place,
            rows: reader(feed, delimiter),
            record,
            lines_above,
            decoder,
        })
    }

    pub(crate) fn next_row(&mut self) -> Result<Option<TextRow>> {
        loop {
            let start = self.rows.position().clone();
            self.rows.get_mut().ceiling = start.byte() + ROW_LIMIT;
            let more = self.rows.read_byte_record(&mut self.record);
            if !more.map_err(|error| {
                from_csv(error, &self.place.line(self.lines_above + start.line()))
            })? {
                return Ok(None);
            }
            // Counted back from the row's end, because its start lies before any empty lines.
            let inner = self.record.as_slice().iter().filter(|&&byte| byte == b'\n').count() as u64;
            let line = self.lines_above
                + self.rows.position().line().saturating_sub(1 + inner).max(start.line());
            let cells = self.decoder.cells(&self.record, || self.place.line(line));
            if cells.iter().any(|cell| !trimmed(cell).is_empty()) {
                return Ok(Some(TextRow { line, cells }));
            }
        }
    }

    /// Whether the next row would have to wait for the source.
    pub(crate) fn is_drained(&self) -> bool {
        let feed = self.rows.get_ref();
        feed.delivered == self.rows.position().byte() && feed.source.buffer().is_empty()
    }

    /// What was doubtful about the encoding so far.
    pub(crate) fn warning(&self) -> Option<&Warning> {
        self.decoder.warning.as_ref()
    }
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
