//! Deficit round robin over a list of new queues and one of old queues.
//!
//! The RFC leaves an emptied queue in the old list for a round, so that it cannot come back as new
//! at once, and skips it when its turn comes. Skipping takes any number of steps. Here the lists
//! hold only queues with a packet, and an emptied one lingers until the old list has passed the
//! place that it would have had. A packet that comes meanwhile gets no fresh quantum: the queue
//! returns to the new list if it has credit left, and otherwise joins the old one.

use std::collections::VecDeque;

use crate::{Bin, Bins, Register, Registers};

pub const FIRST_CREDIT: Register = Register::new(7, "first_credit", 20, "bytes", "quantum - 1");
pub const REFILL: Register = Register::new(8, "refill", 20, "bytes", "quantum, or a larger mtu");

pub const RETURNS_NEW: Bin = Bin::new(20, "an emptied queue returns with credit left");
pub const RETURNS_OLD: Bin = Bin::new(21, "an emptied queue returns to the old list");
pub const ROUND_PASSED: Bin = Bin::new(22, "an emptied queue is new again after a round");
pub const NEW_TO_OLD: Bin = Bin::new(23, "a new queue spends its quantum");
pub const OLD_TO_OLD: Bin = Bin::new(24, "an old queue spends its quantum");
pub const DEBT: Bin = Bin::new(25, "a packet outweighs the credit and the refill");
pub const OUT_OF_TURN: Bin = Bin::new(26, "a queue leaves the middle of a list");
pub const JOINS_WRAP: Bin = Bin::new(27, "the count of old queues wraps");

#[derive(Clone, Copy, Default, PartialEq)]
enum Status {
    #[default]
    Idle,
    Lingering {
        /// How many queues had joined the old list when it emptied.
        place: u16,
        /// Whether its last packet ended its turn.
        spent: bool,
    },
    New,
    Old,
}

/// What the scheduler keeps for one queue.
#[derive(Clone, Copy, Default)]
pub struct Account {
    status: Status,
    /// The RFC's deficit less 1, so a turn ends when it would go negative.
    pub credit: u32,
}

#[derive(Clone, Default)]
pub struct Scheduler {
    new: VecDeque<u16>,
    old: VecDeque<u16>,
    /// How many queues have joined the old list, wrapping.
    old_joins: u16,
}

impl Scheduler {
    /// The queue to serve, or 0 if all are empty.
    #[inline]
    pub fn next(&self) -> u16 {
        self.new
            .front()
            .or(self.old.front())
            .map_or(0, |&queue| queue)
    }

    #[inline]
    pub fn arrive(
        &mut self,
        registers: &Registers,
        queue: u16,
        account: &mut Account,
        bins: &mut Bins,
    ) {
        // It lingers while some queue that was then in the old list is ahead of all that joined since.
        let mut lingers = |place: u16| {
            let joined_since = usize::from(self.old_joins.wrapping_sub(place));
            !bins.note(ROUND_PASSED, joined_since >= self.old.len())
        };
        match account.status {
            Status::New | Status::Old => return,
            Status::Lingering { place, spent } if lingers(place) => {
                if bins.note(RETURNS_OLD, spent) {
                    return self.join_old(queue, account, bins);
                }
                bins.note(RETURNS_NEW, true);
            }
            Status::Idle | Status::Lingering { .. } => account.credit = registers.get(FIRST_CREDIT),
        }
        account.status = Status::New;
        self.new.push_back(queue);
    }

    /// Follows a packet that leaves `queue`, of which `sent` bytes go to the link.
    #[inline]
    pub fn depart(
        &mut self,
        registers: &Registers,
        queue: u16,
        account: &mut Account,
        (sent, empties): (u32, bool),
        bins: &mut Bins,
    ) {
        let spent = sent > account.credit;
        if spent {
            // No turn is skipped, so a debt that the refill leaves is written off.
            account.credit += registers.get(REFILL);
            bins.note(DEBT, sent > account.credit);
        }
        account.credit = account.credit.saturating_sub(sent);
        let was_new = match account.status {
            Status::Idle | Status::Lingering { .. } => return account.status = Status::Idle,
            _ if !spent && !empties => return,
            status => status == Status::New,
        };
        let list = if was_new {
            &mut self.new
        } else {
            &mut self.old
        };
        if let Some(place) = list.iter().position(|&listed| listed == queue) {
            bins.note(OUT_OF_TURN, place > 0 && place + 1 < list.len());
            list.remove(place);
        }
        if !empties {
            bins.note(if was_new { NEW_TO_OLD } else { OLD_TO_OLD }, true);
            self.join_old(queue, account, bins);
        } else if spent || was_new {
            let place = self.old_joins;
            account.status = Status::Lingering { place, spent };
        } else {
            account.status = Status::Idle;
        }
    }

    #[inline]
    fn join_old(&mut self, queue: u16, account: &mut Account, bins: &mut Bins) {
        account.status = Status::Old;
        self.old.push_back(queue);
        self.old_joins = self.old_joins.wrapping_add(1);
        bins.note(JOINS_WRAP, self.old_joins == 0);
    }
}
