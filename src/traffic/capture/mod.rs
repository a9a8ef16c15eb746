//! Reads pcap and pcapng files as streams.

mod classic;
mod ethernet;
mod headers;
mod next_generation;
mod window;

pub use headers::classify_ip;

use self::classic::Classic;
pub use self::ethernet::EthernetFrames;
use self::headers::Link;
use self::next_generation::Section;
use self::window::Window;
use super::recording::{Oddity, Record, Records, Stamp};
use super::sizes::checked_length;
use super::stored::Bytes;
use crate::aqm::Packet;
use crate::{Error, Result};

/// A packet as either format stores it.
struct Frame<'a> {
    stamp: Option<Stamp>,
    link: Link,
    wire_length: u32,
    /// What was captured, which may be only the start.
    data: &'a [u8],
}

/// What one step through a file finds.
enum Step<'a> {
    Frame(Frame<'a>),
    /// A block that is no packet.
    Other,
    /// Too few bytes for a whole record.
    End,
}

enum Format {
    Classic(Classic),
    NextGeneration(Section),
}

/// One pass through a capture.
pub(super) struct Capture {
    window: Window,
    format: Format,
    frames: u64,
    cut_off: bool,
    empty: Oddity,
    understated: Oddity,
}

fn damaged(what: impl std::fmt::Display) -> Error {
    Error::input(format!("the file is damaged: {what}"))
}

/// The 32-bit number at `offset`, if `bytes` reach that far.
fn word(bytes: &[u8], offset: usize, big_endian: bool) -> Option<u32> {
    let word = *bytes.get(offset..)?.first_chunk()?;
    Some(if big_endian {
        u32::from_be_bytes(word)
    } else {
        u32::from_le_bytes(word)
    })
}

impl Capture {
    pub fn open(bytes: Bytes) -> Result<Self> {
        let mut window = Window::new(bytes);
        let format = match word(window.peek(4)?, 0, false) {
            Some(pcap_parser::SHB_MAGIC) => Format::NextGeneration(Section::default()),
            Some(_) => Format::Classic(Classic::open(&mut window)?),
            None => {
                return Err(Error::input(
                    "it is empty, or too short to be a pcap or pcapng file",
                ));
            }
        };
        let [empty, understated] = Default::default();
        Ok(Self {
            window,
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
    fn next_with<T>(&mut self, read: impl FnOnce(&Frame<'_>, u32) -> T) -> Result<Option<T>> {
        loop {
            let number = self.frames + 1;
            let place = || packet_number(number);
            let step = match &mut self.format {
                Format::Classic(file) => file.step(&mut self.window),
                Format::NextGeneration(section) => section.step(&mut self.window),
            };
            let frame = match step.map_err(|error| error.at(place()))? {
                Step::Frame(frame) => frame,
                Step::Other => continue,
                Step::End => {
                    self.cut_off = self.window.is_cut_off();
                    return Ok(None);
                }
            };
            self.frames = number;
            let captured = frame.data.len() as u32;
            if frame.wire_length < captured {
                self.understated.note(place);
            }
            let length = frame.wire_length.max(captured);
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
            let (ecn, hash) = frame.link.classify(frame.data);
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
