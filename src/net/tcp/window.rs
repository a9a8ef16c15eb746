//! The congestion window, and how each congestion control moves it.

use super::cubic::{self, Cubic};
use super::dctcp::Dctcp;
use super::{Ack, Sequence};
use crate::net::check::MAX_WINDOW;
use crate::net::{Cc, Tcp};
use crate::units::Picos;

/// The least slow-start threshold, and the least window to which CUBIC or DCTCP cuts.
const FLOOR: f64 = 2.0;

enum Law {
    Reno,
    Cubic(Box<Cubic>),
    Dctcp(Box<Dctcp>),
}

/// All in packets.
pub(super) struct Window {
    pub size: f64,
    pub threshold: f64,
    /// Packets known to have left the network during a recovery.
    pub inflation: i64,
    pub cap: i64,
    law: Law,
}

impl Window {
    /// The window of one packet that the SYN takes.
    pub fn new(tcp: &Tcp) -> Self {
        let cap = tcp.max_window.unwrap_or(MAX_WINDOW);
        let law = match tcp.cc {
            Cc::Reno | Cc::NewReno => Law::Reno,
            Cc::Cubic => Law::Cubic(Box::default()),
            Cc::Dctcp => Law::Dctcp(Box::new(Dctcp::new())),
        };
        Self {
            size: 1.0,
            threshold: f64::from(cap),
            inflation: 0,
            cap: i64::from(cap),
            law,
        }
    }

    /// Whether it grows and halves as Reno's does.
    pub fn is_reno(&self) -> bool {
        matches!(self.law, Law::Reno)
    }

    /// How many packets may be in flight.
    #[inline]
    pub fn usable(&self) -> i64 {
        (self.size as i64 + self.inflation).min(self.cap)
    }

    /// Sees each ACK of new data, which covers `packets`. `highest` is the last one sent.
    #[inline]
    pub fn observe(&mut self, ack: Ack, packets: i64, highest: Sequence) {
        if let Law::Dctcp(dctcp) = &mut self.law {
            dctcp.count(ack.sequence, packets, ack.echo, highest);
        }
    }

    /// Opens it for an ACK of `packets`. Reno counts ACKs; the others count up to two packets in
    /// each.
    #[inline]
    pub fn grow(&mut self, packets: i64, now: Picos, round_trip: Picos) {
        let (steps, most) = if self.is_reno() {
            (1.0, f64::MAX)
        } else {
            (packets.min(2) as f64, self.cap as f64)
        };
        let grown = match &mut self.law {
            _ if self.size < self.threshold => self.size + steps,
            Law::Cubic(cubic) => cubic.grown(self.size, steps, now, round_trip),
            Law::Reno | Law::Dctcp(_) => self.size + steps / self.size,
        };
        self.size = grown.min(most);
    }

    /// Cuts it, and sets the threshold, for a mark or else for a loss.
    pub fn cut(&mut self, for_mark: bool) {
        self.size = match &mut self.law {
            Law::Reno => (self.size + self.inflation as f64).min(self.cap as f64) / 2.0,
            Law::Cubic(cubic) => {
                cubic.congested(self.size);
                (self.size * cubic::BETA).max(FLOOR)
            }
            Law::Dctcp(dctcp) => (self.size * if for_mark { dctcp.kept() } else { 0.5 }).max(FLOOR),
        };
        self.threshold = if self.is_reno() {
            self.size.floor().max(FLOOR)
        } else {
            self.size
        };
    }

    /// Whether a loss calls for a cut even though a mark in the same window has had one.
    pub fn cuts_again_for_loss(&self) -> bool {
        matches!(self.law, Law::Dctcp(_))
    }

    /// Closes it to one packet after a timeout. The threshold moves only if `cut`.
    pub fn collapse(&mut self, cut: bool) {
        self.inflation = 0;
        if cut {
            self.cut(false);
        }
        self.size = 1.0;
        if let Law::Cubic(cubic) = &mut self.law {
            cubic.timed_out();
        }
    }
}
