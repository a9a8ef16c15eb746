//! Proves that a mutant and its core give the same outputs for ever, whatever their inputs.
//!
//! Yosys writes the netlist with all its mutants as one and-inverter graph. Each proof copies that
//! twice, with the choice of mutant tied off, into a miter for ABC.

use std::process::{Command, Stdio};

use super::aig::{Aig, FALSE, TRUE};
use super::netlist::{SELECT, SELECT_BITS};
use crate::rtl::Sources;
use crate::synth::proof::abc::{ABC, ALWAYS_LOW, CHECK_CONSTANT, PDR_FOUND_A_CONSTANT};
use crate::synth::yosys::Script;
use crate::{Error, Result};

/// ABC's commands before the last, and the seconds of processor time that all of them get.
type Effort = (&'static str, u32);

const PLAIN: Effort = ("scleanup", 5);
/// Joins the signals that induction shows to be equal. That is slow on multipliers, and helps only
/// where the copies have many latches of their own.
const MERGED: Effort = ("scleanup; scorr -C 100", 2);
const LEAST_TO_MERGE: usize = 16;
/// It gives up early where the solver has to work hard, as on a multiplier.
const PDR: &str = "pdr -C 1000";

/// A bit of a port, and its place among the graph's inputs or outputs.
struct Pin {
    is_input: bool,
    index: usize,
    bit: u32,
    port: String,
}

impl Pin {
    fn parse(line: &str) -> Option<Self> {
        let [kind @ ("input" | "output"), index, bit, port] =
            line.split(' ').collect::<Vec<_>>()[..]
        else {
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
pub struct PlantedCircuit {
    graph: Aig,
    pins: Vec<Pin>,
}

impl PlantedCircuit {
    pub fn of(planted: &Sources) -> Result<Self> {
        let script = "read_rtlil rtl/netlist.il\nmemory_map\ntechmap\ndffunmap\naigmap\nsetundef -undriven -zero\nopt_clean\n\
                      write_aiger -ascii -map pins.txt graph.aag\n";
        let mut outputs = Script {
            label: "mutants",
            sources: planted,
            flags: "",
            commands: script,
        }
        .outputs(&["graph.aag", "pins.txt"])?;
        let graph = Aig::parse(&outputs.take("graph.aag"));
        let pins: Vec<Pin> = outputs
            .take("pins.txt")
            .lines()
            .filter_map(Pin::parse)
            .collect();
        // Without these pins, a miter would prove any mutant equivalent.
        let count = |port: &str| pins.iter().filter(|pin| pin.port == port).count();
        let graph =
            graph.filter(|_| count(SELECT) == SELECT_BITS as usize && count("out_valid_o") == 1);
        Ok(Self {
            graph: graph.ok_or_else(|| Error::tool("cannot read the circuit that Yosys wrote"))?,
            pins,
        })
    }

    /// Adds the logic of one copy to `miter`, with its state in `latches` of the miter's. Returns
    /// its outputs and its next state.
    ///
    /// The first clock is a reset, from a state that is any at all but the same in both copies.
    fn copy(&self, miter: &mut Aig, mutant: usize, latches: &[usize]) -> (Vec<u32>, Vec<u32>) {
        let started = miter.latch(0);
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
            nodes.push(miter.mux(
                started,
                miter.latch(latches[index]),
                if *first > TRUE { any } else { *first },
            ));
        }
        let copied = |nodes: &[u32], literal: u32| nodes[literal as usize / 2] ^ (literal & 1);
        for [a, b] in &self.graph.gates {
            nodes.push(miter.and(copied(&nodes, *a), copied(&nodes, *b)));
        }
        let outputs = self
            .graph
            .outputs
            .iter()
            .map(|output| copied(&nodes, *output))
            .collect();
        (
            outputs,
            self.graph
                .latches
                .iter()
                .map(|[next, _]| copied(&nodes, *next))
                .collect(),
        )
    }

    /// A graph with one output. That is 1 when, after reset, a handshake differs or a bit of `mask`
    /// in a response on offer does, and when the copies disagree on a latch that they share.
    ///
    /// The mutant has a latch of its own where `unshared_latches` says so. The second result adds
    /// to those the shared latches that the fault is wired to.
    fn miter(&self, mutant: usize, mask: u128, unshared_latches: &[bool]) -> (Aig, Vec<bool>) {
        let count = self.graph.latches.len();
        let inputs = self.graph.inputs + count as u32;
        let mut miter = Aig::new(inputs, vec![[TRUE, FALSE]; 1 + 2 * count]);
        let good_latches: Vec<usize> = (1..=count).collect();
        let mutant_latches: Vec<usize> = good_latches
            .iter()
            .zip(unshared_latches)
            .map(|(at, unshared)| at + count * usize::from(*unshared))
            .collect();
        let (good, good_next) = self.copy(&mut miter, 0, &good_latches);
        let (mutated, mutated_next) = self.copy(&mut miter, mutant, &mutant_latches);
        let (mut state, mut handshakes, mut response, mut offered) = (FALSE, FALSE, FALSE, TRUE);
        for index in 0..count {
            miter.latches[mutant_latches[index]][0] = mutated_next[index];
            miter.latches[good_latches[index]][0] = good_next[index];
            if !unshared_latches[index] {
                state = miter.or_differs(state, good_next[index], mutated_next[index]);
            }
        }
        for pin in self.pins.iter().filter(|pin| !pin.is_input) {
            let (good, mutated) = (good[pin.index], mutated[pin.index]);
            match pin.port.as_str() {
                "out_response_o" if mask >> pin.bit & 1 == 0 => {}
                "out_response_o" => response = miter.or_differs(response, good, mutated),
                port => {
                    handshakes = miter.or_differs(handshakes, good, mutated);
                    offered = if port == "out_valid_o" { good } else { offered };
                }
            }
        }
        let seen = miter.and(offered, response);
        let ports = miter.or(handshakes, seen);
        let after_reset = miter.and(ports, miter.latch(0));
        miter.outputs = vec![miter.or(state, after_reset)];
        (
            miter,
            (0..count)
                .map(|index| unshared_latches[index] || good_next[index] != mutated_next[index])
                .collect(),
        )
    }

    /// The first miter shares all state, and so is small. Each counterexample lets the fault reach
    /// one register further.
    pub fn proves_equivalent(&self, mutant: usize, mask: u128) -> Result<bool> {
        let mut unshared_latches = vec![false; self.graph.latches.len()];
        loop {
            let (miter, wider) = self.miter(mutant, mask, &unshared_latches);
            let mut is_low = stays_low(&miter, PLAIN)?;
            let unshared = unshared_latches.iter().filter(|unshared| **unshared);
            if is_low.is_none() && unshared.count() >= LEAST_TO_MERGE {
                is_low = stays_low(&miter, MERGED)?;
            }
            // Without a counterexample, a deeper miter would just be harder.
            if is_low != Some(false) || wider == unshared_latches {
                return Ok(is_low == Some(true));
            }
            unshared_latches = wider;
        }
    }
}

/// Whether the miter's output is 0 for ever, if property-directed reachability can tell in time.
fn stays_low(miter: &Aig, effort: Effort) -> Result<Option<bool>> {
    let printed = run_abc(miter, effort, PDR)?;
    let is_proved = printed.contains("Property proved")
        || printed.contains(PDR_FOUND_A_CONSTANT)
            && run_abc(miter, effort, CHECK_CONSTANT)?.contains(ALWAYS_LOW);
    Ok((is_proved || printed.contains("was asserted")).then_some(is_proved))
}

/// What ABC says of the miter's output, or nothing if it runs out of time.
fn run_abc(miter: &Aig, (preparation, seconds): Effort, engine: &str) -> Result<String> {
    let unwritable =
        |cause: std::io::Error| Error::tool(format!("cannot write a scratch file: {cause}"));
    let folder = tempfile::tempdir().map_err(unwritable)?;
    std::fs::write(folder.path().join("miter.aig"), miter.bytes()).map_err(unwritable)?;
    // ABC's own time limits do not cover every step, so the shell sets one.
    let limited = format!("ulimit -c 0; ulimit -t {seconds}; exec \"$0\" \"$@\"");
    let script = format!("read_aiger miter.aig; {preparation}; {engine}");
    let mut command = Command::new("sh");
    command
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .args(["-c", &limited])
        .arg(ABC.locate()?);
    Ok(
        String::from_utf8_lossy(&ABC.output(command.args(["-s", "-q", &script]))?.stdout)
            .into_owned(),
    )
}
