//! The window that Linux's receiver offers, which it tunes to stay ahead of the sender.
//!
//! It is not a limit here. It matters because each packet that widens it is acknowledged at once,
//! which gives HyStart twice the samples.

use crate::net::description::Tcp;
use crate::net::tcp::segment::Sequence;
use crate::units::Picos;

const INITIAL_BYTES: i64 = 64 << 10;
/// The packets that are expected in the first round trip.
const INITIAL_ROUND: i64 = 10;

/// All in packets.
#[derive(Default)]
pub struct ReceiveWindow {
    /// How far the window has grown, and may grow, past its initial size.
    growth: i64,
    max_growth: i64,
    /// The most that have been read in one round trip.
    best_round: i64,
    round_start: Picos,
    first_of_round: Sequence,
}

impl ReceiveWindow {
    /// Follows a packet that has moved `rcv_nxt`, and returns whether the window grows.
    #[inline]
    pub fn grows(&mut self, tcp: &Tcp, now: Picos, rtt: Picos, rcv_nxt: Sequence) -> bool {
        if now - self.round_start >= rtt {
            let (read, best) = (
                rcv_nxt - self.first_of_round,
                self.best_round.max(INITIAL_ROUND),
            );
            if read > best {
                // Room for two rounds, and for two more rounds' growth at the present pace.
                let wanted = 2 * read + 4 * read * (read - best) / best;
                self.max_growth = self
                    .max_growth
                    .max(wanted - INITIAL_BYTES / i64::from(tcp.payload));
                self.best_round = read;
            }
            self.round_start = now;
            self.first_of_round = rcv_nxt;
        }
        let grows = self.growth < self.max_growth;
        self.growth += if grows { 2 } else { 0 };
        grows
    }
}
