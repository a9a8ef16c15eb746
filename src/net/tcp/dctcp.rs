//! DCTCP's estimate of the share of packets that are marked (RFC 8257).

use super::segment::Sequence;

const GAIN: f64 = 1.0 / 16.0;

pub(super) struct Dctcp {
    alpha: f64,
    /// The current round ends when this packet is acknowledged.
    window_end: Sequence,
    acknowledged: i64,
    marked: i64,
}

impl Dctcp {
    pub fn new() -> Self {
        Self {
            alpha: 1.0,
            window_end: 1,
            acknowledged: 0,
            marked: 0,
        }
    }

    /// Counts `packets` newly acknowledged, up to `sequence`. `snd_max` is the last one sent.
    pub fn count(&mut self, sequence: Sequence, packets: i64, ece: bool, snd_max: Sequence) {
        self.acknowledged += packets;
        self.marked += if ece { packets } else { 0 };
        if sequence >= self.window_end {
            let share = self.marked as f64 / self.acknowledged as f64;
            *self = Self {
                alpha: self.alpha + GAIN * (share - self.alpha),
                window_end: snd_max + 1,
                ..Self::new()
            };
        }
    }

    /// The share of the window that is left after a round with a mark.
    pub fn share_left(&self) -> f64 {
        1.0 - self.alpha / 2.0
    }
}
