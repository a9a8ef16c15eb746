//! Follows the store of a port with one queue: its RAMs, and the verdicts that fall on its head.

use std::collections::VecDeque;

use super::context::Context;
use super::stored::{Stored, age, shift_in};
use super::violation::{Complaint, require};
use crate::aqm::{Decision, Ecn, Verdict};
use crate::netfpga::frame::Frame;

/// The age in a tick is that of this many clocks before the beat.
const AGE_LAG: usize = 3;
/// Clocks that a backlog over its byte limit may stand, while the way out has room.
const TRIM_GRACE: u32 = 8;

/// What frames take of the RAMs.
#[derive(Default, Clone, Copy)]
struct Space {
    slots: u32,
    words: u32,
}

#[derive(Default)]
pub struct Ring {
    waiting: VecDeque<Stored>,
    taken: Space,
    /// Space that is given back shows two clocks later. Index n is n clocks ago.
    freed: [Space; 3],
    ages: [u64; AGE_LAG + 1],
    /// Bit n: the backlog was over its byte limit n clocks ago.
    excess: u32,
    untrimmed: u32,
    owed_drops: usize,
}

fn words(context: &Context<'_>, frame: &Frame) -> u32 {
    context.shape.ram.cells_of(frame.length())
}

impl Ring {
    pub fn frames(&self) -> usize {
        self.waiting.len()
    }

    pub fn before_beat(&mut self, context: &Context<'_>) {
        let now = context.registers.time.fine();
        let first = self.waiting.front();
        shift_in(
            &mut self.ages,
            first.map_or(0, |first| age(first.since, now)),
        );
        shift_in(&mut self.freed, Space::default());
    }

    pub fn after_beat(&mut self, is_over_bytes: bool) {
        self.taken.slots -= self.freed[2].slots;
        self.taken.words -= self.freed[2].words;
        self.excess = self.excess << 1 | u32::from(is_over_bytes);
    }

    /// What a tick must say of the oldest frame.
    pub fn oldest_age(&self) -> u64 {
        self.ages[AGE_LAG]
    }

    pub fn has_space(&self, context: &Context<'_>, frame: &Frame) -> bool {
        let ram = context.shape.ram;
        self.taken.slots < ram.packets && self.taken.words + words(context, frame) <= ram.cells()
    }

    pub fn reserve(&mut self, context: &Context<'_>, frame: &Frame) {
        self.taken.slots += 1;
        self.taken.words += words(context, frame);
    }

    pub fn unreserve(&mut self, context: &Context<'_>, frame: &Frame) {
        self.freed[0].slots += 1;
        self.release(context, frame);
    }

    pub fn release(&mut self, context: &Context<'_>, frame: &Frame) {
        self.freed[0].words += words(context, frame);
    }

    pub fn join(&mut self, context: &mut Context<'_>, stored: Stored, decision: Decision) {
        self.waiting.push_back(stored);
        self.owed_drops += usize::from(decision.verdict() == Verdict::Drop);
        let is_markable = |stored: &&mut Stored| matches!(stored.ecn(), Ecn::Ect0 | Ecn::Ect1);
        if decision.verdict() == Verdict::Mark
            && decision.hits_head()
            && let Some(first) = self.waiting.iter_mut().find(is_markable)
        {
            first.marked = true;
            context.totals.note("mark at the head", true);
        }
    }

    pub fn pop(&mut self, context: &mut Context<'_>, drops: bool) -> Complaint<Stored> {
        let stored = self.waiting.pop_front();
        let stored = stored.ok_or("a packet left an empty queue")?;
        context.blame(&stored.frame);
        if self.owed_drops > 0 {
            require!(drops, "a packet was sent that a head drop had fallen on");
            self.owed_drops -= 1;
        } else if drops {
            require!(
                self.excess & 0b100 != 0,
                "a packet was dropped at the head for no reason"
            );
            context.totals.note("trim to the byte limit", true);
        }
        self.freed[0].slots += 1;
        self.untrimmed = 0;
        Ok(stored)
    }

    /// Follows a clock with no pop.
    pub fn check_trimming(&mut self, way_out_has_room: bool) -> Complaint {
        let can_trim = self.excess & 1 != 0 && !self.waiting.is_empty() && way_out_has_room;
        self.untrimmed = if can_trim { self.untrimmed + 1 } else { 0 };
        require!(
            self.untrimmed <= TRIM_GRACE,
            "the backlog stays over its byte limit"
        );
        Ok(())
    }
}
