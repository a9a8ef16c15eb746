//! Turns a text file in any usual encoding into rows of cells.

use std::io::{self, Cursor, Read};

use csv::ByteRecord;
use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::input::LineFeeds;
use crate::traffic::stored::{Bytes, unreadable};
use crate::{Error, Result};

/// Bounds the memory that a binary file or an unclosed quote can take.
const MAX_ROW_BYTES: usize = 1 << 20;

/// The first `count` bytes, and the stream with those put back.
pub(super) fn look_ahead(mut stream: Bytes, count: u64) -> Result<(Vec<u8>, Bytes)> {
    let mut start = Vec::new();
    stream
        .by_ref()
        .take(count)
        .read_to_end(&mut start)
        .map_err(unreadable)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(stream))))
}

/// Drops a byte-order mark and turns UTF-16 into UTF-8. Other encodings pass, since ASCII is all
/// that matters.
pub(super) fn decode(stream: Bytes) -> Result<Bytes> {
    let (start, stream) = look_ahead(stream, 4)?;
    let encoding = match start[..] {
        [0xff, 0xfe, 0, 0] | [0, 0, 0xfe, 0xff] => {
            return Err(Error::input("it is UTF-32. Allowed: UTF-8, UTF-16"));
        }
        [0xd4 | 0x4d, _, 0xb2, 0xa1] | [0xa1, 0xb2, _, 0xd4 | 0x4d] | [0x0a, 0x0d, 0x0d, 0x0a] => {
            return Err(Error::input("it is a capture, not a CSV trace"));
        }
        [1..=255, 0, 1..=255, 0] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255] => Some(UTF_16BE),
        _ => None,
    };
    Ok(Box::new(
        DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .strip_bom(true)
            .build(stream),
    ))
}

/// Text that fails once a row is too long.
struct Lines {
    stream: LineFeeds<Bytes>,
    /// Bytes since the last row.
    unused: usize,
}

impl Read for Lines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unused > MAX_ROW_BYTES {
            return Err(io::Error::other(format!(
                "a row is too long. Allowed: {MAX_ROW_BYTES} bytes"
            )));
        }
        self.stream
            .read(buffer)
            .inspect(|count| self.unused += count)
    }
}

/// The rows of a table that are not empty.
pub(super) struct Rows {
    reader: csv::Reader<Lines>,
    separator: u8,
    /// The latest row.
    pub cells: ByteRecord,
}

impl Rows {
    pub fn new(stream: Bytes, separator: u8) -> Self {
        let lines = Lines {
            stream: LineFeeds::new(stream),
            unused: 0,
        };
        let reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(lines);
        Self {
            reader,
            separator,
            cells: ByteRecord::new(),
        }
    }

    /// The line on which the latest row ends.
    pub fn line(&self) -> u64 {
        self.reader.position().line() - 1
    }

    /// Moves to the next row, if there is one.
    pub fn advance(&mut self) -> Result<bool> {
        loop {
            self.reader.get_mut().unused = 0;
            let next_line = self.line() + 1;
            let read = self.reader.read_byte_record(&mut self.cells);
            if !read.map_err(|cause| {
                Error::input(format!("line {next_line}: cannot read it: {cause}"))
            })? {
                return Ok(false);
            }
            if self.separator == b' ' {
                self.cells = self.cells.iter().filter(|cell| !cell.is_empty()).collect();
            }
            if !self.cells.as_slice().trim_ascii().is_empty() {
                return Ok(true);
            }
        }
    }

    /// If a quote in the latest row has swallowed rows of `width` cells, the line that it is on.
    pub fn unclosed_quote(&self, width: usize) -> Option<u64> {
        let text = self.cells.as_slice();
        if !text.contains(&b'\n') {
            return None;
        }
        let is_row = |line: &[u8]| line.split(|byte| *byte == self.separator).count() >= width;
        let swallows = |cell: &[u8]| cell.split(|byte| *byte == b'\n').skip(1).any(is_row);
        let breaks = text.iter().filter(|byte| **byte == b'\n').count() as u64;
        self.cells
            .iter()
            .any(swallows)
            .then(|| self.line() - breaks + u64::from(text.ends_with(b"\n")))
    }
}
