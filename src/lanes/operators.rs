//! Yosys's cells that treat their operands as numbers, with Verilog's rules for widths and signs.

use super::bits::{Bit, resize};
use super::program::{Binary, Program, Word, ZERO};

/// Division is unrolled, a step for each bit.
const WIDEST_DIVISION: usize = 256;

/// The operands of a cell. One that has no `B` has an empty one.
pub struct Operands {
    pub a: Vec<Bit>,
    pub b: Vec<Bit>,
    pub a_is_signed: bool,
    pub b_is_signed: bool,
    /// Of the result.
    pub width: usize,
    /// Stands for bits that Verilog leaves undefined.
    pub unknown: Word,
}

impl Operands {
    fn are_signed(&self) -> bool {
        self.a_is_signed && self.b_is_signed
    }

    fn resized(&self, width: usize) -> [Vec<Bit>; 2] {
        [&self.a, &self.b].map(|bits| resize(bits, width, self.are_signed()))
    }

    fn widest(&self) -> usize {
        self.a.len().max(self.b.len()).max(1)
    }
}

/// The result of a cell of this `kind`, unless lanes do not know it.
pub fn evaluate(program: &mut Program, kind: &str, operands: &Operands) -> Option<Vec<Bit>> {
    let width = operands.width;
    if let Some(flag) = predicate(program, kind, operands) {
        return Some(resize(&program.unpack(&[flag], 1), width, false));
    }
    let words = match kind {
        "$neg" => {
            let a = program.pack(&resize(&operands.a, width, operands.a_is_signed));
            program.subtract(&vec![ZERO; a.len()], &a).0
        }
        "$add" | "$sub" | "$mul" => {
            let [a, b] = operands.resized(width).map(|bits| program.pack(&bits));
            match kind {
                "$add" => program.add(&a, &b),
                "$sub" => program.subtract(&a, &b).0,
                _ => program.multiply(&a, &b),
            }
        }
        "$div" | "$mod" => divide(program, kind == "$div", operands)?,
        "$shl" | "$sshl" | "$shr" | "$sshr" | "$shift" | "$shiftx" => {
            shift(program, kind, operands)
        }
        _ => return None,
    };
    Some(program.unpack(&words, width))
}

/// The result as a flag, if the cell's is true or false.
fn predicate(program: &mut Program, kind: &str, operands: &Operands) -> Option<Word> {
    let Operands { a, b, .. } = operands;
    let flag = match kind {
        "$reduce_or" | "$reduce_bool" | "$logic_not" => program.any(a),
        "$reduce_and" => program.differ(a, &vec![Bit::HIGH; a.len()]),
        "$reduce_xor" | "$reduce_xnor" => program.parity(a),
        "$logic_or" => program.any(&[&a[..], b].concat()),
        "$logic_and" => {
            let (a, b) = (program.any(a), program.any(b));
            program.and(a, b)
        }
        "$ne" | "$nex" | "$eq" | "$eqx" => {
            let [a, b] = operands.resized(operands.widest());
            program.differ(&a, &b)
        }
        "$lt" | "$ge" | "$gt" | "$le" => {
            let [a, b] = operands.resized(operands.widest()).map(|bits| {
                // Inverting the sign puts signed numbers in unsigned order.
                let mut words = program.pack(&bits);
                let (top, sign) = (words.len() - 1, u32::from(operands.are_signed()));
                words[top] =
                    program.with_constant(Binary::Xor, words[top], sign << ((bits.len() - 1) % 32));
                words
            });
            match kind {
                "$lt" | "$ge" => program.subtract(&a, &b).1,
                _ => program.subtract(&b, &a).1,
            }
        }
        _ => return None,
    };
    let is_inverse = matches!(
        kind,
        "$logic_not" | "$reduce_and" | "$reduce_xnor" | "$eq" | "$eqx" | "$ge" | "$le"
    );
    Some(if is_inverse { program.not(flag) } else { flag })
}

/// The quotient rounds towards zero, and the remainder has the dividend's sign.
fn divide(program: &mut Program, wants_quotient: bool, operands: &Operands) -> Option<Vec<Word>> {
    let width = operands.widest().max(operands.width);
    if width > WIDEST_DIVISION {
        return None;
    }
    let [(a, a_sign), (b, b_sign)] = operands.resized(width).map(|bits| {
        let sign = if operands.are_signed() {
            program.flag(bits[width - 1])
        } else {
            ZERO
        };
        let number = program.pack(&bits);
        let magnitude = program.with_sign(sign, &number);
        (program.unpack(&magnitude, width), sign)
    });
    let (quotient, remainder) = program.divide(&a, &b);
    let result = if wants_quotient {
        let sign = program.binary(Binary::Xor, a_sign, b_sign);
        program.with_sign(sign, &quotient)
    } else {
        program.with_sign(a_sign, &remainder)
    };
    let is_defined = program.any(&operands.b);
    Some(program.choose_number(is_defined, &result, &vec![operands.unknown; result.len()]))
}

fn shift(program: &mut Program, kind: &str, operands: &Operands) -> Vec<Word> {
    let Operands { a, b, width, .. } = operands;
    if matches!(kind, "$shl" | "$sshl") {
        let number = program.pack(&resize(a, *width, operands.a_is_signed));
        return program.shift(Binary::ShiftLeft, &number, b, ZERO);
    }
    let fill = match (kind, a.last()) {
        ("$sshr", Some(sign)) if operands.a_is_signed => program.flag(*sign),
        ("$shiftx", _) => operands.unknown,
        _ => ZERO,
    };
    let mut bits = match kind {
        "$shiftx" => a.clone(),
        _ => resize(a, a.len().max(*width), operands.a_is_signed),
    };
    let whole = a.len().max(*width).next_multiple_of(32);
    let padding = program.unpack(&vec![fill; whole / 32], whole);
    bits.extend(&padding[bits.len()..]);
    let number = program.pack(&bits);
    let rightwards = program.shift(Binary::ShiftRight, &number, b, fill);
    match b.last() {
        // These two shift left by a negative amount.
        Some(sign) if operands.b_is_signed && matches!(kind, "$shift" | "$shiftx") => {
            let is_negative = program.flag(*sign);
            let amount = program.pack(b);
            let magnitude = program.with_sign(is_negative, &amount);
            let magnitude = program.unpack(&magnitude, b.len());
            let leftwards = program.shift(Binary::ShiftLeft, &number, &magnitude, fill);
            program.choose_number(is_negative, &leftwards, &rightwards)
        }
        _ => rightwards,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Verilator is no reference for a part select that starts below bit 0.
    #[test]
    fn a_negative_amount_shifts_left() {
        let bits = |value: u128, width: usize| -> Vec<Bit> {
            (0..width)
                .map(|at| [Bit::LOW, Bit::HIGH][(value >> at & 1) as usize])
                .collect()
        };
        let value: u128 = 0x9a_bcde_f012_3456_789b;
        for amount in -128..128i32 {
            let operands = Operands {
                a: bits(value, 72),
                b: bits(amount as u128, 8),
                a_is_signed: false,
                b_is_signed: true,
                width: 100,
                unknown: ZERO,
            };
            let expected = if amount < 0 {
                value.unbounded_shl(amount.unsigned_abs())
            } else {
                value >> amount
            };
            let actual = evaluate(&mut Program::new(), "$shift", &operands);
            assert_eq!(actual, Some(bits(expected, 100)), "{amount}");
        }
    }
}
