//! A TCP receiver: cumulative ACKs, at once or delayed, and the echo of marks.

use crate::net::tcp::reassembly::Reassembly;

use crate::net::description::{Cc, Tcp};
use crate::net::tcp::segment::{Ack, Segment};
use crate::units::Picos;

#[derive(Default)]
pub struct Receiver {
    reassembly: Reassembly,
    ece: bool,
    /// When the ACK that is being held must go.
    pub held_until: Option<Picos>,
}

impl Receiver {
    /// Takes a packet, gives each ACK that is due to `send` with its time, and returns whether the
    /// packet is new.
    #[inline(always)]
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
        self.ece = marked || (self.ece && !exact && !segment.flags.cwr);
        let in_order = segment.sequence == self.reassembly.rcv_nxt() && !self.reassembly.has_hole();
        let new = self.reassembly.store(segment.sequence);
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
            sequence: self.reassembly.rcv_nxt() - 1,
            ece: self.ece,
            arrivals: 0,
        }
    }
}
