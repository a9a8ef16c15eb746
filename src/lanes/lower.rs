//! Turns Yosys's netlist of a core into a [`Program`].
//!
//! A [`Unit`] is a part of a cell that is computed at once. Units are lowered when a wire that they
//! drive is first needed, so each comes after those that it reads.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::bits::Bit;
use super::cell::{Cell, Net, Role, digits};
use super::memory::{Memory, value_and_known};
use super::operators::{Operands, evaluate};
use super::program::{Binary, ONES, Operation, Program, Shape, Word, ZERO, low_bits};
use super::slices::{Slices, slice};
use crate::synth::yosys_json::Module;

/// The input, beside a core's own, that takes a number for each copy of the core.
pub const CHOICE: &str = "aqm_mutant";

/// Something that lanes cannot simulate.
pub struct Refusal {
    pub what: String,
    /// Yosys's `src` attribute.
    pub place: Option<String>,
}

impl Refusal {
    fn of(cell: Cell<'_>, what: &str) -> Self {
        Self {
            what: format!("{what} (`{}`)", cell.kind()),
            place: cell.0.attributes.src.clone(),
        }
    }
}

enum Stop {
    Refused(Refusal),
    /// These cells feed each other.
    Loop(Vec<usize>),
}

/// Some bits of a cell's output: a slice, a memory's read port, or all of an operator's.
#[derive(Clone)]
struct Unit {
    cell: usize,
    bits: Range<usize>,
    /// For a flip-flop, its number and its value.
    register: Option<(usize, Word)>,
    is_started: bool,
}

struct Lowering<'a> {
    program: Program,
    cells: &'a [Cell<'a>],
    units: Vec<Unit>,
    /// The unit that drives each wire that has no value yet.
    drivers: HashMap<u64, usize>,
    values: HashMap<u64, Bit>,
    memories: HashMap<usize, Memory>,
    clock: Vec<Net>,
    /// A word that is drawn at power-up. Undefined bits come from it, much as on Verilator.
    unknown: Word,
}

fn port(module: &Module, name: &str) -> Vec<Net> {
    let bits = module
        .ports
        .get(name)
        .into_iter()
        .flat_map(|port| &port.bits);
    bits.map(Net::of).collect()
}

pub fn lower(module: &Module) -> Result<Program, Refusal> {
    let cells: Vec<Cell<'_>> = module.cells.values().map(Cell).collect();
    let clock = port(module, "clk_i");
    for cell in &cells {
        if let Some(what) = cell.foreign_state(&clock) {
            return Err(Refusal::of(*cell, what));
        }
    }
    let mut slices = slice(&cells, &[port(module, "in_beat_i")]);
    loop {
        let looped = match Lowering::new(module, &cells, &slices)
            .and_then(|lowering| lowering.finish(module))
        {
            Ok(program) => return Ok(program),
            Err(Stop::Refused(refusal)) => return Err(refusal),
            Err(Stop::Loop(looped)) => looped,
        };
        // A loop among words, such as a carry chain in one vector, may be none among their bits.
        let can_split = |cell: &&usize| {
            cells[**cell].role() == Role::Bitwise
                && slices[**cell].iter().any(|slice| slice.len() > 1)
        };
        let split: BTreeSet<usize> = looped.iter().filter(can_split).copied().collect();
        if split.is_empty() {
            return Err(Refusal::of(cells[looped[0]], "a combinational loop"));
        }
        for cell in split {
            slices[cell] = (0..cells[cell].output().len())
                .map(|at| at..at + 1)
                .collect();
        }
    }
}

impl<'a> Lowering<'a> {
    fn new(module: &Module, cells: &'a [Cell<'a>], slices: &[Slices]) -> Result<Self, Stop> {
        let mut program = Program::new();
        let (_, unknown) = program.register(Shape::ANY, 0, u32::MAX);
        let mut lowering = Self {
            program,
            cells,
            units: Vec::new(),
            drivers: HashMap::new(),
            values: HashMap::new(),
            memories: HashMap::new(),
            clock: port(module, "clk_i"),
            unknown,
        };
        lowering.add_inputs(module);
        let mut initial = HashMap::new();
        for net in module.netnames.values() {
            let digits = net
                .attributes
                .init
                .as_deref()
                .map(digits)
                .unwrap_or_default();
            initial.extend(
                net.bits
                    .iter()
                    .zip(digits)
                    .filter_map(|(bit, digit)| bit.as_u64().zip(digit)),
            );
        }
        for (cell, slices) in slices.iter().enumerate() {
            lowering.add_units(cell, slices, &initial)?;
        }
        Ok(lowering)
    }

    fn add_inputs(&mut self, module: &Module) {
        let mut input = |nets: &[Net], member: String, shape| {
            let word = self.program.push(Operation::Input(member), shape);
            self.assign(nets, self.program.unpack(&[word], nets.len()));
        };
        for name in ["rst_ni", "in_valid_i", "out_ready_i"] {
            input(&port(module, name), name.to_owned(), Shape::Flag);
        }
        input(&port(module, CHOICE), "choice".to_owned(), Shape::ANY);
        for (at, nets) in port(module, "in_beat_i").chunks(32).enumerate() {
            input(
                nets,
                format!("in_beat_i[{}].word[{}]", at / 4, at % 4),
                Shape::ANY,
            );
        }
    }

    fn add_units(
        &mut self,
        index: usize,
        slices: &Slices,
        initial: &HashMap<u64, bool>,
    ) -> Result<(), Stop> {
        let cell = self.cells[index];
        let output = cell.output();
        let in_steps = |step: usize| {
            (0..output.len())
                .step_by(step.max(1))
                .map(|at| at..at + step)
                .collect()
        };
        let parts: Slices = match cell.role() {
            Role::Bitwise | Role::FlipFlop => slices.clone(),
            Role::Operator => in_steps(output.len()),
            Role::Memory => {
                let memory = Memory::new(&mut self.program, cell, self.unknown);
                let memory = memory.ok_or_else(|| self.refuse(index, "over 4 MiB of memory"))?;
                self.memories.insert(index, memory);
                in_steps(cell.number("WIDTH"))
            }
        };
        for bits in parts {
            let mut start = Vec::new();
            for net in &output[bits.clone()] {
                let Net::Wire(wire) = net else {
                    return Err(self.refuse(index, "an output that is tied to a constant"));
                };
                if self.values.contains_key(wire)
                    || self.drivers.insert(*wire, self.units.len()).is_some()
                {
                    return Err(self.refuse(index, "a signal with two drivers"));
                }
                start.push(initial.get(wire).copied());
            }
            let register = (cell.role() == Role::FlipFlop).then(|| {
                let (value, known) = value_and_known(&start);
                match low_bits(bits.len()) {
                    1 => self.program.register(
                        Shape::Flag,
                        value.wrapping_neg(),
                        !known.wrapping_neg(),
                    ),
                    mask => self
                        .program
                        .register(Shape::Within(mask), value, mask & !known),
                }
            });
            self.units.push(Unit {
                cell: index,
                bits,
                register,
                is_started: false,
            });
        }
        Ok(())
    }

    fn refuse(&self, cell: usize, what: &str) -> Stop {
        Stop::Refused(Refusal::of(self.cells[cell], what))
    }

    fn assign(&mut self, nets: &[Net], bits: Vec<Bit>) {
        for (net, bit) in nets.iter().zip(bits) {
            if let Net::Wire(wire) = net {
                self.drivers.remove(wire);
                self.values.insert(*wire, bit);
            }
        }
    }

    /// The signals that `unit` reads within a clock.
    fn operands(&self, unit: &Unit) -> Vec<Vec<Net>> {
        let cell = self.cells[unit.cell];
        match cell.role() {
            Role::Bitwise => {
                let data = cell
                    .data()
                    .into_iter()
                    .map(|nets| nets[unit.bits.clone()].to_vec());
                std::iter::once(cell.port("S")).chain(data).collect()
            }
            Role::FlipFlop => vec![cell.port("ARST")],
            Role::Memory => {
                let address_bits = self.memories[&unit.cell].address_bits;
                let first = unit.bits.start / unit.bits.len() * address_bits;
                vec![cell.port("RD_ADDR")[first..first + address_bits].to_vec()]
            }
            Role::Operator => vec![cell.port("A"), cell.port("B")],
        }
    }

    fn first_missing(&self, nets: &[Net]) -> Option<usize> {
        nets.iter().find_map(|net| match net {
            Net::Wire(wire) => self.drivers.get(wire).copied(),
            _ => None,
        })
    }

    /// The value of `nets`. The stack is explicit, since logic can be thousands of cells deep.
    fn signal(&mut self, nets: &[Net]) -> Result<Vec<Bit>, Stop> {
        let mut stack: Vec<(usize, Vec<Vec<Net>>)> = Vec::new();
        loop {
            let missing = match stack.last() {
                Some((_, operands)) => operands.iter().find_map(|nets| self.first_missing(nets)),
                None => self.first_missing(nets),
            };
            if let Some(unit) = missing {
                if std::mem::replace(&mut self.units[unit].is_started, true) {
                    let looped = stack.iter().skip_while(|(other, _)| *other != unit);
                    return Err(Stop::Loop(
                        looped.map(|(unit, _)| self.units[*unit].cell).collect(),
                    ));
                }
                stack.push((unit, self.operands(&self.units[unit])));
            } else if let Some((unit, operands)) = stack.pop() {
                let operands = operands
                    .iter()
                    .map(|nets| self.known(nets))
                    .collect::<Result<_, _>>()?;
                self.compute(&self.units[unit].clone(), operands)?;
            } else {
                return self.known(nets);
            }
        }
    }

    fn known(&self, nets: &[Net]) -> Result<Vec<Bit>, Stop> {
        if nets.iter().any(|net| self.clock.contains(net)) {
            let what = "logic that reads the clock as data".to_owned();
            return Err(Stop::Refused(Refusal { what, place: None }));
        }
        let unknown = self.program.unpack(&[self.unknown], 32);
        let bit = |(at, net): (usize, &Net)| match net {
            Net::Constant(false) => Bit::LOW,
            Net::Constant(true) => Bit::HIGH,
            Net::Wire(wire) if self.values.contains_key(wire) => self.values[wire],
            Net::Wire(_) | Net::Undefined => unknown[at % 32],
        };
        Ok(nets.iter().enumerate().map(bit).collect())
    }

    fn compute(&mut self, unit: &Unit, mut operands: Vec<Vec<Bit>>) -> Result<(), Stop> {
        let (cell, width) = (self.cells[unit.cell], unit.bits.len());
        let first = operands.remove(0);
        let bits = match (cell.role(), unit.register) {
            (_, Some((_, held))) => {
                let word = self.reset(unit, "ARST", held)?;
                self.program.unpack(&[word], width)
            }
            (Role::Bitwise, _) => {
                let word = self.bitwise(cell.kind(), &first, &operands);
                self.program.unpack(&[word], width)
            }
            (Role::Memory, _) => self.memories[&unit.cell].read(&mut self.program, &first),
            _ => {
                let operands = Operands {
                    a: first,
                    b: operands.remove(0),
                    a_is_signed: cell.is_set("A_SIGNED"),
                    b_is_signed: cell.is_set("B_SIGNED"),
                    width,
                    unknown: self.unknown,
                };
                let result = evaluate(&mut self.program, cell.kind(), &operands);
                result.ok_or_else(|| self.refuse(unit.cell, "this operator"))?
            }
        };
        self.assign(&cell.output()[unit.bits.clone()], bits);
        Ok(())
    }

    fn bitwise(&mut self, kind: &str, selects: &[Bit], data: &[Vec<Bit>]) -> Word {
        let program = &mut self.program;
        let words: Vec<Word> = data.iter().map(|bits| program.flag_or_word(bits)).collect();
        let word = match kind {
            "$and" => program.and(words[0], words[1]),
            "$or" => program.or(words[0], words[1]),
            "$xor" | "$xnor" => program.binary(Binary::Xor, words[0], words[1]),
            // The first case that is selected wins, as in the Verilog that Yosys writes.
            _ => selects
                .iter()
                .zip(&words[1..])
                .rev()
                .fold(words[0], |rest, (select, case)| {
                    let select = program.flag(*select);
                    program.choose(select, *case, rest)
                }),
        };
        if !matches!(kind, "$not" | "$xnor") {
            return word;
        }
        let ones = program.flag_or_word(&vec![Bit::HIGH; data[0].len()]);
        program.binary(Binary::Xor, word, ones)
    }

    /// Whether a flip-flop's control input is active, as a flag, if it has that input.
    fn control(&mut self, cell: Cell<'_>, port: &str) -> Result<Option<Word>, Stop> {
        let Some(bit) = self.signal(&cell.port(port))?.pop() else {
            return Ok(None);
        };
        let level = self.program.flag(bit);
        let is_active_high = cell.is_set(&format!("{port}_POLARITY"));
        Ok(Some(if is_active_high {
            level
        } else {
            self.program.not(level)
        }))
    }

    /// `word`, or the reset value while the reset `port` is active.
    fn reset(&mut self, unit: &Unit, port: &str, word: Word) -> Result<Word, Stop> {
        let cell = self.cells[unit.cell];
        let Some(is_active) = self.control(cell, port)? else {
            return Ok(word);
        };
        let digits = cell.digits(&format!("{port}_VALUE"));
        let net = |at: usize| {
            digits
                .get(at)
                .copied()
                .flatten()
                .map_or(Net::Undefined, Net::Constant)
        };
        let value = self.known(&unit.bits.clone().map(net).collect::<Vec<_>>())?;
        let value = self.program.flag_or_word(&value);
        Ok(self.program.choose(is_active, value, word))
    }

    fn next_state(&mut self, unit: &Unit, held: Word) -> Result<Word, Stop> {
        let cell = self.cells[unit.cell];
        let data = self.signal(&cell.port("D")[unit.bits.clone()])?;
        let mut next = self.program.flag_or_word(&data);
        let is_enabled = self.control(cell, "EN")?.unwrap_or(ONES);
        if cell.kind() == "$sdffce" {
            next = self.reset(unit, "SRST", next)?;
            return Ok(self.program.choose(is_enabled, next, held));
        }
        next = self.program.choose(is_enabled, next, held);
        next = self.reset(unit, "SRST", next)?;
        self.reset(unit, "ARST", next)
    }

    fn add_writes(&mut self, index: usize) -> Result<(), Stop> {
        let cell = self.cells[index];
        let addresses = self.signal(&cell.port("WR_ADDR"))?;
        let data = self.signal(&cell.port("WR_DATA"))?;
        let enables = self.signal(&cell.port("WR_EN"))?;
        let memory = &self.memories[&index];
        for port in 0..cell.number("WR_PORTS") {
            let address = &addresses[port * memory.address_bits..][..memory.address_bits];
            let bits = port * memory.width..(port + 1) * memory.width;
            memory.write(
                &mut self.program,
                address,
                &data[bits.clone()],
                &enables[bits],
            );
        }
        Ok(())
    }

    fn finish(mut self, module: &Module) -> Result<Program, Stop> {
        for name in ["in_ready_o", "out_valid_o"] {
            let bit = self.signal(&port(module, name))?.pop();
            let flag = bit.map_or(ZERO, |bit| self.program.flag(bit));
            self.program.outputs.push((name.to_owned(), flag));
        }
        let response = self.signal(&port(module, "out_response_o"))?;
        for (at, word) in self.program.pack(&response).into_iter().enumerate() {
            self.program
                .outputs
                .push((format!("out_response_o.word[{at}]"), word));
        }
        for unit in self.units.clone() {
            if let Some((number, held)) = unit.register {
                self.program.registers[number].next = self.next_state(&unit, held)?;
            }
        }
        for index in (0..self.cells.len())
            .filter(|at| self.cells[*at].role() == Role::Memory)
            .collect::<Vec<_>>()
        {
            self.add_writes(index)?;
        }
        Ok(self.program)
    }
}
