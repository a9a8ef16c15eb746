//! Ethernet frames with real headers, made from a few numbers, and the changes that they may
//! undergo.

use std::fmt;

use etherparse::{IpNumber, Ipv4Header, Ipv6Header, TcpHeader, UdpHeader};
use rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::violation::{Rule, Violation};
use crate::aqm::Ecn;

/// Ethernet's least, without the check sequence.
pub const SHORTEST: u32 = 60;
/// The longest that an IPv4 header can describe, rounded down to a whole word of any bus.
pub const LONGEST: u32 = 65_536;
const SERIAL_BYTES: usize = 4;
const ADDRESS_BYTES: usize = 12;
const CHECKSUM_OFFSET: usize = 10;
/// Header checksums at which a mark's incremental update borrows or wraps (RFC 1624).
const AWKWARD_CHECKSUMS: [u16; 6] = [0x0000, 0x0001, 0x0002, 0x0100, 0x0101, 0xfffe];

/// What a frame holds before its payload.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Headers {
    Udp4,
    Tcp4,
    /// UDP over IPv4 with 8 bytes of options.
    Options4,
    /// UDP over IPv4 behind a VLAN tag.
    Vlan4,
    Udp6,
    /// Not IP, by its EtherType, though the bytes that follow look like IPv4.
    Other,
}

impl Headers {
    pub const NAMED: [(&str, Self); 6] = [
        ("udp4", Self::Udp4),
        ("tcp4", Self::Tcp4),
        ("options4", Self::Options4),
        ("vlan4", Self::Vlan4),
        ("udp6", Self::Udp6),
        ("other", Self::Other),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// The shortest frame that has room for these headers and a serial number.
    pub fn shortest(self) -> u32 {
        match self {
            Self::Other => 1,
            Self::Udp6 => 66,
            _ => SHORTEST,
        }
    }

    /// What lies between the Ethernet addresses and the IP header.
    fn ether_types(self) -> &'static [u8] {
        match self {
            Self::Udp4 | Self::Tcp4 | Self::Options4 => &[0x08, 0x00],
            Self::Vlan4 => &[0x81, 0x00, 0x00, 0x2a, 0x08, 0x00],
            Self::Udp6 => &[0x86, 0xdd],
            Self::Other => &[0x88, 0xb5],
        }
    }

    fn ip_offset(self) -> usize {
        ADDRESS_BYTES + self.ether_types().len()
    }
}

/// Frames that must keep their order. The ECN field is a part of it, since a dual queue sorts by
/// that field.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Flow {
    /// It chooses the addresses and ports.
    pub number: u32,
    pub headers: Headers,
    /// The DSCP above the two ECN bits.
    pub traffic_class: u8,
    /// Whether its `tuser`, `tid` and `tdest` are other than zero.
    pub has_sidebands: bool,
}

impl Flow {
    pub fn ecn(self) -> Ecn {
        Ecn::from_bits(self.traffic_class)
    }
}

/// All that decides a frame's bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Frame {
    /// Its last four bytes, by which it is known when it leaves.
    pub serial: u32,
    pub length: u32,
    pub flow: Flow,
    /// The chance in each clock, in percent, that the source leaves a gap before a transfer.
    pub gaps: u8,
}

impl fmt::Display for Frame {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            serial,
            length,
            flow,
            ..
        } = self;
        let (headers, ecn) = (flow.headers.name(), flow.ecn());
        write!(
            out,
            "frame {serial} ({length} bytes, flow {}, {headers}, {ecn:?})",
            flow.number
        )
    }
}

/// The serial number that `bytes` end with.
pub fn serial_of(bytes: &[u8]) -> Option<u32> {
    bytes.last_chunk().copied().map(u32::from_be_bytes)
}

fn ones_complement_sum(words: impl Iterator<Item = u16>) -> u16 {
    words.fold(0, |sum, word| {
        let (sum, carry) = sum.overflowing_add(word);
        sum + u16::from(carry)
    })
}

impl Frame {
    /// Replaces the contents of `bytes` with this frame.
    pub fn write(&self, bytes: &mut Vec<u8>) {
        // A runt is the start of the shortest frame.
        let length = self.length as usize;
        bytes.resize(length.max(SHORTEST as usize), 0);
        SplitMix64::seed_from_u64(self.serial.into()).fill_bytes(bytes);
        let serial = &self.serial.to_be_bytes()[SERIAL_BYTES.saturating_sub(length)..];
        let serial_at = length - serial.len()..length;
        // Once for the checksums, and once more in case a runt's headers covered it.
        bytes[serial_at.clone()].copy_from_slice(serial);
        self.write_headers(bytes);
        bytes[serial_at].copy_from_slice(serial);
        bytes.truncate(length);
    }

    fn write_headers(&self, bytes: &mut [u8]) {
        let headers = self.flow.headers;
        let (ethernet, packet) = bytes.split_at_mut(headers.ip_offset());
        let (addresses, ether_types) = ethernet.split_at_mut(ADDRESS_BYTES);
        addresses.copy_from_slice(&[2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1]);
        ether_types.copy_from_slice(headers.ether_types());
        // The lengths are within the limits of IP, so no checksum is refused.
        if headers == Headers::Udp6 {
            let (header, datagram) = packet.split_at_mut(Ipv6Header::LEN);
            let ip = self.ipv6(datagram.len());
            header.copy_from_slice(&ip.to_bytes());
            self.write_udp(datagram, |udp, payload| {
                udp.calc_checksum_ipv6(&ip, payload).ok()
            });
            return;
        }
        let ip = self.ipv4(packet.len());
        let (header, segment) = packet.split_at_mut(ip.header_len());
        header.copy_from_slice(&ip.to_bytes());
        if headers == Headers::Tcp4 {
            let (header, payload) = segment.split_at_mut(TcpHeader::MIN_LEN);
            let (source, destination) = self.ports();
            let mut tcp = TcpHeader::new(source, destination, self.serial, u16::MAX);
            tcp.ack = true;
            tcp.checksum = tcp.calc_checksum_ipv4(&ip, payload).unwrap_or_default();
            header.copy_from_slice(&tcp.to_bytes());
        } else {
            self.write_udp(segment, |udp, payload| {
                udp.calc_checksum_ipv4(&ip, payload).ok()
            });
        }
    }

    /// Bits that look random, and are the same throughout a flow. With addresses that only counted
    /// up, a queue's hash could cancel them against the ports.
    fn flow_bits(&self) -> [u8; 8] {
        SplitMix64::seed_from_u64(self.flow.number.into())
            .next_u64()
            .to_be_bytes()
    }

    fn ports(&self) -> (u16, u16) {
        let [.., high, low] = self.flow_bits();
        (u16::from_be_bytes([high | 0x80, low]), 5201)
    }

    fn write_udp(&self, datagram: &mut [u8], checksum: impl Fn(&UdpHeader, &[u8]) -> Option<u16>) {
        let (source_port, destination_port) = self.ports();
        let length = datagram.len() as u16;
        let (header, payload) = datagram.split_at_mut(UdpHeader::LEN);
        let mut udp = UdpHeader {
            source_port,
            destination_port,
            length,
            checksum: 0,
        };
        udp.checksum = checksum(&udp, payload).unwrap_or_default();
        header.copy_from_slice(&udp.to_bytes());
    }

    fn ipv4(&self, total_length: usize) -> Ipv4Header {
        let [a, b, c, d, ..] = self.flow_bits();
        let Flow {
            headers,
            traffic_class,
            ..
        } = self.flow;
        let mut ip = Ipv4Header {
            dscp: (traffic_class >> 2).try_into().unwrap_or_default(),
            ecn: (traffic_class & 3).try_into().unwrap_or_default(),
            total_len: total_length as u16,
            time_to_live: 64,
            protocol: if headers == Headers::Tcp4 {
                IpNumber::TCP
            } else {
                IpNumber::UDP
            },
            source: [10, a, b, c],
            destination: [198, 51, 100, d],
            ..Ipv4Header::default()
        };
        if headers == Headers::Options4 {
            // Router Alert, then four times No Operation.
            ip.options = [0x94, 4, 0, 0, 1, 1, 1, 1].into();
        }
        // Half of the frames get the identification that gives them an awkward checksum.
        let choice = self.serial as usize % (2 * AWKWARD_CHECKSUMS.len());
        ip.identification = match AWKWARD_CHECKSUMS.get(choice) {
            Some(wanted) => ones_complement_sum([!wanted, ip.calc_header_checksum()].into_iter()),
            None => (self.serial as u16).wrapping_mul(0x9e37),
        };
        ip.header_checksum = ip.calc_header_checksum();
        ip
    }

    fn ipv6(&self, payload_length: usize) -> Ipv6Header {
        let address = |host: [u8; 8]| {
            (0x2001_0db8 << 96 | u128::from(u64::from_be_bytes(host))).to_be_bytes()
        };
        Ipv6Header {
            traffic_class: self.flow.traffic_class,
            flow_label: u32::from(self.ports().0).try_into().unwrap_or_default(),
            payload_length: payload_length as u16,
            next_header: IpNumber::UDP,
            hop_limit: 64,
            source: address(self.flow_bits()),
            destination: address(1u64.to_be_bytes()),
        }
    }

    /// Whether this frame, whose bytes were `sent`, left with a mark. Any other change is refused.
    pub fn judge(&self, sent: &[u8], received: &[u8]) -> Result<bool, Violation> {
        if sent == received {
            return Ok(false);
        }
        let headers = self.flow.headers;
        let ip = headers.ip_offset();
        let checksum = ip + CHECKSUM_OFFSET..ip + CHECKSUM_OFFSET + 2;
        let ecn_shift = if headers == Headers::Udp6 { 4 } else { 0 };
        let free_bits = |at: usize| match headers {
            Headers::Other => 0,
            _ if at == ip + 1 => 3 << ecn_shift,
            Headers::Udp6 => 0,
            _ if checksum.contains(&at) => 0xff,
            _ => 0,
        };
        let broken = |rule, what: String| Err(Violation::new(rule, format!("{self} left {what}")));
        let mut common = 0..sent.len().min(received.len());
        let changed = common.find(|&at| (sent[at] ^ received[at]) & !free_bits(at) != 0);
        if changed.is_some() || sent.len() != received.len() {
            return broken(Rule::Whole, damage(sent, received, changed));
        }
        let (before, after) = (
            self.flow.ecn(),
            Ecn::from_bits(received[ip + 1] >> ecn_shift),
        );
        if after != before && !(before.capable() && after == Ecn::Ce) {
            let what =
                format!("with {after:?} in its ECN field; only ECT may change, and only to CE");
            return broken(Rule::Mark, what);
        }
        if headers != Headers::Udp6 {
            let (words, _) = received[ip..ip + 4 * usize::from(sent[ip] & 0xf)].as_chunks();
            if ones_complement_sum(words.iter().copied().map(u16::from_be_bytes)) != 0xffff {
                let [old, new] = [sent, received].map(|bytes| {
                    u16::from_be_bytes([bytes[checksum.start], bytes[checksum.start + 1]])
                });
                let mark = if after == before {
                    "no mark, and"
                } else {
                    "a CE mark, but"
                };
                let what = format!(
                    "with {mark} a wrong IPv4 checksum: {new:#06x}, where it came with {old:#06x}"
                );
                return broken(Rule::Mark, what);
            }
        }
        Ok(after != before)
    }
}

/// How `received` differs from `sent`, given the first byte that changed.
fn damage(sent: &[u8], received: &[u8], changed: Option<usize>) -> String {
    let length = match received.len().cmp(&sent.len()) {
        std::cmp::Ordering::Less => Some(format!("cut short, with {} bytes", received.len())),
        std::cmp::Ordering::Greater => Some(format!("too long, with {} bytes", received.len())),
        std::cmp::Ordering::Equal => None,
    };
    let byte = changed.map(|at| {
        format!(
            "changed: byte {at} is {:#04x}, and was {:#04x}",
            received[at], sent[at]
        )
    });
    length
        .into_iter()
        .chain(byte)
        .collect::<Vec<_>>()
        .join(", and ")
}

#[cfg(test)]
mod tests {
    use etherparse::{NetSlice, SlicedPacket, TransportSlice};
    use proptest::prelude::*;

    use super::*;

    fn made(serial: u32, length: u32, headers: Headers, traffic_class: u8) -> (Frame, Vec<u8>) {
        let flow = Flow {
            number: serial / 7,
            headers,
            traffic_class,
            has_sidebands: false,
        };
        let frame = Frame {
            serial,
            length: length.max(headers.shortest()),
            flow,
            gaps: 0,
        };
        let mut bytes = Vec::new();
        frame.write(&mut bytes);
        (frame, bytes)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_frame_parses_with_right_lengths_and_checksums(
            serial: u32, length in 1..2000u32, kind in 0..5usize, class: u8,
        ) {
            let (frame, bytes) = made(serial, length, Headers::NAMED[kind].1, class);
            prop_assert_eq!((bytes.len() as u32, serial_of(&bytes)), (frame.length, Some(serial)));
            let parsed = SlicedPacket::from_ethernet(&bytes).unwrap();
            let (sum, right, payload) = match (parsed.net.unwrap(), parsed.transport.unwrap()) {
                (NetSlice::Ipv4(ip), transport) => {
                    let ip = ip.header().to_header();
                    prop_assert_eq!(ip.header_checksum, ip.calc_header_checksum());
                    prop_assert_eq!(ip.dscp.value() << 2 | ip.ecn.value(), class);
                    match transport {
                        TransportSlice::Tcp(tcp) => {
                            let right = tcp.to_header().calc_checksum_ipv4(&ip, tcp.payload());
                            (tcp.checksum(), right, tcp.payload())
                        }
                        TransportSlice::Udp(udp) => {
                            let right = udp.to_header().calc_checksum_ipv4(&ip, udp.payload());
                            (udp.checksum(), right, udp.payload())
                        }
                        other => panic!("{other:?}"),
                    }
                }
                (NetSlice::Ipv6(ip), TransportSlice::Udp(udp)) => {
                    let ip = ip.header().to_header();
                    let right = udp.to_header().calc_checksum_ipv6(&ip, udp.payload());
                    (udp.checksum(), right, udp.payload())
                }
                other => panic!("{other:?}"),
            };
            prop_assert_eq!((sum, serial_of(payload)), (right.unwrap(), Some(serial)));
        }

        #[test]
        fn a_right_mark_is_legal_on_ect_alone(serial: u32, kind in 0..6usize, class: u8) {
            let headers = Headers::NAMED[kind].1;
            let (frame, sent) = made(serial, 80, headers, class);
            let (mut received, at) = (sent.clone(), headers.ip_offset());
            if let Ok((mut ip, _)) = Ipv4Header::from_slice(&sent[at..]) {
                ip.ecn = 3.try_into().unwrap();
                ip.header_checksum = ip.calc_header_checksum();
                received[at..at + ip.header_len()].copy_from_slice(&ip.to_bytes());
            } else {
                received[at + 1] |= 0x30;
            }
            let expected = match frame.flow.ecn() {
                Ecn::Ce => Some(false),
                Ecn::Ect0 | Ecn::Ect1 if headers != Headers::Other => Some(true),
                _ => None,
            };
            prop_assert_eq!(frame.judge(&sent, &received).ok(), expected);
        }

        #[test]
        fn no_other_bit_may_change(serial: u32, kind in 0..6usize, bit in 0..640usize) {
            let (frame, sent) = made(serial, 80, Headers::NAMED[kind].1, 0);
            let mut received = sent.clone();
            received[bit / 8] ^= 1 << (bit % 8);
            prop_assert!(frame.judge(&sent, &received).is_err());
        }
    }
}
