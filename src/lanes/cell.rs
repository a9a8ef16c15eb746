//! The cells of Yosys's word-level netlist, sorted by how lanes treat them.

use serde_json::Value;

use crate::synth::yosys_json;

/// What a bit of a port is wired to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Net {
    Wire(u64),
    Constant(bool),
    Undefined,
}

impl Net {
    pub fn of(bit: &Value) -> Self {
        match (bit.as_u64(), bit.as_str()) {
            (Some(number), _) => Self::Wire(number),
            (_, Some(digit @ ("0" | "1"))) => Self::Constant(digit == "1"),
            _ => Self::Undefined,
        }
    }
}

/// The digits of a constant, lowest first. An `x` is `None`.
pub fn digits(constant: &str) -> Vec<Option<bool>> {
    let digit = |digit: char| digit.to_digit(2).map(|digit| digit == 1);
    constant.chars().rev().map(digit).collect()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Each bit of the result comes from the same bit of the operands.
    Bitwise,
    FlipFlop,
    Memory,
    /// Anything else, which must be one of the operators.
    Operator,
}

#[derive(Clone, Copy)]
pub struct Cell<'a>(pub &'a yosys_json::Cell);

impl<'a> Cell<'a> {
    pub fn kind(self) -> &'a str {
        &self.0.kind
    }

    pub fn role(self) -> Role {
        match self.kind() {
            "$pos" | "$buf" | "$not" | "$and" | "$or" | "$xor" | "$xnor" | "$mux" | "$pmux" => {
                Role::Bitwise
            }
            "$dff" | "$dffe" | "$sdff" | "$sdffe" | "$sdffce" | "$adff" | "$adffe" => {
                Role::FlipFlop
            }
            "$mem_v2" => Role::Memory,
            _ => Role::Operator,
        }
    }

    /// Empty if the cell has no such port.
    pub fn port(self, name: &str) -> Vec<Net> {
        self.0
            .connections
            .get(name)
            .into_iter()
            .flatten()
            .map(Net::of)
            .collect()
    }

    pub fn output(self) -> Vec<Net> {
        self.port(match self.role() {
            Role::FlipFlop => "Q",
            Role::Memory => "RD_DATA",
            Role::Bitwise | Role::Operator => "Y",
        })
    }

    pub fn digits(self, parameter: &str) -> Vec<Option<bool>> {
        self.0
            .parameters
            .get(parameter)
            .and_then(Value::as_str)
            .map(digits)
            .unwrap_or_default()
    }

    pub fn number(self, parameter: &str) -> usize {
        let from_top = self.digits(parameter).into_iter().take(32).rev();
        from_top.fold(0, |number, digit| {
            number << 1 | usize::from(digit == Some(true))
        })
    }

    pub fn is_set(self, parameter: &str) -> bool {
        self.digits(parameter).contains(&Some(true))
    }

    /// The data inputs of a bitwise cell or a flip-flop, each as wide as its output.
    pub fn data(self) -> Vec<Vec<Net>> {
        let width = self.output().len();
        let is_signed =
            self.is_set("A_SIGNED") && (self.port("B").is_empty() || self.is_set("B_SIGNED"));
        let extended = |port: &str| {
            let mut nets = self.port(port);
            let fill = nets.last().filter(|_| is_signed).copied();
            nets.resize(width, fill.unwrap_or(Net::Constant(false)));
            nets
        };
        match self.kind() {
            _ if self.role() == Role::FlipFlop => vec![self.port("D")],
            "$pos" | "$buf" | "$not" => vec![extended("A")],
            "$mux" | "$pmux" => {
                let cases = self.port("B");
                let cases = cases.chunks(width.max(1)).map(<[Net]>::to_vec);
                std::iter::once(self.port("A")).chain(cases).collect()
            }
            _ => vec![extended("A"), extended("B")],
        }
    }

    /// What the cell is, if it holds state that anything but a rising edge of `clock` changes. An
    /// asynchronous reset does not count, since inputs change only between edges.
    pub fn foreign_state(self, clock: &[Net]) -> Option<&'static str> {
        let follows_clock = |port: &str| {
            let rising = self.digits(&format!("{port}_POLARITY"));
            let mut clocks = self.port(port).into_iter().zip(rising);
            clocks.all(|(net, is_rising)| [net] == clock && is_rising == Some(true))
        };
        match self.role() {
            Role::FlipFlop if !follows_clock("CLK") => {
                Some("a flip-flop that is not on the rising edge of the clock")
            }
            Role::Memory if !follows_clock("WR_CLK") => {
                Some("a memory that is not written on the rising edge of the clock")
            }
            Role::Memory if self.is_set("RD_CLK_ENABLE") => {
                Some("a memory with a clocked read port")
            }
            Role::Operator if self.kind().contains("latch") => Some("a latch"),
            Role::Operator if self.output().is_empty() => Some("a cell with no known behaviour"),
            _ => None,
        }
    }
}
