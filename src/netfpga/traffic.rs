//! Random frames, with the headers and lengths that the block could get wrong.

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::block::{Board, Top};
use super::frame::{Frame, PROTOCOLS_WITH_PORTS};

const ETHER_TYPE_AT: usize = 12;
/// Most frames are of so few flows, the first of which is the fattest.
const FLOWS: u64 = 6;
/// Three tags, the longest IPv4 header and the ports.
const HEADER_BYTES: usize = 90;

/// How long frames are.
#[derive(Clone, Copy)]
pub enum Lengths {
    /// 64 bytes.
    Shortest,
    /// Up to 256 bytes, so that the packet slots run out first.
    Short,
    /// Up to 1,518 bytes, with runts and jumbo frames among them.
    Mixed,
}

pub fn pick<T: Copy>(rng: &mut impl Rng, items: &[T]) -> T {
    items[rng.random_range(..items.len())]
}

fn length(rng: &mut impl Rng, lengths: Lengths, board: Board) -> usize {
    match (lengths, rng.random_range(0..100)) {
        (Lengths::Shortest, _) => 64,
        (Lengths::Mixed, 0..2) => rng.random_range(9000..=9216),
        // Across the ends of the IP headers, where a frame stops being IP.
        (_, 2..14) => rng.random_range(1..=HEADER_BYTES),
        (_, 14..30) => rng.random_range(1..=4) * board.word.max(2) + rng.random_range(0..3) - 1,
        (Lengths::Mixed, 30..60) => rng.random_range(64..=1518),
        _ => rng.random_range(60..=256),
    }
}

/// Random headers, the same for one `rng`. Returns where the IP header starts, and its version.
fn headers(rng: &mut impl Rng, bytes: &mut [u8]) -> (usize, u8) {
    rng.fill_bytes(&mut bytes[..HEADER_BYTES]);
    let mut at = ETHER_TYPE_AT;
    for _ in 0..pick(rng, &[0, 0, 0, 1, 1, 2, 2, 2, 3]) {
        bytes[at..at + 2].copy_from_slice(&pick(rng, &[0x8100u16, 0x88a8, 0x9100]).to_be_bytes());
        at += 4;
    }
    let (ether_type, version): (u16, u8) = match rng.random_range(0..20) {
        0 => pick(rng, &[(0x0806, 4), (0x0800, 6), (0x86dd, 4), (0x8847, 4)]),
        1..8 => (0x86dd, 6),
        _ => (0x0800, 4),
    };
    bytes[at..at + 2].copy_from_slice(&ether_type.to_be_bytes());
    let ip = at + 2;
    bytes[ip] = version << 4
        | if rng.random_bool(0.6) {
            5
        } else {
            bytes[ip] & 0xf
        };
    if version == 4 && rng.random_bool(0.9) {
        let fragment: u16 = pick(rng, &[0, 0, 0x4000, 0x4000, 0x4000, 0x2000, 1, 0x1000]);
        bytes[ip + 6..ip + 8].copy_from_slice(&fragment.to_be_bytes());
    }
    if rng.random_bool(0.9) {
        bytes[ip + if version == 4 { 9 } else { 6 }] = pick(rng, &PROTOCOLS_WITH_PORTS);
    }
    (ip, version)
}

/// Random bytes under real headers. The checksum is random too, since the block only updates it.
pub fn frame_bytes(rng: &mut impl Rng, lengths: Lengths, board: Board) -> Vec<u8> {
    let length = length(rng, lengths, board);
    let mut bytes = vec![0; length.max(HEADER_BYTES)];
    rng.fill_bytes(&mut bytes);
    let flow = match rng.random_range(0..2 * FLOWS) {
        0..2 => 0,
        flow if flow <= FLOWS => flow,
        _ => rng.random(),
    };
    let (ip, version) = headers(&mut SplitMix64::seed_from_u64(flow), &mut bytes);
    bytes[ip + 1] = rng.random();
    let edge = [0u16, 1, 2, 3, 0x100, 0x101, 0xffff].choose(rng).copied();
    if version == 4 {
        let checksum = edge
            .filter(|_| rng.random_bool(0.3))
            .unwrap_or_else(|| rng.random());
        bytes[ip + 10..ip + 12].copy_from_slice(&checksum.to_be_bytes());
    }
    bytes.truncate(length);
    bytes
}

/// Fills `tuser` with random metadata and a source port, and now and then states a wrong length.
pub fn frame(rng: &mut impl Rng, bytes: Vec<u8>, ports: u8, board: Board) -> Frame {
    let mut frame = Frame::new(bytes, ports);
    frame.user |= rng.random::<u128>() << 32 | 1 << rng.random_range(16..24);
    let (length, word) = (frame.bytes.len(), board.word);
    if board.top == Top::NetFpga && (64..=1518).contains(&length) && rng.random_ratio(1, 150) {
        let stated = pick(
            rng,
            &[
                0,
                length + word,
                length + 3 * word,
                length.saturating_sub(word),
                usize::from(u16::MAX),
            ],
        );
        frame.user = frame.user >> 16 << 16 | stated as u128;
    }
    frame
}
