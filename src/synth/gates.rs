//! A design's xc7 netlist as sources that a simulator can build in place of its RTL.

use super::yosys::read;
use super::{Design, Target, synthesise};
use crate::rtl::Sources;
use crate::rtl::tool::yosys_data;
use crate::{Error, Result, embedded};

const CELL_MODELS: &str = "xilinx/cells_sim.v";
/// Each with its number of `INITP_xx` parameters. It has 8 times as many `INIT_xx`.
const BLOCK_RAMS: [(&str, usize); 2] = [("RAMB18E1", 8), ("RAMB36E1", 16)];
const UNMODELLED_RAM: [&str; 2] = [r#".RAM_MODE("SDP")"#, r#".RAM_EXTENSION_A("LOWER")"#];

/// Yosys declares the ports and parameters of `module`, and leaves it empty.
fn add_block_ram_behaviour(cells: &mut String, module: &str, parity_rows: usize) -> Result<()> {
    let start = cells.find(&format!("module {module} "));
    let end = start.and_then(|start| Some(start + cells[start..].find("endmodule")?));
    let end = end.ok_or_else(|| Error::tool(format!("Yosys's {CELL_MODELS} has no {module}")))?;
    let joined = |name: &str, prefix: &str, rows: usize| {
        let parts: Vec<_> = (0..rows)
            .rev()
            .map(|row| format!("256'({prefix}_{row:02X})"))
            .collect();
        format!("  localparam {name} = {{{}}};\n", parts.join(", "))
    };
    let contents =
        joined("Data", "INIT", 8 * parity_rows) + &joined("Parity", "INITP", parity_rows);
    cells.insert_str(end, &(contents + embedded::file("sim/block_ram.svh")));
    Ok(())
}

/// The netlist that `synth --target sume` measures, with Yosys's models of its cells. It is a tree
/// whose top module has the design's name and ports.
pub fn gate_level(design: &Design) -> Result<Sources> {
    let result = synthesise(design, Target::Sume, 1)?;
    let (Some(verilog), Some(resources)) = (result.verilog, result.resources) else {
        return Err(
            Error::input(format!("has no netlist: {}", result.failures.join("; "))).at(&design.top),
        );
    };
    let mut cells = read(&yosys_data(CELL_MODELS)?)?;
    if resources.brams != 0 {
        if UNMODELLED_RAM.iter().any(|mode| verilog.contains(mode)) {
            let message = "its netlist has block RAM that is cascaded or in simple dual-port \
                           mode, of which there is no simulation model";
            return Err(Error::input(message).at(&design.top));
        }
        for (module, parity_rows) in BLOCK_RAMS {
            add_block_ram_behaviour(&mut cells, module, parity_rows)?;
        }
    }
    let mut sources = Sources::default();
    sources.from_user = design.sources.from_user;
    sources.insert(&format!("{}.v", design.top), verilog + &cells);
    Ok(sources)
}
