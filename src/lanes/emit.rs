//! Writes a [`Program`] as the C++ that sim/lanes/driver.cpp expects above it.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::{self, Write};

use super::program::{Binary, Operation, Program, Shape, Word};

/// The words that the outputs depend on, now or in a later clock.
fn live_words(program: &Program) -> Vec<bool> {
    let mut pending: Vec<Word> = program.outputs.iter().map(|(_, word)| *word).collect();
    for write in &program.writes {
        pending.push(write.offset);
        pending.extend(write.data.iter().chain(write.enable.iter().flatten()));
    }
    let mut live = vec![false; program.len()];
    while let Some(word) = pending.pop() {
        if std::mem::replace(&mut live[word.0], true) {
            continue;
        }
        match program.operation(word) {
            Operation::Register(number) => pending.push(program.registers[*number].next),
            operation => pending.extend(operation.operands()),
        }
    }
    live
}

struct Emitter<'a> {
    program: &'a Program,
    /// The place in the state of each register that is live.
    places: BTreeMap<usize, usize>,
    /// The place in a table of each constant that is live. The compiler would build each one anew
    /// in every clock, with three instructions.
    constants: BTreeMap<u32, usize>,
}

impl Emitter<'_> {
    /// Constants, inputs and registers have no variable, so the compiler keeps none of them alive.
    fn leaf(&self, word: Word) -> Option<String> {
        match self.program.operation(word) {
            Operation::Constant(value @ (0 | u32::MAX)) => Some(format!("splat({value:#x})")),
            Operation::Constant(value) => Some(format!("constants[{}]", self.constants[value])),
            Operation::Input(member) => Some(format!("in.{member}")),
            Operation::Register(number) => Some(format!("now[{}]", self.places[number])),
            Operation::Part(quad, at) => Some(format!("w{}.word[{at}]", quad.0)),
            _ => None,
        }
    }

    fn name(&self, word: Word) -> String {
        self.leaf(word).unwrap_or_else(|| format!("w{}", word.0))
    }

    fn binary(&self, kind: Binary, a: Word, b: Word) -> String {
        let (left, right) = (self.name(a), self.name(b));
        let operator = match kind {
            Binary::MultiplyHigh => return format!("multiply_high({left}, {right})"),
            Binary::Equal => return format!("equal({left}, {right})"),
            Binary::Less if (self.program.mask(a) | self.program.mask(b)) >> 31 == 0 => {
                return format!("less_signed({left}, {right})");
            }
            Binary::Less => return format!("less({left}, {right})"),
            Binary::And => "&",
            Binary::Or => "|",
            Binary::Xor => "^",
            Binary::Add => "+",
            Binary::Subtract => "-",
            Binary::MultiplyLow => "*",
            Binary::ShiftLeft => "<<",
            Binary::ShiftRight => ">>",
        };
        match (kind, self.program.value(b)) {
            (Binary::ShiftLeft | Binary::ShiftRight | Binary::MultiplyLow, Some(value)) => {
                format!("{left} {operator} {value:#x}u")
            }
            _ => format!("{left} {operator} {right}"),
        }
    }

    fn expression(&self, word: Word) -> Option<String> {
        let name = |word| self.name(word);
        match *self.program.operation(word) {
            Operation::Binary(kind, a, b) => Some(self.binary(kind, a, b)),
            Operation::Sign(a) => Some(format!("sign({})", name(a))),
            Operation::Choose(test, a, b) => {
                let function = match self.program.shape(test) {
                    Shape::Flag => "choose_words",
                    Shape::Within(_) => "choose",
                };
                Some(format!(
                    "{function}({}, {}, {})",
                    name(test),
                    name(a),
                    name(b)
                ))
            }
            Operation::Read(offset) => Some(format!("read_memory(memories, {})", name(offset))),
            _ => None,
        }
    }

    fn quad(&self, words: [Word; 4]) -> String {
        format!(
            "Quad{{{{{}}}}}",
            words.map(|word| self.name(word)).join(", ")
        )
    }

    /// The tables have one entry to spare, since C++ has no empty array.
    fn state(&self, text: &mut String) -> fmt::Result {
        writeln!(
            text,
            "constexpr size_t kRegisters = {};",
            self.places.len() + 1
        )?;
        writeln!(
            text,
            "constexpr size_t kMemoryWords = {};",
            self.program.memory_words + 4
        )?;
        writeln!(text, "constexpr RegisterStart kRegisterStarts[] = {{")?;
        for register in self
            .places
            .keys()
            .map(|number| &self.program.registers[*number])
        {
            let is_flag = register.shape == Shape::Flag;
            writeln!(
                text,
                "    {{{:#x}, {:#x}, {is_flag}}},",
                register.initial, register.unknown
            )?;
        }
        writeln!(
            text,
            "    {{}}}};\nconstexpr MemoryStart kMemoryStarts[] = {{"
        )?;
        for start in &self.program.memory_starts {
            writeln!(
                text,
                "    {{{}, {:#x}, {:#x}}},",
                start.offset, start.value, start.known
            )?;
        }
        writeln!(text, "    {{}}}};\nstatic const Vector kConstants[] = {{")?;
        for value in self.constants.keys() {
            writeln!(text, "    Vector{{}} + {value:#x}u,")?;
        }
        writeln!(text, "    {{}}}};")
    }

    fn step(&self, text: &mut String, live: &[bool]) -> fmt::Result {
        // A result is stored as soon as it is known, which frees its vector register.
        let mut stores: HashMap<Word, Vec<String>> = HashMap::new();
        for (number, place) in &self.places {
            let next = self.program.registers[*number].next;
            stores
                .entry(next)
                .or_default()
                .push(format!("next[{place}]"));
        }
        for (member, word) in &self.program.outputs {
            stores
                .entry(*word)
                .or_default()
                .push(format!("out.{member}"));
        }
        writeln!(
            text,
            "static __attribute__((noinline)) void step(const Vector* __restrict now, Vector* __restrict next,\n    \
             const Inputs& __restrict in, Outputs& __restrict out, const Memories& memories) {{\n    \
             const Vector* constants = opaque(kConstants);"
        )?;
        for word in (0..live.len()).filter(|at| live[*at]).map(Word) {
            if let Some(expression) = self.expression(word) {
                writeln!(text, "    const auto w{} = {expression};", word.0)?;
            }
            for target in stores.get(&word).into_iter().flatten() {
                writeln!(text, "    {target} = {};", self.name(word))?;
            }
        }
        for write in &self.program.writes {
            let enable = write
                .enable
                .map(|enable| format!(", {}", self.quad(enable)));
            let (offset, data) = (self.name(write.offset), self.quad(write.data));
            writeln!(
                text,
                "    write_memory(memories, {offset}, {data}{});",
                enable.unwrap_or_default()
            )?;
        }
        writeln!(text, "}}")
    }
}

pub fn emit(program: &Program) -> String {
    let live = live_words(program);
    let live_operations = (0..live.len())
        .filter(|at| live[*at])
        .map(|at| program.operation(Word(at)));
    let constants = live_operations
        .clone()
        .filter_map(|operation| match operation {
            Operation::Constant(value) => Some(*value),
            _ => None,
        });
    let constants: BTreeSet<u32> = constants.collect();
    let registers = live_operations.filter_map(|operation| match operation {
        Operation::Register(number) => Some(*number),
        _ => None,
    });
    let emitter = Emitter {
        program,
        places: registers.zip(0..).collect(),
        constants: constants.into_iter().zip(0..).collect(),
    };
    let mut text = String::new();
    // Writing to a string cannot fail.
    emitter
        .state(&mut text)
        .and_then(|()| emitter.step(&mut text, &live))
        .ok();
    text
}
