//! Reno: a packet more each round trip, and half the window after congestion.

use super::interface::{CongestionControl, MIN_SSTHRESH};
use crate::net::tcp::linux::socket::{AckSample, Socket};

pub struct Reno;

impl CongestionControl for Reno {
    fn ssthresh(&mut self, socket: &Socket) -> u32 {
        (socket.cwnd / 2).max(MIN_SSTHRESH)
    }

    fn grow(&mut self, socket: &mut Socket, sample: &AckSample) {
        let acked = socket.slow_start(sample.acked);
        if acked > 0 {
            socket.additive_increase(socket.cwnd, acked);
        }
    }
}
