//! Checks the block in every clock. It only watches: nothing that it expects reaches the RTL.
//!
//! It keeps its own queue of real frames at each port, and holds the beats, the frames that leave
//! and every register read to that. The clocks that an event takes to show are named constants.
//!
//! A [`Monitor`] has a `Crossing` for the bus, a `RegisterFile`, and a `Port` for each port. A port
//! follows its frames through an `Intake`, a `Ring` or `Linked` lists, `Leaving` and `Egress`. It
//! leaves its core's responses to `Core`, and its timers to `Timers`.

mod cells;
mod context;
mod core;
mod crossing;
mod egress;
mod intake;
mod leaving;
mod linked;
mod port;
mod register_file;
mod ring;
mod stored;
mod time;
mod timers;
mod totals;
mod violation;

use std::collections::VecDeque;
use std::rc::Rc;

use self::context::Context;
use self::crossing::Crossing;
use self::port::Port;
use self::register_file::{Effect, RegisterFile};
pub use self::totals::Totals;
pub use self::violation::{Checked, Violation};
use super::block::{Block, Shape, Top};
use super::frame::Frame;
use super::pins::{Inputs, Outputs};
use super::registers::{self, Register};
use crate::aqm::{Beat, Decide};

/// Clocks from a transfer at an output to the shared counter.
const OUTPUT_LAG: u64 = 1;

pub struct Monitor<'a, D> {
    shape: Shape,
    models: &'a mut [D],
    ports: Vec<Port>,
    registers: RegisterFile,
    crossing: Crossing,
    /// Counts on their way to the shared counters.
    late_inputs: VecDeque<(u64, Register)>,
    late_outputs: VecDeque<u64>,
    pub totals: Totals,
}

impl<'a, D: Decide> Monitor<'a, D> {
    pub fn new(block: &Block, models: &'a mut [D]) -> Self {
        Self {
            shape: block.shape,
            models,
            ports: Vec::new(),
            registers: RegisterFile::new(block.shape, block.algorithm.name),
            crossing: Crossing::default(),
            late_inputs: VecDeque::new(),
            late_outputs: VecDeque::new(),
            totals: Totals::default(),
        }
    }

    pub fn reset(&mut self) {
        let loaded = self.frames() > 0;
        self.totals.note("reset under load", loaded);
        self.registers.reset();
        self.crossing = Crossing::new(self.shape.setup());
        self.ports = (0..self.shape.board.queues)
            .map(|port| Port::new(&self.shape, self.registers.settings(port)))
            .collect();
        self.late_inputs.clear();
        self.late_outputs.clear();
        for model in self.models.iter_mut() {
            model.decide(&Beat::reset());
        }
    }

    pub fn reset_bus(&mut self) {
        self.totals.note("reset of the bus alone", true);
        self.crossing.reset_bus();
    }

    /// The frames that are inside, each once for every port.
    pub fn frames(&self) -> usize {
        self.ports.iter().map(Port::frames).sum()
    }

    /// The block took transfer number `position` of `frame`.
    pub fn entered(&mut self, cycle: u64, frame: &Rc<Frame>, position: usize) {
        let (shape, board) = (&self.shape, self.shape.board);
        let words = board.words(frame.bytes.len());
        // NetFPGA's block ends a frame at its stated length at the latest, and counts it at its start.
        let (last, counted) = match board.top {
            Top::NetFpga => (board.words(frame.length() as usize).clamp(1, words) - 1, 0),
            Top::Axis => (words - 1, words - 1),
        };
        if position != 0 && position != last {
            return;
        }
        let (is_bad, mut count) = (shape.is_bad(frame), 0);
        for (index, port) in self.ports.iter_mut().enumerate() {
            if frame.length() == 0 || frame.ports() & board.ports_of(index) == 0 {
                continue;
            }
            let context = Context {
                cycle,
                index,
                shape,
                registers: &mut self.registers,
                totals: &mut self.totals,
                suspect: None,
            };
            if position == 0 {
                port.start(&context, frame, is_bad);
            }
            if position == last {
                port.end(&context);
            }
            count += 1;
        }
        let due = cycle + shape.input_clocks();
        if position == counted {
            self.late_inputs.push_back((due, registers::PKT_IN));
            self.totals.note("frame in", true);
            self.totals.note("one-beat frame", words == 1);
            self.totals.note("multicast frame", count > 1);
            self.totals.note("frame for no port", count == 0);
            self.totals.note("frame of a wrong length", is_bad);
        }
        if position == last && is_bad {
            self.late_inputs.push_back((due, registers::BAD_LENGTH));
        } else if position == last && count == 0 {
            self.late_inputs.push_back((due, registers::NO_PORT));
        }
    }

    /// Checks one clock of the bus, before any of the queues that comes with it.
    pub fn check_bus(&mut self, cycle: u64, inputs: &Inputs, outputs: &Outputs) -> Checked {
        let is_writing = self.ports.iter().any(|port| port.write.is_some());
        let checked = self
            .crossing
            .on_bus(inputs, outputs, &self.registers, is_writing);
        checked.map_err(|message| Violation::fault(cycle, message))
    }

    /// Checks one clock of the queues.
    pub fn check(&mut self, cycle: u64, inputs: &Inputs, outputs: &Outputs) -> Checked {
        self.totals.input_stalls +=
            u64::from(inputs.has(Inputs::TVALID) && !outputs.has(Outputs::TREADY));
        for (index, (port, model)) in self
            .ports
            .iter_mut()
            .zip(self.models.iter_mut())
            .enumerate()
        {
            let mut context = Context {
                cycle,
                index,
                shape: &self.shape,
                registers: &mut self.registers,
                totals: &mut self.totals,
                suspect: None,
            };
            if port.check(
                &mut context,
                model,
                outputs,
                inputs.has(Inputs::TREADY << index),
            )? {
                self.late_outputs.push_back(cycle + OUTPUT_LAG);
            }
        }
        while let Some((_, counter)) = self.late_inputs.pop_front_if(|(due, _)| *due == cycle) {
            self.registers.count(counter.address, 1);
        }
        while self
            .late_outputs
            .pop_front_if(|due| *due == cycle)
            .is_some()
        {
            self.registers.count(registers::PKT_OUT.address, 1);
        }
        self.registers.step();
        let Some(access) = outputs.access() else {
            return Ok(());
        };
        let carried = self.crossing.carried(access);
        carried.map_err(|message| Violation::fault(cycle, message))?;
        match self.registers.access(access) {
            Some((port, Effect::RestartTimers)) => self.ports[port].restart_timers(),
            Some((port, Effect::WriteCore(beat))) => self.ports[port].write = Some(beat),
            None => {}
        }
        Ok(())
    }
}
