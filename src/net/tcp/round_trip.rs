//! The round-trip estimate and the retransmission timeout, in the coarse ticks of BSD and ns-2.

use super::Sequence;
use crate::net::Tcp;
use crate::units::{Picos, SECOND};

const FIRST_TIMEOUT: Picos = 3 * SECOND;
const LONGEST_TIMEOUT: Picos = 60 * SECOND;

pub(super) struct RoundTrip {
    /// The one packet being timed, and when it was sent.
    timed: Option<(Sequence, Picos)>,
    /// Where this host's clock stands within a tick at time 0.
    phase: Picos,
    /// Ticks, Q.3; 0 until there is a sample.
    mean: i64,
    /// Ticks, Q.2.
    deviation: i64,
    /// The timeout before backing off.
    base: Picos,
    doublings: u32,
    /// The latest sample, not rounded to ticks.
    pub latest: Picos,
}

impl RoundTrip {
    pub fn new(tcp: &Tcp, phase: Picos) -> Self {
        let base = FIRST_TIMEOUT.max(tcp.min_rto);
        Self {
            timed: None,
            phase,
            mean: 0,
            deviation: 0,
            base,
            doublings: 0,
            latest: 0,
        }
    }

    /// Times a new packet, unless another is being timed.
    pub fn sent(&mut self, now: Picos, sequence: Sequence) {
        self.timed.get_or_insert((sequence, now));
    }

    /// Gives up the measurement, because a retransmission makes it ambiguous.
    pub fn cancel(&mut self) {
        self.timed = None;
    }

    /// Takes a sample if this ACK covers the timed packet. A sample ends the back-off unless that
    /// is `held`.
    #[inline]
    pub fn acknowledged(&mut self, tcp: &Tcp, now: Picos, sequence: Sequence, held: bool) {
        let Some((_, sent)) = self.timed.take_if(|(timed, _)| sequence >= *timed) else {
            return;
        };
        self.latest = now - sent;
        let ticks = ((now + self.phase) / tcp.tick - (sent + self.phase) / tcp.tick).max(1) as i64;
        if self.mean == 0 {
            (self.mean, self.deviation) = (ticks << 3, ticks << 1);
        } else {
            // mean += error/8; deviation += (|error| - deviation)/4
            let error = ticks - (self.mean >> 3);
            self.mean = (self.mean + error).max(1);
            self.deviation = (self.deviation + error.abs() - (self.deviation >> 2)).max(1);
        }
        // mean + 4 * deviation
        self.base = (((self.mean >> 3) + self.deviation).max(2) as u64)
            .saturating_mul(tcp.tick)
            .max(tcp.min_rto);
        if !held {
            self.doublings = 0;
        }
    }

    /// Doubles the timeout. Past eight times, the estimate is too old to build on.
    pub fn back_off(&mut self) {
        self.doublings = (self.doublings + 1).min(32);
        if self.doublings > 3 {
            self.mean = 0;
        }
    }

    #[inline]
    pub fn timeout(&self) -> Picos {
        self.base
            .saturating_mul(1 << self.doublings)
            .min(LONGEST_TIMEOUT)
    }
}
