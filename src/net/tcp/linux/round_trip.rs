//! Linux's estimate of the round trip, and the timeout that follows from it.

use super::socket::Socket;
use crate::net::description::Tcp;
use crate::net::tcp::segment::Sequence;
use crate::units::{Picos, SECOND};

const MAX_RTO: Picos = 120 * SECOND;
/// A longer sample is cut to this, so that sums of them cannot overflow.
const MAX_SAMPLE: Picos = 86_400 * SECOND;

/// The mean is [`Socket::srtt`]. The deviations here are all multiplied by four.
pub struct RoundTrip {
    mdev: Picos,
    /// The greatest `mdev` in this round trip, and at least `min_rto`.
    mdev_max: Picos,
    /// Follows `mdev_max` up at once, and down once a round trip.
    rttvar: Picos,
    round_end: Sequence,
    rto: Picos,
}

impl RoundTrip {
    pub fn new(tcp: &Tcp) -> Self {
        Self {
            mdev: 0,
            mdev_max: tcp.min_rto,
            rttvar: 0,
            round_end: 0,
            rto: tcp.initial_rto,
        }
    }

    #[inline]
    pub fn take_sample(&mut self, tcp: &Tcp, socket: &mut Socket, rtt: Picos) {
        let rtt = rtt.clamp(1, MAX_SAMPLE);
        if socket.srtt == 0 {
            socket.srtt = rtt;
            self.mdev = 2 * rtt;
        } else {
            // mdev/4 += (|error| - mdev/4)/4, with an eighth of that gain if the round trip fell.
            let excess = rtt.abs_diff(socket.srtt) as i64 - self.mdev as i64 / 4;
            let fell = rtt < socket.srtt && excess > 0;
            self.mdev = self
                .mdev
                .saturating_add_signed(if fell { excess / 8 } else { excess });
            socket.srtt = (7 * socket.srtt + rtt) / 8;
        }
        self.mdev_max = self.mdev_max.max(self.mdev);
        self.rttvar = self.rttvar.max(self.mdev_max);
        if socket.snd_una > self.round_end {
            self.rttvar -= (self.rttvar - self.mdev_max) / 4;
            self.round_end = socket.snd_nxt;
            self.mdev_max = tcp.min_rto;
        }
        self.rto = (socket.srtt + self.rttvar).min(MAX_RTO);
    }

    /// Doubles the timeout until the next sample.
    pub fn back_off(&mut self) {
        self.rto = (2 * self.rto).min(MAX_RTO);
    }

    pub fn timeout(&self) -> Picos {
        self.rto
    }
}
