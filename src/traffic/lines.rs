//! Reads a text file of short lines as a stream, as editors and shells save it.

use std::io::{BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::stored::{Stored, unreadable};
use crate::input::LineFeeds;
use crate::{Error, Result};

const MAX_LINE_BYTES: u64 = 4096;

pub(super) struct Lines {
    stream: BufReader<Box<dyn Read + Send>>,
    line: Vec<u8>,
    number: u64,
}

impl Lines {
    pub fn open(stored: &Stored) -> Result<Self> {
        let mut decoder = DecodeReaderBytesBuilder::new();
        let text = decoder
            .utf8_passthru(true)
            .strip_bom(true)
            .build(stored.read()?.0);
        Ok(Self {
            stream: BufReader::new(Box::new(LineFeeds::new(text))),
            line: Vec::new(),
            number: 0,
        })
    }

    /// What `read` makes of the next line that holds more than spaces and a `#` comment. An error
    /// names the line.
    pub fn next_with<T>(&mut self, read: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        loop {
            self.line.clear();
            self.number += 1;
            let place = || format!("line {}", self.number);
            let mut limited = self.stream.by_ref().take(MAX_LINE_BYTES);
            let length = limited
                .read_until(b'\n', &mut self.line)
                .map_err(|cause| unreadable(cause).at(place()))?;
            if length == 0 {
                return Ok(None);
            }
            if !self.line.ends_with(b"\n") {
                return Err(
                    Error::input(format!("it is longer than {MAX_LINE_BYTES} bytes")).at(place()),
                );
            }
            let content = self
                .line
                .split(|byte| *byte == b'#')
                .next()
                .unwrap_or_default();
            let text = String::from_utf8_lossy(content);
            if !text.trim().is_empty() {
                return read(text.trim())
                    .map(Some)
                    .map_err(|error| error.at(place()));
            }
        }
    }
}

/// The start of `text`, fit to be shown in a message.
pub(super) fn excerpt(text: &str) -> String {
    text.chars().take(40).flat_map(char::escape_debug).collect()
}
