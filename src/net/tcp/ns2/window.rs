//! The congestion window, and how each congestion control moves it.

use super::cubic::{self, Cubic};
use crate::net::tcp::marks::MarkShare;
use crate::net::tcp::segment::{Ack, Sequence};

use crate::net::description::{Cc, MAX_WINDOW, Tcp};
use crate::units::Picos;

/// The least slow-start threshold, and the least window to which DCTCP, or CUBIC after a
/// loss, cuts.
const MIN_SSTHRESH: f64 = 2.0;

/// A congestion control's own state.
enum Control {
    Reno,
    Cubic(Box<Cubic>),
    Dctcp(Box<MarkShare>),
}

/// All in packets.
pub(super) struct CongestionWindow {
    pub cwnd: f64,
    pub ssthresh: f64,
    /// Packets known to have left the network during a recovery.
    pub inflation: i64,
    pub cap: i64,
    control: Control,
}

impl CongestionWindow {
    /// The window of one packet that the SYN takes.
    pub fn new(tcp: &Tcp) -> Self {
        let cap = tcp.max_window.unwrap_or(MAX_WINDOW);
        let control = match tcp.cc {
            Cc::Reno | Cc::NewReno => Control::Reno,
            Cc::Cubic => Control::Cubic(Box::default()),
            Cc::Dctcp => Control::Dctcp(Box::default()),
            Cc::Bbr | Cc::Prague => {
                unreachable!("the check of a description keeps these to Linux's stack")
            }
        };
        Self {
            cwnd: 1.0,
            ssthresh: f64::from(cap),
            inflation: 0,
            cap: i64::from(cap),
            control,
        }
    }

    /// Whether it grows and halves as Reno's does.
    pub fn is_reno(&self) -> bool {
        matches!(self.control, Control::Reno)
    }

    /// How many packets may be in flight.
    #[inline]
    pub fn usable(&self) -> i64 {
        (self.cwnd as i64 + self.inflation).min(self.cap)
    }

    /// Sees each ACK of new data, which covers `packets`. `snd_max` is the last one sent.
    #[inline]
    pub fn observe(&mut self, ack: Ack, packets: i64, snd_max: Sequence) {
        if let Control::Dctcp(dctcp) = &mut self.control {
            dctcp.count(packets, ack.ece);
            dctcp.end_round(ack.sequence, snd_max);
        }
    }

    /// Opens it for an ACK of `packets`. Reno counts ACKs; the others count up to two packets in
    /// each.
    #[inline]
    pub fn grow(&mut self, packets: i64, now: Picos, round_trip: Picos) {
        let steps = if self.is_reno() {
            1.0
        } else {
            packets.min(2) as f64
        };
        let grown = match &mut self.control {
            _ if self.cwnd < self.ssthresh => self.cwnd + steps,
            Control::Cubic(cubic) => cubic.grown(self.cwnd, steps, now, round_trip),
            Control::Reno | Control::Dctcp(_) => self.cwnd + steps / self.cwnd,
        };
        self.cwnd = if self.is_reno() {
            grown
        } else {
            grown.min(self.cap as f64)
        };
    }

    /// Cuts it, and sets the threshold, for a mark or else for a loss.
    pub fn cut(&mut self, for_mark: bool) {
        self.cwnd = match &mut self.control {
            Control::Reno => (self.cwnd + self.inflation as f64).min(self.cap as f64) / 2.0,
            Control::Cubic(cubic) => {
                cubic.congested(self.cwnd);
                // RFC 9438, 4.6: marks take the window down to one packet, and then to the timer.
                let least = match for_mark {
                    false => MIN_SSTHRESH,
                    true if self.cwnd > 1.0 => 1.0,
                    true => 0.0,
                };
                (self.cwnd * cubic::BETA).max(least)
            }
            Control::Dctcp(dctcp) => {
                (self.cwnd * if for_mark { dctcp.share_left() } else { 0.5 }).max(MIN_SSTHRESH)
            }
        };
        self.ssthresh = if self.is_reno() {
            self.cwnd.floor().max(MIN_SSTHRESH)
        } else {
            self.cwnd.max(MIN_SSTHRESH)
        };
    }

    /// Whether a loss calls for a cut even though a mark in the same window has had one.
    pub fn cuts_again_for_loss(&self) -> bool {
        matches!(self.control, Control::Dctcp(_))
    }

    /// Closes it to one packet after a timeout. The threshold moves only if `cut`.
    pub fn collapse(&mut self, cut: bool) {
        self.inflation = 0;
        if cut {
            self.cut(false);
        }
        self.cwnd = 1.0;
        if let Control::Cubic(cubic) = &mut self.control {
            cubic.timed_out();
        }
    }
}
