//! The places where a fault can go: bits of the ports of Yosys's cells.

use std::collections::HashSet;

use serde_json::Value;

use super::score::Mutant;
use crate::Result;
use crate::rtl::Sources;
use crate::synth::clocks;
use crate::synth::yosys_json::{Cell, Module};

/// The input that picks a mutant, from 1. Zero picks none.
pub const SELECT: &str = crate::lanes::CHOICE;
pub const SELECT_BITS: u32 = 16;

/// One fault, as Yosys's `mutate` names it.
pub struct Site {
    mode: String,
    cell: String,
    port: String,
    bit: usize,
    /// For the modes that invert the bit on the value of another in its port.
    control: Option<usize>,
}

impl Site {
    /// Reads a line of `mutate -list`.
    pub fn parse(line: &str) -> Option<Self> {
        let value = |flag: &str| {
            line.split(' ')
                .skip_while(|word| *word != flag)
                .nth(1)
                .map(String::from)
        };
        let number = |flag: &str| value(flag)?.parse().ok();
        let (mode, cell, port) = (value("-mode")?, value("-cell")?, value("-port")?);
        Some(Self {
            mode,
            cell,
            port,
            bit: number("-portbit")?,
            control: number("-ctrlbit"),
        })
    }

    pub fn arguments(&self) -> String {
        let control = self
            .control
            .map_or(String::new(), |bit| format!(" -ctrlbit {bit}"));
        format!(
            "-mode {} -cell {} -port {} -portbit {}{control}",
            self.mode, self.cell, self.port, self.bit
        )
    }
}

impl Cell {
    fn outputs(&self) -> impl Iterator<Item = &Value> {
        self.connections
            .iter()
            .filter(|(port, _)| self.is_output(port))
            .flat_map(|(_, bits)| bits)
    }

    /// Whether bit `at` of the input `port` is wired to an output bit that is in `used`. In doubt,
    /// it is.
    fn passes_on(&self, port: &str, at: usize, used: &HashSet<u64>) -> bool {
        let width = |port: &str| {
            self.connections
                .get(port)
                .map_or(1, |bits| bits.len().max(1))
        };
        let mut reached = self
            .outputs()
            .enumerate()
            .filter(|(_, bit)| bit.as_u64().is_some_and(|net| used.contains(&net)));
        // The top bit of a signed operand fills the bits above it.
        let is_top = at + 1 == width(port);
        match (self.kind.as_str(), port) {
            (_, "D") => reached.any(|(out, _)| out == at),
            ("$mux" | "$pmux", "A" | "B") => reached.any(|(out, _)| out == at % width("Y")),
            ("$and" | "$or" | "$xor" | "$xnor" | "$not", _) => {
                reached.any(|(out, _)| out == at || (is_top && out > at))
            }
            ("$add" | "$sub" | "$mul" | "$neg", _) | ("$shl" | "$sshl", "A") => {
                reached.any(|(out, _)| out >= at)
            }
            _ => reached.next().is_some(),
        }
    }
}

pub struct Netlist {
    module: Module,
    /// The nets that are wired, through any cells, to an output.
    used: HashSet<u64>,
}

impl Netlist {
    pub fn parse(json: &str, top: &str) -> Result<Self> {
        let module = Module::parse(json, top)?;
        let outputs = module
            .ports
            .values()
            .filter(|port| port.direction.as_deref() == Some("output"));
        let mut used: HashSet<u64> = outputs
            .flat_map(|port| &port.bits)
            .filter_map(Value::as_u64)
            .collect();
        loop {
            let known = used.len();
            for cell in module.cells.values() {
                for (port, bits) in cell
                    .connections
                    .iter()
                    .filter(|(port, _)| !cell.is_output(port))
                {
                    for (at, net) in bits
                        .iter()
                        .enumerate()
                        .filter_map(|(at, bit)| Some((at, bit.as_u64()?)))
                    {
                        if !used.contains(&net) && cell.passes_on(port, at, &used) {
                            used.insert(net);
                        }
                    }
                }
            }
            if used.len() == known {
                return Ok(Self { module, used });
            }
        }
    }

    fn locate(&self, site: &Site) -> Option<(&Cell, &Value)> {
        let cell = self.module.cells.get(&site.cell)?;
        Some((cell, cell.connections.get(&site.port)?.get(site.bit)?))
    }

    /// Whether the fault involves only signals that are wired to an output, and no clock, constant
    /// or logic that we added.
    pub fn matters(&self, site: &Site) -> bool {
        let Some((cell, _)) = self.locate(site) else {
            return false;
        };
        let is_used = |at: usize| match cell.connections[&site.port].get(at).and_then(Value::as_u64)
        {
            Some(net) if cell.is_output(&site.port) => self.used.contains(&net),
            Some(_) => cell.passes_on(&site.port, at, &self.used),
            None => false,
        };
        is_used(site.bit)
            && site.control.is_none_or(is_used)
            && !site.port.ends_with("CLK")
            && !self
                .place(site)
                .is_some_and(|(file, _)| Sources::is_ours(file))
    }

    /// The bits of all its memories.
    pub fn memory_bits(&self) -> usize {
        let contents = self
            .module
            .cells
            .values()
            .filter_map(|cell| cell.parameters.get("INIT")?.as_str());
        contents.map(str::len).sum()
    }

    /// Whether all state changes on the rising edge of `clk_i` alone, as the proofs assume.
    pub fn is_synchronous(&self) -> bool {
        let is_asynchronous = |cell: &Cell| {
            ["$adff", "$aldff", "$dffsr"]
                .iter()
                .any(|kind| cell.kind.contains(kind))
        };
        clocks::objection(&self.module).is_none()
            && !self.module.cells.values().any(is_asynchronous)
    }

    /// The source's shortest name for a bit, a register's if it has one, with where that is
    /// declared.
    fn name_of(&self, bit: &Value) -> Option<(String, Option<&str>)> {
        let named = self
            .module
            .netnames
            .iter()
            .filter(|(name, _)| !name.contains('$'));
        let holding = named.filter_map(|(name, net)| {
            Some((name, net, net.bits.iter().position(|other| other == bit)?))
        });
        let (name, net, at) =
            holding.min_by_key(|(name, ..)| (!name.ends_with("_q"), name.len()))?;
        let src = net.attributes.src.as_deref();
        Some((
            if net.bits.len() == 1 {
                name.clone()
            } else {
                format!("{name}[{at}]")
            },
            src,
        ))
    }

    /// The file in the tree, and the line, of the logic at `site`.
    fn place(&self, site: &Site) -> Option<(&str, u32)> {
        let (cell, bit) = self.locate(site)?;
        let declared = self.name_of(bit).and_then(|(_, src)| src);
        let driven = cell.outputs().find_map(|bit| self.name_of(bit)?.1);
        let candidates = [cell.attributes.src.as_deref(), declared, driven];
        let mut places = candidates
            .into_iter()
            .flatten()
            .flat_map(|src| src.split('|'));
        places.find_map(|place| {
            let (file, span) = place.strip_prefix("rtl/")?.rsplit_once(':')?;
            let line = span.split(['.', '-']).next()?.parse().ok()?;
            (line > 0).then_some((file, line))
        })
    }

    pub fn describe(&self, site: &Site, sources: &Sources) -> Mutant {
        let (cell, bit) = self.locate(site).unzip();
        let name = bit.and_then(|bit| Some(self.name_of(bit)?.0));
        let (file, line) = match self.place(site) {
            Some((file, line)) => (sources.origin(file), line),
            None => ("logic that Yosys made".to_owned(), 0),
        };
        let fault = match (site.mode.as_str(), site.control) {
            ("const0", _) => "stuck at 0".to_owned(),
            ("const1", _) => "stuck at 1".to_owned(),
            (mode, Some(control)) => {
                format!(
                    "inverted while {}[{control}] is {}",
                    site.port,
                    mode.trim_start_matches("cnot")
                )
            }
            _ => "inverted".to_owned(),
        };
        let kind = cell.map_or("", |cell| cell.kind.trim_start_matches('$'));
        let name = name.map_or(String::new(), |name| format!(" ({name})"));
        Mutant {
            file,
            line,
            change: format!("{kind} {}[{}]{name} {fault}", site.port, site.bit),
        }
    }
}
