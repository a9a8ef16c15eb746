//! A view of the next bytes of a stream, as long as the longest record so far.
//!
//! pcap-parser's own readers cannot tell a cut-off gzip stream from a failed read, and parse blocks
//! that do not matter here, so records are framed with this and parsed from slices.

use std::io::ErrorKind;

use crate::Result;
use crate::traffic::stored::{Bytes, unreadable};

pub(super) struct Lookahead {
    stream: Bytes,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    stream_cut_off: bool,
}

impl Lookahead {
    pub fn new(stream: Bytes) -> Self {
        Self {
            stream,
            buffer: vec![0; 1 << 16],
            start: 0,
            end: 0,
            stream_cut_off: false,
        }
    }

    /// At least `count` bytes, unless the stream ends first.
    #[inline]
    pub fn peek(&mut self, count: usize) -> Result<&[u8]> {
        if self.end - self.start < count {
            self.refill(count)?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    /// Moves past `count` bytes and returns them, if there are so many.
    #[inline]
    pub fn take(&mut self, count: usize) -> Result<Option<&[u8]>> {
        if self.peek(count)?.len() < count {
            return Ok(None);
        }
        self.start += count;
        Ok(Some(&self.buffer[self.start - count..self.start]))
    }

    /// At the end, whether that came in the middle of something.
    pub fn is_cut_off(&self) -> bool {
        self.stream_cut_off || self.start < self.end
    }

    fn refill(&mut self, count: usize) -> Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        self.buffer.resize(self.buffer.len().max(count), 0);
        while self.end < count && !self.stream_cut_off {
            match self.stream.read(&mut self.buffer[self.end..]) {
                Ok(0) => break,
                Ok(read) => self.end += read,
                Err(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
                    self.stream_cut_off = true
                }
                Err(cause) => return Err(unreadable(cause)),
            }
        }
        Ok(())
    }
}
