//! Which packets a receiver has.

use std::collections::VecDeque;

use super::segment::Sequence;

#[derive(Default)]
pub struct Reassembly {
    rcv_nxt: Sequence,
    out_of_order: OutOfOrder,
}

impl Reassembly {
    /// The first packet that has not arrived.
    pub fn rcv_nxt(&self) -> Sequence {
        self.rcv_nxt
    }

    /// Whether a later one has.
    pub fn has_hole(&self) -> bool {
        !self.out_of_order.is_empty()
    }

    /// Takes a packet, and returns whether it is new.
    #[inline(always)]
    pub fn store(&mut self, sequence: Sequence) -> bool {
        if sequence == self.rcv_nxt && !self.has_hole() {
            self.rcv_nxt += 1;
            return true;
        }
        self.store_beside_hole(sequence)
    }

    fn store_beside_hole(&mut self, sequence: Sequence) -> bool {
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
