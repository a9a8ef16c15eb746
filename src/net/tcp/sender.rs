//! A TCP sender: loss recovery, the response to ECN, and the retransmission timer.

use super::round_trip::RoundTrip;
use super::window::Window;
use super::{Ack, Segment, Sequence};
use crate::net::{Cc, Tcp};
use crate::units::Picos;

/// So many duplicate ACKs mean a loss.
const DUPLICATES: u32 = 3;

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
struct Repair {
    /// NewReno stays in it until this packet is acknowledged. Reno leaves at any new ACK.
    until: Sequence,
    had_partial_ack: bool,
}

/// After each call that tells it something, take what it has to send from [`Sender::next_segment`].
pub(in crate::net) struct Sender {
    window: Window,
    round_trip: RoundTrip,
    acknowledged: Sequence,
    /// The next packet in order. A timeout moves it back.
    next: Sequence,
    highest: Sequence,
    /// The last packet that there is data for.
    last: Sequence,
    /// Packets up to this one may go now.
    released: Sequence,
    /// The first unacknowledged packet must go again now.
    resend: bool,
    duplicates: u32,
    repair: Option<Repair>,
    reduction: Reduction,
    /// The highest packet sent when the window was last reduced.
    recover: Sequence,
    /// The next packet carries CWR.
    announce: bool,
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
            window: Window::new(tcp),
            deadline: now + round_trip.timeout(),
            round_trip,
            acknowledged: -1,
            next: 0,
            highest: -1,
            last: packets,
            released: 0,
            resend: false,
            duplicates: 0,
            repair: None,
            reduction: Reduction::None,
            recover: 0,
            announce: false,
            at_floor: false,
        }
    }

    /// Ends the data with what has been sent so far.
    pub fn stop(&mut self) {
        self.last = self.highest;
    }

    /// Whether all its data is acknowledged.
    pub fn finished(&self) -> bool {
        self.acknowledged >= self.last
    }

    /// The next packet that may go now, and whether it has gone before.
    #[inline]
    pub fn next_segment(&mut self, now: Picos) -> Option<(Segment, bool)> {
        let sequence = if std::mem::take(&mut self.resend) {
            self.acknowledged + 1
        } else if self.next <= self.released.min(self.last) {
            self.next += 1;
            self.next - 1
        } else {
            return None;
        };
        if self.acknowledged == self.highest {
            self.restart_timer(now);
        }
        let again = sequence <= self.highest;
        if !again {
            self.highest = sequence;
            self.round_trip.sent(now, sequence);
        }
        Some((
            Segment {
                sequence,
                reduced: std::mem::take(&mut self.announce),
            },
            again,
        ))
    }

    /// Takes an ACK. ACKs come in order.
    #[inline]
    pub fn receive(&mut self, tcp: &Tcp, now: Picos, ack: Ack) {
        if ack.echo {
            self.echoed(ack.sequence);
        }
        if ack.sequence > self.acknowledged {
            self.advance(tcp, now, ack);
        } else {
            self.duplicates = self.duplicates.saturating_add(1);
            if self.repair.is_some() {
                self.window.inflation += 1;
            } else if self.duplicates == DUPLICATES {
                self.fast_retransmit(tcp, now);
            } else if self.duplicates < DUPLICATES {
                // Limited transmit: at most one packet, a little beyond the window.
                let room =
                    (self.window.size as i64 + i64::from(self.duplicates)).min(self.window.cap);
                self.released = if tcp.limited_transmit {
                    self.next.min(self.acknowledged + room)
                } else {
                    -1
                };
                return;
            }
        }
        self.released = self.acknowledged + self.window.usable();
    }

    /// The retransmission timer has expired: start again from the first unacknowledged packet.
    pub fn time_out(&mut self, tcp: &Tcp, now: Picos) {
        let outstanding = self.acknowledged < self.highest;
        let already_cut = match tcp.cc {
            Cc::Reno => self.reduction == Reduction::Mark,
            _ => self.reduction != Reduction::None && self.acknowledged < self.recover,
        };
        self.window.collapse(outstanding && !already_cut);
        self.reduced(Reduction::Timeout);
        if outstanding {
            self.round_trip.back_off();
        }
        self.round_trip.cancel();
        self.restart_timer(now);
        (self.duplicates, self.repair) = (0, None);
        self.next = self.acknowledged + 1;
        self.released = self.next;
    }

    fn restart_timer(&mut self, now: Picos) {
        self.deadline = now + self.round_trip.timeout();
    }

    fn reduced(&mut self, why: Reduction) {
        (self.reduction, self.recover, self.announce) = (why, self.highest, true);
    }

    /// Cuts the window for a mark, once in a window of data.
    fn echoed(&mut self, sequence: Sequence) {
        if sequence > self.recover
            || (self.reduction == Reduction::Timeout && self.window.is_reno())
        {
            let at_floor = self.window.size <= 1.0;
            if std::mem::replace(&mut self.at_floor, at_floor) && at_floor {
                self.round_trip.back_off();
            }
            self.window.cut(true);
            self.reduced(Reduction::Mark);
        }
    }

    #[inline]
    fn advance(&mut self, tcp: &Tcp, now: Picos, ack: Ack) {
        let packets = ack.sequence - self.acknowledged;
        (self.acknowledged, self.duplicates) = (ack.sequence, 0);
        self.next = self.next.max(ack.sequence + 1);
        self.at_floor &= ack.echo;
        self.round_trip
            .acknowledged(tcp, now, ack.sequence, self.at_floor);
        self.window.observe(ack, packets, self.highest);
        match self.repair.take().filter(|_| tcp.cc != Cc::Reno) {
            Some(repair) if ack.sequence < repair.until => {
                return self.partial_ack(now, repair, packets);
            }
            // RFC 6582: leave recovery with no more than one packet of room, so that no burst
            // follows.
            Some(_) => {
                self.window.size = self
                    .window
                    .threshold
                    .min((self.highest - ack.sequence).max(1) as f64 + 1.0)
            }
            None if ack.sequence == 0 => {
                self.window.size = if self.reduction == Reduction::Timeout {
                    1.0
                } else {
                    f64::from(tcp.initial_window)
                };
            }
            None if ack.echo => {}
            None => self.window.grow(packets, now, self.round_trip.latest),
        }
        self.window.inflation = 0;
        self.restart_timer(now);
    }

    /// NewReno resends the next hole. Only the first such ACK restarts the timer, so that a window
    /// with very many holes ends in a timeout and not in one round trip for each.
    fn partial_ack(&mut self, now: Picos, repair: Repair, packets: i64) {
        self.window.inflation = (self.window.inflation - packets + 1).max(0);
        self.repair = Some(Repair {
            had_partial_ack: true,
            ..repair
        });
        self.resend = true;
        self.round_trip.cancel();
        if !repair.had_partial_ack {
            self.restart_timer(now);
        }
    }

    fn fast_retransmit(&mut self, tcp: &Tcp, now: Picos) {
        // Duplicates of packets from before the last reduction can be echoes of needless resends.
        let after_whole_repair = tcp.cc != Cc::Reno && self.reduction == Reduction::Loss;
        let fresh =
            self.acknowledged > self.recover || self.acknowledged == 0 || after_whole_repair;
        let after_mark = self.reduction == Reduction::Mark;
        if fresh || (after_mark && self.window.cuts_again_for_loss()) {
            self.window.cut(false);
            self.reduced(Reduction::Loss);
        } else if after_mark {
            self.reduction = Reduction::Loss;
        } else {
            return;
        }
        self.repair = Some(Repair {
            until: self.highest,
            had_partial_ack: false,
        });
        self.window.inflation = i64::from(DUPLICATES);
        self.resend = true;
        self.round_trip.cancel();
        self.restart_timer(now);
    }
}
