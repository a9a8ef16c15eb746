//! Linux's DCTCP (RFC 8257): Reno's growth, with a cut in proportion to the marks.

use super::interface::{CongestionControl, MIN_SSTHRESH};
use super::reno::Reno;
use crate::net::tcp::linux::socket::{AckSample, CaState, Socket};
use crate::net::tcp::marks::MarkShare;

#[derive(Default)]
pub struct Dctcp {
    marks: MarkShare,
}

impl CongestionControl for Dctcp {
    fn on_ack(&mut self, socket: &mut Socket, sample: &AckSample) {
        self.marks.count(sample.acked.into(), sample.ece);
        self.marks.end_round(socket.snd_una - 1, socket.snd_nxt - 1);
    }

    fn ssthresh(&mut self, socket: &Socket) -> u32 {
        let left = f64::from(socket.cwnd) * self.marks.share_left();
        (left.ceil() as u32).max(MIN_SSTHRESH)
    }

    fn on_state(&mut self, socket: &mut Socket, state: CaState) {
        if state >= CaState::Recovery && state != socket.state {
            socket.ssthresh = Reno.ssthresh(socket);
        }
    }

    fn grow(&mut self, socket: &mut Socket, sample: &AckSample) {
        Reno.grow(socket, sample);
    }
}
