//! And-inverter graphs, in the AIGER format that Yosys writes and ABC reads.
//!
//! A literal is twice a node's number, plus 1 if it is inverted.

use std::collections::HashMap;

pub const FALSE: u32 = 0;
pub const TRUE: u32 = 1;

/// An and-inverter graph: nodes from 1 are inputs, then latches, then gates.
#[derive(Default)]
pub struct Aig {
    pub inputs: u32,
    /// Each latch's next value, and its first. A first value over 1 stands for any.
    pub latches: Vec<[u32; 2]>,
    pub gates: Vec<[u32; 2]>,
    pub outputs: Vec<u32>,
    known: HashMap<[u32; 2], u32>,
}

impl Aig {
    /// A graph with no gates yet.
    pub fn new(inputs: u32, latches: Vec<[u32; 2]>) -> Self {
        Self {
            inputs,
            latches,
            ..Self::default()
        }
    }

    /// Reads the text form of AIGER.
    pub fn parse(text: &str) -> Option<Self> {
        let mut rows = text.lines().map(|line| {
            line.split(' ')
                .filter_map(|word| word.parse().ok())
                .collect::<Vec<u32>>()
        });
        let [_, inputs, latches, outputs, gates, ..] = rows.next()?[..] else {
            return None;
        };
        let mut rows = rows.skip(inputs as usize);
        let mut pairs = |count: u32, at: usize| -> Option<Vec<[u32; 2]>> {
            (0..count)
                .map(|_| {
                    rows.next().and_then(|row| {
                        Some([*row.get(at)?, row.get(at + 1).copied().unwrap_or(0)])
                    })
                })
                .collect()
        };
        let latches = pairs(latches, 1)?;
        let outputs = pairs(outputs, 0)?
            .into_iter()
            .map(|[output, _]| output)
            .collect();
        Some(Self {
            inputs,
            latches,
            outputs,
            gates: pairs(gates, 1)?,
            known: HashMap::new(),
        })
    }

    pub fn nodes(&self) -> u32 {
        self.inputs + (self.latches.len() + self.gates.len()) as u32
    }

    pub fn and(&mut self, a: u32, b: u32) -> u32 {
        let (pair, fresh) = ([a.max(b), a.min(b)], 2 * (self.nodes() + 1));
        match pair {
            [high, low] if low == FALSE || high == low ^ 1 => FALSE,
            [high, low] if low == TRUE || high == low => high,
            _ => *self.known.entry(pair).or_insert_with(|| {
                self.gates.push(pair);
                fresh
            }),
        }
    }

    pub fn or(&mut self, a: u32, b: u32) -> u32 {
        self.and(a ^ 1, b ^ 1) ^ 1
    }

    pub fn mux(&mut self, test: u32, if_true: u32, if_false: u32) -> u32 {
        let (a, b) = (self.and(test, if_true), self.and(test ^ 1, if_false));
        self.or(a, b)
    }

    pub fn or_differs(&mut self, so_far: u32, a: u32, b: u32) -> u32 {
        let differs = self.mux(a, b ^ 1, b);
        self.or(so_far, differs)
    }

    pub fn latch(&self, index: usize) -> u32 {
        2 * (self.inputs + index as u32 + 1)
    }

    /// The binary form of AIGER, with every latch starting at 0.
    pub fn bytes(&self) -> Vec<u8> {
        let (inputs, latches, outputs, gates) = (
            self.inputs,
            self.latches.len(),
            self.outputs.len(),
            self.gates.len(),
        );
        let mut text = format!(
            "aig {} {inputs} {latches} {outputs} {gates}\n",
            self.nodes()
        );
        text.extend(
            self.latches
                .iter()
                .map(|[next, _]| next)
                .chain(&self.outputs)
                .map(|literal| format!("{literal}\n")),
        );
        let mut bytes = text.into_bytes();
        for (node, [high, low]) in (inputs + latches as u32 + 1..).zip(&self.gates) {
            for mut delta in [2 * node - high, high - low] {
                while delta >= 0x80 {
                    bytes.push(delta as u8 | 0x80);
                    delta >>= 7;
                }
                bytes.push(delta as u8);
            }
        }
        bytes
    }
}
