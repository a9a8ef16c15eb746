//! What a sender and its congestion control both see. Windows count packets.

use crate::net::tcp::segment::Sequence;
use crate::units::Picos;

/// How far a sender is from normal running, in rising order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CaState {
    Open,
    /// It is reducing its window for a mark.
    Cwr,
    /// It is reducing its window and repairing losses.
    Recovery,
    /// Its retransmission timer has expired.
    Loss,
}

pub struct Socket {
    pub now: Picos,
    pub state: CaState,
    pub cwnd: u32,
    /// Packets acknowledged towards the window's next step.
    pub cwnd_count: u32,
    pub max_cwnd: u32,
    pub ssthresh: u32,
    /// Whether the window has held data back in the last round trip.
    pub cwnd_limited: bool,
    /// The most packets that were unacknowledged at once in that round trip.
    pub max_packets_out: u32,
    /// The first packet that is not acknowledged in order.
    pub snd_una: Sequence,
    /// The first packet that has not been sent.
    pub snd_nxt: Sequence,
    /// Packets sent, and not known to be delivered or lost.
    pub in_flight: u32,
    /// Packets known to have been delivered, and taken for lost, since the start.
    pub delivered: u64,
    pub lost: u64,
    /// Rates of packets sent until `delivered` passes this understate the path's.
    pub app_limited_until: Option<u64>,
    pub srtt: Picos,
    pub min_rtt: Picos,
    /// Bytes of data in a packet.
    pub mss: u32,
    /// Packets a second.
    pub pacing_rate: f64,
    pub paced: bool,
    /// When pacing lets the next burst go.
    pub next_burst_at: Picos,
}

/// What one ACK has told the sender.
#[derive(Default)]
pub struct AckSample {
    /// Packets newly known to be delivered, in order or not.
    pub acked: u32,
    /// Packets newly taken for lost.
    pub lost: u32,
    pub ece: bool,
    /// Whether `snd_una` has moved.
    pub advanced: bool,
    pub prior_in_flight: u32,
    /// The round trip of the latest of those packets.
    pub rtt: Option<Picos>,
    pub rate: Option<RateSample>,
}

/// The rate of delivery over the flight of the latest packet acknowledged.
#[derive(Clone, Copy)]
pub struct RateSample {
    pub packets_per_second: f64,
    /// [`Socket::delivered`] when that packet was sent.
    pub prior_delivered: u64,
    pub app_limited: bool,
}

impl Socket {
    pub fn packets_out(&self) -> u32 {
        (self.snd_nxt - self.snd_una) as u32
    }

    pub fn in_slow_start(&self) -> bool {
        self.cwnd < self.ssthresh
    }

    /// Whether a larger window would be used.
    pub fn may_grow(&self) -> bool {
        self.cwnd_limited || (self.in_slow_start() && self.cwnd < 2 * self.max_packets_out)
    }

    /// Grows the window by a packet for each of `acked`, up to the threshold. Returns the rest.
    pub fn slow_start(&mut self, acked: u32) -> u32 {
        let used = acked.min(self.ssthresh.saturating_sub(self.cwnd));
        self.cwnd += used;
        acked - used
    }

    /// Grows the window by a packet for every `per_step` that are acknowledged.
    pub fn additive_increase(&mut self, per_step: u32, acked: u32) {
        // Credit that was gathered towards a longer step is worth only one.
        if self.cwnd_count >= per_step {
            self.cwnd_count = 0;
            self.cwnd += 1;
        }
        self.cwnd_count += acked;
        if self.cwnd_count >= per_step {
            self.cwnd += self.cwnd_count / per_step;
            self.cwnd_count %= per_step;
        }
    }
}
