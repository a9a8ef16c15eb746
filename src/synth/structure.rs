//! Two things about a user's module that a simulator cannot tell, and Yosys can.
//!
//! Verilator follows only one driver of a wire that has several, with no warning. And the
//! contract's reset is too short for a core that has it behind a synchroniser.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::lint::{DRIVERS_FILE, FIND_DRIVERS, multiple_drivers};
use super::reading::Reading;
use super::yosys_json::{Cell, Module};
use crate::rtl::verilog::{self, Token, text_at};
use crate::rtl::{OwnCore, OwnModule, Sources};
use crate::{Error, Result, output};

fn nets(cell: &Cell, outputs: bool) -> impl Iterator<Item = u64> {
    let ports = cell.connections.iter();
    let ports =
        ports.filter(move |(port, _)| cell.is_output(port) == outputs && !port.ends_with("CLK"));
    ports.flat_map(|(_, bits)| bits).filter_map(Value::as_u64)
}

fn is_register(cell: &Cell) -> bool {
    cell.connections.contains_key("Q") || cell.kind.starts_with("$mem")
}

/// The registers that the input `ports` lead to: in any clock, or else within the same one.
fn registers_behind<'a>(
    core: &'a Module,
    ports: &[&str],
    in_any_clock: bool,
) -> HashSet<&'a String> {
    let mut readers: HashMap<u64, Vec<&String>> = HashMap::new();
    for (name, cell) in &core.cells {
        nets(cell, false).for_each(|net| readers.entry(net).or_default().push(name));
    }
    let ports = ports.iter().filter_map(|port| core.ports.get(*port));
    let mut pending: Vec<u64> = ports
        .flat_map(|port| &port.bits)
        .filter_map(Value::as_u64)
        .collect();
    let mut cells = HashSet::new();
    while let Some(net) = pending.pop() {
        for name in readers.remove(&net).unwrap_or_default() {
            let cell = &core.cells[name];
            if cells.insert(name) && (in_any_clock || !is_register(cell)) {
                pending.extend(nets(cell, true));
            }
        }
    }
    cells.retain(|name| is_register(&core.cells[*name]));
    cells
}

/// Whether the reset reaches the registers that traffic changes only through ones that it does not.
fn has_synchroniser(core: &Module) -> bool {
    let of_traffic = registers_behind(core, &["in_valid_i", "in_beat_i", "out_ready_i"], true);
    let reaches =
        |in_any_clock| !registers_behind(core, &["rst_ni"], in_any_clock).is_disjoint(&of_traffic);
    reaches(true) && !reaches(false)
}

/// Whether two processes or assignments of one module seem to drive one name.
fn may_have_two_drivers(code: &[Token<'_>]) -> bool {
    let (mut process, mut drivers) = (0, HashMap::new());
    (1..code.len()).any(|at| {
        let (before, word) = (code[at - 1].text, code[at].text);
        if word == "endmodule" {
            drivers.clear();
        } else if word.starts_with("always") || ["assign", "wire"].contains(&word) {
            process = at;
        }
        let is_target = match [text_at(code, at + 1), text_at(code, at + 2)] {
            ["<", "="] => [";", ")", "begin", "end", "else"].contains(&before),
            ["=", next] => {
                next != "="
                    && ["assign", "wire", "]"].contains(&before)
                    && !code[process].text.starts_with("always")
            }
            _ => false,
        };
        is_target && *drivers.entry(word).or_insert(process) != process
    })
}

/// Whether Yosys is worth its time on this code. It is slow to fill a memory in a loop, and it
/// counts each driver of a three-state bus.
fn suits_yosys(code: &[Token<'_>]) -> bool {
    let fills = |at: usize| {
        code[at].text == "initial" && code[at..].iter().take(4).any(|token| token.text == "for")
    };
    let floats = |at: usize| code[at].text == "'" && text_at(code, at + 1).ends_with(['z', 'Z']);
    !(0..code.len()).any(|at| fills(at) || floats(at))
}

/// The wires with several drivers, and whether there is a synchroniser.
fn inspect(module: &OwnModule) -> Result<(Vec<String>, bool)> {
    let top = &module.top;
    let reading = Reading {
        parameters: &module.parameters,
        ..Reading::new(&module.sources, top)
    };
    let commands = format!(
        "hierarchy -check -top {top}\nrename -top {top}\n{FIND_DRIVERS}flatten\nopt_clean\njson -o flat.json {top}\n"
    );
    let mut outputs = reading.outputs(&commands, &[DRIVERS_FILE, "flat.json"])?;
    let flat = Module::parse(&outputs.take("flat.json"), top)?;
    Ok((
        multiple_drivers(&outputs.take(DRIVERS_FILE)),
        has_synchroniser(&flat),
    ))
}

/// Reads `core` for simulation. That needs no Yosys, so what Yosys cannot tell is taken to be well.
pub fn read_checked(core: &OwnCore, library: &Sources) -> Result<OwnModule> {
    let module = core.read(library)?;
    super::caveats::warn_of(&module);
    let text = module.sources.text();
    let code = verilog::code(&text);
    let has_short_reset =
        module.takes_beats() && !module.has_map() && !module.sources.declares("aqm_shell");
    if !suits_yosys(&code) || !has_short_reset && !may_have_two_drivers(&code) {
        return Ok(module);
    }
    let (wires, is_synchronised) = inspect(&module).unwrap_or_default();
    if !wires.is_empty() {
        return Err(Error::input(format!(
            "{} has several drivers, and the simulation would follow only one",
            wires.join(", ")
        )));
    }
    if !(has_short_reset && is_synchronised) {
        return Ok(module);
    }
    output::note(format!(
        "{} has its reset behind a synchroniser, so it gets a longer one than the contract's",
        module.top
    ));
    Ok(module.with_default_map())
}
