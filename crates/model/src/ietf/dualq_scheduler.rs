//! DualPI2's scheduler: weighted round robin in bytes, while both queues wait.

use crate::{Beat, Bin, Bins, Ecn, Packet, Register, Registers};

pub const WEIGHT: Register = Register::new(9, "classic_share", 10, "Q0.10", "classic_share");

pub const L4S_TURN: Bin = Bin::new(12, "both queues wait, and L4S is served");
pub const CLASSIC_TURN: Bin = Bin::new(13, "both queues wait, and classic is served");
pub const LONG_PACKET: Bin = Bin::new(14, "charged length saturated");

const LONGEST_CHARGE: u32 = (1 << 17) - 1;

/// RFC 9331: ECT(1) and CE identify L4S.
#[inline]
pub fn joins_l4s(packet: &Packet) -> bool {
    matches!(packet.ecn, Ecn::Ect1 | Ecn::Ce)
}

/// The classic queue is 0 and the L4S queue is 1.
#[inline]
pub fn leaves_l4s(packet: &Packet) -> bool {
    packet.queue % 2 == 1
}

#[derive(Clone, Default)]
pub struct Scheduler {
    /// Packets in the L4S queue. The rest of the backlog is classic.
    pub l4s: u16,
    /// The L4S queue may send unless this is negative. Bytes, Q.10.
    pub credit: i32,
}

impl Scheduler {
    /// Takes the departure out of its queue.
    #[inline]
    pub fn remove(&mut self, beat: &Beat) {
        // An empty buffer corrects the count, should the queue ever lose a packet unannounced.
        if beat.packets == 0 {
            *self = Self::default();
        } else if leaves_l4s(&beat.departure) {
            self.l4s = self.l4s.saturating_sub(1);
        }
    }

    /// Charges a departure that is sent: its length times the other queue's weight.
    #[inline]
    pub fn charge(&mut self, registers: &Registers, beat: &Beat, bins: &mut Bins) {
        let classic_weight = registers.get(WEIGHT) as i32;
        // Only a packet that is sent in its queue's turn is charged, which bounds the credit.
        let (turn, weight) = match leaves_l4s(&beat.departure) {
            true if self.credit >= 0 && beat.packets > self.l4s => (L4S_TURN, -classic_weight),
            false if self.credit < 0 && self.l4s > 0 => (CLASSIC_TURN, 1024 - classic_weight),
            _ => return,
        };
        bins.note(turn, true);
        bins.note(LONG_PACKET, beat.departure.length > LONGEST_CHARGE);
        self.credit += weight * beat.departure.length.min(LONGEST_CHARGE) as i32;
    }

    /// Adds the beat's arrival, if one joins, and tells whether the L4S queue is next.
    #[inline]
    pub fn serves_l4s_after(&mut self, beat: &Beat) -> bool {
        let joins = beat.has(Beat::ARRIVAL) && !beat.has(Beat::FULL);
        let classic_waits = beat.packets > self.l4s || (joins && !joins_l4s(&beat.arrival));
        self.l4s = self
            .l4s
            .wrapping_add(u16::from(joins && joins_l4s(&beat.arrival)));
        self.l4s > 0 && (self.credit >= 0 || !classic_waits)
    }
}
