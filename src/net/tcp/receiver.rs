//! A TCP receiver: cumulative ACKs, at once or delayed, and the echo of marks.

use std::collections::VecDeque;

use super::segment::{Ack, Segment, Sequence};
use crate::net::description::{Cc, Tcp};
use crate::units::Picos;

#[derive(Default)]
pub struct Receiver {
    rcv_nxt: Sequence,
    out_of_order: OutOfOrder,
    ece: bool,
    /// When the ACK that is being held must go.
    pub held_until: Option<Picos>,
}

/// Whether each packet after the expected one has come. Small windows never leave the first word.
#[derive(Default)]
struct OutOfOrder {
    near: u64,
    /// Ends with the highest packet that has come.
    far: VecDeque<bool>,
}

impl OutOfOrder {
    fn is_empty(&self) -> bool {
        self.near == 0 && self.far.is_empty()
    }

    /// Removes the first entry.
    fn shift(&mut self) -> bool {
        let first = self.near & 1 != 0;
        self.near =
            self.near >> 1 | u64::from(self.far.pop_front() == Some(true)) << (u64::BITS - 1);
        first
    }

    /// Sets an entry, and returns whether it is new.
    fn insert(&mut self, index: usize) -> bool {
        let Some(index) = index.checked_sub(u64::BITS as usize) else {
            let new = self.near >> index & 1 == 0;
            self.near |= 1 << index;
            return new;
        };
        if index >= self.far.len() {
            self.far.resize(index + 1, false);
        }
        !std::mem::replace(&mut self.far[index], true)
    }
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
        marked: bool,
        mut send: impl FnMut(Picos, Ack),
    ) -> bool {
        // DCTCP echoes each packet's own mark, so one ACK cannot cover packets that differ.
        let exact = tcp.cc == Cc::Dctcp;
        if let Some(due) = self
            .held_until
            .take_if(|due| *due <= now || (exact && marked != self.ece))
        {
            send(due.min(now), self.ack());
        }
        self.ece = marked || (self.ece && !exact && !segment.cwr);
        let in_order = segment.sequence == self.rcv_nxt && self.out_of_order.is_empty();
        let new = self.store(segment.sequence);
        match (self.held_until.take(), tcp.delayed_ack) {
            (None, Some(wait)) if in_order && segment.sequence != 0 => {
                self.held_until = Some(now + wait)
            }
            _ => send(now, self.ack()),
        }
        new
    }

    /// The held ACK, if it is due.
    pub fn release(&mut self, now: Picos) -> Option<Ack> {
        self.held_until
            .take_if(|due| *due <= now)
            .map(|_| self.ack())
    }

    fn ack(&self) -> Ack {
        Ack {
            sequence: self.rcv_nxt - 1,
            ece: self.ece,
        }
    }

    #[inline]
    fn store(&mut self, sequence: Sequence) -> bool {
        if sequence == self.rcv_nxt {
            self.rcv_nxt += 1;
            while self.out_of_order.shift() {
                self.rcv_nxt += 1;
            }
            return true;
        }
        usize::try_from(sequence - self.rcv_nxt - 1)
            .is_ok_and(|index| self.out_of_order.insert(index))
    }
}
