//! The 16-bit hash by which a core tells flows apart.

use etherparse::IpNumber;

/// The hash of a recorded frame that has no IP header. No 5-tuple hashes to it.
pub const NON_IP_HASH: u16 = 0;

/// A well-mixed hash for flow number `flow`. The first 65,536 flows all differ.
pub fn flow_hash(flow: u64) -> u16 {
    // Each step can be undone, so the mix is a permutation of 16-bit numbers.
    let mut hash = (flow ^ flow >> 16 ^ flow >> 32 ^ flow >> 48) as u16;
    hash = hash.wrapping_add(0x9e37);
    hash = (hash ^ hash >> 8).wrapping_mul(0x88b5);
    hash = (hash ^ hash >> 7).wrapping_mul(0xdb2d);
    hash ^ hash >> 9
}

/// One direction of a conversation.
#[derive(Default)]
pub(super) struct FiveTuple<'a> {
    pub source: &'a [u8],
    pub destination: &'a [u8],
    pub protocol: u8,
    pub ports: [u16; 2],
}

impl FiveTuple<'_> {
    /// The same on every machine and in every release, since results depend on it.
    pub fn hash(&self) -> u16 {
        let mix = |state: u64, word: u64| {
            let product = (state ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            product ^ product >> 32
        };
        let mut state = mix(
            1 << 63,
            u64::from(self.protocol) << 32
                | u64::from(self.ports[0]) << 16
                | u64::from(self.ports[1]),
        );
        for chunk in self.source.chunks(4).chain(self.destination.chunks(4)) {
            state = mix(
                state,
                chunk
                    .iter()
                    .fold(0, |word, byte| word << 8 | u64::from(*byte)),
            );
        }
        (mix(state, 0) % 0xffff) as u16 + 1
    }
}

/// Whether the protocol's header starts with two ports.
pub(super) fn has_ports(protocol: u8) -> bool {
    matches!(
        IpNumber(protocol),
        IpNumber::TCP | IpNumber::UDP | IpNumber::DCCP | IpNumber::SCTP | IpNumber::UDP_LITE
    )
}
