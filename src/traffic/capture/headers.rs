//! Finds a frame's outermost IP header, and in it the ECN field and the flow.

use etherparse::LaxIpSlice;

use crate::aqm::Ecn;
use crate::traffic::flow::{FiveTuple, NON_IP_HASH, has_ports};
use crate::{Error, Result};

/// What a frame starts with.
#[derive(Debug, Clone, Copy)]
pub(super) enum LinkType {
    Ethernet,
    Ip,
    /// An address family in either byte order.
    Loopback,
    /// A header of `length` bytes that has an EtherType at `ether_type`.
    Typed {
        ether_type: usize,
        length: usize,
    },
    Ppp,
}

impl LinkType {
    /// From a LINKTYPE number.
    pub fn from_number(number: u16) -> Result<Self> {
        Ok(match number {
            1 => Self::Ethernet,
            12 | 14 | 101 | 228 | 229 => Self::Ip,
            0 | 108 => Self::Loopback,
            113 => Self::Typed {
                ether_type: 14,
                length: 16,
            },
            276 => Self::Typed {
                ether_type: 0,
                length: 20,
            },
            104 => Self::Typed {
                ether_type: 2,
                length: 4,
            },
            9 | 50 => Self::Ppp,
            _ => {
                return Err(Error::input(format!(
                    "link type {number} is not supported. Allowed: Ethernet (1), raw IP (12, 14, 101, 228, 229), \
                     Linux cooked (113, 276), loopback (0, 108), PPP (9, 50), Cisco HDLC (104)"
                )));
            }
        })
    }

    /// The ECN field and flow hash of a frame, of which only the start may have been captured.
    pub fn classify(self, frame: &[u8]) -> (Ecn, u16) {
        self.ip_packet(frame)
            .and_then(classify_ip)
            .unwrap_or((Ecn::NotEct, NON_IP_HASH))
    }

    pub fn ip_packet(self, frame: &[u8]) -> Option<&[u8]> {
        match self {
            Self::Ethernet => match (half_word(frame, 12)?, frame.get(14..)?) {
                // IEEE 802.3 has a length here, and the type follows in a SNAP header.
                (..=1500, [0xaa, 0xaa, 3, 0, 0, 0, snap @ ..]) => {
                    behind(half_word(snap, 0)?, snap.get(2..)?)
                }
                (ether_type, payload) => behind(ether_type, payload),
            },
            Self::Ip => Some(frame),
            // AF_INET, and AF_INET6 as each system numbers it.
            Self::Loopback => match frame {
                [2 | 10 | 23 | 24 | 28 | 30, 0, 0, 0, packet @ ..]
                | [0, 0, 0, 2 | 10 | 23 | 24 | 28 | 30, packet @ ..] => Some(packet),
                _ => None,
            },
            Self::Typed { ether_type, length } => {
                behind(half_word(frame, ether_type)?, frame.get(length..)?)
            }
            Self::Ppp => behind_ppp(frame.strip_prefix(&[0xff, 0x03]).unwrap_or(frame)),
        }
    }
}

fn half_word(bytes: &[u8], offset: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.get(offset..)?.first_chunk()?))
}

/// The IP packet behind any VLAN tags, MPLS labels or PPPoE header. etherparse knows only the
/// first.
fn behind(mut ether_type: u16, mut payload: &[u8]) -> Option<&[u8]> {
    loop {
        match ether_type {
            0x0800 | 0x86dd => return Some(payload),
            0x8100 | 0x88a8 | 0x9100 => {
                (ether_type, payload) = (half_word(payload, 2)?, payload.get(4..)?)
            }
            0x8847 | 0x8848 => {
                let last_label = payload
                    .chunks_exact(4)
                    .position(|label| label[2] & 1 == 1)?;
                return payload.get(4 * (last_label + 1)..);
            }
            0x8864 => return behind_ppp(payload.get(6..)?),
            _ => return None,
        }
    }
}

fn behind_ppp(frame: &[u8]) -> Option<&[u8]> {
    match frame {
        [0, 0x21 | 0x57, packet @ ..] | [0x21 | 0x57, packet @ ..] => Some(packet),
        _ => None,
    }
}

/// The ECN field and flow hash of an IP packet.
pub fn classify_ip(packet: &[u8]) -> Option<(Ecn, u16)> {
    // Read directly, so that a snap length that cuts the header still leaves the ECN field.
    let [first, second] = *packet.first_chunk()?;
    let (ecn, addresses) = match first >> 4 {
        4 => (second, packet.get(12..20)),
        6 => (second >> 4, packet.get(8..40)),
        _ => return None,
    };
    let addresses = addresses.unwrap_or_default();
    let (source, destination) = addresses.split_at(addresses.len() / 2);
    let mut flow = FiveTuple {
        source,
        destination,
        ..FiveTuple::default()
    };
    if let Ok((ip, _)) = LaxIpSlice::from_slice(packet) {
        let payload = ip.payload();
        flow.protocol = payload.ip_number.0;
        // Only the first fragment has ports, and all fragments of a datagram belong in one queue.
        if has_ports(flow.protocol) && !payload.fragmented {
            flow.ports = [0, 2].map(|offset| half_word(payload.payload, offset).unwrap_or(0));
        }
    }
    Some((Ecn::from_bits(ecn), flow.hash()))
}
