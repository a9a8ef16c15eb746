//! The sender at `s_axis`. It keeps to the rules, and uses all the freedom that they leave.

use std::collections::VecDeque;

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::frame::Frame;
use super::pins::{Bus, Transfer};
use super::sideband;

pub struct Source<'a> {
    bus: &'a Bus,
    /// The front one is being sent.
    frames: VecDeque<Frame>,
    /// Its bytes, or nothing before it starts, and how many of them have entered.
    bytes: Vec<u8>,
    entered: usize,
    /// Seeded by each frame, so that a frame is sent alike in a shrunk script.
    random: SplitMix64,
}

impl<'a> Source<'a> {
    pub fn new(bus: &'a Bus) -> Self {
        let random = SplitMix64::seed_from_u64(0);
        Self {
            bus,
            frames: VecDeque::new(),
            bytes: Vec::new(),
            entered: 0,
            random,
        }
    }

    pub fn push(&mut self, frame: Frame) {
        self.frames.push_back(frame);
    }

    /// The frames that have not wholly entered.
    pub fn frames(&self) -> usize {
        self.frames.len()
    }

    /// Offers the next transfer, unless one is on offer or it leaves a gap. Returns a frame that
    /// starts now.
    #[inline]
    pub fn drive(&mut self, pins: &mut Transfer) -> Option<Frame> {
        let frame = *self.frames.front().filter(|_| pins.valid == 0)?;
        let starts = self.bytes.is_empty();
        if starts {
            frame.write(&mut self.bytes);
            self.random = SplitMix64::seed_from_u64(!u64::from(frame.serial));
        }
        if frame.gaps > 0 && self.random.random_ratio(frame.gaps.into(), 100) {
            self.scramble(pins);
            return starts.then_some(frame);
        }
        let (width, rest) = (self.bus.input_bytes, &self.bytes[self.entered..]);
        let kept = rest.len().min(width);
        pins.data[..kept].copy_from_slice(&rest[..kept]);
        pins.last = u8::from(rest.len() <= width);
        pins.valid = 1;
        // Between the transfers of a frame with no gaps, nothing else changes.
        if self.entered == 0 || frame.gaps > 0 || kept < width {
            self.random.fill_bytes(&mut pins.data[kept..width]);
            for (index, keep) in pins.keep[..width.div_ceil(8)].iter_mut().enumerate() {
                *keep = ((1u16 << kept.saturating_sub(8 * index).min(8)) - 1) as u8;
            }
            pins.sidebands = sideband::values(&self.bus.sidebands, &frame);
        }
        starts.then_some(frame)
    }

    /// Hears that the queue took the transfer on offer.
    #[inline]
    pub fn taken(&mut self, pins: &mut Transfer) {
        pins.valid = 0;
        self.entered += self.bus.input_bytes;
        if pins.last != 0 {
            self.frames.pop_front();
            self.bytes.clear();
            self.entered = 0;
            self.scramble(pins);
        }
    }

    /// Without `tvalid`, the other signals mean nothing.
    fn scramble(&mut self, pins: &mut Transfer) {
        let width = self.bus.input_bytes;
        self.random.fill_bytes(&mut pins.data[..width]);
        self.random.fill_bytes(&mut pins.keep[..width.div_ceil(8)]);
        for sideband in &self.bus.sidebands {
            self.random
                .fill_bytes(&mut pins.sidebands[sideband.bytes()]);
        }
        pins.last = self.random.random_range(0..=1);
    }
}
