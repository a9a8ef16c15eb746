//! Drives the block's stream input, its outputs' back-pressure and its register bus.

use std::collections::VecDeque;
use std::rc::Rc;

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::block::{Block, Board};
use super::bus::Master;
use super::frame::Frame;
use super::monitor::{Checked, Monitor, Totals, Violation};
use super::pins::{self, Access, Inputs, Outputs, PortOutputs};
use super::registers::Write;
use crate::Result;
use crate::aqm::Decide;
use crate::rtl::{Options, Verilated};

/// Clocks with no progress before the block counts as hung.
const PATIENCE: u64 = 100_000;

/// How a port's output is taken.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sink {
    /// In each clock with this chance: 1 is always and 0 never.
    Chance(f64),
    /// By a link that sends so many bytes in a clock.
    Link(f64),
}

/// A running block. Every clock is checked, and the first violation ends the run.
pub struct Bench<'a, D> {
    /// The chance that the input rests in a clock, between frames or inside one.
    pub gaps: f64,
    /// How each port's output is taken.
    pub sinks: [Sink; 5],
    /// The bus's clocks in one of the queues'.
    pub bus_speed: f64,
    /// The part of a clock of the bus that has passed.
    bus_phase: f64,
    resets_bus: bool,
    model: Verilated<pins::BlockShim>,
    monitor: Monitor<'a, D>,
    board: Board,
    rng: Xoshiro256PlusPlus,
    outputs: Outputs,
    bus: Master,
    frames: VecDeque<Rc<Frame>>,
    /// The transfer of the first frame that is next, and that transfer if it is on offer.
    position: usize,
    offered: Option<pins::Word>,
    /// When each link has sent all that it took.
    free_at: [f64; 5],
}

impl<'a, D: Decide> Bench<'a, D> {
    /// Builds `block` if need be, and starts it. `models` are golden models, one for each port.
    /// Call [`Bench::reset`] first.
    pub fn new(block: &Block, options: &Options, models: &'a mut [D]) -> Result<Self> {
        assert_eq!(
            models.len(),
            block.shape.board.queues,
            "each port needs a model"
        );
        Ok(Self {
            gaps: 0.0,
            sinks: [Sink::Chance(1.0); 5],
            bus_speed: 1.0,
            bus_phase: 0.0,
            resets_bus: false,
            model: block.open(options)?,
            monitor: Monitor::new(block, models),
            board: block.shape.board,
            rng: Xoshiro256PlusPlus::seed_from_u64(options.seed),
            outputs: Outputs::default(),
            bus: Master::default(),
            frames: VecDeque::new(),
            position: 0,
            offered: None,
            free_at: [0.0; 5],
        })
    }

    /// The clocks so far.
    pub fn cycle(&self) -> u64 {
        self.model.cycle()
    }

    /// What has happened so far. A reset keeps it.
    pub fn totals(&self) -> &Totals {
        &self.monitor.totals
    }

    /// From now on, keeps each frame that leaves.
    #[cfg(test)]
    pub fn record(&mut self) {
        self.monitor.totals.recorded.get_or_insert_default();
    }

    /// Puts a frame in line for the input.
    pub fn send(&mut self, frame: Frame) {
        self.frames.push_back(Rc::new(frame));
    }

    /// Whether a frame is still in line.
    pub fn is_sending(&self) -> bool {
        !self.frames.is_empty()
    }

    /// Puts a write in line for the bus. Bit n of `strobes` selects byte n.
    pub fn post_write(&mut self, address: u32, value: u32, strobes: u8) {
        self.bus.waiting.push_back(Access {
            address,
            write: Some((value, strobes & 0xf)),
        });
    }

    /// Puts whole writes in line for the bus.
    pub fn post_writes(&mut self, writes: &[Write]) {
        self.bus.waiting.extend(writes.iter().map(Access::from));
    }

    /// Puts a read in line for the bus. The monitor knows what it must give.
    pub fn post_read(&mut self, address: u32) {
        self.bus.waiting.push_back(Access {
            address,
            write: None,
        });
    }

    /// Whether an access is still in line.
    pub fn is_accessing(&self) -> bool {
        self.bus.is_busy()
    }

    /// Runs until every access is over.
    pub fn finish_accesses(&mut self) -> Checked {
        self.run_while("an access to a register", |bench| {
            bench.bus.is_busy().then_some(bench.bus.waiting.len())
        })
    }

    /// Writes a register, after the accesses in line.
    pub fn write(&mut self, address: u32, value: u32) -> Checked {
        self.post_write(address, value, 0xf);
        self.finish_accesses()
    }

    /// Reads a register, after the accesses in line.
    pub fn read(&mut self, address: u32) -> Checked<u32> {
        self.post_read(address);
        self.finish_accesses()?;
        Ok(self.bus.last_read)
    }

    /// Runs so many clocks.
    pub fn run(&mut self, clocks: u64) -> Checked {
        (0..clocks).try_for_each(|_| self.step())
    }

    /// Runs until every frame has left or been dropped. No sink may be closed.
    pub fn drain(&mut self) -> Checked {
        self.run_while("a frame", |bench| {
            Some(bench.frames.len() + bench.monitor.frames()).filter(|left| *left > 0)
        })?;
        self.finish_accesses()
    }

    /// Resets the block for one clock, whatever it holds. Frames and accesses in line are
    /// forgotten.
    pub fn reset(&mut self) -> Checked {
        let inputs = Inputs {
            flags: Inputs::RESET | Inputs::BUS_RESET | Inputs::EDGE | Inputs::BUS_EDGE,
            ..Inputs::default()
        };
        // What the block shows in this clock is from before the reset, and at power-on is noise.
        self.clock(&inputs)?;
        self.frames.clear();
        (self.position, self.offered, self.bus) = (0, None, Master::default());
        self.monitor.reset();
        Ok(())
    }

    /// Resets the bus alone for its next clock. The accesses in line are forgotten.
    pub fn reset_bus(&mut self) -> Checked {
        self.resets_bus = true;
        self.run_while("the bus's clock", |bench| bench.resets_bus.then_some(0))
    }

    fn run_while(&mut self, what: &str, work_left: impl Fn(&Self) -> Option<usize>) -> Checked {
        let (mut before, mut waited) = (0, 0);
        while let Some(left) = work_left(self) {
            waited = if std::mem::replace(&mut before, left) == left {
                waited + 1
            } else {
                0
            };
            if waited > PATIENCE {
                return Err(self.fault(format!(
                    "the block hung: {what} made no progress in {PATIENCE} clocks"
                )));
            }
            self.step()?;
        }
        Ok(())
    }

    pub(super) fn fault(&self, message: String) -> Violation {
        Violation::fault(self.cycle(), message)
    }

    fn clock(&mut self, inputs: &Inputs) -> Checked {
        pins::clock(&mut self.model, inputs, &mut self.outputs)
            .map_or(Ok(()), |fault| Err(self.fault(fault.message)))
    }

    /// A transfer that is not valid carries noise, and so do unused bytes and the `tuser` of later
    /// transfers.
    fn drive_stream(&mut self, inputs: &mut Inputs) {
        let word = &mut inputs.word;
        self.rng.fill_bytes(&mut word.data[..self.board.word]);
        self.rng.fill_bytes(&mut word.user);
        let Some(frame) = self.frames.front() else {
            return;
        };
        if self.offered.is_none() && !self.rng.random_bool(self.gaps) {
            let bytes = frame
                .bytes
                .chunks(self.board.word)
                .nth(self.position)
                .unwrap_or_default();
            word.data[..bytes.len()].copy_from_slice(bytes);
            word.keep = pins::keep_of(bytes.len());
            if let Some(user) = self.board.user_in(frame, self.position) {
                word.user = user.to_le_bytes();
            }
            self.offered = Some(*word);
        }
        if let Some(offered) = self.offered {
            inputs.word = offered;
            let is_last = self.position + 1 == self.board.words(frame.bytes.len());
            inputs.flags |= Inputs::TVALID | if is_last { Inputs::TLAST } else { 0 };
        }
    }

    /// Runs the edges in `inputs`, and the bus's side of them.
    fn edge(&mut self, inputs: &mut Inputs) -> Checked {
        let cycle = self.cycle();
        if !inputs.has(Inputs::BUS_EDGE) {
            self.clock(inputs)?;
        } else if std::mem::take(&mut self.resets_bus) {
            inputs.flags |= Inputs::BUS_RESET;
            self.bus = Master::default();
            self.clock(inputs)?;
        } else {
            self.bus.drive(inputs, &mut self.rng);
            self.clock(inputs)?;
            self.monitor.check_bus(cycle, inputs, &self.outputs)?;
            self.bus.observe(inputs, &self.outputs);
        }
        if inputs.has(Inputs::EDGE) {
            self.monitor.check(cycle, inputs, &self.outputs)?;
        }
        if inputs.has(Inputs::BUS_RESET) {
            self.monitor.reset_bus();
        }
        Ok(())
    }

    /// Runs one clock of the queues, and those of the bus up to it.
    fn step(&mut self) -> Checked {
        let cycle = self.cycle();
        let mut inputs = Inputs::default();
        self.bus_phase += self.bus_speed;
        while self.bus_phase >= 1.0 {
            self.bus_phase -= 1.0;
            inputs.flags = Inputs::BUS_EDGE;
            if self.bus_phase >= 1.0 {
                self.edge(&mut inputs)?;
            }
        }
        inputs.flags |= Inputs::EDGE;
        self.drive_stream(&mut inputs);
        for port in 0..self.board.queues {
            let ready = match self.sinks[port] {
                Sink::Chance(chance) => self.rng.random_bool(chance),
                Sink::Link(_) => self.free_at[port] < (cycle + 1) as f64,
            };
            inputs.flags |= if ready { Inputs::TREADY << port } else { 0 };
        }
        self.edge(&mut inputs)?;

        if inputs.has(Inputs::TVALID) && self.outputs.has(Outputs::TREADY) {
            self.monitor.entered(cycle, &self.frames[0], self.position);
            (self.offered, self.position) = (None, self.position + 1);
            if inputs.has(Inputs::TLAST) {
                self.frames.pop_front();
                self.position = 0;
            }
        }
        for (port, pins) in self.outputs.ports.iter().enumerate() {
            if let Sink::Link(rate) = self.sinks[port]
                && inputs.has(Inputs::TREADY << port)
                && pins.has(PortOutputs::TVALID)
            {
                let bytes = u128::from_le_bytes(pins.word.keep).count_ones();
                self.free_at[port] = self.free_at[port].max(cycle as f64) + f64::from(bytes) / rate;
            }
        }
        Ok(())
    }
}
