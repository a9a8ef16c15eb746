//! Whether simulation and synthesis read the same design.
//!
//! `` `ifdef SYNTHESIS ``, `translate_off` and `full_case` give the two different code. That is
//! harmless around an assertion or a message. So where the code differs, Yosys reads both versions,
//! and the two circuits must be the same cell for cell.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::Design;
use super::reading::Reading;
use super::yosys_json::{Cell, Module};
use crate::Result;
use crate::rtl::verilog::{self, Kind, Token};
use crate::rtl::{Preprocessed, Sources, View};

const CASE_PRAGMAS: [&str; 2] = ["full_case", "parallel_case"];
/// System tasks that only report.
const MESSAGES: &str = "$display $write $strobe $monitor $info $warning $error $fatal $stop $finish \
                        $fdisplay $fwrite $fflush $fclose $dumpfile $dumpvars";

/// Code that only one of the two reads.
#[derive(Debug, Clone)]
pub struct Divergence {
    /// The user's `file:line` where it starts.
    pub place: String,
    /// Whether both versions were shown to give the same circuit.
    pub is_harmless: bool,
}

/// The code in `text` that synthesis reads, with the comments that it obeys.
fn synthesised(text: &str) -> Vec<Token<'_>> {
    let mut is_off = false;
    let is_read = |token: &Token<'_>| {
        if token.kind != Kind::Comment {
            return !is_off;
        }
        let words: Vec<&str> = token
            .text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .collect();
        let is_pragma = words
            .first()
            .is_some_and(|word| ["synopsys", "synthesis", "pragma", "xilinx"].contains(word));
        let says =
            |options: [&str; 2]| is_pragma && words.iter().any(|word| options.contains(word));
        is_off = (is_off || says(["translate_off", "synthesis_off"]))
            && !says(["translate_on", "synthesis_on"]);
        !is_off && says(CASE_PRAGMAS)
    };
    verilog::tokens(text).filter(is_read).collect()
}

/// What the simulator read, as sources in which Yosys can find nothing to treat differently.
fn simulated_sources(design: &Design, read: &Preprocessed, code: &[Token<'_>]) -> Sources {
    let mut text = String::new();
    let mut copied = 0;
    for token in code {
        let gap = &read.text[copied..token.offset];
        text += if gap.contains('\n') {
            "\n"
        } else {
            &" "[..gap.len().min(1)]
        };
        text += token.text;
        text += if CASE_PRAGMAS.contains(&token.text) {
            "_ignored"
        } else {
            ""
        };
        copied = token.end();
    }
    let silent = |name: &str| {
        MESSAGES
            .split_whitespace()
            .any(|task| task == name)
            .then_some("")
    };
    let mut sources = design.sources.without(|_| true);
    sources.insert("simulated.sv", verilog::replace_calls(&text, silent));
    sources
}

/// A flat circuit, seen from its outputs.
struct Circuit<'a> {
    /// The cell, port and bit that drive each net.
    drivers: HashMap<u64, (&'a Cell, &'a str, usize)>,
    /// The port and bit of each input net.
    inputs: HashMap<u64, (&'a str, usize)>,
    /// The first value of each net that has one.
    initial: HashMap<u64, char>,
}

impl<'a> Circuit<'a> {
    fn of(module: &'a Module) -> Self {
        let nets = |bits: &'a Vec<Value>| {
            (0..)
                .zip(bits)
                .filter_map(|(at, bit)| Some((at, bit.as_u64()?)))
        };
        let mut circuit = Self {
            drivers: HashMap::new(),
            inputs: HashMap::new(),
            initial: HashMap::new(),
        };
        for cell in module.cells.values() {
            for (port, bits) in cell
                .connections
                .iter()
                .filter(|(port, _)| cell.is_output(port))
            {
                circuit
                    .drivers
                    .extend(nets(bits).map(|(at, net)| (net, (cell, port.as_str(), at))));
            }
        }
        for (name, port) in module
            .ports
            .iter()
            .filter(|(_, port)| port.direction.as_deref() == Some("input"))
        {
            circuit
                .inputs
                .extend(nets(&port.bits).map(|(at, net)| (net, (name.as_str(), at))));
        }
        for wire in module.netnames.values() {
            let first = |at| {
                wire.attributes
                    .init
                    .as_ref()?
                    .chars()
                    .nth_back(at)
                    .filter(|bit| *bit != 'x')
            };
            circuit
                .initial
                .extend(nets(&wire.bits).filter_map(|(at, net)| Some((net, first(at)?))));
        }
        circuit
    }
}

/// Whether all that reaches an output is the same in both, whatever the names.
fn is_same_circuit(one: &Module, other: &Module) -> bool {
    let (left, right) = (Circuit::of(one), Circuit::of(other));
    let mut pending: Vec<(&Vec<Value>, Option<&Vec<Value>>)> = Vec::new();
    for (name, port) in &one.ports {
        pending.push((&port.bits, other.ports.get(name).map(|port| &port.bits)));
    }
    let mut paired = HashSet::new();
    while let Some((bits, other_bits)) = pending.pop() {
        let Some(other_bits) = other_bits.filter(|other| other.len() == bits.len()) else {
            return false;
        };
        for (bit, other_bit) in bits.iter().zip(other_bits) {
            let (Some(a), Some(b)) = (bit.as_u64(), other_bit.as_u64()) else {
                if bit != other_bit {
                    return false;
                }
                continue;
            };
            if left.inputs.get(&a) != right.inputs.get(&b)
                || left.initial.get(&a) != right.initial.get(&b)
            {
                return false;
            }
            let (cell, twin) = match (left.drivers.get(&a), right.drivers.get(&b)) {
                (None, None) => continue,
                (Some(x), Some(y)) if (&x.0.kind, x.1, x.2) == (&y.0.kind, y.1, y.2) => (x.0, y.0),
                _ => return false,
            };
            if !paired.insert((std::ptr::from_ref(cell), std::ptr::from_ref(twin))) {
                continue;
            }
            let differs = |(name, value): (&String, &Value)| {
                name != "MEMID" && twin.parameters.get(name) != Some(value)
            };
            if cell.parameters.iter().any(differs) {
                return false;
            }
            let inputs = cell
                .connections
                .iter()
                .filter(|(port, _)| !cell.is_output(port));
            pending.extend(inputs.map(|(port, bits)| (bits, twin.connections.get(port))));
        }
    }
    true
}

fn give_one_circuit(design: &Design, simulated: &Sources) -> bool {
    let commands = format!(
        "hierarchy -check -top {0}\nrename -top {0}\nproc\nflatten\nchformal -remove\n\
         delete t:$print t:$check\nopt_clean\nmemory_collect\nopt_clean\njson -o flat.json {0}\n",
        design.top
    );
    // The two readers build different cells, so one that reads only one version is no use.
    let readers = [Reading::outputs, Reading::outputs_from_slang];
    readers.into_iter().any(|outputs| {
        let flat = |sources| {
            let reading = Reading {
                sources,
                ..design.reading()
            };
            Module::parse(&outputs(&reading, &commands, &["flat.json"])?.take("flat.json"), &design.top)
        };
        matches!((flat(&design.sources), flat(simulated)), (Ok(one), Ok(other)) if is_same_circuit(&one, &other))
    })
}

/// The first code of `design` that simulation and synthesis read differently, if there is any.
pub fn divergence(design: &Design) -> Result<Option<Divergence>> {
    let sources = &design.sources;
    let simulation = Preprocessed::of(sources, View::Simulation)?;
    let synthesis = Preprocessed::of(sources, View::Synthesis)?;
    let (simulated, synthesised) = (
        verilog::code(&simulation.text),
        synthesised(&synthesis.text),
    );
    let differs = |&at: &usize| {
        let word = verilog::text_at(&simulated, at);
        word != verilog::text_at(&synthesised, at) || CASE_PRAGMAS.contains(&word)
    };
    let Some(first) = (0..simulated.len().max(synthesised.len())).find(differs) else {
        return Ok(None);
    };
    let offset = simulated
        .get(first)
        .map_or(simulation.text.len(), |token| token.offset);
    Ok(Some(Divergence {
        place: simulation.place(offset, sources),
        is_harmless: give_one_circuit(design, &simulated_sources(design, &simulation, &simulated)),
    }))
}
