//! Bounds the cells that linked lists have in use, so that a leak shows as a needless loss.

use std::collections::VecDeque;

use super::context::Context;
use super::stored::shift_in;
use super::violation::{Complaint, require};
use crate::netfpga::frame::Frame;

/// Clocks that a change of the cells in use takes to show.
const SCARCITY_LAG: usize = 4;
/// A frame that the core is not told of gives its cells back within so many clocks.
const UNTOLD_CLOCKS: u64 = 400;
/// Free cells that may be on their way to the writer, and the clocks that this takes.
const PREFETCHED: u32 = 36;
const PREFETCH_CLOCKS: u64 = 16;
/// Fewer frames than this are ever unsettled at a frame in four clocks.
const CROWD: usize = 16;

#[derive(Default)]
pub struct Cells {
    /// Of the frames that the core is told of, until they are released.
    told: u32,
    /// The part of those that was told n clocks ago, which the port may not have counted yet.
    lately_told: [u32; 2],
    /// Of the frames that have begun to enter, and are neither told nor lost yet.
    entering: u32,
    /// When the cells of each lost or bad frame are surely free.
    untold: VecDeque<(u64, u32)>,
    /// The fewest and the most in use. Index n is n clocks ago.
    bounds: [(u32, u32); SCARCITY_LAG],
    /// The latest clock in which a frame could rightly be lost.
    pressed_at: Option<u64>,
    was_scarce: bool,
}

fn cells(context: &Context<'_>, frame: &Frame) -> u32 {
    context.shape.ram.cells_of(frame.bytes.len() as u32)
}

impl Cells {
    pub fn enter(&mut self, context: &Context<'_>, frame: &Frame) {
        self.entering += cells(context, frame);
    }

    pub fn tell(&mut self, context: &Context<'_>, frame: &Frame) {
        self.entering -= cells(context, frame);
        self.told += cells(context, frame);
        self.lately_told[0] = cells(context, frame);
    }

    pub fn lose(&mut self, context: &Context<'_>, frame: &Frame) {
        self.entering -= cells(context, frame);
        let free_at = context.cycle + UNTOLD_CLOCKS;
        self.untold.push_back((free_at, cells(context, frame)));
    }

    pub fn release(&mut self, context: &Context<'_>, frame: &Frame) {
        self.told -= cells(context, frame);
    }

    /// Whether the port found cells scarce in the clock before.
    pub fn were_scarce(&self) -> bool {
        self.was_scarce
    }

    /// Whether a frame that began to enter at `started` can rightly be lost.
    pub fn was_pressed_since(&self, started: u64) -> bool {
        self.pressed_at
            .is_some_and(|cycle| cycle + PREFETCH_CLOCKS >= started)
    }

    /// Follows one clock, in which so many frames are `unsettled`.
    pub fn check(&mut self, context: &Context<'_>, scarce: bool, unsettled: usize) -> Complaint {
        let ram = context.shape.ram;
        self.untold.retain(|(free_at, _)| *free_at > context.cycle);
        let untold: u32 = self.untold.iter().map(|(_, cells)| cells).sum();
        let most = self.told + self.entering + untold;
        let fewest = self.told.saturating_sub(self.lately_told.iter().sum());
        shift_in(&mut self.bounds, (fewest, most));
        shift_in(&mut self.lately_told, 0);
        if most + PREFETCHED >= ram.cells() || unsettled + self.untold.len() >= CROWD {
            self.pressed_at = Some(context.cycle);
        }
        let usable = ram.usable_cells();
        let allows = |(fewest, most): &(u32, u32)| {
            if scarce {
                *most > usable
            } else {
                *fewest <= usable
            }
        };
        require!(
            self.bounds.iter().any(allows),
            "the port finds its cells {}, but {} to {most} of {usable} are in use",
            if scarce { "scarce" } else { "plentiful" },
            self.told
        );
        self.was_scarce = scarce;
        Ok(())
    }
}
