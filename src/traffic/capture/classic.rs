//! The classic pcap format.

use pcap_parser::{
    PcapHeader, parse_pcap_frame, parse_pcap_frame_be, parse_pcap_frame_modified, parse_pcap_header,
};

use super::frame::{Frame, Step, damaged, word};
use super::headers::LinkType;
use super::lookahead::Lookahead;
use crate::aqm::MAX_LENGTH;
use crate::traffic::record::Stamp;
use crate::units::{MICROSECOND, SECOND};
use crate::{Error, Result};

const FILE_HEADER_BYTES: usize = 24;

pub(super) struct Classic {
    header: PcapHeader,
    link: LinkType,
}

impl Classic {
    pub fn open(input: &mut Lookahead) -> Result<Self> {
        let header = input
            .take(FILE_HEADER_BYTES)?
            .and_then(|bytes| parse_pcap_header(bytes).ok());
        let (_, header) = header.ok_or_else(|| {
            Error::input(
                "it does not start with a pcap or pcapng header. A CSV trace needs `type: trace` or a .csv name",
            )
        })?;
        // The upper half of the field describes the frame check sequence.
        Ok(Self {
            link: LinkType::from_number(header.network.0 as u16)?,
            header,
        })
    }

    pub fn step<'a>(&self, input: &'a mut Lookahead) -> Result<Step<'a>> {
        let (big_endian, modified) = (self.header.is_bigendian(), self.header.is_modified_format());
        let header_bytes = if modified { 24 } else { 16 };
        let Some(captured) = word(input.peek(header_bytes)?, 8, big_endian) else {
            return Ok(Step::End);
        };
        if captured > MAX_LENGTH {
            return Err(damaged(format_args!(
                "a record claims {captured} bytes. Allowed: up to {MAX_LENGTH}"
            )));
        }
        let Some(bytes) = input.take(header_bytes + captured as usize)? else {
            return Ok(Step::End);
        };
        let parsed = match (modified, big_endian) {
            (true, _) => parse_pcap_frame_modified(bytes),
            (_, true) => parse_pcap_frame_be(bytes),
            _ => parse_pcap_frame(bytes),
        };
        let (_, record) = parsed.map_err(|_| damaged("a record is malformed"))?;
        let tick = if self.header.is_nanosecond_precision() {
            MICROSECOND / 1000
        } else {
            MICROSECOND
        };
        let stamp = Stamp::from(record.ts_sec) * Stamp::from(SECOND)
            + Stamp::from(u64::from(record.ts_usec) * tick);
        Ok(Step::Frame(Frame {
            stamp: Some(stamp),
            link: self.link,
            wire_length: record.origlen,
            data: record.data,
        }))
    }
}
