//! Finds a frame's outermost IP header, and in it the ECN field and the flow.

use etherparse::{Ipv4HeaderSlice, LaxIpSlice};

use crate::aqm::Ecn;
use crate::traffic::flow::{FiveTuple, NON_IP_HASH, has_ports};
use crate::{Error, Result};

/// Padding to Ethernet's shortest frame, or a check sequence, may follow an IP packet.
const LONGEST_TRAILER: usize = 30;
/// The attribute of an NFLOG message that holds the packet.
const NFULA_PAYLOAD: u16 = 9;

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
    /// What this EtherType announces, with nothing before it.
    Bare(u16),
    /// PPP or Cisco HDLC, after `skip` bytes. Captures of either's type often hold the other.
    Serial {
        skip: usize,
    },
    /// Netfilter's log: a header, then attributes.
    Nflog,
}

/// What a link's headers lead to.
enum Payload<'a> {
    /// They say that it is IP.
    Ip(&'a [u8]),
    /// They do not say what it is, as MPLS labels do not.
    Unnamed(&'a [u8]),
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
            9 | 50 | 104 | 112 => Self::Serial { skip: 0 },
            // These start with the direction, and pppd's has the control byte after it.
            204 | 205 => Self::Serial { skip: 1 },
            166 => Self::Serial { skip: 2 },
            51 => Self::Bare(0x8864),
            219 => Self::Bare(0x8847),
            239 => Self::Nflog,
            _ => {
                return Err(Error::input(format!(
                    "link type {number} is not supported. Allowed: Ethernet (1), raw IP (12, 14, 101, 228, 229), \
                     Linux cooked (113, 276), loopback (0, 108), PPP (9, 50, 166, 204), PPPoE (51), \
                     Cisco HDLC (104, 112, 205), MPLS (219), NFLOG (239)"
                )));
            }
        })
    }

    /// The ECN field and flow hash of a frame of `length` bytes, of which `frame` was captured.
    pub fn classify(self, frame: &[u8], length: u32) -> (Ecn, u16) {
        self.ip_packet(frame, length)
            .and_then(classify_ip)
            .unwrap_or((Ecn::NotEct, NON_IP_HASH))
    }

    /// The least length that a frame can have had. NFLOG may copy only the start of a packet, and
    /// does not record that.
    pub fn least_length(self, frame: &[u8]) -> u32 {
        let Self::Nflog = self else { return 0 };
        self.ip_packet(frame, 0)
            .and_then(stated_length)
            .unwrap_or(0) as u32
    }

    /// What was captured of the IP packet in a frame of `length` bytes.
    pub fn ip_packet(self, frame: &[u8], length: u32) -> Option<&[u8]> {
        let uncaptured = (length as usize).saturating_sub(frame.len());
        match self.payload(frame)? {
            Payload::Ip(packet) => Some(packet).filter(|packet| is_well_formed(packet)),
            Payload::Unnamed(packet) => {
                Some(packet).filter(|packet| is_evidently_ip(packet, uncaptured))
            }
        }
    }

    fn payload(self, frame: &[u8]) -> Option<Payload<'_>> {
        match self {
            Self::Ethernet => match (half_word(frame, 12)?, frame.get(14..)?) {
                // IEEE 802.3 has a length here, and the type follows in a SNAP header.
                (..=1500, [0xaa, 0xaa, 3, 0, 0, 0, snap @ ..]) => {
                    behind(half_word(snap, 0)?, snap.get(2..)?)
                }
                (ether_type, payload) => behind(ether_type, payload),
            },
            Self::Ip => Some(Payload::Ip(frame)),
            // AF_INET, and AF_INET6 as each system numbers it.
            Self::Loopback => match frame {
                [2 | 10 | 23 | 24 | 28 | 30, 0, 0, 0, packet @ ..]
                | [0, 0, 0, 2 | 10 | 23 | 24 | 28 | 30, packet @ ..] => Some(Payload::Ip(packet)),
                _ => None,
            },
            Self::Typed { ether_type, length } => {
                behind(half_word(frame, ether_type)?, frame.get(length..)?)
            }
            Self::Bare(ether_type) => behind(ether_type, frame),
            Self::Serial { skip } => match frame.get(skip..)? {
                // Cisco's unicast and multicast addresses, then an EtherType.
                [0x0f | 0x8f, 0, cisco @ ..] => behind(half_word(cisco, 0)?, cisco.get(2..)?),
                ppp => behind_ppp(ppp),
            },
            Self::Nflog => logged_packet(frame),
        }
    }
}

fn half_word(bytes: &[u8], offset: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*bytes.get(offset..)?.first_chunk()?))
}

/// What lies behind any VLAN tags, MPLS labels or PPPoE header. etherparse knows only the first.
fn behind(mut ether_type: u16, mut payload: &[u8]) -> Option<Payload<'_>> {
    loop {
        match ether_type {
            0x0800 | 0x86dd => return Some(Payload::Ip(payload)),
            0x8100 | 0x88a8 | 0x9100 => {
                (ether_type, payload) = (half_word(payload, 2)?, payload.get(4..)?)
            }
            0x8847 | 0x8848 => return behind_labels(payload),
            0x8864 => return behind_ppp(payload.get(6..)?),
            0x880b => return behind_ppp(payload),
            _ => return None,
        }
    }
}

fn behind_labels(stack: &[u8]) -> Option<Payload<'_>> {
    let last = stack.chunks_exact(4).position(|label| label[2] & 1 == 1)?;
    stack.get(4 * (last + 1)..).map(Payload::Unnamed)
}

/// The address and control bytes may be left out, and so may a protocol number's leading zero.
fn behind_ppp(frame: &[u8]) -> Option<Payload<'_>> {
    match frame.strip_prefix(&[0xff, 0x03]).unwrap_or(frame) {
        [0, 0x21 | 0x57, packet @ ..] | [0x21 | 0x57, packet @ ..] => Some(Payload::Ip(packet)),
        [0x02, 0x81 | 0x83, stack @ ..] => behind_labels(stack),
        _ => None,
    }
}

/// An attribute has a length and a type in the byte order of the machine that logged it. Types
/// are small, which shows that order.
fn logged_packet(message: &[u8]) -> Option<Payload<'_>> {
    let (&[family, ..], mut attributes) = message.split_first_chunk::<4>()?;
    let is_big_endian = half_word(attributes, 2)? < 0x100;
    loop {
        let [length, kind] = [0, 2].map(|offset| {
            half_word(attributes, offset).map(|half| {
                if is_big_endian {
                    half
                } else {
                    half.swap_bytes()
                }
            })
        });
        let length = usize::from(length.filter(|length| *length >= 4)?);
        if kind? == NFULA_PAYLOAD {
            let packet = &attributes[4..length.min(attributes.len())];
            // Other families than AF_INET and AF_INET6, such as a bridge's, log any protocol.
            return Some(if matches!(family, 2 | 10) {
                Payload::Ip(packet)
            } else {
                Payload::Unnamed(packet)
            });
        }
        attributes = attributes.get(length.next_multiple_of(4)..)?;
    }
}

/// An IP packet's length by its own header.
fn stated_length(packet: &[u8]) -> Option<usize> {
    match packet.first()? >> 4 {
        4 => half_word(packet, 2).map(usize::from),
        _ => half_word(packet, 4).map(|payload| 40 + usize::from(payload)),
    }
}

/// Whether the captured part of a header makes sense. A sender that offloads work to its card
/// leaves the checksum wrong and may leave the length 0, so those pass.
fn is_well_formed(packet: &[u8]) -> bool {
    match packet {
        [first @ 0x45..=0x4f, ..] => stated_length(packet)
            .is_none_or(|length| length == 0 || length >= 4 * usize::from(first & 0xf)),
        [0x60..=0x6f, ..] => true,
        _ => false,
    }
}

/// An Ethernet address in a pseudowire can start as an IP header does. So the length must also fit
/// the frame, or the checksum be right.
fn is_evidently_ip(packet: &[u8], uncaptured: usize) -> bool {
    let trailer = stated_length(packet)
        .filter(|length| *length > 0)
        .and_then(|length| (packet.len() + uncaptured).checked_sub(length));
    let has_right_checksum = || {
        Ipv4HeaderSlice::from_slice(packet)
            .is_ok_and(|ip| ip.header_checksum() == ip.to_header().calc_header_checksum())
    };
    is_well_formed(packet)
        && (trailer.is_some_and(|bytes| bytes <= LONGEST_TRAILER) || has_right_checksum())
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
