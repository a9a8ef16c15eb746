//! The receiver at `m_axis`. It holds the queue to the handshake's rules, and collects its bytes.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::SplitMix64;

use super::frame::{Frame, LONGEST};
use super::pins::{Bus, Sample, Transfer};
use super::sideband::{self, Watch};
use super::violation::{Rule, Violation};

/// When the sink raises `tready`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// In this percentage of clocks, from 1 to 100.
    Ready(u8),
    /// In the clock after it has seen `tvalid`.
    AfterValid,
    /// From a call of [`Sink::take_one`] to the end of a frame.
    Held,
}

pub struct Sink<'a> {
    bus: &'a Bus,
    pace: Pace,
    wants_one: bool,
    random: SplitMix64,
    /// The transfer that was offered and not taken, if `stalled`.
    offered: Transfer,
    stalled: bool,
    /// `tvalid` in the latest clock.
    was_valid: bool,
    /// The frame that is leaving, so far.
    pub bytes: Vec<u8>,
    pub transfers: u32,
    watches: Vec<Watch>,
}

impl<'a> Sink<'a> {
    pub fn new(bus: &'a Bus) -> Self {
        let outputs = bus.sidebands.iter().filter(|sideband| sideband.is_output);
        Self {
            bus,
            pace: Pace::Ready(100),
            wants_one: false,
            random: SplitMix64::seed_from_u64(0),
            offered: Transfer::NONE,
            stalled: false,
            was_valid: false,
            bytes: Vec::new(),
            transfers: 0,
            watches: outputs.map(Watch::new).collect(),
        }
    }

    pub fn pace(&self) -> Pace {
        self.pace
    }

    pub fn set_pace(&mut self, pace: Pace) {
        self.pace = pace;
        self.wants_one = false;
    }

    /// Makes the clocks in which it is ready depend on `seed`, and not on what came before.
    pub fn reseed(&mut self, seed: u32) {
        self.random = SplitMix64::seed_from_u64(u64::from(seed) << 32);
    }

    pub fn take_one(&mut self) {
        self.wants_one = true;
    }

    /// Whether it would take a frame, sooner or later.
    #[inline]
    pub fn is_willing(&self) -> bool {
        self.pace != Pace::Held || self.wants_one
    }

    /// `tready` for the next clock, and whether it stays so while the queue's output does.
    #[inline]
    pub fn ready(&mut self) -> (bool, bool) {
        match self.pace {
            Pace::Ready(100) => (true, true),
            Pace::Ready(percent) => (self.random.random_ratio(percent.into(), 100), false),
            // The next transfer may look just like the last, and so change no pin.
            Pace::AfterValid => (self.stalled, !self.was_valid),
            Pace::Held => (self.wants_one, true),
        }
    }

    /// Looks at the queue's output in a clock with this `tready`. Returns whether a transfer left.
    #[inline]
    pub fn observe(&mut self, sample: &Sample, ready: bool) -> Result<bool, Violation> {
        let pins = &sample.sink;
        if self.stalled && sample.changed != 0 {
            self.require_steady(pins)?;
        }
        let stalls = pins.valid != 0 && !ready;
        if stalls && !self.stalled {
            self.offered = *pins;
        }
        (self.stalled, self.was_valid) = (stalls, pins.valid != 0);
        if pins.valid == 0 || !ready {
            return Ok(false);
        }
        let width = self.bus.output_bytes;
        let is_full = pins.keep[..width / 8].iter().all(|keep| *keep == 0xff)
            && (width / 8 * 8..width).all(|byte| pins.keeps(byte));
        if is_full {
            self.bytes.extend_from_slice(&pins.data[..width]);
        } else {
            let kept = (0..width).filter(|byte| pins.keeps(*byte));
            self.bytes.extend(kept.map(|byte| pins.data[byte]));
        }
        for watch in &mut self.watches {
            watch.note(&pins.sidebands);
        }
        self.transfers += 1;
        if self.transfers > 2 * LONGEST {
            let message = format!("m_axis_tlast did not come in {} transfers", self.transfers);
            return Err(Violation::new(Rule::Whole, message));
        }
        Ok(true)
    }

    /// Bytes that `tkeep` leaves out are free to change.
    fn require_steady(&self, pins: &Transfer) -> Result<(), Violation> {
        let old = &self.offered;
        let mut kept = (0..self.bus.output_bytes).filter(|byte| old.keeps(*byte));
        let differs =
            |bytes: std::ops::Range<usize>| old.sidebands[bytes.clone()] != pins.sidebands[bytes];
        let (signal, change) = if pins.valid == 0 {
            ("tvalid", "fell")
        } else if pins.keep != old.keep {
            ("tkeep", "changed")
        } else if kept.any(|byte| pins.data[byte] != old.data[byte]) {
            ("tdata", "changed")
        } else if pins.last != old.last {
            ("tlast", "changed")
        } else if let Some(sideband) = self.bus.sidebands.iter().find(|each| differs(each.bytes()))
        {
            (sideband.name, "changed")
        } else {
            return Ok(());
        };
        let message = format!("m_axis_{signal} {change} while a transfer waited for tready");
        Err(Violation::new(Rule::Handshake, message))
    }

    /// Hears that the bytes so far were `frame`, checks its sidebands, and starts afresh.
    pub fn end_frame(&mut self, frame: &Frame) -> Result<(), Violation> {
        self.bytes.clear();
        self.transfers = 0;
        self.wants_one = false;
        let sent = sideband::values(&self.bus.sidebands, frame);
        self.watches
            .iter_mut()
            .try_for_each(|watch| watch.end_frame(frame, &sent))
    }

    /// The sidebands that the queue has at both ends, but does not carry.
    pub fn not_carried(&self) -> Vec<&'static str> {
        self.watches.iter().filter_map(Watch::not_carried).collect()
    }
}
