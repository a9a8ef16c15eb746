//! A capture's packets as whole Ethernet frames, for hardware that reads their bytes.

use std::path::Path;

use super::frame::Frame;
use super::headers::LinkType;
use super::reader::Capture;
use crate::traffic::record::{Oddity, Records};
use crate::traffic::stored::Stored;
use crate::{Error, Result};

/// The most that is read, so that any capture fits in memory.
const MOST_BYTES: usize = 64 << 20;
/// Two locally administered addresses.
const ADDRESSES: [u8; 12] = [2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1];
/// IEEE 802's EtherType for local experiments.
const OTHER_TYPE: u16 = 0x88b5;

/// The frames of a capture, and what was odd about it.
#[derive(Default)]
pub struct EthernetFrames {
    pub frames: Vec<Vec<u8>>,
    pub warnings: Vec<String>,
}

/// Another link's header gives way to Ethernet's, and zeros stand for what the snap length cut.
fn as_ethernet(frame: &Frame<'_>, length: u32) -> Vec<u8> {
    let mut bytes = match (frame.link, frame.link.ip_packet(frame.data, length)) {
        (LinkType::Ethernet, _) => frame.data.to_vec(),
        (_, Some(packet)) => {
            let is_ipv6 = packet.first().is_some_and(|first| first >> 4 == 6);
            [
                &ADDRESSES[..],
                &if is_ipv6 { [0x86, 0xdd] } else { [0x08, 0x00] },
                packet,
            ]
            .concat()
        }
        (_, None) => [&ADDRESSES[..], &OTHER_TYPE.to_be_bytes(), frame.data].concat(),
    };
    bytes.resize(bytes.len() + length as usize - frame.data.len(), 0);
    bytes
}

impl EthernetFrames {
    /// Reads the frames of up to `longest` bytes from a pcap or pcapng file. There must be one.
    pub fn read(path: &Path, longest: usize) -> Result<Self> {
        let read = || {
            let mut capture = Capture::open(Stored::open(path)?.read()?.0)?;
            let (mut frames, mut bytes, mut too_long, mut cut_short) =
                (Vec::new(), 0, Oddity::default(), None);
            while let Some(frame) = capture.next_with(as_ethernet)? {
                if bytes >= MOST_BYTES {
                    cut_short = Some(format!("only its first {} MiB are used", MOST_BYTES >> 20));
                    break;
                } else if frame.len() > longest {
                    too_long.note(|| capture.place());
                } else {
                    bytes += frame.len();
                    frames.push(frame);
                }
            }
            if frames.is_empty() {
                return Err(Error::input(format!(
                    "it has no frame of 1 to {longest} bytes"
                )));
            }
            let too_long = too_long.warning(
                &format!("the length is over {longest}"),
                "such a packet is left out",
            );
            let warnings = capture
                .warnings()
                .into_iter()
                .chain(too_long)
                .chain(cut_short);
            Ok(Self {
                frames,
                warnings: warnings
                    .map(|warning| format!("{}: {warning}", path.display()))
                    .collect(),
            })
        };
        read().map_err(|error| error.at(path.display()))
    }
}
