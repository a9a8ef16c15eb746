//! A TCP receiver: cumulative ACKs, at once or delayed, and the echo of marks.

use std::collections::VecDeque;

use super::{Ack, Segment, Sequence};
use crate::net::{Cc, Tcp};
use crate::units::Picos;

#[derive(Default)]
pub(in crate::net) struct Receiver {
    expected: Sequence,
    /// Whether each packet after the expected one has come, as far as the highest that has.
    ahead: VecDeque<bool>,
    echo: bool,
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
        marked: bool,
        mut send: impl FnMut(Picos, Ack),
    ) -> bool {
        // DCTCP echoes each packet's own mark, so one ACK cannot cover packets that differ.
        let exact = tcp.cc == Cc::Dctcp;
        if let Some(due) = self.held_until.take_if(|due| *due <= now || (exact && marked != self.echo)) {
            send(due.min(now), self.ack());
        }
        self.echo = marked || (self.echo && !exact && !segment.reduced);
        let in_order = segment.sequence == self.expected && self.ahead.is_empty();
        let new = self.store(segment.sequence);
        match (self.held_until.take(), tcp.delayed_ack) {
            (None, Some(wait)) if in_order && segment.sequence != 0 => self.held_until = Some(now + wait),
            _ => send(now, self.ack()),
        }
        new
    }

    /// The held ACK, if it is due.
    pub fn release(&mut self, now: Picos) -> Option<Ack> {
        self.held_until.take_if(|due| *due <= now).map(|_| self.ack())
    }

    fn ack(&self) -> Ack {
        Ack { sequence: self.expected - 1, echo: self.echo }
    }

    #[inline]
    fn store(&mut self, sequence: Sequence) -> bool {
        if sequence == self.expected {
            self.expected += 1;
            while self.ahead.pop_front() == Some(true) {
                self.expected += 1;
            }
            return true;
        }
        let Ok(index) = usize::try_from(sequence - self.expected - 1) else { return false };
        if index >= self.ahead.len() {
            self.ahead.resize(index + 1, false);
        }
        !std::mem::replace(&mut self.ahead[index], true)
    }
}
