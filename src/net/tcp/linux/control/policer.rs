//! BBR's guess that a token bucket limits it: two stretches in a row with heavy loss and the same
//! rate of delivery.

use crate::net::tcp::linux::socket::Socket;
use crate::units::{MILLISECOND, Picos, to_seconds};

const MIN_ROUNDS: u32 = 4;
const MAX_ROUNDS: u32 = 16;
/// Losses for each delivery that count as heavy.
const HEAVY_LOSS: f64 = 50.0 / 256.0;
/// Two rates are the same within an eighth, or within so many bytes a second.
const SAME_BYTES_PER_SECOND: f64 = 500.0;

#[derive(Default)]
pub struct PolicerDetector {
    stretch: Option<Stretch>,
    /// Packets a second in the stretch before.
    previous_rate: Option<f64>,
}

struct Stretch {
    start: Picos,
    prior_delivered: u64,
    prior_lost: u64,
    rounds: u32,
}

impl Stretch {
    fn new(socket: &Socket) -> Self {
        Self {
            start: socket.now,
            prior_delivered: socket.delivered,
            prior_lost: socket.lost,
            rounds: 0,
        }
    }
}

impl PolicerDetector {
    /// Follows an ACK or a timeout. On finding a policer, returns its packets a second.
    pub fn observe(&mut self, socket: &Socket, lost: bool, round_start: bool) -> Option<f64> {
        // A stretch begins and ends with a loss, when the bucket is empty.
        if self.stretch.is_none() && lost {
            self.stretch = Some(Stretch::new(socket));
        }
        let stretch = self.stretch.as_mut()?;
        stretch.rounds += u32::from(round_start);
        if stretch.rounds > MAX_ROUNDS {
            *self = Self::default();
            return None;
        }
        let delivered = (socket.delivered - stretch.prior_delivered) as f64;
        let is_heavy = (socket.lost - stretch.prior_lost) as f64 >= HEAVY_LOSS * delivered;
        let time = socket.now - stretch.start;
        if !(lost
            && is_heavy
            && delivered > 0.0
            && stretch.rounds >= MIN_ROUNDS
            && time >= MILLISECOND)
        {
            return None;
        }
        let rate = delivered / to_seconds(time);
        *stretch = Stretch::new(socket);
        let previous = self.previous_rate.replace(rate)?;
        let margin = (previous / 8.0).max(SAME_BYTES_PER_SECOND / f64::from(socket.mss));
        ((rate - previous).abs() <= margin).then(|| f64::midpoint(rate, previous))
    }
}
