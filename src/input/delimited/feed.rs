//! The bytes of a table, a line at a time.

use std::io::{self, BufRead, BufReader, Read};

const BUFFER_SIZE: usize = 1 << 16;

/// Bytes with every line ending in LF, the last one too.
///
/// A read never passes the end of a line, so a parser above it holds nothing back and can be
/// exchanged between rows.
pub(super) struct Feed<'a> {
    source: BufReader<Box<dyn Read + 'a>>,
    previous: u8,
    /// The bytes that it will still deliver, so that a row without an end cannot fill the memory.
    pub(super) allowance: usize,
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.allowance == 0 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        if buffer.is_empty() {
            return Ok(0);
        }
        if self.previous == b'\r' && self.source.fill_buf()?.starts_with(b"\n") {
            self.source.consume(1);
            self.previous = b'\n';
        }
        let available = self.source.fill_buf()?;
        if available.is_empty() {
            let is_unfinished = !is_line_end(self.previous);
            (buffer[0], self.previous) = (b'\n', b'\n');
            return Ok(usize::from(is_unfinished));
        }
        let available = &available[..available.len().min(buffer.len())];
        let line_end = available.iter().position(|&byte| is_line_end(byte));
        let length = line_end.map_or(available.len(), |at| at + 1);
        buffer[..length].copy_from_slice(&available[..length]);
        self.previous = available[length - 1];
        if line_end.is_some() {
            buffer[length - 1] = b'\n';
        }
        self.source.consume(length);
        self.allowance = self.allowance.saturating_sub(length);
        Ok(length)
    }
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

impl<'a> Feed<'a> {
    pub(super) fn new(source: impl Read + 'a, allowance: usize) -> Self {
        let source = BufReader::with_capacity(BUFFER_SIZE, Box::new(source) as Box<dyn Read>);
        Self { source, previous: b'\n', allowance }
    }

    /// Whether the next line would have to wait for the source.
    pub(super) fn is_drained(&self) -> bool {
        self.source.buffer().iter().all(|&byte| is_line_end(byte))
    }

    /// The next line, which goes on through a quoted cell. Reads no further than its end.
    pub(super) fn line(&mut self) -> io::Result<Vec<u8>> {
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
