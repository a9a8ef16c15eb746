//! Finds state that does not change on the rising edge of `clk_i`.
//!
//! A circuit for ABC has one step for each clock, and gives that step to every flip-flop. So it is
//! wrong for a design with any other clock, or with a latch.

use std::cmp::Reverse;

use serde_json::Value;

use super::yosys_json::{Cell, Module};

/// Each clock of a cell, and whether it acts on the rising edge. A memory has one for each port.
fn clocks(cell: &Cell) -> impl Iterator<Item = (&Value, bool)> {
    ["CLK", "WR_CLK", "RD_CLK"]
        .into_iter()
        .flat_map(move |port| {
            let flag = move |name: &str, at: usize| {
                let bits = cell.parameters.get(&format!("{port}_{name}"))?.as_str()?;
                Some(bits.chars().nth_back(at) == Some('1'))
            };
            let bits = cell.connections.get(port).into_iter().flatten().enumerate();
            bits.filter(move |(at, _)| flag("ENABLE", *at) != Some(false))
                .map(move |(at, bit)| (bit, flag("POLARITY", at) == Some(true)))
        })
}

/// The source's name for a bit: the one deepest in the design, where it is made.
fn name_of<'a>(module: &'a Module, bit: Option<&Value>) -> Option<&'a str> {
    let nets = module
        .netnames
        .iter()
        .filter(|(name, net)| !name.contains('$') && bit.is_some_and(|bit| net.bits.contains(bit)));
    let rank = |name: &&str| {
        (
            Reverse(name.matches('.').count()),
            name.ends_with("_o"),
            name.len(),
        )
    };
    let name = nets.map(|(name, _)| name.as_str()).min_by_key(rank)?;
    Some(name.trim_start_matches("u_core."))
}

/// What in the flat `module` a model with one clock would get wrong, if anything. Asynchronous
/// resets are left to the caller.
pub fn objection(module: &Module) -> Option<String> {
    let clock = module.ports.get("clk_i").and_then(|port| port.bits.first());
    module.cells.values().find_map(|cell| {
        let fault = if cell.kind.contains("latch") || cell.kind == "$sr" {
            "is a latch".to_owned()
        } else {
            let (bit, _) = clocks(cell).find(|(bit, rises)| Some(*bit) != clock || !rises)?;
            match name_of(module, Some(bit)) {
                _ if Some(bit) == clock => "changes on the falling edge of the clock".to_owned(),
                Some(name) => format!("has its own clock, `{name}`"),
                None => "has a gated or derived clock".to_owned(),
            }
        };
        let memory = cell.parameters.get("MEMID").and_then(Value::as_str);
        let register = name_of(
            module,
            cell.connections.get("Q").and_then(|bits| bits.first()),
        );
        let name = memory
            .map(|name| name.trim_start_matches('\\'))
            .or(register);
        Some(format!("`{}` {fault}", name.unwrap_or("a register")))
    })
}
