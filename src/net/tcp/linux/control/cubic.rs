//! Linux's CUBIC, which leaves slow start by HyStart.

use super::interface::{CongestionControl, MIN_SSTHRESH};
use crate::net::tcp::linux::pacer::MAX_BURST_BYTES;
use crate::net::tcp::linux::socket::{AckSample, CaState, Socket};
use crate::net::tcp::segment::Sequence;
use crate::units::{MILLISECOND, Picos, SECOND, to_picos, to_seconds};

/// The share of the window that is left after congestion.
const BETA: f64 = 717.0 / 1024.0;
/// Packets for each second cubed.
const C: f64 = 410.0 / 1024.0;
/// The curve is not looked at more often than this while the window stands still.
const REFRESH: Picos = SECOND / 32;

#[derive(Default)]
pub struct Cubic {
    /// The level at which the curve is flat; 0 before the first congestion.
    w_max: u32,
    epoch: Option<Epoch>,
    min_rtt: Option<Picos>,
    hystart: HyStart,
}

/// One stretch of congestion avoidance.
struct Epoch {
    start: Picos,
    /// Seconds from the start to the plateau.
    k: f64,
    plateau: u32,
    /// The window that Reno would have, and the packets acknowledged towards its next step.
    w_est: u32,
    acked: u32,
    /// Packets to be acknowledged for each step, with the window and the time that gave it.
    per_step: u32,
    refreshed: (u32, Picos),
}

impl Epoch {
    fn refresh(&mut self, socket: &Socket, min_rtt: Picos, has_seen_congestion: bool) {
        let cwnd = socket.cwnd;
        self.refreshed = (cwnd, socket.now);
        // W(t) = C * (t - K)^3 + W_max, a round trip ahead and in whole packets.
        let offset = to_seconds(socket.now - self.start + min_rtt) - self.k;
        let target = (f64::from(self.plateau) + (C * offset.powi(3)).trunc()) as u32;
        let mut per_step = cwnd
            .checked_div(target.saturating_sub(cwnd))
            .unwrap_or(100 * cwnd);
        if !has_seen_congestion {
            // The path's rate is still unknown, so grow by at least 5% a round trip.
            per_step = per_step.min(20);
        }
        // Reno's mean rate needs 3 * (1 - BETA) / (1 + BETA) = 8/15 of a packet a round trip.
        let per_reno_step = cwnd * 15 / 8;
        while self.acked > per_reno_step {
            self.acked -= per_reno_step;
            self.w_est += 1;
        }
        if self.w_est > cwnd {
            per_step = per_step.min(cwnd / (self.w_est - cwnd));
        }
        self.per_step = per_step.max(2);
    }
}

impl CongestionControl for Cubic {
    fn start(&mut self, socket: &mut Socket) {
        // Linux has no sample yet, but a request or a TLS handshake gives it one before bulk data.
        self.min_rtt = Some(socket.min_rtt);
    }
    fn on_ack(&mut self, socket: &mut Socket, sample: &AckSample) {
        // Samples from just after a reduction are left out.
        let is_early = self
            .epoch
            .as_ref()
            .is_some_and(|epoch| socket.now - epoch.start < SECOND);
        let Some(rtt) = sample.rtt.filter(|_| !is_early) else {
            return;
        };
        let min_rtt = self.min_rtt.map_or(rtt, |least| least.min(rtt));
        self.min_rtt = Some(min_rtt);
        if socket.in_slow_start() && !self.hystart.found {
            self.hystart.take_sample(socket, rtt, min_rtt);
        }
    }

    fn ssthresh(&mut self, socket: &Socket) -> u32 {
        let cwnd = f64::from(socket.cwnd);
        // A flow that is losing ground aims lower (fast convergence).
        self.w_max = if socket.cwnd < self.w_max {
            (cwnd * (1.0 + BETA) / 2.0) as u32
        } else {
            socket.cwnd
        };
        self.epoch = None;
        ((cwnd * BETA) as u32).max(MIN_SSTHRESH)
    }

    fn on_state(&mut self, _socket: &mut Socket, state: CaState) {
        if state == CaState::Loss {
            *self = Self::default();
        }
    }

    fn grow(&mut self, socket: &mut Socket, sample: &AckSample) {
        let acked = socket.slow_start(sample.acked);
        if acked == 0 {
            return;
        }
        let (cwnd, w_max) = (socket.cwnd, self.w_max);
        let epoch = self.epoch.get_or_insert_with(|| Epoch {
            start: socket.now,
            k: (f64::from(w_max.saturating_sub(cwnd)) / C).cbrt(),
            plateau: w_max.max(cwnd),
            w_est: cwnd,
            acked: 0,
            per_step: 0,
            refreshed: (0, 0),
        });
        epoch.acked += acked;
        let (last_cwnd, last_time) = epoch.refreshed;
        if last_cwnd != cwnd || socket.now - last_time > REFRESH {
            epoch.refresh(socket, self.min_rtt.unwrap_or(0), w_max != 0);
        }
        socket.additive_increase(epoch.per_step, acked);
    }
}

/// Ends slow start when a round's ACKs fill the round trip, or when that has grown.
#[derive(Default)]
struct HyStart {
    found: bool,
    round_end: Sequence,
    round_start: Picos,
    /// The latest ACK of the unbroken train that began the round.
    train_end: Picos,
    round_min_rtt: Picos,
    samples: u32,
}

impl HyStart {
    const LOW_WINDOW: u32 = 16;
    const MIN_SAMPLES: u32 = 8;
    /// ACKs that are further apart break a train.
    const TRAIN_GAP: Picos = 2 * MILLISECOND;

    fn take_sample(&mut self, socket: &mut Socket, rtt: Picos, min_rtt: Picos) {
        let now = socket.now;
        if socket.snd_una > self.round_end {
            *self = Self {
                round_end: socket.snd_nxt,
                round_start: now,
                train_end: now,
                round_min_rtt: Picos::MAX,
                ..Self::default()
            };
        }
        if socket.cwnd < Self::LOW_WINDOW {
            return;
        }
        if now - self.train_end <= Self::TRAIN_GAP {
            self.train_end = now;
            // Large bursts delay ACKs, and pacing spreads a round over half the round trip.
            let four_bursts = f64::from(4 * MAX_BURST_BYTES) / f64::from(socket.mss);
            let full = min_rtt + to_picos(four_bursts / socket.pacing_rate).min(MILLISECOND);
            self.found |= now - self.round_start > if socket.paced { full } else { full / 2 };
        }
        self.round_min_rtt = self.round_min_rtt.min(rtt);
        self.samples += 1;
        let rise = (min_rtt / 8).clamp(4 * MILLISECOND, 16 * MILLISECOND);
        self.found |= self.samples > Self::MIN_SAMPLES && self.round_min_rtt > min_rtt + rise;
        if self.found {
            socket.ssthresh = socket.cwnd;
        }
    }
}
