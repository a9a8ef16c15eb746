//! Linux's receiver, with an application that reads at once: when it acknowledges, and how it
//! echoes marks.

use std::collections::VecDeque;
use std::collections::vec_deque::Drain;

use super::receive_window::ReceiveWindow;
use crate::aqm::Ecn;
use crate::net::description::Tcp;
use crate::net::tcp::reassembly::Reassembly;
use crate::net::tcp::segment::{Ack, Segment};
use crate::units::{MILLISECOND, Picos};

/// ACKs that are not delayed at the start, after a silence and after a duplicate.
const MAX_QUICKACKS: u32 = 16;
/// The same after a mark or a retransmission, when the sender's window may be very small.
const ECN_QUICKACKS: u32 = 2;
/// Duplicate ACKs that go at once. Later ones are merged (SACK compression).
const PROMPT_DUPACKS: u32 = 3;
const MAX_COMPRESSED: u32 = 44;
const MAX_COMPRESSION_DELAY: Picos = MILLISECOND;

#[derive(Default)]
pub struct Receiver {
    reassembly: Reassembly,
    window: ReceiveWindow,
    /// The data packets that have arrived, until the sender has read the ACK that reports them.
    arrivals: VecDeque<Segment>,
    /// How many of those no ACK reports yet.
    unreported: u32,
    quickacks: u32,
    dupacks: u32,
    ece: bool,
    ect_seen: bool,
    last_arrival: Picos,
    /// The time from the SYN to the first data.
    rtt: Picos,
    /// When the ACK that is being held must go.
    pub held_until: Option<Picos>,
}

impl Receiver {
    /// Takes a packet, gives each ACK that is due to `send` with its time, and returns whether the
    /// packet is new.
    #[inline]
    pub fn receive(
        &mut self,
        tcp: &Tcp,
        now: Picos,
        segment: Segment,
        ecn: Ecn,
        mut send: impl FnMut(Picos, Ack),
    ) -> bool {
        let marked = ecn == Ecn::Ce;
        // A scalable sender counts marks, so one ACK cannot cover packets that differ.
        let mark_changed = tcp.cc.is_scalable() && marked != self.ece;
        if let Some(due) = self.held_until.filter(|due| *due <= now || mark_changed) {
            send(due.min(now), self.ack());
        }
        let (rcv_nxt, had_hole) = (self.reassembly.rcv_nxt(), self.reassembly.has_hole());
        let is_new = self.reassembly.store(segment.sequence);
        let silence = now - std::mem::replace(&mut self.last_arrival, now);
        if segment.sequence == 0 {
            send(now, self.ack());
            return is_new;
        }
        self.arrivals.push_back(segment);
        self.unreported += 1;

        if self.rtt == 0 || !is_new || silence > self.rtt + tcp.min_rto {
            self.quickacks = MAX_QUICKACKS;
        }
        if self.rtt == 0 {
            self.rtt = silence;
        }
        self.note_ecn(tcp, segment, ecn);
        let advanced = self.reassembly.rcv_nxt() != rcv_nxt;
        if advanced {
            self.dupacks = 0;
            if self
                .window
                .grows(tcp, now, self.rtt, self.reassembly.rcv_nxt())
            {
                self.quickacks = self.quickacks.max(1);
            }
        }
        let is_urgent = self.quickacks > 0 || mark_changed || segment.flags.cwr;
        let wait = if is_urgent || (advanced && had_hole) {
            None
        } else if advanced {
            // The reader empties the socket, which acknowledges a pushed packet.
            tcp.delayed_ack
                .filter(|_| self.unreported < 2 && !segment.flags.psh)
        } else {
            self.dupacks = self.dupacks.saturating_add(1);
            let compresses = self.dupacks > PROMPT_DUPACKS && self.unreported <= MAX_COMPRESSED;
            compresses.then(|| MAX_COMPRESSION_DELAY.min(self.rtt / 3))
        };
        match wait {
            Some(wait) => _ = self.held_until.get_or_insert(now + wait),
            None => send(now, self.ack()),
        }
        is_new
    }

    #[inline]
    fn note_ecn(&mut self, tcp: &Tcp, segment: Segment, ecn: Ecn) {
        // RFC 3168's echo lasts until the sender says that it has reduced its window.
        let still_echoing = self.ece && !tcp.cc.is_scalable() && !segment.flags.cwr;
        let first_mark = ecn == Ecn::Ce && !self.ece;
        if first_mark || (ecn == Ecn::NotEct && self.ect_seen) {
            self.quickacks = self.quickacks.max(ECN_QUICKACKS);
        }
        self.ect_seen |= ecn != Ecn::NotEct;
        self.ece = ecn == Ecn::Ce || still_echoing;
    }

    /// The held ACK, if it is due.
    pub fn release(&mut self, now: Picos) -> Option<Ack> {
        self.held_until
            .is_some_and(|due| due <= now)
            .then(|| self.ack())
    }

    #[inline]
    fn ack(&mut self) -> Ack {
        self.held_until = None;
        self.quickacks = self.quickacks.saturating_sub(1);
        Ack {
            sequence: self.reassembly.rcv_nxt() - 1,
            ece: self.ece,
            arrivals: std::mem::take(&mut self.unreported),
        }
    }

    /// The packets that `ack` reports. ACKs must be read in the order in which they were sent.
    #[inline]
    pub fn reported_by(&mut self, ack: Ack) -> Drain<'_, Segment> {
        self.arrivals.drain(..ack.arrivals as usize)
    }
}
