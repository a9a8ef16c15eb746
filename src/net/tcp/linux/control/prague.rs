//! TCP Prague, the sender of L4S (RFC 9331): DCTCP's answer to marks, with a fractional window,
//! smooth pacing, and a rate that does not depend on a short round trip.

use super::interface::CongestionControl;
use crate::net::description::Tcp;
use crate::net::tcp::linux::pacer::MAX_BURST_BYTES;
use crate::net::tcp::linux::socket::{AckSample, CaState, Socket};
use crate::net::tcp::marks::MarkShare;
use crate::net::tcp::segment::Sequence;
use crate::units::{MILLISECOND, Picos, to_seconds};

/// A flow with a shorter round trip gets the rate of one with this.
const VIRTUAL_RTT: Picos = 25 * MILLISECOND;
/// It does so after this many rounds of congestion avoidance, so that short flows stay quick.
const TRANSITION_ROUNDS: u32 = 500;
const MIN_CWND: u32 = 2;
/// A burst lasts 1/4096 s at most.
const BURSTS_PER_SECOND: f64 = 4096.0;

#[derive(Default)]
pub struct Prague {
    /// The window is this, rounded up. The pacing rate follows it below two packets.
    fractional_cwnd: f64,
    marks: MarkShare,
    saw_mark: bool,
    rounds: u32,
    round_began_at: Picos,
    /// When the window was last cut, and `snd_nxt` then.
    last_cut_at: Picos,
    cut_at_packet: Sequence,
}

impl Prague {
    /// Whether it is too soon to repeat what was last done at `time`.
    fn within_virtual_rtt(&self, socket: &Socket, time: Picos) -> bool {
        self.rounds >= TRANSITION_ROUNDS && socket.now - time < VIRTUAL_RTT
    }

    /// Packets of growth in a round trip: (rtt / VIRTUAL_RTT)^2 once that applies.
    fn increase(&self, socket: &Socket) -> f64 {
        if self.rounds < TRANSITION_ROUNDS {
            return 1.0;
        }
        (socket.srtt as f64 / VIRTUAL_RTT as f64).min(1.0).powi(2)
    }

    fn cut(&mut self, socket: &mut Socket, share_left: f64) {
        self.fractional_cwnd = (self.fractional_cwnd * share_left).max(1.0);
        self.last_cut_at = socket.now;
        self.cut_at_packet = socket.snd_nxt;
        socket.ssthresh = self.whole_cwnd();
    }

    fn whole_cwnd(&self) -> u32 {
        (self.fractional_cwnd.ceil() as u32).max(MIN_CWND)
    }
}

impl CongestionControl for Prague {
    fn start(&mut self, socket: &mut Socket) {
        self.fractional_cwnd = f64::from(socket.cwnd);
    }

    fn on_ack(&mut self, socket: &mut Socket, sample: &AckSample) {
        // The share of marks stays at 1 until the first, which so halves the window.
        self.saw_mark |= sample.ece;
        if !self.saw_mark {
            return;
        }
        self.marks.count(sample.acked.into(), sample.ece);
        if !self.within_virtual_rtt(socket, self.round_began_at)
            && self.marks.end_round(socket.snd_una - 1, socket.snd_nxt - 1)
        {
            self.rounds = self.rounds.saturating_add(1);
            self.round_began_at = socket.now;
        }
        // One cut in a round trip, real or virtual, whichever is longer.
        let may_cut = socket.snd_una > self.cut_at_packet
            && !self.within_virtual_rtt(socket, self.last_cut_at);
        if sample.ece && may_cut && socket.state < CaState::Recovery {
            self.cut(socket, self.marks.share_left());
        }
    }

    fn ssthresh(&mut self, socket: &Socket) -> u32 {
        socket.ssthresh
    }

    fn on_state(&mut self, socket: &mut Socket, state: CaState) {
        if state >= CaState::Recovery && state != socket.state {
            self.cut(socket, 0.5);
        }
        if state == CaState::Loss {
            self.fractional_cwnd = 1.0;
        }
    }

    fn undo(&mut self, socket: &Socket) {
        self.fractional_cwnd = f64::from(socket.cwnd);
    }

    fn owns_window(&self) -> bool {
        true
    }

    fn grow(&mut self, socket: &mut Socket, sample: &AckSample) {
        // Every packet that was not marked counts, even in a round that has had a cut.
        if !sample.ece && socket.state != CaState::Recovery && socket.may_grow() {
            let step = if socket.in_slow_start() {
                1.0
            } else {
                self.increase(socket) / f64::from(self.whole_cwnd())
            };
            self.fractional_cwnd =
                (self.fractional_cwnd + f64::from(sample.acked) * step).min(socket.max_cwnd.into());
        }
        // A cut takes effect a packet at a time.
        socket.cwnd = self
            .whole_cwnd()
            .max(socket.cwnd.saturating_sub(sample.acked));
        // The rate counts headers, and the pacer does not, so the window stays the limit.
        let headroom = f64::from(socket.mss + Tcp::HEADER) / f64::from(socket.mss);
        let gain = if socket.cwnd < socket.ssthresh / 2 {
            2.0
        } else {
            1.0
        };
        socket.pacing_rate = gain * headroom * self.fractional_cwnd / to_seconds(socket.srtt);
    }

    fn burst(&self, socket: &Socket) -> u32 {
        let most = MAX_BURST_BYTES / socket.mss;
        ((socket.pacing_rate / BURSTS_PER_SECOND) as u32).clamp(1, most)
    }
}
