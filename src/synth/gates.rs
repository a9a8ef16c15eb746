//! A design's xc7 netlist as sources that a simulator can build in place of its RTL.

use super::yosys::read;
use super::{Design, Target, synthesise};
use crate::rtl::Sources;
use crate::rtl::tool::YOSYS;
use crate::{Error, Result};

const CELL_MODELS: &str = "xilinx/cells_sim.v";

/// Yosys's simulation models of Xilinx cells, from where Yosys itself looks for its data.
fn cell_models() -> Result<String> {
    let program = YOSYS.locate()?;
    let program = program.canonicalize().unwrap_or(program);
    let places =
        ["share", "../share/yosys"].map(|data| program.with_file_name(data).join(CELL_MODELS));
    let found = places.iter().find(|path| path.is_file());
    read(found.ok_or_else(|| {
        Error::tool(format!(
            "Yosys's cell models are missing: no {}",
            places[1].display()
        ))
    })?)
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
    if resources.brams != 0 {
        return Err(Error::input(
            "its netlist has block RAM, of which Yosys has no simulation model",
        )
        .at(&design.top));
    }
    let mut sources = Sources::default();
    sources.from_user = design.sources.from_user;
    sources.insert(&format!("{}.v", design.top), verilog + &cell_models()?);
    Ok(sources)
}
