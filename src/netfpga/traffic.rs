//! Random frames, with the headers and lengths that the block could get wrong.

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use super::block::Board;
use super::frame::Frame;

const ETHER_TYPE_AT: usize = 12;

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
        (_, 2..14) => rng.random_range(1..=64),
        (_, 14..30) => rng.random_range(1..=4) * board.word + rng.random_range(0..3) - 1,
        (Lengths::Mixed, 30..60) => rng.random_range(64..=1518),
        _ => rng.random_range(60..=256),
    }
}

/// Random bytes under real headers. The checksum is random too, since the block only updates it.
pub fn frame_bytes(rng: &mut impl Rng, lengths: Lengths, board: Board) -> Vec<u8> {
    let length = length(rng, lengths, board);
    let mut bytes = vec![0; length.max(64)];
    rng.fill_bytes(&mut bytes);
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
    bytes[at + 2] = version << 4 | bytes[at + 2] & 0xf;
    if let Some(checksum) = [0u16, 1, 2, 3, 0x100, 0xffff]
        .choose(rng)
        .filter(|_| rng.random_bool(0.3))
    {
        bytes[at + 12..at + 14].copy_from_slice(&checksum.to_be_bytes());
    }
    bytes.truncate(length);
    bytes
}

/// Fills `tuser` with random metadata and a source port, and now and then states a wrong length.
pub fn frame(rng: &mut impl Rng, bytes: Vec<u8>, ports: u8, board: Board) -> Frame {
    let mut frame = Frame::new(bytes, ports);
    frame.user |= rng.random::<u128>() << 32 | 1 << rng.random_range(16..24);
    let (length, word) = (frame.bytes.len(), board.word);
    if (64..=1518).contains(&length) && rng.random_ratio(1, 150) {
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
