//! Checks the block in every clock. It only watches: nothing that it expects reaches the RTL.
//!
//! It keeps its own queue of real frames at each port, and holds the beats, the frames that leave
//! and every register read to that. The clocks that an event takes to show are named constants.

mod core;
mod egress;
mod port;
mod register_file;
mod timers;

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use self::port::Port;
use self::register_file::RegisterFile;
use super::pins::{Inputs, Outputs};
use super::registers::{self, Register};
use super::{Block, Board, Frame};
use crate::aqm::{Beat, Decide};
use crate::cosim::{Finding, Symptom};

/// Clocks from a beat at the input, and from one at an output, to the shared counters.
const INPUT_LAG: u64 = 2;
const OUTPUT_LAG: u64 = 1;

/// The first thing that the block did wrong.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Violation {
    /// The port, or 0 for what the ports share.
    pub port: usize,
    /// When, and what.
    pub finding: Box<Finding>,
}

impl Violation {
    pub(super) fn fault(port: usize, cycle: u64, message: String) -> Self {
        let finding = Finding {
            cycle,
            symptom: Symptom::Fault(message),
            event: None,
            history: Vec::new(),
        };
        Self {
            port,
            finding: Box::new(finding),
        }
    }
}

/// A result, unless the block did something wrong.
pub type Checked<T = ()> = Result<T, Violation>;

/// What a check found wrong, in words.
type Complaint<T = ()> = Result<T, String>;

macro_rules! require {
    ($holds:expr, $($message:tt)+) => {
        if !$holds {
            return Err(format!($($message)+).into());
        }
    };
}
use require;

/// What a run has covered.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Totals {
    /// How often each named situation occurred.
    pub situations: BTreeMap<&'static str, u64>,
    /// Clocks in which the input offered a beat and the block did not take it.
    pub input_stalls: u64,
    /// Arrivals at any port.
    pub arrivals: u64,
    /// The sum of the backlogs, in packets, that their cores were told.
    pub backlog_sum: u64,
    /// After [`Bench::record`](super::Bench::record), each frame that left, with its port and its
    /// first clock.
    pub recorded: Option<Vec<(usize, u64, Frame)>>,
}

impl Totals {
    /// The count of a situation.
    pub fn of(&self, situation: &str) -> u64 {
        self.situations.get(situation).copied().unwrap_or(0)
    }

    fn note(&mut self, situation: &'static str, occurred: bool) {
        if occurred {
            *self.situations.entry(situation).or_default() += 1;
        }
    }
}

/// What a port's checks share in one clock.
struct Context<'a> {
    cycle: u64,
    index: usize,
    board: Board,
    registers: &'a mut RegisterFile,
    totals: &'a mut Totals,
}

impl Context<'_> {
    fn count(&mut self, register: Register, amount: u32) {
        self.registers.count(register.at(self.index), amount);
    }
}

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

    /// The block took beat number `position` of `frame`.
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
        let checked = self.registers.check(inputs, outputs, &mut self.ports);
        checked.map_err(|message| Violation::fault(0, cycle, message))
    }
}
