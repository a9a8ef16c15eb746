//! Follows the store of a port with several queues: its lists, and the choice of the next to leave.

use std::collections::{BTreeMap, VecDeque};
use std::ops::RangeInclusive;

use super::cells::Cells;
use super::context::Context;
use super::stored::{Stored, age};
use super::violation::{Complaint, require};
use crate::aqm::{Beat, Response};
use crate::netfpga::pins::PortOutputs;

/// Clocks from the store's taking an answer until picks go by it. Its arrival settles one later.
const ANSWER_LAG: u64 = 7;
/// A frame is picked while fewer words than this are ahead of the link, and before the latest
/// departure is answered only while fewer than the second are.
const ENOUGH_WORDS: usize = 64;
const RUNNING_WORDS: usize = 48;
/// Clocks in which a pick that is called for must come.
const PICK_GRACE: u32 = 24;
/// Clocks that the backlog takes to steer a pick.
const BACKLOG_LAG: u32 = 6;

/// What a response says of the queue to leave.
#[derive(Clone, Copy)]
struct Answer {
    queue: u16,
    evicts: bool,
    /// It answers a departure to the link.
    served: bool,
}

#[derive(Default)]
pub struct Linked {
    pub cells: Cells,
    /// The queues that hold a frame, each with the clock in which it joined.
    lists: BTreeMap<u16, VecDeque<(u64, Stored)>>,
    joining: VecDeque<(u64, Stored)>,
    picked: VecDeque<(Stored, bool)>,
    /// The clock and the time of arrival of each frame that a sweep may still have seen.
    lately_picked: VecDeque<(u64, u64)>,
    answers: VecDeque<Answer>,
    taken_answers: VecDeque<(u64, Answer)>,
    next_queue: u16,
    victim: Option<u16>,
    /// The victim owes a frame, since the backlog has been over its limit ever since it was named.
    must_discard: bool,
    unanswered: usize,
    /// The words of each frame that was picked for the link and has not been read.
    ahead: VecDeque<usize>,
    /// Bit n: n clocks ago the backlog was over a limit; and that, or cells were scarce.
    excess: u32,
    pressure: u32,
    unpicked: u32,
}

/// The most clocks since the sweep saw the frame that a tick tells of.
fn sweep_clocks(context: &Context<'_>) -> u64 {
    8 * u64::from(context.shape.ram.queues.next_power_of_two().max(4)) + 32
}

/// The first queue stands in for one that does not exist.
pub fn existing(context: &Context<'_>, queue: u16) -> u16 {
    if queue < context.shape.ram.queues {
        queue
    } else {
        0
    }
}

impl Linked {
    pub fn frames(&self) -> usize {
        let listed: usize = self.lists.values().map(VecDeque::len).sum();
        listed + self.joining.len() + self.picked.len()
    }

    /// The ages that a tick may give for the oldest frame.
    pub fn oldest_age(&self, context: &Context<'_>) -> RangeInclusive<u64> {
        let now = context.registers.time.fine();
        let heads = || self.lists.values().filter_map(VecDeque::front);
        let swept = heads().filter(|(joined, _)| joined + sweep_clocks(context) < context.cycle);
        let least = swept.map(|(_, stored)| age(stored.since, now)).max();
        let waiting = heads().chain(&self.joining).map(|(_, stored)| stored.since);
        let seen = waiting.chain(self.lately_picked.iter().map(|(_, since)| *since));
        least.unwrap_or(0)..=seen.map(|since| age(since, now)).max().unwrap_or(0)
    }

    pub fn answered(&mut self, context: &Context<'_>, beat: &Beat, response: &Response) {
        self.answers.push_back(Answer {
            queue: existing(context, response.queue_to_serve()),
            evicts: beat.has(Beat::ARRIVAL) && response.arrival.evicts(),
            served: beat.has(Beat::DEPARTURE) && !beat.discards(),
        });
    }

    pub fn join(&mut self, context: &Context<'_>, stored: Stored) {
        self.joining
            .push_back((context.cycle + ANSWER_LAG - 1, stored));
    }

    pub fn pop(&mut self, context: &mut Context<'_>, discards: bool) -> Complaint<Stored> {
        let picked = self.picked.pop_front();
        let (stored, to_discard) = picked.ok_or("a packet left that was not picked")?;
        context.blame(&stored.frame);
        require!(
            discards == to_discard,
            "a frame was picked for the link and discarded, or the other way round"
        );
        Ok(stored)
    }

    /// The reader has read or skipped its frame.
    pub fn finished(&mut self) {
        self.ahead.pop_front();
    }

    /// Follows one clock, in which the backlog may be `over` a limit.
    pub fn check(
        &mut self,
        context: &mut Context<'_>,
        pins: &PortOutputs,
        over: bool,
    ) -> Complaint {
        self.excess = self.excess << 1 | u32::from(over);
        self.pressure = self.pressure << 1 | u32::from(over || pins.has(PortOutputs::SCARCE));
        self.catch_up(context);
        if pins.has(PortOutputs::ANSWER_TAKEN) {
            let answer = self.answers.pop_front();
            let answer = answer.ok_or("the store took an answer that the core did not give")?;
            self.taken_answers
                .push_back((context.cycle + ANSWER_LAG, answer));
        }
        let victim_waits = self
            .victim
            .is_some_and(|queue| self.lists.contains_key(&queue));
        self.must_discard &= over && victim_waits;
        if pins.has(PortOutputs::PICK) {
            self.unpicked = 0;
            return self.pick(
                context,
                pins.pick_queue(),
                pins.has(PortOutputs::PICK_DISCARDS),
            );
        }
        let link_starves = self.ahead.is_empty() && !self.lists.is_empty();
        let is_called_for = (link_starves || self.must_discard) && self.picked.is_empty();
        self.unpicked = if is_called_for { self.unpicked + 1 } else { 0 };
        require!(
            self.unpicked <= PICK_GRACE,
            "no frame is picked, though {}",
            if link_starves {
                "the link has none"
            } else {
                "the backlog is over its limit"
            }
        );
        Ok(())
    }

    /// Carries out what takes effect in this clock.
    fn catch_up(&mut self, context: &mut Context<'_>) {
        let cycle = context.cycle;
        if let Some((_, stored)) = self.joining.pop_front_if(|(due, _)| *due == cycle) {
            self.lists
                .entry(stored.queue)
                .or_default()
                .push_back((cycle, stored));
            context
                .totals
                .note("several queues busy", self.lists.len() > 1);
        }
        if let Some((_, answer)) = self.taken_answers.pop_front_if(|(due, _)| *due == cycle) {
            self.unanswered -= usize::from(answer.served);
            if answer.evicts {
                self.victim = Some(answer.queue);
                self.must_discard = self.excess & 0xf == 0xf;
            } else {
                self.next_queue = answer.queue;
            }
        }
        let sweep = sweep_clocks(context);
        self.lately_picked
            .pop_front_if(|(picked, _)| *picked + sweep < cycle);
    }

    fn pick(&mut self, context: &mut Context<'_>, queue: u16, discards: bool) -> Complaint {
        let Some(list) = self.lists.get(&queue) else {
            return Err(format!("queue {queue} was picked, and it is empty"));
        };
        let frame = &list[0].1.frame;
        context.blame(frame);
        let words = context.shape.board.words(frame.bytes.len());
        if discards {
            require!(
                self.victim == Some(queue),
                "a frame of queue {queue} was discarded, and the core's victim is {:?}",
                self.victim
            );
            require!(
                self.pressure & ((1 << BACKLOG_LAG) - 1) != 0,
                "a frame was discarded while the backlog was within its limits"
            );
            context.totals.note("discard from the victim", true);
        } else {
            self.check_turn(context, queue)?;
            self.unanswered += 1;
            self.ahead.push_back(words);
        }
        let mut list = self.lists.remove(&queue).unwrap_or_default();
        if let Some((_, stored)) = list.pop_front() {
            self.lately_picked.push_back((context.cycle, stored.since));
            self.picked.push_back((stored, discards));
        }
        if !list.is_empty() {
            self.lists.insert(queue, list);
        }
        Ok(())
    }

    /// Checks that `queue` is the one to serve, and that it is time to.
    fn check_turn(&self, context: &mut Context<'_>, queue: u16) -> Complaint {
        let named = self.next_queue;
        let is_named_busy = self.lists.contains_key(&named);
        let due = self
            .lists
            .keys()
            .next()
            .filter(|_| !is_named_busy)
            .unwrap_or(&named);
        require!(
            queue == *due,
            "queue {queue} was served; the core named queue {named}, so queue {due} was due"
        );
        // The first frame may be nearly read, and the port does not know the last one's length yet.
        let between = self.ahead.len().saturating_sub(2);
        let ahead: usize = self.ahead.iter().skip(1).take(between).sum();
        let is_early = self.unanswered > 0;
        require!(
            ahead
                < if is_early {
                    RUNNING_WORDS
                } else {
                    ENOUGH_WORDS
                },
            "a frame was picked too soon: {ahead} words are ahead of the link, and {} departures \
             have no answer",
            self.unanswered
        );
        context.totals.note("pick before the answer", is_early);
        context
            .totals
            .note("stand-in for an empty queue", !is_named_busy);
        Ok(())
    }
}
