//! Spaces a sender's packets. They go in bursts, as segmentation offload makes them.

use super::socket::{CaState, Socket};
use crate::units::{MICROSECOND, MILLISECOND, Picos, SECOND, to_seconds};

/// The most data that is handed to a device at once.
pub const MAX_BURST_BYTES: u32 = 65_536;
/// So many packets at the start are not paced.
const UNPACED: u32 = 10;

#[derive(Default)]
pub struct Pacer {
    /// Stops at `UNPACED`.
    sent: u32,
}

impl Pacer {
    /// Sets the time of the burst after this one of `packets`.
    #[inline]
    pub fn sent(&mut self, socket: &mut Socket, packets: u32) {
        self.sent = (self.sent + packets).min(UNPACED);
        let mut gap = 0;
        if socket.paced && self.sent == UNPACED {
            let seconds = (f64::from(packets) / socket.pacing_rate).min(3600.0);
            gap = (seconds * SECOND as f64) as i64 as Picos;
            // A burst that went late may win back half of its gap.
            gap -= socket.now.saturating_sub(socket.next_burst_at).min(gap / 2);
        }
        socket.next_burst_at = socket.next_burst_at.max(socket.now) + gap;
    }
}

/// Twice the window's rate early in slow start, and else 1.2 times.
#[inline]
pub fn window_rate(socket: &Socket) -> f64 {
    let gain = if socket.cwnd < socket.ssthresh / 2 {
        2.0
    } else {
        1.2
    };
    gain * f64::from(socket.cwnd.max(socket.packets_out())) / to_seconds(socket.srtt)
}

/// About a millisecond of data and at least `least` packets. A short path gets more: the largest
/// burst, halved for every 512 us of its round trip.
#[inline]
pub fn usual_burst(socket: &Socket, least: u32) -> u32 {
    let halvings = (socket.min_rtt / (512 * MICROSECOND)).min(31);
    let paced_bytes = socket.pacing_rate * f64::from(socket.mss) / 1024.0;
    let bytes = (paced_bytes as u32).saturating_add(MAX_BURST_BYTES >> halvings);
    (bytes.min(MAX_BURST_BYTES) / socket.mss).max(least)
}

/// Whether to wait for the next ACK rather than send less than a whole burst into `room`.
/// The oldest packet that is not acknowledged was sent at `head_sent_at`.
pub fn should_defer(socket: &Socket, room: u32, head_sent_at: Picos) -> bool {
    let ack_is_near = head_sent_at + socket.srtt <= socket.now + MILLISECOND.min(socket.srtt / 2);
    socket.state < CaState::Recovery
        && socket.now <= socket.next_burst_at + MILLISECOND
        && 3 * room < socket.cwnd
        && ack_is_near
}
