//! What a sender asks of its congestion control.

use crate::net::tcp::linux::pacer;
use crate::net::tcp::linux::socket::{AckSample, CaState, Socket};

/// The least slow-start threshold.
pub const MIN_SSTHRESH: u32 = 2;

/// For each ACK the sender calls `on_ack`, then `ssthresh` and `on_state` if it found congestion,
/// and then `grow`.
pub trait CongestionControl {
    /// The handshake is over, and has given the first round trip.
    fn start(&mut self, _socket: &mut Socket) {}

    /// Sees every ACK, before the sender looks for losses.
    fn on_ack(&mut self, _socket: &mut Socket, _sample: &AckSample) {}

    /// The slow-start threshold after a loss or a mark. It is asked once in a window of data.
    fn ssthresh(&mut self, socket: &Socket) -> u32;

    /// The sender is about to enter `state`.
    fn on_state(&mut self, _socket: &mut Socket, _state: CaState) {}

    /// A timeout was needless, and the sender has restored its window.
    fn undo(&mut self, _socket: &Socket) {}

    /// Whether `grow` sets the window and the pacing rate, on every ACK. If not, the sender paces
    /// by the window, reduces it to the threshold itself, and calls `grow` only when it may grow.
    fn owns_window(&self) -> bool {
        false
    }

    /// Moves the window for an ACK.
    fn grow(&mut self, socket: &mut Socket, sample: &AckSample);

    /// The most packets to send back to back.
    fn burst(&self, socket: &Socket) -> u32 {
        pacer::usual_burst(socket, 2)
    }
}
