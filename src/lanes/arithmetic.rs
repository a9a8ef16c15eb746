//! Arithmetic on numbers of several words, lowest word first. Results wrap at that many words.

use super::bits::Bit;
use super::program::{Binary, Program, Word, ZERO};

impl Program {
    /// `a + b`, and its carry as a flag.
    fn add_word(&mut self, a: Word, b: Word) -> (Word, Word) {
        let sum = self.binary(Binary::Add, a, b);
        let fits = self.mask(a).checked_add(self.mask(b)).is_some();
        let carry = if fits {
            ZERO
        } else {
            self.binary(Binary::Less, sum, a)
        };
        (sum, carry)
    }

    pub fn add(&mut self, a: &[Word], b: &[Word]) -> Vec<Word> {
        let mut carry = ZERO;
        let word = |(a, b): (&Word, &Word)| {
            let (partial, first_carry) = self.add_word(*a, *b);
            // A flag is -1, so subtracting it adds the carry.
            let sum = self.binary(Binary::Subtract, partial, carry);
            let second_carry = self.binary(Binary::Less, sum, partial);
            carry = self.or(first_carry, second_carry);
            sum
        };
        a.iter().zip(b).map(word).collect()
    }

    /// `a - b`, and whether `a < b` as a flag.
    pub fn subtract(&mut self, a: &[Word], b: &[Word]) -> (Vec<Word>, Word) {
        let mut borrow = ZERO;
        let word = |(a, b): (&Word, &Word)| {
            let partial = self.binary(Binary::Subtract, *a, *b);
            let difference = self.binary(Binary::Add, partial, borrow);
            let is_less = self.binary(Binary::Less, *a, *b);
            let is_equal = self.binary(Binary::Equal, *a, *b);
            let passed_on = self.and(is_equal, borrow);
            borrow = self.or(is_less, passed_on);
            difference
        };
        (a.iter().zip(b).map(word).collect(), borrow)
    }

    /// `-number` where the flag `is_negative` is set, and `number` elsewhere.
    pub fn with_sign(&mut self, is_negative: Word, number: &[Word]) -> Vec<Word> {
        let (negated, _) = self.subtract(&vec![ZERO; number.len()], number);
        self.choose_number(is_negative, &negated, number)
    }

    pub fn choose_number(&mut self, test: Word, if_set: &[Word], if_clear: &[Word]) -> Vec<Word> {
        let pairs = if_set.iter().zip(if_clear);
        pairs.map(|(a, b)| self.choose(test, *a, *b)).collect()
    }

    pub fn multiply(&mut self, a: &[Word], b: &[Word]) -> Vec<Word> {
        let mut product = vec![ZERO; a.len()];
        for (place, digit) in a.iter().enumerate() {
            for (kind, above) in [(Binary::MultiplyLow, 0), (Binary::MultiplyHigh, 1)] {
                let mut row = vec![ZERO; place + above];
                row.extend(b.iter().map(|other| self.binary(kind, *digit, *other)));
                product = self.add(&product, &row);
            }
        }
        product
    }

    /// The quotient and remainder of unsigned numbers of one width, by restoring division.
    pub fn divide(&mut self, dividend: &[Bit], divisor: &[Bit]) -> (Vec<Word>, Vec<Word>) {
        let width = dividend.len();
        let divisor = self.pack(&[divisor, &[Bit::LOW]].concat());
        let (mut quotient, mut remainder) = (Vec::new(), vec![Bit::LOW; width]);
        for bit in dividend.iter().rev() {
            let doubled = self.pack(&[&[*bit], &remainder[..]].concat());
            let (reduced, is_less) = self.subtract(&doubled, &divisor);
            let kept = self.choose_number(is_less, &doubled, &reduced);
            remainder = self.unpack(&kept, width);
            let fits = self.not(is_less);
            quotient.extend(self.unpack(&[fits], 1));
        }
        quotient.reverse();
        (self.pack(&quotient), self.pack(&remainder))
    }

    /// `number` shifted by the unsigned `amount`, with bits of `fill` coming in.
    pub fn shift(
        &mut self,
        kind: Binary,
        number: &[Word],
        amount: &[Bit],
        fill: Word,
    ) -> Vec<Word> {
        let is_left = kind == Binary::ShiftLeft;
        // The words that take each one's place in a shift by `distance` whole words.
        let moved = |words: &[Word], distance: usize| -> Vec<Word> {
            let source = |at: usize| {
                if is_left {
                    at.checked_sub(distance)
                } else {
                    Some(at + distance)
                }
            };
            let word = |at| {
                source(at)
                    .and_then(|at| words.get(at))
                    .copied()
                    .unwrap_or(fill)
            };
            (0..words.len()).map(word).collect()
        };
        let stages = number.len().next_power_of_two().ilog2() as usize;
        let (fine, coarse) = amount.split_at(amount.len().min(5));
        let (coarse, beyond) = coarse.split_at(coarse.len().min(stages));

        let mut words = number.to_vec();
        for (stage, bit) in coarse.iter().enumerate().rev() {
            let test = self.flag(*bit);
            words = self.choose_number(test, &moved(&words, 1 << stage), &words);
        }
        let back = if is_left {
            Binary::ShiftRight
        } else {
            Binary::ShiftLeft
        };
        let fine = self.pack_word(fine);
        let rest = self.with_constant(Binary::Xor, fine, 31);
        let is_beyond = self.any(beyond);
        let word = |(word, neighbour): (&Word, Word)| {
            // 32 - fine can be 32, which is too far for one shift.
            let nudged = self.with_constant(back, neighbour, 1);
            let incoming = self.binary(back, nudged, rest);
            let own = self.binary(kind, *word, fine);
            let shifted = self.or(own, incoming);
            self.choose(is_beyond, fill, shifted)
        };
        words.iter().zip(moved(&words, 1)).map(word).collect()
    }
}
