//! DCTCP's estimate of the share of packets that are marked (RFC 8257).

use super::segment::Sequence;

const GAIN: f64 = 1.0 / 16.0;

pub struct MarkShare {
    alpha: f64,
    /// The current round ends when this packet is acknowledged.
    window_end: Sequence,
    acknowledged: i64,
    marked: i64,
}

impl Default for MarkShare {
    fn default() -> Self {
        Self {
            alpha: 1.0,
            window_end: 1,
            acknowledged: 0,
            marked: 0,
        }
    }
}

impl MarkShare {
    /// Counts `packets` newly acknowledged.
    pub fn count(&mut self, packets: i64, ece: bool) {
        self.acknowledged += packets;
        self.marked += if ece { packets } else { 0 };
    }

    /// Ends the round, and says so, if `highest_acked` has reached its end. `snd_max` is the last
    /// packet sent.
    pub fn end_round(&mut self, highest_acked: Sequence, snd_max: Sequence) -> bool {
        let is_over = highest_acked >= self.window_end;
        if is_over {
            let share = self.marked as f64 / self.acknowledged.max(1) as f64;
            *self = Self {
                alpha: self.alpha + GAIN * (share - self.alpha),
                window_end: snd_max + 1,
                ..Self::default()
            };
        }
        is_over
    }

    /// The share of the window that is left after a round with a mark.
    pub fn share_left(&self) -> f64 {
        1.0 - self.alpha / 2.0
    }
}
