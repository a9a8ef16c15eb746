//! What the readers of pcap and pcapng share.

use super::headers::LinkType;
use crate::Error;
use crate::traffic::record::Stamp;

/// A packet as either format stores it.
pub(super) struct Frame<'a> {
    pub stamp: Option<Stamp>,
    pub link: LinkType,
    pub wire_length: u32,
    /// What was captured, which may be only the start.
    pub data: &'a [u8],
}

/// What one step through a file finds.
pub(super) enum Step<'a> {
    Frame(Frame<'a>),
    /// A block that is no packet.
    Other,
    /// Too few bytes for a whole record.
    End,
}

pub(super) fn damaged(what: impl std::fmt::Display) -> Error {
    Error::input(format!("the file is damaged: {what}"))
}

/// The 32-bit number at `offset`, if `bytes` reach that far.
pub(super) fn word(bytes: &[u8], offset: usize, big_endian: bool) -> Option<u32> {
    let word = *bytes.get(offset..)?.first_chunk()?;
    Some(if big_endian {
        u32::from_be_bytes(word)
    } else {
        u32::from_le_bytes(word)
    })
}
