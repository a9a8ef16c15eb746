//! A frame on NetFPGA's stream, and what a mark must do to it.

use crate::aqm::Ecn;

const MOST_TAGS: usize = 2;

/// An Ethernet frame without its check sequence, and its `tuser`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frame {
    /// In the order of the wire. There is at least one.
    pub bytes: Vec<u8>,
    /// Length in bits 15:0, source port in 23:16, destination ports in 31:24, and anything above.
    pub user: u128,
}

enum Ip {
    V4(usize),
    V6(usize),
}

impl Frame {
    /// A frame of 1 to 65,535 bytes, for the destination `ports`.
    pub fn new(bytes: Vec<u8>, ports: u8) -> Self {
        assert!(
            (1..=usize::from(u16::MAX)).contains(&bytes.len()),
            "tuser cannot state {} bytes",
            bytes.len()
        );
        Self {
            user: u128::from(ports) << 24 | bytes.len() as u128,
            bytes,
        }
    }

    /// The length that `tuser` states.
    pub fn length(&self) -> u32 {
        u32::from(self.user as u16)
    }

    pub(super) fn ports(&self) -> u8 {
        (self.user >> 24) as u8
    }

    fn half_word(&self, at: usize) -> Option<u16> {
        Some(u16::from_be_bytes(*self.bytes.get(at..)?.first_chunk()?))
    }

    /// Where a whole IP header starts.
    fn ip(&self) -> Option<Ip> {
        let is_tag = |at: &usize| matches!(self.half_word(*at), Some(0x8100 | 0x88a8 | 0x9100));
        let type_at = (0..=MOST_TAGS)
            .map(|tags| 12 + 4 * tags)
            .find(|at| !is_tag(at))?;
        let at = type_at + 2;
        match (
            self.half_word(type_at)?,
            self.half_word(at)? >> 12,
            (self.length() as usize).saturating_sub(at),
        ) {
            (0x0800, 4, 20..) => Some(Ip::V4(at)),
            (0x86dd, 6, 40..) => Some(Ip::V6(at)),
            _ => None,
        }
    }

    /// Its ECN field, as far as the block can find one.
    pub fn ecn(&self) -> Ecn {
        Ecn::from_bits(match self.ip() {
            Some(Ip::V4(at)) => self.bytes[at + 1],
            Some(Ip::V6(at)) => self.bytes[at + 1] >> 4,
            None => 0,
        })
    }

    /// The frame with CE in place of ECT. An IPv4 checksum stays as right, or as wrong, as it was.
    pub(super) fn marked(&self) -> Self {
        let mut marked = self.clone();
        match self
            .ip()
            .filter(|_| matches!(self.ecn(), Ecn::Ect0 | Ecn::Ect1))
        {
            Some(Ip::V4(at)) => {
                marked.bytes[at + 1] |= 0x03;
                // RFC 1624, equation 3: HC' = ~(~HC + ~m + m')
                let word = |frame: &Self, at| frame.half_word(at).unwrap_or(0);
                let terms = [!word(self, at + 10), !word(self, at), word(&marked, at)];
                let sum = terms.into_iter().fold(0u16, |sum, term| {
                    let (sum, carry) = sum.overflowing_add(term);
                    sum + u16::from(carry)
                });
                marked.bytes[at + 10..at + 12].copy_from_slice(&(!sum).to_be_bytes());
            }
            Some(Ip::V6(at)) => marked.bytes[at + 1] |= 0x30,
            None => {}
        }
        marked
    }
}
