//! The round-trip estimate and the retransmission timeout, in the coarse ticks of BSD and ns-2.

use crate::net::description::Tcp;
use crate::net::tcp::segment::Sequence;
use crate::units::{Picos, SECOND};

const LONGEST_TIMEOUT: Picos = 60 * SECOND;

pub(super) struct RoundTrip {
    /// The one packet being timed, and when it was sent.
    timed: Option<(Sequence, Picos)>,
    /// Where this host's clock stands within a tick at time 0.
    phase: Picos,
    /// Ticks, Q.3; 0 until there is a sample.
    srtt: i64,
    /// Ticks, Q.2.
    rttvar: i64,
    /// The timeout before backing off.
    rto: Picos,
    /// How often the timeout has been doubled.
    backoff: u32,
    /// The same mean of samples that are not rounded to ticks.
    pub exact_srtt: Picos,
}

impl RoundTrip {
    pub fn new(tcp: &Tcp, phase: Picos) -> Self {
        let rto = tcp.initial_rto.max(tcp.min_rto);
        Self {
            timed: None,
            phase,
            srtt: 0,
            rttvar: 0,
            rto,
            backoff: 0,
            exact_srtt: 0,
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
    pub fn take_sample(&mut self, tcp: &Tcp, now: Picos, sequence: Sequence, held: bool) {
        let Some((_, sent)) = self.timed.take_if(|(timed, _)| sequence >= *timed) else {
            return;
        };
        self.exact_srtt = match self.exact_srtt {
            0 => now - sent,
            srtt => srtt - srtt / 8 + (now - sent) / 8,
        };
        let ticks = ((now + self.phase) / tcp.tick - (sent + self.phase) / tcp.tick).max(1) as i64;
        if self.srtt == 0 {
            self.srtt = ticks << 3;
            self.rttvar = ticks << 1;
        } else {
            // srtt += error/8; rttvar += (|error| - rttvar)/4
            let error = ticks - (self.srtt >> 3);
            self.srtt = (self.srtt + error).max(1);
            self.rttvar = (self.rttvar + error.abs() - (self.rttvar >> 2)).max(1);
        }
        // srtt + 4 * rttvar
        self.rto = (((self.srtt >> 3) + self.rttvar).max(2) as u64)
            .saturating_mul(tcp.tick)
            .max(tcp.min_rto);
        if !held {
            self.backoff = 0;
        }
    }

    /// Doubles the timeout. Past eight times, the estimate is too old to build on.
    pub fn back_off(&mut self) {
        self.backoff = (self.backoff + 1).min(32);
        if self.backoff > 3 {
            self.srtt = 0;
        }
    }

    #[inline]
    pub fn timeout(&self) -> Picos {
        self.rto
            .saturating_mul(1 << self.backoff)
            .min(LONGEST_TIMEOUT)
    }
}
