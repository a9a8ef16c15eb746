//! Memories. Each lane has its own rows, which are read and written four words at a time.

use super::bits::{Bit, resize};
use super::cell::Cell;
use super::program::{Binary, MemoryStart, Operation, Program, Shape, Word, Write, ZERO, low_bits};

/// Each lane holds a copy, and each power-up fills it.
const MOST_WORDS: usize = 1 << 20;

enum Storage {
    /// Up to 32 rows of one bit, as the bits of a register. That has its number and its value.
    Register(usize, Word),
    /// Rows from this offset. Two more follow them: one that reads out of range see, and one that
    /// takes the writes that are out of range or not enabled.
    Rows(usize),
}

pub struct Memory {
    pub width: usize,
    pub address_bits: usize,
    rows: usize,
    first_address: u32,
    storage: Storage,
    unknown: Word,
}

/// The value of up to 32 digits, and which of them are known.
pub fn value_and_known(digits: &[Option<bool>]) -> (u32, u32) {
    let from_top = digits.iter().rev();
    from_top.fold((0, 0), |(value, known), digit| {
        (
            value << 1 | u32::from(*digit == Some(true)),
            known << 1 | u32::from(digit.is_some()),
        )
    })
}

impl Memory {
    /// Makes room for the memory of `cell`, unless it is too large.
    pub fn new(program: &mut Program, cell: Cell<'_>, unknown: Word) -> Option<Self> {
        let (width, rows) = (cell.number("WIDTH"), cell.number("SIZE"));
        let initial = cell.digits("INIT");
        let storage = if width == 1 && rows <= 32 {
            let (value, known) = value_and_known(&initial[..rows.min(initial.len())]);
            let (number, word) = program.register(
                Shape::Within(low_bits(rows)),
                value,
                low_bits(rows) & !known,
            );
            Storage::Register(number, word)
        } else {
            let (first, stride) = (program.memory_words, stride(width));
            program.memory_words += (rows + 2) * stride;
            if program.memory_words > MOST_WORDS {
                return None;
            }
            for (row, digits) in initial.chunks(width.max(1)).take(rows).enumerate() {
                for (word, (value, known)) in digits.chunks(32).map(value_and_known).enumerate() {
                    let offset = first + row * stride + word;
                    program
                        .memory_starts
                        .extend((known != 0).then_some(MemoryStart {
                            offset,
                            value,
                            known,
                        }));
                }
            }
            Storage::Rows(first)
        };
        Some(Self {
            width,
            address_bits: cell.number("ABITS"),
            rows,
            first_address: cell.number("OFFSET") as u32,
            storage,
            unknown,
        })
    }

    /// The row at `address`, and whether there is one as a flag.
    fn row(&self, program: &mut Program, address: &[Bit]) -> (Word, Word) {
        let (low, high) = address.split_at(address.len().min(32));
        let address = program.pack_word(low);
        let row = program.with_constant(Binary::Subtract, address, self.first_address);
        let row = program.with_constant(Binary::And, row, low_bits(low.len()));
        let is_too_high = program.any(high);
        let mut exists = program.not(is_too_high);
        if program.mask(row) as usize >= self.rows {
            let is_below = program.with_constant(Binary::Less, row, self.rows as u32);
            exists = program.and(exists, is_below);
        }
        (row, exists)
    }

    /// The offsets of each four words of `row`, or of the row `spare` where `is_used` is clear.
    fn offsets(
        &self,
        program: &mut Program,
        first: usize,
        row: Word,
        is_used: Word,
        spare: usize,
    ) -> Vec<Word> {
        let spare = program.constant((self.rows + spare) as u32);
        let row = program.choose(is_used, row, spare);
        let start = program.with_constant(Binary::MultiplyLow, row, stride(self.width) as u32);
        let quads = (first..first + stride(self.width)).step_by(4);
        quads
            .map(|offset| program.with_constant(Binary::Add, start, offset as u32))
            .collect()
    }

    pub fn read(&self, program: &mut Program, address: &[Bit]) -> Vec<Bit> {
        let (row, exists) = self.row(program, address);
        let words = match self.storage {
            Storage::Register(_, rows) => {
                let row = program.with_constant(Binary::And, row, 31);
                let shifted = program.binary(Binary::ShiftRight, rows, row);
                vec![program.choose(exists, shifted, self.unknown)]
            }
            Storage::Rows(first) => {
                let mut words = Vec::new();
                for offset in self.offsets(program, first, row, exists, 0) {
                    let quad = program.push(Operation::Read(offset), Shape::ANY);
                    words.extend(
                        (0..4).map(|at| program.push(Operation::Part(quad, at), Shape::ANY)),
                    );
                }
                words
            }
        };
        program.unpack(&words, self.width)
    }

    /// Adds a write port, which wins over those before it. Each bit has its own enable.
    pub fn write(&self, program: &mut Program, address: &[Bit], data: &[Bit], enable: &[Bit]) {
        let (row, exists) = self.row(program, address);
        let is_enabled = program.any(enable);
        let is_used = program.and(exists, is_enabled);
        match self.storage {
            Storage::Register(number, _) => {
                let row = program.with_constant(Binary::And, row, 31);
                let one = program.with_constant(Binary::And, is_used, 1);
                let place = program.binary(Binary::ShiftLeft, one, row);
                let value = program.flag(data[0]);
                program.registers[number].next =
                    program.choose(place, value, program.registers[number].next);
            }
            Storage::Rows(first) => {
                let is_whole = enable.iter().all(|bit| *bit == enable[0]);
                for (quad, offset) in self
                    .offsets(program, first, row, is_used, 1)
                    .into_iter()
                    .enumerate()
                {
                    let mut words = |bits: &[Bit]| {
                        let words = program.pack(&resize(&bits[128 * quad..], 128, false));
                        words.try_into().unwrap_or([ZERO; 4])
                    };
                    let write = Write {
                        offset,
                        data: words(data),
                        enable: (!is_whole).then(|| words(enable)),
                    };
                    program.writes.push(write);
                }
            }
        }
    }
}

/// The words from one row to the next.
fn stride(width: usize) -> usize {
    4 * width.div_ceil(128)
}
