//! One pass through a capture of either format.

use super::classic::Classic;
use super::frame::{Frame, Step, word};
use super::lookahead::Lookahead;
use super::next_generation::Section;
use crate::aqm::Packet;
use crate::traffic::record::{Oddity, Record, Records};
use crate::traffic::sizes::checked_length;
use crate::traffic::stored::Bytes;
use crate::{Error, Result};

enum Format {
    Classic(Classic),
    NextGeneration(Section),
}

/// One pass through a capture.
pub struct Capture {
    input: Lookahead,
    format: Format,
    frames: u64,
    cut_off: bool,
    empty: Oddity,
    understated: Oddity,
}

impl Capture {
    pub fn open(bytes: Bytes) -> Result<Self> {
        let mut input = Lookahead::new(bytes);
        let format = match word(input.peek(4)?, 0, false) {
            Some(pcap_parser::SHB_MAGIC) => Format::NextGeneration(Section::default()),
            Some(_) => Format::Classic(Classic::open(&mut input)?),
            None => {
                return Err(Error::input(
                    "it is empty, or too short to be a pcap or pcapng file",
                ));
            }
        };
        let [empty, understated] = Default::default();
        Ok(Self {
            input,
            format,
            frames: 0,
            cut_off: false,
            empty,
            understated,
        })
    }
}

fn packet_number(number: u64) -> String {
    format!("packet {number}")
}

impl Capture {
    /// What `read` makes of the next frame and its length.
    #[inline]
    pub(super) fn next_with<T>(
        &mut self,
        read: impl FnOnce(&Frame<'_>, u32) -> T,
    ) -> Result<Option<T>> {
        loop {
            let number = self.frames + 1;
            let place = || packet_number(number);
            let step = match &mut self.format {
                Format::Classic(file) => file.step(&mut self.input),
                Format::NextGeneration(section) => section.step(&mut self.input),
            };
            let frame = match step.map_err(|error| error.at(place()))? {
                Step::Frame(frame) => frame,
                Step::Other => continue,
                Step::End => {
                    self.cut_off = self.input.is_cut_off();
                    return Ok(None);
                }
            };
            self.frames = number;
            let captured = frame.data.len() as u32;
            if frame.wire_length < captured {
                self.understated.note(place);
            }
            let length = frame
                .wire_length
                .max(captured)
                .max(frame.link.least_length(frame.data));
            if length == 0 {
                self.empty.note(place);
                continue;
            }
            let length = checked_length(length.into()).map_err(|error| error.at(place()))?;
            return Ok(Some(read(&frame, length)));
        }
    }
}

impl Records for Capture {
    fn next(&mut self) -> Result<Option<Record>> {
        self.next_with(|frame, length| {
            let (ecn, hash) = frame.link.classify(frame.data, length);
            Record {
                stamp: frame.stamp,
                packet: Packet {
                    length,
                    hash,
                    ecn,
                    queue: 0,
                },
            }
        })
    }

    fn place(&self) -> String {
        packet_number(self.frames)
    }

    fn warnings(&self) -> Vec<String> {
        let warnings = [
            self.cut_off.then(|| {
                format!(
                    "the file is cut off after {}; the rest is left out",
                    self.place()
                )
            }),
            self.empty
                .warning("the length is 0", "such a packet is left out"),
            self.understated.warning(
                "the wire length is below the captured length",
                "the greater is used",
            ),
        ];
        warnings.into_iter().flatten().collect()
    }
}
