//! A TCP sender: loss recovery, the response to ECN, and the retransmission timer.

use super::round_trip::RoundTrip;
use super::window::CongestionWindow;
use crate::net::description::{Cc, Tcp};
use crate::net::tcp::segment::{Ack, Flags, Segment, Sequence};
use crate::units::Picos;

/// So many duplicate ACKs mean a loss.
const DUPTHRESH: u32 = 3;

/// Why the window was last reduced.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reduction {
    None,
    Loss,
    Mark,
    Timeout,
}

/// A fast recovery in progress.
#[derive(Clone, Copy)]
struct FastRecovery {
    /// NewReno stays in it until this packet is acknowledged. Reno leaves at any new ACK.
    until: Sequence,
    had_partial_ack: bool,
}

/// After each call that tells it something, take what it has to send from [`Sender::next_segment`].
pub struct Sender {
    window: CongestionWindow,
    round_trip: RoundTrip,
    highest_acked: Sequence,
    /// The next packet in order. A timeout moves it back.
    snd_nxt: Sequence,
    /// The highest packet sent.
    snd_max: Sequence,
    /// The last packet that there is data for.
    last_data: Sequence,
    /// Packets up to this one may go now.
    send_limit: Sequence,
    /// The first unacknowledged packet must go again now.
    retransmit_due: bool,
    dupacks: u32,
    recovery: Option<FastRecovery>,
    reduction: Reduction,
    /// The highest packet sent when the window was last reduced.
    recover: Sequence,
    /// The next packet carries CWR.
    send_cwr: bool,
    /// The last mark found the window at one packet or less, so the next backs the timer off.
    at_floor: bool,
    /// When the retransmission timer expires.
    pub deadline: Picos,
}

impl Sender {
    /// Opens a connection for `packets` of data. `phase` places the ticks of its clock.
    pub fn open(tcp: &Tcp, now: Picos, packets: Sequence, phase: Picos) -> Self {
        let round_trip = RoundTrip::new(tcp, phase);
        Self {
            window: CongestionWindow::new(tcp),
            deadline: now + round_trip.timeout(),
            round_trip,
            highest_acked: -1,
            snd_nxt: 0,
            snd_max: -1,
            last_data: packets,
            send_limit: 0,
            retransmit_due: false,
            dupacks: 0,
            recovery: None,
            reduction: Reduction::None,
            recover: 0,
            send_cwr: false,
            at_floor: false,
        }
    }

    /// Ends the data with what has been sent so far.
    pub fn stop(&mut self) {
        self.last_data = self.snd_max;
    }

    /// Whether all its data is acknowledged.
    pub fn finished(&self) -> bool {
        self.highest_acked >= self.last_data
    }

    /// The next packet that may go now.
    #[inline(always)]
    pub fn next_segment(&mut self, tcp: &Tcp, now: Picos) -> Option<Segment> {
        let sequence = if std::mem::take(&mut self.retransmit_due) {
            self.highest_acked + 1
        } else if self.snd_nxt <= self.send_limit.min(self.last_data) {
            self.snd_nxt += 1;
            self.snd_nxt - 1
        } else {
            return None;
        };
        if self.highest_acked == self.snd_max {
            self.restart_timer(now);
        }
        let is_retransmission = sequence <= self.snd_max;
        if !is_retransmission {
            self.snd_max = sequence;
            self.round_trip.sent(now, sequence);
        }
        // RFC 3168 allows neither ECT nor CWR on a retransmission. ns-2's Reno sets both.
        let may_signal = !is_retransmission || tcp.cc == Cc::Reno;
        let flags = Flags {
            ect: may_signal && sequence != 0,
            cwr: may_signal && std::mem::take(&mut self.send_cwr),
            psh: false,
            is_retransmission,
        };
        Some(Segment { sequence, flags })
    }

    /// Takes an ACK. ACKs come in order.
    #[inline(always)]
    pub fn receive(&mut self, tcp: &Tcp, now: Picos, ack: Ack) {
        if ack.ece {
            self.react_to_ece(tcp, ack.sequence);
        }
        if ack.sequence > self.highest_acked {
            self.take_new_ack(tcp, now, ack);
        } else {
            self.dupacks = self.dupacks.saturating_add(1);
            if self.recovery.is_some() {
                self.window.inflation += 1;
            } else if self.dupacks == DUPTHRESH {
                self.fast_retransmit(tcp, now);
            } else if self.dupacks < DUPTHRESH {
                // Limited transmit: at most one packet, a little beyond the window.
                let room = (self.window.cwnd as i64 + i64::from(self.dupacks)).min(self.window.cap);
                self.send_limit = if tcp.limited_transmit {
                    self.snd_nxt.min(self.highest_acked + room)
                } else {
                    -1
                };
                return;
            }
        }
        self.send_limit = self.highest_acked + self.window.usable();
    }

    /// The retransmission timer has expired: start again from the first unacknowledged packet.
    pub fn time_out(&mut self, tcp: &Tcp, now: Picos) {
        let outstanding = self.highest_acked < self.snd_max;
        let already_cut = match tcp.cc {
            Cc::Reno => self.reduction == Reduction::Mark,
            _ => self.reduction != Reduction::None && self.highest_acked < self.recover,
        };
        self.window.collapse(outstanding && !already_cut);
        self.note_reduction(Reduction::Timeout);
        if outstanding {
            self.round_trip.back_off();
        }
        self.round_trip.cancel();
        self.restart_timer(now);
        self.dupacks = 0;
        self.recovery = None;
        self.snd_nxt = self.highest_acked + 1;
        self.send_limit = self.snd_nxt;
    }

    fn restart_timer(&mut self, now: Picos) {
        self.deadline = now + self.round_trip.timeout();
    }

    fn note_reduction(&mut self, why: Reduction) {
        self.reduction = why;
        self.recover = self.snd_max;
        self.send_cwr = true;
    }

    /// Cuts the window for a mark, once in a window of data.
    fn react_to_ece(&mut self, tcp: &Tcp, sequence: Sequence) {
        if sequence > self.recover
            || (self.reduction == Reduction::Timeout && self.window.is_reno())
        {
            let at_floor = self.window.cwnd <= 1.0 && !tcp.ecn_window_floor;
            if self.at_floor && at_floor {
                self.round_trip.back_off();
            }
            self.at_floor = at_floor;
            self.window.cut(true);
            if tcp.ecn_window_floor {
                self.window.cwnd = self.window.cwnd.max(1.0);
            }
            self.note_reduction(Reduction::Mark);
        }
    }

    #[inline(always)]
    fn take_new_ack(&mut self, tcp: &Tcp, now: Picos, ack: Ack) {
        let packets = ack.sequence - self.highest_acked;
        self.highest_acked = ack.sequence;
        self.dupacks = 0;
        self.snd_nxt = self.snd_nxt.max(ack.sequence + 1);
        self.at_floor &= ack.ece;
        self.round_trip
            .take_sample(tcp, now, ack.sequence, self.at_floor);
        self.window.observe(ack, packets, self.snd_max);
        match self.recovery.take().filter(|_| tcp.cc != Cc::Reno) {
            Some(recovery) if ack.sequence < recovery.until => {
                return self.partial_ack(now, recovery, packets);
            }
            // RFC 6582: leave recovery with no more than one packet of room, so that no burst
            // follows.
            Some(_) => {
                let flight_size = (self.snd_max - ack.sequence).max(1) as f64;
                self.window.cwnd = self.window.ssthresh.min(flight_size + 1.0);
            }
            None if ack.sequence == 0 => {
                self.window.cwnd = if self.reduction == Reduction::Timeout {
                    1.0
                } else {
                    f64::from(tcp.initial_window)
                };
            }
            None if ack.ece => {}
            None => self.window.grow(packets, now, self.round_trip.exact_srtt),
        }
        self.window.inflation = 0;
        self.restart_timer(now);
    }

    /// NewReno resends the next hole. Only the first such ACK restarts the timer, so that a window
    /// with very many holes ends in a timeout and not in one round trip for each.
    fn partial_ack(&mut self, now: Picos, recovery: FastRecovery, packets: i64) {
        self.window.inflation = (self.window.inflation - packets + 1).max(0);
        self.recovery = Some(FastRecovery {
            had_partial_ack: true,
            ..recovery
        });
        self.retransmit_due = true;
        self.round_trip.cancel();
        if !recovery.had_partial_ack {
            self.restart_timer(now);
        }
    }

    fn fast_retransmit(&mut self, tcp: &Tcp, now: Picos) {
        // Duplicates of packets from before the last reduction can be echoes of needless resends.
        let after_whole_recovery = tcp.cc != Cc::Reno && self.reduction == Reduction::Loss;
        let fresh =
            self.highest_acked > self.recover || self.highest_acked == 0 || after_whole_recovery;
        let after_mark = self.reduction == Reduction::Mark;
        if fresh || (after_mark && self.window.cuts_again_for_loss()) {
            self.window.cut(false);
            self.note_reduction(Reduction::Loss);
        } else if after_mark {
            self.reduction = Reduction::Loss;
        } else {
            return;
        }
        self.recovery = Some(FastRecovery {
            until: self.snd_max,
            had_partial_ack: false,
        });
        self.window.inflation = i64::from(DUPTHRESH);
        self.retransmit_due = true;
        self.round_trip.cancel();
        self.restart_timer(now);
    }
}
