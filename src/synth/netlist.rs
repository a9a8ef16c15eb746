//! A mapped netlist in Yosys's JSON form, and the way back from its cells to source names.

use std::collections::HashMap;

use serde_json::Value;

use super::yosys::STAGE;
use super::yosys_json::{Cell, Module};
use crate::Result;

pub(super) struct Netlist {
    module: Module,
    /// The most telling source name of each bit that has one.
    names: HashMap<u64, String>,
}

/// Flattening gives a net many names. Lowest is best: a register, then any name but a port's.
fn rank(name: &str) -> (bool, bool, usize) {
    (
        !name.ends_with("_q"),
        name.ends_with("_i") || name.ends_with("_o"),
        name.len(),
    )
}

impl Netlist {
    pub fn parse(json: &str, top: &str) -> Result<Self> {
        let module = Module::parse(json, top)?;
        let mut nets: Vec<_> = module
            .netnames
            .iter()
            .filter(|(name, _)| !name.contains('$'))
            .collect();
        nets.sort_by_key(|(name, _)| rank(name));
        let mut names = HashMap::new();
        for (name, net) in nets {
            for (index, bit) in (net.offset..)
                .zip(&net.bits)
                .filter_map(|(index, bit)| Some((index, bit.as_u64()?)))
            {
                let whole = net.bits.len() == 1;
                names.entry(bit).or_insert_with(|| {
                    if whole {
                        name.clone()
                    } else {
                        format!("{name}[{index}]")
                    }
                });
            }
        }
        Ok(Self { module, names })
    }

    /// Each cell's name and type.
    pub fn cells(&self) -> impl Iterator<Item = (&str, &str)> {
        self.module
            .cells
            .iter()
            .map(|(name, cell)| (name.as_str(), cell.kind.as_str()))
    }

    /// The cell `name`. nextpnr splits some cells, and names the parts `name$PART`.
    fn cell(&self, name: &str) -> Option<&Cell> {
        self.module
            .cells
            .get(name)
            .or_else(|| self.module.cells.get(name.rsplit_once('$')?.0))
    }

    pub fn cell_type(&self, cell: &str) -> Option<&str> {
        Some(&self.cell(cell)?.kind)
    }

    /// The source name of a net that a tool prints as `name`, `name[3]` or `\name [3]`.
    pub fn net_name(&self, printed: &str) -> Option<String> {
        let printed = printed.trim_start_matches('\\');
        let bit = match self.module.netnames.get(printed) {
            Some(net) => net.bits.first()?,
            None => {
                let (name, index) = printed.strip_suffix(']')?.rsplit_once('[')?;
                let net = self.module.netnames.get(name.trim_end())?;
                net.bits
                    .get(usize::try_from(index.parse::<i64>().ok()? - net.offset).ok()?)?
            }
        };
        self.names.get(&bit.as_u64()?).cloned()
    }

    /// What the source calls the register, memory or product that `cell` holds.
    pub fn held_by(&self, cell: &str) -> Option<String> {
        if !cell.contains('$') {
            // A memory's cells are numbered after it: `memory.0.3`.
            let parts = cell
                .split('.')
                .take_while(|part| part.parse::<u32>().is_err());
            return Some(parts.collect::<Vec<_>>().join("."));
        }
        let connections = &self.cell(cell)?.connections;
        let outputs = ["Q", "Q31", "P", "P0"]
            .iter()
            .filter_map(|port| connections.get(*port))
            .flatten();
        outputs
            .filter_map(Value::as_u64)
            .find_map(|bit| self.names.get(&bit).cloned())
    }

    /// The `file:line` of the design that `cell` came from.
    pub fn source(&self, cell: &str) -> Option<String> {
        self.cell(cell)?
            .attributes
            .src
            .as_deref()?
            .split('|')
            .find_map(|place| {
                let (file, span) = place
                    .strip_prefix(STAGE)?
                    .strip_prefix('/')?
                    .rsplit_once(':')?;
                let line = span.split(['.', '-']).next().filter(|line| *line != "0")?;
                Some(format!("{file}:{line}"))
            })
    }
}
