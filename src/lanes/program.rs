//! One clock of a design, as operations on 32-bit words.
//!
//! A [`Program`] hands out a [`Word`] for each operation. It folds constants, shares equal
//! operations, and tracks which bits of a word can be 1, so that needless masks disappear. A
//! one-bit signal is a flag: a word of all ones or all zeros.

use std::collections::HashMap;

/// The result of an operation. Operands always come before the word that uses them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word(pub usize);

pub const ZERO: Word = Word(0);
pub const ONES: Word = Word(1);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binary {
    And,
    Or,
    Xor,
    Add,
    Subtract,
    MultiplyLow,
    MultiplyHigh,
    /// The shifts take amounts under 32.
    ShiftLeft,
    ShiftRight,
    Equal,
    /// Unsigned.
    Less,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Operation {
    Constant(u32),
    /// A member of `Inputs` in sim/lanes/vector.h.
    Input(String),
    Register(usize),
    Binary(Binary, Word, Word),
    /// The top bit, as a flag.
    Sign(Word),
    /// Bit by bit: the second where the first is 1, and the third elsewhere.
    Choose(Word, Word, Word),
    /// The four words of memory at an offset, as they are before this clock's writes.
    Read(Word),
    /// One word of a `Read`.
    Part(Word, usize),
}

impl Operation {
    pub fn operands(&self) -> Vec<Word> {
        match *self {
            Self::Constant(_) | Self::Input(_) | Self::Register(_) => Vec::new(),
            Self::Sign(a) | Self::Read(a) | Self::Part(a, _) => vec![a],
            Self::Binary(_, a, b) => vec![a, b],
            Self::Choose(a, b, c) => vec![a, b, c],
        }
    }
}

/// What is known of a word's value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Flag,
    /// Only these bits can be 1.
    Within(u32),
}

impl Shape {
    pub const ANY: Self = Self::Within(u32::MAX);

    pub fn mask(self) -> u32 {
        match self {
            Self::Flag => u32::MAX,
            Self::Within(mask) => mask,
        }
    }
}

/// A word with its lowest `bits` bits set, or all if there are fewer.
pub fn low_bits(bits: usize) -> u32 {
    if bits >= 32 {
        u32::MAX
    } else {
        (1 << bits) - 1
    }
}

/// Up to 32 flip-flops.
pub struct Register {
    pub shape: Shape,
    /// Its value at power-up, but for the `unknown` bits.
    pub initial: u32,
    pub unknown: u32,
    pub next: Word,
}

/// A write of four words of memory, at the end of the clock.
pub struct Write {
    pub offset: Word,
    pub data: [Word; 4],
    /// The bits to write, if not all.
    pub enable: Option<[Word; 4]>,
}

/// A word of memory whose `known` bits start at `value`.
pub struct MemoryStart {
    pub offset: usize,
    pub value: u32,
    pub known: u32,
}

#[derive(Default)]
pub struct Program {
    operations: Vec<(Operation, Shape)>,
    shared: HashMap<Operation, Word>,
    pub registers: Vec<Register>,
    /// Each is a member of `Outputs` in sim/lanes/vector.h.
    pub outputs: Vec<(String, Word)>,
    /// Of two to one place, the later wins.
    pub writes: Vec<Write>,
    pub memory_words: usize,
    pub memory_starts: Vec<MemoryStart>,
}

impl Binary {
    fn apply(self, a: u32, b: u32) -> u32 {
        match self {
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::MultiplyLow => a.wrapping_mul(b),
            Self::MultiplyHigh => ((u64::from(a) * u64::from(b)) >> 32) as u32,
            Self::ShiftLeft => a << b,
            Self::ShiftRight => a >> b,
            Self::Equal => u32::from(a == b).wrapping_neg(),
            Self::Less => u32::from(a < b).wrapping_neg(),
        }
    }

    fn commutes(self) -> bool {
        !matches!(
            self,
            Self::Subtract | Self::ShiftLeft | Self::ShiftRight | Self::Less
        )
    }
}

/// The shape of a number that is at most `most`.
fn up_to(most: u64) -> Shape {
    Shape::Within(low_bits((u64::BITS - most.leading_zeros()) as usize))
}

impl Program {
    pub fn new() -> Self {
        let mut program = Self::default();
        program.push(Operation::Constant(0), Shape::Flag);
        program.push(Operation::Constant(u32::MAX), Shape::Flag);
        program
    }

    pub fn len(&self) -> usize {
        self.operations.len()
    }

    pub fn operation(&self, word: Word) -> &Operation {
        &self.operations[word.0].0
    }

    pub fn shape(&self, word: Word) -> Shape {
        self.operations[word.0].1
    }

    /// The bits of `word` that can be 1.
    pub fn mask(&self, word: Word) -> u32 {
        self.value(word).unwrap_or(self.shape(word).mask())
    }

    pub fn value(&self, word: Word) -> Option<u32> {
        match self.operation(word) {
            Operation::Constant(value) => Some(*value),
            _ => None,
        }
    }

    pub fn push(&mut self, operation: Operation, shape: Shape) -> Word {
        if shape == Shape::Within(0) {
            return ZERO;
        }
        *self
            .shared
            .entry(operation)
            .or_insert_with_key(|operation| {
                self.operations.push((operation.clone(), shape));
                Word(self.operations.len() - 1)
            })
    }

    pub fn constant(&mut self, value: u32) -> Word {
        self.push(Operation::Constant(value), Shape::Within(value))
    }

    /// A register that keeps its value until it is given a `next`. Returns its number and value.
    pub fn register(&mut self, shape: Shape, initial: u32, unknown: u32) -> (usize, Word) {
        let number = self.registers.len();
        let next = self.push(Operation::Register(number), shape);
        self.registers.push(Register {
            shape,
            initial,
            unknown,
            next,
        });
        (number, next)
    }

    pub fn binary(&mut self, kind: Binary, a: Word, b: Word) -> Word {
        if let (Some(a), Some(b)) = (self.value(a), self.value(b)) {
            return self.constant(kind.apply(a, b));
        }
        // A constant goes second.
        let order = |word: Word| (self.value(word).is_some(), word);
        let (a, b) = if kind.commutes() && order(b) < order(a) {
            (b, a)
        } else {
            (a, b)
        };
        self.simplified(kind, a, b).unwrap_or_else(|| {
            let shape = self.shape_of(kind, a, b);
            self.push(Operation::Binary(kind, a, b), shape)
        })
    }

    /// A word that is already known to be the result.
    fn simplified(&self, kind: Binary, a: Word, b: Word) -> Option<Word> {
        use Binary::*;
        match (kind, self.value(b)) {
            (And, Some(mask)) if self.mask(a) & !mask == 0 => Some(a),
            (And | Or, _) if a == b => Some(a),
            (Or, Some(u32::MAX)) => Some(ONES),
            (Or | Xor | Add | Subtract | ShiftLeft | ShiftRight, Some(0)) => Some(a),
            (MultiplyLow, Some(1)) => Some(a),
            (ShiftLeft, _) if a == ZERO => Some(ZERO),
            (Less, Some(0)) => Some(ZERO),
            (Xor | Subtract | Less, _) if a == b => Some(ZERO),
            (Equal, _) if a == b => Some(ONES),
            (Xor, Some(u32::MAX)) => self.inverse(a),
            _ => None,
        }
    }

    fn shape_of(&self, kind: Binary, a: Word, b: Word) -> Shape {
        use Binary::*;
        let (mask_a, mask_b) = (self.mask(a), self.mask(b));
        let (most_a, most_b) = (u64::from(mask_a), u64::from(mask_b));
        let are_flags = self.shape(a) == Shape::Flag && self.shape(b) == Shape::Flag;
        match (kind, self.value(b)) {
            (And, _) if mask_a & mask_b == 0 => Shape::Within(0),
            (And | Or | Xor, _) if are_flags => Shape::Flag,
            (Equal | Less, _) => Shape::Flag,
            (And, _) => Shape::Within(mask_a & mask_b),
            (Or | Xor, _) => Shape::Within(mask_a | mask_b),
            (Add, _) => up_to(most_a + most_b),
            (MultiplyLow, _) => up_to(most_a * most_b),
            (MultiplyHigh, _) => up_to((most_a * most_b) >> 32),
            (ShiftLeft | ShiftRight, Some(amount)) => Shape::Within(kind.apply(mask_a, amount)),
            (ShiftRight, None) => up_to(most_a),
            (ShiftLeft | Subtract, _) => Shape::ANY,
        }
    }

    /// The word that `word` is the inverse of.
    fn inverse(&self, word: Word) -> Option<Word> {
        match self.operation(word) {
            Operation::Binary(Binary::Xor, inverted, ONES) => Some(*inverted),
            _ => None,
        }
    }

    pub fn with_constant(&mut self, kind: Binary, a: Word, b: u32) -> Word {
        let b = self.constant(b);
        self.binary(kind, a, b)
    }

    pub fn and(&mut self, a: Word, b: Word) -> Word {
        self.binary(Binary::And, a, b)
    }

    pub fn or(&mut self, a: Word, b: Word) -> Word {
        self.binary(Binary::Or, a, b)
    }

    pub fn not(&mut self, a: Word) -> Word {
        self.binary(Binary::Xor, a, ONES)
    }

    /// Bit `at` of `word`, as a flag.
    pub fn bit(&mut self, word: Word, at: u32) -> Word {
        if self.shape(word) == Shape::Flag {
            return word;
        }
        let top = self.with_constant(Binary::ShiftLeft, word, 31 - at);
        match self.value(top) {
            _ if self.mask(top) >> 31 == 0 => ZERO,
            Some(_) => ONES,
            None => self.push(Operation::Sign(top), Shape::Flag),
        }
    }

    pub fn choose(&mut self, test: Word, if_set: Word, if_clear: Word) -> Word {
        if let Some(inverse) = self.inverse(test) {
            return self.choose(inverse, if_clear, if_set);
        }
        match (test, if_set, if_clear) {
            (ONES, ..) => if_set,
            (ZERO, ..) => if_clear,
            _ if if_set == if_clear => if_set,
            (_, _, ZERO) => self.and(test, if_set),
            (_, ONES, _) => self.or(test, if_clear),
            _ => {
                let operands = [test, if_set, if_clear];
                let shape = if operands.iter().all(|word| self.shape(*word) == Shape::Flag) {
                    Shape::Flag
                } else {
                    Shape::Within(self.mask(if_set) | self.mask(if_clear))
                };
                self.push(Operation::Choose(test, if_set, if_clear), shape)
            }
        }
    }
}
