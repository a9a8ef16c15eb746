//! Checks the block in every clock. It only watches: nothing that it expects reaches the RTL.
//!
//! It keeps its own queue of real frames at each port, and holds the beats, the frames that leave
//! and every register read to that. The clocks that an event takes to show are named constants.
//!
//! A [`Monitor`] has one `RegisterFile`, and a `Port` for each port. A port follows its frames, and
//! leaves its core's responses to `Core`, its timers to `Timers` and its output to `Egress`.

mod context;
mod core;
mod egress;
mod port;
mod register_file;
mod timers;
mod totals;
mod violation;

use std::collections::VecDeque;
use std::rc::Rc;

use self::context::Context;
use self::port::Port;
use self::register_file::{Effect, RegisterFile};
pub use self::totals::Totals;
pub use self::violation::{Checked, Violation};
use super::block::{Block, Board};
use super::frame::Frame;
use super::pins::{Inputs, Outputs};
use super::registers::{self, Register};
use crate::aqm::{Beat, Decide};

/// Clocks from a transfer at the input, and from one at an output, to the shared counters.
const INPUT_LAG: u64 = 2;
const OUTPUT_LAG: u64 = 1;

pub struct Monitor<'a, D> {
    board: Board,
    models: &'a mut [D],
    ports: Vec<Port>,
    registers: RegisterFile,
    /// Counts on their way to the shared counters.
    late_inputs: VecDeque<(u64, Register)>,
    late_outputs: VecDeque<u64>,
    pub totals: Totals,
}

impl<'a, D: Decide> Monitor<'a, D> {
    pub fn new(block: &Block, models: &'a mut [D]) -> Self {
        let (ports, late_inputs, late_outputs, totals) = Default::default();
        let registers = RegisterFile::new(block.board, block.algorithm.name);
        Self {
            board: block.board,
            models,
            ports,
            registers,
            late_inputs,
            late_outputs,
            totals,
        }
    }

    pub fn reset(&mut self) {
        let loaded = self.frames() > 0;
        self.totals.note("reset under load", loaded);
        self.registers.reset();
        self.ports = (0..self.board.queues)
            .map(|port| Port::new(self.registers.settings(port)))
            .collect();
        self.late_inputs.clear();
        self.late_outputs.clear();
        for model in self.models.iter_mut() {
            model.decide(&Beat::reset());
        }
    }

    /// The frames that are inside, each once for every port.
    pub fn frames(&self) -> usize {
        self.ports.iter().map(Port::frames).sum()
    }

    /// The block took transfer number `position` of `frame`.
    pub fn entered(&mut self, cycle: u64, frame: &Rc<Frame>, position: usize) {
        let (board, length) = (self.board, frame.length() as usize);
        let (stated, real) = (board.words(length), board.words(frame.bytes.len()));
        let queues = (0..board.queues)
            .filter(|queue| length > 0 && frame.ports() & board.ports_of(*queue) != 0);
        let count = queues.clone().count();
        if position == 0 {
            queues.for_each(|queue| self.ports[queue].announce(Rc::clone(frame)));
            self.late_inputs
                .push_back((cycle + INPUT_LAG, registers::PKT_IN));
            self.totals.note("frame in", true);
            self.totals.note("one-beat frame", real == 1);
            self.totals.note("multicast frame", count > 1);
            self.totals.note("frame for no port", count == 0);
            self.totals.note("frame of a wrong length", stated != real);
        }
        if position + 1 == stated.clamp(1, real) && (stated != real || count == 0) {
            let counter = if stated == real {
                registers::NO_PORT
            } else {
                registers::BAD_LENGTH
            };
            self.late_inputs.push_back((cycle + INPUT_LAG, counter));
        }
    }

    pub fn check(&mut self, cycle: u64, inputs: &Inputs, outputs: &Outputs) -> Checked {
        self.totals.input_stalls +=
            u64::from(inputs.has(Inputs::TVALID) && !outputs.has(Outputs::TREADY));
        for (index, (port, model)) in self
            .ports
            .iter_mut()
            .zip(self.models.iter_mut())
            .enumerate()
        {
            let (registers, totals) = (&mut self.registers, &mut self.totals);
            let mut context = Context {
                cycle,
                index,
                board: self.board,
                registers,
                totals,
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
        while let Some(&(_, counter)) = self.late_inputs.front().filter(|(due, _)| *due == cycle) {
            self.registers.count(counter.address, 1);
            self.late_inputs.pop_front();
        }
        while self.late_outputs.front() == Some(&cycle) {
            self.registers.count(registers::PKT_OUT.address, 1);
            self.late_outputs.pop_front();
        }
        let is_writing = self.ports.iter().any(|port| port.write.is_some());
        let checked = self.registers.check(inputs, outputs, is_writing);
        match checked.map_err(|message| Violation::fault(0, cycle, message))? {
            Some((port, Effect::RestartTimers)) => self.ports[port].restart_timers(),
            Some((port, Effect::WriteCore(beat))) => self.ports[port].write = Some(beat),
            None => {}
        }
        Ok(())
    }
}
