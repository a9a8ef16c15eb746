//! The pcapng format.

use pcap_parser::traits::PcapNGPacketBlock;
use pcap_parser::{
    BOM_MAGIC, Block, EPB_MAGIC, IDB_MAGIC, InterfaceDescriptionBlock, OptionCode, SHB_MAGIC,
    SPB_MAGIC, parse_block_be, parse_block_le,
};

use super::frame::{Frame, Step, damaged, word};
use super::headers::LinkType;
use super::lookahead::Lookahead;
use crate::traffic::record::Stamp;
use crate::units::SECOND;
use crate::{Error, Result};

/// A type and the length twice.
const MIN_BLOCK_BYTES: u32 = 12;
const MAX_BLOCK_BYTES: u32 = 16 << 20;
const MAX_INTERFACES: usize = 1 << 16;
/// The forerunner of the enhanced packet block, which pcap-parser does not know.
const OLD_PACKET_MAGIC: u32 = 2;

struct Interface {
    /// A link type that is not read is an error only once a packet uses it.
    link: Result<LinkType>,
    snap_length: u32,
    ticks_per_second: Stamp,
    /// Picoseconds in a tick, if that is a whole number.
    whole_tick: Option<Stamp>,
    offset: Stamp,
}

impl Interface {
    fn new(block: &InterfaceDescriptionBlock, big_endian: bool) -> Result<Self> {
        // pcap-parser refuses binary resolutions, and reads the offset as little-endian in every
        // file.
        let base: u64 = if block.if_tsresol & 0x80 == 0 { 10 } else { 2 };
        let exponent = block.if_tsresol & 0x7f;
        let ticks = base.checked_pow(exponent.into());
        let ticks = ticks
            .ok_or_else(|| damaged(format_args!("a time resolution is {base}^-{exponent} s")))?;
        let option = block
            .options
            .iter()
            .find(|option| option.code == OptionCode::IfTsoffset);
        let offset = option
            .and_then(|option| option.as_i64_le().ok())
            .unwrap_or(0);
        Ok(Self {
            link: LinkType::from_number(block.linktype.0 as u16),
            snap_length: if block.snaplen == 0 {
                u32::MAX
            } else {
                block.snaplen
            },
            ticks_per_second: ticks.into(),
            whole_tick: SECOND
                .is_multiple_of(ticks)
                .then(|| (SECOND / ticks).into()),
            offset: Stamp::from(if big_endian {
                offset.swap_bytes()
            } else {
                offset
            }) * Stamp::from(SECOND),
        })
    }

    fn frame<'a>(
        &self,
        time: Option<[u32; 2]>,
        wire_length: u32,
        data: &'a [u8],
    ) -> Result<Step<'a>> {
        let stamp = time.map(|[high, low]| {
            let ticks = Stamp::from(high) << 32 | Stamp::from(low);
            let divided = || ticks * Stamp::from(SECOND) / self.ticks_per_second;
            self.offset + self.whole_tick.map_or_else(divided, |tick| ticks * tick)
        });
        Ok(Step::Frame(Frame {
            stamp,
            link: self.link.clone()?,
            wire_length,
            data,
        }))
    }
}

/// The part of a file that shares a byte order and a list of interfaces.
#[derive(Default)]
pub(super) struct Section {
    big_endian: bool,
    interfaces: Vec<Interface>,
}

impl Section {
    fn interface(&self, number: u32) -> Result<&Interface> {
        self.interfaces
            .get(number as usize)
            .ok_or_else(|| damaged(format_args!("interface {number} is not described")))
    }

    /// The next whole block and its type.
    fn block<'a>(&mut self, input: &'a mut Lookahead) -> Result<Option<(u32, &'a [u8])>> {
        let start = input.peek(MIN_BLOCK_BYTES as usize)?;
        let (Some(kind), Some(order)) = (word(start, 0, self.big_endian), word(start, 8, false))
        else {
            return Ok(None);
        };
        if kind == SHB_MAGIC {
            if order != BOM_MAGIC && order != BOM_MAGIC.swap_bytes() {
                return Err(damaged("a section has no byte-order mark"));
            }
            *self = Self {
                big_endian: order != BOM_MAGIC,
                interfaces: Vec::new(),
            };
        }
        let length = word(start, 4, self.big_endian).unwrap_or(0);
        if !(MIN_BLOCK_BYTES..=MAX_BLOCK_BYTES).contains(&length) {
            let allowed = format!("{MIN_BLOCK_BYTES} to {MAX_BLOCK_BYTES}");
            return Err(damaged(format_args!(
                "a block claims {length} bytes. Allowed: {allowed}"
            )));
        }
        let Some(bytes) = input.take(length as usize)? else {
            return Ok(None);
        };
        if word(bytes, bytes.len() - 4, self.big_endian) != Some(length) {
            return Err(damaged("the lengths at the two ends of a block differ"));
        }
        Ok(Some((kind, bytes)))
    }

    pub fn step<'a>(&mut self, input: &'a mut Lookahead) -> Result<Step<'a>> {
        let Some((kind, bytes)) = self.block(input)? else {
            return Ok(Step::End);
        };
        let malformed = || damaged(format_args!("a block of type {kind} is malformed"));
        let parsed = match kind {
            SHB_MAGIC | IDB_MAGIC | EPB_MAGIC | SPB_MAGIC if self.big_endian => {
                parse_block_be(bytes)
            }
            SHB_MAGIC | IDB_MAGIC | EPB_MAGIC | SPB_MAGIC => parse_block_le(bytes),
            OLD_PACKET_MAGIC => return self.old_packet(bytes).ok_or_else(malformed)?,
            _ => return Ok(Step::Other),
        };
        match parsed.map_err(|_| malformed())?.1 {
            Block::SectionHeader(header) if header.major_version != 1 => Err(Error::input(
                format!("it has pcapng version {}. Allowed: 1", header.major_version),
            )),
            Block::InterfaceDescription(_) if self.interfaces.len() == MAX_INTERFACES => {
                Err(Error::input(format!(
                    "a section has too many interfaces. Allowed: {MAX_INTERFACES}"
                )))
            }
            Block::InterfaceDescription(block) => {
                self.interfaces
                    .push(Interface::new(&block, self.big_endian)?);
                Ok(Step::Other)
            }
            Block::EnhancedPacket(block) => {
                let data = &block.data[..block.packet_data().len()];
                self.interface(block.if_id)?.frame(
                    Some([block.ts_high, block.ts_low]),
                    block.origlen,
                    data,
                )
            }
            Block::SimplePacket(block) => {
                let interface = self.interface(0)?;
                let captured = block
                    .packet_data()
                    .len()
                    .min(interface.snap_length as usize);
                interface.frame(None, block.origlen, &block.data[..captured])
            }
            _ => Ok(Step::Other),
        }
    }

    /// Laid out as an enhanced packet, but a count of drops takes half of the interface's word.
    fn old_packet<'a>(&self, bytes: &'a [u8]) -> Option<Result<Step<'a>>> {
        let field = |offset| word(bytes, offset, self.big_endian);
        let interface = if self.big_endian {
            field(8)? >> 16
        } else {
            field(8)? & 0xffff
        };
        let (time, wire_length) = ([field(12)?, field(16)?], field(24)?);
        let data = bytes.get(28..)?.get(..field(20)? as usize)?;
        Some(
            self.interface(interface)
                .and_then(|interface| interface.frame(Some(time), wire_length, data)),
        )
    }
}
