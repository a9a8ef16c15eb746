//! Proves that a mutant and its core give the same outputs for ever, whatever their inputs.
//!
//! Yosys writes the netlist with all its mutants as one and-inverter graph. Each proof copies that
//! twice, with the choice of mutant tied off, into a miter for ABC. A literal is twice a node's
//! number, plus 1 if it is inverted, as in the AIGER format.

use std::collections::HashMap;

use super::{SELECT, SELECT_BITS};
use crate::rtl::Sources;
use crate::synth::proof::abc::ABC;
use crate::synth::yosys::Job;
use crate::{Error, Result};

const FALSE: u32 = 0;
const TRUE: u32 = 1;
/// Joins the signals that induction shows to be equal, which is most of the two copies, and leaves
/// the rest to property-directed reachability.
const PROOF: &str = "read_aiger miter.aig; scleanup; scorr -C 200; dc2; scorr -C 200 -F 2; pdr -T 3";

/// An and-inverter graph: nodes from 1 are inputs, then latches, then gates.
#[derive(Default)]
struct Graph {
    inputs: u32,
    /// Each latch's next value, and its first. A first value over 1 stands for any.
    latches: Vec<[u32; 2]>,
    gates: Vec<[u32; 2]>,
    outputs: Vec<u32>,
    known: HashMap<[u32; 2], u32>,
}

impl Graph {
    /// Reads the text form of AIGER.
    fn parse(text: &str) -> Option<Self> {
        let mut rows =
            text.lines().map(|line| line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<u32>>());
        let [_, inputs, latches, outputs, gates, ..] = rows.next()?[..] else { return None };
        let mut rows = rows.skip(inputs as usize);
        let mut pairs = |count: u32, at: usize| -> Option<Vec<[u32; 2]>> {
            (0..count)
                .map(|_| rows.next().and_then(|row| Some([*row.get(at)?, row.get(at + 1).copied().unwrap_or(0)])))
                .collect()
        };
        let latches = pairs(latches, 1)?;
        let outputs = pairs(outputs, 0)?.into_iter().map(|[output, _]| output).collect();
        Some(Self { inputs, latches, outputs, gates: pairs(gates, 1)?, known: HashMap::new() })
    }

    fn nodes(&self) -> u32 {
        self.inputs + (self.latches.len() + self.gates.len()) as u32
    }

    fn and(&mut self, a: u32, b: u32) -> u32 {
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

    fn or(&mut self, a: u32, b: u32) -> u32 {
        self.and(a ^ 1, b ^ 1) ^ 1
    }

    fn choose(&mut self, test: u32, if_true: u32, if_false: u32) -> u32 {
        let (a, b) = (self.and(test, if_true), self.and(test ^ 1, if_false));
        self.or(a, b)
    }

    /// The binary form of AIGER, with every latch starting at 0.
    fn bytes(&self) -> Vec<u8> {
        let (inputs, latches, outputs, gates) = (self.inputs, self.latches.len(), self.outputs.len(), self.gates.len());
        let mut text = format!("aig {} {inputs} {latches} {outputs} {gates}\n", self.nodes());
        text.extend(
            self.latches.iter().map(|[next, _]| next).chain(&self.outputs).map(|literal| format!("{literal}\n")),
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

/// A bit of a port, and its place among the graph's inputs or outputs.
struct Pin {
    is_input: bool,
    index: usize,
    bit: u32,
    port: String,
}

impl Pin {
    fn parse(line: &str) -> Option<Self> {
        let [kind @ ("input" | "output"), index, bit, port] = line.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        Some(Self {
            is_input: kind == "input",
            index: index.parse().ok()?,
            bit: bit.parse().ok()?,
            port: port.to_owned(),
        })
    }
}

/// A core with all its mutants.
pub struct Circuit {
    graph: Graph,
    pins: Vec<Pin>,
}

impl Circuit {
    pub fn of(planted: &Sources) -> Result<Self> {
        let script = "read_rtlil rtl/netlist.il\nmemory_map\ntechmap\ndffunmap\naigmap\nsetundef -undriven -zero\nopt_clean\n\
                      write_aiger -ascii -map pins.txt graph.aag\n";
        let mut outputs =
            Job { label: "mutants", sources: planted, flags: "", script }.outputs(&["graph.aag", "pins.txt"])?;
        let graph = Graph::parse(&outputs.take("graph.aag"));
        let pins: Vec<Pin> = outputs.take("pins.txt").lines().filter_map(Pin::parse).collect();
        // Without these pins, a miter would prove any mutant equivalent.
        let count = |port: &str| pins.iter().filter(|pin| pin.port == port).count();
        let graph = graph.filter(|_| count(SELECT) == SELECT_BITS as usize && count("out_valid_o") == 1);
        Ok(Self { graph: graph.ok_or_else(|| Error::tool("cannot read the circuit that Yosys wrote"))?, pins })
    }

    /// Adds one copy to `miter`, whose latches from `base` are its own, and returns its outputs.
    ///
    /// The first clock is a reset, from a state that is any at all but the same in both copies.
    fn copy(&self, miter: &mut Graph, mutant: usize, base: usize) -> Vec<u32> {
        let latch = |index: usize| 2 * (self.graph.inputs + (self.graph.latches.len() + index) as u32 + 1);
        let started = latch(0);
        let mut nodes: Vec<u32> = (0..=self.graph.inputs).map(|node| 2 * node).collect();
        for pin in self.pins.iter().filter(|pin| pin.is_input) {
            match pin.port.as_str() {
                SELECT => nodes[pin.index + 1] = (mutant >> pin.bit) as u32 & 1,
                "rst_ni" => nodes[pin.index + 1] = miter.and(nodes[pin.index + 1], started),
                _ => {}
            }
        }
        for (index, [_, first]) in self.graph.latches.iter().enumerate() {
            let any = 2 * (self.graph.inputs + index as u32 + 1);
            nodes.push(miter.choose(started, latch(base + index), if *first > TRUE { any } else { *first }));
        }
        let copied = |nodes: &[u32], literal: u32| nodes[literal as usize / 2] ^ (literal & 1);
        for [a, b] in &self.graph.gates {
            nodes.push(miter.and(copied(&nodes, *a), copied(&nodes, *b)));
        }
        for (index, [next, _]) in self.graph.latches.iter().enumerate() {
            miter.latches[base + index][0] = copied(&nodes, *next);
        }
        self.graph.outputs.iter().map(|output| copied(&nodes, *output)).collect()
    }

    /// One output, which is 1 when a handshake differs after reset, or a bit of `mask` in a response on offer.
    fn miter(&self, mutant: usize, mask: u128) -> Graph {
        let count = self.graph.latches.len();
        let inputs = self.graph.inputs + count as u32;
        let mut miter = Graph { inputs, latches: vec![[TRUE, FALSE]; 1 + 2 * count], ..Graph::default() };
        let (good, bad) = (self.copy(&mut miter, 0, 1), self.copy(&mut miter, mutant, 1 + count));
        let (mut handshakes, mut response, mut offered) = (FALSE, FALSE, TRUE);
        for pin in self.pins.iter().filter(|pin| !pin.is_input) {
            let differs = miter.choose(good[pin.index], bad[pin.index] ^ 1, bad[pin.index]);
            match pin.port.as_str() {
                "out_response_o" if mask >> pin.bit & 1 == 0 => {}
                "out_response_o" => response = miter.or(response, differs),
                port => {
                    handshakes = miter.or(handshakes, differs);
                    offered = if port == "out_valid_o" { good[pin.index] } else { offered };
                }
            }
        }
        let seen = miter.and(offered, response);
        let differs = miter.or(handshakes, seen);
        miter.outputs = vec![miter.and(differs, 2 * (inputs + 1))];
        miter
    }

    pub fn proves_equivalent(&self, mutant: usize, mask: u128) -> Result<bool> {
        let unwritable = |cause: std::io::Error| Error::tool(format!("cannot write a scratch file: {cause}"));
        let folder = tempfile::tempdir().map_err(unwritable)?;
        std::fs::write(folder.path().join("miter.aig"), self.miter(mutant, mask).bytes()).map_err(unwritable)?;
        let printed = ABC.run(ABC.command()?.current_dir(folder.path()).args(["-s", "-q", PROOF]))?;
        Ok(printed.contains("Property proved"))
    }
}
