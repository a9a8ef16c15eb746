//! Signals of any width, as bits that stay in whichever word computed them.
//!
//! Slicing and joining signals therefore costs nothing. Bits are shifted into place only when an
//! operation needs them as a number.

use std::collections::BTreeMap;

use super::program::{Binary, ONES, Program, Shape, Word, ZERO};

/// One bit of a word. That of a flag, and so of a constant, is always bit 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bit {
    word: Word,
    at: u32,
}

impl Bit {
    pub const LOW: Self = Self { word: ZERO, at: 0 };
    pub const HIGH: Self = Self { word: ONES, at: 0 };

    fn is_constant(self) -> bool {
        self == Self::LOW || self == Self::HIGH
    }
}

/// `bits` cut or extended to `width`.
pub fn resize(bits: &[Bit], width: usize, is_signed: bool) -> Vec<Bit> {
    let fill = bits.last().filter(|_| is_signed).copied();
    let mut resized = bits.to_vec();
    resized.resize(width, fill.unwrap_or(Bit::LOW));
    resized
}

impl Program {
    /// The lowest `width` bits of a number, whose words come lowest first.
    pub fn unpack(&self, words: &[Word], width: usize) -> Vec<Bit> {
        let bit = |index: usize| {
            let (word, at) = (words[index / 32], index as u32 % 32);
            match self.shape(word) {
                _ if self.mask(word) >> at & 1 == 0 => Bit::LOW,
                _ if self.value(word).is_some() => Bit::HIGH,
                Shape::Flag => Bit { word, at: 0 },
                Shape::Within(_) => Bit { word, at },
            }
        };
        (0..width).map(bit).collect()
    }

    pub fn flag(&mut self, bit: Bit) -> Word {
        self.bit(bit.word, bit.at)
    }

    /// Up to 32 bits as a number.
    pub fn pack_word(&mut self, bits: &[Bit]) -> Word {
        // Bits of one word that move equally far move together.
        let mut moves: BTreeMap<(Word, i32), u32> = BTreeMap::new();
        for (place, bit) in bits.iter().enumerate() {
            let is_repeated =
                bits[place + 1..].starts_with(&[*bit; 2]) || (place > 0 && bits[place - 1] == *bit);
            let source = if is_repeated || self.shape(bit.word) == Shape::Flag {
                (self.flag(*bit), 0)
            } else {
                (bit.word, place as i32 - bit.at as i32)
            };
            *moves.entry(source).or_default() |= 1 << place;
        }
        moves
            .into_iter()
            .fold(ZERO, |packed, ((word, distance), mask)| {
                let shift = if distance < 0 {
                    Binary::ShiftRight
                } else {
                    Binary::ShiftLeft
                };
                let moved = self.with_constant(shift, word, distance.unsigned_abs());
                let field = self.with_constant(Binary::And, moved, mask);
                self.or(packed, field)
            })
    }

    /// Bits as a number, lowest word first.
    pub fn pack(&mut self, bits: &[Bit]) -> Vec<Word> {
        bits.chunks(32).map(|word| self.pack_word(word)).collect()
    }

    /// One bit as a flag, or up to 32 as a number.
    pub fn flag_or_word(&mut self, bits: &[Bit]) -> Word {
        match bits {
            [bit] => self.flag(*bit),
            _ => self.pack_word(bits),
        }
    }

    /// Whether two signals of one width differ, as a flag.
    pub fn differ(&mut self, a: &[Bit], b: &[Bit]) -> Word {
        // A bit that meets a constant is tested where it lies. Each word has the bits that must be
        // 0, and those that must be 1.
        let mut tests: BTreeMap<Word, [u32; 2]> = BTreeMap::new();
        let (mut rest_a, mut rest_b) = (Vec::new(), Vec::new());
        for (a, b) in a.iter().zip(b).filter(|(a, b)| a != b) {
            let (bit, other) = if a.is_constant() { (b, a) } else { (a, b) };
            if other.is_constant() {
                tests.entry(bit.word).or_default()[usize::from(*other == Bit::HIGH)] |= 1 << bit.at;
            } else {
                rest_a.push(*a);
                rest_b.push(*b);
            }
        }
        let mut differences = Vec::new();
        for (word, [zeros, ones]) in tests {
            differences.push(if zeros & ones != 0 {
                ONES
            } else if self.shape(word) == Shape::Flag {
                self.with_constant(Binary::Xor, word, ones.wrapping_neg())
            } else {
                let field = self.with_constant(Binary::And, word, zeros | ones);
                self.with_constant(Binary::Xor, field, ones)
            });
        }
        for (a, b) in rest_a.chunks(32).zip(rest_b.chunks(32)) {
            let (a, b) = (self.flag_or_word(a), self.flag_or_word(b));
            differences.push(self.binary(Binary::Xor, a, b));
        }
        let any = differences
            .into_iter()
            .fold(ZERO, |any, word| self.or(any, word));
        if self.shape(any) == Shape::Flag {
            return any;
        }
        let none = self.binary(Binary::Equal, any, ZERO);
        self.not(none)
    }

    /// Whether any bit is set, as a flag.
    pub fn any(&mut self, bits: &[Bit]) -> Word {
        self.differ(bits, &vec![Bit::LOW; bits.len()])
    }

    /// Whether an odd number of bits is set, as a flag.
    pub fn parity(&mut self, bits: &[Bit]) -> Word {
        let words = self.pack(bits).into_iter();
        let mut folded = words.fold(ZERO, |folded, word| self.binary(Binary::Xor, folded, word));
        for distance in [16, 8, 4, 2, 1] {
            let upper = self.with_constant(Binary::ShiftRight, folded, distance);
            folded = self.binary(Binary::Xor, folded, upper);
        }
        self.bit(folded, 0)
    }
}
