//! A frame on a stream: its flow, and what a mark must do to it.

use crate::aqm::Ecn;

const MOST_TAGS: usize = 2;
/// TCP, UDP, DCCP, SCTP and UDP-Lite.
pub const PROTOCOLS_WITH_PORTS: [u8; 5] = [6, 17, 33, 132, 136];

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

/// The final mix of Bob Jenkins's lookup3.
fn lookup3_final([mut a, mut b, mut c]: [u32; 3]) -> u32 {
    let mix = |x: u32, y: u32, by| (x ^ y).wrapping_sub(y.rotate_left(by));
    c = mix(c, b, 14);
    a = mix(a, c, 11);
    b = mix(b, a, 25);
    c = mix(c, b, 16);
    a = mix(a, c, 4);
    b = mix(b, a, 14);
    mix(c, b, 24)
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

    /// The word at `at`, or zero if the frame ends within it.
    fn word(&self, at: usize) -> u32 {
        let bytes = self.bytes.get(at..).and_then(|rest| rest.first_chunk());
        bytes.map_or(0, |bytes| u32::from_be_bytes(*bytes))
    }

    /// The hash of its addresses, protocol and ports, as docs/queue.md gives it.
    pub fn flow_hash(&self, seed: u32) -> u16 {
        let fold =
            |at: usize| (0..4).fold(0u32, |sum, i| sum.rotate_left(8) ^ self.word(at + 4 * i));
        let (source, destination, protocol, ports_at) = match self.ip() {
            Some(Ip::V4(at)) => {
                let header = 4 * usize::from(self.bytes[at] & 0xf);
                let is_fragment = self.word(at + 4) & 0x3fff != 0;
                let ports_at = (header >= 20 && !is_fragment).then_some(at + header);
                (
                    self.word(at + 12),
                    self.word(at + 16),
                    self.bytes[at + 9],
                    ports_at,
                )
            }
            Some(Ip::V6(at)) => (
                fold(at + 8),
                fold(at + 24),
                self.bytes[at + 6],
                Some(at + 40),
            ),
            None => (0, 0, 0, None),
        };
        let ports_at = ports_at.filter(|_| PROTOCOLS_WITH_PORTS.contains(&protocol));
        let ports = ports_at.map_or(0, |at| self.word(at));
        let words = [source, destination ^ u32::from(protocol), ports];
        lookup3_final(words.map(|word| word.wrapping_add(seed))) as u16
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
